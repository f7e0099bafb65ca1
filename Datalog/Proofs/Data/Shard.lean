import Datalog.Data.Shard
import Datalog.Proofs.Data.Entries

/-! A shard finds exactly the rows that were written to it, also after it has grown. -/

namespace Datalog

theorem hashRow_congr {w : UInt32} {f g : Nat → Nat} (same : tuple w.toNat f = tuple w.toNat g) :
    hashRow w f = hashRow w g := by
  rw [hashRow, hashRow, foldWords_congr fun _ j h => by rw [tuple_eq_iff.mp same _ h]]

namespace Shard

variable {slots : Entries} {homes w : UInt32} {L L' : List (List Nat)} {r : Nat → Nat}

/-- A search for `target` that starts at `start` passes all slots before `stop`. -/
def Passes (slots : Entries) (w : UInt32) (target : List Nat) (start stop : UInt32) : Prop :=
  start.toNat ≤ stop.toNat ∧ ∀ j : UInt32, start.toNat ≤ j.toNat → j.toNat < stop.toNat →
    slots.stamp w j ≠ 0 ∧ slots.row w j ≠ target

theorem seek_spec (slots : Entries) (w : UInt32) (r : Nat → Nat) (start : UInt32) :
    let k := seek slots w r start
    Passes slots w (tuple w.toNat r) start k ∧
      (k.toNat < 0xFFFFFFFF → slots.stamp w k = 0 ∨ slots.row w k = tuple w.toNat r) := by
  fun_induction seek with
  | case1 k _ stops => simp at stops; grind [Passes]
  | case2 k h goes ih =>
    have := toNat_succ h
    have := @UInt32.toNat_inj k
    simp at goes
    simp only [Passes] at *
    grind
  | case3 k h => simp [UInt32.le_iff_toNat_le] at h; grind [Passes]

/-- Each full slot holds a row of `L` with its stamp, where the search for that row ends. -/
def Filter (slots : Entries) (homes w : UInt32) (L : List (List Nat)) : Prop :=
  ∀ k, slots.stamp w k ≠ 0 →
    k.toNat < 0xFFFFFFFF ∧ k.toNat < slots.count w ∧
      L[(slots.stamp w k).toNat - 1]? = some (slots.row w k) ∧
      Passes slots w (slots.row w k) (home homes w (slots.cell w k)) k

def Has (slots : Entries) (w : UInt32) (target : List Nat) : Prop :=
  ∃ k, slots.stamp w k ≠ 0 ∧ slots.row w k = target

theorem home_congr {f g : Nat → Nat} (same : tuple w.toNat f = tuple w.toNat g) :
    home homes w f = home homes w g := by
  rw [home, hashRow_congr same, home]

theorem Filter.mono (f : Filter slots homes w L) (longer : L <+: L') : Filter slots homes w L' :=
  fun k full => have ⟨a, b, c, d⟩ := f k full; ⟨a, b, longer.getElem?_some c, d⟩

theorem Filter.slotOf_eq (f : Filter slots homes w L) {k : UInt32} (full : slots.stamp w k ≠ 0)
    (same : slots.row w k = tuple w.toNat r) : slotOf slots homes w r = k := by
  have ⟨small, _, _, path⟩ := f k full
  rw [home_congr same, same] at path
  have ⟨found, stops⟩ := seek_spec slots w r (home homes w r)
  have := path.2 (seek slots w r (home homes w r)) found.1
  have := found.2 k path.1
  exact UInt32.toNat_inj.mp (by unfold slotOf; grind)

theorem Filter.row_slotOf (f : Filter slots homes w L)
    (full : slots.stamp w (slotOf slots homes w r) ≠ 0) :
    slots.row w (slotOf slots homes w r) = tuple w.toNat r :=
  ((seek_spec ..).2 (f _ full).1).resolve_left full

/-- Full slots have distinct stamps, and there are too few stamps to fill all slots after a home. -/
theorem Filter.slotOf_lt (f : Filter slots homes w L) (few : L.length ≤ capacity) :
    (slotOf slots homes w r).toNat < 0xFFFFFFFF := by
  refine Decidable.byContradiction fun atEnd => ?_
  have early : (home homes w r).toNat < 2 ^ 31 := by simp only [home, UInt32.toNat_mod]; simp; omega
  let run := List.range' (home homes w r).toNat (capacity + 1)
  have full (n : Nat) (h : n ∈ run) : n.toUInt32.toNat = n ∧ slots.stamp w n.toUInt32 ≠ 0 := by
    have ⟨_, _⟩ := List.mem_range'_1.mp h
    have small : n.toUInt32.toNat = n := toNat_toUInt32 (by unfold capacity at *; omega)
    exact ⟨small, ((seek_spec slots w r (home homes w r)).1.2 _ (by omega)
      (by unfold slotOf capacity at *; omega)).1⟩
  have distinct : (run.map fun n => slots.row w n.toUInt32).Nodup := by
    refine List.pairwise_map.mpr
      (List.Pairwise.imp_of_mem (fun {m n} hm hn differ same => ?_) List.nodup_range')
    have := (f.slotOf_eq (full m hm).2 same).symm.trans (f.slotOf_eq (full n hn).2 rfl)
    exact differ (by rw [← (full m hm).1, this, (full n hn).1])
  have := distinct.length_le_of_subset (l₂ := L) (List.forall_mem_map.mpr fun n h =>
    List.mem_of_getElem? (f _ (full n h).2).2.2.1)
  simp only [run, List.length_map, List.length_range'] at this
  omega

theorem Filter.write (f : Filter slots homes w L) (few : L.length ≤ capacity) {s : UInt32}
    (stamped : s ≠ 0)
    (listed : L[s.toNat - 1]? = some (tuple w.toNat r)) (small : ∀ j < w.toNat, r j < 2 ^ 32) :
    let slots' := slots.write w (slotOf slots homes w r) s r
    Filter slots' homes w L ∧ Has slots' w (tuple w.toNat r) ∧ ∀ t, Has slots w t →
      Has slots' w t := by
  have path : Passes slots w _ _ (slotOf slots homes w r) := (seek_spec ..).1
  have inside := f.slotOf_lt (r := r) few
  have overwritten := f.row_slotOf (r := r)
  generalize slotOf slots homes w r = place at *
  intro slots'
  have here : slots'.stamp w place = s ∧ slots'.row w place = _ := Entries.write_here s small
  have kept (k : UInt32) (full : slots.stamp w k ≠ 0) :
      slots'.stamp w k ≠ 0 ∧ slots'.row w k = slots.row w k := by
    have := @Entries.write_elsewhere slots w place s r k; grind
  have passes {t a b} (old : Passes slots w t a b) : Passes slots' w t a b :=
    ⟨old.1, fun j ha hb => by have := old.2 j ha hb; have := kept j; grind⟩
  refine ⟨fun k full => ?_, ⟨place, by grind⟩, fun t ⟨k, _⟩ => ⟨k, by have := kept k; grind⟩⟩
  by_cases same : k = place
  · rw [same, here.1, home_congr here.2, here.2]
    exact ⟨inside, Entries.count_write _ _ (.inr rfl), listed, passes path⟩
  · have ⟨stamp, row⟩ : slots'.stamp w k = _ ∧ slots'.row w k = _ :=
      Entries.write_elsewhere s r same
    have ⟨a, b, c, d⟩ := f k (stamp ▸ full)
    rw [stamp, home_congr row, row]
    exact ⟨a, Entries.count_write _ _ (.inl b), c, passes d⟩

theorem Filter.refile {old : Entries} (f : Filter old homes w L) (few : L.length ≤ capacity)
    (count more : UInt32) :
    Filter (refile old count more w) more w L ∧ ∀ k : UInt32, k.toNat < count.toNat →
      old.stamp w k ≠ 0 → Has (refile old count more w) w (old.row w k) := by
  unfold Shard.refile
  apply foldWords_induction (motive := fun n slots => Filter slots more w L ∧
    ∀ k : UInt32, k.toNat < n → old.stamp w k ≠ 0 → Has slots w (old.row w k))
  · exact Nat.zero_le _
  · exact ⟨fun k full => (full (Entries.stamp_blank _)).elim, nofun⟩
  intro k slots _ _ ⟨filter, moved⟩
  have earlier {j : UInt32} (h : j.toNat < k.toNat + 1) (other : j ≠ k) : j.toNat < k.toNat := by
    have := mt UInt32.toNat_inj.mp other; omega
  by_cases full : old.stamp w k = 0
  · rw [if_pos full]
    exact ⟨filter, fun j h isFull => moved j (earlier h fun same => isFull (same ▸ full)) isFull⟩
  · have ⟨filter, new, kept⟩ :=
      filter.write (r := old.cell w k) few full (f k full).2.2.1 fun j _ => Entries.cell_lt j
    rw [if_neg full]
    refine ⟨filter, fun j h isFull => ?_⟩
    by_cases same : j = k
    · rw [same]; exact new
    · exact kept _ (moved j (earlier h same) isFull)

theorem withRoom_spec {s : Shard} (f : Filter s.slots s.homes w L) (few : L.length ≤ capacity)
    (expected : UInt32) :
    Filter (s.withRoom w expected).slots (s.withRoom w expected).homes w L ∧
      ∀ t, Has s.slots w t → Has (s.withRoom w expected).slots w t := by
  unfold withRoom
  split
  · exact ⟨f, fun _ => id⟩
  simp only [grow]
  refine ⟨(f.refile few _ _).1, fun t ⟨k, full, row⟩ => ?_⟩
  have ⟨_, _, _⟩ := f k full
  rw [← row]
  exact (f.refile few _ _).2 k (by rw [toNat_toUInt32] <;> omega) full

end Shard

end Datalog
