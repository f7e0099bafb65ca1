import Datalog.Proofs.Kernel.Matching

/-! Compiled goals yield exactly the groundings under which they hold, in any order that can run. -/

namespace Datalog

variable {db : Store} {f : Frame} {scope : Scope} {g : Grounding standard}

theorem found_atom (a : Atom standard) (low high : Nat) :
    Columns.Found a.terms.zipIdx db a.symbol low high = fun g =>
      (Goal.atom a low high).Holds db g := by
  funext g
  simp only [Columns.Found, Goal.Holds, List.mem_zipIdx_iff_getElem?, eq_iff_iff]
  refine ⟨fun ⟨b, position, symbol, x, y, stored, fits⟩ => ⟨position, x, y, ?_⟩,
    fun ⟨position, x, y, stored⟩ =>
      ⟨_, position, rfl, x, y, stored, by simp +contextual [atomGrounding]⟩⟩
  refine Fact.ext (b := atomGrounding g a) symbol (List.ext_getElem ?_ fun i _ h => ?_) ▸ stored
  · simp [atomGrounding, b.length_terms, a.length_terms, symbol]
  · simp only [atomGrounding, List.length_map, List.getElem_map] at h ⊢
    exact (List.getElem?_eq_some_iff.mp (fits (a.terms[i], i) (by simp))).2

theorem Pattern.mem_columns {p : Pattern} {c : Term standard × Nat} :
    c ∈ p.columns ↔ p.terms[c.2]? = some (some c.1) := by
  simp only [columns, List.mem_filterMap, List.mem_zipIdx_iff_getElem?, Option.map_eq_some_iff]
  exact ⟨by grind, fun h => ⟨(some c.1, c.2), h, _, rfl, rfl⟩⟩

theorem found_pattern (p : Pattern) :
    ¬ p.columns.Found db p.symbol 0 (db.size p.symbol) g ↔ (Guard.negated p).Holds db.Has g := by
  simp only [Columns.Found, Guard.Holds, Pattern.Matches, Pattern.mem_columns, Prod.forall]
  exact ⟨fun none a ⟨position, stored⟩ ⟨symbol, fits⟩ =>
      none ⟨a, position, symbol, Nat.zero_le _, symbol ▸ stored.lt, stored, fun t i => fits i t⟩,
    fun none ⟨a, position, symbol, _, _, stored, fits⟩ =>
      none a ⟨position, stored⟩ ⟨symbol, fun i t => fits t i⟩⟩

theorem Goal.extend_bound {goal : Goal} (bound : ∀ t ∈ goal.terms, t ∈ scope) :
    goal.extend scope = scope := by
  simpa [extend]

theorem yields_atom (valid : db.Valid) (b : Binds db f scope g) (a : Atom standard) (low high : Nat)
    (ready : ∀ t ∈ (Goal.atom a low high).needs, t ∈ scope) :
    Yields db scope ((Goal.atom a low high).extend scope) g ((Goal.atom a low high).Holds db)
      (((Goal.atom a low high).compile db scope).matches f) := by
  have member {c} (h : c ∈ a.terms.zipIdx) := List.mem_zipIdx_iff_getElem?.mp h
  have probing : Probing db a.symbol scope a.terms.zipIdx low high _ f g :=
    ⟨valid, b, fun c h => by have := member h; have := a.length_terms; grind, rfl⟩
  have new : (a.terms.zipIdx.filter (·.1 ∉ scope)).map (·.1) = a.terms.filter (· ∉ scope) := by
    conv => rhs; rw [← List.zipIdx_map_fst 0 a.terms, List.filter_map]
    rfl
  simp only [Goal.compile]
  split
  next empty =>
    have none : a.terms.zipIdx.filter (·.1 ∉ scope) = [] :=
      List.map_eq_nil_iff.mp (List.isEmpty_iff.mp empty)
    rw [Goal.extend, Goal.terms, ← new, none, List.map_nil, List.append_nil]
    refine .filter b fun g' same => ?_
    rw [beq_true, probing.finds_iff (fun c h => by simpa using List.filter_eq_nil_iff.mp none c h)
      same, found_atom]
  next =>
    have := probing.yields fun c h constant =>
      ready _ (List.mem_filter.mpr ⟨List.mem_of_getElem? (member h), constant⟩)
    rwa [new, found_atom] at this

