(** The tests that a request must pass before it gets a verdict. *)
From stdpp Require Import tactics.
From Coq Require Import List ZArith Lia Uint63.
From DatalogVerify.Spec Require Import Syntax Semantics Arithmetic Negation Safety Request.
From DatalogVerify.Support Require Import Ranges.
From DatalogVerify.Joins Require Import Dictionary.

Inductive ruleFault := Unsafe (v : variable) | ReadsOpenRelation | Unstratified.

Inductive refusal :=
| RepeatedConstant (c : code)
| UnknownCode
| BadRule (position : int) (fault : ruleFault).

Definition orElse {A} (first : option A) (next : unit -> option A) : option A :=
  match first with None => next tt | found => found end.

(** Extraction would evaluate a plain second argument even when the first has the answer. *)
Notation "a <|> b" := (orElse a (fun _ => b)) (at level 60, right associativity).

Definition unless {A} (passed : bool) (fault : A) : option A := if passed then None else Some fault.

Lemma orElse_none {A} (a : option A) b : orElse a b = None <-> a = None /\ b tt = None.
Proof. destruct a; simpl; naive_solver. Qed.

Lemma unless_none {A} passed (fault : A) : unless passed fault = None <-> passed = true.
Proof. now destruct passed. Qed.

Lemma option_map_none {A B} (f : A -> B) x : option_map f x = None <-> x = None.
Proof. now destruct x. Qed.

Lemma hd_error_none {A} (xs : list A) : hd_error xs = None <-> xs = nil.
Proof. now destruct xs. Qed.

Lemma forallb_Forall {A} (f : A -> bool) xs :
  forallb f xs = true <-> Forall (fun x => f x = true) xs.
Proof. now rewrite forallb_forall, Forall_forall. Qed.

Section Admission.
  Context (q : request).

  Definition strayCode (s : sequence address) : option refusal :=
    let limit := count (constants q) in
    firstBelow
      (fun i => unless (forallb (fun c => PrimInt63.ltb c limit) (arguments (rowAt q (item s i))))
                  UnknownCode)
      (count s).

  Definition closingFault (r : clause) : option ruleFault :=
    option_map Unsafe (hd_error (unsafeVariables r)) <|>
    unless (usable q r && forallb (fun a => closed q (symbol a)) (body (core r))) ReadsOpenRelation.

  Definition respectsStrata (r : clause) : bool :=
    let top := strata q (derives r) in
    forallb (fun a => PrimInt63.leb (strata q (symbol a)) top) (body (core r)) &&
    forallb (fun p => PrimInt63.ltb (strata q (symbol p)) top) (negated r).

  Definition faultOf (r : clause) : option ruleFault :=
    option_map Unsafe (hd_error (unshownVariables r)) <|>
    (if closing q r then closingFault r else None) <|>
    unless (respectsStrata r) Unstratified.

  Fixpoint badRule (position : int) (P : list clause) : option refusal :=
    match P with
    | nil => None
    | r :: P =>
        match faultOf r with
        | Some fault => Some (BadRule position fault)
        | None => badRule (position + 1)%uint63 P
        end
    end.

  Definition refusalOf (d : dictionary) : option refusal :=
    option_map RepeatedConstant (repeatedConstant d) <|>
    (strayCode (facts q) <|> strayCode (steps q) <|> strayCode (claim q)) <|>
    badRule 0%uint63 (program q).

  Lemma strayCode_none s : strayCode s = None <-> codesInRange q s.
  Proof.
    unfold strayCode, codesInRange, contains. rewrite firstBelow_none.
    setoid_rewrite unless_none. setoid_rewrite forallb_Forall. naive_solver.
  Qed.

  Lemma respectsStrata_spec P :
    (forall r, In r P -> respectsStrata r = true) <-> stratifies (stratum q) P.
  Proof.
    assert (forall x y, PrimInt63.leb (strata q x) (strata q y) = true <->
                        stratum q x <= stratum q y)
      as Hle.
    { intros x y. unfold stratum. rewrite leb_spec. apply Z2Nat.inj_le; apply to_Z_bounded. }
    assert (forall x y, strata q x ≺ strata q y <-> stratum q x < stratum q y) as Hlt.
    { intros x y. unfold stratum. rewrite ltb_spec. apply Z2Nat.inj_lt; apply to_Z_bounded. }
    unfold respectsStrata, stratifies. setoid_rewrite andb_true_iff. setoid_rewrite forallb_forall.
    setoid_rewrite Hle. now setoid_rewrite Hlt.
  Qed.

  Lemma faultOf_none r : faultOf r = None <-> admissibleRule q r /\ respectsStrata r = true.
  Proof.
    unfold faultOf, closingFault, admissibleRule, safe. destruct (closing q r);
      rewrite !orElse_none, !option_map_none, !hd_error_none, !unless_none.
    - rewrite andb_true_iff, forallb_Forall. tauto.
    - intuition congruence.
  Qed.

  Lemma badRule_none position P :
    badRule position P = None <-> forall r, In r P -> faultOf r = None.
  Proof.
    rewrite <- Forall_forall. revert position. induction P as [| r P IH]; intros position; [done |].
    rewrite Forall_cons_iff, <- (IH (position + 1)%uint63). simpl.
    destruct (faultOf r); naive_solver.
  Qed.

  Theorem refusalOf_none : refusalOf (makeDictionary (constants q)) = None <-> admissible q.
  Proof.
    unfold refusalOf, admissible, distinctConstants.
    rewrite !orElse_none, option_map_none, repeatedConstant_distinct, !strayCode_none, badRule_none.
    rewrite <- respectsStrata_spec, Forall_forall. setoid_rewrite faultOf_none.
    do 2 apply and_iff_compat_l. naive_solver.
  Qed.
End Admission.
