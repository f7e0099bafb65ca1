import Datalog.Proofs.Kernel.Bindings
import Datalog.Proofs.Kernel.Probe

/-! A compiled probe matches the facts that its atom or pattern matches. -/

namespace Datalog

/-- Some fact of the relation, in the window, has these terms' values in their columns. -/
def Columns.Found (columns : Columns) (db : Store) (r : Relation) (low high : Nat)
    (g : Grounding standard) : Prop :=
  ∃ (a : Fact) (position : Nat), a.symbol = r ∧ low ≤ position ∧ position < high ∧
    db.At a position ∧
    ∀ c ∈ columns, a.terms[c.2]? = some (termGrounding g c.1)

def Columns.Fit (columns : Columns) (values : Values) (g : Grounding standard) (cell : Nat → Nat) :
    Prop :=
  ∀ c ∈ columns, values.Means (cell c.2) (termGrounding g c.1)

/-- The setting of this file: `p` is compiled from the columns, and the stack binds the scope. -/
structure Probing (db : Store) (r : Relation) (scope : Scope) (columns : Columns) (low high : Nat)
    (p : Probe) (f : Frame) (g : Grounding standard) : Prop where
  valid : db.Valid
  binds : Binds db f scope g
  inside : ∀ c ∈ columns, c.2 < r.arity
  compiled : p = (db.table r).probe scope columns low high

namespace Probing

