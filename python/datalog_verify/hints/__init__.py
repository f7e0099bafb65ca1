"""Untrusted help for the kernel: strata and join plans."""
