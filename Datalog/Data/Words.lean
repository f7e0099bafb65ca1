import Datalog.Spec.Input

/-!
# Words

A `ByteArray` as an array of 32-bit words, which is 0 past its end. All reasoning about bytes and
machine addresses stays in this file and its proofs.
-/

namespace Datalog.Words

@[inline] def size (b : ByteArray) : Nat := b.size / 4

/-- The word's bytes exist, and machine arithmetic reaches them. -/
abbrev Addressable (b : ByteArray) (i : UInt64) : Prop := i < (b.usize / 4).toUInt64

theorem address {b : ByteArray} {i : UInt64} (h : Addressable b i) (k : USize)
    (small : k.toNat < 4) :
    (4 * i.toUSize + k).toNat = 4 * i.toNat + k.toNat ∧ 4 * i.toNat + 3 < b.size := by
  have four : (4 : USize).toNat = 4 := by simp
  simp only [Addressable, UInt64.lt_iff_toNat_lt, USize.toNat_toUInt64, ByteArray.usize,
    USize.toNat_div, Nat.toUSize_eq, USize.toNat_ofNat', USize.toNat_add, USize.toNat_mul,
    UInt64.toNat_toUSize, four] at h ⊢
  rcases System.Platform.numBits_eq with e | e <;> rw [e] at h ⊢ <;> omega

@[inline] def byte (b : ByteArray) (i : UInt64) (h : Addressable b i) (k : USize)
    (small : k.toNat < 4 := by simp) : UInt32 :=
  (b.uget (4 * i.toUSize + k) (by have := address h k small; omega)).toUInt32

@[noinline] def readSlowly (b : @& ByteArray) (i : UInt64) : UInt32 := (wordAt b i.toNat).toUInt32

@[inline] def read (b : ByteArray) (i : UInt64) : UInt32 :=
  if h : Addressable b i then
    byte b i h 0 ||| byte b i h 1 <<< 8 ||| byte b i h 2 <<< 16 ||| byte b i h 3 <<< 24
  else readSlowly b i

/-- `wordAt`, but quick. A bound of 2^32 or more would be parsed from text at each call. -/
@[inline] def get (b : ByteArray) (i : Nat) : Nat :=
  if i < 0xFFFFFFFF then (read b i.toUInt64).toNat else wordAt b i

@[noinline] def set (b : ByteArray) (i word : Nat) : ByteArray :=
  let w := word.toUInt32
  b.set! (4 * i) w.toUInt8 |>.set! (4 * i + 1) (w >>> 8).toUInt8
    |>.set! (4 * i + 2) (w >>> 16).toUInt8 |>.set! (4 * i + 3) (w >>> 24).toUInt8

@[inline] def setByte (b : ByteArray) (i : UInt64) (k : USize) (byte : UInt8) : ByteArray :=
  let place := 4 * i.toUSize + k
  if h : place < b.usize then b.uset place byte (by
    simp only [ByteArray.usize, USize.lt_iff_toNat_lt, Nat.toUSize_eq, USize.toNat_ofNat'] at h
    exact Nat.lt_of_lt_of_le h (Nat.mod_le ..))
  else b

/-- `set`, but quick. -/
@[inline] def write (b : ByteArray) (i : UInt64) (w : UInt32) : ByteArray :=
  if Addressable b i then
    setByte (setByte (setByte (setByte b i 0 w.toUInt8) i 1 (w >>> 8).toUInt8)
      i 2 (w >>> 16).toUInt8) i 3 (w >>> 24).toUInt8
  else set b i.toNat w.toNat

def push (b : ByteArray) (word : Nat) : ByteArray :=
  let w := word.toUInt32
  b.push w.toUInt8 |>.push (w >>> 8).toUInt8 |>.push (w >>> 16).toUInt8 |>.push (w >>> 24).toUInt8

/-- Writes `count` words of `source` over those of `target`, which grows if it must. -/
@[inline] def copy (source : ByteArray) (start : Nat) (target : ByteArray) (place count : Nat) :
    ByteArray :=
  source.copySlice (4 * start) target (4 * place) (4 * count) (exact := false)

@[irreducible] def zeroPage : ByteArray := ⟨Array.replicate 4096 0⟩

def appendZeros (b : ByteArray) (count : Nat) : ByteArray :=
  if count ≤ 1024 then copy zeroPage 0 b (size b) count
  else appendZeros (copy zeroPage 0 b (size b) 1024) (count - 1024)
termination_by count
decreasing_by omega

def zeros (count : Nat) : ByteArray :=
  appendZeros (.emptyWithCapacity (4 * count)) count

end Datalog.Words

/-- `Block.code`, read quickly. -/
@[inline] def Datalog.Block.cell (b : Block) (row column : Nat) : Nat :=
  Words.get b.bytes (b.start + row * b.stride + column)
