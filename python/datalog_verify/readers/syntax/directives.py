"""Directives in a file of facts. To its engine, such a file is one more part of the program."""

import os
import re
from typing import NamedTuple

from datalog_verify.model.errors import InputError
from datalog_verify.readers.syntax.lexicon import Lexicon


class Parts(NamedTuple):
    """One text in two. Each statement stays on its line."""

    facts: str
    directives: str = ""


def split_directives(text: str, lexicon: Lexicon, file: str | None) -> Parts:
    if lexicon.directive is None or not re.search(lexicon.directive, text):
        return Parts(text)
    text = lexicon.blank_comments(text, file)
    facts: list[str] = []
    directives: list[str] = []
    position = 0
    for match in re.finditer(f"{lexicon.comment}|{lexicon.quoted}|({lexicon.directive})", text):
        if match[1]:
            before = text[position : match.start()]
            facts += before, " " + "\n" * match[1].count("\n")
            directives += "\n" * before.count("\n"), match[1] + " "
            position = match.end()
    if directives and file is not None and not os.path.isfile(file):
        raise InputError("directives are read before facts, so give these in a regular file", file)
    return Parts("".join([*facts, text[position:]]), "".join(directives))
