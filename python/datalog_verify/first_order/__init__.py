"""First-order logic: terms with function symbols, unification, SLD resolution, finite models."""
