(** Matching a pattern against a row of codes. Which variables are bound is known beforehand,
    so each argument is compiled to the one thing that has to be done for it. *)
From stdpp Require Import tactics.
From Coq Require Import List Uint63.
From DatalogVerify.Spec Require Import Syntax Arithmetic Negation Safety Request.
From DatalogVerify.Support Require Import Ranges Buckets.
From DatalogVerify.Joins Require Import Dictionary.

Notation row := (atomOf relation code).
Notation argument := (option (term constant variable)).

(** A computed value is kept beside its code, since it may be in no row. *)
Inductive bindings :=
| NoBindings
| Stored (v : variable) (c : code) (rest : bindings)
| Computed (v : variable) (c : code) (x : constant) (rest : bindings).

Fixpoint codeOf (env : bindings) (v : variable) : code :=
  match env with
  | NoBindings => 0%uint63
  | Stored w c rest | Computed w c _ rest => if PrimInt63.eqb w v then c else codeOf rest v
  end.

Fixpoint valueOf (d : dictionary) (env : bindings) (v : variable) : constant :=
  match env with
  | NoBindings => Integer BinNums.Z0
  | Stored w c rest => if PrimInt63.eqb w v then decode d c else valueOf d rest v
  | Computed w _ x rest => if PrimInt63.eqb w v then x else valueOf d rest v
  end.

Inductive cell := Skip | IsCode (c : code) | IsVariable (v : variable) | Bind (v : variable).

Fixpoint matchCells (cells : list cell) (codes : list code) (env : bindings) : option bindings :=
  match cells, codes with
  | nil, nil => Some env
  | cell :: cells, c :: codes =>
      match cell with
      | Skip => matchCells cells codes env
      | IsCode expected => if PrimInt63.eqb expected c then matchCells cells codes env else None
      | IsVariable v => if PrimInt63.eqb (codeOf env v) c then matchCells cells codes env else None
      | Bind v => matchCells cells codes (Stored v c env)
      end
  | _, _ => None
  end.

Definition matchRow (shape : atomOf relation cell) (r : row) (env : bindings) : option bindings :=
  if PrimInt63.eqb (symbol shape) (symbol r)
  then matchCells (arguments shape) (arguments r) env
  else None.

(** Hashes the columns that [mask] selects, and all those past its end. *)
Fixpoint hashRow (mask : list bool) (codes : list code) (hash : int) : int :=
  match codes, mask with
  | nil, _ => hash
  | _ :: codes, false :: mask => hashRow mask codes hash
  | c :: codes, _ => hashRow (tl mask) codes (mix hash c)
  end.

Fixpoint hashKey (key : list cell) (env : bindings) (hash : int) : int :=
  match key with
  | nil => hash
  | IsCode c :: key => hashKey key env (mix hash c)
  | IsVariable v :: key => hashKey key env (mix hash (codeOf env v))
  | _ :: key => hashKey key env hash
  end.

Definition isKnown (c : cell) : bool :=
  match c with IsCode _ | IsVariable _ => true | _ => false end.

