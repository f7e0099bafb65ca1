import Datalog.Kernel.Harvest
import Datalog.Proofs.Kernel.Search

/-! A harvest as a set of rows, whether they are listed, sifted or novel. -/

namespace Datalog

namespace Harvest

def Keeps (h : Harvest) (row : List Nat) : Prop :=
  row ∈ h.rows.toList ∨ ∃ k : UInt32, k.toNat < h.waiting.toNat ∧ row = h.listed.row h.rows.width k

structure Valid (h : Harvest) (known : Rows) : Prop where
  rows : h.rows.Valid
  width : h.rows.width = known.width
  waiting : h.waiting.toNat ≤ 2 ^ 23

/-- `next` has taken the rows of `new`. It may drop known rows; if it is full, any. -/
structure Takes (known : Rows) (h next : Harvest) (new : List Nat → Prop) : Prop where
  valid : next.Valid known
  novel : next.novel = h.novel
  count : h.rows.count ≤ next.rows.count
  only : ∀ t, next.Keeps t → h.Keeps t ∨ new t
  all : next.rows.count < capacity → ∀ t, h.Keeps t ∨ new t → next.Keeps t ∨ t ∈ known.toList

variable {h : Harvest} {known : Rows} {row : Nat → Nat}

theorem Valid.same (v : h.Valid known) {new : List Nat → Prop}
    (old : ∀ t, new t → h.Keeps t ∨ t ∈ known.toList) :
    Takes known h h new :=
  ⟨v, rfl, Nat.le_refl _, fun _ => .inl, fun _ t either => either.elim .inl (old t)⟩

theorem Valid.makeRoom (v : h.Valid known) (kv : known.Valid) :
    Takes known h (h.makeRoom known) (fun _ => False) ∧
      (h.makeRoom known).waiting.toNat < 2 ^ 23 := by
  unfold Harvest.makeRoom
  split
  next room =>
    refine ⟨⟨⟨v.1, v.2, v.3⟩, rfl, Nat.le_refl _, ?_, ?_⟩,
      Nat.lt_of_le_of_lt (Nat.le_mul_of_pos_right _ (by omega)) room⟩
    all_goals simp +contextual only [Keeps, v.width, Entries.row_reach, or_false, true_or,
      implies_true]
  next =>
    have g := Rows.grows_insertNew v.rows kv v.width h.listed h.waiting
    refine ⟨⟨⟨g.valid, g.width.trans v.width, Nat.zero_le _⟩, rfl, g.count_le, fun t kept =>
      ?_, fun room t kept => ?_⟩, by simp [sift]⟩
    all_goals simp only [Keeps, sift, v.width, UInt32.toNat_zero, Nat.not_lt_zero, false_and,
      exists_false, or_false] at kept ⊢
    · exact (g.only t kept).imp_right fun ⟨k, x, y, _⟩ => ⟨k, x, y⟩
    · refine Decidable.or_iff_not_imp_right.mpr fun new => ?_
      exact kept.elim (g.longer.subset ·) fun ⟨k, x, y⟩ => g.all (.inl room) t ⟨k, x, y, new⟩

