import Datalog.Kernel.Positive.Matching
import Datalog.Proofs.Positive.Substitutions

/-!
# Matching finds the least solution

The paper proves three lemmas for each matching function: its result solves, is minimal, and is
absent only if there is no solution. One statement, `isLeastSolution`, gives all three.
-/

namespace Datalog

variable {τ : Signature} {result : Option (Substitution τ)} {s s' u : Substitution τ}
  {Q R : Substitution τ → Prop}

theorem least_solves (least : isLeastSolution result s Q) (found : result = some s') :
    Q s' ∧ s ⊆ s' :=
  ((least s').1 ⟨s', found, substitution_subs_refl s'⟩).symm

theorem least_minimal (least : isLeastSolution result s Q) (found : result = some s')
    (solution : s ⊆ u ∧ Q u) : s' ⊆ u := by
  simpa [found] using (least u).2 solution

theorem least_none (least : isLeastSolution result s Q) (failed : result = none) :
    ¬ ∃ u, s ⊆ u ∧ Q u :=
  fun ⟨u, solution⟩ => by simpa [failed] using (least u).2 solution

theorem least_bind {next : Substitution τ → Option (Substitution τ)}
    (first : isLeastSolution result s Q) (second : ∀ s', isLeastSolution (next s') s' R) :
    isLeastSolution (result.bind next) s fun u => Q u ∧ R u := by
  intro u
  rw [← and_assoc, ← first u]
  cases result with
  | none => simp
  | some s' => simpa using second s' u

theorem matchList_least {α β γ : Type} {matchOne : Substitution τ → α → β → Option (Substitution τ)}
    {image : Substitution τ → α → γ} {embed : β → γ}
    (one : ∀ s a b, isLeastSolution (matchOne s a b) s (image · a = embed b))
    (s : Substitution τ) (l₁ : List α) (l₂ : List β) :
    isLeastSolution (matchList matchOne s l₁ l₂) s fun u => l₁.map (image u) = l₂.map embed := by
  match l₁, l₂ with
  | a :: l₁, b :: l₂ =>
    simpa [matchList] using least_bind (one s a b) (matchList_least one · l₁ l₂)
  | [], [] | [], _ :: _ | _ :: _, [] => simp [matchList, isLeastSolution]

variable [DecidableEq τ.vars] [DecidableEq τ.constants]

theorem matchTerm_least (t : Term τ) (c : τ.constants) (s : Substitution τ) :
    isLeastSolution (matchTerm t c s) s (applySubstitutionTerm · t = .constant c) := by
  intro u
  cases t with
  | constant c' => by_cases c' = c <;> simp [matchTerm, applySubstitutionTerm, *]
  | var v =>
    simp only [matchTerm, applySubstitutionTerm_var]
    split
    · split <;> simp [substitution_subs_iff] <;> grind
    · simp only [Option.some.injEq, exists_eq_left', substitution_subs_iff, extend]
      exact ⟨fun larger => ⟨by grind, larger v c (by simp)⟩, by grind⟩

theorem matchTermList_least (s : Substitution τ) (l₁ : List (Term τ)) (l₂ : List τ.constants) :
    isLeastSolution (matchTermList s l₁ l₂) s
      fun u => l₁.map (applySubstitutionTerm u) = l₂.map .constant :=
  matchList_least (fun s t c => matchTerm_least t c s) s l₁ l₂

section PaperLemmas

variable {t : Term τ} {c : τ.constants} {l₁ : List (Term τ)} {l₂ : List τ.constants}

theorem matchTermFindsSolution (found : matchTerm t c s = some s') :
    applySubstitutionTerm s' t = .constant c ∧ s ⊆ s' :=
  least_solves (matchTerm_least t c s) found

theorem matchTermFindsMinimalSolution (found : matchTerm t c s = some s')
    (solution : s ⊆ u ∧ applySubstitutionTerm u t = .constant c) : s' ⊆ u :=
  least_minimal (matchTerm_least t c s) found solution

theorem matchTermNoneImplNoSolution (failed : matchTerm t c s = none) :
    ¬ ∃ u, s ⊆ u ∧ applySubstitutionTerm u t = .constant c :=
  least_none (matchTerm_least t c s) failed

theorem matchTermListFindsSolution (found : matchTermList s l₁ l₂ = some s') :
    l₁.map (applySubstitutionTerm s') = l₂.map .constant ∧ s ⊆ s' :=
  least_solves (matchTermList_least s l₁ l₂) found

theorem matchTermListFindsMinimalSolution (found : matchTermList s l₁ l₂ = some s')
    (solution : s ⊆ u ∧ l₁.map (applySubstitutionTerm u) = l₂.map .constant) : s' ⊆ u :=
  least_minimal (matchTermList_least s l₁ l₂) found solution

theorem matchTermListNoneImplNoSolution (failed : matchTermList s l₁ l₂ = none) :
    ¬ ∃ u, s ⊆ u ∧ l₁.map (applySubstitutionTerm u) = l₂.map .constant :=
  least_none (matchTermList_least s l₁ l₂) failed

end PaperLemmas

variable [DecidableEq τ.relationSymbols]

theorem matchAtom_least (s : Substitution τ) (a : Atom τ) (ga : GroundAtom τ) :
    isLeastSolution (matchAtom s a ga) s (applySubstitutionAtom · a = ga.toAtom) := by
  simp only [matchAtom, applySubstitutionAtom, GroundAtom.toAtom, Atom.mk.injEq]
  split
  · simpa [*] using matchTermList_least s a.terms ga.terms
  · simp [isLeastSolution, *]

theorem matchAtomList_least (s : Substitution τ) (l₁ : List (Atom τ)) (l₂ : List (GroundAtom τ)) :
    isLeastSolution (matchAtomList s l₁ l₂) s
      fun u => l₁.map (applySubstitutionAtom u) = l₂.map GroundAtom.toAtom :=
  matchList_least matchAtom_least s l₁ l₂

theorem matchRule_least (r : Rule τ) (gr : GroundRule τ) :
    isLeastSolution (matchRule r gr) emptySubstitution (applySubstitutionRule · r = gr.toRule) := by
  simp only [ruleEquality]
  exact least_bind (matchAtom_least _ r.head gr.head) (matchAtomList_least · r.body gr.body)

/-- Matching succeeds exactly if some substitution turns the rule into the ground rule. -/
theorem matchRuleIsSomeIffSolution (r : Rule τ) (gr : GroundRule τ) :
    (matchRule r gr).isSome ↔ ∃ s, applySubstitutionRule s r = gr.toRule := by
  cases found : matchRule r gr with
  | none => simpa [emptySubstitution_subs] using least_none (matchRule_least r gr) found
  | some s => simpa using ⟨s, (least_solves (matchRule_least r gr) found).1⟩

end Datalog
