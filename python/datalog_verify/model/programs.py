"""Programs as pydantic models: terms, atoms, rules and declarations."""

import typing
from pathlib import Path
from typing import Annotated, TypeAlias

from pydantic import BaseModel, ConfigDict, Discriminator, StrictInt, StrictStr, Tag
from pydantic import Field as Bounds

from datalog_verify.model.constants import Constructed, Literal, Relation, String

Dialect: TypeAlias = typing.Literal["plain", "souffle", "nemo", "clingo", "prolog"]
"""The folders of readers/dialects. A text with the marks of two is read as the earlier one."""
ColumnType: TypeAlias = typing.Literal["any", "integer", "unsigned", "float", "string", "skip"]
WordSize: TypeAlias = typing.Literal[32, 64]


class Model(BaseModel):
    """Frozen, strict about keys, and built on first use to keep start-up short."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Location(Model):
    """Where something was written."""

    file: str | None = None
    line: int | None = None


class Variable(Model):
    """A variable. Each `_` is a variable of its own; in a negated atom it means "no value"."""

    variable: StrictStr


class Operation(Model):
    """Arithmetic on unbounded integers. `/` and `%` truncate toward zero; `div` and `mod` floor.

    It has no value if an operand is not an integer or a divisor is zero.
    """

    operator: typing.Literal["+", "-", "*", "/", "%", "div", "mod"]
    left: "Term"
    right: "Term"


class Within(Model):
    """The operand if it is an integer from `low` to `high`; otherwise no value."""

    low: StrictInt
    high: StrictInt
    operand: "Term"


class Wrap(Model):
    """The operand modulo 2 to the `bits`, as a word. No arithmetic inside it can overflow."""

    bits: Annotated[StrictInt, Bounds(ge=1, le=64)]
    signed: bool
    operand: "Term"


Function: TypeAlias = typing.Literal[
    "and", "or", "xor", "pow", "min", "max", "cat", "find", "take", "drop", "offset",
    "bytes", "characters", "symbol", "string", "integer", "kind",
]  # fmt: skip
UNARY_FUNCTIONS = frozenset({"bytes", "characters", "symbol", "string", "integer", "kind"})
"""The others take two operands."""


class Call(Model):
    """One of the kernel's functions, which docs/protocol.md defines."""

    function: Function
    operands: tuple["Term", ...]


class Compound(Model):
    """A constructor applied to terms. In a body's atom or an equation it also matches a value."""

    constructor: StrictStr
    terms: tuple["Term", ...]


class Field(Model):
    """The operand's argument `index`, from 0. No value unless it is constructed as stated."""

    constructor: StrictStr
    arity: StrictInt
    index: StrictInt
    operand: "Term"


class Interval(Model):
    """Each integer from `low` to `high` in turn, both included."""

    low: "Term"
    high: "Term"


class Required(Model):
    """The operand. If it has no value where the rule needs one, the run is refused."""

    operand: "Term"
    message: StrictStr


class Element(Model):
    """The tuples `terms`, for each way in which the rest holds."""

    terms: tuple["Term", ...] = ()
    body: tuple["Atom", ...] = ()
    negated: tuple["Atom", ...] = ()
    conditions: tuple["Comparison", ...] = ()


class Aggregate(Model):
    """A function of the set of all the elements' tuples. All but `count` read their first terms.

    Of an empty set, `count` and `sum` are 0, and `min` and `max` have no value. A variable is local
    to its element unless it also occurs around the aggregate, outside of any other aggregate.
    """

    function: typing.Literal["count", "sum", "min", "max"]
    elements: tuple[Element, ...]


Expression: TypeAlias = (
    Operation | Within | Wrap | Call | Compound | Field | Interval | Required | Aggregate
)


def _own_key(value: object) -> str | None:
    keys = value if isinstance(value, dict) else getattr(value, "__dict__", ())
    return next((key for key in ("low", "bits", "index", "message") if key in keys), None)


# Without tags, pydantic would validate an operand four times at each level of an expression.
_WithOperand: TypeAlias = Annotated[
    Annotated[Within, Tag("low")]
    | Annotated[Wrap, Tag("bits")]
    | Annotated[Field, Tag("index")]
    | Annotated[Required, Tag("message")],
    Discriminator(_own_key),
]
_Constant: TypeAlias = StrictInt | StrictStr | String | Literal | Constructed
Term: TypeAlias = (
    _Constant | Variable | Operation | _WithOperand | Call | Compound | Interval | Aggregate
)


class Atom(Model):
    """A relation symbol applied to terms."""

    symbol: StrictStr
    terms: tuple[Term, ...] = ()

    @property
    def relation(self) -> Relation:
        return Relation(self.symbol, len(self.terms))


class Comparison(Model):
    """Holds if both sides have a value and compare so. `=` also assigns to a lone variable."""

    operator: typing.Literal["=", "!=", "<", "<=", ">", ">="]
    left: Term
    right: Term


class Rule(Model):
    """A rule with one head. A proof step's premises are the atoms of `body`, in order."""

    head: Atom
    body: tuple[Atom, ...] = ()
    negated: tuple[Atom, ...] = ()
    conditions: tuple[Comparison, ...] = ()
    location: Location | None = None


class Tally(Aggregate):
    """An aggregate in a normal rule. Its tuples are the facts of a hidden relation."""

    group: tuple[Term, ...]
    """The variables that it shares with the rule. They are the relation's first columns."""
    rules: tuple[Rule, ...] = ()
    """The normal rules that derive the relation, one for each element."""

    @property
    def relation(self) -> Relation:
        return self.rules[0].head.relation


class Storage(Model):
    """How a table is kept, if not as lines of text."""

    format: typing.Literal["json", "sqlite"]
    table: str
    """Its name in a database, which may hold several."""
    attributes: tuple[str, ...] = ()


class TableDeclaration(Model):
    """An input or output that the program declares, with how its file is written."""

    name: str
    arity: int | None = None
    path: Path | None = None
    """As written in the program; None if it names no file."""
    url: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    quoted: bool | None = None
    types: tuple[ColumnType, ...] | None = None
    """One for each column of the file; `skip` drops the column."""
    columns: tuple[int, ...] | None = None
    """The file's columns to take, in order."""
    limit: int | None = None
    heading: str | None = None
    """The header that the engine writes, if it writes one."""
    is_printed: bool = False
    """Whether the table goes to standard output."""
    printed_name: str | None = None
    """The name above it there, if not the relation's."""
    storage: Storage | None = None
    ignored_options: tuple[str, ...] = ()
    """Those that the engine does not know, and passes over."""
    location: Location | None = None


class Program(Model):
    """Rules, and what the program's text says about its tables."""

    rules: tuple[Rule, ...] = ()
    dialect: Dialect = "plain"
    file: Path | None = None
    inputs: tuple[TableDeclaration, ...] = ()
    outputs: tuple[TableDeclaration, ...] = ()
    declarations: tuple[TableDeclaration, ...] = ()
    """Column types of relations, whether or not they are read or written."""
    definitions: tuple[tuple[str, _Constant], ...] = ()
    """What clingo's `#const` names stand for. They hold in files of facts too."""
    prefixes: tuple[tuple[str, str], ...] = ()
    """Nemo's prefixes, each with its colon, and their IRIs."""
    word_size: WordSize | None = None
    """The bits in Soufflé's numbers, if that is settled."""
