(** Disjoint sets as a forest with union by rank. Each class has a leader, which is stored at
    its root: the caller picks the leader, while the ranks alone decide the forest's shape. *)
From DatalogVerify.Unification Require Import NodeMap.

Record classes : Type := {
  parents : nodeMap positive;
  summaries : nodeMap (nat * positive);  (* the rank and the leader of a root *)
  links : nat                         (* bounds the length of any path *)
}.

Definition singletons : classes := {| parents := ∅; summaries := ∅; links := 0 |}.

Fixpoint climb (fuel : nat) (parents : nodeMap positive) (n : positive) : positive :=
  match fuel, parents !! n with
  | S fuel, Some parent => climb fuel parents parent
  | _, _ => n
  end.

Definition root (u : classes) (n : positive) : positive := climb (links u) (parents u) n.
Definition summary (u : classes) (r : positive) : nat * positive :=
  default (0, r) (summaries u !! r).
Definition leader (u : classes) (n : positive) : positive := (summary u (root u n)).2.

Definition attach (u : classes) (child parent : positive) (rank : nat) (y : positive) : classes :=
  {| parents := <[child := parent]> (parents u);
     summaries := <[parent := (rank, y)]> (summaries u);
     links := S (links u) |}.

(** Joins the classes that [x] and [y] lead, under the leader [y]. *)
Definition join (u : classes) (x y : positive) : classes :=
  let a := root u x in
  let b := root u y in
  let rank_a := (summary u a).1 in
  let rank_b := (summary u b).1 in
  match PeanoNat.Nat.compare rank_a rank_b with
  | Lt => attach u a b rank_b y
  | Eq => attach u a b (S rank_b) y
  | Gt => attach u b a rank_a y
  end.

Record forest (u : classes) : Prop := {
  root_has_no_parent n : parents u !! root u n = None;
  leader_in_class n : root u (leader u n) = root u n
}.

Lemma leader_singletons n : leader singletons n = n.
Proof. done. Qed.

Lemma forest_singletons : forest singletons.
Proof. split; intros n; [apply lookup_empty | by rewrite leader_singletons]. Qed.

Lemma same_leader u n m : forest u -> leader u n = leader u m <-> root u n = root u m.
Proof.
  intros Hu. split; intros Hsame.
  - by rewrite <- (leader_in_class u Hu n), Hsame, leader_in_class.
  - unfold leader. by rewrite Hsame.
Qed.

Lemma leader_idempotent u n : forest u -> leader u (leader u n) = leader u n.
Proof. intros Hu. by apply same_leader, leader_in_class. Qed.

Lemma climb_step fuel ps n :
  climb (S fuel) ps n = match ps !! n with Some parent => climb fuel ps parent | None => n end.
Proof. done. Qed.

Lemma climb_root fuel ps n : ps !! n = None -> climb fuel ps n = n.
Proof. intros Hroot. destruct fuel; [done |]. by rewrite climb_step, Hroot. Qed.

Lemma climb_insert fuel ps a b n :
  ps !! a = None -> ps !! b = None -> a <> b -> ps !! climb fuel ps n = None ->
  climb (S fuel) (<[a := b]> ps) n = if decide (climb fuel ps n = a) then b else climb fuel ps n.
Proof.
  intros Ha Hb Hne.
  assert (Hroots : forall k m, ps !! m = None ->
    climb (S k) (<[a := b]> ps) m = if decide (m = a) then b else m).
  { intros k m Hm. case_decide; subst.
    - rewrite climb_step, lookup_insert. apply climb_root. by rewrite lookup_insert_ne.
    - apply climb_root. by rewrite lookup_insert_ne. }
  revert n. induction fuel as [| fuel IH]; intros n; [apply Hroots |].
  rewrite (climb_step fuel ps). destruct (ps !! n) as [parent |] eqn:Hn; [| apply Hroots].
  rewrite climb_step, lookup_insert_ne, Hn by congruence. apply IH.
Qed.

Section Attach.
  Variables (u : classes) (c p y : positive) (rank : nat).
  Hypotheses (Hu : forest u) (Hapart : root u c <> root u p).
  Let u' := attach u (root u c) (root u p) rank y.

  Lemma root_attach n : root u' n = if decide (root u n = root u c) then root u p else root u n.
  Proof. apply climb_insert; try apply Hu; done. Qed.

  Lemma leader_attach n :
    leader u' n = if decide (root u n = root u c \/ root u n = root u p) then y else leader u n.
  Proof.
    unfold leader at 1. rewrite root_attach. unfold summary. simpl.
    destruct (decide (root u n = root u c)) as [Hc | Hc].
    - by rewrite lookup_insert, decide_True by auto.
    - destruct (decide (root u n = root u p)) as [Hp | Hp].
      + by rewrite decide_True, Hp, lookup_insert by auto.
      + by rewrite lookup_insert_ne, decide_False by naive_solver.
  Qed.

  Lemma forest_attach : y = c \/ y = p -> forest u'.
  Proof.
    intros Hy. split; intros n.
    - rewrite root_attach. simpl. case_decide; rewrite lookup_insert_ne by done; apply Hu.
    - rewrite leader_attach, !root_attach.
      destruct (decide (root u n = root u c \/ root u n = root u p)) as [Hjoined | Hother].
      + destruct Hy as [-> | ->]; repeat case_decide; naive_solver.
      + by rewrite leader_in_class.
  Qed.
End Attach.

Section Join.
  Variables (u : classes) (x y : positive).
  Hypotheses (Hu : forest u) (Hx : leader u x = x) (Hy : leader u y = y) (Hne : x <> y).

  Lemma roots_apart : root u x <> root u y.
  Proof. rewrite <- same_leader by done. congruence. Qed.

  Lemma forest_join : forest (join u x y).
  Proof.
    pose proof roots_apart. unfold join.
    destruct (PeanoNat.Nat.compare _ _); apply forest_attach; auto.
  Qed.

  Lemma leader_join n : leader (join u x y) n = if decide (leader u n = x) then y else leader u n.
  Proof.
    pose proof roots_apart as Hapart.
    pose proof (same_leader u n x Hu) as Hnx. rewrite Hx in Hnx.
    pose proof (same_leader u n y Hu) as Hny. rewrite Hy in Hny.
    unfold join. destruct (PeanoNat.Nat.compare _ _); rewrite leader_attach by auto;
      repeat case_decide; intuition congruence.
  Qed.
End Join.
