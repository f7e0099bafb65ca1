import Datalog.Proofs.Resolution.Renaming
import Datalog.Proofs.Resolution.Unifiers

/-!
# A derivation solves a system of equations

Replacing atoms by the bodies of the chosen clauses, with no unification at all, leaves an equation
for each step and a remainder. If the clauses are renamed apart, the steps make a derivation
exactly when the equations have a unifier, and it computes a most general one. The lifting and the
switching lemma both follow from this.
-/

namespace Datalog.FirstOrder.Resolution

open Term

variable {F : Type} {program : List (Clause F)} {rule : SelectionRule F}
  {s u computed : Substitution F Nat} {steps : List (Choice F)} {goal last : Goal F}
  {used : List Nat}

def remainder (goal : Goal F) (steps : List (Choice F)) : Goal F :=
  steps.foldl (fun goal step => step.expand goal) goal

/-- `u` makes each selected atom equal to the head of its step's variant. -/
def Fits (goal : Goal F) : List (Choice F) → Substitution F Nat → Prop
  | [], _ => True
  | step :: later, u =>
    (∃ atom, goal[step.position]? = some atom ∧ Equates atom step.variant.conclusion u) ∧
      Fits (step.expand goal) later u

/-- This is what renaming apart is for: bindings made earlier leave the later clauses alone. -/
theorem Spares.commutes (spares : Spares s steps) (goal : Goal F) :
    remainder (goal.map (substitute s)) steps = (remainder goal steps).map (substitute s) ∧
      ∀ u, Fits (goal.map (substitute s)) steps u ↔ Fits goal steps (andThen s u) := by
  induction steps generalizing goal with
  | nil => simp [remainder, Fits]
  | cons step later ih =>
    obtain ⟨fixed, spares⟩ := List.forall_mem_cons.1 spares
    obtain ⟨head, body⟩ := List.cons.inj ((map_substitute_congr fixed).trans map_substitute_var)
    have expand : step.expand (goal.map (substitute s)) = (step.expand goal).map (substitute s) :=
      by simp [Choice.expand, body]
    have ih := ih spares (step.expand goal)
    simp only [remainder, List.foldl_cons, Fits, expand, Equates, substitute_andThen, head] at ih ⊢
    cases h : goal[step.position]? <;> simp [h, ih]

theorem Resolves.solves (resolves : Resolves rule goal steps computed last)
    (hgoal : goalVariables goal ⊆ used) (apart : RenamedApart used steps) :
    Solves computed (Fits goal steps) ∧
      last = (remainder goal steps).map (substitute computed) := by
  induction resolves generalizing used with
  | nil => exact ⟨solves_var (by simp [Fits]), map_substitute_var.symm⟩
  | @cons goal step _ _ _ _ _ _ selected unifier _ ih =>
    obtain ⟨relevant, within⟩ := unifier.within selected hgoal
    have apart := (renamedApart_cons.1 apart).2.2
    obtain ⟨solves, rfl⟩ := ih within apart
    obtain ⟨remains, fits⟩ := (apart.spares relevant.domain).commutes (step.expand goal)
    exact ⟨(unifier.solves.and (solves.congr fits)).congr (by simp [Fits, selected]),
      by rw [remains, map_andThen]; rfl⟩

theorem Fits.resolves (fits : Fits goal steps u) (hgoal : goalVariables goal ⊆ used)
    (apart : RenamedApart used steps) :
    ∃ computed last, Resolves anyAtom goal steps computed last := by
  induction steps generalizing goal used with
  | nil => exact ⟨_, _, .nil⟩
  | cons step later ih =>
    obtain ⟨⟨atom, selected, equates⟩, fits⟩ := fits
    obtain ⟨s, unifier⟩ := exists_resolutionUnifier equates
    obtain ⟨relevant, within⟩ := unifier.within selected hgoal
    have apart := (renamedApart_cons.1 apart).2.2
    rw [← unifier.solves.absorbed u equates,
      ← ((apart.spares relevant.domain).commutes _).2] at fits
    obtain ⟨_, _, resolves⟩ := ih fits within apart
    exact ⟨_, _, .cons trivial selected unifier resolves⟩

theorem SldDerivation.solves (d : SldDerivation program rule goal steps computed last) :
    Solves computed (Fits goal steps) ∧ last = (remainder goal steps).map (substitute computed) :=
  d.resolves.solves (List.Subset.refl _) d.apart

theorem Fits.derivation (fits : Fits goal steps u) (inputs : ∀ step ∈ steps, step.input ∈ program)
    (apart : RenamedApart (goalVariables goal) steps) :
    ∃ computed, Solves computed (Fits goal steps) ∧ SldDerivation program anyAtom goal steps
      computed ((remainder goal steps).map (substitute computed)) := by
  obtain ⟨computed, last, resolves⟩ := fits.resolves (List.Subset.refl _) apart
  have d : SldDerivation program anyAtom goal steps computed last := ⟨inputs, apart, resolves⟩
  exact ⟨computed, d.solves.1, d.solves.2 ▸ d⟩

/-! ## What every derivation keeps -/

theorem SldDerivation.idempotent (d : SldDerivation program rule goal steps computed last) :
    Idempotent computed :=
  d.solves.1.idempotent

/-- The last goal holds no variable that is already bound. -/
theorem SldDerivation.last_fixed (d : SldDerivation program rule goal steps computed last) :
    last.map (substitute computed) = last := by
  rw [d.solves.2, ← map_andThen, d.idempotent]

/-- The computed substitution and the last goal hold only variables of the first goal and of the
variants. -/
theorem SldDerivation.within (d : SldDerivation program rule goal steps computed last) :
    let known := steps.flatMap (·.variant.variables) ++ goalVariables goal
    Relevant computed known ∧ goalVariables last ⊆ known := by
  suffices ∀ used, goalVariables goal ⊆ used → steps.flatMap (·.variant.variables) ⊆ used →
    Relevant computed used ∧ goalVariables last ⊆ used from this _ (by simp) (by simp)
  have resolves := d.resolves
  clear d
  intro used hgoal hsteps
  induction resolves with
  | nil => exact ⟨relevant_var, hgoal⟩
  | cons _ selected unifier _ ih =>
    obtain ⟨relevant, within⟩ := unifier.within selected hgoal
    obtain ⟨first, later⟩ := List.append_subset.1 (List.flatMap_cons ▸ hsteps)
    have known := List.append_subset.2 ⟨first, List.Subset.refl used⟩
    exact (ih (within.trans known) later).imp_left (relevant.mono known).andThen

end Datalog.FirstOrder.Resolution
