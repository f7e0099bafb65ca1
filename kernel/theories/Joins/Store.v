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

(** The index on all columns has a small table for the rows that start alike, and lists its rows
    in that order. A join mostly probes near the row that it has just read, so it stays in the
    cache however large the relation is. *)
Inductive rowIndex := Flat (t : buckets address) | Nested (t : slotted (buckets address)).

Definition firstColumn (key : int) : int := (key >> 32)%uint63.

Definition lookUp (index : rowIndex) (key : int) : list address :=
  match index with
  | Flat t => bucket t key
  | Nested t => bucket (bucket t (firstColumn key)) key
  end.

Record table := Table {
  distinctRows : list address;
  byAllColumns : rowIndex;
  bySomeColumns : list (list bool * rowIndex) }.

Definition store : Type := slotted table.

Section Store.
  Context (rowAt : address -> row).

  (** Most probes of an index on some columns find nothing; spare slots make them cheap. *)
  Definition buildIndex (rows : list address) (full : rowIndex) (mask : list bool) : rowIndex :=
    if forallb (fun known => known) mask then full
    else if forallb negb mask then Flat (oneBucket rows)
    else Flat (groupInto (4 * lengthOf rows)%uint63 (fun x => rowKey mask (rowAt x)) rows).

  Definition fullIndex (rows : list address) : rowIndex * list address :=
    let size := lengthOf rows in
    if PrimInt63.ltb size 65536 then
      let (t, kept) := groupDistinct rowAt sameRow (rowKey nil) rows in (Flat t, kept)
    else
      let (t, kept) :=
        mapSlots
          (fun _ alike others =>
             let (t, kept) := groupDistinct rowAt sameRow (rowKey nil) alike in
             (t, rev_append kept others))
          (oneBucket nil)
          (groupInto (size >> 4)%uint63 (fun x => firstColumn (rowKey nil (rowAt x))) rows) nil in
      (Nested t, kept).

  Definition buildTable (rows : list address) (masks : list (list bool)) : table :=
    let (full, kept) := fullIndex rows in
    Table kept full (map (fun mask => (mask, buildIndex kept full mask)) (remove_dups masks)).

  Definition relationOf (x : address) : relation := symbol (rowAt x).

  (** [wanted] names the indexes to build once and share. *)
  Definition storeFrom (byRelation : buckets address)
      (wanted : list (relation * list bool)) : store :=
    let masks := group fst wanted in
    let masksOf p := map snd (filter (fun m => PrimInt63.eqb (fst m) p) (bucket masks p)) in
    fst (mapSlots (fun p rows _ => (buildTable rows (masksOf p), tt))
        (buildTable nil nil) byRelation tt).

  Definition buildStore (relations : int) (kept : relation -> bool)
      (sources : list (sequence address)) : list (relation * list bool) -> store :=
    storeFrom
      (fold_left (fun t s => addSequence relationOf (fun x => kept (relationOf x)) s t)
         sources (emptyBuckets relations)).

  Definition listStore (relations : int) (rows : list address) :=
    storeFrom (groupInto relations relationOf rows).

  Definition indexOf (st : store) (p : relation) (mask : list bool) : rowIndex :=
    let t := bucket st p in
    match List.find (fun entry => bool_decide (fst entry = mask)) (bySomeColumns t) with
    | Some (_, index) => index
    | None => buildIndex (distinctRows t) (byAllColumns t) mask
    end.

  Definition inStore (st : store) (r : row) : bool :=
    occurs rowAt sameRow r (lookUp (byAllColumns (bucket st (symbol r))) (rowKey nil r)).

  Definition indexes (X : row -> Prop) (p : relation) (mask : list bool) (index : rowIndex) :=
    (forall key x, In x (lookUp index key) -> X (rowAt x)) /\
    (forall r, X r -> symbol r = p -> exists x, In x (lookUp index (rowKey mask r)) /\ rowAt x = r).

  Definition stores (st : store) (X : row -> Prop) : Prop :=
    (forall p mask, indexes X p mask (indexOf st p mask)) /\
    (forall r, inStore st r = true <-> X r).

  Definition represents (rows : list address) (find : int -> list address) (kept : list address) :=
    (forall key, incl (find key) rows) /\
    forall x, In x rows ->
      exists y, In y kept /\ In y (find (rowKey nil (rowAt x))) /\ rowAt y = rowAt x.

  Lemma groupDistinct_represents rows :
    let (t, kept) := groupDistinct rowAt sameRow (rowKey nil) rows in
    incl kept rows /\ represents rows (bucket t) kept.
  Proof.
    pose proof (groupDistinct_spec rowAt sameRow (rowKey nil) sameRow_spec rows) as Hgroup.
    destruct (groupDistinct _ _ _ _) as [t kept], Hgroup as ((_ & Hin & Hout) & Hkept & Hrows).
    split; [assumption |]. split; [intros key x Hx%Hin; auto |].
    intros x (y & Hy & <-)%Hrows. eauto.
  Qed.

  Lemma fullIndex_represents rows :
    let (full, kept) := fullIndex rows in incl kept rows /\ represents rows (lookUp full) kept.
  Proof.
    unfold fullIndex. cbv zeta. destruct (PrimInt63.ltb _ _).
    { pose proof (groupDistinct_represents rows). now destruct (groupDistinct _ _ _ _). }
    match goal with |- context [mapSlots ?f ?default (groupInto ?size ?key rows) nil] =>
      destruct (files_groupInto size key rows) as (Hsize & Hin & Hout);
      pose proof (mapSlots_spec f default _ nil (fun kept => incl kept rows)
                    (fun alike t => represents alike (bucket t)) Hsize (incl_nil_l _)) as Hmapped
    end.
    destruct (mapSlots _ _ _ _) as [t kept], Hmapped as [Hkept Hgroups].
    - intros i others Hothers. cbv zeta. specialize (Hin i). revert Hin.
      generalize (PArray.get (slots (groupInto (lengthOf rows >> 4)%uint63
                    (fun x => firstColumn (rowKey nil (rowAt x))) rows)) i). intros alike Hin.
      pose proof (groupDistinct_represents alike) as Halike.
      destruct (groupDistinct _ _ _ _) as [inner new].
      unfold represents, incl in *. rewrite rev_append_rev. setoid_rewrite in_app_iff.
      setoid_rewrite <- in_rev. clear - Halike Hin Hothers. naive_solver.
    - split; [assumption |]. split.
      + intros key x Hx%Hgroups. eapply Hin, Hx.
      + intros x Hx%Hout. now apply Hgroups in Hx.
  Qed.

  Lemma buildTable_indexes (X : row -> Prop) p rows masks mask :
    (forall x, In x rows -> X (rowAt x)) ->
    (forall r, X r -> symbol r = p -> exists x, In x rows /\ rowAt x = r) ->
    let t := buildTable rows masks in
    indexes X p mask (buildIndex (distinctRows t) (byAllColumns t) mask).
  Proof.
    intros Hsound Hcomplete. unfold buildTable. pose proof (fullIndex_represents rows) as Hfull.
    destruct (fullIndex rows) as [full kept], Hfull as (Hkept & Hin & Hout). simpl.
    assert (forall index,
      (forall key x, In x (lookUp index key) -> In x kept) /\
      (forall x, In x kept -> In x (lookUp index (rowKey mask (rowAt x)))) ->
      indexes X p mask index) as Hindex.
    { intros index [Honly Hall]. split; [eauto |]. intros r Hr Hp.
      destruct (Hcomplete r Hr Hp) as (x & (y & Hy & _ & Hsame)%Hout & <-). rewrite <- Hsame.
      eauto. }
    unfold buildIndex.
    destruct (forallb (fun known => known) mask) eqn:Hall; [| apply Hindex; case_match].
    - split; [intros key x Hx%Hin; auto |]. intros r Hr Hp. rewrite rowKey_all by assumption.
      destruct (Hcomplete r Hr Hp) as (x & (y & _ & Hy)%Hout & <-). eauto.
    - simpl. now setoid_rewrite bucket_oneBucket.
    - edestruct (fun size => files_groupInto size (fun x => rowKey mask (rowAt x)) kept)
        as (_ & Honly & Hevery).
      split; [intros key x; apply Honly | exact Hevery].
  Qed.

  Lemma indexOf_buildIndex st p rows masks mask :
    bucket st p = buildTable rows masks ->
    indexOf st p mask = buildIndex (distinctRows (bucket st p)) (byAllColumns (bucket st p)) mask.
  Proof.
    unfold indexOf, buildTable. intros ->. destruct (fullIndex rows) as [full kept]. simpl.
    destruct (List.find _ _) as [[found index] |] eqn:Hfind; [| done].
    apply find_some in Hfind as [(m & Hentry & _)%in_map_iff Hmask%bool_decide_eq_true].
    naive_solver.
  Qed.

  Lemma storeFrom_stores byRelation wanted (A : address -> Prop) (X : row -> Prop) :
    files byRelation relationOf A -> (forall r, X r <-> exists x, A x /\ rowAt x = r) ->
    stores (storeFrom byRelation wanted) X.
  Proof.
    intros (Hsize & Hsound & Hcomplete) HX. set (st := storeFrom _ _).
    assert (forall p, exists masks, bucket st p = buildTable (bucket byRelation p) masks) as Htable.
    { unfold st, storeFrom. cbv zeta.
      match goal with |- context [mapSlots ?f ?default byRelation tt] =>
        pose proof (mapSlots_spec f default _ tt (fun _ => True)
                      (fun rows t _ => exists masks, t = buildTable rows masks) Hsize I) as Hmapped
      end.
      destruct (mapSlots _ _ _ _). apply Hmapped. simpl. eauto. }
    assert (forall p mask, indexes X p mask
              (buildIndex (distinctRows (bucket st p)) (byAllColumns (bucket st p)) mask))
      as Hindexes.
    { intros p mask. destruct (Htable p) as [masks ->]. apply buildTable_indexes.
      - intros x Hx%Hsound. apply HX. eauto.
      - intros r (x & Hx%Hcomplete & <-)%HX <-. eauto. }
    split.
    - intros p mask. destruct (Htable p) as [masks Hp].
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
    apply (storeFrom_stores _ _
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
    eapply storeFrom_stores; [apply files_groupInto |]. intros r. rewrite in_map_iff. naive_solver.
  Qed.
End Store.
