(* Constants between JSON and the kernel's representation. *)

open Datalog_kernel
open Protocol

let rec positive_of_int n =
  if n = 1 then XH
  else if n land 1 = 0 then XO (positive_of_int (n lsr 1))
  else XI (positive_of_int (n lsr 1))

(* [-min_int] is [min_int], whose bits [lsr] reads as the right magnitude. *)
let z_of_int n =
  if n = 0 then Z0 else if n > 0 then Zpos (positive_of_int n) else Zneg (positive_of_int (-n))

let ten = z_of_int 10
let max_digits = 10_000

let z_of_digits digits =
  if String.length digits > max_digits then malformed "an integer has over %d digits" max_digits;
  let push z c = if c = '-' then z else Z.add (Z.mul ten z) (z_of_int (Char.code c - 48)) in
  let magnitude = String.fold_left push Z0 digits in
  if digits.[0] = '-' then Z.opp magnitude else magnitude

let digits_of_z z =
  let rec small = function XH -> 1 | XO p -> 2 * small p | XI p -> (2 * small p) + 1 in
  let rec digits z lower =
    let rest, last = Z.quotrem z ten in
    let digit = match last with Z0 -> 0 | Zpos p | Zneg p -> small p in
    let lower = string_of_int digit :: lower in
    if rest = Z0 then lower else digits rest lower
  in
  String.concat "" (match z with Zneg _ -> "-" :: digits z [] | _ -> digits z [])

let integer : json -> z = function
  | `Int n -> z_of_int n
  | `Intlit digits -> z_of_digits digits
  | _ -> malformed "an integer is expected"

let text kind s = Text (kind :: String.fold_right (fun c bytes -> Char.code c :: bytes) s [])

let of_json : json -> constant = function
  | (`Int _ | `Intlit _) as n -> Integer (integer n)
  | `String s -> text 0 s
  | `Assoc [ ("string", `String s) ] -> text 1 s
  | `Assoc [ ("literal", `String s) ] -> text 2 s
  | _ -> malformed "a constant must be an integer, a string, {\"string\": ..} or {\"literal\": ..}"

let to_json : constant -> json = function
  | Integer z -> `Intlit (digits_of_z z)
  | Text bytes -> (
      let s = `String (String.of_seq (Seq.map Char.chr (List.to_seq (List.tl bytes)))) in
      match List.hd bytes with
      | 0 -> s
      | 1 -> `Assoc [ ("string", s) ]
      | _ -> `Assoc [ ("literal", s) ])
