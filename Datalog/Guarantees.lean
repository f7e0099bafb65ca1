/-
The final theorems, and the axioms that they rest on. To audit them, read this file,
Datalog/Spec/ and the definitions in Datalog/Validation/Check.lean.
-/
import Datalog.Theory.Counterexamples
import Datalog.Theory.Inference
import Datalog.Theory.Validators
import Datalog.Validation.Check

namespace Datalog

section AnySignature

variable {τ : signature}

theorem semanticsEquivalence (P : program τ) (d : database τ) :
    proofTheoreticSemantics P d = modelTheoreticSemantics P d :=
  funext (fun a => propext (semantics_agree P d a))

/-- The model-theoretic semantics lies in every model by definition, so it is the least one. -/
theorem modelTheoreticSemanticsIsModel (P : program τ) (d : database τ) :
    model P d (modelTheoreticSemantics P d) :=
  transport (model P d) (semanticsEquivalence P d) (proofTheoreticSemanticsIsModel P d)

theorem semanticsIsLeastFixedPoint (P : program τ) (d : database τ) :
    immediateConsequence P d (proofTheoreticSemantics P d) = proofTheoreticSemantics P d ∧
      ∀ (i : interpretation τ), immediateConsequence P d i = i →
        ∀ (a : groundAtom τ), proofTheoreticSemantics P d a → i a :=
  ⟨funext (fun a => propext (proofTheoreticSemantics_fixed P d a)),
    fun i fixed => proofTheoreticSemantics_least P d i (fun a => Eq.mp (congrFun fixed a))⟩

/- Proved in Datalog/Theory/, and stated again here. -/

example [Nonempty τ.constants] (r : groundRule τ) (r' : rule τ) :
    (∃ (g : grounding τ), ruleGrounding r' g = r) ↔
      ∃ (s : substitution τ), applySubstitutionRule s r' = groundRule.toRule r :=
  groundingSubstitutionEquivalence r r'

example : ∃ (r : groundRule withoutConstants) (r' : rule withoutConstants),
    (∃ (s : substitution withoutConstants), applySubstitutionRule s r' = groundRule.toRule r) ∧
      ¬ ∃ (g : grounding withoutConstants), ruleGrounding r' g = r :=
  groundingSubstitutionEquivalence_needs_constant

example [DecidableEq τ.constants] [DecidableEq τ.vars] [DecidableEq τ.relationSymbols]
    (r : rule τ) (gr : groundRule τ) (len : length r.body = length gr.body) :
    Option.isSome (matchRule r gr) = true ↔
      ∃ (s : substitution τ), applySubstitutionRule s r = groundRule.toRule gr :=
  matchRuleIsSomeIffSolution r gr len

theorem validGraphHasValidTrees (P : program τ) (d : database τ) (steps : List (step τ))
    (valid : graphIsValid P d steps) (s : step τ) (listed : member s steps) :
    ∃ (t : proofTree τ), t.root = s.conclusion ∧ isValid P d t :=
  steps_have_trees P d steps [] (fun _ inside => False.elim inside) valid s listed

variable [DecidableEq τ.constants] [DecidableEq τ.relationSymbols] [DecidableEq τ.vars]
variable [Hashable τ.constants] [Hashable τ.relationSymbols] [Nonempty τ.constants]

theorem validateTreesIffValid (P : program τ) (facts : List (groundAtom τ)) (trees : forest τ) :
    validateTrees P facts trees = none ↔
      ∀ (t : proofTree τ), member t (forest.trees trees) → isValid P (database.ofList facts) t :=
  Iff.trans
    (forestFault_none_iff P (database.ofList facts) (isJustified (Index.build P facts))
      (isJustified_iff P facts) trees 0)
    (allValid_iff P (database.ofList facts) trees)

theorem validateTreeIffValid (P : program τ) (facts : List (groundAtom τ)) (t : proofTree τ) :
    validateTree P facts t = none ↔ isValid P (database.ofList facts) t :=
  Iff.trans
    (forestFault_none_iff P (database.ofList facts) (isJustified (Index.build P facts))
      (isJustified_iff P facts) (forest.cons t.root t.children forest.nil) 0)
    ⟨fun valid => And.left valid, fun valid => And.intro valid True.intro⟩

theorem validateGraphIffValid (P : program τ) (facts : List (groundAtom τ))
    (steps : List (step τ)) :
    validateGraph P facts steps = none ↔ graphIsValid P (database.ofList facts) steps :=
  stepsFault_none_iff P (database.ofList facts) (isJustified (Index.build P facts))
    (isJustified_iff P facts) steps 0 Table.leaf [] (And.intro rfl (fun _ => rfl))

end AnySignature

/-- The executable answers `valid` exactly when the certificate is valid. -/
theorem checkIffValid (P : program wire) (facts : List (groundAtom wire))
    (certificate : Certificate) :
    check P facts certificate = none ↔
      certificateIsValid P (database.ofList facts) certificate := by
  cases certificate with
  | trees f =>
    exact Iff.trans (map_none_iff Fault.inTree (validateTrees P facts f))
      (validateTreesIffValid P facts f)
  | graph steps =>
    exact Iff.trans (map_none_iff Fault.inGraph (validateGraph P facts steps))
      (validateGraphIffValid P facts steps)

theorem conclusionsHaveValidTrees (P : program wire) (d : database wire) (a : groundAtom wire)
    (certificate : Certificate) :
    certificateIsValid P d certificate → concludes a certificate →
      proofTheoreticSemantics P d a := by
  cases certificate with
  | trees f =>
    show (∀ (t : proofTree wire), member t (forest.trees f) → isValid P d t) →
      (∃ (t : proofTree wire), member t (forest.trees f) ∧ t.root = a) →
      ∃ (t : proofTree wire), t.root = a ∧ isValid P d t
    intro valid concluded
    exact Exists.elim concluded (fun t both => Exists.intro t ⟨both.right, valid t both.left⟩)
  | graph steps =>
    show graphIsValid P d steps → (∃ (s : step wire), member s steps ∧ s.conclusion = a) →
      proofTheoreticSemantics P d a
    intro valid concluded
    exact Exists.elim concluded (fun s both =>
      transport (proofTheoreticSemantics P d) both.right
        (validGraphHasValidTrees P d steps valid s both.left))

/-- If the executable answers `valid`, all that the certificate concludes is in the least model. -/
theorem checkSound (P : program wire) (facts : List (groundAtom wire)) (certificate : Certificate)
    (accepted : check P facts certificate = none) (a : groundAtom wire)
    (concluded : concludes a certificate) : modelTheoreticSemantics P (database.ofList facts) a :=
  (semantics_agree P (database.ofList facts) a).mp
    (conclusionsHaveValidTrees P (database.ofList facts) a certificate
      ((checkIffValid P facts certificate).mp accepted) concluded)

end Datalog

#print axioms Datalog.semanticsEquivalence
#print axioms Datalog.modelTheoreticSemanticsIsModel
#print axioms Datalog.semanticsIsLeastFixedPoint
#print axioms Datalog.groundingSubstitutionEquivalence
#print axioms Datalog.groundingSubstitutionEquivalence_needs_constant
#print axioms Datalog.matchRuleIsSomeIffSolution
#print axioms Datalog.isValid_node
#print axioms Datalog.validGraphHasValidTrees
#print axioms Datalog.validateTreeIffValid
#print axioms Datalog.validateTreesIffValid
#print axioms Datalog.validateGraphIffValid
#print axioms Datalog.checkIffValid
#print axioms Datalog.checkSound
