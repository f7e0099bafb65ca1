"""Which word size Soufflé ran with. Its source defaults to 32 bits, and its packages have 64.

Until that is settled, floats have 64 bits, which loses nothing, and arithmetic has 32, within which
both sizes agree.
"""

from collections.abc import Iterable
from typing import TypeVar

from datalog_verify.model.columns import Vocabulary
from datalog_verify.model.constants import Constant, Literal
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Operation, Program, Term, Within, WordSize
from datalog_verify.model.rules import rule_constants, with_terms
from datalog_verify.readers.dialects.souffle.numbers import WORDS, narrowed, needs_64_bits
from datalog_verify.readers.dialects.souffle.values import spell_constant
from datalog_verify.readers.syntax.operands import at_rule
from datalog_verify.readers.variants import Variant

T = TypeVar("T")


def with_word_size(program: Program, size: WordSize) -> Program:
    if program.word_size not in (None, size):
        raise _mismatch(program, size)
    change = _narrow if size == 32 else _widen
    rules = tuple(with_terms(rule, change) for rule in program.rules)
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
    if size is None:
        # Rules only copy floats and test them for identity, so rounding matters if it merges two.
        merges = len({changes.get(each, each) for each in floats}) < len(floats)
        if not merges and (watches_overflow or with_word_size(program, 64).rules == program.rules):
            return [Variant(program, vocabulary)]
    short = Variant(with_word_size(program, 32), vocabulary, changes, "--word-size 32")
    if size == 32:
        return [short]
    return [Variant(with_word_size(program, 64), vocabulary, {}, "--word-size 64"), short]


def _is_literal(constant: Constant) -> bool:
    return type(constant) is Literal


def _narrow(term: T) -> T | Literal:
    """No float stands within arithmetic."""
    return narrowed(term) if isinstance(term, Literal) else term


def _widen(term: Term) -> Term:
    match term:
        case Operation():
            return term.model_copy(update={"left": _widen(term.left), "right": _widen(term.right)})
        case Within(operand=Within(operand=power)):
            return term.model_copy(update={"operand": _widen(power)})
        case Within():
            high = WORDS[64].unsigned[-1] if term.high == WORDS[32].unsigned[-1] else term.high
            return term.model_copy(update={"high": high, "operand": _widen(term.operand)})
    return term


def _mismatch(program: Program, size: WordSize) -> InputError:
    for rule in program.rules if size == 32 else ():
        for constant in rule_constants(rule):
            if needs_64_bits(constant, "integer"):
                cause = f"{spell_constant(constant)} is outside the 32-bit range of its type"
                return at_rule(rule, InputError(cause))
    return InputError(f"the program is for words of {program.word_size} bits, not {size}")
