/-! The nodes of a term graph, and maps from nodes that are read and written in constant time. -/

namespace Datalog.FirstOrder.Unification

/-- All occurrences of a variable share one node. Each application has a node of its own. -/
inductive Node where
  | var (x : Nat)
  | app (position : Nat)
  deriving DecidableEq

def Node.slot : Node → Nat
  | .var x => 2 * x
  | .app position => 2 * position + 1

/-- Takes space in proportion to its highest node, so variables should be numbered densely. -/
structure NodeMap (α : Type) where
  slots : Array (Option α) := #[]

variable {α : Type}

def NodeMap.get (map : NodeMap α) (n : Node) : Option α :=
  map.slots.getD n.slot none

def NodeMap.set (map : NodeMap α) (n : Node) (value : α) : NodeMap α :=
  let slots := if n.slot < map.slots.size then map.slots else map.slots.rightpad (n.slot + 1) none
  ⟨slots.setIfInBounds n.slot (some value)⟩

end Datalog.FirstOrder.Unification
