import Lean
import Datalog.Guarantees

/-!
# The record behind `audit`

The build runs this file, and the checker holds the JSON that it prints. It fails if a guarantee
rests on any axiom but Lean's three standard ones, and then there is no checker.
-/

open Lean

def standardAxioms : List Name := [``propext, ``Classical.choice, ``Quot.sound]

/-- The theorems that are written in a module, in their order. -/
def theoremsIn (module : ModuleData) : MetaM (Array Name) := do
  let written ← module.constants.filterMapM fun constant => do
    let some place ← findDeclarationRanges? constant.name | return none
    return if constant.isTheorem then some (place.range.pos.line, constant.name) else none
  return (written.qsort (·.1 < ·.1)).map (·.2)

/-- Those of Datalog/Guarantees.lean, and then those of the folder beside it. -/
def guarantees : MetaM (Array Name) := do
  let header := (← getEnv).header
  let modules := (header.moduleNames.zip header.moduleData).filter
    ((`Datalog.Guarantees).isPrefixOf ·.1)
  let names ← (modules.qsort (·.1.toString < ·.1.toString)).flatMapM (theoremsIn ·.2)
  if names.isEmpty then throwError "no guarantees" else return names

/-- `Datalog.FirstOrder.Unification.Guarantees.unifyClash` is listed as `Unification.unifyClash`. -/
def shortName : Name → String
  | .str (.str (.str _ area) "Guarantees") name => s!"{area}.{name}"
  | other => other.toString

def describe (name : Name) : MetaM Json := do
  let axioms := (← collectAxioms name).qsort Name.lt
  for assumption in axioms do
    unless standardAxioms.contains assumption do
      throwError "{name} rests on an assumption that is not permitted: {assumption}"
  let inItsNamespace (context : Core.Context) := { context with currNamespace := name.getPrefix }
  let statement ← withTheReader Core.Context inItsNamespace do
    PrettyPrinter.ppExpr (← getConstInfo name).type
  return json% {
    name: $(shortName name),
    statement: $(f!"{shortName name} :{statement.indentD}".pretty (width := 100)),
    assumptions: $axioms }

def trustedFiles : IO (Array Json) := do
  let filesIn (folder : System.FilePath) := do
    let files ← (← folder.walkDir).filterM fun path => return !(← path.isDir)
    return (files.map toString).qsort
  let paths := (← filesIn "Datalog/Spec") ++ #["Datalog/Guarantees.lean"]
    ++ (← filesIn "Datalog/Guarantees") ++ (← filesIn "Datalog/Checker")
    ++ #["build-aux/RecordAudit.lean"]
  paths.mapM fun (path : String) => do
    let bytes ← IO.FS.readBinFile path
    return json% { path: $path, lines: $(bytes.data.count '\n'.toUInt8), bytes: $bytes.size }

run_meta do
  IO.println (json% {
    versions: { Lean: $versionStringCore },
    guarantees: $(← (← guarantees).mapM describe),
    trusted: $(← trustedFiles) }).compress
