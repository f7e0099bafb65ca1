import Datalog.Kernel.Claim
import Datalog.Proofs.Kernel.Store

/-! The comparison succeeds exactly if the claim is the store on the claimed relations. -/

namespace Datalog.Store

variable {db : Store} {claim : List Block} {r : Relation} {constants : Array Value}

theorem zeros_byte {count i : Nat} (h : i < 4 * count) :
    i < (Words.zeros count).size ∧ (Words.zeros count)[i]! = 0 := by
  have ⟨size, words⟩ := Words.zeros_spec count
  have zero := words (i / 4)
  unfold Words.size at size
  rw [wordAt, if_pos (by omega)] at zero
  refine ⟨by omega, UInt8.toNat_inj.mp ?_⟩
  rw [← Nat.div_add_mod i 4]
  obtain e | e | e | e : i % 4 = 0 ∨ i % 4 = 1 ∨ i % 4 = 2 ∨ i % 4 = 3 := by omega
  all_goals simp only [e, UInt8.toNat_zero] at zero ⊢; omega

theorem ticks_spec {stamp : Nat} (inside : stamp ≤ db.size r) :
    (db.ticks claim r)[stamp]! ≠ 0 ↔ ∃ b ∈ claim, b.relation = r ∧ ∃ k < b.rows,
      (db.rows r).find (b.code k) = stamp := by
  have block (b : Block) (flags : ByteArray) (h : stamp < flags.size) :=
    foldRange_induction (step := fun flags k => flags.set! ((db.rows r).find (b.cell k)) 1)
      (s := flags)
      (fun n next => stamp < next.size ∧
        (next[stamp]! ≠ 0 ↔ flags[stamp]! ≠ 0 ∨ ∃ k < n, (db.rows r).find (b.code k) = stamp))
      b.rows.zero_le (by simpa) fun k next _ _ ⟨size, ih⟩ => ⟨by simpa, by
        by_cases same : (db.rows r).find (b.code k) = stamp
        · rw [Block.cell_eq, same, ByteArray.getElem!_set!_self _ _ _ size]
          exact iff_of_true (by decide) (.inr ⟨k, by omega, same⟩)
        · rw [Block.cell_eq, ByteArray.getElem!_set!_ne _ _ _ _ same, ih,
            Nat.exists_lt_succ_right]; simp [same]⟩
  have ⟨room, blank⟩ :=
    zeros_byte (count := (db.rows r).count / 4 + 1) (i := stamp) (by unfold size at inside; omega)
  suffices ∀ flags : ByteArray, stamp < flags.size →
      (((claim.filter (·.relation = r)).foldl (init := flags) fun flags b =>
        foldRange (fun flags k => flags.set! ((db.rows r).find (b.cell k)) 1) 0 b.rows
          flags)[stamp]! ≠ 0 ↔
      flags[stamp]! ≠ 0 ∨ ∃ b ∈ claim, b.relation = r ∧ ∃ k < b.rows,
        (db.rows r).find (b.code k) = stamp) from
    (this _ room).trans (by simp only [blank, ne_eq, not_true, false_or])
  induction claim with intro flags room
  | nil => simp
  | cons b rest ih =>
    by_cases same : b.relation = r
    · rw [List.filter_cons_of_pos (by simpa), List.foldl_cons, ih _ (block b flags room).1,
        (block b flags room).2]
      simp only [List.mem_cons, exists_eq_or_imp, same, true_and, or_assoc]
    · rw [List.filter_cons_of_neg (by simpa), ih _ room]
      simp only [List.mem_cons, exists_eq_or_imp, same, false_and, false_or]

/-- The claim's codes are those of the constants, with which the store's values begin. -/
structure Reads (db : Store) (constants : Array Value) (claim : List Block) : Prop where
  valid : db.Valid
  values : constants.toList <+: db.values.toList
  codes : CodesInRange constants claim

theorem Reads.find_iff (h : db.Reads constants claim) {b : Block} (member : b ∈ claim) {k p : Nat}
    (inside : k < b.rows) :
    (db.rows b.relation).find (b.code k) = p + 1 ↔
      db.At (factOf constants b.relation (b.code k)) p :=
  h.valid.find_iff (a := factOf constants b.relation (b.code k)) h.valid.values (Values.le_refl _)
    ((decodes_factOf (values := { stored := constants }) (by simp [Values.toList])
      (h.codes b member k inside)).mono
      (by simpa [LE.le, Values.toList] using h.values))

