import Datalog.Kernel.Search

/-! Is a store closed under a clause? Search for a match of its body whose head is absent. -/

namespace Datalog

def Atom.toPattern (a : Atom standard) : Pattern :=
  ⟨a.symbol, a.terms.map some, by simp [a.length_terms]⟩

def Clause.violations (r : Clause) (db : Store) : Query :=
  { goals := r.body.map db.whole ++ (r.guards ++ [Guard.negated r.head.toPattern]).map .guard }

/-- The store comes back with the indexes that the planner asked for. -/
def Store.violation (db : Store) (planner : Planner) (r : Clause) :
    Store × Option (Grounding standard) :=
  let q := r.violations db
  let (db, plan) := planner.consult db q none
  let search := q.compile db plan
  let scope := search.scope
  (db, search.first.map (scope.grounding ·))

end Datalog
