(** A set of rows with its indexes. Each relation has tables of its own, so that small
    relations stay in the processor's cache, and holds each row once. *)
From stdpp Require Import tactics list.
From Coq Require Import List Uint63.
From DatalogVerify.Spec Require Import Syntax Arithmetic Negation Request.
From DatalogVerify.Support Require Import Ranges Buckets.
From DatalogVerify.Joins Require Import Rows.

Fixpoint sameCodes (xs ys : list code) : bool :=
  match xs, ys with
  | nil, nil => true
  | x :: xs, y :: ys => if PrimInt63.eqb x y then sameCodes xs ys else false
  | _, _ => false
  end.

Definition sameRow (a b : row) : bool :=
  if PrimInt63.eqb (symbol a) (symbol b) then sameCodes (arguments a) (arguments b) else false.

Lemma sameRow_spec a b : sameRow a b = true <-> a = b.
Proof.
  destruct a as [p xs], b as [p' ys]. unfold sameRow. simpl.
  destruct (int_eqb_reflect p p') as [<- |]; [| naive_solver].
  revert ys. induction xs as [| x xs IH]; intros [| y ys]; simpl; [done.. |].
  destruct (int_eqb_reflect x y); [rewrite IH |]; naive_solver.
Qed.

Definition rowKey (mask : list bool) (r : row) : int := hashRow mask (arguments r) 0%uint63.

Lemma rowKey_all mask r : forallb (fun known => known) mask = true -> rowKey mask r = rowKey nil r.
Proof.
  unfold rowKey. generalize 0%uint63. revert mask.
  induction (arguments r) as [| c codes IH]; intros [| [|] mask] hash; simpl; by auto.
Qed.

Record table := Table {
  distinctRows : list address;
  byAllColumns : buckets address;
  bySomeColumns : list (list bool * buckets address) }.

Definition store : Type := memo table.

Section Store.
  Context (rowAt : address -> row).

  Definition buildIndex (rows : list address) (full : buckets address) (mask : list bool) :=
    if forallb (fun known => known) mask then full
    else if forallb negb mask then oneBucket rows
    else group (fun x => rowKey mask (rowAt x)) rows.

  Definition buildTable (rows : list address) (masks : list (list bool)) : table :=
    let (full, kept) := groupDistinct rowAt sameRow (rowKey nil) rows in
    Table kept full (map (fun mask => (mask, buildIndex kept full mask)) (remove_dups masks)).

  Definition relationOf (x : address) : relation := symbol (rowAt x).

  (** [wanted] names the indexes to build once and share. *)
  Definition storeFrom (relations : int) (byRelation : buckets address)
      (wanted : list (relation * list bool)) : store :=
    let masks := group fst wanted in
    remember relations (fun p =>
      buildTable (bucket byRelation p)
        (map snd (filter (fun m => PrimInt63.eqb (fst m) p) (bucket masks p)))).

  Definition buildStore (relations : int) (kept : relation -> bool)
      (sources : list (sequence address)) : list (relation * list bool) -> store :=
    storeFrom relations
      (fold_left (fun t s => addSequence relationOf (fun x => kept (relationOf x)) s t)
         sources (emptyBuckets relations)).

  Definition listStore (relations : int) (rows : list address) :=
    storeFrom relations (group relationOf rows).

  Definition indexOf (st : store) (p : relation) (mask : list bool) : buckets address :=
    let t := recall st p in
    match List.find (fun entry => bool_decide (fst entry = mask)) (bySomeColumns t) with
    | Some (_, index) => index
    | None => buildIndex (distinctRows t) (byAllColumns t) mask
    end.

  Definition inStore (st : store) (r : row) : bool :=
    occurs rowAt sameRow r (bucket (byAllColumns (recall st (symbol r))) (rowKey nil r)).

  Definition indexes (X : row -> Prop) (p : relation) (mask : list bool) (index : buckets address) :=
    (forall key x, In x (bucket index key) -> X (rowAt x)) /\
    (forall r, X r -> symbol r = p -> exists x, In x (bucket index (rowKey mask r)) /\ rowAt x = r).

  Definition stores (st : store) (X : row -> Prop) : Prop :=
    (forall p mask, indexes X p mask (indexOf st p mask)) /\ (forall r, inStore st r = true <-> X r).

  Lemma buildTable_indexes (X : row -> Prop) p rows masks mask :
    (forall x, In x rows -> X (rowAt x)) ->
    (forall r, X r -> symbol r = p -> exists x, In x rows /\ rowAt x = r) ->
    let t := buildTable rows masks in
    indexes X p mask (buildIndex (distinctRows t) (byAllColumns t) mask).
  Proof.
    intros Hsound Hcomplete. unfold buildTable.
    pose proof (groupDistinct_spec rowAt sameRow (rowKey nil) sameRow_spec rows) as Hgroup.
    destruct (groupDistinct _ _ _ _) as [full kept], Hgroup as (Hfull & Hkept & Hrows). simpl.
    assert (forall index,
      (forall key x, In x (bucket index key) -> In x kept) /\
      (forall x, In x kept -> In x (bucket index (rowKey mask (rowAt x)))) ->
      indexes X p mask index) as Hindex.
    { intros index [Hin Hout]. split; [eauto |]. intros r Hr Hp.
      destruct (Hcomplete r Hr Hp) as (x & (y & Hy & Hsame)%Hrows & <-). rewrite <- Hsame. eauto. }
    apply Hindex. unfold buildIndex. destruct (forallb (fun known => known) mask) eqn:Hall; [| case_match].
    - split; [apply Hfull |]. intros x. rewrite rowKey_all by assumption. apply Hfull.
    - now setoid_rewrite bucket_oneBucket.
    - apply (files_group (fun x => rowKey mask (rowAt x))).
  Qed.

  Lemma indexOf_buildIndex st p rows masks mask :
    recall st p = buildTable rows masks ->
    indexOf st p mask = buildIndex (distinctRows (recall st p)) (byAllColumns (recall st p)) mask.
  Proof.
    unfold indexOf, buildTable. intros ->. destruct (groupDistinct _ _ _ _) as [full kept]. simpl.
    destruct (List.find _ _) as [[found index] |] eqn:Hfind; [| done].
    apply find_some in Hfind as [(m & Hentry & _)%in_map_iff Hmask%bool_decide_eq_true].
    naive_solver.
  Qed.

  Lemma storeFrom_stores relations byRelation wanted (A : address -> Prop) (X : row -> Prop) :
    files byRelation relationOf A -> (forall r, X r <-> exists x, A x /\ rowAt x = r) ->
    stores (storeFrom relations byRelation wanted) X.
  Proof.
    intros (_ & Hsound & Hcomplete) HX. set (st := storeFrom _ _ _).
    assert (forall p, exists masks, recall st p = buildTable (bucket byRelation p) masks) as Hrecall.
    { intros p. eexists. unfold st, storeFrom. cbv zeta. now rewrite recall_remember. }
    assert (forall p mask, indexes X p mask
              (buildIndex (distinctRows (recall st p)) (byAllColumns (recall st p)) mask))
      as Hindexes.
    { intros p mask. destruct (Hrecall p) as [masks ->]. apply buildTable_indexes.
      - intros x Hx%Hsound. apply HX. eauto.
      - intros r (x & Hx%Hcomplete & <-)%HX <-. eauto. }
    split.
    - intros p mask. destruct (Hrecall p) as [masks Hp].
      rewrite (indexOf_buildIndex _ _ _ _ _ Hp). apply Hindexes.
    - intros r. unfold inStore. rewrite (occurs_spec _ _ sameRow_spec).
      destruct (Hindexes (symbol r) nil) as [Hin Hout]. split; [| auto].
      intros (x & Hx & <-). eapply Hin, Hx.
  Qed.

  Definition rowsIn (kept : relation -> bool) (sources : list (sequence address)) (r : row) :=
    exists x s, In s sources /\ contains s x /\ rowAt x = r /\ kept (symbol r) = true.

  Theorem buildStore_stores relations kept sources wanted :
    stores (buildStore relations kept sources wanted) (rowsIn kept sources).
  Proof.
    apply (storeFrom_stores _ _ _
             (fun x => exists s, In s sources /\ contains s x /\ kept (relationOf x) = true)).
    - apply fold_left_invariant.
      + eapply files_ext; [| apply files_empty]. naive_solver.
      + intros seen t s IH. eapply files_ext; [| apply files_addSequence, IH].
        intros x. setoid_rewrite in_app_iff. naive_solver.
    - unfold rowsIn, relationOf. naive_solver.
  Qed.

  Theorem listStore_stores relations rows wanted :
    stores (listStore relations rows wanted) (fun r => In r (map rowAt rows)).
  Proof.
    eapply storeFrom_stores; [apply files_group |]. intros r. rewrite in_map_iff. naive_solver.
  Qed.
End Store.
