import Datalog.Spec.Syntax

/-!
# Semantics

Proof trees, and the three meanings of a ground program `G` with a database `d`. For a positive
program `P`, `G` is `groundProgram P`.
-/

namespace Datalog

abbrev Interpretation (τ : Signature) := GroundAtom τ → Prop

abbrev Database (τ : Signature) := Interpretation τ

inductive ProofTree (τ : Signature) where
  | node (root : GroundAtom τ) (children : List (ProofTree τ))

variable {τ : Signature}

def ProofTree.root : ProofTree τ → GroundAtom τ
  | .node a _ => a

/-- One inference: an instance of a rule, or a given fact with no premises. -/
def justified (G : GroundProgram τ) (d : Database τ) (a : GroundAtom τ)
    (premises : List (GroundAtom τ)) : Prop :=
  G (groundRuleFromAtoms a premises) ∨ (premises = [] ∧ d a)

inductive isValid (G : GroundProgram τ) (d : Database τ) : ProofTree τ → Prop where
  | node {a children} :
    justified G d a (children.map ProofTree.root) → (∀ t ∈ children, isValid G d t) →
    isValid G d (.node a children)

def proofTheoreticSemantics (G : GroundProgram τ) (d : Database τ) : Interpretation τ :=
  fun a => ∃ t : ProofTree τ, t.root = a ∧ isValid G d t

def ruleTrue (r : GroundRule τ) (i : Interpretation τ) : Prop :=
  (∀ a ∈ r.body, i a) → i r.head

def model (G : GroundProgram τ) (d : Database τ) (i : Interpretation τ) : Prop :=
  (∀ r, G r → ruleTrue r i) ∧ ∀ a, d a → i a

/-- The intersection of all models. -/
def modelTheoreticSemantics (G : GroundProgram τ) (d : Database τ) : Interpretation τ :=
  fun a => ∀ i, model G d i → i a

/-- The operator `T_P`, with the given facts counted as rules. -/
def immediateConsequence (G : GroundProgram τ) (d : Database τ) (i : Interpretation τ) :
    Interpretation τ :=
  fun a => ∃ premises, justified G d a premises ∧ ∀ b ∈ premises, i b

def fixpointSemantics (G : GroundProgram τ) (d : Database τ) : Interpretation τ :=
  fun a => ∃ rounds, Nat.repeat (immediateConsequence G d) rounds (fun _ => False) a

end Datalog
