(* Runs in the build: turns Coq's listing of the guarantees into the module [Build_report], and
   fails on any assumption that is not one of the standard library's primitives. *)

let permitted = Str.regexp {|\(PrimInt63\|Uint63\|PArray\)\.[A-Za-z0-9_']+$|}

let read path =
  let channel = open_in_bin path in
  let text = really_input_string channel (in_channel_length channel) in
  close_in channel;
  text

let lines text = String.split_on_char '\n' text

let fail format =
  Printf.ksprintf
    (fun message ->
      prerr_endline message;
      exit 1)
    format

(* Each assumption starts a line; its type follows a colon, and may go on in indented lines. *)
let assumptions theorem listing =
  let name line =
    match (line, String.split_on_char ' ' line) with
    | ("Closed under the global context" | "Axioms:"), _ | _, ([] | "" :: _) -> None
    | _, ([ name ] | name :: ":" :: _) when Str.string_match permitted name 0 -> Some name
    | _ -> fail "%s rests on an assumption that is not permitted: %s" theorem line
  in
  List.sort_uniq compare (List.filter_map name (lines listing))

let guarantee block =
  match Str.split_delim (Str.regexp "^@assumptions$") block with
  | [ statement; listing ] when String.trim listing <> "" ->
      let name = List.hd (lines statement) in
      let after_name = Str.string_after statement (String.length name) in
      `Assoc
        [
          ("name", `String name);
          ("statement", `String (String.trim after_name));
          ("assumptions", `List (List.map (fun a -> `String a) (assumptions name listing)));
        ]
  | _ -> fail "cannot read Coq's listing of %s" block

let trusted_file path =
  let text = read path in
  let from_root =
    if String.starts_with ~prefix:"../../" path then "kernel/" ^ Str.string_after path 6
    else "kernel/checker/" ^ Str.string_after path 3
  in
  `Assoc
    [
      ("path", `String from_root);
      ("lines", `Int (List.length (lines text) - 1));
      ("bytes", `Int (String.length text));
    ]

let is_extracted path = String.ends_with ~suffix:"_kernel.ml" path

let () =
  match Array.to_list Sys.argv with
  | _ :: listing :: coq_version :: files ->
      let guarantees = List.map guarantee (Str.split (Str.regexp "^@theorem ") (read listing)) in
      if guarantees = [] then fail "Coq listed no guarantee";
      let coq = List.hd (String.split_on_char ' ' (read coq_version)) in
      let trusted = List.filter (fun path -> not (is_extracted path)) files in
      `Assoc
        [
          ("versions", `Assoc [ ("Coq", `String coq); ("OCaml", `String Sys.ocaml_version) ]);
          ("guarantees", `List guarantees);
          ("trusted", `List (List.map trusted_file trusted));
        ]
      |> Yojson.Safe.to_string
      |> Printf.printf "let json = %S\n"
  | _ -> fail "usage: make_report LISTING COQ_VERSION TRUSTED_FILE..."
