(** The guarantees of [evaluate], and examples that meet their hypotheses. *)
From Coq Require Import List PArith Setoid.
From DatalogVerify.Spec Require Import Terms Formulas FiniteModels.
From DatalogVerify.FiniteModels Require Import Substitution Evidence Search Defects Evaluator.
Import ListNotations.

(** Substitution captures no variable, in any structure, finite or not. *)
Theorem substitutionLemma : forall D (M : structure D) a s f,
  satisfies M a (substituteFormula s f) <-> satisfies M (fun x => denotation M a (s x)) f.
Proof. intros. apply satisfies_substitute. Qed.

(** A refusal names a real defect. *)
Theorem evaluateRefusalJustified : forall m given f why,
  evaluate m given f = Defective why -> hasDefect m (substituteFormula (replacing given) f) why.
Proof.
  intros m given f why. unfold evaluate.
  pose proof (findDefect_spec m (substituteFormula (replacing given) f)) as Hdefect.
  destruct (findDefect _ _ _); [now intros [= <-] | now destruct (run _ _ _ _)].
Qed.

(** There is a truth value exactly when there is no defect. *)
Theorem evaluateDecides : forall m given f,
  (exists holds choices, evaluate m given f = Evaluated holds choices) <->
  (forall why, ~ hasDefect m (substituteFormula (replacing given) f) why).
Proof.
  intros m given f. unfold evaluate.
  pose proof (findDefect_spec m (substituteFormula (replacing given) f)) as Hdefect.
  destruct (findDefect _ _ _) as [why |].
  - split; [now intros (holds & choices & [=]) | intros Hnone; now destruct (Hnone why)].
  - destruct (run _ _ _ _). split; eauto.
Qed.

(** The choices are counterexamples and witnesses. *)
Theorem evaluateShows : forall m given f holds choices,
  evaluate m given f = Evaluated holds choices ->
  forall a, shows (structureOf m) a (substituteFormula (replacing given) f) holds choices.
Proof.
  intros m given f holds choices. unfold evaluate. set (sentence := substituteFormula _ f).
  pose proof (findDefect_spec m sentence) as Hdefect. destruct (findDefect _ _ _); [easy |].
  pose proof (run_shows m (accessesOfPlan (compile sentence)) sentence (fun _ => xH)) as Hshown.
  destruct (run _ _ _ _). intros [= <- <-] a. revert Hshown. apply shows_agree.
  intros x Hfree. now destruct (Hdefect (FreeVariable x)).
Qed.

(** The evaluator is the satisfaction relation, each given variable standing for the value of
    its term. *)
Theorem evaluateCorrect : forall m given f holds choices,
  evaluate m given f = Evaluated holds choices ->
  forall a,
    holds = true <->
    satisfies (structureOf m) (fun x => denotation (structureOf m) a (replacing given x)) f.
Proof.
  intros m given f holds choices Hevaluated a. rewrite <- substitutionLemma.
  eapply shows_satisfies, evaluateShows, Hevaluated.
Qed.

Theorem evaluateCounterexample : forall m x f choices,
  evaluate m [] (ForAll x f) = Evaluated false choices ->
  exists d rest, choices = (x, d) :: rest /\ In d (elements m) /\
                 forall a, ~ satisfies (structureOf m) (reassign a x d) f.
Proof.
  intros m x f choices Hevaluated. pose proof (evaluateShows _ _ _ _ _ Hevaluated) as Hshown.
  rewrite substituteFormula_identity in Hshown by reflexivity.
  destruct (Hshown (fun _ => xH)) as (d & rest & -> & Hd & _). exists d, rest.
  repeat split; [assumption |]. intros a.
  destruct (Hshown a) as (e & more & [= <- <-] & _ & Hbody%shows_satisfies). now rewrite <- Hbody.
Qed.

Theorem evaluateWitness : forall m x f choices,
  evaluate m [] (ThereIs x f) = Evaluated true choices ->
  exists d rest, choices = (x, d) :: rest /\ In d (elements m) /\
                 forall a, satisfies (structureOf m) (reassign a x d) f.
Proof.
  intros m x f choices Hevaluated. pose proof (evaluateShows _ _ _ _ _ Hevaluated) as Hshown.
  rewrite substituteFormula_identity in Hshown by reflexivity.
  destruct (Hshown (fun _ => xH)) as (d & rest & -> & Hd & _). exists d, rest.
  repeat split; [assumption |]. intros a.
  destruct (Hshown a) as (e & more & [= <- <-] & _ & Hbody%shows_satisfies). now rewrite <- Hbody.
Qed.

Section Examples.
  Local Open Scope positive_scope.

  Let x := 1.
  Let y := 2.
  Let edge l r := Atomic (Related 1 [l; r]).
  Let last : term positive positive := App 1 [].
  Let next t : term positive positive := App 2 [t].

  (** The path 1, 2, 3. Its last element has no next one. *)
  Let path := {|
    elements := [1; 2; 3];
    tuples := [[1; 1; 2]; [1; 2; 3]];
    entries := [([1], 3); ([2; 1], 2); ([2; 2], 3)]
  |}.

  Example everyEdgeAscends :
    evaluate path []
      (ForAll x (ForAll y (Implies (edge (Var x) (Var y)) (Atomic (Less (Var x) (Var y)))))) =
    Evaluated true [].
  Proof. reflexivity. Qed.

  Example deadEndIsACounterexample :
    evaluate path [] (ForAll x (ThereIs y (edge (Var x) (Var y)))) = Evaluated false [(x, 3)].
  Proof. reflexivity. Qed.

  Example predecessorIsAWitness :
    evaluate path [] (ThereIs x (edge (Var x) last)) = Evaluated true [(x, 2)].
  Proof. reflexivity. Qed.

  Example givenVariableIsReplaced :
    evaluate path [(x, last)] (ThereIs y (edge (Var x) (Var y))) = Evaluated false [].
  Proof. reflexivity. Qed.

  Example partialFunctionIsRefused :
    evaluate path [] (ForAll x (edge (Var x) (next (Var x)))) = Defective (Undefined 2 [3]).
  Proof. reflexivity. Qed.

  Example captureIsAvoided :
    substituteFormula (replacing [(x, Var y)]) (ThereIs y (edge (Var x) (Var y))) =
    ThereIs 3 (edge (Var y) (Var 3)).
  Proof. reflexivity. Qed.
End Examples.
