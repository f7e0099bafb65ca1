(** Satisfaction depends on the free variables alone, and substitution captures none: to
    substitute in a formula is to change the assignment. Both hold in every structure. *)
From Coq Require Import List PArith Lia Setoid.
From DatalogVerify.Spec Require Import Terms Formulas.
From DatalogVerify.Support Require Import TermFacts.

Lemma reassign_same {A} (a : positive -> A) x d : reassign a x d x = d.
Proof. unfold reassign. now rewrite Pos.eqb_refl. Qed.

Lemma reassign_other {A} (a : positive -> A) x d y : y <> x -> reassign a x d y = a y.
Proof. unfold reassign. now destruct (Pos.eqb_spec y x). Qed.

Lemma maximum_bounds x xs y : In y xs -> (y <= fold_right Pos.max x xs)%positive.
Proof.
  induction xs as [| z xs IH]; simpl; [easy |].
  intros [-> | Hin]; [| specialize (IH Hin)]; lia.
Qed.

Lemma safeName_captures_nothing s x body y :
  In y (freeVariables body) -> y <> x -> ~ In (safeName s x body) (variables (s y)).
Proof.
  intros Hfree Hother. unfold safeName. set (incoming := flat_map _ _).
  assert (Hincoming : incl (variables (s y)) incoming).
  { intros z Hz. apply in_flat_map. eauto using in_in_remove. }
  destruct (in_dec Pos.eq_dec x incoming) as [_ | Habsent]; [| auto].
  intros Hin%Hincoming%(maximum_bounds x). lia.
Qed.

Lemma safeName_identity s x body : (forall y, s y = Var y) -> safeName s x body = x.
Proof.
  intros Hidentity. unfold safeName. destruct (in_dec _ _ _) as [Hin | _]; [| reflexivity].
  apply in_flat_map in Hin as (y & [_ Hother]%in_remove & Hy). rewrite Hidentity in Hy.
  now destruct Hy.
Qed.

Lemma substituteFormula_identity f : forall s, (forall x, s x = Var x) -> substituteFormula s f = f.
Proof.
  induction f as [p | g IH | l IHl r IHr | l IHl r IHr | l IHl r IHr | l IHl r IHr
                 | x g IH | x g IH]; simpl; intros s Hidentity.
  2-6: f_equal; auto.
  2-3: rewrite safeName_identity by assumption; f_equal; apply IH; intros y; unfold reassign;
    destruct (Pos.eqb_spec y x); congruence.
  assert (Hterm : forall t, substitute s t = t).
  { intros t. rewrite (substitute_ext s Var); auto using substitute_identity. }
  destruct p; simpl; now rewrite ?Hterm, ?(map_ext _ _ Hterm), ?map_id.
Qed.

Section Substitution.
  Context {D : Type} (M : structure D).

  Lemma denotation_agree a1 a2 t :
    (forall x, In x (variables t) -> a1 x = a2 x) -> denotation M a1 t = denotation M a2 t.
  Proof.
    induction t as [x | f ts IH] using term_induction; simpl; intros Hsame; [auto |].
    f_equal. apply map_ext_in. intros t Ht. rewrite Forall_forall in IH.
    apply (IH t Ht). intros x Hx. apply Hsame, in_flat_map. eauto.
  Qed.

  Lemma satisfiesAtomic_agree a1 a2 p :
    (forall t, In t (termsOf p) -> denotation M a1 t = denotation M a2 t) ->
    satisfiesAtomic M a1 p <-> satisfiesAtomic M a2 p.
  Proof.
    destruct p as [b | l r | l r | r ts]; simpl; intros Hsame.
    - reflexivity.
    - now rewrite (Hsame l), (Hsame r) by auto.
    - now rewrite (Hsame l), (Hsame r) by auto.
    - now rewrite (map_ext_in _ _ ts Hsame).
  Qed.

  Lemma quantifiers_respect (P Q : D -> Prop) :
    (forall d, P d <-> Q d) ->
    ((forall d, inDomain M d -> P d) <-> (forall d, inDomain M d -> Q d)) /\
    ((exists d, inDomain M d /\ P d) <-> (exists d, inDomain M d /\ Q d)).
  Proof. firstorder. Qed.

  Lemma satisfies_agree f : forall a1 a2,
    (forall x, In x (freeVariables f) -> a1 x = a2 x) -> satisfies M a1 f <-> satisfies M a2 f.
  Proof.
    induction f as [p | g IH | l IHl r IHr | l IHl r IHr | l IHl r IHr | l IHl r IHr
                   | x g IH | x g IH]; simpl; intros a1 a2 Hsame.
    3-6: now rewrite (IHl a1 a2), (IHr a1 a2) by auto using in_or_app.
    3-4: apply quantifiers_respect; intros d; apply IH; intros y Hy; unfold reassign;
      destruct (Pos.eqb_spec y x); auto using in_in_remove.
    - apply satisfiesAtomic_agree. intros t Ht. apply denotation_agree.
      intros x Hx. apply Hsame, in_flat_map. eauto.
    - now rewrite (IH a1 a2).
  Qed.

  Lemma denotation_substitute a s t :
    denotation M a (substitute s t) = denotation M (fun x => denotation M a (s x)) t.
  Proof.
    induction t as [x | f ts IH] using term_induction; simpl; [reflexivity |].
    f_equal. rewrite map_map. apply map_ext_Forall, IH.
  Qed.

  Lemma renaming_commutes a s x body d y :
    In y (freeVariables body) ->
    denotation M (reassign a (safeName s x body) d) (reassign s x (Var (safeName s x body)) y) =
    reassign (fun z => denotation M a (s z)) x d y.
  Proof.
    intros Hfree. destruct (Pos.eq_dec y x) as [-> | Hother].
    - rewrite !reassign_same. apply reassign_same.
    - rewrite !reassign_other by assumption. apply denotation_agree. intros z Hz.
      apply reassign_other. intros ->. now apply (safeName_captures_nothing s x body y).
  Qed.

  Lemma satisfies_substitute f : forall a s,
    satisfies M a (substituteFormula s f) <-> satisfies M (fun x => denotation M a (s x)) f.
  Proof.
    induction f as [p | g IH | l IHl r IHr | l IHl r IHr | l IHl r IHr | l IHl r IHr
                   | x g IH | x g IH]; simpl; intros a s.
    3-6: now rewrite IHl, IHr.
    3-4: apply quantifiers_respect; intros d; rewrite IH; apply satisfies_agree, renaming_commutes.
    - destruct p as [b | l r | l r | r ts]; simpl; rewrite ?denotation_substitute; try reflexivity.
      now rewrite map_map, (map_ext _ _ (denotation_substitute a s)).
    - now rewrite IH.
  Qed.
End Substitution.
