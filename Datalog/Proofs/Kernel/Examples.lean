import Datalog.Hints.Planner
import Datalog.Kernel.Evaluate

/-! The evaluator finishes, refuses and stops on inputs where it should. The build runs these. -/

namespace Datalog.Examples.Evaluation

def edge : Relation := ⟨0, 2, by decide⟩
def path : Relation := ⟨1, 2, by decide⟩
def sink : Relation := unary 2
def count : Relation := unary 3

def x : Term standard := .var 0
def y : Term standard := .var 1
def z : Term standard := .var 2

def rules : List Clause :=
  [⟨⟨⟨path, [x, y], rfl⟩, [⟨edge, [x, y], rfl⟩]⟩, []⟩,
   ⟨⟨⟨path, [x, z], rfl⟩, [⟨path, [x, y], rfl⟩, ⟨edge, [y, z], rfl⟩]⟩, []⟩,
   ⟨⟨⟨sink, [y], rfl⟩, [⟨edge, [x, y], rfl⟩]⟩, [.negated ⟨path, [some y, none], rfl⟩]⟩]

def endless : Clause :=
  ⟨⟨⟨count, [y], rfl⟩, [⟨count, [x], rfl⟩]⟩,
   [.test .equal (.leaf y)
     (.operation (.arithmetic .plus) (.leaf x) (.leaf (.constant (.integer 1))))]⟩

def block (r : Relation) (codes : List Nat) : Block :=
  ⟨r, codes.length / r.arity, codes.foldl Words.push .empty, 0, r.arity⟩

/-- The edges are 0 → 1 → 2. -/
def claiming (paths : List Nat) : Input :=
  { constants := #[.integer 0, .integer 1, .integer 2], rules, domain := none
    facts := [block edge [0, 1, 1, 2], block count [0]]
    claimed := (· = path), claim := [block path paths]
    stratum := fun r => if r = sink then 1 else 0 }

def run (q : Input) : Datalog.Evaluation :=
  evaluate { planner := samplingPlanner } { rounds := 9 } q

def holdsOf (q : Input) (a : Fact) : Option Bool :=
  if let .finished m := run q then m.holds a else none

#guard run (claiming [0, 1, 1, 2, 0, 2]) matches .finished { exact := true, derived := 4, .. }
#guard run (claiming [0, 1, 1, 2]) matches .finished { exact := false, .. }
#guard run (claiming [0, 1, 1, 2, 0, 2, 2, 0]) matches .finished { exact := false, .. }
#guard holdsOf (claiming []) ⟨sink, [.integer 2], rfl⟩ = true
#guard holdsOf (claiming []) ⟨sink, [.integer 1], rfl⟩ = false
#guard run { claiming [] with stratum := fun _ => 0 } matches .refused (.clause 2 .unstratified)
#guard run { claiming [] with rules := [endless] } matches .stopped ⟨.rounds, 0⟩

/-- The sum of all numbers from 1 to 4, each paired with itself first. -/
def summing : Input :=
  let number (n : Int) : Expression (Term standard) := .leaf (.constant (.integer n))
  { claiming [] with rules :=
    [⟨⟨⟨path, [x, x], rfl⟩, []⟩, [.between 0 (number 1) (number 4)]⟩,
     ⟨⟨⟨sink, [x], rfl⟩, []⟩, [.aggregate 0 .sum ⟨path, [none, none], rfl⟩ 1]⟩] }

#guard holdsOf summing ⟨sink, [.integer 10], rfl⟩ = true
#guard holdsOf summing ⟨sink, [.integer 6], rfl⟩ = false

-- A planner that gives no plan and asks for no index costs time, and nothing else.
#guard evaluate { planner := fun _ _ _ => {} } {} (claiming [0, 1, 1, 2, 0, 2]) matches
  .finished { exact := true, .. }

end Datalog.Examples.Evaluation
