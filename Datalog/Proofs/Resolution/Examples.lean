import Datalog.Proofs.Resolution.CheckerComplete
import Datalog.Proofs.Resolution.CheckerSound
import Datalog.Proofs.Resolution.Lifting
import Datalog.Proofs.Resolution.Switching

/-!
# The hypotheses of each theorem can be met

The program is `nat(0). nat(s(X)) :- nat(X). same(X, X).`
-/

namespace Datalog.FirstOrder.Resolution.Examples

open Term

def zero : Term Nat Nat := .app 0 []
def succ (t : Term Nat Nat) : Term Nat Nat := .app 1 [t]
def natural (t : Term Nat Nat) : Term Nat Nat := .app 2 [t]
def same (t u : Term Nat Nat) : Term Nat Nat := .app 3 [t, u]

def base : Clause Nat := ⟨natural zero, []⟩
def next : Clause Nat := ⟨natural (succ (.var 0)), [natural (.var 0)]⟩
def program : Array (Clause Nat) := #[base, next, ⟨same (.var 0) (.var 0), []⟩]

attribute [local simp] zero succ natural same base next program

/-! ## The checker, soundness and completeness -/

theorem oneIsAccepted :
    checkAnswer program [natural (.var 0)] #[.app 0 [], .app 1 [0], .app 2 [0], .app 2 [1]]
      #[succ zero] { goal := [3], steps := [⟨1, #[0], [2]⟩, ⟨0, #[], []⟩] } = .accepted := by
  decide +kernel

theorem oneIsInTheModel : LeastHerbrandModel program.toList (natural (succ zero)) := by
  simpa [answerOf] using
    checkAnswerSound oneIsAccepted (fun _ => zero) (by simp [Grounding, Ground]) _ (.head _)

/-- The model is not everything: it lacks `same(0, s(0))`. -/
example : ¬LeastHerbrandModel program.toList (same zero (succ zero)) := fun holds =>
  holds (· ≠ same zero (succ zero)) (by simp +contextual [HerbrandModel]) rfl

theorem refutationExists : ∃ steps computed,
    SldDerivation program.toList leftmostAtom [natural (.var 0)] steps computed [] :=
  let ⟨steps, computed, _, refutation, _⟩ := sldComplete (goal := [natural (.var 0)])
    (special := fun _ => succ zero) leftmostAlwaysSelects (by simpa using oneIsInTheModel)
  ⟨steps, computed, refutation⟩

example : ∃ answer, CorrectAnswer program.toList [natural (.var 0)] answer :=
  let ⟨_, computed, refutation⟩ := refutationExists
  ⟨computed, sldSound refutation⟩

example : ∃ table values hint,
    checkAnswer program [natural (.var 0)] table values hint = .accepted :=
  let ⟨_, _, refutation⟩ := refutationExists
  let ⟨table, values, hint, accepted, _⟩ := checkAnswerComplete refutation
  ⟨table, values, hint, accepted⟩

/-- No table or derivation gets an answer to `same(X, s(X))` accepted. -/
theorem occursCheckIsEnforced (table values hint) :
    checkAnswer program [same (.var 0) (succ (.var 0))] table values hint ≠ .accepted := by
  intro accepted
  have proved := checkAnswer_provable accepted _ (.head _)
  generalize root : substitute _ _ = atom at proved
  obtain ⟨s, member, _⟩ := proved
  simp at member
  rcases member with rfl | rfl | rfl <;> simp at root
  have := congrArg sizeOf (root.1.trans root.2.symm)
  simp at this
  omega

/-! ## Two steps from an instance of `nat(X), nat(s(0))`, to lift and to switch -/

def goal : Goal Nat := [natural (.var 0), natural (succ zero)]
def special : Substitution Nat Nat := fun x => if x = 0 then zero else .var x
def onLeft : Choice Nat := ⟨0, base, (· + 1)⟩
def onRight : Choice Nat := ⟨1, next, (· + 1)⟩

attribute [local simp] goal special onLeft onRight Choice.variant rename Clause.variables
  goalVariables InjectiveOn

theorem twoSteps : ∃ computed last, SldDerivation program.toList anyAtom
    (goal.map (substitute special)) [onRight, onLeft] computed last := by
  have fits : Fits (goal.map (substitute special)) [onRight, onLeft] fun _ => zero := by
    simp [Fits, Choice.expand, Equates]
  obtain ⟨_, _, d⟩ := fits.derivation (program := program.toList) (by simp)
    (by constructor <;> simp)
  exact ⟨_, _, d⟩

example : ∃ lifted last, SldDerivation program.toList anyAtom goal [onRight, onLeft] lifted last :=
  let ⟨_, _, d⟩ := twoSteps
  let ⟨_, _, lifted, _⟩ := sldLifting d (by simp) (by constructor <;> simp)
  ⟨_, _, lifted⟩

example : ∃ computed last, SldDerivation program.toList anyAtom (goal.map (substitute special))
    [onLeft, { onRight with position := 0 }] computed last :=
  let ⟨_, _, d⟩ := twoSteps
  let ⟨_, _, _, switched, _⟩ :=
    sldSwitching (earlier := []) (later := []) d (.symm (.pair onLeft onRight (by simp)))
  ⟨_, _, switched⟩

end Datalog.FirstOrder.Resolution.Examples
