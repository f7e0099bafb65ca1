(** The proof-theoretic, model-theoretic and fixpoint semantics are equal. *)
From stdpp Require Import tactics.
From Coq Require Import List Lia.
From DatalogVerify.Spec Require Import Syntax Semantics.

Lemma proofTree_induction {A} (P : proofTree A -> Prop) :
  (forall a children, Forall P children -> P (Node a children)) -> forall t, P t.
Proof.
  intros Hnode. fix IH 1. intros [a children]. apply Hnode.
  induction children as [| t ts IHts]; constructor; [apply IH | exact IHts].
Qed.

Section Equivalence.
  Context {A : Type} (G : ruleOf A -> Prop) (db : database A).

  Lemma isValid_node a children :
    isValid G db (Node a children) <->
    justified G db a (map root children) /\ Forall (isValid G db) children.
  Proof. split; [now inversion 1 | now constructor]. Qed.

  Lemma isModel_steps I :
    isModel G db I <-> forall a premises, justified G db a premises -> Forall I premises -> I a.
  Proof.
    split.
    - intros [Hdb Hclosed] a premises [Hrule | [_ Hgiven]] Hpremises; [| auto].
      exact (Hclosed _ Hrule Hpremises).
    - intros Hstep. split.
      + intros a Ha. apply (Hstep a nil); [now right | constructor].
      + intros [a premises] Hrule. apply Hstep. now left.
  Qed.

  Lemma leastModel_step a premises :
    justified G db a premises -> Forall (modelTheoreticSemantics G db) premises ->
    modelTheoreticSemantics G db a.
  Proof.
    intros Hstep Hpremises I Hmodel. apply (proj1 (isModel_steps I) Hmodel a premises Hstep).
    eapply Forall_impl; [| exact Hpremises]. intros b Hb. now apply Hb.
  Qed.

  Lemma leastModel_given a : db a -> modelTheoreticSemantics G db a.
  Proof. intros Ha I [Hdb _]. auto. Qed.

  Lemma leastModel_isModel : isModel G db (modelTheoreticSemantics G db).
  Proof. apply isModel_steps, leastModel_step. Qed.

  Lemma leastModel_induction (P : A -> Prop) :
    (forall a, db a -> P a) ->
    (forall r, G r -> Forall P (body r) -> P (head r)) ->
    forall a, modelTheoreticSemantics G db a -> P a.
  Proof. intros Hdb Hrule a Ha. now apply Ha. Qed.

  Lemma provable_isModel : isModel G db (proofTheoreticSemantics G db).
  Proof.
    apply isModel_steps. intros a premises Hstep Hpremises.
    assert (exists ts, map root ts = premises /\ Forall (isValid G db) ts) as (ts & <- & Hts).
    { clear Hstep. induction Hpremises as [| b bs (t & <- & Ht) _ (ts & <- & Hts)].
      - now exists nil.
      - exists (t :: ts). auto. }
    exists (Node a ts). split; [reflexivity | now constructor].
  Qed.

  Theorem proofTheoretic_iff_modelTheoretic a :
    proofTheoreticSemantics G db a <-> modelTheoreticSemantics G db a.
  Proof.
    split; [| intros Ha; apply Ha, provable_isModel].
    intros (t & <- & Hvalid). induction t as [b ts IH] using proofTree_induction.
    apply isValid_node in Hvalid as [Hstep Hts]. apply (leastModel_step _ _ Hstep).
    rewrite Forall_map. rewrite Forall_forall in *. auto.
  Qed.

  Let after (rounds : nat) := Nat.iter rounds (consequences G db) (fun _ => False).

  Lemma rounds_grow m n a : m <= n -> after m a -> after n a.
  Proof.
    revert n a. induction m as [| m IH]; [contradiction |].
    intros [| n] a Hle (premises & Hstep & Hpremises); [lia |].
    exists premises. split; [assumption |].
    eapply Forall_impl; [| exact Hpremises]. intros b. apply IH. lia.
  Qed.

  Lemma fixpoint_isModel : isModel G db (fixpointSemantics G db).
  Proof.
    apply isModel_steps. intros a premises Hstep Hpremises.
    assert (exists n, Forall (after n) premises) as [n Hn].
    { clear Hstep. induction Hpremises as [| b bs [m Hb] _ [n Hbs]]; [now exists 0 |].
      exists (m + n). constructor.
      - apply (rounds_grow m); [lia | assumption].
      - eapply Forall_impl; [| exact Hbs]. intros c. apply rounds_grow. lia. }
    exists (S n), premises. auto.
  Qed.

  Theorem fixpoint_iff_modelTheoretic a :
    fixpointSemantics G db a <-> modelTheoreticSemantics G db a.
  Proof.
    split; [| intros Ha; apply Ha, fixpoint_isModel].
    intros [n Ha]. revert a Ha. induction n as [| n IH]; [contradiction |].
    intros a (premises & Hstep & Hpremises). apply (leastModel_step _ _ Hstep).
    eapply Forall_impl; [exact IH | exact Hpremises].
  Qed.
End Equivalence.

Lemma leastModel_monotone {A} (G1 G2 : ruleOf A -> Prop) db a :
  (forall r, G1 r -> G2 r) -> modelTheoreticSemantics G1 db a -> modelTheoreticSemantics G2 db a.
Proof. intros Hsub Ha I [Hdb Hclosed]. apply Ha. split; [assumption |]. intros r Hr. auto. Qed.

(** Rules and facts that respect the arities yield only such facts. *)
Theorem semantics_wellFormed {R C V} (sig : signature R) (P : list (rule R C V))
    (db : database (groundAtom R C)) :
  (forall r, In r P -> wellFormed sig (head r)) -> (forall a, db a -> wellFormed sig a) ->
  forall a, modelTheoreticSemantics (ground P) db a -> wellFormed sig a.
Proof.
  intros Hrules Hdb. apply leastModel_induction; [assumption |].
  intros instance (r & g & Hr & <-) _. unfold wellFormed in *. simpl.
  rewrite <- Hrules by assumption.
  induction (arguments (head r)); simpl; congruence.
Qed.
