"""Builds of one engine may take the same files in different ways, as with 32 or 64 bits in a word.

Files are read once, losing nothing. A variant is then what one build makes of them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from datalog_verify.model.columns import Fact, Numbering, Steps, Table, Vocabulary, words
from datalog_verify.model.constants import Constant
from datalog_verify.model.programs import Program


class Variant:
    def __init__(
        self,
        program: Program,
        vocabulary: Vocabulary,
        changes: Mapping[Constant, Constant] | None = None,
        flag: str = "",
    ) -> None:
        """`changes` has the constants that this build takes for others; `flag` asks for it."""
        self.program, self.vocabulary, self.flag = program, vocabulary, flag
        self._changes = changes or {}
        self._codes: list[int] = []
        if self._changes:
            self.vocabulary = replace(vocabulary, constants=Numbering(), relations=Numbering())
            for relation in vocabulary.relations.by_code:
                self.vocabulary.relations[relation]
            constants = map(self._changed, vocabulary.constants.by_code)
            self._codes = [self.vocabulary.constants[constant] for constant in constants]

    def _changed(self, constant: Constant) -> Constant:
        return self._changes.get(constant, constant)

    def fact(self, fact: Fact) -> Fact:
        return fact[0], tuple(map(self._changed, fact[1]))

    def tables(self, tables: Sequence[Table]) -> Sequence[Table]:
        if not self._changes:
            return tables
        code = self._codes.__getitem__
        return [replace(table, cells=words(map(code, table.cells))) for table in tables]

    def steps(self, steps: Steps) -> Steps:
        if not self._changes:
            return steps
        atoms = words()
        for relation, *row in steps.each_atom(self.vocabulary):
            atoms.append(relation)
            atoms.extend(map(self._codes.__getitem__, row))
        return replace(steps, atoms=atoms)
