"""The rule language of Nemo 0.10, and the `@source` of its earlier versions."""

from collections.abc import Mapping

from datalog_verify.readers.dialects import Language, ProofKind


def _is_trace(proof: object) -> bool:
    if isinstance(proof, Mapping):
        return any(key in proof for key in ("finalConclusion", "inferences", "fact", "subtraces"))
    return type(proof).__name__ == "NemoTrace"


LANGUAGE = Language(
    "nemo",
    engine="Nemo",
    extensions=(".rls",),
    marks=r"@(?:prefix|base|import|export|source|output|parameter)\b|[(,]\s*\?\w|<\w+://",
    proof_kind=ProofKind("Nemo trace", ("finalConclusion", "inferences"), _is_trace),
)
