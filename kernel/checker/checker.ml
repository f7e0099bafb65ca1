(* Reads one request from a file or standard input, and prints one answer. *)

open Protocol

(* Every minor collection scans the whole stack, so deep input needs fewer of them. *)
let prepare_for_nesting text =
  let depth = ref 0 and deepest = ref 0 in
  let visit = function
    | '[' | '{' ->
        incr depth;
        if !depth > !deepest then deepest := !depth
    | ']' | '}' -> decr depth
    | _ -> ()
  in
  String.iter visit text;
  let gc = Gc.get () and wanted = min (16 * !deepest) (1 lsl 25) in
  if wanted > gc.minor_heap_size then Gc.set { gc with minor_heap_size = wanted }

let parse text =
  prepare_for_nesting text;
  try Yojson.Safe.from_string text with Yojson.Json_error cause -> malformed "%s" cause

let rec lines channel earlier =
  match input_line channel with
  | line -> lines channel (line :: earlier)
  | exception End_of_file -> List.rev earlier

(* A request on one line may be followed by sections; any other takes up the whole input. *)
let read_request channel =
  match input_line channel with
  | exception End_of_file -> malformed "the request is empty"
  | first -> (
      try parse first with No_verdict _ -> parse (String.concat "\n" (lines channel [ first ])))

let answer channel =
  set_binary_mode_in channel true;
  let request = read_request channel in
  let fields = fields "the request" request in
  let asked = to_int "version" (required "version" fields) in
  if asked <> version then refuse "unsupported" "protocol version %d" asked;
  let name = to_string "command" (required "command" fields) in
  match Hashtbl.find_opt commands name with
  | Some command -> command request channel
  | None -> refuse "unsupported" "the command %S" name

let finish status fields =
  print_endline (Yojson.Safe.to_string (`Assoc (("version", `Int version) :: fields)));
  exit status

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
