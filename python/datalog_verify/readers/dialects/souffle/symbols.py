"""Soufflé's symbols are bytes. Here they are text, in which a stray byte is a lone surrogate."""

import os
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from datalog_verify.model.constants import Constant, Constructed
from datalog_verify.model.programs import Call, Program, Rule, Term
from datalog_verify.model.rules import (
    compound,
    rule_constants,
    subterms,
    terms_of,
    with_operands,
    with_terms,
)
from datalog_verify.readers.dialects.souffle.cells import STRAY_BYTE
from datalog_verify.readers.notes import Note
from datalog_verify.readers.syntax.lexicon import unsupported
from datalog_verify.readers.syntax.operands import Hazard, at_rule
from datalog_verify.readers.text import raw_blocks
from datalog_verify.readers.unpacking import unpacked

_NOT_UTF8 = (
    "Soufflé compares symbols byte by byte, and this line is not UTF-8; "
    "the program was read as a person would (--as-engine reads it as the engine does)"
)


def western_rules(program: Program) -> list[Rule]:
    """The rules whose symbols were read as Windows-1252."""

    @cache
    def is_western(file: str) -> bool:
        if not os.path.isfile(file):
            return False
        with unpacked(Path(file)) as stream:
            return any(map(STRAY_BYTE.search, raw_blocks(stream)))

    return [
        rule
        for rule in program.rules
        if rule.location and rule.location.file and is_western(rule.location.file)
        if any(isinstance(each, str) and not each.isascii() for each in rule_constants(rule))
    ]


def note_on(rule: Rule) -> Note:
    assert rule.location is not None
    return Note(str(rule.location.file), rule.location.line, _NOT_UTF8)


def with_bytes(program: Program, western: Iterable[Rule]) -> Program:
    def as_bytes(term: Term) -> Term:
        if isinstance(term, Constructed):
            return compound(term.constructor, map(as_bytes, term.arguments))
        if not isinstance(term, str):
            return with_operands(term, as_bytes)
        return term.encode("cp1252", "replace").decode("utf-8", "surrogateescape")

    chosen = set(map(id, western))
    rules = (with_terms(rule, as_bytes) if id(rule) in chosen else rule for rule in program.rules)
    return program.model_copy(update={"rules": tuple(rules)})


def misordered(constants: Iterable[Constant]) -> Hazard | None:
    """The kernel orders a stray byte as a character, which only rarely makes a difference."""
    foreign = {each for each in constants if isinstance(each, str) and not each.isascii()}
    if not any(map(STRAY_BYTE.search, foreign)):
        return None
    by_bytes = sorted(foreign, key=_bytes)
    moved = {one for one, other in zip(by_bytes, sorted(foreign), strict=True) if one != other}
    feature = "comparisons by order of symbols in different encodings"
    return Hazard(feature, moved.__contains__, _ordered) if moved else None


def applies(rule: Rule, *functions: str) -> bool:
    parts = (part for term in terms_of(rule) for part in subterms(term))
    return any(isinstance(part, Call) and part.function in functions for part in parts)


def check_bytes(program: Program, constants: Iterable[Constant]) -> None:
    """The kernel's functions on text would take a stray byte for a character."""
    rule = next((r for r in program.rules if applies(r, "cat", "bytes", "take", "find")), None)
    if rule and any(isinstance(each, str) and STRAY_BYTE.search(each) for each in constants):
        raise at_rule(rule, unsupported("string functions among symbols that are not UTF-8"))


def check_line_breaks(program: Program, is_known: bool) -> None:
    """Only the known symbols tell where a cell with a line break ends, and rules can make more."""
    making = [rule for rule in program.rules if applies(rule, "cat", "take")]
    texts = (each for each in rule_constants(*making) if isinstance(each, str))
    if making and (is_known or any("\n" in text for text in texts)):
        feature = "tables of computed symbols that may hold a line break"
        raise unsupported(feature, "add rfc4180=true to the .output")


def _bytes(symbol: str) -> bytes:
    try:
        return symbol.encode("utf-8", "surrogateescape")
    except UnicodeError:
        return symbol.encode("utf-8", "surrogatepass")


def _ordered(rule: Rule) -> Iterator[Term]:
    for condition in rule.conditions:
        if condition.operator not in ("=", "!="):
            yield from (condition.left, condition.right)
