import Std.Data.HashSet
import Datalog.Kernel.Claim
import Datalog.Kernel.Search

/-! Untrusted: what a report wants to know of a model once the verdict is given. -/

namespace Datalog.Store

/-- The claimed rows of the relation that are not in the store, each once. -/
def unsupported (db : Store) (claim : List Block) (r : Relation) : Rows :=
  let rows := db.rows r
  (claim.filter (·.relation = r)).foldl (init := (Table.empty db.values r).rows) fun found b =>
    foldRange (fun found k => if rows.contains (b.cell k) then found else found.insert (b.cell k))
      0 b.rows found

/-- The positions of the relation's rows that the claim lacks. -/
def missing (db : Store) (claim : List Block) (r : Relation) : Array Nat :=
  let flags := db.ticks claim r
  foldRange (fun found k => if flags[k + 1]! == 0 then found.push k else found) 0 (db.size r) #[]

/-- The query's distinct outputs, from each row of values for its given terms in turn. It stops
once it has more than `most`. -/
def outputs (db : Store) (planner : Planner) (q : Query) (given : List (List Value)) (most : Nat) :
    Store × Array (List Value) :=
  let samples := (given.take 128).map fun row => (db.values.encode Values.borrow #[] row).2
  let q := { q with samples := samples.toArray, runs := given.length }
  let (db, plan) := planner.consult db q none
  let s := q.compile db plan
  let emit (values : Values) (env : Bindings) (found : Array _ × Std.HashSet (List Value)) :=
    let row := s.output.toList.map (values.get env[·]!)
    if found.2.contains row || (firstMatch s.confirm values env).isNone then found
    else (found.1.push row, found.2.insert row)
  let enough (found : Array _ × _) : Bool := most < found.1.size
  let found := given.foldl (init := (#[], {})) fun found row =>
    s.run enough emit (s.values.encode Values.borrow s.constants row) found
  (db, found.1)

end Datalog.Store
