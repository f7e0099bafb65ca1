import Datalog.Kernel.Search
import Datalog.Proofs.Kernel.Stages

/-! A query has the same solutions under every plan. -/

namespace Datalog

variable {db : Store} {q : Query} {g : Grounding standard} {scope : Scope}

theorem Planner.consult_same (valid : db.Valid) (planner : Planner) (q : Query) (last : Option Plan)
    (patience : Nat) :
    db.Same (planner.consult db q last patience).1 := by
  have indexed (indexes : List (Relation × Array Nat)) {db : Store} (valid : db.Valid) :
      db.Same (indexes.foldl (fun db (r, columns) => db.index r columns) db) :=
    List.foldlRecOn indexes _ (.refl valid) fun _ same _ _ => same.trans (same.valid.index ..)
  fun_induction Planner.consult with
  | case1 _ _ _ _ _ _ ih => exact (indexed _ valid).trans (ih (indexed _ valid).valid)
  | case2 => exact indexed _ valid

theorem mem_variablesIn {v : Variable} {terms : List (Term standard)} :
    v ∈ variablesIn terms ↔ .var v ∈ terms := by
  simp only [variablesIn, List.mem_flatMap]
  exact ⟨fun ⟨t, _,
    _⟩ => by cases t <;> simp_all [termVariables], fun h => ⟨_, h, by simp [termVariables]⟩⟩

theorem Guard.needs_subset (c : Guard) : ∀ t ∈ c.needs, t ∈ c.terms := by
  unfold needs; split <;> simp +contextual [terms]

theorem runnable_guards {guards : List Guard} {bound last : List Variable}
    (safe : unbound bound last guards = [])
    (variables : ∀ v ∈ bound, .var v ∈ scope)
    (constants : ∀ c ∈ guards, ∀ x, .constant x ∈ c.terms → .constant x ∈ scope) :
    runnable scope (guards.map .guard) ∧ ∀ v ∈ last,
      .var v ∈ scopeAfter scope (guards.map .guard) := by
  induction guards generalizing scope bound with
  | nil => simp_all [unbound, runnable, scopeAfter]
  | cons c rest ih =>
    simp only [unbound, List.append_eq_nil_iff, List.filter_eq_nil_iff, mem_variablesIn] at safe
    have := ih (scope := (Goal.guard c).extend scope) safe.2
      (by simp [mem_variablesIn, Goal.terms]; grind) (by simp; grind)
    refine ⟨?_, this.2⟩
    simp only [List.map_cons, runnable, this.1, Bool.and_true, List.all_eq_true, decide_eq_true_eq]
    intro t needed
    have := c.needs_subset t needed
    cases t <;> grind [Goal.needs]

namespace Query

/-- The goals can run in the order in which they are written. -/
def Safe (q : Query) : Prop := q.canRun (q.goals, [])

