import Datalog.Kernel.Check.Steps
import Datalog.Kernel.Evaluate
import Datalog.Kernel.Violation

/-!
# Checking a proof

Admit the request, check each step, search for a missing fact, and compare with the claim. Or derive
the closed relations, and check each step by them.
-/

namespace Datalog

inductive Failure where
  /-- A premise of the step is not an earlier step. -/
  | outOfOrder (step : Nat)
  | unjustified (step : Nat)
  /-- The clause at this position applies under these bindings, and its head is not certified. -/
  | missing (position : Nat) (bindings : List (Variable × Value))
  /-- The claim is not what the store holds. -/
  | claimDiffers (certified : Store)

inductive Verdict where
  | accepted
  | refused (why : Refusal)
  | rejected (why : Failure)

def Clause.faultInProof (r : Clause) (closed : Relation → Bool) (stratum : Relation → Nat) :
    Option ClauseFault :=
  let isClosed := closed r.head.symbol
  match r.unshownVariables ++ (if isClosed then r.unsafeVariables else []) with
  | v :: _ => some (.unbound v)
  | [] =>
    if isClosed && !(r.usable closed && r.body.all (closed ·.symbol)) then some .readsOpenRelation
    else if r.Respects stratum then none else some .unstratified

def Clause.variables (r : Clause) : List Variable :=
  (variablesIn (r.body.flatMap (·.terms) ++ r.guards.flatMap (·.terms) ++ r.head.terms)).eraseDups

/-- The first of the clauses, each with its position, under which the store is not closed. -/
def Store.firstMissing (db : Store) (planner : Planner) :
    List (Clause × Nat) → Store × Option Failure
  | [] => (db, none)
  | (r, position) :: rest =>
    match db.violation planner r with
    | (db, some g) => (db, some (.missing position (r.variables.map fun v => (v, g v))))
    | (db, none) => db.firstMissing planner rest

namespace Request

variable (q : Request)

/-- The table of the request's constants, if the request is admissible. -/
def admission : Except Refusal Values :=
  match q.toInput.admission with
  | .error why => .error why
  | .ok values =>
    if capacity < rowCount q.facts + q.steps.count then .error .tooLarge
    else if !q.steps.codesBelow q.constants.size then .error .unknownCode
    else match firstFault (·.faultInProof q.closed q.stratum) q.program with
      | some why => .error why
      | none => .ok values

def usableClauses : List Clause :=
  q.program.filter (·.usable q.closed)

def closingClauses : List (Clause × Nat) :=
  q.program.zipIdx.filter (q.closed ·.1.head.symbol)

/-- Nothing looks up the steps of other relations, so they are not stored. -/
def storedSteps : List Block :=
  q.steps.blocks fun r => q.closed r || q.claimed r

def stepFailure (given judge : Store) : Option Failure :=
  (q.steps.firstFaulty (.build q.usableClauses given judge) 0).map fun i =>
    if q.steps.inOrder i then .unjustified i else .outOfOrder i

def failure (planner : Planner) (given : Store) : Option Failure :=
  let certified := given.load q.storedSteps
  q.stepFailure given certified <|>
    match certified.firstMissing planner q.closingClauses with
    | (_, some missing) => some missing
    | (db, none) => if db.agrees q.claimed q.claim then none else some (.claimDiffers db)

end Request

def check (planner : Planner) (q : Request) : Verdict :=
  match q.admission with
  | .error why => .refused why
  | .ok values => (q.failure planner (.load { values } q.facts)).elim .accepted .rejected

inductive DerivedVerdict where
  /-- The store holds the closed relations. -/
  | accepted (db : Store)
  | refused (why : Refusal)
  | stopped (why : Stopped)
  | rejected (why : Failure)

/-- Checks the steps alone. The closed relations need none, since they are computed. -/
def checkDeriving (hints : Hints) (limits : Limits) (q : Request) : DerivedVerdict :=
  match q.admission with
  | .error why => .refused why
  | .ok values =>
    let given := Store.load { values } q.facts
    match given.derive hints limits q.stratum q.closingClauses with
    | .error why => .stopped why
    | .ok run => (q.stepFailure given run.db).elim (.accepted run.db) .rejected

end Datalog
