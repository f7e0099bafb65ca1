/-
Given a test that decides single inferences, the validators find no fault exactly when the trees or
the graph are valid. And each step of a valid graph has a valid tree.
-/
import Datalog.Theory.Semantics
import Datalog.Validation.Validators

namespace Datalog

variable {τ : signature}

def decidesInferences (P : program τ) (d : database τ) (test : InferenceTest τ) : Prop :=
  ∀ (a : groundAtom τ) (premises : List (groundAtom τ)),
    test a premises = true ↔ justified P d a premises

theorem forestFault_none_iff (P : program τ) (d : database τ) (test : InferenceTest τ)
    (decides : decidesInferences P d test) (f : forest τ) :
    ∀ (position : Nat), forestFault test f position = none ↔ allValid P d f := by
  induction f with
  | nil => exact fun _ => ⟨fun _ => True.intro, fun _ => rfl⟩
  | cons a children rest ihChildren ihRest =>
    intro position
    have here := Iff.trans (faultUnless_none_iff [position] (test a (forest.roots children)))
      (decides a (forest.roots children))
    have under := Iff.trans (map_none_iff (List.cons position) (forestFault test children 0))
      (ihChildren 0)
    have both := firstOf_iff (firstOf_iff here under) (ihRest (position + 1))
    exact both

/-- The table holds the list's elements under their positions, and `count` is its length. -/
def mirrors (table : Table (groundAtom τ)) (count : Nat) (earlier : List (groundAtom τ)) : Prop :=
  count = length earlier ∧ ∀ (i : Nat), conclusionAt table i = nth earlier i

theorem mirrors_add (table : Table (groundAtom τ)) (count : Nat) (earlier : List (groundAtom τ))
    (a : groundAtom τ) (before : mirrors table count earlier) :
    mirrors (Table.add table count a) (count + 1) (snoc a earlier) := by
  have counted : count = length earlier := And.left before
  refine And.intro (Eq.trans (congrArg Nat.succ counted) (Eq.symm (length_snoc a earlier)))
    (fun i => ?_)
  cases Decidable.em (i = count) with
  | inl last =>
    have inTable : conclusionAt (Table.add table count a) i = some a :=
      congrArg firstElement (Table.find_add_same table a last)
    have inList : nth (snoc a earlier) i = some a :=
      Eq.trans (congrArg (nth (snoc a earlier)) (Eq.trans last counted)) (nth_snoc_last a earlier)
    exact Eq.trans inTable (Eq.symm inList)
  | inr other =>
    have inTable : conclusionAt (Table.add table count a) i = conclusionAt table i :=
      congrArg firstElement (Table.find_add_other table a other)
    have inList := nth_snoc_other a earlier i (fun last => other (Eq.trans last (Eq.symm counted)))
    exact Eq.trans (Eq.trans inTable (And.right before i)) (Eq.symm inList)

theorem stepFault_none_iff (P : program τ) (d : database τ) (test : InferenceTest τ)
    (decides : decidesInferences P d test) (position : Nat) (earlier : List (groundAtom τ))
    (s : step τ) (found : Option (List (groundAtom τ))) :
    mapAll (nth earlier) s.premises = found →
      (stepFault test position s.conclusion found = none ↔ stepIsValid P d earlier s) := by
  cases found with
  | none =>
    intro missing
    refine ⟨fun accepted => ?_, fun valid => Exists.elim valid (fun body both => ?_)⟩
    · exact False.elim (@none_ne_some StepFault (StepFault.order position) (Eq.symm accepted))
    · exact False.elim (none_ne_some
        (Eq.trans (Eq.symm missing) (mapAll_complete (nth earlier) s.premises body both.left)))
  | some body =>
    intro resolved
    have tested := Iff.trans
      (faultUnless_none_iff (StepFault.unjustified position) (test s.conclusion body))
      (decides s.conclusion body)
    refine Iff.trans tested
      ⟨fun inference => ?_, fun valid => Exists.elim valid (fun other both => ?_)⟩
    · exact Exists.intro body ⟨mapAll_sound (nth earlier) s.premises body resolved, inference⟩
    · have equal : other = body := some_injective
        (Eq.trans (Eq.symm (mapAll_complete (nth earlier) s.premises other both.left)) resolved)
      exact transport (justified P d s.conclusion) equal both.right

theorem stepsFault_none_iff (P : program τ) (d : database τ) (test : InferenceTest τ)
    (decides : decidesInferences P d test) (steps : List (step τ)) :
    ∀ (count : Nat) (table : Table (groundAtom τ)) (earlier : List (groundAtom τ)),
      mirrors table count earlier →
      (stepsFault test steps count table = none ↔ stepsAreValid P d steps earlier) := by
  induction steps with
  | nil => exact fun _ _ _ _ => ⟨fun _ => True.intro, fun _ => rfl⟩
  | cons s rest ih =>
    intro count table earlier mirrored
    have lookups : conclusionAt table = nth earlier := funext (And.right mirrored)
    have first := stepFault_none_iff P d test decides count earlier s
      (mapAll (conclusionAt table) s.premises)
      (congrArg (fun (f : Nat → Option (groundAtom τ)) => mapAll f s.premises) (Eq.symm lookups))
    have later := ih (count + 1) (Table.add table count s.conclusion) (snoc s.conclusion earlier)
      (mirrors_add table count earlier s.conclusion mirrored)
    have both := firstOf_iff first later
    exact both

theorem premises_are_earlier (Q : groundAtom τ → Prop) (earlier : List (groundAtom τ))
    (every : ∀ (a : groundAtom τ), member a earlier → Q a) (positions : List Nat)
    (body : List (groundAtom τ))
    (resolved : List.map (nth earlier) positions = List.map some body) :
    ∀ (a : groundAtom τ), member a body → Q a :=
  same_image_induction (nth earlier) some (fun _ m => ∀ (a : groundAtom τ), member a m → Q a)
    (fun _ inside => False.elim inside)
    (fun i _ b m found rest =>
      (forall_member_cons Q b m).mpr ⟨every b (nth_member b earlier i found), rest⟩)
    positions body resolved

theorem steps_have_trees (P : program τ) (d : database τ) (steps : List (step τ)) :
    ∀ (earlier : List (groundAtom τ)),
      (∀ (a : groundAtom τ), member a earlier → proofTheoreticSemantics P d a) →
      stepsAreValid P d steps earlier →
      ∀ (s : step τ), member s steps → proofTheoreticSemantics P d s.conclusion := by
  induction steps with
  | nil => exact fun _ _ _ _ inside => False.elim inside
  | cons s rest ih =>
    intro earlier proved valid
    have parts : stepIsValid P d earlier s ∧ stepsAreValid P d rest (snoc s.conclusion earlier) :=
      valid
    have first : proofTheoreticSemantics P d s.conclusion :=
      Exists.elim parts.left (fun body both =>
        proofTheoreticSemantics_closed P d s.conclusion body both.right
          (premises_are_earlier (proofTheoreticSemantics P d) earlier proved s.premises body
            both.left))
    have later := ih (snoc s.conclusion earlier)
      (forall_member_snoc (proofTheoreticSemantics P d) s.conclusion first earlier proved)
      parts.right
    exact (forall_member_cons (fun (x : step τ) => proofTheoreticSemantics P d x.conclusion)
      s rest).mpr ⟨first, later⟩

end Datalog
