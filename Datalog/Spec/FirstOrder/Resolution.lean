import Datalog.Spec.FirstOrder.Terms

/-!
# Definite programs and their answers

What `solve` promises of an answer. As in Prolog, an atom is a term, whose outermost symbol is its
predicate. The Herbrand universe holds the ground terms over all of `F`, also those that the
program never names.
-/

namespace Datalog.FirstOrder.Resolution

variable {F : Type}

abbrev Goal (F : Type) := List (Term F Nat)

structure Clause (F : Type) where
  conclusion : Term F Nat
  hypotheses : Goal F

def Ground (t : Term F Nat) : Prop := t.variables = []

def Grounding (g : Substitution F Nat) : Prop := ∀ x, Ground (g x)

def HerbrandModel (program : List (Clause F)) (model : Term F Nat → Prop) : Prop :=
  ∀ c ∈ program, ∀ g, Grounding g →
    (∀ atom ∈ c.hypotheses, model (atom.substitute g)) → model (c.conclusion.substitute g)

def LeastHerbrandModel (program : List (Clause F)) (atom : Term F Nat) : Prop :=
  ∀ model, HerbrandModel program model → model atom

/-- The goal holds under the answer, whatever values its remaining variables take. -/
def CorrectAnswer (program : List (Clause F)) (goal : Goal F) (answer : Substitution F Nat) :
    Prop :=
  ∀ g, Grounding g → ∀ atom ∈ goal,
    LeastHerbrandModel program ((atom.substitute answer).substitute g)

/-- The substitution that gives variable `n` the `n`th value. -/
def answerOf (values : Array (Term F Nat)) : Substitution F Nat :=
  fun x => values[x]?.getD (.var x)

end Datalog.FirstOrder.Resolution
