import Datalog.Data.Loops
import Datalog.Data.Words

/-!
# Entries

The one layout of all stores: entries of `width + 1` words, a stamp and then a row. A row's stamp
is its position in its relation, counted from 1. The stamp 0 marks an empty entry.
-/

namespace Datalog

abbrev Entries := ByteArray

namespace Entries

/-- Where entry `k` begins. It cannot wrap around. -/
@[inline] def start (width k : UInt32) : UInt64 := k.toUInt64 * (width.toUInt64 + 1)

@[inline] def count (e : Entries) (width : UInt32) : Nat := Words.size e / (width.toNat + 1)

@[inline] def stamp (e : Entries) (width k : UInt32) : UInt32 := Words.read e (start width k)

@[inline] def cell (e : Entries) (width k : UInt32) (column : Nat) : Nat :=
  (Words.read e (start width k + 1 + column.toUInt64)).toNat

@[inline] def holds (e : Entries) (width k : UInt32) (row : Nat → Nat) : Bool :=
  allWords (fun j => e.cell width k j.toNat == row j.toNat) 0 width

def blank (width : UInt32) (count : Nat) : Entries := Words.zeros (count * (width.toNat + 1))

/-- Adds empty entries until there is an entry `k`. -/
@[inline] def reach (e : Entries) (width k : UInt32) : Entries :=
  let last := start width k + width.toUInt64
  if Words.Addressable e last then e else Words.appendZeros e (last.toNat + 1 - Words.size e)

@[inline] def write (e : Entries) (width k stamp : UInt32) (row : Nat → Nat) : Entries :=
  foldWords (fun e j => Words.write e (start width k + 1 + j.toUInt64) (row j.toNat).toUInt32)
    0 width (Words.write (e.reach width k) (start width k) stamp)

/-- Appends entry `k` of `source`. -/
@[inline] def push (e : Entries) (width : UInt32) (source : Entries) (k : UInt32) : Entries :=
  Words.copy source (start width k).toNat e (Words.size e) (width.toNat + 1)

/-- How many of the first `k` entries have stamps up to `bound`, if stamps ascend. The search
starts at the end, as joins ask for the newest rows. -/
def upTo (e : Entries) (width bound k : UInt32) : UInt32 :=
  if 0 < k ∧ bound < e.stamp width (k - 1) then upTo e width bound (k - 1) else k
termination_by k.toNat
decreasing_by have := toNat_pred ‹0 < k ∧ _›.1; omega

end Entries

end Datalog
