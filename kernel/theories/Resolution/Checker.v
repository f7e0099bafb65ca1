(** The checker of answers.

    A derivation comes with the leftmost atom selected and with its final substitution already
    applied, so the checker never unifies. It names terms by their place in a table of nodes.
    Equal places mean equal terms, so a step costs time for its clause alone, however large the
    values of its variables. The table is a hint: one that is wrong can only cause a rejection. *)
From Coq Require Import List NArith FMapPositive Bool.
From DatalogVerify.Spec Require Import Terms Resolution.
Import ListNotations.
Local Open Scope N_scope.

Section Index.
  Context {A : Type}.

  Fixpoint indexFrom (next : N) (items : list A) (table : PositiveMap.t A) : PositiveMap.t A :=
    match items with
    | [] => table
    | item :: rest => indexFrom (N.succ next) rest (PositiveMap.add (N.succ_pos next) item table)
    end.

  Definition index (items : list A) := indexFrom 0 items (PositiveMap.empty A).
  Definition lookup (table : PositiveMap.t A) (n : N) := PositiveMap.find (N.succ_pos n) table.
End Index.

(** The last pair is a tail call, so that long lists and numerals need no stack. *)
Definition allPairs {A B : Type} (test : A -> B -> bool) : list A -> list B -> bool :=
  fix go xs ys :=
    match xs, ys with
    | [], [] => true
    | x :: xs, y :: ys =>
        match xs, ys with [], [] => test x y | _, _ => if test x y then go xs ys else false end
    | _, _ => false
    end.

Inductive node : Type :=
| VariableNode (x : N)
| ApplicationNode (symbol : N) (arguments : list N).

(** A clause by its number, the values of its variables, and the atoms that its body becomes. *)
Record derivationStep : Type := { clauseNumber : N; bindings : list N; subgoals : list N }.

(** The atoms of the goal under the answer, and the steps that remove them. *)
Record derivationHint : Type := { firstGoal : list N; hintSteps : list derivationStep }.

Inductive answerOutcome : Type :=
| AnswerAccepted
| WrongGoal
| WrongStep (step : N)
| Unfinished.

Section Checker.
  Context (clauses : PositiveMap.t (clause N)) (nodes : PositiveMap.t node).

  (** Arguments must come before their node. That is the occurs check: no term is cyclic. *)
  Definition matches (variable : N -> N -> bool) : term N N -> N -> bool :=
    fix go pattern place :=
      match pattern with
      | Var x => variable x place
      | App f patterns =>
          match lookup nodes place with
          | Some (ApplicationNode g arguments) =>
              if (f =? g) && forallb (fun argument => argument <? place) arguments
              then allPairs go patterns arguments
              else false
          | _ => false
          end
      end.

  Definition isVariable (x place : N) : bool :=
    match lookup nodes place with Some (VariableNode y) => x =? y | _ => false end.

  Definition isValue (values : PositiveMap.t (term N N)) (x place : N) : bool :=
    matches isVariable (match lookup values x with Some t => t | None => Var x end) place.

  Definition isBound (places : PositiveMap.t N) (x place : N) : bool :=
    match lookup places x with Some bound => bound =? place | None => false end.

  Definition stepApplies (step : derivationStep) (selected : N) : bool :=
    match lookup clauses (clauseNumber step) with
    | Some c =>
        allPairs (matches (isBound (index (bindings step))))
          (conclusion c :: hypotheses c) (selected :: subgoals step)
    | None => false
    end.

  Fixpoint checkDerivation (count : N) (goal : list N) (steps : list derivationStep) :=
    match steps, goal with
    | [], [] => AnswerAccepted
    | [], _ :: _ => Unfinished
    | _ :: _, [] => WrongStep count
    | step :: later, selected :: rest =>
        if stepApplies step selected
        then checkDerivation (N.succ count) (subgoals step ++ rest) later
        else WrongStep count
    end.
End Checker.

(** Applied to its first three arguments once, it checks any number of answers. *)
Definition checkAnswer (program : list (clause N)) (goal : list (term N N)) (table : list node) :
    list (term N N) -> derivationHint -> answerOutcome :=
  let clauses := index program in
  let nodes := index table in
  fun values hint =>
    if allPairs (matches nodes (isValue nodes (index values))) goal (firstGoal hint)
    then checkDerivation clauses nodes 0 (firstGoal hint) (hintSteps hint)
    else WrongGoal.
