import Datalog.Spec.Expressions
import Datalog.Spec.Semantics

/-!
# Clauses and the perfect model

A clause is a positive rule with guards. The rule's body atoms are the premises of a proof step.
A guard is no premise: it is judged by what is already complete.
-/

namespace Datalog

/-- An atom in which `none` stands for `_`. -/
structure Pattern where
  symbol : Relation
  terms : List (Option (Term standard))
  length_terms : terms.length = symbol.arity

def Pattern.Matches (p : Pattern) (g : Grounding standard) (a : Fact) : Prop :=
  a.symbol = p.symbol ∧
    ∀ (i : Nat) t, p.terms[i]? = some (some t) → a.terms[i]? = some (termGrounding g t)

inductive Aggregate where
  | count | sum | least | greatest

/-- The order of the values plays no part. Of no values, there is no least and no greatest. -/
def Aggregate.Gives (values : List Value) (result : Value) : Aggregate → Prop
  | .count => result = .integer values.length
  | .sum => ∃ ns : List Int, values = ns.map .integer ∧ result = .integer ns.sum
  | .least => result ∈ values ∧ ∀ v ∈ values, (result.compare v).isLE
  | .greatest => result ∈ values ∧ ∀ v ∈ values, (v.compare result).isLE

inductive Guard where
  | negated (p : Pattern)
  /-- An assignment is an `equal` with a variable on its left. -/
  | test (comparison : Comparison) (left right : Expression (Term standard))
  | between (v : Variable) (low high : Expression (Term standard))
  /-- `v` is the aggregate of one column, over the set of facts that match the pattern. -/
  | aggregate (v : Variable) (f : Aggregate) (p : Pattern) (column : Nat)

def Guard.Holds (M : Interpretation standard) (g : Grounding standard) : Guard → Prop
  | .negated p => ∀ a, M a → ¬ p.Matches g a
  | .test comparison left right =>
    comparison.holds (left.value (termGrounding g)) (right.value (termGrounding g))
  | .between v low high => ∃ a n b : Int, a ≤ n ∧ n ≤ b ∧ g v = .integer n ∧
    low.value (termGrounding g) = some (.integer a) ∧
    high.value (termGrounding g) = some (.integer b)
  | .aggregate v f p column => ∃ facts : List Fact, facts.Nodup ∧
    (∀ a, a ∈ facts ↔ M a ∧ p.Matches g a) ∧ f.Gives (facts.map (·.terms[column]!)) (g v)

def Guard.pattern? : Guard → Option Pattern
  | .negated p | .aggregate _ _ p _ => some p
  | .test .. | .between .. => none

/-- The relations that must be complete before the guard can be judged. -/
def Guard.reads (c : Guard) : List Relation :=
  c.pattern?.toList.map (·.symbol)

structure Clause extends Rule standard where
  guards : List Guard

/-- The ground program that remains when the guards are judged by `M`. -/
def reduct (P : List Clause) (M : Interpretation standard) : GroundProgram standard :=
  fun ground => ∃ r ∈ P, ∃ g, ruleGrounding r.toRule g = ground ∧ ∀ c ∈ r.guards, c.Holds M g

def Clause.Respects (r : Clause) (stratum : Relation → Nat) : Prop :=
  (∀ a ∈ r.body, stratum a.symbol ≤ stratum r.head.symbol) ∧
    ∀ c ∈ r.guards, ∀ p ∈ c.reads, stratum p < stratum r.head.symbol

def Stratifies (stratum : Relation → Nat) (P : List Clause) : Prop :=
  ∀ r ∈ P, r.Respects stratum

/-- The clauses that derive the relations `inside` read no others. -/
def SelfContained (inside : Relation → Prop) (P : List Clause) : Prop :=
  ∀ r ∈ P, inside r.head.symbol →
    (∀ a ∈ r.body, inside a.symbol) ∧ ∀ c ∈ r.guards, ∀ p ∈ c.reads, inside p

/-- Each stratum adds the least model of its clauses to what the lower ones gave. -/
def strataBelow (stratum : Relation → Nat) (P : List Clause) (d : Database standard) :
    Nat → Interpretation standard
  | 0 => d
  | k + 1 =>
    let lower := strataBelow stratum P d k
    modelTheoreticSemantics (reduct (P.filter (stratum ·.head.symbol = k)) lower) lower

def perfectModel (stratum : Relation → Nat) (P : List Clause) (d : Database standard) :
    Interpretation standard :=
  fun a => ∃ k, strataBelow stratum P d k a

end Datalog
