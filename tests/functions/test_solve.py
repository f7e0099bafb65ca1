"""`solve`: its search against SWI-Prolog's, its bounds, and what it refuses."""

import json
import random
import shutil
import subprocess

import pytest
from datalog_verify.model.errors import CheckerError, InputError, LimitError, UnsupportedError
from datalog_verify.model.terms import App, fold, make_list, variables
from datalog_verify.readers.first_order.syntax import read_goal, read_term
from datalog_verify.resolution import META_INTERPRETER, solve
from support.project import ROOT

EXAMPLES = ROOT / "examples" / "resolution"
LISTS, PEANO, ROUTES = (EXAMPLES / f"{name}.pl" for name in ("lists", "peano", "routes"))
needs_swipl = pytest.mark.skipif(not shutil.which("swipl"), reason="SWI-Prolog is not installed")


def numeral(n):
    return "s(" * n + "0" + ")" * n


def up_to_renaming(term):
    numbers = {}
    return fold([term], lambda x: App("$", (App(numbers.setdefault(x, len(numbers))),)), App)[0]


def ours(verdict):
    rows = (f"[{', '.join(answer.values())}]" for answer in verdict.answers)
    return [up_to_renaming(read_term(row)) for row in rows]


def swipl(*arguments):
    command = ["swipl", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=60, check=True)


def theirs(program, goals, most=1000):
    """For each goal, the distinct answers of SWI-Prolog itself, in its order."""
    options = ["-g", "set_prolog_flag(occurs_check, true)"]
    for goal in goals:
        names = ",".join(name for name in variables(read_goal(goal)) if name[0] != "_")
        each = f"forall(limit({most}, ({goal})), (write_canonical([{names}]), nl))"
        options += ["-g", f"{each}, writeln(end)"]
    blocks = swipl(*options, "-t", "halt", program).stdout.split("end\n")[:-1]
    return [
        list(dict.fromkeys(up_to_renaming(read_term(line)) for line in block.splitlines()))
        for block in blocks
    ]


FINITE = [
    (LISTS, "append([a, 'B c'], [1, '1'], Z)", 1),
    (LISTS, "append(X, Y, [a, b, c, d])", 5),
    (LISTS, "append(_, [X|_], [a, b, a])", 2),
    (LISTS, "append([a|X], [Y], [Z, W, W])", 1),
    (LISTS, "append([a], X, [b])", 0),
    (LISTS, "permutation([a, b, c, d, e], P)", 120),
    (LISTS, "permutation([X, Y, a], [b, Z, Z])", 2),
    (LISTS, "select(X, [1, 2, 3], R), (X = 1 ; R = [1|_], true ; fail)", 3),
    (PEANO, f"add(X, Y, {numeral(6)})", 7),
    (PEANO, f"multiply({numeral(7)}, {numeral(6)}, X)", 1),
    (PEANO, f"factorial({numeral(5)}, X)", 1),
    (PEANO, f"add(X, X, {numeral(5)})", 0),
]


@needs_swipl
@pytest.mark.parametrize(("program", "goal", "count"), FINITE)
def test_answers_are_those_of_swi_prolog(program, goal, count):
    verdict = solve(program, goal)
    assert [ours(verdict)] == theirs(program, [goal])
    assert len(verdict.answers) == count
    assert verdict.exhausted
    assert bool(verdict) == (count > 0)


@needs_swipl
@pytest.mark.parametrize(("program", "goal"), [(LISTS, "append(X, Y, Z)"), (PEANO, "add(X, Y, Z)")])
def test_the_first_of_infinitely_many_answers(program, goal):
    verdict = solve(program, goal, max_answers=30)
    assert [ours(verdict)] == theirs(program, [goal], most=30)
    assert (verdict.bound, verdict.exhausted) == ("answers", False)


@needs_swipl
def test_random_programs_agree_with_swi_prolog(tmp_path):
    rng = random.Random(6)

    def term(depth=2):
        if depth == 0 or rng.random() < 0.7:
            return rng.choice(["X", "Y", "Z", "X", "Y", "_", "a", "1", "'1'", "[]"])
        return rng.choice(["f({}, {})", "[{}|{}]"]).format(term(depth - 1), term(depth - 1))

    def atom(family, level):
        return f"p{family}_{level}({term()}, {term()})"

    def program(family):
        clauses = []
        for level in (0, 0, 0, 1, 1, 2, 2):
            body = [
                atom(family, rng.randrange(level)) for _ in range(rng.randint(1, 2) * (level > 0))
            ]
            clauses.append(f"{atom(family, level)} :- {rng.choice(',,;').join(body) or 'true'}.\n")
        return "".join(clauses)

    programs = [program(family) for family in range(150)]
    goals = [f"p{family}_2(A, {term()})" for family in range(150)]
    (tmp_path / "all.pl").write_text("".join(programs))
    expected = theirs(tmp_path / "all.pl", goals)
    for text, goal, answers in zip(programs, goals, expected, strict=True):
        assert set(ours(solve(text, goal))) == set(answers), (text, goal)
    assert 50 < sum(map(bool, expected)) < 150


