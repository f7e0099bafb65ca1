import Datalog.Kernel.Rounds
import Datalog.Proofs.Kernel.Gathering
import Datalog.Proofs.Semantics.PerfectModel

/-!
# The rounds of one stratum

Throughout, `M` is the model that is sought. The store stays within it, and each clause has been
applied to all rows below its marks. When the marks are the sizes, the store is closed.
-/

namespace Datalog

variable {M given : Interpretation standard} {limits : Limits} {hints : Hints} {db next : Store}
  {run : Run} {job : Job}

structure Run.Sound (run : Run) (M given : Interpretation standard) (limits : Limits) : Prop where
  valid : run.db.Valid
  within : ∀ a, run.db.Has a → M a
  few : run.derived ≤ limits.facts
  counted : AddsAtMost run.derived given run.db.Has

/-- The clause holds in `M`, and the store has all of `M` that its guards read. -/
structure Clause.Ready (r : Clause) (M : Interpretation standard) (db : Store) : Prop where
  safe : r.Safe
  holds : ∀ g, (∀ c ∈ r.guards, c.Holds M g) → ruleTrue (ruleGrounding r.toRule g) M
  complete : ∀ c ∈ r.guards, ∀ a : Fact, a.symbol ∈ c.reads → M a → db.Has a

def Clause.InWindows (r : Clause) (db : Store) (g : Grounding standard)
    (windows : List (Nat × Nat)) : Prop :=
  ∀ (i : Nat) a w, r.body[i]? = some a → windows[i]? = some w → (Goal.atom a w.1 w.2).Holds db g

structure Job.Marked (job : Job) (M : Interpretation standard) (db : Store) : Prop where
  ready : job.clause.Ready M db
  length : job.marks.length = job.clause.body.length
  below : ∀ (i : Nat) a mark, job.clause.body[i]? = some a → job.marks[i]? = some mark →
    mark ≤ db.size a.symbol
  applied : ∀ g, (∀ c ∈ job.clause.guards, c.Holds M g) →
    job.clause.InWindows db g (job.marks.map (0, ·)) →
    db.Has (atomGrounding g job.clause.head)

theorem Clause.Ready.mono {r : Clause} (h : r.Ready M db) (below : db.Below next) :
    r.Ready M next :=
  ⟨h.safe, h.holds, fun c x a y z => (h.complete c x a y z).mono below⟩

/-- Rows below the marks were there before the store grew. -/
theorem Job.Marked.of_older (ready : job.clause.Ready M db) (valid : db.Valid)
    (grown : db.Below next)
    (length : job.marks.length = job.clause.body.length)
    (below : ∀ (i : Nat) a mark, job.clause.body[i]? = some a → job.marks[i]? = some mark →
      mark ≤ db.size a.symbol)
    (applied : ∀ g, (∀ c ∈ job.clause.guards, c.Holds M g) →
      job.clause.InWindows db g (job.marks.map (0, ·)) →
      next.Has (atomGrounding g job.clause.head)) : job.Marked M next := by
  refine ⟨ready.mono grown, length, fun i a mark x y =>
    Nat.le_trans (below i a mark x y) (grown.size _),
    fun g guards inside => applied g guards fun i a w x y => ?_⟩
  have ⟨p, low, high, stored⟩ := inside i a w x y
  have := below i a w.2 x (by grind)
  exact ⟨p, low, high, stored.restrict valid grown (Nat.lt_of_lt_of_le high this)⟩

theorem Job.Marked.mono (h : job.Marked M db) (valid : db.Valid) (grown : db.Below next) :
    job.Marked M next :=
  .of_older h.ready valid grown h.length h.below fun g x y => (h.applied g x y).mono grown

theorem Job.mem_goals {windows : List (Nat × Nat)} {goal : Goal} :
    goal ∈ job.clause.body.zipWith (fun a w => Goal.atom a w.1 w.2) windows ↔
      ∃ (i : Nat) (a : _) (w : _), job.clause.body[i]? = some a ∧ windows[i]? = some w ∧
        .atom a w.1 w.2 = goal := by
  simp only [List.mem_iff_getElem?, List.getElem?_zipWith_eq_some]

