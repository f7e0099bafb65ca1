"""Atoms as Soufflé prints them in proofs: quotes are not escaped, and floats have six decimals."""

import re
from collections.abc import Iterator
from functools import cached_property

from datalog_verify.model.columns import Fact, Vocabulary
from datalog_verify.model.constants import Constant, Literal
from datalog_verify.model.programs import WordSize
from datalog_verify.readers import literals
from datalog_verify.readers.dialects.souffle import numbers
from datalog_verify.readers.limits import MAX_ARITY
from datalog_verify.readers.tables.catalogue import Catalogue

_RELATION = re.compile(r"([^\s(]+)\(")
_NUMBER = r"-?(?:\d+(?:\.\d+)?|inf|nan)"
_NEXT = rf'(?:, (?="|{_NUMBER})|(?=\)\Z))'
_NUMBER_ARGUMENT = re.compile(rf"({_NUMBER}){_NEXT}")
_SYMBOL_END = re.compile(rf'(?=("{_NEXT}))')
_MAX_TRIES = 2 * MAX_ARITY


class PrintedAtoms:
    """Raises ValueError for text that is no atom."""

    def __init__(self, catalogue: Catalogue, vocabulary: Vocabulary) -> None:
        self._catalogue = catalogue
        self._vocabulary = vocabulary

    def fact(self, text: str) -> Fact:
        if text.startswith("subproof "):
            raise ValueError(
                "stands for a part that Soufflé cut off; "
                "give it `setdepth 1000000` before `explain`"
            )
        if text.endswith(" not found"):
            raise ValueError("is no proof: Soufflé did not derive the fact")
        if (start := _RELATION.match(text)) is None:
            raise ValueError("is not an atom as Soufflé prints one")
        name, first = start[1], None
        arities = self._catalogue.arities.get(name, ())
        for row in self._rows(text, start.end()):
            if len(row) in arities and all(self._is_known(c) for c in row if isinstance(c, str)):
                return name, row
            first = row if first is None else first
        if first is None:
            raise ValueError("is not an atom as Soufflé prints one")
        return name, first

    def _rows(self, text: str, start: int) -> Iterator[tuple[Constant, ...]]:
        """The ways to split the arguments, shortest symbols first."""
        pending: list[tuple[int, int, tuple[Constant, ...]]] = [(start, start, ())]
        for _ in range(_MAX_TRIES):
            if not pending:
                return
            start, searched, row = pending.pop()
            if start == len(text) - 1 and text.endswith(")"):
                yield row
            elif text.startswith('"', start):
                if end := _SYMBOL_END.search(text, searched + 1):
                    symbol = self._symbol(text[start + 1 : end.start()])
                    pending += (start, end.start(), row), (end.end(1), end.end(1), (*row, symbol))
            elif number := _NUMBER_ARGUMENT.match(text, start):
                pending.append((number.end(), number.end(), (*row, self._number(number[1]))))

    def _is_known(self, constant: Constant) -> bool:
        return constant in self._vocabulary.constants or constant in self._catalogue.constants

    def _symbol(self, text: str) -> str:
        """Bytes that are not UTF-8 mean what they were taken to mean in the facts."""
        if text.isascii() or self._is_known(text):
            return text
        western = text.encode("utf-8", "surrogateescape").decode("cp1252", "replace")
        return western if self._is_known(western) else text

    def _number(self, text: str) -> Constant:
        if text in numbers.NOT_FINITE:
            return Literal(text)
        if "." not in text:
            value = literals.integer(text)
            if value not in range(numbers.WORDS[32].signed.start, numbers.WORDS[32].unsigned.stop):
                self._vocabulary.word_sizes.add(64)
            return value
        by_size = self._floats.get(text)
        if not by_size:
            return numbers.read_float(text, 64)
        if len(by_size) == 1:
            self._vocabulary.word_sizes.update(by_size)
        known = by_size[max(by_size)]
        if len(known) > 1:
            raise ValueError(f"holds {text}, which is how Soufflé prints several known floats")
        return next(iter(known.values()))

    @cached_property
    def _floats(self) -> dict[str, dict[WordSize, dict[float, Literal]]]:
        """The known floats, by how they are printed, with which word size, and by their value."""
        floats: dict[str, dict[WordSize, dict[float, Literal]]] = {}
        settled = self._catalogue.program.word_size
        for constant in (*self._vocabulary.constants, *self._catalogue.constants):
            if isinstance(constant, Literal) and numbers.is_float(constant):
                for size in [settled] if settled else numbers.WORD_SIZES:
                    value = numbers.value_in(constant.literal, size)
                    floats.setdefault(f"{value:f}", {}).setdefault(size, {})[value] = constant
        return floats
