import Datalog.Data.Rows

/-!
# An index on some columns

Hash buckets that hold copies of rows, oldest first, so that a join reads memory in order. An index
covers the first `covered` rows, and catches up only when a join is about to use it.
-/

namespace Datalog

structure Index where
  columns : Array Nat
  covered : UInt32
  buckets : Array Entries
  deriving Inhabited

namespace Index

/-- A key of one code is its own hash: codes are dense, so neighbours stay neighbours. -/
@[inline] def bucketOf (buckets width : Nat) (key : Nat → Nat) : Nat :=
  let hash := if width = 1 then (key 0).toUInt32 else (hashRow width.toUInt32 key).toUInt32
  hash.toNat % buckets

def empty (columns : Array Nat) (buckets : Nat) : Index :=
  ⟨columns, 0, .replicate (buckets ||| 1) .empty⟩

/-- Entries among which are all covered rows that have this key. -/
@[inline] def bucket (index : Index) (key : Nat → Nat) : Entries :=
  index.buckets[bucketOf index.buckets.size index.columns.size key]!

def extend (index : Index) (rows : Rows) : Index :=
  let ⟨columns, covered, buckets⟩ := index
  let file (buckets : Array Entries) (k : UInt32) :=
    let key j := rows.log.cell rows.width k columns[j]!
    buckets.modify (bucketOf buckets.size columns.size key) (·.push rows.width rows.log k)
  ⟨columns, rows.length, foldWords file covered rows.length buckets⟩

/-- Covers all rows. `codes` is the number of values, and so bounds the keys of one column. -/
def catchUp (index : Index) (rows : Rows) (codes : Nat) : Index :=
  let ideal := if index.columns.size = 1 then min (2 * rows.count) codes else rows.count / 2
  (if 3 * index.buckets.size < ideal then empty index.columns ideal else index).extend rows

end Index

end Datalog
