import Datalog.Checker.Rules
import Datalog.Kernel.Unification.Graph

/-!
# Flat terms

A term travels as one list of its variables and symbols in prefix order (docs/first-order.md), so
that no depth needs stack.
-/

namespace Datalog.Checker.Unify

open FirstOrder.Unification

inductive Name where
  | variable (name : ByteArray)
  | text (symbol : ByteArray)
  | integer (symbol : Int)
  deriving BEq, Hashable

def Name.json : Name → Json
  | .variable name => .obj [("variable", .str name)]
  | .text symbol => .str symbol
  | .integer symbol => .int symbol

def symbol? : Json → Option Name
  | .str symbol => some (.text symbol)
  | .int symbol => some (.integer symbol)
  | _ => none

/-- The name in an item of a term, and its number of arguments. -/
def item? : Json → Option (Name × Nat)
  | .obj [(key, .str name)] => if key == "variable" then some (.variable name, 0) else none
  | .arr [symbol, .int arity] => if arity > 0 then (symbol? symbol).map (·, arity.toNat) else none
  | constant => (symbol? constant).map (·, 0)

def readTerm (names : Numbering Name) (json : Json) : Command NumberedTerm := do
  let mut stack : List NumberedTerm := []
  for item in (← asList "a term" json).reverse do
    let some (name, arity) := item? item
      | malformed "an item of a term must be a variable, a constant or [SYMBOL, ARITY]"
    let code ← names.code name
    let (arguments, rest) := stack.splitAt arity
    if arguments.length < arity then malformed "a symbol has too few arguments"
    stack := (if name matches .variable _ then .var code else .app code arguments) :: rest
  let [term] := stack | malformed s!"a list holds {stack.length} terms where one is expected"
  return term

def firstItem (names : Array Json) : NumberedTerm → Json
  | .var code | .app code [] => names[code]!
  | .app code arguments => .arr [names[code]!, arguments.length]

/-- Puts the items of the `pending` terms before `items`, the last one first.
Gives up as soon as it is clear that they exceed the `room`. -/
partial def addItems (names : Array Json) (room : Option Nat) (items : List Json) :
    (pending : List NumberedTerm) → Option (List Json)
  | [] => some items
  | term :: pending =>
    let arguments := argumentsOf term
    if room.any fun room => room == 0 || arguments[room - 1]?.isSome then none
    else addItems names (room.map (· - 1)) (firstItem names term :: items) (arguments ++ pending)

/-- An argument of more than `limit` items is written as null. -/
def termJson (names : Array Json) (limit : Option Nat) (term : NumberedTerm) : Json :=
  let add items argument := (addItems names limit items [argument]).getD (.null :: items)
  .arr ((argumentsOf term).foldl add [firstItem names term]).reverse

end Datalog.Checker.Unify
