import Datalog.Kernel.Harvest
import Datalog.Spec.Evaluation

/-!
# Semi-naive rounds

A clause keeps a mark for each body atom, and has been applied to all combinations of rows below
its marks. To move one mark up, join that atom's new rows with the others' rows below their marks.
So no combination is tried twice. A stratum is done when no mark can move.
-/

namespace Datalog

inductive Limit where
  | facts | rounds | computations | digits | size

/-- A limit was reached while the clause at this position was deriving. -/
structure Stopped where
  limit : Limit
  position : Nat

/-- Nothing that is proved depends on these. -/
structure Hints where
  planner : Planner
  /-- Report on standard error, now and then, how many facts are derived. -/
  progress : Bool := false

structure Run where
  db : Store
  derived : Nat := 0
  computations : Nat := 0
  /-- For each join that added rows: its clause's position, then its relation's size before it.
  Proofs are found from this order. -/
  history : Array Nat := #[]

structure Job where
  clause : Clause
  position : Nat
  /-- It is recursive and computes a value of its head, so it may never stop. -/
  unbounded : Bool
  marks : List Nat := []
  plans : Array (Option Plan) := #[]

def Job.query (job : Job) (windows : List (Nat × Nat)) : Query :=
  { goals := job.clause.body.zipWith (fun a w => .atom a w.1 w.2) windows ++
      job.clause.guards.map .guard
    output := job.clause.head.terms }

def Value.longerThan (digits : Nat) : Value → Bool
  -- The first test is quick, and spares nearly all integers the second.
  | .integer n => 3 * digits ≤ n.natAbs.log2 && 10 ^ digits ≤ n.natAbs
  | .apply function argument => function.longerThan digits || argument.longerThan digits
  | _ => false

def Value.size : Value → Nat
  | .integer _ => 0
  | .text _ bytes | .constructor bytes => bytes.size
  | .apply function argument => 128 + function.size + argument.size

namespace Run

/-- The limit that stands in the way of adding the harvest to the relation. -/
def obstacle (run : Run) (limits : Limits) (r : Relation) (quota : Quota) (h : Harvest) :
    Option Limit :=
  let computes (large : Value → Bool) :=
    h.novel.any (·.any fun v => large v && (run.db.values.find v).isNone)
  if quota.counted.any (· < h.counted) then some .computations
  else if h.exceeds quota || !run.db.hasRoom r h then some .facts
  else if computes (·.longerThan limits.digits) then some .digits
  else if computes (limits.size < ·.size) then some .size
  else none

/-- `before` is the relation's size. The caller reads it, or the store would be copied. -/
@[inline] def absorb (run : Run) (position : Nat) (r : Relation) (before : Nat)
    (h : Harvest) : Run :=
  let ⟨db, derived, computations, history⟩ := run
  let computations := computations + h.counted
  let db := db.addHarvest r h
  let added := db.size r - before
  let history := if added = 0 then history else (history.push position).push before
  ⟨db, derived + added, computations, history⟩

/-- Applies the clause to the rows in the windows, one for each body atom. -/
def fire (run : Run) (hints : Hints) (limits : Limits) (job : Job) (windows : List (Nat × Nat))
    (last : Option Plan) : Except Stopped (Run × Option Plan) :=
  if windows.any fun (low, high) => high ≤ low then .ok (run, last) else
  let (q, r) := (job.query windows, job.clause.head.symbol)
  let (db, plan) := hints.planner.consult run.db q last
  let run := { run with db }
  let quota : Quota :=
    { rows := limits.facts - run.derived
      counted := if job.unbounded then some (limits.computations - run.computations) else none }
  -- Only matches of the whole body count as computed facts.
  let whole := { plan with cut := q.goals.length, stages := [] }
  let search := q.compile db (if job.unbounded then whole else plan)
  let h := search.harvest (db.rows r) db.values.size quota
  match run.obstacle limits r quota h with
  | some limit => .error ⟨limit, job.position⟩
  | none =>
    let run := run.absorb job.position r (db.size r) h
    if limits.facts < run.derived then .error ⟨.facts, job.position⟩ else .ok (run, plan)

def sizes (run : Run) (job : Job) : List Nat :=
  job.clause.body.map (run.db.size ·.symbol)

/-- Applies the clause to all rows that there are. -/
def start (run : Run) (hints : Hints) (limits : Limits) (job : Job) :
    Except Stopped (Run × Job) := do
  let marks := run.sizes job
  let (run, _) ← run.fire hints limits job (marks.map (0, ·)) none
  return (run, { job with marks, plans := .replicate marks.length none })

/-- Moves the marks of these body atoms up to their relations' sizes. -/
def advance (run : Run) (hints : Hints) (limits : Limits) (job : Job) :
    List Nat → Except Stopped (Run × Job)
  | [] => .ok (run, job)
  | i :: rest => do
    let (low, high) := (job.marks.getD i 0, (run.sizes job).getD i 0)
    let windows := (job.marks.map (0, ·)).set i (low, high)
    let (run, plan) ← run.fire hints limits job windows (job.plans.getD i none)
    run.advance hints limits
      { job with marks := job.marks.set i high, plans := job.plans.setIfInBounds i plan } rest

def catchUp (run : Run) (hints : Hints) (limits : Limits) (job : Job) :
    Except Stopped (Run × Job) :=
  let sizes := run.sizes job
  let behind := (List.range sizes.length).filter fun i => job.marks[i]? != sizes[i]?
  run.advance hints limits job behind

def report (run : Run) (hints : Hints) (before : Nat) : Run :=
  if hints.progress && before / 2 ^ 17 != run.derived / 2 ^ 17 then
    dbgTrace s!"derived {run.derived}" fun _ => run
  else run

/-- The state of a round: the jobs that have had their turn, last first, and the last of all jobs
and of the unbounded ones that derived something. -/
structure Round where
  run : Run
  done : List Job := []
  deriving? : Option Nat := none
  inventing? : Option Nat := none

def Round.turns (round : Round) (hints : Hints) (turn : Run → Job → Except Stopped (Run × Job)) :
    List Job → Except Stopped Round
  | [] => .ok round
  | job :: rest => do
    let ⟨run, done, deriving?, inventing?⟩ := round
    let before := run.derived
    let (run, job) ← turn run job
    let grew := before < run.derived
    turns
      { run := run.report hints before, done := job :: done
        deriving? := if grew then job.position else deriving?
        inventing? := if grew && job.unbounded then job.position else inventing? }
      hints turn rest

/-- Goes on from a round until no mark can move. A round that is not the last derives a fact, so
the limit on facts is reached before the fuel runs out. -/
def Round.saturate (round : Round) (hints : Hints) (limits : Limits) (rounds fuel : Nat) :
    Except Stopped Run :=
  let ⟨run, done, deriving?, inventing?⟩ := round
  let rounds := if inventing?.isSome then rounds + 1 else rounds
  if limits.rounds < rounds then .error ⟨.rounds, inventing?.getD 0⟩
  else if done.all fun job => job.marks = run.sizes job then .ok run
  else match fuel with
    | 0 => .error ⟨.facts, deriving?.getD 0⟩
    | fuel + 1 => do
      let round ← Round.turns { run } hints (·.catchUp hints limits) done.reverse
      round.saturate hints limits rounds fuel

def saturate (run : Run) (hints : Hints) (limits : Limits) (jobs : List Job) :
    Except Stopped Run := do
  let round ← Round.turns { run } hints (·.start hints limits) jobs
  round.saturate hints limits 0 (limits.facts + 1)

end Run

end Datalog
