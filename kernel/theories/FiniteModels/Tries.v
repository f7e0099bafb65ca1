(** Maps from lists of numbers, as tries of binary tries. Most inner maps of a table hold one
    key, so a lone key is kept whole where the library's maps would spend a node on each bit. *)
From Coq Require Import List PArith.
Import ListNotations.

Inductive branches (A : Type) : Type :=
| Bare
| Lone (key : positive) (value : A)
| Fork (even : branches A) (one : option A) (odd : branches A).
Arguments Bare {A}.
Arguments Lone {A}.
Arguments Fork {A}.

Section Branches.
  Context {A : Type}.

  Fixpoint branch (key : positive) (t : branches A) {struct t} : option A :=
    match t with
    | Bare => None
    | Lone other value => if Pos.eqb key other then Some value else None
    | Fork even one odd =>
        match key with xO rest => branch rest even | xH => one | xI rest => branch rest odd end
    end.

  Definition forked (t : branches A) : branches A * option A * branches A :=
    match t with
    | Bare => (Bare, None, Bare)
    | Lone (xO rest) value => (Lone rest value, None, Bare)
    | Lone xH value => (Bare, Some value, Bare)
    | Lone (xI rest) value => (Bare, None, Lone rest value)
    | Fork even one odd => (even, one, odd)
    end.

  Definition holdsAtMost (key : positive) (t : branches A) : bool :=
    match t with Bare => true | Lone other _ => Pos.eqb key other | Fork _ _ _ => false end.

  Fixpoint graft (key : positive) (value : A) (t : branches A) : branches A :=
    if holdsAtMost key t then Lone key value else
    let '(even, one, odd) := forked t in
    match key with
    | xO rest => Fork (graft rest value even) one odd
    | xH => Fork even (Some value) odd
    | xI rest => Fork even one (graft rest value odd)
    end.

  Lemma branch_forked key t even one odd :
    forked t = (even, one, odd) -> branch key t = branch key (Fork even one odd).
  Proof. destruct t as [| [] |]; intros [= <- <- <-]; now destruct key. Qed.

  Lemma branch_replace key value t asked :
    holdsAtMost key t = true ->
    branch asked (Lone key value) = if Pos.eqb asked key then Some value else branch asked t.
  Proof.
    destruct t; simpl; [easy | | easy]. intros <-%Pos.eqb_eq. now destruct (Pos.eqb asked key).
  Qed.

  Lemma branch_graft key value : forall t asked,
    branch asked (graft key value t) = if Pos.eqb asked key then Some value else branch asked t.
  Proof.
    induction key as [rest IH | rest IH |]; intros t asked; cbn [graft].
    all: destruct (holdsAtMost _ t) eqn:Hlone; [now apply branch_replace |].
    all: destruct (forked t) as [[even one] odd] eqn:Hforked.
    all: rewrite (branch_forked _ _ _ _ _ Hforked); destruct asked; simpl; auto.
  Qed.
End Branches.

Inductive trie (A : Type) : Type := Trie (here : option A) (below : branches (trie A)).
Arguments Trie {A}.

Section Tries.
  Context {A : Type}.

  Definition emptyTrie : trie A := Trie None Bare.

  Fixpoint fetch (key : list positive) (t : trie A) : option A :=
    let '(Trie here below) := t in
    match key with
    | [] => here
    | first :: rest => match branch first below with Some sub => fetch rest sub | None => None end
    end.

  Fixpoint store (key : list positive) (value : A) (t : trie A) : trie A :=
    let '(Trie here below) := t in
    match key with
    | [] => Trie (Some value) below
    | first :: rest =>
        let sub := match branch first below with Some sub => sub | None => emptyTrie end in
        Trie here (graft first (store rest value sub) below)
    end.

  Lemma fetch_empty key : fetch key emptyTrie = None.
  Proof. now destruct key. Qed.

  Lemma fetch_store_same key value : forall t, fetch key (store key value t) = Some value.
  Proof.
    induction key as [| first rest IH]; intros [here below]; simpl; [reflexivity |].
    now rewrite branch_graft, Pos.eqb_refl.
  Qed.

  Lemma fetch_store_other key value : forall t asked,
    asked <> key -> fetch asked (store key value t) = fetch asked t.
  Proof.
    induction key as [| first rest IH]; intros [here below] [| next asked] Hother; try easy.
    simpl. rewrite branch_graft. destruct (Pos.eqb_spec next first) as [-> | _]; [| reflexivity].
    rewrite IH by congruence. destruct (branch first below); auto using fetch_empty.
  Qed.

  Lemma fetch_store key value t asked :
    fetch asked (store key value t) =
    if list_eq_dec Pos.eq_dec asked key then Some value else fetch asked t.
  Proof.
    destruct (list_eq_dec _ asked key) as [-> | Hother];
      auto using fetch_store_same, fetch_store_other.
  Qed.

  Definition stored (key : list positive) (t : trie A) : bool :=
    match fetch key t with Some _ => true | None => false end.
End Tries.

Definition keySet {A} (keyOf : A -> list positive) (items : list A) : trie unit :=
  fold_left (fun t item => store (keyOf item) tt t) items emptyTrie.

Lemma stored_keySet {A} (keyOf : A -> list positive) items key :
  stored key (keySet keyOf items) = true <-> In key (map keyOf items).
Proof.
  unfold keySet, stored. induction items as [| item items IH] using rev_ind.
  - simpl. now rewrite fetch_empty.
  - rewrite fold_left_app, map_app, in_app_iff, <- IH. simpl. rewrite fetch_store.
    destruct (list_eq_dec _ key (keyOf item)); intuition congruence.
Qed.
