(* Coq's primitive integers on OCaml's native ones. Both have 63 bits and wrap alike; Coq
   reads them as unsigned. *)

type t = int

let () = assert (Sys.int_size = 63)

external of_int : int -> t = "%identity"

let add (x : t) y = x + y
let sub (x : t) y = x - y
let mul (x : t) y = x * y
let l_and (x : t) y = x land y
let l_or (x : t) y = x lor y
let l_xor (x : t) y = x lxor y
let l_sl (x : t) y = if 0 <= y && y < 63 then x lsl y else 0
let l_sr (x : t) y = if 0 <= y && y < 63 then x lsr y else 0
let equal (x : t) y = x = y
let lt (x : t) y = x + min_int < y + min_int
let le (x : t) y = x + min_int <= y + min_int
let compare (x : t) y = Int.compare (x + min_int) (y + min_int)

let rem (x : t) y =
  let unsigned n = Int64.logand (Int64.of_int n) Int64.max_int in
  if y = 0 then x
  else if x >= 0 && y > 0 then x mod y
  else Int64.to_int (Int64.rem (unsigned x) (unsigned y))
