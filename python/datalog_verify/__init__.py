"""Check the results of Datalog engines with a proved checker."""
