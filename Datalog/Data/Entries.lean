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

@[inline] def count (e : Entries) (width : Nat) : Nat := Words.size e / (width + 1)

@[inline] def stamp (e : Entries) (width k : Nat) : Nat := Words.get e (k * (width + 1))

@[inline] def cell (e : Entries) (width k column : Nat) : Nat :=
  Words.get e (k * (width + 1) + 1 + column)

@[inline] def holds (e : Entries) (width k : Nat) (row : Nat → Nat) : Bool :=
  allInRange (fun j => e.cell width k j == row j) 0 width

def blank (width count : Nat) : Entries := Words.zeros (count * (width + 1))

/-- Adds empty entries until there is an entry `k`. -/
@[inline] def reach (e : Entries) (width k : Nat) : Entries :=
  let needed := (k + 1) * (width + 1)
  if needed ≤ Words.size e then e else Words.appendZeros e (needed - Words.size e)

@[inline] def write (e : Entries) (width k stamp : Nat) (row : Nat → Nat) : Entries :=
  let start := k * (width + 1)
  foldRange (fun e j => Words.set e (start + 1 + j) (row j)) 0 width
    (Words.set (e.reach width k) start stamp)

/-- Appends entry `k` of `source`. -/
@[inline] def push (e : Entries) (width : Nat) (source : Entries) (k : Nat) : Entries :=
  Words.copy source (k * (width + 1)) e (Words.size e) (width + 1)

/-- How many of the first `k` entries have stamps up to `bound`, if stamps ascend. The search
starts at the end, as joins ask for the newest rows. -/
def upTo (e : Entries) (width bound : Nat) : (k : Nat) → Nat
  | 0 => 0
  | k + 1 => if e.stamp width k ≤ bound then k + 1 else upTo e width bound k

end Entries

end Datalog
