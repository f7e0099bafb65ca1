"""Types decide what a term means: `1` may be a float, `x - 1` unsigned, and `x + y` a symbol."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from datalog_verify.model.constants import Constructed, Literal
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import (
    Aggregate,
    Atom,
    Call,
    Compound,
    Element,
    Rule,
    Term,
    Variable,
    Within,
)
from datalog_verify.model.rules import ANONYMOUS, operands
from datalog_verify.readers.dialects.souffle.functors import SIGNATURES
from datalog_verify.readers.dialects.souffle.spelling import NIL, RECORD
from datalog_verify.readers.dialects.souffle.types import BASE_TYPES, Types
from datalog_verify.readers.dialects.souffle.values import LEXICON
from datalog_verify.readers.dialects.souffle.words import is_power
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.lexicon import unsupported


class Slot:
    """A type that is being found. Slots that must be equal are merged."""

    def __init__(self, root: str | None = None) -> None:
        self.root = root
        self.fields: Sequence[Slot] | None = None
        """Those of a record whose type has no name yet."""
        self.is_record = False
        self.merged: Slot | None = None

    def find(self) -> "Slot":
        slot = self
        while slot.merged:
            slot = slot.merged
        return slot

    @property
    def type(self) -> str:
        """Where nothing says otherwise, a number is signed."""
        slot = self.find()
        return slot.root or ("record" if slot.is_record else "number")


class Typed(NamedTuple):
    term: Term
    slot: Slot
    parts: Sequence["Typed"]
    """One for each of its operands or arguments."""


def infer(rule: Rule, types: Types) -> list[Typed]:
    """One for each of the rule's terms. No two variables may have one name."""
    inference = _Inference(types)
    typed = [*inference.atom(rule.head), *inference.goals(rule)]
    for operand, target in inference.casts:
        if operand.find().root is None:
            inference.unify(operand, target, "a cast")
    for operator, slot in inference.comparisons:
        if slot.type == "float":
            raise unsupported("floats in arithmetic and comparisons")
        if slot.type not in BASE_TYPES and operator not in ("=", "!="):
            raise unsupported("comparisons of records and algebraic values by order")
    return typed


def column_roots(atom: Atom, types: Types) -> tuple[str, ...]:
    if atom.symbol not in types.relations:
        raise InputError(f"the relation {atom.symbol} is not declared")
    roots = types.relations[atom.symbol]
    if len(roots) != len(atom.terms):
        cause = f"{atom.symbol} has {len(atom.terms)} arguments here and {len(roots)} in its .decl"
        raise InputError(cause)
    return roots


class _Inference:
    def __init__(self, types: Types) -> None:
        self.casts: list[tuple[Slot, Slot]] = []
        self.comparisons: list[tuple[str, Slot]] = []
        self._types = types
        self._variables: dict[str, Slot] = defaultdict(Slot)

    def atom(self, atom: Atom) -> list[Typed]:
        return list(map(self._term, atom.terms, map(Slot, column_roots(atom, self._types))))

    def goals(self, clause: Rule | Element) -> list[Typed]:
        typed = [each for atom in (*clause.body, *clause.negated) for each in self.atom(atom)]
        for condition in clause.conditions:
            self.comparisons.append((condition.operator, slot := Slot()))
            typed += self._term(condition.left, slot), self._term(condition.right, slot)
        return typed

    def _term(self, term: Term, slot: Slot) -> Typed:
        slots = [slot] * len(parts := operands(term))
        match term:
            case Variable(variable=name) if name != ANONYMOUS:
                self.unify(slot, self._variables[name], name)
            case str() | Literal():
                found = Slot("symbol" if isinstance(term, str) else "float")
                self.unify(slot, found, excerpt(LEXICON.spell_term(term)))
            case Within() if not is_power(term):
                self.unify(slot, Slot("unsigned"), "an unsigned number")
            case Constructed(name, parts) | Compound(constructor=name, terms=parts):
                slots = self._fields(name, len(parts), slot)
            case Call(operands=(operand, str(target))) if str(term.function) == "as":
                self.unify(slot, Slot(target), "a cast")
                parts, slots = (operand,), [Slot()]
                self.casts.append((slots[0], slot))
            case Call() if signature := SIGNATURES.get(term.function):
                *taken, given = signature
                self.unify(slot, Slot(given), f"{term.function}(...)")
                slots = [Slot(taken[min(at, len(taken) - 1)]) for at in range(len(parts))]
            case Aggregate(function=function, elements=[element]):
                value = slot
                if function == "count":
                    self.unify(slot, Slot("number"), "a count")
                    value = Slot()
                row = [self._term(t, Slot() if at else value) for at, t in enumerate(element.terms)]
                return Typed(term, slot, [*row, *self.goals(element)])
        return Typed(term, slot, list(map(self._term, parts, slots)))

    def _fields(self, constructor: str, count: int, slot: Slot) -> list[Slot]:
        if constructor in (RECORD, NIL.constructor):
            record, fields = Slot(), [Slot() for _ in range(count)]
            record.is_record, record.fields = True, fields if constructor == RECORD else None
            self.unify(slot, record, "a record")
            return fields
        owner = self._types.owner(constructor)
        self.unify(slot, Slot(owner), constructor)
        if len(roots := self._types.fields(owner, constructor)) != count:
            raise InputError(f"{constructor} has {count} fields here and {len(roots)} in its .type")
        return list(map(Slot, roots))

    def unify(self, expected: Slot, found: Slot, what: str) -> None:
        pending = [(expected, found)]
        for one, other in pending:
            if (one := one.find()) is (other := other.find()):
                continue
            root, is_record = one.root or other.root, one.is_record or other.is_record
            if other.root not in (None, root) or (
                root and is_record and RECORD not in self._types.shapes.get(root, ())
            ):
                cause = f"{what} stands where the type is {one.type}"
                if what in self._variables:
                    uses = f"{what} is both {other.type} and {one.type}"
                    raise unsupported("conversions between base types without a functor", uses)
                raise InputError(cause)
            lists = [slot.fields for slot in (one, other) if slot.fields is not None]
            if root and lists:
                lists.append(list(map(Slot, self._types.fields(root, RECORD))))
            one.merged, other.root, other.is_record = other, root, is_record
            other.fields = lists[0] if lists and not root else None
            for fields in lists[1:]:
                if len(fields) != len(lists[0]):
                    raise InputError(f"a record has {len(lists[0])} fields, and not {len(fields)}")
                pending += zip(fields, lists[0], strict=True)
