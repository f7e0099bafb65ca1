"""Taking a few proofs out of the reconstructed model, and wording their steps."""

from collections.abc import Callable, Iterable
from typing import Any

from datalog_verify.model.columns import Fact, Words
from datalog_verify.model.programs import Program
from datalog_verify.readers.spelling import spell_fact, spell_rule
from datalog_verify.reconstruction.outcome import Derivation, Reconstruction


def derivations_below(
    model: Reconstruction, roots: Iterable[int], stops_at: Callable[[Words], bool]
) -> dict[int, Derivation]:
    """The roots and the steps that they rest on, premises first."""
    found: dict[int, Derivation] = {}
    waiting = list(roots)
    while waiting:
        if (step := waiting.pop()) not in found:
            found[step] = derivation = model.derivation(step)
            waiting += () if stops_at(derivation.atom) else derivation.premises
    return dict(sorted(found.items()))


class StepWording:
    """Spells steps in the program's dialect, and each rule only once."""

    def __init__(self, program: Program) -> None:
        self.used_rules: dict[int, str] = {}
        self._program = program

    def fields(self, fact: Fact, rule: int | None) -> dict[str, Any]:
        """The `atom`, `rule` and `location` of a `ProofStep`."""
        dialect = self._program.dialect
        atom = spell_fact(*fact, dialect)
        if rule is None:
            return {"atom": atom, "rule": None, "location": None}
        written = self._program.rules[rule]
        if rule not in self.used_rules:
            self.used_rules[rule] = spell_rule(written, dialect)
        return {"atom": atom, "rule": self.used_rules[rule], "location": written.location}
