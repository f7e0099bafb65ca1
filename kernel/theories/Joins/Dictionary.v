(** From constants to their codes. Joins compare codes, which is right only if no constant has
    two; [repeatedConstant] checks that. *)
From stdpp Require Import tactics.
From Coq Require Import List ZArith Lia Uint63.
From DatalogVerify.Spec Require Import Arithmetic Request.
From DatalogVerify.Support Require Import Ranges Buckets Constants.

Record dictionary := Dictionary { entries : sequence constant; encode : constant -> code }.

Definition decode (d : dictionary) : code -> constant := item (entries d).
Definition known (d : dictionary) (c : code) : Prop := c ≺ count (entries d).

Definition faithful (d : dictionary) : Prop :=
  forall c x, known d c -> encode d x = c <-> x = decode d c.

Definition codeTable (s : sequence constant) : buckets code :=
  addSequence (fun c => hashConstant (item s c))
    (Sequence (count s) (fun c => c)) (emptyBuckets (count s)).

(** A constant that is not listed gets the first code that no row can hold. *)
Definition findCode (s : sequence constant) (table : buckets code) (x : constant) : code :=
  match find (fun c => bool_decide (item s c = x)) (bucket table (hashConstant x)) with
  | Some c => c
  | None => count s
  end.

Definition makeDictionary (s : sequence constant) : dictionary :=
  let table := codeTable s in Dictionary s (findCode s table).

Definition repeatedConstant (d : dictionary) : option code :=
  firstBelow (fun c => if PrimInt63.eqb (encode d (decode d c)) c then None else Some c)
    (count (entries d)).

Section Correctness.
  Context (s : sequence constant).
  Notation d := (makeDictionary s).

  Lemma encode_cases x :
    (known d (encode d x) /\ decode d (encode d x) = x) \/
    (encode d x = count s /\ forall c, known d c -> decode d c <> x).
  Proof.
    destruct (files_addSequence (fun c => hashConstant (item s c))
                (Sequence (count s) (fun c => c)) _ _ (files_empty (count s) _))
      as (_ & Hsound & Hcomplete).
    fold (codeTable s) in Hsound, Hcomplete. unfold contains in *. unfold known, decode. simpl in *.
    unfold findCode. destruct (find _ _) as [c |] eqn:Hfind.
    - left. apply find_some in Hfind as [Hc%Hsound Hx%bool_decide_eq_true]. naive_solver.
    - right. split; [done |]. intros c Hc <-.
      eapply find_none, bool_decide_eq_false in Hfind; [| apply (Hcomplete c)]; eauto.
  Qed.

  Lemma repeatedConstant_none :
    repeatedConstant d = None <-> forall c, known d c -> encode d (decode d c) = c.
  Proof.
    unfold repeatedConstant. rewrite firstBelow_none.
    split; intros Hall c Hc; specialize (Hall c Hc);
      destruct (int_eqb_reflect (encode d (decode d c)) c); done.
  Qed.

  Lemma repeatedConstant_distinct :
    repeatedConstant d = None <->
    forall i j, i ≺ count s -> j ≺ count s -> item s i = item s j -> i = j.
  Proof.
    rewrite repeatedConstant_none. split.
    - intros Hinverse i j Hi Hj Hsame. rewrite <- (Hinverse i Hi), <- (Hinverse j Hj). now f_equal.
    - intros Hdistinct c Hc. destruct (encode_cases (decode d c)) as [[Hknown Hsame] | [_ Habsent]].
      + now apply Hdistinct.
      + now destruct (Habsent c).
  Qed.

  Lemma makeDictionary_faithful : repeatedConstant d = None -> faithful d.
  Proof.
    rewrite repeatedConstant_none. intros Hinverse c x Hc. split; [| intros ->; auto].
    intros <-. destruct (encode_cases x) as [[_ Hsame] | [Hfresh _]]; [done |].
    unfold known in Hc. rewrite Hfresh, ltb_spec in Hc. simpl in Hc. lia.
  Qed.
End Correctness.
