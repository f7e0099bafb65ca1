import Datalog.Proofs.Resolution.Adequacy
import Datalog.Proofs.Resolution.Tables

/-!
# The checker of answers is complete

It asks for nothing impossible: each answer that has proof trees has a table and a derivation that
it accepts.
-/

namespace Datalog.FirstOrder.Resolution

open Term

theorem exists_array {α : Type} (f : Nat → α) (xs : List Nat) :
    ∃ items : Array α, ∀ x ∈ xs, items[x]? = some (f x) :=
  let ⟨bound, below⟩ := exists_bound xs
  ⟨(Array.range bound).map f, fun x hx => by simp [below x hx]⟩

variable {F : Type} [DecidableEq F] {program : Array (Clause F)} {table : Array (Node F)}
  {place : Term F Nat → Nat} {goal : Goal F} {leaf : Nat → Nat → Bool} {s : Substitution F Nat}

/-- Patterns that match are skipped, whatever else is pending. -/
theorem matchAll_skip (patterns : Goal F)
    (leaves : ∀ x ∈ goalVariables patterns, Stored table place (s x) → leaf x (place (s x)))
    (stored : ∀ t ∈ patterns, Stored table place (t.substitute s)) (pending) :
    matchAll table leaf ((patterns, (patterns.map (substitute s)).map place) :: pending) =
      matchAll table leaf pending := by
  match patterns with
  | [] => simp [matchAll]
  | t :: rest =>
    simp only [goalVariables, List.flatMap_cons, List.forall_mem_append] at leaves
    obtain ⟨first, stored⟩ := List.forall_mem_cons.1 stored
    rw [← matchAll_skip rest leaves.2 stored pending]
    match _ : t with
    | .var x => simp [matchAll, leaves.1 x (by simp) (by simpa using first)]
    | .app f inner =>
      simp only [substitute, Term.variables, List.map_cons] at first leaves ⊢
      obtain _ | ⟨node, earlier, parts⟩ := first
      simp only [matchAll, node, matchAll_skip inner leaves.1 (List.forall_mem_map.1 parts)]
      simp_all
termination_by sizeOf patterns
decreasing_by all_goals subst_vars <;> simp <;> omega

theorem matchAll_complete {patterns : Goal F}
    (leaves : ∀ x ∈ goalVariables patterns, Stored table place (s x) → leaf x (place (s x)))
    (stored : ∀ t ∈ patterns, Stored table place (t.substitute s)) :
    matchAll table leaf [(patterns, (patterns.map (substitute s)).map place)] := by
  rw [matchAll_skip patterns leaves stored, matchAll]

theorem isValue_complete {values : Array (Term F Nat)} {x : Nat}
    (stored : Stored table place (answerOf values x)) :
    isValue table values x (place (answerOf values x)) := by
  have leaves (y) : Stored table place (.var y) → isVariable table y (place (.var y))
    | .var node => by simp [isVariable, node]
  simpa [isValue] using
    matchAll_complete (patterns := [answerOf values x]) (fun y _ => leaves y) (by simpa)

theorem checkDerivation_complete {n : Nat} (proved : ProvedIn program.toList n goal) :
    ∃ wanted : Goal F, ∀ table place, (∀ t ∈ wanted, Stored table place t) → ∀ count,
      ∃ steps, checkDerivation program table count (goal.map place) steps = .accepted := by
  induction proved with
  | nil => exact ⟨[], fun _ _ _ _ => ⟨[], rfl⟩⟩
  | @cons _ c _ s hc _ ih =>
    obtain ⟨wanted, ih⟩ := ih
    obtain ⟨number, hc⟩ := Array.getElem?_of_mem (Array.mem_toList_iff.1 hc)
    refine ⟨(c.conclusion :: c.hypotheses).map (substitute s) ++ wanted, fun table place => ?_⟩
    rw [List.forall_mem_append, List.forall_mem_map]
    intro ⟨instances, stored⟩ count
    obtain ⟨later, accepted⟩ := ih table place stored (count + 1)
    obtain ⟨bindings, bound⟩ := exists_array (fun x => place (s x)) c.variables
    let step : DerivationStep := ⟨number, bindings, (c.hypotheses.map (substitute s)).map place⟩
    have applies : stepApplies program table step (place (c.conclusion.substitute s)) :=
      (Option.any_eq_true ..).2 ⟨c, hc,
        matchAll_complete (fun x hx _ => decide_eq_true (bound x hx)) instances⟩
    refine ⟨step :: later, ?_⟩
    rwa [List.map_cons, checkDerivation, if_pos applies, ← List.map_append]

/-- Each answer that SLD resolution computes can be accepted. -/
theorem checkAnswerComplete {rule : SelectionRule F} {steps : List (Choice F)}
    {computed : Substitution F Nat} (d : SldDerivation program.toList rule goal steps computed []) :
    ∃ table values hint, checkAnswer program goal table values hint = .accepted ∧
      goal.map (substitute (answerOf values)) = goal.map (substitute computed) := by
  obtain ⟨values, listed⟩ := exists_array computed (goalVariables goal)
  have same : goal.map (substitute (answerOf values)) = goal.map (substitute computed) :=
    map_substitute_congr fun x hx => by simp [answerOf, listed x hx]
  obtain ⟨_, proved⟩ := exists_provedIn (same ▸ List.forall_mem_map.2 d.provable)
  obtain ⟨wanted, derivable⟩ := checkDerivation_complete proved
  obtain ⟨table, place, stored⟩ := exists_table (goal.map (substitute (answerOf values)) ++ wanted)
  rw [List.forall_mem_append, List.forall_mem_map] at stored
  obtain ⟨steps, accepted⟩ := derivable table place stored.2 0
  refine ⟨table, values, ⟨(goal.map (substitute (answerOf values))).map place, steps⟩, ?_, same⟩
  rwa [checkAnswer, if_pos (matchAll_complete (fun _ _ => isValue_complete) stored.1)]

end Datalog.FirstOrder.Resolution
