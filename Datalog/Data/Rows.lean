import Datalog.Data.Shard

/-!
# The rows of a relation

A set of rows that remembers their order: a log, and a filter of duplicates. The filter has a shard
for each first code or run of first codes, since joins tend to probe near the row just read.
-/

namespace Datalog

structure Rows where
  width : UInt32
  /-- `2 ^ grain` neighbouring first codes share a shard. -/
  grain : UInt32
  length : UInt32 := 0
  log : Entries := .empty
  shards : Array Shard := #[]
  /-- It means nothing. The sum from `warm` is kept here, or the compiler would drop its reads. -/
  echo : UInt32 := 0
  deriving Inhabited

namespace Rows

@[inline] def count (rows : Rows) : Nat := rows.length.toNat

/-- The finest grain at which so many codes fill no more than the shards. -/
def grainFor (codes : Nat) : UInt32 := (codes / 2 ^ 13).log2.toUInt32

@[inline] def shardOf (width grain : UInt32) (row : Nat → Nat) : Nat :=
  if width ≤ 1 then 0 else ((row 0).toUInt32 >>> grain % 0x4000).toNat

@[inline] def cell (rows : Rows) (position column : Nat) : Nat :=
  rows.log.cell rows.width position.toUInt32 column

@[inline] def stamp (rows : Rows) (row : Nat → Nat) : UInt32 :=
  let i := shardOf rows.width rows.grain row
  if h : i < rows.shards.size then rows.shards[i].find rows.width row else 0

/-- The row's position counted from 1, or 0 if it is absent. -/
@[inline] def find (rows : Rows) (row : Nat → Nat) : Nat := (rows.stamp row).toNat

@[inline] def contains (rows : Rows) (row : Nat → Nat) : Bool := rows.stamp row != 0

/-- Appends the codes of the row at this position. -/
def appendTo (rows : Rows) (words : ByteArray) (position : Nat) : ByteArray :=
  Words.copy rows.log ((Entries.start rows.width position.toUInt32).toNat + 1) words
    (Words.size words) rows.width.toNat

def pad (shards : Array Shard) (i : Nat) : Array Shard :=
  foldRange (fun shards _ => shards.push {}) shards.size (i + 1) shards

/-- Adds the row at the end, unless it is there or the stamps have run out. -/
@[specialize] def insert (rows : Rows) (row : Nat → Nat) : Rows :=
  let ⟨width, grain, length, log, shards, _⟩ := rows
  let i := shardOf width grain row
  -- The shard leaves the array while it changes, or it would be copied.
  let (shard, shards) := (if i < shards.size then shards else pad shards i).swapAt! i {}
  let ⟨slots, homes, used⟩ := shard.withRoom width (shards.getD (i - 1) {}).used
  let k := Shard.slotOf slots homes width row
  if slots.stamp width k != 0 || capacity ≤ length.toNat then
    ⟨width, grain, length, log, shards.set! i ⟨slots, homes, used⟩, 0⟩
  else
    let slots := slots.write width k (length + 1) row
    let log := log.push width slots k
    ⟨width, grain, length + 1, log, shards.set! i ⟨slots, homes, used + 1⟩, 0⟩

/-- Reads the first slot that the search for each of these entries will read. The reads do not wait
for each other, so their cache misses overlap. -/
def warm (rows : Rows) (source : Entries) (start stop : UInt32) : UInt32 :=
  let touch (sum k : UInt32) :=
    let row := source.cell rows.width k
    let i := shardOf rows.width rows.grain row
    if h : i < rows.shards.size then
      let shard := rows.shards[i]
      let home := Shard.home shard.homes rows.width row
      sum + shard.slots.stamp rows.width home + shard.slots.stamp rows.width (home + 2)
    else sum
  foldWords touch start stop 0

/-- Every so often, warms the cache for the entries from `k` on. -/
@[inline] def ahead (rows probed : Rows) (source : Entries) (k stop : UInt32) : Rows :=
  if k % 64 = 0 then { rows with echo := probed.warm source k (min (k + 64) stop) } else rows

/-- Inserts the rows of the first `count` entries. -/
def insertAll (rows : Rows) (source : Entries) (count : UInt32) : Rows :=
  let width := rows.width
  let add (rows : Rows) (k : UInt32) :=
    (rows.ahead rows source k count).insert (source.cell width k)
  foldWords add 0 count rows

/-- The same, for those that are not `known`. -/
def insertNew (rows known : Rows) (source : Entries) (count : UInt32) : Rows :=
  let add (rows : Rows) (k : UInt32) :=
    let (rows, row) := (rows.ahead known source k count, source.cell known.width k)
    if known.contains row then rows else rows.insert row
  foldWords add 0 count rows

def union (rows more : Rows) : Rows :=
  if rows.length = 0 then more else rows.insertAll more.log more.length

end Rows

end Datalog
