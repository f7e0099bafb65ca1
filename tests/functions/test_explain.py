"""`explain`: proofs, reasons why not, and that the kernel stands behind both."""

import json
import re
from random import Random

import pytest
from datalog_verify import Atom, CheckerError, InputError, LimitError, Limits, explain
from datalog_verify.explanation import search
from datalog_verify.kernel.models import ProvedModel
from datalog_verify.model.columns import words
from datalog_verify.readers.programs import read_atom
from datalog_verify.reports.trees import DEEPEST
from support import reference
from support.project import ROOT

EXAMPLE = ROOT / "examples" / "advisories"
RULES, FACTS = EXAMPLE / "rules.dl", EXAMPLE / "facts"
PATHS = "path(X, Y) :- edge(X, Y).\npath(X, Z) :- edge(X, Y), path(Y, Z).\n"


def only_attempt(program, atom, facts=None, **options):
    explanation = explain(program, atom, facts, **options)
    assert not explanation
    (attempt,) = explanation.attempts
    return attempt


def test_a_proof_is_a_tree_with_the_rule_and_its_line_at_each_step():
    assert str(explain(PATHS + "edge(a, b). edge(b, c).", "path(a, c)")).splitlines() == [
        "holds: path(a, c)",
        "  proof:        4 steps, checked",
        "",
        "path(a, c)",
        "│  by line 2  path(X, Z) :- edge(X, Y), path(Y, Z).",
        "├─ edge(a, b)  given",
        "└─ path(b, c)",
        "   │  by line 1  path(X, Y) :- edge(X, Y).",
        "   └─ edge(b, c)  given",
    ]


def test_a_proof_shows_its_conditions_and_what_had_to_be_complete():
    explanation = explain(RULES, 'exposed(checkout, "ADV-101")', FACTS)
    assert explanation.steps[-1].atom == explanation.atom == 'exposed(checkout, "ADV-101")'
    tests = [test for step in explanation.steps for test in step.tests]
    assert tests == ["30 < 32", 'not waived(checkout, "ADV-101")']
    assert explanation.complete == {"waived/2": 1}


def test_a_given_fact_that_no_rule_uses_holds():
    explanation = explain(PATHS, Atom(symbol="colour", terms=("red",)), {"colour": [("red",)]})
    assert [(step.atom, step.rule) for step in explanation.steps] == [("colour(red)", None)]


def test_a_shared_subproof_is_printed_once():
    rules = "".join(f"p{n + 1}(X) :- p{n}(X), p{n}(X).\n" for n in range(60))
    text = str(explain(rules + "p0(a).", "p60(a)"))
    assert all(text.count(f"by line {line} ") == 1 for line in range(1, 61))
    for number, atom in re.findall(r"\[(\d+)\] (p\d+\(a\))", text):
        assert f"{atom}  see [{number}]" in text
    assert set(re.findall(r"see \[(\d+)\]", text)) == set(re.findall(r"\[(\d+)\] p", text))


def test_a_deep_proof_keeps_to_the_left_and_loses_no_step():
    edges = {"edge": [(n, n + 1) for n in range(3000)]}
    explanation = explain("at(0). at(Y) :- at(X), edge(X, Y).", "at(3000)", edges)
    lines = str(explanation).splitlines()
    assert len(explanation.steps) == 6001
    assert sum("by line 1" in line for line in lines) == 3000
    assert sum(line.endswith("given") for line in lines) == 3001
    assert max(len(line) - len(line.lstrip("│├└─ ")) for line in lines) == 3 * DEEPEST


def test_why_not_shows_every_rule_and_where_it_fails():
    program = PATHS + "path(z, Y) :- edge(Y, Y).\nedge(a, b). edge(a, c)."
    explanation = explain(program, "path(a, d)")
    assert explanation.complete == {"edge/2": 2, "path/2": 2}
    assert str(explanation).splitlines()[3:] == [
        "path(a, d)  is not given, and no rule yields it",
        "├─ path(X, Y) :- edge(X, Y).  (line 1)",
        "│  └─ edge(a, d)  FAILS: no such fact is given",
        "├─ path(X, Z) :- edge(X, Y), path(Y, Z).  (line 2)",
        "│  ├─ edge(a, b)  given",
        "│  └─ path(b, d)  FAILS: no such fact follows; likewise for 1 other choice of Y",
        "└─ path(z, Y) :- edge(Y, Y).  (line 3)",
        "   └─ path(z, Y)  FAILS: the head does not match",
    ]


def test_why_not_follows_the_premise_that_comes_closest():
    attempt = only_attempt(RULES, 'exposed(search, "ADV-207")', FACTS)
    assert attempt.fails_at == 'vulnerable(zip, "ADV-207")'
    assert [(each.kind, each.fails_at) for each in attempt.deeper] == [("condition", "23 < 23")]


