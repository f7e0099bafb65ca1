import Datalog.Data.Index
import Datalog.Data.Values

/-!
# The store

A set of facts: the table of values, and for each relation its rows and their indexes.
-/

namespace Datalog

structure Table where
  rows : Rows
  indexes : List Index := []

def Table.empty (values : Values) (r : Relation) : Table :=
  { rows := { width := r.arity.toUInt32, grain := Rows.grainFor values.size } }

structure Store where
  values : Values
  tables : Std.HashMap Relation Table := {}

namespace Store

def table (db : Store) (r : Relation) : Table :=
  match db.tables[r]? with
  | some t => t
  | none => .empty db.values r

def rows (db : Store) (r : Relation) : Rows := (db.table r).rows

def size (db : Store) (r : Relation) : Nat := (db.rows r).count

@[inline] def modify (db : Store) (r : Relation) (change : Table → Table) : Store :=
  let ⟨values, tables⟩ := db
  ⟨values, tables.alter r fun t => some (change (t.getD (.empty values r)))⟩

@[inline] def modifyRows (db : Store) (r : Relation) (change : Rows → Rows) : Store :=
  db.modify r fun t => { t with rows := change t.rows }

/-- Builds the index on these columns, or brings it up to date. -/
def index (db : Store) (r : Relation) (columns : Array Nat) : Store :=
  let codes := db.values.size
  db.modify r fun ⟨rows, indexes⟩ =>
    let (same, others) := indexes.partition (·.columns == columns)
    ⟨rows, (same.headD (.empty columns 1)).catchUp rows codes :: others⟩

def load (db : Store) (blocks : List Block) : Store :=
  blocks.foldl (init := db) fun db b =>
    db.modifyRows b.relation <| foldRange (fun rows k => rows.insert (b.cell k)) 0 b.rows

/-- The fact's position in its relation, counted from 1, or 0 if it is absent. -/
def find (db : Store) (a : Fact) : Nat :=
  let (_, codes) := db.values.encode Values.borrow #[] a.terms
  (db.rows a.symbol).find (codes[·]!)

def holds (db : Store) (a : Fact) : Bool := db.find a != 0

end Store

end Datalog
