/-
A whole request, in either form. What `check` does not cover is refused by name.
-/
import Datalog.Checker.Compact

namespace Datalog

structure Request : Type where
  rules : program wire
  facts : List (groundAtom wire)
  certificate : Certificate

def requestKeys : List String :=
  ["version", "command", "rules", "facts", "steps", "trees", "constants", "relations", "sections",
    "complete", "closed", "claimed", "claim", "domain", "strata", "plans"]

def checkEnvelope (fields : Fields) : Decoded Unit := do
  let versionJson ← required fields "version"
  let version ← asCount "'version'" versionJson
  supportedIf (version == 1) ("protocol version " ++ toString version)
  let commandJson ← required fields "command"
  let name ← asString "'command'" commandJson
  supportedIf (name == "check") ("the command " ++ quoted name)
  admitKeys "the request" requestKeys fields []

def refuseCompleteness : Option Json → Decoded Unit
  | some (Json.bool wanted) => supportedIf (!wanted) "checks of completeness ('complete')"
  | some _ => malformed "'complete' must be true or false"
  | none => Except.ok ()

/-- `strata` and `plans` are hints, which change no meaning, and are not read. -/
def refuseUncovered (fields : Fields) : Decoded Unit := do
  refuseCompleteness (List.lookup "complete" fields)
  refuseItems fields "closed" "closed relations, which negation needs ('closed')"
  refuseItems fields "claimed" "a claimed result ('claimed')"
  refuseItems fields "claim" "a claimed result ('claim')"
  supportedIf (!hasKey fields "domain") "a finite domain ('domain')"

def readPlain (fields : Fields) (input : ByteArray) (stop : Nat) :
    Decoded (List (groundAtom wire) × List (step wire)) := do
  wellFormedIf (!(hasKey fields "constants" || hasKey fields "relations"))
    "'constants' and 'relations' need 'sections'"
  wellFormedIf (skipSpace input stop == ByteArray.size input)
    ("text follows the request at byte " ++ toString (skipSpace input stop))
  let facts ← listAt decodeGroundAtom fields "facts"
  let items ← itemsAt fields "steps"
  let steps ← decodeEach (decodeStep (List.length items)) items
  pure (facts, steps)

def readCompact (fields : Fields) (input : ByteArray) (stop : Nat) :
    Decoded (List (groundAtom wire) × List (step wire)) := do
  wellFormedIf (!(hasKey fields "facts" || hasKey fields "steps"))
    "'facts' and 'steps' cannot go with 'sections'"
  let lineEnd := skipWhile isBlank input stop
  let complete := lineEnd == ByteArray.size input
  wellFormedIf (complete || charAt input lineEnd == '\n') "a newline must follow the request"
  readSections fields input (if complete then lineEnd else lineEnd + 1)

def readAtomsAndSteps (fields : Fields) (input : ByteArray) (stop : Nat) :
    Decoded (List (groundAtom wire) × List (step wire)) :=
  if hasKey fields "sections" then readCompact fields input stop else readPlain fields input stop

def certificateOf (steps : List (step wire)) (trees : List (proofTree wire)) :
    Decoded Certificate :=
  if List.isEmpty trees then Except.ok (Certificate.graph steps)
  else if List.isEmpty steps then Except.ok (Certificate.trees (forestOf trees))
  else malformed "'trees' cannot go with 'steps'"

def readRequest (input : ByteArray) : Decoded Request := do
  let parsed ← parseJson input
  let fields ← asObject "the request" parsed.fst
  checkEnvelope fields
  let rules ← listAt decodeRule fields "rules"
  refuseUncovered fields
  let trees ← listAt decodeTree fields "trees"
  let contents ← readAtomsAndSteps fields input parsed.snd
  let certificate ← certificateOf contents.snd trees
  pure (Request.mk rules contents.fst certificate)

end Datalog
