(** The textbook evaluator, which tries every element at every quantifier. It is never run:
    it makes satisfaction decidable, so that the proofs can argue by cases without an axiom. *)
From Coq Require Import List PArith Bool Setoid.
From DatalogVerify.Spec Require Import Formulas FiniteModels.
From DatalogVerify.FiniteModels Require Import Lookup.

Fixpoint truth (m : finiteModel) (a : positive -> positive) (f : formula) : bool :=
  match f with
  | Atomic p => testAtomic (load m) a p
  | Not g => negb (truth m a g)
  | And l r => truth m a l && truth m a r
  | Or l r => truth m a l || truth m a r
  | Implies l r => implb (truth m a l) (truth m a r)
  | Iff l r => eqb (truth m a l) (truth m a r)
  | ForAll x g => forallb (fun d => truth m (reassign a x d) g) (elements m)
  | ThereIs x g => existsb (fun d => truth m (reassign a x d) g) (elements m)
  end.

Lemma truth_correct m f : forall a, truth m a f = true <-> satisfies (structureOf m) a f.
Proof.
  induction f as [p | g IH | l IHl r IHr | l IHl r IHr | l IHl r IHr | l IHl r IHr
                 | x g IH | x g IH]; simpl; intros a.
  3-6: rewrite <- IHl, <- IHr; destruct (truth m a l), (truth m a r); simpl; intuition congruence.
  - apply testAtomic_correct.
  - rewrite <- IH. now destruct (truth m a g).
  - rewrite forallb_forall. now setoid_rewrite IH.
  - rewrite existsb_exists. now setoid_rewrite IH.
Qed.

(** The quantifier that one element settles, by giving the body the value [b]. *)
Definition settledBy (b : bool) : positive -> formula -> formula := if b then ThereIs else ForAll.

Lemma settling_element m a b x g :
  truth m a (settledBy b x g) = b ->
  exists d, In d (elements m) /\ truth m (reassign a x d) g = b.
Proof.
  destruct b; simpl; [apply existsb_exists |].
  induction (elements m) as [| d rest IH]; simpl; [easy |].
  intros [Hhere | (e & Hin & Hfalse)%IH]%andb_false_iff; eauto.
Qed.
