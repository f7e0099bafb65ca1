import Datalog.Proofs.FirstOrder.Terms
import Datalog.Spec.FirstOrder.Unifiers

/-!
# What the outcomes mean

Facts that do not depend on the algorithm: triangular bindings that have the same solutions as a
problem are its most general unifier, and a clash or a cycle rules out every unifier.
-/

namespace Datalog.FirstOrder.Unification

variable {problem steps : List Equation} {bindings : List Binding} {s : Substitution Nat Nat}
  {l r t top bottom : NumberedTerm}

def Satisfies (s : Substitution Nat Nat) (bindings : List Binding) : Prop :=
  ∀ x t, (x, t) ∈ bindings → s x = t.substitute s

/-- What each phase of the algorithm must show of an outcome that it gives. -/
def Correct (problem : List Equation) : Outcome → Prop
  | .unifier bindings => Triangular bindings ∧ ∀ s, Unifies s problem ↔ Satisfies s bindings
  | .clash l r => Clash problem l r
  | .cycle steps => Cycle problem steps
  | .outOfFuel => False

/-- A phase stops with a correct outcome, or hands on a value that meets `post`. -/
def Ensures {α : Type} (problem : List Equation) (post : α → Prop) : Except Outcome α → Prop
  | .error outcome => Correct problem outcome
  | .ok value => post value

theorem Ensures.imp {α : Type} {p q : α → Prop} {result : Except Outcome α}
    (h : Ensures problem p result) (hpq : ∀ value, p value → q value) :
    Ensures problem q result := by
  cases result with
  | error => exact h
  | ok value => exact hpq value h

/-! ## Bindings -/

theorem mem_mentioned {y : Nat} :
    y ∈ mentioned bindings ↔ ∃ x t, (x, t) ∈ bindings ∧ (y = x ∨ y ∈ t.variables) := by
  simp [mentioned]

theorem Triangular.satisfies_expand (h : Triangular bindings) :
    Satisfies (expand bindings) bindings := by
  induction bindings with
  | nil => simp [Satisfies]
  | cons binding later ih =>
    obtain ⟨x, t⟩ := binding
    obtain ⟨own, fresh, rest⟩ := h
    have skip (u : NumberedTerm) (hu : x ∉ u.variables) :
        u.substitute (expand ((x, t) :: later)) = u.substitute (expand later) :=
      Term.substitute_eq_iff.mpr (by grind [expand])
    have := ih rest
    grind [Satisfies, expand, mem_mentioned]

theorem Satisfies.absorbs_expand (h : Satisfies s bindings) (y : Nat) :
    s y = (expand bindings y).substitute s := by
  induction bindings generalizing y with
  | nil => simp [expand]
  | cons binding later ih =>
    have ih := ih fun x t hx => h x t (.tail _ hx)
    rw [expand]
    split
    · simpa [Term.substitute_substitute, ← ih, ‹y = _›] using h _ _ (.head _)
    · exact ih y

/-! ## Clashes and cycles -/

theorem map_eq_map_iff_zip {α β : Type} {f : α → β} {ls rs : List α} :
    ls.map f = rs.map f ↔ ls.length = rs.length ∧ ∀ p ∈ ls.zip rs, f p.1 = f p.2 := by
  induction ls generalizing rs <;> cases rs <;> simp [*, and_left_comm]

theorem Forced.unified (h : Forced problem l r) (hs : Unifies s problem) :
    l.substitute s = r.substitute s := by
  induction h with
  | given h => exact hs _ h
  | argument _ _ h ih => exact (map_eq_map_iff_zip.mp (by simpa using ih)).2 _ h
  | _ => simp_all

theorem Clash.not_unifies (h : Clash problem l r) : ¬Unifies s problem := by
  obtain ⟨forced, f, ls, g, rs, rfl, rfl, differ⟩ := h
  intro hs
  have := forced.unified hs
  simp_all [map_eq_map_iff_zip]

theorem ProperSubterm.trans (h : ProperSubterm l t) (above : ProperSubterm t r) :
    ProperSubterm l r := by
  induction above with
  | argument mem => exact .deeper mem h
  | deeper mem _ ih => exact .deeper mem ih

theorem ProperSubterm.smaller (h : ProperSubterm l r) (s : Substitution Nat Nat) :
    sizeOf (l.substitute s) < sizeOf (r.substitute s) := by
  induction h with
  | argument mem | deeper mem =>
    have := List.sizeOf_lt_of_mem (List.mem_map_of_mem (f := Term.substitute s) mem)
    simp; omega

theorem Descends.smaller (h : Descends problem top steps bottom) (hs : Unifies s problem) :
    sizeOf (bottom.substitute s) < sizeOf (top.substitute s) := by
  induction steps generalizing top with
  | nil => exact ProperSubterm.smaller h s
  | cons step rest ih => exact Nat.lt_trans (h.2.1.unified hs ▸ ih h.2.2) (h.1.smaller s)

theorem Cycle.not_unifies (h : Cycle problem steps) : ¬Unifies s problem := by
  intro hs
  match steps, h with
  | _ :: _, ⟨forced, descends⟩ => simpa [forced.unified hs] using descends.smaller hs

theorem Descends.from_above (h : Descends problem t steps bottom) (above : ProperSubterm t top) :
    Descends problem top steps bottom := by
  cases steps with
  | nil => exact ProperSubterm.trans h above
  | cons => exact ⟨h.1.trans above, h.2⟩

theorem Descends.to_below (h : Descends problem top steps t) (below : ProperSubterm bottom t) :
    Descends problem top steps bottom := by
  induction steps generalizing top with
  | nil => exact below.trans h
  | cons _ _ ih => exact ⟨h.1, h.2.1, ih h.2.2⟩

theorem Descends.cycle (h : Descends problem t steps t) : Cycle problem steps := by
  cases steps with
  | nil => exact Nat.lt_irrefl _ (ProperSubterm.smaller h .var)
  | cons => exact ⟨h.2.1, h.2.2.to_below h.1⟩

end Datalog.FirstOrder.Unification