Section Rows.
  Context (d : dictionary).
  Implicit Types (scope : list variable) (env : bindings) (g : grounding constant variable).

  Definition compileCell scope (t : argument) : cell :=
    match t with
    | None => Skip
    | Some (Constant x) => IsCode (encode d x)
    | Some (Var v) => if among scope v then IsVariable v else Bind v
    end.

  Fixpoint compileCells scope (ts : list argument) : list cell :=
    match ts with
    | nil => nil
    | t :: ts => compileCell scope t :: compileCells (argumentVariables (t :: nil) ++ scope) ts
    end.

  Definition compilePattern scope (p : pattern) : atomOf relation cell :=
    Atom (symbol p) (compileCells scope (arguments p)).

  (** The columns whose values are known before a row is seen. *)
  Definition keyOf scope (p : pattern) : list cell := map (compileCell scope) (arguments p).

  Definition ready scope env : Prop :=
    forall v, In v scope -> codeOf env v = encode d (valueOf d env v).
  Definition agrees g scope env : Prop := forall v, In v scope -> g v = valueOf d env v.

  (** [result] stands for the groundings that agree with [env] and satisfy [Q]. *)
  Definition narrows scope env (Q : grounding constant variable -> Prop) scope'
      (result : option bindings) : Prop :=
    match result with
    | Some env' => ready scope' env' /\ forall g, agrees g scope' env' <-> agrees g scope env /\ Q g
    | None => forall g, agrees g scope env -> ~ Q g
    end.

  Lemma narrows_ext scope env Q1 Q2 scope1 scope2 result :
    (forall g, agrees g scope env -> Q1 g <-> Q2 g) -> (forall v, In v scope1 <-> In v scope2) ->
    narrows scope env Q1 scope1 result -> narrows scope env Q2 scope2 result.
  Proof.
    intros HQ Hscope. destruct result as [env' |]; simpl; [| naive_solver].
    intros [Hready Hagree]. split; [intros v Hv%Hscope; auto |]. intros g.
    transitivity (agrees g scope1 env'); [unfold agrees; now setoid_rewrite Hscope |].
    rewrite Hagree. naive_solver.
  Qed.

  Lemma narrows_scope scope env Q scope1 scope2 result :
    (forall v, In v scope1 <-> In v scope2) ->
    narrows scope env Q scope1 result -> narrows scope env Q scope2 result.
  Proof. now apply narrows_ext. Qed.

  Lemma narrows_test scope env Q (passed : bool) :
    ready scope env -> (forall g, agrees g scope env -> Q g <-> passed = true) ->
    narrows scope env Q scope (if passed then Some env else None).
  Proof. intros Hready HQ. destruct passed; simpl; naive_solver. Qed.

  Lemma narrows_then scope env Q1 Q2 scope1 scope2 first next :
    narrows scope env Q1 scope1 first ->
    (forall env1, ready scope1 env1 -> narrows scope1 env1 Q2 scope2 (next env1)) ->
    narrows scope env (fun g => Q1 g /\ Q2 g) scope2
      (match first with Some env1 => next env1 | None => None end).
  Proof.
    destruct first as [env1 |]; simpl; [| naive_solver].
    intros [Hready Hagree] Hnext. specialize (Hnext env1 Hready).
    destruct (next env1); simpl in *; setoid_rewrite Hagree in Hnext; [| naive_solver].
    destruct Hnext as [Hready2 Hagree2]. split; [assumption |]. intros g. rewrite Hagree2. tauto.
  Qed.

  Lemma narrows_bind scope env env' v x :
    ready scope env -> ~ In v scope ->
    (forall w, codeOf env' w = if PrimInt63.eqb v w then encode d x else codeOf env w) ->
    (forall w, valueOf d env' w = if PrimInt63.eqb v w then x else valueOf d env w) ->
    narrows scope env (fun g => g v = x) (v :: scope) (Some env').
  Proof.
    intros Hready Hfresh Hcode Hvalue. split.
    - intros w Hw. rewrite Hcode, Hvalue. destruct (int_eqb_reflect v w), Hw; by auto.
    - intros g. split.
      + intros Hagree. split.
        * intros w Hw. rewrite Hagree, Hvalue by now right.
          destruct (int_eqb_reflect v w); congruence.
        * rewrite Hagree, Hvalue by now left. now destruct (int_eqb_reflect v v).
      + intros [Hagree Hv] w Hw. rewrite Hvalue.
        destruct (int_eqb_reflect v w), Hw; by (subst; auto).
  Qed.

  Context (Hfaithful : faithful d).

  Lemma matchCell_narrows scope env t c :
    ready scope env -> known d c ->
    narrows scope env (fun g => fits g t (decode d c)) (argumentVariables (t :: nil) ++ scope)
      (matchCells (compileCell scope t :: nil) (c :: nil) env).
  Proof.
    intros Hready Hknown. destruct t as [[x | v] |]; simpl.
    - apply narrows_test; [assumption |]. intros g _. now rewrite Uint63.eqb_spec, (Hfaithful c x).
    - destruct (among_reflect scope v) as [Hbound | Hfresh].
      + apply (narrows_scope _ _ _ scope); [naive_solver |]. apply narrows_test; [assumption |].
        intros g Hagree. now rewrite Uint63.eqb_spec, Hready, Hagree, (Hfaithful c).
      + apply narrows_bind; [assumption.. | | reflexivity]. intros w. simpl.
        now rewrite (proj2 (Hfaithful c (decode d c) Hknown)).
    - now apply (narrows_test _ _ _ true).
  Qed.

  Lemma matchCells_cons cell cells c codes env :
    matchCells (cell :: cells) (c :: codes) env =
    match matchCells (cell :: nil) (c :: nil) env with
    | Some env' => matchCells cells codes env'
    | None => None
    end.
  Proof. destruct cell; simpl; try destruct (PrimInt63.eqb _ _); reflexivity. Qed.

  Lemma matchCells_narrows ts : forall scope env codes,
    ready scope env -> Forall (known d) codes ->
    narrows scope env (fun g => Forall2 (fits g) ts (map (decode d) codes))
      (argumentVariables ts ++ scope) (matchCells (compileCells scope ts) codes env).
  Proof.
    induction ts as [| t ts IH]; intros scope env [| c codes] Hready Hknown;
      [| intros g _; inversion 1.. |].
    - apply (narrows_test _ _ _ true); [assumption | simpl; naive_solver].
    - apply Forall_cons_iff in Hknown as [Hc Hcodes]. cbn [compileCells]. rewrite matchCells_cons.
      eapply narrows_ext; cycle 2.
      + eapply narrows_then; [now apply matchCell_narrows |]. intros env1 Hready1. now apply IH.
      + intros g _. split; [now constructor | now inversion 1].
      + intros v. simpl. rewrite !in_app_iff. simpl. tauto.
  Qed.

  Lemma matchRow_narrows scope env p r :
    ready scope env -> Forall (known d) (arguments r) ->
    narrows scope env (fun g => matches g p (mapAtom (decode d) r))
      (argumentVariables (arguments p) ++ scope) (matchRow (compilePattern scope p) r env).
  Proof.
    intros Hready Hknown. unfold matchRow, matches. simpl.
    destruct (int_eqb_reflect (symbol p) (symbol r)); [| simpl; tauto].
    eapply narrows_ext; [| reflexivity | now apply matchCells_narrows]. simpl. tauto.
  Qed.

  (** A row that matches lies in the bucket that the key points to. *)
  Lemma hashKey_hashRow g scope env p r hash :
    ready scope env -> agrees g scope env -> Forall (known d) (arguments r) ->
    matches g p (mapAtom (decode d) r) ->
    hashKey (keyOf scope p) env hash = hashRow (map isKnown (keyOf scope p)) (arguments r) hash.
  Proof.
    intros Hready Hagree Hknown [_ Hfits]. unfold keyOf. simpl in Hfits. revert hash Hfits.
    generalize (arguments p).
    induction Hknown as [| c codes Hc _ IH]; intros ts hash; inversion 1 as [| t ? ts' ? Ht Hts];
      [reflexivity |].
    destruct t as [[x | v] |]; simpl in *; [| destruct (among_reflect scope v) |]; simpl; auto.
    - apply Hfaithful in Ht as ->; auto.
    - rewrite Hagree in Ht by assumption. rewrite Hready by assumption.
      apply Hfaithful in Ht as ->; auto.
  Qed.

  Lemma decode_injective r1 r2 :
    Forall (known d) (arguments r1) -> Forall (known d) (arguments r2) ->
    mapAtom (decode d) r1 = mapAtom (decode d) r2 -> r1 = r2 :> row.
  Proof.
    destruct r1 as [p xs], r2 as [p2 ys]. simpl. intros Hxs Hys [= <- Hsame]. f_equal.
    revert ys Hys Hsame. induction Hxs as [| x xs Hx _ IH]; intros ys [| y ys' Hy Hys]; try done.
    intros [= Hhead Htail]. f_equal; [| auto].
    apply Hfaithful in Hhead as <-; [| assumption]. symmetry. now apply Hfaithful.
  Qed.
End Rows.

Lemma matches_toPattern g a b : matches g (toPattern a) b <-> atomGrounding g a = b.
Proof.
  destruct a as [p ts], b as [p' cs]. unfold matches, atomGrounding, mapAtom. simpl.
  enough (Forall2 (fits g) (map Some ts) cs <-> map (termGrounding g) ts = cs)
    as -> by naive_solver.
  split.
  - revert cs. induction ts as [| t ts IH]; inversion 1; simpl; f_equal; auto.
  - intros <-. induction ts; simpl; now constructor.
Qed.
