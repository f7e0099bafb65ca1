(** The checker's constants, their order, and arithmetic on them. Integers are unbounded, so
    nothing overflows. An expression may have no value; a condition on it is then false. *)
From Coq Require Import List ZArith.
From Coq Require Uint63.
From DatalogVerify.Spec Require Import Syntax.

Notation int := PrimInt63.int.

(** A text is a number for its kind (symbol, string or literal), then its UTF-8 bytes. *)
Inductive constant := Integer (z : Z) | Text (bytes : list int).
Notation variable := int (only parsing).

Fixpoint compareBytes (xs ys : list int) : comparison :=
  match xs, ys with
  | nil, nil => Eq
  | nil, _ => Lt
  | _, nil => Gt
  | x :: xs, y :: ys =>
      if PrimInt63.eqb x y then compareBytes xs ys else if PrimInt63.ltb x y then Lt else Gt
  end.

Definition compareConstants (a b : constant) : comparison :=
  match a, b with
  | Integer x, Integer y => Z.compare x y
  | Integer _, Text _ => Lt
  | Text _, Integer _ => Gt
  | Text xs, Text ys => compareBytes xs ys
  end.

(** [Quotient] and [Remainder] round toward zero; [Div] and [Mod] round down. *)
Inductive operator := Plus | Minus | Times | Quotient | Remainder | Div | Mod.

Definition calculate (op : operator) (x y : Z) : option Z :=
  match op, y with
  | Plus, _ => Some (x + y)
  | Minus, _ => Some (x - y)
  | Times, _ => Some (x * y)
  | _, 0 => None
  | Quotient, _ => Some (Z.quot x y)
  | Remainder, _ => Some (Z.rem x y)
  | Div, _ => Some (Z.div x y)
  | Mod, _ => Some (Z.modulo x y)
  end%Z.

(** [Within] expresses an engine's bounded integers: out of range, it has no value. *)
Inductive expression :=
| Term (t : term constant variable)
| Operation (op : operator) (e1 e2 : expression)
| Within (low high : Z) (e : expression).

Fixpoint evaluate (g : grounding constant variable) (e : expression) : option constant :=
  match e with
  | Term t => Some (termGrounding g t)
  | Operation op e1 e2 =>
      match evaluate g e1, evaluate g e2 with
      | Some (Integer x), Some (Integer y) => option_map Integer (calculate op x y)
      | _, _ => None
      end
  | Within low high e =>
      match evaluate g e with
      | Some (Integer x) => if (Z.leb low x && Z.leb x high)%bool then Some (Integer x) else None
      | _ => None
      end
  end.

Inductive comparator := Equal | Unequal | Less | AtMost | Greater | AtLeast.

Definition admits (test : comparator) (order : comparison) : bool :=
  match test, order with
  | (Equal | AtMost | AtLeast), Eq | (Unequal | Less | AtMost), Lt
  | (Unequal | Greater | AtLeast), Gt => true
  | _, _ => false
  end.

(** An assignment is an [Equal] with a variable on its left. *)
Inductive condition := Compare (test : comparator) (e1 e2 : expression).

Definition conditionHolds (g : grounding constant variable) (c : condition) : bool :=
  let (test, e1, e2) := c in
  match evaluate g e1, evaluate g e2 with
  | Some a, Some b => admits test (compareConstants a b)
  | _, _ => false
  end.
