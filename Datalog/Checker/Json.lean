/-
A strict JSON reader over bytes. `Lean.Json` would lose repeated keys and merge lone surrogates.
A string here has one `Char` for each byte of its UTF-8 form, so different texts stay different.
-/
import Datalog.Checker.Refusal

namespace Datalog

inductive Json : Type where
  | null : Json
  | bool : Bool → Json
  | integer : String → Json
  | string : String → Json
  | array : List Json → Json
  | object : List (String × Json) → Json

/-- A value, and the position after it. -/
abbrev Parsed (α : Type) : Type := Decoded (α × Nat)

def byteAt (input : ByteArray) (i : Nat) : Nat :=
  UInt8.toNat (ByteArray.get! input i)

/-- NUL past the end: it is allowed nowhere in JSON. -/
def charAt (input : ByteArray) (i : Nat) : Char :=
  Char.ofNat (if i < ByteArray.size input then byteAt input i else 0)

def expected {α : Type} (what : String) (input : ByteArray) (i : Nat) : Decoded α :=
  malformed ("expected " ++ what ++ " at byte " ++ toString i ++
    (if i < ByteArray.size input then "" else ", where the request ends"))

partial def skipWhile (test : Char → Bool) (input : ByteArray) (i : Nat) : Nat :=
  if test (charAt input i) then skipWhile test input (i + 1) else i

def isBlank (c : Char) : Bool :=
  c == ' ' || c == '\t' || c == '\r'

def skipSpace (input : ByteArray) (i : Nat) : Nat :=
  skipWhile (fun c => isBlank c || c == '\n') input i

def appendSlice (input : ByteArray) : Nat → Nat → String → String
  | Nat.zero, _, text => text
  | Nat.succ count, i, text => appendSlice input count (i + 1) (String.push text (charAt input i))

def parseInteger (input : ByteArray) (start : Nat) : Parsed Json :=
  let first := if charAt input start == '-' then start + 1 else start
  let stop := skipWhile Char.isDigit input first
  let next := charAt input stop
  if stop == first then expected "a value" input start
  else if next == '.' || next == 'e' || next == 'E' then expected "an integer" input start
  else if charAt input first != '0' then
    Except.ok (Json.integer (appendSlice input (stop - start) start ""), stop)
  else if stop == first + 1 then Except.ok (Json.integer "0", stop)
  else expected "an integer with no leading zero" input start

def hexDigit (c : Char) : Option Nat :=
  let code := Char.toNat c
  if 48 ≤ code ∧ code ≤ 57 then some (code - 48)
  else if 65 ≤ code ∧ code ≤ 70 then some (code - 55)
  else if 97 ≤ code ∧ code ≤ 102 then some (code - 87)
  else none

def hexNumber (input : ByteArray) : Nat → Nat → Nat → Option Nat
  | Nat.zero, _, value => some value
  | Nat.succ count, i, value =>
    Option.bind (hexDigit (charAt input i)) (fun digit =>
      hexNumber input count (i + 1) (value * 16 + digit))

def unicodeEscape (input : ByteArray) (i : Nat) : Option Nat :=
  if charAt input i == '\\' && charAt input (i + 1) == 'u' then hexNumber input 4 (i + 2) 0
  else none

def utf8 (code : Nat) : List Nat :=
  if code < 0x80 then [code]
  else if code < 0x800 then [0xC0 + code / 64, 0x80 + code % 64]
  else if code < 0x10000 then [0xE0 + code / 4096, 0x80 + code / 64 % 64, 0x80 + code % 64]
  else [0xF0 + code / 262144, 0x80 + code / 4096 % 64, 0x80 + code / 64 % 64, 0x80 + code % 64]

def shortEscapes : List (Char × Nat) :=
  [('"', 34), ('\\', 92), ('/', 47), ('b', 8), ('f', 12), ('n', 10), ('r', 13), ('t', 9)]

