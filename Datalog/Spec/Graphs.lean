import Datalog.Spec.Semantics

/-!
# Ordered graphs

Proofs that share subproofs. Each step names its premises by their positions among the steps before
it. A certificate for a positive program is such a graph, or a list of trees.
-/

namespace Datalog

structure Step (τ : Signature) where
  conclusion : GroundAtom τ
  premises : List Nat

variable {τ : Signature}

def stepIsValid (G : GroundProgram τ) (d : Database τ) (earlier : List (GroundAtom τ))
    (s : Step τ) : Prop :=
  ∃ body, s.premises.map (earlier[·]?) = body.map some ∧ justified G d s.conclusion body

def graphIsValid (G : GroundProgram τ) (d : Database τ) (steps : List (Step τ)) : Prop :=
  ∀ i (_ : i < steps.length), stepIsValid G d ((steps.take i).map (·.conclusion)) steps[i]

inductive Certificate (τ : Signature) where
  | trees (roots : List (ProofTree τ))
  | graph (steps : List (Step τ))

def certificateIsValid (G : GroundProgram τ) (d : Database τ) : Certificate τ → Prop
  | .trees roots => ∀ t ∈ roots, isValid G d t
  | .graph steps => graphIsValid G d steps

def Certificate.conclusions : Certificate τ → List (GroundAtom τ)
  | .trees roots => roots.map (·.root)
  | .graph steps => steps.map (·.conclusion)

end Datalog
