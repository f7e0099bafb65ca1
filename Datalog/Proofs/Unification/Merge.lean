import Datalog.Kernel.Unification.Merge
import Datalog.Proofs.Unification.Equations
import Datalog.Proofs.Unification.Fuel
import Datalog.Proofs.Unification.Graph
import Datalog.Proofs.Unification.UnionFind

/-!
# Merging is correct

`merge` joins only nodes that the problem forces to be equal, so a clash is genuine. If it finds
none, the graph is solved in Vogt's sense, except that it may have a cycle.
-/

namespace Datalog.FirstOrder.Unification

variable {problem : List Equation} {graph : Graph} {leader : Node → Node} {x y z : Node}

def Linked (problem : List Equation) (graph : Graph) (a b : Node) : Prop :=
  Forced problem (graph.term a) (graph.term b)

theorem Linked.leaders (h : Linked problem graph x y)
    (classes : ∀ n, Linked problem graph n (leader n)) :
    Linked problem graph (leader x) (leader y) :=
  ((classes x).symm.trans h).trans (classes y)

/-- If `a` is an application, `b` is one with the same symbol and children in the same classes. -/
def Follows (graph : Graph) (leader : Node → Node) (a b : Node) : Prop :=
  ∀ i, a = .app i → ∃ j, b = .app j ∧ (graph.cell i).symbol = (graph.cell j).symbol ∧
    (graph.cell i).children.map leader = (graph.cell j).children.map leader

theorem Follows.trans (h : Follows graph leader x y) (h' : Follows graph leader y z) :
    Follows graph leader x z := by
  intro i hi
  obtain ⟨j, hj, _⟩ := h i hi
  obtain ⟨k, _⟩ := h' j hj
  exact ⟨k, by simp_all⟩

/-! ## One meeting -/

theorem meet_none (coherent : graph.Coherent) (linked : Linked problem graph x y)
    (h : meet graph x y = none) : Clash problem (graph.term x) (graph.term y) := by
  cases x <;> cases y <;> simp only [meet, reduceCtorEq] at h
  exact ⟨linked, _, _, _, _, rfl, rfl, by simpa [coherent _] using h⟩

section
variable {m : Meeting} (h : meet graph x y = some m)
include h

theorem meet_leaders : m.follower = x ∧ m.leader = y ∨ m.follower = y ∧ m.leader = x := by
  cases x <;> cases y <;> grind [meet]

theorem meet_length : m.pairs.length ≤ (graph.children m.follower).length := by
  cases x <;> cases y <;> grind [meet, Graph.children]

theorem meet_linked (coherent : graph.Coherent) (linked : Linked problem graph x y) :
    ∀ p ∈ m.pairs, Linked problem graph p.1 p.2 := by
  cases x <;> cases y <;> simp [meet] at h
  case app.app i j =>
    obtain ⟨⟨symbols, lengths⟩, rfl⟩ := h
    simp only [Linked, Graph.term, symbols, coherent _] at linked
    refine fun p hp => linked.argument (by simpa) ?_
    exact List.zip_map ▸ List.mem_map_of_mem (f := Prod.map graph.term graph.term) hp
  all_goals simp [← h]

theorem meet_follows (joined : ∀ p ∈ m.pairs, leader p.1 = leader p.2) :
    Follows graph leader m.follower m.leader := by
  cases x <;> cases y <;> simp [meet] at h
  case app.app i j =>
    obtain ⟨⟨symbols, lengths⟩, rfl⟩ := h
    rintro _ ⟨⟩
    exact ⟨j, rfl, symbols, map_eq_map_iff_zip.mpr ⟨lengths, joined⟩⟩
  all_goals simp [← h, Follows]

end

/-! ## The loop -/

/-- What `merge` makes of the leaders `before` and the `pairs`. -/
structure Merged (problem : List Equation) (graph : Graph) (pairs : List (Node × Node))
    (before after : Node → Node) : Prop where
  idempotent n : after (after n) = after n
  linked n : Linked problem graph n (after n)
  coarser n : after (before n) = after n
  joined : ∀ p ∈ pairs, after p.1 = after p.2
  solved n : before n = n → Follows graph after n (after n)

theorem Merged.of_meet {a b : Node} {m : Meeting} {pending : List (Node × Node)}
    {before after : Node → Node} (idempotent : ∀ n, before (before n) = before n)
    (met : meet graph (before a) (before b) = some m)
    (h : Merged problem graph (m.pairs ++ pending)
      (fun n => if before n = m.follower then m.leader else before n) after) :
    Merged problem graph ((a, b) :: pending) before after := by
  have sides := meet_leaders met
  have together : after m.follower = after m.leader := by
    have := h.coarser m.follower
    grind
  have coarser n : after (before n) = after n := by
    have := h.coarser n
    grind
  obtain ⟨children, rest⟩ := List.forall_mem_append.mp h.joined
  refine ⟨h.idempotent, h.linked, coarser, List.forall_mem_cons.mpr ⟨by grind, rest⟩,
    fun n leads => ?_⟩
  by_cases stepsDown : n = m.follower
  · rw [stepsDown, together]
    exact (meet_follows met children).trans (h.solved _ (by grind))
  · exact h.solved n (by grind)

theorem merge_ensures (coherent : graph.Coherent) (fuel : Nat) (pending : List (Node × Node))
    (classes : Classes) (forest : classes.Forest)
    (classesLinked : ∀ n, Linked problem graph n (classes.leader n))
    (pendingLinked : ∀ p ∈ pending, Linked problem graph p.1 p.2)
    (enough : pending.length + graph.edgesFrom (fun n => classes.leader n = n) ≤ fuel) :
    Ensures problem (fun after => Merged problem graph pending classes.leader after.leader)
      (merge graph fuel pending classes) := by
  fun_induction merge graph fuel pending classes with
  | case1 _ classes =>
    exact ⟨forest.leader_leader, classesLinked, forest.leader_leader, nofun, by grind [Follows]⟩
  | case2 => simp at enough
  | case3 fuel a b pending classes x y same ih =>
    refine (ih forest classesLinked (by grind) (by grind)).imp fun after h => ?_
    have : after.leader a = after.leader b := by grind [h.coarser a, h.coarser b]
    exact { h with joined := List.forall_mem_cons.mpr ⟨this, h.joined⟩ }
  | case4 fuel a b pending classes x y differ m met ih =>
    have linked : Linked problem graph x y := (pendingLinked _ (.head _)).leaders classesLinked
    have sides := meet_leaders met
    have idempotent := forest.leader_leader
    obtain ⟨forest', leaders⟩ :=
      forest.join (x := m.follower) (y := m.leader) (by grind) (by grind) (by grind)
    refine (ih forest' (fun n => ?_) ?_ ?_).imp fun _ h =>
      .of_meet idempotent met (funext leaders ▸ h)
    · rw [leaders]
      split
      · have : Linked problem graph y x := linked.symm
        exact (classesLinked n).trans (show Linked problem graph _ _ by grind)
      · exact classesLinked n
    · exact List.forall_mem_append.mpr ⟨meet_linked met coherent linked, by grind⟩
    · have := graph.edgesFrom_remove m.follower (left := fun n => classes.leader n = n)
        (fewer := fun n => (classes.join m.follower m.leader).leader n = n)
        (by grind) (by grind) (by grind)
      have := meet_length met
      simp only [List.length_append, List.length_cons] at enough ⊢
      omega
  | case5 fuel a b pending classes x y differ met =>
    exact meet_none coherent ((pendingLinked _ (.head _)).leaders classesLinked) met

end Datalog.FirstOrder.Unification
