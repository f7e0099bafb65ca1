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
  (tables.entry g row).any tables.elements.contains

/-- `t.functions ++ others`, in linear time however deep the term is. -/
def functionsOnto (t : Term Nat Nat) (others : List (Nat × Nat)) : List (Nat × Nat) :=
  match t with
  | .var _ => others
  | .app f arguments => (f, arguments.length) :: arguments.foldr functionsOnto others

/-- `f.functions ++ others`, likewise. -/
def formulaFunctionsOnto (others : List (Nat × Nat)) : Formula → List (Nat × Nat)
  | .atomic p => p.terms.foldr functionsOnto others
  | .not f | .forAll _ f | .thereIs _ f => formulaFunctionsOnto others f
  | .and l r | .or l r | .implies l r | .iff l r =>
    formulaFunctionsOnto (formulaFunctionsOnto others r) l

def findConflict (m : FiniteModel) (tables : Tables) : Option Defect :=
  m.entries.findSome? fun ((g, row), d) =>
    if tables.entry g row = some d then none else some (.ambiguous g row)

def findGap (m : FiniteModel) (tables : Tables) (f : Formula) : Option Defect :=
  (distinct (formulaFunctionsOnto [] f)).findSome? fun (g, arity) =>
    (failingRow m.elements (tables.defines g) arity).map (.undefined g)

def findDefect (m : FiniteModel) (tables : Tables) (f : Formula) : Option Defect :=
  if m.elements.isEmpty then some .emptyDomain
  else f.freeVariables.head?.map .freeVariable <|> findConflict m tables <|> findGap m tables f

end Datalog.FirstOrder.FiniteModels
