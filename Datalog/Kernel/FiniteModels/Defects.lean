import Datalog.Kernel.FiniteModels.Tables

/-!
Finds a reason to refuse a formula in a model, if there is one. The search for a missing entry
stops at the first gap, so it visits no more rows than the function's table has.
-/

namespace Datalog.FirstOrder.FiniteModels

/-- The first row of the given length over `domain` that does not pass. -/
def failingRow (domain : List Nat) (passes : List Nat → Bool) : Nat → Option (List Nat)
  | 0 => if passes [] then none else some []
  | length + 1 =>
    domain.findSome? fun d => (failingRow domain (fun row => passes (d :: row)) length).map (d :: ·)

def Tables.defines (tables : Tables) (g : Nat) (row : List Nat) : Bool :=
  tables.entries[(g, row)]?.any tables.elements.contains

def findConflict (m : FiniteModel) (tables : Tables) : Option Defect :=
  m.entries.findSome? fun (key, d) =>
    if tables.entries[key]? = some d then none else some (.ambiguous key.1 key.2)

def findGap (m : FiniteModel) (tables : Tables) (f : Formula) : Option Defect :=
  (distinct f.functions).findSome? fun (g, arity) =>
    (failingRow m.elements (tables.defines g) arity).map (.undefined g)

def findDefect (m : FiniteModel) (tables : Tables) (f : Formula) : Option Defect :=
  if m.elements.isEmpty then some .emptyDomain
  else f.freeVariables.head?.map .freeVariable <|> findConflict m tables <|> findGap m tables f

end Datalog.FirstOrder.FiniteModels
