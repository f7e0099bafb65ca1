(** Hash tables on primitive arrays. A lookup gives every entry with the key, and maybe others,
    so no proof depends on the hash function or on the size of the table. *)
From stdpp Require Import tactics.
From Coq Require Import List ZArith Lia Uint63.
From Coq Require PArray.
From DatalogVerify.Spec Require Import Arithmetic Request.
From DatalogVerify.Support Require Import Ranges.

(** Hashes a list of values, from 0. The high half keeps the first value, so that a table can
    hold rows that start alike together. The last value is only added, so that neighbouring
    codes fall into neighbouring slots. *)
Definition mix (hash x : int) : int :=
  (if hash =? 0 then ((x + 1) << 32) + x
   else ((hash >> 32) << 32) +
        ((((hash * 2685821657736338717) >> 31) + x + (x >> 6) + (x >> 12)) land 4294967295))%uint63.

Record slotted (B : Type) := Buckets { slotMask : int; slots : PArray.array B }.
Arguments Buckets {B}. Arguments slotMask {B}. Arguments slots {B}.
Notation buckets A := (slotted (list A)).

Definition slot {B} (t : slotted B) (key : int) : int :=
  let i := (key land slotMask t)%uint63 in
  if PrimInt63.ltb i (PArray.length (slots t)) then i else 0%uint63.

Definition bucket {B} (t : slotted B) (key : int) : B := PArray.get (slots t) (slot t key).

Lemma slot_below {B} (t : slotted B) key :
  0%uint63 ≺ PArray.length (slots t) -> slot t key ≺ PArray.length (slots t).
Proof. unfold slot. now case_match. Qed.

(** Slot 0 is where [slot] falls back to, even in a table of no length. *)
Definition everySlot {B} (test : B -> bool) (t : slotted B) : bool :=
  let size := PArray.length (slots t) in
  if firstBelow (fun i => if test (PArray.get (slots t) i) then None else Some tt)
       (if PrimInt63.ltb 0 size then size else 1%uint63)
  then false else true.

Lemma everySlot_bucket {B} (test : B -> bool) t key :
  everySlot test t = true -> test (bucket t key) = true.
Proof.
  unfold everySlot, bucket. cbv zeta. destruct (firstBelow _ _) eqn:Hnone; [done |]. intros _.
  rewrite firstBelow_none in Hnone. specialize (Hnone (slot t key)).
  destruct (test _); [done |]. discriminate Hnone.
  destruct (PrimInt63.ltb 0 _) eqn:Hsize; [now apply slot_below |]. unfold slot.
  destruct (PrimInt63.ltb (_ land _) _) eqn:Hslot; [| done].
  apply below_positive in Hslot. congruence.
Qed.

(** Turns each slot into something else, and passes a state from one to the next. *)
Definition mapSlots {B C S} (f : int -> B -> S -> C * S) (default : C) (t : slotted B)
    (start : S) :=
  let size := PArray.length (slots t) in
  let (mapped, state) :=
    foldRange
      (fun '(mapped, state) i =>
         let (c, state) := f i (PArray.get (slots t) i) state in (PArray.set mapped i c, state))
      size (PArray.make size default, start) in
  (Buckets (slotMask t) mapped, state).

(** [done] relates a slot to what it became. It may speak of the state, if that only grows. *)
Lemma mapSlots_spec {B C S} f default (t : slotted B) start
    (invariant : S -> Prop) (done : B -> C -> S -> Prop) :
  0%uint63 ≺ PArray.length (slots t) -> invariant start ->
  (forall i state, invariant state ->
     let b := PArray.get (slots t) i in
     let (c, next) := f i b state : C * S in
     invariant next /\ done b c next /\ forall b' c', done b' c' state -> done b' c' next) ->
  let (mapped, state) := mapSlots f default t start in
  invariant state /\ forall key, done (bucket t key) (bucket mapped key) state.
