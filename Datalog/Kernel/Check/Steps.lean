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

/-- The step that supplies an atom of step `i`'s inference. -/
@[inline] def source (i atom : Nat) : Nat :=
  if atom = 0 then i else s.premise i (atom - 1)

@[inline] def inference (i : Nat) : Inference :=
  ⟨s.premiseCount i + 1, (s.relationOf <| s.source i ·), (s.cell <| s.source i ·)⟩

def inOrder (i : Nat) : Bool :=
  allInRange (s.premise i · < i) 0 (s.premiseCount i)

def codesBelow (size : Nat) : Bool :=
  allInRange (fun i => allInRange (s.cell i · < size) 0 (s.relationOf i).arity) 0 s.count

/-- The first step from `i` on that is out of order or unjustified. -/
def firstFaulty (grounds : Grounds) (i : Nat) : Option Nat :=
  if i < s.count then
    if s.inOrder i && grounds.justify (s.inference i) then firstFaulty grounds (i + 1) else some i
  else none

/-- The steps' atoms, of the relations that are kept. -/
def blocks (keep : Relation → Bool) : List Block :=
  -- `keep` is asked once for each relation, not for each step.
  let kept := s.relations.map keep
  let keeps i := kept[Words.get s.bytes s.atomStarts[i]!]?.getD (keep default)
  (groupRange s.count keeps s.relationOf).map fun group => .gather group.1 group.2 s.cell

end Datalog.Steps
