"""`explain`: a checked proof that a fact holds, or that it does not."""

from collections.abc import Collection, Iterator
from functools import partial
from pathlib import Path

from datalog_verify.agreement import agreed
from datalog_verify.destinations import check_destinations
from datalog_verify.explanation.derivations import Derivations
from datalog_verify.explanation.target import read_target, require_known
from datalog_verify.explanation.verdict import Attempt, Explanation
from datalog_verify.explanation.why_not import WhyNot
from datalog_verify.kernel.checker import Checker, CheckerPath
from datalog_verify.kernel.models import ProvedModel, model_of
from datalog_verify.lowering.problem import lower, require_meaning
from datalog_verify.model.columns import Fact, tables_of
from datalog_verify.model.constants import Relation
from datalog_verify.model.limits import Limits
from datalog_verify.model.programs import Atom, Dialect, Program
from datalog_verify.model.rules import closed_atoms
from datalog_verify.options import Options
from datalog_verify.ordering import ordered
from datalog_verify.readers.dialects import language_of
from datalog_verify.readers.facts import Data, Sources, TableOptions, listed, read_data
from datalog_verify.readers.spelling import spell_fact
from datalog_verify.readers.variants import Variant
from datalog_verify.reports.lookalikes import lookalike
from datalog_verify.reports.records import hashes_of
from datalog_verify.reports.report import FINITE_DOMAIN


def explain(
    program: Program | str | Path,
    atom: Atom | str,
    facts: Sources = None,
    *,
    dialect: Dialect | None = None,
    table_options: TableOptions | None = None,
    finite_domain: bool = False,
    limits: Limits | None = None,
    hashes: bool = False,
    checker: CheckerPath = None,
    timeout: float | None = None,
) -> Explanation:
    """Show why the ground `atom` follows from the program and the facts, or why it does not.

    `program` is a model, rule text or a Path; `atom` is a model, or text in the program's dialect.
    Raises InputError if the input cannot be used, and CheckerError if the check cannot finish.
    """
    options = Options(
        Checker(checker, timeout),
        limits or Limits(),
        dialect=dialect,
        table_options=table_options,
        finite_domain=finite_domain,
        hashes=hashes,
    )
    return explain_with(program, atom, facts, options)


def explain_with(
    program: Program | str | Path, atom: Atom | str, facts: Sources, options: Options
) -> Explanation:
    options.checker.progress("reading the program and the tables")
    facts, table_options = listed(facts), options.table_options
    program = options.read_program(program, facts)
    require_meaning(program, allow_unsafe=options.finite_domain)
    data = read_data(program, facts, table_options)
    fact = read_target(atom, data.program)
    check_destinations(options, program, data.facts, ())
    variants = language_of(program.dialect).variants(data.program, data.vocabulary, fact[1])
    return agreed(variants, partial(_explain, data, fact), options)


def _explain(data: Data, asked: Fact, variant: Variant, options: Options) -> Explanation:
    checker, program, vocabulary = options.checker, variant.program, variant.vocabulary
    tables, fact, notes = variant.tables(data.facts), variant.fact(asked), data.notes

    problem = lower(program, vocabulary, tables, allow_unsafe=options.finite_domain)
    problem = problem.over_finite_domain() if options.finite_domain else problem
    require_known(relation := Relation(fact[0], len(fact[1])), problem)
    needed = problem.closure([relation])
    scoped, order_notes = ordered(problem.restricted(needed), options)
    problem = problem._replace(rules={**problem.rules, **scoped.rules})

    checker.progress("finding proofs")
    with model_of(scoped, checker, options.limits) as model:
        derivations = Derivations(model)
        attempts: tuple[Attempt, ...] = ()
        if holds := model.holds(fact):
            derivations.prove([fact])
            complete = _negated(model) if derivations.negate else set()
        else:
            attempts, complete = WhyNot(model, derivations).attempts(fact), needed
        notes += (*order_notes, *_notes(model, None if holds else fact, complete))
    derivations.confirm(options)

    claim = tables_of([vocabulary.encode(*fact)], vocabulary)
    explanation = Explanation.model_construct(
        verdict="holds" if holds else "does-not-hold",
        atom=spell_fact(*fact, program.dialect),
        steps=tuple(derivations.described),
        attempts=attempts,
        complete={str(each): model.sizes.get(each, 0) for each in sorted(complete)},
        notes=notes,
        hashes=hashes_of(problem, claim) if options.hashes else None,
    )
    if options.html:
        from datalog_verify.reports.page import write_page

        write_page(options.html, explanation.report())
    return explanation


def _negated(model: ProvedModel) -> set[Relation]:
    rules = model.problem.rules.values()
    return model.problem.closure(atom.relation for rule in rules for atom in closed_atoms(rule))


def _notes(
    model: ProvedModel, absent: Fact | None, complete: Collection[Relation]
) -> Iterator[str]:
    problem = model.problem
    if absent is not None:
        tables = map(model.rows, [Relation(absent[0], len(absent[1]))])
        if alike := lookalike(absent, tables, problem.vocabulary):
            spelled = spell_fact(*alike, problem.program.dialect)
            yield f"{spelled} looks alike, but its constants differ"
    if unfed := problem.unfed(complete):
        yield f"no facts were given for {', '.join(map(str, unfed))}"
    if problem.domain is not None:
        yield FINITE_DOMAIN
