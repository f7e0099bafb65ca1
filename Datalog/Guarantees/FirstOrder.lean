import Datalog.Proofs.FiniteModels.Theorems
import Datalog.Proofs.Resolution.CheckerComplete
import Datalog.Proofs.Resolution.CheckerSound
import Datalog.Proofs.Resolution.Lifting
import Datalog.Proofs.Resolution.Switching
import Datalog.Proofs.Unification.Unify

/-!
# The guarantees about first-order terms

The final theorems behind `unify`, `solve` and `eval`, in the words of Datalog/Spec/FirstOrder.
-/

/-! ## Unification: `unify` -/

namespace Datalog.FirstOrder.Unification.Guarantees

variable (problem : List Equation)

/-- The algorithm always comes to an end of its own. -/
theorem unifyFuelSuffices : unify problem ≠ .outOfFuel :=
  Unification.unifyFuelSuffices problem

/-- It finds a unifier exactly when there is one. -/
theorem unifySucceedsIffUnifiable :
    (∃ bindings, unify problem = .unifier bindings) ↔ ∃ s, Unifies s problem :=
  Unification.unifySucceedsIffUnifiable problem

/-- The unifier that it finds is most general. -/
theorem unifyMostGeneral : ∀ {bindings}, unify problem = .unifier bindings →
    Triangular bindings ∧ MostGeneralUnifier (expand bindings) problem :=
  Unification.unifyMostGeneral

/-- A clash that it reports is one that the equations force. -/
theorem unifyClash : ∀ {l r}, unify problem = .clash l r → Clash problem l r :=
  Unification.unifyClash

/-- So is a cycle. -/
theorem unifyCycle : ∀ {steps}, unify problem = .cycle steps → Cycle problem steps :=
  Unification.unifyCycle

end Datalog.FirstOrder.Unification.Guarantees

/-! ## SLD resolution: `solve` -/

namespace Datalog.FirstOrder.Resolution.Guarantees

open Term

variable {F : Type} {rule : SelectionRule F} {goal last : Goal F} {steps : List (Choice F)}
  {special computed : Substitution F Nat}

section
variable [DecidableEq F] {program : Array (Clause F)} {table : Array (Node F)}
  {values : Array (Term F Nat)} {hint : DerivationHint}

/-- An accepted answer holds in the least Herbrand model. -/
theorem checkAnswerSound : checkAnswer program goal table values hint = .accepted →
    CorrectAnswer program.toList goal (answerOf values) :=
  Resolution.checkAnswerSound

/-- An accepted answer is an instance of one that SLD resolution computes. -/
theorem checkAnswerComputed : checkAnswer program goal table values hint = .accepted →
    ∃ steps computed rest, SldDerivation program.toList leftmostAtom goal steps computed [] ∧
      goal.map (substitute (answerOf values)) =
        (goal.map (substitute computed)).map (substitute rest) :=
  Resolution.checkAnswerComputed

/-- Each answer that SLD resolution computes can be accepted. -/
theorem checkAnswerComplete : SldDerivation program.toList rule goal steps computed [] →
    ∃ table values hint, checkAnswer program goal table values hint = .accepted ∧
      goal.map (substitute (answerOf values)) = goal.map (substitute computed) :=
  Resolution.checkAnswerComplete

end

variable {program : List (Clause F)}

/-- The least Herbrand model is a model and holds only ground atoms. It is least by definition. -/
theorem leastHerbrandModelIsModel : HerbrandModel program (LeastHerbrandModel program) ∧
    ∀ atom, LeastHerbrandModel program atom → Ground atom :=
  Resolution.leastHerbrandModelIsModel program

/-- Every computed answer is correct. -/
theorem sldSound :
    SldDerivation program rule goal steps computed [] → CorrectAnswer program goal computed :=
  Resolution.sldSound

/-- Under any selection rule, each instance of a goal that lies in the least Herbrand model is an
instance of a computed answer. -/
theorem sldComplete : AlwaysSelects rule →
    (∀ atom ∈ goal, LeastHerbrandModel program (atom.substitute special)) →
    ∃ steps computed rest, SldDerivation program rule goal steps computed [] ∧
      goal.map (substitute special) = (goal.map (substitute computed)).map (substitute rest) :=
  Resolution.sldComplete

/-- The steps that derive from an instance of a goal also derive from the goal itself, and compute
a more general substitution. -/
theorem sldLifting :
    SldDerivation program rule (goal.map (substitute special)) steps computed last →
    (∀ x, x ∉ goalVariables goal → special x = .var x) → RenamedApart (goalVariables goal) steps →
    ∃ (lifted : Substitution F Nat) (rest : Goal F),
      SldDerivation program anyAtom goal steps lifted (rest.map (substitute lifted)) ∧
      MoreGeneral lifted (andThen special computed) ∧
      last = rest.map (substitute (andThen special computed)) :=
  Resolution.sldLifting

/-- Two successive steps on different atoms can change places anywhere in a derivation. The last
goal and the answer stay the same, up to a renaming. -/
theorem sldSwitching {earlier one other later : List (Choice F)} :
    SldDerivation program rule goal (earlier ++ one ++ later) computed last → Switched one other →
    ∃ computed' last' r,
      SldDerivation program anyAtom goal (earlier ++ other ++ later) computed' last' ∧
      last = last'.map (rename r) ∧
      (∀ t : Term F Nat, t.substitute computed = rename r (t.substitute computed')) ∧
      InjectiveOn r (goalVariables (goal.map (substitute computed') ++ last')) :=
  Resolution.sldSwitching

end Datalog.FirstOrder.Resolution.Guarantees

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
