(** What the checker accepts has proof trees, whatever the table of nodes holds. *)
From Coq Require Import List NArith FMapPositive Bool Lia.
From DatalogVerify.Spec Require Import Terms Resolution.
From DatalogVerify.Support Require Import TermFacts.
From DatalogVerify.Resolution Require Import Herbrand Checker.
Import ListNotations.

Lemma lookup_indexFrom {A} (items : list A) : forall next table n,
  (forall later, (next <= later)%N -> lookup table later = None) ->
  lookup (indexFrom next items table) n =
  if (n <? next)%N then lookup table n else nth_error items (N.to_nat (n - next)).
Proof.
  assert (Hother : forall table (item : A) m n, n <> m ->
    lookup (PositiveMap.add (N.succ_pos m) item table) n = lookup table n).
  { intros table item m n Hdistinct. apply PositiveMap.gso. intros Hsame%(f_equal Pos.pred_N).
    now rewrite !N.pos_pred_succ in Hsame. }
  induction items as [| item items IH]; intros next table n Hfree; cbn [indexFrom].
  - destruct (N.ltb_spec n next); [reflexivity |]. destruct (N.to_nat _); auto.
  - rewrite IH by (intros later Hlater; rewrite Hother, Hfree by lia; reflexivity).
    destruct (N.ltb_spec n (N.succ next)), (N.ltb_spec n next); try lia.
    + apply Hother. lia.
    + replace n with next by lia. rewrite N.sub_diag. apply PositiveMap.gss.
    + now replace (N.to_nat (n - next)) with (S (N.to_nat (n - N.succ next))) by lia.
Qed.

Lemma lookup_index {A} (items : list A) n : lookup (index items) n = nth_error items (N.to_nat n).
Proof.
  unfold index. rewrite lookup_indexFrom by (intros; apply PositiveMap.gempty).
  now destruct n.
Qed.

Lemma lookup_answerOf (values : list (term N N)) x :
  match lookup (index values) x with Some t => t | None => Var x end = answerOf values x.
Proof. rewrite lookup_index. apply nth_default_eq. Qed.

Lemma allPairs_cons {A B} (test : A -> B -> bool) x xs y ys :
  allPairs test (x :: xs) (y :: ys) = test x y && allPairs test xs ys.
Proof. destruct xs, ys; try reflexivity. symmetry. apply andb_true_r. Qed.

Lemma allPairs_map_eq {A B C} (test : A -> B -> bool) (f : A -> C) (g : B -> C) xs :
  Forall (fun x => forall y, test x y = true -> f x = g y) xs ->
  forall ys, allPairs test xs ys = true -> map f xs = map g ys.
Proof.
  induction 1 as [| x xs Hx _ IH]; intros [| y ys]; try easy.
  rewrite allPairs_cons. intros [Hfirst%Hx Hrest%IH]%andb_prop. simpl. congruence.
Qed.

