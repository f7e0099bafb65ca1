import Datalog.Checker.Audit
import Datalog.Checker.Check
import Datalog.Checker.Check.Parts
import Datalog.Checker.Evaluate
import Datalog.Checker.Formulas
import Datalog.Checker.Protocol.Input
import Datalog.Checker.Solve
import Datalog.Checker.Unify

/-!
# The checker

`checker [REQUEST]` reads one request, from the file or from standard input, and answers it.
-/

namespace Datalog.Checker

/-- A command gets the request, prints its answer, and returns whether the verdict is a yes. -/
def commands : List (String × (Json → Command Bool)) := [
  ("check", Check.run),
  ("part", Parts.part),
  ("split", Parts.split),
  ("share", Parts.share),
  ("evaluate", Evaluate.run),
  ("eval", Formulas.run),
  ("solve", Solve.run),
  ("unify", Unify.run),
  ("audit", Audit.run),
]

def openRequest : List String → Command Unit
  | [] | ["-"] => pure ()
  | [path] => do
    let file ← (IO.FS.Handle.mk path .read).adapt fun error => ⟨"malformed", toString error, []⟩
    discard <| IO.setStdin (.ofHandle file)
  | _ => malformed "usage: checker [REQUEST]"

def answer (arguments : List String) : Command Bool := do
  openRequest arguments
  let request ← readRequest
  let fields ← asFields "the request" request
  let version ← asInt "version" (← fields.required "version")
  if version != protocolVersion then refuse "unsupported" s!"protocol version {version}"
  let name := readable (← asBytes "command" (← fields.required "command"))
  let some command := commands.lookup name | refuse "unsupported" s!"the command {name.quote}"
  unless fields.has "sections" || name == "evaluate" do expectEnd
  command request

def report (error : NoVerdict) : BaseIO UInt32 := do
  let fields : Fields := ("kind", error.kind) :: ("message", error.message) :: error.details
  match ← (reply [("error", .obj fields)]).toBaseIO with
  | .ok () => return if error.kind == "failed" then 3 else 2
  | .error fault =>
    discard (IO.eprintln s!"cannot write the answer: {fault.message}").toBaseIO
    return 3

end Datalog.Checker

open Datalog.Checker in
def main (arguments : List String) : IO UInt32 := do
  match ← (answer arguments).toBaseIO with
  | .ok holds => return if holds then 0 else 1
  | .error error => report error