Proof.
  intros Hsize Hstart Hstep. unfold mapSlots. cbv zeta. rewrite foldRange_spec.
  set (size := PArray.length (slots t)). set (result := fold_left _ _ _).
  assert (PArray.length (fst result) = size /\ invariant (snd result) /\
          forall i, In i (indices size) -> i ≺ size ->
            done (PArray.get (slots t) i) (PArray.get (fst result) i) (snd result))
    as (Hlength & Hinvariant & Hdone).
  { unfold result. apply fold_left_invariant; simpl.
    - rewrite PArray.length_make. unfold size. now rewrite PArray.leb_length.
    - intros seen [mapped state] j (Hlength & Hinvariant & IH).
      specialize (Hstep j state Hinvariant).
      cbv zeta in Hstep. destruct (f j _ state) as [c next], Hstep as (Hnext & Hnew & Hgrows).
      simpl in *.
      rewrite PArray.length_set. do 2 (split; [assumption |]). intros i Hi%in_app_or Hbelow.
      destruct (decide (j = i)) as [-> | Hother].
      + rewrite PArray.get_set_same; [assumption | now rewrite Hlength].
      + rewrite PArray.get_set_other by assumption. destruct Hi as [Hi | [Hi | []]]; by auto. }
  destruct result as [mapped state]. simpl in *. split; [assumption |]. intros key. unfold bucket.
  replace (slot (Buckets _ mapped) key) with (slot t key)
    by (unfold slot; simpl; now rewrite Hlength).
  apply Hdone; [apply indices_spec |]; now apply slot_below.
Qed.

Fixpoint powerOfTwo (doublings : nat) (size atLeast : int) : int :=
  match doublings with
  | S n => if PrimInt63.ltb size atLeast then powerOfTwo n (size + size)%uint63 atLeast else size
  | O => size
  end.

Definition lengthOf {A} (xs : list A) : int := fold_left (fun n _ => n + 1)%uint63 xs 0%uint63.

