(** Indexed nested-loop joins: does some grounding satisfy a list of literals? Both the closure
    check and the side conditions of a proof step are this question. *)
From stdpp Require Import tactics.
From Coq Require Import List Uint63.
From DatalogVerify.Spec Require Import Syntax Semantics Arithmetic Negation Safety Request.
From DatalogVerify.Support Require Import Ranges Buckets Constants.
From DatalogVerify.Joins Require Import Dictionary Rows Store.

Definition holds (M : interpretation fact) (g : grounding constant variable) (l : literal) : Prop :=
  match l with
  | Present p => exists a, M a /\ matches g p a
  | Absent p => absent M g p
  | Test c => conditionHolds g c = true
  end.

Record probe := Probe {
  index : rowIndex; candidateRow : handle -> row; key : list cell; shape : atomOf relation cell }.

Inductive operation :=
| Join (p : probe)
| Exclude (p : probe)
| Assign (v : variable) (e : expression)
| Require (c : condition).

Definition assignment (scope : list variable) (c : condition) : option (variable * expression) :=
  match c with
  | Compare Equal (Term (Var v)) e => if among scope v then None else Some (v, e)
  | _ => None
  end.

Definition candidates (p : probe) (env : bindings) : list handle :=
  lookUp (index p) (hashKey (key p) env 0%uint63).

Section Search.
  Context (d : dictionary).

  Definition firstMatch {B} (next : bindings -> option B) (p : probe) (env : bindings) :=
    fix scan (xs : list handle) : option B :=
      match xs with
      | nil => None
      | x :: xs =>
          match matchRow (shape p) (candidateRow p x) env with
          | Some env' => match next env' with None => scan xs | found => found end
          | None => scan xs
          end
      end.

  Fixpoint search (ops : list operation) (env : bindings) : option bindings :=
    match ops with
    | nil => Some env
    | Join p :: ops => firstMatch (search ops) p env (candidates p env)
    | Exclude p :: ops => if firstMatch Some p env (candidates p env) then None else search ops env
    | Assign v e :: ops =>
        match evaluate (valueOf d env) e with
        | Some x => search ops (Computed v (encode d x) x env)
        | None => None
        end
    | Require c :: ops => if conditionHolds (valueOf d env) c then search ops env else None
    end.

  Definition maskOf scope (p : pattern) : list bool := map isKnown (keyOf d scope p).

  (** The indexes that [compile] will ask for. *)
  Fixpoint indexesUsed scope (ls : list literal) : list (relation * list bool) :=
    match ls with
    | nil => nil
    | l :: ls =>
        let rest := indexesUsed (literalVariables l ++ scope) ls in
        match l with Present p | Absent p => (symbol p, maskOf scope p) :: rest | Test _ => rest end
    end.

  Context (st : store).

  Definition compileProbe scope (p : pattern) : probe :=
    Probe (indexOf st (symbol p) (maskOf scope p)) (storedRow st) (keyOf d scope p)
      (compilePattern d scope p).

  Definition compileLiteral scope (l : literal) : operation :=
    match l with
    | Present p => Join (compileProbe scope p)
    | Absent p => Exclude (compileProbe scope p)
    | Test c => match assignment scope c with Some (v, e) => Assign v e | None => Require c end
    end.

  Fixpoint compile scope (ls : list literal) : list operation :=
    match ls with
    | nil => nil
    | l :: ls => compileLiteral scope l :: compile (literalVariables l ++ scope) ls
    end.
End Search.

Lemma unbound_cons scope l ls :
  unbound scope (l :: ls) = nil <->
  incl (needs l) scope /\ unbound (literalVariables l ++ scope) ls = nil.
Proof.
  simpl. induction (needs l) as [| v vs IH]; simpl.
  - pose proof (incl_nil_l scope). tauto.
  - destruct (among_reflect scope v); simpl; [rewrite IH |]; unfold incl; naive_solver.
Qed.

Lemma evaluate_ext g1 g2 e :
  (forall v, In v (expressionVariables e) -> g1 v = g2 v) -> evaluate g1 e = evaluate g2 e.
Proof.
  induction e as [[c | v] | op e1 IH1 e2 IH2 | low high e IH]; simpl; intros Hsame.
  - reflexivity.
  - f_equal. auto.
  - rewrite IH1, IH2; auto using in_or_app.
  - now rewrite IH.
Qed.

Lemma matches_ext g1 g2 p a :
  (forall v, In v (argumentVariables (arguments p)) -> g1 v = g2 v) -> matches g1 p a ->
  matches g2 p a.
