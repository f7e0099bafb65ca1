(** The switching lemma. Two steps on different atoms leave the same equations and the same
    remainder in either order, and two most general unifiers differ by a renaming. *)
From Coq Require Import List NArith Arith Lia Permutation.
From DatalogVerify.Spec Require Import Terms Resolution.
From DatalogVerify.Support Require Import TermFacts.
From DatalogVerify.Resolution Require Import Unifiers Derivations.
Import ListNotations.

Section Switching.
  Context {F : Type}.
  Local Notation term := (term F N).
  Implicit Types (s u : substitution F N) (goal atoms : list term) (steps : list (choice F)).

  Lemma solutions_are_variants s u :
    absorbs s u -> absorbs u s ->
    exists r, (forall t, substitute s t = rename r (substitute u t)) /\
      forall goal, injectiveOn r (goalVariables (map (substitute u) goal)).
  Proof.
    intros Hsu Hus. set (r x := match s x with Var y => y | App _ _ => x end).
    assert (Hback : forall t x, In x (variables (substitute u t)) ->
      s x = Var (r x) /\ u (r x) = Var x).
    { intros t x Hx. assert (Hround : andThen s u x = Var x).
      { apply (substitute_agree _ Var (substitute u t)); [| exact Hx].
        now rewrite substitute_andThen, Hsu, Hus, substitute_identity. }
      unfold andThen in Hround. unfold r. now destruct (s x). }
    exists r. split.
    - intros t. rewrite <- Hsu. apply substitute_ext. intros x Hx. now apply (Hback t).
    - intros goal x y (? & (t1 & <- & _)%in_map_iff & [_ Hx]%Hback)%in_flat_map
        (? & (t2 & <- & _)%in_map_iff & [_ Hy]%Hback)%in_flat_map Hsame.
      congruence.
  Qed.

  (** * Replacing two atoms *)

  Lemma replaceAt_cons n atoms t goal :
    replaceAt (S n) atoms (t :: goal) = t :: replaceAt n atoms goal.
  Proof. reflexivity. Qed.

  Lemma replaceAt_after front n atoms goal :
    replaceAt (length front + n) atoms (front ++ goal) = front ++ replaceAt n atoms goal.
  Proof.
    induction front as [| t front IH]; [reflexivity |].
    cbn [length Nat.add app]. now rewrite replaceAt_cons, IH.
  Qed.

  Lemma replaceAt_commute left right : forall goal i j, i < j -> i < length goal ->
    let moved := j + length left - 1 in
    nth_error (replaceAt i left goal) moved = nth_error goal j /\
    nth_error (replaceAt j right goal) i = nth_error goal i /\
    replaceAt moved right (replaceAt i left goal) = replaceAt i left (replaceAt j right goal).
  Proof.
    induction goal as [| t goal IH]; intros i [| j] Hij Hi; cbn [length] in Hi; try lia.
    destruct i as [| i]; cbv zeta.
    - replace (S j + length left - 1) with (length left + j) by lia.
      change (replaceAt 0 left (t :: goal)) with (left ++ goal).
      rewrite replaceAt_after, nth_error_app2 by lia. repeat split. simpl. f_equal. lia.
    - replace (S j + length left - 1) with (S (j + length left - 1)) by lia.
      rewrite !replaceAt_cons. destruct (IH i j) as (Hright & Hleft & ->); [lia | lia | auto].
  Qed.

  (** * Lists of steps that differ only in order *)

  Definition sameEquations (one other : option (list (term * term) * list term)) : Prop :=
    match one, other with
    | Some (E1, remainder1), Some (E2, remainder2) => Permutation E1 E2 /\ remainder1 = remainder2
    | None, None => True
    | _, _ => False
    end.

  Lemma switched_unfolding (one other : list (choice F)) later :
    switched one other ->
    forall goal, sameEquations (unfolding goal (one ++ later)) (unfolding goal (other ++ later)).
  Proof.
    induction 1 as [l r Horder | one other _ IH]; intros goal.
    - replace (length (hypotheses (input l))) with (length (hypotheses (variant l)))
        by (simpl; induction (hypotheses (input l)); simpl; auto).
      cbn [app unfolding]. unfold expand. cbn [position atPosition].
      change (variant (atPosition _ r)) with (variant r).
      destruct (le_lt_dec (length goal) (position l)) as [Houtside | Hinside].
      { now rewrite !(proj2 (nth_error_None goal _)) by lia. }
      destruct (replaceAt_commute (hypotheses (variant l)) (hypotheses (variant r))
        goal _ _ Horder Hinside) as (-> & -> & ->).
      destruct (unfolding _ later) as [[E remainder] |],
        (nth_error goal (position l)), (nth_error goal (position r)); simpl; auto using perm_swap.
    - specialize (IH goal).
      destruct (unfolding goal (one ++ later)) as [[E1 remainder1] |],
        (unfolding goal (other ++ later)) as [[E2 remainder2] |]; try exact IH.
      destruct IH as [Hpermutation ->]. now split.
  Qed.

  Lemma unfolding_after (one other : list (choice F)) earlier :
    (forall goal, sameEquations (unfolding goal one) (unfolding goal other)) ->
    forall goal,
      sameEquations (unfolding goal (earlier ++ one)) (unfolding goal (earlier ++ other)).
  Proof.
    intros Hsame. induction earlier as [| step earlier IH]; [exact Hsame |].
    intros goal. cbn [app unfolding]. specialize (IH (expand step goal)).
    destruct (nth_error goal (position step)); [| exact I].
    destruct (unfolding _ (earlier ++ one)) as [[E1 remainder1] |],
      (unfolding _ (earlier ++ other)) as [[E2 remainder2] |]; try exact IH.
    destruct IH as [Hpermutation ->]. simpl. auto.
  Qed.

  Lemma renamedApart_fewer steps : forall used fewer,
    incl fewer used -> renamedApart used steps -> renamedApart fewer steps.
  Proof.
    induction steps as [| step later IH]; [easy |].
    intros used fewer Hincl (Hinjective & Hfresh & Hlater). repeat split; [exact Hinjective | |].
    - intros x Hx Hused. exact (Hfresh x Hx (Hincl x Hused)).
    - eapply IH; [| exact Hlater]. auto using incl_app_app, incl_refl.
  Qed.

  Lemma renamedApart_swap used (a b : choice F) later :
    renamedApart used (a :: b :: later) -> renamedApart used (b :: a :: later).
  Proof.
    intros (Ha & HfreshA & Hb & HfreshB & Hlater). repeat split; try assumption.
    - intros x Hx Hused. apply (HfreshB x Hx), in_or_app. now right.
    - intros x Hx [HinB | Hused]%in_app_or; [| exact (HfreshA x Hx Hused)].
      apply (HfreshB x HinB), in_or_app. now left.
    - eapply renamedApart_fewer; [| exact Hlater]. intros x. rewrite !in_app_iff. tauto.
  Qed.

  Lemma switched_renamedApart (one other : list (choice F)) earlier later :
    switched one other -> forall used,
    renamedApart used (earlier ++ one ++ later) <-> renamedApart used (earlier ++ other ++ later).
  Proof.
    intros Hswitched. induction earlier as [| step earlier IH]; intros used.
    - induction Hswitched as [l r _ | one other _ IH]; [| now symmetry].
      split; [exact (renamedApart_swap used l r later) | exact (renamedApart_swap used r l later)].
    - cbn [app renamedApart]. now rewrite IH.
  Qed.

  Lemma switched_inputs (one other : list (choice F)) :
    switched one other -> Permutation (map input one) (map input other).
  Proof. induction 1; [apply perm_swap | now symmetry]. Qed.

  Lemma switching program rule goal earlier one other later computed last :
    sldDerivation program rule goal (earlier ++ one ++ later) computed last ->
    switched one other ->
    exists computed' last' r,
      sldDerivation program anyAtom goal (earlier ++ other ++ later) computed' last' /\
      last = map (rename r) last' /\
      (forall t, substitute computed t = rename r (substitute computed' t)) /\
      injectiveOn r (goalVariables (map (substitute computed') goal ++ last')).
  Proof.
    intros (Hprogram & Hapart & Hresolves) Hswitched.
    destruct (resolves_solves _ _ _ _ _ Hresolves _ (incl_refl _) Hapart)
      as (E & remainder & Hunfolding & Hsolves & ->).
    pose proof (unfolding_after _ _ earlier (switched_unfolding _ _ later Hswitched) goal) as Hsame.
    rewrite Hunfolding in Hsame.
    destruct (unfolding goal (earlier ++ other ++ later)) as [[E' remainder'] |] eqn:Hother;
      [| easy].
    destruct Hsame as [Hpermutation <-].
    assert (solves computed E') as [Hunifies Hgeneral].
    { apply (solves_equivalent _ E); [| exact Hsolves].
      intros u. unfold unifies. now setoid_rewrite Hpermutation. }
    apply (switched_renamedApart _ _ _ _ Hswitched) in Hapart.
    assert (Hinputs : Forall (fun step => In (input step) program) (earlier ++ other ++ later)).
    { apply (Forall_map input (fun c => In c program)) in Hprogram.
      apply (Forall_map input (fun c => In c program)). rewrite !map_app in *.
      now rewrite <- (switched_inputs _ _ Hswitched). }
    destruct (unifiable_derivation _ _ _ _ _ _ Hinputs Hapart Hother Hunifies)
      as (computed' & [Hunifies' Hgeneral'] & Hderivation).
    destruct (solutions_are_variants computed computed') as (r & Hrenames & Hinjective); auto.
    eexists computed', _, r. split; [exact Hderivation |].
    rewrite <- map_app, map_map. auto using map_ext.
  Qed.
End Switching.
