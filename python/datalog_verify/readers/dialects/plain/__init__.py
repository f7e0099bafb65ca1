"""Plain Datalog: upper-case variables, and one kind of text whether quoted or not."""