Section Soundness.
  Context (program : list (clause N)) (nodes : PositiveMap.t node).

  (** The term at a place. A node that [matches] would refuse may mean anything. *)
  Fixpoint termWithin (depth : nat) (place : N) : term N N :=
    match depth, lookup nodes place with
    | _, Some (VariableNode x) => Var x
    | S depth, Some (ApplicationNode f arguments) =>
        if forallb (fun argument => argument <? place)%N arguments
        then App f (map (termWithin depth) arguments)
        else Var 0%N
    | _, _ => Var 0%N
    end.

  Definition termAt (place : N) := termWithin (S (N.to_nat place)) place.

  Lemma termWithin_enough depth : forall other place,
    N.to_nat place < depth -> N.to_nat place < other ->
    termWithin depth place = termWithin other place.
  Proof.
    induction depth as [| depth IH]; intros [| other] place Hdepth Hother; try lia. simpl.
    destruct (lookup nodes place) as [[x | f arguments] |]; try reflexivity.
    destruct (forallb _ arguments) eqn:Hearlier; [| reflexivity].
    rewrite forallb_forall in Hearlier. f_equal.
    apply map_ext_in. intros argument Hargument%Hearlier%N.ltb_lt. apply IH; lia.
  Qed.

  Lemma termAt_application place f arguments :
    lookup nodes place = Some (ApplicationNode f arguments) ->
    forallb (fun argument => argument <? place)%N arguments = true ->
    termAt place = App f (map termAt arguments).
  Proof.
    intros Hnode Hearlier. unfold termAt at 1. simpl. rewrite Hnode, Hearlier.
    rewrite forallb_forall in Hearlier. f_equal. apply map_ext_in.
    intros argument Hargument%Hearlier%N.ltb_lt. apply termWithin_enough; lia.
  Qed.

  Definition describes (variable : N -> N -> bool) (s : substitution N N) : Prop :=
    forall x place, variable x place = true -> s x = termAt place.

  Lemma matches_sound variable s : describes variable s ->
    forall pattern place, matches nodes variable pattern place = true ->
    substitute s pattern = termAt place.
  Proof.
    intros Hvariable. induction pattern as [x | f patterns IH] using term_induction; intros place.
    - apply Hvariable.
    - simpl. destruct (lookup nodes place) as [[x | g arguments] |] eqn:Hnode; try discriminate.
      destruct (_ && _) eqn:Htest; [| discriminate].
      apply andb_prop in Htest as [->%N.eqb_eq Hearlier]. intros Harguments.
      rewrite (termAt_application _ _ _ Hnode Hearlier). f_equal.
      exact (allPairs_map_eq _ _ _ _ IH _ Harguments).
  Qed.

  Lemma allMatch_sound variable s patterns places : describes variable s ->
    allPairs (matches nodes variable) patterns places = true ->
    map (substitute s) patterns = map termAt places.
  Proof.
    intros Hvariable. apply allPairs_map_eq, Forall_forall. intros pattern _.
    now apply matches_sound.
  Qed.

  Lemma isVariable_describes : describes (isVariable nodes) Var.
  Proof.
    intros x place. unfold isVariable, termAt. simpl.
    destruct (lookup nodes place) as [[y |] |]; try discriminate. now intros ->%N.eqb_eq.
  Qed.

  Lemma isValue_describes values : describes (isValue nodes (index values)) (answerOf values).
  Proof.
    intros x place <-%(matches_sound _ _ isVariable_describes).
    now rewrite substitute_identity, lookup_answerOf.
  Qed.

  Lemma isBound_describes places :
    describes (isBound places)
      (fun x => match lookup places x with Some place => termAt place | None => Var x end).
  Proof.
    intros x place. unfold isBound. destruct (lookup places x); [| discriminate].
    now intros ->%N.eqb_eq.
  Qed.

  Lemma checkDerivation_sound steps : forall count goal,
    checkDerivation (index program) nodes count goal steps = AnswerAccepted ->
    provable program (map termAt goal).
  Proof.
    induction steps as [| step later IH]; intros count [| selected rest]; try discriminate.
    - intros _. apply provable_nil.
    - cbn [checkDerivation].
      destruct (stepApplies _ _ step selected) eqn:Happlies; [| discriminate].
      intros Hlater%IH. unfold stepApplies in Happlies. rewrite lookup_index in Happlies.
      destruct (nth_error program _) as [c |] eqn:Hc; [| discriminate].
      apply (allMatch_sound _ _ _ _ (isBound_describes _)) in Happlies.
      injection Happlies as Hconclusion Hbody. cbn [map]. rewrite <- Hconclusion.
      apply provable_first; [exact (nth_error_In _ _ Hc) |]. now rewrite Hbody, <- map_app.
  Qed.
End Soundness.

Lemma checkAnswer_provable program goal table values hint :
  checkAnswer program goal table values hint = AnswerAccepted ->
  provable program (map (substitute (answerOf values)) goal).
Proof.
  unfold checkAnswer. destruct (allPairs _ goal _) eqn:Hgoal; [| discriminate].
  rewrite (allMatch_sound _ _ _ _ _ (isValue_describes _ values) Hgoal).
  apply checkDerivation_sound.
Qed.
