(* Rules and ground atoms, from JSON. Relations and variables become numbers. *)

open Datalog_kernel
open Protocol

type names = { relations : (string * int) Numbering.t; variables : string Numbering.t }

let no_names () = { relations = Numbering.create (); variables = Numbering.create () }

let relation names : json -> int = function
  | `List [ `String name; `Int arity ] when arity >= 0 -> Numbering.code names.relations (name, arity)
  | _ -> malformed "a relation must be [name, arity]"

let atom names argument : json -> _ = function
  | `List (`String name :: arguments) ->
      let symbol = Numbering.code names.relations (name, List.length arguments) in
      { symbol; arguments = map argument arguments }
  | _ -> malformed "an atom must be [name, argument, ...]"

let term names : json -> _ = function
  | `Assoc [ ("variable", `String name) ] -> Var (Numbering.code names.variables name)
  | constant -> Constant (Constants.of_json constant)

let operator = function
  | "+" -> Plus
  | "-" -> Minus
  | "*" -> Times
  | "/" -> Quotient
  | "%" -> Remainder
  | "div" -> Div
  | "mod" -> Mod
  | other -> malformed "unknown operator %S" other

let comparator = function
  | "=" -> Equal
  | "!=" -> Unequal
  | "<" -> Less
  | "<=" -> AtMost
  | ">" -> Greater
  | ">=" -> AtLeast
  | other -> malformed "unknown comparison %S" other

let rec expression names : json -> expression = function
  | `List [ `String "within"; low; high; operand ] ->
      Within (Constants.integer low, Constants.integer high, expression names operand)
  | `List [ `String name; left; right ] ->
      Operation (operator name, expression names left, expression names right)
  | other -> Term (term names other)

let condition names : json -> condition = function
  | `List [ `String name; left; right ] ->
      Compare (comparator name, expression names left, expression names right)
  | _ -> malformed "a condition must be [comparison, left, right]"

let clause names json =
  let fields = record "a rule" [ "head"; "body"; "negated"; "conditions" ] json in
  let plain = atom names (term names) in
  let pattern = atom names (function `Null -> None | t -> Some (term names t)) in
  {
    core = { head = plain (required "head" fields); body = optional_list "body" plain fields };
    negated = optional_list "negated" pattern fields;
    conditions = optional_list "conditions" (condition names) fields;
  }
