import Datalog.Kernel.Unification.Answer
import Datalog.Proofs.Unification.CycleTest

/-!
# Writing the classes

As `addClass` goes through the sorted leaders, the bindings stay triangular, follow from the
problem, and say all that the leaders' cells say.
-/

namespace Datalog.FirstOrder.Unification

variable {problem : List Equation} {graph : Graph} {leader : Node → Node} {names : NodeMap Nat}
  {answer : Answer} {sorted : List Node}

theorem nameClasses_spec (xs : List Nat) (n : Node) (x : Nat) :
    (nameClasses leader xs).get n = some x → leader (.var x) = n := by
  rw [nameClasses, List.foldl_eq_foldr_reverse]
  induction xs.reverse <;> grind

namespace Answer

@[simp] theorem written_write (n m : Node) (t : NumberedTerm) (added : List Binding) :
    (answer.write n t added).written graph leader m =
      if leader m = n then t else answer.written graph leader m := by
  grind [written, write]

@[simp] theorem bindings_write (n : Node) (t : NumberedTerm) (added : List Binding) :
    (answer.write n t added).bindings = added ++ answer.bindings := rfl

theorem addClass_writes (graph leader names n) (answer : Answer) :
    ∃ t added, answer.addClass graph leader names n = answer.write n t added := by
  simp only [addClass]
  repeat' split
  all_goals exact ⟨_, _, rfl⟩

/-- The variables that may occur in the answer so far. None of them will be bound again. -/
def Settled (graph : Graph) (leader : Node → Node) (sorted : List Node) (answer : Answer)
    (x : Nat) : Prop :=
  leader (.var x) ∈ sorted ∧ answer.written graph leader (.var x) = .var x

structure Tidy (graph : Graph) (leader : Node → Node) (sorted : List Node) (answer : Answer) :
    Prop where
  triangular : Triangular answer.bindings
  bindings_settled : ∀ x ∈ mentioned answer.bindings, Settled graph leader sorted answer x
  written_settled n : leader n ∈ sorted →
    ∀ x ∈ (answer.written graph leader n).variables, Settled graph leader sorted answer x

/-- A unifier satisfies the bindings, and sees no difference between a node and its writing. -/
def Implied (graph : Graph) (leader : Node → Node) (s : Substitution Nat Nat) (answer : Answer) :
    Prop :=
  Satisfies s answer.bindings ∧
    ∀ n, (answer.written graph leader n).substitute s = (graph.term (leader n)).substitute s

/-- Under `s`, each class with an application is written as that application. -/
def Unfolds (graph : Graph) (leader : Node → Node) (s : Substitution Nat Nat) (sorted : List Node)
    (answer : Answer) : Prop :=
  ∀ n i, leader n = .app i → .app i ∈ sorted →
    (answer.written graph leader n).substitute s = .app (graph.cell i).symbol
      ((graph.cell i).children.map fun child => (answer.written graph leader child).substitute s)

variable {n : Node} {s : Substitution Nat Nat}

theorem Tidy.addClass (named : ∀ n x, names.get n = some x → leader (.var x) = n)
    (ordered : Sorted graph leader (n :: sorted)) (h : Tidy graph leader sorted answer) :
    Tidy graph leader (n :: sorted) (answer.addClass graph leader names n) := by
  obtain ⟨leads, fresh, children, -⟩ := ordered
  obtain ⟨triangular, bindings, terms⟩ := h
  simp only [Settled] at bindings terms
  cases n with
  | var x => constructor <;> simp [Answer.addClass, Settled] <;> grind [Term.variables]
  | app i =>
    simp only [Answer.addClass]
    generalize ht : Term.app _ _ = t
    have inside : ∀ x ∈ t.variables, Settled graph leader sorted answer x := by
      simp only [← ht, Term.variables, List.flatMap_map, List.mem_flatMap]
      exact fun x ⟨child, mem, hx⟩ => terms child (children child mem) x hx
    clear ht
    simp only [Settled] at inside
    split
    next x name =>
      have := named _ _ name
      have : mentioned ((x, t) :: answer.bindings) =
          x :: t.variables ++ mentioned answer.bindings := rfl
      constructor <;> simp [Settled, Triangular] <;> grind [Term.variables]
    constructor <;> simp [Settled] <;> grind

theorem Implied.addClass (coherent : graph.Coherent)
    (named : ∀ n x, names.get n = some x → leader (.var x) = n)
    (equal : ∀ n, (graph.term n).substitute s = (graph.term (leader n)).substitute s)
    (h : Implied graph leader s answer) :
    Implied graph leader s (answer.addClass graph leader names n) := by
  obtain ⟨satisfies, terms⟩ := h
  cases n with
  | var x => exact ⟨satisfies, by simp only [Answer.addClass, written_write]; grind [Graph.term]⟩
  | app i =>
    simp only [Answer.addClass]
    generalize ht : Term.app _ _ = t
    have same : t.substitute s = (graph.term (.app i)).substitute s := by
      rw [← ht, Graph.term, coherent i]
      simp [terms, ← equal]
    clear ht
    split
    next x name =>
      have : s x = t.substitute s := by
        rw [same, ← named _ _ name, ← equal, Graph.term, Term.substitute]
      simp only [Implied, Satisfies, written_write, bindings_write] at satisfies ⊢
      grind [Term.substitute]
    exact ⟨satisfies, by simp only [written_write]; grind⟩

theorem Unfolds.addClass (ordered : Sorted graph leader (n :: sorted))
    (h : Satisfies s answer.bindings → Unfolds graph leader s sorted answer)
    (satisfies : Satisfies s (answer.addClass graph leader names n).bindings) :
    Unfolds graph leader s (n :: sorted) (answer.addClass graph leader names n) := by
  obtain ⟨t, added, writes⟩ := addClass_writes graph leader names n answer
  have earlier := h fun x t mem => satisfies x t (by simp [writes, mem])
  have kept m (hm : leader m ∈ sorted) :
      (answer.addClass graph leader names n).written graph leader m =
        answer.written graph leader m := by
    rw [writes, written_write, if_neg fun same : leader m = n => ordered.2.1 (same ▸ hm)]
  intro m i leads mem
  have children : ∀ child ∈ (graph.cell i).children, leader child ∈ sorted := by
    obtain rfl | mem := List.mem_cons.mp mem
    · exact ordered.2.2.1
    · exact ordered.2.2.2.children_mem mem
  rw [List.map_congr_left fun child hc => by rw [kept child (children child hc)]]
  obtain rfl | mem := List.mem_cons.mp mem
  · cases name : names.get (.app i) <;> simp only [Answer.addClass, name] at satisfies ⊢
    · simp [leads]
    · simpa [leads, Function.comp_def] using satisfies _ _ (.head _)
  · rw [kept m (leads ▸ mem), earlier m i leads mem]

end Answer

end Datalog.FirstOrder.Unification