theorem Reads.agreesOn_iff (h : db.Reads constants claim) :
    db.agreesOn claim r ↔ ∀ a : Fact, a.symbol = r → (factsIn constants claim a ↔ db.Has a) := by
  have supported : (db.ticks claim r)[0]! = 0 ↔ ∀ a :
    Fact, a.symbol = r → factsIn constants claim a → db.Has a := by
    rw [← Decidable.not_not (p := _ = _), ← ne_eq, ticks_spec (Nat.zero_le _)]
    constructor
    · rintro none _ rfl ⟨b, member, k, inside, rfl⟩
      have ⟨p, found⟩ := Nat.exists_eq_add_one_of_ne_zero fun zero =>
        none ⟨b, member, rfl, k, inside, zero⟩
      exact ⟨p, (h.find_iff member inside).mp found⟩
    · rintro all ⟨b, member, rfl, k, inside, zero⟩
      have ⟨p, stored⟩ := all _ rfl ⟨b, member, k, inside, rfl⟩
      have := (h.find_iff member inside).mpr stored
      omega
  have listed {a : Fact} {p : Nat} (stored : db.At a p) : (db.ticks claim a.symbol)[p + 1]! ≠ 0 ↔
    factsIn constants claim a := by
    rw [ticks_spec stored.lt]
    constructor
    · intro ⟨b, member, symbol, k, inside, found⟩
      exact ⟨b, member, k, inside,
        ((h.find_iff member inside).mp (symbol ▸ found)).unique stored symbol⟩
    · rintro ⟨b, member, k, inside, rfl⟩
      exact ⟨b, member, rfl, k, inside, (h.find_iff member inside).mpr stored⟩
  simp only [agreesOn, Bool.and_eq_true, beq_iff_eq, supported, allInRange_iff, bne_iff_ne]
  constructor
  · rintro ⟨only, all⟩ a rfl
    exact ⟨only a rfl, fun ⟨p, stored⟩ =>
      (listed stored).mp (all _ (by omega) (Nat.succ_lt_succ stored.lt))⟩
  · refine fun same => ⟨fun a symbol => (same a symbol).mp, fun | p + 1, _, inside => ?_⟩
    obtain ⟨a, rfl, stored⟩ := h.valid.exists_at (Nat.lt_of_succ_lt_succ inside)
    exact (listed stored).mpr ((same a rfl).mpr ⟨p, stored⟩)

theorem Has.mem_tables {a : Fact} (h : db.Has a) : a.symbol ∈ db.tables := by
  have ⟨_, stored⟩ := h
  have := stored.lt
  refine Decidable.byContradiction fun absent => ?_
  simp [size, rows, table, absent, Table.empty, Rows.count] at this

theorem Reads.agrees_iff (h : db.Reads constants claim) (claimed : Relation → Bool) :
    db.agrees claimed claim ↔ ∀ a, factsIn constants claim a ↔ db.Has a ∧ claimed a.symbol := by
  have inside : (∀ b ∈ claim, b.rows = 0 ∨ claimed b.relation ∧ b.relation ∈ db.tables) ↔
      ∀ a, factsIn constants claim a → claimed a.symbol ∧ a.symbol ∈ db.tables :=
    ⟨fun all a ⟨b, member, k, _, same⟩ => same ▸ (all b member).resolve_left (by omega),
      fun all b member => b.rows.eq_zero_or_pos.imp_right fun any => all _ ⟨b, member, 0, any, rfl⟩⟩
  simp only [agrees, Bool.and_eq_true, List.all_eq_true, Bool.or_eq_true, decide_eq_true_eq,
    Std.HashMap.contains_iff_mem, inside, Std.HashMap.mem_keys, h.agreesOn_iff]
  have := @Has.mem_tables db
  refine ⟨fun ⟨only, all⟩ a => ?_, by grind⟩
  have := all a.symbol
  grind

end Datalog.Store
