(** Equality and hashing of constants and of atoms. *)
From stdpp Require Import tactics numbers list.
From Coq Require Import List ZArith Uint63.
From DatalogVerify.Spec Require Import Syntax Arithmetic.
From DatalogVerify.Support Require Import Ranges Buckets.

Lemma compareConstants_eq a b : compareConstants a b = Eq <-> a = b.
Proof.
  destruct a as [x | xs], b as [y | ys]; simpl; [rewrite Z.compare_eq_iff; naive_solver | done.. |].
  revert ys. induction xs as [| x xs IH]; intros [| y ys]; simpl; [done.. |].
  destruct (int_eqb_reflect x y); [rewrite IH | case_match]; naive_solver.
Qed.

Global Instance constant_eq_decision : EqDecision constant.
Proof.
  intros a b. pose proof (compareConstants_eq a b) as Heq.
  destruct (compareConstants a b); [left | right..]; abstract naive_solver.
Defined.

Global Instance atom_eq_decision `{EqDecision R, EqDecision A} : EqDecision (atomOf R A).
Proof. solve_decision. Defined.

Fixpoint hashPositive (p : positive) : int :=
  match p with
  | xH => 1
  | xO p => let h := hashPositive p in (h << 1) + (h >> 61)
  | xI p => let h := hashPositive p in (h << 1) + (h >> 61) + 1
  end%uint63.

Definition hashConstant (c : constant) : int :=
  match c with
  | Integer Z0 => 0
  | Integer (Zpos p) => mix (hashPositive p) 0
  | Integer (Zneg p) => mix (hashPositive p) 1
  | Text bytes => fold_left mix bytes 1
  end%uint63.

Definition hashFact (a : atomOf int constant) : int :=
  fold_left (fun h c => mix h (hashConstant c)) (arguments a) (symbol a).
