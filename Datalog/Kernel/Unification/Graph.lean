import Datalog.Kernel.Unification.Nodes
import Datalog.Spec.FirstOrder.Unifiers

/-!
# The term graph of a problem

The subterms of the problem are laid out level by level. The arguments of each then stand side by
side, in the order of their parents, and one pass finds them with no recursion into terms.
-/

namespace Datalog.FirstOrder.Unification

structure Cell where
  symbol : Nat := 0
  children : List Node := []
  /-- What the children stand for, to report a failure. -/
  arguments : List NumberedTerm := []

structure Graph where
  cells : Array Cell

namespace Graph

def cell (graph : Graph) (position : Nat) : Cell :=
  graph.cells.getD position {}

def children (graph : Graph) : Node → List Node
  | .var _ => []
  | .app position => (graph.cell position).children

def term (graph : Graph) : Node → NumberedTerm
  | .var x => .var x
  | .app position => .app (graph.cell position).symbol (graph.cell position).arguments

def edgeCount (graph : Graph) : Nat :=
  graph.cells.size.fold (fun position _ count => count + (graph.children (.app position)).length) 0

end Graph

def argumentsOf : NumberedTerm → List NumberedTerm
  | .var _ => []
  | .app _ arguments => arguments

theorem sizeOf_append (ls rs : List NumberedTerm) :
    sizeOf (ls ++ rs) + 1 = sizeOf ls + sizeOf rs := by
  induction ls <;> simp <;> omega

theorem sizeOf_arguments (level : List NumberedTerm) :
    sizeOf (level.flatMap argumentsOf) + level.length ≤ sizeOf level := by
  induction level with
  | nil => simp
  | cons t level =>
    have := sizeOf_append (argumentsOf t) (level.flatMap argumentsOf)
    cases t <;> simp [argumentsOf] at * <;> omega

/-- Appends the terms of `level`, then their arguments, and so on. -/
def layOut (level : List NumberedTerm) (above : Array NumberedTerm) : Array NumberedTerm :=
  match level with
  | [] => above
  | t :: rest => layOut ((t :: rest).flatMap argumentsOf) (above ++ t :: rest)
termination_by sizeOf level
decreasing_by exact Nat.lt_of_lt_of_le (by simp) (sizeOf_arguments _)

/-- The nodes of terms that stand side by side from `start` on. -/
def nodesFrom (start : Nat) (terms : List NumberedTerm) : List Node :=
  terms.mapIdx fun
    | _, .var x => .var x
    | offset, .app .. => .app (start + offset)

/-- Appends a cell for each term, given that their arguments stand from `next` on.
A variable's cell only fills its place. -/
def addCells : List NumberedTerm → (next : Nat) → Array Cell → Array Cell
  | [], _, cells => cells
  | .var _ :: rest, next, cells => addCells rest next (cells.push {})
  | .app symbol arguments :: rest, next, cells =>
    addCells rest (next + arguments.length)
      (cells.push { symbol, arguments, children := nodesFrom next arguments })

/-- The graph in which `terms` have the nodes `nodesFrom 0 terms`. -/
def Graph.ofTerms (terms : List NumberedTerm) : Graph :=
  ⟨addCells (layOut terms #[]).toList terms.length #[]⟩

/-- `List.zip`, whose compiled code needs stack for each item, where that of `zipWith` does not. -/
def pairUp (lefts rights : List Node) : List (Node × Node) :=
  lefts.zipWith Prod.mk rights

/-- The graph of a problem, and the two nodes of each equation. -/
def Graph.ofProblem (problem : List Equation) : Graph × List (Node × Node) :=
  let lefts := problem.map (·.1)
  let rights := problem.map (·.2)
  (.ofTerms (lefts ++ rights), pairUp (nodesFrom 0 lefts) (nodesFrom lefts.length rights))

/-- Puts the variables of the terms that are not yet `seen` before `found`, the last one first. -/
def addVariables : List NumberedTerm → (seen : NodeMap Unit) → (found : List Nat) → List Nat
  | [], _, found => found
  | .app _ arguments :: rest, seen, found => addVariables (arguments ++ rest) seen found
  | .var x :: rest, seen, found =>
    if (seen.get (.var x)).isSome then addVariables rest seen found
    else addVariables rest (seen.set (.var x) ()) (x :: found)
termination_by terms => sizeOf terms
decreasing_by
  · have := sizeOf_append arguments rest
    simp; omega
  all_goals simp; omega

/-- Each variable once, from the last to appear to the first. -/
def variablesOf (problem : List Equation) : List Nat :=
  addVariables (problem.flatMap fun (l, r) => [l, r]) {} []

end Datalog.FirstOrder.Unification
