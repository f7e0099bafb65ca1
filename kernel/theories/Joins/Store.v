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

(** What stands for a row in an index; see Packing.v. *)
Notation handle := int (only parsing).

(** The index on all columns has a small table for the rows that start alike, and lists its rows
    in that order. A join mostly probes near the row that it has just read, so it stays in the
    cache however large the relation is. *)
Inductive rowIndex := Flat (t : buckets handle) | Nested (t : slotted (buckets handle)).

Definition firstColumn (key : int) : int := (key >> 32)%uint63.

Definition lookUp (index : rowIndex) (key : int) : list handle :=
  match index with
  | Flat t => bucket t key
  | Nested t => bucket (bucket t (firstColumn key)) key
  end.

Record table := Table {
  distinctRows : list handle;
  byAllColumns : rowIndex;
  bySomeColumns : list (list bool * rowIndex) }.

Record store := Store { storedRow : handle -> row; tables : slotted table }.

Section Store.
  Context (rowOf : handle -> row).

  (** Most probes of an index on some columns find nothing; spare slots make them cheap. *)
  Definition buildIndex (rows : list handle) (full : rowIndex) (mask : list bool) : rowIndex :=
    if forallb (fun known => known) mask then full
    else if forallb negb mask then Flat (oneBucket rows)
    else Flat (groupInto (4 * lengthOf rows)%uint63 (fun x => rowKey mask (rowOf x)) rows).

  Definition fullIndex (rows : list handle) : rowIndex * list handle :=
    let size := lengthOf rows in
    if PrimInt63.ltb size 65536 then
      let (t, kept) := groupDistinct rowOf sameRow (rowKey nil) rows in (Flat t, kept)
    else
      let (t, kept) :=
        mapSlots
          (fun _ alike others =>
             let (t, kept) := groupDistinct rowOf sameRow (rowKey nil) alike in
             (t, rev_append kept others))
          (oneBucket nil)
          (groupInto (size >> 4)%uint63 (fun x => firstColumn (rowKey nil (rowOf x))) rows) nil in
      (Nested t, kept).

  Definition buildTable (rows : list handle) (masks : list (list bool)) : table :=
    let (full, kept) := fullIndex rows in
    Table kept full (map (fun mask => (mask, buildIndex kept full mask)) (remove_dups masks)).

  Definition relationOf (x : handle) : relation := symbol (rowOf x).

  (** [wanted] names the indexes to build once and share. *)
  Definition storeFrom (byRelation : buckets handle)
      (wanted : list (relation * list bool)) : store :=
    let masks := group fst wanted in
    let masksOf p := map snd (filter (fun m => PrimInt63.eqb (fst m) p) (bucket masks p)) in
    Store rowOf (fst (mapSlots (fun p rows _ => (buildTable rows (masksOf p), tt))
                        (buildTable nil nil) byRelation tt)).

  Definition indexes (X : row -> Prop) (p : relation) (mask : list bool) (index : rowIndex) :=
    (forall key x, In x (lookUp index key) -> X (rowOf x)) /\
    (forall r, X r -> symbol r = p -> exists x, In x (lookUp index (rowKey mask r)) /\ rowOf x = r).

  Definition represents (rows : list handle) (find : int -> list handle) (kept : list handle) :=
    (forall key, incl (find key) rows) /\
    forall x, In x rows ->
      exists y, In y kept /\ In y (find (rowKey nil (rowOf x))) /\ rowOf y = rowOf x.

  Lemma groupDistinct_represents rows :
    let (t, kept) := groupDistinct rowOf sameRow (rowKey nil) rows in
    incl kept rows /\ represents rows (bucket t) kept.
  Proof.
    pose proof (groupDistinct_spec rowOf sameRow (rowKey nil) sameRow_spec rows) as Hgroup.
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
                    (fun x => firstColumn (rowKey nil (rowOf x))) rows)) i). intros alike Hin.
      pose proof (groupDistinct_represents alike) as Halike.
      destruct (groupDistinct _ _ _ _) as [inner new].
      unfold represents, incl in *. rewrite rev_append_rev. setoid_rewrite in_app_iff.
      setoid_rewrite <- in_rev. clear - Halike Hin Hothers. naive_solver.
    - split; [assumption |]. split.
      + intros key x Hx%Hgroups. eapply Hin, Hx.
      + intros x Hx%Hout. now apply Hgroups in Hx.
  Qed.

  Lemma buildTable_indexes (X : row -> Prop) p rows masks mask :
    (forall x, In x rows -> X (rowOf x)) ->
    (forall r, X r -> symbol r = p -> exists x, In x rows /\ rowOf x = r) ->
    let t := buildTable rows masks in
    indexes X p mask (buildIndex (distinctRows t) (byAllColumns t) mask).
  Proof.
    intros Hsound Hcomplete. unfold buildTable. pose proof (fullIndex_represents rows) as Hfull.
    destruct (fullIndex rows) as [full kept], Hfull as (Hkept & Hin & Hout). simpl.
    assert (forall index,
      (forall key x, In x (lookUp index key) -> In x kept) /\
      (forall x, In x kept -> In x (lookUp index (rowKey mask (rowOf x)))) ->
      indexes X p mask index) as Hindex.
    { intros index [Honly Hall]. split; [eauto |]. intros r Hr Hp.
      destruct (Hcomplete r Hr Hp) as (x & (y & Hy & _ & Hsame)%Hout & <-). rewrite <- Hsame.
      eauto. }
    unfold buildIndex.
    destruct (forallb (fun known => known) mask) eqn:Hall; [| apply Hindex; case_match].
    - split; [intros key x Hx%Hin; auto |]. intros r Hr Hp. rewrite rowKey_all by assumption.
      destruct (Hcomplete r Hr Hp) as (x & (y & _ & Hy)%Hout & <-). eauto.
    - simpl. now setoid_rewrite bucket_oneBucket.
    - edestruct (fun size => files_groupInto size (fun x => rowKey mask (rowOf x)) kept)
        as (_ & Honly & Hevery).
      split; [intros key x; apply Honly | exact Hevery].
  Qed.
