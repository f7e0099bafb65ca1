"""How `eval` reads formulas and models, and what it says about those that it cannot use."""

import json
import re
import shlex

import pydantic
import pytest
from datalog_verify.evaluation import evaluate
from datalog_verify.kernel.checker import run_checker
from datalog_verify.model.errors import CheckerError, InputError
from support.project import ROOT

EXAMPLES = ROOT / "examples" / "finite-models"
SESSION = re.findall(
    r"^\$ datalog-verify (.*)\n((?:[^$`].*\n)+)", (EXAMPLES / "README.md").read_text(), re.MULTILINE
)
GRAPH = {
    "relations": {"edge": [["a", "b"], ["b", "c"]], "start": ["a"], "wet": False, "none": []},
    "functions": {"next": [["a", "b"], ["b", "c"]], "twice": [["a", "b"], ["a", "c"]]},
}


@pytest.mark.parametrize(("command", "output"), SESSION)
def test_the_examples_print_what_their_page_says(cli, command, output):
    result = cli(*shlex.split(command), cwd=EXAMPLES)
    assert (result.stdout, result.returncode) == (output, 0 if output.startswith("true") else 1)


@pytest.mark.parametrize(
    ("formula", "holds"),
    [
        ("true | true & false", True),
        ("not true | true", True),
        ("false -> false -> false", True),
        ("true | false -> false", False),
        ("false -> true <-> false", False),
        ("false & exists X. false | true", False),
        ("not exists X. start(X) & wet", True),
        ("forall X. start(X) <-> X = a <-> true", True),
        ("forall X, Y: edge(X, Y), start(X) -> Y = 'b'. % a comment", True),
        ("~wet && !wet() and (wet or wet || a ≠ b) ↔ a ≤ a", True),
        ("forall X. start(X) -> exists X. not start(X)", True),
        ("forall X. none(X) | none(X, X) | edge(X, _) | edge(_, X)", True),
        ("edge(_, _) & not edge(c, _)", True),
        ('9 < 10 & -1 < 0 & 10 < a & "B" < a & 1 != "1" & 007 != 7', True),
    ],
)
def test_syntax(formula, holds):
    assert bool(evaluate(GRAPH, formula)) is holds


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("", "formula: the text ends before the formula does"),
        ("start(a) start(b)", "formula:1:10: syntax error at `start(b)`"),
        ("forall X start(X)", "a `.` ends the variables of a quantifier"),
        ("start('\\q')", "formula:1:7: unknown escape"),
        ("3", "3 is a number, not a formula"),
        ("wet |\n egde(a, b)", "formula:2:2: the model has no relation egde/2; it has edge/2"),
        ("edge(a)", "the model has no relation edge/1; it has edge/2"),
        ("next(a, a) = a", "the model has no function next/2; it has next/1"),
        ("exists X. edge(X, Y)", "formula:1:19: the variable Y is free"),
        ("next(a) = b", "next(c) has no value"),
        ("twice(a) = b", "twice(a) has more than one value"),
        ("next(z) = b", "formula:1:6: z is not in the domain"),
        ("not " * 101 + "wet", "nested deeper than the limit of 100"),
        ("not (" * 5000 + "wet" + ")" * 5000, "nested deeper than the limit of 100"),
        ("start(" + "f(" * 5000 + "a" + ")" * 5001, "nested deeper than the limit of 100"),
        (" & ".join(["wet"] * 1001), "longer than the limit of 1,000"),
    ],
    ids=lambda text: text[:30],
)
def test_unusable_formulas(formula, message):
    with pytest.raises(InputError, match=re.escape(message)):
        evaluate(GRAPH, formula)


