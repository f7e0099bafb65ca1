"""The published certificates, checked from the command line."""

import json
import os
import subprocess
from random import Random

import pytest
from datalog_verify import verify
from support.project import COMMAND, environment

FORMATS = ["tree.json", "graph.json", "ograph.json"]
BENCHMARKS = [
    "tcBenchSingleFact/tc.tree.json",
    *(
        f"tcBench{name}/tc.{suffix}"
        for name in ("SingleFact", "AllFacts", "Exponential")
        for suffix in FORMATS[1:]
    ),
]


@pytest.fixture
def published(shared_data):
    return shared_data / "certificates"


@pytest.mark.parametrize("suffix", FORMATS)
@pytest.mark.parametrize(
    "name", ["transitiveClosureToyExample", "handcraftedToyExampleVariant.valid"]
)
def test_valid_toy_examples(cli, published, name, suffix):
    result = cli("check", published / "tcToyExample" / f"{name}.{suffix}")
    assert result.returncode == 0
    assert result.stdout.startswith("valid")
    assert "certificate's own program" in result.stdout


@pytest.mark.parametrize(
    ("suffix", "culprit"),
    [("tree.json", "trans(b, d)"), ("graph.json", "trans(a, d)"), ("ograph.json", "trans(a, d)")],
)
def test_invalid_toy_examples_name_the_step(cli, published, suffix, culprit):
    path = published / "tcToyExample" / f"handcraftedToyExampleVariant.invalid.{suffix}"
    result = cli("check", path)
    assert result.returncode == 1
    assert result.stdout.startswith(f"invalid: {culprit} ")


@pytest.mark.parametrize("name", BENCHMARKS)
def test_benchmarks_hold_with_their_facts_only(cli, published, name):
    path = published / name
    assert cli("check", path, "--facts", path.parent / "sources").returncode == 0
    bare = cli("check", path, "--json")
    assert bare.returncode == 1
    failure = json.loads(bare.stdout)["failure"]
    assert (failure["kind"], failure["atom"][:5]) == ("leaf", "edge(")


@pytest.mark.parametrize(
    ("certificate", "program"),
    [
        ("tcBenchExponential/tc.graph.json", "tc.rls"),
        ("tcToyExample/transitiveClosureToyExample.tree.json", "transitiveClosureToyExample.rls"),
    ],
)
def test_the_rules_beside_a_certificate_replace_its_own(cli, published, certificate, program):
    path = published / certificate
    result = cli("check", path, "--program", path.parent / program, "--json")
    assert result.returncode == 0
    assert json.loads(result.stdout)["from_certificate"] == []


def test_the_327_mb_tree_takes_under_a_gigabyte(published):
    folder = published / "tcBenchExponential"
    arguments = ["check", folder / "tc.tree.json.gz", "--facts", folder / "sources"]
    limited = ["sh", "-c", 'ulimit -v 1000000; exec "$@"', "sh", *COMMAND, *arguments]
    result = subprocess.run(limited, env=environment(), capture_output=True, text=True)
    assert (result.returncode, result.stdout[:15]) == (0, "valid: 78 steps")
    assert verify(None, os.fspath(folder / "tc.tree.json.gz")).failure.kind == "leaf"


def test_the_flags_of_certifying_datalog(cli, published):
    stem = published / "tcToyExample" / "transitiveClosureToyExample"
    assert cli("check", "-g", f"{stem}.graph.json").returncode == 0
    assert cli("check", "-c", "-o", f"{stem}.ograph.json").stdout.startswith("exact")
    mismatch = cli("check", "-g", f"{stem}.tree.json")
    assert mismatch.returncode == 2
    assert "the format is tree, not graph" in mismatch.stderr


def test_assumed_leaves_are_listed(cli, published):
    path = published / "tcBenchAllFacts" / "tc.graph.json"
    verdict = json.loads(cli("check", path, "--assume-leaves", "--complete", "--json").stdout)
    assert verdict["verdict"] == "exact"
    assert sorted(verdict["assumed"]) == sorted(f"edge({n}, {n + 1})" for n in range(100))


@pytest.mark.parametrize(
    ("name", "verdict", "status"), [("AllFacts", "exact", 0), ("SingleFact", "inexact", 1)]
)
def test_completeness(cli, published, name, verdict, status):
    folder = published / f"tcBench{name}"
    result = cli("check", folder / "tc.ograph.json", "--facts", folder / "sources", "--complete")
    assert (result.returncode, result.stdout.split(":")[0]) == (status, verdict)


def test_all_facts_less_any_one_is_inexact(published):
    folder = published / "tcBenchAllFacts"
    document = json.loads((folder / "tc.graph.json").read_text())
    edges = document["graph"]["edges"]
    for low, high in [
        (0, 100),
        (0, 1),
        *(sorted(Random(n).sample(range(101), 2)) for n in range(4)),
    ]:
        removed = {"symbol": "trans", "terms": [{"constant": str(low)}, {"constant": str(high)}]}
        document["graph"]["edges"] = [edge for edge in edges if edge["vertex"] != removed]
        verdict = verify(None, document, folder / "sources", complete=True)
        assert (verdict.verdict, verdict.failure.atom) == ("inexact", f"trans({low}, {high})")
