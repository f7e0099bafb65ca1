(** Matching of terms, atoms and rules against ground ones. One property, [leastSolution], is
    proved of each function; that its result solves, is minimal, and is absent only when there
    is no solution all follow from it. *)
From stdpp Require Import tactics.
From Coq Require Import List.
From DatalogVerify.Spec Require Import Syntax Substitutions.
From DatalogVerify.Matching Require Import SubstitutionFacts.

Section Matching.
  Context {R C V : Type} `{EqDecision R, EqDecision C, EqDecision V}.
  Notation subst := (substitution C V).
  Implicit Types s : subst.

  Definition extend s (v : V) (c : C) : subst := fun x => if decide (x = v) then Some c else s x.

  Definition matchTerm s (t : term C V) (c : C) : option subst :=
    match t with
    | Constant d => if decide (d = c) then Some s else None
    | Var v =>
        match s v with
        | Some d => if decide (d = c) then Some s else None
        | None => Some (extend s v c)
        end
    end.

  Fixpoint matchList {A B} (matchOne : subst -> A -> B -> option subst) s xs ys : option subst :=
    match xs, ys with
    | nil, nil => Some s
    | x :: xs, y :: ys =>
        match matchOne s x y with Some s' => matchList matchOne s' xs ys | None => None end
    | _, _ => None
    end.

  Definition matchTermList := matchList matchTerm.

  Definition matchAtom s (a : atom R C V) (ga : groundAtom R C) : option subst :=
    if decide (symbol a = symbol ga) then matchTermList s (arguments a) (arguments ga) else None.

  Definition matchAtomList := matchList matchAtom.

  Definition matchRule (r : rule R C V) (gr : groundRule R C) : option subst :=
    matchAtomList (fun _ => None) (head r :: body r) (head gr :: body gr).

  (** The solutions that extend [s] are exactly the extensions of the result. *)
  Definition leastSolution s (solves : subst -> Prop) (result : option subst) : Prop :=
    forall other, substitution_subs s other /\ solves other <->
      match result with Some s' => substitution_subs s' other | None => False end.

  Lemma leastSolution_solves s solves s' :
    leastSolution s solves (Some s') -> substitution_subs s s' /\ solves s'.
  Proof. intros Hleast. apply Hleast, substitution_subs_refl. Qed.

  Lemma leastSolution_none s solves other :
    leastSolution s solves None -> substitution_subs s other -> ~ solves other.
  Proof. intros Hleast Hsubs Hsolves. now apply (Hleast other). Qed.

  Lemma extend_subs s v c other :
    s v = None ->
    substitution_subs (extend s v c) other <-> substitution_subs s other /\ other v = Some c.
  Proof.
    unfold substitution_subs, extend. intros Hfree. split.
    - intros Hsubs. split; [intros x d Hx |]; apply Hsubs; case_decide; congruence.
    - intros [Hsubs Hv] x d. case_decide; [congruence | auto].
  Qed.

  Theorem matchTerm_least s t c :
    leastSolution s (fun s' => applySubstitutionTerm s' t = Constant c) (matchTerm s t c).
  Proof.
    intros other. destruct t as [d | v]; simpl; [case_decide; naive_solver |].
    destruct (s v) as [d |] eqn:Hv.
    - assert (substitution_subs s other -> other v = Some d) by auto.
      case_decide; destruct (other v); naive_solver.
    - rewrite extend_subs by assumption. destruct (other v); naive_solver.
  Qed.

  Corollary matchTermFindsSolution s t c s' :
    matchTerm s t c = Some s' -> substitution_subs s s' /\ applySubstitutionTerm s' t = Constant c.
  Proof. intros Hfound. apply (matchTerm_least s t c s'). rewrite Hfound. now intros v. Qed.

  Corollary matchTermFindsMinimalSolution s t c s' other :
    matchTerm s t c = Some s' -> substitution_subs s other ->
    applySubstitutionTerm other t = Constant c -> substitution_subs s' other.
  Proof. intros Hfound. generalize (matchTerm_least s t c other). rewrite Hfound. tauto. Qed.

  Corollary matchTermNoneImplNoSolution s t c other :
    matchTerm s t c = None -> substitution_subs s other ->
    applySubstitutionTerm other t <> Constant c.
  Proof. intros Hnone. generalize (matchTerm_least s t c other). rewrite Hnone. tauto. Qed.

  Lemma matchList_least {A B} matchOne (apply : subst -> A -> A) (embed : B -> A) :
    (forall s x y, leastSolution s (fun s' => apply s' x = embed y) (matchOne s x y)) ->
    forall s xs ys,
      leastSolution s (fun s' => map (apply s') xs = map embed ys) (matchList matchOne s xs ys).
  Proof.
    intros Hone s xs. revert s.
    induction xs as [| x xs IH]; intros s [| y ys] other; simpl; [naive_solver.. |].
    specialize (Hone s x y other). destruct (matchOne s x y) as [s' |]; [| naive_solver].
    rewrite <- (IH s' ys other), <- Hone. simpl. intuition congruence.
  Qed.

  Theorem matchTermList_least s ts cs :
    leastSolution s (fun s' => map (applySubstitutionTerm s') ts = map Constant cs)
      (matchTermList s ts cs).
  Proof. apply matchList_least, matchTerm_least. Qed.

  Corollary matchTermListFindsSolution s ts cs s' :
    matchTermList s ts cs = Some s' ->
    substitution_subs s s' /\ map (applySubstitutionTerm s') ts = map Constant cs.
  Proof. intros Hfound. apply (matchTermList_least s ts cs s'). rewrite Hfound. now intros v. Qed.

  Corollary matchTermListFindsMinimalSolution s ts cs s' other :
    matchTermList s ts cs = Some s' -> substitution_subs s other ->
    map (applySubstitutionTerm other) ts = map Constant cs -> substitution_subs s' other.
  Proof. intros Hfound. generalize (matchTermList_least s ts cs other). rewrite Hfound. tauto. Qed.

  Corollary matchTermListNoneImplNoSolution s ts cs other :
    matchTermList s ts cs = None -> substitution_subs s other ->
    map (applySubstitutionTerm other) ts <> map Constant cs.
  Proof. intros Hnone. generalize (matchTermList_least s ts cs other). rewrite Hnone. tauto. Qed.

  Theorem matchAtom_least s a ga :
    leastSolution s (fun s' => applySubstitutionAtom s' a = toAtom ga) (matchAtom s a ga).
  Proof.
    intros other. unfold matchAtom, applySubstitutionAtom, toAtom, mapAtom.
    case_decide; [rewrite <- (matchTermList_least _ _ _ other) |]; intuition congruence.
  Qed.

  Theorem matchAtomList_least s atoms gas :
    leastSolution s (fun s' => map (applySubstitutionAtom s') atoms = map toAtom gas)
      (matchAtomList s atoms gas).
  Proof. apply matchList_least, matchAtom_least. Qed.

  Theorem matchRule_least r gr :
    leastSolution (fun _ => None) (fun s => applySubstitutionRule s r = toRule gr) (matchRule r gr).
  Proof.
    intros other. unfold matchRule. rewrite <- (matchAtomList_least _ _ _ other).
    unfold applySubstitutionRule, toRule, mapRule. simpl. intuition congruence.
  Qed.

  (** Bodies of different lengths do not match, so no hypothesis on lengths is needed. *)
  Theorem matchRuleIsSomeIffSolution r gr :
    matchRule r gr <> None <-> exists s, applySubstitutionRule s r = toRule gr.
  Proof.
    pose proof (matchRule_least r gr) as Hleast. destruct (matchRule r gr) as [s |].
    - apply leastSolution_solves in Hleast. naive_solver.
    - split; [done |]. intros [s Hs] _. now apply (leastSolution_none _ _ s Hleast).
  Qed.
End Matching.