theorem yields_assignment (b : Binds db f scope g) {v : Variable} {e : Expression (Term standard)}
    (unbound : .var v ∉ scope) (bound : ∀ t ∈ e.leaves, t ∈ scope) :
    Yields db scope (scope ++ [.var v]) g ((Guard.test .equal (.leaf (.var v)) e).Holds db.Has)
      ((Operation.assign (e.map scope.idxOf)).matches f) := by
  have holds {g'} (same : Agree scope g g') :
      (Guard.test .equal (.leaf (.var v)) e).Holds db.Has g' ↔
        e.value (termGrounding g) = some (g' v) := by
    rw [Guard.Holds, (same.mono bound).value]
    cases e.value (termGrounding g) <;> simp [Comparison.holds, Expression.value, termGrounding,
      eq_comm]
  have binds {g'} (same : Agree scope g g') :
      Binds db ((f.1.borrow (g' v)).1, f.2.push (f.1.borrow (g' v)).2) (scope ++ [.var v]) g' := by
    have ⟨valid, more, decodes, _⟩ :=
      Values.adds_borrow.encode b.valid (b.congr same).decodes [g' v]
    exact ⟨valid, Values.le_trans b.more more, by rw [List.map_append]; exact decodes⟩
  simp only [Operation.matches, b.read e bound]
  refine ⟨List.forall_mem_map.mpr fun x member => ?_,
    fun g' same h => ⟨_, List.mem_map_of_mem (by simp [(holds same).mp h]), binds same⟩⟩
  have same : Agree scope g fun u => if u = v then x else g u := fun t _ => by
    cases t <;> grind [termGrounding]
  exact ⟨_, same, (holds same).mpr (by simpa using member), by simpa using binds same⟩

theorem yields_guard (valid : db.Valid) (b : Binds db f scope g) (c : Guard)
    (ready : ∀ t ∈ c.needs, t ∈ scope) :
    Yields db scope ((Goal.guard c).extend scope) g (c.Holds db.Has)
    (((Goal.guard c).compile db scope).matches f) := by
  cases c with
  | negated p =>
    have probing : Probing db p.symbol scope p.columns 0 (db.size p.symbol) _ f g :=
      ⟨valid, b, fun c h => by have := Pattern.mem_columns.mp h; have := p.length_terms; grind, rfl⟩
    rw [Goal.extend_bound (goal := .guard (.negated p)) ready]
    refine .filter b fun g' same => ?_
    rw [← found_pattern, ← probing.finds_iff (fun c h =>
      ready _ (List.mem_filterMap.mpr ⟨_, List.mem_of_getElem? (Pattern.mem_columns.mp h), rfl⟩))
        same]
    simp
  | test comparison left right =>
    have rightBound : ∀ t ∈ right.leaves, t ∈ scope := by
      unfold Guard.needs at ready; split at ready <;> simp_all [Guard.terms]
    simp only [Goal.compile, List.all_eq_true, decide_eq_true_eq]
    split
    next leftBound =>
      rw [Goal.extend_bound (by simp only [Goal.terms, Guard.terms]; grind)]
      refine .filter b fun g' same => ?_
      rw [(b.congr same).read _ leftBound, (b.congr same).read _ rightBound]; rfl
    next unbound =>
      obtain ⟨v, rfl, rfl⟩ : ∃ v, comparison = .equal ∧ left = .leaf (.var v) := by
        unfold Guard.needs at ready; split at ready
        next same => cases same; exact ⟨_, rfl, rfl⟩
        next => exact (unbound fun t h => ready t (List.mem_append_left _ h)).elim
      have unbound : .var v ∉ scope := by simpa [Expression.leaves] using unbound
      have : (Goal.guard (.test .equal (.leaf (.var v)) right)).extend scope =
        scope ++ [.var v] := by
        simpa [Goal.extend, Goal.terms, Guard.terms, Expression.leaves, unbound]
      exact this ▸ yields_assignment b unbound rightBound

/-- The join's main theorem. -/
theorem yields_compile (valid : db.Valid) (b : Binds db f scope g) (goals : List Goal)
    (ready : runnable scope goals) :
    Yields db scope (scopeAfter scope goals) g (fun g' => ∀ goal ∈ goals, goal.Holds db g')
      (allMatches (compile db scope goals) f) := by
  induction goals generalizing scope f g with
  | nil => exact .filter (passes := True) b (by simp)
  | cons goal rest ih =>
    simp only [runnable, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at ready
    have first : Yields db scope (goal.extend scope) g (goal.Holds db)
      ((goal.compile db scope).matches f) := by
      cases goal with
      | atom => exact yields_atom valid b _ _ _ ready.1
      | guard c => exact yields_guard valid b c ready.1
    simp only [compile, allMatches, List.forall_mem_cons]
    refine ⟨fun last member => ?_, fun g' same holds => ?_⟩
    · have ⟨middle, x, y⟩ := List.mem_flatMap.mp member
      have ⟨g₁, same₁, holds₁, binds₁⟩ := first.sound middle x
      have ⟨g₂, same₂, holds₂, binds₂⟩ := (ih binds₁ ready.2).sound last y
      exact ⟨g₂, fun t h => (same₂ t (by simp [h])).trans (same₁ t h),
        ⟨(same₂.mono (by simp +contextual)).goal.mpr holds₁, holds₂⟩, binds₂⟩
    · have ⟨middle, x, binds₁⟩ := first.complete g' same holds.1
      have ⟨last, y, binds₂⟩ := (ih binds₁ ready.2).complete g' (fun _ _ => rfl) holds.2
      exact ⟨last, List.mem_flatMap.mpr ⟨middle, x, y⟩, binds₂⟩

end Datalog
