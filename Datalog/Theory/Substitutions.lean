/-
Substitutions are partially ordered, and they make the same ground rules as groundings do,
provided that there is a constant.
-/
import Datalog.Spec.Substitutions
import Datalog.Theory.Syntax

namespace Datalog

variable {τ : signature}

theorem substitution_subs_iff (s₁ s₂ : substitution τ) :
    substitution_subs s₁ s₂ ↔ ∀ (v : τ.vars) (c : τ.constants), s₁ v = some c → s₂ v = some c := by
  refine ⟨fun smaller v c bound => ?_, fun kept v => ?_⟩
  · exact Eq.trans (Eq.symm (smaller v (congrArg Option.isSome bound))) bound
  · have agree : ∀ (o : Option τ.constants), s₁ v = o → Option.isSome o = true → o = s₂ v := by
      intro o
      cases o with
      | none => exact fun _ defined => False.elim (false_ne_true defined)
      | some c => exact fun bound _ => Eq.symm (kept v c bound)
    exact agree (s₁ v) rfl

theorem substitution_subs_refl (s : substitution τ) : substitution_subs s s :=
  fun _ _ => rfl

theorem substitution_subs_trans (s₁ s₂ s₃ : substitution τ) (first : substitution_subs s₁ s₂)
    (second : substitution_subs s₂ s₃) : substitution_subs s₁ s₃ :=
  (substitution_subs_iff s₁ s₃).mpr (fun v c bound =>
    (substitution_subs_iff s₂ s₃).mp second v c ((substitution_subs_iff s₁ s₂).mp first v c bound))

theorem substitution_subs_antisymm (s₁ s₂ : substitution τ) (below : substitution_subs s₁ s₂)
    (above : substitution_subs s₂ s₁) : s₁ = s₂ := by
  have agree : ∀ (o p : Option τ.constants),
      (Option.isSome o = true → o = p) → (Option.isSome p = true → p = o) → o = p := by
    intro o p
    cases o with
    | some _ => exact fun left _ => left rfl
    | none =>
      cases p with
      | some _ => exact fun _ right => Eq.symm (right rfl)
      | none => exact fun _ _ => rfl
  exact funext (fun v => agree (s₁ v) (s₂ v) (below v) (above v))

theorem emptySubstitution_subs (s : substitution τ) : substitution_subs emptySubstitution s :=
  fun _ defined => False.elim (false_ne_true defined)

theorem valueOrVariable_iff (v : τ.vars) (c : τ.constants) (o : Option τ.constants) :
    @valueOrVariable τ v o = term.constant c ↔ o = some c := by
  refine ⟨?_, fun bound => congrArg (@valueOrVariable τ v) bound⟩
  cases o with
  | none => exact fun equal => False.elim (@variable_ne_constant τ v c equal)
  | some c' => exact fun equal => congrArg some (constant_injective c' c equal)

theorem groundingToSubstitution_term (g : grounding τ) (t : term τ) :
    applySubstitutionTerm (groundingToSubstitution g) t = term.constant (termGrounding g t) := by
  cases t with
  | «constant» _ => exact rfl
  | variableDL _ => exact rfl

theorem groundingToSubstitution_atom (g : grounding τ) (a : atom τ) :
    applySubstitutionAtom (groundingToSubstitution g) a = groundAtom.toAtom (atomGrounding g a) :=
  (atomEquality _ _).mpr ⟨rfl,
    map_compose (applySubstitutionTerm (groundingToSubstitution g)) (@term.constant τ)
      (termGrounding g) (groundingToSubstitution_term g) a.atom_terms⟩

theorem groundingToSubstitution_rule (g : grounding τ) (r : rule τ) :
    applySubstitutionRule (groundingToSubstitution g) r = groundRule.toRule (ruleGrounding r g) :=
  (ruleEquality _ _).mpr ⟨groundingToSubstitution_atom g r.head,
    map_compose (applySubstitutionAtom (groundingToSubstitution g)) (@groundAtom.toAtom τ)
      (atomGrounding g) (groundingToSubstitution_atom g) r.body⟩

/-- Gives every variable that has no value the constant `filler`. -/
def substitutionToGrounding (filler : τ.constants) (s : substitution τ) : grounding τ :=
  fun v => Option.getD (s v) filler

theorem substitutionToGrounding_term (filler : τ.constants) (s : substitution τ) (t : term τ)
    (c : τ.constants) : applySubstitutionTerm s t = term.constant c →
      termGrounding (substitutionToGrounding filler s) t = c := by
  cases t with
  | «constant» c' => exact constant_injective c' c
  | variableDL v =>
    exact fun equal =>
      congrArg (fun (o : Option τ.constants) => Option.getD o filler)
        ((valueOrVariable_iff v c (s v)).mp equal)

theorem substitutionToGrounding_atom (filler : τ.constants) (s : substitution τ) (a : atom τ)
    (b : groundAtom τ) (equal : applySubstitutionAtom s a = groundAtom.toAtom b) :
    atomGrounding (substitutionToGrounding filler s) a = b := by
  have parts := (atomEquality (applySubstitutionAtom s a) (groundAtom.toAtom b)).mp equal
  exact (groundAtomEquality _ _).mpr ⟨parts.left,
    map_transfer (applySubstitutionTerm s) (@term.constant τ)
      (termGrounding (substitutionToGrounding filler s)) (substitutionToGrounding_term filler s)
      a.atom_terms b.atom_terms parts.right⟩

theorem substitutionToGrounding_rule (filler : τ.constants) (s : substitution τ) (r : rule τ)
    (gr : groundRule τ) (equal : applySubstitutionRule s r = groundRule.toRule gr) :
    ruleGrounding r (substitutionToGrounding filler s) = gr := by
  have parts := (ruleEquality (applySubstitutionRule s r) (groundRule.toRule gr)).mp equal
  exact (groundRuleEquality _ _).mpr
    ⟨substitutionToGrounding_atom filler s r.head gr.head parts.left,
      map_transfer (applySubstitutionAtom s) (@groundAtom.toAtom τ)
        (atomGrounding (substitutionToGrounding filler s)) (substitutionToGrounding_atom filler s)
        r.body gr.body parts.right⟩

theorem groundingSubstitutionEquivalence [inhabited : Nonempty τ.constants] (r : groundRule τ)
    (r' : rule τ) :
    (∃ (g : grounding τ), ruleGrounding r' g = r) ↔
      ∃ (s : substitution τ), applySubstitutionRule s r' = groundRule.toRule r := by
  refine ⟨fun found => ?_, fun found => ?_⟩
  · exact Exists.elim found (fun g equal => ⟨groundingToSubstitution g,
      Eq.trans (groundingToSubstitution_rule g r') (congrArg groundRule.toRule equal)⟩)
  · cases inhabited with
    | intro filler =>
      exact Exists.elim found (fun s equal =>
        ⟨substitutionToGrounding filler s, substitutionToGrounding_rule filler s r' r equal⟩)

end Datalog
