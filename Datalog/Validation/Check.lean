/-
`check`, the one function that the `checker` executable calls, and the signature that it works in.
Constants and relations are the protocol's own values: nothing is renumbered on the way in.
-/
import Datalog.Validation.Validators

namespace Datalog

inductive Kind : Type where
  | integer : Kind
  | symbol : Kind
  | string : Kind
  | literal : Kind
  deriving DecidableEq

/-- An integer's text is its shortest decimal form. -/
structure Value : Type where
  kind : Kind
  text : String
  deriving DecidableEq

structure Relation : Type where
  name : String
  arity : Nat
  deriving DecidableEq

instance : Hashable Value := ⟨fun value => Hashable.hash value.text⟩

instance : Hashable Relation := ⟨fun relation => Hashable.hash relation.name⟩

instance : Nonempty Value := ⟨Value.mk Kind.symbol ""⟩

abbrev wire : signature := ⟨Value, String, Relation, Relation.arity⟩

inductive Certificate : Type where
  | trees : forest wire → Certificate
  | graph : List (step wire) → Certificate

inductive Fault : Type where
  | inTree : List Nat → Fault
  | inGraph : StepFault → Fault

def certificateIsValid (P : program wire) (d : database wire) : Certificate → Prop
  | Certificate.trees f => ∀ (t : proofTree wire), member t (forest.trees f) → isValid P d t
  | Certificate.graph steps => graphIsValid P d steps

/-- The atoms that a certificate claims to prove. -/
def concludes (a : groundAtom wire) : Certificate → Prop
  | Certificate.trees f => ∃ (t : proofTree wire), member t (forest.trees f) ∧ t.root = a
  | Certificate.graph steps => ∃ (s : step wire), member s steps ∧ s.conclusion = a

/-- The first fault in the certificate; `none` is the verdict `valid`. -/
def check (P : program wire) (facts : List (groundAtom wire)) : Certificate → Option Fault
  | Certificate.trees f => Option.map Fault.inTree (validateTrees P facts f)
  | Certificate.graph steps => Option.map Fault.inGraph (validateGraph P facts steps)

end Datalog
