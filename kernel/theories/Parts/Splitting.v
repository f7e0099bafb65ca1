(** If every part is accepted, [check] accepts the whole. *)
From stdpp Require Import tactics.
From Coq Require Import List ZArith Lia Uint63.
From DatalogVerify.Spec Require Import Syntax Semantics Arithmetic Negation Safety Request.
From DatalogVerify.Support Require Import Ranges Buckets.
From DatalogVerify.Semantics Require Import PerfectModel.
From DatalogVerify.Joins Require Import Dictionary Rows Store Loading Search.
From DatalogVerify.Check Require Import Admission Closure Inference Check Correctness.
From DatalogVerify.Parts Require Import Parts Shares.

Lemma shareStore_stores t s rows wanted :
  stores (shareStore t s rows wanted) (fun r => In r (map (shareRow s) rows)).
Proof. apply listStore_stores. Qed.

Section OnePart.
  Context (q : request) (Hadmissible : admissible q) (n k : int) (s : share).
  Notation d := (makeDictionary (constants q)).
  Notation t := (taskOf q n k).
  Notation knownRow := (fun r : row => Forall (known d) (arguments r)).
  Notation denote := (mapAtom (decode d)).
  Context (Hcarries : carries q t s).

  Let inModel (r : row) : Prop := In r (map (shareRow s) (modelRows s)).
  Let M : interpretation fact := fun a => exists r, inModel r /\ denote r = a.

  Lemma certifiedRow_known r : certifiedRow q r -> knownRow r.
  Proof.
    destruct Hadmissible as (_ & (Hfacts & Hsteps & _) & _).
    intros [(x & Hx & <-) | (x & Hx & <-)]; [now apply Hfacts | now apply Hsteps].
  Qed.

  Lemma certifiedRow_denote a : certified q a <-> exists r, certifiedRow q r /\ denote r = a.
  Proof.
    split.
    - intros [(x & Hx & <-) | (x & Hx & <-)]; exists (rowAt q x); (split; [| done]);
        [left | right]; now exists x.
    - intros (r & [(x & Hx & <-) | (x & Hx & <-)] & <-); [left | right]; now exists x.
  Qed.

  Lemma inModel_known r : inModel r -> knownRow r.
  Proof. intros [Hr _]%(carriesModel _ _ _ Hcarries). now apply certifiedRow_known. Qed.

  Lemma inModel_certified a : M a -> certified q a.
  Proof.
    intros (r & [Hr _]%(carriesModel _ _ _ Hcarries) & <-). apply certifiedRow_denote.
    eauto.
  Qed.

  Definition ownsGrounding (chosen : option variable) (g : grounding constant variable) : Prop :=
    match chosen with Some v => owns t (encode d (g v)) = true | None => True end.

  Lemma demanded_inModel chosen p g a :
    In (chosen, p) (demands t) -> ownsGrounding chosen g -> certified q a -> matches g p a -> M a.
  Proof.
    intros Hwish Howned (r & Hr & <-)%certifiedRow_denote Hmatch. exists r. split; [| done].
    apply (carriesModel _ _ _ Hcarries). split; [assumption |]. exists (chosen, p).
    split; [assumption |].
    apply andb_true_iff. split; [apply Uint63.eqb_spec, Hmatch |].
    destruct chosen as [v |]; [| done].
    apply (ownsColumns_matches d _ g); auto using admissible_faithful. now apply certifiedRow_known.
  Qed.

  Context (model : store) (Hmodel : stores model inModel).

  Lemma inferencesHold_justified i :
    inferencesHold t s d model = true -> i ≺ count (steps q) -> ownsRow t (stepRow q i) = true ->
    Forall (fun j => j ≺ i) (premisesOf q i) -> validStep q i.
  Proof.
    unfold inferencesHold. rewrite forallb_forall. intros Hall Hi Howned Hearlier.
    split; [assumption |].
    destruct (carriesSteps _ _ _ Hcarries i Hi Howned) as (j & Hj%Hall & Hrow & Hpremises).
    destruct (inferenceAt s j) as [x premises]. cbn [fst snd] in *. rewrite Hrow, Hpremises in Hj.
    apply orb_true_iff in Hj as [Hgiven | Hrule]; [right | left].
    - destruct (premisesOf q i); [| done]. split; [done |].
      apply shareStore_stores, (carriesGiven _ _ _ Hcarries) in Hgiven
        as [(y & Hy & Hsame) _].
      exists y. split; [assumption |]. unfold factAt. now rewrite Hsame.
    - apply (followsByRule_spec d _ _ (fun _ => true) M (admissible_faithful q Hadmissible)
               Hmodel inModel_known) in Hrule as (r & g & Hr & Hinstance & Hconditions & Habsent).
      + exists r, g. split; [assumption |].
        split; [rewrite Hinstance; unfold mapRule; simpl; now rewrite map_map |].
        split; [assumption |]. rewrite Forall_forall in *. intros p Hp a Ha Hmatch.
        apply (Habsent p Hp a); [| assumption]. apply (demanded_inModel None p g); [| done..].
        apply in_or_app. right. apply in_flat_map. exists r. auto using in_map.
      + intros a. unfold restricted, M. tauto.
      + apply Forall_forall. intros r [Hr _]%filter_In. split; [now apply (admissible_rule q) |].
        apply Forall_forall. now intros [].
      + constructor; [now apply stepRow_known |]. apply Forall_map.
        eapply Forall_impl; [| exact Hearlier]. intros l Hl.
        exact (stepRow_known q Hadmissible l (below_trans _ _ _ Hl Hi)).
  Qed.

  Lemma holds_inModel ls g :
    In ls (ownSearches t) -> ownsGrounding (splitVariable ls) g ->
    Forall (holds (certified q) g) ls -> Forall (holds M g) ls.
  Proof.
    intros Hls Howned. rewrite !Forall_forall. intros Hall l Hl. specialize (Hall l Hl).
    destruct l as [p | p | c]; [| intros a Ha%inModel_certified; now apply Hall | assumption].
    destruct Hall as (a & Ha & Hmatch). exists a. split; [| assumption].
    apply (demanded_inModel (splitVariable ls) p g); [| assumption..].
    apply in_or_app. left. apply in_flat_map. exists ls. split; [assumption |].
    apply in_map, in_flat_map. exists (Present p). simpl. auto.
  Qed.

  Lemma ownedViolation_found ls g :
    unbound nil ls = nil -> ownsGrounding (splitVariable ls) g -> Forall (holds M g) ls ->
    ownedViolation t d model ls <> None.
  Proof.
    intros Hbound Howned Hall. unfold ownedViolation.
    pose proof (admissible_faithful q Hadmissible) as Hfaithful.
    pose proof (search_decides d _ _ M Hfaithful Hmodel inModel_known (fun _ => iff_refl _))
      as Hsearch.
    assert (ready d nil NoBindings /\ agrees d g nil NoBindings) as [Hready Hagree]
      by (split; now intros v).
    destruct (splitVariable ls) as [v |] eqn:Hsplit; [| apply (Hsearch ls nil); eauto].
    apply splitVariable_bound in Hsplit as (p & rest & -> & Hv).
    apply unbound_cons in Hbound as [_ Hbound]. apply Forall_cons_iff in Hall as [Hfirst Hrest].
    apply (probe_decides d _ _ M Hfaithful Hmodel inModel_known (fun _ => iff_refl _) nil p
             (fun g => ownsGrounding (Some v) g /\ Forall (holds M g) rest)); [| eauto..].
    rewrite <- (app_nil_r (argumentVariables _)) in Hv.
    intros env Hready'. specialize (Hsearch rest _ Hbound env Hready'). unfold ownsGrounding.
    rewrite (Hready' v Hv). destruct (owns t (encode d (valueOf d env v))) eqn:Howner.
    - rewrite Hsearch. split; intros (g' & Hagree' & Hg'); exists g'; [| tauto].
      now rewrite (Hagree' v Hv).
    - split; [done |]. intros (g' & Hagree' & Hg' & _). rewrite (Hagree' v Hv) in Hg'. congruence.
  Qed.
End OnePart.

Lemma sameRows_same t s xs ys :
  sameRows t s xs ys = true -> forall r, In r (map (shareRow s) xs) <-> In r (map (shareRow s) ys).
Proof.
  assert (forall a b X Y r, stores a X -> stores b Y -> everyRow a (inStore b) = true -> X r -> Y r)
    as Hincluded by (intros a b X Y r (_ & _ & Ha) (_ & <- & _); apply Ha).
  intros [Hforth Hback]%andb_true_iff r.
  pose proof (fun rows => shareStore_stores t s rows nil) as Hstores. split.
  - exact (Hincluded _ _ _ _ r (Hstores xs) (Hstores ys) Hforth).
  - exact (Hincluded _ _ _ _ r (Hstores ys) (Hstores xs) Hback).
Qed.

(** Part [k] was split off and accepted, here or on a copy of its share. *)
Definition partAccepted (q : request) (n k : int) : Prop :=
  exists sent received,
    splitOff q n k = Some sent /\ contents received = contents sent /\
    checkPart (taskOf q n k) received = true.

Section AllParts.
  Context (q : request) (n : int) (Hsome : 0%uint63 ≺ n).
  Context (Hparts : forall k, k ≺ n -> partAccepted q n k).
  Notation d := (makeDictionary (constants q)).

  Lemma parts_admitted : admissible q /\ inOrder q = true.
  Proof.
    destruct (Hparts _ Hsome) as (sent & _ & Hsplit & _). unfold splitOff in Hsplit.
    rewrite <- refusalOf_none. destruct (refusalOf q _); [done |].
    rewrite Hsome in Hsplit. now destruct (inOrder q).
  Qed.

  Lemma parts_cover (c : code) :
    exists k s, owns (taskOf q n k) c = true /\ carries q (taskOf q n k) s /\
                partHolds (taskOf q n k) s d = true.
  Proof.
    destruct (Hparts (c mod n)%uint63) as (sent & s & Hsplit & Hcontents & Hholds).
    { apply ltb_spec. rewrite mod_spec. apply Z.mod_pos_bound. now apply ltb_spec in Hsome. }
    exists (c mod n)%uint63, s. split; [now apply Uint63.eqb_spec |]. split; [| exact Hholds].
    apply shareOf_carries. unfold splitOff in Hsplit.
    destruct (refusalOf q _); [done |]. destruct (_ && _); congruence.
  Qed.

  Lemma parts_validSteps : validSteps q.
  Proof.
    destruct parts_admitted as [Hadmissible Horder]. intros i Hi.
    destruct (parts_cover (hd 0%uint63 (arguments (stepRow q i))))
      as (k & s & Howned & Hcarries & Hholds).
    unfold partHolds in Hholds. cbv zeta in Hholds. rewrite !andb_true_iff in Hholds.
    eapply (inferencesHold_justified q Hadmissible n k s Hcarries);
      [apply shareStore_stores | apply Hholds | assumption.. |].
    unfold inOrder in Horder. destruct (firstBelow _ _) eqn:Hfirst in Horder; [done |].
    rewrite firstBelow_none in Hfirst. now apply forallb_Forall, (unless_none _ tt), Hfirst.
  Qed.

  Lemma parts_unviolated ls g :
    In ls (map snd (searchesFrom q 0%uint63 (program q) (plans q))) -> unbound nil ls = nil ->
    ~ Forall (holds (certified q) g) ls.
  Proof.
    destruct parts_admitted as [Hadmissible _]. intros Hls Hbound Hall.
    destruct (parts_cover
                (match splitVariable ls with Some v => encode d (g v) | None => 0%uint63 end))
      as (k & s & Howned & Hcarries & Hholds).
    assert (In ls (ownSearches (taskOf q n k)) /\ ownsGrounding q n k (splitVariable ls) g)
      as [Hown Hg].
    { unfold ownSearches. rewrite filter_In. now destruct (splitVariable ls). }
    unfold partHolds in Hholds. cbv zeta in Hholds.
    rewrite !andb_true_iff, forallb_forall in Hholds.
    destruct Hholds as ((_ & Hnone) & _). specialize (Hnone ls Hown).
    destruct (ownedViolation _ _ _ _) eqn:Hfound in Hnone; [done |]. revert Hfound.
    apply (ownedViolation_found q Hadmissible n k s Hcarries _ (shareStore_stores _ _ _ _) ls g);
      [assumption.. |].
    now apply (holds_inModel q Hadmissible n k).
  Qed.

  Lemma parts_nothingMissing : nothingMissing q.
  Proof.
    destruct parts_admitted as [Hadmissible _]. split; [now left |].
    apply isClosed_unviolated; [apply certified_decidable |].
    eapply (searchesFrom_all q
              (fun ls => unbound nil ls = nil -> forall g, ~ Forall (holds (certified q) g) ls)).
    - intros r ranks Hr Hclosing.
      destruct (proj2 (admissible_rule q Hadmissible r Hr) Hclosing) as [Hsafe _].
      unfold violated. setoid_rewrite Forall_forall. setoid_rewrite planned_in.
      pose proof (planned_bound ranks r Hsafe) as Hbound. clear - Hbound. firstorder.
    - intros task Htask Hbound g. apply parts_unviolated; [apply in_map, Htask | assumption].
  Qed.

  Lemma parts_claim r : rowIn q (claim q) r <-> certifiedRow q r /\ claimed q (symbol r) = true.
  Proof.
    destruct (parts_cover (hd 0%uint63 (arguments r))) as (k & s & Howned & Hcarries & Hholds).
    unfold partHolds in Hholds. cbv zeta in Hholds. rewrite !andb_true_iff in Hholds.
    pose proof (sameRows_same _ _ _ _ (proj2 Hholds) r) as Hsame.
    rewrite (carriesClaim _ _ _ Hcarries), (carriesCertified _ _ _ Hcarries) in Hsame.
    unfold ownsRow in *. clear - Howned Hsame. tauto.
  Qed.

  Theorem parts_accepted : check q = Accepted.
  Proof.
    apply check_correct. split; [apply parts_admitted |].
    split; [apply parts_validSteps |]. split; [apply parts_nothingMissing |].
    intros a. rewrite certifiedRow_denote. split.
    - intros (x & Hx & <-). destruct (proj1 (parts_claim (rowAt q x))); [now exists x | eauto].
    - intros [(r & Hr & <-) Hclaimed]. destruct (proj2 (parts_claim r)) as (x & Hx & <-); [done |].
      now exists x.
  Qed.
End AllParts.
