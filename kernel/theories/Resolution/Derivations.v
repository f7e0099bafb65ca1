(** A derivation solves a system of equations.

    Replacing atoms by the bodies of the chosen clauses, with no unification at all, leaves an
    equation for each step and a remainder. If the clauses are renamed apart, the steps make a
    derivation exactly when the equations have a unifier, and it computes a most general one.
    The lifting and the switching lemma both follow from this. *)
From Coq Require Import List NArith.
From DatalogVerify.Spec Require Import Terms Resolution.
From DatalogVerify.Support Require Import TermFacts.
From DatalogVerify.Resolution Require Import Unifiers.
Import ListNotations.

Section Derivations.
  Context {F : Type}.
  Local Notation term := (term F N).
  Implicit Types (s u : substitution F N) (goal : list term) (step : choice F) (used : list N).

  Lemma map_replaceAt (f : term -> term) n atoms goal :
    map f (replaceAt n atoms goal) = replaceAt n (map f atoms) (map f goal).
  Proof. unfold replaceAt. now rewrite !map_app, firstn_map, skipn_map. Qed.

  Lemma replaceAt_middle before (atom : term) after atoms :
    replaceAt (length before) atoms (before ++ atom :: after) = before ++ atoms ++ after.
  Proof. unfold replaceAt. induction before as [| t before IH]; simpl in *; congruence. Qed.

  Lemma goalVariables_incl goal used :
    incl (goalVariables goal) used <-> Forall (fun t => incl (variables t) used) goal.
  Proof.
    rewrite Forall_forall. unfold incl, goalVariables. setoid_rewrite in_flat_map. firstorder.
  Qed.

  Definition expand step goal := replaceAt (position step) (hypotheses (variant step)) goal.

  Lemma unifier_relevant used goal step atom s :
    incl (goalVariables goal) used -> nth_error goal (position step) = Some atom ->
    resolutionUnifier s atom (conclusion (variant step)) ->
    relevant s (clauseVariables (variant step) ++ used).
  Proof.
    intros Hgoal Hatom%nth_error_In (_ & _ & Hrelevant). apply (relevant_weaken _ _ _ Hrelevant).
    apply incl_app; [| apply incl_appl, incl_appl, incl_refl].
    apply incl_appr. intros x Hx. apply Hgoal, in_flat_map. eauto.
  Qed.

  Lemma resolvent_variables used goal step atom s :
    incl (goalVariables goal) used -> nth_error goal (position step) = Some atom ->
    relevant s (clauseVariables (variant step) ++ used) ->
    incl (goalVariables (map (substitute s) (expand step goal)))
      (clauseVariables (variant step) ++ used).
  Proof.
    intros Hgoal (before & after & -> & Hposition)%nth_error_split Hrelevant.
    apply goalVariables_incl, Forall_map.
    eapply Forall_impl; [intros t; apply relevant_variables, Hrelevant |].
    apply goalVariables_incl. unfold expand. rewrite <- Hposition, replaceAt_middle.
    intros x. specialize (Hgoal x). revert Hgoal. unfold clauseVariables, goalVariables.
    rewrite !flat_map_app. cbn [flat_map]. rewrite !in_app_iff. tauto.
  Qed.

  (** * The equations of a list of steps *)

  Fixpoint unfolding goal steps : option (list (term * term) * list term) :=
    match steps with
    | [] => Some ([], goal)
    | step :: later =>
        match nth_error goal (position step), unfolding (expand step goal) later with
        | Some atom, Some (E, remainder) => Some ((atom, conclusion (variant step)) :: E, remainder)
        | _, _ => None
        end
    end.

  Lemma variant_fixed s step :
    (forall x, In x (clauseVariables (variant step)) -> s x = Var x) ->
    substitute s (conclusion (variant step)) = conclusion (variant step) /\
    map (substitute s) (hypotheses (variant step)) = hypotheses (variant step).
  Proof.
    generalize (variant step). intros c Hfixed. split.
    - apply substitute_fixed. intros x Hx. apply Hfixed, in_or_app. now left.
    - rewrite <- (map_id (hypotheses c)) at 2. apply map_ext_in. intros t Ht.
      apply substitute_fixed. intros x Hx. apply Hfixed, in_flat_map. exists t. simpl. auto.
  Qed.

  (** This is what renaming apart is for: bindings made earlier leave the later clauses alone. *)
  Lemma unfolding_substitute s steps : forall used goal,
    renamedApart used steps -> (forall x, ~ In x used -> s x = Var x) ->
    unfolding (map (substitute s) goal) steps =
    match unfolding goal steps with
    | Some (E, remainder) => Some (instantiate s E, map (substitute s) remainder)
    | None => None
    end.
  Proof.
    induction steps as [| step later IH]; [reflexivity |].
    intros used goal (_ & Hfresh & Hlater) Hdomain. cbn [unfolding].
    destruct (variant_fixed s step) as [Hconclusion Hhypotheses]; [auto |].
    replace (expand step (map _ goal)) with (map (substitute s) (expand step goal))
      by (unfold expand; now rewrite map_replaceAt, Hhypotheses).
    rewrite nth_error_map, (IH _ _ Hlater)
      by (intros x; rewrite in_app_iff; specialize (Hdomain x); tauto).
    destruct (nth_error goal (position step)); [| reflexivity].
    destruct (unfolding _ later) as [[E remainder] |]; [| reflexivity].
    cbn [option_map instantiate map fst snd]. now rewrite Hconclusion.
  Qed.

  Lemma resolves_solves rule goal steps computed last :
    resolves rule goal steps computed last ->
    forall used, incl (goalVariables goal) used -> renamedApart used steps ->
    exists E remainder, unfolding goal steps = Some (E, remainder) /\
      solves computed E /\ last = map (substitute computed) remainder.
  Proof.
    induction 1 as [goal | goal step atom s later computed last _ Hatom Hs _ IH]; intros used Hgoal.
    - intros _. exists [], goal. split; [reflexivity | split; [apply solves_nil |]].
      now rewrite (map_ext _ _ substitute_identity), map_id.
    - intros (_ & _ & Hlater). pose proof (unifier_relevant _ _ _ _ _ Hgoal Hatom Hs) as Hrelevant.
      destruct (IH _ (resolvent_variables _ _ _ _ _ Hgoal Hatom Hrelevant) Hlater)
        as (E' & remainder' & Hunfolding & Hsolves & ->).
      rewrite (unfolding_substitute s _ _ _ Hlater (proj1 Hrelevant)) in Hunfolding.
      cbn [unfolding]. rewrite Hatom. fold (expand step goal) in Hunfolding.
      destruct (unfolding (expand step goal) later) as [[E remainder] |]; [| discriminate].
      injection Hunfolding as <- <-. eexists _, remainder. split; [reflexivity | split].
      + apply solves_cons; [now apply resolutionUnifier_solves | exact Hsolves].
      + symmetry. apply map_andThen.
  Qed.

  Lemma unifiable_resolves u steps : forall used goal E remainder,
    incl (goalVariables goal) used -> renamedApart used steps ->
    unfolding goal steps = Some (E, remainder) -> unifies u E ->
    exists computed last, resolves anyAtom goal steps computed last.
  Proof.
    induction steps as [| step later IH]; [repeat econstructor |].
    intros used goal E remainder Hgoal (_ & _ & Hlater). cbn [unfolding].
    destruct (nth_error goal (position step)) as [atom |] eqn:Hatom; [| discriminate].
    destruct (unfolding _ later) as [[E' remainder'] |] eqn:Hunfolding; [| discriminate].
    intros [= <- <-] [(s & Hs & Habsorbs)%resolutionUnifier_exists Hrest]%unifies_cons.
    pose proof (unifier_relevant _ _ _ _ _ Hgoal Hatom Hs) as Hrelevant.
    edestruct (IH _ _ (instantiate s E') (map (substitute s) remainder')
      (resolvent_variables _ _ _ _ _ Hgoal Hatom Hrelevant) Hlater)
      as (computed & last & Hresolves).
    - now rewrite (unfolding_substitute s _ _ _ Hlater (proj1 Hrelevant)), Hunfolding.
    - now apply absorbs_unifies.
    - exists (andThen s computed), last. now apply (resolvesStep _ _ _ atom).
  Qed.

  Lemma unifiable_derivation program u goal steps E remainder :
    Forall (fun step => In (input step) program) steps ->
    renamedApart (goalVariables goal) steps ->
    unfolding goal steps = Some (E, remainder) -> unifies u E ->
    exists computed, solves computed E /\
      sldDerivation program anyAtom goal steps computed (map (substitute computed) remainder).
  Proof.
    intros Hprogram Hapart Hunfolding Hu.
    destruct (unifiable_resolves u steps _ _ _ _ (incl_refl _) Hapart Hunfolding Hu)
      as (computed & last & Hresolves).
    destruct (resolves_solves _ _ _ _ _ Hresolves _ (incl_refl _) Hapart)
      as (E' & remainder' & Hsame & Hsolves & ->).
    rewrite Hunfolding in Hsame. injection Hsame as <- <-. now exists computed.
  Qed.

  (** * Lifting *)

  Lemma lifting program rule goal instance steps computed last :
    sldDerivation program rule (map (substitute instance) goal) steps computed last ->
    (forall x, ~ In x (goalVariables goal) -> instance x = Var x) ->
    renamedApart (goalVariables goal) steps ->
    exists lifted remainder,
      sldDerivation program anyAtom goal steps lifted (map (substitute lifted) remainder) /\
      moreGeneral lifted (andThen instance computed) /\
      last = map (substitute (andThen instance computed)) remainder.
  Proof.
    intros (Hprogram & HapartInstance & Hresolves) Hdomain Hapart.
    destruct (resolves_solves _ _ _ _ _ Hresolves _ (incl_refl _) HapartInstance)
      as (E' & remainder' & Hinstance & [Hunifies _] & ->).
    rewrite (unfolding_substitute _ _ _ _ Hapart Hdomain) in Hinstance.
    destruct (unfolding goal steps) as [[E remainder] |] eqn:Hunfolding; [| discriminate].
    injection Hinstance as <- <-. apply unifies_instantiate in Hunifies.
    destruct (unifiable_derivation _ _ _ _ _ _ Hprogram Hapart Hunfolding Hunifies)
      as (lifted & [_ Hgeneral] & Hderivation).
    exists lifted, remainder. split; [exact Hderivation | split].
    - exists (andThen instance computed). intros x. symmetry. exact (Hgeneral _ Hunifies (Var x)).
    - symmetry. apply map_andThen.
  Qed.
End Derivations.