Section Buckets.
  Context {A : Type}.
  Implicit Types (t : buckets A) (x y : A).

  Definition emptyBuckets (expected : int) : buckets A :=
    let size := powerOfTwo 22 1%uint63 expected in
    Buckets (size - 1)%uint63 (PArray.make (if PrimInt63.ltb 0 size then size else 1%uint63) nil).

  Definition oneBucket (xs : list A) : buckets A := Buckets 0%uint63 (PArray.make 1%uint63 xs).

  Definition addTo t (key : int) x : buckets A :=
    let i := slot t key in
    Buckets (slotMask t) (PArray.set (slots t) i (x :: PArray.get (slots t) i)).

  Lemma bucket_oneBucket xs key : bucket (oneBucket xs) key = xs.
  Proof. apply PArray.get_make. Qed.

  (** The table holds the set [X], each element under its key. *)
  Definition files t (key : A -> int) (X : A -> Prop) : Prop :=
    0%uint63 ≺ PArray.length (slots t) /\
    (forall i x, In x (PArray.get (slots t) i) -> X x) /\
    (forall x, X x -> In x (bucket t (key x))).

  Lemma files_ext t key (X Y : A -> Prop) :
    (forall x, X x <-> Y x) -> files t key X -> files t key Y.
  Proof. unfold files. intros Hsame. now setoid_rewrite Hsame. Qed.

  Lemma files_empty n key : files (emptyBuckets n) key (fun _ => False).
  Proof.
    unfold files, bucket, emptyBuckets. generalize (powerOfTwo 22 1 n). intros size. cbn [slots].
    split; [| split; [| done]].
    - rewrite PArray.length_make. destruct (PrimInt63.ltb 0 size) eqn:Hsize; [| done].
      now case_match.
    - intros k x. now rewrite PArray.get_make.
  Qed.

  Lemma bucket_addTo t key x k :
    0%uint63 ≺ PArray.length (slots t) ->
    bucket (addTo t key x) k =
    if decide (slot t key = slot t k) then x :: bucket t k else bucket t k.
  Proof.
    intros Hsize. unfold bucket.
    replace (slot (addTo t key x) k) with (slot t k)
      by (unfold slot, addTo; simpl; now rewrite PArray.length_set).
    simpl. case_decide as Hslot; [| now apply PArray.get_set_other].
    rewrite Hslot. now apply PArray.get_set_same, slot_below.
  Qed.

  Lemma files_addTo t key X x :
    files t key X -> files (addTo t (key x) x) key (fun y => X y \/ x = y).
  Proof.
    intros (Hsize & Hsound & Hcomplete). split; [| split].
    - simpl. now rewrite PArray.length_set.
    - intros i y. simpl. destruct (decide (slot t (key x) = i)) as [<- | Hother].
      + rewrite PArray.get_set_same by now apply slot_below. intros [Hy | Hy]; eauto.
      + rewrite PArray.get_set_other by assumption. eauto.
    - intros y Hy. rewrite bucket_addTo by assumption. case_decide; simpl; naive_solver.
  Qed.

  Definition groupInto (size : int) (key : A -> int) (xs : list A) : buckets A :=
    fold_left (fun t x => addTo t (key x) x) xs (emptyBuckets size).

  Definition group (key : A -> int) (xs : list A) : buckets A := groupInto (lengthOf xs) key xs.

  Lemma files_groupInto size key xs : files (groupInto size key xs) key (fun x => In x xs).
  Proof.
    apply (fold_left_invariant (fun seen t => files t key (fun x => In x seen)));
      [apply files_empty |].
    intros seen t x IH. eapply files_ext; [| apply files_addTo, IH].
    intros y. rewrite in_app_iff. simpl. tauto.
  Qed.

  Lemma files_group key xs : files (group key xs) key (fun x => In x xs).
  Proof. apply files_groupInto. Qed.

  (** Adds the items of a sequence without making a list of them first. *)
  Definition addSequence (key : A -> int) (s : sequence A) t : buckets A :=
    foldRange (fun t i => let x := item s i in addTo t (key x) x) (count s) t.

  Lemma files_addSequence key s t X :
    files t key X -> files (addSequence key s t) key (fun x => X x \/ contains s x).
  Proof.
    intros Hfiles. unfold addSequence. rewrite foldRange_spec.
    apply (files_ext _ _ (fun x => X x \/ In x (map (item s) (indices (count s))))).
    { intros x. unfold contains. rewrite in_map_iff. setoid_rewrite indices_spec. naive_solver. }
    apply fold_left_invariant.
    - eapply files_ext; [| exact Hfiles]. simpl. tauto.
    - intros seen t' i IH. eapply files_ext; [| apply files_addTo, IH].
      intros x. rewrite map_app, in_app_iff. simpl. tauto.
  Qed.

  (** [group] for one element of each class, with the list of those that it kept. *)
  Context {B : Type} (view : A -> B) (same : B -> B -> bool) (hash : B -> int).
  Context (same_spec : forall a b, same a b = true <-> a = b).

  Fixpoint occurs (b : B) (xs : list A) : bool :=
    match xs with nil => false | x :: xs => if same b (view x) then true else occurs b xs end.

  Lemma occurs_spec b xs : occurs b xs = true <-> exists x, In x xs /\ view x = b.
  Proof.
    clear hash. induction xs as [| x xs IH]; simpl; [naive_solver |].
    pose proof (same_spec b (view x)) as Hsame. destruct (same b (view x)); naive_solver.
  Qed.

  Definition groupDistinct (xs : list A) : buckets A * list A :=
    fold_left
      (fun '(t, kept) x =>
         let b := view x in
         let key := hash b in
         if occurs b (bucket t key) then (t, kept) else (addTo t key x, x :: kept))
      xs (emptyBuckets (lengthOf xs), nil).

  Lemma groupDistinct_spec xs :
    let (t, kept) := groupDistinct xs in
    files t (fun x => hash (view x)) (fun x => In x kept) /\
    (forall x, In x kept -> In x xs) /\
    (forall x, In x xs -> exists y, In y kept /\ view y = view x).
  Proof.
    unfold groupDistinct. generalize (lengthOf xs). intros n. apply fold_left_invariant.
    - split; [apply files_empty | done].
    - intros seen [t kept] x (Hfiles & Hkept & Hseen). cbv zeta.
      destruct (occurs _ _) eqn:Hoccurs; setoid_rewrite in_app_iff; simpl.
      + apply occurs_spec in Hoccurs as (y & Hy%Hfiles & Hview). naive_solver.
      + split; [| naive_solver].
        eapply files_ext; [| apply (files_addTo t (fun x => hash (view x))), Hfiles]. simpl. tauto.
  Qed.
End Buckets.
