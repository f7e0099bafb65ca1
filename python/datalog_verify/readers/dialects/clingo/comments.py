"""clingo's block comments nest, and a line comment inside one can hide its end."""

import re

from datalog_verify.model.errors import InputError
from datalog_verify.readers.syntax.lexicon import DOUBLE_QUOTED

_OUTSIDE = re.compile(rf"%\*|%.*|{DOUBLE_QUOTED}|\".*")
_INSIDE = re.compile(r"%\*|\*%|%.*")


def blank_block_comments(text: str, file: str | None) -> str:
    """The text with spaces for its block comments, so that lines and columns stay."""
    if "%*" not in text:
        return text
    parts = []
    depth = position = start = 0
    while match := (_INSIDE if depth else _OUTSIDE).search(text, position):
        position = match.end()
        if match[0] == "%*":
            depth += 1
            if depth == 1:
                parts.append(text[start : match.start()])
                start = match.start()
        elif match[0] == "*%":
            depth -= 1
            if depth == 0:
                parts.append(re.sub(".", " ", text[start:position]))
                start = position
    if depth:
        raise InputError("this block comment has no end", file, text.count("\n", 0, start) + 1)
    return "".join([*parts, text[start:]])
