(** What the checker is asked, and what a yes says about it. Bulk data comes as functions from
    machine integers, which the shell answers from the bytes that it read. *)
From Coq Require Import List ZArith.
From Coq Require Uint63.
From DatalogVerify.Spec Require Import Syntax Semantics Arithmetic Negation Safety.

Notation "i ≺ n" := (PrimInt63.ltb i n = true) (at level 70).

Record sequence (A : Type) := Sequence { count : int; item : int -> A }.
Arguments Sequence {A}. Arguments count {A}. Arguments item {A}.

Definition contains {A} (s : sequence A) (x : A) : Prop := exists i, i ≺ count s /\ item s i = x.

(** A code is an index into [constants]; an address is a place where a row of codes is stored. *)
Notation code := int (only parsing).
Notation address := int (only parsing).

Record request := Request {
  constants : sequence constant;
  rowAt : address -> atomOf relation code;
  rules : list clause;
  domain : option relation;
  facts : sequence address;
  steps : sequence address;
  premisesOf : int -> list int;
  (** The relations to prove complete, and those of them that [claim] lists in full. *)
  closed : relation -> bool;
  claimed : relation -> bool;
  claim : sequence address;
  (** Hints. *)
  relationCount : int;
  strata : relation -> int;
  plans : list (list int) }.

Section Meaning.
  Context (q : request).

  Definition factAt (x : address) : fact := mapAtom (item (constants q)) (rowAt q x).
  Definition factsIn (s : sequence address) : interpretation fact :=
    fun a => exists x, contains s x /\ factAt x = a.
  Definition stepFact (i : int) : fact := factAt (item (steps q) i).

  Definition program : list clause :=
    match domain q with Some d => map (makeSafe d) (rules q) | None => rules q end.
  Definition given : database fact := factsIn (facts q).
  Definition certified : interpretation fact := fun a => given a \/ factsIn (steps q) a.
  Definition stratum (r : relation) : nat := Z.to_nat (Uint63.to_Z (strata q r)).

  (** A proof may use a rule only if all that the rule negates is proved complete. *)
  Definition usable (r : clause) : bool := forallb (fun p => closed q (symbol p)) (negated r).
  Definition closing (r : clause) : bool := closed q (derives r).

  Definition validStep (i : int) : Prop :=
    Forall (fun j => j ≺ i) (premisesOf q i) /\
    justified (reduct (filter usable program) certified) given
      (stepFact i) (map stepFact (premisesOf q i)).
  Definition validSteps : Prop := forall i, i ≺ count (steps q) -> validStep i.

  Definition nothingMissing : Prop :=
    isModel (reduct (filter closing program) certified) given certified.

  Definition claimMatches : Prop :=
    forall a, factsIn (claim q) a <-> certified a /\ claimed q (symbol a) = true.

  (** The requests that get a verdict. All others are refused. *)
  Definition distinctConstants : Prop :=
    forall i j, i ≺ count (constants q) -> j ≺ count (constants q) ->
      item (constants q) i = item (constants q) j -> i = j.
  Definition codesInRange (s : sequence address) : Prop :=
    forall x, contains s x -> Forall (fun c => c ≺ count (constants q)) (arguments (rowAt q x)).
  Definition admissibleRule (r : clause) : Prop :=
    unshownVariables r = nil /\
    (closing r = true ->
     safe r /\ usable r = true /\ Forall (fun a => closed q (symbol a) = true) (body (core r))).

  Definition admissible : Prop :=
    distinctConstants /\
    (codesInRange (facts q) /\ codesInRange (steps q) /\ codesInRange (claim q)) /\
    Forall admissibleRule program /\ stratifies stratum program.
End Meaning.
