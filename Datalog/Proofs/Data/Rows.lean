import Datalog.Data.Rows
import Datalog.Proofs.Data.Shard

/-! `Rows` is a list of distinct rows, to which `insert` appends. -/

namespace Datalog.Rows

def toList (rows : Rows) : List (List Nat) :=
  (List.range rows.count).map fun k => rows.log.row rows.width k.toUInt32

def shard (rows : Rows) (i : Nat) : Shard := rows.shards.getD i {}

structure Stores (rows : Rows) (L : List (List Nat)) : Prop where
  count : rows.count = L.length
  few : L.length ≤ capacity
  distinct : L.Nodup
  log : rows.log.Copies rows.width L (List.range L.length)
  filter : ∀ i, Shard.Filter (rows.shard i).slots (rows.shard i).homes rows.width L
  filed : ∀ r, tuple rows.width.toNat r ∈ L →
    Shard.Has (rows.shard (shardOf rows.width rows.grain r)).slots rows.width
      (tuple rows.width.toNat r)

abbrev Valid (rows : Rows) : Prop := rows.Stores rows.toList

variable {rows : Rows} {L : List (List Nat)} {r : Nat → Nat}

@[simp] theorem length_toList : rows.toList.length = rows.count := by simp [toList]

theorem length_of_mem {t : List Nat} (h : t ∈ rows.toList) : t.length = rows.width.toNat := by
  obtain ⟨_, _, rfl⟩ := List.mem_map.mp h
  exact length_tuple

theorem Stores.entry (s : rows.Stores L) {k : UInt32} (h : k.toNat < rows.count) :
    (rows.log.stamp rows.width k).toNat = k.toNat + 1 ∧
      L[k.toNat]? = some (rows.log.row rows.width k) :=
  s.log.entry k _ (by have := s.count; grind)

theorem Stores.toList_eq (s : rows.Stores L) : rows.toList = L := by
  refine List.ext_getElem (by simp [s.count]) fun i h _ => ?_
  obtain ⟨k, rfl⟩ := exists_word (length_toList ▸ h)
  have := (s.entry (length_toList ▸ h)).2
  simp_all [toList]

theorem Stores.valid (s : rows.Stores L) : rows.Valid := by rwa [Valid, s.toList_eq]

theorem stores_empty (width grain : UInt32) : Stores { width, grain } [] :=
  ⟨rfl, by simp, by simp, .empty, by simp [shard, Shard.Filter], by simp⟩

theorem stamp_eq :
    rows.stamp r = (rows.shard (shardOf rows.width rows.grain r)).find rows.width r := by
  simp only [stamp, shard]
  split <;> simp [*, Shard.find]

theorem Stores.find_sound (s : rows.Stores L) (found : rows.stamp r ≠ 0) :
    L[rows.find r - 1]? = some (tuple rows.width.toNat r) := by
  rw [find]
  rw [stamp_eq] at found ⊢
  exact (s.filter _).row_slotOf found ▸ (s.filter _ _ found).2.2.1

theorem Stores.contains_iff (s : rows.Stores L) :
    rows.contains r ↔ tuple rows.width.toNat r ∈ L := by
  rw [contains, bne_iff_ne]
  refine ⟨fun found => List.mem_of_getElem? (s.find_sound found), fun listed => ?_⟩
  have ⟨k, full, same⟩ := s.filed r listed
  rwa [stamp_eq, Shard.find, (s.filter _).slotOf_eq full same]

theorem find_ne_zero : rows.find r ≠ 0 ↔ rows.contains r := by
  simp [find, contains, ← UInt32.toNat_inj]

theorem Stores.find_iff (s : rows.Stores L) {p : Nat} :
    rows.find r = p + 1 ↔ L[p]? = some (tuple rows.width.toNat r) := by
  have sound := fun h => s.find_sound (r := r) (bne_iff_ne.mp (find_ne_zero.mp h))
  refine ⟨by grind, fun listed => ?_⟩
  have found := find_ne_zero.mpr (s.contains_iff.mpr (List.mem_of_getElem? listed))
  have := (List.getElem?_inj (by grind) s.distinct).mp (listed.trans (sound found).symm)
  omega

