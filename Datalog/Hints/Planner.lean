import Std.Data.HashSet
import Datalog.Hints.Estimate

/-!
# The planner

Untrusted. A cheapest-first search over orders of the goals. It asks for an index only when the
cheapest open order needs it, so an index that no good plan uses is seldom built.
-/

namespace Datalog.Planning

abbrev Numbered := List (Goal × Nat)

/-- The goals worth trying next: a test if one is ready, else the lookups, else any atom. -/
def successors (goals : Numbered) (e : Estimate) : Numbered :=
  let ready := goals.filter fun (goal, i) => i ∉ e.order && goal.needs.all (· ∈ e.scope)
  let tests := ready.filter fun (goal, _) => goal.columns?.isNone && !goal.generates e.scope
  let lookups := ready.filter (·.1.terms.all (· ∈ e.scope))
  if !tests.isEmpty then tests.take 1 else if !lookups.isEmpty then lookups else ready

/-- Ends a plan without samples: filters first, then the smallest atom that has a bound column. -/
def greedily (goals : Numbered) (e : Estimate) : Estimate := Id.run do
  let mut e := e
  let mut bound : Std.HashSet Variable := .ofList (variablesIn e.scope)
  let mut left := goals.filterMap fun (goal, i) =>
    if i ∈ e.order then none else some (goal, i, variablesIn goal.terms, variablesIn goal.needs)
  for _ in goals do
    let mut best := none
    for (goal, i, variables, needs) in left do
      if needs.all bound.contains then
        let free := variables.countP (!bound.contains ·)
        let kind :=
          if free = 0 || goal.columns?.isNone then 0 else if free < goal.terms.length then 1 else 2
        let price := kind * 2 ^ 48 + (if kind = 1 then free * 2 ^ 32 else 0) + goal.window
        if best.all (price < ·.1) then best := some (price, goal, i, variables)
    let some (_, goal, i, variables) := best | break
    let index := (goal.index? e.scope).filter (· ∉ e.indexes)
    e := { e with order := i :: e.order, indexes := index.toList ++ e.indexes }
    e := { e with scope := goal.extend e.scope }
    bound := bound.insertMany variables
    left := left.filter (·.2.1 != i)
  return e

/-- The first order that reaches the end, or an index that the search must have to go on. -/
def search (db : Store) (q : Query) (uses : Nat) : Except (Relation × Array Nat) Estimate := do
  let goals := q.goals.zipIdx
  let (values, constants) := db.values.encode Values.borrow #[] q.constants
  let root : Estimate :=
    { scope := q.scope, samples := q.samples.map (values, constants ++ ·)
      population := q.runs.toFloat }
  -- An entry with a goal has begun that goal and has not tried it.
  let mut queue : List (Estimate × Option Goal) := [(root, none)]
  let mut (seen, furthest) := (([] : List Nat), root)
  for _ in [0:if goals.length ≤ 24 then 600 else 0] do
    let (e, begun) :: rest := queue | break
    queue := rest
    let set := e.order.foldl (· + 2 ^ ·) 0
    if set ∈ seen then continue
    let mut next := []
    if let some goal := begun then
      if let some index := goal.index? e.scope then
        if !e.samples.isEmpty && db.backlog index > 0 then throw index
      next := [((e.finish db goal).scatter q e.scope, none)]
    else
      if e.order.length = goals.length then return e
      if e.order.length > furthest.order.length then furthest := e
      seen := set :: seen
      next := (successors goals e).map fun (goal, i) => (e.begin db q uses i goal, some goal)
    let cheaper (a b : Estimate × Option Goal) : Bool := a.1.cost ≤ b.1.cost
    queue := (next.mergeSort cheaper).merge queue cheaper
  return greedily goals furthest

/-- Once the output is bound, goals that bind more need only be confirmed. -/
def cutOf (q : Query) (scope : Scope) : List Goal → Nat
  | [] => 0
  | goal :: rest =>
    if q.output.all (· ∈ scope) && goal.columns?.isSome && goal.terms.any (· ∉ scope) then 0
    else 1 + cutOf q (goal.extend scope) rest

/-- In a long body, a stage ends whenever three more variables are no longer read. -/
def stagesOf (q : Query) (goals : List Goal) : List Nat := Id.run do
  if goals.countP (· matches .atom ..) < 10 then return []
  let mut lastUse : Std.HashMap Variable Nat := {}
  for (goal, i) in goals.zipIdx do
    lastUse := lastUse.insertMany ((variablesIn goal.terms).map (·, i))
  for v in variablesIn (q.output ++ q.given) do lastUse := lastUse.erase v
  let deaths :=
    lastUse.fold (fun counts _ i => counts.modify i (· + 1)) (Array.replicate goals.length 0)
  let mut (stages, start, dead) := (#[], 0, 0)
  for i in [0:goals.length - 2] do
    dead := dead + deaths[i]!
    if dead ≥ 3 then (stages, start, dead) := (stages.push (i + 1 - start), i + 1, 0)
  return stages.toList

end Planning

/-- Plans again when a window has changed fourfold, or the uses have. -/
def samplingPlanner : Planner := fun db q last => Id.run do
  let sizes := (q.runs :: q.goals.map (·.window)).map fun size => (size + 32).log2
  let uses := (last.map (·.uses)).getD 0
  if let some plan := last then
    let alike := (sizes.zip plan.sizes).all fun (now, old) => now < old + 2 && old < now + 2
    if !plan.tentative && alike && (uses < 4 || uses != 4 ^ (uses.log2 / 2)) then
      return { plan with uses := uses + 1 }
  match Planning.search db q uses with
  | .error index => return { indexes := [index], tentative := true, uses }
  | .ok e =>
    let (order, goals) := (e.order.reverse, q.goals.toArray)
    let ordered := order.filterMap (goals[·]?)
    let stages := Planning.stagesOf q ordered
    return { ranks := (List.range goals.size).map order.idxOf, stages
             cut := if stages.isEmpty then Planning.cutOf q q.scope ordered else goals.size
             indexes := e.indexes, sizes, uses := uses + 1 }

end Datalog
