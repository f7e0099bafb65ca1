(** Derives a guide for a variable [x] from a formula: it admits every value of [x] that can
    give the formula a wanted truth value. The variables in [open] have no value yet when the
    guide is used; they are [x] and those bound further in. *)
From Coq Require Import List PArith Bool.
From DatalogVerify.Spec Require Import Terms Formulas FiniteModels.
From DatalogVerify.FiniteModels Require Import Substitution Tries Lookup Indexes Truth Guides.
Import ListNotations.

Definition known (open : list positive) (t : term positive positive) : bool :=
  forallb (fun y => negb (existsb (Pos.eqb y) open)) (variables t).

Definition isVariable (x : positive) (t : term positive positive) : bool :=
  match t with Var y => Pos.eqb y x | App _ _ => false end.

Fixpoint columnOf (x : positive) (arguments : list (term positive positive)) : option nat :=
  match arguments with
  | [] => None
  | t :: rest => if isVariable x t then Some 0 else option_map S (columnOf x rest)
  end.

Definition guideOfAtomic (x : positive) (open : list positive) (b : bool) (p : atomic) : guide :=
  if forallb (known open) (termsOf p) then Provided p b else
  match p, b with
  | Equal l r, true =>
      if isVariable x l && known open r then Exactly r
      else if isVariable x r && known open l then Exactly l
      else Anything
  | Related r arguments, true =>
      match columnOf x arguments with
      | Some column =>
          Column {| symbol := r; keyColumns := map (known open) arguments; wantedColumn := column |}
                 (filter (known open) arguments)
      | None => Anything
      end
  | _, _ => Anything
  end.

Definition combine (both : bool) (l r : guide) : guide :=
  match l, r with
  | Anything, other | other, Anything => if both then other else Anything
  | _, _ => if both then Both l r else Either l r
  end.

Section Derivation.
  (** [detour open b y body] may offer a guide for the inner variable [y], to try it first. *)
  Context (detour : list positive -> bool -> positive -> formula -> option (guide * guide)).
  Context (x : positive).

  Fixpoint derive (open : list positive) (b : bool) (f : formula) : guide :=
    let under y body :=
      if Pos.eqb y x then Anything else
      match detour (y :: open) b y body with
      | Some (direct, outer) =>
          combine true direct (Through y outer (derive (remove Pos.eq_dec y open) b body))
      | None => derive (y :: open) b body
      end in
    match f with
    | Atomic p => guideOfAtomic x open b p
    | Not g => derive open (negb b) g
    | And l r => combine b (derive open b l) (derive open b r)
    | Or l r => combine (negb b) (derive open b l) (derive open b r)
    | Implies l r => combine (negb b) (derive open (negb b) l) (derive open b r)
    | Iff l r => combine false (derive open true l) (derive open (negb b) r)
    | ForAll y body => if b then Anything else under y body
    | ThereIs y body => if b then under y body else Anything
    end.
End Derivation.

Definition directGuide := derive (fun _ _ _ _ => None).

(** Whether the candidates depend on a value already chosen, and so are likely to be few. *)
Fixpoint anchored (g : guide) : bool :=
  match g with
  | Anything | Provided _ _ => false
  | Exactly _ | Through _ _ _ => true
  | Column _ key => match flat_map variables key with [] => false | _ => true end
  | Both l r => anchored l || anchored r
  | Either l r => anchored l && anchored r
  end.

(** In [exists Y. edge(X, Y) & edge(Y, Z)], only Y links Z to a known X. *)
Definition linkingDetour x open b y body : option (guide * guide) :=
  let direct := directGuide x open b body in
  let outer := directGuide y open b body in
  if anchored outer && negb (anchored direct) then Some (direct, outer) else None.

Definition guideFor (x : positive) (b : bool) (f : formula) : guide :=
  derive (linkingDetour x) x [x] b f.

