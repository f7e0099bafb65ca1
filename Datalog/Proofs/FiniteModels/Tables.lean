import Std.Data.HashMap.Lemmas
import Std.Data.HashSet.Lemmas
import Datalog.Kernel.FiniteModels.Tables
import Datalog.Proofs.FiniteModels.Substitution

/-! The hash tables give terms and atomic formulas the values that the model gives them. -/

namespace Datalog.FirstOrder.FiniteModels

open Std

variable {m : FiniteModel}

@[simp] theorem mem_load_elements {d : Nat} : d ∈ (Tables.load m).elements ↔ d ∈ m.elements := by
  simp [Tables.load]

@[simp] theorem load_entries (key : Nat × List Nat) :
    (Tables.load m).entries[key]? = m.entries.lookup key := by
  suffices ∀ start : HashMap (Nat × List Nat) Nat,
      (m.entries.foldl (fun table (key, d) => table.insertIfNew key d) start)[key]?
        = start[key]?.or (m.entries.lookup key) by simp [Tables.load, this]
  induction m.entries <;> grind

@[simp] theorem load_value (a : Nat → Nat) :
    (Tables.load m).value a = m.toStructure.denotation a := by
  funext t
  induction t with
  | var => simp [Tables.value]
  | app f arguments ih =>
    rw [Tables.value, List.map_congr_left ih, HashMap.getD_eq_getD_getElem?, load_entries,
      Structure.denotation]
    rfl

theorem load_test (a : Nat → Nat) (p : Atomic) :
    (Tables.load m).test a p ↔ m.toStructure.SatisfiesAtomic a p := by
  cases p <;> simp only [Tables.test, decide_eq_true_eq, Structure.SatisfiesAtomic, ← load_value]
    <;> simp [FiniteModel.toStructure, Tables.load]

@[simp] theorem mem_distinct {α : Type} [BEq α] [LawfulBEq α] [Hashable α] {items : List α}
    {item : α} : item ∈ distinct items ↔ item ∈ items := by
  suffices ∀ seen kept, item ∈ distinct.go seen kept items ↔
      item ∈ kept ∨ item ∈ items ∧ item ∉ seen by simp [distinct, this]
  intro seen kept
  fun_induction distinct.go <;> grind

end Datalog.FirstOrder.FiniteModels
