(** Indexes on relations. An index answers: given the values of some columns, which values
    occur in one other column? It lists each of them once, and knows how many they are. *)
From Coq Require Import List PArith NArith.
From DatalogVerify.FiniteModels Require Import Tries.
Import ListNotations.

Record access : Type := { symbol : positive; keyColumns : list bool; wantedColumn : nat }.

Fixpoint masked {A} (mask : list bool) (row : list A) : list A :=
  match mask, row with
  | keep :: mask, cell :: row => if keep then cell :: masked mask row else masked mask row
  | _, _ => []
  end.

Record bucket : Type := { count : N; members : list positive; seen : branches unit }.

Definition bucketAt (key : list positive) (index : trie bucket) : bucket :=
  match fetch key index with
  | Some found => found
  | None => {| count := 0; members := []; seen := Bare |}
  end.

Definition enter (key : list positive) (d : positive) (index : trie bucket) : trie bucket :=
  let old := bucketAt key index in
  if branch d (seen old) then index else
  store key
    {| count := N.succ (count old); members := d :: members old; seen := graft d tt (seen old) |}
    index.

Definition enterTuple (how : access) (index : trie bucket) (tuple : list positive) :=
  match tuple with
  | r :: row =>
      if Pos.eqb r (symbol how)
      then enter (masked (keyColumns how) row) (nth (wantedColumn how) row xH) index
      else index
  | [] => index
  end.

Definition buildIndex (how : access) (table : list (list positive)) : trie bucket :=
  fold_left (enterTuple how) table emptyTrie.

Definition seenAreMembers (index : trie bucket) : Prop :=
  forall key d, branch d (seen (bucketAt key index)) <> None -> In d (members (bucketAt key index)).

Lemma bucketAt_store key new index asked :
  bucketAt asked (store key new index) =
  if list_eq_dec Pos.eq_dec asked key then new else bucketAt asked index.
Proof. unfold bucketAt. rewrite fetch_store. now destruct (list_eq_dec _ asked key). Qed.

Lemma enter_seen key d index : seenAreMembers index -> seenAreMembers (enter key d index).
Proof.
  intros Hseen. unfold enter. destruct (branch d _); [assumption |].
  intros asked e. rewrite bucketAt_store. destruct (list_eq_dec _ asked key); [| apply Hseen].
  simpl. rewrite branch_graft. destruct (Pos.eqb_spec e d); auto.
Qed.

Lemma enter_adds key d index :
  seenAreMembers index -> In d (members (bucketAt key (enter key d index))).
Proof.
  intros Hseen. unfold enter. destruct (branch d _) eqn:Hold; [apply Hseen; congruence |].
  rewrite bucketAt_store. destruct (list_eq_dec _ key key); simpl; tauto.
Qed.

Lemma enter_keeps key d index asked :
  incl (members (bucketAt asked index)) (members (bucketAt asked (enter key d index))).
Proof.
  intros e Hin. unfold enter. destruct (branch d _); [assumption |].
  rewrite bucketAt_store. destruct (list_eq_dec _ asked key) as [-> | _]; simpl; auto.
Qed.

Lemma buildIndex_snoc how table tuple :
  buildIndex how (table ++ [tuple]) = enterTuple how (buildIndex how table) tuple.
Proof. apply fold_left_app. Qed.

Lemma buildIndex_seen how table : seenAreMembers (buildIndex how table).
Proof.
  induction table as [| tuple table IH] using rev_ind.
  - intros key d. unfold bucketAt, buildIndex. simpl. now rewrite fetch_empty.
  - rewrite buildIndex_snoc. destruct tuple as [| r row]; simpl; [assumption |].
    destruct (Pos.eqb r _); auto using enter_seen.
Qed.

Lemma buildIndex_complete how table row :
  In (symbol how :: row) table ->
  In (nth (wantedColumn how) row xH)
     (members (bucketAt (masked (keyColumns how) row) (buildIndex how table))).
Proof.
  induction table as [| tuple table IH] using rev_ind; [easy |].
  rewrite buildIndex_snoc. intros [Hold%IH | [-> | []]]%in_app_or.
  - destruct tuple as [| r other]; simpl; [assumption |].
    destruct (Pos.eqb r _); [apply enter_keeps |]; assumption.
  - simpl. rewrite Pos.eqb_refl. apply enter_adds, buildIndex_seen.
Qed.

(** * One index for each distinct access *)

Definition accessKey (how : access) : list positive :=
  symbol how :: Pos.of_succ_nat (wantedColumn how)
    :: map (fun keep : bool => if keep then 2 else 1)%positive (keyColumns how).

Lemma accessKey_injective how1 how2 : accessKey how1 = accessKey how2 -> how1 = how2.
Proof.
  destruct how1 as [r1 mask1 column1], how2 as [r2 mask2 column2]. unfold accessKey. simpl.
  intros [= -> ->%SuccNat2Pos.inj Hmask]. f_equal. revert mask2 Hmask.
  induction mask1 as [| [] mask1 IH]; intros [| [] mask2] [=]; f_equal; auto.
Qed.

Definition buildIndexes (needed : list access) (table : list (list positive)) :=
  fold_left
    (fun built how =>
       if stored (accessKey how) built then built
       else store (accessKey how) (buildIndex how table) built)
    needed emptyTrie.

Lemma buildIndexes_correct needed table how index :
  fetch (accessKey how) (buildIndexes needed table) = Some index -> index = buildIndex how table.
Proof.
  unfold buildIndexes. induction needed as [| last needed IH] using rev_ind; [easy |].
  rewrite fold_left_app. cbn [fold_left]. destruct (stored _ _); [assumption |].
  rewrite fetch_store. destruct (list_eq_dec _ _ _) as [->%accessKey_injective | _]; [| assumption].
  now intros [= <-].
Qed.
