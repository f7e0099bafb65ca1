import Datalog.Kernel.Unification.UnionFind
import Datalog.Proofs.Unification.Nodes

/-! The forest behaves as a function from nodes to leaders, which `join` changes for one class. -/

namespace Datalog.FirstOrder.Unification.Classes

structure Forest (classes : Classes) : Prop where
  root_orphan n : classes.parents.get (classes.root n) = none
  root_leader n : classes.root (classes.leader n) = classes.root n

variable {classes : Classes} {parents : NodeMap Node} {a b x y : Node}

@[simp] theorem leader_empty (n : Node) : leader {} n = n := by
  simp [leader, root, climb]

theorem forest_empty : Forest {} := ⟨by simp, by simp⟩

theorem Forest.leader_eq_iff (h : classes.Forest) :
    classes.leader a = classes.leader b ↔ classes.root a = classes.root b :=
  ⟨fun same => by rw [← h.root_leader, same, h.root_leader], fun same => by simp [leader, same]⟩

theorem Forest.leader_leader (h : classes.Forest) (n : Node) :
    classes.leader (classes.leader n) = classes.leader n :=
  h.leader_eq_iff.mpr (h.root_leader n)

theorem climb_orphan (h : parents.get a = none) (fuel : Nat) : climb parents fuel a = a := by
  cases fuel <;> simp [climb, h]

theorem climb_set (ha : parents.get a = none) (hb : parents.get b = none) (hab : a ≠ b)
    (fuel : Nat) (n : Node) (arrives : parents.get (climb parents fuel n) = none) :
    climb (parents.set a b) (fuel + 1) n =
      if climb parents fuel n = a then b else climb parents fuel n := by
  have := climb_orphan (parents := parents.set a b) (a := b) (by grind)
  fun_induction climb parents fuel n <;> rw [climb] <;> grind

theorem Forest.attach (h : classes.Forest) (rank : Nat) (differ : classes.root a ≠ classes.root b)
    (inside : classes.root y = classes.root a ∨ classes.root y = classes.root b) :
    let joined := classes.attach (classes.root a) (classes.root b) rank y
    joined.Forest ∧ ∀ n, joined.leader n =
      if classes.root n = classes.root a ∨ classes.root n = classes.root b then y
      else classes.leader n := by
  intro joined
  have roots n : joined.root n =
      if classes.root n = classes.root a then classes.root b else classes.root n :=
    climb_set (h.root_orphan a) (h.root_orphan b) differ _ n (h.root_orphan n)
  have leaders n : joined.leader n =
      if classes.root n = classes.root a ∨ classes.root n = classes.root b then y
      else classes.leader n := by
    have : joined.leaders = classes.leaders.set (classes.root b) y := rfl
    grind [leader]
  have : joined.parents = classes.parents.set (classes.root a) (classes.root b) := rfl
  exact ⟨⟨by grind [h.root_orphan], by grind [h.root_leader]⟩, leaders⟩

theorem Forest.join (h : classes.Forest) (hx : classes.leader x = x) (hy : classes.leader y = y)
    (differ : x ≠ y) :
    (classes.join x y).Forest ∧
      ∀ n, (classes.join x y).leader n = if classes.leader n = x then y else classes.leader n := by
  have inX n := h.leader_eq_iff (a := n) (b := x)
  have inY n := h.leader_eq_iff (a := n) (b := y)
  have apart : classes.root x ≠ classes.root y := by grind
  simp only [Classes.join]
  split
  · exact (h.attach _ apart.symm (.inl rfl)).imp_right (by grind)
  · exact (h.attach _ apart (.inr rfl)).imp_right (by grind)

end Datalog.FirstOrder.Unification.Classes
