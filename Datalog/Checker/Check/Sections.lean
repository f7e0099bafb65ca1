import Datalog.Checker.Protocol.Input
import Datalog.Checker.Rules
import Datalog.Data.Loops
import Datalog.Data.Words
import Datalog.Spec.Request

/-!
# The rows of a `check` request

They are read from the compact form, or packed from the plain one, as sections of words. The kernel
gets those very bytes, with the positions at which atoms and premises start.
-/

namespace Datalog.Checker.Check

def sectionNames : List String := ["facts", "steps", "premise_counts", "premises", "claim"]

structure Sections where
  constants : Array Value
  relations : Array Relation
  bytes : ByteArray
  /-- In words, in the order of `sectionNames`. -/
  lengths : List Nat

/-- The keys `constants` and `relations` of the compact form, with no rows yet. -/
def readTables (names : Names) (fields : Fields) : Command Sections := do
  let numbering ← Numbering.new (α := Relation)
  for (relation, code) in (← fields.list "relations" names.relation).zipIdx do
    if (← numbering.code relation) != code then malformed s!"relation {code} is listed twice"
  return ⟨(← fields.list "constants" constant).toArray, ← numbering.keys, .empty, []⟩

def readCompact (names : Names) (fields : Fields) : Command Sections := do
  let tables ← readTables names fields
  let sections ← record "sections" sectionNames (← fields.required "sections")
  let lengths ← sectionNames.mapM fun name => (sections.optional name).elim (pure 0) (asNat name)
  return { tables with lengths, bytes := ← readLastWords lengths.sum }

def packPlain (names : Names) (fields : Fields) : Command Sections := do
  let (constants, relations) := (← Numbering.new (α := Value), ← Numbering.new (α := Relation))
  let words (json : Json) : Command (List Nat) := do
    let a ← names.fact json
    return (← relations.code a.symbol) :: (← a.terms.mapM (constants.code ·))
  -- No step has the position `capacity`, so it stands for all that a word cannot hold.
  let premise (json : Json) : Command Nat := do
    let n ← asInt "a premise" json
    return if n < 0 then capacity else min n.toNat capacity
  let facts ← fields.list "facts" words
  let steps ← fields.list "steps" fun json => do
    let step ← record "a step" ["atom", "premises"] json
    return (← words (← step.required "atom"), ← step.list "premises" premise)
  let claim ← fields.list "claim" words
  let sections :=
    [facts.flatten, steps.flatMap (·.1), steps.map (·.2.length), steps.flatMap (·.2), claim.flatten]
  return { constants := ← constants.keys, relations := ← relations.keys
           bytes := sections.foldl (List.foldl Words.push) .empty
           lengths := sections.map (·.length) }

namespace Sections

/-- The section's first word, and the one after its last. -/
def span (s : Sections) (name : String) : Nat × Nat :=
  let position := sectionNames.idxOf name
  ((s.lengths.take position).sum, (s.lengths.take (position + 1)).sum)

/-- Folds over a section's atoms, each given by its relation and its first word. -/
@[inline] def foldAtoms {σ : Type} (s : Sections) (name : String) (init : σ)
    (add : σ → Relation → Nat → σ) : Command σ :=
  let rec @[specialize] go (position stop : Nat) (state : σ) : Command σ :=
    if position < stop then
      match s.relations[Words.get s.bytes position]? with
      | none => malformed s!"{name} has an unknown relation code"
      | some relation =>
        if stop ≤ position + relation.arity then malformed s!"{name} ends within an atom"
        else go (position + 1 + relation.arity) stop (add state relation position)
    else pure state
  termination_by stop - position
  go (s.span name).1 (s.span name).2 init

/-- A block for each run of atoms of one relation. -/
def blocks (s : Sections) (name : String) : Command (List Block) :=
  List.reverse <$> s.foldAtoms name [] fun blocks relation position =>
    let next _ : Block := ⟨relation, 1, s.bytes, position + 1, relation.arity + 1⟩
    match blocks with
    | last :: earlier =>
      if last.relation = relation then { last with rows := last.rows + 1 } :: earlier
      else next () :: last :: earlier
    | [] => [next ()]

def steps (s : Sections) : Command Steps := do
  let (counts, countsStop) := s.span "premise_counts"
  let (first, stop) := s.span "premises"
  let count := countsStop - counts
  let atomStarts ← s.foldAtoms "steps" (Array.emptyWithCapacity count) fun starts _ => starts.push
  if atomStarts.size != count then malformed "premise_counts must have one word for each step"
  let premiseStarts := foldRange (fun starts i => starts.push (starts.back! + Words.get s.bytes i))
    counts countsStop ((Array.emptyWithCapacity (count + 1)).push first)
  let asked := premiseStarts.back!
  if stop < asked then malformed "premise_counts asks for more premises than there are"
  if asked < stop then malformed "premise_counts leaves premises over"
  return { relations := s.relations, bytes := s.bytes, atomStarts, premiseStarts }

end Sections

end Datalog.Checker.Check
