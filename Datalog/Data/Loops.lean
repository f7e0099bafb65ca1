/-! Loops over ranges of numbers, which compile to jumps and mean the same as those over lists. -/

namespace Datalog

@[specialize] def foldRange {σ : Type} (step : σ → Nat → σ) (start stop : Nat) (s : σ) : σ :=
  if start < stop then foldRange step (start + 1) stop (step s start) else s

@[specialize] def allInRange (test : Nat → Bool) (start stop : Nat) : Bool :=
  if start < stop then test start && allInRange test (start + 1) stop else true

theorem foldRange_eq {σ : Type} (step : σ → Nat → σ) (start stop : Nat) (s : σ) :
    foldRange step start stop s = (List.range' start (stop - start)).foldl step s := by
  fun_induction foldRange with
  | case1 start s h ih => rw [ih, show stop - start = stop - (start + 1) + 1 by omega]; rfl
  | case2 start s h => simp [show stop - start = 0 by omega]

theorem foldRange_induction {σ : Type} {step : σ → Nat → σ} {start stop : Nat} {s : σ}
    (motive : Nat → σ → Prop) (ordered : start ≤ stop) (first : motive start s)
    (next : ∀ i s, start ≤ i → i < stop → motive i s → motive (i + 1) (step s i)) :
    motive stop (foldRange step start stop s) := by
  fun_induction foldRange <;> grind

@[simp] theorem allInRange_iff {test : Nat → Bool} {start stop : Nat} :
    allInRange test start stop ↔ ∀ i, start ≤ i → i < stop → test i := by
  fun_induction allInRange <;> grind

/-- A row is passed around as a function from columns to codes. This is the list that it means. -/
def tuple (width : Nat) (cell : Nat → Nat) : List Nat :=
  (List.range width).map cell

@[simp] theorem length_tuple {width : Nat} {cell : Nat → Nat} : (tuple width cell).length = width := by
  simp [tuple]

theorem tuple_eq_iff {width : Nat} {f g : Nat → Nat} :
    tuple width f = tuple width g ↔ ∀ j < width, f j = g j := by
  simp [tuple]

end Datalog