def test_left_recursion_hides_no_answer():
    verdict = solve(ROUTES, "route('Le Havre', To)", max_steps=5000)
    assert [answer["To"] for answer in verdict.answers] == ["'Rouen'", "'Paris'", "'Lyon'"]
    assert verdict.exhausted


def test_an_endless_branch_hides_no_answer():
    program = "p(X) :- p(X), p(X).\np(X) :- q(X).\nq(0).\nq(s(N)) :- q(N).\nr(X) :- p(X).\nr(last)."
    found = {answer["X"] for answer in solve(program, "r(X)", max_answers=6).answers}
    assert found == {"last", *map(numeral, range(5))}


def test_answers_after_a_long_plain_run_are_not_overshot():
    program = (
        "down(0).\ndown(s(N)) :- down(N).\nbits([B|R]) :- (B = 0 ; B = 1), bits(R).\nbits([])."
    )
    verdict = solve(program, f"down({numeral(600)}), bits(X)", max_answers=3)
    assert [answer["X"] for answer in verdict.answers] == ["[]", "[0]", "[1]"]


def test_a_bound_with_no_answer_is_not_a_no():
    with pytest.raises(LimitError, match="1,000 steps"):
        solve("p(0).\np(s(X)) :- p(X).", "p(X), fail", max_steps=1000)


def test_the_search_does_the_occurs_check():
    assert solve(LISTS, "empty([a|End] - End)").verdict == "none"


def test_a_long_derivation_needs_no_stack():
    items = [App(n) for n in range(5000)]
    verdict = solve(LISTS, f"append({list(range(5000))}, [end], X)")
    assert read_term(verdict.answers[0]["X"]) == make_list([*items, App("end")])


def test_an_answer_too_large_to_print_is_a_limit():
    program = "tree(0, leaf).\ntree(s(N), f(T, T)) :- tree(N, T)."
    with pytest.raises(LimitError, match="symbols"):
        solve(program, f"tree({numeral(80)}, T)")


@pytest.mark.parametrize(
    ("body", "name"),
    [
        ("!", "!/0"),
        (r"\+ q", r"\+/1"),
        ("X is 1 + 2", "is/2"),
        ("(q -> q ; q)", "->/2"),
        ("(q ; write(a))", "write/1"),
        ("findall(X, q, _)", "findall/3"),
    ],
)
def test_impure_built_ins_are_refused_by_name(tmp_path, body, name):
    (tmp_path / "a.pl").write_text(f"q.\np :- q,\n    {body}.\n")
    with pytest.raises(UnsupportedError) as raised:
        solve(tmp_path / "a.pl", "q")
    assert str(raised.value).startswith(f"{tmp_path / 'a.pl'}:3: the built-in {name} ")


@pytest.mark.parametrize(
    ("program", "goal", "cause"),
    [
        ("p :- member(a, [a]).", "p", "does not define member/2 (no library is loaded)"),
        ("p(a).", "p(a, b)", "does not define p/2 (it has p/1)"),
        ("a = b.", "a = b", "clauses for =/2"),
        ("s --> [a].", "true", "clauses for -->/2"),
        ("p(X) :- (X ; true).", "p(a)", "X as a goal"),
        (":- table p(min).\np(1).", "p(X)", "table NAME/ARITY"),
        ("p.", "p, 1 < 2", "<goal>:1: the built-in </2"),
        ("p.", "", "empty"),
    ],
)
def test_unusable_input(program, goal, cause):
    with pytest.raises(InputError) as raised:
        solve(program, goal)
    assert cause in str(raised.value)


def test_declared_and_redefined_predicates():
    assert solve(":- dynamic q/1.\np(X) :- q(X).", "p(X)").verdict == "none"
    assert solve("succ(X, s(X)).", "succ(0, X)").answers == ({"X": "s(0)"},)


def test_only_the_kernel_says_yes(fake_checker):
    def saying(verdict, kinds, status):
        reply = {"version": 1, "verdict": verdict, "outcomes": [{"kind": k} for k in kinds]}
        return fake_checker(f"echo '{json.dumps(reply)}'; exit {status}")

    verdict = solve("p(a). p(b).", "p(X)", checker=saying("invalid", ["goal", "accepted"], 1))
    assert (bool(verdict), verdict.answers) == (False, ({"X": "b"},))
    for kinds in (["accepted"], ["accepted", "goal"]):
        with pytest.raises(CheckerError):
            solve("p(a). p(b).", "p(X)", checker=saying("valid", kinds, 0))


