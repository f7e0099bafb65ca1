"""Which word size Soufflé ran with. Its source defaults to 32 bits, and its packages have 64.

Until that is settled, floats have 64 bits, which loses nothing, and arithmetic has 32, within which
both sizes agree.
"""

from collections.abc import Iterable
from functools import partial
from typing import TypeVar, cast

from datalog_verify.model.columns import Vocabulary
from datalog_verify.model.constants import Constant, Literal
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Program, Rule, Term, WordSize
from datalog_verify.model.rules import rule_constants, terms_of, with_operands, with_terms
from datalog_verify.readers.dialects.souffle.numbers import narrowed, needs_64_bits
from datalog_verify.readers.dialects.souffle.values import LEXICON
from datalog_verify.readers.dialects.souffle.words import (
    handles_bits,
    waits_for_size,
    widened,
    wrapping,
)
from datalog_verify.readers.syntax.operands import at_rule
from datalog_verify.readers.variants import Variant

T = TypeVar("T", bound=Term)


def with_word_size(program: Program, size: WordSize, *, wraps: bool = True) -> Program:
    """Without `wraps`, plain arithmetic stays as it was written, and so does the program's hash."""
    if program.word_size not in (None, size):
        raise _mismatch(program, size)

    def settled(rule: Rule) -> Rule:
        if (wraps and program.word_size is None) or any(map(waits_for_size, terms_of(rule))):
            rule = with_terms(rule, partial(wrapping, size))
        return with_terms(rule, _narrow if size == 32 else widened)

    rules = tuple(map(settled, program.rules))
    return program.model_copy(update={"rules": rules, "word_size": size})


def variants(
    program: Program, vocabulary: Vocabulary, asked: Iterable[Constant], *, watches_overflow: bool
) -> list[Variant]:
    """One, if the size is known or cannot matter; else one for each size."""
    shown = vocabulary.word_sizes
    size = program.word_size or (next(iter(shown)) if len(shown) == 1 else None)
    if size == 64:
        return [Variant(with_word_size(program, 64), vocabulary)]
    floats = {*filter(_is_literal, (*rule_constants(*program.rules), *asked))}
    if Literal in map(type, vocabulary.constants):
        floats.update(filter(_is_literal, vocabulary.constants))
    changes = {each: narrow for each in floats if (narrow := _narrow(each)) != each}
    has_bits = any(handles_bits(term) for rule in program.rules for term in terms_of(rule))
    sized = partial(with_word_size, program, wraps=has_bits)
    if size is None and not has_bits:
        # Rules only copy floats and test them for identity, so rounding matters if it merges two.
        merges = len({changes.get(each, each) for each in floats}) < len(floats)
        if not merges and (watches_overflow or sized(64).rules == program.rules):
            return [Variant(program, vocabulary)]
    short = Variant(sized(32), vocabulary, changes, "--word-size 32")
    return [short] if size == 32 else [Variant(sized(64), vocabulary, {}, "--word-size 64"), short]


def _is_literal(constant: Constant) -> bool:
    return type(constant) is Literal


def _narrow(term: T) -> T:
    return cast("T", narrowed(term) if isinstance(term, Literal) else with_operands(term, _narrow))


def _mismatch(program: Program, size: WordSize) -> InputError:
    for rule in program.rules if size == 32 else ():
        for constant in rule_constants(rule):
            if needs_64_bits(constant, "integer"):
                cause = f"{LEXICON.spell_term(constant)} is outside the 32-bit range of its type"
                return at_rule(rule, InputError(cause))
    return InputError(f"the program is for words of {program.word_size} bits, not {size}")
