import Datalog.Proofs.FirstOrder.Terms
import Datalog.Spec.FirstOrder.ResolutionDerivations

/-!
# Composition, relevance and variants

Substitutions form a monoid under `andThen`. Two that are instances of each other differ by a
renaming.
-/

namespace Datalog.FirstOrder.Resolution

open Term

variable {F : Type} {s u v : Substitution F Nat} {t : Term F Nat} {goal : Goal F}
  {xs ys : List Nat}

theorem substitute_andThen : t.substitute (andThen s u) = (t.substitute s).substitute u :=
  (substitute_substitute s u t).symm

theorem map_andThen :
    goal.map (substitute (andThen s u)) = (goal.map (substitute s)).map (substitute u) := by
  simp [substitute_andThen]

theorem andThen_assoc : andThen (andThen s u) v = andThen s (andThen u v) :=
  funext fun _ => substitute_andThen.symm

@[simp] theorem var_andThen : andThen .var s = s := by funext x; simp [andThen]

@[simp] theorem andThen_var : andThen s .var = s := by funext x; simp [andThen]

@[simp] theorem map_substitute_var : goal.map (substitute .var) = goal := by
  simp [funext substitute_var]

theorem substitute_eq_self : t.substitute s = t ↔ ∀ x ∈ t.variables, s x = .var x := by
  simpa using substitute_eq_iff (s := s) (r := .var) (t := t)

theorem mem_goalVariables {x : Nat} : x ∈ goalVariables goal ↔ ∃ t ∈ goal, x ∈ t.variables :=
  List.mem_flatMap

theorem Clause.mem_variables {c : Clause F} {x : Nat} :
    x ∈ c.variables ↔ x ∈ c.conclusion.variables ∨ ∃ t ∈ c.hypotheses, x ∈ t.variables := by
  simp [Clause.variables, mem_goalVariables]

theorem map_substitute_congr (same : ∀ x ∈ goalVariables goal, s x = u x) :
    goal.map (substitute s) = goal.map (substitute u) :=
  List.map_congr_left fun t ht =>
    substitute_eq_iff.2 fun x hx => same x (mem_goalVariables.2 ⟨t, ht, hx⟩)

theorem exists_bound (xs : List Nat) : ∃ bound, ∀ x ∈ xs, x < bound := by
  induction xs with
  | nil => simp
  | cons y _ ih => obtain ⟨bound, _⟩ := ih; exact ⟨y + 1 + bound, by grind⟩

/-! ## Relevance -/

theorem relevant_var : Relevant (F := F) .var xs := ⟨by simp, by simp⟩

theorem Relevant.variables_subset (hs : Relevant s xs) (ht : t.variables ⊆ xs) :
    (t.substitute s).variables ⊆ xs := fun _ hy =>
  let ⟨x, hx, hy⟩ := mem_variables_substitute.1 hy
  hs.range x (ht hx) hy

theorem Relevant.andThen (hs : Relevant s xs) (hu : Relevant u xs) :
    Relevant (andThen s u) xs where
  domain x hx := by simp [Resolution.andThen, hs.domain x hx, hu.domain x hx]
  range x hx := hu.variables_subset (hs.range x hx)

theorem Relevant.mono (hs : Relevant s xs) (subset : xs ⊆ ys) : Relevant s ys where
  domain x hx := hs.domain x fun h => hx (subset h)
  range x hx := by
    by_cases h : x ∈ xs
    · exact (hs.range x h).trans subset
    · simpa [hs.domain x h]

/-! ## Idempotence and variants -/

/-- A substitution is idempotent exactly if it binds no variable of its values. -/
theorem idempotent_iff : Idempotent s ↔ ∀ x, ∀ y ∈ (s x).variables, s y = .var y := by
  simp only [Idempotent, funext_iff, andThen, substitute_eq_self]

/-- A substitution on the variables that an idempotent one leaves keeps it idempotent. -/
theorem Idempotent.andThen (hs : Idempotent s) (hu : Idempotent u)
    (relevant : Relevant u (goalVariables (goal.map (substitute s)))) :
    Idempotent (andThen s u) := by
  rw [idempotent_iff] at *
  intro x z hz
  obtain ⟨y, hy, hz⟩ := mem_variables_substitute.1 hz
  have fixed : s z = .var z := by
    by_cases h : y ∈ goalVariables (goal.map (substitute s))
    · have := relevant.range y h hz
      grind [mem_goalVariables, mem_variables_substitute]
    · simp only [relevant.domain y h, Term.variables, List.mem_singleton] at hz
      exact hz ▸ hs x y hy
  simp [Resolution.andThen, fixed, hu y z hz]

/-- If `s` and then `u` lead back to `x`, then `s` only renames it. -/
theorem renames_of_andThen_eq_var {x : Nat} (back : andThen s u x = .var x) :
    ∃ y, s x = .var y ∧ u y = .var x := by
  cases h : s x <;> simp_all [andThen]

/-- If `u` undoes what `s` does to a term, the two together send another variable into it. -/
theorem exists_in_range (hs : Idempotent s) (undone : t.substitute (andThen s u) = t)
    (moved : t.substitute s ≠ t) : ∃ x ∈ t.variables, ∃ y ≠ x, andThen s u y = .var x := by
  obtain ⟨x, hx, moved⟩ : ∃ x ∈ t.variables, s x ≠ .var x := by
    simpa [substitute_eq_self] using moved
  obtain ⟨y, there, back⟩ := renames_of_andThen_eq_var (substitute_eq_self.1 undone x hx)
  have fixed := idempotent_iff.1 hs x y (by simp [there])
  exact ⟨x, hx, y, by grind, by simp [andThen, fixed, back]⟩

/-- Substitutions that are instances of each other differ by a renaming. -/
theorem exists_renaming (su : MoreGeneral s u) (us : MoreGeneral u s) :
    ∃ r, (∀ t : Term F Nat, t.substitute s = rename r (t.substitute u)) ∧
      ∀ goal : Goal F, InjectiveOn r (goalVariables (goal.map (substitute u))) := by
  obtain ⟨toU, hu⟩ := su
  obtain ⟨toS, hs⟩ := us
  let r x := match toS x with | .var y => y | .app .. => x
  have back (t : Term F Nat) (x) (hx : x ∈ (t.substitute u).variables) :
      toS x = .var (r x) ∧ toU (r x) = .var x := by
    have round : (t.substitute u).substitute (andThen toS toU) = t.substitute u := by
      rw [← substitute_andThen, ← andThen_assoc, ← hs, ← hu]
    obtain ⟨y, hy, _⟩ := renames_of_andThen_eq_var (substitute_eq_self.1 round x hx)
    simpa [r, hy]
  refine ⟨r, fun t => ?_, fun goal x hx y hy same => ?_⟩
  · rw [hs, substitute_andThen]
    exact substitute_eq_iff.2 fun x hx => (back t x hx).1
  · grind [mem_goalVariables]

end Datalog.FirstOrder.Resolution
