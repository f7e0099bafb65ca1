/-!
A row packed into one number, its key. Most keys fit a machine word, so looking one up allocates
nothing and follows few pointers. Longer keys are big numbers.
-/

namespace Datalog.FirstOrder.FiniteModels

/-- Tells cells below `limit` apart. All larger ones share a digit. -/
structure Packing where
  limit : Nat

/-- The packing that tells apart all cells of these rows, and their symbols. -/
def Packing.covering (rows : List (Nat × List Nat)) : Packing :=
  ⟨rows.foldl (fun largest (symbol, row) => row.foldl max (max largest symbol)) 0 + 1⟩

/-- It is odd because only the lowest 64 bits of a number are hashed, and each cell must bear on
those. -/
@[inline] def Packing.base (packing : Packing) : Nat :=
  packing.limit / 2 * 2 + 3

/-- No digit is 0, so rows of different lengths get different keys. -/
@[inline] def Packing.push (packing : Packing) (key cell : Nat) : Nat :=
  key * packing.base + (min cell packing.limit + 1)

def Packing.key (packing : Packing) (cells : List Nat) : Nat :=
  cells.foldl packing.push 0

end Datalog.FirstOrder.FiniteModels
