import Datalog.Kernel.FiniteModels.Evaluate
import Datalog.Proofs.FiniteModels.Defects
import Datalog.Proofs.FiniteModels.Search

/-! What `FirstOrder.evaluate` guarantees. -/

namespace Datalog.FirstOrder.FiniteModels

variable {m : FiniteModel} {given : List (Nat × Term Nat Nat)} {f : Formula} {holds : Bool}
  {choices : List (Nat × Nat)}

theorem instantiate_eq : instantiate given f = f.substitute (replacing given) := by
  cases given with
  | nil => exact f.substitute_var.symm
  | cons => rfl

/-- In any structure, substituting terms for variables is assigning them the terms' values. -/
theorem substitutionLemma {D : Type} (M : Structure D) (a : Nat → D) (s : Substitution Nat Nat)
    (f : Formula) :
    M.Satisfies a (f.substitute s) ↔ M.Satisfies (fun x => M.denotation a (s x)) f :=
  Structure.satisfies_substitute s f

/-- A refusal names a defect that the model and the formula really have. -/
theorem evaluateRefusalJustified {why : Defect} (h : evaluate m given f = .defective why) :
    m.HasDefect (f.substitute (replacing given)) why := by
  simp only [evaluate, instantiate_eq] at h
  split at h <;> cases h
  exact findDefect_some ‹_›

/-- There is a truth value exactly when there is no defect. -/
theorem evaluateDecides (m : FiniteModel) (given : List (Nat × Term Nat Nat)) (f : Formula) :
    (∃ holds choices, evaluate m given f = .evaluated holds choices) ↔
      ∀ why, ¬ m.HasDefect (f.substitute (replacing given)) why := by
  simp only [evaluate, instantiate_eq]
  split
  next why found => simpa using ⟨why, findDefect_some found⟩
  next missing => exact iff_of_true ⟨_, _, rfl⟩ (findDefect_none missing)

/-- The choices show the truth value, under every assignment. -/
theorem evaluateShows (h : evaluate m given f = .evaluated holds choices) (a : Nat → Nat) :
    m.toStructure.Shows a choices (f.substitute (replacing given)) holds := by
  have closed x := (evaluateDecides m given f).mp ⟨_, _, h⟩ (.freeVariable x)
  simp only [evaluate, instantiate_eq] at h
  split at h <;> cases h
  exact (Structure.shows_congr fun x free => (closed x free).elim).mp (Plan.run_shows ..)

/-- The answer is true exactly when the model satisfies the formula, with each given variable
assigned the value of its term. -/
theorem evaluateCorrect (h : evaluate m given f = .evaluated holds choices) (a : Nat → Nat) :
    holds = true ↔
      m.toStructure.Satisfies (fun x => m.toStructure.denotation a (replacing given x)) f :=
  (evaluateShows h a).satisfies.trans (substitutionLemma ..)

theorem shows_of_nothing_given (h : evaluate m [] f = .evaluated holds choices) (a : Nat → Nat) :
    m.toStructure.Shows a choices f holds :=
  f.substitute_var ▸ evaluateShows h a

/-- The first choice for a false universal is a counterexample. -/
theorem evaluateCounterexample {x : Nat}
    (h : evaluate m [] (.forAll x f) = .evaluated false choices) :
    ∃ d rest, choices = (x, d) :: rest ∧ d ∈ m.elements ∧
      ∀ a, ¬ m.toStructure.Satisfies (reassign a x d) f := by
  obtain ⟨d, rest, rfl, mem, -⟩ := shows_of_nothing_given h id
  refine ⟨d, rest, rfl, mem, fun a => ?_⟩
  obtain ⟨_, _, ⟨⟩, -, shown⟩ := shows_of_nothing_given h a
  simpa using shown.satisfies

/-- The first choice for a true existential is a witness. -/
theorem evaluateWitness {x : Nat} (h : evaluate m [] (.thereIs x f) = .evaluated true choices) :
    ∃ d rest, choices = (x, d) :: rest ∧ d ∈ m.elements ∧
      ∀ a, m.toStructure.Satisfies (reassign a x d) f := by
  obtain ⟨d, rest, rfl, mem, -⟩ := shows_of_nothing_given h id
  refine ⟨d, rest, rfl, mem, fun a => ?_⟩
  obtain ⟨_, _, ⟨⟩, -, shown⟩ := shows_of_nothing_given h a
  simpa using shown.satisfies

end Datalog.FirstOrder.FiniteModels
