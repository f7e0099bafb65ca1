(** The syntax of Datalog over any relation symbols [R], constants [C] and variables [V]. *)
From Coq Require Import List.

Inductive term (C V : Type) := Constant (c : C) | Var (v : V).
Record atomOf (R A : Type) := Atom { symbol : R; arguments : list A }.
Record ruleOf (A : Type) := Rule { head : A; body : list A }.
Arguments Constant {C V}. Arguments Var {C V}.
Arguments Atom {R A}. Arguments symbol {R A}. Arguments arguments {R A}.
Arguments Rule {A}. Arguments head {A}. Arguments body {A}.

Notation atom R C V := (atomOf R (term C V)).
Notation rule R C V := (ruleOf (atom R C V)).
Notation groundAtom R C := (atomOf R C) (only parsing).
Notation groundRule R C := (ruleOf (atomOf R C)).

Definition mapAtom {R A B} (f : A -> B) (a : atomOf R A) : atomOf R B :=
  Atom (symbol a) (map f (arguments a)).
Definition mapRule {A B} (f : A -> B) (r : ruleOf A) : ruleOf B :=
  Rule (f (head r)) (map f (body r)).

(** A signature gives each relation symbol its arity. *)
Record signature (R : Type) := Signature { relationArity : R -> nat }.
Arguments Signature {R}. Arguments relationArity {R}.

Definition wellFormed {R A} (sig : signature R) (a : atomOf R A) : Prop :=
  length (arguments a) = relationArity sig (symbol a).

Section Groundings.
  Context {R C V : Type}.

  Definition grounding : Type := V -> C.

  Definition termGrounding (g : grounding) (t : term C V) : C :=
    match t with Constant c => c | Var v => g v end.
  Definition atomGrounding (g : grounding) : atom R C V -> groundAtom R C :=
    mapAtom (termGrounding g).
  Definition ruleGrounding (g : grounding) : rule R C V -> groundRule R C :=
    mapRule (atomGrounding g).

  (** The ground program: all instances of the rules. *)
  Definition ground (P : list (rule R C V)) (instance : groundRule R C) : Prop :=
    exists r g, In r P /\ ruleGrounding g r = instance.
End Groundings.

Arguments grounding : clear implicits.
