import Datalog.Proofs.Resolution.Substitutions

/-!
# Proof trees and the least Herbrand model

The atoms of these trees may hold variables. Soundness, completeness and the checker all go through
them.
-/

namespace Datalog.FirstOrder.Resolution

open Term

variable {F : Type} {program : List (Clause F)} {s g : Substitution F Nat} {atom : Term F Nat}
  {goal front back : Goal F} {m n : Nat}

/-- The atom is the root of a proof tree. -/
inductive Provable (program : List (Clause F)) : Term F Nat → Prop where
  | byClause {c : Clause F} (s : Substitution F Nat) : c ∈ program →
    (∀ atom ∈ c.hypotheses, Provable program (atom.substitute s)) →
    Provable program (c.conclusion.substitute s)

theorem Grounding.ground (hg : Grounding g) (t : Term F Nat) : Ground (t.substitute g) := by
  simp_all [Grounding, Ground, List.eq_nil_iff_forall_not_mem, mem_variables_substitute]

/-- The least Herbrand model is a model and holds only ground atoms. It is least by definition. -/
theorem leastHerbrandModelIsModel (program : List (Clause F)) :
    HerbrandModel program (LeastHerbrandModel program) ∧
      ∀ atom, LeastHerbrandModel program atom → Ground atom :=
  ⟨fun c hc g hg body model isModel => isModel c hc g hg fun a ha => body a ha model isModel,
    fun _ holds => holds Ground fun _ _ _ hg _ => hg.ground _⟩

theorem LeastHerbrandModel.provable (holds : LeastHerbrandModel program atom) :
    Provable program atom :=
  holds _ fun _ hc g _ => .byClause g hc

theorem Provable.holds (proved : Provable program atom) (hg : Grounding g) :
    LeastHerbrandModel program (atom.substitute g) := by
  induction proved with
  | byClause s hc _ ih =>
    simp only [← substitute_andThen] at *
    exact (leastHerbrandModelIsModel program).1 _ hc _ (fun x => hg.ground (s x)) ih

theorem correctAnswer_of_provable (proved : ∀ atom ∈ goal, Provable program (atom.substitute s)) :
    CorrectAnswer program goal s :=
  fun _ hg atom ha => (proved atom ha).holds hg

/-! ## The size of the trees -/

/-- Each atom of the goal has a proof tree, and the trees have so many nodes in all. -/
inductive ProvedIn (program : List (Clause F)) : Nat → Goal F → Prop where
  | nil : ProvedIn program 0 []
  | cons {n c rest} (s : Substitution F Nat) : c ∈ program →
    ProvedIn program n (c.hypotheses.map (substitute s) ++ rest) →
    ProvedIn program (n + 1) (c.conclusion.substitute s :: rest)

theorem ProvedIn.append (first : ProvedIn program m front) (second : ProvedIn program n back) :
    ProvedIn program (n + m) (front ++ back) := by
  induction first with
  | nil => exact second
  | cons s hc _ ih => exact .cons s hc (by simpa using ih)

theorem exists_provedIn (proved : ∀ atom ∈ goal, Provable program atom) :
    ∃ n, ProvedIn program n goal := by
  have all (goal : Goal F) (each : ∀ atom ∈ goal, ∃ n, ProvedIn program n [atom]) :
      ∃ n, ProvedIn program n goal := by
    induction goal with
    | nil => exact ⟨0, .nil⟩
    | cons atom rest ih =>
      obtain ⟨⟨_, first⟩, others⟩ := List.forall_mem_cons.1 each
      exact (ih others).elim fun _ second => ⟨_, first.append second⟩
  refine all goal fun atom ha => ?_
  replace ha := proved atom ha
  induction ha with
  | byClause s hc _ ih =>
    obtain ⟨n, body⟩ := all _ (List.forall_mem_map.2 ih)
    exact ⟨n + 1, .cons s hc (by simpa using body)⟩

/-- Any atom can give way to the children of its root, which leaves one node fewer. -/
theorem ProvedIn.select (proved : ProvedIn program (n + 1) (front ++ atom :: back)) :
    ∃ c ∈ program, ∃ s, atom = c.conclusion.substitute s ∧
      ProvedIn program n (front ++ c.hypotheses.map (substitute s) ++ back) := by
  generalize hgoal : front ++ atom :: back = goal at proved
  induction n using Nat.strongRecOn generalizing front goal with | _ n ih
  obtain _ | @⟨_, c, rest, s, hc, later⟩ := proved
  obtain _ | ⟨first, front⟩ := front <;> cases hgoal
  · exact ⟨c, hc, s, rfl, later⟩
  · obtain _ | n := n
    · generalize hgoal : c.hypotheses.map (substitute s) ++ _ = goal at later
      cases later; simp at hgoal
    · obtain ⟨d, hd, u, head, smaller⟩ := ih n (by omega) _ (List.append_assoc ..) later
      exact ⟨d, hd, u, head, .cons s hc (by simpa using smaller)⟩

end Datalog.FirstOrder.Resolution
