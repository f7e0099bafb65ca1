import Datalog.Checker.Json

/-!
# Reading JSON

A strict parser for RFC 8259, but for one thing: bytes above 127 and lone surrogates pass through
as they are. It is one loop with a list of the open brackets, so depth costs no stack.
-/

namespace Datalog.Checker.Json

def maxDigits : Nat := 10000

structure SyntaxError where
  position : Nat
  cause : String

/-- A step of the parser gives what it read, and the position after that. -/
private abbrev Parsed := Except SyntaxError

variable (text : ByteArray)

/-- Past the end this is NUL, which no token holds. -/
@[inline] private def charAt (i : Nat) : Char :=
  .ofUInt8 (text.get! i)

private def expected {α : Type} (i : Nat) (what : String) : Parsed α :=
  .error ⟨i, if i < text.size then s!"expected {what}" else "unexpected end of input"⟩

@[specialize] private partial def skip (text : @& ByteArray) (test : Char → Bool) (i : Nat) : Nat :=
  if test (charAt text i) then skip text test (i + 1) else i

private def skipBlanks (text : @& ByteArray) (i : Nat) : Nat :=
  skip text Char.isWhitespace i

private def skipDigits (i : Nat) : Parsed Nat :=
  if (charAt text i).isDigit then .ok (skip text Char.isDigit i) else expected text i "a digit"

private def number (start : Nat) : Parsed (Json × Nat) := do
  let negative := charAt text start == '-'
  let first := if negative then start + 1 else start
  let whole ← if charAt text first == '0' then pure (first + 1) else skipDigits text first
  let mut stop := whole
  if charAt text stop == '.' then stop ← skipDigits text (stop + 1)
  if charAt text stop matches 'e' | 'E' then
    stop ← skipDigits text (if charAt text (stop + 1) matches '+' | '-' then stop + 2 else stop + 1)
  if stop > whole then return (.decimal (text.extract start stop), stop)
  if whole - first > maxDigits then throw ⟨start, s!"an integer has over {maxDigits} digits"⟩
  let n : Nat := text.foldl (fun n digit => 10 * n + (digit.toNat - '0'.toNat)) 0 first whole
  return (.int (if negative then -n else n), whole)

private def fourHexDigits (start : Nat) : Parsed Nat :=
  (List.range' start 4).foldlM (init := 0) fun n i =>
    match "0123456789abcdef".toList.idxOf? (charAt text i).toLower with
    | some digit => .ok (16 * n + digit)
    | none => expected text i "a hexadecimal digit"

/-- UTF-8, extended to the surrogates. -/
private def pushCodePoint (out : ByteArray) (n : Nat) : ByteArray :=
  let tail (out : ByteArray) (shift : Nat) := out.push (0x80 + (n >>> shift) % 64).toUInt8
  if n < 0x80 then out.push n.toUInt8
  else if n < 0x800 then tail (out.push (0xC0 + n >>> 6).toUInt8) 0
  else if n < 0x10000 then tail (tail (out.push (0xE0 + n >>> 12).toUInt8) 6) 0
  else tail (tail (tail (out.push (0xF0 + n >>> 18).toUInt8) 12) 6) 0

/-- The code point of the escape whose backslash stands just before `i`. -/
private def escape (i : Nat) : Parsed (Nat × Nat) :=
  match charAt text i with
  | '"' | '\\' | '/' => .ok ((charAt text i).toNat, i + 1)
  | 'b' => .ok (8, i + 1)
  | 't' => .ok (9, i + 1)
  | 'n' => .ok (10, i + 1)
  | 'f' => .ok (12, i + 1)
  | 'r' => .ok (13, i + 1)
  | 'u' => do
    let high ← fourHexDigits text (i + 1)
    if high / 0x400 == 0x36 && charAt text (i + 5) == '\\' && charAt text (i + 6) == 'u' then
      let low ← fourHexDigits text (i + 7)
      if low / 0x400 == 0x37 then return (0x10000 + high % 0x400 * 0x400 + low % 0x400, i + 11)
    return (high, i + 5)
  | _ => expected text i "an escape"

/-- The rest of a string, of which `out` has been read. -/
private partial def string (out : ByteArray) (i : Nat) : Parsed (ByteArray × Nat) :=
  let stop := skip text (fun c => c != '"' && c != '\\' && c ≥ ' ') i
  let out := text.copySlice i out out.size (stop - i) (exact := out.isEmpty)
  match charAt text stop with
  | '"' => .ok (out, stop + 1)
  | '\\' => do
    let (codePoint, next) ← escape text (stop + 1)
    string (pushCodePoint out codePoint) next
  | _ => expected text stop "the end of a string"

private def keyword (i : Nat) (word : String) (value : Json) : Parsed (Json × Nat) :=
  let stop := i + word.length
  if text.extract i stop == word.toUTF8 then .ok (value, stop) else expected text i "a value"

private def scalar (i : Nat) : Parsed (Json × Nat) :=
  match charAt text i with
  | '"' => (string text .empty (i + 1)).map fun (bytes, next) => (.str bytes, next)
  | 't' => keyword text i "true" (.bool true)
  | 'f' => keyword text i "false" (.bool false)
  | 'n' => keyword text i "null" .null
  | c => if c == '-' || c.isDigit then number text i else expected text i "a value"

/-- A key and its colon. -/
private def key (i : Nat) : Parsed (ByteArray × Nat) := do
  let i := skipBlanks text i
  if charAt text i != '"' then expected text i "a key"
  let (name, next) ← string text .empty (i + 1)
  let colon := skipBlanks text next
  if charAt text colon == ':' then return (name, colon + 1) else expected text colon "a colon"

/-- The brackets that are open, innermost first, with what each holds so far, in reverse. -/
private inductive Open where
  | nothing
  | list (items : List Json) (outer : Open)
  | object (fields : Fields) (key : ByteArray) (outer : Open)

/-- `last` is the value that ends at `i`. If there is none, a value must come next. -/
private partial def loop (i : Nat) (last : Option Json) (inside : Open) : Parsed Json := do
  let i := skipBlanks text i
  match last, inside, charAt text i with
  | none, _, '[' =>
    let next := skipBlanks text (i + 1)
    if charAt text next == ']' then loop (next + 1) (some (.arr [])) inside
    else loop next none (.list [] inside)
  | none, _, '{' =>
    let next := skipBlanks text (i + 1)
    if charAt text next == '}' then loop (next + 1) (some (.obj [])) inside
    else
      let (name, next) ← key text next
      loop next none (.object [] name inside)
  | none, _, _ =>
    let (value, next) ← scalar text i
    loop next (some value) inside
  | some value, .list items outer, ',' => loop (i + 1) none (.list (value :: items) outer)
  | some value, .list items outer, ']' => loop (i + 1) (some (.arr (value :: items).reverse)) outer
  | some _, .list .., _ => expected text i "a comma or ]"
  | some value, .object fields name outer, ',' =>
    let (nextName, next) ← key text (i + 1)
    loop next none (.object ((name, value) :: fields) nextName outer)
  | some value, .object fields name outer, '}' =>
    loop (i + 1) (some (.obj ((name, value) :: fields).reverse)) outer
  | some _, .object .., _ => expected text i "a comma or }"
  | some value, .nothing, _ =>
    if i < text.size then throw ⟨i, "Junk after the end of the value"⟩ else return value

def parse : Except SyntaxError Json :=
  loop text 0 none .nothing

end Datalog.Checker.Json
