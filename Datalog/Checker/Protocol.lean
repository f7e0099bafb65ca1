import Datalog.Checker.Json

/-!
# What all commands share

Errors, the parts of a request, and answers. docs/protocol.md describes them.
-/

namespace Datalog.Checker

def protocolVersion : Nat := 1

/-- Why there is no verdict. The kind `failed` ends with status 3, and any other with 2. -/
structure NoVerdict where
  kind : String
  message : String
  details : Fields := []
  deriving Inhabited

abbrev Command := EIO NoVerdict

variable {α : Type}

def refuse (kind message : String) (details : Fields := []) : Command α :=
  throw ⟨kind, message, details⟩

def malformed (message : String) : Command α :=
  refuse "malformed" message

def failed (message : String) (details : Fields := []) : Command α :=
  refuse "failed" message details

/-- A fault of the system, such as a full disk, is a failure. -/
instance : MonadLift IO Command := ⟨(·.adapt fun error => ⟨"failed", toString error, []⟩)⟩

/-! ## The parts of a request. `what` names the part in a message. -/

def asInt (what : String) : Json → Command Int
  | .int n => pure n
  | _ => malformed s!"{what} must be an integer"

def asNat (what : String) (json : Json) : Command Nat := do
  let n ← asInt what json
  if n < 0 then malformed s!"{what} must not be negative" else return n.toNat

def asBool (what : String) : Json → Command Bool
  | .bool b => pure b
  | _ => malformed s!"{what} must be true or false"

def asBytes (what : String) : Json → Command ByteArray
  | .str bytes => pure bytes
  | _ => malformed s!"{what} must be a string"

/-- For keywords and paths. A user's name or constant must stay bytes. -/
def asString (what : String) (json : Json) : Command String := do
  (String.fromUTF8? (← asBytes what json)).elim (malformed s!"{what} must be UTF-8") pure

def asList (what : String) : Json → Command (List Json)
  | .arr items => pure items
  | _ => malformed s!"{what} must be a list"

def asFields (what : String) : Json → Command Fields
  | .obj fields => pure fields
  | _ => malformed s!"{what} must be an object"

@[inline] def listOf (what : String) (item : Json → Command α) (json : Json) :
    Command (List α) := do
  (← asList what json).mapM item

/-- The fields of an object that has no keys but `known`, and none of them twice. -/
def record (what : String) (known : List String) (json : Json) : Command Fields := do
  let fields ← asFields what json
  let mut seen := []
  for (key, _) in fields do
    let key := readable key
    unless known.contains key do malformed s!"{what} has the unknown key {key.quote}"
    if seen.contains key then malformed s!"{what} repeats the key {key.quote}"
    seen := key :: seen
  return fields

namespace Fields

def optional (fields : Fields) (key : String) : Option Json :=
  fields.lookup key.toUTF8

def has (fields : Fields) (key : String) : Bool :=
  (fields.optional key).isSome

def required (fields : Fields) (key : String) : Command Json :=
  (fields.optional key).elim (malformed s!"the key {key.quote} is missing") pure

/-- The items under a key; none if the key is absent. -/
@[inline] def list (fields : Fields) (key : String) (item : Json → Command α) : Command (List α) :=
  (fields.optional key).elim (pure []) (listOf key item)

/-- False if the key is absent. -/
def flag (fields : Fields) (key : String) : Command Bool :=
  (fields.optional key).elim (pure false) (asBool key)

end Fields

/-! ## Answers -/

/-- An object with the version and these fields, and a newline. -/
def line (fields : Fields) : ByteArray :=
  ((Json.obj (("version", protocolVersion) :: fields)).print .empty).push '\n'.toUInt8

/-- Prints an answer at once, followed by the bytes `after`. -/
def reply (fields : Fields) (after : List ByteArray := []) : Command Unit := do
  let out ← IO.getStdout
  (line fields :: after).forM (out.write ·)
  out.flush

/-- Prints the verdict. A command returns whether it holds. -/
def verdict (holds : Bool) (word : String) (fields : Fields := []) : Command Bool := do
  reply (("verdict", word) :: fields)
  return holds

end Datalog.Checker
