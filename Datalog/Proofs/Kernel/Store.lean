import Datalog.Kernel.Store
import Datalog.Proofs.Data.Index
import Datalog.Proofs.Data.Values

/-! A store as a set of facts. From here on, no proof speaks of bytes or of hashing. -/

namespace Datalog

theorem Relation.toNat_arity (r : Relation) : r.arity.toUInt32.toNat = r.arity :=
  toNat_toUInt32 r.narrow

theorem Fact.ext {a b : Fact} (symbol : a.symbol = b.symbol) (terms : a.terms = b.terms) :
    a = b := by
  cases a; cases b; simp_all

structure Table.Valid (t : Table) (r : Relation) (values : Values) : Prop where
  rows : t.rows.Valid
  width : t.rows.width.toNat = r.arity
  codes : ∀ row ∈ t.rows.toList, ∀ c ∈ row, c < values.size
  indexes : ∀ index ∈ t.indexes, index.Valid t.rows.width t.rows.toList

theorem Table.valid_empty (v values : Values) (r : Relation) : (Table.empty v r).Valid r values :=
  ⟨(Rows.stores_empty ..).valid,
    r.toNat_arity, by simp [Table.empty, Rows.toList, Rows.count], by simp [Table.empty]⟩

namespace Store

structure Valid (db : Store) : Prop where
  values : db.values.Valid
  few : db.values.size ≤ capacity
  tables : ∀ r, (db.table r).Valid r db.values

/-- The fact is at this position of its relation. -/
def At (db : Store) (a : Fact) (position : Nat) : Prop :=
  ∃ row, (db.rows a.symbol).toList[position]? = some row ∧ db.values.Decodes row a.terms

def Has (db : Store) : Interpretation standard := fun a => ∃ position, db.At a position

/-- Rows and values were only appended. -/
structure Below (db next : Store) : Prop where
  values : db.values ≤ next.values
  rows : ∀ r, (db.rows r).toList <+: (next.rows r).toList

variable {db next : Store} {a : Fact} {p : Nat} {r : Relation}

theorem Below.refl (db : Store) : db.Below db := ⟨Values.le_refl _, fun _ => List.prefix_refl _⟩

theorem Below.trans {last : Store} (x : db.Below next) (y : next.Below last) : db.Below last :=
  ⟨Values.le_trans x.values y.values, fun r => (x.rows r).trans (y.rows r)⟩

theorem Below.size (h : db.Below next) (r : Relation) : db.size r ≤ next.size r := by
  simpa [Store.size] using (h.rows r).length_le

theorem At.lt (h : db.At a p) : p < db.size a.symbol := by
  have := @Rows.length_toList (db.rows a.symbol); grind [At, size]

theorem At.mono (h : db.At a p) (below : db.Below next) : next.At a p :=
  h.imp fun _ ⟨found, decodes⟩ => ⟨(below.rows _).getElem?_some found, decodes.mono below.values⟩

theorem Has.mono (h : db.Has a) (below : db.Below next) : next.Has a := h.imp fun _ =>
    (·.mono below)

theorem At.restrict (h : next.At a p) (valid : db.Valid) (below : db.Below next)
    (old : p < db.size a.symbol) :
    db.At a p := by
  obtain ⟨row, found, decodes⟩ := h
  have found : (db.rows a.symbol).toList[p]? = some row := by
    obtain ⟨_, e⟩ := below.rows a.symbol
    rwa [← e, List.getElem?_append_left (by simpa [size] using old)] at found
  exact ⟨row, found,
    decodes.restrict below.values ((valid.tables _).codes row (List.mem_of_getElem? found))⟩

theorem has_iff : db.Has a ↔ ∃ row ∈ (db.rows a.symbol).toList, db.values.Decodes row a.terms := by
  simp only [Has, At, List.mem_iff_getElem?]
  exact ⟨fun ⟨p, row, x, y⟩ => ⟨row, ⟨p, x⟩, y⟩, fun ⟨row, ⟨p, x⟩, y⟩ => ⟨p, row, x, y⟩⟩

theorem At.unique {b : Fact} (x : db.At a p) (y : db.At b p) (same : a.symbol = b.symbol) : a = b :=
  Fact.ext same (by simp only [At, Values.decodes_iff, same] at x y; grind)