Proof.
  intros Hsame [Hsymbol Hfits]. split; [assumption |].
  induction Hfits as [| t c ts cs Ht _ IH]; constructor.
  - destruct t as [[x | v] |]; simpl in *; [done | | done]. rewrite <- Hsame; auto.
  - apply IH. intros v Hv. apply Hsame, in_or_app. auto.
Qed.

Lemma assignment_spec scope c :
  incl (needs (Test c)) scope ->
  match assignment scope c with
  | Some (v, e) =>
      c = Compare Equal (Term (Var v)) e /\ ~ In v scope /\ incl (expressionVariables e) scope
  | None => incl (literalVariables (Test c)) scope
  end.
Proof.
  destruct c as [[] [[x | v] | |] e]; simpl; try done.
  destruct (among_reflect scope v); auto using incl_cons.
Qed.

Lemma assignment_holds g v e :
  conditionHolds g (Compare Equal (Term (Var v)) e) = true <-> evaluate g e = Some (g v).
Proof.
  simpl. destruct (evaluate g e) as [x |]; [| done].
  pose proof (compareConstants_eq (g v) x). destruct (compareConstants (g v) x); naive_solver.
Qed.

Section Deciding.
  Context (d : dictionary).

  (** [run] finds something exactly when a grounding that extends its bindings satisfies [Q]. *)
  Definition decides {B} scope (Q : grounding constant variable -> Prop)
      (run : bindings -> option B) :=
    forall env, ready d scope env -> run env <> None <-> exists g, agrees d g scope env /\ Q g.

  Lemma decides_after {B} scope env Q1 Q2 scope' first (run : bindings -> option B) :
    narrows d scope env Q1 scope' first -> decides scope' Q2 run ->
    match first with Some env' => run env' | None => None end <> None <->
    exists g, agrees d g scope env /\ Q1 g /\ Q2 g.
  Proof.
    intros Hnarrows Hdecides. destruct first as [env' |]; simpl in Hnarrows; [| naive_solver].
    destruct Hnarrows as [Hready Hagree]. rewrite (Hdecides env' Hready).
    setoid_rewrite Hagree. naive_solver.
  Qed.

  Lemma decides_true scope : decides scope (fun _ => True) Some.
  Proof. intros env _. split; [| done]. intros _. now exists (valueOf d env). Qed.
End Deciding.

Section Correctness.
  Context (d : dictionary) (st : store).
  Context (X : row -> Prop) (M : interpretation fact).
  Context (Hfaithful : faithful d) (Hstores : stores st X).
  Context (Hknown : forall r, X r -> Forall (known d) (arguments r)).
  Context (HM : forall a, M a <-> exists r, X r /\ mapAtom (decode d) r = a).
  Notation decides := (decides d).

  Lemma firstMatch_some {B} (next : bindings -> option B) p env xs :
    firstMatch next p env xs <> None <->
    exists x, In x xs /\
      match matchRow (shape p) (candidateRow p x) env with
      | Some env' => next env'
      | None => None
      end <> None.
  Proof.
    induction xs as [| x xs IH]; simpl; [naive_solver |].
    destruct (matchRow (shape p) (candidateRow p x) env) as [env' |] eqn:Hmatch;
      [destruct (next env') eqn:Hnext |].
    - split; [| done]. intros _. exists x. rewrite Hmatch, Hnext. auto.
    - rewrite IH. split; [naive_solver |]. intros (y & [<- | Hy] & Hfound); [| eauto].
      now rewrite Hmatch in Hfound.
    - rewrite IH. split; [naive_solver |]. intros (y & [<- | Hy] & Hfound); [| eauto].
      now rewrite Hmatch in Hfound.
  Qed.

  Lemma probe_decides {B} scope p Q (next : bindings -> option B) :
    decides (argumentVariables (arguments p) ++ scope) Q next ->
    decides scope (fun g => holds M g (Present p) /\ Q g)
      (fun env => firstMatch next (compileProbe d st scope p) env
                    (candidates (compileProbe d st scope p) env)).
  Proof.
    intros Hnext env Hready. rewrite firstMatch_some.
    destruct (proj1 Hstores (symbol p) (maskOf d scope p)) as [Hsound Hcomplete].
    pose proof (fun r (Hr : X r) => decides_after d _ _ _ _ _ _ _
                  (matchRow_narrows d Hfaithful scope env p r Hready (Hknown r Hr)) Hnext) as Hrow.
    split.
    - intros (x & Hx%Hsound & (g & Hagree & Hmatch & HQ)%(Hrow _ Hx)).
      exists g. repeat split; [assumption | | assumption]. eexists. rewrite HM. eauto.
    - intros (g & Hagree & (a & (r & Hr & <-)%HM & Hmatch) & HQ).
      destruct (Hcomplete r Hr) as (x & Hx & <-); [symmetry; apply Hmatch |]. exists x. split.
      + unfold candidates. simpl. erewrite hashKey_hashRow; eauto.
      + apply Hrow; eauto.
  Qed.

  Lemma narrows_exclude scope env p :
    ready d scope env -> incl (argumentVariables (arguments p)) scope ->
    narrows d scope env (fun g => absent M g p) scope
      (if firstMatch Some (compileProbe d st scope p) env
            (candidates (compileProbe d st scope p) env) then None else Some env).
  Proof.
    intros Hready Hbound.
    pose proof (probe_decides scope p _ _ (decides_true d _) env Hready) as Hprobe.
    cbv beta in Hprobe. destruct (firstMatch _ _ _ _).
    - destruct (proj1 Hprobe) as (g0 & Hagree0 & (a & Ha & Hmatch) & _); [done |].
      intros g Hagree Habsent. apply (Habsent a Ha). revert Hmatch. apply matches_ext.
      intros v Hv%Hbound. now rewrite Hagree, Hagree0.
    - apply (narrows_test _ _ _ _ true); [assumption |]. intros g Hagree. split; [done |].
      intros _ a Ha Hmatch. apply Hprobe; [| done]. exists g. simpl. eauto.
  Qed.

  Lemma narrows_require scope env c :
    ready d scope env -> incl (literalVariables (Test c)) scope ->
    narrows d scope env (fun g => conditionHolds g c = true) scope
      (if conditionHolds (valueOf d env) c then Some env else None).
  Proof.
    intros Hready Hbound. apply narrows_test; [assumption |]. intros g Hagree.
    destruct c as [test e1 e2]. simpl in *.
    rewrite !(evaluate_ext g (valueOf d env)); [done | auto using in_or_app..].
  Qed.

  Lemma narrows_assign scope env v e :
    ready d scope env -> ~ In v scope -> incl (expressionVariables e) scope ->
    narrows d scope env (fun g => evaluate g e = Some (g v)) (v :: scope)
      (option_map (fun x => Computed v (encode d x) x env) (evaluate (valueOf d env) e)).
  Proof.
    intros Hready Hfresh Hbound.
    assert (forall g, agrees d g scope env -> evaluate g e = evaluate (valueOf d env) e) as Hsame.
    { intros g Hagree. apply evaluate_ext. auto. }
    destruct (evaluate (valueOf d env) e) as [x |]; [| intros g ->%Hsame; done].
    eapply narrows_ext; [| reflexivity | now apply (narrows_bind _ _ _ _ v x)].
    intros g ->%Hsame. intuition congruence.
  Qed.

  Lemma compileLiteral_decides scope l Q ops :
    incl (needs l) scope -> decides (literalVariables l ++ scope) Q (search d ops) ->
    decides scope (fun g => holds M g l /\ Q g)
      (search d (compileLiteral d st scope l :: ops)).
  Proof.
    intros Hneeds Hrest. destruct l as [p | p | c]; [now apply probe_decides | intros env Hready..].
    - erewrite <- decides_after; [| | exact Hrest]; cycle 1.
      { eapply narrows_scope; [| now apply narrows_exclude].
        intros v. rewrite in_app_iff. specialize (Hneeds v). tauto. }
      simpl. now destruct (firstMatch _ _ _ _).
    - apply assignment_spec in Hneeds. cbn [compileLiteral].
      destruct (assignment scope c) as [[v e] |].
      + destruct Hneeds as (-> & Hfresh & Hbound).
        erewrite <- decides_after; [| | exact Hrest]; cycle 1.
        { eapply narrows_ext; [| | now apply (narrows_assign _ _ v e)].
          - intros g _. symmetry. apply assignment_holds.
          - intros w. simpl. rewrite in_app_iff. specialize (Hbound w). tauto. }
        simpl. now destruct (evaluate _ e).
      + erewrite <- decides_after; [| | exact Hrest]; cycle 1.
        { eapply narrows_scope; [| now apply narrows_require].
          intros v. rewrite in_app_iff. specialize (Hneeds v). tauto. }
        cbn [search]. now destruct (conditionHolds _ c).
  Qed.

  Theorem search_decides ls : forall scope,
    unbound scope ls = nil ->
    decides scope (fun g => Forall (holds M g) ls) (search d (compile d st scope ls)).
  Proof.
    induction ls as [| l ls IH]; intros scope.
    - intros _ env _. split; [| done]. intros _. now exists (valueOf d env).
    - intros [Hneeds Hrest%IH]%unbound_cons env Hready. setoid_rewrite Forall_cons_iff.
      now apply (compileLiteral_decides _ _ _ _ Hneeds Hrest).
  Qed.
End Correctness.
