(** The induction principle of first-order terms, and the laws of substitution. *)
From Coq Require Import List.
From DatalogVerify.Spec Require Import Terms.

Section TermFacts.
  Context {F V : Type}.
  Implicit Types (t : term F V) (s : substitution F V).

  Lemma term_induction (P : term F V -> Prop) :
    (forall x, P (Var x)) ->
    (forall f arguments, Forall P arguments -> P (App f arguments)) ->
    forall t, P t.
  Proof.
    intros Hvar Happ. fix IH 1. intros [x | f arguments]; [apply Hvar | apply Happ].
    induction arguments as [| t ts IHts]; constructor; [apply IH | exact IHts].
  Qed.

  Lemma substitute_ext s1 s2 t :
    (forall x, In x (variables t) -> s1 x = s2 x) -> substitute s1 t = substitute s2 t.
  Proof.
    induction t as [x | f ts IH] using term_induction; simpl; intros Hsame; [auto |].
    f_equal. apply map_ext_in. intros t Ht. rewrite Forall_forall in IH.
    apply (IH t Ht). intros x Hx. apply Hsame, in_flat_map. eauto.
  Qed.

  Lemma substitute_compose s1 s2 t :
    substitute s2 (substitute s1 t) = substitute (fun x => substitute s2 (s1 x)) t.
  Proof.
    induction t as [x | f ts IH] using term_induction; simpl; [reflexivity |].
    f_equal. rewrite map_map. apply map_ext_Forall, IH.
  Qed.

  Lemma substitute_identity t : substitute Var t = t.
  Proof.
    induction t as [x | f ts IH] using term_induction; simpl; [reflexivity |].
    f_equal. rewrite <- (map_id ts) at 2. apply map_ext_Forall, IH.
  Qed.
End TermFacts.
