import Datalog.Data.Gather
import Datalog.Proofs.Data.Loops
import Datalog.Proofs.Data.Words

/-!
# Gathered blocks hold the picked rows
-/

namespace Datalog

private theorem foldl_group {κ : Type} [BEq κ] [LawfulBEq κ] [Hashable κ] (keep : Nat → Bool)
    (key : Nat → κ) (count : Nat) (k : κ) :
    (foldRange (fun (groups : Std.HashMap κ (Array Nat)) i =>
      if keep i then groups.alter (key i) fun group => some ((group.getD #[]).push i) else groups)
      0 count {})[k]?.getD #[] =
        ((List.range count).filter fun i => keep i && key i == k).toArray := by
  rw [foldRange_eq, Nat.sub_zero, ← List.range_eq_range']
  induction count with
  | zero => simp
  | succ n ih =>
    simp only [List.range_succ, List.foldl_append, List.foldl_cons, List.foldl_nil]
    split
    · rw [Std.HashMap.getElem?_alter]
      split <;> simp_all
    · simp_all

section Groups

variable {κ : Type} [BEq κ] [LawfulBEq κ] [Hashable κ] {count : Nat} {keep : Nat → Bool}
  {key : Nat → κ}

theorem groupRange_group {group : κ × Array Nat} (listed : group ∈ groupRange count keep key) :
    group.2 = ((List.range count).filter fun i => keep i && key i == group.1).toArray := by
  rw [← foldl_group, Std.HashMap.mem_toList_iff_getElem?_eq_some.1 listed]
  rfl

theorem mem_groupRange {k : κ} {i : Nat} :
    (∃ picked, (k, picked) ∈ groupRange count keep key ∧ i ∈ picked) ↔
      i < count ∧ keep i ∧ key i = k := by
  have group := congrArg (i ∈ ·) (foldl_group keep key count k)
  simp only [groupRange, Std.HashMap.mem_toList_iff_getElem?_eq_some]
  generalize (foldRange _ 0 count _ : Std.HashMap κ (Array Nat))[k]? = found at group
  cases found <;> simpa using group

theorem sum_groupRange : ((groupRange count keep key).map (·.2.size)).sum ≤ count := by
  have bound (groups : List (κ × Array Nat)) (distinct : groups.Pairwise (·.1 ≠ ·.1))
      (all : List Nat) (sizes : ∀ group ∈ groups, group.2.size ≤ all.countP (key · == group.1)) :
      (groups.map (·.2.size)).sum ≤ all.length := by
    induction distinct generalizing all with
    | nil => simp
    | @cons first rest others _ ih =>
      have ⟨size, sizes⟩ := List.forall_mem_cons.1 sizes
      have := ih (all.filter (¬ key · == first.1)) fun group listed =>
        Nat.le_trans (sizes group listed) <| by
          rw [List.countP_filter]
          exact List.countP_mono_left (by have := others group listed; grind)
      have := all.length_eq_countP_add_countP (key · == first.1)
      simp only [List.map_cons, List.sum_cons, ← List.countP_eq_length_filter] at *
      omega
  refine Nat.le_trans (bound _ ?_ (List.range count) fun group listed => ?_) (by simp)
  · exact Std.HashMap.distinct_keys_toList.imp (by simp)
  · rw [groupRange_group listed, List.size_toArray, ← List.countP_eq_length_filter]
    exact List.countP_mono_left fun _ _ both => (Bool.and_eq_true_iff.1 both).2

end Groups

theorem Words.size_push (b : ByteArray) (word : Nat) : (push b word).size = b.size + 4 := by
  simp [push]

theorem Words.wordAt_push {b : ByteArray} {n i : Nat} (size : b.size = 4 * n) (word : Nat)
    (inside : i ≤ n) : wordAt (push b word) i = if i = n then word % 2 ^ 32 else wordAt b i := by
  split
  · rw [wordAt, if_pos (by rw [size_push]; omega)]
    simp only [push, ByteArray.getElem!_push, ByteArray.size_push, *]
    simpa +arith using bytes_sum word.toUInt32
  · refine wordAt_congr (by rw [Words.size, size_push]; omega) (by rw [Words.size]; omega) ?_
    simp only [push, ByteArray.getElem!_push, ByteArray.size_push]
    grind

variable {constants : Array Value} {relation : Relation} {picked : Array Nat}
  {code : Nat → Nat → Nat}

theorem factOf_congr {code code' : Nat → Nat} (same : ∀ j < relation.arity, code j = code' j) :
    factOf constants relation code = factOf constants relation code' := by
  simp +contextual [factOf, same]

theorem Block.code_gather {row column : Nat} (isRow : row < picked.size)
    (isColumn : column < relation.arity) (small : code picked[row] column < 2 ^ 32) :
    (gather relation picked code).code row column = code picked[row] column := by
  let Written (n : Nat) (bytes : ByteArray) := bytes.size = 4 * n ∧ ∀ p < n,
    wordAt bytes p = code picked[p / relation.arity]! (p % relation.arity) % 2 ^ 32
  have quotient (k j) (lt : j < relation.arity) :
      (k * relation.arity + j) / relation.arity = k := by
    rw [Nat.mul_comm, Nat.mul_add_div (by omega), Nat.div_eq_of_lt lt, Nat.add_zero]
  have written : Written (picked.size * relation.arity) (gather relation picked code).bytes := by
    refine Array.foldl_induction (fun k => Written (k * relation.arity)) (by simp [Written]; rfl) ?_
    intro k bytes before
    rw [Nat.succ_mul]
    refine foldRange_induction (fun j => Written (k * relation.arity + j)) (Nat.zero_le _) before ?_
    refine fun j bytes _ lt ⟨size, words⟩ => ⟨by rw [Words.size_push]; omega, fun p _ => ?_⟩
    rw [Words.wordAt_push size _ (by omega)]
    split
    · simp [*, Nat.mod_eq_of_lt lt]
    · exact words p (by omega)
  have inside : row * relation.arity + column < picked.size * relation.arity :=
    Nat.lt_of_lt_of_le (by rw [Nat.succ_mul]; omega) (Nat.mul_le_mul_right _ isRow)
  show wordAt _ (0 + row * relation.arity + column) = _
  rw [Nat.zero_add, written.2 _ inside]
  simp [quotient _ _ isColumn, Nat.mod_eq_of_lt isColumn, isRow, Nat.mod_eq_of_lt small]

/-- The blocks hold the facts `M`, and only codes of constants. -/
structure Lists (constants : Array Value) (blocks : List Block) (M : Interpretation standard) :
    Prop where
  inRange : CodesInRange constants blocks
  facts : ∀ a, factsIn constants blocks a ↔ M a

section Lists

variable {blocks more : List Block} {M N : Interpretation standard}

theorem CodesInRange.lists (inRange : CodesInRange constants blocks) :
    Lists constants blocks (factsIn constants blocks) :=
  ⟨inRange, fun _ => .rfl⟩

theorem Lists.congr (lists : Lists constants blocks M) (same : ∀ a, M a ↔ N a) :
    Lists constants blocks N :=
  ⟨lists.inRange, fun a => (lists.facts a).trans (same a)⟩

theorem Lists.append (first : Lists constants blocks M) (second : Lists constants more N) :
    Lists constants (blocks ++ more) fun a => M a ∨ N a :=
  ⟨List.forall_mem_append.2 ⟨first.inRange, second.inRange⟩, fun a => by
    simp only [← first.facts, ← second.facts, factsIn, List.mem_append, or_and_right, exists_or]⟩

theorem Lists.map {α : Type} {items : List α} {block : α → Block} {M : α → Interpretation standard}
    (each : ∀ x ∈ items, Lists constants [block x] (M x)) :
    Lists constants (items.map block) fun a => ∃ x ∈ items, M x a := by
  induction items with
  | nil => exact ⟨nofun, by simp [factsIn]⟩
  | cons x items ih =>
    have ⟨first, rest⟩ := List.forall_mem_cons.1 each
    exact (first.append (ih rest)).congr (by simp)

theorem Block.gather_lists (few : constants.size ≤ capacity)
    (inRange : ∀ i ∈ picked, ∀ j < relation.arity, code i j < constants.size) :
    Lists constants [gather relation picked code]
      fun a => ∃ i ∈ picked, factOf constants relation (code i) = a := by
  have same (row) (isRow : row < picked.size) (j) (isColumn : j < relation.arity) :=
    code_gather (code := code) isRow isColumn <| by
      have := inRange _ (picked.getElem_mem isRow) j isColumn
      simp only [capacity] at few
      omega
  refine ⟨List.forall_mem_singleton.2 fun row isRow j isColumn => ?_, fun a => ?_⟩
  · exact same row isRow j isColumn ▸ inRange _ (picked.getElem_mem isRow) j isColumn
  · simp only [factsIn, List.mem_singleton, exists_eq_left, Array.mem_iff_getElem]
    exact ⟨fun ⟨row, isRow, eq⟩ =>
        ⟨_, ⟨row, isRow, rfl⟩, (factOf_congr (same row isRow)).symm.trans eq⟩,
      fun ⟨_, ⟨row, isRow, rfl⟩, eq⟩ => ⟨row, isRow, (factOf_congr (same row isRow)).trans eq⟩⟩

theorem Block.filter_eq (b : Block) (keep : Nat → Bool) :
    b.filter keep = gather b.relation ((List.range b.rows).filter keep).toArray b.code := by
  simp only [filter, cell_eq]
  congr
  refine foldRange_induction (fun n picked => picked = ((List.range n).filter keep).toArray)
    (Nat.zero_le _) rfl ?_
  rintro n _ _ _ rfl
  split <;> simp [List.range_succ, *]

end Lists

end Datalog
