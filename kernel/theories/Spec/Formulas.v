(** First-order formulas with equality, what it means for a structure to satisfy one, and
    substitution. Symbols and variables are numbered. *)
From Coq Require Import List PArith.
From DatalogVerify.Spec Require Import Terms.
Import ListNotations.

Inductive atomic : Type :=
| Truth (b : bool)
| Equal (l r : term positive positive)
| Less (l r : term positive positive)
| Related (r : positive) (arguments : list (term positive positive)).

Inductive formula : Type :=
| Atomic (p : atomic)
| Not (f : formula)
| And (l r : formula)
| Or (l r : formula)
| Implies (l r : formula)
| Iff (l r : formula)
| ForAll (x : positive) (f : formula)
| ThereIs (x : positive) (f : formula).

Definition reassign {A} (a : positive -> A) (x : positive) (d : A) : positive -> A :=
  fun y => if Pos.eqb y x then d else a y.

(** * Satisfaction *)

Record structure (D : Type) : Type := {
  inDomain : D -> Prop;
  functionOf : positive -> list D -> D;
  relationOf : positive -> list D -> Prop;
  precedes : D -> D -> Prop
}.
Arguments inDomain {D}.
Arguments functionOf {D}.
Arguments relationOf {D}.
Arguments precedes {D}.

Section Satisfaction.
  Context {D : Type} (M : structure D).

  Fixpoint denotation (a : positive -> D) (t : term positive positive) : D :=
    match t with
    | Var x => a x
    | App f arguments => functionOf M f (map (denotation a) arguments)
    end.

  Definition satisfiesAtomic (a : positive -> D) (p : atomic) : Prop :=
    match p with
    | Truth b => b = true
    | Equal l r => denotation a l = denotation a r
    | Less l r => precedes M (denotation a l) (denotation a r)
    | Related r arguments => relationOf M r (map (denotation a) arguments)
    end.

  Fixpoint satisfies (a : positive -> D) (f : formula) : Prop :=
    match f with
    | Atomic p => satisfiesAtomic a p
    | Not g => ~ satisfies a g
    | And l r => satisfies a l /\ satisfies a r
    | Or l r => satisfies a l \/ satisfies a r
    | Implies l r => satisfies a l -> satisfies a r
    | Iff l r => satisfies a l <-> satisfies a r
    | ForAll x g => forall d, inDomain M d -> satisfies (reassign a x d) g
    | ThereIs x g => exists d, inDomain M d /\ satisfies (reassign a x d) g
    end.

  (** [choices] show that [f] has the truth value [b]: from left to right, they hold a
      counterexample for each false universal and a witness for each true existential that
      the value rests on. They stop where no single element can show it. *)
  Fixpoint shows (a : positive -> D) (f : formula) (b : bool) (choices : list (positive * D))
      : Prop :=
    match f, b with
    | ForAll x g, false | ThereIs x g, true =>
        exists d rest, choices = (x, d) :: rest /\ inDomain M d /\ shows (reassign a x d) g b rest
    | Not g, _ => shows a g (negb b) choices
    | And l r, false | Or l r, true => shows a l b choices \/ shows a r b choices
    | Implies l r, true => shows a l false choices \/ shows a r true choices
    | And l r, true | Or l r, false =>
        exists first second, choices = first ++ second /\ shows a l b first /\ shows a r b second
    | Implies l r, false =>
        exists first second,
          choices = first ++ second /\ shows a l true first /\ shows a r false second
    | _, _ => choices = [] /\ (b = true <-> satisfies a f)
    end.
End Satisfaction.

(** * Substitution *)

Definition termsOf (p : atomic) : list (term positive positive) :=
  match p with
  | Truth _ => []
  | Equal l r | Less l r => [l; r]
  | Related _ arguments => arguments
  end.

Fixpoint freeVariables (f : formula) : list positive :=
  match f with
  | Atomic p => flat_map variables (termsOf p)
  | Not g => freeVariables g
  | And l r | Or l r | Implies l r | Iff l r => freeVariables l ++ freeVariables r
  | ForAll x g | ThereIs x g => remove Pos.eq_dec x (freeVariables g)
  end.

Definition substituteAtomic (s : substitution positive positive) (p : atomic) : atomic :=
  match p with
  | Truth b => Truth b
  | Equal l r => Equal (substitute s l) (substitute s r)
  | Less l r => Less (substitute s l) (substitute s r)
  | Related r arguments => Related r (map (substitute s) arguments)
  end.

(** A bound variable keeps its name unless it would capture a variable that [s] brings in. *)
Definition safeName (s : substitution positive positive) (x : positive) (body : formula) :=
  let incoming := flat_map (fun y => variables (s y)) (remove Pos.eq_dec x (freeVariables body)) in
  if in_dec Pos.eq_dec x incoming then Pos.succ (fold_right Pos.max x incoming) else x.

Fixpoint substituteFormula (s : substitution positive positive) (f : formula) : formula :=
  match f with
  | Atomic p => Atomic (substituteAtomic s p)
  | Not g => Not (substituteFormula s g)
  | And l r => And (substituteFormula s l) (substituteFormula s r)
  | Or l r => Or (substituteFormula s l) (substituteFormula s r)
  | Implies l r => Implies (substituteFormula s l) (substituteFormula s r)
  | Iff l r => Iff (substituteFormula s l) (substituteFormula s r)
  | ForAll x g => let y := safeName s x g in ForAll y (substituteFormula (reassign s x (Var y)) g)
  | ThereIs x g => let y := safeName s x g in ThereIs y (substituteFormula (reassign s x (Var y)) g)
  end.

(** The substitution that a list of pairs stands for. *)
Definition replacing (pairs : list (positive * term positive positive)) :=
  fold_right (fun pair s => reassign s (fst pair) (snd pair)) Var pairs.
