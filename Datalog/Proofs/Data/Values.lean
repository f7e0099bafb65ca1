import Datalog.Data.Values

/-! The table of values is a list without repeats, in which a value's code is its position. -/

namespace Datalog.Values

def toList (table : Values) : List Value := table.stored.toList ++ table.borrowed.toList

structure Valid (table : Values) : Prop where
  distinct : table.toList.Nodup
  codes : ∀ v (code : Nat), table.codes[v]? = some code ↔ table.stored[code]? = some v

def Means (table : Values) (code : Nat) (v : Value) : Prop := table.toList[code]? = some v

def Decodes (table : Values) (codes : List Nat) (vs : List Value) : Prop :=
  codes.map (table.toList[·]?) = vs.map some

/-- All codes keep their meanings. -/
instance : LE Values := ⟨fun a b => a.toList <+: b.toList⟩

variable {table next : Values} {c d : Nat} {v u : Value} {codes others : List Nat}
  {vs us : List Value}

theorem le_refl (table : Values) : table ≤ table := List.prefix_refl _

theorem le_trans {last : Values} (a : table ≤ next) (b : next ≤ last) : table ≤ last :=
  List.IsPrefix.trans a b

@[simp] theorem length_toList : table.toList.length = table.size := by simp [toList, size]

theorem size_le (h : table ≤ next) : table.size ≤ next.size := by
  simpa using List.IsPrefix.length_le h

theorem means_iff : table.Means c v ↔ c < table.size ∧ table.get c = v := by
  simp only [Means, toList, size, get, Array.getD_eq_getD_getElem?]
  grind

theorem Means.mono (m : table.Means c v) (h : table ≤ next) : next.Means c v := by
  obtain ⟨_, e⟩ := h; grind [Means]

theorem Means.restrict (m : next.Means c v) (h : table ≤ next) (old : c < table.size) :
    table.Means c v := by
  obtain ⟨_, e⟩ := h; have := @length_toList table; grind [Means]

theorem Valid.means_inj (valid : table.Valid) (a : table.Means c v) (b : table.Means d u) :
    c = d ↔ v = u := by
  have := @List.getElem?_inj _ c d _ (by simpa using (means_iff.mp a).1) valid.distinct
  grind [Means]

theorem decodes_iff : table.Decodes codes vs ↔ (∀ c ∈ codes, c < table.size) ∧
    codes.map table.get = vs := by
  have := @means_iff table
  induction codes generalizing vs <;> cases vs <;> simp_all [Decodes, Means]
  grind

theorem decodes_pointwise : table.Decodes codes vs ↔
    codes.length = vs.length ∧ ∀ (i : Nat) c v, codes[i]? = some c → vs[i]? = some v →
      table.Means c v := by
  simp only [Decodes, List.ext_getElem_iff, List.length_map, List.getElem_map, Means]
  exact and_congr_right fun _ => ⟨by grind, fun all i _ _ => all i _ _ (by simp) (by simp)⟩

theorem Decodes.length (h : table.Decodes codes vs) : codes.length = vs.length :=
  (decodes_pointwise.mp h).1

theorem Decodes.mono (a : table.Decodes codes vs) (h : table ≤ next) : next.Decodes codes vs :=
  decodes_pointwise.mpr ((decodes_pointwise.mp a).imp_right fun all i c v x y =>
    (all i c v x y).mono h)

theorem Decodes.restrict (a : next.Decodes codes vs) (h : table ≤ next)
    (old : ∀ c ∈ codes, c < table.size) :
    table.Decodes codes vs :=
  decodes_pointwise.mpr ((decodes_pointwise.mp a).imp_right fun all i c v x y =>
    (all i c v x y).restrict h (old c (List.mem_of_getElem? x)))

theorem Decodes.append (a : table.Decodes codes vs) (b : table.Decodes others us) :
    table.Decodes (codes ++ others) (vs ++ us) := by
  simp_all [Decodes]

theorem Valid.decodes_inj (valid : table.Valid) (a : table.Decodes codes vs)
    (b : table.Decodes others us) :
    codes = others ↔ vs = us := by
  refine ⟨fun same => by rw [← (decodes_iff.mp a).2, ← (decodes_iff.mp b).2, same], fun same => ?_⟩
  subst same
  have ⟨_, a⟩ := decodes_pointwise.mp a
  have ⟨_, b⟩ := decodes_pointwise.mp b
  exact List.ext_getElem (by omega) fun i _ _ =>
    (valid.means_inj (a i _ vs[i] (by simp) (by simp)) (b i _ vs[i] (by simp) (by simp))).mpr rfl

theorem Valid.find_spec (valid : table.Valid) (v : Value) :
    match table.find v with
    | some code => table.Means code v
    | none => v ∉ table.toList := by
  have codes := valid.codes v
  unfold find
  cases stored : table.codes[v]? with
  | some code => simp; grind [Means, toList]
  | none =>
    have : v ∉ table.stored := by grind [Array.mem_iff_getElem?]
    cases borrowed : table.borrowed.idxOf? v with
    | none => simp_all [toList]
    | some i =>
      obtain ⟨h, found, _⟩ := List.idxOf?_eq_some_iff.mp
        ((List.idxOf?_toArray v table.borrowed.toList).symm.trans borrowed)
      simp; grind [Means, toList]

