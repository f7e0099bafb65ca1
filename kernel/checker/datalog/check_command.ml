(* The [check] command: call the kernel, and put its answer into JSON. *)

open Datalog_kernel
open Protocol

let integers items = `List (map (fun n -> `Int n) items)

let answer ~complete failure =
  let holds = Option.is_none failure in
  let word = (if holds then "" else "in") ^ if complete then "exact" else "valid" in
  let details (kind, fields) = ("failure", `Assoc (("kind", `String kind) :: fields)) in
  { holds; fields = ("verdict", `String word) :: Option.to_list (Option.map details failure) }

let describe variables = function
  | OutOfOrder step -> ("step", [ ("step", `Int step); ("reason", `String "order") ])
  | Unjustified step -> ("step", [ ("step", `Int step); ("reason", `String "unjustified") ])
  | Missing (rule, witness) ->
      let binding (v, value) = (variables.(v), Constants.to_json value) in
      ("missing", [ ("rule", `Int rule); ("bindings", `Assoc (map binding witness)) ])
  | ClaimDiffers (unsupported, facts, steps) ->
      let ascending key indices = (key, integers (List.rev indices)) in
      ( "claim",
        [
          ascending "unsupported" unsupported;
          ascending "missing_facts" facts;
          ascending "missing_steps" steps;
        ] )

let report_refusal variables = function
  | RepeatedConstant code -> malformed "constant %d is listed twice" code
  | UnknownCode -> malformed "an atom has an unknown constant code"
  | BadRule (rule, ReadsOpenRelation) ->
      malformed "rule %d derives a closed relation from one that is not closed" rule
  | BadRule (rule, Unstratified) ->
      refuse ~details:[ ("rule", `Int rule) ] "unstratified" "rule %d breaks the strata" rule
  | BadRule (rule, Unsafe v) ->
      let details = [ ("rule", `Int rule); ("variable", `String variables.(v)) ] in
      refuse ~details "unsafe" "rule %d reads %s before it is bound" rule variables.(v)

let check_graph (names : Rules.names) json channel =
  let verdict = check (Request.read names json channel) in
  let variables = Numbering.keys names.variables in
  let complete = Request.is_complete (fields "the request" json) in
  match verdict with
  | Accepted -> answer ~complete None
  | Rejected failure -> answer ~complete (Some (describe variables failure))
  | Refused refusal -> report_refusal variables refusal

let check_trees names json =
  let fields = record "a request with trees" [ "version"; "command"; "rules"; "facts"; "trees" ] json in
  let fact = Rules.atom names Constants.of_json in
  let rule json =
    match Rules.clause names json with
    | { core; negated = []; conditions = [] } -> core
    | _ -> refuse "unsupported" "negation and conditions need steps, not trees"
  in
  let rec tree json =
    let node = record "a tree" [ "atom"; "children" ] json in
    Node (fact (required "atom" node), optional_list "children" tree node)
  in
  let list key read = optional_list key read fields in
  validateTrees (list "rules" rule) (list "facts" fact) (list "trees" tree)
  |> Option.map (fun path -> ("tree", [ ("path", integers path) ]))
  |> answer ~complete:false

let run json channel =
  let names = Rules.no_names () in
  if List.mem_assoc "trees" (fields "the request" json) then check_trees names json
  else check_graph names json channel

let () = register "check" run
