import Datalog.Spec.FirstOrder.Terms

/-!
# Answers to a unification problem

What a unifier, a clash and a cycle mean. Symbols and variables are numbered.
-/

namespace Datalog.FirstOrder.Unification

abbrev NumberedTerm := Term Nat Nat
abbrev Equation := NumberedTerm × NumberedTerm
abbrev Binding := Nat × NumberedTerm

inductive Outcome where
  | unifier (bindings : List Binding)
  | clash (l r : NumberedTerm)
  | cycle (steps : List Equation)
  | outOfFuel

/-- The substitution that bindings stand for: each term is read under the later bindings.
The result can be exponentially larger than the bindings; the kernel never computes it. -/
def expand : List Binding → Substitution Nat Nat
  | [], y => .var y
  | (x, t) :: later, y => if y = x then t.substitute (expand later) else expand later y

def mentioned (bindings : List Binding) : List Nat :=
  bindings.flatMap fun (x, t) => x :: t.variables

/-- A bound variable occurs neither in its own term nor anywhere in a later binding. -/
def Triangular : List Binding → Prop
  | [] => True
  | (x, t) :: later => x ∉ t.variables ∧ x ∉ mentioned later ∧ Triangular later

inductive ProperSubterm (part : NumberedTerm) : NumberedTerm → Prop where
  | argument {f ts} : part ∈ ts → ProperSubterm part (.app f ts)
  | deeper {f ts t} : t ∈ ts → ProperSubterm part t → ProperSubterm part (.app f ts)

/-- The equations that follow from the problem by taking terms apart. -/
inductive Forced (problem : List Equation) : NumberedTerm → NumberedTerm → Prop where
  | given {l r} : (l, r) ∈ problem → Forced problem l r
  | refl (t) : Forced problem t t
  | symm {l r} : Forced problem l r → Forced problem r l
  | trans {l m r} : Forced problem l m → Forced problem m r → Forced problem l r
  | argument {f ls rs l r} : Forced problem (.app f ls) (.app f rs) → ls.length = rs.length →
      (l, r) ∈ ls.zip rs → Forced problem l r

/-- Two terms that must be equal, yet differ in their symbol or their number of arguments. -/
def Clash (problem : List Equation) (l r : NumberedTerm) : Prop :=
  Forced problem l r ∧
    ∃ f ls g rs, l = .app f ls ∧ r = .app g rs ∧ (f, ls.length) ≠ (g, rs.length)

/-- A way down from `top` to `bottom`, which crosses a forced equation at each step. -/
def Descends (problem : List Equation) : NumberedTerm → List Equation → NumberedTerm → Prop
  | top, [], bottom => ProperSubterm bottom top
  | top, (l, r) :: rest, bottom =>
    ProperSubterm l top ∧ Forced problem l r ∧ Descends problem r rest bottom

/-- Forced equations in a ring: each right side has the next left side as a proper subterm. -/
def Cycle (problem : List Equation) : List Equation → Prop
  | [] => False
  | (l, r) :: rest => Forced problem l r ∧ Descends problem r rest l

end Datalog.FirstOrder.Unification
