import Datalog.Kernel.Parts.Share

/-!
# Splitting a share off a request

Each list of rows is filtered by what the part owns or needs, and copied into blocks of its own.
-/

namespace Datalog

/-- A row has the code 0 in the columns that it lacks, so that an empty row has an owner too. -/
@[inline] def Part.ownsColumn (part : Part) (relation : Relation) (code : Nat → Nat)
    (column : Nat) : Bool :=
  part.owns (if column < relation.arity then code column else 0)

/-- A part needs the rows of the relation in which it owns all these columns. -/
abbrev Demand := Relation × List Nat

def Pattern.demand (p : Pattern) (split : Option Variable) : Demand :=
  (p.symbol, (p.columns.filter fun (t, _) => split.map Term.var = some t).map (·.2))

/-- Any step may use any usable clause, so a part needs all that their guards read. -/
def Outline.demands (o : Outline) (part : Part) : List Demand :=
  (o.program.filter (·.usable o.closed)).flatMap (·.guards.flatMap (·.reads.map (·, []))) ++
    (o.program.filter (o.closed ·.head.symbol)).flatMap fun r =>
      if r.splitVariable.isSome || part.owns 0 then r.patterns.map (·.demand r.splitVariable)
      else []

@[inline] def filterRows (blocks : List Block) (keep : Relation → (Nat → Nat) → Bool) :
    List Block :=
  (blocks.map fun b => b.filter fun row => keep b.relation (b.cell row)).filter (·.rows != 0)

def Part.ownedRows (part : Part) (blocks : List Block) : List Block :=
  filterRows blocks (part.ownsColumn · · 0)

def Part.demandedRows (part : Part) (demands : List Demand) (blocks : List Block) : List Block :=
  let filed := Filing.ofList (hash ·.1) (Std.HashSet.ofList demands).toList
  filterRows blocks fun relation code => (filed.find (hash relation)).any fun demand =>
    demand.1 == relation && demand.2.all (part.ownsColumn relation code)

/-- The relations of a step and of its premises. -/
def Steps.shape (s : Steps) (i : Nat) : Relation × List Relation :=
  (s.relationOf i, (tuple (s.premiseCount i) (s.premise i)).map s.relationOf)

/-- The picked steps, which have this shape, each with the atoms of its premises. -/
def Steps.batch (s : Steps) (shape : Relation × List Relation) (picked : Array Nat) : Batch where
  head := .gather shape.1 picked s.cell
  body := shape.2.toArray.mapIdx fun k relation => .gather relation picked (s.cell <| s.premise · k)

def Part.batches (part : Part) (s : Steps) : List Batch :=
  (groupRange s.count (fun i => part.ownsColumn (s.relationOf i) (s.cell i) 0) s.shape).map
    fun group => s.batch group.1 group.2

def Request.share (q : Request) (part : Part) : Share :=
  let certified := q.facts ++ q.storedSteps
  { given := part.ownedRows q.facts
    inferences := part.batches q.steps
    model := part.demandedRows (q.outline.demands part) certified
    certified := part.ownedRows (certified.filter (q.claimed ·.relation))
    claim := part.ownedRows q.claim }

/-- The part's share, unless the request fails one of the tests that need all of it. -/
def splitOff (q : Request) (part : Part) : Option Share :=
  if q.admission.isOk && allInRange q.steps.inOrder 0 q.steps.count then some (q.share part) else none

end Datalog
