import Datalog.Spec.Syntax

/-!
# Values

The checker's signature, and the order on its constants. Integers are unbounded.
-/

namespace Datalog

inductive TextKind where
  | symbol | string | literal
  deriving DecidableEq, Ord, Hashable

inductive Value where
  | integer (n : Int)
  | text (kind : TextKind) (bytes : ByteArray)
  /-- `f(a, b)` is the constructor `f`, applied to `a` and then to `b`. -/
  | constructor (name : ByteArray)
  | apply (function argument : Value)
  deriving DecidableEq, Hashable

instance : Inhabited Value := ⟨.integer 0⟩

def Value.kind : Value → Nat
  | .integer _ => 0
  | .text .symbol _ => 1
  | .text .string _ => 2
  | .text .literal _ => 3
  | .constructor _ => 4
  | .apply .. => 5

/-- By kind first. So constructed values are ordered by arity, then name, then arguments. -/
def Value.compare : Value → Value → Ordering
  | .integer m, .integer n => Ord.compare m n
  | .text k xs, .text l ys => (Ord.compare k l).then (Ord.compare xs.data ys.data)
  | .constructor xs, .constructor ys => Ord.compare xs.data ys.data
  | .apply f x, .apply g y => (f.compare g).then (x.compare y)
  | a, b => Ord.compare a.kind b.kind

/-- A constructed value's name and arguments, followed by `later`. -/
def Value.parts (later : List Value := []) : Value → Option (ByteArray × List Value)
  | .constructor name => some (name, later)
  | .apply function argument => function.parts (argument :: later)
  | _ => none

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

end Datalog
