(** What valid steps and closure mean: the certified facts lie in the perfect model, and on the
    closed relations they are all of it. No algorithm appears here. *)
From stdpp Require Import tactics.
From Coq Require Import List.
From DatalogVerify.Spec Require Import Syntax Semantics Arithmetic Negation Safety Request.
From DatalogVerify.Support Require Import Ranges.
From DatalogVerify.Semantics Require Import Equivalence PerfectModel.

Section Exactness.
  Context (q : request) (Hadmissible : admissible q) (Hvalid : validSteps q).
  Notation perfect := (perfectModel (stratum q) (program q) (given q)).
  Notation isClosedRelation := (fun p => closed q p = true).

  Lemma certified_derivable a :
    certified q a -> leastModel (reduct (filter (usable q) (program q)) (certified q)) (given q) a.
  Proof.
    intros [Hgiven | (x & (i & Hi & <-) & <-)]; [now apply leastModel_given |].
    induction i as [i IH] using below_induction. destruct (Hvalid i Hi) as [Hearlier Hstep].
    apply (leastModel_step _ _ _ _ Hstep), Forall_map. eapply Forall_impl; [| exact Hearlier].
    intros j Hj. exact (IH j Hj (below_trans _ _ _ Hj Hi)).
  Qed.

  Lemma closed_dependencyClosed : dependencyClosed (program q) isClosedRelation.
  Proof.
    destruct Hadmissible as (_ & _ & Hrules & _). rewrite Forall_forall in Hrules.
    intros r [_ Hr]%Hrules (_ & Husable & Hbody)%Hr.
    split; [now apply Forall_forall | now apply forallb_forall].
  Qed.

  Context (Hclosed : nothingMissing q).

  Lemma certified_stable : stableOn isClosedRelation (program q) (given q) (certified q).
  Proof.
    intros a Ha. split.
    - intros Hderivable%certified_derivable. revert Hderivable. apply leastModel_monotone.
      intros instance (r & g & [Hr _]%filter_In & Hinstance). now exists r, g.
    - intros Hderivable. revert a Hderivable Ha.
      refine (reduct_induction _ _ _ _ _ _); [now left |].
      intros r g Hr Happlies IH Hclosing. apply (proj2 Hclosed (ruleGrounding g (core r))).
      + exists r, g. now rewrite filter_In.
      + apply Forall_map, Forall_forall. intros b Hb. apply (IH b Hb).
        now apply (closed_dependencyClosed r).
  Qed.

  Theorem certified_exact a : closed q (symbol a) = true -> certified q a <-> perfect a.
  Proof.
    assert (stratifies (stratum q) (program q)) as Hstrata by apply Hadmissible.
    apply (stable_unique _ _ _ Hstrata _ _ _ closed_dependencyClosed certified_stable).
    intros b _. now apply perfectModel_stable.
  Qed.

  Theorem certified_provable a :
    certified q a -> proofTheoreticSemantics (reduct (program q) perfect) (given q) a.
  Proof.
    rewrite proofTheoretic_iff_modelTheoretic.
    intros Hderivable%certified_derivable. revert Hderivable. apply leastModel_monotone.
    intros instance (r & g & [Hr Husable]%filter_In & Hinstance & Happlies). exists r, g.
    split; [assumption |]. split; [assumption |]. revert Happlies. apply applies_transfer.
    intros p b Hp Hsymbol. apply certified_exact. rewrite <- Hsymbol.
    unfold usable in Husable. rewrite forallb_forall in Husable. auto.
  Qed.

  Theorem certified_sound a : certified q a -> perfect a.
  Proof.
    intros Ha%certified_provable%proofTheoretic_iff_modelTheoretic.
    apply perfectModel_stable; [apply Hadmissible | assumption].
  Qed.
End Exactness.

(** The converse: a set that is the perfect model always passes the closure check. *)
Theorem exact_nothingMissing q :
  stratifies (stratum q) (program q) ->
  (forall a, certified q a <->
  perfectModel (stratum q) (program q) (given q) a) -> nothingMissing q.
Proof.
  intros Hstrata Hexact. split; [now left |].
  intros instance (r & g & [Hr _]%filter_In & <- & Happlies) Hbody.
  simpl in Hbody. rewrite Forall_map, Forall_forall in Hbody.
  apply Hexact, perfectModel_stable, reduct_step; [assumption.. | |].
  - revert Happlies. apply applies_transfer. intros p b _ _. apply Hexact.
  - intros b Hb. apply (perfectModel_stable _ _ _ Hstrata), Hexact. auto.
Qed.
