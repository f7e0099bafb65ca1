import Datalog.Kernel.Search

/-!
# What a partial plan costs

Untrusted. A partial plan carries a sample of its matches. The next goal is tried on that sample
with the kernel's own probes, so skewed and correlated data are seen as they are. The unit of cost
is one probe of a small table.
-/

namespace Datalog

structure Estimate where
  /-- The goals so far, by their positions, last first. -/
  order : List Nat := []
  scope : Scope
  samples : Array (Values × Bindings)
  /-- How many matches the samples stand for. -/
  population : Float := 1
  cost : Float := 0
  indexes : List (Relation × Array Nat) := []
  deriving Inhabited

def Goal.columns? : Goal → Option (Relation × Columns)
  | .atom a .. => some (a.symbol, a.terms.zipIdx)
  | .guard c => c.pattern?.map fun p => (p.symbol, p.columns)

/-- It is a range that is yet to give its variable values. -/
def Goal.generates (goal : Goal) (scope : Scope) : Bool :=
  if let .guard (.between v ..) := goal then .var v ∉ scope else false

/-- The index that the goal needs in this scope. -/
def Goal.index? (goal : Goal) (scope : Scope) : Option (Relation × Array Nat) := do
  let (r, columns) ← goal.columns?
  let known := columns.filter (·.1 ∈ scope)
  if known.isEmpty || known.length == r.arity then none else some (r, (known.map (·.2)).toArray)

def Goal.window : Goal → Nat
  | .atom _ low high => high - low
  | .guard _ => 0

/-- How many rows the index has yet to take in. -/
def Store.backlog (db : Store) (index : Relation × Array Nat) : Nat :=
  let table := db.table index.1
  table.rows.count - ((table.indexes.find? (·.columns == index.2)).map (·.covered.toNat)).getD 0

namespace Estimate

def sampleSize : Nat := 128

def rowCost : Float := 0.4

def probeCost (db : Store) (goal : Goal) : Float :=
  match goal.columns? with
  | some (r, _) => if db.size r > 2 ^ 17 then 2 else 1
  | none => 1

/-- Rows that the goal reads for each match, as far as one can tell without a sample. -/
def blindFanout (scope : Scope) (goal : Goal) : Float :=
  if goal.generates scope then 100
  else if goal.terms.any (· ∈ scope) then 1 else (max goal.window 1).toFloat

/-- Building an index pays off over the `uses` of the plan. Keeping it up with new rows does not.
A clause's first join prefers it to a scan, since other clauses will likely use it too. -/
def indexCost (db : Store) (q : Query) (uses : Nat) (index : Relation × Array Nat) : Float :=
  let arriving := q.goals.filterMap fun
    | .atom a low high => if low > 0 then some (a.symbol, high - low) else none
    | .guard _ => none
  let perRow := if arriving.isEmpty then 1 else 2
  perRow * (db.backlog index).toFloat / (uses + 1).toFloat.sqrt +
    2 * ((arriving.lookup index.1).getD 0).toFloat

/-- Adds the goal, with the costs that are known before it is tried. -/
def begin (e : Estimate) (db : Store) (q : Query) (uses position : Nat) (goal : Goal) : Estimate :=
  let index := (goal.index? e.scope).filter (· ∉ e.indexes)
  { e with
    order := position :: e.order
    indexes := index.toList ++ e.indexes
    cost := e.cost + (index.map (indexCost db q uses)).getD 0 +
      e.population * (probeCost db goal + rowCost * (blindFanout e.scope goal - 1)) }

/-- Evenly spread rows among all that the probe offers to the samples: how many it offers, how many
were tried, and the matches among those. -/
def spread (p : Probe) (samples : Array (Values × Bindings)) :
    Nat × Nat × Array (Values × Bindings) := Id.run do
  let ranges := samples.map fun (_, env) =>
    p.candidates env fun e k last => (e, k, last.toNat - k.toNat)
  let offered := (ranges.map (·.2.2)).sum
  let tried := min offered sampleSize
  let mut (found, picked, passed) := (#[], 0, 0)
  for (values, env) in samples, (entries, first, size) in ranges do
    for _ in [picked:tried] do
      let pick := (2 * picked + 1) * offered / (2 * tried)
      if passed + size ≤ pick then break
      let k := first + (pick - passed).toUInt32
      let env := p.bind entries k env
      if p.accepts entries k env then found := found.push (values, env)
      picked := picked + 1
    passed := passed + size
  return (offered, tried, found)

/-- Tries the goal that `begin` added. -/
def finish (e : Estimate) (db : Store) (goal : Goal) : Estimate :=
  let scope := goal.extend e.scope
  if e.samples.isEmpty then { e with scope, population := e.population * blindFanout e.scope goal }
  else
    let (offered, tried, samples) := match goal.compile db e.scope with
      | .each p => spread p e.samples
      | filter =>
        let passed := e.samples.filterMap fun (values, env) => firstMatch [filter] values env
        let fanout := if goal.generates e.scope then 100 else 1
        (fanout * e.samples.size, e.samples.size, passed)
    let weight := e.population / e.samples.size.toFloat
    let read := weight * offered.toFloat
    let blind := e.population * (blindFanout e.scope goal - 1)
    -- That no sample passes does not mean that nothing will.
    let population :=
      if samples.isEmpty then 0.5 * max (read / (max tried 1).toFloat) weight
      else read * samples.size.toFloat / tried.toFloat
    { e with scope, samples, population, cost := e.cost + rowCost * max 0 (read - blind) }

/-- Rows are filed by their first code, so each new value for it means a jump in memory. -/
def scatter (e : Estimate) (q : Query) (before : Scope) : Estimate :=
  if q.output.head?.any fun first => first ∈ e.scope && first ∉ before then
    { e with cost := e.cost + 0.2 * e.population }
  else e

end Estimate

end Datalog
