import Datalog.Checker.Check.Request
import Datalog.Checker.Evaluate
import Datalog.Kernel.Parts.Split

/-!
# The commands for a check in parts

`part` checks one part of a whole request, `split` writes that part's share as a request of its own,
and `share` checks such a request. Its `sections` list blocks, whose words follow in that order.
-/

namespace Datalog.Checker.Parts

open Check

def readPart (fields : Fields) : Command Part := do
  if let .arr [.int (.ofNat index), .int (.ofNat count)] ← fields.required "part" then
    if index < count then return ⟨index, count⟩
  malformed "part must be [k, n] with 0 <= k < n"

def answer (part : Part) (yes : String) (holds : Bool) : Command Bool :=
  verdict holds (if holds then yes else "rejected") [("part", .nats [part.index, part.count])]

def part (request : Json) : Command Bool := do
  let fields ← record "the request" ("part" :: compactKeys) request
  let (part, names) := (← readPart fields, ← Names.new)
  let q ← readGraph names fields (← readCompact names fields)
  answer part "accepted" ((splitOff q part).any (checkShare samplingPlanner q.outline part))

def writeShare (names : Names) (fields : Fields) (share : Share) (path : String) :
    Command Unit := do
  let listed (blocks : List Block) : BaseIO Json :=
    .arr <$> blocks.mapM fun b => names.relationJson b.relation [b.rows]
  let batches := share.inferences.map fun batch => batch.head :: batch.body.toList
  let sections := Json.obj [("given", ← listed share.given), ("model", ← listed share.model),
    ("certified", ← listed share.certified), ("claim", ← listed share.claim),
    ("inferences", .arr (← batches.mapM fun atoms => return .obj [("atoms", ← listed atoms)]))]
  let kept := fields.filter (readable ·.1 ∉ ["version", "command", "output", "sections"])
  let header := line (("command", "share") :: ("sections", sections) :: kept)
  let blocks := share.given ++ share.model ++ share.certified ++ share.claim ++ batches.flatten
  let unfinished := path ++ ".partial"
  let write : IO Unit := do
    let file ← IO.FS.Handle.mk unfinished .write
    (s!"{header.size}\n".toUTF8 :: header :: blocks.map (·.bytes)).forM file.write
    file.flush
    IO.FS.rename unfinished path
  if let .error cause ← write.toBaseIO then
    discard (IO.FS.removeFile unfinished).toBaseIO
    failed s!"cannot write the share: {cause}"

def split (request : Json) : Command Bool := do
  let fields ← record "the request" ("output" :: "part" :: compactKeys) request
  let (part, names) := (← readPart fields, ← Names.new)
  let path ← asString "output" (← fields.required "output")
  let share := splitOff (← readGraph names fields (← readCompact names fields)) part
  share.forM (writeShare names fields · path)
  answer part "written" share.isSome

def readShare (names : Names) (json : Json) : Command Share := do
  let sections ← record "sections" ["given", "model", "certified", "claim", "inferences"] json
  let blocks := Evaluate.readBlocks names
  let (given, model) := (← blocks sections "given", ← blocks sections "model")
  let (certified, claim) := (← blocks sections "certified", ← blocks sections "claim")
  let inferences ← sections.list "inferences" fun json => do
    let head :: body ← blocks (← record "a batch" ["atoms"] json) "atoms"
      | malformed "a batch must have an atom"
    return { head, body := body.toArray }
  discard (readLastWords 0)
  return { given, model, certified, claim, inferences }

def share (request : Json) : Command Bool := do
  let fields ← record "the request" ("part" :: compactKeys) request
  let (part, names) := (← readPart fields, ← Names.new)
  let q ← readGraph names fields (← readTables names fields)
  let share ← readShare names (← fields.required "sections")
  answer part "accepted" (checkShare samplingPlanner q.outline part share)

end Datalog.Checker.Parts
