import Datalog.Spec.Input

/-!
# Limits on evaluation

With computed values a model can be infinite, so an evaluation runs within limits. To reach one is never
a verdict.
-/

namespace Datalog

structure Limits where
  /-- Facts that are derived and were not given. -/
  facts : Nat := 50000000
  /-- Rounds of one stratum in which a recursion that computes values derives something. -/
  rounds : Nat := 100000
  /-- Facts that such recursions compute, repeats included. -/
  computations : Nat := 10000000
  /-- Decimal digits of a computed integer. -/
  digits : Nat := 1000
  /-- Bytes of a computed value, with 128 for each argument of a constructor. -/
  size : Nat := 2 ^ 20

/-- The inputs that are evaluated. All others are refused. -/
def Input.Evaluable (q : Input) : Prop :=
  q.WellFormed ∧ (∀ r ∈ q.program, r.Safe) ∧ Stratifies q.stratum q.program

/-- `M` has no more than `most` facts beyond those of `d`. -/
def AddsAtMost (most : Nat) (d : Database standard) (M : Interpretation standard) : Prop :=
  ∃ added : List Fact, added.length ≤ most ∧ ∀ a, M a → d a ∨ a ∈ added

end Datalog
