import Datalog.Checker.Protocol
import Datalog.Kernel.FiniteModels.Evaluate

/-! The `eval` command: a formula in a finite model. docs/first-order.md describes the request. -/

namespace Datalog.Checker.Formulas

open FirstOrder

def maxElements : Nat := 2 ^ 24

/-- The kernel recurses on the depth of a formula and on the length of a row. -/
def maxDepth : Nat := 10000
def maxArity : Nat := 1000

def numberBelow (bound : Nat) (what : String) (json : Json) : Command Nat := do
  let n ← asInt what json
  if 0 ≤ n ∧ n < bound then return n.toNat
  else malformed s!"{what} is {n}, which is not from 0 to {(bound : Int) - 1}"

def name (what : String) (json : Json) : Command Nat :=
  numberBelow maxElements what json

@[inline] def row {α : Type} (cell : Json → Command α) (cells : List Json) : Command (List α) :=
  if cells.length > maxArity then refuse "unsupported" s!"more than {maxArity} arguments"
  else cells.mapM cell

def tooDeep {α : Type} : Command α :=
  refuse "unsupported" s!"a formula more than {maxDepth} deep"

def term (levelsLeft : Nat) (json : Json) : Command (Term Nat Nat) := do
  let unknown := malformed "a term must be {\"variable\": N} or [FUNCTION, TERM, ...]"
  match json, levelsLeft with
  | .obj [(key, x)], _ => if key == "variable".toUTF8 then .var <$> name "a variable" x else unknown
  | .arr (_ :: _), 0 => tooDeep
  | .arr (f :: arguments), left + 1 =>
    return .app (← name "a function" f) (← row (term left) arguments)
  | _, _ => unknown

def formula (levelsLeft : Nat) (json : Json) : Command Formula := do
  let left + 1 := levelsLeft | tooDeep
  let unknown := malformed "a formula has an unknown form"
  match json with
  | .bool b => return .atomic (.truth b)
  | .arr (r@(.int _) :: arguments) =>
    return .atomic (.related (← name "a relation" r) (← row (term left) arguments))
  | .arr (word@(.str bytes) :: operands) =>
    match readable bytes, operands with
    | "=", [l, r] => return .atomic (.equal (← term left l) (← term left r))
    | "<", [l, r] => return .atomic (.less (← term left l) (← term left r))
    | "not", [f] => return .not (← formula left f)
    | "and", [only] | "or", [only] => formula left only
    | "and", f :: rest => return .and (← formula left f) (← formula left (.arr (word :: rest)))
    | "or", f :: rest => return .or (← formula left f) (← formula left (.arr (word :: rest)))
    | "->", [l, r] => return .implies (← formula left l) (← formula left r)
    | "<->", [l, r] => return .iff (← formula left l) (← formula left r)
    | "forall", [x, body] => return .forAll (← name "a variable" x) (← formula left body)
    | "exists", [x, body] => return .thereIs (← name "a variable" x) (← formula left body)
    | _, _ => unknown
  | _ => unknown

def tuple (size : Nat) : Json → Command (Nat × List Nat)
  | .arr (symbol :: cells) =>
    return (← name "a symbol" symbol, ← row (numberBelow size "an element") cells)
  | _ => malformed "a tuple must be [SYMBOL, ELEMENT, ...]"

def entry (size : Nat) : Json → Command ((Nat × List Nat) × Nat)
  | .arr [key, value] => return (← tuple size key, ← numberBelow size "an element" value)
  | _ => malformed "an entry must be [[FUNCTION, ELEMENT, ...], ELEMENT]"

def model (fields : Fields) : Command FiniteModel := do
  let size ← numberBelow (maxElements + 1) "size" (← fields.required "size")
  let entries ← fields.list "entries" (entry size)
  let tuples ← fields.list "tuples" (tuple size)
  return { elements := List.range size, tuples, entries }

def binding : Json → Command (Nat × Term Nat Nat)
  | .arr [x, t] => return (← name "a variable" x, ← term maxDepth t)
  | _ => malformed "each item of \"let\" must be [VARIABLE, TERM]"

def defectFields : Defect → Fields
  | .emptyDomain => [("kind", "empty")]
  | .freeVariable x => [("kind", "free"), ("variable", x)]
  | .ambiguous g row => [("kind", "ambiguous"), ("at", .nats (g :: row))]
  | .undefined g row => [("kind", "undefined"), ("at", .nats (g :: row))]

def run (request : Json) : Command Bool := do
  let keys := ["version", "command", "size", "tuples", "entries", "let", "formula"]
  let fields ← record "the request" keys request
  let given ← fields.list "let" binding
  if given.length > maxArity then refuse "unsupported" s!"more than {maxArity} variables in \"let\""
  let f ← formula maxDepth (← fields.required "formula")
  match FirstOrder.evaluate (← model fields) given f with
  | .evaluated holds choices =>
    verdict holds (toString holds) [("choices", .arr (choices.map fun (x, d) => .nats [x, d]))]
  | .defective why => verdict false "defective" [("defect", .obj (defectFields why))]

end Datalog.Checker.Formulas
