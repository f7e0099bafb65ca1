"""Finding tables, splitting them and typing their cells, under the conventions of any dialect."""
