/-
When atoms and rules are equal, and that the embedding of ground ones loses nothing.
-/
import Datalog.Spec.Syntax
import Datalog.Support.ListFacts

namespace Datalog

variable {τ : signature}

theorem constant_injective (c c' : τ.constants)
    (equal : @term.constant τ c = @term.constant τ c') : c = c' := by
  cases equal
  exact rfl

theorem variable_ne_constant {v : τ.vars} {c : τ.constants}
    (equal : @term.variableDL τ v = @term.constant τ c) : False := by
  cases equal

theorem atom_congr (symbol symbol' : τ.relationSymbols) (terms terms' : List (term τ))
    (symbols : symbol = symbol') (lists : terms = terms') :
    ∀ (arity : length terms = τ.relationArity symbol)
      (arity' : length terms' = τ.relationArity symbol'),
      @atom.mk τ symbol terms arity = @atom.mk τ symbol' terms' arity' := by
  cases symbols
  cases lists
  exact fun _ _ => rfl

theorem atomEquality (a₁ a₂ : atom τ) :
    a₁ = a₂ ↔ a₁.symbol = a₂.symbol ∧ a₁.atom_terms = a₂.atom_terms := by
  refine ⟨fun equal => ⟨congrArg atom.symbol equal, congrArg atom.atom_terms equal⟩, ?_⟩
  cases a₁ with
  | mk symbol terms arity =>
    cases a₂ with
    | mk symbol' terms' arity' =>
      exact fun both => atom_congr symbol symbol' terms terms' both.left both.right arity arity'

theorem groundAtom_congr (symbol symbol' : τ.relationSymbols) (terms terms' : List τ.constants)
    (symbols : symbol = symbol') (lists : terms = terms') :
    ∀ (arity : length terms = τ.relationArity symbol)
      (arity' : length terms' = τ.relationArity symbol'),
      @groundAtom.mk τ symbol terms arity = @groundAtom.mk τ symbol' terms' arity' := by
  cases symbols
  cases lists
  exact fun _ _ => rfl

theorem groundAtomEquality (a₁ a₂ : groundAtom τ) :
    a₁ = a₂ ↔ a₁.symbol = a₂.symbol ∧ a₁.atom_terms = a₂.atom_terms := by
  refine ⟨fun equal =>
    ⟨congrArg groundAtom.symbol equal, congrArg groundAtom.atom_terms equal⟩, ?_⟩
  cases a₁ with
  | mk symbol terms arity =>
    cases a₂ with
    | mk symbol' terms' arity' =>
      exact fun both =>
        groundAtom_congr symbol symbol' terms terms' both.left both.right arity arity'

theorem ruleEquality (r₁ r₂ : rule τ) : r₁ = r₂ ↔ r₁.head = r₂.head ∧ r₁.body = r₂.body := by
  refine ⟨fun equal => ⟨congrArg rule.head equal, congrArg rule.body equal⟩, ?_⟩
  cases r₁ with
  | mk head body =>
    cases r₂ with
    | mk head' body' =>
      intro both
      have heads : head = head' := both.left
      have bodies : body = body' := both.right
      exact congr (congrArg (@rule.mk τ) heads) bodies

theorem groundRuleEquality (r₁ r₂ : groundRule τ) :
    r₁ = r₂ ↔ r₁.head = r₂.head ∧ r₁.body = r₂.body := by
  refine ⟨fun equal => ⟨congrArg groundRule.head equal, congrArg groundRule.body equal⟩, ?_⟩
  cases r₁ with
  | mk head body =>
    cases r₂ with
    | mk head' body' =>
      intro both
      have heads : head = head' := both.left
      have bodies : body = body' := both.right
      exact congr (congrArg (@groundRule.mk τ) heads) bodies

theorem groundAtomToAtomEquality (a₁ a₂ : groundAtom τ) :
    a₁ = a₂ ↔ groundAtom.toAtom a₁ = groundAtom.toAtom a₂ := by
  refine ⟨fun equal => congrArg groundAtom.toAtom equal, fun equal => ?_⟩
  have parts := (atomEquality (groundAtom.toAtom a₁) (groundAtom.toAtom a₂)).mp equal
  exact (groundAtomEquality a₁ a₂).mpr ⟨parts.left,
    map_injective (@term.constant τ) constant_injective a₁.atom_terms a₂.atom_terms parts.right⟩

theorem groundRuleToRuleEquality (r₁ r₂ : groundRule τ) :
    r₁ = r₂ ↔ groundRule.toRule r₁ = groundRule.toRule r₂ := by
  refine ⟨fun equal => congrArg groundRule.toRule equal, fun equal => ?_⟩
  have parts := (ruleEquality (groundRule.toRule r₁) (groundRule.toRule r₂)).mp equal
  exact (groundRuleEquality r₁ r₂).mpr ⟨(groundAtomToAtomEquality r₁.head r₂.head).mpr parts.left,
    map_injective (@groundAtom.toAtom τ) (fun a b => (groundAtomToAtomEquality a b).mpr)
      r₁.body r₂.body parts.right⟩

end Datalog
