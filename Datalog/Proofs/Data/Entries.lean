import Datalog.Data.Entries
import Datalog.Proofs.Data.Loops
import Datalog.Proofs.Data.Words

/-! Entries do not overlap: to write or append one leaves the others as they were. -/

namespace Datalog.Entries

variable {e source : Entries} {w k : UInt32}

def row (e : Entries) (w k : UInt32) : List Nat := tuple w.toNat (e.cell w k)

/-- Word `j` of entry `k`, where word 0 is the stamp. -/
def word (e : Entries) (w k : UInt32) (j : Nat) : Nat := wordAt e (k.toNat * (w.toNat + 1) + j)

theorem start_le (w k : UInt32) : k.toNat * (w.toNat + 1) + w.toNat < 2 ^ 64 := by
  have := w.toNat_lt; have := k.toNat_lt
  have : k.toNat * (w.toNat + 1) ≤ (2 ^ 32 - 1) * 2 ^ 32 := Nat.mul_le_mul (by omega) (by omega)
  omega

@[simp] theorem toNat_start : (start w k).toNat = k.toNat * (w.toNat + 1) := by
  have := start_le w k
  simp [start]; omega

theorem toNat_place {j : UInt64} (h : j.toNat < w.toNat) :
    (start w k + 1 + j).toNat = k.toNat * (w.toNat + 1) + (j.toNat + 1) := by
  have := start_le w k
  simp only [UInt64.toNat_add, toNat_start, UInt64.toNat_one]; omega

theorem toNat_stamp : (e.stamp w k).toNat = e.word w k 0 := by
  simp [stamp, word]

theorem cell_eq {j : Nat} (h : j < w.toNat) : e.cell w k j = e.word w k (j + 1) := by
  have small : j.toUInt64.toNat = j := by have := w.toNat_lt; simp; omega
  rw [cell, Words.toNat_read, toNat_place (by omega), small, word]

theorem cell_lt (j : Nat) : e.cell w k j < 2 ^ 32 := UInt32.toNat_lt _

theorem entry_congr {k' : UInt32} (same : ∀ j ≤ w.toNat, e.word w k j = source.word w k' j) :
    e.stamp w k = source.stamp w k' ∧ e.row w k = source.row w k' := by
  refine ⟨UInt32.toNat_inj.mp ?_, tuple_eq_iff.mpr fun j h => ?_⟩
  · rw [toNat_stamp, toNat_stamp, same 0 (by omega)]
  · rw [cell_eq h, cell_eq h, same _ h]

theorem apart {m n : Nat} (w : Nat) (h : m < n) : m * (w + 1) + w < n * (w + 1) := by
  have := Nat.mul_le_mul_right (w + 1) (Nat.succ_le_of_lt h)
  rw [Nat.succ_mul] at this; omega

theorem lt_count {n : Nat} : n < e.count w ↔ n * (w.toNat + 1) + w.toNat < Words.size e := by
  rw [count, ← Nat.succ_le_iff, Nat.le_div_iff_mul_le (by omega), Nat.succ_mul]; omega

@[simp] theorem holds_iff {r : Nat → Nat} : e.holds w k r ↔ e.row w k = tuple w.toNat r := by
  rw [holds, allWords_columns (test := fun j => e.cell w k j == r j), row, tuple_eq_iff]; simp

@[simp] theorem stamp_blank (n : Nat) : (blank w n).stamp w k = 0 :=
  UInt32.toNat_inj.mp (toNat_stamp.trans ((Words.zeros_spec _).2 _))

@[simp] theorem stamp_empty : stamp .empty w k = 0 :=
  UInt32.toNat_inj.mp (toNat_stamp.trans (Words.wordAt_past (Nat.zero_le _)))

theorem reach_spec (e : Entries) (w k : UInt32) :
    wordAt (e.reach w k) = wordAt e ∧ Words.size e ≤ Words.size (e.reach w k) ∧
      k.toNat * (w.toNat + 1) + w.toNat < Words.size (e.reach w k) := by
  have last : (start w k + w.toUInt64).toNat = k.toNat * (w.toNat + 1) + w.toNat := by
    rw [UInt64.toNat_add, toNat_start, UInt32.toNat_toUInt64, Nat.mod_eq_of_lt (start_le w k)]
  simp only [reach]
  split
  next h => have :=
    (Words.address h 0 (by simp)).2; exact ⟨rfl, by omega, by unfold Words.size; omega⟩
  next => rw [(Words.appendZeros_spec ..).1]; exact ⟨(Words.appendZeros_spec
    ..).2, by omega, by omega⟩

theorem row_reach (k' : UInt32) : (e.reach w k').row w k = e.row w k :=
  (entry_congr fun j _ => by simp only [word, (reach_spec ..).1]).2

theorem write_words (e : Entries) (w k s : UInt32) (r : Nat → Nat) :
    let base := k.toNat * (w.toNat + 1)
    Words.size (e.write w k s r) = Words.size (e.reach w k) ∧ ∀ i, wordAt (e.write w k s r) i =
      if i = base then s.toNat
      else if base < i ∧ i ≤ base + w.toNat then r (i - base - 1) % 2 ^ 32 else wordAt e i := by
  intro base
  have ⟨same, _, room⟩ := reach_spec e w k
  refine foldWords_induction (fun n e' => Words.size e' = Words.size (e.reach w k) ∧ ∀ i,
    wordAt e' i =
    if i = base then s.toNat
    else if base < i ∧ i ≤ base + n then r (i - base - 1) % 2 ^ 32 else wordAt e i) (by simp) ?_ ?_
  · simp only [Words.write_eq, toNat_start, Words.size_set, true_and, UInt32.toNat_zero]
    intro i
    rw [Words.wordAt_set (by omega), same, Nat.mod_eq_of_lt s.toNat_lt]; grind
  · intro j e' _ inside ⟨size, words⟩
    rw [Words.write_eq, toNat_place (by simpa using inside), UInt32.toNat_toUInt64]
    refine ⟨by simpa using size, fun i => ?_⟩
    rw [Words.wordAt_set (by omega), words, Nat.toUInt32_eq, UInt32.toNat_ofNat',
      Nat.mod_mod]; grind

