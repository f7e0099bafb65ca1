import Datalog.Spec.Syntax

/-!
# Values and arithmetic

The checker's signature, the order on its constants, and expressions. Integers are unbounded. An
expression may have no value, and a comparison with it is then false.
-/

namespace Datalog

inductive TextKind where
  | symbol | string | literal
  deriving DecidableEq, Ord, Hashable

inductive Value where
  | integer (n : Int)
  | text (kind : TextKind) (bytes : ByteArray)
  deriving DecidableEq, Hashable

instance : Inhabited Value := ⟨.integer 0⟩

/-- Integers come first. Texts are ordered by their kind, and then by their bytes. -/
def Value.compare : Value → Value → Ordering
  | .integer m, .integer n => Ord.compare m n
  | .integer _, .text .. => .lt
  | .text .., .integer _ => .gt
  | .text k xs, .text l ys => (Ord.compare k l).then (Ord.compare xs.data ys.data)

structure Relation where
  name : Nat
  arity : Nat
  /-- Columns are numbered by 32-bit words. -/
  narrow : arity < 2 ^ 32
  deriving DecidableEq

instance : Hashable Relation := ⟨fun r => hash (r.name, r.arity)⟩
instance : Inhabited Relation := ⟨⟨0, 0, by decide⟩⟩

abbrev Variable := Nat

/-- The checker's signature. Its shell gives each name a number. -/
abbrev standard : Signature := ⟨Value, Variable, Relation, Relation.arity⟩

abbrev Fact := GroundAtom standard

/-- `quotient` and `remainder` round toward zero; `div` and `mod` round down. -/
inductive Operator where
  | plus | minus | times | quotient | remainder | div | mod

def Operator.apply : Operator → Value → Value → Option Value
  | op, .integer m, .integer n =>
    let unlessZero (result : Int) := if n = 0 then none else some (.integer result)
    match op with
    | .plus => some (.integer (m + n))
    | .minus => some (.integer (m - n))
    | .times => some (.integer (m * n))
    | .quotient => unlessZero (m.tdiv n)
    | .remainder => unlessZero (m.tmod n)
    | .div => unlessZero (m.fdiv n)
    | .mod => unlessZero (m.fmod n)
  | _, _, _ => none

/-- An expression whose leaves are of type `α`. -/
inductive Expression (α : Type) where
  | leaf (x : α)
  | operation (op : Operator) (left right : Expression α)
  /-- An engine's bounded integers: outside the bounds there is no value. -/
  | within (low high : Int) (operand : Expression α)

def Expression.leaves {α : Type} : Expression α → List α
  | .leaf x => [x]
  | .operation _ left right => left.leaves ++ right.leaves
  | .within _ _ operand => operand.leaves

@[specialize] def Expression.value {α : Type} (leafValue : α → Value) : Expression α → Option Value
  | .leaf x => some (leafValue x)
  | .operation op left right => do op.apply (← left.value leafValue) (← right.value leafValue)
  | .within low high operand =>
    match operand.value leafValue with
    | some (.integer n) => if low ≤ n ∧ n ≤ high then some (.integer n) else none
    | _ => none

inductive Comparison where
  | equal | unequal | less | atMost | greater | atLeast

def Comparison.holds : Comparison → Option Value → Option Value → Bool
  | .equal, some a, some b => a = b
  | .unequal, some a, some b => a ≠ b
  | .less, some a, some b => (a.compare b).isLT
  | .atMost, some a, some b => (a.compare b).isLE
  | .greater, some a, some b => (a.compare b).isGT
  | .atLeast, some a, some b => (a.compare b).isGE
  | _, _, _ => false

end Datalog
