import Datalog.Proofs.Parts.Batches
import Datalog.Proofs.Parts.Closure

/-!
# All parts are accepted exactly if the whole is
-/

namespace Datalog

variable {q : Request} {part : Part} {planner : Planner}

/-- What `check` demands of the steps, the clauses and the claim, as far as the part owns them. -/
structure Request.HoldsIn (q : Request) (part : Part) : Prop where
  steps : ∀ i < q.steps.count, part.OwnsAt q.constants (q.stepFact i) 0 →
    justified (reduct q.usableClauses q.certified) q.given (q.stepFact i)
      ((q.steps.premises i).map q.stepFact)
  clauses : ∀ r ∈ q.program.filter (q.closed ·.head.symbol), ∀ g,
    part.OwnsInstance q.constants r g → r.TrueUnder q.certified g
  claim : ∀ a, part.OwnsAt q.constants a 0 →
    (factsIn q.constants q.claim a ↔ q.certified a ∧ q.claimed a.symbol)

def Request.InOrder (q : Request) : Prop :=
  ∀ i < q.steps.count, ∀ j ∈ q.steps.premises i, j < i

/-- The part's model, with the owned codes, can be numbered by words. -/
def Request.Fits (q : Request) (part : Part) : Prop :=
  let owned := part.ownedCodes (ownership q.program) q.constants.size
  rowCount (owned :: (q.share part).model) ≤ capacity

theorem splitOff_eq_some {share : Share} :
    splitOff q part = some share ↔ q.Admissible ∧ q.InOrder ∧ q.share part = share := by
  have admitted : q.admission.isOk ↔ q.Admissible := by
    rw [Request.admissible_iff]
    cases q.admission <;> simp [Except.isOk, Except.toBool]
  simp [splitOff, admitted, Steps.inOrder_iff, Request.InOrder, and_assoc]

private theorem Lists.any_storeOf {constants : Array Value} {blocks : List Block} {values : Values}
    {M : Interpretation standard} (lists : Lists constants blocks M)
    (table : Values.ofArray constants = .ok values) (few : constants.size ≤ capacity)
    {test : Store → Bool} {claim : Prop}
    (decides : ∀ db, db.Represents constants M → (test db ↔ claim)) :
    (storeOf values blocks).any test ↔ rowCount blocks ≤ capacity ∧ claim := by
  simp only [storeOf, Values.size_ofArray table, codesBelow_iff, lists.inRange, and_true]
  split
  · simp [*, decides _ (lists.represents table few ‹_›)]
  · simp [*]

namespace Request.Admissible

variable (admissible : q.Admissible) {values : Values}
  (table : Values.ofArray q.constants = .ok values)

include admissible table

theorem claimHolds_iff : (q.share part).claimHolds q.outline values ↔
    ∀ a, part.OwnsAt q.constants a 0 →
      (factsIn q.constants q.claim a ↔ q.certified a ∧ q.claimed a.symbol) := by
  have ⟨distinct, ⟨few, _⟩, _, inRange⟩ := admissible.input
  have claim := inRange.lists.ownedRows (part := part) distinct few
  have certified := (admissible.stored_lists.filter (keep := (q.claimed ·.relation))
    (K := (q.claimed ·.symbol)) fun _ _ _ => .rfl).ownedRows (part := part) distinct few
  refine (certified.any_storeOf table few fun _ stored => stored.agrees claim.inRange).trans ?_
  rw [and_iff_right <| Nat.le_trans Part.rowCount_ownedRows <| Nat.le_trans (rowCount_filter _) <|
    Nat.le_trans rowCount_stored admissible.fits]
  simp only [claim.facts, stored_and_claimed, outline]
  exact forall_congr' (by grind)

theorem stepsHold_iff (ordered : q.InOrder) {model : Store}
    (seen : model.Represents q.constants (q.seenBy part)) :
    (q.share part).stepsHold q.outline values model ↔
      ∀ i < q.steps.count, part.OwnsAt q.constants (q.stepFact i) 0 →
        justified (reduct q.usableClauses q.certified) q.given (q.stepFact i)
          ((q.steps.premises i).map q.stepFact) := by
  have ⟨distinct, ⟨few, fits, _⟩, inRange, _⟩ := admissible.input
  refine ((inRange.lists.ownedRows (part := part) distinct few).any_storeOf table few
    fun _ stored => admissible.batches_justified ordered stored seen).trans ?_
  rw [and_iff_right (Nat.le_trans Part.rowCount_ownedRows fits), reduct_seenBy]
  exact forall₃_congr fun i _ owns => by simp only [justified, owns, and_true, Input.given]

