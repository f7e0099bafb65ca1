/-
Ordered graphs: proofs that share subproofs. Each step names its premises by their positions
among the steps before it.
-/
import Datalog.Spec.Semantics

namespace Datalog

structure step (τ : signature) : Type where
  conclusion : groundAtom τ
  premises : List Nat

variable {τ : signature}

def stepIsValid (P : program τ) (d : database τ) (earlier : List (groundAtom τ))
    (s : step τ) : Prop :=
  ∃ (body : List (groundAtom τ)),
    List.map (nth earlier) s.premises = List.map some body ∧ justified P d s.conclusion body

def stepsAreValid (P : program τ) (d : database τ) : List (step τ) → List (groundAtom τ) → Prop
  | [], _ => True
  | s :: rest, earlier =>
    stepIsValid P d earlier s ∧ stepsAreValid P d rest (snoc s.conclusion earlier)

def graphIsValid (P : program τ) (d : database τ) (steps : List (step τ)) : Prop :=
  stepsAreValid P d steps []

end Datalog
