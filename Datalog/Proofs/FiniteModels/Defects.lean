import Datalog.Kernel.FiniteModels.Defects
import Datalog.Proofs.FiniteModels.Tables

/-! `findDefect` reports only true defects, and reports one if there is any. -/

namespace Datalog.FirstOrder.FiniteModels

variable {m : FiniteModel} {f : Formula} {why : Defect} {domain row : List Nat}
  {passes : List Nat → Bool} {length : Nat}

theorem failingRow_some (h : failingRow domain passes length = some row) :
    row.length = length ∧ row ⊆ domain ∧ ¬ passes row := by
  induction length generalizing passes row with
  | zero => grind [failingRow]
  | succ length ih =>
    obtain ⟨d, mem, found⟩ := List.exists_of_findSome?_eq_some h
    obtain ⟨rest, failing, rfl⟩ := Option.map_eq_some_iff.mp found
    simpa [mem] using ih failing

theorem failingRow_none (h : failingRow domain passes row.length = none) (within : row ⊆ domain) :
    passes row := by
  induction row generalizing passes with
  | nil => simpa [failingRow] using h
  | cons d rest ih =>
    simp [failingRow] at h within
    exact ih (h d within.1) within.2

theorem load_defines {g : Nat} :
    (Tables.load m).defines g row ↔ ∃ d ∈ m.elements, m.entries.lookup (g, row) = some d := by
  simp [Tables.defines, Option.any_eq_true, and_comm]

theorem functionsOnto_eq : functionsOnto = fun t others => t.functions ++ others := by
  funext t others
  induction t generalizing others with
  | var => simp [functionsOnto, Term.functions]
  | app f arguments ih =>
    simp only [functionsOnto, Term.functions, List.cons_append, List.cons.injEq, true_and]
    induction arguments <;> simp_all

@[simp] theorem formulaFunctionsOnto_eq (others : List (Nat × Nat)) :
    formulaFunctionsOnto others f = f.functions ++ others := by
  induction f generalizing others <;>
    simp_all [formulaFunctionsOnto, Formula.functions, functionsOnto_eq, List.flatMap_def]

theorem findConflict_some (h : findConflict m (.load m) = some why) : m.HasDefect f why := by
  obtain ⟨⟨key, d⟩, mem, found⟩ := List.exists_of_findSome?_eq_some h
  simp only [load_entry, Option.ite_none_left_eq_some, Option.some.injEq] at found
  exact found.2 ▸ ⟨d, mem, found.1⟩

theorem findGap_some (h : findGap m (.load m) f = some why) : m.HasDefect f why := by
  obtain ⟨⟨g, arity⟩, used, found⟩ := List.exists_of_findSome?_eq_some h
  obtain ⟨row, failing, rfl⟩ := Option.map_eq_some_iff.mp found
  obtain ⟨rfl, within, gap⟩ := failingRow_some failing
  exact ⟨by simpa using used, within, mt load_defines.mpr gap⟩

theorem findDefect_some (h : findDefect m (.load m) f = some why) : m.HasDefect f why := by
  unfold findDefect at h
  split at h
  · cases h
    exact List.isEmpty_iff.mp ‹_›
  · simp only [Option.orElse_eq_orElse, Option.orElse_eq_or, Option.or_eq_some_iff,
      Option.map_eq_some_iff] at h
    obtain ⟨x, free, rfl⟩ | ⟨-, conflict | ⟨-, gap⟩⟩ := h
    · exact List.mem_of_head? free
    · exact findConflict_some conflict
    · exact findGap_some gap

theorem findDefect_none (h : findDefect m (.load m) f = none) (why : Defect) :
    ¬ m.HasDefect f why := by
  obtain ⟨inhabited, closed, conflicts, gaps⟩ : m.elements ≠ [] ∧ f.freeVariables = [] ∧
      findConflict m (.load m) = none ∧ findGap m (.load m) f = none := by
    unfold findDefect at h
    split at h <;> simp_all
  cases why with
  | emptyDomain => exact inhabited
  | freeVariable => simp [FiniteModel.HasDefect, closed]
  | ambiguous g row =>
    intro ⟨d, mem, differs⟩
    simpa [differs] using List.findSome?_eq_none_iff.mp conflicts _ mem
  | undefined g row =>
    intro ⟨used, within, gap⟩
    have total := List.findSome?_eq_none_iff.mp gaps (g, row.length) (by simpa using used)
    exact gap (load_defines.mp (failingRow_none (by simpa using total) within))

end Datalog.FirstOrder.FiniteModels
