(* What all commands share: the envelope of requests and answers (docs/protocol.md). *)

type json = Yojson.Safe.t

let version = 1

(* A request that gets no verdict: the kind of refusal, its cause, and any further keys. *)
exception No_verdict of string * string * (string * json) list

let refuse ?(details = []) kind format =
  Printf.ksprintf (fun cause -> raise (No_verdict (kind, cause, details))) format

let malformed format = refuse "malformed" format

type answer = { holds : bool; fields : (string * json) list }

(* A command gets its request, and the channel on which any binary sections follow. *)
type command = json -> in_channel -> answer

let commands : (string, command) Hashtbl.t = Hashtbl.create 8
let register name command = Hashtbl.replace commands name command

let fields what = function
  | `Assoc fields -> fields
  | _ -> malformed "%s must be an object" what

(* The fields of an object that has no keys but [known], and none of them twice. *)
let record what known (json : json) =
  let fields = fields what json in
  let admit seen (key, _) =
    if not (List.mem key known) then malformed "%s has the unknown key %S" what key;
    if List.mem key seen then malformed "%s repeats the key %S" what key;
    key :: seen
  in
  ignore (List.fold_left admit [] fields);
  fields

let required key fields =
  match List.assoc_opt key fields with
  | Some value -> value
  | None -> malformed "the key %S is missing" key

let to_int what = function `Int n -> n | _ -> malformed "%s must be an integer" what
let to_string what = function `String s -> s | _ -> malformed "%s must be a string" what
let to_bool what = function `Bool b -> b | _ -> malformed "%s must be true or false" what
let to_list what = function `List items -> items | _ -> malformed "%s must be a list" what

(* [List.map] needs stack in proportion to its list. *)
let map f items = List.rev (List.rev_map f items)
let list_of what f json = map f (to_list what json)

(* The items under a key; none if the key is absent. *)
let optional_list key f fields =
  match List.assoc_opt key fields with Some items -> list_of key f items | None -> []
