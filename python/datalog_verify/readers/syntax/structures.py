"""Ground terms with brackets in them, as they stand in files of facts and in printed answers."""

import re
from collections.abc import Callable, Iterator

from datalog_verify.model.constants import MAX_VALUE_DEPTH, Constant, Constructed
from datalog_verify.model.errors import InputError
from datalog_verify.model.wire import too_deep
from datalog_verify.readers.limits import check_arity
from datalog_verify.readers.quoting import excerpt

_SPACE = re.compile(r"\s*")


class StructureScanner:
    """A place in a text. A dialect says in `term` what it has besides `name(arguments)`."""

    def __init__(
        self, text: str, constant: re.Pattern[str], read_constant: Callable[[str], Constant]
    ) -> None:
        self.text = text
        self.position = 0
        self._constant = constant
        self._read_constant = read_constant

    def term(self, depth: int) -> Constant:
        """`depth` constructors stand around it."""
        if (match := self._constant.match(self.text, self.position)) is None:
            raise self.unexpected()
        self.position = match.end()
        if self.take("("):
            return self.applied(match[0], self.arguments(depth + 1))
        return self._read_constant(match[0])

    def applied(self, spelling: str, arguments: tuple[Constant, ...]) -> Constant:
        raise NotImplementedError

    def arguments(self, depth: int) -> tuple[Constant, ...]:
        """What follows an opening parenthesis, and the closing one."""
        terms = self.terms(depth)
        check_arity(len(terms))
        self.expect(")")
        return terms

    def terms(self, depth: int) -> tuple[Constant, ...]:
        """One or more, with commas between them."""
        if depth > MAX_VALUE_DEPTH:
            raise too_deep()
        self.skip_space()
        terms = [self.term(depth)]
        while self.take(",", spaced=True):
            terms.append(self.term(depth))
        return tuple(terms)

    def take(self, sign: str, *, spaced: bool = False) -> bool:
        if spaced:
            self.skip_space()
        if not self.text.startswith(sign, self.position):
            return False
        self.position += len(sign)
        if spaced:
            self.skip_space()
        return True

    def expect(self, sign: str) -> None:
        self.skip_space()
        if not self.take(sign):
            raise self.unexpected()

    def skip_space(self) -> None:
        if space := _SPACE.match(self.text, self.position):
            self.position = space.end()

    def unexpected(self) -> InputError:
        found = excerpt(self.text[self.position : self.position + 200])
        return InputError(f"expected an atom whose arguments are constants, but found {found}")


def parts_of(value: Constant) -> Iterator[Constant]:
    """The value, and all that is inside of it."""
    pending = [value]
    while pending:
        yield (value := pending.pop())
        if isinstance(value, Constructed):
            pending += value.arguments
