"""Look up a formula's names in a model, and write both as an `eval` request. Trusted code."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from typing import Any

from datalog_verify.model.columns import Numbering, Table
from datalog_verify.model.constants import Constant, Relation, constant_order
from datalog_verify.model.errors import InputError
from datalog_verify.readers.dialects.plain.values import is_variable, spell_constant, spell_relation
from datalog_verify.readers.first_order.formulas import (
    Comparison,
    Connective,
    Formula,
    Phrase,
    Quantifier,
)
from datalog_verify.readers.first_order.structures import Structure

ANONYMOUS = "_"

_DECIMAL = re.compile(r"[-+]?[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?")
_INSIDE = Relation("", -1)
"""The elements of the domain, if the formula has constants from outside it."""


class EvalRequest:
    """One request, and what the numbers in its answer stand for.

    A constant that no table holds is a value apart from all others, over which no quantifier
    ranges. So `not status(X, failed)` can hold, and `forall X. X < 10` does not try 10.
    """

    def __init__(self, structure: Structure, formula: Formula, given: Mapping[str, Phrase]) -> None:
        self._structure = structure
        self._domain = structure.vocabulary.constants
        self._relations: Numbering[Relation] = Numbering()
        self._function_tables: dict[int, list[Table]] = {}
        self._outsiders: dict[Constant, Phrase] = {}
        self._quantifiers: list[list[Any]] = []
        self._free: dict[str, int] = {}
        self._ordered = False
        self.variables: list[Phrase] = []
        self.functions: Numbering[Relation | tuple[Constant]] = Numbering()
        """A function with its number of arguments, or a constant that stands for itself."""

        encoded = self._formula(formula, {})
        if unused := [name for name in given if name not in self._free]:
            raise InputError(f"{unused[0]} is given a value, but is not free in the formula")
        let = [[self._free[name], self._term(term, {})] for name, term in given.items()]
        self.elements = sorted([*self._domain, *self._outsiders], key=constant_order)
        self.fields = {"command": "eval", "formula": encoded, "let": let, **self._model()}
        self.notes = list(self._notes())

    def _formula(self, formula: Formula, scope: Mapping[str, int]) -> Any:
        match formula:
            case Connective(operator, operands):
                return [operator, *(self._formula(operand, scope) for operand in operands)]
            case Quantifier(operator, name, body):
                variable = self._new_variable(Phrase(name, bare=True))
                inner = scope if name == ANONYMOUS else {**scope, name: variable}
                return self._quantify(operator, variable, self._formula(body, inner))
            case Comparison(operator, left, right):
                self._ordered |= operator == "<"
                return self._atomic(operator, (left, right), scope)
            case Phrase(head="true" | "false" as word, bare=True, arguments=()):
                return word == "true"
        return self._atomic(self._relation(formula), formula.arguments, scope)

    def _atomic(self, head: str | int, terms: Iterable[Phrase], scope: Mapping[str, int]) -> Any:
        first = len(self.variables)
        atom = [head, *(self._term(term, scope) for term in terms)]
        for variable in reversed(range(first, len(self.variables))):
            if self.variables[variable].head == ANONYMOUS:
                atom = self._quantify("exists", variable, atom)
        return atom

    def _quantify(self, operator: str, variable: int, body: Any) -> list[Any]:
        self._quantifiers.append([operator, variable, body])
        return self._quantifiers[-1]

    def _new_variable(self, phrase: Phrase) -> int:
        self.variables.append(phrase)
        return len(self.variables) - 1

    def _relation(self, atom: Phrase) -> int:
        if isinstance(atom.head, int):
            raise InputError(f"{atom.head} is a number, not a formula", *atom.place)
        relation = Relation(atom.head, len(atom.arguments))
        known = [table.relation for table in self._structure.relations]
        if relation not in known and atom.head not in self._structure.empty:
            raise _unknown("relation", relation, known, atom)
        return self._relations[relation]

    def _term(self, term: Phrase, scope: Mapping[str, int]) -> Any:
        name = term.head
        if isinstance(name, str) and term.arguments:
            function = self._function(Relation(name, len(term.arguments)), term)
            return [function, *(self._term(argument, scope) for argument in term.arguments)]
        if isinstance(name, str) and term.bare:
            if name in scope:
                return {"variable": scope[name]}
            if name == ANONYMOUS:
                return {"variable": self._new_variable(term)}
            if any(table.relation == (name, 1) for table in self._structure.functions):
                return [self._function(Relation(name, 0), term)]
            if is_variable(name):
                if name not in self._free:
                    self._free[name] = self._new_variable(term)
                return {"variable": self._free[name]}
        if name not in self._domain:
            self._outsiders.setdefault(name, term)
        return [self.functions[(name,)]]

    def _function(self, function: Relation, term: Phrase) -> int:
        """A declared function, or else the relation whose last column is the value."""
        graph = Relation(function.name, function.arity + 1)
        for tables in (self._structure.functions, self._structure.relations):
            if found := [table for table in tables if table.relation == graph]:
                self._function_tables[self.functions[function]] = found
                return self.functions[function]
        tables = self._structure.functions + self._structure.relations
        known = [Relation(t.relation.name, t.relation.arity - 1) for t in tables]
        raise _unknown("function", function, [f for f in known if f.arity >= 0], term)

    def _model(self) -> dict[str, Any]:
        """Only the tables that the formula names are sent."""
        number = {element: index for index, element in enumerate(self.elements)}
        renumber = [number[element] for element in self._domain.by_code].__getitem__
        tuples = [
            (symbol, *map(renumber, row))
            for table in self._structure.relations
            if (symbol := self._relations.get(table.relation)) is not None
            for row in table
        ]
        entries = [
            ((symbol, *map(renumber, row[:-1])), renumber(row[-1]))
            for symbol, tables in self._function_tables.items()
            for table in tables
            for row in table
        ]
        for function, symbol in self.functions.items():
            if not isinstance(function, Relation):
                entries.append(((symbol,), number[function[0]]))
        if self._outsiders:
            inside = self._keep_quantifiers_inside()
            tuples += [(inside, number[element]) for element in self._domain]
        return {"size": len(number), "tuples": tuples, "entries": entries}

    def _keep_quantifiers_inside(self) -> int:
        applied = any(isinstance(f, Relation) and f.arity for f in self.functions)
        if applied or self._structure.declared_domain:
            constant, term = next(iter(self._outsiders.items()))
            raise InputError(f"{spell_constant(constant)} is not in the domain", *term.place)
        inside = self._relations[_INSIDE]
        for quantifier in self._quantifiers:
            operator, variable, body = quantifier
            guard = [inside, {"variable": variable}]
            quantifier[2] = ["->" if operator == "forall" else "and", guard, body]
        return inside

    def _notes(self) -> Iterable[str]:
        for constant in self._outsiders:
            if isinstance(constant, str):
                yield f"the constant {spell_constant(constant)} occurs nowhere in the model"
        if self._ordered:
            for element in self.elements:
                if isinstance(element, str) and _DECIMAL.fullmatch(element):
                    yield f"{spell_constant(element)} is text, and is not ordered as a number"
                    break


def _unknown(what: str, wanted: Relation, known: list[Relation], use: Phrase) -> InputError:
    def spell(symbol: Relation) -> str:
        return f"{spell_relation(symbol.name)}/{symbol.arity}"

    close = get_close_matches(wanted.name, {symbol.name for symbol in known})
    near = sorted({spell(symbol) for symbol in known if symbol.name in close})
    advice = f"; it has {', '.join(near)}" if near else ""
    return InputError(f"the model has no {what} {spell(wanted)}{advice}", *use.place)
