import Datalog.Proofs.Resolution.Substitutions

/-!
# Renaming apart

The variables of variants and resolvents, and a fresh variant for any clause.
-/

namespace Datalog.FirstOrder.Resolution

open Term

variable {F : Type} {s u : Substitution F Nat} {step : Choice F} {steps later : List (Choice F)}
  {goal : Goal F} {atom : Term F Nat} {used : List Nat}

theorem renamedApart_nil : RenamedApart (F := F) used [] := ⟨by simp, by simp, by simp⟩

theorem renamedApart_cons : RenamedApart used (step :: later) ↔
    InjectiveOn step.names step.input.variables ∧ (∀ x ∈ step.variant.variables, x ∉ used) ∧
      RenamedApart (step.variant.variables ++ used) later := by
  constructor
  · rintro ⟨injective, fresh, disjoint⟩
    refine ⟨?_, ?_, ?_, ?_, ?_⟩ <;> grind [List.pairwise_cons]
  · rintro ⟨_, _, injective, fresh, disjoint⟩
    constructor <;> grind [List.pairwise_cons]

/-- `s` binds no variable of the steps' variants. -/
def Spares (s : Substitution F Nat) (steps : List (Choice F)) : Prop :=
  ∀ step ∈ steps, ∀ x ∈ step.variant.variables, s x = .var x

theorem RenamedApart.spares (apart : RenamedApart used steps)
    (domain : ∀ x, x ∉ used → s x = .var x) : Spares s steps :=
  fun step hstep x hx => domain x (apart.fresh step hstep x hx)

theorem substitute_rename (r : Nat → Nat) (t : Term F Nat) :
    (rename r t).substitute u = t.substitute fun x => u (r x) := by
  simp [rename, substitute_substitute]

theorem Choice.mem_expand {t : Term F Nat} (h : t ∈ step.expand goal) :
    t ∈ goal ∨ t ∈ step.variant.hypotheses := by
  grind [Choice.expand, List.mem_of_mem_take, List.mem_of_mem_drop]

theorem Choice.exists_split (selected : goal[step.position]? = some atom) :
    ∃ front back, goal = front ++ atom :: back ∧
      step.expand goal = front ++ step.variant.hypotheses ++ back := by
  obtain ⟨_, rfl⟩ := List.getElem?_eq_some_iff.1 selected
  exact ⟨_, _, by simp, rfl⟩

/-- A step's unifier and its resolvent hold only variables of the goal and of the variant. -/
theorem ResolutionUnifier.within (hs : ResolutionUnifier s atom step.variant.conclusion)
    (selected : goal[step.position]? = some atom) (hgoal : goalVariables goal ⊆ used) :
    Relevant s (step.variant.variables ++ used) ∧
      goalVariables ((step.expand goal).map (substitute s)) ⊆ step.variant.variables ++ used := by
  have old (t) (ht : t ∈ goal) (x) (hx : x ∈ t.variables) : x ∈ used :=
    hgoal (mem_goalVariables.2 ⟨t, ht, hx⟩)
  have relevant : Relevant s (step.variant.variables ++ used) := hs.relevant.mono fun x => by
    have := old atom (List.mem_of_getElem? selected) x
    grind [Clause.mem_variables]
  refine ⟨relevant, fun y hy => ?_⟩
  obtain ⟨_, hmem, hy⟩ := mem_goalVariables.1 hy
  obtain ⟨t, ht, rfl⟩ := List.mem_map.1 hmem
  refine relevant.variables_subset (fun x hx => ?_) hy
  have := Choice.mem_expand ht
  grind [Clause.mem_variables]

/-- Shifting a clause above the used variables lets one substitution serve goal and clause. -/
theorem exists_fresh_names (used : List Nat) (forGoal forClause : Substitution F Nat) :
    ∃ (names : Nat → Nat) (u : Substitution F Nat), (∀ xs, InjectiveOn names xs) ∧
      (∀ x, names x ∉ used) ∧ (∀ x ∈ used, u x = forGoal x) ∧ ∀ x, u (names x) = forClause x := by
  obtain ⟨bound, below⟩ := exists_bound used
  refine ⟨(bound + ·), fun x => if x < bound then forGoal x else forClause (x - bound), ?_⟩
  grind [InjectiveOn]

theorem Choice.mem_variant_variables {y : Nat} :
    y ∈ step.variant.variables ↔ ∃ x ∈ step.input.variables, y = step.names x := by
  simp only [Clause.mem_variables, Choice.variant, rename, List.mem_map]
  grind [mem_variables_substitute, Term.variables]

end Datalog.FirstOrder.Resolution
