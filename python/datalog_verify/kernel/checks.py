"""The kernel's `check` command: are these steps valid, and do they leave out no fact?"""

from array import array
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from datalog_verify.kernel.answers import decoding, natural
from datalog_verify.kernel.checker import Checker
from datalog_verify.kernel.requests import decode_sizes, limit_fields, naming_rules, program_fields
from datalog_verify.lowering.problem import Problem
from datalog_verify.lowering.ruleset import RuleSet
from datalog_verify.model.columns import Steps, Table, section_of
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.errors import CheckerError
from datalog_verify.model.limits import Limits
from datalog_verify.model.rules import closed_atoms, has_refusal, is_unsupported
from datalog_verify.model.workers import ONE_PROCESS, Workers


class Check(NamedTuple):
    problem: Problem
    steps: Steps
    complete: bool = False
    closed: Collection[Relation] = ()
    """Without `complete`: the relations that the kernel derives, to judge negations by."""
    claim: Sequence[Table] | None = None
    """With `complete`: all the facts of these tables' relations."""


class BadStep(NamedTuple):
    step: int
    reason: str
    """`order` or `unjustified`."""


class MissingHead(NamedTuple):
    rule: int
    """An index into the program."""
    bindings: dict[str, Constant]


Fault: TypeAlias = BadStep | MissingHead


def to_close(problem: Problem, proved: Iterable[Relation]) -> set[Relation]:
    """All that must be complete before the rules that steps of `proved` may use can be trusted."""
    known = set(proved)
    rules = (rule for rule in problem.rules.values() if closed_atoms(rule))
    used = (r for r in rules if known.issuperset(atom.relation for atom in (r.head, *r.body)))
    needed = {atom.relation for rule in used for atom in closed_atoms(rule)}
    # Where a refusal applies, the other rules for its head may not mean what the engine's do.
    written = map(problem.program.rules.__getitem__, problem.rules)
    guarded = (r.head.relation for r in written if has_refusal(r) and not is_unsupported(r))
    return problem.closure(needed | known.intersection(guarded))


def find_fault(
    check: Check, checker: Checker, limits: Limits, workers: Workers = ONE_PROCESS
) -> Fault | None:
    """None exactly if the kernel said yes."""
    if check.complete and any(rule.conditions for rule in check.problem.rules.values()):
        from datalog_verify.kernel.tallies import with_tallies

        check = check._replace(problem=with_tallies(check.problem, checker, limits))
    ruleset = RuleSet(check.problem, None if check.complete else check.closed)
    request, sections = build_request(check, ruleset)
    yes, no = ("exact", "inexact") if check.complete else ("valid", "invalid")
    with naming_rules(ruleset, limits):
        # Parts give no reason for a no, so a check of the whole has the last word on that.
        if workers.in_parts and _parts_accept(request, sections, workers, checker):
            return None
        if "closed" in request:
            request["derive"] = limit_fields(limits)
        answer = checker.run(request, sections, {yes: 0, no: 1})
    with decoding(answer):
        if answer["verdict"] == no:
            return _decode_fault(answer["failure"], check, ruleset)
        if "failure" in answer:
            raise ValueError("a yes with a failure")
        if "derive" in request:
            ruleset.refuse_on_alarm(decode_sizes(answer["sizes"]))
    return None


def confirm(check: Check, checker: Checker, limits: Limits, workers: Workers = ONE_PROCESS) -> None:
    """For proofs that are ours, not the user's: a no to them is no verdict."""
    if (fault := find_fault(check, checker, limits, workers)) is not None:
        raise CheckerError(
            f"the checker rejected the proofs that it had found ({fault}). This is a fault of "
            "datalog-verify, and says nothing about the input"
        )


def build_request(check: Check, ruleset: RuleSet) -> tuple[dict[str, Any], list["array[int]"]]:
    problem, steps = check.problem, check.steps
    sections = {
        "facts": section_of(problem.facts, problem.vocabulary),
        "steps": steps.atoms,
        "premise_counts": steps.premise_counts,
        "premises": steps.premises,
        "claim": section_of(check.claim or (), problem.vocabulary),
    }
    request = {"command": "check", **program_fields(ruleset)}
    if check.complete:
        request["complete"] = True
    elif check.closed or ruleset.hidden:
        domain = () if problem.domain is None else (problem.domain.relation,)
        request["closed"] = sorted({*check.closed, *ruleset.hidden, *domain})
    if check.claim is not None:
        request["claimed"] = sorted({table.relation for table in check.claim})
    request["relations"] = problem.vocabulary.relations.by_code
    request["sections"] = {name: len(section) for name, section in sections.items()}
    return request, list(sections.values())


def _parts_accept(
    request: Mapping[str, Any], sections: list["array[int]"], workers: Workers, checker: Checker
) -> bool:
    if workers.scheduler is None:
        from datalog_verify.kernel.parts import accepted_in_parts

        return accepted_in_parts(request, sections, workers.jobs or 1, checker)
    from datalog_verify.kernel.cluster import accepted_on_cluster

    return accepted_on_cluster(request, sections, workers, checker)


def _decode_fault(failure: object, check: Check, ruleset: RuleSet) -> Fault:
    match failure:
        case {"kind": "step", "step": step, "reason": "order" | "unjustified" as reason}:
            return BadStep(natural(step, len(check.steps)), reason)
        case {"kind": "missing", "rule": rule, "bindings": dict(bindings)} if check.complete:
            decode = check.problem.scale.decode_constant
            values = {name: decode(value) for name, value in bindings.items()}
            return MissingHead(ruleset.origins[natural(rule)], values)
    raise ValueError("unknown failure")
