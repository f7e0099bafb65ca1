import Lake
open Lake DSL

package datalog where
  -- An unfinished proof is an error, not a warning.
  moreLeanArgs := #["-EhasSorry"]

@[default_target]
lean_lib Datalog where
  globs := #[Glob.submodules `Datalog]

@[default_target]
lean_exe checker where
  root := `Datalog.Checker.Main
