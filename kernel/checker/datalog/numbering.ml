(* Numbers keys from 0, in the order in which they are first seen. *)

type 'a t = ('a, int) Hashtbl.t

let create () : 'a t = Hashtbl.create 64
let size = Hashtbl.length

let code numbering key =
  match Hashtbl.find_opt numbering key with
  | Some code -> code
  | None ->
      let code = size numbering in
      Hashtbl.add numbering key code;
      code

let keys numbering =
  let keys = Array.of_seq (Hashtbl.to_seq_keys numbering) in
  Hashtbl.iter (fun key code -> keys.(code) <- key) numbering;
  keys
