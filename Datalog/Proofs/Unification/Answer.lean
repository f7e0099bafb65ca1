import Datalog.Proofs.Unification.Writing
import Datalog.Proofs.Unification.Merge

/-!
# The answer is correct

From a solved graph with no cycle, `readOff` gives triangular bindings that have the same solutions
as the problem.
-/

namespace Datalog.FirstOrder.Unification

open Answer

variable {problem : List Equation} {graph : Graph} {leader : Node → Node} {answer : Answer}
  {sorted : List Node} {pairs : List (Node × Node)} {xs : List Nat} {s : Substitution Nat Nat}

theorem alias?_eq_some {x : Nat} {binding : Binding} :
    answer.alias? graph leader x = some binding ↔
      answer.written graph leader (.var x) ≠ .var x ∧
        binding = (x, answer.written graph leader (.var x)) := by
  grind [alias?]

theorem satisfies_aliases :
    Satisfies s (xs.filterMap (answer.alias? graph leader) ++ answer.bindings) ↔
      Satisfies s answer.bindings ∧
        ∀ x ∈ xs, s x = (answer.written graph leader (.var x)).substitute s := by
  simp only [Satisfies, List.mem_append, List.mem_filterMap, alias?_eq_some]
  refine ⟨fun h => ⟨fun x t mem => h x t (.inr mem), fun x mem => ?_⟩, by grind⟩
  by_cases own : answer.written graph leader (.var x) = .var x
  · simp [own]
  · exact h _ _ (.inl ⟨x, mem, own, rfl⟩)

theorem triangular_aliases (tidy : Tidy graph leader sorted answer) (distinct : xs.Nodup)
    (reached : ∀ x ∈ xs, leader (.var x) ∈ sorted) :
    Triangular (xs.filterMap (answer.alias? graph leader) ++ answer.bindings) := by
  induction xs with
  | nil => exact tidy.triangular
  | cons x xs ih =>
    have ih := ih (by grind) (by grind)
    cases h : answer.alias? graph leader x with
    | none => simpa [h]
    | some binding =>
      rw [List.filterMap_cons_some h]
      obtain ⟨unsettled, rfl⟩ := alias?_eq_some.mp h
      have absent y (hy : y ∈ x :: xs) : x ∉ (answer.written graph leader (.var y)).variables :=
        fun mem => unsettled (tidy.written_settled _ (reached y hy) x mem).2
      have unbound : x ∉ mentioned answer.bindings :=
        fun mem => unsettled (tidy.bindings_settled x mem).2
      refine ⟨absent x (.head _), ?_, ih⟩
      simp only [List.append_eq, mem_mentioned, List.mem_append, List.mem_filterMap,
        alias?_eq_some] at unbound ⊢
      grind

/-- Under a solution of the bindings, each term equals what is written for its class. -/
theorem term_eq_written (coherent : graph.Coherent) (merged : Merged problem graph pairs id leader)
    (ordered : Sorted graph leader sorted) (unfolds : Unfolds graph leader s sorted answer)
    (aliases : ∀ x ∈ xs, s x = (answer.written graph leader (.var x)).substitute s) (n : Node)
    (reached : leader n ∈ sorted) (listed : (graph.term n).variables ⊆ xs) :
    (graph.term n).substitute s = (answer.written graph leader n).substitute s := by
  generalize ht : graph.term n = t at listed
  induction t using Term.induction generalizing n with
  | var x => cases n <;> cases ht; simpa using aliases x (by simpa using listed)
  | app f arguments ih =>
    obtain _ | i := n <;> cases ht
    obtain ⟨j, leads, symbols, children⟩ := merged.solved _ rfl i rfl
    have sameWriting : (graph.cell j).children.map (answer.written graph leader) =
        (graph.cell i).children.map (answer.written graph leader) := by
      have := congrArg (List.map fun n => (answer.terms.get n).getD (graph.term n)) children
      rw [List.map_map, List.map_map] at this
      exact this.symm
    rw [unfolds _ j leads (leads ▸ reached), ← Function.comp_def (Term.substitute s),
      ← List.map_map, sameWriting, Term.substitute, symbols]
    rw [coherent i] at ih listed ⊢
    simp only [List.map_map, Term.app.injEq, true_and, List.map_inj_left]
    intro child mem
    obtain ⟨twin, twinMem, same⟩ := List.mem_map.mp (children ▸ List.mem_map_of_mem mem)
    refine ih _ (List.mem_map_of_mem mem) child ?_ rfl fun x hx => listed ?_
    · exact same ▸ ordered.children_mem (n := .app j) (leads ▸ reached) twin twinMem
    · simpa [List.flatMap_map] using ⟨child, mem, hx⟩

theorem addClasses_spec {names : NodeMap Nat} (coherent : graph.Coherent)
    (linked : ∀ n, Linked problem graph n (leader n))
    (named : ∀ n x, names.get n = some x → leader (.var x) = n)
    (ordered : Sorted graph leader sorted) :
    let answer := sorted.foldr (addClass graph leader names) {}
    Tidy graph leader sorted answer ∧ (∀ s, Unifies s problem → Implied graph leader s answer) ∧
      ∀ s, Satisfies s answer.bindings → Unfolds graph leader s sorted answer := by
  induction sorted with
  | nil => exact ⟨⟨trivial, nofun, nofun⟩, by simp [Implied, Satisfies, written], by simp [Unfolds]⟩
  | cons n sorted ih =>
    obtain ⟨tidy, implied, unfolds⟩ := ih ordered.2.2.2
    exact ⟨tidy.addClass named ordered,
      fun s hs => (implied s hs).addClass coherent named fun n => (linked n).unified hs,
      fun s => Unfolds.addClass ordered (unfolds s)⟩

theorem readOff_correct (coherent : graph.Coherent)
    (represents : pairs.map (Prod.map graph.term graph.term) = problem)
    (merged : Merged problem graph pairs id leader) (ordered : Sorted graph leader sorted)
    (reached : ∀ n ∈ (variablesOf problem).map .var ++ pairs.map (·.1), leader n ∈ sorted) :
    Correct problem (.unifier (readOff graph leader (variablesOf problem) sorted)) := by
  obtain ⟨distinct, listed⟩ := variablesOf_spec problem
  obtain ⟨tidy, implied, unfolds⟩ :=
    addClasses_spec coherent merged.linked (nameClasses_spec (variablesOf problem)) ordered
  simp only [List.forall_mem_append, List.forall_mem_map] at reached
  refine ⟨triangular_aliases tidy (by grind) (by simpa using reached.1), fun s => ?_⟩
  simp only [readOff, satisfies_aliases, List.mem_reverse]
  refine ⟨fun hs => ⟨(implied s hs).1, fun x _ => ?_⟩, fun ⟨satisfies, aliases⟩ e mem => ?_⟩
  · rw [(implied s hs).2, ← (merged.linked _).unified hs, Graph.term, Term.substitute]
  · obtain ⟨left, right⟩ := listed e mem
    obtain ⟨p, hp, rfl⟩ := List.mem_map.mp (represents ▸ mem)
    have value := term_eq_written coherent merged ordered (unfolds s satisfies) aliases
    have same := merged.joined p hp
    rw [Prod.map_fst, Prod.map_snd, value _ (reached.2 p hp) left,
      value _ (same ▸ reached.2 p hp) right, written, written, same]

end Datalog.FirstOrder.Unification