theorem Valid.exists_at (valid : db.Valid) (h : p < db.size r) : ∃ a :
    Fact, a.symbol = r ∧ db.At a p := by
  have inside : p < (db.rows r).toList.length := by simpa [size] using h
  have member := List.getElem_mem inside
  exact ⟨⟨r, (db.rows r).toList[p].map db.values.get,
      by rw [List.length_map, Rows.length_of_mem member]; exact (valid.tables r).width⟩, rfl, _,
    List.getElem?_eq_getElem inside, Values.decodes_iff.mpr ⟨(valid.tables r).codes _ member, rfl⟩⟩

/-- The codes may come from a table with more values than the store's. -/
theorem Valid.at_iff (valid : db.Valid) {values : Values} (vv : values.Valid)
    (more : db.values ≤ values)
    {row : List Nat} (decodes : values.Decodes row a.terms) :
    db.At a p ↔ (db.rows a.symbol).toList[p]? = some row :=
  ⟨fun ⟨_, found, same⟩ => (vv.decodes_inj (same.mono more) decodes).mpr rfl ▸ found, fun found =>
    ⟨row, found, decodes.restrict more ((valid.tables _).codes row (List.mem_of_getElem? found))⟩⟩

theorem Valid.find_iff (valid : db.Valid) {values : Values} (vv : values.Valid)
    (more : db.values ≤ values)
    {row : Nat → Nat} (decodes : values.Decodes (tuple a.symbol.arity row) a.terms) :
    (db.rows a.symbol).find row = p + 1 ↔ db.At a p := by
  rw [valid.at_iff vv more decodes, ← (valid.tables a.symbol).width]
  exact (valid.tables _).rows.find_iff

theorem Valid.contains_iff (valid : db.Valid) {values : Values} (vv : values.Valid)
    (more : db.values ≤ values)
    {row : Nat → Nat} (decodes : values.Decodes (tuple a.symbol.arity row) a.terms) :
    (db.rows a.symbol).contains row ↔ db.Has a := by
  simp only [← Rows.find_ne_zero, Has, ← valid.find_iff vv more decodes,
    Nat.exists_eq_add_one]; omega

theorem tuple_codes {values : Values} {codes : Array Nat}
    (decodes : values.Decodes codes.toList a.terms) :
    tuple a.symbol.arity (codes[·]!) = codes.toList := by
  have size : codes.size = a.symbol.arity := by simpa [a.length_terms] using decodes.length
  simpa [size] using tuple_getElem! codes id

