import Datalog.Kernel.Admission
import Datalog.Proofs.Kernel.Store

/-! An input is admitted exactly if it is well formed. -/

namespace Datalog

theorem codesBelow_iff {constants : Array Value} {blocks : List Block} :
    codesBelow constants.size blocks ↔ CodesInRange constants blocks := by
  simp [codesBelow, CodesInRange]

theorem Input.admission_spec (q : Input) :
    match q.admission with
    | .ok values => q.WellFormed ∧ values.Valid ∧ values.toList = q.constants.toList
    | .error _ => ¬ q.WellFormed := by
  have table := Values.ofArray_spec q.constants
  unfold admission
  by_cases large : capacity < q.constants.size ∨ capacity < rowCount q.facts ∨
    capacity < rowCount q.claim
  · rw [if_pos large]; exact fun good => by have := good.fits; omega
  rw [if_neg large]
  split at table <;> simp only [*]
  · by_cases codes : CodesInRange q.constants q.facts ∧ CodesInRange q.constants q.claim
    · rw [if_pos (by simpa [codesBelow_iff])]; exact ⟨⟨table.2 ▸
        table.1.distinct, by omega, codes.1, codes.2⟩, table⟩
    · rw [if_neg (by rwa [Bool.and_eq_true, codesBelow_iff,
        codesBelow_iff])]; exact fun good => codes ⟨good.facts, good.claim⟩
  · exact fun good => table good.distinct

/-- An admitted input's facts, loaded. -/
theorem Input.loaded {q : Input} {values : Values} (admitted : q.admission = .ok values) :
    let db := Store.load { values } q.facts
    db.Valid ∧ db.values.toList = q.constants.toList ∧ db.Has = q.given := by
  have spec := q.admission_spec
  simp only [admitted] at spec
  have ⟨good, valid, same⟩ := spec
  have few : values.size ≤ capacity := by rw [← Values.length_toList, same]; exact good.fits.1
  have ⟨loaded, kept, _, has⟩ :=
    (Store.valid_empty valid few).load same q.facts good.facts (by simp [good.fits])
  exact ⟨loaded, (congrArg _ kept).trans same,
    funext fun a => by simp [has, Store.not_has_empty, given]⟩

theorem Clause.fault_eq_none {r : Clause} {stratum : Relation → Nat} :
    r.fault stratum = none ↔ r.Safe ∧ r.Respects stratum := by
  unfold fault Safe; split <;> simp [*]

theorem firstFault_eq_none {fault : Clause → Option ClauseFault} {P : List Clause} :
    firstFault fault P = none ↔ ∀ r ∈ P, fault r = none := by
  conv => rhs; rw [← List.zipIdx_map_fst 0 P, List.forall_mem_map]
  simp [firstFault]

end Datalog
