(* Reads one request from a file or standard input, and prints one answer. *)

open Protocol

let answer channel =
  set_binary_mode_in channel true;
  let request = Request_text.read channel in
  let fields = fields "the request" request in
  let asked = to_int "version" (required "version" fields) in
  if asked <> version then refuse "unsupported" "protocol version %d" asked;
  let name = to_string "command" (required "command" fields) in
  match Hashtbl.find_opt commands name with
  | Some command -> command request channel
  | None -> refuse "unsupported" "the command %S" name

let finish status fields =
  match print_endline (Yojson.Safe.to_string (`Assoc (("version", `Int version) :: fields))) with
  | () -> exit status
  | exception Sys_error cause ->
      close_out_noerr stdout;
      prerr_endline ("cannot write the answer: " ^ cause);
      exit 3

let fail ?(details = []) status kind cause =
  finish status
    [ ("error", `Assoc (("kind", `String kind) :: ("message", `String cause) :: details)) ]

let request_channel () =
  match Sys.argv with
  | [| _ |] | [| _; "-" |] -> stdin
  | [| _; path |] -> open_in_bin path
  | _ -> malformed "usage: checker [REQUEST]"

external raise_stack_limit : unit -> unit = "raise_stack_limit"

let () =
  raise_stack_limit ();
  (* Nearly all that survives a minor collection lives to the end; marking it often is waste. *)
  Gc.set { (Gc.get ()) with space_overhead = 400 };
  match answer (request_channel ()) with
  | { holds; fields } -> finish (if holds then 0 else 1) fields
  | exception No_verdict (kind, cause, details) -> fail ~details 2 kind cause
  | exception Sys_error cause -> fail 2 "malformed" cause
  | exception fault -> fail 3 "failed" (Printexc.to_string fault)
