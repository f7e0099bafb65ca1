(** The perfect model is the one set that reproduces itself when it judges the negations. That
    description names no stratification, so the model depends on none. *)
From stdpp Require Import tactics.
From Coq Require Import List Arith Lia.
From DatalogVerify.Spec Require Import Syntax Semantics Arithmetic Negation.
From DatalogVerify.Semantics Require Import Equivalence.

Notation leastModel := modelTheoreticSemantics.

Lemma applies_transfer (M N : interpretation fact) g r :
  (forall p a, In p (negated r) -> symbol p = symbol a -> N a -> M a) ->
  applies M g r -> applies N g r.
Proof.
  intros Hsub [Hconditions Habsent]. split; [assumption |]. rewrite Forall_forall in *.
  intros p Hp a Ha Hmatch. apply (Habsent p Hp a); [| assumption].
  apply (Hsub p); [assumption | apply Hmatch | assumption].
Qed.

Lemma reduct_step P M db r g :
  In r P -> applies M g r ->
  (forall b, In b (body (core r)) -> leastModel (reduct P M) db (atomGrounding g b)) ->
  leastModel (reduct P M) db (atomGrounding g (head (core r))).
Proof.
  intros Hr Happlies Hbody. apply (leastModel_step _ _ _ (map (atomGrounding g) (body (core r)))).
  - left. now exists r, g.
  - now apply Forall_map, Forall_forall.
Qed.

Lemma reduct_induction P M (db Q : fact -> Prop) :
  (forall a, db a -> Q a) ->
  (forall r g, In r P -> applies M g r ->
     (forall b, In b (body (core r)) -> Q (atomGrounding g b)) ->
     Q (atomGrounding g (head (core r)))) ->
  forall a, leastModel (reduct P M) db a -> Q a.
Proof.
  intros Hdb Hrule. apply leastModel_induction; [assumption |].
  intros instance (r & g & Hr & <- & Happlies) Hbody. apply Hrule; [assumption.. |].
  simpl in Hbody. now rewrite Forall_map, Forall_forall in Hbody.
Qed.

Definition dependencyClosed (P : list clause) (K : relation -> Prop) : Prop :=
  forall r, In r P -> K (derives r) ->
    (forall a, In a (body (core r)) -> K (symbol a)) /\
    (forall p, In p (negated r) -> K (symbol p)).

Definition stableOn (K : relation -> Prop) P db (M : interpretation fact) : Prop :=
  forall a, K (symbol a) -> M a <-> leastModel (reduct P M) db a.

