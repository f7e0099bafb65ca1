"""The columns of an import that Nemo never looks at.

If an imported relation is only copied, by rules of one positive atom, into one other relation,
Nemo runs those rules while it reads the file, and skips the columns that they do not use.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

from datalog_verify.model.programs import Program, Rule, Variable
from datalog_verify.model.rules import is_auxiliary, is_fact, names_in, terms_of


def unread_columns(program: Program, name: str) -> set[int]:
    """Counted among the relation's arguments."""
    copies = (rule for rule in program.rules if len(rule.body) == 1)
    has_spare = any(rule.body[0].symbol == name and _unused(rule) for rule in copies)
    if not has_spare or any(table.name == name for table in program.outputs):
        return set()
    readers = []
    for heads in _active_rules(program):
        rule = heads[0]
        is_read = any(atom.symbol == name for atom in (*rule.body, *rule.negated))
        if is_read or any(each.head.symbol == name for each in heads):
            if not _is_copy(heads):
                return set()
            readers += heads if is_read else []
    if len({rule.head.symbol for rule in readers}) != 1:
        return set()
    return set.intersection(*map(_unused, readers))


def _active_rules(program: Program) -> list[list[Rule]]:
    """Those that an output needs, as Nemo sees them: each a list of ours, one for each head."""
    written: dict[object, list[Rule]] = defaultdict(list)
    for rule in program.rules:
        place = rule.head.symbol if is_fact(rule) else (rule.location, rule.body, rule.negated)
        written[place].append(rule)
    by_head = defaultdict(list)
    for key, heads in written.items():
        for symbol in {rule.head.symbol for rule in heads}:
            by_head[symbol].append(key)
    pending = [table.name for table in program.outputs] or list(by_head)
    active = {}
    while pending:
        for key in by_head.pop(pending.pop(), ()):
            active[key] = heads = written[key]
            pending += (atom.symbol for atom in (*heads[0].body, *heads[0].negated))
    return list(active.values())


def _is_copy(heads: Sequence[Rule]) -> bool:
    rule = heads[0]
    if len(rule.body) != 1 or rule.negated or is_auxiliary(rule.head.symbol):
        return False
    return all(each.head.symbol == rule.head.symbol for each in heads)


def _unused(rule: Rule) -> set[int]:
    uses = Counter(name for term in terms_of(rule) for name in names_in(term))
    terms = enumerate(rule.body[0].terms)
    return {at for at, term in terms if isinstance(term, Variable) and uses[term.variable] <= 1}
