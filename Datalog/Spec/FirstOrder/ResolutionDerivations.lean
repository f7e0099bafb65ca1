import Datalog.Spec.FirstOrder.Resolution

/-!
# SLD derivations

After Jaume, *Formalization of SLD-Resolution in the calculus of inductive constructions* (1996).
Each step names the renaming of its clause, so that renaming apart is a stated condition.
-/

namespace Datalog.FirstOrder.Resolution

open Term (substitute)

variable {F : Type}

/-! ## Substitutions -/

def andThen (first second : Substitution F Nat) : Substitution F Nat :=
  fun x => (first x).substitute second

def MoreGeneral (general special : Substitution F Nat) : Prop :=
  ∃ rest, special = andThen general rest

/-- `s` binds and introduces no variables but `xs`. -/
structure Relevant (s : Substitution F Nat) (xs : List Nat) : Prop where
  domain : ∀ x, x ∉ xs → s x = .var x
  range : ∀ x ∈ xs, (s x).variables ⊆ xs

def Idempotent (s : Substitution F Nat) : Prop := andThen s s = s

structure ResolutionUnifier (s : Substitution F Nat) (l r : Term F Nat) : Prop where
  mostGeneral : MostGeneralUnifier s [(l, r)]
  idempotent : Idempotent s
  relevant : Relevant s (l.variables ++ r.variables)

/-! ## Renaming apart -/

def rename (r : Nat → Nat) : Term F Nat → Term F Nat := substitute fun x => .var (r x)

def InjectiveOn (r : Nat → Nat) (xs : List Nat) : Prop := ∀ x ∈ xs, ∀ y ∈ xs, r x = r y → x = y

def goalVariables (goal : Goal F) : List Nat := goal.flatMap Term.variables

def Clause.variables (c : Clause F) : List Nat := goalVariables (c.conclusion :: c.hypotheses)

/-- What one step chooses: an atom of the goal, a clause, and new names for its variables. -/
structure Choice (F : Type) where
  position : Nat
  input : Clause F
  names : Nat → Nat

def Choice.variant (step : Choice F) : Clause F where
  conclusion := rename step.names step.input.conclusion
  hypotheses := step.input.hypotheses.map (rename step.names)

/-- No step's variant has a variable in `used`, or in the variant of another step. -/
structure RenamedApart (used : List Nat) (steps : List (Choice F)) : Prop where
  injective : ∀ step ∈ steps, InjectiveOn step.names step.input.variables
  fresh : ∀ step ∈ steps, ∀ x ∈ step.variant.variables, x ∉ used
  disjoint : steps.Pairwise fun a b => ∀ x ∈ b.variant.variables, x ∉ a.variant.variables

/-! ## Derivations -/

/-- A selection rule says which positions of a goal may be resolved next. -/
abbrev SelectionRule (F : Type) := Goal F → Nat → Prop

def anyAtom : SelectionRule F := fun _ _ => True

def leftmostAtom : SelectionRule F := fun _ n => n = 0

def AlwaysSelects (rule : SelectionRule F) : Prop :=
  ∀ goal, goal ≠ [] → ∃ n < goal.length, rule goal n

/-- The goal with the variant's body in place of the chosen atom. -/
def Choice.expand (step : Choice F) (goal : Goal F) : Goal F :=
  goal.take step.position ++ step.variant.hypotheses ++ goal.drop (step.position + 1)

/-- From a goal, the steps compute a substitution and leave a last goal. -/
inductive Resolves (rule : SelectionRule F) :
    Goal F → List (Choice F) → Substitution F Nat → Goal F → Prop where
  | nil {goal} : Resolves rule goal [] .var goal
  | cons {goal step atom unifier later computed last} :
    rule goal step.position →
    goal[step.position]? = some atom →
    ResolutionUnifier unifier atom step.variant.conclusion →
    Resolves rule ((step.expand goal).map (substitute unifier)) later computed last →
    Resolves rule goal (step :: later) (andThen unifier computed) last

/-- A derivation whose last goal is empty is a refutation, and `computed` is its answer. -/
structure SldDerivation (program : List (Clause F)) (rule : SelectionRule F) (goal : Goal F)
    (steps : List (Choice F)) (computed : Substitution F Nat) (last : Goal F) : Prop where
  inputs : ∀ step ∈ steps, step.input ∈ program
  apart : RenamedApart (goalVariables goal) steps
  resolves : Resolves rule goal steps computed last

/-- Two steps on different atoms of one goal, in either order. Resolving the left atom first moves
the right one. -/
inductive Switched : List (Choice F) → List (Choice F) → Prop where
  | pair (l r : Choice F) : l.position < r.position →
    Switched [l, { r with position := r.position + l.input.hypotheses.length - 1 }] [r, l]
  | symm {one other} : Switched one other → Switched other one

end Datalog.FirstOrder.Resolution
