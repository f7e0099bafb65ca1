"""Pure Prolog programs: definite clauses, with `true`, `fail`, `=` and `;` defined by clauses."""

from collections.abc import Iterable, Iterator, Sequence

from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import InputError, UnsupportedError
from datalog_verify.model.terms import NIL, App, Clause, Term, Var, variables
from datalog_verify.readers.first_order.printing import spell_symbol, spell_term
from datalog_verify.readers.first_order.syntax import ProgramText

GOAL = "<goal>"
"""Stands for the file in messages about the goal."""

_A, _B = Var("A"), Var("B")
# An atom is a term, so a clause can have a variable for an atom of its body.
BUILT_IN: tuple[tuple[App, tuple[Term, ...]], ...] = (
    (App(";", (_A, _B)), (_A,)),
    (App(";", (_A, _B)), (_B,)),
    (App(",", (_A, _B)), (_A, _B)),
    (App("=", (_A, _A)), ()),
    (App("true"), ()),
)
BRANCHES = {"left": 0, "right": 1}
ONLY_CLAUSE = {(",", 2): 2, ("=", 2): 3, ("true", 0): 4}


def _predicates(*rows: tuple[int, str]) -> set[Relation]:
    return {Relation(name, arity) for arity, names in rows for name in names.split()}


_CONNECTIVES = _predicates((2, ", ;"))
_PURE = _CONNECTIVES | _predicates((0, "true fail false"), (2, "="))
_CONTROL = _predicates((0, "!"), (1, r"\+ :- ?-"), (2, "-> *-> | : :- --> =>"))
_IMPURE = _predicates(
    (0, "halt nl repeat"),
    (1, "assert asserta assertz atom atomic call callable compound float ground halt ignore"),
    (1, "integer is_list nonvar not number once print read retract retractall throw var write"),
    (1, "format write_canonical writeln writeq"),
    (2, r"\= == \== =@= \=@= @< @> @=< @>= =.. is =:= =\= < > =< >= atom_chars atom_codes"),
    (2, "atom_length call clause copy_term dif forall format freeze msort sort succ write"),
    (3, "arg atom_concat bagof between call catch compare findall functor setof"),
)


def predicate(atom: App) -> Relation:
    return Relation(str(atom.symbol), len(atom.arguments))


def require_pure(program: ProgramText, file: str | None, goal: Sequence[App]) -> None:
    """Refuse impure built-ins anywhere, and undefined predicates that the goal can reach."""
    bodies: dict[Relation, list[Clause]] = {relation: [] for relation in program.declared}
    for clause in program.clauses:
        head = predicate(clause.head)
        if head in _PURE or head in _CONTROL:
            raise UnsupportedError(
                f"clauses for {_name(head)} are not supported", file, clause.line
            )
        bodies.setdefault(head, []).append(clause)
    places = [(clause.body, file, clause.line) for clause in program.clauses]
    for body, source, line in [*places, (tuple(goal), GOAL, None)]:
        for atom in _calls(body, source, line):
            called = predicate(atom)
            if called in _CONTROL or (called in _IMPURE and called not in bodies):
                cause = f"the built-in {_name(called)} is not supported: the program must be pure"
                raise UnsupportedError(cause, source, atom.line or line)
    _require_defined(bodies, file, goal)


def is_datalog(program: ProgramText) -> bool:
    """No argument is compound, and each variable of a head occurs in its body."""
    return all(
        set(variables([clause.head])) <= set(variables(clause.body))
        and not any(
            isinstance(argument, App) and (argument.arguments or argument == NIL)
            for atom in (clause.head, *_calls(clause.body, None, None))
            for argument in atom.arguments
        )
        for clause in program.clauses
    )


def _require_defined(
    bodies: dict[Relation, list[Clause]], file: str | None, goal: Sequence[App]
) -> None:
    pending: list[tuple[Sequence[App], str | None]] = [(goal, GOAL)]
    reached = set(_PURE)
    for body, source in pending:
        for atom in _calls(body, source, None):
            called = predicate(atom)
            if called in reached:
                continue
            if called not in bodies:
                namesakes = sorted(_name(known) for known in bodies if known.name == called.name)
                advice = f"it has {', '.join(namesakes)}" if namesakes else "no library is loaded"
                cause = f"the program does not define {_name(called)} ({advice})"
                raise InputError(cause, source, atom.line)
            reached.add(called)
            pending.extend((clause.body, file) for clause in bodies[called])


def _calls(body: Iterable[Term], file: str | None, line: int | None) -> Iterator[App]:
    pending = list(body)[::-1]
    while pending:
        atom = pending.pop()
        if isinstance(atom, Var) or isinstance(atom.symbol, int):
            raise UnsupportedError(f"{spell_term(atom)} as a goal is not supported", file, line)
        if predicate(atom) in _CONNECTIVES:
            pending.extend(reversed(atom.arguments))
        else:
            yield atom


def _name(relation: Relation) -> str:
    return f"{spell_symbol(relation.name)}/{relation.arity}"