def test_formulas_at_the_limits():
    assert evaluate(GRAPH, "not " * 98 + "start(a)")
    assert evaluate(GRAPH, " & ".join(["start(a)"] * 1000))
    names = [f"X{n}" for n in range(97)]
    equal = " & ".join(f"{x} = a" for x in names)
    assert evaluate(GRAPH, f"exists {' '.join(names)}. {equal}").bindings == dict.fromkeys(
        names, "a"
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"domain": [1,\n]}', "model.json:2:1: not JSON"),
        ("[]", "the model: expected an object"),
        ('{"domain": []}', "the domain is empty"),
        ('{"relations": {"p": []}}', "the domain is empty"),
        ('{"universe": [1]}', "`universe` is not one of domain, relations, functions"),
        ('{"relations": {"p": [1], "p": [2]}}', 'the key "p" is repeated'),
        ('{"domain": "abc"}', "domain: expected a list"),
        ('{"domain": [1.0]}', "`1.0` is neither an integer nor text"),
        ('{"domain": [1, true]}', "is neither an integer nor text"),
        ('{"domain": [1], "relations": {"p": [1, "1"]}}', 'relations.p[1]: "1" is not in the'),
        ('{"domain": [1], "functions": {"f": [[1, 2]]}}', "functions.f[0]: 2 is not in the domain"),
        ('{"relations": {"p": [[1, 2], [1]]}}', "relations.p[1]: the row has length 1"),
        ('{"relations": {"p": 1}}', "relations.p: expected a list of rows"),
        ('{"functions": {"f": []}}', "functions.f: expected a value"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda text: text[:30],
)
def test_unusable_models(tmp_path, text, message):
    (tmp_path / "model.json").write_text(text)
    with pytest.raises(InputError, match=re.escape(message)):
        evaluate(tmp_path / "model.json", "true")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_files_as_they_are_saved(tmp_path, encoding):
    (tmp_path / "model.json").write_text('{"relations":\r\n{"p": ["café"]}}', encoding)
    (tmp_path / "rule.txt").write_text("exists X.\r\n p(X) & X = café\r\n", encoding)
    assert evaluate(tmp_path / "model.json", tmp_path / "rule.txt").bindings == {"X": "café"}


def test_distinct_elements_stay_apart_and_print_as_text():
    elements = [1, "1", 2**64, 2**64 + 1, "a", "a\0", "é", "e\u0301", "\x1b[2J", "X) | true"]
    model = {"relations": {"at": list(enumerate(elements, 100))}}
    for position, element in enumerate(elements, 100):
        assert evaluate(model, f"forall N. at(N, X) <-> N = {position}", let={"X": element})
        result = evaluate(model, f"exists X. at({position}, X)")
        assert result.bindings == {"X": element}
        witness = str(result).removeprefix("true\nwitness: ")
        assert witness.isprintable()
        assert evaluate(model, f"exists X. at({position}, X) & {witness}")


def test_a_constant_outside_the_model_is_noted_and_not_quantified_over():
    result = evaluate(GRAPH, "not edge(a, z) & forall X. X != z")
    assert result
    assert result.notes == ("the constant z occurs nowhere in the model",)
    with pytest.raises(InputError, match="z is not in the domain"):
        evaluate({"domain": ["a"]}, "a = z")


def test_an_evaluation_draws_itself_with_elements_as_text():
    html = evaluate({"domain": ["<b>"]}, "exists X. true")._repr_html_()
    assert "&lt;b&gt;" in html and "<b>&quot;" not in html


def test_ordering_decimals_is_noted():
    result = evaluate({"relations": {"price": ["-1.5"]}}, "forall P. price(P) -> P > 0")
    assert result.notes == ('"-1.5" is text, and is not ordered as a number',)


def test_evidence_of_several_quantifiers():
    result = evaluate(GRAPH, "(exists X. start(X)) -> not exists X. edge(b, X)")
    assert str(result) == "false\ncounterexample: X = a, X' = c"
    with pytest.raises(pydantic.ValidationError):
        result.verdict = "true"


def test_only_a_free_variable_takes_a_value():
    assert evaluate(GRAPH, "start(X) & exists X. edge(b, X)", let={"X": "a"}).bindings == {"X": "c"}
    with pytest.raises(InputError, match="X is given a value, but is not free"):
        evaluate(GRAPH, "exists X. start(X)", let={"X": "a"})


