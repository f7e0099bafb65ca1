import Datalog.Kernel.Search

/-!
# Proofs on demand

Untrusted: `check` can confirm what this finds. The evaluator keeps no proofs, only the order of
its joins. Going back through them, each wanted row's premises are found by joining its clause's
body, with the head bound, over the rows that were there before. They are then wanted in turn.
-/

namespace Datalog

/-- Rows of one relation, which one clause derived or which are given. -/
structure Stretch where
  relation : Relation
  positions : Array Nat
  clause : Option Nat := none
  body : List Relation := []
  /-- For each row, the position of each premise, as words. -/
  premises : ByteArray := .empty

/-- A word for each row of each relation. -/
abbrev Notes := Std.HashMap Relation ByteArray

def Notes.of (notes : Notes) (r : Relation) : ByteArray := notes.getD r .empty

def Notes.wanted (notes : Notes) (r : Relation) (start stop : Nat) : Array Nat :=
  let words := notes.of r
  foldRange (fun found k => if Words.get words k = 0 then found else found.push k) start stop #[]

def Store.rowAt (db : Store) (r : Relation) (position : Nat) : Bindings :=
  (tuple r.arity ((db.rows r).cell position)).toArray

/-- The clause's body over the rows that are within `sizes`, for heads like those at `positions`. -/
def Store.proofQuery (db : Store) (r : Clause) (sizes : Std.HashMap Relation Nat)
    (positions : Array Nat) : Query :=
  let step := positions.size / 32 + 1
  { given := r.head.terms, runs := positions.size
    samples := .ofFn (n := positions.size / step) (db.rowAt r.head.symbol positions[·.val * step]!)
    goals := r.body.map (fun a => .atom a 0 (sizes.getD a.symbol 0)) ++ r.guards.map .guard }

/-- For each of the head's rows at these positions, the positions of premises that yield it. -/
def Search.premises (s : Search) (db : Store) (r : Clause) (positions : Array Nat) : ByteArray :=
  let heads := db.rows r.head.symbol
  let atoms := r.body.map fun a => (db.rows a.symbol, (a.terms.map s.scope.idxOf).toArray)
  positions.foldl (init := .empty) fun words k =>
    let given := foldRange (fun row j => row.push (heads.cell k j)) 0 heads.width.toNat #[]
    let env := ((s.first given).map (·.2)).getD #[]
    atoms.foldl (init := words) fun words (rows, places) =>
      Words.push words (rows.find (env.getD places[·]! 0) - 1)

/-- The stretches that prove the roots, or with `none` all derived facts; premises come first. -/
def Store.derivations (db : Store) (history : Array Nat) (planner : Planner) (P : Array Clause)
    (roots : Option (List (Relation × Nat))) : Store × Array Stretch := Id.run do
  let mut db := db
  let mut sizes := db.tables.map fun _ t => t.rows.count
  let mut notes : Notes := sizes.map fun _ size => Words.zeros size
  for (r, k) in roots.getD [] do notes := notes.modify r (Words.set · k 1)
  let mut plans : Array (Option Plan) := .replicate P.size none
  let mut stretches := #[]
  for back in [0:history.size / 2] do
    let entry := history.size - 2 * (back + 1)
    let (position, before) := (history[entry]!, history[entry + 1]!)
    let some clause := P[position]? | continue
    let r := clause.head.symbol
    let after := sizes.getD r 0
    sizes := sizes.insert r before
    let positions :=
      if roots.isSome then notes.wanted r before after else .range' before (after - before)
    if positions.isEmpty then continue
    let q := db.proofQuery clause sizes positions
    let (indexed, plan) := planner.consult db q plans[position]!
    (db, plans) := (indexed, plans.set! position plan)
    let premises := (q.compile db plan).premises db clause positions
    let body := clause.body.map (·.symbol)
    for (premise, i) in body.zipIdx do
      let want words k := Words.set words (Words.get premises (k * body.length + i)) 1
      notes := notes.modify premise (foldRange want 0 positions.size)
    stretches := stretches.push { relation := r, positions, clause := position, body, premises }
  for (r, given) in sizes.toList.mergeSort (·.1.name ≥ ·.1.name) do
    let positions := notes.wanted r 0 given
    unless positions.isEmpty do stretches := stretches.push { relation := r, positions }
  return (db, stretches.reverse)

/-- The stretches as steps: their rows, their premises' step numbers, and each row's step number. -/
def Store.numberSteps (db : Store) (stretches : Array Stretch) :
    ByteArray × ByteArray × Notes := Id.run do
  let mut numbers : Notes := db.tables.map fun _ t => Words.zeros t.rows.count
  let (cellCount, premiseCount) := stretches.foldl (init := (0, 0)) fun (cells, premises) s =>
    (cells + s.positions.size * s.relation.arity, premises + Words.size s.premises)
  let mut cells := ByteArray.emptyWithCapacity (4 * cellCount)
  let mut premises := ByteArray.emptyWithCapacity (4 * premiseCount)
  let mut steps := 0
  for s in stretches do
    cells := s.positions.foldl (db.rows s.relation).appendTo cells
    let earlier := (s.body.map numbers.of).toArray
    let number i := Words.get earlier[i % earlier.size]! (Words.get s.premises i)
    premises := foldRange (Words.push · <| number ·) 0 (Words.size s.premises) premises
    numbers := numbers.modify s.relation <|
      foldRange (fun words i => Words.set words s.positions[i]! (steps + i)) 0 s.positions.size
    steps := steps + s.positions.size
  return (cells, premises, numbers)

end Datalog
