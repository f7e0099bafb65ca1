import Datalog.Proofs.Positive.Syntax
import Datalog.Spec.Substitutions

/-!
# Substitutions and groundings

Substitutions are partially ordered, and give a rule the same ground instances as groundings do.
Two counterexamples show that neither statement can be strengthened.
-/

namespace Datalog

variable {τ : Signature}

theorem substitution_subs_iff {s₁ s₂ : Substitution τ} :
    s₁ ⊆ s₂ ↔ ∀ v c, s₁ v = some c → s₂ v = some c := by
  show substitution_subs s₁ s₂ ↔ _
  simp only [substitution_subs, substitution_domain, Option.isSome_iff_exists]
  grind

theorem substitution_subs_refl (s : Substitution τ) : s ⊆ s :=
  fun _ _ => rfl

theorem substitution_subs_trans {s₁ s₂ s₃ : Substitution τ} : s₁ ⊆ s₂ → s₂ ⊆ s₃ → s₁ ⊆ s₃ := by
  simp only [substitution_subs_iff]
  grind

theorem substitution_subs_antisymm {s₁ s₂ : Substitution τ} (below : s₁ ⊆ s₂) (above : s₂ ⊆ s₁) :
    s₁ = s₂ :=
  funext fun v => Option.ext fun c =>
    ⟨substitution_subs_iff.1 below v c, substitution_subs_iff.1 above v c⟩

theorem emptySubstitution_subs (s : Substitution τ) : emptySubstitution ⊆ s :=
  substitution_subs_iff.2 nofun

/-- The paper calls the order linear. It is not, once there are a variable and two constants. -/
theorem substitution_subs_not_linear (v : τ.vars) {c c' : τ.constants} (different : c ≠ c') :
    ∃ s₁ s₂ : Substitution τ, ¬ s₁ ⊆ s₂ ∧ ¬ s₂ ⊆ s₁ :=
  ⟨fun _ => some c, fun _ => some c', fun below => different (Option.some.inj (below v rfl)),
    fun above => different (Option.some.inj (above v rfl)).symm⟩

theorem applySubstitutionTerm_var {s : Substitution τ} {v : τ.vars} {c : τ.constants} :
    applySubstitutionTerm s (.var v) = .constant c ↔ s v = some c := by
  cases bound : s v <;> simp [applySubstitutionTerm, bound]

theorem groundingToSubstitution_rule (g : Grounding τ) (r : Rule τ) :
    applySubstitutionRule (groundingToSubstitution g) r = (ruleGrounding r g).toRule := by
  have term (t) : applySubstitutionTerm (groundingToSubstitution g) t =
      .constant (termGrounding g t) := by cases t <;> rfl
  simp [applySubstitutionRule, applySubstitutionAtom, ruleGrounding, atomGrounding,
    GroundRule.toRule, GroundAtom.toAtom, term]

private theorem map_eq_of_map_eq_map {α β γ : Type} {f : α → γ} {embed : β → γ} {h : α → β}
    (each : ∀ a b, f a = embed b → h a = b) {l₁ : List α} {l₂ : List β}
    (equal : l₁.map f = l₂.map embed) : l₁.map h = l₂ := by
  induction l₁ generalizing l₂ <;> cases l₂ <;> grind

theorem substitutionToGrounding_rule [Nonempty τ.constants] {s : Substitution τ} {r : Rule τ}
    {gr : GroundRule τ} (equal : applySubstitutionRule s r = gr.toRule) :
    ruleGrounding r (substitutionToGrounding s) = gr := by
  have term (t c) : applySubstitutionTerm s t = .constant c →
      termGrounding (substitutionToGrounding s) t = c := by
    cases t with
    | constant => exact Term.constant.inj
    | var => simp +contextual [applySubstitutionTerm_var, termGrounding, substitutionToGrounding]
  have atom (a) (ga : GroundAtom τ) (equal : applySubstitutionAtom s a = ga.toAtom) :
      atomGrounding (substitutionToGrounding s) a = ga :=
    have ⟨symbol, terms⟩ := (atomEquality _ _).1 equal
    (groundAtomEquality _ _).2 ⟨symbol, map_eq_of_map_eq_map term terms⟩
  have ⟨head, body⟩ := (ruleEquality _ _).1 equal
  exact (groundRuleEquality _ _).2 ⟨atom _ _ head, map_eq_of_map_eq_map atom body⟩

/-- A rule has the same ground instances under groundings and under substitutions. -/
theorem groundingSubstitutionEquivalence [Nonempty τ.constants] (r : GroundRule τ) (r' : Rule τ) :
    (∃ g, ruleGrounding r' g = r) ↔ ∃ s, applySubstitutionRule s r' = r.toRule :=
  ⟨fun ⟨g, equal⟩ => ⟨_, equal ▸ groundingToSubstitution_rule g r'⟩,
    fun ⟨_, equal⟩ => ⟨_, substitutionToGrounding_rule equal⟩⟩

/-- The paper's example 2. With a variable but no constant, `q ← p` is its own instance under the
empty substitution, yet there is no grounding at all. -/
theorem groundingSubstitutionEquivalence_needs_constant :
    ∃ (τ : Signature) (r : GroundRule τ) (r' : Rule τ),
      (∃ s, applySubstitutionRule s r' = r.toRule) ∧ ¬ ∃ g, ruleGrounding r' g = r :=
  ⟨⟨Empty, Unit, Bool, fun _ => 0⟩, ⟨⟨true, [], rfl⟩, [⟨false, [], rfl⟩]⟩,
    ⟨⟨true, [], rfl⟩, [⟨false, [], rfl⟩]⟩, ⟨emptySubstitution, rfl⟩, fun ⟨g, _⟩ => (g ()).elim⟩

end Datalog