/-- The code point that the escape at `i` stands for. -/
def parseEscape (input : ByteArray) (i : Nat) : Parsed Nat :=
  match unicodeEscape input i with
  | some high =>
    let low := Option.getD (unicodeEscape input (i + 6)) 0
    if high / 1024 == 0x36 && low / 1024 == 0x37 then
      Except.ok (0x10000 + high % 1024 * 1024 + low % 1024, i + 12)
    else Except.ok (high, i + 6)
  | none =>
    match List.lookup (charAt input (i + 1)) shortEscapes with
    | some code => Except.ok (code, i + 2)
    | none => expected "an escape" input i

/-- The rest of a string, up to and with its closing quote. -/
partial def parseString (input : ByteArray) (i : Nat) (text : String) : Parsed String :=
  let c := charAt input i
  if c == '"' then Except.ok (text, i + 1)
  else if Char.toNat c < 32 then expected "the end of the string" input i
  else if c != '\\' then parseString input (i + 1) (String.push text c)
  else
    match parseEscape input i with
    | Except.error refusal => Except.error refusal
    | Except.ok (code, next) =>
      parseString input next
        (List.foldl (fun longer byte => String.push longer (Char.ofNat byte)) text (utf8 code))

def parseWord (word : String) (value : Json) (input : ByteArray) (i : Nat) : Parsed Json :=
  if appendSlice input (String.length word) i "" == word then
    Except.ok (value, i + String.length word)
  else expected "a value" input i

def mapParsed {α β : Type} (f : α → β) : Parsed α → Parsed β
  | Except.error refusal => Except.error refusal
  | Except.ok (a, next) => Except.ok (f a, next)

partial def parseItems {α : Type} (item : Nat → Parsed α) (closing : Char) (input : ByteArray)
    (i : Nat) (earlier : List α) : Parsed (List α) :=
  match item (skipSpace input i) with
  | Except.error refusal => Except.error refusal
  | Except.ok (a, stop) =>
    let next := skipSpace input stop
    if charAt input next == ',' then parseItems item closing input (next + 1) (a :: earlier)
    else if charAt input next == closing then Except.ok (List.reverse (a :: earlier), next + 1)
    else expected (String.push "a comma or " closing) input next

/-- The items after an opening bracket at `i`. -/
def parseBrackets {α : Type} (item : Nat → Parsed α) (closing : Char) (input : ByteArray)
    (i : Nat) : Parsed (List α) :=
  let next := skipSpace input (i + 1)
  if charAt input next == closing then Except.ok ([], next + 1)
  else parseItems item closing input next []

def parseField (value : Nat → Parsed Json) (input : ByteArray) (i : Nat) :
    Parsed (String × Json) :=
  if charAt input i != '"' then expected "a key" input i
  else
    match parseString input (i + 1) "" with
    | Except.error refusal => Except.error refusal
    | Except.ok (key, stop) =>
      let colon := skipSpace input stop
      if charAt input colon != ':' then expected "a colon" input colon
      else mapParsed (fun json => (key, json)) (value (skipSpace input (colon + 1)))

partial def parseValue (input : ByteArray) (depth : Nat) (i : Nat) : Parsed Json :=
  let c := charAt input i
  if deepestNesting < depth then
    unsupported ("JSON nested more than " ++ toString deepestNesting ++
      " deep; send a deep proof as 'steps'")
  else if c == '[' then
    mapParsed Json.array (parseBrackets (parseValue input (depth + 1)) ']' input i)
  else if c == '{' then
    mapParsed Json.object
      (parseBrackets (parseField (parseValue input (depth + 1)) input) '}' input i)
  else if c == '"' then mapParsed Json.string (parseString input (i + 1) "")
  else if c == 'n' then parseWord "null" Json.null input i
  else if c == 't' then parseWord "true" (Json.bool true) input i
  else if c == 'f' then parseWord "false" (Json.bool false) input i
  else parseInteger input i

def parseJson (input : ByteArray) : Parsed Json :=
  parseValue input 0 (skipSpace input 0)

end Datalog
