"""The normal rules of clingo 5."""
