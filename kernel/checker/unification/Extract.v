(** Extracts the function that Unification/Theorems.v speaks of. *)
From DatalogVerify Require Import Support.Realisation Unification.Unify.

Extraction "unification_kernel.ml" unify.
