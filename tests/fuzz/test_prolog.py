"""Programs with nested negations over awkward atoms, run by SWI-Prolog itself."""

import os
import shutil
import subprocess

import pytest
from support.campaign import Campaign
from support.differential import ENGINE_CASES, changed_rows, judge

pytestmark = pytest.mark.skipif(not shutil.which("swipl"), reason="SWI-Prolog is not installed")

CASES_IN_ONE_RUN = 100

ATOMS = [
    *("a", "b", "'A'", "'_a'", "''", "'a b'", "'1'", "'it''s'", r"'a\nb'", r"'\\'", r"'\x7f\'"),
    *(
        "été",
        "'été'",
        "'É'",
        "日本",
        "ǅa",
        "'e\u0301'",
        "'ß²'",
        "²",
        "→",
        "+→",
        "'a→'",
        "😀",
        "'«'",
    ),
    *("+", "'+'", "-", "*", "=..", r"\+", ":-", "'.'", "..", "'/*'", "+/*", "'%'", "#", "@", "?-"),
    *(";", "!", "{}", "'[]'", "','", "'|'", "'('", "mod", "is", "dynamic", r"'\xa0\'", "'$VAR'"),
    *("':- dynamic e/2.'", "'ANSWER'", "'#show p/2.'", "0", "1", "-1", "0x2", "9" * 30),
]
UNORDERED = ['"a"', r'"a\"b"', '"é"', "[]", "1.0", "-0.0", "1.0e100", "1.5e-7"]
STRUCTURES = ["f(a)", "f(1)", "f(f(-1))", "f(a, b)", "'A b'(+, 'é')", "g(0)", "[a|b]", "f(1, 2)"]
LISTS = ["[a]", "[1, 2]", "[[], [a]]", "[f(a), -, 'x y']", 'f("s", [1.5])', "'[|]'(1, [])"]
PATTERNS = ["f({})", "f({}, _)", "[{}|_]", "[_, {}]", "[{}]"]
ON_STRUCTURES = [
    "p(f(X), [X, Y]) :- e(X, Y).",
    "p(H, T) :- e(L, _), L = [H|T].",
    "p(X, g(N)) :- e(X, f(A, B)), A == 1, N is A + B.",
    "p(X, []) :- né(X), \\+ X = f(_).",
]
WRITERS = ["writeq(G), nl", "print(G), write('.'), nl", "write_canonical(G), nl"]
WRITERS += ["portray_clause(G)"]
LETTERS = [(0x21, 0x7E), (0xA1, 0x24F), (0x370, 0x3FF), (0x2000, 0x2BFF), (0x3041, 0x30FF)]

RUNNER = """
run(Folder, G, Write) :-
    forall(member(Name, ['p.pl', 'facts.pl']),
           (directory_file_path(Folder, Name, File), load_files(Folder:File, [encoding(utf8)]))),
    directory_file_path(Folder, 'right.txt', Out),
    setup_call_cleanup((open(Out, write, S, [encoding(utf8)]), set_output(S)),
                       forall(distinct(G, Folder:G), Write), close(S)).
"""


def random_atom(random):
    codes = (random.randint(*random.choice(LETTERS)) for _ in range(random.randint(1, 2)))
    return "'" + "".join(f"\\x{code:x}\\" for code in codes) + "'"


