(** The whole algorithm: build the graph, merge, name the classes, test for cycles, and last bind
    each variable that does not name its class. *)
From stdpp Require Import list.
From DatalogVerify Require Import Spec.Terms Spec.Unifiers.
From DatalogVerify.Unification Require Import NodeMap Traverse UnionFind Equations Graph.
From DatalogVerify.Unification Require Import Merge CycleTest.

Definition name_classes (u : classes) (xs : list positive) : nodeMap positive :=
  fold_left (fun names x => <[leader u x := x]> names) xs ∅.

Definition is_variable (x : positive) (t : numberedTerm) : bool :=
  match t with Var y => Pos.eqb x y | App _ _ => false end.

Fixpoint bind_rest (term_of : positive -> option numberedTerm) (xs : list positive)
    (later : list binding) : list binding :=
  match xs with
  | [] => later
  | x :: xs =>
      bind_rest term_of xs
        match term_of x with
        | Some t => if is_variable x t then later else (x, t) :: later
        | None => later
        end
  end.

(** [xs] has the variables from last to first, so that the bindings come out in reading order. *)
Definition read_off (g : graph) (xs : list positive) (u : classes) : unification :=
  visit_all (cells g) (leader u) (name_classes u xs) (function_count g)
    (rev_append (rev_append xs []) (functions g))
    (fun s => Unifier (bind_rest (written (cells g) (leader u) s) xs (bindings s))).

Definition unify (problem : list equation) : unification :=
  let census := take_census problem in
  let '(g, pairs) := build (highest census) problem in
  merge (cells g) (read_off g (found census)) (function_count g) pairs singletons.

Lemma name_classes_spec u xs r x : name_classes u xs !! r = Some x -> leader u x = r /\ In x xs.
Proof.
  unfold name_classes. induction xs as [| y xs IH] using rev_ind; [done |].
  rewrite fold_left_app, in_app_iff. simpl.
  intros [[<- <-] | [_ Hr%IH]]%lookup_insert_Some; tauto.
Qed.

Lemma is_variable_spec x t : reflect (t = Var x) (is_variable x t).
Proof.
  destruct t as [y |]; simpl; [destruct (Pos.eqb_spec x y) |]; constructor; congruence.
Qed.

Lemma bind_rest_satisfied term_of xs later u :
  satisfies u (bind_rest term_of xs later) <->
  satisfies u later /\ forall x t, In x xs -> term_of x = Some t -> u x = substitute u t.
Proof.
  revert later. induction xs as [| x xs IH]; intros later; simpl; [naive_solver |]. rewrite IH.
  destruct (term_of x) as [t |] eqn:Hx; [| naive_solver].
  destruct (is_variable_spec x t); rewrite ?satisfies_cons; naive_solver.
Qed.

Lemma bind_rest_triangular term_of xs later :
  (forall x t y, term_of x = Some t -> In y (variables t) -> term_of y = Some (Var y)) ->
  List.NoDup xs -> triangular later ->
  (forall y, In y xs -> In y (mentioned later) -> term_of y = Some (Var y)) ->
  triangular (bind_rest term_of xs later).
Proof.
  intros Hsettled Hdistinct. revert later.
  induction Hdistinct as [| x xs Hnew _ IH]; intros later Hlater Hmentioned; simpl in *; [done |].
  destruct (term_of x) as [t |] eqn:Hx; [| auto].
  destruct (is_variable_spec x t) as [| Hother]; [auto |]. apply IH.
  - split_and!; [intros Hin%(Hsettled x) | intros Hin%Hmentioned |]; auto; congruence.
  - intros y Hy [<- | [Hin | Hin]]%mentioned_cons; [done | eauto..].
Qed.

