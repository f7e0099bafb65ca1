(** Rules with conditions and stratified negation, and their meaning: the perfect model. *)
From Coq Require Import List Arith.
From DatalogVerify.Spec Require Import Syntax Semantics Arithmetic.

Notation relation := int (only parsing).
Notation fact := (atomOf relation constant).

(** A negated atom. [None] stands for [_]. *)
Notation pattern := (atomOf relation (option (term constant variable))).

Record clause := Clause {
  core : rule relation constant variable;
  negated : list pattern;
  conditions : list condition }.

Definition derives (r : clause) : relation := symbol (head (core r)).

Definition fits (g : grounding constant variable) (t : option (term constant variable))
    (c : constant) : Prop :=
  match t with Some t => termGrounding g t = c | None => True end.

Definition matches (g : grounding constant variable) (p : pattern) (a : fact) : Prop :=
  symbol p = symbol a /\ Forall2 (fits g) (arguments p) (arguments a).

Definition absent (M : interpretation fact) (g : grounding constant variable) (p : pattern) :=
  forall a, M a -> ~ matches g p a.

Definition applies (M : interpretation fact) (g : grounding constant variable) (r : clause) :=
  Forall (fun c => conditionHolds g c = true) (conditions r) /\ Forall (absent M g) (negated r).

(** The ground program that remains when negation is judged by [M]. *)
Definition reduct (P : list clause) (M : interpretation fact) (instance : ruleOf fact) : Prop :=
  exists r g, In r P /\ ruleGrounding g (core r) = instance /\ applies M g r.

Definition stratifies (stratum : relation -> nat) (P : list clause) : Prop :=
  forall r, In r P ->
    (forall a, In a (body (core r)) -> stratum (symbol a) <= stratum (derives r)) /\
    (forall p, In p (negated r) -> stratum (symbol p) < stratum (derives r)).

Section PerfectModel.
  Context (stratum : relation -> nat) (P : list clause) (db : database fact).

  Definition rulesOfStratum (k : nat) : list clause :=
    filter (fun r => stratum (derives r) =? k) P.

  (** Each stratum adds the least model of its rules to what the lower ones gave. *)
  Fixpoint strataBelow (k : nat) : interpretation fact :=
    match k with
    | O => db
    | S k => modelTheoreticSemantics (reduct (rulesOfStratum k) (strataBelow k)) (strataBelow k)
    end.

  Definition perfectModel : interpretation fact := fun a => exists k, strataBelow k a.
End PerfectModel.
