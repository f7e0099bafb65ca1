(* Coq's primitive arrays, updated in place. Coq allows reading an array after it was updated;
   the kernel never does, so old versions are not kept. Using one raises [Stale], which ends
   the checker without a verdict: no read can return a wrong value. *)

type 'a t = { cells : 'a array; default : 'a; mutable current : bool }

exception Stale

let max_length = Uint63.of_int 4194303
let cells array = if array.current then array.cells else raise Stale
let within cells index = 0 <= index && index < Array.length cells

let make size default =
  let size = if Uint63.le size max_length then size else max_length in
  { cells = Array.make size default; default; current = true }

let length array = Array.length array.cells

let get array index =
  let cells = cells array in
  if within cells index then Array.unsafe_get cells index else array.default

let set array index value =
  let cells = cells array in
  if within cells index then Array.unsafe_set cells index value;
  array.current <- false;
  { array with current = true }