omit table in
theorem clausesHold_iff {model : Store} (seen : model.Represents q.constants (q.seenBy part)) :
    part.clausesHold planner q.outline model ↔
      ∀ r ∈ q.program.filter (q.closed ·.head.symbol), ∀ g,
        part.OwnsInstance q.constants r g → r.TrueUnder q.certified g := by
  rw [Part.clausesHold, Option.isNone_iff_eq_none, (seen.firstMissing planner ?_).2] <;>
    rw [List.zipIdx_map_fst, List.forall_mem_filterMap]
  · exact forall₂_congr fun r kept => admissible.restrict_iff kept
  · exact fun r kept _ => (admissible.safe r kept).restrict

omit table in
theorem checkShare_iff (ordered : q.InOrder) :
    checkShare planner q.outline part (q.share part) ↔ q.Fits part ∧ q.HoldsIn part := by
  have ⟨values, table⟩ := admissible.input.table
  have ⟨distinct, ⟨few, _⟩, _, _⟩ := admissible.input
  have seen : Lists q.constants (_ :: (q.share part).model) (q.seenBy part) :=
    (Part.ownedCodes_lists distinct few _).append
      (admissible.stored_lists.demandedRows distinct few _)
  simp only [checkShare, show q.outline.constants = q.constants from rfl, table, Except.toOption,
    Option.any_some, Bool.and_eq_true, admissible.claimHolds_iff table]
  have modelTests := seen.any_storeOf table few fun _ stored => Bool.and_eq_true_iff.trans <|
    and_congr (admissible.stepsHold_iff table ordered stored)
      (admissible.clausesHold_iff (planner := planner) stored)
  refine (and_congr_right' modelTests).trans ?_
  exact ⟨fun ⟨claim, fits, steps, clauses⟩ => ⟨fits, steps, clauses, claim⟩,
    fun ⟨fits, steps, clauses, claim⟩ => ⟨claim, fits, steps, clauses⟩⟩

end Request.Admissible

/-- If each of the `n` parts accepts the share that is split off for it, `check` accepts the whole.
Each may have a planner of its own. -/
theorem checkSplits {n : Nat} (positive : 0 < n)
    (accepted : ∀ k < n, ∃ share planner',
      splitOff q ⟨k, n⟩ = some share ∧ checkShare planner' q.outline ⟨k, n⟩ share) :
    check planner q = .accepted := by
  have ⟨_, _, split, _⟩ := accepted 0 positive
  have ⟨admissible, ordered, _⟩ := splitOff_eq_some.1 split
  have owner (code : Nat) : ∃ part : Part, part.owns code ∧ q.HoldsIn part := by
    have ⟨_, _, split, checked⟩ := accepted (code % n) (Nat.mod_lt _ positive)
    obtain ⟨_, _, rfl⟩ := splitOff_eq_some.1 split
    exact ⟨_, by simp [Part.owns], ((admissible.checkShare_iff ordered).1 checked).2⟩
  refine checkAcceptsIff.2 ⟨admissible, fun i isStep => ⟨ordered i isStep, ?_⟩,
    Request.nothingMissing_iff.2 fun r kept g => ?_, fun a => ?_⟩
  · exact (owner _).elim fun _ ⟨owns, holds⟩ => holds.steps i isStep owns
  · exact (owner _).elim fun _ ⟨owns, holds⟩ => holds.clauses r kept g owns
  · exact (owner _).elim fun _ ⟨owns, holds⟩ => holds.claim a owns

/-- If `check` accepts a request, so does each of its parts. A part stores its owned constants as
rows, so there must be room for those too. -/
theorem checkSplitsComplete (accepted : check planner q = .accepted)
    (room : q.constants.size + rowCount q.facts + q.steps.count ≤ capacity) (part : Part)
    (planner' : Planner) :
    ∃ share, splitOff q part = some share ∧ checkShare planner' q.outline part share := by
  have ⟨admissible, valid, complete, claim⟩ := checkAcceptsIff.1 accepted
  have ordered : q.InOrder := fun i isStep => (valid i isStep).1
  refine ⟨_, splitOff_eq_some.2 ⟨admissible, ordered, rfl⟩, (admissible.checkShare_iff ordered).2
    ⟨?_, fun i isStep _ => (valid i isStep).2,
      fun r kept g _ => Request.nothingMissing_iff.1 complete r kept g, fun a _ => claim a⟩⟩
  simp only [Request.Fits, Request.share]
  refine Nat.le_trans (Nat.add_le_add Part.rows_ownedCodes
    (Nat.le_trans Part.rowCount_demandedRows Request.rowCount_stored)) ?_
  rwa [← Nat.add_assoc]

end Datalog
