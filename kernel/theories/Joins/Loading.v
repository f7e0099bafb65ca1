(** Stores made from the rows of a request, or of one part's share. *)
From stdpp Require Import tactics.
From Coq Require Import List ZArith Uint63.
From DatalogVerify.Spec Require Import Syntax Arithmetic Negation Request.
From DatalogVerify.Support Require Import Ranges Buckets.
From DatalogVerify.Joins Require Import Rows Store Packing.

Section Loading.
  (** [relations] and [codes] say how many there are. They only size tables and fields. *)
  Context (rowAt : address -> row) (relations codes : int).

  Definition layoutFor {A} (lastOf : A -> address) (sources : list A) : layout :=
    Layout rowAt (fold_left (fun last s => later last (lastOf s)) sources 0%uint63)
      (fieldFor relations) (fieldFor codes).

  Definition load (l : layout) (t : buckets handle) (x : address) (r : row) : buckets handle :=
    addTo t (symbol r) (packed l x r).

  Definition buildStore (kept : relation -> bool) (sources : list (sequence address)) :=
    let l := layoutFor lastIn sources in
    let loadKept s t i :=
      let x := item s i in let r := rowAt x in if kept (symbol r) then load l t x r else t in
    storeFrom (unpacked l)
      (fold_left (fun t s => foldRange (loadKept s) (count s) t) sources (emptyBuckets relations)).

  Definition listStore (rows : list address) :=
    let l := layoutFor (fun x => x) rows in
    storeFrom (unpacked l)
      (fold_left (fun t x => load l t x (rowAt x)) rows (emptyBuckets relations)).

  Definition loaded (l : layout) (t : buckets handle) (X : row -> Prop) : Prop :=
    exists H, files t (relationOf (unpacked l)) H /\
              forall r, X r <-> exists x, H x /\ unpacked l x = r.

  Lemma loaded_ext l t (X Y : row -> Prop) :
    loaded l t X -> (forall r, X r <-> Y r) -> loaded l t Y.
  Proof. intros (H & Hfiles & HX) Hsame. exists H. now setoid_rewrite <- Hsame. Qed.

  Lemma loaded_empty l : loaded l (emptyBuckets relations) (fun _ => False).
  Proof. eexists. split; [apply files_empty | naive_solver]. Qed.

  Lemma loaded_load l t X x new :
    unpacked l (packed l x new) = new -> loaded l t X ->
    loaded l (load l t x new) (fun r => X r \/ new = r).
  Proof.
    intros Hsame (H & Hfiles & HX). unfold load. revert Hsame.
    generalize (packed l x new). intros y <-.
    eexists. split; [apply (files_addTo t (relationOf (unpacked l))), Hfiles |].
    intros r. rewrite HX. clear. naive_solver.
  Qed.

  Lemma loaded_stores l t X wanted : loaded l t X -> stores (storeFrom (unpacked l) t wanted) X.
  Proof. intros (H & Hfiles & HX). now apply (storeFrom_stores _ _ _ H). Qed.

  Definition rowsIn (kept : relation -> bool) (sources : list (sequence address)) (r : row) :=
    exists x s, In s sources /\ contains s x /\ rowAt x = r /\ kept (symbol r) = true.

  Theorem buildStore_stores kept sources wanted :
    stores (buildStore kept sources wanted) (rowsIn kept sources).
  Proof.
    apply loaded_stores. set (l := layoutFor _ _).
    assert (forall s x, In s sources -> contains s x -> unpacked l (packed l x (rowAt x)) = rowAt x)
      as Hsame.
    { intros s x Hs Hx%lastIn_bounds. apply (unpacked_packed l).
      etransitivity; [exact Hx | now apply fold_later_bounds]. }
    clearbody l. revert Hsame. apply fold_left_invariant.
    { intros _. eapply loaded_ext; [apply loaded_empty | unfold rowsIn; naive_solver]. }
    intros earlier t s IH Hsame. rewrite foldRange_spec.
    apply (loaded_ext _ _ (fun r => rowsIn kept earlier r \/
             exists i, In i (indices (count s)) /\ rowAt (item s i) = r /\ kept (symbol r) = true)).
    2: { intros r. unfold rowsIn, contains. setoid_rewrite in_app_iff. setoid_rewrite indices_spec.
         clear. split.
         - intros [(x & u & Hu & Hx) | (i & Hi & Hr)]; [exists x, u | exists (item s i), s];
             simpl; intuition eauto.
         - intros (x & u & [Hu | [<- | []]] & (i & Hi & <-) & Hr); [left | right]; eauto 8. }
    generalize (fun i => proj1 (indices_spec (count s) i)). apply fold_left_invariant.
    { intros _. eapply loaded_ext; [apply IH; eauto using in_or_app | simpl; clear; firstorder]. }
    intros seen t' i IHi Hbelow. specialize (IHi ltac:(auto using in_or_app)).
    cbv zeta. destruct (kept (symbol (rowAt (item s i)))) eqn:Hkept; eapply loaded_ext.
    - apply loaded_load; [| exact IHi]. apply (Hsame s); [apply in_elt |].
      exists i. auto using in_elt.
    - intros r. setoid_rewrite in_app_iff. clear - Hkept. naive_solver.
    - apply IHi.
    - intros r. setoid_rewrite in_app_iff. clear - Hkept. naive_solver congruence.
  Qed.

  Theorem listStore_stores rows wanted :
    stores (listStore rows wanted) (fun r => In r (map rowAt rows)).
  Proof.
    apply loaded_stores. set (l := layoutFor _ _).
    assert (forall x, In x rows -> unpacked l (packed l x (rowAt x)) = rowAt x) as Hsame.
    { intros x Hx. apply (unpacked_packed l). now apply (fold_later_bounds (fun x => x)). }
    clearbody l. revert Hsame. apply fold_left_invariant; [intros _; apply loaded_empty |].
    intros seen t x IH Hsame.
    eapply loaded_ext; [apply loaded_load; auto using in_or_app, in_elt |].
    intros r. rewrite map_app, in_app_iff. simpl. tauto.
  Qed.
End Loading.
