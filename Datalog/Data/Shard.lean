import Datalog.Data.Entries

/-!
# A small hash set of rows

Open addressing with the rows inline. A search never wraps around: past the last slot all is empty,
and writing there extends the table. So no proof has to count free slots.
-/

namespace Datalog

@[inline] def hashRow (width : Nat) (row : Nat → Nat) : UInt64 :=
  go 0 0
where
  @[specialize] go (j : Nat) (hash : UInt64) : UInt64 :=
    if j < width then go (j + 1) ((hash + (row j).toUInt64) * 0x9E3779B97F4A7C15) else hash

structure Shard where
  slots : Entries := .empty
  /-- The number of slots at which a search can begin. -/
  homes : Nat := 0
  used : Nat := 0
  deriving Inhabited

namespace Shard

@[inline] def home (homes width : Nat) (row : Nat → Nat) : Nat :=
  (((hashRow width row >>> 32) * homes.toUInt64) >>> 32).toNat

/-- The first slot from `k` on that holds the row or is empty. -/
@[specialize] def seek (slots : Entries) (width : Nat) (row : Nat → Nat) (k : Nat) :
    (fuel : Nat) → Nat
  | 0 => k
  | fuel + 1 =>
    if slots.stamp width k == 0 || slots.holds width k row then k
    else seek slots width row (k + 1) fuel

@[inline] def slotOf (slots : Entries) (homes width : Nat) (row : Nat → Nat) : Nat :=
  seek slots width row (home homes width row) slots.size

/-- The row's stamp, or 0. -/
@[inline] def find (s : Shard) (width : Nat) (row : Nat → Nat) : Nat :=
  s.slots.stamp width (slotOf s.slots s.homes width row)

def grow (s : Shard) (width : Nat) : Shard :=
  let homes := if s.homes < 64 then 4 * s.homes + 3 else 2 * s.homes
  let move (slots : Entries) (k : Nat) :=
    let stamp := s.slots.stamp width k
    if stamp == 0 then slots else
      let row := s.slots.cell width k
      slots.write width (slotOf slots homes width row) stamp row
  -- A few slots past the last home spare most searches the extension.
  let spare := min homes 16
  ⟨foldRange move 0 (s.slots.count width) (.blank width (homes + spare)), homes, s.used⟩

@[inline] def withRoom (s : Shard) (width : Nat) : Shard :=
  if 3 * s.used < 2 * s.homes then s else s.grow width

end Shard

end Datalog
