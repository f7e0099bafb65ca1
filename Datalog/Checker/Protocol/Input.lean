import Datalog.Checker.Json.Parser
import Datalog.Checker.Protocol

/-!
# Reading the input

Lines of JSON and the words that follow them. Nothing is read ahead, since the sender may be
waiting for an answer.
-/

namespace Datalog.Checker

@[inline] private def read (input : IO.FS.Stream) (bytes : Nat) : Command ByteArray :=
  (input.read bytes.toUSize).adapt fun error => ⟨"malformed", toString error, []⟩

/-- Appends a line, with its newline. `getLine` would replace the bytes that are not UTF-8. -/
private partial def readLine (input : IO.FS.Stream) (line : ByteArray) : Command ByteArray := do
  let next ← read input 1
  if next.isEmpty then return line
  let byte := next.get! 0
  if byte == '\n'.toUInt8 then return line.push byte else readLine input (line.push byte)

private def chunkSize : Nat := 2 ^ 16

/-- Appends up to `most` bytes, or without it all that are left. -/
private partial def readMore (input : IO.FS.Stream) (bytes : ByteArray) (most : Option Nat) :
    Command ByteArray := do
  if most == some 0 then return bytes
  let next ← read input (most.elim chunkSize (min chunkSize))
  if next.isEmpty then return bytes else readMore input (bytes ++ next) (most.map (· - next.size))

private def isBlank (bytes : ByteArray) : Bool :=
  (bytes.findIdx? fun b => !(Char.ofUInt8 b).isWhitespace).isNone

private def parsed : Except Json.SyntaxError Json → Command Json
  | .ok json => pure json
  | .error ⟨position, cause⟩ => malformed s!"byte {position}: {cause}"

/-- Room for a large size is set aside only once a sixteenth of it has come. -/
private def readUpTo (input : IO.FS.Stream) (size : Nat) : Command ByteArray := do
  if size = 0 then return .empty
  if _ : size ≤ 2 ^ 26 then read input size
  else
    let start ← readUpTo input (size / 16)
    if start.size < size / 16 then return start
    readMore input (.emptyWithCapacity size ++ start) (size - start.size)

/-- A line is read byte by byte, which is slow, unless a line before it gives its length. -/
private def announced (input : IO.FS.Stream) : Json → Command Json
  | .int (.ofNat size) => do
    let line ← readUpTo input size
    if line.size < size then malformed "the line is cut short" else parsed (Json.parse line)
  | json => pure json

/-- A request on one line may be followed by more; any other takes up the whole input. -/
def readRequest : Command Json := do
  let input ← IO.getStdin
  let first ← readLine input .empty
  if first.isEmpty then malformed "the request is empty"
  match Json.parse first with
  | .ok json => announced input json
  | .error error =>
    if error.position < first.size then parsed (.error error)
    else parsed (Json.parse (← readMore input first none))

/-- The next line that is not blank, or `none` at the end of the input. -/
partial def readQuestion : Command (Option Json) := do
  let input ← IO.getStdin
  let line ← readLine input .empty
  if line.isEmpty then return none
  if isBlank line then readQuestion else announced input (← parsed (Json.parse line))

/-- The next `count` words of 32 bits. -/
def readWords (count : Nat) : Command ByteArray := do
  if count ≥ 2 ^ 32 - 1 then malformed s!"the sections must hold from 0 to {2 ^ 32 - 2} words"
  let bytes ← readUpTo (← IO.getStdin) (4 * count)
  if bytes.size < 4 * count then malformed "the sections are cut short"
  return bytes

/-- The words with which the input must end. -/
def readLastWords (count : Nat) : Command ByteArray := do
  let bytes ← readWords count
  unless (← read (← IO.getStdin) 1).isEmpty do malformed "there is more after the sections"
  return bytes

partial def expectEnd : Command Unit := do
  let next ← read (← IO.getStdin) chunkSize
  unless isBlank next do malformed "there is more after the request"
  unless next.isEmpty do expectEnd

end Datalog.Checker
