import Datalog.Kernel.FiniteModels.Search
import Datalog.Proofs.FiniteModels.Evidence
import Datalog.Proofs.FiniteModels.Planning

/-! Running the plan of a formula gives its truth value, with choices that show it. -/

namespace Datalog.FirstOrder.FiniteModels

open Structure

variable {m : FiniteModel}

@[simp] theorem Outcome.plain_eq (holds : Bool) : plain holds = ⟨holds, []⟩ := by
  cases holds <;> rfl

@[simp] theorem Outcome.negate_eq (outcome : Outcome) :
    outcome.negate = ⟨!outcome.holds, outcome.choices⟩ := by
  fun_cases negate outcome <;> simp

/-- `settle` finds a decisive element of the domain, or the pool offers none. -/
theorem settle_cases (m : FiniteModel) (decisive : Bool) (x : Nat) (pool : Pool)
    (body : Nat → Outcome) :
    (∃ d ∈ m.elements, (body d).holds = decisive ∧
      settle (.load m) decisive x pool body = ⟨decisive, (x, d) :: (body d).choices⟩) ∨
    (∀ d ∈ m.elements, pool.Offers d → (body d).holds ≠ decisive) ∧
      settle (.load m) decisive x pool body = ⟨!decisive, []⟩ := by
  simp only [settle, mem_load_elements]
  split
  next found =>
    obtain ⟨part, -, found⟩ := List.exists_of_findSome?_eq_some found
    obtain ⟨d, -, found⟩ := List.exists_of_findSome?_eq_some found
    exact .inl ⟨d, by grind⟩
  next missing =>
    refine .inr ⟨fun d mem offered => ?_, Outcome.plain_eq _⟩
    obtain ⟨part, inPool, inPart⟩ := List.mem_flatten.mp offered
    simp only [List.findSome?_eq_none_iff] at missing
    simpa [mem] using missing part inPool d inPart

def Outcome.Shows (outcome : Outcome) (m : FiniteModel) (a : Bindings) (f : Formula) : Prop :=
  m.toStructure.Shows a.get outcome.choices f outcome.holds

theorem settle_shows {a : Bindings} {x : Nat} {body : Formula} {run : Nat → Outcome}
    (decisive : Bool) (needed : List Access) (shown : ∀ d, (run d).Shows m (a.bind x d) body) :
    let pool := (Guide.forQuantifier x body decisive).candidates (.build m (.load m) needed) a
    (settle (.load m) decisive x pool run).Shows m a
      (if decisive then .thereIs x body else .forAll x body) := by
  intro pool
  obtain ⟨d, mem, value, result⟩ | ⟨missing, result⟩ := settle_cases m decisive x pool run
  · rw [result]
    have shown := shown d
    rw [Outcome.Shows, value] at shown
    cases decisive <;> exact ⟨d, _, rfl, mem, shown⟩
  · have unsettled d (mem : m.toStructure.domain d) :
        ¬ (decisive ↔ m.toStructure.Satisfies (reassign a.get x d) body) := fun value =>
      missing d mem ((Guide.forQuantifier_admits value).offers mem needed)
        (Bool.eq_iff_iff.mpr ((shown d).satisfies.trans value.symm))
    rw [result]
    cases decisive <;> simpa [Outcome.Shows, Shows, Satisfies] using unsettled

theorem Plan.run_shows (needed : List Access) (a : Bindings) (f : Formula) :
    ((compile f).run (.build m (.load m) needed) a).Shows m a f := by
  induction f generalizing a with
  | atomic p =>
    simpa [compile, run, IndexedModel.build, Outcome.Shows, Shows, Satisfies] using load_test a p
  | not f ih => simpa [compile, run, Outcome.Shows, Shows] using ih a
  | and l r ihl ihr | or l r ihl ihr | implies l r ihl ihr =>
    have left := ihl a
    have right := ihr a
    rcases first : (compile l).run (.build m (.load m) needed) a with ⟨_ | _, c₁⟩ <;>
      rcases second : (compile r).run (.build m (.load m) needed) a with ⟨_ | _, c₂⟩ <;>
      simp only [first, second, compile, run, Outcome.negate_eq] at left right ⊢ <;>
      grind [Outcome.Shows, Shows]
  | iff l r ihl ihr =>
    simp [compile, run, Outcome.Shows, Shows, Satisfies, ← (ihl a).satisfies, ← (ihr a).satisfies]
  | forAll x body ih => exact settle_shows false needed fun _ => ih _
  | thereIs x body ih => exact settle_shows true needed fun _ => ih _

end Datalog.FirstOrder.FiniteModels
