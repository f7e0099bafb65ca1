(* Terms as flat JSON lists in prefix order (docs/first-order.md), so that no depth needs stack. *)

open Protocol
module Kernel = Unification_kernel

type term = (Kernel.positive, Kernel.positive) Kernel.term

let rec positive_of_int n : Kernel.positive =
  if n = 1 then XH
  else if n land 1 = 0 then XO (positive_of_int (n lsr 1))
  else XI (positive_of_int (n lsr 1))

(* The kernel's numbers for the variables and symbols of one request, in both directions. *)
type names = {
  numbers : (json, Kernel.positive) Hashtbl.t;
  mutable spellings : json array;
}

let rec int_of_positive : Kernel.positive -> int = function
  | XH -> 1
  | XO p -> 2 * int_of_positive p
  | XI p -> (2 * int_of_positive p) + 1

let no_names () = { numbers = Hashtbl.create 64; spellings = [| `Null |] }
let spelling names number = names.spellings.(int_of_positive number - 1)

let number names name =
  match Hashtbl.find_opt names.numbers name with
  | Some number -> number
  | None ->
      let count = Hashtbl.length names.numbers in
      if count = Array.length names.spellings then
        names.spellings <- Array.append names.spellings names.spellings;
      names.spellings.(count) <- name;
      let number = positive_of_int (count + 1) in
      Hashtbl.add names.numbers name number;
      number

let read names json : term =
  let rec apply symbol arity arguments stack =
    match stack with
    | _ when arity = 0 -> Kernel.App (symbol, List.rev arguments) :: stack
    | argument :: stack -> apply symbol (arity - 1) (argument :: arguments) stack
    | [] -> malformed "a symbol has too few arguments"
  in
  let push stack : json -> term list = function
    | `Assoc [ ("variable", `String _) ] as variable -> Var (number names variable) :: stack
    | (`String _ | `Int _ | `Intlit _) as symbol -> App (number names symbol, []) :: stack
    | `List [ ((`String _ | `Int _ | `Intlit _) as symbol); `Int arity ] when arity > 0 ->
        apply (number names symbol) arity [] stack
    | _ -> malformed "an item of a term must be a variable, a constant or [SYMBOL, ARITY]"
  in
  match List.fold_left push [] (List.rev (to_list "a term" json)) with
  | [ term ] -> term
  | terms -> malformed "a list holds %d terms where one is expected" (List.length terms)

let head names : term -> json = function
  | Var x -> spelling names x
  | App (symbol, []) -> spelling names symbol
  | App (symbol, arguments) -> `List [ spelling names symbol; `Int (List.length arguments) ]

let arguments : term -> term list = function Var _ -> [] | App (_, arguments) -> arguments

(* The items of the terms in [pending], last first, or [None] if there are more than [room]. *)
let rec items_within names room items (pending : term list list) =
  match pending with
  | [] -> Some items
  | [] :: pending -> items_within names room items pending
  | (term :: _) :: _ when List.compare_length_with (arguments term) room >= 0 -> None
  | (term :: siblings) :: pending ->
      items_within names (room - 1) (head names term :: items)
        (arguments term :: siblings :: pending)

(* An argument of more than [limit] items is written as null. *)
let write ?(limit = max_int) names term : json =
  let add items argument =
    Option.value (items_within names limit items [ [ argument ] ]) ~default:(`Null :: items)
  in
  `List (List.rev (List.fold_left add [ head names term ] (arguments term)))
