import Datalog.Kernel.Store

/-! The comparison of a store with a claim, which looks each claimed row up once. -/

namespace Datalog.Store

/-- A flag for each stamp that a claimed row of the relation has. The flag 0 is set if some claimed
row is not in the store. -/
def ticks (db : Store) (claim : List Block) (r : Relation) : ByteArray :=
  let rows := db.rows r
  (claim.filter (·.relation = r)).foldl (init := Words.zeros (rows.count / 4 + 1)) fun flags b =>
    foldRange (fun flags k => flags.set! (rows.find (b.cell k)) 1) 0 b.rows flags

def agreesOn (db : Store) (claim : List Block) (r : Relation) : Bool :=
  let flags := db.ticks claim r
  flags[0]! == 0 && allInRange (flags[·]! != 0) 1 (db.size r + 1)

/-- The claim holds the store's facts of the claimed relations, and no others. -/
def agrees (db : Store) (claimed : Relation → Bool) (claim : List Block) : Bool :=
  claim.all (fun b => b.rows = 0 || claimed b.relation && db.tables.contains b.relation) &&
    db.tables.keys.all fun r => !claimed r || db.agreesOn claim r

end Datalog.Store
