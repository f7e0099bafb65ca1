"""The rule language of Soufflé 2, with words of 32 or 64 bits."""

from datalog_verify.readers.dialects import Language, ProofKind
from datalog_verify.readers.syntax.lexicon import SIGNED_32

LANGUAGE = Language(
    "souffle",
    engine="Soufflé",
    extensions=(".dl",),
    marks=(
        r"(?<![^\s.)])\.(?:decl|comp)\s+[\w?]|^[ \t]*[#.]include\s*\"[^\"\n]*\"(?![ \t]*\.)"
        r"|^[ \t]*#[ \t]*(?:(?:define|ifn?def)[ \t]+\w|include[ \t]*<[^>\n]*>(?![ \t]*\.))"
    ),
    has_preprocessor=True,
    wraps_outside=SIGNED_32,
    proof_kind=ProofKind("Soufflé proof", ("proof", "rules")),
)
