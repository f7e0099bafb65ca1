import Datalog.Spec.FirstOrder.Terms

/-!
# First-order formulas

Formulas with equality and an order, what it means for a structure to satisfy one, and
substitution that avoids capture. Symbols and variables are numbered.
-/

namespace Datalog.FirstOrder

inductive Atomic where
  | truth (b : Bool)
  | equal (l r : Term Nat Nat)
  | less (l r : Term Nat Nat)
  | related (r : Nat) (arguments : List (Term Nat Nat))

inductive Formula where
  | atomic (p : Atomic)
  | not (f : Formula)
  | and (l r : Formula)
  | or (l r : Formula)
  | implies (l r : Formula)
  | iff (l r : Formula)
  | forAll (x : Nat) (body : Formula)
  | thereIs (x : Nat) (body : Formula)

variable {D : Type}

def reassign (a : Nat → D) (x : Nat) (d : D) : Nat → D :=
  fun y => if y = x then d else a y

/-! ## Satisfaction -/

structure Structure (D : Type) where
  /-- What the quantifiers range over. -/
  domain : D → Prop
  function : Nat → List D → D
  relation : Nat → List D → Prop
  precedes : D → D → Prop

namespace Structure

def denotation (M : Structure D) (a : Nat → D) : Term Nat Nat → D
  | .var x => a x
  | .app f arguments => M.function f (arguments.map (M.denotation a))

def SatisfiesAtomic (M : Structure D) (a : Nat → D) : Atomic → Prop
  | .truth b => b = true
  | .equal l r => M.denotation a l = M.denotation a r
  | .less l r => M.precedes (M.denotation a l) (M.denotation a r)
  | .related r arguments => M.relation r (arguments.map (M.denotation a))

def Satisfies (M : Structure D) (a : Nat → D) : Formula → Prop
  | .atomic p => M.SatisfiesAtomic a p
  | .not f => ¬ M.Satisfies a f
  | .and l r => M.Satisfies a l ∧ M.Satisfies a r
  | .or l r => M.Satisfies a l ∨ M.Satisfies a r
  | .implies l r => M.Satisfies a l → M.Satisfies a r
  | .iff l r => M.Satisfies a l ↔ M.Satisfies a r
  | .forAll x body => ∀ d, M.domain d → M.Satisfies (reassign a x d) body
  | .thereIs x body => ∃ d, M.domain d ∧ M.Satisfies (reassign a x d) body

/-- The choices show that the formula has the given truth value. From left to right, they hold a
counterexample for each false universal and a witness for each true existential that the value
rests on. They stop where no single element can show it. -/
def Shows (M : Structure D) (a : Nat → D) (choices : List (Nat × D)) : Formula → Bool → Prop
  | .forAll x body, false =>
    ∃ d rest, choices = (x, d) :: rest ∧ M.domain d ∧ M.Shows (reassign a x d) rest body false
  | .thereIs x body, true =>
    ∃ d rest, choices = (x, d) :: rest ∧ M.domain d ∧ M.Shows (reassign a x d) rest body true
  | .not f, b => M.Shows a choices f (!b)
  | .and l r, false => M.Shows a choices l false ∨ M.Shows a choices r false
  | .or l r, true => M.Shows a choices l true ∨ M.Shows a choices r true
  | .implies l r, true => M.Shows a choices l false ∨ M.Shows a choices r true
  | .and l r, true => ∃ c₁ c₂, choices = c₁ ++ c₂ ∧ M.Shows a c₁ l true ∧ M.Shows a c₂ r true
  | .or l r, false => ∃ c₁ c₂, choices = c₁ ++ c₂ ∧ M.Shows a c₁ l false ∧ M.Shows a c₂ r false
  | .implies l r, false => ∃ c₁ c₂, choices = c₁ ++ c₂ ∧ M.Shows a c₁ l true ∧ M.Shows a c₂ r false
  | f, b => choices = [] ∧ (b = true ↔ M.Satisfies a f)

end Structure

/-! ## Substitution -/

def Atomic.terms : Atomic → List (Term Nat Nat)
  | .truth _ => []
  | .equal l r | .less l r => [l, r]
  | .related _ arguments => arguments

def Formula.freeVariables : Formula → List Nat
  | .atomic p => p.terms.flatMap Term.variables
  | .not f => f.freeVariables
  | .and l r | .or l r | .implies l r | .iff l r => l.freeVariables ++ r.freeVariables
  | .forAll x body | .thereIs x body => body.freeVariables.filter (· != x)

def Atomic.substitute (s : Substitution Nat Nat) : Atomic → Atomic
  | .truth b => .truth b
  | .equal l r => .equal (l.substitute s) (r.substitute s)
  | .less l r => .less (l.substitute s) (r.substitute s)
  | .related r arguments => .related r (arguments.map (Term.substitute s))

/-- A bound variable keeps its name unless it would capture a variable that `s` brings in. -/
def Formula.safeName (body : Formula) (s : Substitution Nat Nat) (x : Nat) : Nat :=
  let incoming := (body.freeVariables.filter (· != x)).flatMap fun y => (s y).variables
  if x ∈ incoming then incoming.max?.getD x + 1 else x

def Formula.substitute (s : Substitution Nat Nat) : Formula → Formula
  | .atomic p => .atomic (p.substitute s)
  | .not f => .not (f.substitute s)
  | .and l r => .and (l.substitute s) (r.substitute s)
  | .or l r => .or (l.substitute s) (r.substitute s)
  | .implies l r => .implies (l.substitute s) (r.substitute s)
  | .iff l r => .iff (l.substitute s) (r.substitute s)
  | .forAll x body =>
    let y := body.safeName s x
    .forAll y (body.substitute (reassign s x (.var y)))
  | .thereIs x body =>
    let y := body.safeName s x
    .thereIs y (body.substitute (reassign s x (.var y)))

/-- The substitution that a list of pairs stands for. The first pair for a variable counts. -/
def replacing (pairs : List (Nat × Term Nat Nat)) : Substitution Nat Nat :=
  fun x => (pairs.lookup x).getD (.var x)

end Datalog.FirstOrder
