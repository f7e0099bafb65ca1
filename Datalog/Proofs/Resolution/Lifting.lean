import Datalog.Proofs.Resolution.Derivations

/-!
# The lifting lemma

What solves the equations of some steps on an instance of a goal also solves them on the goal.
-/

namespace Datalog.FirstOrder.Resolution

open Term

variable {F : Type} {program : List (Clause F)} {rule : SelectionRule F} {goal last : Goal F}
  {special computed : Substitution F Nat} {steps : List (Choice F)}

/-- The steps that derive from an instance of a goal also derive from the goal itself, and compute
a more general substitution. -/
theorem sldLifting
    (d : SldDerivation program rule (goal.map (substitute special)) steps computed last)
    (domain : ∀ x, x ∉ goalVariables goal → special x = .var x)
    (apart : RenamedApart (goalVariables goal) steps) :
    ∃ (lifted : Substitution F Nat) (rest : Goal F),
      SldDerivation program anyAtom goal steps lifted (rest.map (substitute lifted)) ∧
      MoreGeneral lifted (andThen special computed) ∧
      last = rest.map (substitute (andThen special computed)) := by
  obtain ⟨remains, fits⟩ := (apart.spares domain).commutes goal
  have fits := (fits computed).1 d.solves.1.holds
  obtain ⟨lifted, solves, derivation⟩ := fits.derivation d.inputs apart
  exact ⟨lifted, _, derivation, solves.moreGeneral fits, by rw [d.solves.2, remains, map_andThen]⟩

/-- A refutation of an instance lifts to a refutation of the goal. -/
theorem sldLiftingRefutation
    (d : SldDerivation program rule (goal.map (substitute special)) steps computed [])
    (domain : ∀ x, x ∉ goalVariables goal → special x = .var x)
    (apart : RenamedApart (goalVariables goal) steps) :
    ∃ lifted, SldDerivation program anyAtom goal steps lifted [] ∧
      MoreGeneral lifted (andThen special computed) := by
  obtain ⟨lifted, rest, derivation, general, empty⟩ := sldLifting d domain apart
  obtain rfl : rest = [] := by simpa using empty
  exact ⟨lifted, derivation, general⟩

end Datalog.FirstOrder.Resolution
