/-
The syntax of positive Datalog over a signature, and groundings.
-/
import Datalog.Spec.Lists

namespace Datalog

structure signature : Type 1 where
  constants : Type
  vars : Type
  relationSymbols : Type
  relationArity : relationSymbols → Nat

-- `constant` is a keyword in early Lean 4, hence the quotes.
inductive term (τ : signature) : Type where
  | «constant» : τ.constants → term τ
  | variableDL : τ.vars → term τ

structure atom (τ : signature) : Type where
  symbol : τ.relationSymbols
  atom_terms : List (term τ)
  term_length : length atom_terms = τ.relationArity symbol

structure rule (τ : signature) : Type where
  head : atom τ
  body : List (atom τ)

/-- A finite set of rules: only membership is ever used. -/
abbrev program (τ : signature) : Type := List (rule τ)

structure groundAtom (τ : signature) : Type where
  symbol : τ.relationSymbols
  atom_terms : List τ.constants
  term_length : length atom_terms = τ.relationArity symbol

structure groundRule (τ : signature) : Type where
  head : groundAtom τ
  body : List (groundAtom τ)

abbrev grounding (τ : signature) : Type := τ.vars → τ.constants

/-- The one lemma that the definitions need: mapping the terms of an atom keeps its arity. -/
theorem listMapPreservesTermLength {α β : Type} (f : α → β) (l : List α) :
    length (List.map f l) = length l := by
  induction l with
  | nil => exact rfl
  | cons _ _ ih => exact congrArg Nat.succ ih

variable {τ : signature}

def groundAtom.toAtom (a : groundAtom τ) : atom τ :=
  ⟨a.symbol, List.map term.constant a.atom_terms,
    Eq.trans (listMapPreservesTermLength term.constant a.atom_terms) a.term_length⟩

def groundRule.toRule (r : groundRule τ) : rule τ :=
  ⟨groundAtom.toAtom r.head, List.map groundAtom.toAtom r.body⟩

def groundRuleFromAtoms (head : groundAtom τ) (body : List (groundAtom τ)) : groundRule τ :=
  ⟨head, body⟩

def termGrounding (g : grounding τ) : term τ → τ.constants
  | term.constant c => c
  | term.variableDL v => g v

def atomGrounding (g : grounding τ) (a : atom τ) : groundAtom τ :=
  ⟨a.symbol, List.map (termGrounding g) a.atom_terms,
    Eq.trans (listMapPreservesTermLength (termGrounding g) a.atom_terms) a.term_length⟩

def ruleGrounding (r : rule τ) (g : grounding τ) : groundRule τ :=
  ⟨atomGrounding g r.head, List.map (atomGrounding g) r.body⟩

/-- The ground instances of a program's rules. -/
def groundProgram (P : program τ) (instantiated : groundRule τ) : Prop :=
  ∃ (r : rule τ) (g : grounding τ), member r P ∧ ruleGrounding r g = instantiated

def atomVariables (a : atom τ) (v : τ.vars) : Prop :=
  member (term.variableDL v) a.atom_terms

def rule.isSafe (r : rule τ) : Prop :=
  ∀ (v : τ.vars), atomVariables r.head v → ∃ (a : atom τ), member a r.body ∧ atomVariables a v

end Datalog
