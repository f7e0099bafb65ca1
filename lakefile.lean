import Lake
open Lake DSL

package datalog where
  leanOptions := #[⟨`warningAsError, true⟩, ⟨`autoImplicit, false⟩]

@[default_target]
lean_lib Datalog where
  globs := #[.submodules `Datalog]
