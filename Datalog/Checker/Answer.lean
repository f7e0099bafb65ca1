/-
From the bytes of a request to the answer's line and exit status. Only `check` says yes.
-/
import Datalog.Checker.Request

namespace Datalog

structure Answer : Type where
  status : UInt32
  line : String

def answerWith (status : UInt32) (fields : String) : Answer :=
  Answer.mk status ("{\"version\": 1, " ++ fields ++ "}")

/-- Messages may quote the request, so all but printable ASCII is shown by its number. -/
def escaped (c : Char) : String :=
  if c == '"' || c == '\\' then String.push "\\" c
  else if c == '\n' then "\\n"
  else if 32 ≤ Char.toNat c ∧ Char.toNat c < 127 then String.push "" c
  else "<" ++ toString (Char.toNat c) ++ ">"

def refusalAnswer (status : UInt32) (refusal : Refusal) : Answer :=
  let message := List.foldl (fun (text : String) (c : Char) => text ++ escaped c) ""
    (String.toList refusal.message)
  answerWith status
    ("\"error\": {\"kind\": \"" ++ refusal.kind ++ "\", \"message\": \"" ++ message ++ "\"}")

def stepJson (position : Nat) (reason : String) : String :=
  "{\"kind\": \"step\", \"step\": " ++ toString position ++ ", \"reason\": \"" ++ reason ++ "\"}"

def faultJson : Fault → String
  | Fault.inGraph (StepFault.order position) => stepJson position "order"
  | Fault.inGraph (StepFault.unjustified position) => stepJson position "unjustified"
  | Fault.inTree path => "{\"kind\": \"tree\", \"path\": " ++ toString path ++ "}"

def verdictAnswer : Option Fault → Answer
  | none => answerWith 0 "\"verdict\": \"valid\""
  | some fault => answerWith 1 ("\"verdict\": \"invalid\", \"failure\": " ++ faultJson fault)

def answerTo (input : ByteArray) : Answer :=
  match readRequest input with
  | Except.error refusal => refusalAnswer 2 refusal
  | Except.ok request => verdictAnswer (check request.rules request.facts request.certificate)

end Datalog
