(** The checker asks for nothing impossible: each answer that has proof trees has a table and a
    derivation that it accepts. The table lists the terms involved, each after its arguments. *)
From Coq Require Import List NArith Arith FMapPositive Bool Lia.
From DatalogVerify.Spec Require Import Terms Resolution.
From DatalogVerify.Support Require Import TermFacts.
From DatalogVerify.Resolution Require Import Herbrand Adequacy Checker CheckerSound.
Import ListNotations.

Local Notation term := (term N N).

Lemma term_eq_dec : forall t u : term, {t = u} + {t <> u}.
Proof. fix IH 1. decide equality; try apply N.eq_dec. apply list_eq_dec, IH. Qed.

Definition argumentsOf (t : term) := match t with Var _ => [] | App _ ts => ts end.

Definition nodeOf (place : term -> N) (t : term) : node :=
  match t with Var x => VariableNode x | App f ts => ApplicationNode f (map place ts) end.

(** * A table for any terms *)

Inductive argumentsFirst : list term -> Prop :=
| argumentsFirstNil : argumentsFirst []
| argumentsFirstSnoc listed t :
    argumentsFirst listed -> incl (argumentsOf t) listed -> argumentsFirst (listed ++ [t]).

Definition listable (wanted : list term) : Prop :=
  forall listed, argumentsFirst listed ->
    exists more, argumentsFirst more /\ incl listed more /\ incl wanted more.

Lemma listable_each wanted : Forall (fun t => listable [t]) wanted -> listable wanted.
Proof.
  induction 1 as [| t ts Ht _ IH]; intros listed Hlisted.
  - exists listed. auto using incl_refl, incl_nil_l.
  - destruct (Ht _ Hlisted) as (some & Hsome & Hkept & Hfirst).
    destruct (IH _ Hsome) as (more & Hmore & HkeptAgain & Hrest).
    exists more. pose proof (Hfirst t (in_eq _ _)). eauto 6 using incl_tran, incl_cons.
Qed.

Lemma all_listable wanted : listable wanted.
Proof.
  apply listable_each, Forall_forall. intros t _.
  assert (Hnode : forall t, listable (argumentsOf t) -> listable [t]).
  { intros u Hu listed (more & Hmore & Hkept & Harguments)%Hu. exists (more ++ [u]).
    auto using argumentsFirstSnoc, incl_appl, incl_appr, incl_refl. }
  induction t using term_induction; apply Hnode, listable_each; simpl; auto.
Qed.

Fixpoint firstPlace (listed : list term) (t : term) : nat :=
  match listed with
  | [] => 0
  | u :: rest => if term_eq_dec u t then 0 else S (firstPlace rest t)
  end.

Lemma firstPlace_found listed t : In t listed -> nth_error listed (firstPlace listed t) = Some t.
Proof.
  induction listed as [| u rest IH]; [easy |]. simpl.
  destruct (term_eq_dec u t) as [-> |]; [reflexivity |]. now intros [| Hin%IH].
Qed.

Lemma firstPlace_app listed more t :
  firstPlace (listed ++ more) t =
  if in_dec term_eq_dec t listed then firstPlace listed t else length listed + firstPlace more t.
Proof.
  induction listed as [| u rest IH]; [reflexivity |]. simpl.
  destruct (term_eq_dec u t); [reflexivity |]. rewrite IH. now destruct (in_dec _ t rest).
Qed.

Lemma argumentsFirst_places listed : argumentsFirst listed ->
  forall t u, In t listed -> In u (argumentsOf t) ->
  In u listed /\ firstPlace listed u < firstPlace listed t.
Proof.
  induction 1 as [| listed last _ IH Hlast]; [easy |]. intros t u Ht Hu.
  rewrite !firstPlace_app, in_app_iff. destruct (in_dec _ t listed) as [Hearlier | Hnew].
  - destruct (IH t u Hearlier Hu) as [Hin Hbefore]. destruct (in_dec _ u listed); tauto.
  - apply in_app_or in Ht as [| [<- | []]]; [easy |]. apply Hlast in Hu.
    destruct (in_dec _ u listed); [| easy]. split; [now left |].
    enough (firstPlace listed u < length listed) by lia.
    apply nth_error_Some. now rewrite firstPlace_found.
Qed.

Inductive stored (nodes : PositiveMap.t node) (place : term -> N) (t : term) : Prop :=
| storedNode :
    lookup nodes (place t) = Some (nodeOf place t) ->
    (forall u, In u (argumentsOf t) -> (place u < place t)%N) ->
    (forall u, In u (argumentsOf t) -> stored nodes place u) ->
    stored nodes place t.

Lemma table_exists wanted : exists table place, Forall (stored (index table) place) wanted.
Proof.
  destruct (all_listable wanted [] argumentsFirstNil) as (listed & Hlisted & _ & Hwanted).
  set (place t := N.of_nat (firstPlace listed t)). exists (map (nodeOf place) listed), place.
  apply Forall_forall. intros t Ht%Hwanted. revert Ht.
  induction t as [t IH] using (induction_ltof1 _ (firstPlace listed)). intros Ht. constructor.
  - unfold place at 2. now rewrite lookup_index, Nat2N.id, nth_error_map, firstPlace_found.
  - intros u Hu. destruct (argumentsFirst_places _ Hlisted t u Ht Hu). unfold place. lia.
  - intros u Hu. destruct (argumentsFirst_places _ Hlisted t u Ht Hu). now apply IH.
Qed.

(** * A derivation for any proof trees *)

Lemma allPairs_map_true {A B} (test : A -> B -> bool) (f : A -> B) xs :
  (forall x, In x xs -> test x (f x) = true) -> allPairs test xs (map f xs) = true.
