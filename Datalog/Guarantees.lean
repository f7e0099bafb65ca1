import Datalog.Proofs.FiniteModels.Theorems
import Datalog.Proofs.Semantics.Equivalence
import Datalog.Proofs.Semantics.PerfectModel
import Datalog.Proofs.Semantics.Safety

/-!
# The guarantees

The final theorems, in the words of Datalog/Spec and about the functions that the checker calls.
The build fails if one rests on any axiom but `propext`, `Classical.choice` and `Quot.sound`.
`datalog-verify audit` prints them.
-/

namespace Datalog.Guarantees

/-! ## The semantics -/

section
variable {τ : Signature} (G : GroundProgram τ) (d : Database τ)

/-- The atoms that have a valid proof tree are those that lie in every model. -/
theorem semanticsEquivalence : proofTheoreticSemantics G d = modelTheoreticSemantics G d :=
  Datalog.semanticsEquivalence G d

/-- They are also those that some round of immediate consequences reaches. -/
theorem fixpointSemanticsEquivalence : fixpointSemantics G d = modelTheoreticSemantics G d :=
  Datalog.fixpointSemanticsEquivalence G d

/-- They form a model, and so the least one. -/
theorem modelTheoreticSemanticsIsModel : model G d (modelTheoreticSemantics G d) :=
  Datalog.modelTheoreticSemanticsIsModel G d

/-- They form a fixed point, which lies in every other. -/
theorem semanticsIsLeastFixedPoint :
    immediateConsequence G d (proofTheoreticSemantics G d) = proofTheoreticSemantics G d ∧
      ∀ i, immediateConsequence G d i = i → ∀ a, proofTheoreticSemantics G d a → i a :=
  Datalog.semanticsIsLeastFixedPoint G d

end

section
variable (stratum : Relation → Nat) (P : List Clause) (d : Database standard)

/-- All stratifications give the same perfect model. -/
theorem perfectModelIndependent (other : Relation → Nat) :
    Stratifies stratum P → Stratifies other P → perfectModel stratum P d = perfectModel other P d :=
  Datalog.perfectModelIndependent

/-- The perfect model is the least model of the program whose guards it judges itself. -/
theorem perfectModelStable : Stratifies stratum P →
    perfectModel stratum P d = modelTheoreticSemantics (reduct P (perfectModel stratum P d)) d :=
  Datalog.perfectModelStable

/-- Without negation and conditions, the perfect model is the least model. -/
theorem perfectModelOfPlainRules (rules : Program standard) :
    Stratifies stratum (rules.map (⟨·, []⟩)) →
    perfectModel stratum (rules.map (⟨·, []⟩)) d =
      modelTheoreticSemantics (groundProgram rules) d :=
  Datalog.perfectModelOfPlainRules

/-- Every clause can be made safe. -/
theorem makeSafeIsSafe (domain : Nat) (r : Clause) : (makeSafe domain r).Safe :=
  Datalog.makeSafeIsSafe domain r

/-- If the relation `domain` is given as `D`, and no clause derives it, then the safe program means
what the original means with its unsafe variables ranging over `D`. -/
theorem makeSafeKeepsMeaning (domain : Nat) (D : Value → Prop) :
    (∀ r ∈ P, r.head.symbol ≠ ⟨domain, 1⟩) → (∀ c, d ⟨⟨domain, 1⟩, [c], rfl⟩ ↔ D c) →
    ∀ M, modelTheoreticSemantics (reduct (P.map (makeSafe domain)) M) d =
      modelTheoreticSemantics (reductOver D P M) d :=
  Datalog.makeSafeKeepsMeaning

end

end Datalog.Guarantees

/-! ## Formulas in finite models: `eval` -/

namespace Datalog.FirstOrder.FiniteModels.Guarantees

variable (m : FiniteModel) (given : List (Nat × Term Nat Nat)) (x : Nat) (f : Formula)
  (holds : Bool) (choices : List (Nat × Nat))

/-- The answer is true exactly when the model satisfies the formula, with each given variable
assigned the value of its term. -/
theorem evaluateCorrect : evaluate m given f = .evaluated holds choices →
    ∀ a, holds = true ↔
      m.toStructure.Satisfies (fun x => m.toStructure.denotation a (replacing given x)) f :=
  FiniteModels.evaluateCorrect

/-- There is a truth value exactly when there is no defect. -/
theorem evaluateDecides : (∃ holds choices, evaluate m given f = .evaluated holds choices) ↔
    ∀ why, ¬ m.HasDefect (f.substitute (replacing given)) why :=
  FiniteModels.evaluateDecides m given f

/-- A refusal names a defect that the model and the formula really have. -/
theorem evaluateRefusalJustified (why : Defect) :
    evaluate m given f = .defective why → m.HasDefect (f.substitute (replacing given)) why :=
  FiniteModels.evaluateRefusalJustified

/-- The choices show the truth value, under every assignment. -/
theorem evaluateShows : evaluate m given f = .evaluated holds choices →
    ∀ a, m.toStructure.Shows a choices (f.substitute (replacing given)) holds :=
  FiniteModels.evaluateShows

/-- The first choice for a false universal is a counterexample. -/
theorem evaluateCounterexample : evaluate m [] (.forAll x f) = .evaluated false choices →
    ∃ d rest, choices = (x, d) :: rest ∧ d ∈ m.elements ∧
      ∀ a, ¬ m.toStructure.Satisfies (reassign a x d) f :=
  FiniteModels.evaluateCounterexample

/-- The first choice for a true existential is a witness. -/
theorem evaluateWitness : evaluate m [] (.thereIs x f) = .evaluated true choices →
    ∃ d rest, choices = (x, d) :: rest ∧ d ∈ m.elements ∧
      ∀ a, m.toStructure.Satisfies (reassign a x d) f :=
  FiniteModels.evaluateWitness

/-- In any structure, substituting terms for variables is assigning them the terms' values. -/
theorem substitutionLemma {D : Type} (M : Structure D) (a : Nat → D) (s : Substitution Nat Nat) :
    M.Satisfies a (f.substitute s) ↔ M.Satisfies (fun x => M.denotation a (s x)) f :=
  FiniteModels.substitutionLemma M a s f

end Datalog.FirstOrder.FiniteModels.Guarantees
