(** A finite model loaded into tries, and the values of terms and atomic formulas in it. *)
From Coq Require Import List PArith NArith.
From DatalogVerify.Spec Require Import Terms Formulas FiniteModels.
From DatalogVerify.Support Require Import TermFacts.
From DatalogVerify.FiniteModels Require Import Tries.
Import ListNotations.

Record loaded : Type := {
  everyElement : list positive;
  elementCount : N;
  elementSet : trie unit;
  tupleSet : trie unit;
  entryMap : trie positive
}.

Definition loadEntries (table : list (list positive * positive)) : trie positive :=
  fold_left (fun t entry => store (fst entry) (snd entry) t) (rev' table) emptyTrie.

Definition load (m : finiteModel) : loaded := {|
  everyElement := elements m;
  elementCount := fold_left (fun count _ => N.succ count) (elements m) 0%N;
  elementSet := keySet (fun d => [d]) (elements m);
  tupleSet := keySet (fun tuple => tuple) (tuples m);
  entryMap := loadEntries (entries m)
|}.

Section Values.
  Context (db : loaded).

  Definition isElement (d : positive) : bool := stored [d] (elementSet db).

  Fixpoint valueOf (a : positive -> positive) (t : term positive positive) : positive :=
    match t with
    | Var x => a x
    | App f arguments =>
        match fetch (f :: map (valueOf a) arguments) (entryMap db) with Some d => d | None => xH end
    end.

  Definition testAtomic (a : positive -> positive) (p : atomic) : bool :=
    match p with
    | Truth b => b
    | Equal l r => Pos.eqb (valueOf a l) (valueOf a r)
    | Less l r => Pos.ltb (valueOf a l) (valueOf a r)
    | Related r arguments => stored (r :: map (valueOf a) arguments) (tupleSet db)
    end.
End Values.

Lemma fetch_entryMap m key : fetch key (entryMap (load m)) = entryAt key (entries m).
Proof.
  simpl. unfold loadEntries, rev'. rewrite <- rev_alt.
  induction (entries m) as [| [other d] table IH]; simpl; [apply fetch_empty |].
  rewrite fold_left_app. simpl. now rewrite fetch_store, IH.
Qed.

Lemma isElement_correct m d : isElement (load m) d = true <-> In d (elements m).
Proof.
  unfold isElement. cbn [load elementSet]. rewrite stored_keySet, in_map_iff.
  split; [now intros (other & [= ->] & Hin) | eauto].
Qed.

Lemma valueOf_correct m a t : valueOf (load m) a t = denotation (structureOf m) a t.
Proof.
  induction t as [x | f ts IH] using term_induction; [reflexivity |].
  cbn [valueOf]. now rewrite fetch_entryMap, (map_ext_Forall _ _ IH).
Qed.

Lemma testAtomic_correct m a p :
  testAtomic (load m) a p = true <-> satisfiesAtomic (structureOf m) a p.
Proof.
  destruct p as [b | l r | l r | r ts]; cbn [testAtomic]; rewrite ?valueOf_correct.
  - reflexivity.
  - apply Pos.eqb_eq.
  - apply Pos.ltb_lt.
  - cbn [load tupleSet]. rewrite stored_keySet, map_id.
    now rewrite (map_ext _ _ (valueOf_correct m a)).
Qed.
