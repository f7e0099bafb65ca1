import Datalog.Data.Gather
import Datalog.Kernel.Check.Inference
import Datalog.Spec.Request

/-!
# The steps of a proof

They are read where they lie, as `Spec.Request` describes, but with the quick reader of words.
-/

namespace Datalog.Steps

variable (s : Steps)

@[inline] def relationOf (i : Nat) : Relation :=
  s.relations[Words.get s.bytes s.atomStarts[i]!]!

@[inline] def cell (i column : Nat) : Nat :=
  Words.get s.bytes (s.atomStarts[i]! + 1 + column)

@[inline] def premiseCount (i : Nat) : Nat :=
  s.premiseStarts[i + 1]! - s.premiseStarts[i]!

@[inline] def premise (i k : Nat) : Nat :=
  Words.get s.bytes (s.premiseStarts[i]! + k)

/-- Where the step's atom starts, and those of its premises. They overwrite `spare`, so that one
array serves all steps. -/
@[inline] def locate (i : Nat) (spare : Array Nat) : Array Nat :=
  foldRange (fun starts k => starts.push s.atomStarts[s.premise i k]!) 0 (s.premiseCount i)
    ((spare.shrink 0).push s.atomStarts[i]!)

@[inline] def inferenceAt (starts : Array Nat) : Inference where
  atoms := starts.size
  relation atom := s.relations[Words.get s.bytes starts[atom]!]!
  code atom column := Words.get s.bytes (starts[atom]! + 1 + column)

def inOrder (i : Nat) : Bool :=
  allInRange (s.premise i · < i) 0 (s.premiseCount i)

def codesBelow (size : Nat) : Bool :=
  allInRange (fun i => allInRange (s.cell i · < size) 0 (s.relationOf i).arity) 0 s.count

/-- The first step from `i` on that is out of order or unjustified. -/
def firstFaulty (grounds : Grounds) (i : Nat) (spare : Array Nat := #[]) : Option Nat :=
  if s.count ≤ i then none
  else if !s.inOrder i then some i
  else
    let starts := s.locate i spare
    if grounds.justify (s.inferenceAt starts) then firstFaulty grounds (i + 1) starts else some i
termination_by s.count - i

/-- The steps' atoms, of the relations that are kept. -/
def blocks (keep : Relation → Bool) : List Block :=
  -- `keep` is asked once for each relation, not for each step.
  let kept := s.relations.map keep
  let keeps i := kept[Words.get s.bytes s.atomStarts[i]!]?.getD (keep default)
  (groupRange s.count keeps s.relationOf).map fun group => .gather group.1 group.2 s.cell

end Datalog.Steps
