import Datalog.Kernel.Unification.Answer
import Datalog.Kernel.Unification.CycleTest
import Datalog.Kernel.Unification.Merge

/-!
# Unification

The algorithm in G. Vogt, *Formal verification of a union-find based unification algorithm*
(Fribourg, 1998), with union by rank and a shared answer: build the term graph, merge its classes,
test once for cycles, and read off the bindings.
-/

namespace Datalog.FirstOrder.Unification

def unify (problem : List Equation) : Outcome :=
  let (graph, pairs) := Graph.ofProblem problem
  match merge graph (pairs.length + graph.edgeCount) pairs {} with
  | .error failure => failure
  | .ok classes =>
    let xs := variablesOf problem
    match cycleTest graph classes.leader (xs.map .var ++ pairs.map (·.1)) with
    | .error failure => failure
    | .ok sorted => .unifier (readOff graph classes.leader xs sorted)

end Datalog.FirstOrder.Unification