theorem Job.safe_query (safe : job.clause.Safe) {windows : List (Nat × Nat)}
    (length : windows.length = job.clause.body.length) :
    (job.query windows).Safe := by
  refine Query.safe_of_unbound rfl (fun goal h => ?_) (fun v h => ?_) safe
  · have ⟨_, _, _, _, _, same⟩ := mem_goals.mp h; exact ⟨_, _, _, same.symm⟩
  · have ⟨a, x, y⟩ := List.mem_flatMap.mp h
    have ⟨i, inside, same⟩ := List.getElem_of_mem x
    exact .inr ⟨_, mem_goals.mpr ⟨i, a, windows[i], by simp [inside, same], by simp, rfl⟩,
      mem_variablesIn.mp y⟩

theorem Job.holds_query {windows : List (Nat × Nat)} {g : Grounding standard}
    (ready : job.clause.Ready M db)
    (within : ∀ a, db.Has a → M a) :
    (∀ goal ∈ (job.query windows).goals, goal.Holds db g) ↔
      job.clause.InWindows db g windows ∧ ∀ c ∈ job.clause.guards, c.Holds M g := by
  simp only [query, List.forall_mem_append, List.forall_mem_map, mem_goals]
  exact and_congr ⟨fun all i a w x y =>
    all _ ⟨i, a, w, x, y, rfl⟩, fun all _ ⟨i, a, w, x, y, same⟩ => same ▸ all i a w x y⟩
    (Clause.guards_congr fun c x a y => ⟨within a, ready.complete c x a y⟩)

theorem Run.Sound.fire (sound : run.Sound M given limits) (ready : job.clause.Ready M run.db)
    {windows : List (Nat × Nat)}
    (length : windows.length = job.clause.body.length) {last : Option Plan}
    {after : Run × Option Plan}
    (fired : run.fire hints limits job windows last = .ok after) :
    after.1.Sound M given limits ∧ run.db.Below after.1.db ∧ ∀ g,
      (∀ c ∈ job.clause.guards, c.Holds M g) →
      job.clause.InWindows run.db g windows → after.1.db.Has (atomGrounding g job.clause.head) := by
  unfold Run.fire at fired
  split at fired
  next empty =>
    cases fired
    refine ⟨sound, .refl _, fun g _ inside => ?_⟩
    have ⟨w, member, empty⟩ := List.any_eq_true.mp empty
    have ⟨i, h, same⟩ := List.getElem_of_mem member
    have ⟨p, _, _, _⟩ := inside i job.clause.body[i] w (by simp) (by simp [h, same])
    simp at empty; omega
  have same := hints.planner.consult_same sound.valid (job.query windows) last 64
  simp only at fired
  generalize hints.planner.consult run.db (job.query windows) last = consulted at *
  generalize (if job.unbounded then _ else _ : Plan) = plan at fired
  generalize Quota.mk _ _ = quota at fired
  have table := same.valid.tables job.clause.head.symbol
  have gathers :=
    (job.safe_query ready.safe length).harvest (quota := quota) rfl same.valid plan table.rows
    (table.width.trans job.clause.head.length_terms.symm)
  rw [← Store.rows] at gathers
  generalize Search.harvest .. = h at *
  split at fired
  · cases fired
  next clear =>
  have ⟨within, room⟩ : h.exceeds quota = false ∧ consulted.1.hasRoom job.clause.head.symbol h := by
    simp only [obstacle] at clear; grind
  have ⟨_, adds⟩ := same.valid.addHarvest (gathers within)
    (fun vs ⟨g, _, same⟩ => by simpa [same, Job.query] using job.clause.head.length_terms) room
  have has := adds.has
  have old := same.has sound.valid
  simp only [Job.holds_query (ready.mono same.below) (old ▸ sound.within)] at has
  simp only [old, Clause.InWindows, Goal.Holds, same.at sound.valid] at has
  split at fired <;> cases fired
  refine ⟨⟨adds.valid, fun a found => ?_, Nat.le_of_not_lt ‹_›, ?_⟩, same.below.trans adds.below,
    fun g guards inside => (has _).mpr (.inr ⟨rfl, g, ⟨inside, guards⟩, rfl⟩)⟩
  · rcases (has a).mp found with before | ⟨symbol, g, ⟨inside, guards⟩, terms⟩
    · exact sound.within a before
    rw [Fact.ext (b := atomGrounding g job.clause.head) symbol terms]
    refine ready.holds g guards (List.forall_mem_map.mpr fun b member => ?_)
    have ⟨i, h, same⟩ := List.getElem_of_mem member
    have ⟨p, _, _, stored⟩ := inside i b windows[i] (by simp [h, same]) (by simp)
    exact sound.within _ ⟨p, stored⟩
  · have ⟨before, x, y⟩ := sound.counted
    have ⟨now, z, w⟩ := adds.added same.valid
    exact ⟨before ++ now, by simpa [absorb] using Nat.add_le_add x z,
      fun a found => by have := w a found; have := y a; rw [old] at *; grind⟩

