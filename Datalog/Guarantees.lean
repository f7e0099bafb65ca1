import Datalog.Guarantees.FirstOrder
import Datalog.Proofs.Check.Deriving
import Datalog.Proofs.Kernel.Evaluate
import Datalog.Proofs.Parts.Parts
import Datalog.Proofs.Positive.Validators
import Datalog.Proofs.Semantics.Equivalence
import Datalog.Proofs.Semantics.PerfectModel
import Datalog.Proofs.Semantics.Safety

/-!
# The guarantees

The final theorems, in the words of Datalog/Spec and about the functions that the checker calls.
The build fails if one rests on any axiom but `propext`, `Classical.choice` and `Quot.sound`.
`datalog-verify audit` prints them. Those about first-order terms are in Guarantees/FirstOrder.
-/

namespace Datalog.Guarantees

/-! ## The evaluator: `certify` and `explain` -/

section
variable {hints : Hints} {limits : Limits} {q : Input} {m : Model}

/-- For any hints, if the evaluator finishes, its facts are exactly the perfect model, whatever the
stratification; and it calls the claim exact if and only if it is. -/
theorem evaluateExact {stratum : Relation → Nat} :
    evaluate hints limits q = .finished m → Stratifies stratum q.program →
    (∀ a, m.holds a ↔ perfectModel stratum q.program q.given a) ∧
      (m.exact ↔ q.ClaimIs (perfectModel stratum q.program q.given)) :=
  Datalog.evaluateExact

/-- It never finishes beyond its limit on facts. -/
theorem evaluateWithinLimits : evaluate hints limits q = .finished m →
    AddsAtMost limits.facts q.given (perfectModel q.stratum q.program q.given) :=
  Datalog.evaluateWithinLimits

/-- It refuses exactly the inputs that are malformed, unsafe or unstratified. -/
theorem evaluateRefusesIff : (∃ why, evaluate hints limits q = .refused why) ↔ ¬ q.Evaluable :=
  Datalog.evaluateRefusesIff

end

/-! ## Ordered graphs: `check` -/

section
variable {planner : Planner} {hints : Hints} {limits : Limits} {q : Request}

/-- `check` accepts exactly the admissible requests whose steps are valid, which miss no fact of a
closed relation, and whose claim is what they certify. -/
theorem checkAcceptsIff : check planner q = .accepted ↔
    q.Admissible ∧ q.ValidSteps q.certified ∧ q.NothingMissing ∧ q.ClaimIs q.certified :=
  Datalog.checkAcceptsIff

/-- Every admissible request gets a verdict, and no other does. -/
theorem checkDecides : (∀ why, check planner q ≠ .refused why) ↔ q.Admissible :=
  Datalog.checkDecides

/-- Each accepted atom lies in the perfect model, and has a valid proof tree. -/
theorem checkSound : check planner q = .accepted →
    let M := perfectModel q.stratum q.program q.given
    ∀ a, q.certified a →
      M a ∧ ∃ t : ProofTree standard, t.root = a ∧ isValid (reduct q.program M) q.given t :=
  Datalog.checkSound

/-- On the closed relations the certified facts are exactly the perfect model, whatever the
stratification; and so is the claim, on those that it names. -/
theorem checkExact : check planner q = .accepted →
    ∀ {stratum}, Stratifies stratum q.program → ∀ a : Fact, q.closed a.symbol →
      (q.certified a ↔ perfectModel stratum q.program q.given a) ∧
      (q.claimed a.symbol →
        (factsIn q.constants q.claim a ↔ perfectModel stratum q.program q.given a)) :=
  Datalog.checkExact

/-- A result that is the model is never called incomplete. -/
theorem exactIsClosed : Stratifies q.stratum q.program →
    q.certified = perfectModel q.stratum q.program q.given → q.NothingMissing :=
  Datalog.exactIsClosed

