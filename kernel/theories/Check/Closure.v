(** A set is closed under a rule if the search for a violation finds none. The plan only orders
    the literals, so it decides the time and nothing else. *)
From stdpp Require Import tactics.
From Coq Require Import List Uint63.
From DatalogVerify.Spec Require Import Syntax Semantics Arithmetic Negation Safety Request.
From DatalogVerify.Joins Require Import Rows Search.

Fixpoint insertRanked {A} (x : int * A) (xs : list (int * A)) : list (int * A) :=
  match xs with
  | y :: ys => if PrimInt63.ltb (fst y) (fst x) then y :: insertRanked x ys else x :: xs
  | nil => x :: nil
  end.

Fixpoint sortRanked {A} (ranks : list int) (xs : list A) : list (int * A) :=
  match xs with
  | x :: xs => insertRanked (hd 0%uint63 ranks, x) (sortRanked (tl ranks) xs)
  | nil => nil
  end.

Lemma sortRanked_in {A} ranks (xs : list A) x : In x (map snd (sortRanked ranks xs)) <-> In x xs.
Proof.
  revert ranks. induction xs as [| y xs IH]; intros ranks; simpl; [done |].
  rewrite <- (IH (tl ranks)).
  induction (sortRanked (tl ranks) xs) as [| z zs IHzs]; simpl; [done |].
  case_match; simpl; tauto.
Qed.

Definition planned (ranks : list int) (r : clause) : list literal :=
  let ls := map snd (sortRanked ranks (violation r)) in
  match unbound nil ls with nil => ls | _ => violation r end.

Lemma planned_in ranks r l : In l (planned ranks r) <-> In l (violation r).
Proof. unfold planned. case_match; [apply sortRanked_in | done]. Qed.

Lemma planned_bound ranks r : safe r -> unbound nil (planned ranks r) = nil.
Proof. unfold planned. now case_match. Qed.

Lemma holds_sideLiterals M g r : Forall (holds M g) (sideLiterals r) <-> applies M g r.
Proof. unfold sideLiterals. now rewrite Forall_app, !Forall_map. Qed.

Lemma holds_violation M g r :
  Forall (holds M g) (violation r) <->
  Forall M (body (ruleGrounding g (core r))) /\ applies M g r /\
  ~ M (head (ruleGrounding g (core r))).
Proof.
  assert (forall a, holds M g (Present (toPattern a)) <-> M (atomGrounding g a)) as Hpresent.
  { intros a. simpl. setoid_rewrite matches_toPattern. naive_solver. }
  assert (forall a, holds M g (Absent (toPattern a)) <-> ~ M (atomGrounding g a)) as Habsent.
  { intros a. simpl. unfold absent. setoid_rewrite matches_toPattern. naive_solver. }
  unfold violation.
  rewrite !Forall_app, holds_sideLiterals, Forall_cons_iff, Forall_nil_iff, Habsent.
  cbn [ruleGrounding mapRule head body]. rewrite !Forall_map, !Forall_forall.
  setoid_rewrite Hpresent. tauto.
Qed.

Definition violated (M : interpretation fact) (r : clause) : Prop :=
  exists g, Forall (holds M g) (violation r).

Lemma isClosed_unviolated P (M : interpretation fact) :
  (forall a, M a \/ ~ M a) -> isClosed (reduct P M) M <-> forall r, In r P -> ~ violated M r.
Proof.
  intros Hdecide. split.
  - intros Hclosed r Hr [g (Hbody & Happlies & Hhead)%holds_violation].
    apply Hhead, Hclosed; [now exists r, g | assumption].
  - intros Hnone instance (r & g & Hr & <- & Happlies) Hbody.
    destruct (Hdecide (head (ruleGrounding g (core r)))); [assumption |].
    destruct (Hnone r Hr). exists g. now apply holds_violation.
Qed.

Definition restricted (K : relation -> bool) (M : interpretation fact) : interpretation fact :=
  fun a => M a /\ K (symbol a) = true.

Definition readsOnly (K : relation -> bool) (l : literal) : Prop :=
  match l with Present p | Absent p => K (symbol p) = true | Test _ => True end.

Lemma holds_restricted K M g ls :
  Forall (readsOnly K) ls -> Forall (holds (restricted K M) g) ls <-> Forall (holds M g) ls.
Proof.
  induction 1 as [| l ls Hl _ IH]; [done |]. rewrite !Forall_cons_iff, IH.
  enough (holds (restricted K M) g l <-> holds M g l) as -> by reflexivity.
  destruct l as [p | p | c]; simpl in *; unfold absent, restricted, matches; [| | done].
  - split; [naive_solver |]. intros (a & Ha & Hsymbol & Hfits). exists a. now rewrite <- Hsymbol.
  - split; [| naive_solver]. intros Habsent a Ha [Hsymbol Hfits].
    apply (Habsent a); [now rewrite <- Hsymbol | done].
Qed.
