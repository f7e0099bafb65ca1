"""What a program says about its relations, and which of them a file's name stands for."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path

from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import (
    Atom,
    ColumnType,
    Program,
    TableDeclaration,
    Variable,
)
from datalog_verify.model.rules import aggregates_of, atoms_of, is_auxiliary, is_constant, terms_of
from datalog_verify.readers.quoting import quoted


@dataclass(frozen=True)
class TableFile:
    name: str
    path: Path
    declared: TableDeclaration | None = None

    @property
    def names(self) -> tuple[str, ...]:
        """Those by which an option can name it."""
        return str(self.path), self.path.name, self.name

    @property
    def declaration(self) -> TableDeclaration:
        """The program's, or else one that says nothing."""
        return self.declared or TableDeclaration.model_construct(name=self.name)


class Catalogue:
    """The relations of one program, by name."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.arities: dict[str, set[int]] = {}
        for atom in self._atoms():
            self.arities.setdefault(atom.symbol, set()).add(len(atom.terms))
        for declared in (*program.declarations, *program.inputs, *program.outputs):
            arities = self.arities.setdefault(declared.name, set())
            if declared.arity is not None:
                arities.add(declared.arity)
        self.likely_arities: dict[str, set[int]] = {}
        """Of relations that the program does not name."""
        self.derived = {
            rule.head.symbol
            for rule in program.rules
            if (rule.body or rule.negated or rule.conditions or aggregates_of(rule))
            and not is_auxiliary(rule.head.symbol)
        }
        self.types: dict[str, tuple[ColumnType, ...]] = {
            declared.name: declared.types for declared in program.declarations if declared.types
        }

    def _atoms(self) -> Iterator[Atom]:
        for rule in self.program.rules:
            yield from atoms_of(rule)

    @cached_property
    def constants(self) -> set[Constant]:
        rules = self.program.rules
        elements = (e for rule in rules for each in aggregates_of(rule) for e in each.elements)
        terms = chain(*map(terms_of, rules), *map(terms_of, elements))
        return {term for term in terms if is_constant(term)}

    def variables_of(self, name: str) -> set[str]:
        """The names that the rules give to a relation's columns."""
        terms = (term for atom in self._atoms() if atom.symbol == name for term in atom.terms)
        return {term.variable for term in terms if isinstance(term, Variable)}

    def unfed(self, given: Iterable[str]) -> list[str]:
        """Relations that rules read, and that neither a rule nor a given table fills."""
        rules = self.program.rules
        read = {atom.symbol for rule in rules for atom in atoms_of(rule)[1:]}
        return sorted(read.difference(given, (rule.head.symbol for rule in rules)))

    def relation_of(self, path: Path, *, claimed: bool) -> str | None:
        """The relation that a file is named after. The last part of an IRI will do."""
        stem = stem_of(path)
        if stem in self.arities:
            return stem
        names = self.by_stem.get(stem, [])
        if len(names) > 1:
            names = [name for name in names if (name in self.derived) == claimed] or names
        if len(names) > 1:
            listed = " or ".join(map(quoted, names))
            raise InputError(
                f"the file's name could mean {listed}; give it as NAME=PATH", str(path)
            )
        return names[0] if names else None

    @cached_property
    def by_stem(self) -> dict[str, list[str]]:
        """The relations that a short name can stand for."""
        names: dict[str, list[str]] = {}
        for name in self.arities:
            for stem in {exported_name(name), re.split("[/#:]", name)[-1]}:
                names.setdefault(stem, []).append(name)
        return names


def exported_name(name: str) -> str:
    """The file name that an engine makes of a relation's name or of a declared path."""
    return re.sub(r"[^-.~\w\x80-\U0010ffff]", "_", name)


def unzipped(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def stem_of(path: Path) -> str:
    return unzipped(path).stem


def suffix_of(path: Path) -> str:
    return unzipped(path).suffix.lower()
