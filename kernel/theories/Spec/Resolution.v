(** Definite programs: their least Herbrand model, and SLD resolution.

    As in Prolog, an atom is a term, whose outermost symbol is its predicate. The Herbrand
    universe holds the ground terms over all of [F], also those that the program never names.
    Derivations follow Jaume, "Formalization of SLD-Resolution in the calculus of inductive
    constructions" (1996). *)
From Coq Require Import List NArith.
From DatalogVerify.Spec Require Import Terms.
Import ListNotations.

Section Resolution.
  Context {F : Type}.
  Local Notation term := (term F N).
  Local Notation substitution := (substitution F N).

  (** * Programs and their meaning *)

  Record clause : Type := { conclusion : term; hypotheses : list term }.

  Definition ground (t : term) : Prop := variables t = [].
  Definition grounding (g : substitution) : Prop := forall x, ground (g x).

  Definition herbrandModel (program : list clause) (model : term -> Prop) : Prop :=
    forall c g, In c program -> grounding g ->
      Forall model (map (substitute g) (hypotheses c)) -> model (substitute g (conclusion c)).

  Definition leastHerbrandModel (program : list clause) (atom : term) : Prop :=
    forall model, herbrandModel program model -> model atom.

  (** The goal holds under the answer, whatever values its remaining variables take. *)
  Definition correctAnswer (program : list clause) (goal : list term) (answer : substitution) :=
    forall g, grounding g ->
      Forall (leastHerbrandModel program) (map (substitute g) (map (substitute answer) goal)).

  (** The substitution that gives variable [n] the [n]th value. *)
  Definition answerOf (values : list term) : substitution :=
    fun x => nth (N.to_nat x) values (Var x).

  (** * Substitutions *)

  Definition andThen (first second : substitution) : substitution :=
    fun x => substitute second (first x).

  Definition moreGeneral (general special : substitution) : Prop :=
    exists rest, forall x, special x = substitute rest (general x).

  (** [s] binds and introduces no variables but [xs]. *)
  Definition relevant (s : substitution) (xs : list N) : Prop :=
    (forall x, ~ In x xs -> s x = Var x) /\ (forall x, In x xs -> incl (variables (s x)) xs).

  Definition idempotent (s : substitution) : Prop := forall x, substitute s (s x) = s x.

  Definition resolutionUnifier (s : substitution) (l r : term) : Prop :=
    mostGeneralUnifier s [(l, r)] /\ idempotent s /\ relevant s (variables l ++ variables r).

  (** * Renaming apart *)

  Definition rename (r : N -> N) : term -> term := substitute (fun x => Var (r x)).

  Definition injectiveOn (r : N -> N) (xs : list N) : Prop :=
    forall x y, In x xs -> In y xs -> r x = r y -> x = y.

  Definition goalVariables (goal : list term) : list N := flat_map variables goal.
  Definition clauseVariables (c : clause) : list N := goalVariables (conclusion c :: hypotheses c).

  (** What one step chooses: an atom of the goal, a clause, and new names for its variables. *)
  Record choice : Type := { position : nat; input : clause; renaming : N -> N }.

  Definition variant (step : choice) : clause :=
    {| conclusion := rename (renaming step) (conclusion (input step));
       hypotheses := map (rename (renaming step)) (hypotheses (input step)) |}.

  (** No step's variant has a variable in [used], or in the variant of an earlier step. *)
  Fixpoint renamedApart (used : list N) (steps : list choice) : Prop :=
    match steps with
    | [] => True
    | step :: later =>
        injectiveOn (renaming step) (clauseVariables (input step)) /\
        (forall x, In x (clauseVariables (variant step)) -> ~ In x used) /\
        renamedApart (clauseVariables (variant step) ++ used) later
    end.

  (** * Derivations *)

  (** A selection rule says which positions of a goal may be resolved next. *)
  Definition selectionRule : Type := list term -> nat -> Prop.
  Definition anyAtom : selectionRule := fun _ _ => True.
  Definition leftmostAtom : selectionRule := fun _ n => n = 0.

  Definition alwaysSelects (rule : selectionRule) : Prop :=
    forall goal, goal <> [] -> exists n, n < length goal /\ rule goal n.

  Definition replaceAt (n : nat) (atoms goal : list term) : list term :=
    firstn n goal ++ atoms ++ skipn (S n) goal.

  (** From a goal, the steps compute a substitution and leave a last goal. *)
  Inductive resolves (rule : selectionRule) :
    list term -> list choice -> substitution -> list term -> Prop :=
  | resolvesNone goal : resolves rule goal [] Var goal
  | resolvesStep goal step atom unifier later computed last :
      rule goal (position step) ->
      nth_error goal (position step) = Some atom ->
      resolutionUnifier unifier atom (conclusion (variant step)) ->
      resolves rule
        (map (substitute unifier) (replaceAt (position step) (hypotheses (variant step)) goal))
        later computed last ->
      resolves rule goal (step :: later) (andThen unifier computed) last.

  (** A derivation whose last goal is empty is a refutation, and [computed] is its answer. *)
  Definition sldDerivation (program : list clause) (rule : selectionRule) (goal : list term)
      (steps : list choice) (computed : substitution) (last : list term) : Prop :=
    Forall (fun step => In (input step) program) steps /\
    renamedApart (goalVariables goal) steps /\
    resolves rule goal steps computed last.

  (** * Switching *)

  Definition atPosition (n : nat) (step : choice) : choice :=
    {| position := n; input := input step; renaming := renaming step |}.

  (** Two steps on different atoms of one goal, in either order. Resolving the left atom first
      moves the right one. *)
  Inductive switched : list choice -> list choice -> Prop :=
  | switchedPair l r :
      position l < position r ->
      switched [l; atPosition (position r + length (hypotheses (input l)) - 1) r] [r; l]
  | switchedBack one other : switched one other -> switched other one.
End Resolution.

Arguments clause : clear implicits.
Arguments choice : clear implicits.
Arguments selectionRule : clear implicits.