theorem shardOf_congr {w grain : UInt32} {f g : Nat → Nat}
    (same : tuple w.toNat f = tuple w.toNat g) :
    shardOf w grain f = shardOf w grain g := by
  unfold shardOf
  split
  · rfl
  next h => rw [tuple_eq_iff.mp same 0 (by simp [UInt32.lt_iff_toNat_lt] at h; omega)]

theorem pad_spec (shards : Array Shard) (i : Nat) :
    let padded := if i < shards.size then shards else pad shards i
    i < padded.size ∧ ∀ j, padded.getD j {} = shards.getD j {} := by
  split
  · simpa
  · exact And.imp_left (fun size => Nat.lt_of_lt_of_eq i.lt_succ_self size.symm) <|
      foldRange_induction (stop := i + 1)
      (fun n (padded : Array Shard) => padded.size = n ∧ ∀ j, padded.getD j {} = shards.getD j {})
      (by omega) (by simp) (by simp only [Array.getD_eq_getD_getElem?]; grind)

/-- The rows with one shard replaced, and with the log and its length as given. -/
theorem Stores.replace (s : rows.Stores L) {next : Rows} {L' : List (List Nat)} {new : Shard}
    (same : next.width = rows.width ∧ next.grain = rows.grain)
    (shards : ∀ j, next.shard j = if j = shardOf rows.width rows.grain r then new else rows.shard j)
    (longer : L <+: L') (filter : Shard.Filter new.slots new.homes rows.width L')
    (kept : ∀ t, Shard.Has (rows.shard (shardOf rows.width rows.grain r)).slots rows.width t →
      Shard.Has new.slots rows.width t)
    (added : ∀ t ∈ L', t ∈ L ∨ t = tuple rows.width.toNat r ∧ Shard.Has new.slots rows.width t)
    (count : next.count = L'.length) (few : L'.length ≤ capacity) (distinct : L'.Nodup)
    (log : next.log.Copies next.width L' (List.range L'.length)) : next.Stores L' := by
  refine ⟨count, few, distinct, log, fun j => ?_, fun f listed => ?_⟩ <;>
    simp only [shards, same] at *
  · split
    · exact filter
    · exact (s.filter j).mono longer
  · rcases added _ listed with old | ⟨equal, has⟩
    · have := s.filed f old; grind
    · rwa [if_pos (shardOf_congr equal)]

@[simp] theorem width_insert : (rows.insert r).width = rows.width := by
  simp only [insert]; repeat' split
  all_goals rfl

theorem Stores.insert (s : rows.Stores L) (small : ∀ j < rows.width.toNat, r j < 2 ^ 32) :
    (rows.insert r).Stores
      (if tuple rows.width.toNat r ∈ L ∨ capacity ≤ L.length then
        L else L ++ [tuple rows.width.toNat r]) := by
  have ⟨inside, padding⟩ := pad_spec rows.shards (shardOf rows.width rows.grain r)
  have count : rows.length.toNat = L.length := s.count
  simp only [Rows.insert]
  generalize (if _ < rows.shards.size then rows.shards else _) = padded at *
  have taken : padded[shardOf rows.width rows.grain r] =
    rows.shard (shardOf rows.width rows.grain r) := by
    simpa [inside, shard] using padding (shardOf rows.width rows.grain r)
  simp only [Array.swapAt!, dif_pos inside, Array.swapAt_def, taken]
  have replaced (new : Shard) (j : Nat) :
      ((padded.set _ {} inside).set! (shardOf rows.width rows.grain r) new).getD j {} =
        if j = shardOf rows.width rows.grain r then new else rows.shard j := by
    have := padding j
    simp only [shard, Array.getD_eq_getD_getElem?] at this ⊢
    grind
  generalize (Array.getD _ _ ({} : Shard)).used = expected
  have ⟨filter, kept⟩ :=
    Shard.withRoom_spec (s.filter (shardOf rows.width rows.grain r)) s.few expected
  have filed := fun h => kept _ (s.filed r h)
  generalize (rows.shard _).withRoom rows.width expected = old at *
  have present : old.slots.stamp rows.width (Shard.slotOf old.slots old.homes rows.width r) ≠ 0 ↔
      tuple rows.width.toNat r ∈ L :=
    ⟨fun full => filter.row_slotOf full ▸ List.mem_of_getElem? (filter _ full).2.2.1,
     fun listed => have ⟨k, full, same⟩ := filed listed; filter.slotOf_eq full same ▸ full⟩
  simp only [Bool.or_eq_true, bne_iff_ne, present, decide_eq_true_eq, count]
  split
  · exact s.replace (r := r) (new := old) ⟨rfl, rfl⟩ (replaced _) (List.prefix_refl _)
      filter kept (fun _ => .inl) s.count s.few s.distinct s.log
  next absent =>
    have succ : (rows.length + 1).toNat = L.length + 1 := by
      simp only [UInt32.toNat_add, count, capacity] at absent ⊢; simp; omega
    have longer := List.prefix_append L [tuple rows.width.toNat r]
    have ⟨filter', has, kept'⟩ :=
      (filter.mono longer).write (s := rows.length + 1) (r := r) (by simp; omega)
      (by intro h; simp [h] at succ) (by rw [succ]; simp) small
    refine s.replace (r := r) (new := ⟨_, old.homes, old.used + 1⟩) ⟨rfl, rfl⟩ (replaced _) longer
      filter' (fun t h => kept' t (kept t h))
      (fun t h => (List.mem_append.mp h).imp_right
        fun h => by rw [List.mem_singleton.mp h]; exact ⟨rfl, has⟩)
          (by simpa [Rows.count] using succ) (by simp; omega)
      (by have := s.distinct; grind) ?_
    rw [List.length_append, List.length_singleton, List.range_succ]
    refine (s.log.mono longer).push (Entries.count_write _ _ (.inr rfl)) ?_
    rw [(Entries.write_here _ small).1, (Entries.write_here _ small).2, succ]
    simp

/-- `next` comes from `rows` by offering it at most `n` rows, those of the set `offered`. -/
structure Grows (rows next : Rows) (n : Nat) (offered : List Nat → Prop) : Prop where
  valid : next.Valid
  width : next.width = rows.width
  longer : rows.toList <+: next.toList
  count : next.count ≤ rows.count + n
  only : ∀ t ∈ next.toList, t ∈ rows.toList ∨ offered t
  all : next.count < capacity ∨ rows.count + n ≤ capacity → ∀ t, offered t → t ∈ next.toList

theorem Grows.refl (v : rows.Valid) {n : Nat} {S : List Nat → Prop} (none : ∀ t, ¬ S t) :
    Grows rows rows n S :=
  ⟨v, rfl, List.prefix_refl _, by omega, fun _ => .inl, by grind⟩

theorem Grows.count_le {next : Rows} {n S} (g : Grows rows next n S) : rows.count ≤ next.count := by
  simpa using g.longer.length_le

theorem Grows.trans {b c : Rows} {m n k : Nat} {S T U : List Nat → Prop} (first : Grows rows b m S)
    (second : Grows b c n T) (sum : m + n ≤ k)
    (union : ∀ t, U t ↔ S t ∨ T t) : Grows rows c k U := by
  have := first.count; have := second.count; have := second.count_le
  refine ⟨second.valid, second.width.trans first.width, first.longer.trans second.longer, by omega,
    by have := first.only; have := second.only; grind, fun room t h => ?_⟩
  rcases (union t).mp h with h | h
  · exact second.longer.subset (first.all (by omega) t h)
  · exact second.all (by omega) t h

theorem grows_insert (v : rows.Valid) (small : ∀ j < rows.width.toNat, r j < 2 ^ 32) :
    Grows rows (rows.insert r) 1 (· = tuple rows.width.toNat r) := by
  have s := v.insert small
  have count := s.count
  have := @length_toList rows
  refine ⟨s.valid, width_insert, ?_, ?_, ?_,
    ?_⟩ <;> (try rw [s.toList_eq]) <;> grind [List.prefix_append]

theorem grows_ahead (v : rows.Valid) (probed : Rows) (source : Entries) (k stop : UInt32) :
    Grows rows (rows.ahead probed source k stop) 0 fun _ => False := by
  unfold ahead
  split
  · exact ⟨⟨v.1, v.2, v.3, v.4, v.5, v.6⟩, rfl, List.prefix_refl _, Nat.le_refl _, fun _ =>
      .inl, by simp⟩
  · exact .refl v (by simp)

/-- A loop in which each turn offers at most one row. -/
theorem grows_foldWords (v : rows.Valid) {step : Rows → UInt32 → Rows}
    {S : UInt32 → List Nat → Prop}
    (count : UInt32)
    (turn : ∀ now k, now.Valid → now.width = rows.width → Grows now (step now k) 1 (S k)) :
    Grows rows (foldWords step 0 count rows) count.toNat fun t =>
      ∃ k : UInt32, k.toNat < count.toNat ∧ S k t :=
  foldWords_induction (fun n next => Grows rows next n fun t => ∃ k : UInt32, k.toNat < n ∧ S k t)
    (by simp)
    (.refl v (by simp)) fun k now _ _ g =>
      g.trans (turn now k g.valid g.width) (Nat.le_refl _) fun t => by
      have := @UInt32.toNat_inj k; grind

theorem grows_insertAll (v : rows.Valid) (source : Entries) (count : UInt32) :
    Grows rows (rows.insertAll source count) count.toNat
      fun t => ∃ k : UInt32, k.toNat < count.toNat ∧ t = source.row rows.width k :=
  grows_foldWords v count fun now k valid width =>
    have g := grows_ahead valid now source k count
    g.trans (grows_insert g.valid fun j _ => Entries.cell_lt j) (Nat.le_refl _)
      (by simp [g.width, width, Entries.row])

theorem grows_insertNew {known : Rows} (v : rows.Valid) (kv : known.Valid)
    (same : rows.width = known.width)
    (source : Entries) (count : UInt32) :
    Grows rows (rows.insertNew known source count) count.toNat
      fun t => ∃ k : UInt32, k.toNat < count.toNat ∧ t = source.row known.width k ∧
        t ∉ known.toList := by
  refine grows_foldWords v count fun now k valid width => ?_
  have g := grows_ahead valid known source k count
  simp only [kv.contains_iff, Entries.row]
  split
  · exact g.trans (.refl (n := 0) (S := fun _ => False) g.valid (by simp)) (by omega) (by grind)
  · exact g.trans (grows_insert g.valid fun j _ => Entries.cell_lt j) (Nat.le_refl _)
      (by rw [g.width]; grind)

theorem mem_toList {t : List Nat} :
    t ∈ rows.toList ↔ ∃ k : UInt32, k.toNat < rows.count ∧ t = rows.log.row rows.width k := by
  simp only [toList, List.mem_map, List.mem_range]
  refine ⟨fun ⟨n, h, e⟩ => ?_, fun ⟨k, h, e⟩ => ⟨k.toNat, h, by simp [e]⟩⟩
  obtain ⟨k, rfl⟩ := exists_word h
  exact ⟨k, h, by simp [← e]⟩

theorem grows_union {more : Rows} (v : rows.Valid) (mv : more.Valid)
    (same : more.width = rows.width) :
    Grows rows (rows.union more) more.count (· ∈ more.toList) := by
  unfold union
  split
  next empty =>
    exact ⟨mv, same, by simp [toList, count, empty], by omega, fun _ => .inr, fun _ _ => id⟩
  next => simpa only [mem_toList, same, count] using grows_insertAll v more.log more.length

end Datalog.Rows
