"""Check the results of Datalog engines with a proved checker."""

__version__ = "0.1.0"
