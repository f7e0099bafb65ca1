import Datalog.Kernel.FiniteModels.Packing

/-! A row that a packing covers shares its key with no other row, covered or not. -/

namespace Datalog.FirstOrder.FiniteModels.Packing

variable {packing : Packing}

theorem push_inj {key key' cell cell' : Nat} (small : cell < packing.limit)
    (h : packing.push key cell = packing.push key' cell') : key = key' ∧ cell = cell' := by
  have digit c : min c packing.limit + 1 < packing.base := by unfold base; omega
  have digits := congrArg (· % packing.base) h
  simp only [push, Nat.mul_add_mod_of_lt (digit _)] at digits h
  exact ⟨Nat.eq_of_mul_eq_mul_right (m := packing.base) (by simp [base]) (by omega), by omega⟩

theorem key_inj {cells cells' : List Nat} (small : ∀ cell ∈ cells, cell < packing.limit)
    (h : packing.key cells = packing.key cells') : cells = cells' := by
  simp only [key, List.foldl_eq_foldr_reverse, ← List.mem_reverse (as := cells)] at h small
  rw [← List.reverse_inj]
  generalize cells.reverse = left, cells'.reverse = right at *
  induction left generalizing right with
  | nil => cases right <;> simp_all [push]
  | cons cell left ih =>
    cases right with
    | nil => simp [push] at h
    | cons cell' right =>
      obtain ⟨first, others⟩ := List.forall_mem_cons.mp small
      obtain ⟨keys, rfl⟩ := push_inj first h
      rw [ih _ keys others]

theorem lt_covering_limit {rows : List (Nat × List Nat)} {symbol : Nat} {row : List Nat}
    (mem : (symbol, row) ∈ rows) : ∀ cell ∈ symbol :: row, cell < (covering rows).limit := by
  have largest : (covering rows).limit = (rows.flatMap fun r => r.1 :: r.2).foldl max 0 + 1 := by
    simp [covering, List.foldl_flatMap]
  intro cell inRow
  have := List.le_max?_getD_of_mem (k := 0)
    (List.mem_flatMap_of_mem (f := fun r => r.1 :: r.2) mem inRow)
  rw [largest, List.foldl_max]
  omega

theorem covering_key_eq_iff {rows : List (Nat × List Nat)} {stored asked : Nat × List Nat}
    (mem : stored ∈ rows) :
    (covering rows).key (stored.1 :: stored.2) = (covering rows).key (asked.1 :: asked.2) ↔
      stored = asked :=
  ⟨fun h => by simpa [Prod.ext_iff] using key_inj (lt_covering_limit mem) h, (· ▸ rfl)⟩

end Datalog.FirstOrder.FiniteModels.Packing
