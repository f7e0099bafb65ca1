import Std.Data.HashMap
import Datalog.Data.Loops
import Datalog.Data.Words

/-!
# Gathering rows into blocks

Rows that lie scattered are picked by their numbers, and copied side by side.
-/

namespace Datalog

/-- The numbers below `count` that are kept, grouped by their keys. -/
@[specialize] def groupRange {κ : Type} [BEq κ] [Hashable κ] (count : Nat) (keep : Nat → Bool)
    (key : Nat → κ) : List (κ × Array Nat) :=
  let file (groups : Std.HashMap κ (Array Nat)) (i : Nat) :=
    if keep i then groups.alter (key i) fun group => some ((group.getD #[]).push i) else groups
  (foldRange file 0 count {}).toList

/-- A block of its own with the rows `code i`, for each picked `i`. -/
@[specialize] def Block.gather (relation : Relation) (picked : Array Nat) (code : Nat → Nat → Nat) :
    Block :=
  let append bytes i := foldRange (Words.push · <| code i ·) 0 relation.arity bytes
  let bytes := picked.foldl append (.emptyWithCapacity (4 * picked.size * relation.arity))
  { relation, rows := picked.size, bytes, start := 0, stride := relation.arity }

@[specialize] def Block.filter (b : Block) (keep : Nat → Bool) : Block :=
  let pick (picked : Array Nat) (row : Nat) := if keep row then picked.push row else picked
  .gather b.relation (foldRange pick 0 b.rows #[]) b.cell

end Datalog
