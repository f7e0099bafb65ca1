import Datalog.Kernel.Resolution.Checker
import Datalog.Proofs.Resolution.Adequacy

/-!
# The checker of answers is sound

What it accepts has proof trees, whatever the table of nodes holds.
-/

namespace Datalog.FirstOrder.Resolution

open Term

variable {F : Type} {program : Array (Clause F)} {table : Array (Node F)} {goal : Goal F}
  {values : Array (Term F Nat)} {hint : DerivationHint} {leaf : Nat → Nat → Bool}
  {s : Substitution F Nat}

/-- The term at a place. A node that `matchAll` would refuse may mean anything. -/
def termAt (table : Array (Node F)) (place : Nat) : Term F Nat :=
  match table[place]? with
  | some (.var x) => .var x
  | some (.app f arguments) =>
    .app f (arguments.map fun a => if a < place then termAt table a else .var 0)
  | none => .var 0

theorem termAt_app {place : Nat} {f : F} {arguments : List Nat}
    (node : table[place]? = some (.app f arguments)) (earlier : ∀ a ∈ arguments, a < place) :
    termAt table place = .app f (arguments.map (termAt table)) := by
  rw [termAt, node]
  simp +contextual [earlier]

variable [DecidableEq F]

theorem matchAll_sound (leaves : ∀ x place, leaf x place → s x = termAt table place)
    {pending : List (Goal F × List Nat)} (matched : matchAll table leaf pending) :
    ∀ pair ∈ pending, pair.1.map (substitute s) = pair.2.map (termAt table) := by
  fun_induction matchAll table leaf pending with
  | case3 x _ place => have := leaves x place; simp_all [-Prod.forall]
  | case4 _ _ _ _ _ _ _ _ node ih =>
    simp only [Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at matched
    have ih := ih matched.2
    simp only [List.forall_mem_cons] at ih ⊢
    exact ⟨by simp [termAt_app node matched.1.2, matched.1.1, ih.1, ih.2.1], ih.2.2⟩
  | _ => simp_all [-Prod.forall]

theorem isValue_sound (x place : Nat) (matched : isValue table values x place) :
    answerOf values x = termAt table place := by
  have leaves (x place) (h : isVariable table x place) : .var x = termAt table place := by
    rw [termAt]; grind [isVariable]
  simpa using matchAll_sound leaves matched

theorem stepApplies_sound {step : DerivationStep} {selected : Nat}
    (applies : stepApplies program table step selected)
    (body : ∀ place ∈ step.subgoals, Provable program.toList (termAt table place)) :
    Provable program.toList (termAt table selected) := by
  obtain ⟨c, hc, matched⟩ := (Option.any_eq_true ..).1 applies
  let s (x : Nat) := termAt table (step.bindings[x]?.getD 0)
  obtain ⟨head, subgoals⟩ := List.cons.inj <|
    matchAll_sound (s := s) (by grind [DerivationStep.binds]) matched _ (.head _)
  rw [← head]
  exact .byClause s (by simpa using Array.mem_of_getElem? hc)
    (List.forall_mem_map.1 (subgoals ▸ List.forall_mem_map.2 body))

theorem checkDerivation_sound {count : Nat} {places : List Nat} {steps : List DerivationStep}
    (accepted : checkDerivation program table count places steps = .accepted) :
    ∀ place ∈ places, Provable program.toList (termAt table place) := by
  fun_induction checkDerivation program table count places steps <;> grind [stepApplies_sound]

theorem checkAnswer_provable (accepted : checkAnswer program goal table values hint = .accepted) :
    ∀ atom ∈ goal, Provable program.toList (atom.substitute (answerOf values)) := by
  unfold checkAnswer at accepted
  split at accepted
  next matched =>
    rw [← List.forall_mem_map, matchAll_sound isValue_sound matched _ (.head _)]
    exact List.forall_mem_map.2 (checkDerivation_sound accepted)
  next => contradiction

/-- An accepted answer holds in the least Herbrand model. -/
theorem checkAnswerSound (accepted : checkAnswer program goal table values hint = .accepted) :
    CorrectAnswer program.toList goal (answerOf values) :=
  correctAnswer_of_provable (checkAnswer_provable accepted)

/-- An accepted answer is an instance of one that SLD resolution computes. -/
theorem checkAnswerComputed (accepted : checkAnswer program goal table values hint = .accepted) :
    ∃ steps computed rest, SldDerivation program.toList leftmostAtom goal steps computed [] ∧
      goal.map (substitute (answerOf values)) =
        (goal.map (substitute computed)).map (substitute rest) :=
  exists_refutation leftmostAlwaysSelects (checkAnswer_provable accepted)

end Datalog.FirstOrder.Resolution
