import Datalog.Proofs.Kernel.Listing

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

/-- A guard that holds when its variable has a value of the source, and needs all else bound. -/
theorem yields_source (b : Binds db f scope g) {c : Guard} {v : Variable} {source : Source}
    {needed : List (Term standard)} (terms : c.terms = .var v :: needed)
    (bound : ∀ t ∈ needed, t ∈ scope)
    (holds : ∀ g', Agree scope g g' →
      (c.Holds db.Has g' ↔ (source.offer f.1 f.2).contains (g' v))) :
    Yields db scope ((Goal.guard c).extend scope) g (c.Holds db.Has)
      ((source.into scope v).matches f) := by
  unfold Source.into
  split
  next known =>
    rw [Goal.extend_bound (by simpa [Goal.terms, terms, known])]
    refine .filter b fun g' same => ?_
    rw [holds g' same, (Values.means_iff.mp ((b.congr same).means known)).2]; rfl
  next unbound =>
  rw [show (Goal.guard c).extend scope = scope ++ [.var v] by
    simpa [Goal.extend, Goal.terms, terms, unbound]]
  have binds {g'} (same : Agree scope g g') :
      Binds db ((f.1.borrow (g' v)).1, f.2.push (f.1.borrow (g' v)).2) (scope ++ [.var v]) g' := by
    have ⟨valid, more, decodes, _⟩ :=
      Values.adds_borrow.encode b.valid (b.congr same).decodes [g' v]
    exact ⟨valid, Values.le_trans b.more more, by rw [List.map_append]; exact decodes⟩
  refine ⟨List.forall_mem_map.mpr fun x member => ?_, fun g' same h =>
    ⟨_, List.mem_map_of_mem (Offer.mem_toList.mpr ((holds g' same).mp h)), binds same⟩⟩
  have same : Agree scope g fun u => if u = v then x else g u := fun t _ => by
    cases t <;> grind [termGrounding]
  exact ⟨_, same, (holds _ same).mpr (by simpa using member), by simpa using binds same⟩

theorem yields_test (b : Binds db f scope g) {comparison : Comparison}
    {left right : Expression (Term standard)} {c : Guard} (isTest : c = .test comparison left right)
    (ready : ∀ t ∈ c.needs, t ∈ scope) :
    Yields db scope ((Goal.guard c).extend scope) g (c.Holds db.Has)
      (((Goal.guard c).compile db scope).matches f) := by
  subst isTest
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
      any_goals contradiction
      exact (unbound fun t h => ready t (List.mem_append_left _ h)).elim
    have := yields_source b (c := .test .equal (.leaf (.var v)) right)
      (source := .expression (right.map scope.idxOf)) rfl rightBound fun g' same => by
        rw [Guard.Holds, Source.offer, Offer.contains_option, (b.congr same).read _ rightBound]
        cases right.value (termGrounding g') <;>
          simp [Comparison.holds, Expression.value, termGrounding, eq_comm]
    rwa [Source.into, if_neg (by simpa [Expression.leaves] using unbound)] at this

theorem yields_guard (valid : db.Valid) (b : Binds db f scope g) (c : Guard)
    (ready : ∀ t ∈ c.needs, t ∈ scope) :
    Yields db scope ((Goal.guard c).extend scope) g (c.Holds db.Has)
      (((Goal.guard c).compile db scope).matches f) := by
  have probing (p : Pattern) {g'} (same : Agree scope g g') :
      Probing db p.symbol scope p.columns 0 (db.size p.symbol) (db.probe scope p) f g' :=
    ⟨valid, b.congr same, fun c h => by
      have := Pattern.mem_columns.mp h; have := p.length_terms; grind, rfl⟩
  have bound {p : Pattern} (ready : ∀ t ∈ p.terms.filterMap id, t ∈ scope) (c)
      (h : c ∈ p.columns) : c.1 ∈ scope :=
    ready _ (List.mem_filterMap.mpr ⟨_, List.mem_of_getElem? (Pattern.mem_columns.mp h), rfl⟩)
  cases c with
  | test => exact yields_test b rfl ready
  | negated p =>
    rw [Goal.extend_bound (goal := .guard (.negated p)) ready]
    refine .filter b fun g' same => ?_
    rw [← found_pattern, ← (probing p same).finds_iff (bound ready) fun _ _ => rfl]
    simp
  | between v low high =>
    refine yields_source b rfl ready fun g' same => ?_
    have ⟨lowBound, highBound⟩ := List.forall_mem_append.mp ready
    simp only [Guard.Holds, Source.offer, (b.congr same).read _ lowBound,
      (b.congr same).read _ highBound]
    split
    next a b x y =>
      cases g' v <;> simp [Offer.contains, x, y]
      next n => exact ⟨by omega, fun _ => ⟨a, n, by omega, by simp; omega⟩⟩
    next none => exact iff_of_false (fun ⟨_, _, _, _, _, _, x, y⟩ => none _ _ x y) nofun
  | aggregate v aggregate p column =>
    refine yields_source b rfl ready fun g' same => ?_
    have ⟨facts, distinct, values, listed⟩ := (probing p same).column (bound ready) column
    rw [Source.offer, Offer.contains_option, values]
    refine Guard.aggregate_iff distinct fun a => (listed a).trans ?_
    simp only [Pattern.Matches, Pattern.mem_columns, Prod.forall]
    rw [forall_comm]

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
