/-
Two statements that cannot be strengthened.
-/
import Datalog.Theory.Substitutions

namespace Datalog

/-- The paper's example 2: variables and relations of arity 0, but no constant. -/
abbrev withoutConstants : signature := ⟨Empty, Unit, Bool, fun _ => 0⟩

/-- `q ← p` is its own instance under the empty substitution, yet there is no grounding at all. -/
theorem groundingSubstitutionEquivalence_needs_constant :
    ∃ (r : groundRule withoutConstants) (r' : rule withoutConstants),
      (∃ (s : substitution withoutConstants), applySubstitutionRule s r' = groundRule.toRule r) ∧
        ¬ ∃ (g : grounding withoutConstants), ruleGrounding r' g = r := by
  have noConstant : ∀ (c : Empty), False := by
    intro c
    cases c
  refine ⟨@groundRule.mk withoutConstants ⟨true, [], rfl⟩ [⟨false, [], rfl⟩],
    @rule.mk withoutConstants ⟨true, [], rfl⟩ [⟨false, [], rfl⟩], ?_, ?_⟩
  · exact ⟨emptySubstitution, rfl⟩
  · exact fun found => Exists.elim found (fun g _ => noConstant (g ()))

/-- The paper calls the order linear. It is not, once there are a variable and two constants. -/
theorem substitution_subs_not_linear {τ : signature} (v : τ.vars) (c c' : τ.constants)
    (different : ¬ c = c') :
    ∃ (s₁ s₂ : substitution τ), ¬ substitution_subs s₁ s₂ ∧ ¬ substitution_subs s₂ s₁ :=
  ⟨fun _ => some c, fun _ => some c',
    fun below => different (@some_injective τ.constants c c' (below v rfl)),
    fun above => different (Eq.symm (@some_injective τ.constants c' c (above v rfl)))⟩

end Datalog
