import Datalog.Kernel.Evaluate
import Datalog.Proofs.Kernel.Admission
import Datalog.Proofs.Kernel.Claim
import Datalog.Proofs.Kernel.Rounds

/-! Stratum by stratum, the store becomes the perfect model. -/

namespace Datalog

variable {hints : Hints} {limits : Limits} {stratum : Relation → Nat} {db : Store}

theorem Store.Valid.withConstants (valid : db.Valid) (P : List Clause) :
    db.Same (db.withConstants P) := by
  simp only [Store.withConstants]
  split
  · exact (valid.addValues _ ‹_›).1
  · exact .refl valid

theorem schedule_spec (stratum : Relation → Nat) (P : List (Clause × Nat)) :
    ∃ (levels : List Nat) (jobs : Nat → List Job), schedule stratum P = levels.map jobs ∧
      levels.Pairwise (· ≤ ·) ∧
      (∀ r ∈ P.map (·.1), stratum r.head.symbol ∈ levels) ∧
      ∀ k r, r ∈ (jobs k).map (·.clause) ↔ r ∈ P.map (·.1) ∧ stratum r.head.symbol = k := by
  refine ⟨_, _, rfl, ?_, ?_, ?_⟩
  · simpa using List.pairwise_mergeSort (le := fun a b : Nat => a ≤ b)
      (by simp; omega) (by simp; omega) _
  · simp; grind
  · simp [List.filter_map]

/-- The evaluator's main theorem: a run that is not stopped ends with the perfect model. -/
theorem Store.Valid.derive (valid : db.Valid) {P : List (Clause × Nat)} {run : Run}
    (safe : ∀ r ∈ P.map (·.1), r.Safe) (strata : Stratifies stratum (P.map (·.1)))
    (ran : db.derive hints limits stratum P = .ok run) :
    run.db.Valid ∧ db.Below run.db ∧ run.db.Has = perfectModel stratum (P.map (·.1)) db.Has ∧
      AddsAtMost limits.facts db.Has run.db.Has := by
  have stable := perfectModelStable (d := db.Has) strata
  have ⟨levels, jobs, plan, sorted, listed, members⟩ := schedule_spec stratum P
  have same := valid.withConstants (P.map (·.1))
  rw [Store.derive, plan] at ran
  generalize P.map (·.1) = Q at *
  generalize db.withConstants Q = first at same ran
  generalize perfectModel stratum Q db.Has = M at *
  have isModel : model (reduct Q M) db.Has M :=
    (congrArg _ stable).mpr (modelTheoreticSemanticsIsModel ..)
  -- The store has all of `M` but the strata that are still to come.
  suffices ∀ start : Run, start.Sound M db.Has limits → db.Below start.db →
      (∀ a, M a → stratum a.symbol ∉ levels → start.db.Has a) →
      (levels.map jobs).foldlM (·.saturate hints limits) start = .ok run →
      run.Sound M db.Has limits ∧ db.Below run.db ∧ ∀ a, M a → run.db.Has a by
    have ⟨sound, below, all⟩ := this { db := first }
      ⟨same.valid, by rw [same.has valid]; exact isModel.2, Nat.zero_le _, [], Nat.le_refl _,
        by simp [same.has valid]⟩ same.below
      (fun a holds ruleless => by
        rcases leastModel_cases (stable ▸ holds) with given | ⟨_, ⟨r, member, g, rfl, _⟩, rfl, _⟩
        · exact given.mono same.below
        · exact (ruleless (listed r member)).elim) ran
    exact ⟨sound.valid, below, funext fun a => propext ⟨sound.within a, all a⟩,
      sound.counted.imp fun _ => And.imp_left (Nat.le_trans · sound.few)⟩
  clear ran plan listed
  induction levels with intro start sound below complete ran
  | nil => cases ran; exact ⟨sound, below, fun a holds => complete a holds nofun⟩
  | cons k later ih =>
    obtain ⟨middle, first, ran⟩ := bind_eq_ok.mp ran
    have ⟨lowest, sorted⟩ := List.pairwise_cons.mp sorted
    have lower (a : Fact) (holds : M a) (h : stratum a.symbol < k) : start.db.Has a :=
      complete a holds (by grind)
    have saturated := sound.saturate (ran := first) fun job member =>
      have ⟨inQ, level⟩ := (members k _).mp (List.mem_map_of_mem member)
      ⟨safe _ inQ, fun g guards => isModel.1 _ ⟨_, inQ, g, rfl, guards⟩,
        fun c x a y holds => lower a holds (level ▸ (strata _ inQ).2 c x _ y)⟩
    have reached (a : Fact) (holds : M a) : stratum a.symbol ≤ k → middle.db.Has a := by
      refine leastModel_induction (motive := fun a => stratum a.symbol ≤ k → middle.db.Has a)
        (stable ▸ holds)
        (fun a given _ => given.mono (below.trans saturated.below))
          fun ground rule body stored level => ?_
      rcases Nat.lt_or_eq_of_le level with less | equal
      · exact (lower _ (stable ▸ leastModel_rule rule body) less).mono saturated.below
      obtain ⟨r, member, g, rfl, guards⟩ := rule
      exact saturated.closed r ((members k r).mpr ⟨member, equal⟩) g guards <|
        List.forall_mem_map.mpr fun b h =>
        stored _ (List.mem_map_of_mem h) (equal ▸ (strata r member).1 b h)
    refine ih sorted middle saturated.sound (below.trans saturated.below)
      (fun a holds done => ?_) ran
    by_cases now : stratum a.symbol = k
    · exact reached a holds (Nat.le_of_eq now)
    · exact (complete a holds (by simp [now, done])).mono saturated.below

