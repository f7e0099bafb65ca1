import Datalog.Checker.Check.Request
import Datalog.Checker.Evaluate.Outcomes
import Datalog.Hints.ClaimRows
import Datalog.Kernel.Positive.Validators

/-! The command `check`, on trees or on an ordered graph. -/

namespace Datalog.Checker.Check

partial def readTree (names : Names) (json : Json) : Command (ProofTree standard) := do
  let node ← record "a tree" ["atom", "children"] json
  return .node (← names.fact (← node.required "atom")) (← node.list "children" (readTree names))

def stepFailure (step : Nat) (reason : String) : Fields :=
  [("kind", "step"), ("step", step), ("reason", reason)]

def reject (word : String) (failure : Fields) : Command Bool :=
  verdict false word [("failure", .obj failure)]

def checkTrees (names : Names) (request : Json) : Command Bool := do
  let keys := ["version", "command", "rules", "facts", "trees"]
  let fields ← record "a request with trees" keys request
  let rules ← fields.list "rules" fun json => do
    let r ← names.clause json
    unless r.guards.isEmpty do refuse "unsupported" "negation and conditions need steps, not trees"
    return r.toRule
  let facts ← fields.list "facts" names.fact
  match validateTrees rules facts (← fields.list "trees" (readTree names)) with
  | none => verdict true "valid"
  | some path => reject "invalid" [("kind", "tree"), ("path", .nats path)]

def describe (names : Names) (q : Request) : Failure → BaseIO Fields
  | .outOfOrder step => pure (stepFailure step "order")
  | .unjustified step => pure (stepFailure step "unjustified")
  | .missing position witness => do
    let bindings ← witness.mapM fun (v, c) => return (← names.variableName v, constantJson c)
    return [("kind", "missing"), ("rule", position), ("bindings", .obj bindings)]
  | .claimDiffers certified =>
    let differences := q.claimDifferences certified
    pure [("kind", "claim"), ("unsupported", .nats differences.unsupported),
      ("missing_facts", .nats differences.missingFacts),
      ("missing_steps", .nats differences.missingSteps)]

def checkGraph (names : Names) (q : Request) (complete : Bool) : Command Bool := do
  let word := if complete then "exact" else "valid"
  match check samplingPlanner q with
  | .accepted => verdict true word
  | .rejected why => reject ("in" ++ word) (← describe names q why)
  | .refused why => names.reportRefusal why

def checkWithDerived (names : Names) (q : Request) (limits : Limits) : Command Bool := do
  match checkDeriving { planner := samplingPlanner } limits q with
  | .accepted db =>
    let closed := { db with tables := db.tables.filter fun r _ => q.closed r }
    verdict true "valid" [("sizes", ← names.sizes closed)]
  | .rejected why => reject "invalid" (← describe names q why)
  | .refused why => names.reportRefusal why
  | .stopped why => reportStop why

def run (request : Json) : Command Bool := do
  let names ← Names.new
  let fields ← asFields "the request" request
  if fields.has "trees" then return ← checkTrees names request
  let compact := fields.has "sections"
  discard <| record "the request" ("derive" :: if compact then compactKeys else plainKeys) request
  let sections ← if compact then readCompact names fields else packPlain names fields
  let q ← readGraph names fields sections
  let complete ← fields.flag "complete"
  let some limits := fields.optional "derive" | checkGraph names q complete
  if complete || !q.claim.isEmpty then
    malformed "\"derive\" goes with neither \"complete\" nor a claim"
  checkWithDerived names q (← readLimits limits)

end Datalog.Checker.Check
