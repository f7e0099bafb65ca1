import Datalog.Guarantees.FirstOrder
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
    (∀ r ∈ P, r.head.symbol ≠ unary domain) → (∀ c, d ⟨⟨domain, 1⟩, [c], rfl⟩ ↔ D c) →
    ∀ M, modelTheoreticSemantics (reduct (P.map (makeSafe domain)) M) d =
      modelTheoreticSemantics (reductOver D P M) d :=
  Datalog.makeSafeKeepsMeaning

end

end Datalog.Guarantees
