(** [check] accepts exactly the requests that the specification describes. *)
From stdpp Require Import tactics.
From Coq Require Import List Uint63.
From DatalogVerify.Spec Require Import Syntax Semantics Arithmetic Negation Safety Request.
From DatalogVerify.Support Require Import Ranges Buckets Constants.
From DatalogVerify.Joins Require Import Dictionary Rows Store Loading Search.
From DatalogVerify.Check Require Import Admission Closure Inference Check.

Lemma factsIn_decidable q s a : factsIn q s a \/ ~ factsIn q s a.
Proof.
  assert (In a (map (fun i => factAt q (item s i)) (indices (count s))) <-> factsIn q s a) as <-.
  { unfold factsIn, contains. rewrite in_map_iff. setoid_rewrite indices_spec. naive_solver. }
  edestruct (in_dec (fun x y : fact => decide (x = y))); eauto.
Qed.

Lemma certified_decidable q a : certified q a \/ ~ certified q a.
Proof.
  unfold certified, given.
  destruct (factsIn_decidable q (facts q) a), (factsIn_decidable q (steps q) a); tauto.
Qed.

Lemma searchesFrom_all q (Q : list literal -> Prop) (Q' : clause -> Prop) P :
  (forall r ranks, In r P -> closing q r = true -> Q (planned ranks r) <-> Q' r) ->
  forall position plans,
    (forall task, In task (searchesFrom q position P plans) -> Q (snd task)) <->
    (forall r, In r (filter (closing q) P) -> Q' r).
Proof.
  intros Hsame position plans. rewrite <- !Forall_forall. revert position plans.
  induction P as [| r P IH]; intros position plans; simpl in *; [done |].
  destruct (closing q r) eqn:Hclosing; [rewrite !Forall_cons_iff; simpl; rewrite Hsame by auto |];
    now rewrite IH by auto.
Qed.

Section Correctness.
  Context (q : request) (Hadmissible : admissible q).
  Notation d := (makeDictionary (constants q)).
  Notation knownRow := (fun r : row => Forall (known d) (arguments r)).
  Notation denote := (mapAtom (decode d)).

  Lemma admissible_faithful : faithful d.
  Proof. apply makeDictionary_faithful, repeatedConstant_distinct, Hadmissible. Qed.

  Lemma admissible_rule r : In r (program q) -> admissibleRule q r.
  Proof. apply Forall_forall, Hadmissible. Qed.

  Lemma rowsIn_known wanted sources r :
    Forall (codesInRange q) sources -> rowsIn (rowAt q) wanted sources r -> knownRow r.
  Proof. rewrite Forall_forall. intros Hrange (x & s & Hs & Hx & <- & _). now apply (Hrange s). Qed.

  Lemma stores_denotes st X r :
    stores st X -> (forall r, X r -> knownRow r) -> knownRow r ->
    inStore st r = true <-> exists r', X r' /\ denote r' = denote r.
  Proof.
    intros (_ & -> & _) Hknown Hr. split; [eauto |].
    intros (r' & Hr' & Hsame). apply (decode_injective d admissible_faithful) in Hsame as <-; auto.
  Qed.

  Lemma storeOf_stores s : stores (storeOf q s) (rowsIn (rowAt q) (fun _ => true) (s :: nil)).
  Proof. apply buildStore_stores. Qed.

  Lemma storeOf_spec s r :
    codesInRange q s -> knownRow r ->
    inStore (storeOf q s) r = true <-> factsIn q s (denote r).
  Proof.
    intros Hrange Hr. erewrite stores_denotes; [| apply storeOf_stores | | assumption].
    - split.
      + intros (r' & (x & ? & [<- | []] & Hx & <- & _) & Hsame). now exists x.
      + intros (x & Hx & Hsame). exists (rowAt q x). split; [exists x, s; simpl; auto | assumption].
    - intros r'. apply rowsIn_known. auto.
  Qed.

  Notation modelRows := (rowsIn (rowAt q) (stored q) (facts q :: steps q :: nil)).

  Lemma modelRows_known r : modelRows r -> knownRow r.
  Proof. apply rowsIn_known. repeat constructor; apply Hadmissible. Qed.

  Lemma modelRows_denote a :
    restricted (stored q) (certified q) a <-> exists r, modelRows r /\ denote r = a.
  Proof.
    split.
    - intros [[(x & Hx & <-) | (x & Hx & <-)] Hstored]; exists (rowAt q x); (split; [| done]).
      + exists x, (facts q). simpl. auto.
      + exists x, (steps q). simpl. auto.
    - intros (r & (x & s & [<- | [<- | []]] & Hx & <- & Hstored) & <-); (split; [| done]);
        [left | right]; now exists x.
  Qed.

  Lemma closed_stored p : closed q p = true -> stored q p = true.
  Proof. unfold stored. now intros ->. Qed.

  Lemma usable_reads r : usable q r = true -> Forall (readsOnly (stored q)) (sideLiterals r).
  Proof.
    unfold usable, sideLiterals. rewrite forallb_forall, Forall_app, !Forall_map, !Forall_forall.
    simpl. auto using closed_stored.
  Qed.

  Context (model : store) (Hmodel : stores model modelRows).

  Lemma stepRow_known i : i ≺ count (steps q) -> knownRow (stepRow q i).
  Proof.
    intros Hi. destruct Hadmissible as (_ & (_ & Hsteps & _) & _). apply Hsteps.
    now exists i.
  Qed.

  Lemma stepFailure_none i :
    i ≺ count (steps q) ->
    stepFailure q d (storeOf q (facts q))
      (indexRules d model (usableRules q)) i = None <->
    validStep q i.
  Proof.
    intros Hi. unfold stepFailure, validStep. rewrite <- forallb_Forall.
    destruct (forallb _ (premisesOf q i)) eqn:Hearlier; [| intuition congruence].
    rewrite forallb_forall in Hearlier. cbv zeta.
    etransitivity; [apply (unless_none _ (Unjustified i)) |].
    unfold isJustified. rewrite orb_true_iff.
    rewrite (followsByRule_spec d _ _ _ _ admissible_faithful Hmodel modelRows_known
        modelRows_denote).
    - unfold justified, mapRule. cbn [head body]. rewrite map_map.
      pose proof (storeOf_spec (facts q) _ ltac:(apply Hadmissible) (stepRow_known i Hi)) as Hgiven.
      destruct (premisesOf q i); cbn [map]; [rewrite Hgiven |]; intuition done.
    - apply Forall_forall. intros r [Hr Husable]%filter_In.
      split; [now apply admissible_rule | now apply usable_reads].
    - constructor; [now apply stepRow_known |]. apply Forall_map, Forall_forall.
      eauto using stepRow_known, below_trans.
  Qed.

  Lemma stepsFailure_none : stepsFailure q d model = None <-> validSteps q.
  Proof.
    unfold stepsFailure. rewrite firstBelow_none.
    split; intros Hall i Hi; apply stepFailure_none; auto.
  Qed.

  Lemma search_unviolated r ranks :
    In r (program q) -> closing q r = true ->
    search d (compile d model nil (planned ranks r)) NoBindings = None <->
    ~ violated (certified q) r.
  Proof.
    intros Hr Hclosing.
    destruct (proj2 (admissible_rule r Hr) Hclosing) as (Hsafe & Husable & Hbody).
    assert (Forall (readsOnly (stored q)) (violation r)) as Hreads.
    { unfold violation. rewrite !Forall_app, !Forall_map. repeat split.
      - eapply Forall_impl; [| exact Hbody]. intros a. apply closed_stored.
      - now apply usable_reads.
      - repeat constructor. now apply closed_stored. }
    assert (search d
              (compile d model nil (planned ranks r)) NoBindings <> None <->
            violated (certified q) r) as <-; [| destruct (search _ _ _); naive_solver].
    rewrite (search_decides d _ _ _ admissible_faithful Hmodel modelRows_known modelRows_denote
               _ _ (planned_bound ranks r Hsafe) NoBindings) by now intros v.
    unfold violated. setoid_rewrite <- (fun g => holds_restricted _ (certified q) g _ Hreads).
    setoid_rewrite Forall_forall. setoid_rewrite planned_in.
    split; intros [g Hg]; exists g; [apply Hg | split; [now intros v | assumption]].
  Qed.

  Lemma missingFact_none position plans :
    firstIn (missingFact d model) (searchesFrom q position (program q) plans) = None <->
    nothingMissing q.
  Proof.
    unfold nothingMissing, isModel.
    rewrite firstIn_none, isClosed_unviolated by apply certified_decidable.
    rewrite <- (searchesFrom_all q
      (fun ls => search d (compile d model nil ls) NoBindings = None)
      _ _ search_unviolated position plans).
    split; [intros Hall; split; [now left |] | intros [_ Hall]];
      intros [k ls] Htask%Hall; now apply option_map_none in Htask || apply option_map_none.
  Qed.

  Lemma rowsFailing_nil test s (Q : fact -> Prop) :
    codesInRange q s -> (forall r, knownRow r -> test r = true <-> Q (denote r)) ->
    rowsFailing q test s = nil <-> forall a, factsIn q s a -> Q a.
  Proof.
    intros Hrange Htest. unfold rowsFailing. rewrite failuresBelow_nil. split.
    - intros Hall a (x & Hx & <-). apply Htest; [now apply Hrange |]. destruct Hx as (i & Hi & <-).
      auto.
    - intros Hall i Hi. assert (contains s (item s i)) as Hx by now exists i.
      apply Htest; [now apply Hrange |]. apply Hall. now exists (item s i).
  Qed.

  Lemma everyRow_listed (test : row -> bool) s :
    let listed r := if claimed q (symbol r) then test r else true in
    everyRow model listed = true -> In s (facts q :: steps q :: nil) ->
    rowsFailing q listed s = nil.
  Proof.
    intros listed Hall Hs. apply failuresBelow_nil. intros i Hi.
    destruct (claimed q (symbol (rowAt q (item s i)))) eqn:Hclaimed.
    - apply (stores_everyRow Hmodel Hall). exists (item s i), s. unfold contains, stored.
      rewrite Hclaimed, orb_true_r. eauto 6.
    - unfold listed. now rewrite Hclaimed.
  Qed.

  Lemma claimFailure_none : claimFailure q model = None <-> claimMatches q.
  Proof.
    pose proof Hadmissible as (_ & (Hfacts & Hsteps & Hclaim) & _). unfold claimFailure.
    set (supported := fun r : row => _ && _).
    set (listed := fun r : row => if claimed q _ then _ else _).
    transitivity (rowsFailing q supported (claim q) = nil /\
                  rowsFailing q listed (facts q) = nil /\ rowsFailing q listed (steps q) = nil).
    { cbv zeta. fold supported listed. destruct (everyRow _ _ && _) eqn:Hquick.
      2: { clearbody supported listed. repeat destruct (rowsFailing _ _ _); intuition congruence. }
      apply andb_true_iff in Hquick as [Hsupported Hlisted]. split; [intros _ | done].
      split; [| split; apply (everyRow_listed (inStore (storeOf q (claim q)))); simpl; auto].
      apply failuresBelow_nil. intros i Hi.
      apply (stores_everyRow (storeOf_stores (claim q)) Hsupported).
      exists (item (claim q) i), (claim q). unfold contains. simpl. intuition eauto. }
    assert (forall r, knownRow r -> supported r = true <->
              certified q (denote r) /\ claimed q (symbol (denote r)) = true) as Hsupported.
    { intros r Hr. unfold supported.
      rewrite andb_true_iff, (stores_denotes _ _ _ Hmodel modelRows_known Hr), <- modelRows_denote.
      unfold restricted, stored. rewrite orb_true_iff. simpl. tauto. }
    assert (forall r, knownRow r -> listed r = true <->
              (claimed q (symbol (denote r)) = true -> factsIn q (claim q) (denote r))) as Hlisted.
    { intros r Hr. unfold listed. rewrite <- storeOf_spec by assumption. simpl symbol.
      destruct (claimed q (symbol r)); intuition congruence. }
    rewrite (rowsFailing_nil _ _ (fun a => certified q a /\ claimed q (symbol a) = true)
               Hclaim Hsupported).
    rewrite !(rowsFailing_nil listed _
                (fun a => claimed q (symbol a) = true -> factsIn q (claim q) a))
      by assumption.
    unfold claimMatches, certified, given. clear. firstorder.
  Qed.
End Correctness.

Lemma failureOf_none q :
  admissible q ->
  failureOf q (makeDictionary (constants q)) = None <->
  validSteps q /\ nothingMissing q /\ claimMatches q.
Proof.
  intros Hadmissible. unfold failureOf. cbv zeta. rewrite !orElse_none.
  now rewrite stepsFailure_none, missingFact_none, claimFailure_none
    by (assumption || apply buildStore_stores).
Qed.

Theorem check_correct q :
  check q = Accepted <-> admissible q /\ validSteps q /\ nothingMissing q /\ claimMatches q.
Proof.
  unfold check. cbv zeta. pose proof (refusalOf_none q) as Hrefusal.
  destruct (refusalOf q _); [rewrite <- Hrefusal; intuition congruence |].
  rewrite <- Hrefusal. pose proof (failureOf_none q (proj1 Hrefusal eq_refl)) as <-.
  destruct (failureOf q _); intuition congruence.
Qed.

Theorem check_refuses q : (forall why, check q <> Refused why) <-> admissible q.
Proof.
  unfold check. cbv zeta. rewrite <- refusalOf_none. destruct (refusalOf q _) as [why |].
  - split; [| done]. intros Hnot. now destruct (Hnot why).
  - now destruct (failureOf q _).
Qed.