/-- Unless it reaches a limit, `checkDeriving` accepts exactly the admissible requests whose steps
are valid when the perfect model judges the guards. -/
theorem checkDerivingAcceptsIff : (∀ why, checkDeriving hints limits q ≠ .stopped why) →
    ((∃ db, checkDeriving hints limits q = .accepted db) ↔
      q.Admissible ∧ q.ValidSteps (perfectModel q.stratum q.program q.given)) :=
  Datalog.checkDerivingAcceptsIff

/-- Every admissible request gets a verdict or reaches a limit, and no other does. -/
theorem checkDerivingDecides :
    (∀ why, checkDeriving hints limits q ≠ .refused why) ↔ q.Admissible :=
  Datalog.checkDerivingDecides

/-- Each atom that it accepts lies in the perfect model, and has a valid proof tree. -/
theorem checkDerivingSound : ∀ {db}, checkDeriving hints limits q = .accepted db →
    let M := perfectModel q.stratum q.program q.given
    ∀ a, q.certified a →
      M a ∧ ∃ t : ProofTree standard, t.root = a ∧ isValid (reduct q.program M) q.given t :=
  Datalog.checkDerivingSound

/-- If each of `n` parts accepts the share that is split off for it, `check` accepts the whole. -/
theorem checkSplits {n : Nat} : 0 < n →
    (∀ k < n, ∃ share own,
      splitOff q ⟨k, n⟩ = some share ∧ checkShare own q.outline ⟨k, n⟩ share) →
    check planner q = .accepted :=
  Datalog.checkSplits

/-- If `check` accepts a request, so does each part, given room for its constants as rows. -/
theorem checkSplitsComplete : check planner q = .accepted →
    q.constants.size + rowCount q.facts + q.steps.count ≤ capacity →
    ∀ part own, ∃ share, splitOff q part = some share ∧ checkShare own q.outline part share :=
  Datalog.checkSplitsComplete

end

/-! ## Trees: `check` -/

/-- No fault is found exactly if all trees are valid. -/
theorem validateTreesIffValid (P : Program standard) (facts : List Fact)
    (trees : List (ProofTree standard)) :
    validateTrees P facts trees = none ↔ ∀ t ∈ trees, isValid (groundProgram P) (· ∈ facts) t :=
  Datalog.validateTreesIffValid P facts trees

/-- Matching succeeds exactly if some substitution turns the rule into the ground rule. -/
theorem matchRuleIsSomeIffSolution (r : Rule standard) (ground : GroundRule standard) :
    (matchRule r ground).isSome ↔ ∃ s, applySubstitutionRule s r = ground.toRule :=
  Datalog.matchRuleIsSomeIffSolution r ground

/-- A rule has the same ground instances under groundings and under substitutions. -/
theorem groundingSubstitutionEquivalence {τ : Signature} [Nonempty τ.constants]
    (ground : GroundRule τ) (r : Rule τ) :
    (∃ g, ruleGrounding r g = ground) ↔ ∃ s, applySubstitutionRule s r = ground.toRule :=
  Datalog.groundingSubstitutionEquivalence ground r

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

/-- Clauses that the relations `inside` do not depend on can be left out. -/
theorem perfectModelOfRelevant (inside : Relation → Bool) :
    Stratifies stratum P → SelfContained (inside ·) P → ∀ a : Fact, inside a.symbol →
    (perfectModel stratum (P.filter (inside ·.head.symbol)) d a ↔ perfectModel stratum P d a) :=
  Datalog.perfectModelOfRelevant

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
    (∀ r ∈ P, r.head.symbol ≠ unary domain) → (∀ c, d ⟨unary domain, [c], rfl⟩ ↔ D c) →
    ∀ M, modelTheoreticSemantics (reduct (P.map (makeSafe domain)) M) d =
      modelTheoreticSemantics (reductOver D P M) d :=
  Datalog.makeSafeKeepsMeaning

end

end Datalog.Guarantees
