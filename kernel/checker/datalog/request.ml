(* A request about an ordered graph, from JSON and sections to the kernel's record. *)

open Datalog_kernel
open Protocol

let common_keys =
  [ "version"; "command"; "rules"; "complete"; "closed"; "claimed"; "domain"; "strata"; "plans" ]

let plain_keys = common_keys @ [ "facts"; "steps"; "claim" ]
let compact_keys = common_keys @ [ "constants"; "relations"; "sections" ]

let is_complete fields =
  Option.fold ~none:false ~some:(to_bool "complete") (List.assoc_opt "complete" fields)

let stratum names : json -> int * int = function
  | `List [ name; arity; `Int stratum ] -> (Rules.relation names (`List [ name; arity ]), stratum)
  | _ -> malformed "a stratum must be [name, arity, stratum]"

let arities (names : Rules.names) = Array.map snd (Numbering.keys names.relations)

let without_rows names fields (sections : Sections.t) : request =
  let complete = is_complete fields in
  let rules = optional_list "rules" (Rules.clause names) fields in
  let relations key = optional_list key (fun r -> (Rules.relation names r, true)) fields in
  let closed = relations "closed" in
  let claimed = relations "claimed" in
  let strata = optional_list "strata" (stratum names) fields in
  let domain_relation name = Rules.relation names (`List [ name; `Int 1 ]) in
  let domain = Option.map domain_relation (List.assoc_opt "domain" fields) in
  if List.exists (fun r -> Some r.core.head.symbol = domain) rules then
    malformed "a rule derives the domain relation";
  if claimed <> [] && not complete then malformed "a claim needs \"complete\": true";
  let arities = arities names in
  let by_relation default entries =
    let table = Array.make (Array.length arities) default in
    List.iter (fun (relation, value) -> table.(relation) <- value) entries;
    fun relation -> table.(relation)
  in
  let constant code =
    if code >= Array.length sections.constants then malformed "an unknown constant code";
    Constants.of_json sections.constants.(code)
  in
  let none = { count = 0; item = Fun.id } in
  {
    constants = { count = Array.length sections.constants; item = constant };
    rowAt = Sections.row_at arities sections;
    rules;
    domain;
    facts = none;
    steps = none;
    premisesOf = (fun _ -> []);
    closed = (if complete then fun _ -> true else by_relation false closed);
    claimed = by_relation false claimed;
    claim = none;
    relationCount = Array.length arities;
    strata = by_relation 0 strata;
    plans = optional_list "plans" (list_of "a plan" (to_int "a rank")) fields;
  }

let with_rows names fields sections : request =
  let request = without_rows names fields sections in
  let rows = Sections.addresses (arities names) sections in
  let steps = rows "steps" in
  let premisesOf = Sections.premises_of sections ~steps:steps.count in
  { request with facts = rows "facts"; steps; premisesOf; claim = rows "claim" }

let read_compact names fields channel =
  with_rows names fields (Sections.read_compact Sections.graph_sections names fields channel)

let read names json channel =
  if List.mem_assoc "sections" (fields "the request" json) then
    read_compact names (record "the request" compact_keys json) channel
  else
    let fields = record "the request" plain_keys json in
    with_rows names fields (Sections.pack_plain names fields)
