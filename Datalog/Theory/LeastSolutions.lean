/-
What it means for a matching function to be right. One statement, `isLeastSolution`, gives the
three lemmas that the paper proves for each function, and carries over to sequences of matches.
-/
import Datalog.Theory.Substitutions
import Datalog.Validation.Matching

namespace Datalog

variable {τ : signature}

def isBelow (u : substitution τ) : Option (substitution τ) → Prop
  | some s => substitution_subs s u
  | none => False

/-- The extensions of `s` that solve `Q` are exactly the extensions of the result. -/
def isLeastSolution (result : Option (substitution τ)) (s : substitution τ)
    (Q : substitution τ → Prop) : Prop :=
  ∀ (u : substitution τ), isBelow u result ↔ substitution_subs s u ∧ Q u

section

variable {result : Option (substitution τ)} {s : substitution τ} {Q : substitution τ → Prop}

theorem least_solves (least : isLeastSolution result s Q) (s' : substitution τ)
    (found : result = some s') : Q s' ∧ substitution_subs s s' := by
  have both := (least s').mp (transport (isBelow s') (Eq.symm found) (substitution_subs_refl s'))
  exact ⟨both.right, both.left⟩

theorem least_minimal (least : isLeastSolution result s Q) (s' : substitution τ)
    (found : result = some s') (u : substitution τ) (solution : substitution_subs s u ∧ Q u) :
    substitution_subs s' u :=
  transport (isBelow u) found ((least u).mpr solution)

theorem least_none (least : isLeastSolution result s Q) (failed : result = none) :
    ¬ ∃ (u : substitution τ), substitution_subs s u ∧ Q u :=
  fun solvable => Exists.elim solvable (fun u solution =>
    transport (isBelow u) failed ((least u).mpr solution))

end

theorem least_isSome (s : substitution τ) (Q : substitution τ → Prop)
    (result : Option (substitution τ)) : isLeastSolution result s Q →
      (Option.isSome result = true ↔ ∃ (u : substitution τ), substitution_subs s u ∧ Q u) := by
  cases result with
  | none =>
    exact fun least => ⟨fun found => False.elim (false_ne_true found),
      fun solvable => False.elim (least_none least rfl solvable)⟩
  | some s' =>
    exact fun least => ⟨fun _ => ⟨s', (least s').mp (substitution_subs_refl s')⟩, fun _ => rfl⟩

theorem least_unchanged (s : substitution τ) (Q : substitution τ → Prop)
    (solved : ∀ (u : substitution τ), substitution_subs s u → Q u) : isLeastSolution (some s) s Q :=
  fun u => ⟨fun larger => ⟨larger, solved u larger⟩, fun both => both.left⟩

theorem least_unsolvable (s : substitution τ) (Q : substitution τ → Prop)
    (unsolvable : ∀ (u : substitution τ), substitution_subs s u → ¬ Q u) :
    isLeastSolution none s Q :=
  fun u => ⟨fun below => False.elim below, fun both => unsolvable u both.left both.right⟩

theorem least_bind (s : substitution τ) (Q R : substitution τ → Prop)
    (next : substitution τ → Option (substitution τ))
    (second : ∀ (s' : substitution τ), isLeastSolution (next s') s' R)
    (result : Option (substitution τ)) :
    isLeastSolution result s Q →
      isLeastSolution (Option.bind result next) s (fun u => Q u ∧ R u) := by
  cases result with
  | none =>
    exact fun first => least_unsolvable s (fun u => Q u ∧ R u)
      (fun u larger both => (first u).mpr ⟨larger, both.left⟩)
  | some s' =>
    intro first u
    refine Iff.trans (second s' u) ⟨fun both => ?_, fun every => ?_⟩
    · have earlier := (first u).mp both.left
      exact ⟨earlier.left, earlier.right, both.right⟩
    · have solved : Q u ∧ R u := every.right
      exact ⟨(first u).mpr ⟨every.left, solved.left⟩, solved.right⟩

theorem matchList_least {α β γ : Type}
    (matchOne : substitution τ → α → β → Option (substitution τ))
    (image : substitution τ → α → γ) (embed : β → γ)
    (one : ∀ (s : substitution τ) (a : α) (b : β),
      isLeastSolution (matchOne s a b) s (fun u => image u a = embed b))
    (l : List α) : ∀ (m : List β) (s : substitution τ), length l = length m →
      isLeastSolution (matchList matchOne l m s) s
        (fun u => List.map (image u) l = List.map embed m) := by
  induction l with
  | nil =>
    intro m s lengths
    cases m with
    | nil => exact least_unchanged s _ (fun _ _ => rfl)
    | cons _ m => exact False.elim (@zero_ne_succ (length m) lengths)
  | cons a l ih =>
    intro m s lengths
    cases m with
    | nil => exact False.elim (@zero_ne_succ (length l) (Eq.symm lengths))
    | cons b m =>
      have both := least_bind s (fun u => image u a = embed b)
        (fun u => List.map (image u) l = List.map embed m) (fun s' => matchList matchOne l m s')
        (fun s' => ih m s' (@succ_injective (length l) (length m) lengths))
        (matchOne s a b) (one s a b)
      exact fun u => Iff.trans (both u)
        (and_iff (Iff.refl (substitution_subs s u))
          (Iff.symm (map_cons_iff (image u) embed a l b m)))

end Datalog
