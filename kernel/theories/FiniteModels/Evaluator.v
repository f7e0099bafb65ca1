(** The function that the checker runs for [eval]: it substitutes the given terms for free
    variables, looks for a defect, builds the indexes that the plan reads, and runs the plan. *)
From Coq Require Import List PArith.
From DatalogVerify.Spec Require Import Terms Formulas FiniteModels.
From DatalogVerify.FiniteModels Require Import Lookup Indexes Search Defects.

Definition evaluate (m : finiteModel) (given : list (positive * term positive positive))
    (f : formula) : evaluation :=
  let sentence := substituteFormula (replacing given) f in
  let db := load m in
  match findDefect m db sentence with
  | Some why => Defective why
  | None =>
      let steps := compile sentence in
      let indexes := buildIndexes (accessesOfPlan steps) (tuples m) in
      let '(holds, choices) := run db indexes (fun _ => xH) steps in
      Evaluated holds choices
  end.
