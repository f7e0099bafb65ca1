"""Seeded programs that dwell on kinds, signs and widths: each engine's result must be exact."""

import random
import shutil
import subprocess
from itertools import product

import pytest
from datalog_verify import certify
from datalog_verify.model.errors import UnsupportedError
from datalog_verify.readers.programs import read_program

RULES = 80


def expression(rng, leaves, operators, depth=2):
    if depth == 0 or rng.random() < 0.35:
        return rng.choice(leaves)
    left, right = (expression(rng, leaves, operators, depth - 1) for _ in range(2))
    text = rng.choice(operators).format(left, right)
    return rng.choice([text, f"({text})"])


def infix(operators):
    return [f"{{}} {operator} {{}}" for operator in operators.split()]


def random_rules(seed, x, y, operators, comparisons, negation):
    """Rules for r0, r1, ... over the relations v/1 and e/2."""
    rng = random.Random(seed)
    for number in range(RULES):
        left, right = (expression(rng, [x, y, x, y, "2", "-3", "0"], operators) for _ in range(2))
        test = f"{left} {rng.choice(comparisons.split())} {right}"
        arguments, goal = rng.choice(
            [
                (f"{x}, {y}", test),
                (f"{x}, {y}", f"{x} {rng.choice(comparisons.split())} {y}"),
                (f"{x}, {left}", f"{negation}e({y}, _)"),
                (f"{x}, {y}", f"{negation}v({left})"),
                (f"{x}, {y}", f"e({x}, {right})"),
            ]
        )
        yield f"r{number}({arguments}) :- v({x}), v({y}), {goal}."


def facts(values):
    edges = zip(values, values[1::2], strict=False)
    return [f"v({value})." for value in values] + [f"e({a}, {b})." for a, b in edges]


def assert_exact(tmp_path, name, lines, atoms):
    (tmp_path / name).write_text("\n".join(lines))
    (tmp_path / "result.txt").write_text("".join(f"{atom}.\n" for atom in atoms))
    assert len(atoms) > RULES
    verdict = certify(tmp_path / name, tmp_path / "result.txt")
    assert verdict, str(verdict)


