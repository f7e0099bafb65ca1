(** What a part's share holds: only rows of the request, and all that its task can touch. *)
From stdpp Require Import tactics.
From Coq Require Import List Uint63.
From DatalogVerify.Spec Require Import Syntax Arithmetic Negation Safety Request.
From DatalogVerify.Support Require Import Ranges Buckets.
From DatalogVerify.Joins Require Import Dictionary Rows.
From DatalogVerify.Check Require Import Check.
From DatalogVerify.Parts Require Import Parts.

Lemma select_in {A} (s : sequence A) test rest x :
  In x (select s test rest) <-> (contains s x /\ test x = true) \/ In x rest.
Proof.
  unfold select, contains. rewrite foldRange_spec. setoid_rewrite <- indices_spec.
  apply fold_left_invariant; [naive_solver |]. intros seen kept i IH. setoid_rewrite in_app_iff.
  cbv zeta. destruct (test (item s i)) eqn:Htest; simpl; rewrite IH; clear IH; [naive_solver |].
  split; [naive_solver |]. intros [[(j & [Hj | [<- | []]] & <-) Hx] | Hrest]; eauto; congruence.
Qed.

Definition rowIn (q : request) (s : sequence address) (r : row) : Prop :=
  exists x, contains s x /\ rowAt q x = r.
Definition certifiedRow (q : request) (r : row) : Prop :=
  rowIn q (facts q) r \/ rowIn q (steps q) r.

Lemma select_rows q s (test : row -> bool) rest r :
  In r (map (rowAt q) (select s (fun x => test (rowAt q x)) rest)) <->
  (rowIn q s r /\ test r = true) \/ In r (map (rowAt q) rest).
Proof. unfold rowIn. rewrite !in_map_iff. setoid_rewrite select_in. naive_solver. Qed.

Record carries (q : request) (t : task) (s : share) : Prop := {
  carriesGiven r :
    In r (map (shareRow s) (givenRows s)) <-> rowIn q (facts q) r /\ ownsRow t r = true;
  carriesSteps i :
    i ≺ count (steps q) -> ownsRow t (stepRow q i) = true ->
    exists j, In j (inferences s) /\ shareRow s (fst (inferenceAt s j)) = stepRow q i /\
              map (shareRow s) (snd (inferenceAt s j)) = map (stepRow q) (premisesOf q i);
  carriesModel r :
    In r (map (shareRow s) (modelRows s)) <->
    certifiedRow q r /\ exists wish, In wish (demands t) /\ meets t r wish = true;
  carriesCertified r :
    In r (map (shareRow s) (certifiedRows s)) <->
    certifiedRow q r /\ claimed q (symbol r) = true /\ ownsRow t r = true;
  carriesClaim r :
    In r (map (shareRow s) (claimRows s)) <-> rowIn q (claim q) r /\ ownsRow t r = true }.

Lemma wishes_spec t r :
  existsb (fun wish => meets t r wish)
    (bucket (group (fun wish : demand => symbol (snd wish)) (demands t)) (symbol r)) = true <->
  exists wish, In wish (demands t) /\ meets t r wish = true.
Proof.
  destruct (files_group (fun wish : demand => symbol (snd wish)) (demands t)) as (_ & Hin & Hout).
  rewrite existsb_exists.
  split; intros ([chosen p] & Hwish & Hmeets); exists (chosen, p); split; eauto.
  apply andb_true_iff in Hmeets as [<-%Uint63.eqb_spec _]. now apply Hout in Hwish.
Qed.

Theorem shareOf_carries q t s : contents s = contents (shareOf q t) -> carries q t s.
Proof.
  unfold contents, shareOf. cbv zeta.
  cbn [shareRow givenRows inferences inferenceAt modelRows certifiedRows claimRows].
  rewrite !pair_equal_spec. intros ((((Hgiven & Hsteps) & Hmodel) & Hcertified) & Hclaim). split.
  - intros r. rewrite Hgiven, select_rows. simpl. tauto.
  - intros i Hi Howned.
    apply (f_equal (In (stepRow q i, map (stepRow q) (premisesOf q i)))) in Hsteps.
    match type of Hsteps with ?here = _ =>
      assert here as (j & [= Hrow Hpremises] & Hj)%in_map_iff end;
      [| eauto].
    rewrite Hsteps. apply in_map_iff. exists i. split; [simpl; now rewrite map_map |].
    apply select_in. left. split; [now exists i | assumption].
  - intros r. rewrite Hmodel, <- wishes_spec.
    rewrite !(select_rows q _
                (fun r => existsb (fun wish => meets t r wish) (bucket _ (symbol r)))).
    unfold certifiedRow. cbn [map In]. tauto.
  - intros r. rewrite Hcertified, !(select_rows q _ (fun r => claimed q (symbol r) && ownsRow t r)).
    rewrite andb_true_iff. unfold certifiedRow. simpl. tauto.
  - intros r. rewrite Hclaim, select_rows. simpl. tauto.
Qed.

Lemma splitVariable_bound ls v :
  splitVariable ls = Some v ->
  exists p rest, ls = Present p :: rest /\ In v (argumentVariables (arguments p)).
Proof.
  unfold splitVariable. generalize (patternsOf ls). intros ps.
  destruct ls as [| [p | p | c] rest]; [done | | done..]. intros Hchosen. exists p, rest.
  split; [done |].
  induction (argumentVariables (arguments p)) as [| w ws IH]; [done |]. cbn [fold_right] in Hchosen.
  destruct (fold_right _ None ws); [destruct (PrimInt63.ltb _ _) |]; simpl; intuition congruence.
Qed.

Lemma ownsColumns_matches d t g v p r :
  faithful d -> Forall (known d) (arguments r) -> owns t (encode d (g v)) = true ->
  matches g p (mapAtom (decode d) r) -> ownsColumns t v (arguments p) (arguments r) = true.
Proof.
  intros Hfaithful Hknown Howned [_ Hfits]. simpl in Hfits. revert Hfits. generalize (arguments p).
  induction Hknown as [| c codes Hc _ IH]; intros ts; inversion 1 as [| x ? ts' ? Hx Hts]; [done |].
  destruct x as [[? | w] |]; simpl in *; auto. rewrite IH by assumption.
  destruct (int_eqb_reflect w v) as [-> |]; [| done]. apply Hfaithful in Hx as <-; [| assumption].
  now rewrite Howned.
Qed.