/-- What a job's turn achieves. -/
structure Turn (M given : Interpretation standard) (limits : Limits) (run : Run) (job : Job)
    (after : Run × Job) : Prop where
  sound : after.1.Sound M given limits
  below : run.db.Below after.1.db
  marked : after.2.Marked M after.1.db
  clause : after.2.clause = job.clause

theorem bind_eq_ok {ε α β : Type} {x : Except ε α} {f : α → Except ε β} {b : β} :
    x >>= f = .ok b ↔ ∃ a, x = .ok a ∧ f a = .ok b := by
  cases x <;> simp [bind, Except.bind]

theorem Run.Sound.start (sound : run.Sound M given limits) (ready : job.clause.Ready M run.db)
    {after : Run × Job}
    (started : run.start hints limits job = .ok after) : Turn M given limits run job after := by
  obtain ⟨_, fired, ⟨⟩⟩ := bind_eq_ok.mp started
  have ⟨later, grown, applied⟩ := sound.fire ready (by simp [sizes]) fired
  exact ⟨later, grown, .of_older ready sound.valid grown (by simp [sizes])
    (by simp only [sizes]; grind) applied, rfl⟩

theorem Run.Sound.advance (sound : run.Sound M given limits) (marked : job.Marked M run.db)
    {atoms : List Nat} {after : Run × Job}
    (advanced : run.advance hints limits job atoms = .ok after) : Turn M given limits run job
      after := by
  induction atoms generalizing run job with
  | nil => cases advanced; exact ⟨sound, .refl _, marked, rfl⟩
  | cons i rest ih =>
    obtain ⟨_, fired, advanced⟩ := bind_eq_ok.mp advanced
    have ⟨later, grown, applied⟩ := sound.fire marked.ready (by simp [marked.length]) fired
    refine (fun turn : Turn .. => ⟨turn.sound, grown.trans turn.below, turn.marked, turn.clause⟩)
      (ih later ?_ advanced)
    refine .of_older marked.ready sound.valid grown (by simp [marked.length])
      (fun j a mark => by have := marked.below j a mark; simp only [sizes]; grind)
      fun g guards inside => ?_
    -- The row for atom `i` is below the old mark, or it is in the window that was just joined.
    by_cases old : ∀ a, job.clause.body[i]? = some a →
      (Goal.atom a 0 (job.marks.getD i 0)).Holds run.db g
    · refine (marked.applied g guards fun j a w x y => ?_).mono grown
      by_cases same : i = j
      · rw [show w = (0, job.marks.getD i 0) by grind]; exact old a (same ▸ x)
      · exact inside j a w x (by grind)
    · refine applied g guards fun j a w x y => ?_
      by_cases same : i = j
      · subst same
        obtain rfl : w = (job.marks.getD i 0, (run.sizes job).getD i 0) := by grind
        have ⟨p, _, high, stored⟩ := inside i a (0, (run.sizes job).getD i 0) x (by grind)
        exact ⟨p, Nat.le_of_not_lt fun low => old fun b z =>
          Option.some.inj (x.symm.trans z) ▸ ⟨p, p.zero_le, low, stored⟩, high, stored⟩
      · exact inside j a w x (by grind)

theorem Run.report_eq (before : Nat) : run.report hints before = run := by
  simp [report, dbgTrace]

/-- Each of these clauses has a marked job. -/
structure Run.Round.Marked (round : Round) (M given : Interpretation standard) (limits : Limits)
    (start : Store)
    (clauses : List Clause) : Prop where
  sound : round.run.Sound M given limits
  below : start.Below round.run.db
  marked : ∀ job ∈ round.done, job.Marked M round.run.db
  all : ∀ r ∈ clauses, ∃ job ∈ round.done, job.clause = r

