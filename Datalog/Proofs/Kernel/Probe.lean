import Datalog.Kernel.Goals
import Datalog.Proofs.Kernel.Store

/-! By any access, a probe offers all rows that can match, and none outside its window. -/

namespace Datalog.Probe

/-- The probe's way of access fits a key of these columns. -/
structure Keyed (p : Probe) (columns : List Nat) : Prop where
  rows : p.rows.Valid
  high : p.high.toNat ≤ p.rows.count
  access : match p.access with
    | .scan => True
    | .row => columns = List.range p.rows.width.toNat
    | .index index => index.Valid p.rows.width p.rows.toList ∧ index.columns.toList = columns ∧
      index.covered = p.rows.length

def InWindow (p : Probe) (row : List Nat) : Prop :=
  ∃ position, p.low.toNat ≤ position ∧ position < p.high.toNat ∧ p.rows.toList[position]? = some row

def Agrees (p : Probe) (columns : List Nat) (env : Bindings) (row : List Nat) : Prop :=
  ∀ (j : Nat) column, columns[j]? = some column → row[column]? = some env[p.key[j]!]!

/-- The entries from `start` to `stop` are in the window, and hold each of its rows that agrees. -/
structure Offers (p : Probe) (columns : List Nat) (env : Bindings) (e : Entries)
    (start stop : UInt32) : Prop where
  only : ∀ k : UInt32, start.toNat ≤ k.toNat → k.toNat < stop.toNat →
    p.InWindow (e.row p.rows.width k)
  all : ∀ row, p.InWindow row → p.Agrees columns env row →
    ∃ k : UInt32, start.toNat ≤ k.toNat ∧ k.toNat < stop.toNat ∧ e.row p.rows.width k = row
  once : ∀ j k : UInt32, start.toNat ≤ j.toNat → j.toNat < k.toNat → k.toNat < stop.toNat →
    e.row p.rows.width j ≠ e.row p.rows.width k

variable {p : Probe} {columns : List Nat} {env : Bindings}

theorem Keyed.distinct (keyed : p.Keyed columns) {i j : Nat} {x y : List Nat} (earlier : i < j)
    (a : p.rows.toList[i]? = some x) (b : p.rows.toList[j]? = some y) : x ≠ y := by
  have ⟨_, a⟩ := List.getElem?_eq_some_iff.mp a
  have ⟨_, b⟩ := List.getElem?_eq_some_iff.mp b
  exact a ▸ b ▸ List.pairwise_iff_getElem.mp keyed.rows.distinct i j _ _ earlier

theorem Keyed.offers_scan (keyed : p.Keyed columns) :
    p.Offers columns env p.rows.log p.low p.high := by
  have := keyed.high
  refine ⟨fun k a b => ⟨_, a, b, (keyed.rows.entry (by omega)).2⟩,
    fun row ⟨position, a, b, found⟩ _ => ?_, fun j k _ earlier _ =>
      keyed.distinct earlier (keyed.rows.entry (by omega)).2 (keyed.rows.entry (by omega)).2⟩
  obtain ⟨k, rfl⟩ := exists_word b
  exact ⟨k, a, b, by simpa [found, eq_comm] using (keyed.rows.entry (k := k) (by omega)).2⟩

theorem Keyed.stamp_iff (keyed : p.Keyed (List.range p.rows.width.toNat)) (row : List Nat) :
    let stamp := p.rows.stamp (env[p.key[·]!]!)
    p.InWindow row ∧ p.Agrees (List.range p.rows.width.toNat) env row ↔
      (p.low < stamp ∧ stamp ≤ p.high) ∧ row = tuple p.rows.width.toNat (env[p.key[·]!]!) := by
  have found := @Rows.Stores.find_iff _ _ (env[p.key[·]!]!) keyed.rows
  simp only [UInt32.lt_iff_toNat_lt, UInt32.le_iff_toNat_le, Rows.find] at *
  constructor
  · intro ⟨⟨position, _, _, listed⟩, agrees⟩
    have length := Rows.length_of_mem (List.mem_of_getElem? listed)
    have same : row = tuple p.rows.width.toNat (env[p.key[·]!]!) := List.ext_getElem? fun j => by
      have := agrees j j; rw [getElem?_tuple]; grind
    have := found.mpr (same ▸ listed)
    exact ⟨by omega, same⟩
  · rintro ⟨_, rfl⟩
    exact ⟨⟨(p.rows.stamp (env[p.key[·]!]!)).toNat - 1, by omega, by omega, found.mp (by omega)⟩,
      fun j column _ => by rw [getElem?_tuple]; grind⟩

