(** A row that fits in one machine integer stands in an index as that integer, so reading it costs
    no access to memory. Any other row keeps its address. A packed row is unpacked and compared
    before it is used, so no proof depends on the bits. *)
From stdpp Require Import tactics.
From Coq Require Import List ZArith Lia Uint63.
From DatalogVerify.Spec Require Import Syntax Arithmetic Negation Request.
From DatalogVerify.Support Require Import Ranges Buckets.
From DatalogVerify.Joins Require Import Rows Store.

Local Open Scope uint63_scope.

Record field := Field { width : int; ones : int }.

Definition fieldFor (values : int) : field :=
  let bits := Nat.iter 32 (fun bits => if 1 << bits <? values then bits + 1 else bits) 0 in
  Field bits (1 << bits - 1).

(** Unfolding the loop on an unknown number takes exponential time. *)
Global Opaque fieldFor.

(** Handles up to [lastAddress] are addresses. A packed row has, from the low bits up: its arity
    less one, its relation, its codes, and a set top bit. *)
Record layout := Layout {
  addressed : address -> row; lastAddress : address; symbolField : field; codeField : field }.

Section Packing.
  Context (l : layout).

  Definition pack (r : row) : int :=
    let w := width (codeField l) in
    let word arity codes :=
      ((codes << width (symbolField l) + symbol r) << 2 + arity) lor (1 << 62) in
    match arguments r with
    | a :: nil => word 0 a
    | a :: b :: nil => word 1 (a + b << w)
    | a :: b :: c :: nil => word 2 (a + (b + c << w) << w)
    | a :: b :: c :: d :: nil => word 3 (a + (b + (c + d << w) << w) << w)
    | _ => 0
    end.

  Definition unpack (word : int) : row :=
    let (w, low) := codeField l in
    let arity := word land 3 in
    let fields := (word << 1) >> 3 in
    let a := fields >> width (symbolField l) in
    let b := a >> w in
    Atom (fields land ones (symbolField l))
      (if arity =? 1 then a land low :: b :: nil
       else if arity =? 0 then a :: nil
       else let c := b >> w in
            a land low :: b land low ::
            if arity =? 2 then c :: nil else c land low :: c >> w :: nil).

  Definition unpacked (x : handle) : row := if lastAddress l <? x then unpack x else addressed l x.

  (** The handle of the row [r], which stands at [x]. *)
  Definition packed (x : address) (r : row) : handle :=
    let word := pack r in
    if (lastAddress l <? word) && sameRow (unpack word) r then word else x.

  Lemma unpacked_packed x :
    (to_Z x <= to_Z (lastAddress l))%Z -> unpacked (packed x (addressed l x)) = addressed l x.
  Proof.
    intros Hx. unfold packed, unpacked. cbv zeta. generalize (pack (addressed l x)). intros word.
    destruct (_ && _) eqn:Hfits.
    - now apply andb_true_iff in Hfits as [-> ->%sameRow_spec].
    - destruct (lastAddress l <? x) eqn:Hlater; [apply ltb_spec in Hlater; lia | reflexivity].
  Qed.
End Packing.

Definition later (x y : address) : address := if x <? y then y else x.

Lemma fold_later_bounds {A} (f : A -> address) xs start :
  let last := fold_left (fun last x => later last (f x)) xs start in
  forall x, In x xs -> (to_Z (f x) <= to_Z last)%Z.
Proof.
  cbv zeta. apply fold_left_invariant; [done |]. intros seen last y IH x Hx.
  assert (to_Z (later last (f y)) = Z.max (to_Z last) (to_Z (f y))) as ->.
  { unfold later. pose proof (ltb_spec last (f y)). destruct (last <? f y); lia. }
  apply in_app_or in Hx as [Hx%IH | [-> | []]]; lia.
Qed.

Definition lastIn (s : sequence address) : address :=
  foldRange (fun last i => later last (item s i)) (count s) 0.

Lemma lastIn_bounds s x : contains s x -> (to_Z x <= to_Z (lastIn s))%Z.
Proof.
  intros (i & Hi%indices_spec & <-). unfold lastIn. rewrite foldRange_spec.
  now apply fold_later_bounds.
Qed.
