/-! Loops over ranges of numbers, which compile to jumps and mean the same as those over lists. -/

namespace Datalog

@[specialize] def foldRange {σ : Type} (step : σ → Nat → σ) (start stop : Nat) (s : σ) : σ :=
  if start < stop then foldRange step (start + 1) stop (step s start) else s

@[specialize] def allInRange (test : Nat → Bool) (start stop : Nat) : Bool :=
  if start < stop then test start && allInRange test (start + 1) stop else true

theorem toNat_succ {i stop : UInt32} (h : i < stop) :
    (i + 1).toNat = i.toNat + 1 ∧ i.toNat < stop.toNat := by
  have := stop.toNat_lt
  simp only [UInt32.lt_iff_toNat_lt, UInt32.toNat_add, UInt32.toNat_one] at *
  omega

theorem toNat_pred {i : UInt32} (h : 0 < i) : (i - 1).toNat + 1 = i.toNat := by
  have := i.toNat_lt
  simp only [UInt32.lt_iff_toNat_lt, UInt32.toNat_sub, UInt32.toNat_one, UInt32.toNat_zero] at *
  omega

/-- `foldRange` with a machine counter, for the innermost loops. -/
@[specialize] def foldWords {σ : Type} (step : σ → UInt32 → σ) (start stop : UInt32) (s : σ) : σ :=
  if start < stop then foldWords step (start + 1) stop (step s start) else s
termination_by stop.toNat - start.toNat
decreasing_by have := toNat_succ ‹_›; omega

@[specialize] def allWords (test : UInt32 → Bool) (start stop : UInt32) : Bool :=
  if start < stop then test start && allWords test (start + 1) stop else true
termination_by stop.toNat - start.toNat
decreasing_by have := toNat_succ ‹_›; omega

/-- A row is passed around as a function from columns to codes. This is the list that it means. -/
def tuple (width : Nat) (cell : Nat → Nat) : List Nat :=
  (List.range width).map cell

end Datalog
