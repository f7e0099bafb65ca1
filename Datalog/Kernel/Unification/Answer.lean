import Datalog.Kernel.Unification.Graph

/-!
# Reading off the unifier

The last phase writes a term for each class, children first. A class with an application and a
variable binds that variable once, and is from then on written as the variable. So the answer
stays shared, where the expanded unifier can be exponential.
-/

namespace Datalog.FirstOrder.Unification

structure Answer where
  /-- How each leader's class is written. -/
  terms : NodeMap NumberedTerm := {}
  bindings : List Binding := []

variable (graph : Graph) (leader : Node → Node)

/-- Gives each leader the last variable of `xs` that is in its class. -/
def nameClasses (xs : List Nat) : NodeMap Nat :=
  xs.foldl (fun names x => names.set (leader (.var x)) x) {}

namespace Answer

def written (answer : Answer) (n : Node) : NumberedTerm :=
  (answer.terms.get (leader n)).getD (graph.term (leader n))

def write (answer : Answer) (n : Node) (t : NumberedTerm) (added : List Binding) : Answer :=
  ⟨answer.terms.set n t, added ++ answer.bindings⟩

def addClass (names : NodeMap Nat) (n : Node) (answer : Answer) : Answer :=
  match n with
  | .var x => answer.write n (.var x) []
  | .app position =>
    let cell := graph.cell position
    let t := .app cell.symbol (cell.children.map (answer.written graph leader))
    match names.get n with
    | some x => answer.write n (.var x) [(x, t)]
    | none => answer.write n t []

/-- Binds `x`, unless its class is written as `x`. -/
def alias? (answer : Answer) (x : Nat) : Option Binding :=
  match answer.written graph leader (.var x) with
  | .var y => if x = y then none else some (x, .var y)
  | t => some (x, t)

end Answer

/-- `xs` has the variables from last to first, and `sorted` is the result of the cycle test. -/
def readOff (xs : List Nat) (sorted : List Node) : List Binding :=
  let answer := sorted.foldr (Answer.addClass graph leader (nameClasses leader xs)) {}
  xs.reverse.filterMap (answer.alias? graph leader) ++ answer.bindings

end Datalog.FirstOrder.Unification
