"""Talking to the proved checker."""
