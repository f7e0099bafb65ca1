import Datalog.Kernel.Violation
import Datalog.Proofs.Kernel.Search

/-! The search for a violation finds none exactly if the store is closed under the clause. -/

namespace Datalog

variable {db : Store} {g : Grounding standard} {r : Clause}

theorem Store.holds_whole {a : Atom standard} :
    (db.whole a).Holds db g ↔ db.Has (atomGrounding g a) :=
  ⟨fun ⟨p, _, _, h⟩ => ⟨p, h⟩, fun ⟨p, h⟩ => ⟨p, Nat.zero_le _, h.lt, h⟩⟩

theorem Atom.matches_toPattern {a : Atom standard} {b : Fact} :
    a.toPattern.Matches g b ↔ b = atomGrounding g a := by
  refine ⟨fun ⟨symbol, fits⟩ => Fact.ext symbol (List.ext_getElem ?_ fun i _ h => ?_), ?_⟩
  · simp [atomGrounding, b.length_terms, a.length_terms, symbol, toPattern]
  · simp only [atomGrounding, List.length_map, List.getElem_map] at h ⊢
    exact (List.getElem?_eq_some_iff.mp (fits i a.terms[i] (by simp [toPattern, h]))).2
  · rintro rfl
    exact ⟨rfl, by simp +contextual [toPattern, atomGrounding]⟩

theorem Clause.Safe.violations (safe : r.Safe) (db : Store) : (r.violations db).Safe := by
  have head (bound guards) : unbound bound [] (guards ++ [Guard.negated r.head.toPattern]) =
      unbound bound (atomVariables r.head) guards := by
    induction guards generalizing bound <;>
      simp_all [unbound, Guard.needs, Guard.terms, Atom.toPattern, variablesIn, atomVariables]
  refine Query.safe_of_unbound (bound := r.body.flatMap (atomVariables (τ := standard))) rfl
    (List.forall_mem_map.mpr fun _ _ => ⟨_, _, _, rfl⟩) (fun v h => ?_) ((head ..).trans safe)
  have ⟨a, x, y⟩ := List.mem_flatMap.mp h
  exact .inr ⟨_, List.mem_map_of_mem x, mem_variablesIn.mp y⟩

theorem Store.Valid.violation (valid : db.Valid) (safe : r.Safe) (planner : Planner) :
    db.Same (db.violation planner r).1 ∧ ((db.violation planner r).2 = none ↔
      ∀ g, (∀ c ∈ r.guards, c.Holds db.Has g) → ruleTrue (ruleGrounding r.toRule g) db.Has) := by
  have same := planner.consult_same valid (r.violations db) none 64
  refine ⟨same, ?_⟩
  have found := (safe.violations db).first_isSome (g := default) (given := #[]) same.valid
    (planner.consult db (r.violations db) none).2 rfl
  have holds (goal : Goal) g : goal.Holds (planner.consult db (r.violations db) none).1 g ↔
    goal.Holds db g := by
    cases goal <;> simp only [Goal.Holds, same.at valid, same.has valid]
  simp only [Store.violation, Option.map_eq_none_iff]
  rw [← Option.not_isSome_iff_eq_none, found, not_exists]
  refine forall_congr' fun g => ?_
  simp only [Query.Solves, holds]
  simp only [Clause.violations, List.forall_mem_append, List.forall_mem_map, Store.holds_whole,
    ruleTrue, ruleGrounding,
    List.forall_mem_singleton]
  simp only [Goal.Holds, Guard.Holds.eq_1, Atom.matches_toPattern, Agree]
  grind

end Datalog
