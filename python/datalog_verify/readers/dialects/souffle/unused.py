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
    pending = list(needed := set(names))
    for name in pending:
        pending += reads[name] - needed
        needed |= reads[name]
    return needed


class Uncovered:
    """The rules that were refused. Each leaves a stand-in, which refuses a claim that needs it."""

    def __init__(self) -> None:
        self.arities: dict[str, int] = {}
        """Of the relations that can have a stand-in."""
        self._errors: dict[str, InputError] = {}

    def stand_ins(self, head: Node, error: InputError, location: Location) -> list[Rule]:
        heads = children(head) if kind(head) == "conjunction" else [head]
        names = [str(children(each)[0]) if kind(each) == "call" else "" for each in heads]
        if not self.arities.keys() >= set(names):
            raise error
        for name in names:
            self._errors.setdefault(name, placed(error, location.file, location.line))
        relations = (Relation(name, self.arities[name]) for name in names)
        return [unsupported_rule(relation, error.cause, location) for relation in relations]

    def check(self, rules: Sequence[Rule], outputs: Sequence[TableDeclaration]) -> None:
        needed = needed_by((each.name for each in outputs), rules) if self._errors else ()
        for name, error in self._errors.items():
            if not outputs or name in needed:
                raise error
