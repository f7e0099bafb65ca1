import Datalog.Proofs.Check.Exactness
import Datalog.Proofs.Check.Steps
import Datalog.Proofs.Semantics.Equivalence

/-!
# `check` accepts exactly the right requests
-/

namespace Datalog

variable {constants : Array Value} {M N : Interpretation standard} {q : Request}

theorem Clause.faultInProof_eq_none {r : Clause} {closed : Relation → Bool}
    {stratum : Relation → Nat} :
    r.faultInProof closed stratum = none ↔ r.Admissible closed ∧ r.Respects stratum := by
  simp only [faultInProof, Admissible, Safe, ← List.all_eq_true]
  cases r.unshownVariables <;> cases closed r.head.symbol <;> cases r.unsafeVariables <;>
    cases r.usable closed <;> cases r.body.all _ <;> simp

theorem Store.Represents.firstMissing {db : Store} (stored : db.Represents constants M)
    (planner : Planner) {P : List (Clause × Nat)} (safe : ∀ r ∈ P.map (·.1), r.Safe) :
    (db.firstMissing planner P).1.Represents constants M ∧
      ((db.firstMissing planner P).2 = none ↔ ∀ r ∈ P.map (·.1), ∀ g, r.TrueUnder M g) := by
  induction P generalizing db with
  | nil => simpa [Store.firstMissing]
  | cons first P ih =>
    have ⟨isSafe, safe⟩ := List.forall_mem_cons.1 safe
    have ⟨stored, found⟩ := stored.violation planner isSafe
    rw [Store.firstMissing, List.map_cons, List.forall_mem_cons, ← found]
    generalize db.violation planner first.1 = result at stored ⊢
    obtain ⟨next, _ | g⟩ := result
    · simpa only [true_and] using ih stored safe
    · simpa using stored

namespace Request

theorem admission_eq_ok {values : Values} :
    q.admission = .ok values ↔ q.Admissible ∧ Values.ofArray q.constants = .ok values := by
  have tests : q.admission = .ok values ↔ q.toInput.admission = .ok values ∧
      rowCount q.facts + q.steps.count ≤ capacity ∧ q.steps.codesBelow q.constants.size ∧
      firstFault (·.faultInProof q.closed q.stratum) q.program = none := by
    unfold admission
    repeat' split
    all_goals simp_all <;> omega
  simp only [tests, Input.admission_eq_ok, Steps.codesBelow_iff, firstFault_eq_none,
    Clause.faultInProof_eq_none]
  exact ⟨fun ⟨⟨input, table⟩, fits, codes, clauses⟩ =>
      ⟨⟨input, fits, codes, (clauses · · |>.1), (clauses · · |>.2)⟩, table⟩,
    fun ⟨h, table⟩ => ⟨⟨h.input, table⟩, h.fits, h.codes, fun r m => ⟨h.clauses r m, h.strata r m⟩⟩⟩

theorem admissible_iff : q.Admissible ↔ ∃ values, q.admission = .ok values := by
  simp only [admission_eq_ok, exists_and_left]
  exact ⟨fun admissible => ⟨admissible, admissible.input.table⟩, And.left⟩

theorem closingClauses_eq :
    q.closingClauses.map (·.1) = q.program.filter (q.closed ·.head.symbol) := by
  conv => rhs; rw [← q.program.zipIdx_map_fst 0, List.filter_map]
  rfl

theorem Admissible.safe (admissible : q.Admissible) :
    ∀ r ∈ q.program.filter (q.closed ·.head.symbol), r.Safe := by
  simp only [List.mem_filter]
  exact fun r ⟨inP, closed⟩ => ((admissible.clauses r inP).2 closed).1

theorem nothingMissing_iff : q.NothingMissing ↔
    ∀ r ∈ q.program.filter (q.closed ·.head.symbol), ∀ g, r.TrueUnder q.certified g := by
  refine ⟨fun complete r kept g body guards => ?_, fun complete => ⟨?_, fun _ => .inl⟩⟩
  · exact complete.1 _ ⟨r, kept, g, rfl, guards⟩ (List.forall_mem_map.2 body)
  · rintro _ ⟨r, kept, g, rfl, guards⟩ body
    exact complete r kept g (List.forall_mem_map.1 body) guards

/-- The certified facts that are stored. -/
def stored (q : Request) : Interpretation standard := fun a =>
  q.given a ∨ (∃ i < q.steps.count, q.stepFact i = a) ∧ (q.closed a.symbol || q.claimed a.symbol)

theorem stored_of_closed (a : Fact) (closed : q.closed a.symbol) : q.stored a ↔ q.certified a := by
  simp [stored, certified, closed]

theorem stored_and_claimed (a : Fact) :
    q.stored a ∧ q.claimed a.symbol ↔ q.certified a ∧ q.claimed a.symbol :=
  and_congr_left fun claimed => by simp [stored, certified, claimed]

theorem Admissible.stored_lists (admissible : q.Admissible) :
    Lists q.constants (q.facts ++ q.storedSteps) q.stored :=
  admissible.input.facts.lists.append (admissible.blocks_lists _)

theorem rowCount_stored :
    rowCount (q.facts ++ q.storedSteps) ≤ rowCount q.facts + q.steps.count := by
  simpa [rowCount, storedSteps] using Steps.rowCount_blocks

