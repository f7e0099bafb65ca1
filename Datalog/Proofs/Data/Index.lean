import Datalog.Data.Index
import Datalog.Proofs.Data.Rows

/-! Each bucket of an index lists, in order, the covered rows whose keys lead to it. -/

namespace Datalog.Index

variable {index : Index} {w : UInt32} {L L' : List (List Nat)} {rows : Rows}

/-- A key that is wider than a word can count is hashed in part, which does no harm. -/
theorem bucketOf_congr {buckets width : Nat} {f g : Nat → Nat} (same : ∀ j < width, f j = g j) :
    bucketOf buckets width f = bucketOf buckets width g := by
  have : hashRow width.toUInt32 f = hashRow width.toUInt32 g :=
    hashRow_congr (tuple_eq_iff.mpr fun j h => same j (by simp at h; omega))
  grind [bucketOf]

/-- The first `covered` positions of `L` that belong in bucket `b`, and perhaps others. -/
def Lists (columns : Array Nat) (buckets : Array Entries) (w : UInt32) (L : List (List Nat))
    (covered : Nat) : Prop :=
  0 < buckets.size ∧ ∀ b (h : b < buckets.size), ∃ positions,
    buckets[b].Copies w L positions ∧ positions.Pairwise (· < ·) ∧ positions.length ≤ covered ∧
      (∀ p ∈ positions, p < covered) ∧
      ∀ p < covered, ∀ (t : List Nat) (key : Nat → Nat), L[p]? = some t →
        (∀ j < columns.size, t[columns[j]!]? = some (key j)) →
        bucketOf buckets.size columns.size key = b → p ∈ positions

structure Valid (index : Index) (w : UInt32) (L : List (List Nat)) : Prop where
  covered : index.covered.toNat ≤ L.length
  lists : Lists index.columns index.buckets w L index.covered.toNat

theorem Valid.mono (v : index.Valid w L) (longer : L <+: L') : index.Valid w L' := by
  refine ⟨Nat.le_trans v.covered longer.length_le, v.lists.1, fun b h => ?_⟩
  have ⟨positions, copies, sorted, few, below, all⟩ := v.lists.2 b h
  refine ⟨positions, copies.mono longer, sorted, few, below, fun p h t key found =>
    all p h t key ?_⟩
  have := v.covered
  obtain ⟨_, rfl⟩ := longer
  grind

theorem valid_empty (columns : Array Nat) (buckets : Nat) : (empty columns buckets).Valid w L :=
  ⟨by simp [empty], by simp [empty],
    fun b h => ⟨[], by simp [empty, Entries.Copies.empty]⟩⟩

theorem Valid.extend (v : index.Valid rows.width L) (s : rows.Stores L) :
    (index.extend rows).Valid rows.width L := by
  have count : rows.length.toNat = L.length := s.count
  refine ⟨Nat.le_of_eq count,
    foldWords_induction (fun n buckets => Lists index.columns buckets rows.width L n)
    (count ▸ v.covered) v.lists fun k buckets _ inside ⟨nonempty, lists⟩ =>
      ⟨by simpa, fun b h => ?_⟩⟩
  simp only [Array.size_modify] at h ⊢
  have ⟨positions, copies, sorted, few, below, all⟩ := lists b h
  have entry := s.entry inside
  rw [Array.getElem_modify]
  split
  · exact ⟨positions ++ [k.toNat], copies.push (by simpa [s.log.count, ← count]) entry,
      by grind, by simpa, by grind, fun p _ t key => by have := fun h => all p h t key; grind⟩
  next elsewhere =>
    refine ⟨positions, copies, sorted, by omega, by grind, fun p _ t key found agrees here => ?_⟩
    refine all p (Decidable.byContradiction fun last =>
      elsewhere (here ▸ bucketOf_congr fun j h => ?_)) t key
      found agrees here
    obtain rfl : t = rows.log.row rows.width k := by grind
    have := agrees j h
    rw [Entries.row, getElem?_tuple] at this
    grind

theorem Valid.catchUp (v : index.Valid rows.width L) (s : rows.Stores L) (codes : Nat) :
    (index.catchUp rows codes).Valid rows.width L := by
  simp only [Index.catchUp]
  generalize (if index.columns.size = 1 then _ else _ : Nat) = ideal
  split
  · exact (valid_empty ..).extend s
  · exact v.extend s

end Datalog.Index
