(** Extracts the checker of answers, about which Resolution/Theorems.v speaks. *)
From DatalogVerify Require Import Support.Realisation Resolution.Checker.

Extraction "resolution_kernel.ml" checkAnswer.
