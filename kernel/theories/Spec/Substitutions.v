(** Substitutions: partial maps from variables to constants, ordered by inclusion. *)
From DatalogVerify.Spec Require Import Syntax.

Section Substitutions.
  Context {R C V : Type}.

  Definition substitution : Type := V -> option C.

  Definition substitution_subs (s1 s2 : substitution) : Prop :=
    forall v c, s1 v = Some c -> s2 v = Some c.

  Definition applySubstitutionTerm (s : substitution) (t : term C V) : term C V :=
    match t with
    | Var v => match s v with Some c => Constant c | None => t end
    | Constant _ => t
    end.
  Definition applySubstitutionAtom (s : substitution) : atom R C V -> atom R C V :=
    mapAtom (applySubstitutionTerm s).
  Definition applySubstitutionRule (s : substitution) : rule R C V -> rule R C V :=
    mapRule (applySubstitutionAtom s).

  Definition toAtom : groundAtom R C -> atom R C V := mapAtom Constant.
  Definition toRule : groundRule R C -> rule R C V := mapRule toAtom.
End Substitutions.

Arguments substitution : clear implicits.
