/-!
# First-order terms

Terms with function symbols, shared by unification, SLD resolution and finite models. A constant
is a function symbol applied to no arguments.
-/

namespace Datalog.FirstOrder

inductive Term (F V : Type) where
  | var (x : V)
  | app (f : F) (arguments : List (Term F V))

abbrev Substitution (F V : Type) := V → Term F V

variable {F V : Type}

def Term.substitute (s : Substitution F V) : Term F V → Term F V
  | .var x => s x
  | .app f arguments => .app f (arguments.map (substitute s))

def Term.variables : Term F V → List V
  | .var x => [x]
  | .app _ arguments => arguments.flatMap variables

def Unifies (s : Substitution F V) (equations : List (Term F V × Term F V)) : Prop :=
  ∀ e ∈ equations, e.1.substitute s = e.2.substitute s

/-- Every other unifier is an instance of a most general one. -/
def MostGeneralUnifier (s : Substitution F V) (equations : List (Term F V × Term F V)) : Prop :=
  Unifies s equations ∧
    ∀ other, Unifies other equations → ∃ rest, ∀ x, other x = (s x).substitute rest

end Datalog.FirstOrder
