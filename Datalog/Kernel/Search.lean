import Datalog.Kernel.Stages

/-!
# Queries and their plans

A planner orders the goals and asks for indexes. It is not trusted: an order that cannot run is
ignored, and a missing index means a scan.
-/

namespace Datalog

/-- For which values of `output` do all goals hold, once the `given` terms have values? -/
structure Query where
  goals : List Goal
  output : List (Term standard) := []
  given : List (Term standard) := []
  /-- For the planner: codes that the given terms typically have, and how often it will run. -/
  samples : Array Bindings := #[#[]]
  runs : Nat := 1

structure Plan where
  /-- One for each goal. Low ranks go first. -/
  ranks : List Nat := []
  /-- From this goal on, one match is enough. -/
  cut : Nat := 0
  /-- The numbers of goals in the first stages, if the join has stages. -/
  stages : List Nat := []
  indexes : List (Relation × Array Nat) := []
  /-- The planner wants to look again once the indexes are built. -/
  tentative : Bool := false
  /-- The planner's own notes: the sizes that it planned for, and how often it has been asked. -/
  sizes : List Nat := []
  uses : Nat := 0
  deriving Inhabited

/-- It also gets the plan that it last made for a query of the same shape. -/
abbrev Planner := Store → Query → Option Plan → Plan

def Planner.consult (planner : Planner) (db : Store) (q : Query) (last : Option Plan)
    (patience : Nat := 64) : Store × Plan :=
  let plan := planner db q last
  let db := plan.indexes.foldl (fun db (r, columns) => db.index r columns) db
  if plan.tentative ∧ patience ≠ 0 then consult planner db q plan (patience - 1) else (db, plan)

namespace Query

def constants (q : Query) : List Value :=
  (q.output ++ q.goals.flatMap Goal.terms).filterMap fun
    | .constant c => some c
    | .var _ => none

def scope (q : Query) : Scope :=
  q.constants.map (.constant ·) ++ q.given

/-- Goals whose matches are all listed, and goals that only confirm one. -/
abbrev Arrangement := List Goal × List Goal

def canRun (q : Query) (a : Arrangement) : Bool :=
  runnable q.scope (a.1 ++ a.2) && q.output.all (· ∈ scopeAfter q.scope a.1)

def arrange (q : Query) (plan : Plan) : Arrangement :=
  let ranks := plan.ranks.toArray
  let ordered := (q.goals.zipIdx.mergeSort fun a b => ranks.getD a.2 0 ≤ ranks.getD b.2 0).map (·.1)
  let planned := (ordered.take plan.cut, ordered.drop plan.cut)
  if q.canRun planned then planned else (q.goals, [])

end Query

/-- A compiled query. It holds on to the store, so drop it before the store changes. -/
structure Search where
  values : Values
  constants : Bindings
  stages : List Stage
  list : List Operation
  confirm : List Operation
  /-- The places of the output's terms. -/
  output : Array Nat
  /-- The scope of a whole match. -/
  scope : Scope

def Query.compile (q : Query) (db : Store) (plan : Plan) : Search :=
  let (listed, confirming) := q.arrange plan
  let (values, constants) := db.values.encode Values.borrow #[] q.constants
  let middle := scopeAfter q.scope listed
  let needed := q.output ++ confirming.flatMap Goal.terms
  let (stages, list) := compileInStages db needed q.scope listed plan.stages
  { values, constants, stages, list
    confirm := Datalog.compile db middle confirming
    output := (q.output.map middle.idxOf).toArray
    scope := scopeAfter middle confirming }

namespace Search

/-- Emits the matches that are to be confirmed. -/
@[inline] def run {σ : Type} (s : Search) (stop : σ → Bool) (emit : Values → Bindings → σ → σ)
    (start : Frame) : σ → σ :=
  joinEach stop emit s.list (s.stages.foldl (flip Stage.run) [start])

/-- One match, from these codes for the given terms. -/
def first (s : Search) (given : Bindings := #[]) : Option Frame :=
  s.run Option.isSome (fun values env _ => firstMatch s.confirm values env)
    (s.values, s.constants ++ given) none

end Search

def Scope.grounding (scope : Scope) (found : Frame) : Grounding standard :=
  fun v => found.1.get (found.2.getD (scope.idxOf (.var v)) 0)

end Datalog
