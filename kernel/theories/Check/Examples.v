(** Requests that meet the hypotheses of the guarantees, and some that must be turned down. *)
From Coq Require Import List ZArith Uint63.
From DatalogVerify.Spec Require Import Syntax Semantics Arithmetic Negation Safety Request.
From DatalogVerify.Matching Require Import TreeValidator.
From DatalogVerify.Check Require Import Admission Check.
From DatalogVerify.Parts Require Import Parts Splitting.
Import ListNotations.
Local Open Scope uint63_scope.

Definition entry {A} (default : A) (xs : list A) (i : int) : A :=
  nth (Z.to_nat (to_Z i)) xs default.
Definition range (first n : int) : sequence address := Sequence n (fun i => first + i).

Notation number := 0 (only parsing).
Notation next := 1 (only parsing).
Notation last := 2 (only parsing).
Notation X := (Var 0) (only parsing).
Notation Y := (Var 1) (only parsing).

(** next(X, Y) :- number(X), number(Y), Y = X + 1.
    last(X) :- number(X), not next(X, _). *)
Definition nextRule : clause :=
  Clause (Rule (Atom next [X; Y]) [Atom number [X]; Atom number [Y]]) []
    [Compare Equal (Term Y) (Operation Plus (Term X) (Term (Constant (Integer 1%Z))))].
Definition lastRule : clause :=
  Clause (Rule (Atom last [X]) [Atom number [X]]) [Atom next [Some X; None]] [].

(** The numbers are 7 and 8. There are four steps, of which the request takes the first few. *)
Definition numbers (stepCount : int) : request := {|
  constants := Sequence 2 (entry (Integer 0%Z) [Integer 7%Z; Integer 8%Z]);
  rowAt := entry (Atom 0 []) [Atom number [0]; Atom number [1]; Atom next [0; 1]; Atom last [1]];
  rules := [nextRule; lastRule];
  domain := None;
  facts := range 0 2;
  steps := range 0 stepCount;
  premisesOf := entry [] [[]; []; [0; 1]; [1]];
  closed := fun _ => true;
  claimed := fun p => p =? last;
  claim := range 3 1;
  relationCount := 3;
  strata := entry 0 [0; 0; 1];
  plans := [] |}.

Example whole_model_accepted : check (numbers 4) = Accepted.
Proof. vm_compute. reflexivity. Qed.

Example missing_fact_found : check (numbers 3) = Rejected (Missing 1 [(0, Integer 8%Z)]).
Proof. vm_compute. reflexivity. Qed.

Example parts_are_accepted : partAccepted (numbers 4) 2 0 /\ partAccepted (numbers 4) 2 1.
Proof.
  split.
  - set (s := shareOf (numbers 4) (taskOf (numbers 4) 2 0)). exists s, s.
    split; [| split]; vm_compute; reflexivity.
  - set (s := shareOf (numbers 4) (taskOf (numbers 4) 2 1)). exists s, s.
    split; [| split]; vm_compute; reflexivity.
Qed.

Definition seven (p : relation) : fact := Atom p [Integer 7%Z].
Definition sevenIsLast := [Node (seven last) [Node (seven number) []]].

Example tree_accepted : validateTrees [core lastRule] [seven number] sevenIsLast = None.
Proof. vm_compute. reflexivity. Qed.

Example leaf_must_be_given : validateTrees [core lastRule] [] sevenIsLast = Some [0; 0].
Proof. vm_compute. reflexivity. Qed.

(** next(X, Y) :- number(X). *)
Example unsafe_rule_gets_a_guard :
  body (core (makeSafe 9 (Clause (Rule (Atom next [X; Y]) [Atom number [X]]) [] []))) =
  [Atom number [X]; Atom 9 [Y]].
Proof. vm_compute. reflexivity. Qed.
