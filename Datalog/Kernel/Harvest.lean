import Std.Data.HashSet
import Datalog.Kernel.Search

/-!
# The new rows of a search

The join reads the store, so what it finds is kept aside and added afterwards.
-/

namespace Datalog

structure Harvest where
  rows : Rows
  /-- Rows with a value that has no code yet. -/
  novel : Std.HashSet (List Value) := {}
  /-- Matches, repeats included, if they are counted. -/
  counted : Nat := 0

/-- A search stops once it has found more than this. -/
structure Quota where
  rows : Nat
  counted : Option Nat := none

namespace Harvest

@[inline] def size (h : Harvest) : Nat := h.rows.count + h.novel.size

@[inline] def exceeds (h : Harvest) (quota : Quota) : Bool :=
  quota.rows < h.size || quota.counted.any (· < h.counted)

/-- The first rows of a relation become the relation, so they get its grain. Later ones are few at
a time, and a shard for each would cost more than it saves. -/
def beside (known : Rows) : Harvest :=
  { rows := { width := known.width, grain := known.grain + if known.count = 0 then 0 else 7 } }

@[inline] def count (h : Harvest) (quota : Quota) : Harvest :=
  if quota.counted.isSome then { h with counted := h.counted + 1 } else h

@[inline] def add (h : Harvest) (codes : Nat) (values : Values) (row : Nat → Nat) : Harvest :=
  if values.size = codes || allInRange (row · < codes) 0 h.rows.width then
    { h with rows := h.rows.insert row }
  else { h with novel := h.novel.insert ((tuple h.rows.width row).map values.get) }

end Harvest

/-- Adds the outputs that are not `known`. The store has `codes` values. -/
def Search.harvest (s : Search) (known : Rows) (codes : Nat) (quota : Quota) (values : Values)
    (env : Bindings) (h : Harvest) : Harvest :=
  let emit (values : Values) (env : Bindings) (h : Harvest) :=
    let row j := env[s.output[j]!]!
    let h := h.count quota
    if known.contains row then h
    else if s.confirm.isEmpty || !h.rows.contains row && (firstMatch s.confirm values env).isSome then
      h.add codes values row
    else h
  join (·.exceeds quota) emit s.list values env h

namespace Store

def addValues (db : Store) (vs : List Value) : Store × Array Nat :=
  let ⟨values, tables⟩ := db
  let (values, codes) := values.encode Values.store #[] vs
  (⟨values, tables⟩, codes)

def addRow (db : Store) (r : Relation) (row : List Value) : Store :=
  let (db, codes) := db.addValues row
  db.modifyRows r (·.insert (codes[·]!))

def addHarvest (db : Store) (r : Relation) (h : Harvest) : Store :=
  let ⟨rows, novel, _⟩ := h
  novel.toList.foldl (·.addRow r) (db.modifyRows r (·.insertAll rows))

/-- The harvest's rows and values can all be numbered. -/
def hasRoom (db : Store) (r : Relation) (h : Harvest) : Bool :=
  db.size r + h.size < capacity && db.values.size + h.novel.size * r.arity ≤ capacity

end Store

end Datalog
