"""CertifyingDatalog's three JSON formats: trees, graphs and ordered graphs."""

import json
import re
from collections.abc import Callable, Iterator
from functools import cached_property

from datalog_verify.model.columns import Steps, Words
from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom, Program, Rule, Term, Variable
from datalog_verify.model.rules import ANONYMOUS
from datalog_verify.readers.limits import check_shape
from datalog_verify.readers.proofs import GRAPH, ORDERED_GRAPH, TREE, Certificate
from datalog_verify.readers.proofs.ordering import GraphSteps, TreeSteps, step_index
from datalog_verify.readers.proofs.scanner import Scanner, record
from datalog_verify.readers.proofs.spellings import Spellings, constant_of

_CONSTANT = r'\{ "constant" : STRING \} '
_ATOM = rf'\{{ "symbol" : STRING , "terms" : \[ (?:{_CONSTANT}(?:, (?=\{{)|(?=\])))*\] \}}'
_INDEX = r"(?:0|[1-9][0-9]{0,8}) "
_NODE_KEYS = ("label", "children")

_SHORT_PROGRAM = 50
_LONGEST_REMEMBERED = 1 << 16
_REMEMBERED_CHARACTERS = 1 << 25
_REMEMBERED_ATOMS = 1 << 16


def read_published(scanner: Scanner, spellings: Spellings) -> Certificate:
    """Read a whole certificate. Its program is optional, as the user can give one."""
    return _Reader(scanner, spellings).certificate()


def _strings(text: str) -> tuple[str, list[str]]:
    """The symbol and the spellings in a text that fits the pattern of an atom."""
    if "\\" in text:
        fields = json.loads(text)
        return fields["symbol"], [term["constant"] for term in fields["terms"]]
    strings = text.split('"')
    return strings[3], strings[9::4]


