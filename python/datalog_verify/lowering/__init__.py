"""Rewriting and matching of rules."""
