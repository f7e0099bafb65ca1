(** What is proved of [unify], the function that the checker runs, and an example of each outcome.
    The algorithm is the one in G. Vogt, "Formal verification of a union-find based unification
    algorithm" (Fribourg, 1998), with union by rank and a shared answer. *)
From Coq Require Import List PArith.
From DatalogVerify Require Import Spec.Terms Spec.Unifiers.
From DatalogVerify.Unification Require Import Equations Unify.
Import ListNotations.

Theorem unify_fuel_suffices problem : unify problem <> OutOfFuel.
Proof. intros Hout. pose proof (unify_correct problem) as Hcorrect. now rewrite Hout in Hcorrect. Qed.

Theorem unify_most_general problem bindings :
  unify problem = Unifier bindings ->
  triangular bindings /\ mostGeneralUnifier (expand bindings) problem.
Proof.
  intros Hout. pose proof (unify_correct problem) as Hcorrect. rewrite Hout in Hcorrect.
  destruct Hcorrect as [Htriangular Hsame]. auto using triangular_most_general.
Qed.

Theorem unify_clash problem l r : unify problem = Clash l r -> clash problem l r.
Proof. intros Hout. pose proof (unify_correct problem) as Hcorrect. now rewrite Hout in Hcorrect. Qed.

Theorem unify_cycle problem steps : unify problem = Cycle steps -> cycle problem steps.
Proof. intros Hout. pose proof (unify_correct problem) as Hcorrect. now rewrite Hout in Hcorrect. Qed.

Theorem unify_succeeds_iff_unifiable problem :
  (exists bindings, unify problem = Unifier bindings) <-> (exists s, unifies s problem).
Proof.
  split.
  - intros [bindings Hout]. exists (expand bindings). apply (unify_most_general _ _ Hout).
  - intros [s Hs]. destruct (unify problem) as [bindings | l r | steps |] eqn:Hout.
    + now exists bindings.
    + now apply unify_clash, (clash_not_unifiable s) in Hout.
    + now apply unify_cycle, (cycle_not_unifiable s) in Hout.
    + now apply unify_fuel_suffices in Hout.
Qed.

Module Examples.
  Local Open Scope positive_scope.

  Definition a : numberedTerm := App 1 [].
  Definition b : numberedTerm := App 2 [].
  Definition f (l r : numberedTerm) : numberedTerm := App 3 [l; r].
  Definition g (t : numberedTerm) : numberedTerm := App 4 [t].

  Example unifier_example :
    unify [(f (Var 1) a, f b (Var 2))] = Unifier [(1, b); (2, a)].
  Proof. vm_compute. reflexivity. Qed.

  Example answer_stays_shared :
    let chain := [(1, f (Var 2) (Var 2)); (2, f (Var 3) (Var 3))] in
    unify [(Var 2, f (Var 3) (Var 3)); (Var 1, f (Var 2) (Var 2))] = Unifier chain /\
    expand chain 1 = f (f (Var 3) (Var 3)) (f (Var 3) (Var 3)).
  Proof. vm_compute. split; reflexivity. Qed.

  Example clash_example : unify [(f (Var 1) (Var 1), f a b)] = Clash a b.
  Proof. vm_compute. reflexivity. Qed.

  Example cycle_example :
    unify [(Var 1, g (Var 2)); (Var 2, f a (Var 1))] =
    Cycle [(Var 2, f a (Var 1)); (Var 1, g (Var 2))].
  Proof. vm_compute. reflexivity. Qed.
End Examples.
