"""Facts that read alike and differ, as `p("1")` and `p(1)` do: a likely slip."""

from collections.abc import Iterable

from datalog_verify.model.columns import Fact, Table, Vocabulary
from datalog_verify.model.constants import Constant, Constructed, constant_order


def lookalike(fact: Fact, tables: Iterable[Table], vocabulary: Vocabulary) -> Fact | None:
    """A row that reads like the absent fact. The tables are read only if there may be one."""
    constants, looks = vocabulary.constants.by_code, list(map(_look, fact[1]))
    alike = {code: constant for code, constant in enumerate(constants) if _look(constant) in looks}
    if len({*alike.values(), *fact[1]}) > len(set(looks)):
        for row in (row for table in tables for row in table if alike.keys() >= {*row}):
            found = tuple(constants[code] for code in row)
            if list(map(_look, found)) == looks:
                return fact[0], found
    return None


def _look(constant: Constant) -> str:
    """What is left of a constant without its kind, quotes, brackets and padding."""
    if isinstance(constant, Constructed):
        return f"{constant.constructor}({','.join(map(_look, constant.arguments))})"
    return str(constant_order(constant)[1]).strip("\"'<> ")
