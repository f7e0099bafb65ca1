import Datalog.Checker.Evaluate.Outcomes
import Datalog.Checker.Protocol.Input
import Datalog.Hints.Derivations
import Datalog.Hints.Inspection

/-!
# Questions about a model

Each gives the model back, since an answer may have added indexes to it.
-/

namespace Datalog.Checker.Questions

def rows (names : Names) (q : Input) (db : Store) (question : Json) : Command Unit := do
  let fields ← record "the question" ["ask", "relation", "of", "most"] question
  let r ← names.relation (← fields.required "relation")
  let most ← (fields.optional "most").elim (pure capacity) (asNat "most")
  let first (rows : Rows) := (rows, Array.range (min most rows.count))
  let (rows, positions) ← match ← asString "of" (← fields.required "of") with
    | "model" => pure (first (db.rows r))
    | "unsupported" => pure (first (db.unsupported q.claim r))
    | "missing" => pure (db.rows r, (db.missing q.claim r).take most)
    | other => malformed s!"there are no rows of {other.quote}"
  let cells := positions.foldl rows.appendTo .empty
  reply [("rows", positions.size), ("words", Words.size cells)] [cells]

def holds (names : Names) (m : Model) (question : Json) : Command Unit := do
  let atoms ← (← record "the question" ["ask", "atoms"] question).list "atoms" names.fact
  reply [("holds", .arr (atoms.map (m.holds ·)))]

/-- Neighbours of one clause are listed as one. -/
def stretchesJson (names : Names) (stretches : Array Stretch) : BaseIO Json := do
  let runs := stretches.toList.splitBy fun a b => a.clause.isSome && a.clause == b.clause
  .arr <$> runs.filterMapM fun run => run.head?.mapM fun s =>
    names.relationJson s.relation
      [((run.map (·.positions.size)).sum : Nat), s.clause.elim .null (.int ·), s.body.length]

def proofs (names : Names) (q : Input) (m : Model) (question : Json) : Command Model := do
  let fields ← record "the question" ["ask", "atoms"] question
  let roots ← (fields.optional "atoms").mapM <| listOf "atoms" fun json => do
    let a ← names.fact json
    let stamp + 1 := m.db.find a | malformed "an atom to prove is not in the model"
    return (a.symbol, stamp)
  let ⟨⟨db, derived, computations, history⟩, exact⟩ := m
  let (db, stretches) := db.derivations history samplingPlanner q.program.toArray roots
  let (cells, premises, numbers) := db.numberSteps stretches
  reply (after := [cells, premises])
    [("steps", ← stretchesJson names stretches),
     ("roots", .nats ((roots.getD []).map fun (r, k) => Words.get (numbers.of r) k)),
     ("words", (Words.size cells + Words.size premises : Nat))]
  return ⟨⟨db, derived, computations, history⟩, exact⟩

def outputs (names : Names) (m : Model) (question : Json) : Command Model := do
  let fields ← record "the question"
    ["ask", "body", "conditions", "negated", "given", "select", "most"] question
  let variables (fields : Fields) (key : String) := fields.list key fun name => do
    names.variables.code (← asBytes "a variable" name)
  let (bound, rows) ← (fields.optional "given").elim (pure ([], [[]])) fun json => do
    let given ← record "given" ["variables", "rows"] json
    return (← variables given "variables", ← given.list "rows" (listOf "a row" constant))
  if bound.eraseDups != bound || rows.any (·.length != bound.length) then
    malformed "the given variables must be distinct, and each row must have a value for each"
  let (body, guards) := (← fields.list "body" names.atom, ← names.guards fields)
  let select ← variables fields "select"
  if let v :: _ := unbound (bound ++ body.flatMap atomVariables) select guards then
    names.refuseUnsafe 0 v
  let most ← (fields.optional "most").elim (pure capacity) (asNat "most")
  let ⟨⟨db, derived, computations, history⟩, exact⟩ := m
  let query : Query :=
    { goals := body.map db.whole ++ guards.map .guard
      output := select.map (.var ·), given := bound.map (.var ·) }
  let (db, found) := db.outputs samplingPlanner query rows most
  reply [("rows", .arr ((found.take most).toList.map fun row => .arr (row.map constantJson))),
         ("more", decide (most < found.size))]
  return ⟨⟨db, derived, computations, history⟩, exact⟩

partial def answerAll (names : Names) (q : Input) (m : Model) : Command Unit := do
  let some question ← readQuestion | return
  answerAll names q <|
    ← match ← asString "ask" (← (← asFields "the question" question).required "ask") with
    | "rows" => do rows names q m.db question; pure m
    | "holds" => do holds names m question; pure m
    | "proofs" => proofs names q m question
    | "match" => outputs names m question
    | other => refuse "unsupported" s!"the question {other.quote}"

end Datalog.Checker.Questions