theorem write_here (s : UInt32) {r : Nat → Nat} (small : ∀ j < w.toNat, r j < 2 ^ 32) :
    (e.write w k s r).stamp w k = s ∧ (e.write w k s r).row w k = tuple w.toNat r := by
  have words := (write_words e w k s r).2
  refine ⟨UInt32.toNat_inj.mp ?_, tuple_eq_iff.mpr fun j h => ?_⟩
  · simp [toNat_stamp, word, words]
  · rw [cell_eq h, word, words, if_neg (by omega), if_pos (by omega),
      ← Nat.mod_eq_of_lt (small j h)]
    simp

theorem write_elsewhere (s : UInt32) (r : Nat → Nat) {k' : UInt32} (other : k' ≠ k) :
    (e.write w k s r).stamp w k' = e.stamp w k' ∧ (e.write w k s r).row w k' = e.row w k' := by
  refine entry_congr fun j _ => ?_
  have := @apart k.toNat k'.toNat w.toNat; have := @apart k'.toNat k.toNat w.toNat
  have := mt UInt32.toNat_inj.mp other
  rw [word, (write_words ..).2, if_neg (by omega), if_neg (by omega), word]

theorem count_write (s : UInt32) (r : Nat → Nat) {n : Nat} (h : n < e.count w ∨ n = k.toNat) :
    n < (e.write w k s r).count w := by
  have := reach_spec e w k
  rw [lt_count] at *
  rw [(write_words ..).1]; grind

/-- The entries are the rows of `L` at these positions, each with its stamp. -/
structure Copies (e : Entries) (w : UInt32) (L : List (List Nat)) (positions : List Nat) :
    Prop where
  size : Words.size e = positions.length * (w.toNat + 1)
  entry : ∀ (k : UInt32) p, positions[k.toNat]? = some p →
    (e.stamp w k).toNat = p + 1 ∧ L[p]? = some (e.row w k)

variable {L L' : List (List Nat)} {positions : List Nat}

theorem Copies.empty : Copies .empty w L [] := ⟨by simp [Words.size], by simp⟩

theorem Copies.count (c : Copies e w L positions) : e.count w = positions.length := by
  simp [Entries.count, c.size]

theorem _root_.List.IsPrefix.getElem?_some {α : Type} {xs ys : List α} (h : xs <+: ys) {i : Nat}
    {x : α}
    (found : xs[i]? = some x) : ys[i]? = some x := by
  obtain ⟨_, rfl⟩ := h; grind

theorem Copies.mono (c : Copies e w L positions) (longer : L <+: L') : Copies e w L' positions :=
  ⟨c.size, fun k p h => (c.entry k p h).imp_right longer.getElem?_some⟩

theorem Copies.push (c : Copies e w L positions) {p : Nat} (inside : k.toNat < source.count w)
    (new : (source.stamp w k).toNat = p + 1 ∧ L[p]? = some (source.row w k)) :
    Copies (e.push w source k) w L (positions ++ [p]) := by
  have fits : (start w k).toNat + (w.toNat + 1) ≤ Words.size source := by
    have := lt_count.mp inside; rw [toNat_start]; omega
  refine ⟨by rw [Entries.push, Words.size_copy fits, c.size]; simp [Nat.succ_mul], fun k' q found =>
    ?_⟩
  by_cases old : k'.toNat < positions.length
  · have := apart w.toNat old
    have ⟨stamp, row⟩ := entry_congr (e := e.push w source k) (source := e) (w := w) (k := k')
      (k' := k')
      fun j _ => by rw [word, Entries.push, Words.wordAt_copy fits, c.size, if_neg (by omega), word]
    rw [stamp, row]
    exact c.entry k' q (by grind)
  · obtain ⟨last, rfl⟩ : k'.toNat = positions.length ∧ q = p := by grind
    have ⟨stamp, row⟩ := entry_congr (e := e.push w source k) (source := source) (w := w) (k := k')
      (k' := k)
      fun j _ => by
        rw [word, Entries.push, Words.wordAt_copy fits, c.size, last,
          if_pos (by omega)]; simp [word]
    rwa [stamp, row]

theorem Copies.upTo (c : Copies e w L positions) (sorted : positions.Pairwise (· < ·))
    (bound : UInt32)
    (inside : k.toNat ≤ positions.length) :
    (e.upTo w bound k).toNat ≤ k.toNat ∧
      ∀ i p, i < k.toNat → positions[i]? = some p →
        (i < (e.upTo w bound k).toNat ↔ p < bound.toNat) := by
  fun_induction Entries.upTo with
  | case1 k h ih =>
    have pred := toNat_pred h.1
    have newer := UInt32.lt_iff_toNat_lt.mp h.2
    have := c.entry (k - 1)
    have := ih (by omega)
    grind
  | case2 k h =>
    refine ⟨Nat.le_refl _, fun i p below found => ?_⟩
    have positive : 0 < k := UInt32.lt_iff_toNat_lt.mpr (by simp; omega)
    have pred := toNat_pred positive
    have older := mt UInt32.lt_iff_toNat_lt.mpr fun newer => h ⟨positive, newer⟩
    have := (c.entry (k - 1) _ (List.getElem?_eq_getElem (by omega))).1
    have := List.pairwise_iff_getElem.mp sorted i (k - 1).toNat (by omega) (by omega)
    grind

end Datalog.Entries
