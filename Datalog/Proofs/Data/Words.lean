import Datalog.Data.Words

/-! Each operation on words, in terms of `wordAt`. -/

namespace Datalog

theorem wordAt_lt (b : ByteArray) (i : Nat) : wordAt b i < 2 ^ 32 := by
  have byte (k : Nat) := b[4 * i + k]!.toNat_lt
  have := byte 0; have := byte 1; have := byte 2; have := byte 3
  simp only [wordAt]; split <;> omega

namespace Words

variable {b source : ByteArray}

theorem wordAt_past {i : Nat} (h : size b ≤ i) : wordAt b i = 0 :=
  if_neg (by unfold size at h; omega)

/-- Words agree if their bytes do. -/
theorem wordAt_congr {i j : Nat} (hi : i < size b) (hj : j < size source)
    (same : ∀ k < 4, b[4 * i + k]! = source[4 * j + k]!) : wordAt b i = wordAt source j := by
  unfold size at hi hj
  simp only [wordAt]
  rw [if_pos (by omega), if_pos (by omega), same 0, same 1, same 2, same 3] <;> omega

theorem toNat_bytes (a b c d : UInt8) :
    (a.toUInt32 ||| b.toUInt32 <<< 8 ||| c.toUInt32 <<< 16 ||| d.toUInt32 <<< 24).toNat =
      a.toNat + 2 ^ 8 * b.toNat + 2 ^ 16 * c.toNat + 2 ^ 24 * d.toNat := by
  have append (low high n : Nat) (h : low < 2 ^ n) : low ||| high <<< n = low + 2 ^ n * high := by
    rw [Nat.or_comm, ← Nat.shiftLeft_add_eq_or_of_lt h, Nat.shiftLeft_eq, Nat.mul_comm,
      Nat.add_comm]
  have := a.toNat_lt; have := b.toNat_lt; have := c.toNat_lt; have := d.toNat_lt
  simp only [UInt32.toNat_or, UInt32.toNat_shiftLeft, UInt8.toNat_toUInt32, UInt32.reduceToNat,
    Nat.reduceMod]
  repeat rw [Nat.mod_eq_of_lt (by omega)]
  rw [append _ _ 8, append _ _ 16, append _ _ 24] <;> omega

theorem byte_eq {i : UInt64} (h : Addressable b i) (k : USize) (small : k.toNat < 4) :
    byte b i h k small = b[4 * i.toNat + k.toNat]!.toUInt32 := by
  have ⟨place, inside⟩ := address h k small
  rw [getElem!_pos b _ (by omega)]
  simp only [← place]
  rfl

@[simp] theorem toNat_read (i : UInt64) : (read b i).toNat = wordAt b i.toNat := by
  unfold read
  split
  next h => simp only [byte_eq, toNat_bytes, wordAt, if_pos (address h 0 (by simp)).2]; simp
  next => exact UInt32.toNat_ofNat_of_lt' (wordAt_lt ..)

