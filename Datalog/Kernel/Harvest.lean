import Std.Data.HashSet
import Datalog.Kernel.Search

/-!
# The rows that a search yields

The join reads the store, so what it finds is kept aside and added afterwards. Rows are only listed
at first, as they are looked up faster in a batch. If the list grows long, it is sifted into a set.
-/

namespace Datalog

structure Harvest where
  /-- Its first `waiting` entries may repeat, and may be in the store already. -/
  listed : Entries := .empty
  waiting : UInt32 := 0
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

/-- The rows that are known to be new. -/
@[inline] def size (h : Harvest) : Nat := h.rows.count + h.novel.size

@[inline] def exceeds (h : Harvest) (quota : Quota) : Bool :=
  quota.rows < h.size || quota.counted.any (· < h.counted)

def beside (known : Rows) : Harvest :=
  { rows := { width := known.width, grain := known.grain } }

@[inline] def count (h : Harvest) (quota : Quota) : Harvest :=
  if quota.counted.isSome then { h with counted := h.counted + 1 } else h

def sift (h : Harvest) (known : Rows) : Harvest :=
  { h with rows := h.rows.insertNew known h.listed h.waiting, waiting := 0 }

/-- The list gets its room in strides, up to 32 MiB. -/
def makeRoom (h : Harvest) (known : Rows) : Harvest :=
  if h.waiting.toNat * (known.width.toNat + 1) < 2 ^ 23 then
    { h with listed := h.listed.reach known.width (h.waiting + 63) }
  else h.sift known

@[inline] def list (h : Harvest) (known : Rows) (row : Nat → Nat) : Harvest :=
  let h := if h.waiting % 64 = 0 then h.makeRoom known else h
  { h with listed := h.listed.write known.width h.waiting 0 row, waiting := h.waiting + 1 }

end Harvest

@[inline] def Search.row (s : Search) (env : Bindings) (column : Nat) : Nat :=
  env[s.output[column]!]!

/-- Takes the output of a match, if it is confirmed. The store has `codes` values. -/
@[inline] def Search.take (s : Search) (known : Rows) (codes : Nat) (values : Values)
    (env : Bindings) (h : Harvest) : Harvest :=
  let row := s.row env
  if values.size = codes || allWords (row ·.toNat < codes) 0 known.width then
    if s.confirm.isEmpty then h.list known row
    else if known.contains row || h.rows.contains row ||
        (firstMatch s.confirm values env).isNone then h
    else { h with rows := h.rows.insert row }
  else if (firstMatch s.confirm values env).isNone then h
  else { h with novel := h.novel.insert ((tuple known.width.toNat row).map values.get) }

/-- Gathers the outputs that are not `known`, and some that are. -/
def Search.harvest (s : Search) (known : Rows) (codes : Nat) (quota : Quota) : Harvest :=
  s.run (·.exceeds quota) (fun values env h => s.take known codes values env (h.count quota))
    (s.values, s.constants) (.beside known)

namespace Store

def addValues (db : Store) (vs : List Value) : Store × Array Nat :=
  let ⟨values, tables⟩ := db
  let (values, codes) := values.encode Values.store #[] vs
  (⟨values, tables⟩, codes)

def addRow (db : Store) (r : Relation) (row : List Value) : Store :=
  let (db, codes) := db.addValues row
  db.modifyRows r (·.insert (codes[·]!))

/-- Inlined, and in two steps, so that nothing else holds the sifted rows when they grow. -/
@[inline] def addHarvest (db : Store) (r : Relation) (h : Harvest) : Store :=
  let ⟨listed, waiting, rows, novel, _⟩ := h
  let db := (db.modifyRows r (·.union rows)).modifyRows r (·.insertAll listed waiting)
  novel.toList.foldl (·.addRow r) db

/-- The harvest's rows and values can all be numbered. -/
def hasRoom (db : Store) (r : Relation) (h : Harvest) : Bool :=
  db.size r + h.size + h.waiting.toNat < capacity &&
    db.values.size + h.novel.size * r.arity ≤ capacity

end Store

end Datalog
