import Datalog.Checker.Check.Sections

/-! A request about an ordered graph, from JSON and sections to the kernel's `Request`. -/

namespace Datalog.Checker.Check

private def commonKeys :=
  ["version", "command", "rules", "complete", "closed", "claimed", "domain", "strata", "plans"]

def plainKeys := commonKeys ++ ["facts", "steps", "claim"]

def compactKeys := commonKeys ++ ["constants", "relations", "sections"]

def readGraph (names : Names) (fields : Fields) (sections : Sections) : Command Request := do
  let complete ← fields.flag "complete"
  let rules ← fields.list "rules" names.clause
  let closed ← names.relationSet fields "closed"
  unless complete || (← fields.list "claimed" pure).isEmpty do
    malformed "a claim needs \"complete\": true"
  -- The kernel plans its own joins.
  discard <| fields.list "plans" (listOf "a plan" (asInt "a rank"))
  return { rules, constants := sections.constants
           closed := if complete then fun _ => true else closed
           claimed := ← names.relationSet fields "claimed"
           stratum := ← names.strata fields
           domain := ← names.domain fields rules
           steps := ← sections.steps
           facts := ← sections.blocks "facts"
           claim := ← sections.blocks "claim" }

end Datalog.Checker.Check
