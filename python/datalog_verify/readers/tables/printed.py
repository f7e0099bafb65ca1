"""Files that hold several relations: lists of atoms, and what clingo and Soufflé print."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Literal, TypeAlias

from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import InputError
from datalog_verify.readers.dialects.lexicon import DOUBLE_QUOTED, SINGLE_QUOTED
from datalog_verify.readers.json_objects import distinct_keys
from datalog_verify.readers.programs import read_ground_atoms
from datalog_verify.readers.tables.collector import Collector
from datalog_verify.readers.tables.delimited import read_delimited
from datalog_verify.readers.tables.layout import TableFile
from datalog_verify.readers.text import read_text

Content: TypeAlias = Literal["atoms", "output", "program", "other"]

_COMMENT = r"%\*[\s\S]*?\*%|/\*[\s\S]*?\*/|(?:%|//|#(?!\w))[^\n]*"
_STRING = rf"{DOUBLE_QUOTED}|(?<![\w']){SINGLE_QUOTED}"
_ATOM_START = rf"(?>(?:\s|{_COMMENT})*)(?:[\w:]+|<[^>\s]*>)(?:[ \t]*\(|\.(?:\s|\Z))"
_STATUS = r"(?m)^(SATISFIABLE|UNSATISFIABLE|UNKNOWN|OPTIMUM FOUND)[ \t\r]*$"
_STATUS_WORD = "SATISFIABLE|UNKNOWN|OPTIMUM"
_ANSWER = r"(?m)^Answer: \d+.*\n"
_BANNER = r"\s*(?:(?:py)?clingo|clasp) version "
_JSON = r'\s*\{\s*"Solver"'
_ATOM_LINE = r"(?m)^[\w']+\("
_SOUFFLE_TABLE = r"(?m)^-{15}\r?\n(.*?)\r?\n(?:.*\n)??={15}\r?\n"
_SOUFFLE_END = r"(?m)^={15}\r?$"


def is_marked_output(start: str) -> bool:
    """Whether a file that starts like this has the headings that only an engine prints."""
    starts = (_BANNER, _JSON, _SOUFFLE_TABLE)
    return any(re.match(mark, start) for mark in starts) or bool(re.search(_ANSWER, start))


def content_of(start: str) -> Content:
    """What a file that starts like this holds."""
    if is_marked_output(start) or re.search(_STATUS, start):
        return "output"
    code = re.sub(rf"{_STRING}|<[^>\s]*>|{_COMMENT}", "", start)
    if re.search(r"(?m):-|^\s*(?:\.decl|@import|@source)\b", code):
        return "program"
    return "atoms" if re.match(_ATOM_START, start) else "other"


def read_printed(path: Path, collector: Collector) -> set[Relation]:
    """Add the file's rows. Returns the relations that it claims by not mentioning them."""
    text, file = read_text(path, collector.options.encoding), str(path)
    if re.match(_SOUFFLE_TABLE, text):
        for name, rows in _souffle_tables(text, file):
            read_delimited(TableFile(name, path), [rows], collector)
        return _shown(collector) if collector.claimed else set()
    answer = _clingo_answer(text, file)
    if answer is None and "#show" in text:  # gringo --text repeats these
        text = re.sub(r"(?m)^#show(?: -?[\w']+/\d+)?\.[ \t\r]*$", "", text)
    before = sum(table.rows for table in collector.tables.values())
    dialect = collector.program.dialect
    definitions = () if collector.claimed else collector.program.definitions
    atoms = read_ground_atoms(text if answer is None else answer, dialect, file, definitions)
    collector.add_atoms(atoms, file)
    if not collector.claimed:
        return set()
    if collector.program.outputs:
        return _shown(collector)
    arities = collector.catalogue.arities
    if answer is not None:
        return {Relation(name, arity) for name in arities for arity in arities[name]}
    if before == sum(table.rows for table in collector.tables.values()):
        return {Relation(name, n) for name in collector.catalogue.derived for n in arities[name]}
    return set()


def _shown(collector: Collector) -> set[Relation]:
    arities = collector.catalogue.arities
    return {
        Relation(output.name, arity)
        for output in collector.program.outputs
        for arity in (arities[output.name] if output.arity is None else [output.arity])
    }


def _souffle_tables(text: str, file: str) -> Iterator[tuple[str, str]]:
    """Each relation of `souffle -D-`, and its rows."""
    start, end = re.compile(_SOUFFLE_TABLE), re.compile(_SOUFFLE_END)
    position = 0
    last = len(text.rstrip())
    while position < last:
        opening = start.match(text, position)
        closing = opening and end.search(text, opening.end())
        if not opening or not closing:
            line = text.count("\n", 0, position) + 1
            raise InputError("expected a whole table as Soufflé prints it", file, line)
        yield opening[1], text[opening.end() : closing.start()]
        position = closing.end() + 1


def _clingo_answer(text: str, file: str) -> str | None:
    """The atoms of the one answer, on the line where they stand. None if this is not clingo's."""
    if re.match(_JSON, text):
        return _clingo_json_answer(text, file)
    statuses = list(re.finditer(_STATUS, text)) if re.search(_STATUS_WORD, text) else []
    status = statuses[0] if statuses else None
    answers = list(re.finditer(_ANSWER, text)) if "Answer: " in text else []
    if not status and not answers and not re.match(_BANNER, text):
        return None
    if (status and status[1] in ("UNSATISFIABLE", "UNKNOWN")) or (
        not answers and re.match(_BANNER, text)
    ):
        raise InputError(f"clingo printed no answer{f' ({status[1]})' if status else ''}", file)
    start = answers[0].end() if answers else 0
    end = status.start() if status else len(text)
    # With -V0 an answer has no heading, only a line of its own.
    lines = 1 if answers else text.count("\n", 0, end)
    _require_one(max(len(answers), len(statuses), lines), file)
    stray = re.compile(_ATOM_LINE)
    if found := stray.search(text, 0, start) or stray.search(text, end):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError("this atom is outside of clingo's answer", file, line)
    return "\n" * text.count("\n", 0, start) + text[start:end]


def _clingo_json_answer(text: str, file: str) -> str:
    import json

    try:
        calls = json.loads(text, object_pairs_hook=distinct_keys)["Call"]
        answers = [" ".join(each["Value"]) for call in calls for each in call.get("Witnesses", ())]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"this is not the JSON that clingo prints ({error})", file) from None
    _require_one(len(answers), file)
    return answers[0]


def _require_one(answers: int, file: str) -> None:
    if answers != 1:
        raise InputError(
            f"clingo printed {answers} answers, and a stratified program has exactly one", file
        )
