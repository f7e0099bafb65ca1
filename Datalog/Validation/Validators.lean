/-
The validators of trees and of ordered graphs. Each returns the first fault, or `none` if there is
none. Proofs: Datalog.Theory.Validators.
-/
import Datalog.Spec.Graphs
import Datalog.Validation.Inference

namespace Datalog

inductive StepFault : Type where
  | order : Nat → StepFault
  | unjustified : Nat → StepFault

abbrev InferenceTest (τ : signature) : Type := groundAtom τ → List (groundAtom τ) → Bool

variable {τ : signature}

/-- The path to the first unjustified node, parents before children. The forest's first tree has the
number `position`. -/
def forestFault (test : InferenceTest τ) : forest τ → Nat → Option (List Nat)
  | forest.nil, _ => none
  | forest.cons a children rest, position =>
    firstOf
      (firstOf (faultUnless [position] (test a (forest.roots children)))
        (fun _ => Option.map (List.cons position) (forestFault test children 0)))
      (fun _ => forestFault test rest (position + 1))

def firstElement {α : Type} : List α → Option α
  | [] => none
  | a :: _ => some a

def conclusionAt (earlier : Table (groundAtom τ)) (position : Nat) : Option (groundAtom τ) :=
  firstElement (Table.find earlier position)

def stepFault (test : InferenceTest τ) (position : Nat) (a : groundAtom τ) :
    Option (List (groundAtom τ)) → Option StepFault
  | none => some (StepFault.order position)
  | some body => faultUnless (StepFault.unjustified position) (test a body)

/-- `earlier` holds the conclusions of the `position` steps that were accepted so far. The recursive
call is compiled to a loop, so the depth of a proof needs no stack. -/
def stepsFault (test : InferenceTest τ) :
    List (step τ) → Nat → Table (groundAtom τ) → Option StepFault
  | [], _, _ => none
  | s :: rest, position, earlier =>
    firstOf (stepFault test position s.conclusion (mapAll (conclusionAt earlier) s.premises))
      (fun _ => stepsFault test rest (position + 1) (Table.add earlier position s.conclusion))

variable [DecidableEq τ.constants] [DecidableEq τ.relationSymbols] [DecidableEq τ.vars]
variable [Hashable τ.constants] [Hashable τ.relationSymbols]

def validateTrees (P : program τ) (facts : List (groundAtom τ)) (trees : forest τ) :
    Option (List Nat) :=
  forestFault (isJustified (Index.build P facts)) trees 0

def validateTree (P : program τ) (facts : List (groundAtom τ)) (t : proofTree τ) :
    Option (List Nat) :=
  validateTrees P facts (forest.cons t.root t.children forest.nil)

def validateGraph (P : program τ) (facts : List (groundAtom τ)) (steps : List (step τ)) :
    Option StepFault :=
  stepsFault (isJustified (Index.build P facts)) steps 0 Table.leaf

end Datalog