Section ReadOff.
  Variables (problem : list equation) (g : graph) (pairs : list (node * node)).
  Variables (xs : list positive) (u : classes).
  Hypothesis Hcoherent : coherent (cells g).
  Hypothesis Hproblem : problem = map (prod_map (term_at (cells g)) (term_at (cells g))) pairs.
  Hypothesis Hamong : variables_among xs problem.
  Hypothesis Hvariables : forall x, In x xs -> cells g !! x = None.
  Hypothesis Hdistinct : List.NoDup xs.
  Hypothesis Hfaithful : faithful (cells g) problem pairs [] u.

  Variable s : search.
  Hypothesis Hsound : sound (cells g) (leader u) problem s.
  Let term_of := written (cells g) (leader u) s.
  Hypothesis Hcomplete : forall n, is_Some (term_of n).

  Lemma term_of_describes n t : term_of n = Some t -> describes (cells g) (leader u) problem s n t.
  Proof.
    apply written_describes; [intros; apply leader_idempotent, Hfaithful | apply Hfaithful | done].
  Qed.

  Definition value_under (v : substitution positive positive) (n : node) : numberedTerm :=
    substitute v (default (Var n) (term_of n)).

  Lemma bindings_solve v : satisfies v (bindings s) -> solves (cells g) (value_under v) [] u.
  Proof.
    intros Hv. unfold value_under. split; [| | done].
    - intros n.
      replace (term_of (leader u n)) with (term_of n); [by destruct (Hcomplete n) as [t ->] |].
      unfold term_of, written. by rewrite leader_idempotent by apply Hfaithful.
    - intros n c Hn Hc. destruct (Hcomplete n) as [t Ht]. rewrite Ht. simpl.
      unfold term_of, written in Ht. rewrite Hn, Hc in Ht.
      destruct (marks s !! n) as [[| t'] |] eqn:Hmark; simplify_eq.
      destruct (finished_unfolds _ _ _ _ Hsound n c t Hmark Hc) as (ts & Hts & ->); [| done].
      simpl. f_equal. symmetry. apply (Forall2_map_eq _ _ _ _ _ Hts).
      intros m t' Hm. unfold term_of. by rewrite Hm.
  Qed.

  Lemma answer_unifies v : satisfies v (bind_rest term_of xs (bindings s)) -> unifies v problem.
  Proof.
    intros [Hv Hrest]%bind_rest_satisfied l r Hin.
    destruct (nothing_lost _ _ _ _ _ Hfaithful _ (bindings_solve v Hv)) as [_ Hcells Hpairs].
    assert (Hvalue : forall n, incl (variables (term_at (cells g) n)) xs ->
      value_under v n = substitute v (term_at (cells g) n)).
    { intros n Hn. apply valuation_substitutes; [done | auto using leader_singletons |].
      intros x Hx%Hn. unfold value_under. destruct (Hcomplete x) as [t Ht]. rewrite Ht.
      symmetry. by apply Hrest. }
    destruct (Hamong _ Hin) as [Hl Hr]. rewrite Hproblem in Hin.
    apply in_map_iff in Hin as ([a b] & [= <- <-] & Hab).
    rewrite <- !Hvalue by done. by apply Hpairs.
  Qed.

  Lemma answer_correct : correct problem (Unifier (bind_rest term_of xs (bindings s))).
  Proof.
    split; [| intros v; split; [| apply answer_unifies]].
    - apply bind_rest_triangular; [| done | apply Hsound | intros y _; apply Hsound].
      intros x t y Ht%term_of_describes. apply Ht.
    - intros Hv. apply bind_rest_satisfied. split; [by apply Hsound |].
      intros x t Hx [_ Ht]%term_of_describes. rewrite Ht by done.
      unfold term_at. by rewrite Hvariables.
  Qed.
End ReadOff.

Lemma unify_correct problem : correct problem (unify problem).
Proof.
  unfold unify. destruct (take_census_correct problem) as [[_ Hdistinct Hbelow] Hamong].
  pose proof (build_represents _ _ _ Hamong Hbelow) as Hbuilt.
  destruct (build _ problem) as [g pairs], Hbuilt as [Hg Hproblem].
  pose proof (well_built_coherent _ _ Hg) as Hcoherent.
  assert (Hvariables : forall x, In x (found (take_census problem)) -> cells g !! x = None).
  { eauto using variable_has_no_cell. }
  assert (Hlisted : forall n, is_Some (cells g !! n) -> In n (functions g)).
  { intros n [c Hc]. by eapply function_listed. }
  assert (Hfuel : at_most (function_count g) (fun n => is_Some (cells g !! n))).
  { exists (functions g). by rewrite (functions_counted _ _ Hg). }
  apply (merge_correct _ _ _ pairs); [done | | |].
  - intros u Hu. apply visit_all_correct; [done | | apply Hu | | | done |].
    + intros n. apply leader_idempotent, Hu.
    + intros r x [Hleader Hx]%name_classes_spec. auto.
    + intros n Hn. rewrite rev_append_rev, in_app_iff. auto.
    + intros s. by apply (answer_correct problem g pairs).
  - apply faithful_start. intros a b Hab. apply forced_given. rewrite Hproblem.
    apply in_map_iff. by exists (a, b).
  - apply (at_most_weaken _ _ _ Hfuel). by intros n [Hn _].
Qed.
