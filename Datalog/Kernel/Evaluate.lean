import Datalog.Kernel.Admission
import Datalog.Kernel.Claim
import Datalog.Kernel.Rounds

/-! The evaluator: admit the input, load the facts, saturate each stratum, compare the claim. -/

namespace Datalog

def Guard.calculates : Guard → Bool
  | .test _ (.leaf _) (.leaf _) | .negated _ => false
  | _ => true

def Clause.isUnbounded (r : Clause) (stratum : Relation → Nat) : Bool :=
  r.guards.any (·.calculates) && r.body.any (stratum ·.symbol = stratum r.head.symbol) &&
    (atomVariables r.head).any (· ∉ r.body.flatMap atomVariables)

/-- The clauses as jobs, stratum by stratum. Each clause comes with its position. -/
def schedule (stratum : Relation → Nat) (P : List (Clause × Nat)) : List (List Job) :=
  let jobs := P.map fun (clause, position) =>
    let job : Job := { clause, position, unbounded := clause.isUnbounded stratum }
    (stratum clause.head.symbol, job)
  (jobs.map (·.1)).eraseDups.mergeSort.map fun k => (jobs.filter (·.1 = k)).map (·.2)

/-- Rows with a value that has no code take a slow path, so the constants of heads get theirs. -/
def Store.withConstants (db : Store) (P : List Clause) : Store :=
  let constants := P.flatMap fun r => Query.constants { goals := [], output := r.head.terms }
  if db.values.size + constants.length ≤ capacity then (db.addValues constants).1 else db

/-- Adds all that the clauses derive. They must be safe and respect the strata. -/
def Store.derive (db : Store) (hints : Hints) (limits : Limits) (stratum : Relation → Nat)
    (P : List (Clause × Nat)) : Except Stopped Run :=
  (schedule stratum P).foldlM (·.saturate hints limits) { db := db.withConstants (P.map (·.1)) }

structure Model extends Run where
  /-- Whether the input's claim is right. -/
  exact : Bool

def Model.holds (m : Model) (a : Fact) : Bool := m.db.holds a

inductive Evaluation where
  | refused (why : Refusal)
  | stopped (why : Stopped)
  | finished (model : Model)

def evaluate (hints : Hints) (limits : Limits) (q : Input) : Evaluation :=
  match q.admission, firstFault (·.fault q.stratum) q.program with
  | .error why, _ | _, some why => .refused why
  | .ok values, none =>
    match (Store.load { values } q.facts).derive hints limits q.stratum q.program.zipIdx with
    | .error why => .stopped why
    | .ok run => .finished { run with exact := run.db.agrees q.claimed q.claim }

end Datalog
