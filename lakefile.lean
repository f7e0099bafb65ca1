import Lake
open Lake DSL

package datalog where
  leanOptions := #[⟨`warningAsError, true⟩, ⟨`autoImplicit, false⟩]
  -- These let the C compiler inline the kernel's small functions.
  moreLeancArgs := #["-fno-semantic-interposition", "-ULEAN_EXPORTING", "-finline-limit=2000"]

@[default_target]
lean_lib Datalog where
  globs := #[.submodules `Datalog.Spec, .submodules `Datalog.Data, .submodules `Datalog.Kernel,
    .submodules `Datalog.Hints, .submodules `Datalog.Proofs, .andSubmodules `Datalog.Guarantees]

-- It is built through `checker` alone. As a target, it would not wait for the audit's record.
lean_lib Shell where
  globs := #[.submodules `Datalog.Checker]

/-- The guarantees and their axioms. It cannot be made unless all of them are proved. -/
target auditRecord pkg : System.FilePath := do
  let recorder := pkg.dir / "build-aux" / "RecordAudit.lean"
  let some guarantees := pkg.findModule? `Datalog.Guarantees | error "there are no guarantees"
  let sources ← inputDir (pkg.dir / "Datalog") (text := true) fun _ => true
  let inputs := (← guarantees.olean.fetch).mix sources |>.mix (← inputTextFile recorder)
  let record := pkg.buildDir / "audit.json"
  buildFileAfterDep record inputs (text := true) fun _ => do
    let cmd := (← getLean).toString
    let env ← getAugmentedEnv
    IO.FS.writeFile record (← captureProc { cmd, args := #[recorder.toString], cwd := pkg.dir, env })

lean_lib Audit where
  roots := #[`Datalog.Checker.Audit]
  needs := #[auditRecord]

target process pkg : System.FilePath := do
  let source ← inputTextFile (pkg.dir / "Datalog" / "Checker" / "process.c")
  buildO (pkg.buildDir / "process.o") source #[] #["-O2", "-fPIC"]

@[default_target]
lean_exe checker where
  root := `Datalog.Checker.Main
  moreLinkObjs := #[process]
