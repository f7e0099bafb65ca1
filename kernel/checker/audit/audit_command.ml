(* The [audit] command: what the build recorded about this binary. *)

open Protocol

let run json _ =
  ignore (record "the request" [ "version"; "command" ] json);
  { holds = true; fields = fields "the report" (Yojson.Safe.from_string Build_report.json) }

let () = register "audit" run
