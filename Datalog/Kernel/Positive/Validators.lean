import Datalog.Data.Filing
import Datalog.Kernel.Positive.Matching
import Datalog.Spec.Graphs

/-!
# Validating trees and ordered graphs

For positive programs over any signature. Each validator returns the first fault, or `none` if there
is none. Each is a loop, so the depth of a proof needs no stack.
-/

namespace Datalog

inductive StepFault where
  /-- A premise of the step is not an earlier step. -/
  | order (step : Nat)
  | unjustified (step : Nat)
  deriving DecidableEq

namespace Positive

variable {τ : Signature}

abbrev InferenceTest (τ : Signature) := GroundAtom τ → List (GroundAtom τ) → Bool

/-- The path to the first node that fails the test, parents before children. The list has an entry
for each level, the deepest first: the number of its trees that were entered, and the others. -/
def treeFault (test : InferenceTest τ) : List (Nat × List (ProofTree τ)) → Option (List Nat)
  | [] => none
  | (_, []) :: above => treeFault test above
  | (entered, .node a children :: siblings) :: above =>
    if test a (children.map (·.root)) then
      treeFault test ((0, children) :: (entered + 1, siblings) :: above)
    else some (entered :: above.map (·.1 - 1)).reverse
termination_by levels => (levels.map (sizeOf ·.2)).sum
decreasing_by all_goals simp <;> omega

/-- `earlier` holds the conclusions of the steps that have passed. -/
def graphFault (test : InferenceTest τ) (earlier : Array (GroundAtom τ)) :
    List (Step τ) → Option StepFault
  | [] => none
  | s :: rest =>
    match s.premises.mapM (earlier[·]?) with
    | none => some (.order earlier.size)
    | some body =>
      if test s.conclusion body then graphFault test (earlier.push s.conclusion) rest
      else some (.unjustified earlier.size)

structure Index (τ : Signature) where
  /-- A place is a position among all the terms of a rule. -/
  rules : RuleIndex Nat (Rule τ)
  facts : Filing (GroundAtom τ)

variable [Hashable τ.constants] [Hashable τ.relationSymbols]

def hashedConstants (r : Rule τ) : List (Nat × UInt64) :=
  ((r.head :: r.body).flatMap (·.terms)).zipIdx.filterMap fun
    | (.constant c, place) => some (place, hash c)
    | (.var _, _) => none

def Index.build (P : Program τ) (facts : List (GroundAtom τ)) : Index τ where
  rules := .ofList (fun r => hash ((r.head :: r.body).map (·.symbol))) hashedConstants P
  facts := .ofList (fun a => hash (a.symbol, a.terms)) facts

variable [DecidableEq τ.constants] [DecidableEq τ.relationSymbols] [DecidableEq τ.vars]

def Index.hasFact (index : Index τ) (a : GroundAtom τ) : Bool :=
  (index.facts.find (hash (a.symbol, a.terms))).any fun b => b.symbol = a.symbol ∧ b.terms = a.terms

def Index.hasInstance (index : Index τ) (gr : GroundRule τ) : Bool :=
  let constants := ((gr.head :: gr.body).flatMap (·.terms)).toArray
  index.rules.any (hash ((gr.head :: gr.body).map (·.symbol))) (constants[·]?.elim 0 hash)
    fun r => (matchRule r gr).isSome

def Index.justifies (index : Index τ) : InferenceTest τ :=
  fun a premises => premises.isEmpty && index.hasFact a || index.hasInstance ⟨a, premises⟩

end Positive

open Positive

variable {τ : Signature} [Hashable τ.constants] [Hashable τ.relationSymbols]
  [DecidableEq τ.constants] [DecidableEq τ.relationSymbols] [DecidableEq τ.vars]
  (P : Program τ) (facts : List (GroundAtom τ))

def validateTrees (trees : List (ProofTree τ)) : Option (List Nat) :=
  treeFault (Index.build P facts).justifies [(0, trees)]

def validateTree (t : ProofTree τ) : Option (List Nat) :=
  validateTrees P facts [t]

def validateGraph (steps : List (Step τ)) : Option StepFault :=
  graphFault (Index.build P facts).justifies #[] steps

/-- The first fault of a certificate: the path to a node, or a step. -/
def Positive.check : Certificate τ → Option (List Nat ⊕ StepFault)
  | .trees roots => (validateTrees P facts roots).map .inl
  | .graph steps => (validateGraph P facts steps).map .inr

end Datalog