def prolog_answers(tmp_path, lines, goal):
    """The value of G in each answer."""
    (tmp_path / "a.pl").write_text("\n".join(lines) + "\n")
    command = ["swipl", "-q", "-g", f"forall(({goal}), (writeq(G), nl))", "-t", "halt", "a.pl"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    return run.stdout.splitlines()


def test_nemo(tmp_path):
    nemo = pytest.importorskip("nmo_python")
    values = ["-7", "0", "02", "0x3", str(2**63 - 1), str(1 - 2**63), "a", "<b>", '"a"', '"1"']
    operators = [*infix("+ - * /"), "REM({}, 5) + {}"]
    lines = [*facts(values), *random_rules(1, "?X", "?Y", operators, "= != < <= > >=", "~")]
    lines += ["both(?X), inverse(6 / ?X) :- v(?X).", "lone(?X) :- v(?X), ~e(?X, ?Y)."]
    names = [f"r{number}" for number in range(RULES)] + ["both", "inverse", "lone"]
    lines += [f"@output {name}." for name in names]
    engine = nemo.NemoEngine(nemo.load_string("\n".join(lines)))
    engine.reason()
    rows = [(name, ", ".join(map(str, row))) for name in names for row in engine.result(name)]
    assert_exact(tmp_path, "a.rls", lines, [f"{name}({row})" for name, row in rows])


def test_clingo(tmp_path):
    clingo = pytest.importorskip("clingo")
    values = ["-7", "0", "n", "0x3", "11", "a", "aB", "_b'", '"a"', '"B"', r'"\"é"']
    rules = random_rules(2, "X", "Y", infix("+ * / \\"), "= == != < <= > >=", "not ")
    lines = [*facts(values), *rules, "#const n = 2. %* %* *% v(99). *% w(1..n; a, (b; c))."]
    lines += ["u(X - 1) :- v(X); not e(X, _); not X < 0; 1 < n < 3."]
    control = clingo.Control(["--warn=none"])
    control.add("\n".join(lines))
    control.ground()
    with control.solve(yield_=True) as models:
        (atoms,) = (model.symbols(atoms=True) for model in models)
    assert_exact(tmp_path, "a.lp", lines, atoms)


@pytest.mark.skipif(shutil.which("swipl") is None, reason="SWI-Prolog is not installed")
def test_prolog(tmp_path):
    rng = random.Random(3)
    lines = [f"v({value})." for value in (-7, 0, "02", "0x3", 2**70)]
    lines += [f"t({value})." for value in (1, -2, "a", "'a'", "'B'", r"'it''s\x41\'", "'1'")]
    operators = infix("+ - *") + [f"{{}} {name} -4 + {{}}" for name in ("//", "rem", "div", "mod")]
    for number in range(RULES):
        left, right = (expression(rng, ["X", "Y", "-X", "2", "-3"], operators) for _ in range(2))
        on_numbers = rng.choice(["=:=", "=\\=", "<", "=<", ">", ">="])
        on_terms = rng.choice(["=", "==", "\\=", "\\==", "@<", "@=<", "@>", "@>="])
        body = rng.choice(
            [
                f"v(X), v(Y), Z is {left}",
                f"v(X), v(Y), (\\+ {left} {on_numbers} {right}, Z = Y ; X > Y, Z = a)",
                f"t(X), t(Z), X {on_terms} Z, \\+ v(Z)",
            ]
        )
        lines.append(f"r{number}(X, Z) :- {body}.")
    goal = f"between(1, {RULES}, I), J is I - 1, atom_concat(r, J, R), G =.. [R, _, _], G"
    assert_exact(tmp_path, "a.pl", lines, prolog_answers(tmp_path, lines, goal))


@pytest.mark.parametrize(
    ("dialect", "text", "feature"),
    [
        ("nemo", "a(1, 0.5). b(?Y) :- a(_, ?Y).\np(?Z) :- b(?Y), ?Z = ?Y, ?Z < 1.", "floats"),
        ("clingo", "a(b).\np(-X) :- a(X).", "negated symbols"),
        ("prolog", "a(0.5).\np(X) :- a(X), X < 1.", "floats"),
        ("prolog", 'a("s").\np(X) :- a(X), X @< b.', "floats and strings"),
        ("prolog", "a(1).\np(X) :- a(X), \\+ integer(X).", "built-in"),
    ],
)
def test_values_that_only_the_engine_computes_with_are_refused(dialect, text, feature):
    with pytest.raises(UnsupportedError, match=f"^2: {feature}"):
        certify(read_program(text, dialect), {"p": []})


def test_a_float_in_a_table_is_refused_only_if_it_can_reach_an_operator(tmp_path):
    (tmp_path / "a.csv").write_text("1,0.5\n")
    source = '@import a :- csv{resource="a.csv", format=(int, double)}.'
    (tmp_path / "first.rls").write_text(source + "p(?X + 1) :- a(?X, _).")
    (tmp_path / "second.rls").write_text(source + "p(?Y + 1) :- a(_, ?Y).")
    assert certify(tmp_path / "first.rls", {"p": [(2,)]})
    with pytest.raises(UnsupportedError, match=r"0\.5 can reach this rule"):
        certify(tmp_path / "second.rls", {"p": []})


def repeats_under_negation(mark, negation, wanted=lambda terms: True):
    """Facts, and a rule for each way to fill a negated atom with X, a constant, P and Q."""
    rng = random.Random(4)
    lines = [f"v({n})." for n in range(4)]
    lines += [f"s{tuple(rng.randrange(4) for _ in range(4))}." for _ in range(20)]
    fillings = list(filter(wanted, product([f"{mark}X", "1", f"{mark}P", f"{mark}Q"], repeat=4)))
    for number, terms in enumerate(fillings):
        lines.append(f"r({number}, {mark}X) :- v({mark}X), {negation}s({', '.join(terms)}).")
    return lines, 4 * len(fillings)


def test_nemo_with_variables_that_repeat_under_negation(tmp_path):
    nemo = pytest.importorskip("nmo_python")
    # Nemo ignores a negated atom that has only such variables: see the next test.
    lines, candidates = repeats_under_negation("?", "~", lambda terms: {"?X", "1"} & {*terms})
    engine = nemo.NemoEngine(nemo.load_string("\n".join([*lines, "@output r."])))
    engine.reason()
    atoms = [f"r{tuple(row)}" for row in engine.result("r")]
    assert len(atoms) < candidates
    assert_exact(tmp_path, "a.rls", lines, atoms)


def test_the_row_that_nemo_derives_by_ignoring_a_negated_atom_is_named():
    nemo = pytest.importorskip("nmo_python")
    text = "v(7). s(1, 2). r(?X) :- v(?X), ~s(_, _). @output r."
    engine = nemo.NemoEngine(nemo.load_string(text))
    engine.reason()
    verdict = certify(text, {"r": list(engine.result("r"))}, dialect="nemo")
    assert [row.atom for row in verdict.unsupported] == ["r(7)"]


@pytest.mark.skipif(shutil.which("swipl") is None, reason="SWI-Prolog is not installed")
def test_prolog_with_variables_that_repeat_under_negation(tmp_path):
    lines, candidates = repeats_under_negation("", "\\+ ")
    atoms = prolog_answers(tmp_path, lines, "G = r(_, _), G")
    assert len(atoms) < candidates
    assert_exact(tmp_path, "a.pl", lines, atoms)
