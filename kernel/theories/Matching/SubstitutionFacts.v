(** The order on substitutions, and why they can stand in for groundings. *)
From stdpp Require Import tactics.
From Coq Require Import List.
From DatalogVerify.Spec Require Import Syntax Substitutions.

Section Order.
  Context {C V : Type}.
  Implicit Types s : substitution C V.

  Lemma substitution_subs_refl s : substitution_subs s s.
  Proof. now intros v c. Qed.

  Lemma substitution_subs_trans s1 s2 s3 :
    substitution_subs s1 s2 -> substitution_subs s2 s3 -> substitution_subs s1 s3.
  Proof. unfold substitution_subs. auto. Qed.

  Lemma substitution_subs_antisymm s1 s2 :
    substitution_subs s1 s2 -> substitution_subs s2 s1 -> forall v, s1 v = s2 v.
  Proof.
    intros H12 H21 v. destruct (s1 v) eqn:H1; [symmetry; auto |].
    destruct (s2 v) eqn:H2; [| reflexivity]. apply H21 in H2. congruence.
  Qed.
End Order.

Example substitution_subs_not_linear :
  exists s1 s2 : substitution bool unit, ~ substitution_subs s1 s2 /\ ~ substitution_subs s2 s1.
Proof.
  exists (fun _ => Some true), (fun _ => Some false).
  split; intros Hsubs; discriminate (Hsubs tt _ eq_refl).
Qed.

Lemma map_agree {A B D E} (f : A -> D) (h : B -> D) (f' : A -> E) (h' : B -> E) xs ys :
  (forall x y, f x = h y -> f' x = h' y) -> map f xs = map h ys -> map f' xs = map h' ys.
Proof.
  intros Hpointwise. revert ys. induction xs as [| x xs IH]; intros [| y ys]; simpl; try done.
  intros [= Hhead Htail]. f_equal; auto.
Qed.

Lemma rules_agree {R A B D E} (f : A -> D) (h : B -> D) (f' : A -> E) (h' : B -> E)
    (r : ruleOf (atomOf R A)) (r' : ruleOf (atomOf R B)) :
  (forall x y, f x = h y -> f' x = h' y) ->
  mapRule (mapAtom f) r = mapRule (mapAtom h) r' ->
  mapRule (mapAtom f') r = mapRule (mapAtom h') r'.
Proof.
  intros Hpointwise.
  assert (forall a b, @mapAtom R _ _ f a = mapAtom h b -> mapAtom f' a = mapAtom h' b) as Hatoms.
  { unfold mapAtom. intros a b [= -> Harguments]. f_equal. eauto using map_agree. }
  intros Heq. unfold mapRule. f_equal.
  - apply Hatoms, (f_equal head Heq).
  - eapply map_agree; [exact Hatoms | apply (f_equal body Heq)].
Qed.

Lemma mapRule_identity {R A} (r : ruleOf (atomOf R A)) : mapRule (mapAtom (fun x => x)) r = r.
Proof.
  assert (forall a : atomOf R A, mapAtom (fun x => x) a = a) as Hatom.
  { intros [p xs]. unfold mapAtom. simpl. now rewrite map_id. }
  destruct r as [a bs]. unfold mapRule. simpl. now rewrite Hatom, (map_ext _ _ Hatom), map_id.
Qed.

Section Groundings.
  Context {R C V : Type}.

  Definition groundingToSubstitution (g : grounding C V) : substitution C V := fun v => Some (g v).
  Definition substitutionToGrounding (default : C) (s : substitution C V) : grounding C V :=
    fun v => match s v with Some c => c | None => default end.

  Theorem groundingSubstitutionEquivalence (r : groundRule R C) (r' : rule R C V) :
    inhabited C ->
    (exists g, ruleGrounding g r' = r) <-> (exists s, applySubstitutionRule s r' = toRule r).
  Proof.
    intros [default]. split.
    - intros [g Hg]. exists (groundingToSubstitution g). rewrite <- (mapRule_identity r) in Hg.
      revert Hg. apply rules_agree. now intros [c | v] ? <-.
    - intros [s Hs]. exists (substitutionToGrounding default s). rewrite <- (mapRule_identity r).
      revert Hs. apply rules_agree. unfold substitutionToGrounding.
      intros [c | v] d; simpl; [| destruct (s v)]; congruence.
  Qed.
End Groundings.

(** With a variable and no constant there is no grounding, even for the ground rule [p.] *)
Example groundingSubstitutionEquivalence_needs_constant :
  exists (r : groundRule unit Empty_set) (r' : rule unit Empty_set unit),
    (exists s, applySubstitutionRule s r' = toRule r) /\ ~ (exists g, ruleGrounding g r' = r).
Proof.
  exists (Rule (Atom tt nil) nil), (Rule (Atom tt nil) nil). split.
  - now exists (fun _ => None).
  - intros [g _]. destruct (g tt).
Qed.
