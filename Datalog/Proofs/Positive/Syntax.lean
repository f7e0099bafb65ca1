import Datalog.Spec.Syntax

/-!
# Equality of atoms and rules

An atom is its symbol and its terms, and a ground atom or rule loses nothing as an atom or rule.
-/

namespace Datalog

variable {τ : Signature}

theorem listMapPreservesTermLength {α β : Type} (f : α → β) (l : List α) :
    (l.map f).length = l.length :=
  List.length_map f

theorem atomEquality (a₁ a₂ : Atom τ) : a₁ = a₂ ↔ a₁.symbol = a₂.symbol ∧ a₁.terms = a₂.terms := by
  cases a₁; cases a₂; simp

theorem groundAtomEquality (a₁ a₂ : GroundAtom τ) :
    a₁ = a₂ ↔ a₁.symbol = a₂.symbol ∧ a₁.terms = a₂.terms := by
  cases a₁; cases a₂; simp

theorem ruleEquality (r₁ r₂ : Rule τ) : r₁ = r₂ ↔ r₁.head = r₂.head ∧ r₁.body = r₂.body := by
  cases r₁; cases r₂; simp

theorem groundRuleEquality (r₁ r₂ : GroundRule τ) :
    r₁ = r₂ ↔ r₁.head = r₂.head ∧ r₁.body = r₂.body := by
  cases r₁; cases r₂; simp

theorem groundAtomToAtomEquality (a₁ a₂ : GroundAtom τ) : a₁ = a₂ ↔ a₁.toAtom = a₂.toAtom := by
  simp [groundAtomEquality, GroundAtom.toAtom, List.map_inj_right]

theorem groundRuleToRuleEquality (r₁ r₂ : GroundRule τ) : r₁ = r₂ ↔ r₁.toRule = r₂.toRule := by
  simp only [groundRuleEquality, GroundRule.toRule, Rule.mk.injEq, ← groundAtomToAtomEquality,
    List.map_inj_right fun a b => (groundAtomToAtomEquality (τ := τ) a b).2]

end Datalog
