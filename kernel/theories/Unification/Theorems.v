(** What is proved of [unify], the function that the checker runs, and an example of each outcome.
    The algorithm is the one in G. Vogt, "Formal verification of a union-find based unification
    algorithm" (Fribourg, 1998), with union by rank and a shared answer. *)
From Coq Require Import List PArith.
From DatalogVerify Require Import Spec.Terms Spec.Unifiers.
From DatalogVerify.Unification Require Import Equations Unify.
Import ListNotations.

Local Lemma outcome_correct problem outcome : unify problem = outcome -> correct problem outcome.
Proof. intros <-. apply unify_correct. Qed.

Theorem unifyFuelSuffices problem : unify problem <> OutOfFuel.
Proof. exact (outcome_correct problem OutOfFuel). Qed.

Theorem unifyMostGeneral problem bindings :
  unify problem = Unifier bindings ->
  triangular bindings /\ mostGeneralUnifier (expand bindings) problem.
Proof.
  intros [Htriangular Hsame]%outcome_correct. auto using triangular_most_general.
Qed.

Theorem unifyClash problem l r : unify problem = Clash l r -> clash problem l r.
Proof. exact (outcome_correct problem (Clash l r)). Qed.

Theorem unifyCycle problem steps : unify problem = Cycle steps -> cycle problem steps.
Proof. exact (outcome_correct problem (Cycle steps)). Qed.

Theorem unifySucceedsIffUnifiable problem :
  (exists bindings, unify problem = Unifier bindings) <-> (exists s, unifies s problem).
Proof.
  split.
  - intros [bindings Hout]. exists (expand bindings). apply (unifyMostGeneral _ _ Hout).
  - intros [s Hs]. destruct (unify problem) as [bindings | l r | steps |] eqn:Hout.
    + now exists bindings.
    + now apply unifyClash, (clash_not_unifiable s) in Hout.
    + now apply unifyCycle, (cycle_not_unifiable s) in Hout.
    + now apply unifyFuelSuffices in Hout.
Qed.

Module Examples.
  Local Open Scope positive_scope.

  Definition a : numberedTerm := App 1 [].
  Definition b : numberedTerm := App 2 [].
  Definition f (l r : numberedTerm) : numberedTerm := App 3 [l; r].
  Definition g (t : numberedTerm) : numberedTerm := App 4 [t].

  Example unifierExample :
    unify [(f (Var 1) a, f b (Var 2))] = Unifier [(1, b); (2, a)].
  Proof. vm_compute. reflexivity. Qed.

  Example answerStaysShared :
    let chain := [(1, f (Var 2) (Var 2)); (2, f (Var 3) (Var 3))] in
    unify [(Var 2, f (Var 3) (Var 3)); (Var 1, f (Var 2) (Var 2))] = Unifier chain /\
    expand chain 1 = f (f (Var 3) (Var 3)) (f (Var 3) (Var 3)).
  Proof. vm_compute. split; reflexivity. Qed.

  Example clashExample : unify [(f (Var 1) (Var 1), f a b)] = Clash a b.
  Proof. vm_compute. reflexivity. Qed.

  Example cycleExample :
    unify [(Var 1, g (Var 2)); (Var 2, f a (Var 1))] =
    Cycle [(Var 2, f a (Var 1)); (Var 1, g (Var 2))].
  Proof. vm_compute. reflexivity. Qed.
End Examples.