theorem Admissible.trueUnder_congr (admissible : q.Admissible) {r : Clause}
    (kept : r ∈ q.program.filter (q.closed ·.head.symbol))
    (agree : ∀ a : Fact, q.closed a.symbol → (M a ↔ N a)) (g : Grounding standard) :
    r.TrueUnder M g ↔ r.TrueUnder N g :=
  have ⟨inP, head⟩ := List.mem_filter.1 kept
  have ⟨body, reads⟩ := admissible.selfContained r inP head
  imp_congr (forall₂_congr fun a inBody => agree _ (body a inBody)) <|
    imp_congr (Clause.guards_congr fun c inRule a read => agree a (reads c inRule _ read))
      (agree _ head)

end Request

theorem Request.Admissible.given_stored (admissible : q.Admissible) {values : Values}
    (table : Values.ofArray q.constants = .ok values) :
    (Store.load { values } q.facts).Represents q.constants q.given :=
  admissible.input.facts.lists.represents table admissible.input.fits.1 admissible.input.fits.2.1

theorem Request.Admissible.failure_eq_none (admissible : q.Admissible) (planner : Planner)
    {values : Values} (table : Values.ofArray q.constants = .ok values) :
    q.failure planner (.load { values } q.facts) = none ↔
      q.ValidSteps q.certified ∧ q.NothingMissing ∧ q.ClaimIs q.certified := by
  have stored :
      ((Store.load { values } q.facts).load q.storedSteps).Represents q.constants q.stored := by
    simpa only [Store.load, List.foldl_append] using admissible.stored_lists.represents table
      admissible.input.fits.1 (Nat.le_trans Request.rowCount_stored admissible.fits)
  have steps := (admissible.stepFailure_eq_none (admissible.given_stored table) stored).trans
    (Request.validSteps_congr Request.stored_of_closed)
  have ⟨searched, missing⟩ :=
    stored.firstMissing planner (Request.closingClauses_eq ▸ admissible.safe)
  have complete : (∀ r ∈ q.closingClauses.map (·.1), ∀ g, r.TrueUnder q.stored g) ↔
      q.NothingMissing := by
    rw [Request.nothingMissing_iff, Request.closingClauses_eq]
    exact forall₂_congr fun r kept =>
      forall_congr' (admissible.trueUnder_congr kept Request.stored_of_closed)
  have claim := searched.agrees (claimed := q.claimed) admissible.input.claim
  simp only [Request.stored_and_claimed] at claim
  rw [← steps, ← complete, ← missing, Input.ClaimIs, ← claim, Request.failure]
  cases q.stepFailure .. <;> split <;> simp_all

variable {planner : Planner}

/-- `check` accepts exactly the admissible requests whose steps are valid, which miss no fact of a
closed relation, and whose claim is what they certify. -/
theorem checkAcceptsIff : check planner q = .accepted ↔
    q.Admissible ∧ q.ValidSteps q.certified ∧ q.NothingMissing ∧ q.ClaimIs q.certified := by
  unfold check
  split
  · simp [Request.admissible_iff, *]
  · next values admitted =>
    have ⟨admissible, table⟩ := Request.admission_eq_ok.1 admitted
    rw [← admissible.failure_eq_none planner table]
    cases q.failure .. <;> simp [admissible]

/-- Every admissible request gets a verdict, and no other does. -/
theorem checkDecides : (∀ why, check planner q ≠ .refused why) ↔ q.Admissible := by
  rw [Request.admissible_iff, check]
  split
  · simp [*]
  · cases q.failure .. <;> simp [*]

theorem Request.ValidSteps.sound (valid : q.ValidSteps (perfectModel q.stratum q.program q.given))
    (strata : Stratifies q.stratum q.program) (a : Fact) (certified : q.certified a) :
    let M := perfectModel q.stratum q.program q.given
    M a ∧ ∃ t : ProofTree standard, t.root = a ∧ isValid (reduct q.program M) q.given t :=
  have holds := valid.leastModel certified
  ⟨(congrFun (perfectModelStable strata) a).mpr holds,
    (congrFun (semanticsEquivalence ..) a).mpr holds⟩

/-- Each accepted atom lies in the perfect model, and has a valid proof tree. -/
theorem checkSound (accepted : check planner q = .accepted) :
    let M := perfectModel q.stratum q.program q.given
    ∀ a, q.certified a →
      M a ∧ ∃ t : ProofTree standard, t.root = a ∧ isValid (reduct q.program M) q.given t :=
  have ⟨admissible, valid, complete, _⟩ := checkAcceptsIff.1 accepted
  ((Request.validSteps_congr (admissible.certified_exact valid complete)).1 valid).sound
    admissible.strata

/-- On the closed relations the certified facts are exactly the perfect model, whatever the
stratification; and so is the claim, on those that it names. -/
theorem checkExact (accepted : check planner q = .accepted) {stratum : Relation → Nat}
    (strata : Stratifies stratum q.program) (a : Fact) (closed : q.closed a.symbol) :
    (q.certified a ↔ perfectModel stratum q.program q.given a) ∧
      (q.claimed a.symbol →
        (factsIn q.constants q.claim a ↔ perfectModel stratum q.program q.given a)) := by
  have ⟨admissible, valid, complete, claim⟩ := checkAcceptsIff.1 accepted
  rw [perfectModelIndependent strata admissible.strata, claim a,
    ← admissible.certified_exact valid complete a closed]
  simp +contextual

end Datalog