variable {q : Input} {m : Model}

theorem evaluate_refused : (∀ why, evaluate hints limits q ≠ .refused why) ↔ q.Evaluable := by
  have admitted := q.admission_spec
  have clauses : firstFault (·.fault q.stratum) q.program = none ↔ (∀ r ∈ q.program, r.Safe) ∧
    Stratifies q.stratum q.program := by
    simp only [firstFault_eq_none, Clause.fault_eq_none, Stratifies]; grind
  rw [Input.Evaluable, ← clauses]
  unfold evaluate
  split <;> (try split) <;> simp_all

theorem evaluate_finished (finished : evaluate hints limits q = .finished m) :
    q.Evaluable ∧ (∀ a, m.holds a ↔ perfectModel q.stratum q.program q.given a) ∧
      (m.exact ↔ q.ClaimIs (perfectModel q.stratum q.program q.given)) ∧
      AddsAtMost limits.facts q.given (perfectModel q.stratum q.program q.given) := by
  have evaluable : q.Evaluable := evaluate_refused.mp (by rw [finished]; nofun)
  unfold evaluate at finished
  split at finished <;> (try split at finished) <;> cases finished
  next admitted _ _ run ran =>
  have ⟨valid, values, given⟩ := Input.loaded admitted
  have program := List.zipIdx_map_fst 0 q.program
  have ⟨final, below, has, few⟩ :=
    valid.derive (program.symm ▸ evaluable.2.1) (program.symm ▸ evaluable.2.2) ran
  rw [program, given] at has
  rw [← has]
  exact ⟨evaluable, fun _ => final.holds_iff,
    Store.Reads.agrees_iff ⟨final, values ▸ below.values, evaluable.1.claim⟩ _, given ▸ few⟩

/-- For any hints, and whatever strata are used to define it, the result is the perfect model. -/
theorem evaluateExact (finished : evaluate hints limits q = .finished m)
    (strata : Stratifies stratum q.program) :
    (∀ a, m.holds a ↔ perfectModel stratum q.program q.given a) ∧
      (m.exact ↔ q.ClaimIs (perfectModel stratum q.program q.given)) := by
  have ⟨evaluable, holds, exact, _⟩ := evaluate_finished finished
  rw [perfectModelIndependent strata evaluable.2.2]
  exact ⟨holds, exact⟩

theorem evaluateWithinLimits (finished : evaluate hints limits q = .finished m) :
    AddsAtMost limits.facts q.given (perfectModel q.stratum q.program q.given) :=
  (evaluate_finished finished).2.2.2

theorem evaluateRefusesIff : (∃ why, evaluate hints limits q = .refused why) ↔ ¬ q.Evaluable := by
  simp [← evaluate_refused (hints := hints) (limits := limits)]

end Datalog