class _Reader:
    def __init__(self, scanner: Scanner, spellings: Spellings) -> None:
        self._scanner = scanner
        self._spellings = spellings
        self._code = spellings.__getitem__
        self._relations: dict[tuple[str, int], int] = {}
        self._atoms: dict[str, Words] = {}
        self._atom_pattern = record(f" ({_ATOM})")

    def certificate(self) -> Certificate:
        scanner = self._scanner
        proofs, program = None, None
        seen: list[str] = []
        while not (seen and scanner.accept("}")):
            seen.append(scanner.key("the certificate", ("trees", "graph", "program"), seen))
            if seen[-1] == "program":
                program = Program.model_construct(rules=tuple(self._rules()))
            elif proofs is not None:
                raise scanner.error('a certificate holds "trees" or "graph", not both')
            else:
                proofs = self._trees() if seen[-1] == "trees" else self._graph()
        if proofs is None:
            raise scanner.error('the certificate holds no proofs: it lacks "trees" or "graph"', 1)
        if scanner.peek():
            raise scanner.unexpected("the end of the file")
        proofs.program = program
        return proofs

    def _rules(self) -> Iterator[Rule]:
        for read, _ in enumerate(self._scanner.items("the program")):
            yield self._rule()
            # A long program is mostly facts. A short one does not repay compiling their pattern.
            while read >= _SHORT_PROGRAM and (match := self._scanner.take(self._ground_rule)):
                symbol, spellings = _strings(match[1])
                head = Atom.model_construct(symbol=symbol, terms=(*map(constant_of, spellings),))
                yield Rule.model_construct(head=head)

    @cached_property
    def _ground_rule(self) -> re.Pattern[str]:
        return record(rf' , \{{ "head" : ({_ATOM}) , "body" : \[ \] \}}')

    def _rule(self) -> Rule:
        atoms: dict[str, list[tuple[str, list[Term]]]] = {}
        for key in self._scanner.fields("a rule", ("head", "body")):
            places = [None] if key == "head" else self._scanner.items("a rule's body")
            atoms[key] = [self._symbol_and_terms(self._term) for _ in places]
        head, *body = (
            Atom.model_construct(symbol=symbol, terms=tuple(terms))
            for symbol, terms in atoms["head"] + atoms["body"]
        )
        rule = Rule.model_construct(head=head, body=tuple(body))
        try:
            check_shape(rule)
        except InputError as error:
            raise self._scanner.error(error.cause) from None
        return rule

    def _symbol_and_terms(self, term: Callable[[], Term]) -> tuple[str, list[Term]]:
        symbol, terms = "", []
        for key in self._scanner.fields("an atom", ("symbol", "terms")):
            if key == "symbol":
                symbol = self._scanner.string("the symbol")
            else:
                terms = [term() for _ in self._scanner.items("the terms")]
        return symbol, terms

    def _term(self, kinds: tuple[str, ...] = ("constant", "variable")) -> Term:
        what = "a term" if len(kinds) > 1 else "a term of a proof"
        kind = self._scanner.key(what, kinds)
        text = self._scanner.string(f"the {kind}")
        self._scanner.close(what, (kind,))
        if kind == "constant":
            return constant_of(text)
        # In this format `_` is a name like any other. `_`, `_'`, ... each gain a mark.
        return Variable.model_construct(variable=text + "'" * (text.rstrip("'") == ANONYMOUS))

    def _atom(self) -> Words:
        if match := self._scanner.take(self._atom_pattern):
            return self._atoms.get(match[1]) or self._decode(match[1])
        symbol, terms = self._symbol_and_terms(lambda: self._term(("constant",)))
        return self._encode(symbol, list(map(str, terms)))

    def _decode(self, text: str) -> Words:
        atom = self._encode(*_strings(text))
        if len(self._atoms) >= _REMEMBERED_ATOMS:
            self._atoms.clear()
        self._atoms[text] = atom
        return atom

    def _encode(self, symbol: str, spellings: list[str]) -> Words:
        relation = self._relations.get((symbol, len(spellings)))
        if relation is None:
            named = Relation(self._spellings.relation(symbol), len(spellings))
            relation = self._spellings.vocabulary.relations[named]
            self._relations[symbol, len(spellings)] = relation
        return (relation, *map(self._code, spellings))

    def _graph(self) -> Certificate:
        scanner = self._scanner
        graph, ordered = GraphSteps(), Steps()
        name = None
        for _ in scanner.fields("the graph", ("edges",)):
            for _ in scanner.items("the edges"):
                name, atom, premises = self._edge(name)
                if name == "label":
                    ordered.append(atom, [index for (index,) in premises])
                    self._more_ordered_edges(ordered)
                else:
                    graph.add(atom, premises)
                    self._more_edges(graph)
        if name == "label":
            return Certificate(ORDERED_GRAPH, ordered)
        return Certificate(GRAPH, graph.ordered())

    def _edge(self, name: str | None) -> tuple[str, Words, list[Words]]:
        """One edge, token by token. The first one settles whether the graph is ordered."""
        scanner = self._scanner
        atom: Words = ()
        premises: list[Words] = []
        seen: list[str] = []
        while len(seen) < 2:
            names = ("vertex", "label") if name is None else (name,)
            seen.append(scanner.key("an edge", (*names, "predecessors"), seen))
            if seen[-1] != "predecessors":
                name, atom = seen[-1], self._atom()
                continue
            for _ in scanner.items("the predecessors"):
                name = name or ("vertex" if scanner.peek() == "{" else "label")
                if name == "vertex":
                    premises.append(self._atom())
                else:
                    premises.append((step_index(scanner.integer("a predecessor's index")),))
        scanner.close("an edge", seen)
        assert name is not None
        return name, atom, premises

    @cached_property
    def _ordered_edge(self) -> re.Pattern[str]:
        indices = f"((?:{_INDEX}(?:, {_INDEX})*)?)"
        return record(rf' , \{{ "label" : ({_ATOM}) , "predecessors" : \[ {indices}\] \}}')

    @cached_property
    def _plain_edge(self) -> re.Pattern[str]:
        premises = rf"((?:{_ATOM} (?:, (?=\{{)|(?=\])))*)"
        return record(rf' , \{{ "vertex" : ({_ATOM}) , "predecessors" : \[ {premises}\] \}}')

    def _more_ordered_edges(self, steps: Steps) -> None:
        take, pattern = self._scanner.take, self._ordered_edge
        while match := take(pattern):
            indices = [*map(int, match[2].split(","))] if match[2] else ()
            steps.append(self._decode(match[1]), indices)

    def _more_edges(self, graph: GraphSteps) -> None:
        take, pattern, known = self._scanner.take, self._plain_edge, self._atoms.get
        while match := take(pattern):
            texts = [match[1], *self._atom_pattern.findall(match[2])]
            atom, *premises = [known(text) or self._decode(text) for text in texts]
            graph.add(atom, premises)

    def _trees(self) -> Certificate:
        trees = _Trees(self._scanner, self._atom)
        for _ in self._scanner.items("the trees"):
            trees.read_one()
        return Certificate(TREE, trees.collected.steps)


