import Datalog.Proofs.FiniteModels.Substitution

/-! Choices that show a truth value establish it, and depend on the free variables alone. -/

namespace Datalog.FirstOrder.Structure

variable {D : Type} {M : Structure D} {a a' : Nat → D} {choices : List (Nat × D)} {f : Formula}
  {b : Bool}

theorem Shows.satisfies (h : M.Shows a choices f b) : b = true ↔ M.Satisfies a f := by
  induction f generalizing a choices b <;> cases b <;> simp only [Shows, Satisfies] at h ⊢ <;> grind

theorem shows_congr (h : ∀ x ∈ f.freeVariables, a x = a' x) :
    M.Shows a choices f b ↔ M.Shows a' choices f b := by
  induction f generalizing a a' choices b with
  | atomic | iff => simp only [Shows, satisfies_congr h]
  | not f ih => simp only [Shows, ih h]
  | and l r ihl ihr | or l r ihl ihr | implies l r ihl ihr =>
    obtain ⟨hl, hr⟩ := List.forall_mem_append.mp h
    cases b <;> simp only [Shows, ihl hl, ihr hr]
  | forAll x body ih | thereIs x body ih =>
    cases b <;> simp only [Shows, satisfies_congr h, ih (reassign_agree h _)]

end Datalog.FirstOrder.Structure
