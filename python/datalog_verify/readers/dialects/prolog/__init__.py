"""The Datalog part of Prolog, with the values of SWI-Prolog 9."""

from datalog_verify.readers.dialects import Language

LANGUAGE = Language(
    "prolog",
    engine="SWI-Prolog",
    extensions=(".pl", ".pro", ".prolog"),
    marks=r"^[ \t]*:-\s*(?:table|dynamic|discontiguous|use_module|module)\b",
)
