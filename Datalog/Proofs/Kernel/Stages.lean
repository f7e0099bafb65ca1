import Datalog.Proofs.Kernel.Goals

/-! A join in stages yields only matches, and one for each choice of the values that are needed. -/

namespace Datalog

variable {db : Store} {scope : Scope} {needed : List (Term standard)} {starts : List Frame}

theorem Stage.run_spec (stage : Stage) (starts : List Frame) :
    stage.run starts ⊆ starts.flatMap (allMatches stage.operations) ∧
      ∀ f ∈ starts.flatMap (allMatches stage.operations),
        ∃ kept ∈ stage.run starts, stage.key kept = stage.key f := by
  simp only [run, joinEach_eq, foldUntil, Bool.false_eq_true, if_false]
  generalize starts.flatMap _ = frames
  rw [← frames.reverse_reverse, List.foldl_reverse]
  generalize frames.reverse = frames
  generalize built : frames.foldr _ _ = kept
  suffices (∀ k f, kept[k]? = some f → f ∈ frames ∧ stage.key f = k) ∧
      ∀ f ∈ frames, stage.key f ∈ kept by
    simp only [List.subset_def, List.mem_map, List.mem_reverse, Prod.exists (α := List Value),
      Std.HashMap.mem_toList_iff_getElem?_eq_some, exists_eq_right]
    refine ⟨fun ⟨k, found⟩ => (this.1 k _ found).1, fun f member => ?_⟩
    have found := Std.HashMap.getElem?_eq_some_getElem (this.2 f member)
    exact ⟨_, ⟨_, found⟩, (this.1 _ _ found).2⟩
  induction frames generalizing kept with subst built
  | nil => simp
  | cons f rest ih =>
    have := ih _ rfl
    simp only [List.foldr_cons, Std.HashMap.getElem?_insertIfNew, Std.HashMap.mem_insertIfNew]
    grind

theorem compile_append (first second : List Goal) : compile db scope (first ++ second) =
    compile db scope first ++ compile db (scopeAfter scope first) second := by
  induction first generalizing scope <;> simp_all [compile, scopeAfter]

theorem runnable_append {first second : List Goal} : runnable scope (first ++ second) ↔
    runnable scope first ∧ runnable (scopeAfter scope first) second := by
  induction first generalizing scope <;> simp_all [runnable, scopeAfter, and_assoc]

def stagedMatches (staged : List Stage × List Operation) (starts : List Frame) : List Frame :=
  (staged.1.foldl (flip Stage.run) starts).flatMap (allMatches staged.2)

theorem stagedMatches_subset (goals : List Goal) (lengths : List Nat) :
    stagedMatches (compileInStages db needed scope goals lengths) starts ⊆
      starts.flatMap (allMatches (compile db scope goals)) := by
  induction lengths generalizing scope goals starts with
  | nil => exact List.Subset.refl _
  | cons n lengths ih =>
    intro f member
    have ⟨middle, kept, last⟩ := List.mem_flatMap.mp (ih _ member)
    have ⟨start, x, y⟩ := List.mem_flatMap.mp ((Stage.run_spec ..).1 kept)
    rw [← goals.take_append_drop n, compile_append]
    exact List.mem_flatMap.mpr
      ⟨start, x, allMatches_append .. ▸ List.mem_flatMap.mpr ⟨middle, y, last⟩⟩

theorem stagedMatches_complete (valid : db.Valid) (goals : List Goal) (lengths : List Nat)
    (ready : runnable scope goals) (bound : ∀ f ∈ starts, ∃ g, Binds db f scope g) {f : Frame}
    {g : Grounding standard} (member : f ∈ starts) (binds : Binds db f scope g)
    (holds : ∀ goal ∈ goals, goal.Holds db g) :
    ∃ last ∈ stagedMatches (compileInStages db needed scope goals lengths) starts,
      ∃ g', Agree needed g g' ∧ Binds db last (scopeAfter scope goals) g' := by
  induction lengths generalizing scope goals starts f g with
  | nil =>
    have ⟨last, x, y⟩ := (yields_compile valid binds goals ready).complete g (fun _ _ => rfl) holds
    exact ⟨last, List.mem_flatMap.mpr ⟨f, member, x⟩, g, fun _ _ => rfl, y⟩
  | cons n lengths ih =>
    rw [← goals.take_append_drop n, runnable_append] at ready
    have whole : scopeAfter scope goals =
        scopeAfter (scopeAfter scope (goals.take n)) (goals.drop n) := by
      simp only [scopeAfter, ← List.foldl_append, List.take_append_drop]
    have matched {f g} (binds : Binds db f scope g) := yields_compile valid binds _ ready.1
    simp only [whole, compileInStages, stagedMatches, List.foldl_cons, flip]
    generalize scopeAfter scope (goals.take n) = after at *
    generalize read : needed ++ (goals.drop n).flatMap Goal.terms = later
    let stage : Stage :=
      ⟨compile db scope (goals.take n), (after.filter (· ∈ later)).map after.idxOf⟩
    have ⟨only, all⟩ := stage.run_spec starts
    have kept (k) (h : k ∈ stage.run starts) : ∃ g, Binds db k after g :=
      have ⟨start, x, y⟩ := List.mem_flatMap.mp (only h)
      have ⟨_, b⟩ := bound start x
      ((matched b).sound k y).imp fun _ => (·.2.2)
    have ⟨middle, x, ours⟩ := (matched binds).complete g (fun _ _ => rfl)
      fun goal h => holds goal (List.mem_of_mem_take h)
    have ⟨other, isKept, key⟩ := all middle (List.mem_flatMap.mpr ⟨f, member, x⟩)
    have ⟨g₁, theirs⟩ := kept other isKept
    -- The kept match has its own values for the scope, and goes on with those of `g`.
    let mixed : Grounding standard := fun v => if .var v ∈ after then g₁ v else g v
    have same : Agree later g mixed := fun t isRead => by
      by_cases inScope : t ∈ after
      · have equal := List.map_inj_left.mp key (after.idxOf t)
          (List.mem_map_of_mem (List.mem_filter.mpr ⟨inScope, by simpa⟩))
        rw [(Values.means_iff.mp (theirs.means inScope)).2,
          (Values.means_iff.mp (ours.means inScope)).2] at equal
        cases t <;> simp_all only [termGrounding, mixed, if_true]
      · cases t <;> simp only [termGrounding, mixed, inScope, if_false]
    subst read
    have ⟨last, x, g', agree, y⟩ := ih (g := mixed) _ ready.2 kept isKept
      (theirs.congr fun t h => by cases t <;> simp only [termGrounding, mixed, h, if_true])
      fun goal h => (same.mono fun t inside => List.mem_append_right _
        (List.mem_flatMap.mpr ⟨goal, h, inside⟩)).goal.mpr (holds goal (List.mem_of_mem_drop h))
    exact ⟨last, x, g', fun t h => (agree t h).trans (same t (List.mem_append_left _ h)), y⟩

end Datalog
