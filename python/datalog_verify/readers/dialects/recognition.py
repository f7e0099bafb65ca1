"""A program's text, and which dialect it is written in."""

import re
from pathlib import Path

from datalog_verify.model.programs import Dialect
from datalog_verify.readers.dialects.lexicon import DOUBLE_QUOTED

_EXTENSIONS: dict[str, Dialect] = {
    ".rls": "nemo",
    **dict.fromkeys((".lp", ".asp", ".clingo", ".gringo"), "clingo"),
    **dict.fromkeys((".pl", ".pro", ".prolog"), "prolog"),
}
_MARKS: dict[Dialect, str] = {
    "souffle": r"(?<![^\s.)])\.(?:decl|comp)\s+[\w?]|^[ \t]*[#.]include\s*\"[^\"\n]*\"(?![ \t]*\.)",
    "nemo": r"@(?:prefix|base|import|export|source|output|parameter)\b|[(,]\s*\?\w|<\w+://",
    "clingo": r"#(?:show|const|program|defined|include)\b",
    "prolog": r"^[ \t]*:-\s*(?:table|dynamic|discontiguous|use_module|module)\b",
}
_COMMENT = r"%\*[\s\S]*?(?:\*%|\Z)|/\*[\s\S]*?(?:\*/|\Z)|(?:%|//).*"
_IGNORED = rf"{DOUBLE_QUOTED}|\".*|'[^'\n]*'|{_COMMENT}"


def recognise(text: str, file: Path | None) -> Dialect:
    """The extension decides; failing that, a construct of one dialect alone; else it is plain."""
    extension = "" if file is None else Path(file.name.lower().removesuffix(".gz")).suffix
    if extension in _EXTENSIONS:
        return _EXTENSIONS[extension]
    candidates: list[Dialect] = ["souffle"] if extension == ".dl" else list(_MARKS)
    marks = "|".join(f"(?P<{dialect}>{_MARKS[dialect]})" for dialect in candidates)
    found = {match.lastgroup for match in re.finditer(f"{marks}|{_IGNORED}", text, re.MULTILINE)}
    return next((dialect for dialect in candidates if dialect in found), "plain")
