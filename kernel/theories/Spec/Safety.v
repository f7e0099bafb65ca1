(** Safe rules, and the transformation that makes any rule safe over a finite domain. *)
From Coq Require Import List.
From DatalogVerify.Spec Require Import Syntax Semantics Arithmetic Negation.
Import ListNotations.

Inductive literal := Present (p : pattern) | Absent (p : pattern) | Test (c : condition).

Definition toPattern : atom relation constant variable -> pattern := mapAtom Some.

Definition sideLiterals (r : clause) : list literal :=
  map Test (conditions r) ++ map Absent (negated r).

(** A rule is violated where all these hold. This is also the order in which it is read. *)
Definition violation (r : clause) : list literal :=
  map Present (map toPattern (body (core r))) ++ sideLiterals r ++
  [Absent (toPattern (head (core r)))].

Definition argumentVariables (ts : list (option (term constant variable))) : list variable :=
  flat_map (fun t => match t with Some (Var v) => [v] | _ => [] end) ts.

Fixpoint expressionVariables (e : expression) : list variable :=
  match e with
  | Term (Var v) => [v]
  | Term (Constant _) => []
  | Operation _ e1 e2 => expressionVariables e1 ++ expressionVariables e2
  | Within _ _ e => expressionVariables e
  end.

Definition literalVariables (l : literal) : list variable :=
  match l with
  | Present p | Absent p => argumentVariables (arguments p)
  | Test (Compare _ e1 e2) => expressionVariables e1 ++ expressionVariables e2
  end.

(** The variables that must have a value before the literal is read. It binds the others. *)
Definition needs (l : literal) : list variable :=
  match l with
  | Present _ => []
  | Test (Compare Equal (Term (Var _)) e) => expressionVariables e
  | _ => literalVariables l
  end.

Definition among (xs : list int) (x : int) : bool := existsb (PrimInt63.eqb x) xs.

Fixpoint unbound (bound : list variable) (ls : list literal) : list variable :=
  match ls with
  | [] => []
  | l :: ls =>
      filter (fun v => negb (among bound v)) (needs l) ++ unbound (literalVariables l ++ bound) ls
  end.

Definition unsafeVariables (r : clause) : list variable := unbound [] (violation r).
Definition safe (r : clause) : Prop := unsafeVariables r = [].

(** A proof step shows the head, so there its variables count as bound. *)
Definition shownPatterns (r : clause) : list pattern :=
  map toPattern (head (core r) :: body (core r)).
Definition unshownVariables (r : clause) : list variable :=
  unbound [] (map Present (shownPatterns r) ++ sideLiterals r).

Fixpoint firstOccurrences (xs : list int) : list int :=
  match xs with
  | [] => []
  | x :: xs => x :: filter (fun y => negb (PrimInt63.eqb x y)) (firstOccurrences xs)
  end.

Definition makeSafe (domain : relation) (r : clause) : clause :=
  let guards := map (fun v => Atom domain [Var v]) (firstOccurrences (unsafeVariables r)) in
  Clause (Rule (head (core r)) (body (core r) ++ guards)) (negated r) (conditions r).

(** [reduct], with the unsafe variables ranging over [D] alone. *)
Definition reductOver (D : constant -> Prop) (P : list clause) (M : interpretation fact)
    (instance : ruleOf fact) : Prop :=
  exists r g, In r P /\ ruleGrounding g (core r) = instance /\ applies M g r /\
    forall v, In v (unsafeVariables r) -> D (g v).