End Store.

Definition indexOf (st : store) (p : relation) (mask : list bool) : rowIndex :=
  let t := bucket (tables st) p in
  match List.find (fun entry => bool_decide (fst entry = mask)) (bySomeColumns t) with
  | Some (_, index) => index
  | None => buildIndex (storedRow st) (distinctRows t) (byAllColumns t) mask
  end.

Definition inStore (st : store) (r : row) : bool :=
  occurs (storedRow st) sameRow r
    (lookUp (byAllColumns (bucket (tables st) (symbol r))) (rowKey nil r)).

(** Rows that start alike come together, so a test that probes another store stays in the cache. *)
Definition everyRow (st : store) (test : row -> bool) : bool :=
  everySlot (fun t => forallb (fun x => test (storedRow st x)) (distinctRows t)) (tables st).

Definition stores (st : store) (X : row -> Prop) : Prop :=
  (forall p mask, indexes (storedRow st) X p mask (indexOf st p mask)) /\
  (forall r, inStore st r = true <-> X r) /\
  (forall test r, everyRow st test = true -> X r -> test r = true).

Lemma stores_everyRow {st X test} :
  stores st X -> everyRow st test = true -> forall r, X r -> test r = true.
Proof. intros (_ & _ & Hevery) Hall r. now apply Hevery. Qed.

Lemma indexOf_buildIndex st p rows masks mask :
  let t := bucket (tables st) p in
  t = buildTable (storedRow st) rows masks ->
  indexOf st p mask = buildIndex (storedRow st) (distinctRows t) (byAllColumns t) mask.
Proof.
  unfold indexOf, buildTable. cbv zeta. intros ->.
  destruct (fullIndex _ rows) as [full kept]. simpl.
  destruct (List.find _ _) as [[found index] |] eqn:Hfind; [| done].
  apply find_some in Hfind as [(m & Hentry & _)%in_map_iff Hmask%bool_decide_eq_true].
  naive_solver.
Qed.

Theorem storeFrom_stores rowOf byRelation wanted (A : handle -> Prop) (X : row -> Prop) :
  files byRelation (relationOf rowOf) A -> (forall r, X r <-> exists x, A x /\ rowOf x = r) ->
  stores (storeFrom rowOf byRelation wanted) X.
Proof.
  intros (Hsize & Hsound & Hcomplete) HX. set (st := storeFrom _ _ _).
  assert (forall p, exists masks,
            bucket (tables st) p = buildTable rowOf (bucket byRelation p) masks) as Htable.
  { unfold st, storeFrom. cbv zeta.
    match goal with |- context [mapSlots ?f ?default byRelation tt] =>
      pose proof (mapSlots_spec f default _ tt (fun _ => True)
                    (fun rows t _ => exists masks, t = buildTable rowOf rows masks) Hsize I)
        as Hmapped
    end.
    destruct (mapSlots _ _ _ _). apply Hmapped. simpl. eauto. }
  assert (forall p mask, let t := bucket (tables st) p in
            indexes rowOf X p mask (buildIndex rowOf (distinctRows t) (byAllColumns t) mask))
    as Hindexes.
  { intros p mask. cbv zeta. destruct (Htable p) as [masks ->]. apply buildTable_indexes.
    - intros x Hx%Hsound. apply HX. eauto.
    - intros r (x & Hx%Hcomplete & <-)%HX <-. eauto. }
  split; [| split].
  - intros p mask. destruct (Htable p) as [masks Hp].
    rewrite (indexOf_buildIndex st _ _ _ _ Hp). apply Hindexes.
  - intros r. unfold inStore. rewrite (occurs_spec _ _ sameRow_spec).
    destruct (Hindexes (symbol r) nil) as [Hin Hout]. split; [| auto].
    intros (x & Hx & <-). eapply Hin, Hx.
  - intros test r Hall%(everySlot_bucket _ _ (symbol r)) Hr. rewrite forallb_forall in Hall.
    destruct (proj2 (Hindexes (symbol r) (false :: nil)) r Hr eq_refl) as (x & Hx & <-).
    apply Hall. revert Hx. cbn [buildIndex forallb negb andb lookUp]. now rewrite bucket_oneBucket.
Qed.
