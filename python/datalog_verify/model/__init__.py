"""The values that all other parts share: programs, proofs, verdicts and columns of codes."""
