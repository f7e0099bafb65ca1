"""Files of ground atoms. They can hold millions, so they are scanned and not parsed."""

import re
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache

from datalog_verify.model.columns import Fact
from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.lexicon import Lexicon, placed

_END = r"(?:\s*\.|(?=\s|\Z)(?!\s*(?:[(,]|:-)))"


@cache
def _patterns(lexicon: Lexicon) -> tuple[re.Pattern[str], re.Pattern[str]]:
    constant = f"(?:{lexicon.constant})"
    arguments = rf"[ \t]*\(\s*(?:({constant}(?:\s*,\s*{constant})*)\s*)?\)"
    atom = rf"({lexicon.relation})(?:{arguments})?{_END}"
    return re.compile(rf"(?:{atom}|{lexicon.comment}|(?=\s))\s*"), re.compile(constant)


def scan_atoms(
    text: str, lexicon: Lexicon, file: str | None, definitions: Mapping[str, Constant]
) -> Iterator[Fact]:
    """Atoms that are separated by white space or `.`, with comments between them."""
    item, constant = _patterns(lexicon)

    @lru_cache(1 << 16)
    def read_constant(spelling: str) -> Constant:
        return definitions[spelling] if spelling in definitions else lexicon.read_constant(spelling)

    read_relation = cache(lexicon.read_relation)
    scanner = lexicon.structures(text, constant, read_constant) if lexicon.structures else None
    opening, ending = re.compile(rf"({lexicon.relation})[ \t]*\("), re.compile(_END)
    position = 0
    try:
        while position < len(text):
            match = item.match(text, position)
            if match is None and scanner and (start := opening.match(text, position)):
                scanner.position = start.end()
                row = scanner.arguments(0)
                if end := ending.match(text, scanner.position):
                    yield read_relation(start[1]), row
                    position = end.end()
                    continue
            if match is None:
                found = excerpt(text[position : position + 200])
                raise InputError(f"expected an atom whose arguments are constants, not {found}")
            name, arguments = match.groups("")
            if name:
                yield read_relation(name), tuple(map(read_constant, constant.findall(arguments)))
            position = match.end()
    except InputError as error:
        raise placed(error, file, text.count("\n", 0, position) + 1) from None


def whole_term(text: str, lexicon: Lexicon, default: Constant) -> Constant:
    """The one ground term that the text is, if it is one."""
    if lexicon.structures is None:
        return default
    scanner = lexicon.structures(text, _patterns(lexicon)[1], lexicon.read_constant)
    try:
        term = scanner.term(0)
    except InputError:
        return default
    return term if scanner.position == len(text) else default
