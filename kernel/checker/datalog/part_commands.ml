(* The commands for a check in parts: [part] checks one part of a whole request, [split] writes
   that part's share as a request of its own, and [share] checks such a request. *)

open Datalog_kernel
open Protocol

let keys = "part" :: Request.compact_keys
let share_sections = [ "given"; "steps"; "premise_counts"; "premises"; "model"; "certified"; "claim" ]

let position fields =
  match required "part" fields with
  | `List [ `Int k; `Int n ] when 0 <= k && k < n -> (k, n)
  | _ -> malformed "part must be [k, n] with 0 <= k < n"

let answer fields yes holds =
  let verdict = `String (if holds then yes else "rejected") in
  { holds; fields = [ ("verdict", verdict); ("part", required "part" fields) ] }

let check_part json channel =
  let fields = record "the request" keys json in
  let k, n = position fields in
  let request = Request.read_compact (Rules.no_names ()) fields channel in
  splitOff request n k
  |> Option.fold ~none:false ~some:(fun share -> checkPart (taskOf request n k) share)
  |> answer fields "accepted"

(* In the order of [share_sections]. Premises travel as rows, not as indices. *)
let pack share =
  let add buffer address = Sections.add_row buffer (share.shareRow address) in
  let rows addresses =
    let buffer = Buffer.create 4096 in
    List.iter (add buffer) addresses;
    buffer
  in
  let steps = rows [] and counts = rows [] and premises = rows [] in
  let add_inference i =
    let conclusion, earlier = share.inferenceAt i in
    add steps conclusion;
    Sections.add_word counts (List.length earlier);
    List.iter (add premises) earlier
  in
  List.iter add_inference share.inferences;
  [ rows share.givenRows; steps; counts; premises ]
  @ List.map rows [ share.modelRows; share.certifiedRows; share.claimRows ]

let write_share fields path share =
  let buffers = pack share in
  let length name buffer = (name, `Int (Buffer.length buffer / 4)) in
  let field = function
    | "command", _ -> Some ("command", `String "share")
    | "sections", _ -> Some ("sections", `Assoc (List.map2 length share_sections buffers))
    | "output", _ -> None
    | other -> Some other
  in
  let partial = path ^ ".partial" in
  try
    let channel = open_out_bin partial in
    Yojson.Safe.to_channel ~suf:"\n" channel (`Assoc (List.filter_map field fields));
    List.iter (Buffer.output_buffer channel) buffers;
    close_out channel;
    Sys.rename partial path
  with Sys_error cause ->
    if Sys.file_exists partial then Sys.remove partial;
    failwith ("cannot write the share: " ^ cause)

let split json channel =
  let fields = record "the request" ("output" :: keys) json in
  let k, n = position fields in
  let path = to_string "output" (required "output" fields) in
  let share = splitOff (Request.read_compact (Rules.no_names ()) fields channel) n k in
  Option.iter (write_share fields path) share;
  answer fields "written" (Option.is_some share)

let check_share json channel =
  let fields = record "the request" keys json in
  let k, n = position fields in
  let names = Rules.no_names () in
  let sections = Sections.read_compact share_sections names fields channel in
  let request = Request.without_rows names fields sections in
  let addresses = Sections.addresses (Request.arities names) sections in
  let listed { count; item } = List.init count item in
  let rows name = listed (addresses name) in
  let steps = addresses "steps" and premises = addresses "premises" in
  let start = Sections.premise_starts sections ~steps:steps.count ~total:premises.count in
  let inferenceAt i =
    (steps.item i, List.init (start (i + 1) - start i) (fun j -> premises.item (start i + j)))
  in
  checkPart (taskOf request n k)
    {
      shareRow = request.rowAt;
      givenRows = rows "given";
      inferences = List.init steps.count Fun.id;
      inferenceAt;
      modelRows = rows "model";
      certifiedRows = rows "certified";
      claimRows = rows "claim";
    }
  |> answer fields "accepted"

let () =
  register "part" check_part;
  register "split" split;
  register "share" check_share
