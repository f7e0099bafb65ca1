import Std.Data.HashSet

/-!
# Filing by hashes

Collections that are built once, and then searched for an item that passes a test. A search is told
where such an item would be filed. No lemma depends on what a hash is, so a collision costs only
time.
-/

namespace Datalog

variable {α Place : Type}

structure Filing (α : Type) where
  private buckets : Array (List α)

namespace Filing

@[inline] private def slot (size : Nat) (key : UInt64) : Nat :=
  (key >>> 1).toNat % size

@[specialize] def ofList (key : α → UInt64) (items : List α) : Filing α :=
  let size := 2 * items.length + 1
  ⟨items.foldr (fun x buckets => buckets.modify (slot size (key x)) (x :: ·)) (.replicate size [])⟩

/-- The items with this key, and maybe others. -/
@[inline] def find (filing : Filing α) (key : UInt64) : List α :=
  filing.buckets.getD (slot filing.buckets.size key) []

private theorem mem_find {key : α → UInt64} {items : List α} {x : α} {k : UInt64} :
    x ∈ (ofList key items).find k ↔
      x ∈ items ∧ slot (2 * items.length + 1) (key x) = slot (2 * items.length + 1) k := by
  have filed (size : Nat) (buckets) (built : buckets = items.foldr
      (fun x buckets => buckets.modify (slot size (key x)) (x :: ·)) (Array.replicate size [])) :
      buckets.size = size ∧
        ∀ i < size, (x ∈ buckets.getD i [] ↔ x ∈ items ∧ slot size (key x) = i) := by
    induction items generalizing buckets with
    | nil => simp +contextual [built]
    | cons y items ih =>
      have := ih _ rfl
      simp only [Array.getD_eq_getD_getElem?] at *
      grind
  have ⟨size, mem⟩ := filed (2 * items.length + 1) _ rfl
  simp only [find, ofList, size]
  exact mem _ (Nat.mod_lt _ (by omega))

theorem any_find {key : α → UInt64} {items : List α} {test : α → Bool} {k : UInt64}
    (filed : ∀ x ∈ items, test x → key x = k) :
    ((ofList key items).find k).any test ↔ ∃ x ∈ items, test x := by
  simp only [List.any_eq_true, mem_find]
  grind

end Filing

/-- Rules, filed under their shape (the relations that they name) and under their constants, since
a program may hold many rules that differ in nothing else. -/
structure RuleIndex (Place α : Type) where
  /-- For each shape, the lists of places at which its rules have constants. -/
  private layouts : Filing (UInt64 × List Place)
  private rules : Filing α

namespace RuleIndex

@[specialize] private def key (hashAt : Place → UInt64) (shape : UInt64) : List Place → UInt64
  | [] => shape
  | place :: rest => key hashAt (mixHash shape (hashAt place)) rest

/-- `constants` gives the places of a rule's constants, each with its hash. -/
def ofList [DecidableEq Place] [Hashable Place] (shape : α → UInt64)
    (constants : α → List (Place × UInt64)) (rules : List α) : RuleIndex Place α :=
  let layouts := Std.HashSet.ofList (rules.map fun r => (shape r, (constants r).map (·.1)))
  ⟨.ofList (·.1) layouts.toList, .ofList (fun r => key (·.2) (shape r) (constants r)) rules⟩

@[inline] def any (index : RuleIndex Place α) (shape : UInt64) (hashAt : Place → UInt64)
    (test : α → Bool) : Bool :=
  (index.layouts.find shape).any fun layout =>
    layout.1 == shape && (index.rules.find (key hashAt shape layout.2)).any test

private theorem key_map {hashAt : Place → UInt64} {shape : UInt64}
    {constants : List (Place × UInt64)} (agree : ∀ c ∈ constants, hashAt c.1 = c.2) :
    key hashAt shape (constants.map (·.1)) = key (·.2) shape constants := by
  induction constants generalizing shape <;> grind [key]

theorem any_ofList [DecidableEq Place] [Hashable Place] {shape : α → UInt64}
    {constants : α → List (Place × UInt64)} {rules : List α} {s : UInt64}
    {hashAt : Place → UInt64} {test : α → Bool}
    (filed : ∀ r ∈ rules, test r → shape r = s ∧ ∀ c ∈ constants r, hashAt c.1 = c.2) :
    (ofList shape constants rules).any s hashAt test ↔ ∃ r ∈ rules, test r := by
  simp only [any, ofList, List.any_eq_true, Bool.and_eq_true, Filing.mem_find]
  refine ⟨fun ⟨_, _, _, r, found, passes⟩ => ⟨r, found.1, passes⟩, fun ⟨r, listed, passes⟩ => ?_⟩
  obtain ⟨rfl, agree⟩ := filed r listed passes
  refine ⟨(shape r, (constants r).map (·.1)), ⟨?_, rfl⟩, by simp, r, ⟨listed, ?_⟩, passes⟩
  · simp only [Std.HashSet.mem_toList, Std.HashSet.mem_ofList, List.contains_iff_mem]
    exact List.mem_map.2 ⟨r, listed, rfl⟩
  · rw [key_map agree]

end RuleIndex

end Datalog
