import Datalog.Checker.Protocol
import Datalog.Kernel.Resolution.Checker

/-!
# The command `solve`

Reads answers with their derivations, and calls `checkAnswer` on each. docs/first-order.md describes
the request.
-/

namespace Datalog.Checker.Solve

open FirstOrder FirstOrder.Resolution

abbrev Terms := Array (Term ByteArray Nat)

/-- An index has 62 bits at most. -/
def index (json : Json) : Command Nat := do
  if let .int (.ofNat n) := json then
    if n < 2 ^ 62 then return n
  malformed "an index must be a natural number"

def term (terms : Terms) (json : Json) : Command (Term ByteArray Nat) := do
  if let .int (.ofNat n) := json then
    if let some t := terms[n]? then return t
  malformed "a term must be the index of an earlier item of \"terms\""

/-- An item both as a term, for the question, and as a node, for the derivations. The term shares
its arguments with the earlier ones. -/
def item (earlier : Terms) (json : Json) : Command (Term ByteArray Nat × Node ByteArray) := do
  if let .obj [(key, x)] := json then
    if readable key == "variable" then
      let x ← index x
      return (.var x, .var x)
  let .arr (.str symbol :: arguments) := json
    | malformed "an item of \"terms\" must be a variable or [SYMBOL, TERM, ...]"
  return (.app symbol (← arguments.mapM (term earlier)), .app symbol (← arguments.mapM index))

def clause (terms : Terms) (json : Json) : Command (Clause ByteArray) := do
  let conclusion :: hypotheses ← listOf "a clause" (term terms) json
    | malformed "a clause must have a head"
  return { conclusion, hypotheses }

def step : Json → Command DerivationStep
  | .arr [clause, .arr bindings, .arr subgoals] =>
    return ⟨← index clause, (← bindings.mapM index).toArray, ← subgoals.mapM index⟩
  | _ => malformed "a step must be [CLAUSE, [TERM, ...], [TERM, ...]]"

def each {α : Type} (fields : Fields) (key : String) (read : Json → Command α) :
    Command (List α) := do
  listOf key read (← fields.required key)

def outcomeJson : AnswerOutcome → Json
  | .accepted => .obj [("kind", "accepted")]
  | .wrongGoal => .obj [("kind", "goal")]
  | .wrongStep step => .obj [("kind", "step"), ("step", step)]
  | .unfinished => .obj [("kind", "unfinished")]

def run (request : Json) : Command Bool := do
  let keys := ["version", "command", "terms", "clauses", "goal", "answers"]
  let fields ← record "the request" keys request
  let (terms, table) ← (← each fields "terms" pure).foldlM (init := (#[], #[]))
    fun (terms, table) json => do
      let (term, node) ← item terms json
      return (terms.push term, table.push node)
  let goal ← each fields "goal" (term terms)
  let program := (← each fields "clauses" (clause terms)).toArray
  let outcomes ← each fields "answers" fun json => do
    let answer ← record "an answer" ["values", "goal", "steps"] json
    let steps ← each answer "steps" step
    let hint : DerivationHint := { goal := ← each answer "goal" index, steps }
    return checkAnswer program goal table (← each answer "values" (term terms)).toArray hint
  if outcomes.isEmpty then malformed "there is no answer to check"
  let holds := outcomes.all (· == .accepted)
  verdict holds (if holds then "valid" else "invalid")
    [("outcomes", .arr (outcomes.map outcomeJson))]

end Datalog.Checker.Solve
