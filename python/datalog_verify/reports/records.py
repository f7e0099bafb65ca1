"""Parts that several verdicts have. Facts and rules are text, in the program's own spelling."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from datalog_verify.lowering.problem import Problem
from datalog_verify.model.columns import Fact, Table
from datalog_verify.model.programs import Location, Model, Program
from datalog_verify.readers.spelling import spell_fact, spell_rule


class Hashes(Model):
    """SHA-256 digests, in hexadecimal, of what a verdict is about."""

    program: str
    facts: str
    claim: str


class ProofStep(Model):
    """A given fact, or the use of a rule on earlier steps."""

    atom: str
    premises: tuple[int, ...] = ()
    rule: str | None = None
    location: Location | None = None


def hashes_of(problem: Problem, claim: Iterable[Table]) -> Hashes:
    from datalog_verify.kernel.hashes import hash_rules, hash_tables

    return Hashes.model_construct(
        program=hash_rules(problem.rules.values()),
        facts=hash_tables(problem.database, problem.vocabulary),
        claim=hash_tables(claim, problem.vocabulary),
    )


def step_wording(program: Program) -> Callable[[Fact, int | None], dict[str, Any]]:
    """From a fact and the index of its rule to the `atom`, `rule` and `location` of its step."""

    @cache
    def credit(index: int | None) -> dict[str, Any]:
        if index is None:
            return {"rule": None, "location": None}
        rule = program.rules[index]
        return {"rule": spell_rule(rule, program.dialect), "location": rule.location}

    return lambda fact, rule: {"atom": spell_fact(*fact, program.dialect), **credit(rule)}
