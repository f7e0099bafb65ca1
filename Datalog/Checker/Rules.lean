import Std.Data.HashMap.Basic
import Datalog.Checker.Operators

/-!
# Atoms and rules, from JSON and back

The names of relations and of variables become numbers.
-/

namespace Datalog.Checker

/-- Numbers keys from 0, in the order in which they are first seen. -/
structure Numbering (α : Type) [BEq α] [Hashable α] where
  private codes : IO.Ref (Std.HashMap α Nat)
  private seen : IO.Ref (Array α)

namespace Numbering

variable {α : Type} [BEq α] [Hashable α]

def new : BaseIO (Numbering α) :=
  return ⟨← IO.mkRef {}, ← IO.mkRef #[]⟩

def keys (numbering : Numbering α) : BaseIO (Array α) :=
  numbering.seen.get

@[specialize] def code (numbering : Numbering α) (key : α) : BaseIO Nat := do
  if let some code := (← numbering.codes.get)[key]? then return code
  let code := (← numbering.keys).size
  numbering.codes.modify (·.insert key code)
  numbering.seen.modify (·.push key)
  return code

end Numbering

structure Names where
  relations : Numbering ByteArray
  variables : Numbering ByteArray

namespace Names

def new : BaseIO Names :=
  return ⟨← Numbering.new, ← Numbering.new⟩

variable (names : Names)

private def narrow (arity : Nat) : Command (PLift (arity < 2 ^ 32)) :=
  if h : arity < 2 ^ 32 then pure ⟨h⟩ else malformed "an arity must be below 2^32"

def relation : Json → Command Relation
  | .arr [.str name, .int (.ofNat arity)] =>
    return ⟨← names.relations.code name, arity, (← narrow arity).down⟩
  | _ => malformed "a relation must be [name, arity]"

/-- `[name, argument, ...]` -/
@[inline] def application {α β : Type} (argument : Json → Command α)
    (make : (r : Relation) → (arguments : List α) → arguments.length = r.arity → β) :
    Json → Command β
  | .arr (.str name :: arguments) => do
    let name ← names.relations.code name
    let arguments ← arguments.mapM argument
    return make ⟨name, arguments.length, (← narrow arguments.length).down⟩ arguments rfl
  | _ => malformed "an atom must be [name, argument, ...]"

def term (json : Json) : Command (Term standard) := do
  if let .obj [(key, .str name)] := json then
    if key == "variable" then return .var (← names.variables.code name)
  return .constant (← constant json)

def fact : Json → Command Fact :=
  names.application constant (⟨·, ·, ·⟩)

def atom : Json → Command (Atom standard) :=
  names.application names.term (⟨·, ·, ·⟩)

def pattern : Json → Command Pattern :=
  names.application (fun | .null => pure none | json => some <$> names.term json) (⟨·, ·, ·⟩)

partial def expression (json : Json) : Command (Expression (Term standard)) := do
  let .arr (.str name :: items) := json | .leaf <$> names.term json
  let name := readable name
  if let (some op, [left, right]) := (operator? name, items) then
    return .operation op (← expression left) (← expression right)
  if let (some f, some operand) := (unary? name items.dropLast, items.getLast?) then
    return .call f (← expression operand)
  if let ("apply", [.str constructor, .arr arguments]) := (name, items) then
    let start := .leaf (.constant (.constructor constructor))
    return (← arguments.mapM expression).foldl (.operation .construct) start
  malformed s!"unknown operator {name.quote}, or wrong operands for it"

def condition : Json → Command Guard
  | .arr [.str name, left, right] =>
    return .test (← comparison (readable name)) (← names.expression left) (← names.expression right)
  | .arr [.str name, target, first, second] => do
    let .var v ← names.term target | malformed "a range or an aggregate must give a variable"
    if name == "between" then
      return .between v (← names.expression first) (← names.expression second)
    let some f := aggregate? (readable name) | malformed s!"unknown aggregate {readable name}"
    let (p, column) := (← names.pattern first, ← asNat "a column" second)
    unless f matches .count || column < p.symbol.arity do malformed "an aggregate lacks its column"
    return .aggregate v f p column
  | _ => malformed "a condition must be [comparison, left, right]"

/-- The keys `conditions` and `negated`, in the order in which they are read. -/
def guards (fields : Fields) : Command (List Guard) := do
  let conditions ← fields.list "conditions" names.condition
  return conditions ++ (← fields.list "negated" names.pattern).map .negated

def clause (json : Json) : Command Clause := do
  let fields ← record "a rule" ["head", "body", "negated", "conditions"] json
  let head ← names.atom (← fields.required "head")
  return { head, body := ← fields.list "body" names.atom, guards := ← names.guards fields }

/-- Whether a relation is among those under the key. -/
def relationSet (fields : Fields) (key : String) : Command (Relation → Bool) := do
  let listed ← fields.list key fun json => return (← names.relation json, ())
  return (Std.HashMap.ofList listed).contains

/-- The key `strata`. A relation that is not listed has stratum 0. -/
def strata (fields : Fields) : Command (Relation → Nat) := do
  let listed ← fields.list "strata" fun
    | .arr [name, arity, .int stratum] =>
      -- Version 1 reads a stratum as 63 bits without a sign, so a negative one is a high one.
      return (← names.relation (.arr [name, arity]), (stratum % 2 ^ 63).toNat)
    | _ => malformed "a stratum must be [name, arity, stratum]"
  let table := Std.HashMap.ofList listed
  return (table.getD · 0)

/-- The key `domain`, as the number of a name. -/
def domain (fields : Fields) (rules : List Clause) : Command (Option Nat) :=
  (fields.optional "domain").mapM fun name => do
    let domain ← names.relation (.arr [name, .int 1])
    if rules.any (·.head.symbol == domain) then malformed "a rule derives the domain relation"
    return domain.name

def relationName (r : Relation) : BaseIO ByteArray :=
  return (← names.relations.keys)[r.name]!

def variableName (v : Variable) : BaseIO ByteArray :=
  return (← names.variables.keys)[v]!

/-- `[name, arity]`, with `more` after them. -/
def relationJson (r : Relation) (more : List Json := []) : BaseIO Json :=
  return .arr (.str (← names.relationName r) :: .int r.arity :: more)

def factJson (a : Fact) : BaseIO Json :=
  return .arr (.str (← names.relationName a.symbol) :: a.terms.map constantJson)

def refuseUnsafe {α : Type} (rule : Nat) (v : Variable) : Command α := do
  let name ← names.variableName v
  refuse "unsafe" s!"rule {rule} reads {readable name} before it is bound"
    [("rule", rule), ("variable", .str name)]

end Names

def refuseUnstratified {α : Type} (rule : Nat) : Command α :=
  refuse "unstratified" s!"rule {rule} breaks the strata" [("rule", rule)]

end Datalog.Checker
