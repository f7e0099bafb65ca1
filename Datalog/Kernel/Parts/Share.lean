import Datalog.Kernel.Check.Check

/-!
# Checking one part

A check in `count` parts gives each code to the part that is its remainder. A part checks the steps
and the claimed rows whose first code it owns, and for each closing clause the instances in which it
owns the value of one chosen variable. Its share is only the rows that this can touch.
-/

namespace Datalog

structure Part where
  index : Nat
  count : Nat

@[inline] def Part.owns (part : Part) (code : Nat) : Bool :=
  code % part.count = part.index

/-- A request without its rows. -/
structure Outline where
  constants : Array Value
  program : List Clause
  closed : Relation → Bool
  claimed : Relation → Bool

def Request.outline (q : Request) : Outline :=
  ⟨q.constants, q.program, q.closed, q.claimed⟩

/-- Inferences of one shape: row `i` of `head` follows from the rows `i` of `body`. -/
structure Batch where
  head : Block
  body : Array Block

structure Share where
  given : List Block
  inferences : List Batch
  /-- The certified rows that clauses look up. -/
  model : List Block
  /-- The certified rows that `claim` is compared with. -/
  certified : List Block
  claim : List Block

/-- The atoms that a search for violations looks up. -/
def Clause.patterns (r : Clause) : List Pattern :=
  (r.head :: r.body).map (·.toPattern) ++ r.guards.filterMap (·.pattern?)

/-- The variable of the body that occurs in most atoms splits the most relations. -/
def Clause.splitVariable (r : Clause) : Option Variable :=
  let uses v := r.patterns.countP (·.terms.contains (some (.var v)))
  (r.body.flatMap atomVariables).maxOn? uses

/-- A name that no clause looks up. Its unary relation will hold the owned codes. -/
def ownership (P : List Clause) : Nat :=
  ((P.flatMap (·.patterns)).map (·.symbol.name)).max?.getD 0 + 1

def Part.ownedCodes (part : Part) (owned constants : Nat) : Block :=
  .gather (unary owned) ((Array.range constants).filter part.owns) fun code _ => code

/-- What a part searches of a clause. With no variable to split on, the owner of 0 gets it all. -/
def Clause.restrict (r : Clause) (part : Part) (owned : Nat) : Option Clause :=
  match r.splitVariable with
  | some v => some { r with body := r.body ++ [⟨unary owned, [.var v], rfl⟩] }
  | none => if part.owns 0 then some r else none

def Part.clausesHold (part : Part) (planner : Planner) (o : Outline) (model : Store) : Bool :=
  let owned := ownership o.program
  let closing := (o.program.filter (o.closed ·.head.symbol)).filterMap (·.restrict part owned)
  (model.firstMissing planner closing.zipIdx).2.isNone

@[inline] def Batch.inference (batch : Batch) (row : Nat) : Inference :=
  let block atom := if atom = 0 then batch.head else batch.body.getD (atom - 1) batch.head
  ⟨batch.body.size + 1, fun atom => (block atom).relation, fun atom => (block atom).cell row⟩

def Batch.isJustified (batch : Batch) (grounds : Grounds) : Bool :=
  allInRange (fun row => grounds.justify (batch.inference row)) 0 batch.head.rows

/-- A store of the blocks, unless they are too large or have an unknown code. -/
def storeOf (values : Values) (blocks : List Block) : Option Store :=
  if rowCount blocks ≤ capacity ∧ codesBelow values.size blocks then some (.load { values } blocks)
  else none

def Share.stepsHold (share : Share) (o : Outline) (values : Values) (model : Store) : Bool :=
  (storeOf values share.given).any fun given =>
    let grounds := .build (o.program.filter (·.usable o.closed)) given model
    share.inferences.all (·.isJustified grounds)

def Share.claimHolds (share : Share) (o : Outline) (values : Values) : Bool :=
  (storeOf values share.certified).any (·.agrees o.claimed share.claim)

def checkShare (planner : Planner) (o : Outline) (part : Part) (share : Share) : Bool :=
  (Values.ofArray o.constants).toOption.any fun values =>
    share.claimHolds o values &&
      (storeOf values (part.ownedCodes (ownership o.program) o.constants.size :: share.model)).any
        fun model => share.stepsHold o values model && part.clausesHold planner o model

end Datalog
