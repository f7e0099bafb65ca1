"""The dialects. All that is special to one stands in its folder, behind `Language`.

    __init__.py      LANGUAGE      how its files are recognised, and its integers
    values.py        LEXICON       how it writes names, constants and operators
    reader.py        READER        from grammar.lark to rules, with its types
    conventions.py   CONVENTIONS   how it finds, splits and types its data    (optional)
    output.py        OUTPUT        what its engine prints or returns          (optional)
    variants.py      variants      how builds of its engine differ            (optional)
    proofs.py        read_proofs   its engine's proofs                        (optional)

To add a dialect, write such a folder and name it in `model.programs.Dialect`. Each module is
imported on first use, to keep start-up short.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, cast, get_args

from datalog_verify.model.columns import Steps, Table, Vocabulary
from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Dialect, Program
from datalog_verify.readers.syntax.lexicon import Lexicon
from datalog_verify.readers.variants import Variant

if TYPE_CHECKING:
    from datalog_verify.readers.syntax.reader import Reader
    from datalog_verify.readers.tables.conventions import Conventions
    from datalog_verify.readers.tables.options import TableOptions
    from datalog_verify.readers.tables.outputs import Output


class ProofKind(NamedTuple):
    """How to recognise an engine's proofs, which may come with a program of any dialect."""

    name: str
    first_keys: Collection[str]
    """The keys with which its JSON can start."""
    is_object: Callable[[object], bool] = lambda _: False
    """Whether a Python object is such a proof."""


@dataclass(frozen=True)
class Language:
    name: Dialect
    engine: str | None = None
    extensions: Collection[str] = ()
    marks: str | None = None
    """A pattern for what only this dialect writes."""
    has_preprocessor: bool = False
    wraps_outside: range | None = None
    """The integers that the engine computes with, if its arithmetic wraps around."""
    proof_kind: ProofKind | None = None

    @cached_property
    def lexicon(self) -> Lexicon:
        return cast("Lexicon", self._module("values").LEXICON)

    def reader(self, file: Path | None = None) -> "Reader":
        return cast("Reader", self._module("reader").READER(file))

    @cached_property
    def conventions(self) -> "Conventions":
        from datalog_verify.readers.tables.conventions import Conventions

        if not self._has("conventions"):
            return Conventions(self.lexicon)
        return cast("Conventions", self._module("conventions").CONVENTIONS)

    def conventions_under(self, options: "TableOptions") -> "Conventions":
        """A new instance, for one command."""
        return type(self.conventions)(self.lexicon, options)

    @cached_property
    def output(self) -> "Output":
        from datalog_verify.readers.tables.outputs import Output

        return self._module("output").OUTPUT if self._has("output") else Output()

    def check_facts(
        self, program: Program, vocabulary: Vocabulary, tables: Sequence[Table]
    ) -> None:
        """Raise InputError if, on these facts, the rules mean more than we cover."""
        if self._has("conventions"):
            self.conventions.check_facts(program, vocabulary, tables)

    def integers(self, program: Program) -> range | None:
        """`wraps_outside`, unless the program is for words of another size."""
        if self.wraps_outside and program.word_size:
            return range(-(1 << program.word_size - 1), 1 << program.word_size - 1)
        return self.wraps_outside

    def variants(
        self,
        program: Program,
        vocabulary: Vocabulary,
        asked: Sequence[Constant] = (),
        *,
        watches_overflow: bool = True,
    ) -> list[Variant]:
        """All that was read, as each build that may have run takes it, where that can matter.

        `asked` are constants outside of the vocabulary.
        """
        if not self.has_variants:
            return [Variant(program, vocabulary)]
        find = self._module("variants").variants
        return list(find(program, vocabulary, asked, watches_overflow=watches_overflow))

    @cached_property
    def has_variants(self) -> bool:
        return self._has("variants")

    def read_proofs(self, source: object, program: Program, vocabulary: Vocabulary) -> Steps:
        """`source` is a Path, or objects of `proof_kind`."""
        return cast("Steps", self._module("proofs").read_proofs(source, program, vocabulary))

    def _has(self, module: str) -> bool:
        return find_spec(f"{__name__}.{self.name}.{module}") is not None

    def _module(self, module: str) -> Any:
        return import_module(f"{__name__}.{self.name}.{module}")


@cache
def language_of(dialect: Dialect) -> Language:
    if dialect not in get_args(Dialect):
        raise InputError(f"unknown dialect {dialect!r}; use one of {', '.join(get_args(Dialect))}")
    return cast("Language", import_module(f"{__name__}.{dialect}").LANGUAGE)


def languages() -> list[Language]:
    return list(map(language_of, get_args(Dialect)))
