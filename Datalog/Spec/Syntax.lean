/-!
# Syntax

Positive Datalog over a signature, and groundings. A set is a predicate.
-/

namespace Datalog

structure Signature : Type 1 where
  constants : Type
  vars : Type
  relationSymbols : Type
  relationArity : relationSymbols → Nat

inductive Term (τ : Signature) where
  | constant (c : τ.constants)
  | var (v : τ.vars)

structure Atom (τ : Signature) where
  symbol : τ.relationSymbols
  terms : List (Term τ)
  length_terms : terms.length = τ.relationArity symbol

structure Rule (τ : Signature) where
  head : Atom τ
  body : List (Atom τ)

abbrev Program (τ : Signature) := List (Rule τ)

structure GroundAtom (τ : Signature) where
  symbol : τ.relationSymbols
  terms : List τ.constants
  length_terms : terms.length = τ.relationArity symbol

structure GroundRule (τ : Signature) where
  head : GroundAtom τ
  body : List (GroundAtom τ)

/-- A set of ground rules. -/
abbrev GroundProgram (τ : Signature) := GroundRule τ → Prop

abbrev Grounding (τ : Signature) := τ.vars → τ.constants

variable {τ : Signature}

def GroundAtom.toAtom (a : GroundAtom τ) : Atom τ :=
  ⟨a.symbol, a.terms.map .constant, by simp [a.length_terms]⟩

def GroundRule.toRule (r : GroundRule τ) : Rule τ :=
  ⟨r.head.toAtom, r.body.map GroundAtom.toAtom⟩

def groundRuleFromAtoms (head : GroundAtom τ) (body : List (GroundAtom τ)) : GroundRule τ :=
  ⟨head, body⟩

def termGrounding (g : Grounding τ) : Term τ → τ.constants
  | .constant c => c
  | .var v => g v

def atomGrounding (g : Grounding τ) (a : Atom τ) : GroundAtom τ :=
  ⟨a.symbol, a.terms.map (termGrounding g), by simp [a.length_terms]⟩

def ruleGrounding (r : Rule τ) (g : Grounding τ) : GroundRule τ :=
  ⟨atomGrounding g r.head, r.body.map (atomGrounding g)⟩

/-- All ground instances of a program's rules. -/
def groundProgram (P : Program τ) : GroundProgram τ :=
  fun ground => ∃ r ∈ P, ∃ g, ruleGrounding r g = ground

def termVariables : Term τ → List τ.vars
  | .constant _ => []
  | .var v => [v]

def atomVariables (a : Atom τ) : List τ.vars :=
  a.terms.flatMap termVariables

def Rule.isSafe (r : Rule τ) : Prop :=
  ∀ v ∈ atomVariables r.head, ∃ a ∈ r.body, v ∈ atomVariables a

end Datalog
