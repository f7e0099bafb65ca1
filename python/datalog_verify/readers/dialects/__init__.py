"""The rule languages. Each folder holds one: its values, its grammar and its reader."""
