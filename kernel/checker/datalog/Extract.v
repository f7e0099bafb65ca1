(** Extracts the Datalog checks, and the arithmetic that the shell needs to read and print
    integers of any size. *)
From Coq Require Import ZArith.
From DatalogVerify Require Import Support.Realisation Check.Check Matching.TreeValidator Parts.Parts.

Extraction "datalog_kernel.ml" check validateTrees splitOff taskOf checkPart
  Z.add Z.mul Z.opp Z.quotrem.