def Solves (q : Query) (db : Store) (g g' : Grounding standard) : Prop :=
  Agree q.given g g' ∧ ∀ goal ∈ q.goals, goal.Holds db g'

theorem constant_mem_scope {x : Value}
    (h : .constant x ∈ q.output ∨ ∃ goal ∈ q.goals, .constant x ∈ goal.terms) :
    .constant x ∈ q.scope :=
  List.mem_append_left _
    (List.mem_map_of_mem (List.mem_filterMap.mpr ⟨.constant x, by simpa using h, rfl⟩))

theorem safe_of_unbound {atoms : List Goal} {guards : List Guard} {bound : List Variable}
    (goals : q.goals = atoms ++ guards.map .guard)
    (areAtoms : ∀ goal ∈ atoms, ∃ a low high, goal = .atom a low high)
    (variables : ∀ v ∈ bound, .var v ∈ q.given ∨ ∃ goal ∈ atoms, .var v ∈ goal.terms)
    (safe : unbound bound (variablesIn q.output) guards = []) : q.Safe := by
  have constants := @constant_mem_scope q
  have ⟨second, output⟩ := runnable_guards (scope := scopeAfter q.scope atoms) safe
    (fun v h => mem_scopeAfter.mpr ((variables v h).imp_left (List.mem_append_right _)))
    fun c h x inside =>
      mem_scopeAfter.mpr (.inl (constants (.inr ⟨.guard c, by simp [goals, h], inside⟩)))
  have first (scope : Scope) (atoms : List Goal)
    (ready : ∀ goal ∈ atoms, ∀ t ∈ goal.needs, t ∈ scope) :
      runnable scope atoms := by
    induction atoms generalizing scope with
    | nil => rfl
    | cons goal rest ih =>
      rw [List.forall_mem_cons] at ready
      simpa [runnable] using ⟨ready.1, ih _ fun a x t y =>
        Goal.mem_extend.mpr (.inl (ready.2 a x t y))⟩
  simp only [Safe, canRun, List.append_nil, goals, Bool.and_eq_true, runnable_append,
    List.all_eq_true, decide_eq_true_eq]
  refine ⟨⟨first _ _ fun goal h t needed => ?_, second⟩, fun t h => ?_⟩
  · obtain ⟨a, _, _, rfl⟩ := areAtoms goal h
    have ⟨inside, constant⟩ := List.mem_filter.mp needed
    cases t with
    | constant x =>
      exact constants (.inr ⟨_, by rw [goals]; exact List.mem_append_left _ h, by exact inside⟩)
    | var => cases constant
  · cases t with
    | constant x => exact mem_scopeAfter.mpr (.inl (constants (.inl h)))
    | var v => simpa [scopeAfter] using output v (mem_variablesIn.mpr h)

theorem Safe.arrange (safe : q.Safe) (plan : Plan) :
    q.canRun (q.arrange plan) ∧ ∀ goal, goal ∈ q.goals ↔ goal ∈ (q.arrange plan).1 ∨
      goal ∈ (q.arrange plan).2 := by
  simp only [Query.arrange]
  split
  · refine ⟨‹_›, fun goal => ?_⟩
    rw [← List.mem_append, List.take_append_drop, ((List.mergeSort_perm ..).map _).mem_iff,
      List.zipIdx_map_fst]
  · exact ⟨safe, by simp⟩

end Query

def Search.Outputs (s : Search) (f : Frame) (vs : List Value) : Prop :=
  f.1.Decodes (s.output.toList.map (f.2[·]!)) vs

/-- The listed matches that can be confirmed have the outputs of the query's solutions. -/
structure Search.Finds (s : Search) (db : Store) (q : Query) (g : Grounding standard)
    (listed : List Frame) : Prop where
  frames : ∀ f ∈ listed, f.1.Valid ∧ db.values ≤ f.1
  sound : ∀ f ∈ listed, (firstMatch s.confirm f.1 f.2).isSome →
    ∃ g', q.Solves db g g' ∧ s.Outputs f (q.output.map (termGrounding g'))
  complete : ∀ g', q.Solves db g g' →
    ∃ f ∈ listed, (firstMatch s.confirm f.1 f.2).isSome ∧
      s.Outputs f (q.output.map (termGrounding g'))

theorem Query.Safe.finds (safe : q.Safe) (valid : db.Valid) (plan : Plan) {given : Bindings}
    (decodes : db.values.Decodes given.toList (q.given.map (termGrounding g))) :
    let s := q.compile db plan
    s.Finds db q g (stagedMatches (s.stages, s.list) [(s.values, s.constants ++ given)]) := by
  intro s
  have ⟨runs, members⟩ := safe.arrange plan
  simp only [canRun, Bool.and_eq_true, runnable_append, List.all_eq_true, decide_eq_true_eq] at runs
  have ⟨⟨first, second⟩, output⟩ := runs
  have ⟨vv, more, constants, _⟩ :=
    Values.adds_borrow.encode (start := #[]) (us := []) valid.values rfl q.constants
  have start : Binds db (s.values, s.constants ++ given) q.scope g := ⟨vv, more, by
    simpa [Query.scope, Function.comp_def, termGrounding] using! constants.append
      (decodes.mono more)⟩
  have agree {g'} : Agree q.scope g g' ↔ Agree q.given g g' := by
    simp only [Agree, Query.scope, List.forall_mem_append, List.forall_mem_map, termGrounding,
      implies_true, true_and]
  have listed (f) (h : f ∈ stagedMatches (s.stages, s.list) [(s.values, s.constants ++ given)]) :=
    (yields_compile valid start _ first).sound f <| by
      have := stagedMatches_subset (q.arrange plan).1 plan.stages h
      rwa [List.flatMap_singleton] at this
  have outputs {f g'} (b : Binds db f (scopeAfter q.scope (q.arrange plan).1) g') :
      s.Outputs f (q.output.map (termGrounding g')) := by
    change f.1.Decodes ((q.output.map (scopeAfter q.scope (q.arrange plan).1).idxOf).map _) _
    simp only [Values.Decodes, List.map_map]
    exact List.map_congr_left fun t h => b.means (output t h)
  refine ⟨fun f h => have ⟨_, _, _, b⟩ := listed f h; ⟨b.valid, b.more⟩,
    fun f h confirmed => ?_, fun g' ⟨same, holds⟩ => ?_⟩
  · have ⟨g₁, same₁, holds₁, binds⟩ := listed f h
    have ⟨last, found⟩ := Option.isSome_iff_exists.mp confirmed
    have ⟨g₂, same₂, holds₂, _⟩ := (yields_compile valid binds _ second).sound last
      (List.mem_of_mem_head? ((firstMatch_eq ..).symm.trans found))
    refine ⟨g₂, ⟨agree.mp fun t h => (same₂ t (mem_scopeAfter.mpr (.inl h))).trans (same₁ t h),
      fun goal h => ?_⟩, outputs (binds.congr same₂)⟩
    exact ((members goal).mp h).elim
      (fun h => (same₂.mono fun t inside => mem_scopeAfter.mpr (.inr ⟨goal, h, inside⟩)).goal.mpr
        (holds₁ goal h)) (holds₂ goal)
  · have ⟨f, member, g₁, needed, binds⟩ := stagedMatches_complete
      (needed := q.output ++ (q.arrange plan).2.flatMap Goal.terms) valid _ plan.stages first
      (List.forall_mem_singleton.mpr ⟨g, start⟩) (.head _) (start.congr (agree.mpr same))
      fun goal h => holds goal ((members goal).mpr (.inl h))
    have ⟨last, found, _⟩ := (yields_compile valid binds _ second).complete g₁ (fun _ _ => rfl)
      fun goal h => (needed.mono fun t inside => List.mem_append_right _
        (List.mem_flatMap.mpr ⟨goal, h, inside⟩)).goal.mpr
        (holds goal ((members goal).mpr (.inr h)))
    refine ⟨f, member, ?_,
      List.map_congr_left (needed.mono fun _ => List.mem_append_left _) ▸ outputs binds⟩
    rw [firstMatch_eq]; exact List.isSome_head?.mpr (List.ne_nil_of_mem found)

/-- `first` finds a match exactly if the query has a solution. -/
theorem Query.Safe.first_isSome (safe : q.Safe) (valid : db.Valid) (plan : Plan) {given : Bindings}
    (decodes : db.values.Decodes given.toList (q.given.map (termGrounding g))) :
    ((q.compile db plan).first given).isSome ↔ ∃ g', q.Solves db g g' := by
  have finds := safe.finds valid plan decodes
  rw [Search.first, Search.run, joinEach_eq, foldUntil_first, List.findSome?_isSome_iff]
  exact ⟨fun ⟨f, x, y⟩ => (finds.sound f x y).imp fun _ => And.left,
    fun ⟨g', solves⟩ => (finds.complete g' solves).imp fun _ h => ⟨h.1, h.2.1⟩⟩

end Datalog
