import Datalog.Spec.Evaluation
import Datalog.Proofs.Kernel.Harvest

/-! A search that keeps within its quota adds to the store exactly the outputs of its solutions. -/

namespace Datalog

variable {db : Store} {known : Rows} {h : Harvest} {wanted : List Value → Prop} {r : Relation}

theorem Harvest.Gathers.congr {values : Values} {other : List Value → Prop}
    (old : h.Gathers values known wanted)
    (same : ∀ vs, wanted vs ↔ other vs) : h.Gathers values known other :=
  funext (fun vs => propext (same vs)) ▸ old

theorem Harvest.Gathers.count (old : h.Gathers db.values known wanted) (quota : Quota) :
    (h.count quota).Gathers db.values known wanted := by
  unfold Harvest.count
  split
  · exact ⟨⟨old.1.1, old.1.2, old.1.3⟩, old.2, old.3, old.4⟩
  · exact old

theorem Harvest.Gathers.take {s : Search} {f : Frame} (old : h.Gathers db.values known wanted)
    (valid : db.Valid)
    (kv : known.Valid) (width : known.width.toNat = s.output.size) (more : db.values ≤ f.1)
    (outputs : (firstMatch s.confirm f.1 f.2).isSome → ∃ vs, s.Outputs f vs) :
    (s.take known db.values.size f.1 f.2 h).Gathers db.values known
      fun vs => wanted vs ∨ (firstMatch s.confirm f.1 f.2).isSome ∧ s.Outputs f vs := by
  have row : s.output.toList.map (f.2[·]!) = tuple known.width.toNat (s.row f.2) :=
    width ▸ (tuple_getElem! s.output (f.2[·]!)).symm
  simp only [Search.take, Search.Outputs, row] at outputs ⊢
  generalize s.row f.2 = cell at *
  cases confirmed : firstMatch s.confirm f.1 f.2 with
  | none =>
    have : s.confirm.isEmpty = false := by cases e : s.confirm <;> simp_all [firstMatch, join]
    simpa [this] using old
  | some _ =>
  have ⟨vs, decodes⟩ := outputs (by simp [confirmed])
  have ⟨inside, value⟩ := Values.decodes_iff.mp decodes
  refine .congr (wanted := fun us => wanted us ∨ us = vs) ?_ fun us => or_congr_right
    ⟨fun same => ⟨rfl, same ▸ decodes⟩, fun ⟨_, d⟩ => (Values.decodes_iff.mp d).2.symm.trans value⟩
  simp only [Option.isNone_some, Bool.or_false, Bool.false_eq_true, if_false, Bool.or_eq_true,
    decide_eq_true_eq,
    allWords_columns (test := fun j => cell j < db.values.size), kv.contains_iff,
      old.valid.rows.contains_iff, old.valid.width]
  split
  next stored =>
    have codes : ∀ j < known.width.toNat, cell j < db.values.size :=
      stored.elim (fun same j h => same ▸ inside _ (mem_tuple.mpr ⟨j, h, rfl⟩)) id
    have small (j) (h : j < known.width.toNat) : cell j < 2 ^ 32 := by
      have := codes j h; have := valid.few; unfold capacity at this; omega
    have decodes := decodes.restrict more fun c h => have ⟨j, x, y⟩ := mem_tuple.mp h; y ▸ codes j x
    split
    · exact old.takes (old.valid.list kv small) decodes
    split
    next seen =>
      exact old.takes (old.valid.same fun t same => same ▸ seen.symm.imp_left .inl) decodes
    next => exact old.takes (old.valid.insert small) decodes
  next =>
    rw [value]
    refine ⟨⟨old.1.1, old.1.2, old.1.3⟩, fun us => by have := old.novel us; grind,
      fun t kept => (old.kept t kept).imp fun _ => And.imp_left .inl, fun room us either => ?_⟩
    rcases either with before | rfl
    · exact (old.all room us before).imp_left (Or.imp_left (by simp +contextual))
    · exact .inl (.inl (by simp))

theorem foldUntil_induction {α σ : Type} {stop : σ → Bool} {step : α → σ → σ} {items : List α}
    {s : σ}
    (motive : List α → σ → Prop) (first : motive [] s)
    (next : ∀ done s, ∀ x ∈ items, motive done s → motive (done ++ [x]) (step x s))
    (running : stop (foldUntil stop step items s) = false) : motive items
      (foldUntil stop step items s) := by
  induction items generalizing s motive with
  | nil => exact first
  | cons x rest ih =>
    cases stopped : stop s
    · rw [show foldUntil stop step (x :: rest) s = foldUntil stop step rest
        (step x s) by simp [foldUntil, stopped]] at running ⊢
      exact ih (fun done => motive (x :: done)) (next [] s x (by simp) first)
        (fun done s y h => next (x :: done) s y (by simp [h])) running
    · simp [foldUntil_stopped, stopped] at running

