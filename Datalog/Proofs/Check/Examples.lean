import Datalog.Kernel.Parts.Split
import Datalog.Kernel.Positive.Validators
import Datalog.Spec.Request

/-!
# The hypotheses can be met

The guarantees on proofs are about accepted requests, stratified programs and the like. Here are
some, each beside one that is rejected.
-/

namespace Datalog.Check.Examples

def node : Relation := unary 0
def marked : Relation := unary 1
def free : Relation := unary 2

/-- `free(X) :- node(X), not marked(X).` -/
def rule : Clause :=
  ⟨⟨⟨free, [.var 0], rfl⟩, [⟨node, [.var 0], rfl⟩]⟩, [.negated ⟨marked, [some (.var 0)], rfl⟩]⟩

def words (codes : List Nat) : ByteArray :=
  codes.foldl Words.push .empty

def block (relation : Relation) (codes : List Nat) : Block :=
  ⟨relation, codes.length, words codes, 0, 1⟩

/-- The constants 0, 1 and 2 are nodes. The proof shows `node(c)`, and from it `free(c)`. -/
def request (c : Nat) (marks claim : List Nat) : Request where
  constants := #[.integer 0, .integer 1, .integer 2]
  rules := [rule]
  domain := none
  facts := [block node [0, 1, 2], block marked marks]
  claimed := (· = free)
  claim := [block free claim]
  stratum := (·.name)
  steps := ⟨#[node, free], words [0, c, 1, c, 0], #[0, 2], #[4, 4, 5]⟩
  closed _ := true

def right := request 2 [0, 1] [2]
def wrongStep := request 1 [0, 1] [1]
def incomplete := request 2 [0] [2]
def wrongClaim := request 2 [0, 1] [1, 2]

def unplanned : Planner := fun _ _ _ => {}

#guard check unplanned right matches .accepted
#guard check unplanned wrongStep matches .rejected (.unjustified 1)
#guard check unplanned incomplete matches .rejected (.missing 0 [(0, .integer 1)])
#guard check unplanned wrongClaim matches .rejected (.claimDiffers _)
#guard check unplanned { right with stratum _ := 0 } matches .refused (.clause 0 .unstratified)

#guard checkDeriving ⟨unplanned, false⟩ {} incomplete matches .accepted _
#guard checkDeriving ⟨unplanned, false⟩ {} wrongStep matches .rejected (.unjustified 1)
#guard checkDeriving ⟨unplanned, false⟩ { facts := 1 } incomplete matches .stopped _

def acceptedParts (q : Request) : List Nat :=
  (List.range 3).filter fun k => (splitOff q ⟨k, 3⟩).any (checkShare unplanned q.outline ⟨k, 3⟩)

#guard acceptedParts right = [0, 1, 2]
#guard acceptedParts incomplete = [0, 2]
#guard acceptedParts wrongClaim = [0, 2]
#guard acceptedParts wrongStep = [0]

/-- Two different stratifications of one program. -/
example : Stratifies (·.name) [rule] ∧ Stratifies (·.name / 2) [rule] := by
  unfold Stratifies
  decide

/-- `free(X) :- not marked(X).` is unsafe, and `node` can be its domain. -/
example : ¬ { rule with body := [] : Clause }.Safe ∧ rule.head.symbol ≠ node := by
  unfold Clause.Safe
  decide

def fact (relation : Nat) (n : Int) : Fact :=
  ⟨unary relation, [.integer n], rfl⟩

def tree (n : Int) : ProofTree standard :=
  .node (fact 2 n) [.node (fact 0 n) []]

#guard validateTrees [rule.toRule] [fact 0 7] [tree 7] = none
#guard validateTrees [rule.toRule] [fact 0 7] [tree 7, tree 8] = some [1, 0]
#guard validateGraph [rule.toRule] [fact 0 7] [⟨fact 0 7, []⟩, ⟨fact 2 7, [0]⟩] = none
#guard validateGraph [rule.toRule] [fact 0 7] [⟨fact 2 7, [1]⟩, ⟨fact 0 7, []⟩] = some (.order 0)

end Datalog.Check.Examples
