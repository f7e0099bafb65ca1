import Datalog.Spec.Operators

/-!
# Expressions and comparisons

An expression may have no value, and a comparison with it is then false.
-/

namespace Datalog

/-- An expression whose leaves are of type `α`. -/
inductive Expression (α : Type) where
  | leaf (x : α)
  | operation (op : Operator) (left right : Expression α)
  | call (f : Unary) (operand : Expression α)

def Expression.leaves {α : Type} : Expression α → List α
  | .leaf x => [x]
  | .operation _ left right => left.leaves ++ right.leaves
  | .call _ operand => operand.leaves

@[specialize] def Expression.value {α : Type} (leafValue : α → Value) : Expression α → Option Value
  | .leaf x => some (leafValue x)
  | .operation op left right => do op.apply (← left.value leafValue) (← right.value leafValue)
  | .call f operand => do f.apply (← operand.value leafValue)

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
