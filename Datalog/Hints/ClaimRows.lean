import Datalog.Kernel.Check.Check

/-! Untrusted: the positions in a request at which a wrong claim differs from what is certified. -/

namespace Datalog

/-- The positions of the rows that pass the test, counted through all blocks. -/
@[inline] private def positionsIn (blocks : List Block) (test : Relation → (Nat → Nat) → Bool) :
    List Nat := Id.run do
  let mut (found, before) := (#[], 0)
  for b in blocks do
    for row in [:b.rows] do
      if test b.relation (b.cell row) then found := found.push (before + row)
    before := before + b.rows
  return found.toList

structure ClaimDifferences where
  unsupported : List Nat
  missingFacts : List Nat
  missingSteps : List Nat

def Request.claimDifferences (q : Request) (certified : Store) : ClaimDifferences :=
  let claim := Store.load { values := certified.values } q.claim
  let isMissing r row := q.claimed r && !(claim.rows r).contains row
  let isSupported r row := q.claimed r && (certified.rows r).contains row
  let addStep found i :=
    if isMissing (q.steps.relationOf i) (q.steps.cell i) then found.push i else found
  { unsupported := positionsIn q.claim (!isSupported · ·)
    missingFacts := positionsIn q.facts isMissing
    missingSteps := (foldRange addStep 0 q.steps.count #[]).toList }

end Datalog
