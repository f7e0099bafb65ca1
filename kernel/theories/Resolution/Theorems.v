(** The final theorems on SLD resolution and on the checker of answers, with examples that meet
    their hypotheses. *)
From Coq Require Import List NArith Lia.
From DatalogVerify.Spec Require Import Terms Resolution.
From DatalogVerify.Resolution Require Import
  Unifiers Derivations Switching Herbrand Adequacy Checker CheckerSound CheckerComplete.
Import ListNotations.

Section Theory.
  Context {F : Type} (program : list (clause F)).

  (** The least Herbrand model is a model and holds only ground atoms. It is least by definition. *)
  Theorem leastHerbrandModelIsModel :
    herbrandModel program (leastHerbrandModel program) /\
    forall atom, leastHerbrandModel program atom -> ground atom.
  Proof. split; [apply leastHerbrandModel_model | apply leastHerbrandModel_ground]. Qed.

  (** The steps that derive from an instance of a goal also derive from the goal itself, and
      compute a more general substitution. *)
  Theorem sldLifting rule goal instance steps computed last :
    sldDerivation program rule (map (substitute instance) goal) steps computed last ->
    (forall x, ~ In x (goalVariables goal) -> instance x = Var x) ->
    renamedApart (goalVariables goal) steps ->
    exists lifted remainder,
      sldDerivation program anyAtom goal steps lifted (map (substitute lifted) remainder) /\
      moreGeneral lifted (andThen instance computed) /\
      last = map (substitute (andThen instance computed)) remainder.
  Proof. apply lifting. Qed.

  (** Two successive steps on different atoms can change places anywhere in a derivation. The last
      goal and the answer stay the same, up to a renaming. *)
  Theorem sldSwitching rule goal earlier one other later computed last :
    sldDerivation program rule goal (earlier ++ one ++ later) computed last ->
    switched one other ->
    exists computed' last' r,
      sldDerivation program anyAtom goal (earlier ++ other ++ later) computed' last' /\
      last = map (rename r) last' /\
      (forall t, substitute computed t = rename r (substitute computed' t)) /\
      injectiveOn r (goalVariables (map (substitute computed') goal ++ last')).
  Proof. apply switching. Qed.

  Theorem sldSound rule goal steps computed :
    sldDerivation program rule goal steps computed [] -> correctAnswer program goal computed.
  Proof. intros Hrefutation%refutation_provable. now apply provable_correct. Qed.

  (** Under any selection rule, each instance of a goal that lies in the least Herbrand model is
      an instance of a computed answer. *)
  Theorem sldComplete rule goal instance :
    alwaysSelects rule ->
    Forall (leastHerbrandModel program) (map (substitute instance) goal) ->
    exists steps computed rest, sldDerivation program rule goal steps computed [] /\
      map (substitute instance) goal = map (substitute rest) (map (substitute computed) goal).
  Proof. intros Hrule Hholds%leastHerbrandModel_provable. now apply provable_refutation. Qed.
End Theory.

Theorem leftmostAlwaysSelects {F} : alwaysSelects (@leftmostAtom F).
Proof. intros [| atom goal] Hgoal; [easy |]. exists 0. split; [simpl; lia | reflexivity]. Qed.

(** * The extracted checker *)

Theorem checkAnswerSound program goal table values hint :
  checkAnswer program goal table values hint = AnswerAccepted ->
  correctAnswer program goal (answerOf values).
Proof. intros Haccepted%checkAnswer_provable. now apply provable_correct. Qed.

(** An accepted answer is an instance of one that SLD resolution computes. *)
Theorem checkAnswerComputed program goal table values hint :
  checkAnswer program goal table values hint = AnswerAccepted ->
  exists steps computed rest, sldDerivation program leftmostAtom goal steps computed [] /\
    map (substitute (answerOf values)) goal =
    map (substitute rest) (map (substitute computed) goal).
Proof.
  intros Haccepted%checkAnswer_provable.
  apply provable_refutation; auto using leftmostAlwaysSelects.
Qed.

(** Each answer that SLD resolution computes can be accepted. *)
Theorem checkAnswerComplete program rule goal steps computed :
  sldDerivation program rule goal steps computed [] ->
  exists table values hint, checkAnswer program goal table values hint = AnswerAccepted /\
    map (substitute (answerOf values)) goal = map (substitute computed) goal.
Proof.
  intros Hprovable%refutation_provable.
  destruct (answerOf_exists computed goal) as [values Hvalues].
  rewrite <- Hvalues in Hprovable.
  apply provable_checkAnswer in Hprovable as (table & hint & Haccepted).
  now exists table, values, hint.
Qed.

(** * Examples, on [nat(0). nat(s(X)) :- nat(X). same(X, X).] *)

Module ResolutionExamples.
  Local Open Scope N_scope.
  Definition zero : term N N := App 0 [].
  Definition succ t : term N N := App 1 [t].
  Definition natural t : term N N := App 2 [t].
  Definition same t u : term N N := App 3 [t; u].
  Definition base := {| conclusion := natural zero; hypotheses := [] |}.
  Definition next := {| conclusion := natural (succ (Var 0)); hypotheses := [natural (Var 0)] |}.
  Definition program := [base; next; {| conclusion := same (Var 0) (Var 0); hypotheses := [] |}].

  Definition table :=
    [ApplicationNode 0 []; ApplicationNode 1 [0]; ApplicationNode 2 [0]; ApplicationNode 2 [1]].
  Definition hint :=
    {| firstGoal := [3];
       hintSteps := [ {| clauseNumber := 1; bindings := [0]; subgoals := [2] |};
                      {| clauseNumber := 0; bindings := []; subgoals := [] |} ] |}.

  Example oneIsAccepted :
    checkAnswer program [natural (Var 0)] table [succ zero] hint = AnswerAccepted.
  Proof. reflexivity. Qed.

  Example oneIsInTheModel : leastHerbrandModel program (natural (succ zero)).
  Proof.
    pose proof (checkAnswerSound _ _ _ _ _ oneIsAccepted) as Hcorrect.
    exact (Forall_inv (Hcorrect (fun _ => zero) (fun _ => eq_refl))).
  Qed.

  Example refutationExists :
    exists steps computed, sldDerivation program leftmostAtom [natural (Var 0)] steps computed [].
  Proof.
    destruct (checkAnswerComputed _ _ _ _ _ oneIsAccepted)
      as (steps & computed & _ & Hrefutation & _).
    eauto.
  Qed.

  (** No table or derivation gets an answer to [same(X, s(X))] accepted. *)
  Example occursCheckIsEnforced anyTable values anyHint :
    checkAnswer program [same (Var 0) (succ (Var 0))] anyTable values anyHint <> AnswerAccepted.
  Proof.
    intros [total Hproved]%checkAnswer_provable.
    apply (provedIn_select _ _ []) in Hproved as (n & c & s & _ & Hc & Hhead & _).
    destruct Hc as [<- | [<- | [<- | []]]]; try discriminate.
    injection Hhead as Hleft Hright. rewrite <- Hleft in Hright.
    apply (f_equal size) in Hright. simpl in Hright. lia.
  Qed.

  (** A derivation of two steps from an instance of [nat(X), nat(s(0))], to lift and to switch. *)
  Definition goal := [natural (Var 0); natural (succ zero)].
  Definition instance x := if x =? 0 then zero else Var x.
  Definition onLeft := {| position := 0; input := base; renaming := N.add 1 |}.
  Definition onRight := {| position := 1; input := next; renaming := N.add 1 |}.

  Example stepsAreApart used : incl used [0] -> renamedApart used [onRight; onLeft].
  Proof.
    intros Hused. repeat split; try easy.
    - intros x y _ _. apply N.add_cancel_l.
    - now intros x [<- | [<- | []]] [Hzero | []]%Hused.
  Qed.

  Example liftingApplies :
    (exists computed last, sldDerivation program anyAtom
      (map (substitute instance) goal) [onRight; onLeft] computed last) /\
    (forall x, ~ In x (goalVariables goal) -> instance x = Var x) /\
    renamedApart (goalVariables goal) [onRight; onLeft].
  Proof.
    split; [| split; [| apply stepsAreApart, incl_refl]].
    - edestruct (unifiable_derivation program (fun _ => zero)
        (map (substitute instance) goal) [onRight; onLeft])
        as (computed & _ & Hderivation); [| | reflexivity | | eauto].
      + repeat apply Forall_cons; simpl; auto.
      + apply stepsAreApart, incl_nil_l.
      + now intros l r [[= <- <-] | [[= <- <-] | []]].
    - intros [| x] Hx; [simpl in Hx; tauto | reflexivity].
  Qed.

  Example switchingApplies : switched [onRight; onLeft] [onLeft; atPosition 0 onRight].
  Proof. apply switchedBack, (switchedPair onLeft onRight). simpl. lia. Qed.
End ResolutionExamples.
