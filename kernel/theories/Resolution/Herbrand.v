(** Proof trees whose atoms may hold variables, and how they relate to the least Herbrand model.
    Soundness, completeness and the checker all go through them. *)
From Coq Require Import List NArith Lia.
From DatalogVerify.Spec Require Import Terms Resolution.
From DatalogVerify.Support Require Import TermFacts.
From DatalogVerify.Resolution Require Import Unifiers.
Import ListNotations.

Section Herbrand.
  Context {F : Type} (program : list (clause F)).
  Local Notation term := (term F N).
  Implicit Types (s g : substitution F N) (goal : list term).

  (** Each atom of the goal has a proof tree, and the trees have so many nodes in all. *)
  Inductive provedIn : nat -> list term -> Prop :=
  | provedNothing : provedIn 0 []
  | provedFirst n c s rest :
      In c program -> provedIn n (map (substitute s) (hypotheses c) ++ rest) ->
      provedIn (S n) (substitute s (conclusion c) :: rest).

  Definition provable goal : Prop := exists n, provedIn n goal.

  Lemma provedIn_app m n front back :
    provedIn m front -> provedIn n back -> provedIn (m + n) (front ++ back).
  Proof.
    intros Hfront Hback. induction Hfront as [| m c s rest Hc _ IH]; [exact Hback |].
    apply provedFirst; [exact Hc |]. now rewrite app_assoc.
  Qed.

  Lemma provedIn_split total : forall front back, provedIn total (front ++ back) ->
    exists m n, total = m + n /\ provedIn m front /\ provedIn n back.
  Proof.
    induction total as [| total IH]; intros [| atom front] back Hproved.
    - exists 0, 0. auto using provedNothing.
    - inversion Hproved.
    - exists 0, (S total). auto using provedNothing.
    - inversion Hproved as [| smaller c s ? Hc Hrest]. rewrite app_assoc in Hrest.
      apply IH in Hrest as (m & n & -> & Hfront & Hback). exists (S m), n. auto using provedFirst.
  Qed.

  Lemma provable_app front back : provable (front ++ back) <-> provable front /\ provable back.
  Proof.
    unfold provable. split.
    - intros [total (m & n & _ & Hfront & Hback)%provedIn_split]. eauto.
    - intros [[m Hfront] [n Hback]]. eauto using provedIn_app.
  Qed.

  Lemma provable_nil : provable [].
  Proof. exists 0. constructor. Qed.

  Lemma provable_first c s rest :
    In c program -> provable (map (substitute s) (hypotheses c) ++ rest) ->
    provable (substitute s (conclusion c) :: rest).
  Proof. intros Hc [n Hproved]. exists (S n). now constructor. Qed.

  Lemma provable_each goal : Forall (fun atom => provable [atom]) goal -> provable goal.
  Proof.
    induction 1 as [| atom goal Hatom _ IH]; [apply provable_nil |].
    now apply (provable_app [atom]).
  Qed.

  Lemma ground_substitute g t : grounding g -> ground (substitute g t).
  Proof.
    intros Hg. apply incl_l_nil. intros y (x & _ & Hy)%variables_substitute.
    now rewrite (Hg x) in Hy.
  Qed.

  Lemma leastHerbrandModel_model : herbrandModel program (leastHerbrandModel program).
  Proof.
    intros c g Hc Hg Hbody model Hmodel. apply Hmodel; try assumption.
    eapply Forall_impl; [| exact Hbody]. intros atom Hatom. now apply Hatom.
  Qed.

  Lemma leastHerbrandModel_ground atom : leastHerbrandModel program atom -> ground atom.
  Proof. intros Hatom. apply Hatom. intros c g _ Hg _. now apply ground_substitute. Qed.

  Lemma provable_correct goal answer :
    provable (map (substitute answer) goal) -> correctAnswer program goal answer.
  Proof.
    intros [n Hproved] g Hg. induction Hproved as [| n c s rest Hc _ IH]; [constructor |].
    rewrite map_app, <- map_andThen in IH. apply Forall_app in IH as [Hbody Hrest].
    constructor; [| exact Hrest]. rewrite <- substitute_andThen.
    apply leastHerbrandModel_model; try assumption. intros x. now apply ground_substitute.
  Qed.

  Lemma leastHerbrandModel_provable goal :
    Forall (leastHerbrandModel program) goal -> provable goal.
  Proof.
    intros Hgoal. apply provable_each. eapply Forall_impl; [| exact Hgoal].
    intros atom Hatom. apply Hatom. intros c g Hc _ Hbody%provable_each.
    apply provable_first; [exact Hc |]. now rewrite app_nil_r.
  Qed.

  Lemma provedIn_select total before atom after :
    provedIn total (before ++ atom :: after) ->
    exists n c s, total = S n /\ In c program /\ atom = substitute s (conclusion c) /\
      provedIn n (before ++ map (substitute s) (hypotheses c) ++ after).
  Proof.
    intros (m & k & -> & Hbefore & Hatom)%provedIn_split.
    inversion Hatom as [| n c s ? Hc Hrest]. exists (m + n), c, s.
    repeat split; auto using provedIn_app.
  Qed.
End Herbrand.
