(** Evaluation with evidence. A formula is compiled once to a plan, in which each quantifier
    has its guide; running the plan gives the truth value and the choices that show it. *)
From Coq Require Import List PArith Bool.
From DatalogVerify.Spec Require Import Formulas FiniteModels.
From DatalogVerify.FiniteModels Require Import Evidence Tries Lookup Indexes Truth Guides Planning.
Import ListNotations.

(** One operand or element with the value [decisive] settles the whole. That value is true for
    "or" and "exists", and false for "and" and "for all". *)
Inductive plan : Type :=
| Test (p : atomic)
| Negate (inner : plan)
| Connect (decisive : bool) (l r : plan)
| Compare (l r : plan)
| Seek (decisive : bool) (x : positive) (among : guide) (body : plan).

Fixpoint compile (f : formula) : plan :=
  match f with
  | Atomic p => Test p
  | Not g => Negate (compile g)
  | And l r => Connect false (compile l) (compile r)
  | Or l r => Connect true (compile l) (compile r)
  | Implies l r => Connect true (Negate (compile l)) (compile r)
  | Iff l r => Compare (compile l) (compile r)
  | ForAll x g => Seek false x (guideFor x false g) (compile g)
  | ThereIs x g => Seek true x (guideFor x true g) (compile g)
  end.

Fixpoint accessesOfPlan (p : plan) : list access :=
  match p with
  | Test _ => []
  | Negate inner => accessesOfPlan inner
  | Connect _ l r | Compare l r => accessesOfPlan l ++ accessesOfPlan r
  | Seek _ _ among body => accessesOf among ++ accessesOfPlan body
  end.

Fixpoint firstOf {A B} (try : A -> option B) (items : list A) : option B :=
  match items with
  | [] => None
  | item :: rest => match try item with None => firstOf try rest | found => found end
  end.

Lemma firstOf_spec {A B} (try : A -> option B) items :
  match firstOf try items with
  | Some found => exists item, In item items /\ try item = Some found
  | None => forall item, In item items -> try item = None
  end.
Proof.
  induction items as [| item rest IH]; simpl; [easy |].
  destruct (try item) eqn:Hitem; [eauto |].
  destruct (firstOf try rest); [firstorder | intros other [<- | Hin]; auto].
Qed.

Definition outcome : Type := bool * list (positive * positive).

Section Running.
  Context (db : loaded) (indexes : trie (trie bucket)).

  Definition seek (decisive : bool) x (among : pool) (body : positive -> outcome) : outcome :=
    let try d :=
      let '(b, choices) := body d in
      if eqb b decisive && isElement db d then Some ((x, d) :: choices) else None in
    match firstOf (firstOf try) (parts among) with
    | Some choices => (decisive, choices)
    | None => (negb decisive, [])
    end.

  Fixpoint run (a : positive -> positive) (p : plan) : outcome :=
    match p with
    | Test q => (testAtomic db a q, [])
    | Negate inner => let '(b, choices) := run a inner in (negb b, choices)
    | Connect decisive l r =>
        let '(b, first) := run a l in
        if eqb b decisive then (b, first) else
        let '(c, second) := run a r in
        if eqb c decisive then (c, second) else (c, first ++ second)
    | Compare l r => (eqb (fst (run a l)) (fst (run a r)), [])
    | Seek decisive x among body =>
        seek decisive x (candidates db indexes a among) (fun d => run (reassign a x d) body)
    end.
End Running.

Section Correctness.
  Context (m : finiteModel) (needed : list access).
  Let indexes := buildIndexes needed (tuples m).

  Definition showing a f (result : outcome) : Prop :=
    shows (structureOf m) a f (fst result) (snd result).

  Lemma showing_truth a f result : showing a f result -> truth m a f = fst result.
  Proof. intros Hshown%shows_satisfies. apply eq_true_iff_eq. now rewrite truth_correct. Qed.

  Lemma seek_shows a b x g body :
    (forall d, showing (reassign a x d) g (body d)) ->
    showing a (settledBy b x g)
      (seek (load m) b x (candidates (load m) indexes a (guideFor x b g)) body).
  Proof.
    intros Hbody. unfold seek. set (try := fun d => _ : option _).
    set (among := candidates _ _ _ _).
    pose proof (firstOf_spec (firstOf try) (parts among)) as Houter.
    destruct (firstOf (firstOf try) _) as [choices |].
    - destruct Houter as (part & _ & Hpart). pose proof (firstOf_spec try part) as Hinner.
      rewrite Hpart in Hinner. destruct Hinner as (d & _ & Htry). unfold try in Htry.
      specialize (Hbody d). destruct (body d) as [c rest].
      destruct (_ && _) eqn:Hfound; [injection Htry as <- | easy].
      apply andb_true_iff in Hfound as [->%eqb_prop Hd%isElement_correct].
      destruct b; exists d, rest; auto.
    - assert (Hunsettled : truth m a (settledBy b x g) <> b).
      { intros (d & Hd & Htruth)%settling_element.
        destruct (candidates_complete m needed _ a d Hd (guideFor_admits _ _ _ _ _ _ Htruth))
          as (part & Hpart & Hin).
        pose proof (firstOf_spec try part) as Hinner. rewrite (Houter part Hpart) in Hinner.
        specialize (Hinner d Hin). unfold try in Hinner.
        rewrite (showing_truth _ _ _ (Hbody d)) in Htruth. destruct (body d) as [c rest].
        apply isElement_correct in Hd. simpl in Htruth.
        now rewrite Htruth, eqb_reflx, Hd in Hinner. }
      destruct b; (split; [reflexivity |]); rewrite <- truth_correct;
        destruct (truth m a _); easy.
  Qed.

  Lemma run_shows f : forall a, showing a f (run (load m) indexes a (compile f)).
  Proof.
    induction f as [p | g IH | l IHl r IHr | l IHl r IHr | l IHl r IHr | l IHl r IHr
                   | x g IH | x g IH]; intros a; cbn [compile run].
    3-5: specialize (IHl a); specialize (IHr a); unfold showing in *;
      destruct (run _ _ a (compile l)) as [[] first], (run _ _ a (compile r)) as [[] second];
      simpl in *; eauto.
    - split; [reflexivity | apply testAtomic_correct].
    - specialize (IH a). now destruct (run _ _ a (compile g)) as [[] choices].
    - rewrite <- (showing_truth _ _ _ (IHl a)), <- (showing_truth _ _ _ (IHr a)).
      split; [reflexivity | apply (truth_correct m (Iff l r))].
    - apply (seek_shows a false). auto.
    - apply (seek_shows a true). auto.
  Qed.
End Correctness.