def test_a_failed_negation_comes_with_the_proof_of_what_it_denies():
    explanation = explain("p(X) :- n(X), not q(X, _). q(X, 7) :- n(X). n(1).", "p(1)")
    (attempt,) = explanation.attempts
    assert (attempt.kind, attempt.fails_at) == ("negation", "not q(1, _)")
    assert explanation.steps[attempt.blocker].atom == "q(1, 7)"


@pytest.mark.parametrize(
    ("program", "atom", "fails_at", "reason"),
    [
        ("p(X) :- e(X, Y), f(Y). e(a, 1). e(a, 2). f(3).", "p(b)", "e(b, Y)", "no such fact"),
        ("p(X) :- n(X), e(Y, Y). n(a). e(1, 2).", "p(a)", "e(Y, Y)", "no such fact"),
        ("p(X) :- e(X, _). e(a, b).", "p(b)", "e(b, _)", "no such fact"),
        ("p(X) :- e(X).", "p(b)", "e(b)", "no facts of e/1 were given"),
        ("p(X, X) :- n(X). n(1).", "p(1, 2)", "p(X, X)", "head does not match"),
        ("p(X + 1) :- n(X). n(1).", "p(5)", "5 = 1 + 1", "false"),
        ("p(X) :- n(X), n(X + 1). n(1).", "p(1)", "n(2)", "no such fact"),
        ("p(X) :- n(X), Y = 1 / X. n(0).", "p(0)", "Y = 1 / 0", "no value"),
        ("p :- not q. q.", "p", "not q", "q holds"),
    ],
)
def test_the_failing_part_is_named_with_its_values(program, atom, fails_at, reason):
    attempt = only_attempt(program, atom)
    assert attempt.fails_at == fails_at
    assert reason in attempt.reason


def test_a_long_search_is_reordered_or_says_that_it_was_cut(monkeypatch):
    monkeypatch.setattr(search, "MOST_WAYS", 300)
    facts = {"n": [(n,) for n in range(500)], "e": [(-1, -2)]}
    attempt = only_attempt("p :- n(X), n(Y), e(X, Y).", "p", facts)
    assert attempt.fails_at == "e(0, Y)"
    assert "too many choices" in attempt.reason
    attempt = only_attempt("p(Y) :- n(X), e(X, Y).", "p(-2)", facts)
    assert (attempt.fails_at, attempt.reason) == ("n(-1)", "no such fact is given")


def test_notes_point_at_likely_slips():
    explanation = explain("p(X) :- n(X), not bad(X). n(1).", 'p("1")')
    assert explanation.notes == (
        "p(1) looks alike, but its constants differ",
        "no facts were given for bad/1",
    )


def test_the_finite_domain_stays_out_of_the_proof():
    program = "out(X) :- not in(X). in(a). other(b)."
    with pytest.raises(InputError, match="unsafe"):
        explain(program, "out(b)")
    proved = explain(program, "out(b)", finite_domain=True)
    assert [(step.atom, step.tests) for step in proved.steps] == [("out(b)", ("not in(b)",))]
    assert proved.complete == {"in/1": 1}
    assert only_attempt(program, "out(a)", finite_domain=True).fails_at == "not in(a)"
    assert "not a constant" in only_attempt(program, "out(c)", finite_domain=True).reason


@pytest.mark.parametrize(
    ("program", "yes", "no"),
    [
        ("e(a, 1) .\np(?X) :- e(?X, ?Y), ~f(?Y) .\nf(2) .", "p(a)", "p(b)"),
        ('.decl e(x: symbol)\n.decl p(x: symbol)\ne("a").\np(x) :- e(x).', 'p("a")', 'p("b")'),
        ("e(a). p(X) :- e(X). #show p/1.", "p(a)", 'p("a")'),
    ],
)
def test_the_fact_is_written_in_the_dialect_of_the_program(program, yes, no):
    assert explain(program, yes).atom == yes
    assert (bool(explain(program, yes)), bool(explain(program, no))) == (True, False)


@pytest.mark.parametrize(
    ("atom", "message"),
    [
        ("paht(a, b)", "no relation paht/2; did you mean path/2"),
        ("path(a)", "no relation path/1; did you mean path/2"),
        ("path(a, X)", "X is not one"),
        ("path(a, 2024-1-5)", "put it in quotes"),
        ("path(a", "cannot read the fact to explain"),
        ('path(a, "caf\udce9")', "not valid UTF-8"),
        ("", "cannot read the fact to explain"),
        (("path", "a", "b"), "text or an Atom"),
    ],
)
def test_a_slip_in_the_fact_is_an_error_and_not_a_no(atom, message):
    with pytest.raises(InputError, match=message):
        explain(PATHS, atom)


def test_only_what_the_fact_depends_on_is_evaluated():
    program, limits = "n(0). n(X + 1) :- n(X). p(X) :- e(X). e(a).", Limits(rounds=20)
    assert explain(program, "p(b)", limits=limits).complete == {"e/1": 1, "p/1": 1}
    with pytest.raises(LimitError):
        explain(program, "n(-1)", limits=limits)