variable {db : Store} {r : Relation} {scope : Scope} {columns : Columns} {low high : Nat}
  {p : Probe}
  {f : Frame} {g g' : Grounding standard} (h : Probing db r scope columns low high p f g)

include h

theorem width : p.rows.width.toNat = r.arity := h.compiled ▸ (h.valid.tables r).width

theorem window : p.rows = db.rows r ∧ p.low.toNat = min low (db.size r) ∧
    p.high.toNat = min high (db.size r) := by
  have small (n : Nat) :=
    toNat_toUInt32 (Nat.lt_of_le_of_lt (Nat.min_le_right n _) (db.rows r).length.toNat_lt)
  exact h.compiled ▸ ⟨rfl, small _, small _⟩

theorem keyed : p.Keyed ((columns.filter (·.1 ∈ scope)).map (·.2)) := by
  have table := h.valid.tables r
  refine ⟨h.window.1 ▸ table.rows, by rw [h.window.2.2, h.window.1]; exact Nat.min_le_right .., ?_⟩
  simp only [h.compiled, Table.probe, Table.access]
  generalize (columns.filter (·.1 ∈ scope)).map (·.2) = key
  by_cases whole : key = List.range (db.table r).rows.width.toNat
  · simp [whole]
  rw [if_neg whole]
  cases found : (db.table r).indexes.find? _ with
  | none => trivial
  | some i => exact ⟨table.indexes i
    (List.mem_of_find?_eq_some found), by simpa using List.find?_some found⟩

theorem fit_congr {x y : Nat → Nat} (same : tuple p.rows.width.toNat x = tuple p.rows.width.toNat y)
    (fit : columns.Fit f.1 g' y) : columns.Fit f.1 g' x :=
  fun c member => tuple_eq_iff.mp same c.2 (h.width ▸ h.inside c member) ▸ fit c member

theorem known {cell : Nat → Nat} (inWindow : p.InWindow (tuple p.rows.width.toNat cell)) :
    ∀ j < r.arity, cell j < db.values.size := fun j inside =>
  have ⟨_, _, _, found⟩ := inWindow
  (h.valid.tables r).codes _ (List.mem_of_getElem? (h.window.1 ▸ found)) _
    (mem_tuple.mpr ⟨j, by rwa [← h.window.1, h.width], rfl⟩)

theorem found_iff : columns.Found db r low high g' ↔
    ∃ cell, p.InWindow (tuple p.rows.width.toNat cell) ∧ columns.Fit f.1 g' cell := by
  have ⟨rows, lowEq, highEq⟩ := h.window
  rw [h.width]
  constructor
  · rintro ⟨a, position, rfl, _, _, stored, fits⟩
    have := stored.lt
    have ⟨row, found, decodes⟩ := stored
    have same := Store.tuple_codes (codes := row.toArray) decodes
    refine ⟨(row.toArray[·]!), ⟨position, by omega, by omega, by rw [same, rows, found]⟩,
      fun c member => ?_⟩
    refine ((Values.decodes_pointwise.mp decodes).2 c.2 _ _ ?_ (fits c member)).mono h.binds.more
    have := h.inside c member; have := decodes.length; have := a.length_terms
    grind
  · intro ⟨cell, ⟨position, _, _, found⟩, fits⟩
    obtain ⟨a, rfl, stored⟩ := h.valid.exists_at (p := position) (r := r) (by omega)
    refine ⟨a, position, rfl, by omega, by omega, stored, fun c member => ?_⟩
    obtain ⟨row, same, decodes⟩ := stored
    obtain rfl : tuple _ cell = row := Option.some.inj ((rows ▸ found).symm.trans same)
    rw [← (Values.decodes_iff.mp (decodes.mono h.binds.more)).2, List.getElem?_map, getElem?_tuple,
      if_pos (h.inside c member), Option.map_some, (Values.means_iff.mp (fits c member)).2]

theorem agrees_iff {cell : Nat → Nat} :
    p.Agrees ((columns.filter (·.1 ∈ scope)).map (·.2)) f.2 (tuple p.rows.width.toNat cell) ↔
      ∀ c ∈ columns, c.1 ∈ scope → cell c.2 = f.2[scope.idxOf c.1]! := by
  have key : p.key = ((columns.filter (·.1 ∈ scope)).map (scope.idxOf ·.1)).toArray :=
    h.compiled ▸ rfl
  have members (c) : c ∈ columns ∧ c.1 ∈ scope ↔ ∃ j :
    Nat, (columns.filter (·.1 ∈ scope))[j]? = some c := by
    simp [← List.mem_iff_getElem?]
  simp only [Probe.Agrees, key, getElem?_tuple, h.width, List.getElem!_toArray,
    List.getElem!_eq_getElem?_getD,
    List.getElem?_map, Option.map_eq_some_iff]
  constructor
  · intro all c member bound
    have ⟨j, found⟩ := (members c).mp ⟨member, bound⟩
    simpa [found, h.inside c member] using all j c.2 ⟨c, found, rfl⟩
  · rintro all j _ ⟨c, found, rfl⟩
    have ⟨member, bound⟩ := (members c).mpr ⟨j, found⟩
    simp [found, h.inside c member, all c member bound]

theorem fit_iff_of_bound (same : Agree scope g g') {c : Term standard × Nat} (bound : c.1 ∈ scope)
    {code : Nat} :
    f.1.Means code (termGrounding g' c.1) ↔ code = f.2[scope.idxOf c.1]! :=
  have means := (h.binds.congr same).means bound
  ⟨fun m => (h.binds.valid.means_inj m means).mpr rfl, (· ▸ means)⟩

variable {e : Entries} {k : UInt32}

theorem toList_bind : (p.bind e k f.2).toList =
    f.2.toList ++ (columns.filter (·.1 ∉ scope)).map fun c => e.cell p.rows.width k c.2 := by
  rw [Probe.toList_bind, show p.binds = _ from congrArg Probe.binds h.compiled, Table.probe,
    List.map_map]; rfl

theorem binds_after (same : Agree scope g g') (fit : columns.Fit f.1 g' (e.cell p.rows.width k)) :
    Binds db (f.1, p.bind e k f.2) (scope ++ (columns.filter (·.1 ∉ scope)).map (·.1)) g' := by
  refine ⟨h.binds.valid, h.binds.more, ?_⟩
  rw [h.toList_bind, List.map_append]
  refine (h.binds.congr same).decodes.append ?_
  simp only [Values.Decodes, List.map_map]
  exact List.map_congr_left fun c member => fit c (List.mem_filter.mp member).1

theorem accepts_iff {env : Bindings} : p.accepts e k env ↔ ∀ c ∈ columns,
    (columns.filter (·.1 ∉ scope)).find? (·.1 = c.1) ≠ some c →
      e.cell p.rows.width k c.2 =
        env[(scope ++ (columns.filter (·.1 ∉ scope)).map (·.1)).idxOf c.1]! := by
  rw [Probe.accepts, show p.checks = _ from congrArg Probe.checks h.compiled]
  simp only [Table.probe, List.all_eq_true, List.forall_mem_map, List.mem_filter, bne_iff_ne,
    and_imp, beq_iff_eq]

theorem accepts_of_fit (same : Agree scope g g')
    (fit : columns.Fit f.1 g' (e.cell p.rows.width k)) :
    p.accepts e k (p.bind e k f.2) :=
  h.accepts_iff.mpr fun c member _ =>
    (h.binds.valid.means_inj (fit c member) ((h.binds_after same fit).means (by grind))).mpr rfl

theorem fit_of_accepts (variables : ∀ c ∈ columns, c.1.isConstant → c.1 ∈ scope)
    (inWindow : p.InWindow (e.row p.rows.width k)) (accepted : p.accepts e k (p.bind e k f.2)) :
    ∃ g', Agree scope g g' ∧ columns.Fit f.1 g' (e.cell p.rows.width k) := by
  have checks := h.accepts_iff.mp accepted
  have stack := h.toList_bind (e := e) (k := k)
  have fresh (c) : c ∈ columns.filter (·.1 ∉ scope) ↔ c ∈ columns ∧ c.1 ∉ scope := by simp
  generalize columns.filter (·.1 ∉ scope) = new at *
  generalize p.bind e k f.2 = env at *
  let g' : Grounding standard := fun v =>
    (new.find? (·.1 = .var v)).elim (g v) fun c => f.1.get (e.cell p.rows.width k c.2)
  have unbound {t} (bound : t ∈ scope) : new.find? (·.1 = t) = none := by grind
  have same : Agree scope g g' := fun t bound => by
    cases t <;> simp [termGrounding, g', unbound bound]
  have size := h.binds.size
  refine ⟨g', same, fun c member => ?_⟩
  by_cases bound : c.1 ∈ scope
  · have := List.idxOf_lt_length_of_mem bound
    rw [h.fit_iff_of_bound same bound, checks c member (by simp [unbound bound]), List.idxOf_append,
      if_pos bound,
      ← Array.getElem!_toList, stack]
    grind
  obtain ⟨v, term⟩ : ∃ v, c.1 = .var v := by
    have := variables c member; cases term : c.1 <;> simp_all [Term.isConstant]
  have ⟨first, found⟩ : ∃ first, new.find? (·.1 = c.1) = some first :=
    Option.isSome_iff_exists.mp (List.find?_isSome.mpr ⟨c, (fresh c).mpr ⟨member, bound⟩, by simp⟩)
  have equal : e.cell p.rows.width k c.2 = e.cell p.rows.width k first.2 := by
    by_cases itself : first = c
    · rw [itself]
    have place : new[(new.map (·.1)).idxOf c.1]? = some first := by
      rw [← found, List.find?_eq_getElem?_findIdx, List.idxOf, List.findIdx_map]; rfl
    rw [checks c member (by simpa [found]), List.idxOf_append, if_neg bound,
      ← Array.getElem!_toList, stack,
      List.getElem!_eq_getElem?_getD, List.getElem?_append_right (by simp [size])]
    simp [size, place]
  refine Values.means_iff.mpr
    ⟨Nat.lt_of_lt_of_le (h.known inWindow _ (h.inside c member)) (Values.size_le h.binds.more), ?_⟩
  simp [term, termGrounding, g', term ▸ found, equal]

theorem yields (variables : ∀ c ∈ columns, c.1.isConstant → c.1 ∈ scope) :
    Yields db scope (scope ++ (columns.filter (·.1 ∉ scope)).map (·.1)) g
      (columns.Found db r low high)
      ((Operation.each p).matches f) := by
  have ⟨e, start, stop, offers, candidates⟩ := h.keyed.candidates f.2
  simp only [Operation.matches, candidates]
  refine ⟨List.forall_mem_map.mpr fun env member => ?_, fun g' same found => ?_⟩
  · obtain ⟨k, a, b, accepted, rfl⟩ := Probe.mem_matches.mp member
    have ⟨g', same, fit⟩ := h.fit_of_accepts variables (offers.only k a b) accepted
    exact ⟨g', same, h.found_iff.mpr ⟨_, offers.only k a b, fit⟩, h.binds_after same fit⟩
  · have ⟨cell, inWindow, fit⟩ := h.found_iff.mp found
    have ⟨k, a, b, row⟩ := offers.all _ inWindow
      (h.agrees_iff.mpr fun c member bound => (h.fit_iff_of_bound same bound).mp (fit c member))
    have fit := h.fit_congr row fit
    exact ⟨_, List.mem_map_of_mem (Probe.mem_matches.mpr ⟨k, a, b, h.accepts_of_fit same fit, rfl⟩),
      h.binds_after same fit⟩

theorem fit_bound (bound : ∀ c ∈ columns, c.1 ∈ scope) (same : Agree scope g g')
    {cell : Nat → Nat} : columns.Fit f.1 g' cell ↔
      ∀ c ∈ columns, cell c.2 = f.2[scope.idxOf c.1]! :=
  forall₂_congr fun c member => h.fit_iff_of_bound same (bound c member)

theorem accepts_bound (bound : ∀ c ∈ columns, c.1 ∈ scope) (same : Agree scope g g') :
    p.accepts e k f.2 ↔ columns.Fit f.1 g' (e.cell p.rows.width k) := by
  have none : columns.filter (·.1 ∉ scope) = [] := by simpa using fun a b h => bound (a, b) h
  rw [h.accepts_iff, none, h.fit_bound bound same]; simp

theorem finds_iff (bound : ∀ c ∈ columns, c.1 ∈ scope) (same : Agree scope g g') :
    p.finds f.2 ↔ columns.Found db r low high g' := by
  have fit {cell} := h.fit_bound bound same (cell := cell)
  have agrees {cell} :=
    (h.agrees_iff (cell := cell)).trans (show _ ↔ columns.Fit f.1 g' cell by grind)
  have keyed := h.keyed
  rw [h.found_iff, Probe.finds]
  split
  next access =>
    have whole := by simpa only [access] using keyed.access
    rw [whole] at keyed
    simp only [← agrees, whole, keyed.stamp_iff, Bool.and_eq_true, decide_eq_true_eq]
    exact ⟨fun inside => ⟨_, inside, rfl⟩, fun ⟨_, inside, _⟩ => inside⟩
  next =>
    have ⟨e, start, stop, offers, candidates⟩ := keyed.candidates f.2
    have accepts {k} := h.accepts_bound (e := e) (k := k) bound same
    simp only [candidates, Bool.not_eq_true', ← Bool.not_eq_true, allWords_iff,
      Classical.not_forall,
      exists_prop, accepts, Classical.not_not]
    refine ⟨fun ⟨k, a, b, fits⟩ => ⟨_, offers.only k a b, fits⟩, fun ⟨cell, inWindow, fits⟩ => ?_⟩
    have ⟨k, a, b, row⟩ := offers.all _ inWindow (agrees.mpr fits)
    exact ⟨k, a, b, h.fit_congr row fits⟩

end Probing

end Datalog
