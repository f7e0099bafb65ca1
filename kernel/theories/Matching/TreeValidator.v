(** The validator of proof trees. Facts and rules are found through hash tables. *)
From stdpp Require Import tactics.
From Coq Require Import List Uint63.
From DatalogVerify.Spec Require Import Syntax Semantics Substitutions Arithmetic Negation.
From DatalogVerify.Support Require Import Ranges Buckets Constants.
From DatalogVerify.Semantics Require Import Equivalence.
From DatalogVerify.Matching Require Import SubstitutionFacts Matching.

Notation plainRule := (rule relation constant variable).

Definition shapeKey {A} (r : ruleOf (atomOf relation A)) : int :=
  fold_left mix (map symbol (body r)) (symbol (head r)).

Definition isConstant (t : term constant variable) : bool :=
  match t with Constant _ => true | Var _ => false end.

(** Rules with a ground head are filed under it: there may be very many of one shape. *)
Definition ruleKey (r : plainRule) : int :=
  if forallb isConstant (arguments (head r))
  then hashFact (atomGrounding (fun _ => Integer BinNums.Z0) (head r))
  else shapeKey r.

Lemma ruleKey_instance g r :
  ruleKey r = shapeKey (ruleGrounding g r) \/ ruleKey r = hashFact (head (ruleGrounding g r)).
Proof.
  unfold ruleKey. destruct (forallb _ _) eqn:Hground.
  - right. f_equal. unfold ruleGrounding, atomGrounding, mapAtom. simpl. f_equal.
    apply map_ext_in. rewrite forallb_forall in Hground. now intros [c | v] Ht%Hground.
  - left. unfold shapeKey. simpl. now rewrite map_map.
Qed.

Section Validator.
  Context (ruleTable : buckets plainRule) (factTable : buckets fact).

  Definition isInstance (step : ruleOf fact) : bool :=
    let inBucket key :=
      existsb (fun r => if matchRule r step then true else false) (bucket ruleTable key) in
    inBucket (shapeKey step) || inBucket (hashFact (head step)).

  Definition isGiven (a : fact) : bool :=
    existsb (fun b => bool_decide (b = a)) (bucket factTable (hashFact a)).

  Definition isJustified (a : fact) (premises : list fact) : bool :=
    match premises with nil => isGiven a | _ => false end || isInstance (Rule a premises).

  Definition faultAmong (fault : proofTree fact -> option (list int)) :=
    fix scan (position : int) (ts : list (proofTree fact)) : option (list int) :=
      match ts with
      | nil => None
      | t :: ts =>
          match fault t with
          | Some path => Some (position :: path)
          | None => scan (position + 1)%uint63 ts
          end
      end.

  Fixpoint treeFault (t : proofTree fact) : option (list int) :=
    let (a, children) := t in
    if isJustified a (map root children) then faultAmong treeFault 0%uint63 children else Some nil.
End Validator.

(** [None], or the path to the first node that is not justified. *)
Definition validateTrees (P : list plainRule) (db : list fact) (ts : list (proofTree fact)) :=
  faultAmong (treeFault (group ruleKey P) (group hashFact db)) 0%uint63 ts.

Lemma faultAmong_none fault position ts :
  faultAmong fault position ts = None <-> Forall (fun t => fault t = None) ts.
Proof.
  revert position. induction ts as [| t ts IH]; intros position; simpl; [done |].
  rewrite Forall_cons_iff, <- (IH (position + 1)%uint63). destruct (fault t); naive_solver.
Qed.

Section Correctness.
  Context (P : list plainRule) (db : list fact).

  Lemma isInstance_spec step : isInstance (group ruleKey P) step = true <-> ground P step.
  Proof.
    destruct (files_group ruleKey P) as (_ & Hsound & Hcomplete).
    assert (forall r : plainRule, (if matchRule r step then true else false) = true <->
                      exists g, ruleGrounding g r = step) as Hmatch.
    { intros r. rewrite groundingSubstitutionEquivalence by exact (inhabits (Integer BinNums.Z0)).
      rewrite <- matchRuleIsSomeIffSolution. now destruct (matchRule r step). }
    unfold isInstance, ground. rewrite orb_true_iff, !existsb_exists. setoid_rewrite Hmatch. split.
    - intros [(r & Hr & g & Hg) | (r & Hr & g & Hg)]; eauto.
    - intros (r & g & Hr%Hcomplete & <-). destruct (ruleKey_instance g r) as [<- | <-]; eauto.
  Qed.

  Lemma isGiven_spec a : isGiven (group hashFact db) a = true <-> In a db.
  Proof.
    destruct (files_group hashFact db) as (_ & Hsound & Hcomplete).
    unfold isGiven. rewrite existsb_exists. setoid_rewrite bool_decide_eq_true. naive_solver.
  Qed.

  Lemma isJustified_spec a premises :
    isJustified (group ruleKey P) (group hashFact db) a premises = true <->
    justified (ground P) (fun b => In b db) a premises.
  Proof.
    unfold isJustified, justified. rewrite orb_true_iff, isInstance_spec, <- isGiven_spec.
    destruct premises; intuition congruence.
  Qed.

  Lemma treeFault_none t :
    treeFault (group ruleKey P) (group hashFact db) t = None <->
    isValid (ground P) (fun b => In b db) t.
  Proof.
    induction t as [a children IH] using proofTree_induction.
    rewrite isValid_node, <- isJustified_spec. cbn [treeFault].
    destruct (isJustified _ _ _ _); [| intuition congruence].
    rewrite faultAmong_none, !Forall_forall. rewrite Forall_forall in IH. naive_solver.
  Qed.

  Theorem validateTrees_correct ts :
    validateTrees P db ts = None <-> Forall (isValid (ground P) (fun b => In b db)) ts.
  Proof.
    unfold validateTrees. rewrite faultAmong_none, !Forall_forall.
    now setoid_rewrite treeFault_none.
  Qed.
End Correctness.
