(* The bulk of a request as 32-bit words: read from the compact form, or packed from the plain
   one, and shown to the kernel as functions that never change their answers. *)

open Datalog_kernel
open Protocol

(* [words] holds the sections one after another; [spans] says where each starts and stops. *)
type t = { constants : json Array.t; words : bytes; spans : (string * (int * int)) list }

let max_word = 0xFFFF_FFFF

external get32 : bytes -> int -> int32 = "%caml_bytes_get32"

let () = assert (not Sys.big_endian)
let[@inline] word words i = Int32.to_int (get32 words (4 * i)) land max_word
let add_word buffer n = Buffer.add_int32_le buffer (Int32.of_int n)
let add_row buffer { symbol; arguments } = List.iter (add_word buffer) (symbol :: arguments)

let spans_of lengths =
  snd (List.fold_left_map (fun at (name, n) -> (at + n, (name, (at, at + n)))) 0 lengths)

let read_compact section_names (names : Rules.names) fields channel =
  let declare expected json =
    if Rules.relation names json <> expected then malformed "relation %d is listed twice" expected
  in
  List.iteri declare (optional_list "relations" Fun.id fields);
  let sections = record "sections" section_names (required "sections" fields) in
  let length name = Option.fold ~none:0 ~some:(to_int name) (List.assoc_opt name sections) in
  let lengths = List.map length section_names in
  let total = List.fold_left ( + ) 0 lengths in
  if List.exists (fun n -> n < 0 || n >= max_word) (total :: lengths) then
    malformed "the sections must hold from 0 to %d words" (max_word - 1);
  let words = Bytes.create (4 * total) in
  (try really_input channel words 0 (4 * total)
   with End_of_file -> malformed "the sections are cut short");
  if input channel (Bytes.create 1) 0 1 > 0 then malformed "there is more after the sections";
  let constants = Array.of_list (optional_list "constants" Fun.id fields) in
  { constants; words; spans = spans_of (List.combine section_names lengths) }

let graph_sections = [ "facts"; "steps"; "premise_counts"; "premises"; "claim" ]

let pack_plain names fields =
  let constants = Numbering.create () in
  let section () = Buffer.create 256 in
  let facts = section () and steps = section () and claim = section () in
  let counts = section () and premises = section () in
  let add_atom buffer json = add_row buffer (Rules.atom names (Numbering.code constants) json) in
  let premise : json -> int = function
    | `Int n when 0 <= n && n < max_word -> n
    | `Int _ | `Intlit _ -> max_word
    | _ -> malformed "a premise must be an integer"
  in
  let add_step json =
    let step = record "a step" [ "atom"; "premises" ] json in
    let earlier = optional_list "premises" premise step in
    add_atom steps (required "atom" step);
    add_word counts (List.length earlier);
    List.iter (add_word premises) earlier
  in
  ignore (optional_list "facts" (add_atom facts) fields);
  ignore (optional_list "steps" add_step fields);
  ignore (optional_list "claim" (add_atom claim) fields);
  let sections = List.map Buffer.to_bytes [ facts; steps; counts; premises; claim ] in
  let lengths = List.map (fun section -> Bytes.length section / 4) sections in
  {
    constants = Numbering.keys constants;
    words = Bytes.concat Bytes.empty sections;
    spans = spans_of (List.combine graph_sections lengths);
  }

(* The words from [first] to [last], followed by [tail]. *)
let rec slice words first last tail =
  if last < first then tail else slice words first (last - 1) (word words last :: tail)

(* An atom's address is the position of its first word. *)
let row_at arities { words; _ } =
  let row at =
    let symbol = word words at in
    let arguments =
      (* This runs for every row that a join touches; the usual arities get no loop. *)
      match arities.(symbol) with
      | 1 -> [ word words (at + 1) ]
      | 2 -> [ word words (at + 1); word words (at + 2) ]
      | 3 -> [ word words (at + 1); word words (at + 2); word words (at + 3) ]
      | arity -> slice words (at + 1) (at + arity) []
    in
    { symbol; arguments }
  in
  Sys.opaque_identity row

let sequence_of buffer =
  let entries = Buffer.to_bytes buffer in
  { count = Bytes.length entries / 4; item = (fun i -> word entries i) }

let addresses arities { words; spans; _ } name =
  let first, stop = List.assoc name spans in
  let found = Buffer.create (stop - first) and at = ref first in
  while !at < stop do
    let relation = word words !at in
    if relation >= Array.length arities then malformed "%s has an unknown relation code" name;
    if arities.(relation) >= stop - !at then malformed "%s ends within an atom" name;
    add_word found !at;
    at := !at + 1 + arities.(relation)
  done;
  sequence_of found

(* The running sums of [premise_counts], from 0 to [total]. *)
let premise_starts { words; spans; _ } ~steps ~total =
  let first, stop = List.assoc "premise_counts" spans in
  if stop - first <> steps then malformed "premise_counts must have one word for each step";
  let starts = Buffer.create (4 * (steps + 1)) and sum = ref 0 in
  add_word starts 0;
  for i = first to stop - 1 do
    sum := !sum + word words i;
    if !sum > total then malformed "premise_counts asks for more premises than there are";
    add_word starts !sum
  done;
  if !sum < total then malformed "premise_counts leaves premises over";
  (sequence_of starts).item

let premises_of sections ~steps =
  let first, stop = List.assoc "premises" sections.spans in
  let start = premise_starts sections ~steps ~total:(stop - first) in
  fun i -> slice sections.words (first + start i) (first + start (i + 1) - 1) []