def test_a_constraint_on_facts_and_a_result(cli, tmp_path):
    for name, text in {"in/edge.csv": "1,2\n2,3\n", "out/path.tsv": "1\t2\n2\t3\n"}.items():
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text(text)
    (tmp_path / "out" / "cycle.csv").write_text("")
    formula = "forall X Y Z. edge(X, Y) & path(Y, Z) -> path(X, Z) | cycle(X, Z)"
    result = cli("eval", "out", "--facts", "in", formula, "--json", cwd=tmp_path)
    assert result.returncode == 1
    assert json.loads(result.stdout) == {
        "verdict": "false",
        "bindings": {"X": 1, "Y": 2, "Z": 3},
        "notes": [],
    }


def test_every_table_of_a_folder_adds_to_the_domain(tmp_path):
    files = {"p.csv": "1\n", "q.facts": "2\n", "more.lp": "r(3).", "done.csv": "()\n", "notes": "4"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert evaluate(tmp_path, "done & (exists X. X = 2) & r(3) & forall X. X <= 3")
    assert not evaluate(tmp_path, "forall X. p(X)")


def test_a_header_is_no_part_of_the_domain(cli, tmp_path):
    (tmp_path / "edge.csv").write_bytes(b"from,to\r\n1,2\r\n2,3\r\n")
    assert cli("eval", tmp_path, "forall X. X < 4").returncode == 2
    assert cli("eval", tmp_path, "--header", "forall X. X < 4").stdout == "true\n"


def test_a_table_serves_as_a_function(tmp_path):
    (tmp_path / "other.csv").write_text("a,b\nb,a\n")
    assert evaluate(tmp_path, "forall X. other(other(X)) = X")


def test_added_facts_join_a_relation_and_must_lie_in_a_declared_domain():
    model = {"domain": [1, 2], "relations": {"p": [1]}}
    assert evaluate(model, "forall X. p(X)", facts={"p": [(2,)]})
    with pytest.raises(InputError, match="3 is not in the model's domain"):
        evaluate(model, "forall X. p(X)", facts={"p": [(3,)]})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.json", "true"], "absent.json: cannot read"),
        (["absent", "true"], "absent"),
        (["arithmetic.json"], "FORMULA"),
        (["arithmetic.json", "even(X)", "--let", "X"], "--let takes VARIABLE=TERM"),
        (["arithmetic.json", "even(X)", "--let", "X=1", "--let", "X=2"], "two values"),
        (["arithmetic.json", "exists Y. X = Y", "--let", "X=next(Y)"], "the variable Y is free"),
    ],
)
def test_unusable_arguments(cli, arguments, message):
    result = cli("eval", *arguments, cwd=EXAMPLES)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    "answer", ['"verdict": "valid"', '"verdict": "true"', '"verdict": "false", "choices": []']
)
def test_an_answer_that_does_not_fit_is_no_verdict(fake_checker, answer):
    checker = fake_checker(f"echo '{{\"version\": 1, {answer}}}'")
    with pytest.raises(CheckerError):
        evaluate(GRAPH, "true", checker=checker)


def test_the_checker_refuses_an_empty_domain_by_itself():
    answer = run_checker({"command": "eval", "size": 0, "formula": ["forall", 0, False]})
    assert (answer["verdict"], answer["defect"]) == ("defective", {"kind": "empty"})


def test_substitution_in_the_checker_captures_nothing():
    formula = ["exists", 1, ["=", {"variable": 0}, {"variable": 1}]]
    request = {"command": "eval", "size": 1, "formula": formula, "let": [[0, {"variable": 1}]]}
    assert run_checker(request)["defect"] == {"kind": "free", "variable": 1}


@pytest.mark.parametrize(
    "fields",
    [
        {"size": -1},
        {"size": 2**40},
        {"tuples": [[0, 1]]},
        {"entries": [[0, 0]]},
        {"formula": ["and"]},
        {"formula": ["and", *[True] * 20_000]},
        {"formula": [0, *[[0]] * 1001]},
        {"other": 1},
    ],
)
def test_the_checker_refuses_malformed_requests(fields):
    with pytest.raises(InputError):
        run_checker({"command": "eval", "size": 1, "formula": True, **fields})
