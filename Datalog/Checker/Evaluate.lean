import Datalog.Checker.Evaluate.Questions

/-! The command `evaluate`: compute the model, compare it with a claim, and answer questions. -/

namespace Datalog.Checker.Evaluate

/-- Reads each block's words. -/
def readBlocks (names : Names) (fields : Fields) (key : String) : Command (List Block) :=
  fields.list key fun
    | .arr [name, arity, rows] => do
      let (relation, rows) := (← names.relation (.arr [name, arity]), ← asNat "rows" rows)
      let bytes ← readWords (rows * relation.arity)
      return { relation, rows, bytes, start := 0, stride := relation.arity }
    | _ => malformed "a block must be [name, arity, rows]"

def readInput (names : Names) (fields : Fields) : Command Input := do
  let rules ← fields.list "rules" names.clause
  return { rules
           constants := (← fields.list "constants" constant).toArray
           domain := ← names.domain fields rules
           stratum := ← names.strata fields
           claimed := ← names.relationSet fields "claimed"
           facts := ← readBlocks names fields "facts"
           claim := ← readBlocks names fields "claim" }

def differences (names : Names) (q : Input) (db : Store) : BaseIO Json := do
  let relations := (db.tables.keys.filter q.claimed ++ q.claim.map (·.relation)).eraseDups
  .arr <$> (inOrder relations).filterMapM fun r => do
    let (unsupported, missing) := ((db.unsupported q.claim r).count, (db.missing q.claim r).size)
    if unsupported + missing = 0 then return none
    some <$> names.relationJson r [unsupported, missing]

def run (request : Json) : Command Bool := do
  let fields ← record "the request" ["version", "command", "rules", "domain", "strata", "constants",
    "facts", "claimed", "claim", "limits", "progress"] request
  let names ← Names.new
  let limits ← (fields.optional "limits").elim (pure {}) readLimits
  let (progress, claims) := (← fields.flag "progress", fields.has "claimed")
  let q ← readInput names fields
  unless q.claim.all (q.claimed ·.relation) do
    malformed "the claim has a relation that is not claimed"
  match evaluate { planner := samplingPlanner, progress } limits q with
  | .refused why => names.reportRefusal why
  | .stopped why => reportStop why
  | .finished m =>
    let computed := (m.db.values.stored.extract q.constants.size).toList
    let word := if !m.exact then "inexact" else if claims then "exact" else "evaluated"
    let exact ← verdict m.exact word
      [("derived", m.derived), ("sizes", ← names.sizes m.db),
       ("differences", ← if m.exact then pure (.arr []) else differences names q m.db),
       ("constants", .arr (computed.map constantJson))]
    Questions.answerAll names q m
    return exact

end Datalog.Checker.Evaluate
