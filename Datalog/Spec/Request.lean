import Datalog.Spec.Input

/-!
# A request to check a proof

An input with an ordered graph of steps, which stay in the bytes that were read, and what a yes says
about it.
-/

namespace Datalog

/-- Both lists of starts hold positions of words in `bytes`. -/
structure Steps where
  relations : Array Relation
  bytes : ByteArray
  /-- A step's atom is the code of its relation, and then those of its constants. -/
  atomStarts : Array Nat
  /-- A step's premises end where those of the next step start. -/
  premiseStarts : Array Nat

namespace Steps

def count (s : Steps) : Nat :=
  s.atomStarts.size

def relation (s : Steps) (i : Nat) : Relation :=
  s.relations[wordAt s.bytes s.atomStarts[i]!]!

def code (s : Steps) (i column : Nat) : Nat :=
  wordAt s.bytes (s.atomStarts[i]! + 1 + column)

def premises (s : Steps) (i : Nat) : List Nat :=
  let start := s.premiseStarts[i]!
  (List.range' start (s.premiseStarts[i + 1]! - start)).map (wordAt s.bytes)

end Steps

structure Request extends Input where
  steps : Steps
  /-- The relations to prove complete. -/
  closed : Relation → Bool

/-- A proof may use a clause only if all that its guards read is proved complete. -/
def Clause.usable (r : Clause) (closed : Relation → Bool) : Bool :=
  r.guards.all (·.reads.all closed)

def Clause.Admissible (r : Clause) (closed : Relation → Bool) : Prop :=
  r.unshownVariables = [] ∧
    (closed r.head.symbol → r.Safe ∧ r.usable closed ∧ ∀ a ∈ r.body, closed a.symbol)

namespace Request

def stepFact (q : Request) (i : Nat) : Fact :=
  factOf q.constants (q.steps.relation i) (q.steps.code i)

def certified (q : Request) : Interpretation standard :=
  fun a => q.given a ∨ ∃ i < q.steps.count, q.stepFact i = a

/-- The step follows from earlier ones, with the guards judged by `M`. -/
def ValidStep (q : Request) (M : Interpretation standard) (i : Nat) : Prop :=
  (∀ j ∈ q.steps.premises i, j < i) ∧
    justified (reduct (q.program.filter (·.usable q.closed)) M) q.given (q.stepFact i)
      ((q.steps.premises i).map q.stepFact)

def ValidSteps (q : Request) (M : Interpretation standard) : Prop :=
  ∀ i < q.steps.count, q.ValidStep M i

/-- The clauses of the closed relations yield nothing that is not certified. -/
def NothingMissing (q : Request) : Prop :=
  model (reduct (q.program.filter (q.closed ·.head.symbol)) q.certified) q.given q.certified

/-- The requests that get a verdict. All others are refused. -/
structure Admissible (q : Request) : Prop where
  input : q.WellFormed
  fits : rowCount q.facts + q.steps.count ≤ capacity
  codes : ∀ i < q.steps.count, ∀ column < (q.steps.relation i).arity,
    q.steps.code i column < q.constants.size
  clauses : ∀ r ∈ q.program, r.Admissible q.closed
  strata : Stratifies q.stratum q.program

end Request

end Datalog
