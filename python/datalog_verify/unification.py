"""Unification: reads equations, asks the proved kernel, and spells its answer."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

from datalog_verify.kernel.checker import Checker, CheckerPath
from datalog_verify.model.errors import CheckerError
from datalog_verify.model.programs import Model
from datalog_verify.model.terms import App, Equation, Term, Var
from datalog_verify.readers.first_order.operators import INFIX
from datalog_verify.readers.first_order.syntax import read_equations, spell_equation, spell_term
from datalog_verify.readers.text import read_text
from datalog_verify.reports.report import Report
from datalog_verify.reports.verdicts import Reported

_VERDICTS = {"unifiable": 0, "not-unifiable": 1}
_LEFT_OUT = App("...")
_CAUSES = {
    "clash": "these terms must be equal, but differ in symbol or number of arguments",
    "cycle": "these equations must hold, so a term would contain itself",
}


class UnificationFailure(Model):
    """Equations that follow from the problem and cannot hold. A long argument reads `...`.

    A clash is one equation. In a cycle, each left side occurs inside the right side before it,
    and the first inside the last.
    """

    kind: Literal["clash", "cycle"]
    equations: tuple[str, ...]


class UnificationVerdict(Reported):
    """True only if the kernel found a unifier.

    `bindings` is a most general one in triangular form, as Prolog text: a term may hold
    variables that later entries bind.
    """

    verdict: Literal["unifiable", "not-unifiable"]
    bindings: dict[str, str] | None = None
    failure: UnificationFailure | None = None

    def __bool__(self) -> bool:
        return self.verdict == "unifiable"

    def report(self) -> Report:
        if self.failure is not None:
            headline = f"{self.failure.kind}; {_CAUSES[self.failure.kind]}"
            return Report("not unifiable", False, headline, lines=self.failure.equations)
        lines = [f"{name} = {term}" for name, term in (self.bindings or {}).items()]
        return Report("unifiable", True, lines=lines)


def unify(
    equations: str | Path, *, checker: CheckerPath = None, timeout: float | None = None
) -> UnificationVerdict:
    """Solve equations in Prolog's syntax, given one a line or with commas between them.

    Raises InputError if they cannot be read, and CheckerError if the kernel cannot finish.
    """
    kernel = Checker(checker, timeout)
    if isinstance(equations, Path):
        problem = read_equations(read_text(equations), str(equations))
    else:
        problem = read_equations(equations)
    return unify_equations(problem, kernel)


def unify_equations(problem: Iterable[Equation], checker: Checker) -> UnificationVerdict:
    sides = [[_flatten(left), _flatten(right)] for left, right, _ in problem]
    request = {"command": "unify", "equations": sides}
    answer = checker.run(request, verdicts=_VERDICTS)
    try:
        return _verdict_of(answer)
    except (LookupError, TypeError, ValueError):
        raise CheckerError("the checker's answer to unify is malformed") from None


def _verdict_of(answer: dict[str, Any]) -> UnificationVerdict:
    if answer["verdict"] == "unifiable":
        bindings = {
            variable["variable"]: spell_term(_rebuild(term), INFIX["="].right)
            for (variable,), term in answer["bindings"]
        }
        return UnificationVerdict(verdict="unifiable", bindings=bindings)
    shown = tuple(
        spell_equation(_rebuild(left), _rebuild(right))
        for left, right in answer["failure"]["equations"]
    )
    failure = UnificationFailure(kind=answer["failure"]["kind"], equations=shown)
    return UnificationVerdict(verdict="not-unifiable", failure=failure)


def _flatten(term: Term) -> list[object]:
    """The protocol's form of a term: its variables and symbols in prefix order."""
    items: list[object] = []
    pending = [term]
    while pending:
        term = pending.pop()
        if isinstance(term, Var):
            items.append({"variable": term.name})
        elif term.arguments:
            items.append((term.symbol, len(term.arguments)))
            pending.extend(reversed(term.arguments))
        else:
            items.append(term.symbol)
    return items


def _rebuild(items: list[Any]) -> Term:
    stack: list[Term] = []
    for item in reversed(items):
        if isinstance(item, dict):
            stack.append(Var(item["variable"]))
        elif isinstance(item, list):
            symbol, arity = item
            stack.append(App(symbol, tuple([stack.pop() for _ in range(arity)])))
        else:
            stack.append(_LEFT_OUT if item is None else App(item))
    (term,) = stack
    return term
