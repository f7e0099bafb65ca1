import Lake
open Lake DSL

package datalog where
  leanOptions := #[⟨`warningAsError, true⟩, ⟨`autoImplicit, false⟩]
  -- These let the C compiler inline the kernel's small functions.
  moreLeancArgs := #["-fno-semantic-interposition", "-ULEAN_EXPORTING", "-finline-limit=2000"]

@[default_target]
lean_lib Datalog where
  globs := #[.submodules `Datalog]

target process pkg : System.FilePath := do
  let source ← inputTextFile (pkg.dir / "Datalog" / "Checker" / "process.c")
  buildO (pkg.buildDir / "process.o") source #[] #["-O2", "-fPIC"]

@[default_target]
lean_exe checker where
  root := `Datalog.Checker.Main
  moreLinkObjs := #[process]
