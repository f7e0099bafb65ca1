import Std.Data.HashMap.Lemmas
import Std.Data.HashSet.Lemmas
import Datalog.Kernel.FiniteModels.Tables
import Datalog.Proofs.FiniteModels.Packing
import Datalog.Proofs.FiniteModels.Substitution

/-! The hash tables give terms and atomic formulas the values that the model gives them. -/

namespace Datalog.FirstOrder.FiniteModels

open Std

variable {m : FiniteModel}

@[simp] theorem mem_load_elements {d : Nat} : d ∈ (Tables.load m).elements ↔ d ∈ m.elements := by
  simp [Tables.load]

theorem load_key_eq_iff {stored : Nat × List Nat}
    (mem : stored ∈ m.entries.map (·.1) ++ m.tuples) (symbol : Nat) (row : List Nat) :
    (Tables.load m).packing.key (stored.1 :: stored.2) = (Tables.load m).packing.key (symbol :: row)
      ↔ stored = (symbol, row) :=
  Packing.covering_key_eq_iff (asked := (symbol, row)) mem

theorem mem_load_tuples {r : Nat} {row : List Nat} :
    (Tables.load m).packing.key (r :: row) ∈ (Tables.load m).tuples ↔ (r, row) ∈ m.tuples := by
  have same stored mem := load_key_eq_iff (m := m) (stored := stored) (List.mem_append_right _ mem)
  simp [Tables.load] at same ⊢
  grind

@[simp] theorem load_entry (f : Nat) (row : List Nat) :
    (Tables.load m).entry f row = m.entries.lookup (f, row) := by
  have inserted (key : Nat × List Nat → Nat) (entries : List ((Nat × List Nat) × Nat))
      (same : ∀ e ∈ entries, key e.1 = key (f, row) ↔ e.1 = (f, row)) (start : HashMap Nat Nat) :
      (entries.foldl (fun table e => table.insertIfNew (key e.1) e.2) start)[key (f, row)]?
        = start[key (f, row)]?.or (entries.lookup (f, row)) := by
    induction entries generalizing start <;> grind
  refine (inserted (fun k => (Tables.load m).packing.key (k.1 :: k.2)) m.entries ?_ ∅).trans
    (by simp)
  exact fun e mem => load_key_eq_iff (List.mem_append_left _ (List.mem_map_of_mem mem)) f row

@[simp] theorem Bindings.get_bind (a : Bindings) (x d : Nat) :
    (a.bind x d).get = reassign a.get x d :=
  rfl

theorem Tables.pushValues_eq (tables : Tables) (a : Bindings) (key : Nat)
    (terms : List (Term Nat Nat)) :
    tables.pushValues a key terms = (terms.map (tables.value a)).foldl tables.packing.push key := by
  induction terms generalizing key <;> simp_all [pushValues]

@[simp] theorem load_value (a : Bindings) :
    (Tables.load m).value a = m.toStructure.denotation a.get := by
  funext t
  induction t with
  | var => simp [Tables.value]
  | app f arguments ih =>
    rw [Tables.value, Tables.pushValues_eq, List.map_congr_left ih, HashMap.getD_eq_getD_getElem?,
      Structure.denotation]
    exact congrArg (·.getD 0) (load_entry ..)

theorem load_test (a : Bindings) (p : Atomic) :
    (Tables.load m).test a p ↔ m.toStructure.SatisfiesAtomic a.get p := by
  cases p <;> simp only [Tables.test, decide_eq_true_eq, beq_iff_eq, Tables.pushValues_eq,
    Structure.SatisfiesAtomic, ← load_value]
  case less => rfl
  case related => exact mem_load_tuples

@[simp] theorem mem_distinct {α : Type} [BEq α] [LawfulBEq α] [Hashable α] {items : List α}
    {item : α} : item ∈ distinct items ↔ item ∈ items := by
  suffices ∀ seen kept, item ∈ distinct.go seen kept items ↔
      item ∈ kept ∨ item ∈ items ∧ item ∉ seen by simp [distinct, this]
  intro seen kept
  fun_induction distinct.go <;> grind

end Datalog.FirstOrder.FiniteModels
