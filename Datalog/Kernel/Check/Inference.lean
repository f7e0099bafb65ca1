import Datalog.Data.Filing
import Datalog.Kernel.Search

/-!
# Deciding one inference

All atoms of an inference are known, so a clause needs no join: it becomes a list of comparisons
between codes where they lie. Only guards need bindings, and so allocate.
-/

namespace Datalog

/-- A view of a conclusion, which is atom 0, and its premises. It is compiled away. -/
structure Inference where
  atoms : Nat
  relation : (atom : Nat) → Relation
  code : (atom column : Nat) → Nat

/-- An atom and a column. -/
abbrev Place := Nat × Nat

@[inline] def Inference.at (e : Inference) (place : Place) : Nat :=
  e.code place.1 place.2

def Clause.occurrences (r : Clause) : List (Term standard × Place) :=
  (r.head :: r.body).zipIdx.flatMap fun (a, atom) =>
    a.terms.zipIdx.map fun (t, column) => (t, atom, column)

/-- What an inference must show to be an instance of a clause. -/
structure Template where
  relations : Array Relation
  /-- Places, each with the code that it must hold. -/
  fixed : List (Place × Nat)
  /-- Places that must hold the same code. -/
  equal : List (Place × Place)
  /-- The guards, if there are any, with the places of the terms that they are given. -/
  guards : Option (Search × Array Place)

def Clause.guardQuery (r : Clause) : Query :=
  { goals := r.guards.map .guard, given := r.occurrences.map (·.1) }

/-- `judge` holds the relations that guards read. -/
def Clause.template (r : Clause) (judge : Store) : Template :=
  let occurrences := r.occurrences
  { relations := ((r.head :: r.body).map (·.symbol)).toArray
    fixed := occurrences.filterMap fun
      | (.constant c, place) => some (place, (judge.values.find c).getD judge.values.size)
      | (.var _, _) => none
    equal := occurrences.filterMap fun (t, place) =>
      ((occurrences.lookup t).filter (· != place)).map (place, ·)
    guards := if r.guards.isEmpty then none else
      some (r.guardQuery.compile judge {}, (occurrences.map (·.2)).toArray) }

@[inline] def Template.accepts (t : Template) (e : Inference) : Bool :=
  t.relations.size == e.atoms &&
    allInRange (fun atom => t.relations[atom]! == e.relation atom) 0 e.atoms &&
    t.fixed.all (fun (place, code) => e.at place == code) &&
    t.equal.all (fun (place, other) => e.at place == e.at other) &&
    t.guards.all fun (search, places) => (search.first (places.map e.at)).isSome

@[inline] def shapeOf (atoms : Nat) (relation : Nat → Relation) : UInt64 :=
  foldRange (fun shape atom => mixHash shape (hash (relation atom).name)) 0 atoms 0

/-- Builds the index that a pattern with `_` is looked up in. -/
def Store.indexFor (db : Store) (c : Guard) : Store :=
  match c.pattern?.filter (·.terms.contains none) with
  | some p => db.index p.symbol (p.columns.map (·.2)).toArray
  | none => db

/-- All that can justify an inference. -/
structure Grounds where
  given : Store
  templates : RuleIndex Place Template

def Grounds.build (P : List Clause) (given judge : Store) : Grounds :=
  let judge := (P.flatMap (·.guards)).foldl Store.indexFor judge
  { given
    templates := .ofList (fun t => shapeOf t.relations.size (t.relations[·]!))
      (·.fixed.map fun (place, code) => (place, hash code)) (P.map (·.template judge)) }

@[inline] def Grounds.justify (grounds : Grounds) (e : Inference) : Bool :=
  e.atoms == 1 && (grounds.given.rows (e.relation 0)).contains (e.code 0) ||
    grounds.templates.any (shapeOf e.atoms e.relation) (hash <| e.at ·) (·.accepts e)

end Datalog
