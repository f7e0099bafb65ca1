(** What an answer to a unification problem means. Symbols and variables are numbered. *)
From Coq Require Import List PArith.
From DatalogVerify.Spec Require Import Terms.
Import ListNotations.

Notation numberedTerm := (term positive positive).
Notation equation := (numberedTerm * numberedTerm)%type.
Notation binding := (positive * numberedTerm)%type.

Inductive unification : Type :=
| Unifier (bindings : list binding)
| Clash (l r : numberedTerm)
| Cycle (steps : list equation)
| OutOfFuel.

(** The substitution that bindings stand for: each term is read under the later bindings.
    The result can be exponentially larger than the bindings; the kernel never computes it. *)
Fixpoint expand (bindings : list binding) (y : positive) : numberedTerm :=
  match bindings with
  | [] => Var y
  | (x, t) :: later => if Pos.eqb y x then substitute (expand later) t else expand later y
  end.

Definition mentioned (bindings : list binding) : list positive :=
  flat_map (fun '(x, t) => x :: variables t) bindings.

(** A bound variable occurs neither in its own term nor anywhere in a later binding. *)
Fixpoint triangular (bindings : list binding) : Prop :=
  match bindings with
  | [] => True
  | (x, t) :: later => ~ In x (variables t) /\ ~ In x (mentioned later) /\ triangular later
  end.

(** [properSubterm part whole] *)
Inductive properSubterm (part : numberedTerm) : numberedTerm -> Prop :=
| subterm_argument f ts : In part ts -> properSubterm part (App f ts)
| subterm_deeper f ts t : In t ts -> properSubterm part t -> properSubterm part (App f ts).

Section Failures.
  Variable problem : list equation.

  (** The equations that follow from the problem by taking terms apart. *)
  Inductive forced : numberedTerm -> numberedTerm -> Prop :=
  | forced_given l r : In (l, r) problem -> forced l r
  | forced_refl t : forced t t
  | forced_sym l r : forced l r -> forced r l
  | forced_trans l m r : forced l m -> forced m r -> forced l r
  | forced_argument f ls rs l r :
      forced (App f ls) (App f rs) -> length ls = length rs -> In (l, r) (combine ls rs) ->
      forced l r.

  (** Two terms that must be equal, yet differ in their symbol or their number of arguments. *)
  Definition clash (l r : numberedTerm) : Prop :=
    forced l r /\
    exists f ls g rs, l = App f ls /\ r = App g rs /\ (f, length ls) <> (g, length rs).

  Fixpoint descends (from : numberedTerm) (steps : list equation) (to : numberedTerm) : Prop :=
    match steps with
    | [] => properSubterm to from
    | (l, r) :: rest => properSubterm l from /\ forced l r /\ descends r rest to
    end.

  (** Forced equations in a ring: each right side has the next left side as a proper subterm. *)
  Definition cycle (steps : list equation) : Prop :=
    match steps with
    | [] => False
    | (l, r) :: rest => forced l r /\ descends r rest l
    end.
End Failures.
