(* The `eval` command (docs/first-order.md). The request numbers elements, symbols and
   variables from 0; the kernel numbers them from 1. *)

open Protocol
open Models_kernel

let max_elements = 1 lsl 24

(* The kernel recurses on the depth of a formula and on the length of a row. *)
let max_depth = 10_000
let max_arity = 1_000

let rec positive n =
  if n = 1 then XH else if n land 1 = 0 then XO (positive (n lsr 1)) else XI (positive (n lsr 1))

(* 1 to [size], each sharing all but its last bit with an earlier one. *)
let first_positives size =
  let numbers = Array.make size XH in
  for n = 2 to size do
    let half = numbers.((n / 2) - 1) in
    numbers.(n - 1) <- (if n land 1 = 0 then XO half else XI half)
  done;
  numbers

let rec integer = function XH -> 1 | XO p -> 2 * integer p | XI p -> (2 * integer p) + 1
let print_number p : json = `Int (integer p - 1)

let number_below bound what json =
  let n = to_int what json in
  if n < 0 || n >= bound then malformed "%s is %d, which is not from 0 to %d" what n (bound - 1);
  n

let name what json = positive (number_below max_elements what json + 1)

let row_of read cells =
  if List.compare_length_with cells max_arity > 0 then
    refuse "unsupported" "more than %d arguments" max_arity;
  map read cells

let deeper depth =
  if depth >= max_depth then refuse "unsupported" "a formula more than %d deep" max_depth;
  depth + 1

let rec term depth : json -> _ = function
  | `Assoc [ ("variable", x) ] -> Var (name "a variable" x)
  | `List (f :: arguments) -> App (name "a function" f, row_of (term (deeper depth)) arguments)
  | _ -> malformed "a term must be {\"variable\": N} or [FUNCTION, TERM, ...]"

let rec formula depth (json : json) =
  let depth = deeper depth in
  let part = formula depth and term = term depth in
  match json with
  | `Bool b -> Atomic (Truth b)
  | `List [ `String "="; l; r ] -> Atomic (Equal (term l, term r))
  | `List [ `String "<"; l; r ] -> Atomic (Less (term l, term r))
  | `List ((`Int _ as r) :: arguments) ->
      Atomic (Related (name "a relation" r, row_of term arguments))
  | `List [ `String "not"; f ] -> Not (part f)
  | `List [ `String ("and" | "or"); only ] -> part only
  | `List ((`String "and" as word) :: first :: rest) ->
      And (part first, part (`List (word :: rest)))
  | `List ((`String "or" as word) :: first :: rest) -> Or (part first, part (`List (word :: rest)))
  | `List [ `String "->"; l; r ] -> Implies (part l, part r)
  | `List [ `String "<->"; l; r ] -> Iff (part l, part r)
  | `List [ `String "forall"; x; f ] -> ForAll (name "a variable" x, part f)
  | `List [ `String "exists"; x; f ] -> ThereIs (name "a variable" x, part f)
  | _ -> malformed "a formula has an unknown form"

let optional_list key read fields =
  match List.assoc_opt key fields with Some json -> list_of key read json | None -> []

let model fields =
  let size = number_below (max_elements + 1) "size" (required "size" fields) in
  let elements = first_positives size in
  let element json = elements.(number_below size "an element" json) in
  let tuple : json -> _ = function
    | `List (symbol :: row) -> name "a symbol" symbol :: row_of element row
    | _ -> malformed "a tuple must be [SYMBOL, ELEMENT, ...]"
  in
  let entry : json -> _ = function
    | `List [ key; value ] -> (tuple key, element value)
    | _ -> malformed "an entry must be [[FUNCTION, ELEMENT, ...], ELEMENT]"
  in
  {
    elements = Array.to_list elements;
    tuples = optional_list "tuples" tuple fields;
    entries = optional_list "entries" entry fields;
  }

let given : json -> _ = function
  | `List [ x; t ] -> (name "a variable" x, term 0 t)
  | _ -> malformed "each item of \"let\" must be [VARIABLE, TERM]"

let print_defect why : json =
  let kind word details = `Assoc (("kind", `String word) :: details) in
  let at key = [ ("at", `List (map print_number key)) ] in
  match why with
  | EmptyDomain -> kind "empty" []
  | FreeVariable x -> kind "free" [ ("variable", print_number x) ]
  | Ambiguous key -> kind "ambiguous" (at key)
  | Undefined (f, row) -> kind "undefined" (at (f :: row))

let command request _sections =
  (* Building the tries copies many paths, most of which soon die. *)
  Gc.set { (Gc.get ()) with space_overhead = 200 };
  let keys = [ "version"; "command"; "size"; "tuples"; "entries"; "let"; "formula" ] in
  let fields = record "the request" keys request in
  let given = optional_list "let" given fields in
  if List.compare_length_with given max_arity > 0 then
    refuse "unsupported" "more than %d variables in \"let\"" max_arity;
  match evaluate (model fields) given (formula 0 (required "formula" fields)) with
  | Evaluated (holds, choices) ->
      let choice (x, d) = `List [ print_number x; print_number d ] in
      let verdict = `String (string_of_bool holds) in
      { holds; fields = [ ("verdict", verdict); ("choices", `List (map choice choices)) ] }
  | Defective why ->
      { holds = false; fields = [ ("verdict", `String "defective"); ("defect", print_defect why) ] }

let () = register "eval" command
