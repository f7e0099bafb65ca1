import Datalog.Data.Shard

/-!
# The rows of a relation

A set of rows that remembers their order: a log, and a filter of duplicates. The filter has a shard
for each first code or run of first codes, since joins tend to probe near the row just read.
-/

namespace Datalog

structure Rows where
  width : Nat
  /-- `2 ^ grain` neighbouring first codes share a shard. -/
  grain : Nat
  count : Nat := 0
  log : Entries := .empty
  shards : Array Shard := #[]
  deriving Inhabited

namespace Rows

def mostShards : Nat := 16384

/-- The finest grain at which so many codes fill no more than the shards. -/
def grainFor (codes : Nat) : Nat := (2 * codes / mostShards).log2

@[inline] def shardOf (width grain : Nat) (row : Nat → Nat) : Nat :=
  if width ≤ 1 then 0 else (row 0 >>> grain) % mostShards

@[inline] def cell (rows : Rows) (position column : Nat) : Nat :=
  rows.log.cell rows.width position column

/-- The row's position counted from 1, or 0 if it is absent. -/
@[inline] def find (rows : Rows) (row : Nat → Nat) : Nat :=
  let i := shardOf rows.width rows.grain row
  if h : i < rows.shards.size then rows.shards[i].find rows.width row else 0

@[inline] def contains (rows : Rows) (row : Nat → Nat) : Bool :=
  rows.find row != 0

/-- Appends the codes of the row at this position. -/
def appendTo (rows : Rows) (words : ByteArray) (position : Nat) : ByteArray :=
  Words.copy rows.log (position * (rows.width + 1) + 1) words (Words.size words) rows.width

def pad (shards : Array Shard) (i : Nat) : Array Shard :=
  foldRange (fun shards _ => shards.push {}) shards.size (i + 1) shards

/-- Adds the row at the end, unless it is there or the stamps have run out. -/
@[specialize] def insert (rows : Rows) (row : Nat → Nat) : Rows :=
  let ⟨width, grain, count, log, shards⟩ := rows
  let i := shardOf width grain row
  -- The shard leaves the array while it changes, or it would be copied.
  let (shard, shards) := (if i < shards.size then shards else pad shards i).swapAt! i {}
  let ⟨slots, homes, used⟩ := shard.withRoom width
  let k := Shard.slotOf slots homes width row
  if slots.stamp width k != 0 || capacity ≤ count then
    ⟨width, grain, count, log, shards.set! i ⟨slots, homes, used⟩⟩
  else
    let slots := slots.write width k (count + 1) row
    let log := log.push width slots k
    ⟨width, grain, count + 1, log, shards.set! i ⟨slots, homes, used + 1⟩⟩

def insertAll (rows more : Rows) : Rows :=
  if rows.count = 0 then more
  else foldRange (fun rows k => rows.insert (more.cell k)) 0 more.count rows

end Rows

end Datalog
