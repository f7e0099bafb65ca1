import Datalog.Spec.Clauses

/-!
# Safety

A clause is read in this order: body atoms, guards, head. It is safe if every variable has a value
by the time that it is needed.
-/

namespace Datalog

def Guard.terms : Guard → List (Term standard)
  | .negated p => p.terms.filterMap id
  | .test _ left right => left.leaves ++ right.leaves
  | .between v low high => .var v :: (low.leaves ++ high.leaves)
  | .aggregate v _ p _ => .var v :: p.terms.filterMap id

/-- The terms that must have values before the guard is read. It binds the others. -/
def Guard.needs : Guard → List (Term standard)
  | .test .equal (.leaf (.var _)) right => right.leaves
  | .between _ low high => low.leaves ++ high.leaves
  | .aggregate _ _ p _ => p.terms.filterMap id
  | c => c.terms

def variablesIn (terms : List (Term standard)) : List Variable :=
  terms.flatMap termVariables

/-- The variables that the guards, and then `last`, need while they are unbound. -/
def unbound (bound : List Variable) (last : List Variable) : List Guard → List Variable
  | [] => last.filter (· ∉ bound)
  | c :: rest =>
    (variablesIn c.needs).filter (· ∉ bound) ++ unbound (variablesIn c.terms ++ bound) last rest

def Clause.unsafeVariables (r : Clause) : List Variable :=
  unbound (r.body.flatMap atomVariables) (atomVariables r.head) r.guards

def Clause.Safe (r : Clause) : Prop :=
  r.unsafeVariables = []

/-- A proof step shows the head, so there its variables count as bound. -/
def Clause.unshownVariables (r : Clause) : List Variable :=
  unbound ((r.head :: r.body).flatMap atomVariables) [] r.guards

abbrev unary (name : Nat) : Relation := ⟨name, 1, by decide⟩

/-- Gives each unsafe variable an atom of the unary relation that is named `domain`. -/
def makeSafe (domain : Nat) (r : Clause) : Clause :=
  { r with body := r.body ++ r.unsafeVariables.eraseDups.map (⟨unary domain, [.var ·], rfl⟩) }

/-- `reduct`, with the unsafe variables ranging over `D` alone. -/
def reductOver (D : Value → Prop) (P : List Clause) (M : Interpretation standard) :
    GroundProgram standard :=
  fun ground => ∃ r ∈ P, ∃ g, ruleGrounding r.toRule g = ground ∧
    (∀ c ∈ r.guards, c.Holds M g) ∧ ∀ v ∈ r.unsafeVariables, D (g v)

end Datalog
