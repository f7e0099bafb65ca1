import Datalog.Proofs.Unification.Unify

/-! An example of each outcome, so that the hypothesis of each guarantee is seen to be met. -/

namespace Datalog.FirstOrder.Unification.Examples

def a : NumberedTerm := .app 0 []
def b : NumberedTerm := .app 1 []
def f (l r : NumberedTerm) : NumberedTerm := .app 2 [l, r]
def g (t : NumberedTerm) : NumberedTerm := .app 3 [t]
def X : NumberedTerm := .var 0
def Y : NumberedTerm := .var 1
def Z : NumberedTerm := .var 2

theorem unifierExample : unify [(f X a, f b Y)] = .unifier [(0, b), (1, a)] := by
  with_unfolding_all rfl

example : MostGeneralUnifier (expand [(0, b), (1, a)]) [(f X a, f b Y)] :=
  (unifyMostGeneral unifierExample).2

example : ∃ s, Unifies s [(f X a, f b Y)] := (unifySucceedsIffUnifiable _).mp ⟨_, unifierExample⟩

theorem answerStaysShared :
    unify [(Y, f Z Z), (X, f Y Y)] = .unifier [(0, f Y Y), (1, f Z Z)] ∧
      expand [(0, f Y Y), (1, f Z Z)] 0 = f (f Z Z) (f Z Z) :=
  ⟨by with_unfolding_all rfl, by simp [expand, f, Y, Z]⟩

theorem clashExample : unify [(f X X, f a b)] = .clash a b := by
  with_unfolding_all rfl

example : Clash [(f X X, f a b)] a b := unifyClash clashExample

theorem cycleExample : unify [(X, g Y), (Y, f a X)] = .cycle [(Y, f a X), (X, g Y)] := by
  with_unfolding_all rfl

example : Cycle [(X, g Y), (Y, f a X)] [(Y, f a X), (X, g Y)] := unifyCycle cycleExample

end Datalog.FirstOrder.Unification.Examples