Proof.
  induction xs as [| x xs IH]; [reflexivity |]. intros Htest. cbn [map].
  rewrite allPairs_cons, Htest, IH; auto using in_eq, in_cons.
Qed.

Section Matching.
  Context (nodes : PositiveMap.t node) (place : term -> N).

  Definition recognises (variable : N -> N -> bool) (s : substitution N N) (xs : list N) :=
    forall x, In x xs -> stored nodes place (s x) -> variable x (place (s x)) = true.

  Lemma matches_complete variable s pattern :
    recognises variable s (variables pattern) -> stored nodes place (substitute s pattern) ->
    matches nodes variable pattern (place (substitute s pattern)) = true.
  Proof.
    induction pattern as [x | f patterns IH] using term_induction; intros Hvariable.
    - apply Hvariable, in_eq.
    - intros [Hnode Hearlier Harguments]. simpl in *. rewrite Hnode, N.eqb_refl.
      rewrite (proj2 (forallb_forall _ _))
        by (intros ? (u & <- & Hu)%in_map_iff; now apply N.ltb_lt, Hearlier).
      rewrite map_map. apply allPairs_map_true. intros pattern Hpattern.
      rewrite Forall_forall in IH. apply IH; auto using in_map.
      intros x Hx. apply Hvariable, in_flat_map. eauto.
  Qed.

  Lemma allMatch_complete variable s patterns :
    recognises variable s (goalVariables patterns) ->
    Forall (stored nodes place) (map (substitute s) patterns) ->
    allPairs (matches nodes variable) patterns (map place (map (substitute s) patterns)) = true.
  Proof.
    rewrite map_map, Forall_forall. intros Hvariable Hstored. apply allPairs_map_true.
    intros pattern Hpattern. apply matches_complete; auto using in_map.
    intros x Hx. apply Hvariable, in_flat_map. eauto.
  Qed.

  Lemma isValue_recognises values xs :
    recognises (isValue nodes (index values)) (answerOf values) xs.
  Proof.
    intros x _. unfold isValue. rewrite lookup_answerOf.
    rewrite <- (substitute_identity (answerOf values x)) at 1 3. apply matches_complete.
    intros y _ [Hnode _ _]. unfold isVariable. rewrite Hnode. apply N.eqb_refl.
  Qed.
End Matching.

Lemma tabulate {A} (f : N -> A) xs :
  exists items, forall x, In x xs -> lookup (index items) x = Some (f x).
Proof.
  destruct (variables_bounded xs) as [bound Hbound].
  exists (map (fun n => f (N.of_nat n)) (seq 0 (N.to_nat bound))). intros x Hx%Hbound.
  rewrite lookup_index, nth_error_map.
  replace (N.to_nat bound) with (N.to_nat x + S (N.to_nat (bound - x - 1))) by lia.
  assert (Hseq : forall n start more, nth_error (seq start (n + S more)) n = Some (n + start)).
  { induction n as [| n IH]; intros start more; simpl; [| rewrite IH]; auto. }
  rewrite Hseq. simpl. do 2 f_equal. lia.
Qed.

Lemma checkDerivation_complete program total goal : provedIn program total goal ->
  exists wanted, forall nodes place count, Forall (stored nodes place) wanted ->
  exists steps, checkDerivation (index program) nodes count (map place goal) steps = AnswerAccepted.
Proof.
  induction 1 as [| total c s rest [number Hc]%In_nth_error _ [wanted IH]].
  - exists []. now exists [].
  - exists (map (substitute s) (conclusion c :: hypotheses c) ++ wanted).
    intros nodes place count [Hclause [later Hlater]%(IH _ _ (N.succ count))]%Forall_app.
    destruct (tabulate (fun x => place (s x)) (clauseVariables c)) as [places Hplaces].
    exists ({| clauseNumber := N.of_nat number; bindings := places;
               subgoals := map place (map (substitute s) (hypotheses c)) |} :: later).
    cbn [map checkDerivation]. replace (stepApplies _ _ _ _) with true.
    + cbn [subgoals]. now rewrite <- map_app.
    + symmetry. unfold stepApplies. cbn [clauseNumber bindings subgoals].
      rewrite lookup_index, Nat2N.id, Hc.
      apply (allMatch_complete nodes place _ s (conclusion c :: hypotheses c)); [| exact Hclause].
      intros x Hx _. unfold isBound. rewrite (Hplaces x Hx). apply N.eqb_refl.
Qed.

Lemma provable_checkAnswer program goal values :
  provable program (map (substitute (answerOf values)) goal) ->
  exists table hint, checkAnswer program goal table values hint = AnswerAccepted.
Proof.
  set (atoms := map _ goal). intros [total [wanted Hwanted]%checkDerivation_complete].
  destruct (table_exists (atoms ++ wanted)) as (table & place & [Hatoms Hstored]%Forall_app).
  destruct (Hwanted _ _ 0%N Hstored) as [steps Hsteps].
  exists table, {| firstGoal := map place atoms; hintSteps := steps |}.
  unfold checkAnswer, atoms. cbn [firstGoal hintSteps].
  now rewrite allMatch_complete by auto using isValue_recognises.
Qed.

Lemma answerOf_exists (s : substitution N N) goal :
  exists values, map (substitute (answerOf values)) goal = map (substitute s) goal.
Proof.
  destruct (tabulate s (goalVariables goal)) as [values Hvalues]. exists values.
  apply map_substitute_agree. intros x Hx. now rewrite <- lookup_answerOf, Hvalues.
Qed.