theorem Valid.find_iff (valid : table.Valid) : table.find v = some c ↔ table.Means c v := by
  have spec := valid.find_spec v
  split at spec
  next found => exact ⟨by grind, fun m => by rw [found, (valid.means_inj spec m).mpr rfl]⟩
  next => exact ⟨by grind, fun m => (spec (List.mem_of_getElem? m)).elim⟩

/-- What `borrow` and `store` have in common. -/
def Adds (add : Values → Value → Values × Nat) : Prop :=
  ∀ table v, table.Valid → (add table v).1.Valid ∧ table ≤ (add table v).1 ∧
    (add table v).1.Means (add table v).2 v ∧ (add table v).1.size ≤ table.size + 1

theorem adds_borrow : Adds borrow := by
  intro table v valid
  have spec := valid.find_spec v
  unfold borrow
  split <;> simp only [*] at spec
  · exact ⟨valid, le_refl _, spec, by simp⟩
  · refine ⟨⟨?_, valid.codes⟩,
      ⟨[v], by simp [toList]⟩, by grind [Means, toList, size], by simp [size]; omega⟩
    have := valid.distinct
    simp only [toList, Array.toList_push, ← List.append_assoc] at *
    grind

theorem adds_store : Adds store := by
  intro table v valid
  unfold store
  split
  next new =>
    obtain ⟨stored, codes, borrowed⟩ := table
    have ⟨distinct, known⟩ := valid
    simp only [Bool.and_eq_true, Array.isEmpty_iff, Bool.not_eq_true'] at new
    obtain ⟨rfl, absent⟩ := new
    have : v ∉ stored := by have := known v; grind [Array.mem_iff_getElem?]
    refine ⟨⟨by simp [toList] at *; grind, fun u code => ?_⟩, ⟨[v], by simp [toList]⟩,
      by simp [Means, toList], by simp [size]⟩
    have := known u code
    grind
  next => exact adds_borrow table v valid

theorem Adds.encode {add : Values → Value → Values × Nat} (adds : Adds add) (valid : table.Valid)
    {start : Array Nat} (before : table.Decodes start.toList us) (vs : List Value) :
    let (next, codes) := table.encode add start vs
    next.Valid ∧ table ≤ next ∧ next.Decodes codes.toList (us ++ vs) ∧
      next.size ≤ table.size + vs.length := by
  induction vs generalizing table start us with
  | nil => simpa [Values.encode] using ⟨valid, le_refl _, before⟩
  | cons v vs ih =>
    have ⟨valid, longer, means, size⟩ := adds table v valid
    have last : (add table v).1.Decodes [(add table v).2] [v] := congrArg ([·]) means
    have ⟨a, b, c, d⟩ := ih (start := start.push (add table v).2) (us := us ++ [v]) valid
      (by simpa using (before.mono longer).append last)
    exact ⟨a, le_trans longer b, by simpa [Values.encode] using c, Nat.le_trans d (by simp; omega)⟩

theorem ofArray_spec (constants : Array Value) :
    match ofArray constants with
    | .ok table => table.Valid ∧ table.toList = constants.toList
    | .error _ => ¬ constants.toList.Nodup := by
  suffices ∀ i (codes : Std.HashMap Value Nat),
      (∀ v (code : Nat), codes[v]? = some code ↔ code < i ∧ constants[code]? = some v) →
      match ofArray.go constants i codes with
      | .ok table => table.Valid ∧ table.toList = constants.toList
      | .error _ => ¬ constants.toList.Nodup from this 0 _ (by simp)
  intro i
  induction left : constants.size - i generalizing i with intro codes known <;> rw [ofArray.go]
  | zero =>
    rw [dif_neg (by omega)]
    refine ⟨⟨List.pairwise_iff_getElem.mpr fun j k hj hk _ => ?_, by grind⟩, by simp [toList]⟩
    replace ⟨hj, hk⟩ : j < constants.size ∧ k < constants.size := by
      simpa [toList] using And.intro hj hk
    simp only [toList, List.append_nil]
    have := known constants[j] j; have := known constants[j] k
    grind
  | succ n ih =>
    have inside : i < constants.size := by omega
    simp only [dif_pos inside, Std.HashMap.containsThenInsert_fst,
      Std.HashMap.containsThenInsert_snd]
    cases found : codes[constants[i]]? with
    | some j =>
      rw [if_pos (by grind)]
      have ⟨earlier, same⟩ := (known _ _).mp found
      exact fun distinct =>
        List.pairwise_iff_getElem.mp distinct j i (by simp; omega) inside earlier (by grind)
    | none =>
      rw [if_neg (by grind)]
      exact ih (i + 1) (by omega) _ fun v code => by have := known v code; grind

end Datalog.Values
