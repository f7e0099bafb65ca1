"""The values that all other parts share: programs, proofs, errors and columns of codes."""
