(** First-order terms with function symbols, shared by unification, SLD resolution and
    finite models. A constant is a function symbol applied to no arguments. *)
From Coq Require Import List.

Section Terms.
  Context {F V : Type}.

  Inductive term : Type :=
  | Var (x : V)
  | App (f : F) (arguments : list term).

  Definition substitution : Type := V -> term.

  Fixpoint substitute (s : substitution) (t : term) : term :=
    match t with
    | Var x => s x
    | App f arguments => App f (map (substitute s) arguments)
    end.

  Fixpoint variables (t : term) : list V :=
    match t with
    | Var x => x :: nil
    | App _ arguments => flat_map variables arguments
    end.

  Definition unifies (s : substitution) (equations : list (term * term)) : Prop :=
    forall l r, In (l, r) equations -> substitute s l = substitute s r.

  (** Every other unifier is an instance of a most general one. *)
  Definition mostGeneralUnifier (s : substitution) (equations : list (term * term)) : Prop :=
    unifies s equations /\
    forall other, unifies other equations ->
      exists rest, forall x, other x = substitute rest (s x).
End Terms.

Arguments term : clear implicits.
Arguments substitution : clear implicits.