class Formulas:
    """Goals that Prolog can run from left to right."""

    def __init__(self, random, values, tests, patterns):
        self.random, self.values, self.tests, self.patterns = random, values, tests, patterns

    def conjunction(self, bound, depth):
        goals, bound = [], list(bound)
        for _ in range(self.random.randint(1, 3)):
            goals.append(self.goal(bound, depth))
        return ", ".join(goals)

    def goal(self, bound, depth):
        """Adds to `bound` what it binds."""
        random = self.random
        match random.randrange(6 if depth else 3):
            case 0:
                left, right = random.choice(bound), random.choice([*bound, *self.values[:2]])
                return f"{left} {random.choice(self.tests)} ({right})"
            case 1 | 2:
                fresh = f"V{depth}{len(bound)}"
                terms = random.choices([*bound, fresh, fresh, "_", self.values[0]], k=2)
                name, terms = random.choice([("e", terms), ("e", terms), ("né", terms[:1])])
                bound += {fresh} & {*terms}
                if self.patterns and random.random() < 0.3:
                    terms[0] = random.choice(self.patterns).format(terms[0])
                return f"{name}({', '.join(terms)})"
            case 3:
                either, other = (self.conjunction(bound, depth - 1) for _ in range(2))
                return f"\\+ ({either} ; {other})"
        negation = random.choice(["\\+ ({})", "not(({}))"])
        return negation.format(self.conjunction(bound, depth - 1))


def write_case(random, folder):
    values = [*random.sample(ATOMS, 3), random_atom(random)]
    tests = ["=", "\\=", "==", "\\=="]
    has_structures, is_ordered = random.random() < 0.5, random.random() < 0.6
    if has_structures:
        values[2:] = random.sample(STRUCTURES if is_ordered else STRUCTURES + LISTS, 3)
    if not is_ordered:
        values.append(random.choice(UNORDERED))
    else:
        tests += ["@<", "@>="]
    formulas = Formulas(random, values, tests, PATTERNS[: 3 if is_ordered else 5] * has_structures)
    program = [":- table p/2.", "p(X, X) :- né(X), \\+ (e(X, Y), né(Y))."]
    for start in random.sample(["e(X, Y)", "né(X), né(Y)", "né(X), Y = X"], 2):
        program.append(f"p(X, Y) :- {start}, {formulas.conjunction('XY', 2)}.")
    if has_structures:
        program += random.sample(ON_STRUCTURES[1:3] if is_ordered else ON_STRUCTURES, 2)
    if random.random() < 0.4:
        program.append(f"p(X, Y) :- p(Y, Z), e(Z, X), {formulas.conjunction('XZ', 1)}.")
    facts = [":- dynamic e/2, né/1."]
    facts += [f"e({random.choice(values)}, {random.choice(values)})." for _ in range(6)]
    facts += [f"né({value})." for value in random.sample(values, random.randrange(4))]
    folder.mkdir()
    (folder / "p.pl").write_text("\n".join([*program, ""]), encoding="utf-8")
    (folder / "facts.pl").write_text("\n".join([*facts, ""]), encoding="utf-8")


def run_prolog(random, folder, names):
    goals = []
    for name in names:
        write_case(random, folder / name)
        goals.append(f":- G = p(_, _), run('{name}', G, ({random.choice(WRITERS)})).\n")
    (folder / "run.pl").write_text(":- style_check(-singleton).\n" + RUNNER + "".join(goals))
    command = ["swipl", "--on-error=status", "-q", "-t", "halt", "run.pl"]
    environment = {**os.environ, "LC_ALL": "C.UTF-8"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_what_prolog_answers_is_exact(tmp_path):
    campaign = Campaign("SWI-Prolog")
    names = [f"case{number}" for number in campaign.rounds(ENGINE_CASES)]
    for start in range(0, len(names), CASES_IN_ONE_RUN):
        batch = names[start : start + CASES_IN_ONE_RUN]
        run_prolog(campaign.random, tmp_path, batch)
        for folder in (tmp_path / name for name in batch):
            right, wrong = folder / "right.txt", folder / "wrong.txt"
            answers = right.read_text(encoding="utf-8").split("\n")[:-1]
            changed = changed_rows(campaign.random, answers, "p(stranger, a).")
            wrong.write_text("".join(f"{atom}\n" for atom in changed), encoding="utf-8")
            judge(campaign, folder / "p.pl", right, folder / "facts.pl", wrong=[wrong])
            shutil.rmtree(folder)
    campaign.finish("exact", "wrong result found")