class _Trees:
    """Reads trees without recursion.

    A tree is large where it repeats its subproofs. So the text of a subtree that came twice is
    kept, and when the very same text comes again it is compared, not parsed.
    """

    def __init__(self, scanner: Scanner, read_atom: Callable[[], Words]) -> None:
        self.collected = TreeSteps()
        self._scanner = scanner
        self._read_atom = read_atom
        self._repeated: dict[Words, tuple[str, int]] = {}
        self._room = _REMEMBERED_CHARACTERS
        self._to_label = record(r' \{ "node" : \{ "label" :')
        self._to_children = record(r' , "children" : \[')
        self._to_end = record(r" \] \} \}")

    def read_one(self) -> None:
        scanner = self._scanner
        unclosed: list[tuple[Words | None, int, int]] = []
        finished: list[int] = []
        while True:
            atom = self._open()
            text, step = self._repeated.get(atom or (), ("", 0))
            if text:
                scanner.fill(len(text))
            if text and scanner.text.startswith(text, scanner.position):
                scanner.position += len(text)
                finished.append(step)
            else:
                unclosed.append((atom, len(finished), scanner.offset + scanner.position))
                if scanner.peek() != "]":
                    continue
                self._close(*unclosed.pop(), finished)
            while unclosed and not scanner.accept(","):
                self._close(*unclosed.pop(), finished)
            if not unclosed:
                return

    def _open(self) -> Words | None:
        """Read up to a node's first child. Its atom is None if the label comes last."""
        scanner, atom = self._scanner, None
        if scanner.take(self._to_label) or self._first_key() == "label":
            atom = self._read_atom()
            if scanner.take(self._to_children):
                return atom
            scanner.key("a node", _NODE_KEYS, ("label",))
        scanner.expect("[", "the children, as a list")
        return atom

    def _first_key(self) -> str:
        self._scanner.key("a tree", ("node",))
        return self._scanner.key("a node", _NODE_KEYS)

    def _close(self, label: Words | None, first: int, start: int, finished: list[int]) -> None:
        """Read a node's end, and put its step in place of its children's, `finished[first:]`."""
        scanner, atom = self._scanner, label
        if atom is None or not scanner.take(self._to_end):
            scanner.expect("]", "',' or ']' in the children")
            if atom is None:
                scanner.key("a node", _NODE_KEYS, ("children",))
                atom = self._read_atom()
            scanner.close("a node", _NODE_KEYS)
            scanner.close("a tree", ("node",))
        known = len(self.collected.steps.premise_counts)
        step = self.collected.add(atom, finished[first:])
        finished[first:] = (step,)
        if step < known and label is not None and start >= scanner.offset:
            length = scanner.offset + scanner.position - start
            if length <= min(_LONGEST_REMEMBERED, self._room) and label not in self._repeated:
                self._room -= length
                text = scanner.text[scanner.position - length : scanner.position]
                self._repeated[label] = (text, step)
