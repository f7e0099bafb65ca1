"""What no output depends on costs no verdict: a bad or absent input, or a rule that we lack."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Location, Rule, TableDeclaration
from datalog_verify.model.rules import atoms_of, unsupported_rule
from datalog_verify.readers.syntax.grammar import Node, children, kind
from datalog_verify.readers.syntax.lexicon import placed


def needed_by(names: Iterable[str], rules: Iterable[Rule]) -> set[str]:
    """The relations, and all that they depend on."""
    reads: dict[str, set[str]] = defaultdict(set)
    for rule in rules:
        reads[rule.head.symbol].update(atom.symbol for atom in atoms_of(rule))
    return _reached(names, reads)


def _reached(names: Iterable[str], steps: dict[str, set[str]]) -> set[str]:
    pending = list(found := set(names))
    for name in pending:
        pending += steps[name] - found
        found |= steps[name]
    return found


class Uncovered:
    """The rules that were refused. Each leaves a stand-in, which refuses a claim that needs it."""

    def __init__(self) -> None:
        self.arities: dict[str, int] = {}
        """Of the relations that can have a stand-in."""
        self._errors: dict[str, InputError] = {}

    def stand_ins(self, names: list[str], error: InputError, location: Location) -> list[Rule]:
        if not self.arities.keys() >= set(names):
            raise error
        for name in names:
            self._errors.setdefault(name, placed(error, location.file, location.line))
        relations = (Relation(name, self.arities[name]) for name in names)
        return [unsupported_rule(relation, error.cause, location) for relation in relations]

    def check(self, rules: Sequence[Rule], outputs: Sequence[TableDeclaration]) -> None:
        """Refuse the program at once if no output is left that could be certified."""
        if not self._errors:
            return
        readers: dict[str, set[str]] = defaultdict(set)
        for rule in rules:
            for atom in atoms_of(rule):
                readers[atom.symbol].add(rule.head.symbol)
        left = {each.name for each in outputs}
        for name, error in self._errors.items():
            if not (left := left - _reached([name], readers)):
                raise error


def relations_in(head: Node) -> list[str]:
    heads = children(head) if kind(head) == "conjunction" else [head]
    return [str(children(each)[0]) if kind(each) == "call" else "" for each in heads]
