(** Equations that have a unifier have one that is most general, idempotent and relevant.
    Derivations need only that it exists, so the proof follows a given unifier, and terminates
    because the terms get smaller under it. *)
From Coq Require Import List NArith Arith Lia.
From DatalogVerify.Spec Require Import Terms Resolution.
From DatalogVerify.Support Require Import TermFacts.
Import ListNotations.

Section Unifiers.
  Context {F : Type}.
  Local Notation term := (term F N).
  Local Notation substitution := (substitution F N).
  Implicit Types (t l r : term) (s u : substitution) (E : list (term * term)) (xs : list N).

  Lemma substitute_andThen s u t : substitute (andThen s u) t = substitute u (substitute s t).
  Proof. symmetry. apply substitute_compose. Qed.

  Lemma map_andThen s u goal :
    map (substitute (andThen s u)) goal = map (substitute u) (map (substitute s) goal).
  Proof. rewrite map_map. apply map_ext, substitute_andThen. Qed.

  Lemma substitute_fixed s t : (forall x, In x (variables t) -> s x = Var x) -> substitute s t = t.
  Proof. intros Hfixed. rewrite (substitute_ext s Var t Hfixed). apply substitute_identity. Qed.

  Lemma variables_substitute s t y :
    In y (variables (substitute s t)) <-> exists x, In x (variables t) /\ In y (variables (s x)).
  Proof.
    rewrite <- in_flat_map.
    enough (variables (substitute s t) = flat_map (fun x => variables (s x)) (variables t))
      as -> by reflexivity.
    induction t as [x | f ts IH] using term_induction; simpl; [now rewrite app_nil_r |].
    induction IH as [| t ts Ht _ IHts]; simpl; [reflexivity |].
    now rewrite flat_map_app, Ht, IHts.
  Qed.

  Lemma substitute_agree s u t :
    substitute s t = substitute u t -> forall x, In x (variables t) -> s x = u x.
  Proof.
    induction t as [y | f ts IH] using term_induction; simpl; intros Hsame x Hx.
    - now destruct Hx as [<- | []].
    - apply in_flat_map in Hx as (t & Ht & Hx). injection Hsame as Hsame.
      rewrite Forall_forall in IH. apply (IH t Ht); [| exact Hx].
      exact (ext_in_map Hsame t Ht).
  Qed.

  (** * Relevance *)

  Lemma relevant_variables s xs t :
    relevant s xs -> incl (variables t) xs -> incl (variables (substitute s t)) xs.
  Proof.
    intros [_ Hrange] Ht y (x & Hx & Hy)%variables_substitute. exact (Hrange x (Ht x Hx) y Hy).
  Qed.

  Lemma relevant_identity xs : relevant (@Var F N) xs.
  Proof. split; [reflexivity |]. now intros x Hx y [<- | []]. Qed.

  Lemma relevant_andThen s u xs : relevant s xs -> relevant u xs -> relevant (andThen s u) xs.
  Proof.
    intros Hs Hu. unfold andThen. split; intros x Hx.
    - rewrite (proj1 Hs x Hx). exact (proj1 Hu x Hx).
    - apply relevant_variables; [exact Hu | exact (proj2 Hs x Hx)].
  Qed.

  Lemma relevant_weaken s xs ys : relevant s xs -> incl xs ys -> relevant s ys.
  Proof.
    intros [Hdomain Hrange] Hincl. split; intros x Hx; [auto |].
    destruct (in_dec N.eq_dec x xs) as [Hin | Hout].
    - eapply incl_tran; eauto.
    - rewrite (Hdomain x Hout). now intros y [<- | []].
  Qed.

  (** * Solutions *)

  Definition absorbs u s : Prop := forall t, substitute u (substitute s t) = substitute u t.

  (** Most general and idempotent, said in one property. *)
  Definition solves s E : Prop := unifies s E /\ forall u, unifies u E -> absorbs u s.

  Definition instantiate s E := map (fun e => (substitute s (fst e), substitute s (snd e))) E.

  Lemma absorbs_pointwise u s : (forall x, substitute u (s x) = u x) -> absorbs u s.
  Proof. intros Hsame t. rewrite substitute_compose. apply substitute_ext. auto. Qed.

  Lemma absorbs_map u s goal :
    absorbs u s -> map (substitute u) (map (substitute s) goal) = map (substitute u) goal.
  Proof. intros Habsorbs. rewrite map_map. apply map_ext, Habsorbs. Qed.

  Lemma unifies_nil u : unifies u [].
  Proof. intros l r []. Qed.

  Lemma unifies_cons u l r E :
    unifies u ((l, r) :: E) <-> substitute u l = substitute u r /\ unifies u E.
  Proof.
    unfold unifies. simpl. split; [auto 6 |].
    intros [Hfirst Hrest] l' r' [[= <- <-] | Hin]; auto.
  Qed.

  Lemma unifies_one u l r : unifies u [(l, r)] <-> substitute u l = substitute u r.
  Proof. rewrite unifies_cons. pose proof (unifies_nil u). tauto. Qed.

  Lemma unifies_app u E1 E2 : unifies u (E1 ++ E2) <-> unifies u E1 /\ unifies u E2.
  Proof. unfold unifies. setoid_rewrite in_app_iff. firstorder. Qed.

  Lemma unifies_instantiate u s E : unifies u (instantiate s E) <-> unifies (andThen s u) E.
  Proof.
    induction E as [| [l r] E IH]; simpl; [split; intros _; apply unifies_nil |].
    now rewrite !unifies_cons, IH, !substitute_andThen.
  Qed.

  Lemma absorbs_unifies u s E : absorbs u s -> unifies u E -> unifies u (instantiate s E).
  Proof.
    intros Habsorbs Hu. apply unifies_instantiate. intros l r Hin.
    rewrite !substitute_andThen, !Habsorbs. auto.
  Qed.

  Lemma solves_nil : solves Var [].
  Proof. split; [apply unifies_nil |]. intros u _ t. now rewrite substitute_identity. Qed.

  Lemma solves_equivalent s E1 E2 :
    (forall u, unifies u E1 <-> unifies u E2) -> solves s E1 -> solves s E2.
  Proof. unfold solves. intros Hsame. now setoid_rewrite Hsame. Qed.

  Lemma solves_cons s1 s2 l r E :
    solves s1 [(l, r)] -> solves s2 (instantiate s1 E) -> solves (andThen s1 s2) ((l, r) :: E).
  Proof.
    intros [Hs1%unifies_one Hgeneral1] [Hs2%unifies_instantiate Hgeneral2]. split.
    - apply unifies_cons. now rewrite !substitute_andThen, Hs1.
    - intros u [Hfirst%unifies_one%Hgeneral1 Hrest]%unifies_cons t.
      rewrite substitute_andThen, Hgeneral2; auto using absorbs_unifies.
  Qed.

  Lemma resolutionUnifier_solves s l r :
    resolutionUnifier s l r <-> solves s [(l, r)] /\ relevant s (variables l ++ variables r).
  Proof.
    split.
    - intros ([Hs Hgeneral] & Hidempotent & Hrelevant). split; [split |]; try assumption.
      intros u [rest Hrest]%Hgeneral. apply absorbs_pointwise. intros x.
      rewrite (substitute_ext u (andThen s rest)) by (intros; apply Hrest).
      now rewrite substitute_andThen, Hidempotent.
    - intros [[Hs Hgeneral] Hrelevant]. split; [split | split]; try assumption.
      + intros u Hu. exists u. intros x. symmetry. exact (Hgeneral u Hu (Var x)).
      + intros x. exact (Hgeneral s Hs (Var x)).
  Qed.

  (** * Existence *)

  Fixpoint size t : nat :=
    match t with Var _ => 1 | App _ ts => S (list_sum (map size ts)) end.

  Lemma size_argument f ts t : In t ts -> size t < size (App f ts).
  Proof.
    simpl. induction ts as [| first ts IH]; simpl; [easy |]. intros [-> | Hin%IH]; lia.
  Qed.

  Lemma size_occurrence u x t :
    In x (variables t) -> t = Var x \/ size (u x) < size (substitute u t).
  Proof.
    induction t as [y | f ts IH] using term_induction; [intros [-> | []]; auto |].
    intros (t & Ht & Hx)%in_flat_map. right. rewrite Forall_forall in IH.
    pose proof (size_argument f _ _ (in_map (substitute u) ts t Ht)) as Hsmaller.
    destruct (IH t Ht Hx) as [-> | Hinside]; simpl in *; lia.
  Qed.

  Definition solvable xs E : Prop := exists s, solves s E /\ relevant s xs.

  Lemma variable_solvable u xs x t :
    u x = substitute u t -> In x xs -> incl (variables t) xs -> solvable xs [(Var x, t)].
  Proof.
    intros Hu Hx Ht. exists (fun y => if N.eq_dec y x then t else Var y). repeat split.
    - apply unifies_one. simpl. destruct (N.eq_dec x x); [| easy].
      symmetry. apply substitute_fixed. intros y Hy.
      destruct (N.eq_dec y x) as [-> |]; [| reflexivity].
      destruct (size_occurrence u x t Hy) as [| Hsmaller]; [assumption |].
      rewrite Hu in Hsmaller. lia.
    - intros other Hother%unifies_one. apply absorbs_pointwise. intros y.
      now destruct (N.eq_dec y x) as [-> |].
    - intros y Hy. now destruct (N.eq_dec y x) as [-> |].
    - intros y Hy. destruct (N.eq_dec y x); [exact Ht |]. now intros z [<- | []].
  Qed.

  Lemma solvable_equivalent xs E1 E2 :
    (forall u, unifies u E1 <-> unifies u E2) -> solvable xs E1 -> solvable xs E2.
  Proof. intros Hsame (s & Hs & Hrelevant). exists s. eauto using solves_equivalent. Qed.

  Lemma unifies_combine u ls : forall rs, length ls = length rs ->
    unifies u (combine ls rs) <-> map (substitute u) ls = map (substitute u) rs.
  Proof.
    induction ls as [| l ls IH]; intros [| r rs] Hlength; try discriminate; simpl.
    - split; auto using unifies_nil.
    - rewrite unifies_cons, (IH rs (eq_add_S _ _ Hlength)).
      split; [now intros [-> ->] | now intros [= -> ->]].
  Qed.

  Definition smallWithin u xs n E : Prop :=
    forall l r, In (l, r) E ->
      size (substitute u l) < n /\ incl (variables l) xs /\ incl (variables r) xs.

  Lemma solvable_one_by_one u xs n :
    (forall l r, unifies u [(l, r)] -> smallWithin u xs n [(l, r)] -> solvable xs [(l, r)]) ->
    forall E, unifies u E -> smallWithin u xs n E -> solvable xs E.
  Proof.
    intros Hone E. remember (length E) as count eqn:Hcount. revert E Hcount.
    induction count as [| count IH]; intros [| [l r] E] Hcount Hu Hsmall; try discriminate.
    - exists Var. auto using solves_nil, relevant_identity.
    - apply unifies_cons in Hu as [Hfirst%unifies_one Hrest].
      destruct (Hone l r Hfirst) as (s1 & Hs1 & Hrelevant1).
      { intros l' r' [Hsame | []]. apply Hsmall. now left. }
      pose proof (proj2 Hs1 u Hfirst) as Habsorbs.
      destruct (IH (instantiate s1 E)) as (s2 & Hs2 & Hrelevant2).
      + injection Hcount as ->. clear. induction E; simpl; auto.
      + now apply absorbs_unifies.
      + intros l' r' ([l0 r0] & [= <- <-] & Hin)%in_map_iff. rewrite Habsorbs.
        destruct (Hsmall l0 r0 (or_intror Hin)) as (Hsize & Hl & Hr).
        auto using relevant_variables.
      + exists (andThen s1 s2). auto using solves_cons, relevant_andThen.
  Qed.

  Lemma unifiable_solvable u xs n : forall E, unifies u E -> smallWithin u xs n E -> solvable xs E.
  Proof.
    induction n as [| n IH]; apply solvable_one_by_one; intros l r Hu%unifies_one Hsmall;
      destruct (Hsmall l r (in_eq _ _)) as (Hsize & Hl & Hr); [lia |].
    destruct l as [x | f ls]; [| destruct r as [y | g rs]].
    - apply (variable_solvable u); auto. apply Hl, in_eq.
    - apply (solvable_equivalent xs [(Var y, App f ls)]).
      + intros other. rewrite !unifies_one. split; auto.
      + apply (variable_solvable u); auto. apply Hr, in_eq.
    - injection Hu as <- Harguments.
      assert (Hlength : length ls = length rs).
      { clear -Harguments. revert rs Harguments.
        induction ls as [| l ls IH]; intros [| r rs]; try easy.
        intros [= _ Hrest%IH]. simpl. auto. }
      apply (solvable_equivalent xs (combine ls rs)); [| apply IH].
      + intros other. rewrite unifies_one, (unifies_combine other ls rs Hlength). simpl.
        split; congruence.
      + now apply unifies_combine.
      + intros l r Hin. pose proof (in_combine_l _ _ _ _ Hin) as Hinl.
        apply in_combine_r in Hin. repeat split.
        * pose proof (size_argument f _ _ (in_map (substitute u) ls l Hinl)). simpl in *. lia.
        * intros x Hx. apply Hl, in_flat_map. eauto.
        * intros x Hx. apply Hr, in_flat_map. eauto.
  Qed.

  Theorem resolutionUnifier_exists u l r :
    substitute u l = substitute u r -> exists s, resolutionUnifier s l r /\ absorbs u s.
  Proof.
    intros Hu%unifies_one.
    destruct (unifiable_solvable u (variables l ++ variables r) (S (size (substitute u l))) _ Hu)
      as (s & Hs & Hrelevant).
    - intros l' r' [[= <- <-] | []]. auto using incl_appl, incl_appr, incl_refl.
    - exists s. split; [now apply resolutionUnifier_solves | now apply Hs].
  Qed.
End Unifiers.
