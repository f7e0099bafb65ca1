import Datalog.Kernel.Unification.Graph
import Datalog.Kernel.Unification.UnionFind

/-!
# Merging classes

The first phase joins the classes of nodes that must be equal, with no occurs check (Vogt, figure
2.2). Two applications are joined before their arguments are compared, so the phase ends even when
the graph has become cyclic.
-/

namespace Datalog.FirstOrder.Unification

/-- How two leaders become one: `follower` steps down, and the nodes of `pairs` must be equal. -/
structure Meeting where
  follower : Node
  leader : Node
  pairs : List (Node × Node)

/-- A variable never leads an application. The result is `none` if the two clash. -/
def meet (graph : Graph) : Node → Node → Option Meeting
  | .var x, n => some ⟨.var x, n, []⟩
  | .app i, .var y => some ⟨.var y, .app i, []⟩
  | .app i, .app j =>
    let (c, d) := (graph.cell i, graph.cell j)
    if c.symbol = d.symbol ∧ c.children.length = d.children.length then
      some ⟨.app i, .app j, pairUp c.children d.children⟩
    else none

def merge (graph : Graph) : (fuel : Nat) → List (Node × Node) → Classes → Except Outcome Classes
  | _, [], classes => .ok classes
  | 0, _ :: _, _ => .error .outOfFuel
  | fuel + 1, (a, b) :: pending, classes =>
    let x := classes.leader a
    let y := classes.leader b
    if x = y then merge graph fuel pending classes
    else match meet graph x y with
      | some m => merge graph fuel (m.pairs ++ pending) (classes.join m.follower m.leader)
      | none => .error (.clash (graph.term x) (graph.term y))

end Datalog.FirstOrder.Unification
