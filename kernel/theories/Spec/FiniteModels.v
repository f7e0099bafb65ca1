(** Finite models given as tables, the structure that one stands for, and the reasons for
    which a formula gets no truth value in it. Elements are numbered in ascending order. *)
From Coq Require Import List PArith.
From DatalogVerify.Spec Require Import Terms Formulas.
Import ListNotations.

Record finiteModel : Type := {
  elements : list positive;
  (** Each is a relation symbol followed by its arguments. *)
  tuples : list (list positive);
  (** Each is a function symbol followed by its arguments, with the value there. *)
  entries : list (list positive * positive)
}.

Fixpoint entryAt (key : list positive) (table : list (list positive * positive)) :=
  match table with
  | [] => None
  | (other, d) :: rest => if list_eq_dec Pos.eq_dec key other then Some d else entryAt key rest
  end.

(** The value 1 for a missing entry is arbitrary: [Undefined] refuses a formula that needs it. *)
Definition structureOf (m : finiteModel) : structure positive := {|
  inDomain d := In d (elements m);
  functionOf f row := match entryAt (f :: row) (entries m) with Some d => d | None => xH end;
  relationOf r row := In (r :: row) (tuples m);
  precedes := Pos.lt
|}.

(** Function symbols, each with the number of arguments that it is applied to. *)
Fixpoint functionsOfTerm (t : term positive positive) : list (positive * nat) :=
  match t with
  | Var _ => []
  | App f arguments => (f, length arguments) :: flat_map functionsOfTerm arguments
  end.

Fixpoint functionsOf (f : formula) : list (positive * nat) :=
  match f with
  | Atomic p => flat_map functionsOfTerm (termsOf p)
  | Not g | ForAll _ g | ThereIs _ g => functionsOf g
  | And l r | Or l r | Implies l r | Iff l r => functionsOf l ++ functionsOf r
  end.

Inductive defect : Type :=
| EmptyDomain
| FreeVariable (x : positive)
| Ambiguous (key : list positive)
| Undefined (g : positive) (row : list positive).

Definition hasDefect (m : finiteModel) (f : formula) (why : defect) : Prop :=
  match why with
  | EmptyDomain => elements m = []
  | FreeVariable x => In x (freeVariables f)
  | Ambiguous key => exists d, In (key, d) (entries m) /\ entryAt key (entries m) <> Some d
  | Undefined g row =>
      In (g, length row) (functionsOf f) /\ incl row (elements m) /\
      ~ exists d, entryAt (g :: row) (entries m) = Some d /\ In d (elements m)
  end.

Inductive evaluation : Type :=
| Evaluated (holds : bool) (choices : list (positive * positive))
| Defective (why : defect).
