/-
`checker [REQUEST]`: all of the executable's input and output.
-/
import Datalog.Checker.Answer

namespace Datalog

partial def readToEnd (stream : IO.FS.Stream) (earlier : ByteArray) : IO ByteArray := do
  let chunk ← stream.read 65536
  if ByteArray.isEmpty chunk then pure earlier else readToEnd stream (earlier ++ chunk)

def readInput : List String → IO ByteArray
  | [] => do
    let stream ← IO.getStdin
    readToEnd stream ByteArray.empty
  | [path] => IO.FS.readBinFile (System.FilePath.mk path)
  | _ => throw (IO.userError "usage: checker [REQUEST]")

def answerFor (arguments : List String) : IO Answer :=
  tryCatch (Functor.map answerTo (readInput arguments)) (fun (fault : IO.Error) =>
    pure (refusalAnswer 2 (Refusal.mk "malformed" (toString fault))))

end Datalog

def main (arguments : List String) : IO UInt32 := do
  let answer ← Datalog.answerFor arguments
  IO.println answer.line
  pure answer.status