Section Stratified.
  Context (stratum : relation -> nat) (P : list clause) (db : database fact).
  Context (Hstrata : stratifies stratum P).

  Lemma reduct_transfer K (M N : interpretation fact) k :
    dependencyClosed P K ->
    (forall a, K (symbol a) -> stratum (symbol a) < k -> N a -> M a) ->
    forall a, leastModel (reduct P M) db a ->
      K (symbol a) -> stratum (symbol a) <= k -> leastModel (reduct P N) db a.
  Proof.
    intros Hclosed Hlower. refine (reduct_induction _ _ _ _ _ _).
    - intros a Ha _ _. now apply leastModel_given.
    - intros r g Hr Happlies IH HK Hk. change (stratum (derives r) <= k) in Hk.
      destruct (Hclosed r Hr HK) as [HKbody HKnegated], (Hstrata r Hr) as [Hbody Hnegated].
      apply reduct_step; [assumption | |].
      + apply (applies_transfer M); [| assumption]. intros p a Hp Hsymbol.
        apply Hlower; rewrite <- Hsymbol; [auto |]. specialize (Hnegated p Hp). lia.
      + intros b Hb. apply (IH b Hb); simpl; [auto |]. specialize (Hbody b Hb). lia.
  Qed.

  Lemma stable_unique K M N :
    dependencyClosed P K -> stableOn K P db M -> stableOn K P db N ->
    forall a, K (symbol a) -> M a <-> N a.
  Proof.
    intros Hclosed HM HN a. remember (stratum (symbol a)) as k eqn:Hk. revert a Hk.
    induction k as [k IH] using lt_wf_ind. intros a Hk HK. rewrite (HM a HK), (HN a HK).
    split; intros Ha; (eapply (reduct_transfer K _ _ k);
      [assumption | | exact Ha | assumption | lia]);
      intros b HKb Hlt; now apply (IH _ Hlt b).
  Qed.

  Notation below := (strataBelow stratum P db).
  Notation perfect := (perfectModel stratum P db).

  Lemma rulesOfStratum_spec k r :
    In r (rulesOfStratum stratum P k) <-> In r P /\ stratum (derives r) = k.
  Proof. unfold rulesOfStratum. now rewrite filter_In, Nat.eqb_eq. Qed.

  Lemma strata_grow j k a : j <= k -> below j a -> below k a.
  Proof. intros Hle Ha. induction Hle; [assumption | now apply leastModel_given]. Qed.

  Lemma stratum_is_final k a : stratum (symbol a) < k -> perfect a -> below k a.
  Proof.
    intros Hlt [j Ha]. induction j as [| j IH]; [apply (strata_grow 0); [lia | assumption] |].
    destruct (le_lt_dec k j) as [Hlate | Hearly]; [| now apply (strata_grow (S j))].
    apply IH. clear IH. revert a Ha Hlt. refine (reduct_induction _ _ _ _ _ _); [auto |].
    intros r g [_ Hj]%rulesOfStratum_spec _ _ Hlt. unfold derives in Hj. simpl in Hlt. lia.
  Qed.

  Theorem perfectModel_stable a : perfect a <-> leastModel (reduct P perfect) db a.
  Proof.
    split.
    - intros [k Ha]. revert a Ha. induction k as [| k IH]; [apply leastModel_given |].
      apply reduct_induction; [assumption |].
      intros r g [Hr <-]%rulesOfStratum_spec Happlies. apply reduct_step; [assumption |].
      eapply applies_transfer; [| exact Happlies]. intros p a Hp Hsymbol.
      apply stratum_is_final. rewrite <- Hsymbol. now apply Hstrata.
    - revert a. apply reduct_induction; [now exists 0 |].
      intros r g Hr Happlies Hbody. exists (S (stratum (derives r))). apply reduct_step.
      + now apply rulesOfStratum_spec.
      + eapply applies_transfer; [| exact Happlies]. intros p a _ _ Ha. eexists. exact Ha.
      + intros b Hb. apply (stratum_is_final (S (stratum (derives r)))); [| auto].
        apply le_n_S. now apply (Hstrata r Hr).
  Qed.
End Stratified.

Theorem perfectModel_independent stratum1 stratum2 P db :
  stratifies stratum1 P -> stratifies stratum2 P ->
  forall a, perfectModel stratum1 P db a <-> perfectModel stratum2 P db a.
Proof.
  intros H1 H2 a. apply (stable_unique stratum1 P db H1 (fun _ => True)); [done | | | done].
  - intros b _. now apply perfectModel_stable.
  - intros b _. now apply perfectModel_stable.
Qed.

Definition plain (r : rule relation constant variable) : clause := Clause r nil nil.

Lemma reduct_plain P M instance : reduct (map plain P) M instance <-> ground P instance.
Proof.
  split.
  - intros (r & g & (r0 & <- & Hr)%in_map_iff & <- & _). now exists r0, g.
  - intros (r & g & Hr & <-). exists (plain r), g. repeat split; [now apply in_map | constructor..].
Qed.

Theorem perfectModel_plain stratum P db :
  stratifies stratum (map plain P) ->
  forall a, perfectModel stratum (map plain P) db a <-> leastModel (ground P) db a.
Proof.
  intros Hstrata a. rewrite perfectModel_stable by assumption.
  split; apply leastModel_monotone; intros r; apply reduct_plain.
Qed.
