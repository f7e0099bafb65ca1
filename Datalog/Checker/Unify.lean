import Datalog.Checker.Unify.FlatTerms
import Datalog.Kernel.Unification.Unify

/-! The command `unify` (docs/first-order.md): read equations, call the kernel, print. -/

namespace Datalog.Checker.Unify

open FirstOrder.Unification

/-- The terms of a cycle can hold one another, so in full they could take quadratic space. -/
def longestArgumentShown : Nat := 100

def readEquation (names : Numbering Name) : Json → Command Equation
  | .arr [left, right] => return (← readTerm names left, ← readTerm names right)
  | _ => malformed "an equation must be a list of two terms"

def equationsJson (names : Array Json) (limit : Option Nat) (equations : List Equation) : Json :=
  .arr (equations.map fun (l, r) => .arr [termJson names limit l, termJson names limit r])

def notUnifiable (names : Array Json) (kind : String) (equations : List Equation) : Command Bool :=
  let shown := equationsJson names longestArgumentShown equations
  verdict false "not-unifiable" [("failure", .obj [("kind", kind), ("equations", shown)])]

def run (request : Json) : Command Bool := do
  -- Freed, the request would leave holes that scatter the graph over memory and slow each phase.
  Runtime.forget request
  let fields ← record "the request" ["version", "command", "equations"] request
  let numbering ← Numbering.new
  let problem ← listOf "equations" (readEquation numbering) (← fields.required "equations")
  let names := (← numbering.keys).map Name.json
  match unify problem with
  | .unifier bindings =>
    let equations := bindings.map fun (x, term) => (.var x, term)
    verdict true "unifiable" [("bindings", equationsJson names none equations)]
  | .clash l r => notUnifiable names "clash" [(l, r)]
  | .cycle steps => notUnifiable names "cycle" steps
  | .outOfFuel => failed "out of fuel, which unifyFuelSuffices rules out"

end Datalog.Checker.Unify
