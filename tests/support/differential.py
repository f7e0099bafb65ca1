"""What the tests against real engines share: how a verdict on an engine's run is judged.

A test generates a program and its files, runs the engine, and hands the run to `judge`.
"""

from datalog_verify import InputError, TableOptions, certify

ENGINE_CASES = 100
"""For each engine. `make fuzz` runs a hundred times as many."""


def judge(campaign, program, result, facts=None, *, wrong=(), dialect=None, **options):
    """`result` is the engine's own, and `wrong` yields results that differ from it in a row.

    The other keywords are table options. All is read and checked in this process.
    """

    def verdict_on(claim, *, as_engine):
        table_options = TableOptions(as_engine=as_engine, **options)
        return certify(
            program, claim, facts, dialect=dialect, table_options=table_options, samples=0
        )

    verdict = verdict_on(result, as_engine=True)
    assert verdict, f"the engine's own result is refuted: {program}\n{verdict}"
    campaign.tally["exact"] += 1
    for claim in wrong:
        assert not verdict_on(claim, as_engine=True), f"a wrong result passes: {program}, {claim}"
        campaign.tally["wrong result found"] += 1
    try:
        verdict = verdict_on(result, as_engine=False)
    except InputError as error:
        assert "--" in error.cause, f"a refusal names no flag: {program}\n{error}"
        campaign.tally["refused without --as-engine"] += 1
        return
    assert verdict or verdict.notes, f"the verdict differs in silence: {program}\n{verdict}"
    if verdict.notes:
        campaign.tally["noted"] += 1


def judge_refusal(campaign, program, result, facts=None, *, dialect=None, **options):
    """The engine refused a file, so there is no verdict under `as_engine`, and no silent one."""
    for as_engine in (True, False):
        table_options = TableOptions(as_engine=as_engine, **options)
        try:
            verdict = certify(program, result, facts, dialect=dialect, table_options=table_options)
        except InputError:
            continue
        assert not as_engine and verdict.notes, f"the engine's refusal is passed over: {program}"
    campaign.tally["refused by the engine"] += 1


def engine_is_wrong(campaign, fault):
    """Count a case that is left out, under the name of the engine's own fault."""
    campaign.tally[f"the engine is wrong ({fault})"] += 1


def changed_rows(random, rows, stranger):
    """The distinct rows with one dropped, added or changed. `stranger` is a row not among them."""
    rows = list(dict.fromkeys(rows))
    change = random.choice(["drop", "add", "change"] if rows else ["add"])
    if change != "add":
        rows.pop(random.randrange(len(rows)))
    if change != "drop":
        rows.insert(random.randrange(len(rows) + 1), stranger)
    return rows
