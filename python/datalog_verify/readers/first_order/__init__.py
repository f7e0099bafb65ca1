"""The syntax of first-order logic: terms, clauses, formulas and finite models."""
