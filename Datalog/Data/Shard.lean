import Datalog.Data.Entries

/-!
# A small hash set of rows

Open addressing with the rows inline. A search never wraps around: past the last slot all is empty,
and writing there extends the table.
-/

namespace Datalog

@[inline] def hashRow (width : UInt32) (row : Nat → Nat) : UInt64 :=
  foldWords (fun hash j => (hash + (row j.toNat).toUInt64) * 0x9E3779B97F4A7C15) 0 width 0 >>> 32

structure Shard where
  slots : Entries := .empty
  /-- The number of slots at which a search can begin. -/
  homes : UInt32 := 0
  used : UInt32 := 0
  deriving Inhabited

namespace Shard

/-- It leaves room for a run of `capacity` full slots before the slot numbers end. -/
@[inline] def home (homes width : UInt32) (row : Nat → Nat) : UInt32 :=
  ((hashRow width row * homes.toUInt64) >>> 32).toUInt32 % 0x80000000

/-- The first slot from `k` on that holds the row or is empty. -/
@[specialize] def seek (slots : Entries) (width : UInt32) (row : Nat → Nat) (k : UInt32) : UInt32 :=
  if k < 0xFFFFFFFF then
    if slots.stamp width k == 0 || slots.holds width k row then k else seek slots width row (k + 1)
  else k
termination_by 2 ^ 32 - k.toNat
decreasing_by have := toNat_succ ‹k < _›; have := k.toNat_lt; omega

@[inline] def slotOf (slots : Entries) (homes width : UInt32) (row : Nat → Nat) : UInt32 :=
  seek slots width row (home homes width row)

/-- The row's stamp, or 0. -/
@[inline] def find (s : Shard) (width : UInt32) (row : Nat → Nat) : UInt32 :=
  s.slots.stamp width (slotOf s.slots s.homes width row)

/-- Writes the rows of the first `count` old slots into blank ones. -/
def refile (old : Entries) (count homes width : UInt32) : Entries :=
  let move (slots : Entries) (k : UInt32) :=
    if old.stamp width k = 0 then slots else
      let row := old.cell width k
      slots.write width (slotOf slots homes width row) (old.stamp width k) row
  -- A few slots past the last home spare most searches the extension.
  foldWords move 0 count (.blank width (homes + min homes 16).toNat)

/-- A new shard makes room for the `expected` rows at once. -/
def grow (s : Shard) (width expected : UInt32) : Shard :=
  let homes :=
    if s.homes = 0 then 2 * expected - expected / 4 + 3
    else if s.homes < 64 then 4 * s.homes + 3 else 2 * s.homes
  ⟨refile s.slots (min (s.slots.count width) 0xFFFFFFFF).toUInt32 homes width, homes, s.used⟩

@[inline] def withRoom (s : Shard) (width expected : UInt32) : Shard :=
  if s.used < s.homes - s.homes / 3 then s else s.grow width expected

end Shard

end Datalog
