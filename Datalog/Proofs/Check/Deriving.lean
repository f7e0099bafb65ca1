import Datalog.Proofs.Check.Check
import Datalog.Proofs.Kernel.Evaluate

/-!
# `checkDeriving` accepts exactly the valid steps

What it derives is the perfect model on the closed relations, and guards read no others.
-/

namespace Datalog

variable {hints : Hints} {limits : Limits} {q : Request}

/-- Unless it reaches a limit, `checkDeriving` accepts exactly the admissible requests whose steps
are valid when the perfect model judges the guards. -/
theorem checkDerivingAcceptsIff (finishes : ∀ why, checkDeriving hints limits q ≠ .stopped why) :
    (∃ db, checkDeriving hints limits q = .accepted db) ↔
      q.Admissible ∧ q.ValidSteps (perfectModel q.stratum q.program q.given) := by
  unfold checkDeriving at finishes ⊢
  cases admitted : q.admission with
  | error => simp [Request.admissible_iff, admitted]
  | ok values =>
    have ⟨admissible, table⟩ := Request.admission_eq_ok.1 admitted
    have given := admissible.given_stored table
    simp only [admitted] at finishes ⊢
    split
    · simp_all
    next run finished =>
    have ⟨valid, below, has, _⟩ := given.valid.derive (Request.closingClauses_eq ▸ admissible.safe)
      (Request.closingClauses_eq ▸ admissible.strata.filter _) finished
    rw [Request.closingClauses_eq, given.has] at has
    rw [← Request.validSteps_congr admissible.perfectModel_closing,
      ← admissible.stepFailure_eq_none given ⟨valid, given.values.trans below.values, has⟩]
    cases q.stepFailure .. <;> simp [admissible]

/-- Every admissible request gets a verdict or reaches a limit, and no other does. -/
theorem checkDerivingDecides :
    (∀ why, checkDeriving hints limits q ≠ .refused why) ↔ q.Admissible := by
  simp only [Request.admissible_iff, checkDeriving]
  split
  · simp [*]
  · split
    · simp [*]
    · cases q.stepFailure .. <;> simp [*]

/-- Each atom that `checkDeriving` accepts lies in the perfect model, and has a valid proof tree. -/
theorem checkDerivingSound {db : Store} (accepted : checkDeriving hints limits q = .accepted db) :
    let M := perfectModel q.stratum q.program q.given
    ∀ a, q.certified a →
      M a ∧ ∃ t : ProofTree standard, t.root = a ∧ isValid (reduct q.program M) q.given t :=
  have ⟨admissible, valid⟩ := (checkDerivingAcceptsIff (by simp [accepted])).1 ⟨db, accepted⟩
  valid.sound admissible.strata

end Datalog