@[simp] theorem get_eq (i : Nat) : get b i = wordAt b i := by
  unfold get
  split
  · rw [toNat_read, Nat.toUInt64_eq, UInt64.toNat_ofNat', Nat.mod_eq_of_lt (by omega)]
  · rfl

theorem bytes_sum (w : UInt32) :
    w.toUInt8.toNat + 2 ^ 8 * (w >>> 8).toUInt8.toNat + 2 ^ 16 * (w >>> 16).toUInt8.toNat +
      2 ^ 24 * (w >>> 24).toUInt8.toNat = w.toNat := by
  have := w.toNat_lt
  simp only [UInt32.toNat_toUInt8, UInt32.toNat_shiftRight, UInt32.reduceToNat, Nat.reduceMod]
  omega

@[simp] theorem size_set (i word : Nat) : size (set b i word) = size b := by
  simp [size, set]

theorem wordAt_set {i : Nat} (inside : i < size b) (word j : Nat) :
    wordAt (set b i word) j = if j = i then word % 2 ^ 32 else wordAt b j := by
  have : 4 * i + 3 < b.size := by unfold size at inside; omega
  split
  next same =>
    have sum := bytes_sum word.toUInt32
    rw [show word.toUInt32.toNat = word % 2 ^ 32 from UInt32.toNat_ofNat'] at sum
    rw [← sum]
    simp (disch := simp only [ByteArray.size_set!]; omega) only [same, wordAt, set,
      ByteArray.getElem!_set!, Nat.add_zero]
    simp (disch := omega) only [ByteArray.size_set!, ByteArray.getElem!_set!, if_pos, if_neg,
      if_true]
  next => simp (disch := omega) only [wordAt, set, ByteArray.size_set!, ByteArray.getElem!_set!_ne]

theorem setByte_eq {b' : ByteArray} {i : UInt64} (h : Addressable b i) (same : b'.size = b.size)
    (k : USize) (small : k.toNat < 4) (v : UInt8) :
    setByte b' i k v = b'.set! (4 * i.toNat + k.toNat) v := by
  have ⟨place, inside⟩ := address h k small
  have below : 4 * i.toUSize + k < b'.usize := by
    have four : (4 : USize).toNat = 4 := by simp
    simp only [Addressable, UInt64.lt_iff_toNat_lt, USize.toNat_toUInt64, USize.toNat_div,
      four] at h
    rw [USize.lt_iff_toNat_lt, place, show b'.usize = b.usize by simp [same]]
    omega
  simp only [setByte, dif_pos below, ← place]
  cases b'
  simp only [ByteArray.uset, ByteArray.set!, Array.uset, Array.set!, Array.setIfInBounds]
  rw [dif_pos]

@[simp] theorem write_eq (i : UInt64) (w : UInt32) : write b i w = set b i.toNat w.toNat := by
  unfold write
  split
  next h => simp [setByte_eq h, set]
  next => rfl

theorem getElem!_append (x y : ByteArray) (i : Nat) :
    (x ++ y)[i]! = if i < x.size then x[i]! else y[i - x.size]! := by
  have := @ByteArray.size_append x y
  have := @ByteArray.getElem_append_left i x y
  have := @ByteArray.getElem_append_right i x y
  simp only [getElem!_def, getElem?_def]
  grind

theorem getElem!_extract {start stop i : Nat} (h : start + i < min stop b.size) :
    (b.extract start stop)[i]! = b[start + i]! := by
  rw [getElem!_pos _ i (by simp; omega), getElem!_pos b _ (by omega), ByteArray.getElem_extract]

theorem size_copy {start count : Nat} (inside : start + count ≤ size source) :
    size (copy source start b (size b) count) = size b + count := by
  simp only [size, copy, ByteArray.copySlice_eq_append, ByteArray.size_append,
    ByteArray.size_extract, ByteArray.size_data] at *
  omega

theorem wordAt_copy {start count : Nat} (inside : start + count ≤ size source) (j : Nat) :
    wordAt (copy source start b (size b) count) j =
      if size b ≤ j ∧ j < size b + count then wordAt source (start + (j - size b))
        else wordAt b j := by
  have grown := size_copy (b := b) inside
  by_cases past : size b + count ≤ j
  · rw [if_neg (by omega), wordAt_past (by omega), wordAt_past (by omega)]
  split <;> refine wordAt_congr (by omega) (by omega) fun k _ => ?_
  all_goals
    clear grown
    simp only [size, copy, ByteArray.copySlice_eq_append, getElem!_append, ByteArray.size_append,
      ByteArray.size_extract] at *
    simp (disch := omega) only [if_pos, if_neg, getElem!_extract]
    congr 1
    omega

theorem zeroPage_spec : size zeroPage = 1024 ∧ ∀ i, wordAt zeroPage i = 0 := by
  have zeros (n i : Nat) : (ByteArray.mk (.replicate n 0))[i]! = 0 := by
    simp only [getElem!_def, getElem?_def, ByteArray.getElem_eq_getElem_data,
      Array.getElem_replicate]
    split <;> simp_all <;> rfl
  unfold zeroPage
  exact ⟨by simp only [size, ByteArray.size, Array.size_replicate], by simp [wordAt, zeros]⟩

theorem appendZeros_spec (b : ByteArray) (count : Nat) :
    size (appendZeros b count) = size b + count ∧ wordAt (appendZeros b count) = wordAt b := by
  have page (b : ByteArray) (count : Nat) (h : count ≤ 1024) :
      size (copy zeroPage 0 b (size b) count) = size b + count ∧
        wordAt (copy zeroPage 0 b (size b) count) = wordAt b := by
    have inside : 0 + count ≤ size zeroPage := by rw [zeroPage_spec.1]; omega
    refine ⟨size_copy inside, funext fun j => ?_⟩
    rw [wordAt_copy inside, zeroPage_spec.2]
    exact ite_eq_right_iff.mpr fun h => (wordAt_past h.1).symm
  induction count using Nat.strongRecOn generalizing b with | ind count ih =>
  rw [appendZeros]
  split
  next h => exact page b count h
  next =>
    rw [(ih _ (by omega) _).1, (ih _ (by omega) _).2, (page b _ (Nat.le_refl _)).1]
    exact ⟨by omega, (page b _ (Nat.le_refl _)).2⟩

theorem zeros_spec (count : Nat) :
    size (zeros count) = count ∧ ∀ i, wordAt (zeros count) i = 0 := by
  have empty : size (.emptyWithCapacity (4 * count)) = 0 := Nat.zero_div 4
  rw [zeros, (appendZeros_spec ..).1, (appendZeros_spec ..).2, empty]
  exact ⟨by omega, fun i => wordAt_past (by omega)⟩

end Words

@[simp] theorem Block.cell_eq : Block.cell = Block.code := by
  funext b row column
  exact Words.get_eq _

end Datalog
