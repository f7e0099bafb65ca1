(** Loops over machine integers, in logarithmic stack. *)
From stdpp Require Import tactics.
From Coq Require Import List ZArith Lia Uint63.
From DatalogVerify.Spec Require Import Arithmetic Safety Request.

Lemma int_eqb_reflect (x y : int) : reflect (x = y) (PrimInt63.eqb x y).
Proof. apply iff_reflect. symmetry. apply Uint63.eqb_spec. Qed.

Global Instance int_eq_decision : EqDecision int.
Proof.
  intros x y. destruct (PrimInt63.eqb x y) eqn:Hsame; [left | right].
  - now apply Uint63.eqb_spec.
  - now apply Uint63.eqb_false_spec.
Defined.

Lemma among_reflect xs x : reflect (In x xs) (among xs x).
Proof.
  apply iff_reflect. unfold among. rewrite existsb_exists.
  setoid_rewrite Uint63.eqb_spec. naive_solver.
Qed.

Lemma below_trans i j k : i ≺ j -> j ≺ k -> i ≺ k.
Proof. rewrite !ltb_spec. lia. Qed.

Lemma below_positive i n : i ≺ n -> 0%uint63 ≺ n.
Proof. rewrite !ltb_spec, to_Z_0. pose proof (to_Z_bounded i). lia. Qed.

Lemma below_induction (P : int -> Prop) :
  (forall i, (forall j, j ≺ i -> P j) -> P i) -> forall i, P i.
Proof.
  intros Hstep i. induction i as [i IH] using (induction_ltof1 _ (fun i => Z.to_nat (to_Z i))).
  apply Hstep. intros j Hj%ltb_spec. apply IH. unfold ltof. pose proof (to_Z_bounded j). lia.
Qed.

Definition foldRange {S} (f : S -> int -> S) (n : int) (s : S) : S :=
  snd (Z.iter (to_Z n) (fun '(i, s) => ((i + 1)%uint63, f s i)) (0%uint63, s)).

Definition indices (n : int) : list int :=
  map (fun k => of_Z (Z.of_nat k)) (seq 0 (Z.to_nat (to_Z n))).

Lemma indices_spec n i : In i (indices n) <-> i ≺ n.
Proof.
  unfold indices. rewrite in_map_iff, ltb_spec. setoid_rewrite in_seq.
  pose proof (to_Z_bounded n). pose proof (to_Z_bounded i). split.
  - intros (k & <- & Hk). rewrite of_Z_spec, Z.mod_small; lia.
  - intros Hi. exists (Z.to_nat (to_Z i)). rewrite Z2Nat.id, of_to_Z by lia. split; [done | lia].
Qed.

Lemma foldRange_spec {S} (f : S -> int -> S) n s : foldRange f n s = fold_left f (indices n) s.
Proof.
  unfold foldRange, indices. pose proof (to_Z_bounded n) as Hn.
  rewrite iter_nat_of_Z, Zabs2Nat.abs_nat_nonneg by lia. generalize (Z.to_nat (to_Z n)). intros m.
  match goal with |- snd ?loop = ?result =>
    enough (loop = (of_Z (Z.of_nat m), result)) as -> by reflexivity end.
  induction m as [| m IH]; [reflexivity |].
  rewrite seq_S, map_app, fold_left_app. cbn [nat_rect]. rewrite IH. f_equal.
  apply to_Z_inj. rewrite add_spec, !of_Z_spec, to_Z_1, Zplus_mod_idemp_l. f_equal. lia.
Qed.

Lemma fold_left_invariant {S A} (P : list A -> S -> Prop) f s xs :
  P nil s -> (forall seen s x, P seen s -> P (seen ++ x :: nil) (f s x)) -> P xs (fold_left f xs s).
Proof.
  intros Hstart Hstep. induction xs as [| x xs IH] using rev_ind; [assumption |].
  rewrite fold_left_app. now apply Hstep.
Qed.

Fixpoint firstIn {A B} (f : A -> option B) (xs : list A) : option B :=
  match xs with
  | nil => None
  | x :: xs => match f x with None => firstIn f xs | found => found end
  end.

Lemma firstIn_none {A B} (f : A -> option B) xs :
  firstIn f xs = None <-> forall x, In x xs -> f x = None.
Proof.
  induction xs as [| x xs IH]; simpl; [done |]. destruct (f x) eqn:Hx.
  - split; [done |]. intros Hall. rewrite <- Hx. auto.
  - naive_solver.
Qed.

Definition firstBelow {B} (f : int -> option B) (n : int) : option B :=
  foldRange (fun found i => match found with None => f i | _ => found end) n None.

Lemma firstBelow_none {B} (f : int -> option B) n :
  firstBelow f n = None <-> forall i, i ≺ n -> f i = None.
Proof.
  unfold firstBelow. rewrite foldRange_spec. setoid_rewrite <- indices_spec.
  apply fold_left_invariant; [done |]. intros seen found i IH. setoid_rewrite in_app_iff.
  destruct found; naive_solver.
Qed.

(** The indices below [n] that fail the test, highest first. *)
Definition failuresBelow (test : int -> bool) (n : int) : list int :=
  foldRange (fun found i => if test i then found else i :: found) n nil.

Lemma failuresBelow_nil test n : failuresBelow test n = nil <-> forall i, i ≺ n -> test i = true.
Proof.
  unfold failuresBelow. rewrite foldRange_spec. setoid_rewrite <- indices_spec.
  apply fold_left_invariant; [done |]. intros seen found i IH. setoid_rewrite in_app_iff.
  destruct (test i) eqn:Hi; [naive_solver |]. split; [done |]. intros Hall.
  rewrite Hall in Hi; simpl; auto; done.
Qed.
