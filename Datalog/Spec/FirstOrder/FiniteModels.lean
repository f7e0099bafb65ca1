import Datalog.Spec.FirstOrder.Formulas

/-!
# Finite models

A finite model given as tables, the structure that it stands for, and the reasons for which a
formula gets no truth value in it. Elements are numbered in ascending order.
-/

namespace Datalog.FirstOrder

structure FiniteModel where
  elements : List Nat
  /-- Each is a relation symbol with its arguments. -/
  tuples : List (Nat × List Nat)
  /-- Each is a function symbol with its arguments, and the value there. -/
  entries : List ((Nat × List Nat) × Nat)

/-- The value 0 for a missing entry is arbitrary: a formula that needs it has a defect. -/
def FiniteModel.toStructure (m : FiniteModel) : Structure Nat where
  domain d := d ∈ m.elements
  function f row := (m.entries.lookup (f, row)).getD 0
  relation r row := (r, row) ∈ m.tuples
  precedes d e := d < e

/-- The function symbols, each with the number of arguments that it is applied to. -/
def Term.functions : Term Nat Nat → List (Nat × Nat)
  | .var _ => []
  | .app f arguments => (f, arguments.length) :: arguments.flatMap functions

def Formula.functions : Formula → List (Nat × Nat)
  | .atomic p => p.terms.flatMap Term.functions
  | .not f | .forAll _ f | .thereIs _ f => f.functions
  | .and l r | .or l r | .implies l r | .iff l r => l.functions ++ r.functions

inductive Defect where
  | emptyDomain
  | freeVariable (x : Nat)
  | ambiguous (g : Nat) (row : List Nat)
  | undefined (g : Nat) (row : List Nat)

def FiniteModel.HasDefect (m : FiniteModel) (f : Formula) : Defect → Prop
  | .emptyDomain => m.elements = []
  | .freeVariable x => x ∈ f.freeVariables
  | .ambiguous g row => ∃ d, ((g, row), d) ∈ m.entries ∧ m.entries.lookup (g, row) ≠ some d
  | .undefined g row =>
    (g, row.length) ∈ f.functions ∧ row ⊆ m.elements ∧
      ¬ ∃ d ∈ m.elements, m.entries.lookup (g, row) = some d

inductive Evaluation where
  | evaluated (holds : Bool) (choices : List (Nat × Nat))
  | defective (why : Defect)

end Datalog.FirstOrder