theorem Valid.holds_iff (valid : db.Valid) : db.holds a ↔ db.Has a := by
  have ⟨vv, more, decodes, _⟩ :=
    Values.adds_borrow.encode (start := #[]) (us := []) valid.values rfl a.terms
  rw [List.nil_append] at decodes
  rw [← valid.contains_iff vv more (tuple_codes decodes ▸ decodes), ← Rows.find_ne_zero]
  exact bne_iff_ne

theorem valid_empty {values : Values} (valid : values.Valid) (few : values.size ≤ capacity) :
    Valid { values } :=
  ⟨valid, few, fun r => by simpa [table] using Table.valid_empty ..⟩

@[simp] theorem size_empty {values : Values} : size { values } r = 0 := by
  simp [size, rows, table, Table.empty, Rows.count]

theorem not_has_empty {values : Values} : ¬ Has { values } a := fun ⟨_, h⟩ => by simpa using h.lt

@[simp] theorem values_modify {change : Table → Table} : (db.modify r change).values = db.values :=
  rfl

@[simp] theorem table_modify {change : Table → Table} {s : Relation} :
    (db.modify r change).table s = if s = r then change (db.table r) else db.table s := by
  simp only [table, modify, Std.HashMap.getElem?_alter, beq_iff_eq]
  grind

/-- The same facts at the same positions, perhaps with more values and other indexes. -/
structure Same (db next : Store) : Prop where
  valid : next.Valid
  values : db.values ≤ next.values
  rows : ∀ r, (next.rows r).toList = (db.rows r).toList

theorem Same.refl (valid : db.Valid) : db.Same db := ⟨valid, Values.le_refl _, fun _ => rfl⟩

theorem Same.trans {last : Store} (x : db.Same next) (y : next.Same last) : db.Same last :=
  ⟨y.valid, Values.le_trans x.values y.values, fun r => (y.rows r).trans (x.rows r)⟩

theorem Same.below (h : db.Same next) : db.Below next :=
  ⟨h.values, fun r => h.rows r ▸ List.prefix_refl _⟩

theorem Same.size (h : db.Same next) : next.size = db.size :=
  funext fun r => by simpa [Store.size] using congrArg List.length (h.rows r)

theorem Same.at (h : db.Same next) (valid : db.Valid) : next.At = db.At :=
  funext fun _ => funext fun _ =>
    propext ⟨fun x => x.restrict valid h.below (h.size ▸ x.lt), (·.mono h.below)⟩

theorem Same.has (h : db.Same next) (valid : db.Valid) : next.Has = db.Has := by
  unfold Has; rw [h.at valid]

theorem Valid.index (valid : db.Valid) (r : Relation) (columns : Array Nat) :
    db.Same (db.index r columns) := by
  refine ⟨⟨valid.values, valid.few, fun s => ?_⟩, Values.le_refl _,
    fun s => by simp only [Store.index, rows, table_modify]; grind⟩
  have old := valid.tables s
  simp only [Store.index, table_modify, values_modify]
  split
  next same =>
    subst same
    refine ⟨old.rows, old.width, old.codes, ?_⟩
    simp only [List.partition_eq_filter_filter, List.mem_cons, List.mem_filter, forall_eq_or_imp]
    refine ⟨Index.Valid.catchUp ?_ old.rows _, fun i h => old.indexes i h.1⟩
    cases found : (db.table s).indexes.filter (·.columns == columns) with
    | nil => exact Index.valid_empty ..
    | cons i _ => exact old.indexes i (List.mem_filter.mp (found ▸ List.mem_cons_self)).1
  next => exact old

/-- `next` has the facts of `db` and those of `new`, which take at most `n` more rows of `r`. -/
structure Adds (db next : Store) (r : Relation) (n : Nat) (new : Interpretation standard) :
    Prop where
  valid : next.Valid
  below : db.Below next
  size : ∀ s, next.size s ≤ db.size s + if s = r then n else 0
  has : ∀ a, next.Has a ↔ db.Has a ∨ new a

theorem Adds.trans {last : Store} {m n : Nat} {S T : Interpretation standard}
    (x : db.Adds next r m S)
    (y : next.Adds last r n T) : db.Adds last r (m + n) fun a => S a ∨ T a :=
  ⟨y.valid, x.below.trans y.below, fun s => by have := x.size s; have := y.size s; grind,
    fun a => by rw [y.has, x.has, or_assoc]⟩

theorem Valid.modifyRows (valid : db.Valid) {change : Rows → Rows} {n : Nat} {S : List Nat → Prop}
    (grows : (db.rows r).Grows (change (db.rows r)) n S)
    (codes : ∀ t, S t → ∀ c ∈ t, c < db.values.size)
    (room : db.size r + n ≤ capacity) :
    db.Adds (db.modifyRows r change) r n fun a =>
      a.symbol = r ∧ ∃ t, S t ∧ db.values.Decodes t a.terms := by
  have rows (s) : (db.modifyRows r change).rows s = if s = r then
    change (db.rows r) else db.rows s := by
    simp only [Store.modifyRows, rows, table_modify]; grind
  refine ⟨⟨valid.values, valid.few, fun s => ?_⟩, ⟨Values.le_refl _, fun s => ?_⟩, fun s =>
    ?_, fun a => ?_⟩
  · have old := valid.tables s
    simp only [Store.modifyRows, table_modify, values_modify]
    split
    next same =>
      subst same
      exact ⟨grows.valid, (congrArg _ grows.width).trans old.width,
        fun t h => (grows.only t h).elim (old.codes t) (codes t),
        fun i h => (show _ = (db.table s).rows.width from grows.width) ▸ (old.indexes i h).mono
          grows.longer⟩
    next => exact old
  · have := grows.longer; grind [List.prefix_refl]
  · have := grows.count; grind [size]
  · have := grows.only; have := grows.all (.inr room); have := @grows.longer.subset
    simp only [has_iff, rows, show (db.modifyRows r change).values = db.values from rfl]
    grind

theorem decodes_factOf {values : Values} {constants : Array Value}
    (same : values.toList = constants.toList)
    {code : Nat → Nat} (known : ∀ j < r.arity, code j < constants.size) :
    values.Decodes (tuple r.arity code) (factOf constants r code).terms := by
  simp +contextual [Values.Decodes, tuple, factOf, same, known]

theorem decodes_iff_factOf {values : Values} {constants : Array Value}
    (same : values.toList = constants.toList)
    {code : Nat → Nat} (known : ∀ j < r.arity, code j < constants.size) :
    a.symbol = r ∧ values.Decodes (tuple r.arity code) a.terms ↔ factOf constants r code = a :=
  ⟨fun ⟨symbol, d⟩ => Fact.ext symbol.symm
    ((Values.decodes_iff.mp (decodes_factOf same known)).2.symm.trans (Values.decodes_iff.mp d).2),
   fun e => e ▸ ⟨rfl, decodes_factOf same known⟩⟩

theorem Valid.loadBlock (valid : db.Valid) {constants : Array Value}
    (same : db.values.toList = constants.toList)
    (b : Block) (known : ∀ k < b.rows, ∀ j < b.relation.arity, b.code k j < constants.size)
    (room : db.size b.relation + b.rows ≤ capacity) :
    db.Adds (db.load [b]) b.relation b.rows fun a =>
      ∃ k < b.rows, factOf constants b.relation (b.code k) = a := by
  have table := valid.tables b.relation
  have size : db.values.size = constants.size := by simpa using congrArg List.length same
  have grows : (db.rows b.relation).Grows
    (foldRange (fun rows k => rows.insert (b.cell k)) 0 b.rows (db.rows b.relation))
      b.rows fun t => ∃ k < b.rows, t = tuple b.relation.arity (b.code k) := by
    refine foldRange_induction (fun n next => (db.rows b.relation).Grows next n fun t =>
      ∃ k < n, t = tuple b.relation.arity (b.code k))
      (by omega) (.refl table.rows (by simp)) fun k next _ _ g => ?_
    have width : next.width.toNat = b.relation.arity := (congrArg _ g.width).trans table.width
    rw [Block.cell_eq]
    exact g.trans (Rows.grows_insert g.valid fun _ _ => wordAt_lt ..) (Nat.le_refl _)
      (by rw [width]; grind)
  have adds := valid.modifyRows (change := foldRange _ 0 b.rows) grows
    (by simp only [size]; grind [mem_tuple]) room
  refine { adds with has := fun a => (adds.has a).trans (or_congr_right ?_) }
  have := fun k h => decodes_iff_factOf (a := a) same (known k h)
  grind

/-- Loading adds exactly the blocks' facts. -/
theorem Valid.load (valid : db.Valid) {constants : Array Value}
    (same : db.values.toList = constants.toList)
    (blocks : List Block) (known : CodesInRange constants blocks)
    (room : ∀ r, db.size r + rowCount blocks ≤ capacity) :
    (db.load blocks).Valid ∧ (db.load blocks).values = db.values ∧
      (∀ r, (db.load blocks).size r ≤ db.size r + rowCount blocks) ∧
      ∀ a, (db.load blocks).Has a ↔ db.Has a ∨ factsIn constants blocks a := by
  induction blocks generalizing db with
  | nil => simpa [Store.load, factsIn] using valid
  | cons b rest ih =>
    simp only [rowCount, List.map_cons, List.sum_cons] at *
    have adds := valid.loadBlock same b (known b (by simp)) (by have := room b.relation; omega)
    have ⟨x, y, sizes, has⟩ := ih adds.valid same (fun c h => known c (by simp [h]))
      fun r => by have := adds.size r; have := room r; grind
    refine ⟨x, y, fun r => Nat.le_trans (sizes r) (by have := adds.size r; grind), fun a =>
      (has a).trans ?_⟩
    simp [adds.has, factsIn, or_assoc]

end Store

end Datalog
