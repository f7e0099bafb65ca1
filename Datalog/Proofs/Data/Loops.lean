import Datalog.Data.Loops

/-! What the loops compute. -/

namespace Datalog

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

theorem foldWords_induction {σ : Type} {step : σ → UInt32 → σ} {start stop : UInt32} {s : σ}
    (motive : Nat → σ → Prop) (ordered : start.toNat ≤ stop.toNat) (first : motive start.toNat s)
    (next : ∀ (i : UInt32) s, start.toNat ≤ i.toNat → i.toNat < stop.toNat → motive i.toNat s →
      motive (i.toNat + 1) (step s i)) :
    motive stop.toNat (foldWords step start stop s) := by
  fun_induction foldWords with
  | case1 start s h ih =>
    have ⟨succ, _⟩ := toNat_succ h
    exact ih (by omega) (succ ▸ next _ _ (by omega) ‹_› first) fun i s _ => next i s (by omega)
  | case2 start s h =>
    rwa [Nat.le_antisymm (Nat.not_lt.mp (mt UInt32.lt_iff_toNat_lt.mpr h)) ordered]

theorem foldWords_congr {σ : Type} {f g : σ → UInt32 → σ} {start stop : UInt32} {s : σ}
    (same : ∀ s (i : UInt32), i.toNat < stop.toNat → f s i = g s i) :
    foldWords f start stop s = foldWords g start stop s := by
  fun_induction foldWords f start stop s with
  | case1 i s h ih => rw [ih, same _ _ (toNat_succ h).2, eq_comm, foldWords, if_pos h]
  | case2 i s h => rw [foldWords, if_neg h]

@[simp] theorem allWords_iff {test : UInt32 → Bool} {start stop : UInt32} :
    allWords test start stop ↔ ∀ i : UInt32, start.toNat ≤ i.toNat → i.toNat < stop.toNat →
      test i := by
  fun_induction allWords with
  | case1 start h ih =>
    have := toNat_succ h
    have := @UInt32.toNat_inj start
    grind
  | case2 start h => rw [UInt32.lt_iff_toNat_lt] at h; grind

theorem toNat_toUInt32 {n : Nat} (h : n < 2 ^ 32) : n.toUInt32.toNat = n :=
  UInt32.toNat_ofNat_of_lt' h

theorem exists_word {n : Nat} {stop : UInt32} (h : n < stop.toNat) : ∃ k : UInt32, k.toNat = n :=
  ⟨_, toNat_toUInt32 (Nat.lt_trans h stop.toNat_lt)⟩

theorem allWords_columns {test : Nat → Bool} {width : UInt32} :
    allWords (test ·.toNat) 0 width ↔ ∀ j < width.toNat, test j := by
  rw [allWords_iff]
  exact ⟨fun all j h => have ⟨k, e⟩ := exists_word h; e ▸ all k (by simp) (e ▸ h), fun all k _ =>
    all _⟩

@[simp] theorem length_tuple {width : Nat} {cell : Nat → Nat} :
    (tuple width cell).length = width := by
  simp [tuple]

theorem tuple_eq_iff {width : Nat} {f g : Nat → Nat} :
    tuple width f = tuple width g ↔ ∀ j < width, f j = g j := by
  simp [tuple]

theorem getElem?_tuple {width j : Nat} {cell : Nat → Nat} :
    (tuple width cell)[j]? = if j < width then some (cell j) else none := by
  grind [tuple]

theorem mem_tuple {width c : Nat} {cell : Nat → Nat} :
    c ∈ tuple width cell ↔ ∃ j < width, cell j = c := by
  simp [tuple]

theorem tuple_getElem! (xs : Array Nat) (f : Nat → Nat) :
    tuple xs.size (fun j => f xs[j]!) = xs.toList.map f := by
  apply List.ext_getElem <;> simp +contextual [tuple]

end Datalog
