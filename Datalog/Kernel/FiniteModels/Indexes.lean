import Std.Data.HashMap.AdditionalOperations
import Datalog.Kernel.FiniteModels.Pools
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
  /-- Bit `i` is set if the value of column `i` is given. -/
  given : Nat
  wanted : Nat
  deriving DecidableEq, Hashable

def maskOf (flags : List Bool) : Nat :=
  flags.foldr (fun flag mask => 2 * mask + flag.toNat) 0

def masked (mask : Nat) : List Nat → List Nat
  | [] => []
  | cell :: row => if mask % 2 = 1 then cell :: masked (mask / 2) row else masked (mask / 2) row

/-- For each row of the relation, the key of its given cells, and its wanted cell. -/
def Access.project (access : Access) (packing : Packing) (tuples : List (Nat × List Nat)) :
    List (Nat × Nat) :=
  tuples.filterMap fun (r, row) =>
    if r = access.relation then
      some (packing.key (masked access.given row), row.getD access.wanted 0)
    else none

abbrev Index := HashMap Nat Pool

def Index.add (index : Index) (key d : Nat) : Index :=
  index.alter key fun pool => (pool.getD .empty).add d

def Index.build (pairs : List (Nat × Nat)) : Index :=
  (distinct pairs).foldl (fun index (key, d) => index.add key d) ∅

def buildIndexes (packing : Packing) (tuples : List (Nat × List Nat)) (needed : List Access) :
    HashMap Access Index :=
  (HashSet.ofList needed).inner.map fun access _ => Index.build (access.project packing tuples)

end Datalog.FirstOrder.FiniteModels
