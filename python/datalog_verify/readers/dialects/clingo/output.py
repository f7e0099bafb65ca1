"""What clingo and gringo print, and the symbols of clingo's Python library."""

import re
from typing import Any

from datalog_verify.model.constants import MAX_VALUE_DEPTH, Constant, Constructed, String
from datalog_verify.model.errors import InputError
from datalog_verify.readers.json_objects import distinct_keys
from datalog_verify.readers.tables.outputs import Output, Printout

_STATUS = r"(?m)^(SATISFIABLE|UNSATISFIABLE|UNKNOWN|OPTIMUM FOUND)[ \t\r]*$"
_STATUS_WORD = "SATISFIABLE|UNKNOWN|OPTIMUM"
_ANSWER = r"(?m)^Answer: \d+.*\n"
_BANNER = r"\s*(?:(?:py)?clingo|clasp) version "
_COMPETITION_BANNER = r"\s*% (?:(?:py)?clingo|clasp) version .*\n% Reading from "
_COMPETITION_STATUS = r"(?m)^(ANSWER|INCONSISTENT)[ \t\r]*$"
_JSON = r'\s*\{\s*"Solver"'
_ATOM_LINE = r"(?m)^[\w']+\("
_PROJECTION = r"(?m)^#p_[\w']+\(.*\)\.[ \t\r]*$"
"""What gringo adds for a negated atom with `_`."""
_SHOW = r"(?m)^#show(?: -?[\w']+/\d+)?\.[ \t\r]*$"
_SHOWN_TERM = r"(?m)^#show(?!\s*(?:-?[\w']+\s*/\s*\d+\s*)?\.)"


class ClingoOutput(Output):
    def has_heading(self, start: str) -> bool:
        if any(re.match(banner, start) for banner in (_BANNER, _COMPETITION_BANNER, _JSON)):
            return True
        return re.search(_ANSWER, start) is not None

    def resembles(self, start: str) -> bool:
        statuses = (_STATUS, _COMPETITION_STATUS)
        return self.has_heading(start) or any(re.search(status, start) for status in statuses)

    def read(self, text: str, file: str) -> Printout | None:
        if (answer := _answer(text, file)) is not None:
            return Printout(atoms=answer, is_whole_model=True)
        if "#show" in text and re.search(_SHOWN_TERM, text):
            raise InputError("gringo's text for a #show of terms is not read; use clingo", file)
        if "#show" not in text and "#p_" not in text:
            return None
        atoms, projections = re.subn(_PROJECTION, "", text)  # gringo --text
        return Printout(atoms=re.sub(_SHOW, "", atoms), is_whole_model=projections > 0)

    def constant(self, value: Any) -> Constant | None:
        if type(value).__module__.partition(".")[0] != "clingo" or not hasattr(value, "arguments"):
            return None
        return _symbol(value, 0)


def _symbol(value: Any, depth: int) -> Constant:
    match value.type.name:
        case "Number":
            return int(value.number)
        case "String":
            return String(value.string)
        case "Function" if value.positive:
            if not (arguments := value.arguments):
                return str(value.name)
            if depth == MAX_VALUE_DEPTH:
                raise ValueError(f"is nested deeper than the limit of {MAX_VALUE_DEPTH} levels")
            return Constructed(value.name, tuple(_symbol(each, depth + 1) for each in arguments))
    raise ValueError("is not an integer, a name, a string, a function term or a tuple")


def _answer(text: str, file: str) -> str | None:
    """The atoms of the one answer, on the line where they stand. None if this is not clingo's."""
    if re.match(_JSON, text):
        return _json_answer(text, file)
    if (answer := _competition_answer(text, file)) is not None:
        return answer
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
        raise _outside(found, file)
    return "\n" * text.count("\n", 0, start) + text[start:end]


def _competition_answer(text: str, file: str) -> str | None:
    """With --outf=1, all but the atoms and the status is a comment."""
    has_status = "ANSWER" in text or "INCONSISTENT" in text
    statuses = list(re.finditer(_COMPETITION_STATUS, text)) if has_status else []
    if not statuses and not re.match(_COMPETITION_BANNER, text):
        return None
    if not statuses or statuses[0][1] != "ANSWER":
        raise InputError("clingo printed no answer" + " (INCONSISTENT)" * bool(statuses), file)
    _require_one(len(statuses), file)
    start = statuses[0].end()
    if found := re.compile(_ATOM_LINE).search(text, 0, start):
        raise _outside(found, file)
    return "\n" * text.count("\n", 0, start) + text[start:]


def _outside(atom: re.Match[str], file: str) -> InputError:
    line = atom.string.count("\n", 0, atom.start()) + 1
    return InputError("this atom is outside of clingo's answer", file, line)


def _json_answer(text: str, file: str) -> str:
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


OUTPUT = ClingoOutput()
