/-
Substitutions, which are partial groundings, and their order.
-/
import Datalog.Spec.Syntax

namespace Datalog

abbrev substitution (τ : signature) : Type := τ.vars → Option τ.constants

variable {τ : signature}

def emptySubstitution : substitution τ :=
  fun _ => none

def groundingToSubstitution (g : grounding τ) : substitution τ :=
  fun v => some (g v)

/-- What stands in place of a variable that may have a value. -/
def valueOrVariable (v : τ.vars) : Option τ.constants → term τ
  | some c => term.constant c
  | none => term.variableDL v

def applySubstitutionTerm (s : substitution τ) : term τ → term τ
  | term.constant c => term.constant c
  | term.variableDL v => valueOrVariable v (s v)

def applySubstitutionAtom (s : substitution τ) (a : atom τ) : atom τ :=
  ⟨a.symbol, List.map (applySubstitutionTerm s) a.atom_terms,
    Eq.trans (listMapPreservesTermLength (applySubstitutionTerm s) a.atom_terms) a.term_length⟩

def applySubstitutionRule (s : substitution τ) (r : rule τ) : rule τ :=
  ⟨applySubstitutionAtom s r.head, List.map (applySubstitutionAtom s) r.body⟩

def substitution_domain (s : substitution τ) (v : τ.vars) : Prop :=
  Option.isSome (s v) = true

def substitution_subs (s₁ s₂ : substitution τ) : Prop :=
  ∀ (v : τ.vars), substitution_domain s₁ v → s₁ v = s₂ v

end Datalog
