/-
Deciding one inference. Facts and rules are found through tables, by keys made of hashes. No proof
depends on what a hash is, so a collision costs time only. Proofs: Datalog.Theory.Inference.
-/
import Datalog.Support.Table
import Datalog.Validation.Matching

namespace Datalog

/-- Keys stay below 2^31, where arithmetic on `Nat` does not allocate. -/
def mixKey (key next : Nat) : Nat :=
  (key * 1000003 + next) % 2147483647

@[specialize] def listKey {α : Type} (keyOf : α → Nat) : List α → Nat → Nat
  | [], key => key
  | a :: l, key => listKey keyOf l (mixKey key (keyOf a))

@[inline] def hashKey {α : Type} [Hashable α] (a : α) : Nat :=
  UInt32.toNat (UInt64.toUInt32 (Hashable.hash a))

structure Index (τ : signature) : Type where
  rules : Table (rule τ)
  facts : Table (groundAtom τ)

variable {τ : signature}

def constantOf : term τ → Option τ.constants
  | term.constant c => some c
  | term.variableDL _ => none

section Keys

variable [Hashable τ.constants] [Hashable τ.relationSymbols]

def rowKey (key : Nat) (row : List τ.constants) : Nat :=
  listKey hashKey row key

def atomKey (a : groundAtom τ) : Nat :=
  rowKey (hashKey a.symbol) a.atom_terms

def shapeKey (head : τ.relationSymbols) (body : List τ.relationSymbols) : Nat :=
  listKey hashKey body (hashKey head)

def headKey (shape : Nat) : Option (List τ.constants) → Nat
  | some row => rowKey shape row
  | none => shape

/-- A rule is filed under its relation symbols, and under the constants of its head too if that is
ground: a program may hold thousands of rules such as `edge(1, 2).` -/
def ruleKey (r : rule τ) : Nat :=
  headKey (shapeKey r.head.symbol (List.map atom.symbol r.body))
    (mapAll constantOf r.head.atom_terms)

def Index.build (P : program τ) (facts : List (groundAtom τ)) : Index τ :=
  ⟨Table.ofList ruleKey P, Table.ofList atomKey facts⟩

end Keys

variable [DecidableEq τ.constants] [DecidableEq τ.relationSymbols]

def sameAtom (a b : groundAtom τ) : Bool :=
  same a.symbol b.symbol && same a.atom_terms b.atom_terms

variable [DecidableEq τ.vars]

def isInstance (gr : groundRule τ) (r : rule τ) : Bool :=
  same (length r.body) (length gr.body) && Option.isSome (matchRule r gr)

variable [Hashable τ.constants] [Hashable τ.relationSymbols]

def isGiven (index : Index τ) (a : groundAtom τ) : Bool :=
  anyOf (sameAtom a) (Table.find index.facts (atomKey a))

def hasRuleUnder (index : Index τ) (gr : groundRule τ) (shape : Nat) : Bool :=
  anyOf (isInstance gr) (Table.find index.rules shape) ||
    anyOf (isInstance gr) (Table.find index.rules (rowKey shape gr.head.atom_terms))

def hasRule (index : Index τ) (gr : groundRule τ) : Bool :=
  hasRuleUnder index gr (shapeKey gr.head.symbol (List.map groundAtom.symbol gr.body))

def isJustified (index : Index τ) (a : groundAtom τ) (premises : List (groundAtom τ)) : Bool :=
  hasRule index (groundRuleFromAtoms a premises) || (same (length premises) 0 && isGiven index a)

end Datalog
