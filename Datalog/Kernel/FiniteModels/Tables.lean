import Std.Data.HashMap.Basic
import Std.Data.HashSet.Basic
import Datalog.Kernel.FiniteModels.Packing
import Datalog.Spec.FirstOrder.FiniteModels

/-! A finite model loaded into hash tables, and the values of terms and atomic formulas in it. -/

namespace Datalog.FirstOrder.FiniteModels

open Std

/-- An assignment as data, which is quicker to read than nested calls of `reassign`. -/
inductive Bindings where
  | empty
  | bind (outer : Bindings) (x d : Nat)

def Bindings.get : Bindings → Nat → Nat
  | .empty, _ => 0
  | .bind outer x d, y => if y = x then d else outer.get y

structure Tables where
  packing : Packing
  elements : HashSet Nat
  tuples : HashSet Nat
  entries : HashMap Nat Nat

def Tables.load (m : FiniteModel) : Tables :=
  let packing := Packing.covering (m.entries.map (·.1) ++ m.tuples)
  { packing
    elements := (HashSet.emptyWithCapacity m.elements.length).insertMany m.elements
    tuples := (HashSet.emptyWithCapacity m.tuples.length).insertMany
      (m.tuples.map fun (r, row) => packing.key (r :: row))
    entries := m.entries.foldl
      (fun table ((f, row), d) => table.insertIfNew (packing.key (f :: row)) d) ∅ }

def Tables.entry (tables : Tables) (f : Nat) (row : List Nat) : Option Nat :=
  tables.entries[tables.packing.key (f :: row)]?

mutual

def Tables.value (tables : Tables) (a : Bindings) : Term Nat Nat → Nat
  | .var x => a.get x
  | .app f arguments =>
    tables.entries.getD (tables.pushValues a (tables.packing.push 0 f) arguments) 0

/-- Extends a key by the values of the terms. -/
def Tables.pushValues (tables : Tables) (a : Bindings) (key : Nat) : List (Term Nat Nat) → Nat
  | [] => key
  | t :: rest => tables.pushValues a (tables.packing.push key (tables.value a t)) rest

end

def Tables.test (tables : Tables) (a : Bindings) : Atomic → Bool
  | .truth b => b
  | .equal l r => tables.value a l == tables.value a r
  | .less l r => tables.value a l < tables.value a r
  | .related r arguments =>
    tables.tuples.contains (tables.pushValues a (tables.packing.push 0 r) arguments)

/-- The first occurrence of each item, in linear time where `List.eraseDups` is quadratic. -/
@[specialize] def distinct {α : Type} [BEq α] [Hashable α] (items : List α) : List α :=
  go (.emptyWithCapacity items.length) [] items
where
  @[specialize] go (seen : HashSet α) (kept : List α) : List α → List α
    | [] => kept.reverse
    | item :: rest =>
      if seen.contains item then go seen kept rest else go (seen.insert item) (item :: kept) rest

end Datalog.FirstOrder.FiniteModels
