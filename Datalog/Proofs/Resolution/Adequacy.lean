import Datalog.Proofs.Resolution.Herbrand
import Datalog.Proofs.Resolution.Renaming
import Datalog.Proofs.Resolution.Unifiers

/-!
# SLD resolution is sound and complete

A refutation gives proof trees for its answer. Proof trees for an instance of a goal give a
refutation under any selection rule, by induction on the number of their nodes.
-/

namespace Datalog.FirstOrder.Resolution

open Term

variable {F : Type} {program : List (Clause F)} {rule : SelectionRule F} {goal last : Goal F}
  {special computed : Substitution F Nat} {steps : List (Choice F)} {used : List Nat} {n : Nat}

theorem Resolves.provable (resolves : Resolves rule goal steps computed last)
    (inputs : ∀ step ∈ steps, step.input ∈ program)
    (proved : ∀ atom ∈ last, Provable program atom) :
    ∀ atom ∈ goal, Provable program (atom.substitute computed) := by
  induction resolves with
  | nil => simpa
  | @cons goal step atom s _ computed _ _ selected unifier _ ih =>
    obtain ⟨input, inputs⟩ := List.forall_mem_cons.1 inputs
    obtain ⟨front, back, rfl, expand⟩ := step.exists_split selected
    have ih := ih inputs proved
    simp only [expand, List.forall_mem_map, List.forall_mem_append, ← substitute_andThen] at ih
    have equates : atom.substitute _ = _ := unifier.solves.instances computed
    simp only [List.forall_mem_append, List.forall_mem_cons, equates]
    simp only [Choice.variant, List.forall_mem_map, substitute_rename] at ih ⊢
    exact ⟨ih.1.1, .byClause _ input ih.1.2, ih.2⟩

theorem SldDerivation.provable (d : SldDerivation program rule goal steps computed []) :
    ∀ atom ∈ goal, Provable program (atom.substitute computed) :=
  d.resolves.provable d.inputs (by simp)

/-- Every computed answer is correct. -/
theorem sldSound (d : SldDerivation program rule goal steps computed []) :
    CorrectAnswer program goal computed :=
  correctAnswer_of_provable d.provable

theorem leftmostAlwaysSelects : AlwaysSelects (F := F) leftmostAtom :=
  fun _ nonempty => ⟨0, List.length_pos_iff.2 nonempty, rfl⟩

/-- The root of the selected atom's tree gives a step, and smaller trees for what it leaves. -/
theorem ProvedIn.exists_step (proved : ProvedIn program (n + 1) (goal.map (substitute special)))
    (selects : AlwaysSelects rule) (hgoal : goalVariables goal ⊆ used) :
    ∃ (step : Choice F) (atom : Term F Nat) (u : Substitution F Nat),
      rule goal step.position ∧ goal[step.position]? = some atom ∧ step.input ∈ program ∧
      RenamedApart used [step] ∧ (∀ x ∈ used, u x = special x) ∧
      Equates atom step.variant.conclusion u ∧
      ProvedIn program n ((step.expand goal).map (substitute u)) := by
  obtain ⟨i, inside, selected⟩ := selects goal (by rintro rfl; cases proved)
  have split : goal = goal.take i ++ goal[i] :: goal.drop (i + 1) := by simp
  have mapped (u) := congrArg (List.map (substitute u)) split
  simp only [List.map_append, List.map_cons] at mapped
  obtain ⟨c, hc, forClause, head, smaller⟩ := (mapped special ▸ proved).select
  obtain ⟨names, u, injective, fresh, onGoal, onClause⟩ := exists_fresh_names used special forClause
  have same := map_substitute_congr fun x hx => onGoal x (hgoal hx)
  refine ⟨⟨i, c, names⟩, goal[i], u, selected, by simp, hc, ?_, onGoal, ?_, ?_⟩
  · exact renamedApart_cons.2
      ⟨injective _, by grind [Choice.mem_variant_variables], renamedApart_nil⟩
  · simp [Equates, Choice.variant, substitute_rename, onClause, ← head,
      List.map_inj_left.1 same goal[i]]
  · simpa [Choice.expand, Choice.variant, Function.comp_def, substitute_rename, onClause, same]
      using smaller

theorem ProvedIn.resolves (proved : ProvedIn program n (goal.map (substitute special)))
    (selects : AlwaysSelects rule) (hgoal : goalVariables goal ⊆ used) :
    ∃ steps computed rest, (∀ step ∈ steps, step.input ∈ program) ∧ RenamedApart used steps ∧
      Resolves rule goal steps computed [] ∧ ∀ x ∈ used, special x = andThen computed rest x := by
  induction n generalizing goal special used with
  | zero =>
    obtain _ | _ := goal
    · exact ⟨[], .var, special, by simp, renamedApart_nil, .nil, by simp⟩
    · cases proved
  | succ n ih =>
    obtain ⟨step, atom, u, allowed, selected, input, first, onGoal, equates, smaller⟩ :=
      proved.exists_step selects hgoal
    obtain ⟨s, unifier⟩ := exists_resolutionUnifier equates
    obtain ⟨relevant, within⟩ := unifier.within selected hgoal
    have absorbed := unifier.solves.absorbed u equates
    rw [← absorbed, map_andThen] at smaller
    obtain ⟨later, computed, rest, inputs, apart, resolves, general⟩ := ih smaller within
    obtain ⟨injective, fresh, -⟩ := renamedApart_cons.1 first
    refine ⟨step :: later, andThen s computed, rest, List.forall_mem_cons.2 ⟨input, inputs⟩,
      renamedApart_cons.2 ⟨injective, fresh, apart⟩, .cons allowed selected unifier resolves,
      fun x hx => ?_⟩
    rw [← onGoal x hx, ← absorbed, andThen_assoc]
    exact substitute_eq_iff.2 fun y hy => general y (relevant.range x (by simp [hx]) hy)

theorem exists_refutation (selects : AlwaysSelects rule)
    (proved : ∀ atom ∈ goal, Provable program (atom.substitute special)) :
    ∃ steps computed rest, SldDerivation program rule goal steps computed [] ∧
      goal.map (substitute special) = (goal.map (substitute computed)).map (substitute rest) := by
  obtain ⟨_, proved⟩ := exists_provedIn (List.forall_mem_map.2 proved)
  obtain ⟨steps, computed, rest, inputs, apart, resolves, general⟩ :=
    proved.resolves selects (List.Subset.refl _)
  exact ⟨steps, computed, rest, ⟨inputs, apart, resolves⟩,
    (map_substitute_congr general).trans map_andThen⟩

/-- Under any selection rule, each instance of a goal that lies in the least Herbrand model is an
instance of a computed answer. -/
theorem sldComplete (selects : AlwaysSelects rule)
    (holds : ∀ atom ∈ goal, LeastHerbrandModel program (atom.substitute special)) :
    ∃ steps computed rest, SldDerivation program rule goal steps computed [] ∧
      goal.map (substitute special) = (goal.map (substitute computed)).map (substitute rest) :=
  exists_refutation selects fun atom h => (holds atom h).provable

end Datalog.FirstOrder.Resolution
