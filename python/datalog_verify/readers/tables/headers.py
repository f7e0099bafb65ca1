"""Whether a table's first row looks like a header. The answer picks a message; it drops no row."""

import re
from collections.abc import Callable, Collection, Sequence

_NAME = r"[#?%]? ?[^\W\d][\w .:/()\[\]%#?-]*"
_NUMBER = r"[-+]?[0-9]+(?:\.[0-9]+)?"
_COLUMN_WORDS = "id key value name label node vertex item column col arg attribute"
# One of these alone is as likely to be data, such as the one row of a table of initial states.
_ROLE_WORDS = """
    from to src dst dest source target destination start end head tail left right first second
    val type kind class category edge weight cost length distance parent child ancestor descendant
    person user employee manager role group subject predicate object relation property variable var
    heap pointer field method function caller callee package dependency origin city country age
    year date count number amount argument attr
"""
_SHAPES: tuple[Callable[[str], bool], ...] = (
    lambda text: any(map(str.isdigit, text)),
    lambda text: text.startswith("<") or "://" in text,
    lambda text: text[:1].islower(),
    lambda text: len(text) == 1,
)


def is_number(text: str) -> bool:
    return re.fullmatch(_NUMBER, text) is not None


def are_names(row: Sequence[str]) -> bool:
    return all(re.fullmatch(_NAME, text) for text in row)


def are_column_names(row: Sequence[str], variables: Collection[str], *, alone: bool) -> bool:
    """Whether each cell is a usual name of a column, or one that the rules use."""
    names = {*_COLUMN_WORDS.split(), *(name.lower() for name in variables if len(name) > 1)}
    names.update(_ROLE_WORDS.split() if not alone else ())
    words = [re.findall("[A-Z]?[a-z]+|[A-Z]+", text) for text in row]
    return are_names(row) and all(
        parts and names.issuperset(map(str.lower, parts)) for parts in words
    )


def recurs(row: Sequence[str], later: Sequence[Sequence[str]]) -> bool:
    return any(text and text in other for other in later for text in row)


def heads_numbers(row: Sequence[str], later: Sequence[Sequence[str]]) -> bool:
    """Whether the row has names alone, and some column below it numbers alone."""
    return are_names(row) and any(all(map(is_number, c)) for c in zip(*later, strict=True))


def stands_out(row: Sequence[str], later: Sequence[Sequence[str]]) -> bool:
    """Whether the row is written in another way than all the rows below it."""
    columns = list(zip(*later, strict=True))
    numeric = [all(map(is_number, column)) for column in columns]
    if not are_names(row):
        numbered = list(row) == [str(index) for index in range(len(row))]  # as pandas does
        return numbered and len(later) > 1 and len(row) > 1 and not any(numeric)
    if heads_numbers(row, later):
        return True
    return (len(later) > 1 and len(row) > 1) and all(
        any(not shape(text) and all(map(shape, column)) for shape in _SHAPES)
        for text, column in zip(row, columns, strict=True)
    )
