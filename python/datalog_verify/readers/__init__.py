"""Readers of programs, facts and results. They are trusted: a verdict is about what they read."""
