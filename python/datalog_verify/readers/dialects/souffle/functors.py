"""`^`, `min` and `max`, which the kernel lacks, in terms of what it has."""

from collections.abc import Collection, Sequence
from itertools import count

from datalog_verify.model.programs import Operation, Term, Variable, Within
from datalog_verify.model.rules import names_in, subterms
from datalog_verify.readers.limits import MAX_NESTING
from datalog_verify.readers.syntax.goals import Alternatives, compare, conjoin
from datalog_verify.readers.syntax.lexicon import unsupported

EXACT_POWER = 2**53 - 1


def power(base: Term, exponent: Term) -> Term:
    """A product. Soufflé computes a power in a double, which is exact only up to a bound."""
    size = sum(1 for _ in subterms(base))
    if not isinstance(exponent, int) or exponent < 1 or size * exponent > MAX_NESTING:
        raise unsupported("powers", "the exponent must be a small positive number")
    if isinstance(base, int) and 0 <= base**exponent <= MAX_NESTING:  # it may be an exponent
        return int(base**exponent)
    if exponent == 1:
        return base
    product = base
    for _ in range(exponent - 1):
        product = Operation.model_construct(operator="*", left=product, right=base)
    return Within.model_construct(low=-EXACT_POWER, high=EXACT_POWER, operand=product)


class Extrema:
    """Each `min` or `max` of one rule is a new variable, with an alternative for each argument."""

    def __init__(self, taken: Collection[str] = ()) -> None:
        self._numbers = (n for n in count(1) if f"min{n}" not in taken and f"max{n}" not in taken)
        self.choices: dict[str, tuple[list[str], Alternatives]] = {}

    def define(self, function: str, left: Term, right: Term) -> Variable:
        result = Variable.model_construct(variable=f"{function}{next(self._numbers)}")
        wins = "<=" if function == "min" else ">="
        choices: Alternatives = [
            (compare(left, wins, right), compare(result, "=", left)),
            (compare(left, wins, right, negated=True), compare(result, "=", right)),
        ]
        self.choices[result.variable] = (names_in(left) + names_in(right), choices)
        return result

    def needed_by(self, terms: Sequence[Term]) -> Alternatives:
        """The conditions that give a value to each new variable in the terms."""
        used = {name for term in terms for name in names_in(term)}
        for name, (inner, _) in reversed(self.choices.items()):
            if name in used:
                used.update(inner)
        return conjoin([choices for name, (_, choices) in self.choices.items() if name in used])
