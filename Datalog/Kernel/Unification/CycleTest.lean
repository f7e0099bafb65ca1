import Datalog.Kernel.Unification.Graph

/-!
# The cycle test

The second phase is the occurs check, made once for the whole problem (Vogt, figures 2.6 and 2.7).
A depth-first search over the classes finds a cycle, or sorts their leaders so that each comes
before those of its children. It keeps its own stack, so a term can be of any depth.
-/

namespace Datalog.FirstOrder.Unification

inductive Mark where
  | entered
  | finished

/-- A class that the search has entered through `node`, whose `siblings` are still to be visited. -/
structure Frame where
  node : Node
  siblings : List Node

variable (graph : Graph) (leader : Node → Node)

/-- Adds the equation between a node and its leader, unless they are the same. -/
def addStep (n : Node) (steps : List Equation) : List Equation :=
  if leader n = n then steps else (graph.term n, graph.term (leader n)) :: steps

/-- Adds the steps that `path` took since it entered the class of the leader `start`. -/
def traceBack (start : Node) : (path : List Frame) → List Equation → List Equation
  | [], steps => steps
  | frame :: path, steps =>
    if leader frame.node = start then steps
    else traceBack start path (addStep graph leader frame.node steps)

def sortClasses : (fuel : Nat) → (pending : List Node) → (path : List Frame) → NodeMap Mark →
    (sorted : List Node) → Except Outcome (List Node)
  | _, [], [], _, sorted => .ok sorted
  | 0, _, _, _, _ => .error .outOfFuel
  | fuel + 1, [], ⟨n, siblings⟩ :: path, marks, sorted =>
    sortClasses fuel siblings path (marks.set (leader n) .finished) (leader n :: sorted)
  | fuel + 1, n :: siblings, path, marks, sorted =>
    match marks.get (leader n) with
    | some .finished => sortClasses fuel siblings path marks sorted
    | some .entered =>
      .error (.cycle (addStep graph leader n (traceBack graph leader (leader n) path [])))
    | none =>
      sortClasses fuel (graph.children (leader n)) (⟨n, siblings⟩ :: path)
        (marks.set (leader n) .entered) sorted

/-- The leaders of the classes that `roots` reach, parents first. -/
def cycleTest (roots : List Node) : Except Outcome (List Node) :=
  sortClasses graph leader (2 * (roots.length + graph.edgeCount)) roots [] {} []

end Datalog.FirstOrder.Unification
