/-!
# JSON values

Strings are bytes, so that two texts are equal only if they were sent alike, even where they are
not valid UTF-8. An object keeps its keys in order, repeated ones too.
-/

namespace Datalog.Checker

inductive Json where
  | null
  | bool (b : Bool)
  | int (n : Int)
  /-- A number with a fraction or an exponent, as it was written. No request has a use for one. -/
  | decimal (digits : ByteArray)
  | str (bytes : ByteArray)
  | arr (items : List Json)
  | obj (fields : List (ByteArray × Json))
  deriving Inhabited

abbrev Fields := List (ByteArray × Json)

scoped instance : Coe String ByteArray := ⟨String.toUTF8⟩
instance : Coe String Json := ⟨(.str ·)⟩
instance : Coe Nat Json := ⟨(.int ·)⟩
instance : Coe Bool Json := ⟨.bool⟩

/-- For messages, and for matching against keywords. -/
def readable (bytes : ByteArray) : String :=
  (String.fromUTF8? bytes).getD (bytes.foldl (fun s b => s.push (.ofNat b.toNat)) "")

def Json.nats (items : List Nat) : Json :=
  .arr (items.map fun (n : Nat) => .int n)

namespace Json

private def quote (out text : ByteArray) : ByteArray :=
  let escape (out : ByteArray) (b : UInt8) :=
    if b == '"'.toUInt8 || b == '\\'.toUInt8 then (out.push '\\'.toUInt8).push b
    else if b < 0x20 then
      ((out ++ "\\u00".toUTF8).push (b / 16).toNat.digitChar.toUInt8).push
        (b % 16).toNat.digitChar.toUInt8
    else out.push b
  (text.foldl escape (out.push '"'.toUInt8)).push '"'.toUInt8

mutual

/-- Appends the value to `out`, on one line. -/
def print (out : ByteArray) : Json → ByteArray
  | .null => out ++ "null".toUTF8
  | .bool b => out ++ (toString b).toUTF8
  | .int n => out ++ (toString n).toUTF8
  | .decimal digits => out ++ digits
  | .str bytes => quote out bytes
  | .arr items => (printItems (out.push '['.toUInt8) items).push ']'.toUInt8
  | .obj fields => (printFields (out.push '{'.toUInt8) fields).push '}'.toUInt8

def printItems (out : ByteArray) : List Json → ByteArray
  | [] => out
  | item :: rest =>
    let out := print out item
    printItems (if rest.isEmpty then out else out.push ','.toUInt8) rest

def printFields (out : ByteArray) : List (ByteArray × Json) → ByteArray
  | [] => out
  | (key, value) :: rest =>
    let out := print ((quote out key).push ':'.toUInt8) value
    printFields (if rest.isEmpty then out else out.push ','.toUInt8) rest

end

end Json

end Datalog.Checker
