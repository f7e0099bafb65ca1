/-
What a program means: proof trees, models, and the operator of immediate consequence.
A set of ground atoms is a predicate on them.
-/
import Datalog.Spec.Syntax

namespace Datalog

structure database (τ : signature) : Type where
  contains : groundAtom τ → Prop

abbrev interpretation (τ : signature) : Type := groundAtom τ → Prop

/-- A list of trees: `cons a children rest` is the tree with root `a`, followed by `rest`.
Early Lean 4 has no recursion over a type nested in `List`; `isValid_node` recovers that view. -/
inductive forest (τ : signature) : Type where
  | nil : forest τ
  | cons : groundAtom τ → forest τ → forest τ → forest τ

structure proofTree (τ : signature) : Type where
  root : groundAtom τ
  children : forest τ

variable {τ : signature}

def database.ofList (facts : List (groundAtom τ)) : database τ :=
  ⟨fun a => member a facts⟩

namespace forest

def roots : forest τ → List (groundAtom τ)
  | forest.nil => []
  | forest.cons a _ rest => a :: roots rest

def trees : forest τ → List (proofTree τ)
  | forest.nil => []
  | forest.cons a children rest => proofTree.mk a children :: trees rest

def ofTrees : List (proofTree τ) → forest τ
  | [] => forest.nil
  | t :: l => forest.cons t.root t.children (ofTrees l)

end forest

def proofTree.node (a : groundAtom τ) (l : List (proofTree τ)) : proofTree τ :=
  ⟨a, forest.ofTrees l⟩

/-- One inference: `a` follows from `premises` by a rule, or is a given fact and has none. -/
def justified (P : program τ) (d : database τ) (a : groundAtom τ)
    (premises : List (groundAtom τ)) : Prop :=
  groundProgram P (groundRuleFromAtoms a premises) ∨ (premises = [] ∧ d.contains a)

def allValid (P : program τ) (d : database τ) : forest τ → Prop
  | forest.nil => True
  | forest.cons a children rest =>
    (justified P d a (forest.roots children) ∧ allValid P d children) ∧ allValid P d rest

def isValid (P : program τ) (d : database τ) (t : proofTree τ) : Prop :=
  justified P d t.root (forest.roots t.children) ∧ allValid P d t.children

def proofTheoreticSemantics (P : program τ) (d : database τ) (a : groundAtom τ) : Prop :=
  ∃ (t : proofTree τ), t.root = a ∧ isValid P d t

def ruleTrue (r : groundRule τ) (i : interpretation τ) : Prop :=
  (∀ (a : groundAtom τ), member a r.body → i a) → i r.head

def model (P : program τ) (d : database τ) (i : interpretation τ) : Prop :=
  (∀ (r : groundRule τ), groundProgram P r → ruleTrue r i) ∧
    ∀ (a : groundAtom τ), d.contains a → i a

/-- The intersection of all models. -/
def modelTheoreticSemantics (P : program τ) (d : database τ) (a : groundAtom τ) : Prop :=
  ∀ (i : interpretation τ), model P d i → i a

/-- The operator `T_P`, with the database's facts counted as rules. -/
def immediateConsequence (P : program τ) (d : database τ) (i : interpretation τ)
    (a : groundAtom τ) : Prop :=
  ∃ (premises : List (groundAtom τ)),
    justified P d a premises ∧ ∀ (b : groundAtom τ), member b premises → i b

end Datalog