def test_command_line(cli, tmp_path):
    result = cli("solve", LISTS, "append(X, Y, [a]).")
    assert (result.returncode, result.stdout) == (
        0,
        "X = [], Y = [a]\nX = [a], Y = []\n% 2 answers accepted; the search found no more\n",
    )
    result = cli("solve", PEANO, "natural(N)", "--max-answers", 2, "--json")
    assert json.loads(result.stdout) == {
        "verdict": "valid",
        "answers": [{"N": "0"}, {"N": "s(0)"}],
        "rejected": [],
        "bound": "answers",
        "exhausted": False,
        "advice": None,
    }
    assert cli("solve", PEANO, "natural(a)").returncode == 1
    assert cli("solve", tmp_path / "absent.pl", "p").returncode == 2
    assert cli("solve", ROUTES, "route(X, 'Le Havre')", "--max-steps", 100).returncode == 3
    (tmp_path / "a.pl").write_text("p('é\\e').\r\n", encoding="utf-16")
    assert cli("solve", tmp_path / "a.pl", "p(X)").stdout.startswith("X = 'é\\x1b\\'\n")


@needs_swipl
@pytest.mark.parametrize(("program", "goal", "count"), FINITE)
def test_answers_of_the_meta_interpreter_are_accepted(program, goal, count):
    verdict = solve(program, goal, answers=swipl(META_INTERPRETER, "--", program, goal).stdout)
    assert not verdict.rejected
    assert list(dict.fromkeys(ours(verdict))) == ours(solve(program, goal))
    assert bool(verdict) == (count > 0)


@needs_swipl
@pytest.mark.parametrize(
    ("goal", "kept"), [("same(X, f(X))", ""), ("hidden", ""), ("some(X)", "X = a\n")]
)
def test_an_answer_that_omits_the_occurs_check_is_rejected(cli, tmp_path, goal, kept):
    program, answers = tmp_path / "a.pl", tmp_path / "answers.pl"
    program.write_text(
        ":- dynamic none/0.\nsame(X, X).\nhidden :- X = f(X).\nsome(a).\nsome(b) :- same(Y, [Y]).\n"
    )
    path = cli("solve", "--meta-interpreter").stdout.strip()
    answers.write_text(swipl(path, "--", program, goal).stdout)
    result = cli("solve", program, goal, "--answers", answers)
    assert result.returncode == 1
    assert result.stdout.startswith(f"{kept}% answer ")
    assert "fails the occurs check" in result.stdout


@needs_swipl
def test_odd_atoms_pass_through_the_meta_interpreter(tmp_path):
    atoms = ["'é'", "'\U0001f600'", "'\xd7'", "'a\\nb'", "'\\0\\'", "- 1", "-1", "{a}", "(a :- b)"]
    atoms += ["'$VAR'(1)", "(-)", "'1'", "1", "'X'", "[(a, b)]", str(10**30)]
    (tmp_path / "a.pl").write_text("".join(f"p({atom}).\n" for atom in atoms), encoding="utf-8-sig")
    answers = swipl(META_INTERPRETER, "--", tmp_path / "a.pl", "p(X)").stdout
    verdict = solve(tmp_path / "a.pl", "p(X)", answers=answers)
    assert [read_term(answer["X"]) for answer in verdict.answers] == list(map(read_term, atoms))


@pytest.mark.parametrize(
    ("value", "choices", "reason"),
    [
        ("[a, c]", "[2, 1]", "append([], [b], [c]) does not unify with clause 1"),
        ("[a, _]", "[2, 1]", "append([], [b], [_A]) does not unify with clause 1"),
        ("[a, b]", "[1, 2]", "append([a], [b], [a, b]) does not unify with clause 1"),
        ("[a, b]", "[2]", "the derivation ends before append([], [b], [b]) is proved"),
        ("[a, b]", "[2, 1, 1]", "the derivation goes on after the goal is proved"),
        ("[a, b]", "[2, 99]", "the program has no clause 99"),
        ("[a, b]", "[left]", "append([a], [b], [a, b]) does not unify with a disjunction"),
    ],
)
def test_damaged_answers_are_rejected(value, choices, reason):
    answers = f"answer(['Z' = [a, b]], [2, 1]).\nanswer(['Z' = {value}], {choices}).\n"
    verdict = solve(LISTS, "append([a], [b], Z)", answers=answers)
    assert (verdict.verdict, verdict.answers) == ("invalid", ({"Z": "[a, b]"},))
    assert [(rejection.number, rejection.reason) for rejection in verdict.rejected] == [(2, reason)]


@pytest.mark.parametrize(
    "answers",
    ["answer([], [1]).", "answer(['X' = a, 'X' = b], [1]).", "answer(['X' = a], [0]).", "yes."],
)
def test_a_file_that_holds_no_answers_to_the_goal(answers):
    with pytest.raises(InputError):
        solve("p(a).", "p(X)", answers=answers)


def test_a_verdict_draws_itself_with_atoms_as_text():
    html = solve("p('<b>bold').", "p(X)")._repr_html_()
    assert "&lt;b&gt;bold" in html
    assert "<b>bold" not in html
