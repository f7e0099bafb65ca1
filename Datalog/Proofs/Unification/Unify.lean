import Datalog.Kernel.Unification.Unify
import Datalog.Proofs.Unification.Answer

/-! What is proved of `unify`, the function that the checker runs. -/

namespace Datalog.FirstOrder.Unification

variable {problem : List Equation}

theorem unify_correct (problem : List Equation) : Correct problem (unify problem) := by
  unfold unify
  split
  next graph pairs built =>
  obtain ⟨coherent, represents⟩ := Graph.ofProblem_spec built
  have merged := merge_ensures (problem := problem) coherent (pairs.length + graph.edgeCount)
    pairs {} Classes.forest_empty (fun n => by simpa using .refl _)
    (fun p mem => .given (represents ▸ List.mem_map_of_mem mem)) (by simp)
  split <;> simp only [‹merge .. = _›, Ensures, funext Classes.leader_empty] at merged
  · exact merged
  have tested := cycleTest_ensures coherent merged.idempotent merged.linked
    ((variablesOf problem).map .var ++ pairs.map (·.1))
  dsimp only
  split <;> simp only [‹cycleTest .. = _›, Ensures] at tested
  · exact tested
  · exact readOff_correct coherent represents merged tested.1 tested.2

private theorem correct_of_eq {outcome : Outcome} (h : unify problem = outcome) :
    Correct problem outcome :=
  h ▸ unify_correct problem

/-- Both loops finish within their fuel, so the outcome is a unifier, a clash or a cycle. -/
theorem unifyFuelSuffices (problem : List Equation) : unify problem ≠ .outOfFuel :=
  correct_of_eq

/-- The bindings are triangular, and stand for a most general unifier. -/
theorem unifyMostGeneral {bindings : List Binding} (h : unify problem = .unifier bindings) :
    Triangular bindings ∧ MostGeneralUnifier (expand bindings) problem := by
  obtain ⟨triangular, same⟩ := correct_of_eq h
  exact ⟨triangular, (same _).mpr triangular.satisfies_expand,
    fun other unifies => ⟨other, ((same other).mp unifies).absorbs_expand⟩⟩

/-- Every unifier is the answer followed by itself. So the answer is idempotent. -/
theorem unifyAbsorbed {bindings : List Binding} {s : Substitution Nat Nat}
    (h : unify problem = .unifier bindings) (unifies : Unifies s problem) (x : Nat) :
    s x = (expand bindings x).substitute s :=
  (((correct_of_eq h).2 s).mp unifies).absorbs_expand x

/-- A reported clash follows from the problem. -/
theorem unifyClash {l r : NumberedTerm} (h : unify problem = .clash l r) : Clash problem l r :=
  correct_of_eq h

/-- A reported cycle follows from the problem. -/
theorem unifyCycle {steps : List Equation} (h : unify problem = .cycle steps) :
    Cycle problem steps :=
  correct_of_eq h

/-- `unify` fails only if there is no unifier. -/
theorem unifySucceedsIffUnifiable (problem : List Equation) :
    (∃ bindings, unify problem = .unifier bindings) ↔ ∃ s, Unifies s problem := by
  refine ⟨fun ⟨_, h⟩ => ⟨_, (unifyMostGeneral h).2.1⟩, fun ⟨s, unifies⟩ => ?_⟩
  match h : unify problem with
  | .unifier bindings => exact ⟨bindings, rfl⟩
  | .clash .. => exact absurd unifies (unifyClash h).not_unifies
  | .cycle _ => exact absurd unifies (unifyCycle h).not_unifies
  | .outOfFuel => exact absurd h (unifyFuelSuffices problem)

end Datalog.FirstOrder.Unification
