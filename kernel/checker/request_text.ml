(* From the text of a request to its JSON. *)

open Protocol

(* How deep the brackets nest, and the longest run of digits. Both may be overestimates. *)
let survey text =
  let depth = ref 0 and deepest = ref 0 and digits = ref 0 and longest = ref 0 in
  let advance count most =
    incr count;
    if !count > !most then most := !count
  in
  let visit = function
    | '0' .. '9' -> advance digits longest
    | other -> (
        digits := 0;
        match other with '[' | '{' -> advance depth deepest | ']' | '}' -> decr depth | _ -> ())
  in
  String.iter visit text;
  (!deepest, !longest)

(* Every minor collection scans the whole stack, so deep input needs fewer of them. *)
let prepare_for_nesting depth =
  let gc = Gc.get () and wanted = min (16 * depth) (1 lsl 25) in
  if wanted > gc.minor_heap_size then Gc.set { gc with minor_heap_size = wanted }

(* Yojson 2.0 wraps some integers past 63 bits: it reads 46116860184273879041 as 1. Text that
   may hold such a one is read as literals, which are converted here. *)
let safe_digits = 18

let rec of_literals : Yojson.Raw.t -> json = function
  | `Intlit digits -> (
      match int_of_string_opt digits with Some n -> `Int n | None -> `Intlit digits)
  | `List items -> `List (map of_literals items)
  | `Assoc fields -> `Assoc (map (fun (key, value) -> (key, of_literals value)) fields)
  | `Stringlit quoted -> Yojson.Safe.from_string quoted
  | `Bool b -> `Bool b
  | `Null -> `Null
  | other -> malformed "unexpected value %s" (Yojson.Raw.to_string other)

let parse text =
  let depth, digits = survey text in
  prepare_for_nesting depth;
  try
    if digits <= safe_digits then Yojson.Safe.from_string text
    else of_literals (Yojson.Raw.from_string text)
  with Yojson.Json_error cause -> malformed "%s" cause

let rec lines channel earlier =
  match input_line channel with
  | line -> lines channel (line :: earlier)
  | exception End_of_file -> List.rev earlier

let rec expect_end channel =
  match input_char channel with
  | ' ' | '\t' | '\r' | '\n' -> expect_end channel
  | _ -> malformed "there is more after the request"
  | exception End_of_file -> ()

(* A request on one line may be followed by its sections; any other takes up the whole input. *)
let read channel =
  let first = try input_line channel with End_of_file -> malformed "the request is empty" in
  let request =
    try parse first with No_verdict _ -> parse (String.concat "\n" (lines channel [ first ]))
  in
  if not (List.mem_assoc "sections" (fields "the request" request)) then expect_end channel;
  request
