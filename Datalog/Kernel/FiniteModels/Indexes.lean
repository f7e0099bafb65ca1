import Std.Data.HashMap.AdditionalOperations
import Datalog.Kernel.FiniteModels.Tables

/-!
Indexes on relations. An index answers: given the values of some columns, which values occur in
one other column? It lists each of them once, and knows how many they are.
-/

namespace Datalog.FirstOrder.FiniteModels

open Std

/-- A way to read a relation. -/
structure Access where
  relation : Nat
  /-- For each column, whether its value is given. -/
  given : List Bool
  wanted : Nat
  deriving DecidableEq, Hashable

def masked : List Bool → List Nat → List Nat
  | keep :: mask, cell :: row => if keep then cell :: masked mask row else masked mask row
  | _, _ => []

/-- For each row of the relation, its given cells and its wanted one. -/
def Access.project (access : Access) (tuples : List (Nat × List Nat)) : List (List Nat × Nat) :=
  tuples.filterMap fun (r, row) =>
    if r = access.relation then some (masked access.given row, row.getD access.wanted 0) else none

structure Bucket where
  size : Nat := 0
  members : List Nat := []

abbrev Index := HashMap (List Nat) Bucket

def Index.bucket (index : Index) (key : List Nat) : Bucket :=
  index.getD key {}

def Index.add (index : Index) (pair : List Nat × Nat) : Index :=
  let old := index.bucket pair.1
  index.insert pair.1 { size := old.size + 1, members := pair.2 :: old.members }

def Index.build (tuples : List (Nat × List Nat)) (access : Access) : Index :=
  (distinct (access.project tuples)).foldl Index.add ∅

def buildIndexes (tuples : List (Nat × List Nat)) (needed : List Access) : HashMap Access Index :=
  (HashSet.ofList needed).inner.map fun access _ => Index.build tuples access

end Datalog.FirstOrder.FiniteModels
