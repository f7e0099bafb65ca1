import Std.Data.HashMap.Basic
import Std.Data.HashSet.Basic
import Datalog.Spec.FirstOrder.FiniteModels

/-! A finite model loaded into hash tables, and the values of terms and atomic formulas in it. -/

namespace Datalog.FirstOrder.FiniteModels

open Std

structure Tables where
  elements : HashSet Nat
  tuples : HashSet (Nat × List Nat)
  entries : HashMap (Nat × List Nat) Nat

def Tables.load (m : FiniteModel) : Tables where
  elements := (HashSet.emptyWithCapacity m.elements.length).insertMany m.elements
  tuples := (HashSet.emptyWithCapacity m.tuples.length).insertMany m.tuples
  entries := m.entries.foldl (fun table (key, d) => table.insertIfNew key d) ∅

def Tables.value (tables : Tables) (a : Nat → Nat) : Term Nat Nat → Nat
  | .var x => a x
  | .app f arguments => tables.entries.getD (f, arguments.map (tables.value a)) 0

def Tables.test (tables : Tables) (a : Nat → Nat) : Atomic → Bool
  | .truth b => b
  | .equal l r => tables.value a l == tables.value a r
  | .less l r => tables.value a l < tables.value a r
  | .related r arguments => tables.tuples.contains (r, arguments.map (tables.value a))

/-- The first occurrence of each item, in linear time where `List.eraseDups` is quadratic. -/
@[specialize] def distinct {α : Type} [BEq α] [Hashable α] (items : List α) : List α :=
  go ∅ [] items
where
  @[specialize] go (seen : HashSet α) (kept : List α) : List α → List α
    | [] => kept.reverse
    | item :: rest =>
      if seen.contains item then go seen kept rest else go (seen.insert item) (item :: kept) rest

end Datalog.FirstOrder.FiniteModels
