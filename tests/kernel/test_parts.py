"""A check in parts: in local processes, as shares, and on a Dask cluster that loses a worker."""

import json
from contextlib import contextmanager
from random import Random

import pytest
from datalog_verify import CheckerError, InputError, read_program, verify
from datalog_verify.kernel.checker import Checker, find_checker
from datalog_verify.kernel.checks import Check, build_request
from datalog_verify.kernel.cluster import _shares, check_share
from datalog_verify.kernel.parts import accepted_in_parts, all_accepted
from datalog_verify.lowering.problem import lower
from datalog_verify.lowering.ruleset import RuleSet
from datalog_verify.model.columns import Steps, Vocabulary, tables_of
from support import reference
from support.project import ROOT, environment

EXAMPLE = ROOT / "examples" / "advisories"
ANALYSIS = ROOT / "examples" / "points-to"


def request_of(program, facts, proof, claim=None):
    vocabulary, steps = Vocabulary(), Steps()

    def tables(rows):
        return tables_of([vocabulary.encode(row[0], row[1:]) for row in rows], vocabulary)

    for fact, premises in proof:
        steps.append(vocabulary.encode(fact[0], fact[1:]), premises)
    claimed = None if claim is None else tables(claim)
    problem = lower(program, vocabulary, tables(facts))
    return build_request(Check(problem, steps, complete=True, claim=claimed), RuleSet(problem))


def random_request(random):
    strata, facts = reference.random_stratified_case(random)
    proof = reference.prove_all(strata, facts)
    claim = [fact for fact, _ in proof]
    position = random.randrange(len(proof))
    match random.randrange(8):
        case 0:
            proof, claim = proof[:position], None
        case 1:
            del claim[position]
        case 2:
            claim.append((claim[position][0], *["new"] * len(claim[position][1:])))
        case 3:
            proof[position] = proof[position][0], [random.randrange(len(proof))]
    rules = [rule for stratum in strata for rule in stratum]
    return request_of(reference.as_program(rules), facts, proof, claim)


def test_parts_and_shares_are_accepted_exactly_when_the_whole_is():
    random, seen = Random(7), []
    for _ in range(120):
        (request, sections), parts = random_request(random), random.randint(2, 4)
        whole = Checker().run(request, sections)["verdict"] == "exact"
        assert accepted_in_parts(request, sections, parts, Checker()) == whole
        shares = list(_shares(request, sections, parts, Checker()))
        shipped = None not in shares and all_accepted(
            [check_share(share, None)[1] for share in shares], parts
        )
        assert shipped == whole
        seen.append(whole)
    assert min(seen.count(True), seen.count(False)) >= 25


def test_a_share_holds_only_what_its_part_needs():
    program = read_program("copy(X, Y) :- edge(X, Y).")
    edges = [("edge", n, n) for n in range(100)]
    copies = [(("copy", n, n), [n]) for n in range(100)]
    facts = [*edges, *(("unread", n, n) for n in range(100))]
    request = request_of(program, facts, [*((edge, []) for edge in edges), *copies])
    for share in _shares(*request, 4, Checker()):
        sections = json.loads(share.split(b"\n")[1])["sections"]
        # A quarter of the edges, as facts and as leaves, and of the copies.
        assert sorted(sections["model"]) == [["copy", 2, 25], ["edge", 2, 25], ["edge", 2, 25]]
        inferences = sorted(block["atoms"] for block in sections["inferences"])
        assert inferences == [[["copy", 2, 25], ["edge", 2, 25]], [["edge", 2, 25]]]


@pytest.mark.parametrize("parts", [[[0, 2]], [[0, 2], [0, 2]], [[0, 2], [1, 3]], []])
def test_answers_must_cover_every_part(parts):
    with pytest.raises(CheckerError, match="do not cover"):
        all_accepted([{"verdict": "accepted", "part": part} for part in parts], 2)


@pytest.mark.parametrize("name", ["right.json", "wrong.json"])
def test_jobs_change_nothing_in_the_report(cli, name):
    words = ["check", name, "--program", "rules.dl", "--facts", "facts"]
    whole, split = cli(*words, cwd=EXAMPLE), cli(*words, "--jobs", 3, cwd=EXAMPLE)
    assert (split.returncode, split.stdout) == (whole.returncode, whole.stdout)


def check_example(name, **options):
    return verify(EXAMPLE / "rules.dl", EXAMPLE / name, EXAMPLE / "facts", **options)


@pytest.mark.parametrize("jobs", [0, -1, 257, 1.5, True])
def test_a_bad_number_of_jobs_is_refused(jobs):
    with pytest.raises(InputError, match="jobs"):
        check_example("right.json", jobs=jobs)


def test_a_part_that_dies_is_an_error(fake_checker):
    dies_in_part_one = fake_checker(
        """read -r request; case $request in *'"part":[1,'*) kill -9 $$;; esac
        echo '{"version":1,"verdict":"accepted","part":[0,2]}'"""
    )
    with pytest.raises(CheckerError, match="signal 9"):
        check_example("right.json", jobs=2, checker=dies_in_part_one)


@contextmanager
def cluster_using(checker):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        env=environment(DATALOG_VERIFY_CHECKER=str(checker)),
    ) as cluster:
        yield cluster.scheduler_address


def test_a_cluster_that_loses_a_worker_gives_the_same_verdicts(cli, fake_checker, tmp_path):
    # While `alive` exists, the next share to be checked ends the worker that it was given to.
    alive, log = tmp_path / "alive", tmp_path / "shares"
    checker = fake_checker(
        f"""if rmdir '{alive}' 2>/dev/null; then kill -9 $PPID; exit 9; fi
        echo share >> '{log}'; exec '{find_checker()}'"""
    )
    with cluster_using(checker) as scheduler:
        for name in ("right.json", "wrong.json"):
            alive.mkdir()
            assert check_example(name, jobs=4, scheduler=scheduler) == check_example(name)
            assert not alive.exists()
        assert len(log.read_text().split()) >= 8
        for result, status in (("result", 0), ("wrong-result", 1)):
            words = ["certify", "points-to.rls", "--result", result, "--scheduler", scheduler]
            assert cli(*words, cwd=ANALYSIS).returncode == status
        checker.write_text("#!/bin/sh\nexit 0\n")
        with pytest.raises(CheckerError, match="no answer"):
            check_example("right.json", scheduler=scheduler)
