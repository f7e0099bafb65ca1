"""What the spelled constants and relations of a published certificate stand for."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from datalog_verify.model.columns import Vocabulary
from datalog_verify.model.constants import Constant, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Program
from datalog_verify.model.rules import rule_constants

if TYPE_CHECKING:
    from datalog_verify.readers.tables.conventions import Conventions

_DECIMAL = re.compile(r"0|-?[1-9][0-9]{0,3999}")


def constant_of(spelling: str) -> Constant:
    """A canonical decimal is an integer. Different spellings stay different."""
    return int(spelling) if _DECIMAL.fullmatch(spelling) else spelling


class Spellings(dict[str, int]):
    """The code of each spelling, where the program is the certificate's own."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        super().__init__()
        self.vocabulary = vocabulary

    def __missing__(self, spelling: str) -> int:
        code = self[spelling] = self.vocabulary.constants[self.constant(spelling)]
        return code

    def constant(self, spelling: str) -> Constant:
        return constant_of(spelling)

    def relation(self, spelling: str) -> str:
        return spelling


class ProgramSpellings(Spellings):
    """The same, for the user's program, whose facts are in the vocabulary already.

    Converters keep or drop quotes and brackets as they please, so a spelling is taken as the first
    of its readings that the program or the facts hold. A wrong reading can only fail the proof.
    """

    def __init__(
        self, vocabulary: Vocabulary, program: Program, conventions: "Conventions"
    ) -> None:
        super().__init__(vocabulary)
        self._dialect = program.dialect
        self._conventions = conventions
        self._lexicon = conventions.lexicon
        self._known = {*vocabulary.constants, *rule_constants(*program.rules)}
        self._spelling_of: dict[Constant, str] = {}

    def constant(self, spelling: str) -> Constant:
        constant = next((c for c in self._readings(spelling) if c in self._known), None)
        if constant is None:
            constant = next(self._in_dialect(spelling), constant_of(spelling))
        other = self._spelling_of.setdefault(constant, spelling)
        if other != spelling:
            raise InputError(
                f"the certificate keeps {other!r} and {spelling!r} apart, but to this "
                f"{self._dialect} program they are one constant"
            )
        return constant

    def relation(self, spelling: str) -> str:
        return self._conventions.relation(spelling)

    def _readings(self, spelling: str) -> Iterator[Constant]:
        yield constant_of(spelling)
        yield from self._in_dialect(spelling)
        if self._lexicon.sets_quoted_text_apart:
            yield from (spelling, String(spelling))

    def _in_dialect(self, spelling: str) -> Iterator[Constant]:
        # `007` is text, as it is in a table, although some dialects would read it as a number.
        if not spelling.lstrip("+-").isdigit() and re.fullmatch(self._lexicon.constant, spelling):
            with suppress(InputError):
                yield self._lexicon.read_constant(spelling)
