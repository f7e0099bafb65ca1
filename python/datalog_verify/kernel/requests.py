"""What `check` and `evaluate` share: the program's part of a request, and errors about a rule."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from datalog_verify.kernel.answers import RefusalError, StoppedError, decoding, natural
from datalog_verify.lowering.binding import rule_error, unsafe_error
from datalog_verify.lowering.ruleset import RuleSet
from datalog_verify.lowering.strata import stratify
from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import LimitError
from datalog_verify.model.limits import Limits
from datalog_verify.model.programs import Location
from datalog_verify.readers.spelling import spell_rule

MOST_DIGITS = 1000
MOST_SIZE = 2**20
"""The kernel's own limit."""

_UNITS = {"facts": "derived facts", "rounds": "rounds", "computations": "computed facts"}


def program_fields(ruleset: RuleSet) -> dict[str, Any]:
    problem = ruleset.problem
    fields: dict[str, Any] = {
        "rules": list(map(problem.scale.encode_rule, ruleset.rules)),
        "strata": [[*relation, stratum] for relation, stratum in stratify(ruleset.rules).items()],
        "constants": problem.scale.encode_constants(problem.vocabulary.constants.by_code),
    }
    if problem.domain is not None:
        fields["domain"] = problem.domain.relation.name
    return fields


def limit_fields(limits: Limits) -> dict[str, int]:
    return {**vars(limits), "digits": MOST_DIGITS}


def decode_sizes(blocks: list[Any]) -> dict[Relation, int]:
    return {Relation(name, arity): natural(rows) for name, arity, rows in blocks}


@contextmanager
def naming_rules(ruleset: RuleSet, limits: Limits) -> Iterator[None]:
    """In this block, the checker's errors name a rule as the user wrote it."""
    try:
        yield
    except (RefusalError, StoppedError) as error:
        details = error.details
        if "rule" not in details:
            raise
        with decoding(details):
            rule = ruleset.written(natural(details["rule"]))
            if isinstance(error, RefusalError):
                if "variable" in details:
                    raise unsafe_error(rule, details["variable"]) from None
                raise rule_error(rule, error.cause) from None
            named = f"the rule `{spell_rule(rule, ruleset.problem.program.dialect)}`"
            raise _limit_error(details["limit"], limits, named + _place(rule.location)) from None


def _limit_error(limit: str, limits: Limits, rule: str) -> LimitError:
    if limit == "digits":
        return LimitError(
            f"{rule} computes an integer of more than {MOST_DIGITS:,} digits, the limit of "
            "evaluation; it may never stop deriving"
        )
    if limit == "size":
        return LimitError(
            f"{rule} computes a value of more than {MOST_SIZE:,} bytes, the limit of "
            "evaluation; it may never stop deriving"
        )
    return LimitError(
        f"stopped at the limit of {vars(limits)[limit]:,} {_UNITS[limit]}, with {rule} still "
        f"deriving. If the program does end, raise --max-{limit} (in Python, Limits.{limit})"
    )


def _place(location: Location | None) -> str:
    if location is None or location.line is None:
        return ""
    return f" (line {location.line}{f' of {location.file}' if location.file else ''})"