theorem Keyed.offers_row (keyed : p.Keyed (List.range p.rows.width.toNat)) :
    let stamp := p.rows.stamp (env[p.key[·]!]!)
    p.Offers (List.range p.rows.width.toNat) env p.rows.log (stamp - 1)
      (if p.low < stamp ∧ stamp ≤ p.high then stamp else 0) := by
  intro stamp
  have spec := keyed.stamp_iff (env := env)
  split
  next inside =>
    have ⟨low, high⟩ := inside
    rw [UInt32.lt_iff_toNat_lt] at low; rw [UInt32.le_iff_toNat_le] at high
    have pred := toNat_pred (i := stamp) (UInt32.lt_iff_toNat_lt.mpr (by simp; omega))
    have entry := (keyed.rows.entry (k := stamp - 1) (by have := keyed.high; omega)).2
    refine ⟨fun k _ _ => ?_, fun row a b => ⟨stamp - 1, by omega, by omega, ?_⟩, by omega⟩
    · obtain rfl : k = stamp - 1 := UInt32.toNat_inj.mp (by omega)
      exact ⟨_, by omega, by omega, entry⟩
    · rw [((spec row).mp ⟨a, b⟩).2]
      exact Option.some.inj (entry.symm.trans (keyed.rows.find_iff.mp pred.symm))
  next outside => exact ⟨nofun, fun row a b => (outside ((spec row).mp ⟨a, b⟩).1).elim, nofun⟩

theorem Keyed.offers_index {index : Index} (keyed : p.Keyed columns)
    (access : p.access = .index index) :
    let bucket := index.bucket (env[p.key[·]!]!)
    let stop := bucket.upTo p.rows.width p.high (bucket.count p.rows.width).toUInt32
    p.Offers columns env bucket (if p.low = 0 then 0 else bucket.upTo p.rows.width p.low stop)
      stop := by
  have fits := keyed.access
  simp only [access] at fits
  have ⟨valid, same, covered⟩ := fits
  have inside :
    Index.bucketOf index.buckets.size index.columns.size (env[p.key[·]!]!) < index.buckets.size :=
    Nat.mod_lt _ valid.lists.1
  have ⟨positions, copies, sorted, few, _, all⟩ := valid.lists.2 _ inside
  replace copies : (index.bucket (env[p.key[·]!]!)).Copies p.rows.width p.rows.toList
    positions := by
    simpa only [Index.bucket, getElem!_pos, inside] using copies
  generalize index.bucket _ = bucket at copies ⊢
  dsimp only
  have count : (bucket.count p.rows.width).toUInt32.toNat = positions.length := by
    rw [copies.count, toNat_toUInt32 (Nat.lt_of_le_of_lt few index.covered.toNat_lt)]
  have ⟨stops, high⟩ := copies.upTo sorted p.high (Nat.le_of_eq count)
  generalize bucket.upTo p.rows.width p.high _ = stop at *
  have low : ∀ i q, i < stop.toNat → positions[i]? = some q →
      (i < (if p.low = 0 then 0 else bucket.upTo p.rows.width p.low stop).toNat ↔
        q < p.low.toNat) := by
    split
    · simp [*]
    · exact (copies.upTo sorted p.low (by omega)).2
  generalize (if p.low = 0 then _ else _ : UInt32) = start at *
  refine ⟨fun k _ _ => ?_, fun row ⟨q, _, _, found⟩ agrees => ?_,
    fun j k _ earlier _ => ?_⟩
  · have found := List.getElem?_eq_getElem (l := positions) (i := k.toNat) (by omega)
    have := low _ _ ‹_› found; have := high _ _ (by omega) found
    exact ⟨_, by omega, by omega, (copies.entry k _ found).2⟩
  · have listed :=
      all q (by have := keyed.high; rw [covered]; unfold Rows.count at this; omega) row _ found
      (fun j h => agrees j _ (by simp [← same, h])) rfl
    obtain ⟨i, h, rfl⟩ := List.getElem_of_mem listed
    obtain ⟨k, rfl⟩ := exists_word (count ▸ h)
    have place := List.getElem?_eq_getElem h
    have below := (high _ _ (by omega) place).mpr ‹_›
    have := low _ _ below place
    exact ⟨k, by omega, below, Option.some.inj ((copies.entry k _ place).2.symm.trans found)⟩
  · exact keyed.distinct (List.pairwise_iff_getElem.mp sorted _ _ (by omega) (by omega) earlier)
      (copies.entry j _ (by simp)).2 (copies.entry k _ (by simp)).2

theorem Keyed.candidates (keyed : p.Keyed columns) (env : Bindings) :
    ∃ e start stop, p.Offers columns env e start stop ∧
      ∀ {α : Type} (use : Entries → UInt32 → UInt32 → α),
        p.candidates env use = use e start stop := by
  unfold Probe.candidates
  cases access : p.access with
  | scan => exact ⟨_, _, _, keyed.offers_scan, fun _ => rfl⟩
  | row =>
    obtain rfl : columns = _ := by simpa only [access] using keyed.access
    exact ⟨_, _, _, keyed.offers_row, fun _ => rfl⟩
  | index index => exact ⟨_, _, _, keyed.offers_index access, fun _ => rfl⟩

end Datalog.Probe