theorem Valid.list (v : h.Valid known) (kv : known.Valid)
    (small : ∀ j < known.width.toNat, row j < 2 ^ 32) :
    Takes known h (h.list known row) (· = tuple known.width.toNat row) := by
  have ⟨takes, room⟩ :
    Takes known h (if h.waiting % 64 = 0 then h.makeRoom known else h) (fun _ => False) ∧
      (if h.waiting % 64 = 0 then h.makeRoom known else h).waiting.toNat < 2 ^ 23 := by
    split
    next => exact v.makeRoom kv
    next odd => exact ⟨v.same nofun, by have := v.waiting; simp [← UInt32.toNat_inj] at odd; omega⟩
  have keeps (t) : (h.list known row).Keeps t ↔
      (if h.waiting % 64 = 0 then h.makeRoom known else h).Keeps t ∨
        t = tuple known.width.toNat row := by
    simp only [Harvest.list, Keeps]
    generalize (if h.waiting % 64 = 0 then h.makeRoom known else h) = ready at *
    have succ : (ready.waiting + 1).toNat = ready.waiting.toNat + 1 := by simp; omega
    have here := (Entries.write_here (e := ready.listed) (k := ready.waiting) 0 small).2
    have elsewhere {k : UInt32} (h : k.toNat < ready.waiting.toNat) :=
      (Entries.write_elsewhere (e := ready.listed) (w := known.width) (k := ready.waiting)
        (k' := k) 0 row (by rintro rfl; omega)).2
    rw [succ, takes.valid.width, or_assoc]
    refine or_congr_right ⟨fun ⟨k, x, y⟩ => ?_, ?_⟩
    · rcases Nat.lt_succ_iff_lt_or_eq.mp x with old | new
      · exact .inl ⟨k, old, y.trans (elsewhere old)⟩
      · exact .inr (by rw [y, UInt32.toNat_inj.mp new, here])
    · rintro (⟨k, x, y⟩ | y)
      · exact ⟨k, by omega, y.trans (elsewhere x).symm⟩
      · exact ⟨_, Nat.lt_succ_self _, y.trans here.symm⟩
  refine ⟨⟨takes.valid.1, takes.valid.2, ?_⟩, takes.novel, takes.count, fun t => ?_, fun room t =>
    ?_⟩
  · simp only [Harvest.list, UInt32.toNat_add, UInt32.toNat_one]; omega
  · rw [keeps]; exact Or.imp_left fun kept => (takes.only t kept).resolve_right id
  · rw [keeps]; exact fun either => either.elim (fun kept =>
      (takes.all room t (.inl kept)).imp_left .inl) (.inl <| .inr ·)

theorem Valid.insert (v : h.Valid known) (small : ∀ j < known.width.toNat, row j < 2 ^ 32) :
    Takes known h { h with rows := h.rows.insert row } (· = tuple known.width.toNat row) := by
  have g := Rows.grows_insert (r := row) v.rows (v.width ▸ small)
  refine ⟨⟨g.valid, g.width.trans v.width, v.waiting⟩, rfl, g.count_le, fun t => ?_, fun room t =>
    ?_⟩
  all_goals simp only [Keeps, g.width, ← v.width]
  · rintro (kept | listed)
    · exact (g.only t kept).imp_left .inl
    · exact .inl (.inr listed)
  · rintro ((kept | listed) | new)
    · exact .inl (.inl (g.longer.subset kept))
    · exact .inl (.inr listed)
    · exact .inl (.inl (g.all (.inl room) t new))

def Has (h : Harvest) (values : Values) (vs : List Value) : Prop :=
  vs ∈ h.novel ∨ ∃ t, h.Keeps t ∧ values.Decodes t vs

/-- The harvest holds only `wanted` rows, and unless it is full, all that are not known. -/
structure Gathers (h : Harvest) (values : Values) (known : Rows) (wanted : List Value → Prop) :
    Prop where
  valid : h.Valid known
  novel : ∀ vs ∈ h.novel, wanted vs
  kept : ∀ t, h.Keeps t → ∃ vs, wanted vs ∧ values.Decodes t vs
  all : h.rows.count < capacity → ∀ vs, wanted vs → h.Has values vs ∨ ∃ t ∈ known.toList,
    values.Decodes t vs

variable {values : Values} {wanted : List Value → Prop}

theorem Gathers.takes (old : h.Gathers values known wanted) {next : Harvest} {t : List Nat}
    {vs : List Value}
    (takes : Takes known h next (· = t)) (decodes : values.Decodes t vs) :
    next.Gathers values known fun us => wanted us ∨ us = vs := by
  refine ⟨takes.valid, fun us h => .inl (old.novel us (takes.novel ▸ h)), fun u kept =>
    ?_, fun room us either => ?_⟩
  · rcases takes.only u kept with kept | rfl
    · exact (old.kept u kept).imp fun _ => And.imp_left .inl
    · exact ⟨vs, .inr rfl, decodes⟩
  · have keep {u} (x) (d : values.Decodes u us) : next.Has values us ∨ ∃ t ∈ known.toList,
      values.Decodes t us :=
      (takes.all room u x).imp (.inr ⟨u, ·, d⟩) (⟨u, ·, d⟩)
    rcases either with before | rfl
    · rcases old.all (Nat.lt_of_le_of_lt takes.count room) us before with (novel | ⟨u, kept, d⟩)
        | known
      · exact .inl (.inl (takes.novel ▸ novel))
      · exact keep (.inl kept) d
      · exact .inr known
    · exact keep (.inr rfl) decodes

end Harvest

end Datalog
