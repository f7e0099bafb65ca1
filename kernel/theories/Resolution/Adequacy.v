(** SLD resolution is sound and complete: a refutation gives proof trees for its answer, and
    proof trees for an instance of a goal give a refutation, under any selection rule. *)
From Coq Require Import List NArith Lia.
From DatalogVerify.Spec Require Import Terms Resolution.
From DatalogVerify.Support Require Import TermFacts.
From DatalogVerify.Resolution Require Import Unifiers Derivations Herbrand.
Import ListNotations.

Section Adequacy.
  Context {F : Type} (program : list (clause F)) (rule : selectionRule F).
  Local Notation term := (term F N).
  Implicit Types (s u : substitution F N) (goal : list term) (used : list N).

  Lemma variant_instance u (step : choice F) :
    let s := fun x => u (renaming step x) in
    substitute u (conclusion (variant step)) = substitute s (conclusion (input step)) /\
    map (substitute u) (hypotheses (variant step)) = map (substitute s) (hypotheses (input step)).
  Proof. split; [apply substitute_compose | symmetry; apply (map_andThen (fun x => Var _))]. Qed.

  Lemma resolves_provable goal steps computed last :
    resolves rule goal steps computed last -> Forall (fun step => In (input step) program) steps ->
    provable program last -> provable program (map (substitute computed) goal).
  Proof.
    induction 1 as [goal | goal step atom s later computed last _ Hatom Hs _ IH];
      intros Hprogram Hlast.
    - now rewrite (map_ext _ _ substitute_identity), map_id.
    - apply Forall_cons_iff in Hprogram as [Hinput Hprogram]. specialize (IH Hprogram Hlast).
      apply nth_error_split in Hatom as (before & after & -> & Hposition).
      rewrite <- map_andThen, <- Hposition, replaceAt_middle, !map_app in IH.
      apply provable_app in IH as [Hbefore Hrest].
      rewrite map_app. apply provable_app. split; [exact Hbefore |].
      destruct Hs as [[Hs%unifies_one _] _]. cbn [map].
      rewrite substitute_andThen, Hs, <- substitute_andThen.
      destruct (variant_instance (andThen s computed) step) as [-> Hbody].
      apply provable_first; [exact Hinput |]. now rewrite <- Hbody.
  Qed.

  Lemma refutation_provable goal steps computed :
    sldDerivation program rule goal steps computed [] ->
    provable program (map (substitute computed) goal).
  Proof. intros (Hprogram & _ & Hresolves). eauto using resolves_provable, provable_nil. Qed.

  Lemma variables_bounded used : exists bound, forall x, In x used -> (x < bound)%N.
  Proof.
    induction used as [| y used [bound IH]]; [now exists 0%N |].
    exists (y + 1 + bound)%N. intros x [-> | Hx%IH]; lia.
  Qed.

  (** Shifting a clause above the used variables lets one substitution serve goal and clause. *)
  Lemma fresh_variant used n (c : clause F) (forGoal forClause : substitution F N) :
    exists step u, position step = n /\ input step = c /\ renamedApart used [step] /\
      (forall x, In x used -> u x = forGoal x) /\
      substitute u (conclusion (variant step)) = substitute forClause (conclusion c) /\
      map (substitute u) (hypotheses (variant step)) = map (substitute forClause) (hypotheses c).
  Proof.
    destruct (variables_bounded used) as [bound Hbound].
    set (step := {| position := n; input := c; renaming x := (bound + x)%N |}).
    set (u x := if (x <? bound)%N then forGoal x else forClause (x - bound)%N).
    assert (Hshifted : forall t, substitute (fun x => u (bound + x)%N) t = substitute forClause t).
    { intros t. apply substitute_ext. intros x _. unfold u.
      destruct (N.ltb_spec (bound + x) bound); [| f_equal]; lia. }
    exists step, u. destruct (variant_instance u step) as [-> ->]. repeat split.
    - intros x y _ _. simpl. lia.
    - change (clauseVariables (variant step))
        with (goalVariables (map (rename (renaming step)) (conclusion c :: hypotheses c))).
      intros y (? & (t & <- & _)%in_map_iff & Hy)%in_flat_map Hused%Hbound.
      apply variables_substitute in Hy as (x & _ & [Hy | []]). simpl in Hy. lia.
    - intros x Hx%Hbound%N.ltb_lt. unfold u. now rewrite Hx.
    - apply Hshifted.
    - apply map_ext, Hshifted.
  Qed.

  Lemma map_substitute_agree s u goal :
    (forall x, In x (goalVariables goal) -> s x = u x) ->
    map (substitute s) goal = map (substitute u) goal.
  Proof.
    intros Hsame. apply map_ext_in. intros t Ht. apply substitute_ext.
    intros x Hx. apply Hsame, in_flat_map. eauto.
  Qed.

  Hypothesis Hrule : alwaysSelects rule.

  Lemma provedIn_step total used goal instance :
    provedIn program (S total) (map (substitute instance) goal) -> incl (goalVariables goal) used ->
    exists step atom u,
      rule goal (position step) /\ nth_error goal (position step) = Some atom /\
      In (input step) program /\ renamedApart used [step] /\
      (forall x, In x used -> u x = instance x) /\
      substitute u atom = substitute u (conclusion (variant step)) /\
      provedIn program total (map (substitute u) (expand step goal)).
  Proof.
    intros Hproved Hgoal. destruct (Hrule goal) as (n & Hinside%nth_error_Some & Hselected).
    { intros ->. inversion Hproved. }
    destruct (nth_error goal n) as [atom |] eqn:Hatom; [| easy].
    destruct (nth_error_split _ _ Hatom) as (before & after & Hsplit & Hlength).
    rewrite Hsplit, map_app in Hproved.
    apply provedIn_select in Hproved as (? & c & forClause & [= <-] & Hc & Hhead & Hproved).
    destruct (fresh_variant used n c instance forClause)
      as (step & u & <- & <- & Hapart & Hagree & Hconclusion & Hbody).
    assert (Hsame : forall t, In t goal -> substitute u t = substitute instance t).
    { intros t Ht. apply substitute_ext. intros x Hx. apply Hagree, Hgoal, in_flat_map. eauto. }
    exists step, atom, u. do 5 (split; [assumption |]). subst goal. split.
    - rewrite Hconclusion, Hsame; auto using in_elt.
    - unfold expand. rewrite <- Hlength, replaceAt_middle, !map_app, Hbody.
      now rewrite (map_ext_in _ (substitute instance) before),
        (map_ext_in _ (substitute instance) after) by auto using in_or_app, in_cons.
  Qed.

  Lemma provedIn_resolves total : forall used goal instance,
    provedIn program total (map (substitute instance) goal) -> incl (goalVariables goal) used ->
    exists steps computed rest,
      Forall (fun step => In (input step) program) steps /\ renamedApart used steps /\
      resolves rule goal steps computed [] /\
      forall x, In x used -> instance x = substitute rest (computed x).
  Proof.
    induction total as [| total IH]; intros used goal instance Hproved Hgoal.
    - destruct goal; [| inversion Hproved]. exists [], Var, instance. repeat constructor.
    - destruct (provedIn_step _ _ _ _ Hproved Hgoal) as (step & atom & u & Hselected & Hatom &
        Hinput & (Hinjective & Hfresh & _) & Hagree & Hunifies & Hnext).
      apply resolutionUnifier_exists in Hunifies as (s & Hs & Habsorbs).
      pose proof (unifier_relevant _ _ _ _ _ Hgoal Hatom Hs) as Hrelevant.
      rewrite <- (absorbs_map _ _ _ Habsorbs) in Hnext.
      destruct (IH _ _ _ Hnext (resolvent_variables _ _ _ _ _ Hgoal Hatom Hrelevant))
        as (later & computed & rest & Hprogram & Hapart & Hresolves & Hrest).
      exists (step :: later), (andThen s computed), rest. repeat split; auto.
      + now apply (resolvesStep _ _ _ atom).
      + intros x Hx. transitivity (substitute u (s x)).
        { rewrite <- (Hagree x Hx). symmetry. exact (Habsorbs (Var x)). }
        unfold andThen. rewrite substitute_compose. apply substitute_ext.
        intros y Hy. apply Hrest, (proj2 Hrelevant x); auto using in_or_app.
  Qed.

  Lemma provable_refutation goal instance :
    provable program (map (substitute instance) goal) ->
    exists steps computed rest, sldDerivation program rule goal steps computed [] /\
      map (substitute instance) goal = map (substitute rest) (map (substitute computed) goal).
  Proof.
    intros [total Hproved]. destruct (provedIn_resolves _ _ _ _ Hproved (incl_refl _))
      as (steps & computed & rest & Hprogram & Hapart & Hresolves & Hrest).
    exists steps, computed, rest. split; [easy |].
    rewrite <- map_andThen. now apply map_substitute_agree.
  Qed.
End Adequacy.
