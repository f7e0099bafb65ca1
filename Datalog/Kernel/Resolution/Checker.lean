import Datalog.Spec.FirstOrder.Resolution

/-!
# The checker of answers

A derivation comes with the leftmost atom selected and its final substitution already applied, so
the checker never unifies. It names terms by their place in a table of nodes. Equal places mean
equal terms, so a step costs time for its clause alone, however large the values of its variables.
The table is a hint: a wrong one can only cause a rejection.

All recursion is in tail calls, so neither a deep term nor a long derivation needs stack.
-/

namespace Datalog.FirstOrder.Resolution

inductive Node (F : Type) where
  | var (x : Nat)
  | app (f : F) (arguments : List Nat)

/-- A clause by its number, the values of its variables, and the atoms that its body becomes. -/
structure DerivationStep where
  clause : Nat
  bindings : Array Nat
  subgoals : List Nat

/-- The atoms of the goal under the answer, and the steps that remove them. -/
structure DerivationHint where
  goal : List Nat
  steps : List DerivationStep

inductive AnswerOutcome where
  | accepted
  | wrongGoal
  | wrongStep (step : Nat)
  | unfinished
  deriving DecidableEq

variable {F : Type} [DecidableEq F]

/-- Does each list of patterns match the terms at its list of places? `leaf x place` says whether
the variable `x` stands for the term at `place`.

Arguments must come before their node. That is the occurs check: no term is cyclic. -/
def matchAll (table : Array (Node F)) (leaf : Nat → Nat → Bool) :
    List (List (Term F Nat) × List Nat) → Bool
  | [] => true
  | ([], []) :: pending => matchAll table leaf pending
  | (.var x :: patterns, place :: places) :: pending =>
    leaf x place && matchAll table leaf ((patterns, places) :: pending)
  | (.app f inner :: patterns, place :: places) :: pending =>
    match table[place]? with
    | some (.app g arguments) =>
      f = g && arguments.all (· < place) &&
        matchAll table leaf ((inner, arguments) :: (patterns, places) :: pending)
    | _ => false
  | ([], _ :: _) :: _ | (_ :: _, []) :: _ => false
termination_by pending => (pending.map (sizeOf ·.1)).sum
decreasing_by all_goals simp <;> omega

def isVariable (table : Array (Node F)) (x place : Nat) : Bool :=
  match table[place]? with
  | some (.var y) => x = y
  | _ => false

def isValue (table : Array (Node F)) (values : Array (Term F Nat)) (x place : Nat) : Bool :=
  matchAll table (isVariable table) [([answerOf values x], [place])]

def DerivationStep.binds (step : DerivationStep) (x place : Nat) : Bool :=
  step.bindings[x]? = some place

def stepApplies (program : Array (Clause F)) (table : Array (Node F)) (step : DerivationStep)
    (selected : Nat) : Bool :=
  program[step.clause]?.any fun c =>
    matchAll table step.binds [(c.conclusion :: c.hypotheses, selected :: step.subgoals)]

/-- Takes the steps from `goal`, after `count` earlier ones. -/
def checkDerivation (program : Array (Clause F)) (table : Array (Node F)) (count : Nat) :
    (goal : List Nat) → List DerivationStep → AnswerOutcome
  | [], [] => .accepted
  | _ :: _, [] => .unfinished
  | [], _ :: _ => .wrongStep count
  | selected :: rest, step :: later =>
    if stepApplies program table step selected then
      checkDerivation program table (count + 1) (step.subgoals ++ rest) later
    else .wrongStep count

/-- Is `values` an answer to `goal`, by the derivation that `table` and `hint` describe? -/
def checkAnswer (program : Array (Clause F)) (goal : Goal F) (table : Array (Node F))
    (values : Array (Term F Nat)) (hint : DerivationHint) : AnswerOutcome :=
  if matchAll table (isValue table values) [(goal, hint.goal)] then
    checkDerivation program table 0 hint.goal hint.steps
  else .wrongGoal

end Datalog.FirstOrder.Resolution
