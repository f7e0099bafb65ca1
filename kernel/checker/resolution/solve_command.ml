(* The command "solve" (docs/first-order.md): read answers with their derivations, call the kernel
   on each, print. *)

open Protocol
module Kernel = Resolution_kernel

let rec positive_of_int n : Kernel.positive =
  if n = 1 then XH
  else if n land 1 = 0 then XO (positive_of_int (n lsr 1))
  else XI (positive_of_int (n lsr 1))

let rec int_of_positive : Kernel.positive -> int = function
  | XH -> 1
  | XO p -> 2 * int_of_positive p
  | XI p -> (2 * int_of_positive p) + 1

let natural : json -> Kernel.n = function
  | `Int 0 -> N0
  | `Int n when n > 0 -> Npos (positive_of_int n)
  | _ -> malformed "an index must be a natural number"

let int_of_natural : Kernel.n -> int = function N0 -> 0 | Npos p -> int_of_positive p

let number_of_symbol numbers symbol =
  if not (Hashtbl.mem numbers symbol) then
    Hashtbl.add numbers symbol (natural (`Int (Hashtbl.length numbers)));
  Hashtbl.find numbers symbol

let term_at terms : json -> (Kernel.n, Kernel.n) Kernel.term = function
  | `Int index when 0 <= index && index < Array.length terms && Option.is_some terms.(index) ->
      Option.get terms.(index)
  | _ -> malformed "a term must be the index of an earlier item of \"terms\""

(* Each item both as a term, for the question, and as a node, for the derivations. *)
let read_terms items =
  let terms = Array.make (List.length items) None and numbers = Hashtbl.create 64 in
  let read index : json -> Kernel.node = function
    | `Assoc [ ("variable", x) ] ->
        terms.(index) <- Some (Kernel.Var (natural x));
        VariableNode (natural x)
    | `List (`String symbol :: arguments) ->
        let symbol = number_of_symbol numbers symbol in
        terms.(index) <- Some (Kernel.App (symbol, map (term_at terms) arguments));
        ApplicationNode (symbol, map natural arguments)
    | _ -> malformed "an item of \"terms\" must be a variable or [SYMBOL, TERM, ...]"
  in
  let add (index, nodes) item = (index + 1, read index item :: nodes) in
  (terms, List.rev (snd (List.fold_left add (0, []) items)))

let read_clause terms json : Kernel.n Kernel.clause =
  match list_of "a clause" (term_at terms) json with
  | conclusion :: hypotheses -> { conclusion; hypotheses }
  | [] -> malformed "a clause must have a head"

let read_step : json -> Kernel.derivationStep = function
  | `List [ clause; `List bindings; `List subgoals ] ->
      { clauseNumber = natural clause;
        bindings = map natural bindings;
        subgoals = map natural subgoals }
  | _ -> malformed "a step must be [CLAUSE, [TERM, ...], [TERM, ...]]"

let check_answer terms check json =
  let fields = record "an answer" [ "values"; "goal"; "steps" ] json in
  let each key read = list_of key read (required key fields) in
  check
    (each "values" (term_at terms))
    { Kernel.firstGoal = each "goal" natural; hintSteps = each "steps" read_step }

let write_outcome : Kernel.answerOutcome -> json = function
  | AnswerAccepted -> `Assoc [ ("kind", `String "accepted") ]
  | WrongGoal -> `Assoc [ ("kind", `String "goal") ]
  | WrongStep step -> `Assoc [ ("kind", `String "step"); ("step", `Int (int_of_natural step)) ]
  | Unfinished -> `Assoc [ ("kind", `String "unfinished") ]

let solve request _channel =
  let keys = [ "version"; "command"; "terms"; "clauses"; "goal"; "answers" ] in
  let fields = record "the request" keys request in
  let each key read = list_of key read (required key fields) in
  let terms, nodes = read_terms (each "terms" Fun.id) in
  let check =
    Kernel.checkAnswer (each "clauses" (read_clause terms)) (each "goal" (term_at terms)) nodes
  in
  let outcomes = each "answers" (check_answer terms check) in
  if outcomes = [] then malformed "there is no answer to check";
  let holds = List.for_all (( = ) Kernel.AnswerAccepted) outcomes in
  let verdict = `String (if holds then "valid" else "invalid") in
  { holds; fields = [ ("verdict", verdict); ("outcomes", `List (map write_outcome outcomes)) ] }

let () = register "solve" solve
