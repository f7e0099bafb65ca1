(* A [check] request about an ordered graph, from JSON and sections to the kernel's record. *)

open Datalog_kernel
open Protocol

let common_keys = [ "version"; "command"; "rules"; "complete"; "closed"; "strata"; "plans" ]
let plain_keys = common_keys @ [ "claimed"; "domain"; "facts"; "steps"; "claim" ]
let compact_keys = common_keys @ [ "claimed"; "domain"; "constants"; "relations"; "sections" ]

let is_complete fields =
  Option.fold ~none:false ~some:(to_bool "complete") (List.assoc_opt "complete" fields)

let stratum names : json -> int * int = function
  | `List [ name; arity; `Int stratum ] -> (Rules.relation names (`List [ name; arity ]), stratum)
  | _ -> malformed "a stratum must be [name, arity, stratum]"

let read (names : Rules.names) json channel : request =
  let compact = List.mem_assoc "sections" (fields "the request" json) in
  let fields = record "the request" (if compact then compact_keys else plain_keys) json in
  let sections =
    if compact then Sections.read_compact names fields channel
    else (
      expect_end channel;
      Sections.pack_plain names fields)
  in
  let complete = is_complete fields in
  let rules = optional_list "rules" (Rules.clause names) fields in
  let relations key = optional_list key (fun r -> (Rules.relation names r, true)) fields in
  let closed = relations "closed" and claimed = relations "claimed" in
  let strata = optional_list "strata" (stratum names) fields in
  let domain_relation name = Rules.relation names (`List [ name; `Int 1 ]) in
  let domain = Option.map domain_relation (List.assoc_opt "domain" fields) in
  if List.exists (fun r -> Some r.core.head.symbol = domain) rules then
    malformed "a rule derives the domain relation";
  let arities = Array.map snd (Numbering.keys names.relations) in
  let view = Sections.view arities sections in
  if (claimed <> [] || view.claim_rows.count > 0) && not complete then
    malformed "a claim needs \"complete\": true";
  let by_relation default entries =
    let table = Array.make (Array.length arities) default in
    List.iter (fun (relation, value) -> table.(relation) <- value) entries;
    fun relation -> table.(relation)
  in
  {
    constants =
      {
        count = Array.length sections.constants;
        item = (fun code -> Constants.of_json sections.constants.(code));
      };
    rowAt = view.row_at;
    rules;
    domain;
    facts = view.fact_rows;
    steps = view.step_rows;
    premisesOf = view.premises_of;
    closed = (if complete then fun _ -> true else by_relation false closed);
    claimed = by_relation false claimed;
    claim = view.claim_rows;
    relationCount = Array.length arities;
    strata = by_relation 0 strata;
    plans = optional_list "plans" (list_of "a plan" (to_int "a rank")) fields;
  }