Section Soundness.
  Context (m : finiteModel).

  Definition agreeOutside (open : list positive) (a full : positive -> positive) : Prop :=
    forall y, ~ In y open -> a y = full y.

  Definition covers x open b f (g : guide) : Prop :=
    forall a full, agreeOutside open a full -> truth m full f = b -> admits m a g (full x).

  Lemma known_value open a full t :
    agreeOutside open a full -> known open t = true ->
    valueOf (load m) a t = valueOf (load m) full t.
  Proof.
    intros Hagree Hknown. rewrite !valueOf_correct. apply denotation_agree. intros y Hy.
    apply Hagree. intros Hopen. unfold known in Hknown. rewrite forallb_forall in Hknown.
    apply Hknown, negb_true_iff, not_true_iff_false in Hy. apply Hy, existsb_exists.
    eauto using Pos.eqb_refl.
  Qed.

  Lemma known_test open a full p :
    agreeOutside open a full -> forallb (known open) (termsOf p) = true ->
    testAtomic (load m) a p = testAtomic (load m) full p.
  Proof.
    intros Hagree Hknown. rewrite forallb_forall in Hknown. apply eq_true_iff_eq.
    rewrite !testAtomic_correct. apply satisfiesAtomic_agree. intros t Ht.
    rewrite <- !valueOf_correct. eauto using known_value.
  Qed.

  Lemma known_key open a full ts :
    agreeOutside open a full ->
    masked (map (known open) ts) (map (valueOf (load m) full) ts) =
    map (valueOf (load m) a) (filter (known open) ts).
  Proof.
    intros Hagree. induction ts as [| t ts IH]; simpl; [reflexivity |].
    destruct (known open t) eqn:Hknown; [| assumption].
    simpl. now rewrite IH, (known_value open a full).
  Qed.

  Lemma isVariable_true x t : isVariable x t = true -> t = Var x.
  Proof. destruct t; simpl; [now intros ->%Pos.eqb_eq | easy]. Qed.

  Lemma columnOf_value x full ts : forall column,
    columnOf x ts = Some column -> nth column (map (valueOf (load m) full) ts) xH = full x.
  Proof.
    induction ts as [| t ts IH]; cbn [columnOf]; intros column; [easy |].
    destruct (isVariable x t) eqn:Hhere.
    - intros [= <-]. now rewrite (isVariable_true _ _ Hhere).
    - destruct (columnOf x ts); intros [= <-]. now apply IH.
  Qed.

  Lemma guideOfAtomic_covers x open b p : covers x open b (Atomic p) (guideOfAtomic x open b p).
  Proof.
    intros a full Hagree Htruth. cbn [truth] in Htruth. unfold guideOfAtomic.
    destruct (forallb _ _) eqn:Hknown; [simpl; now rewrite (known_test open a full) |].
    destruct p as [c | l r | l r | r ts], b; try exact I.
    - apply Pos.eqb_eq in Htruth.
      destruct (isVariable x l && _) eqn:Hside;
        [| clear Hside; destruct (isVariable x r && _) eqn:Hside; [| exact I]].
      all: apply andb_true_iff in Hside as [->%isVariable_true Hother].
      all: simpl; now rewrite (known_value open a full).
    - destruct (columnOf x ts) as [column |] eqn:Hcolumn; [| exact I].
      apply stored_keySet in Htruth. rewrite map_id in Htruth.
      exists (map (valueOf (load m) full) ts). simpl. auto using columnOf_value, known_key.
  Qed.

  Lemma admits_combine a (both : bool) l r d :
    (if both then admits m a l d /\ admits m a r d else admits m a l d \/ admits m a r d) ->
    admits m a (combine both l r) d.
  Proof. destruct both, l, r; simpl; tauto. Qed.

  Lemma agree_opening open a full y e :
    agreeOutside open a full -> agreeOutside (y :: open) a (reassign full y e).
  Proof. intros Hagree z Hz. simpl in Hz. rewrite reassign_other; auto. Qed.

  Lemma agree_closing open a full y e :
    agreeOutside open a full ->
    agreeOutside (remove Pos.eq_dec y open) (reassign a y e) (reassign full y e).
  Proof.
    intros Hagree z Hz. unfold reassign. destruct (Pos.eqb_spec z y); auto using in_in_remove.
  Qed.

  Section Detours.
    Context (detour : list positive -> bool -> positive -> formula -> option (guide * guide)).
    Context (x : positive).
    Hypothesis detour_covers : forall open b y body direct outer,
      detour open b y body = Some (direct, outer) ->
      covers x open b body direct /\ covers y open b body outer.

    Lemma derive_under_quantifier open b y body :
      (forall open, covers x open b body (derive detour x open b body)) ->
      covers x open b (settledBy b y body) (derive detour x open b (settledBy b y body)).
    Proof.
      intros IH a full Hagree (e & He & Htruth)%settling_element.
      pose proof (agree_opening _ _ _ y e Hagree) as Hopened.
      pose proof (agree_closing _ _ _ y e Hagree) as Hclosed.
      destruct b; cbn [settledBy derive].
      all: destruct (Pos.eqb_spec y x) as [| Hother]; [exact I |].
      all: rewrite <- (reassign_other full y e x) by auto.
      all: destruct (detour _ _ y body) as [[direct outer] |] eqn:Hdetour; [| now apply IH].
      all: apply detour_covers in Hdetour as [Hdirect Houter].
      all: specialize (Houter _ _ Hopened Htruth); rewrite reassign_same in Houter.
      all: apply admits_combine; split; [now apply Hdirect | exists e].
      all: repeat split; [assumption .. | now apply IH].
    Qed.

    Lemma derive_covers f : forall b open, covers x open b f (derive detour x open b f).
    Proof.
      induction f as [p | g IH | l IHl r IHr | l IHl r IHr | l IHl r IHr | l IHl r IHr
                     | y g IH | y g IH]; intros b open.
      3-6: intros a full Hagree <-; apply admits_combine; simpl;
        specialize (IHl _ open a full Hagree eq_refl);
        specialize (IHr _ open a full Hagree eq_refl);
        destruct (truth m full l), (truth m full r); simpl; auto.
      - apply guideOfAtomic_covers.
      - intros a full Hagree <-. apply IH; [assumption | apply negb_involutive_reverse].
      - destruct b; [easy | apply (derive_under_quantifier open false), IH].
      - destruct b; [apply (derive_under_quantifier open true), IH | easy].
    Qed.
  End Detours.

  Lemma guideFor_admits a x b f d :
    truth m (reassign a x d) f = b -> admits m a (guideFor x b f) d.
  Proof.
    intros Htruth. rewrite <- (reassign_same a x d).
    apply derive_covers; [| now apply agree_opening | assumption].
    intros open c y body direct outer. unfold linkingDetour.
    destruct (_ && _); intros [= <- <-]. split; now apply derive_covers.
  Qed.
End Soundness.
