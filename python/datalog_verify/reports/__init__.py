"""The kernel's answers, in words."""
