(** Finds a reason to refuse a formula in a model, if there is one. The search for a missing
    entry stops at the first gap, so it visits no more argument lists than the table has. *)
From Coq Require Import List PArith Bool.
From DatalogVerify.Spec Require Import Formulas FiniteModels.
From DatalogVerify.FiniteModels Require Import Tries Lookup Search.
Import ListNotations.

Fixpoint failingRow (domain : list positive) (arity : nat) (passes : list positive -> bool) :=
  match arity with
  | 0 => if passes [] then None else Some []
  | S rest =>
      firstOf (fun d => option_map (cons d) (failingRow domain rest (fun row => passes (d :: row))))
              domain
  end.

Lemma failingRow_spec domain arity : forall passes,
  match failingRow domain arity passes with
  | Some row => length row = arity /\ incl row domain /\ passes row = false
  | None => forall row, length row = arity -> incl row domain -> passes row = true
  end.
Proof.
  induction arity as [| rest IH]; intros passes; simpl.
  - destruct (passes []) eqn:Hempty; [now intros [] | easy].
  - set (try := fun d => _ : option _). pose proof (firstOf_spec try domain) as Hfirst.
    destruct (firstOf try domain) as [found |]; unfold try in Hfirst.
    + destruct Hfirst as (d & Hd & Htry). specialize (IH (fun row => passes (d :: row))).
      destruct (failingRow _ _ _) as [row |]; [injection Htry as <- | easy].
      destruct IH as (<- & Hrow & Hfails). auto using incl_cons.
    + intros [| d row] [= Hlength] [Hd Hrow]%incl_cons_inv.
      specialize (Hfirst d Hd). specialize (IH (fun row => passes (d :: row))).
      destruct (failingRow _ _ _); [easy | auto].
Qed.

Section Finding.
  Context (m : finiteModel) (db : loaded).

  Definition defined (key : list positive) : bool :=
    match fetch key (entryMap db) with Some d => isElement db d | None => false end.

  Definition gapIn (use : positive * nat) : option defect :=
    let '(g, arity) := use in
    option_map (Undefined g) (failingRow (elements m) arity (fun row => defined (g :: row))).

  Definition conflictAt (entry : list positive * positive) : option defect :=
    let '(key, d) := entry in
    match fetch key (entryMap db) with
    | Some first => if Pos.eqb first d then None else Some (Ambiguous key)
    | None => Some (Ambiguous key)
    end.

  Definition findDefect (f : formula) : option defect :=
    match elements m, freeVariables f with
    | [], _ => Some EmptyDomain
    | _, x :: _ => Some (FreeVariable x)
    | _, [] =>
        match firstOf conflictAt (entries m) with
        | None => firstOf gapIn (functionsOf f)
        | found => found
        end
    end.
End Finding.

Lemma defined_correct m key :
  defined (load m) key = true <-> exists d, entryAt key (entries m) = Some d /\ In d (elements m).
Proof.
  unfold defined. rewrite fetch_entryMap. destruct (entryAt key _) as [d |].
  - rewrite isElement_correct. split; [eauto | now intros (e & [= ->] & He)].
  - split; [easy | now intros (e & [=] & _)].
Qed.

Lemma conflicts_spec m f :
  match firstOf (conflictAt (load m)) (entries m) with
  | Some why => hasDefect m f why
  | None => forall key, ~ hasDefect m f (Ambiguous key)
  end.
Proof.
  pose proof (firstOf_spec (conflictAt (load m)) (entries m)) as Hfirst.
  destruct (firstOf _ _) as [why |]; unfold conflictAt in Hfirst.
  - destruct Hfirst as ([key d] & Hin & Hfound). rewrite fetch_entryMap in Hfound.
    destruct (entryAt key _) as [first |] eqn:Hentry; [destruct (Pos.eqb_spec first d); [easy |] |].
    all: injection Hfound as <-; exists d; split; congruence.
  - intros key (d & Hin%Hfirst & Hdiffers). rewrite fetch_entryMap in Hin.
    destruct (entryAt key _) as [first |]; [destruct (Pos.eqb_spec first d) |]; congruence.
Qed.

Lemma gaps_spec m f :
  match firstOf (gapIn m (load m)) (functionsOf f) with
  | Some why => hasDefect m f why
  | None => forall g row, ~ hasDefect m f (Undefined g row)
  end.
Proof.
  pose proof (firstOf_spec (gapIn m (load m)) (functionsOf f)) as Hfirst.
  pose proof (fun g n => failingRow_spec (elements m) n (fun row => defined (load m) (g :: row)))
    as Hrows.
  destruct (firstOf _ _) as [why |]; unfold gapIn in Hfirst.
  - destruct Hfirst as ([g arity] & Hused & Hfound). specialize (Hrows g arity).
    destruct (failingRow _ _ _) as [row |]; [injection Hfound as <- | easy].
    destruct Hrows as (<- & Hrow & Hfails). repeat split; [assumption .. |].
    rewrite <- defined_correct. congruence.
  - intros g row (Hused%Hfirst & Hrow & Hgap). specialize (Hrows g (length row)).
    destruct (failingRow _ _ _); [easy |]. now apply Hgap, defined_correct, Hrows.
Qed.

Lemma findDefect_spec m f :
  match findDefect m (load m) f with
  | Some why => hasDefect m f why
  | None => forall why, ~ hasDefect m f why
  end.
Proof.
  unfold findDefect. pose proof (conflicts_spec m f) as Hconflicts.
  destruct (elements m) eqn:Helements; [assumption |].
  destruct (freeVariables f) eqn:Hfree; [| simpl; rewrite Hfree; now left].
  destruct (firstOf (conflictAt _) _); [assumption |].
  pose proof (gaps_spec m f) as Hgaps. destruct (firstOf _ _); [assumption |].
  intros [| x | key | g row]; auto; simpl; now rewrite ?Helements, ?Hfree.
Qed.
