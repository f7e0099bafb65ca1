(** Extracts the evaluator of FiniteModels/Theorems.v. *)
From DatalogVerify Require Import Support.Realisation FiniteModels.Evaluator.

Extraction "models_kernel.ml" evaluate.
