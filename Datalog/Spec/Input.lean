import Datalog.Spec.Safety

/-!
# The checker's input

A program and its facts, as the kernel gets them. Facts stay in the bytes that were read: a row is
a run of 32-bit words, and each word is the position of a value in a list of constants.
-/

namespace Datalog

/-- The little-endian word at a position, counted in words; 0 past the end. -/
def wordAt (bytes : ByteArray) (position : Nat) : Nat :=
  let byte (k : Nat) := bytes[4 * position + k]!.toNat
  if 4 * position + 3 < bytes.size then
    byte 0 + 2 ^ 8 * byte 1 + 2 ^ 16 * byte 2 + 2 ^ 24 * byte 3
  else 0

def factOf (constants : Array Value) (relation : Relation) (code : Nat → Nat) : Fact :=
  ⟨relation, (List.range relation.arity).map (constants[code ·]!), by simp⟩

/-- Rows of one relation. They begin at the word `start`, `stride` words apart. -/
structure Block where
  relation : Relation
  rows : Nat
  bytes : ByteArray
  start : Nat
  stride : Nat

def Block.code (b : Block) (row column : Nat) : Nat :=
  wordAt b.bytes (b.start + row * b.stride + column)

def factsIn (constants : Array Value) (blocks : List Block) : Interpretation standard :=
  fun a => ∃ b ∈ blocks, ∃ row < b.rows, factOf constants b.relation (b.code row) = a

def CodesInRange (constants : Array Value) (blocks : List Block) : Prop :=
  ∀ b ∈ blocks, ∀ row < b.rows, ∀ column < b.relation.arity, b.code row column < constants.size

def rowCount (blocks : List Block) : Nat :=
  (blocks.map (·.rows)).sum

/-- Constants, and the rows of a relation, are numbered by words. -/
def capacity : Nat := 2 ^ 31 - 1

structure Input where
  constants : Array Value
  rules : List Clause
  /-- The name of the unary relation over which unsafe variables range, if they may. -/
  domain : Option Nat
  facts : List Block
  /-- The relations of which `claim` is said to hold all facts. -/
  claimed : Relation → Bool
  claim : List Block
  /-- A hint, which the kernel checks. -/
  stratum : Relation → Nat

namespace Input

def program (q : Input) : List Clause :=
  match q.domain with
  | some domain => q.rules.map (makeSafe domain)
  | none => q.rules

def given (q : Input) : Database standard :=
  factsIn q.constants q.facts

/-- The claim holds the facts that `M` has of the claimed relations, and no others. -/
def ClaimIs (q : Input) (M : Interpretation standard) : Prop :=
  ∀ a, factsIn q.constants q.claim a ↔ M a ∧ q.claimed a.symbol

/-- What every input must satisfy, or be refused. -/
structure WellFormed (q : Input) : Prop where
  distinct : q.constants.toList.Nodup
  fits : q.constants.size ≤ capacity ∧ rowCount q.facts ≤ capacity ∧ rowCount q.claim ≤ capacity
  facts : CodesInRange q.constants q.facts
  claim : CodesInRange q.constants q.claim

end Input

end Datalog
