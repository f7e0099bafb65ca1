(** Proof trees, and the three meanings of a ground program [G] with a database [db]. For a
    program [P] of plain rules, [G] is [ground P]. [A] is the type of ground atoms. *)
From Coq Require Import List.
From DatalogVerify.Spec Require Import Syntax.

Definition interpretation (A : Type) : Type := A -> Prop.
Definition database : Type -> Type := interpretation.

Inductive proofTree (A : Type) := Node (label : A) (children : list (proofTree A)).
Arguments Node {A}.

Definition root {A} (t : proofTree A) : A := match t with Node a _ => a end.

Section Semantics.
  Context {A : Type} (G : ruleOf A -> Prop) (db : database A).

  (** One step of a proof is an instance of a rule, or a given fact. *)
  Definition justified (a : A) (premises : list A) : Prop :=
    G (Rule a premises) \/ (premises = nil /\ db a).

  Inductive isValid : proofTree A -> Prop :=
  | validNode a children :
      justified a (map root children) -> Forall isValid children -> isValid (Node a children).

  Definition proofTheoreticSemantics : interpretation A :=
    fun a => exists t, root t = a /\ isValid t.

  Definition isClosed (I : interpretation A) : Prop :=
    forall r, G r -> Forall I (body r) -> I (head r).
  Definition isModel (I : interpretation A) : Prop :=
    (forall a, db a -> I a) /\ isClosed I.

  (** The least model. *)
  Definition modelTheoreticSemantics : interpretation A :=
    fun a => forall I, isModel I -> I a.

  Definition consequences (I : interpretation A) : interpretation A :=
    fun a => exists premises, justified a premises /\ Forall I premises.

  Definition fixpointSemantics : interpretation A :=
    fun a => exists rounds, Nat.iter rounds consequences (fun _ => False) a.
End Semantics.
