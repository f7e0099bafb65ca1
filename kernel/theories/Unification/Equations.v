(** Facts about the specification alone: triangular bindings are their own most general unifier,
    and a clash or a cycle rules out every unifier. *)
From stdpp Require Import list list_numbers.
From DatalogVerify Require Import Spec.Terms Spec.Unifiers Support.TermFacts.

Implicit Types (s : substitution positive positive) (bindings : list binding).

Definition satisfies s bindings : Prop := forall x t, In (x, t) bindings -> s x = substitute s t.

Lemma satisfies_cons s x t bindings :
  satisfies s ((x, t) :: bindings) <-> s x = substitute s t /\ satisfies s bindings.
Proof. unfold satisfies. simpl. naive_solver. Qed.

Lemma mentioned_cons y x t bindings :
  In y (mentioned ((x, t) :: bindings)) <->
  x = y \/ In y (variables t) \/ In y (mentioned bindings).
Proof. simpl. by rewrite in_app_iff. Qed.

Lemma expand_satisfies bindings : triangular bindings -> satisfies (expand bindings) bindings.
Proof.
  induction bindings as [| [x t] later IH]; [by intros _ ? ? [] |]. intros (Hown & Hlater & Hrest).
  assert (Hskip : forall u, ~ In x (variables u) ->
    substitute (expand ((x, t) :: later)) u = substitute (expand later) u).
  { intros u Hu. apply substitute_ext. intros y Hy. simpl. destruct (Pos.eqb_spec y x); by subst. }
  apply satisfies_cons. split.
  - rewrite Hskip by done. simpl. by destruct (Pos.eqb_spec x x).
  - intros y u Hin.
    assert (Hfresh : ~ In x (y :: variables u)).
    { contradict Hlater. apply in_flat_map. by exists (y, u). }
    apply not_in_cons in Hfresh as [Hne Hu]. rewrite Hskip by done. simpl.
    destruct (Pos.eqb_spec y x); [by subst | by apply IH].
Qed.

Lemma expand_absorbed s bindings :
  satisfies s bindings -> forall y, s y = substitute s (expand bindings y).
Proof.
  induction bindings as [| [x t] later IH]; [done |]. intros [Hx Hlater]%satisfies_cons y. simpl.
  destruct (Pos.eqb_spec y x) as [-> | _]; [| by apply IH].
  rewrite Hx, substitute_compose. apply substitute_ext. intros z _. by apply IH.
Qed.

Lemma triangular_most_general bindings problem :
  triangular bindings -> (forall s, unifies s problem <-> satisfies s bindings) ->
  mostGeneralUnifier (expand bindings) problem.
Proof.
  intros Htriangular Hsame. split; [by apply Hsame, expand_satisfies |].
  intros other Hother. exists other. by apply expand_absorbed, Hsame.
Qed.

Lemma forced_unified s problem l r :
  unifies s problem -> forced problem l r -> substitute s l = substitute s r.
Proof.
  intros Hs. induction 1 as [| | | | f ls rs l r _ IH _ Hin]; [auto | congruence.. |].
  injection IH as IH. revert rs IH Hin.
  induction ls as [| l' ls IHls]; intros [| r' rs]; simpl; naive_solver.
Qed.

Lemma clash_not_unifiable s problem l r : clash problem l r -> ~ unifies s problem.
Proof.
  intros (Hforced & f & ls & g & rs & -> & -> & Hdiffer) Hs.
  injection (forced_unified _ _ _ _ Hs Hforced) as -> Harguments. apply Hdiffer. f_equal.
  revert Harguments. clear. revert rs.
  induction ls; intros [|]; simpl; intros [=]; auto.
Qed.

Fixpoint term_size (t : numberedTerm) : nat :=
  match t with
  | Var _ => 1
  | App _ ts => S (sum_list_with term_size ts)
  end.

Lemma argument_smaller f ts t : In t ts -> term_size t < term_size (App f ts).
Proof.
  simpl. induction ts as [| u ts IH]; simpl; [done |]. intros [-> | Hin%IH]; lia.
Qed.

Lemma subterm_smaller s part whole :
  properSubterm part whole -> term_size (substitute s part) < term_size (substitute s whole).
Proof.
  induction 1 as [f ts Hin | f ts t Hin _ IH]; [| etrans; [exact IH |]];
    by apply (argument_smaller f), in_map.
Qed.

Lemma subterm_trans a b c : properSubterm a b -> properSubterm b c -> properSubterm a c.
Proof. intros Hab. induction 1; eauto using subterm_deeper. Qed.

Lemma descends_smaller s problem steps from to :
  unifies s problem -> descends problem from steps to ->
  term_size (substitute s to) < term_size (substitute s from).
Proof.
  intros Hs. revert from.
  induction steps as [| [l r] rest IH]; intros from; [apply subterm_smaller |].
  intros (Hl%(subterm_smaller s) & Hforced & Hrest%IH).
  rewrite (forced_unified _ _ _ _ Hs Hforced) in Hl. lia.
Qed.

Lemma cycle_not_unifiable s problem steps : cycle problem steps -> ~ unifies s problem.
Proof.
  destruct steps as [| [l r] rest]; [done |]. intros [Hforced Hrest] Hs.
  apply (descends_smaller s) in Hrest; [| done].
  rewrite (forced_unified _ _ _ _ Hs Hforced) in Hrest. lia.
Qed.

Lemma descends_from_above problem steps above from to :
  properSubterm from above -> descends problem from steps to -> descends problem above steps to.
Proof. destruct steps as [| [l r] rest]; simpl; intuition eauto using subterm_trans. Qed.

Lemma descends_to_below problem steps from to below :
  properSubterm below to -> descends problem from steps to -> descends problem from steps below.
Proof.
  revert from. induction steps as [| [l r] rest IH]; simpl; intuition eauto using subterm_trans.
Qed.

Lemma descends_cycle problem steps t : descends problem t steps t -> cycle problem steps.
Proof.
  destruct steps as [| [l r] rest]; simpl.
  - intros Hself%(subterm_smaller Var). lia.
  - intuition eauto using descends_to_below.
Qed.

(** What each outcome promises. Every phase of the algorithm is proved against this. *)
Definition correct (problem : list equation) (outcome : unification) : Prop :=
  match outcome with
  | Unifier bindings => triangular bindings /\ forall s, unifies s problem <-> satisfies s bindings
  | Clash l r => clash problem l r
  | Cycle steps => cycle problem steps
  | OutOfFuel => False
  end.