@pytest.mark.parametrize("atom", ["path(a, b)", "path(b, a)"])
def test_nothing_is_said_without_the_kernel(atom, fake_checker):
    failure = {"kind": "step", "step": 0, "reason": "unjustified"}
    answer = json.dumps({"version": 1, "verdict": "invalid", "failure": failure})
    checker = fake_checker(f"echo '{answer}'; exit 1")
    with pytest.raises(CheckerError, match="makes no sense"):
        explain(PATHS + "edge(a, b).", atom, checker=checker)


@pytest.mark.parametrize("atom", ["path(a, c)", "apart(b, b)", "apart(a, c)"])
def test_the_kernel_catches_a_wrong_proof(atom, monkeypatch):
    found = ProvedModel.proofs

    def resting_on_one_step(self, facts):
        proofs = found(self, facts)
        return proofs._replace(premises=words([0] * len(proofs.premises)))

    monkeypatch.setattr(ProvedModel, "proofs", resting_on_one_step)
    program = PATHS + "apart(X, Y) :- edge(X, _), edge(_, Y), not path(X, Y)."
    with pytest.raises(CheckerError, match="rejected"):
        explain(program + " edge(a, b). edge(b, c).", atom)


def failures(attempts):
    for attempt in attempts:
        yield attempt
        yield from failures(attempt.deeper)


@pytest.mark.parametrize("seed", range(40))
def test_random_programs_agree_with_the_reference(seed):
    random = Random(seed)
    strata, facts = reference.random_stratified_case(random)
    rules = [rule for stratum in strata for rule in stratum]
    model = [fact for fact, _ in reference.prove_all(strata, facts)]
    guesses = [
        (head.symbol, *random.choices([-3, 0, 1, 2, "a"], k=len(head.terms)))
        for head in (rule.head for rule in random.sample(rules, 4))
    ]
    program, given = reference.as_program(rules), [*map(reference.atom, facts)]
    for fact in [model[-1], *guesses]:
        explanation = explain(program, reference.atom(fact), given)
        assert bool(explanation) == (fact in model)
        for step in explanation.steps:
            proved = read_atom(step.atom, "plain")
            assert (proved.symbol, *proved.terms) in model
        if not explanation:
            assert len(explanation.attempts) == sum(r.head.symbol == fact[0] for r in rules)
        for attempt in failures(explanation.attempts):
            if attempt.kind == "premise":
                absent = read_atom(attempt.fails_at, "plain")
                assert all(reference.matches([absent], [f], {}) is None for f in model)


def test_the_command_gives_statuses_and_json(cli):
    def run(atom):
        result = cli("explain", RULES, atom, "--facts", FACTS, "--json")
        return result.returncode, json.loads(result.stdout)

    status, yes = run("uses(reports, pdf)")
    assert (status, yes["verdict"], yes["steps"][-1]["premises"]) == (0, "holds", [0])
    assert yes["steps"][-1]["location"] == {"file": str(RULES), "line": 3}
    status, no = run("uses(reports, tls)")
    assert (status, no["verdict"], len(no["attempts"])) == (1, "does-not-hold", 2)
    assert no["hashes"]["facts"] == yes["hashes"]["facts"]
    assert no["hashes"]["claim"] != yes["hashes"]["claim"]
    status, error = run("uses(reports)")
    assert (status, error["error"]["kind"]) == (2, "input")


@pytest.mark.parametrize("atom", ["p(a)", "q(a)"])
def test_control_characters_do_not_reach_the_terminal(atom, cli, tmp_path):
    program = tmp_path / "\x1b[2J.dl"
    program.write_text("p(X) :- e(X, Y).\nq(X) :- e(X, Y), not e(_, Y).")
    (tmp_path / "e.csv").write_text('a,"\x1b]0;x\x07\x9b\u202e\x7f\nnext"\n', encoding="utf-8")
    text = cli("explain", program, atom, "--facts", tmp_path / "e.csv").stdout
    assert r"\u001b]0;x\u0007\u009b\u202e\u007f\nnext" in text
    assert text.replace("\n", "").isprintable()


def test_a_terminal_without_box_characters_gets_ascii(cli):
    arguments = ("explain", RULES, "uses(reports, xml)", "--facts", FACTS)
    text = cli(*arguments, env={"PYTHONIOENCODING": "ascii"}).stdout
    assert "`- depends(pdf, xml)  given" in text


def test_the_fact_may_use_the_prefixes_of_a_nemo_program():
    program = "@prefix ex: <http://e/>. ex:p(ex:a). ex:q(?X) :- ex:p(?X)."
    explanation = explain(program, "ex:q(ex:a)", dialect="nemo")
    assert str(explanation).splitlines()[0] == "holds: <http://e/q>(<http://e/a>)"
    assert not explain(program, "ex:q(ex:b)", dialect="nemo")
    with pytest.raises(InputError, match="the prefix other: is not defined"):
        explain(program, "ex:q(other:a)", dialect="nemo")