theorem Run.Round.Marked.turns {round after : Round} {clauses : List Clause} {jobs : List Job}
    {turn : Run → Job → Except Stopped (Run × Job)} (state : round.Marked M given limits db clauses)
    (works : ∀ job ∈ jobs, ∀ run after, run.Sound M given limits → db.Below run.db →
      turn run job = .ok after →
      Turn M given limits run job after)
    (ran : round.turns hints turn jobs = .ok after) : after.Marked M given limits db
      (clauses ++ jobs.map (·.clause)) := by
  induction jobs generalizing round clauses with
  | nil => cases ran; simpa
  | cons job rest ih =>
    obtain ⟨_, first, ran⟩ := bind_eq_ok.mp ran
    have turn := works job (by simp) _ _ state.sound state.below first
    simp only [report_eq] at ran
    rw [List.map_cons, List.append_cons]
    refine ih ⟨turn.sound, state.below.trans turn.below, ?_, ?_⟩ (fun j h => works j (by simp [h]))
      ran
    · exact List.forall_mem_cons.mpr ⟨turn.marked, fun j h =>
        (state.marked j h).mono state.sound.valid turn.below⟩
    · have := state.all; have := turn.clause; grind

/-- The store is within `M`, has only grown, and is closed under the clauses. -/
structure Run.Saturated (run : Run) (M given : Interpretation standard) (limits : Limits)
    (start : Store)
    (clauses : List Clause) : Prop where
  sound : run.Sound M given limits
  below : start.Below run.db
  closed : ∀ r ∈ clauses, ∀ g, (∀ c ∈ r.guards, c.Holds M g) →
    ruleTrue (ruleGrounding r.toRule g) run.db.Has

theorem Run.Round.Marked.saturate {round : Round} {clauses : List Clause} {rounds fuel : Nat}
    {after : Run}
    (state : round.Marked M given limits db clauses)
    (ran : round.saturate hints limits rounds fuel = .ok after) :
    after.Saturated M given limits db clauses := by
  induction fuel using Nat.strongRecOn generalizing round rounds with | ind fuel ih =>
  unfold Round.saturate at ran
  simp only at ran
  generalize (if round.inventing?.isSome then _ else _ : Nat) = counted at ran
  split at ran
  · cases ran
  split at ran
  next settled =>
    cases ran
    refine ⟨state.sound, state.below, fun r member g guards body => ?_⟩
    obtain ⟨job, listed, rfl⟩ := state.all r member
    refine (state.marked job listed).applied g guards fun i a w x y => ?_
    have ⟨p, stored⟩ := body _ (List.mem_map_of_mem (List.mem_of_getElem? x))
    rw [of_decide_eq_true (List.all_eq_true.mp settled job listed)] at y
    obtain rfl : (0, round.run.db.size a.symbol) = w := by simpa [sizes, x] using y
    exact ⟨p, p.zero_le, stored.lt, stored⟩
  split at ran
  · cases ran
  obtain ⟨_, turns, ran⟩ := bind_eq_ok.mp ran
  have later := Marked.turns (round := { run := round.run })
    (clauses := []) ⟨state.sound, .refl _, nofun, nofun⟩
    (fun job member _ _ sound grown => sound.advance
      ((state.marked job (by simpa using member)).mono state.sound.valid grown)) turns
  refine ih _ (Nat.lt_succ_self _) ⟨later.sound, state.below.trans later.below, later.marked,
    fun r h => later.all r ?_⟩ ran
  simpa using state.all r h

theorem Run.Sound.saturate {jobs : List Job} {after : Run} (sound : run.Sound M given limits)
    (ready : ∀ job ∈ jobs, job.clause.Ready M run.db)
    (ran : run.saturate hints limits jobs = .ok after) :
    after.Saturated M given limits run.db (jobs.map (·.clause)) := by
  obtain ⟨_, turns, ran⟩ := bind_eq_ok.mp ran
  exact (Round.Marked.turns (round := { run }) (clauses := []) ⟨sound, .refl _, nofun, nofun⟩
    (fun job member _ _ sound grown => sound.start ((ready job member).mono grown)) turns).saturate
      ran

end Datalog
