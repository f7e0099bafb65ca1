import Datalog.Spec.Syntax

/-!
# Substitutions

Partial groundings, and their order.
-/

namespace Datalog

abbrev Substitution (τ : Signature) := τ.vars → Option τ.constants

variable {τ : Signature}

def emptySubstitution : Substitution τ :=
  fun _ => none

def groundingToSubstitution (g : Grounding τ) : Substitution τ :=
  fun v => some (g v)

noncomputable def substitutionToGrounding [inhabited : Nonempty τ.constants] (s : Substitution τ) :
    Grounding τ :=
  fun v => (s v).getD (Classical.choice inhabited)

def applySubstitutionTerm (s : Substitution τ) : Term τ → Term τ
  | .constant c => .constant c
  | .var v => (s v).elim (.var v) .constant

def applySubstitutionAtom (s : Substitution τ) (a : Atom τ) : Atom τ :=
  ⟨a.symbol, a.terms.map (applySubstitutionTerm s), by simp [a.length_terms]⟩

def applySubstitutionRule (s : Substitution τ) (r : Rule τ) : Rule τ :=
  ⟨applySubstitutionAtom s r.head, r.body.map (applySubstitutionAtom s)⟩

def substitution_domain (s : Substitution τ) (v : τ.vars) : Prop :=
  (s v).isSome

def substitution_subs (s₁ s₂ : Substitution τ) : Prop :=
  ∀ v, substitution_domain s₁ v → s₁ v = s₂ v

instance : HasSubset (Substitution τ) := ⟨substitution_subs⟩

/-- The extensions of `s` that solve `Q` are exactly the extensions of the result. -/
def isLeastSolution (result : Option (Substitution τ)) (s : Substitution τ)
    (Q : Substitution τ → Prop) : Prop :=
  ∀ u, (∃ least, result = some least ∧ least ⊆ u) ↔ s ⊆ u ∧ Q u

end Datalog
