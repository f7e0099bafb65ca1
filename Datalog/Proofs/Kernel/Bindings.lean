import Datalog.Kernel.Goals
import Datalog.Proofs.Kernel.Join
import Datalog.Proofs.Kernel.Store

/-! What a stack of codes says about a grounding, and what it means that a goal holds. -/

namespace Datalog

/-- The stack holds the codes of the values that `g` gives the scope's terms. -/
structure Binds (db : Store) (f : Frame) (scope : Scope) (g : Grounding standard) : Prop where
  valid : f.1.Valid
  more : db.values ≤ f.1
  decodes : f.1.Decodes f.2.toList (scope.map (termGrounding g))

def Agree (terms : List (Term standard)) (g g' : Grounding standard) : Prop :=
  ∀ t ∈ terms, termGrounding g' t = termGrounding g t

def Goal.Holds (db : Store) (g : Grounding standard) : Goal → Prop
  | .atom a low high => ∃ position, low ≤ position ∧ position < high ∧
    db.At (atomGrounding g a) position
  | .guard c => c.Holds db.Has g

/-- The frames are the ways to extend `g` from `scope` to `after` so that `holds` is true. -/
structure Yields (db : Store) (scope after : Scope) (g : Grounding standard)
    (holds : Grounding standard → Prop) (frames : List Frame) : Prop where
  sound : ∀ f ∈ frames, ∃ g', Agree scope g g' ∧ holds g' ∧ Binds db f after g'
  complete : ∀ g', Agree scope g g' → holds g' → ∃ f ∈ frames, Binds db f after g'

variable {db : Store} {f : Frame} {scope : Scope} {g g' : Grounding standard} {t : Term standard}

theorem Binds.size (b : Binds db f scope g) : f.2.size = scope.length := by
  simpa using b.decodes.length

theorem Binds.means (b : Binds db f scope g) (bound : t ∈ scope) :
    f.1.Means f.2[scope.idxOf t]! (termGrounding g t) := by
  have inside := List.idxOf_lt_length_of_mem bound
  exact (Values.decodes_pointwise.mp b.decodes).2 (scope.idxOf t) _ _ (by simp [b.size, inside])
    (by simp [inside])

theorem Binds.congr (b : Binds db f scope g) (same : Agree scope g g') : Binds db f scope g' :=
  ⟨b.valid, b.more, List.map_congr_left same ▸ b.decodes⟩

theorem Binds.read (b : Binds db f scope g) (e : Expression (Term standard))
    (bound : ∀ t ∈ e.leaves, t ∈ scope) :
    (e.map scope.idxOf).read f.1 f.2 = e.value (termGrounding g) := by
  unfold Expression.read
  induction e with
  | leaf t => exact congrArg some (Values.means_iff.mp (b.means (bound t List.mem_cons_self))).2
  | operation | call => simp_all [Expression.map, Expression.value, Expression.leaves]

theorem Agree.value {e : Expression (Term standard)} (same : Agree e.leaves g g') :
    e.value (termGrounding g') = e.value (termGrounding g) := by
  induction e <;> simp_all [Agree, Expression.value, Expression.leaves]

theorem Agree.atom {a : Atom standard} (same : Agree a.terms g g') :
    atomGrounding g' a = atomGrounding g a :=
  Fact.ext rfl (List.map_congr_left same)

theorem Agree.mono {terms : List (Term standard)} (same : Agree scope g g')
    (h : ∀ t ∈ terms, t ∈ scope) :
    Agree terms g g' := fun t member => same t (h t member)

theorem Agree.pattern {p : Pattern} (same : Agree (p.terms.filterMap id) g g') :
    p.Matches g' = p.Matches g := by
  have (i : Nat) t (h : p.terms[i]? = some (some t)) :=
    same t (List.mem_filterMap.mpr ⟨_, List.mem_of_getElem? h, rfl⟩)
  ext a; simp only [Pattern.Matches]; grind

theorem Agree.guard {c : Guard} (same : Agree c.terms g g') (M : Interpretation standard) :
    c.Holds M g' ↔ c.Holds M g := by
  have sides {left right : Expression (Term standard)}
      (same : Agree (left.leaves ++ right.leaves) g g') :=
    And.intro (same.mono fun _ => List.mem_append_left _).value
      (same.mono fun _ => List.mem_append_right left.leaves).value
  cases c with
  | negated p => simp only [Guard.Holds, Agree.pattern (p := p) same]
  | test => simp only [Guard.Holds, sides same]
  | between v =>
    have ⟨(bound : g' v = g v), rest⟩ := List.forall_mem_cons.mp same
    simp only [Guard.Holds, sides rest, bound]
  | aggregate v =>
    have ⟨(bound : g' v = g v), rest⟩ := List.forall_mem_cons.mp same
    simp only [Guard.Holds, Agree.pattern rest, bound]

theorem Agree.goal {goal : Goal} (same : Agree goal.terms g g') :
    goal.Holds db g' ↔ goal.Holds db g := by
  cases goal with
  | atom a => simp only [Goal.Holds, Agree.atom (a := a) same]
  | guard c => exact Agree.guard same _

@[simp] theorem Goal.mem_extend {goal : Goal} :
    t ∈ goal.extend scope ↔ t ∈ scope ∨ t ∈ goal.terms := by
  simp [extend]; grind

theorem mem_scopeAfter {goals : List Goal} :
    t ∈ scopeAfter scope goals ↔ t ∈ scope ∨ ∃ goal ∈ goals, t ∈ goal.terms := by
  unfold scopeAfter
  induction goals generalizing scope <;> simp_all [or_assoc]

theorem Yields.filter (b : Binds db f scope g) {holds : Grounding standard → Prop}
    {passes : Prop} [Decidable passes]
    (same : ∀ g', Agree scope g g' → (holds g' ↔ passes)) :
    Yields db scope scope g holds (if passes then [f] else []) := by
  have refl : Agree scope g g := fun _ _ => rfl
  refine ⟨fun f' member => ⟨g, refl, ?_⟩, fun g' agree h =>
    ⟨f, by simp [(same g' agree).mp h], b.congr agree⟩⟩
  have := same g refl
  grind

end Datalog