theorem Query.Safe.harvest {q : Query} (safe : q.Safe) (closed : q.given = []) (valid : db.Valid)
    (plan : Plan)
    (kv : known.Valid) (width : known.width.toNat = q.output.length) {quota : Quota}
    (within : ((q.compile db plan).harvest known db.values.size quota).exceeds quota = false) :
    ((q.compile db plan).harvest known db.values.size quota).Gathers db.values known
      fun vs => ∃ g, (∀ goal ∈ q.goals, goal.Holds db g) ∧ vs = q.output.map (termGrounding g) := by
  have finds := safe.finds (g := default) (given := #[]) valid plan (by rw [closed]; rfl)
  have size : known.width.toNat = (q.compile db plan).output.size := by simpa [Query.compile]
  generalize q.compile db plan = s at *
  simp only [Array.append_empty] at finds
  rw [Search.harvest, Search.run, joinEach_eq] at within ⊢
  refine .congr (foldUntil_induction (fun done (h : Harvest) => h.Gathers db.values known
    fun vs => ∃ f ∈ done, (firstMatch s.confirm f.1 f.2).isSome ∧ s.Outputs f vs) ?_ ?_ within)
      fun vs => ?_
  · exact ⟨⟨(Rows.stores_empty ..).valid, rfl, Nat.zero_le _⟩, by simp [Harvest.beside],
      by simp [Harvest.beside, Harvest.Keeps, Rows.toList, Rows.count], by simp⟩
  · intro done h f member old
    refine ((old.count quota).take valid kv size (finds.frames f member).2
      fun confirmed => have ⟨_, _, x⟩ := finds.sound f member confirmed; ⟨_, x⟩).congr fun vs => ?_
    simp only [List.mem_append, List.mem_singleton, or_and_right, exists_or, exists_eq_left]
  · constructor
    · intro ⟨f, member, confirmed, outputs⟩
      have ⟨g, solves, same⟩ := finds.sound f member confirmed
      exact ⟨g, solves.2,
        (Values.decodes_iff.mp outputs).2.symm.trans (Values.decodes_iff.mp same).2⟩
    · rintro ⟨g, holds, rfl⟩
      exact finds.complete g ⟨by simp [closed, Agree], holds⟩

namespace Store

theorem Valid.addValues (valid : db.Valid) (vs : List Value)
    (room : db.values.size + vs.length ≤ capacity) :
    db.Same (db.addValues vs).1 ∧ (db.addValues vs).1.values.Decodes (db.addValues vs).2.toList vs ∧
      (db.addValues vs).1.values.size ≤ db.values.size + vs.length := by
  have ⟨vv, more, decodes, size⟩ :=
    Values.adds_store.encode (start := #[]) (us := []) valid.values rfl vs
  refine ⟨⟨⟨vv, Nat.le_trans size room, fun r => ?_⟩, more, fun r => ?_⟩, decodes, size⟩
  · have old := valid.tables r
    simp only [table, Store.addValues] at old ⊢
    split <;> simp only [*] at old
    · exact { old with codes := fun t x c y =>
        Nat.lt_of_lt_of_le (old.codes t x c y) (Values.size_le more) }
    · exact Table.valid_empty ..
  · simp only [rows, table, Store.addValues]
    split <;> rfl

theorem Valid.addRow (valid : db.Valid) {row : List Value} (length : row.length = r.arity)
    (rows : db.size r + 1 ≤ capacity) (room : db.values.size + r.arity ≤ capacity) :
    db.Adds (db.addRow r row) r 1 (fun a => a.symbol = r ∧ a.terms = row) ∧
      (db.addRow r row).values.size ≤ db.values.size + r.arity := by
  have ⟨same, decodes, size⟩ := valid.addValues row (by omega)
  have codes := tuple_codes (a := ⟨r, row, length⟩) decodes
  have ⟨known, value⟩ := Values.decodes_iff.mp decodes
  have table := same.valid.tables r
  have grows := Rows.grows_insert (r := ((db.addValues row).2[·]!)) table.rows fun j h => by
    have := known _
      (codes ▸ mem_tuple.mpr ⟨j, table.width ▸ h, rfl⟩); unfold capacity at room; omega
  rw [table.width, codes] at grows
  have adds := same.valid.modifyRows (change := (·.insert _)) grows (fun t h => h ▸ known)
    (same.size ▸ rows)
  refine ⟨⟨adds.valid, same.below.trans adds.below, same.size ▸ adds.size, fun a =>
    (adds.has a).trans ?_⟩, length ▸ size⟩
  simp only [same.has valid, exists_eq_left, Values.decodes_iff, value]
  grind

theorem Valid.addRows (valid : db.Valid) (novel : List (List Value))
    (lengths : ∀ row ∈ novel, row.length = r.arity)
    (rows : db.size r + novel.length ≤ capacity)
    (room : db.values.size + novel.length * r.arity ≤ capacity) :
    db.Adds (novel.foldl (·.addRow r) db) r novel.length fun a =>
      a.symbol = r ∧ a.terms ∈ novel := by
  induction novel generalizing db with
  | nil => exact ⟨valid, .refl _, by simp, by simp⟩
  | cons row rest ih =>
    simp only [List.length_cons, Nat.succ_mul, List.forall_mem_cons] at *
    have ⟨first, size⟩ := valid.addRow lengths.1 (by omega) (by omega)
    have := first.trans (ih first.valid lengths.2 (by have := first.size r; simp at this; omega)
      (by omega))
    simpa only [Nat.add_comm 1, List.mem_cons, and_or_left, List.foldl_cons] using this

theorem Valid.addHarvest (valid : db.Valid) (gathers : h.Gathers db.values (db.rows r) wanted)
    (lengths : ∀ vs, wanted vs → vs.length = r.arity) (room : db.hasRoom r h) :
    ∃ n, db.Adds (db.addHarvest r h) r n fun a => a.symbol = r ∧ wanted a.terms := by
  simp only [hasRoom, Bool.and_eq_true, decide_eq_true_eq] at room
  rw [Harvest.size] at room
  have codes (t) (kept : h.Keeps t) : ∀ c ∈ t, c < db.values.size :=
    have ⟨_, _, decodes⟩ := gathers.kept t kept; (Values.decodes_iff.mp decodes).1
  have sifted := valid.modifyRows (change := (·.union h.rows))
    (Rows.grows_union (valid.tables r).rows gathers.valid.rows gathers.valid.width)
    (fun t x => codes t (.inl x)) (by omega)
  have table := sifted.valid.tables r
  have grows := Rows.grows_insertAll table.rows h.listed h.waiting
  have width := UInt32.toNat_inj.mp (table.width.trans (valid.tables r).width.symm)
  rw [width.trans gathers.valid.width.symm] at grows
  have listed := sifted.trans (sifted.valid.modifyRows (change := (·.insertAll h.listed h.waiting))
    grows (fun t x => codes t (.inr x)) (by have := sifted.size r; simp at this; omega))
  have all := listed.trans (listed.valid.addRows h.novel.toList
    (fun row x => lengths _ (gathers.novel _ (by simpa using x)))
    (by have := listed.size r; simp at this ⊢; omega) (by simpa [Store.modifyRows] using room.2))
  have has (a : Fact) : (db.addHarvest r h).Has a ↔ db.Has a ∨
      (a.symbol = r ∧ ∃ t, h.Keeps t ∧ db.values.Decodes t a.terms) ∨
      a.symbol = r ∧ a.terms ∈ h.novel.toList :=
    (all.has a).trans (by
      simp only [Harvest.Keeps, or_and_right, exists_or, and_or_left, Store.modifyRows,
        values_modify])
  refine ⟨_, all.valid, all.below, all.size, fun a => (has a).trans ⟨Or.imp_right ?_, ?_⟩⟩
  · rintro (⟨symbol, t, kept, decodes⟩ | ⟨symbol, novel⟩)
    · have ⟨vs, x, y⟩ := gathers.kept t kept
      exact ⟨symbol, (Values.decodes_iff.mp y).2.symm.trans (Values.decodes_iff.mp decodes).2 ▸ x⟩
    · exact ⟨symbol, gathers.novel _ (by simpa using novel)⟩
  · rintro (old | ⟨rfl, new⟩)
    · exact .inl old
    rcases gathers.all (by omega) _ new with (novel | kept) | known
    · exact .inr (.inr ⟨rfl, by simpa⟩)
    · exact .inr (.inl ⟨rfl, kept⟩)
    · exact .inl (has_iff.mpr known)

/-- The facts that a store gained are as many as its rows. -/
theorem Adds.added {next : Store} {n : Nat} {new : Interpretation standard}
    (adds : db.Adds next r n new) (valid : db.Valid) :
    AddsAtMost (next.size r - db.size r) db.Has next.Has := by
  have ⟨fact, stored⟩ := Classical.axiomOfChoice fun i : Fin (next.size r - db.size r) =>
    adds.valid.exists_at (r := r) (p := db.size r + i) (by omega)
  refine ⟨List.ofFn fact, by simp, fun a ⟨p, found⟩ => ?_⟩
  by_cases old : p < db.size a.symbol
  · exact .inl ⟨p, found.restrict valid adds.below old⟩
  have := found.lt
  obtain rfl : a.symbol = r := by have := adds.size a.symbol; grind
  have ⟨symbol, same⟩ := stored ⟨p - db.size a.symbol, by omega⟩
  rw [Nat.add_sub_cancel' (by omega)] at same
  exact .inr (List.mem_ofFn.mpr ⟨_, same.unique found symbol⟩)

end Store

end Datalog
