import Datalog.Proofs.Semantics.PerfectModel
import Datalog.Spec.Request

/-!
# What valid steps prove

No algorithm comes in here. If the steps are valid and nothing is missing, then the certified facts
are stable on the closed relations, and so are the perfect model there. Hence the guards were judged
rightly, and every step lies in the perfect model.
-/

namespace Datalog.Request

variable {q : Request} {M N : Interpretation standard} {a : Fact}

private theorem reduct_filter {P : List Clause} {keep : Clause → Bool} :
    ∀ ground, reduct (P.filter keep) M ground → reduct P M ground :=
  reduct_mono fun _ kept => (List.mem_filter.1 kept).1

theorem Admissible.selfContained (admissible : q.Admissible) :
    SelfContained (q.closed ·) q.program := by
  intro r inP closed
  have ⟨_, usable, body⟩ := (admissible.clauses r inP).2 closed
  exact ⟨body, by simpa [Clause.usable] using usable⟩

theorem reduct_usable_congr {P : List Clause} {closed : Relation → Bool}
    (agree : ∀ a : Fact, closed a.symbol → (M a ↔ N a)) :
    reduct (P.filter (·.usable closed)) M = reduct (P.filter (·.usable closed)) N :=
  reduct_congr fun _ kept c inRule a read =>
    agree a (List.all_eq_true.1 (List.all_eq_true.1 (List.mem_filter.1 kept).2 c inRule) _ read)

theorem validSteps_congr (agree : ∀ a : Fact, q.closed a.symbol → (M a ↔ N a)) :
    q.ValidSteps M ↔ q.ValidSteps N := by
  simp only [ValidSteps, ValidStep, reduct_usable_congr agree]

theorem ValidSteps.leastModel (valid : q.ValidSteps M) (certified : q.certified a) :
    modelTheoreticSemantics (reduct q.program M) q.given a := by
  obtain given | ⟨i, inRange, rfl⟩ := certified
  · exact leastModel_given given
  induction i using Nat.strongRecOn with | _ i ih
  have ⟨earlier, step⟩ := valid i inRange
  refine leastModel_justified (step.imp_left (reduct_filter _))
    (List.forall_mem_map.2 fun j premise => ?_)
  exact ih j (earlier j premise) (Nat.lt_trans (earlier j premise) inRange)

/-- The closed relations depend on their own clauses alone. -/
theorem Admissible.leastModel_closing (admissible : q.Admissible) (closed : q.closed a.symbol) :
    modelTheoreticSemantics (reduct (q.program.filter (q.closed ·.head.symbol)) M) q.given a ↔
      modelTheoreticSemantics (reduct q.program M) q.given a := by
  refine ⟨leastModel_mono reduct_filter fun _ => id,
    fun holds => leastModel_local (fun b : Fact => q.closed b.symbol) ?_ holds closed⟩
  rintro _ ⟨r, inP, g, rfl, guards⟩ head
  exact ⟨⟨r, List.mem_filter.2 ⟨inP, head⟩, g, rfl, guards⟩,
    List.forall_mem_map.2 (admissible.selfContained r inP head).1⟩

theorem Admissible.perfectModel_closing (admissible : q.Admissible) (a : Fact)
    (closed : q.closed a.symbol) :
    perfectModel q.stratum (q.program.filter (q.closed ·.head.symbol)) q.given a ↔
      perfectModel q.stratum q.program q.given a := by
  refine StableOn.iff_perfectModel (fun b closed => ?_) admissible.strata admissible.selfContained
    a closed
  rw [← admissible.leastModel_closing closed, ← perfectModelStable (admissible.strata.filter _)]

theorem Admissible.certified_exact (admissible : q.Admissible) (valid : q.ValidSteps q.certified)
    (complete : q.NothingMissing) (a : Fact) (closed : q.closed a.symbol) :
    q.certified a ↔ perfectModel q.stratum q.program q.given a :=
  StableOn.iff_perfectModel
    (fun _ closed =>
      ⟨valid.leastModel, fun holds => (admissible.leastModel_closing closed).2 holds _ complete⟩)
    admissible.strata admissible.selfContained a closed

/-- A result that is the model is never called incomplete. -/
theorem _root_.Datalog.exactIsClosed (strata : Stratifies q.stratum q.program)
    (exact : q.certified = perfectModel q.stratum q.program q.given) : q.NothingMissing := by
  have ⟨rules, given⟩ := perfectModel_isModel (d := q.given) strata
  rw [NothingMissing, exact]
  exact ⟨fun r h => rules r (reduct_filter r h), given⟩

end Datalog.Request
