"""The normal rules of clingo 5."""

from datalog_verify.readers.dialects import Language
from datalog_verify.readers.syntax.lexicon import SIGNED_32

LANGUAGE = Language(
    "clingo",
    engine="clingo",
    extensions=(".lp", ".asp", ".clingo", ".gringo"),
    marks=r"#(?:show|const|program|defined|include)\b",
    wraps_outside=SIGNED_32,
)
