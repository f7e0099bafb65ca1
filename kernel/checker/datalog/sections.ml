(* The bulk of a request as 32-bit words: read from the compact form, or packed from the plain
   one, and shown to the kernel as functions that never change their answers. *)

open Datalog_kernel
open Protocol

(* [words] holds the sections one after another. *)
type t = { constants : json Array.t; words : bytes; lengths : int list }

let section_names = [ "facts"; "steps"; "premise_counts"; "premises"; "claim" ]
let max_word = 0xFFFF_FFFF

external get32 : bytes -> int -> int32 = "%caml_bytes_get32"

let () = assert (not Sys.big_endian)
let[@inline] word words i = Int32.to_int (get32 words (4 * i)) land max_word
let add_word buffer n = Buffer.add_int32_le buffer (Int32.of_int n)

let read_compact (names : Rules.names) fields channel =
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
  (try
     if input_char channel <> '\n' then malformed "a newline must follow a compact request";
     really_input channel words 0 (4 * total)
   with End_of_file -> malformed "the sections are cut short");
  if input channel (Bytes.create 1) 0 1 > 0 then malformed "there is more after the sections";
  { constants = Array.of_list (optional_list "constants" Fun.id fields); words; lengths }

let pack_plain names fields =
  let constants = Numbering.create () in
  let section () = Buffer.create 256 in
  let facts = section () and steps = section () and claim = section () in
  let counts = section () and premises = section () in
  let add_atom buffer json =
    let { symbol; arguments } = Rules.atom names (Numbering.code constants) json in
    List.iter (add_word buffer) (symbol :: arguments)
  in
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
  {
    constants = Numbering.keys constants;
    words = Bytes.concat Bytes.empty sections;
    lengths = List.map (fun section -> Bytes.length section / 4) sections;
  }

type view = {
  row_at : int -> (int, int) atomOf;
  fact_rows : int sequence;
  step_rows : int sequence;
  claim_rows : int sequence;
  premises_of : int -> int list;
}

(* The words from [first] to [last], followed by [tail]. *)
let rec slice words first last tail =
  if last < first then tail else slice words first (last - 1) (word words last :: tail)

let sequence_of buffer =
  let entries = Buffer.to_bytes buffer in
  { count = Bytes.length entries / 4; item = (fun i -> word entries i) }

(* An atom's address is the position of its first word. *)
let addresses words arities name (first, stop) =
  let found = Buffer.create (stop - first) and at = ref first in
  while !at < stop do
    let relation = word words !at in
    if relation >= Array.length arities then malformed "%s has an unknown relation code" name;
    if arities.(relation) >= stop - !at then malformed "%s ends within an atom" name;
    add_word found !at;
    at := !at + 1 + arities.(relation)
  done;
  sequence_of found

(* Where each step's premises begin, and at last where they end. *)
let premise_starts words (first_count, stop_count) (first, stop) =
  let starts = Buffer.create (4 * (stop_count - first_count + 1)) and at = ref first in
  add_word starts first;
  for i = first_count to stop_count - 1 do
    at := !at + word words i;
    if !at > stop then malformed "premise_counts asks for more premises than there are";
    add_word starts !at
  done;
  if !at < stop then malformed "premise_counts leaves premises over";
  Buffer.to_bytes starts

let view arities { words; lengths; _ } =
  let _, spans = List.fold_left_map (fun at n -> (at + n, (at, at + n))) 0 lengths in
  let span name = List.assoc name (List.combine section_names spans) in
  let rows name = addresses words arities name (span name) in
  let step_rows = rows "steps" in
  let starts = premise_starts words (span "premise_counts") (span "premises") in
  if Bytes.length starts / 4 <> step_rows.count + 1 then
    malformed "premise_counts must have one word for each step";
  let row_at at =
    let symbol = word words at in
    { symbol; arguments = slice words (at + 1) (at + arities.(symbol)) [] }
  in
  let premises_of i = slice words (word starts i) (word starts (i + 1) - 1) [] in
  { row_at; fact_rows = rows "facts"; step_rows; claim_rows = rows "claim"; premises_of }
