/-
The list notions that the specification uses. The library's own changed between the Lean
versions that this development is written for, or did not exist yet.
-/
namespace Datalog

variable {α : Type}

def length : List α → Nat
  | [] => 0
  | _ :: l => length l + 1

def member (a : α) : List α → Prop
  | [] => False
  | b :: l => a = b ∨ member a l

/-- The element at a position, counted from 0. -/
def nth : List α → Nat → Option α
  | [], _ => none
  | a :: _, Nat.zero => some a
  | _ :: l, Nat.succ i => nth l i

/-- The list with one more element at its end. -/
def snoc (a : α) : List α → List α
  | [] => [a]
  | b :: l => b :: snoc a l

end Datalog
