"""Soufflé opens no input that its outputs do not depend on, so such a file may be bad or absent."""

from collections import defaultdict
from collections.abc import Iterable

from datalog_verify.model.programs import Program


def needed_by(names: Iterable[str], program: Program) -> set[str]:
    """The relations, and all that they depend on."""
    reads: dict[str, set[str]] = defaultdict(set)
    for rule in program.rules:
        reads[rule.head.symbol].update(atom.symbol for atom in (*rule.body, *rule.negated))
    pending = list(needed := set(names))
    for name in pending:
        pending += reads[name] - needed
        needed |= reads[name]
    return needed
