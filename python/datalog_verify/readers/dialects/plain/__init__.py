"""Plain Datalog: upper-case variables, and one kind of text whether quoted or not."""

from datalog_verify.readers.dialects import Language

LANGUAGE = Language("plain", extensions=(".dl",))
