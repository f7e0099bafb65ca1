import Datalog.Checker.Protocol
import Datalog.Spec.Clauses

/-! Constants, and the names of operators, from JSON and back. -/

namespace Datalog.Checker

partial def constant (json : Json) : Command Value := do
  match json with
  | .int n => return .integer n
  | .str bytes => return .text .symbol bytes
  | .obj [(key, .str bytes)] =>
    if key == "string" then return .text .string bytes
    if key == "literal" then return .text .literal bytes
  | .obj [(key, .arr (.str name :: arguments))] =>
    if key == "apply" then return (← arguments.mapM constant).foldl .apply (.constructor name)
  | _ => pure ()
  malformed "a constant must be an integer, a string, or an object with string, literal or apply"

partial def constantJson : Value → Json
  | .integer n => .int n
  | .text .symbol bytes => .str bytes
  | .text .string bytes => .obj [("string", .str bytes)]
  | .text .literal bytes => .obj [("literal", .str bytes)]
  | v => v.parts.elim .null fun (name, arguments) =>
    .obj [("apply", .arr (.str name :: arguments.map constantJson))]

def operator? : String → Option Operator
  | "+" => some (.arithmetic .plus)
  | "-" => some (.arithmetic .minus)
  | "*" => some (.arithmetic .times)
  | "/" => some (.arithmetic .quotient)
  | "%" => some (.arithmetic .remainder)
  | "div" => some (.arithmetic .div)
  | "mod" => some (.arithmetic .mod)
  | "pow" => some (.arithmetic .power)
  | "and" => some (.arithmetic .and)
  | "or" => some (.arithmetic .or)
  | "xor" => some (.arithmetic .xor)
  | "min" => some .min
  | "max" => some .max
  | "cat" => some .concatenate
  | "find" => some .find
  | "take" => some .take
  | "drop" => some .drop
  | "offset" => some .offset
  | _ => none

/-- A function of one operand, from its name and the parameters that stand before that operand. -/
def unary? : String → List Json → Option Unary
  | "within", [.int low, .int high] => some (.within low high)
  | "wrap", [.int (.ofNat bits), .bool signed] =>
    if bits ≤ 64 then some (.wrap bits signed) else none
  | "field", [.str name, .int (.ofNat arity), .int (.ofNat index)] => some (.field name arity index)
  | "bytes", [] => some .bytes
  | "characters", [] => some .characters
  | "symbol", [] => some (.toText .symbol)
  | "string", [] => some (.toText .string)
  | "integer", [] => some .toInteger
  | "kind", [] => some .kind
  | _, _ => none

def aggregate? : String → Option Aggregate
  | "count" => some .count
  | "sum" => some .sum
  | "least" => some .least
  | "greatest" => some .greatest
  | _ => none

def comparison : String → Command Comparison
  | "=" => pure .equal
  | "!=" => pure .unequal
  | "<" => pure .less
  | "<=" => pure .atMost
  | ">" => pure .greater
  | ">=" => pure .atLeast
  | other => malformed s!"unknown comparison {other.quote}"

end Datalog.Checker
