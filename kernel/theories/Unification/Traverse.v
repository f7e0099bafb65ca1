(** Two tools for recursion that needs no stack. [traverse] maps over a list with a state, in
    continuation-passing style: every call is a tail call, so the extracted code handles terms of
    any depth and width. [at_most] is the argument that fuel suffices. *)
From stdpp Require Import list.

Section Traverse.
  Context {A B State Result : Type}.
  Variable step : A -> State -> (B -> State -> Result) -> Result.

  Fixpoint traverse (items : list A) (s : State) (continue : list B -> State -> Result) : Result :=
    match items with
    | [] => continue [] s
    | a :: rest => step a s (fun b s => traverse rest s (fun bs s => continue (b :: bs) s))
    end.
End Traverse.

Section Specification.
  Context {State Result : Type}.
  Variables (goal : Result -> Prop) (invariant : State -> Prop) (grows : relation State).

  (** [action] keeps the invariant, lets the state grow, and passes on a value that meets [post].
      If it stops early instead, its result meets the goal. *)
  Definition yields {B} (action : State -> (B -> State -> Result) -> Result)
      (post : State -> B -> Prop) : Prop :=
    forall s continue, invariant s ->
      (forall b s', invariant s' -> grows s s' -> post s' b -> goal (continue b s')) ->
      goal (action s continue).

  Lemma traverse_yields `{!PreOrder grows} {A B} step (post : State -> A -> B -> Prop) items :
    (forall s s' a b, grows s s' -> post s a b -> post s' a b) ->
    (forall a, In a items -> yields (step a) (fun s => post s a)) ->
    yields (traverse step items) (fun s => Forall2 (post s) items).
  Proof.
    intros Hstable. induction items as [| a rest IH]; intros Hstep s continue Hs Hcontinue; simpl.
    - by apply Hcontinue.
    - apply Hstep; [by left | done |]. intros b s1 Hs1 Hgrows1 Hb.
      apply IH; [intros; apply Hstep; by right | done |]. intros bs s2 Hs2 Hgrows2 Hbs.
      apply Hcontinue; [done | by trans s1 | eauto].
  Qed.
End Specification.

Lemma Forall2_In_l {A B} (P : A -> B -> Prop) xs ys x :
  Forall2 P xs ys -> In x xs -> exists y, In y ys /\ P x y.
Proof. induction 1; simpl; naive_solver. Qed.

Lemma Forall2_In_r {A B} (P : A -> B -> Prop) xs ys y :
  Forall2 P xs ys -> In y ys -> exists x, In x xs /\ P x y.
Proof. induction 1; simpl; naive_solver. Qed.

Lemma Forall2_map_eq {A B C} (P : A -> B -> Prop) (f : A -> C) (g : B -> C) xs ys :
  Forall2 P xs ys -> (forall x y, P x y -> f x = g y) -> map f xs = map g ys.
Proof. intros Hall Hsame. induction Hall; simpl; f_equal; auto. Qed.

Definition at_most {A} (bound : nat) (P : A -> Prop) : Prop :=
  exists items, length items <= bound /\ forall a, P a -> In a items.

Lemma at_most_weaken {A} bound (P Q : A -> Prop) :
  at_most bound P -> (forall a, Q a -> P a) -> at_most bound Q.
Proof. intros (items & Hlength & Hall) HQ. exists items. auto. Qed.

Lemma at_most_remove `{EqDecision A} bound (P : A -> Prop) a :
  at_most bound P -> P a -> exists rest, bound = S rest /\ at_most rest (fun b => P b /\ b <> a).
Proof.
  intros (items & Hlength & Hall) Ha.
  pose proof (remove_length_lt (decide_rel eq) items a (Hall a Ha)) as Hshorter.
  destruct bound as [| rest]; [lia |]. exists rest. split; [done |].
  exists (remove (decide_rel eq) a items). split; [lia |].
  intros b [Hb Hne]. apply in_in_remove; auto.
Qed.
