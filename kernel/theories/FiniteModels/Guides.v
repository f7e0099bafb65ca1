(** A quantifier need not try every element. In [forall X Y. edge(X, Y) -> node(X)], only a
    successor of X can be a counterexample for Y. A guide describes such a set of candidates,
    and this file computes them; Planning.v derives guides from formulas. *)
From Coq Require Import List PArith NArith Bool.
From DatalogVerify.Spec Require Import Terms Formulas FiniteModels.
From DatalogVerify.FiniteModels Require Import Tries Lookup Indexes.
Import ListNotations.

Inductive guide : Type :=
| Anything
| Provided (p : atomic) (b : bool)
| Exactly (t : term positive positive)
| Column (how : access) (key : list (term positive positive))
| Both (l r : guide)
| Either (l r : guide)
| Through (y : positive) (outer inner : guide).

(** The elements that a guide must offer. *)
Fixpoint admits (m : finiteModel) (a : positive -> positive) (g : guide) (d : positive) : Prop :=
  match g with
  | Anything => True
  | Provided p b => testAtomic (load m) a p = b
  | Exactly t => valueOf (load m) a t = d
  | Column how key =>
      exists row, In (symbol how :: row) (tuples m) /\ nth (wantedColumn how) row xH = d /\
                  masked (keyColumns how) row = map (valueOf (load m) a) key
  | Both l r => admits m a l d /\ admits m a r d
  | Either l r => admits m a l d \/ admits m a r d
  | Through y outer inner =>
      exists e, In e (elements m) /\ admits m a outer e /\ admits m (reassign a y e) inner d
  end.

Fixpoint accessesOf (g : guide) : list access :=
  match g with
  | Column how _ => [how]
  | Both l r | Either l r | Through _ l r => accessesOf l ++ accessesOf r
  | _ => []
  end.

(** Candidates come as lists shared with the indexes, so a search that ends early has copied
    nothing. The size only steers between pools that would each do. *)
Record pool : Type := { size : N; parts : list (list positive) }.

Definition offers (p : pool) (d : positive) : Prop := exists part, In part (parts p) /\ In d part.

Definition nobody : pool := {| size := 0; parts := [] |}.
Definition poolOf (n : N) (part : list positive) : pool := {| size := n; parts := [part] |}.

Definition union (p q : pool) : pool :=
  {| size := size p + size q; parts := rev_append (parts p) (parts q) |}.

(** The union of [each e] over the offers of [p]. It gives way to [all] on reaching that size,
    which keeps nested detours from listing every path of a dense graph. *)
Definition unionOver (all : pool) (each : positive -> pool) (p : pool) : pool :=
  let full sum := N.leb (size all) (size sum) in
  let extend sum e := if full sum then sum else union (each e) sum in
  let sum := fold_left (fun sum part => fold_left extend part sum) (parts p) nobody in
  if full sum then all else sum.

Section Candidates.
  Context (db : loaded) (indexes : trie (trie bucket)).

  Definition everybody : pool := poolOf (elementCount db) (everyElement db).

  Fixpoint candidates (a : positive -> positive) (g : guide) : pool :=
    match g with
    | Anything => everybody
    | Provided p b => if eqb (testAtomic db a p) b then everybody else nobody
    | Exactly t => poolOf 1 [valueOf db a t]
    | Column how key =>
        match fetch (accessKey how) indexes with
        | Some index =>
            let found := bucketAt (map (valueOf db a) key) index in
            poolOf (count found) (members found)
        | None => everybody
        end
    | Both l r =>
        let p := candidates a l in
        if N.leb (size p) 1 then p else
        let q := candidates a r in
        if N.leb (size p) (size q) then p else q
    | Either l r => union (candidates a l) (candidates a r)
    | Through y outer inner =>
        unionOver everybody (fun e => candidates (reassign a y e) inner) (candidates a outer)
    end.
End Candidates.

Lemma offers_poolOf n part d : In d part -> offers (poolOf n part) d.
Proof. exists part. simpl. auto. Qed.

Lemma offers_union p q d : offers p d \/ offers q d -> offers (union p q) d.
Proof.
  intros [(part & Hpart & Hin) | (part & Hpart & Hin)]; exists part; simpl;
    rewrite rev_append_rev, in_app_iff, <- in_rev; auto.
Qed.

Lemma fold_left_concat {A B} (step : A -> B -> A) lists : forall start,
  fold_left (fun sum part => fold_left step part sum) lists start =
  fold_left step (concat lists) start.
Proof.
  induction lists as [| part lists IH]; intros start; simpl; [reflexivity |].
  now rewrite fold_left_app.
Qed.

Lemma offers_unionOver all each p e d :
  offers all d -> offers p e -> offers (each e) d -> offers (unionOver all each p) d.
Proof.
  intros Hall He%in_concat Hd. unfold unionOver. rewrite fold_left_concat.
  destruct (N.leb _ _) eqn:Hroom; [assumption |]. revert Hroom.
  induction (concat (parts p)) as [| last rest IH] using rev_ind; [easy |].
  rewrite fold_left_app. cbn [fold_left].
  destruct (N.leb _ (size (fold_left _ rest _))) eqn:Hfull; [congruence |].
  intros _. apply offers_union. apply in_app_or in He as [Hold | [-> | []]]; auto.
Qed.

Lemma candidates_complete m needed g : forall a d,
  In d (elements m) -> admits m a g d ->
  offers (candidates (load m) (buildIndexes needed (tuples m)) a g) d.
Proof.
  induction g as [| p b | t | how key | l IHl r IHr | l IHl r IHr | y outer IHouter inner IHinner];
    cbn [admits candidates]; intros a d Hd.
  - intros _. now apply offers_poolOf.
  - intros ->. rewrite eqb_reflx. now apply offers_poolOf.
  - intros ->. apply offers_poolOf. now left.
  - intros (row & Hrow & <- & <-).
    destruct (fetch _ _) as [index |] eqn:Hindex; apply offers_poolOf; [| assumption].
    rewrite (buildIndexes_correct _ _ _ _ Hindex). now apply buildIndex_complete.
  - intros [Hl Hr]. repeat destruct (N.leb _ _); auto.
  - intros Hone. apply offers_union. destruct Hone; auto.
  - intros (e & He & Houter & Hinner). apply (offers_unionOver _ _ _ e); auto.
    now apply offers_poolOf.
Qed.
