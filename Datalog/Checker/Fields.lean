/-
Taking JSON values apart, with a refusal that names what was expected.
-/
import Datalog.Checker.Json

namespace Datalog

abbrev Fields : Type := List (String × Json)

def decodeOnto {α β : Type} (decode : α → Decoded β) : List α → List β → Decoded (List β)
  | [], earlier => Except.ok (List.reverse earlier)
  | a :: rest, earlier =>
    match decode a with
    | Except.error refusal => Except.error refusal
    | Except.ok b => decodeOnto decode rest (b :: earlier)

def decodeEach {α β : Type} (decode : α → Decoded β) (items : List α) : Decoded (List β) :=
  decodeOnto decode items []

def asString (what : String) : Json → Decoded String
  | Json.string text => Except.ok text
  | _ => malformed (what ++ " must be a string")

def asList (what : String) : Json → Decoded (List Json)
  | Json.array items => Except.ok items
  | _ => malformed (what ++ " must be a list")

def asObject (what : String) : Json → Decoded Fields
  | Json.object fields => Except.ok fields
  | _ => malformed (what ++ " must be an object")

/-- An integer from 0 that is small enough to count something. -/
def countOf : Json → Option Nat
  | Json.integer text => if String.length text ≤ 18 then String.toNat? text else none
  | _ => none

def asCount (what : String) (json : Json) : Decoded Nat :=
  match countOf json with
  | some count => Except.ok count
  | none => malformed (what ++ " must be a count")

def admitKeys (what : String) (known : List String) : Fields → List String → Decoded Unit
  | [], _ => Except.ok ()
  | field :: rest, seen =>
    if List.elem field.fst seen then malformed (what ++ " repeats the key " ++ quoted field.fst)
    else if List.elem field.fst known then admitKeys what known rest (field.fst :: seen)
    else malformed (what ++ " has the unknown key " ++ quoted field.fst)

/-- The fields of an object that has no keys but the known ones, and none of them twice. -/
def asRecord (what : String) (known : List String) (json : Json) : Decoded Fields := do
  let fields ← asObject what json
  admitKeys what known fields []
  pure fields

def hasKey (fields : Fields) (key : String) : Bool :=
  Option.isSome (List.lookup key fields)

def required (fields : Fields) (key : String) : Decoded Json :=
  match List.lookup key fields with
  | some json => Except.ok json
  | none => malformed ("the key " ++ quoted key ++ " is missing")

/-- An absent list is empty. -/
def itemsAt (fields : Fields) (key : String) : Decoded (List Json) :=
  match List.lookup key fields with
  | some json => asList (quoted key) json
  | none => Except.ok []

def listAt {α : Type} (decode : Json → Decoded α) (fields : Fields) (key : String) :
    Decoded (List α) := do
  let items ← itemsAt fields key
  decodeEach decode items

/-- For lists that the validators recurse over. -/
def shortListAt {α : Type} (decode : Json → Decoded α) (fields : Fields) (key : String) :
    Decoded (List α) := do
  let items ← itemsAt fields key
  withinWidth (List.length items) "premises of one rule, step or node"
  decodeEach decode items

/-- Refuses a key that would change the meaning of the request, unless its list is empty. -/
def refuseItems (fields : Fields) (key feature : String) : Decoded Unit := do
  let items ← itemsAt fields key
  supportedIf (List.isEmpty items) feature

end Datalog
