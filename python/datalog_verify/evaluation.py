"""Evaluate a first-order formula in a finite model, with the proved evaluator."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from datalog_verify.kernel.checker import Checker, CheckerPath
from datalog_verify.kernel.eval_request import ANONYMOUS, EvalRequest
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.errors import CheckerError, InputError
from datalog_verify.readers.facts import Sources, TableOptions
from datalog_verify.readers.first_order.formulas import Phrase, read_formula, relations_of
from datalog_verify.readers.first_order.structures import ModelSource, read_structure
from datalog_verify.readers.spelling import spell_constant, spell_fact
from datalog_verify.readers.text import read_text
from datalog_verify.reports.report import Report
from datalog_verify.reports.verdicts import Reported

_STATUSES = {"true": 0, "false": 1, "defective": 1}


class Evaluation(Reported):
    """A formula's truth value. It is true only if the checker found that the formula holds."""

    verdict: Literal["true", "false"]
    bindings: dict[str, Constant]
    """Counterexamples to the false universals, and witnesses of the true existentials, that the
    verdict rests on. A name that two of them share gets a `'` the second time."""
    notes: tuple[str, ...] = ()
    """Signs that the formula may not say what was meant."""

    def __bool__(self) -> bool:
        return self.verdict == "true"

    def report(self) -> Report:
        shown = (f"{name} = {spell_constant(c, 'plain')}" for name, c in self.bindings.items())
        line = f"{'witness' if self else 'counterexample'}: {', '.join(shown)}"
        return Report(self.verdict, bool(self), lines=[line] if self.bindings else [])


def evaluate(
    model: ModelSource,
    formula: str | Path,
    *,
    let: Mapping[str, int | str] | None = None,
    facts: Sources = None,
    options: TableOptions | None = None,
    checker: CheckerPath = None,
    timeout: float | None = None,
) -> Evaluation:
    """Decide whether `formula`, given as text or as a Path, holds in `model`.

    `model` is the path of a JSON model or of tables, or a JSON model as Python data. `facts` adds
    tables to it, and `let` gives an element to each free variable. Unusable input raises
    InputError, and a checker that could not finish raises CheckerError.
    """
    given = {name: _element(name, value) for name, value in (let or {}).items()}
    return evaluate_with_terms(model, formula, given, facts, options, Checker(checker, timeout))


def evaluate_with_terms(
    model: ModelSource,
    formula: str | Path,
    given: Mapping[str, Phrase],
    facts: Sources,
    options: TableOptions | None,
    checker: Checker,
) -> Evaluation:
    if isinstance(formula, Path):
        parsed = read_formula(read_text(formula), str(formula))
    else:
        parsed = read_formula(formula)
    structure = read_structure(model, facts, options, set(relations_of(parsed)))
    if not structure.vocabulary.constants:
        cause = "the domain is empty, and a first-order model needs at least one element"
        raise InputError(cause, structure.file)
    request = EvalRequest(structure, parsed, given)
    answer = checker.run(request.fields, verdicts=_STATUSES)
    try:
        if answer["verdict"] == "defective":
            raise _explain(answer["defect"], request, structure.file)
        bindings = _bindings(answer["choices"], request)
    except (LookupError, TypeError, ValueError):
        raise CheckerError("the checker's answer does not fit the request") from None
    return Evaluation(
        verdict=answer["verdict"], bindings=bindings, notes=(*structure.notes, *request.notes)
    )


def _element(name: str, value: object) -> Phrase:
    if isinstance(value, bool) or not isinstance(value, int | str):
        raise InputError(f"the value of {name} is neither an integer nor text")
    return Phrase(value, bare=False)


def _bindings(choices: list[list[int]], request: EvalRequest) -> dict[str, Constant]:
    bindings: dict[str, Constant] = {}
    for variable, element in choices:
        name = str(request.variables[variable].head)
        if name != ANONYMOUS:
            while name in bindings:
                name += "'"
            bindings[name] = request.elements[element]
    return bindings


def _explain(defect: Mapping[str, Any], request: EvalRequest, file: str | None) -> InputError:
    if defect["kind"] == "free":
        variable = request.variables[defect["variable"]]
        advice = "quantify it, give it a value with --let, or quote it if it is a constant"
        return InputError(f"the variable {variable.head} is free: {advice}", *variable.place)
    symbol, *row = defect["at"]
    function = request.functions.by_code[symbol]
    if not isinstance(function, Relation):
        raise ValueError(function)
    applied = spell_fact(function.name, [request.elements[element] for element in row], "plain")
    fault = {"undefined": "no value", "ambiguous": "more than one value"}[defect["kind"]]
    advice = "a function needs exactly one for all arguments, so use a relation for any other table"
    return InputError(f"{applied} has {fault}: {advice}", file)
