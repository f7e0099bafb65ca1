"""Programs and files of facts, run by clingo and gringo themselves, in each form of output."""

import json
import shutil
import subprocess

import pytest
from support.campaign import Campaign
from support.differential import ENGINE_CASES, changed_rows, engine_is_wrong, judge

clingo = pytest.importorskip("clingo")

VALUES = [
    *("0", "1", "2", "3", "-1", "k", "m", "a", "b", "_c'", "aB", "0x2", '"a"', '"1"', '""', '"é"'),
    *('"a b"', '"a.b"', r'"a\"b"', r'"a\\"', r'"a\nb"', '"%"', '"%* x"', '"a),e(b"', '":-"'),
    *('"#show e/2."', '"#const k=9."', '"SATISFIABLE"', '"ANSWER"', '"Answer: 1"', '"#p_e(1)."'),
]
DEFINITIONS = ["#const k = 2.", "#const k=m+1. #const m = 1.", "#const m = b.\n#const k =\n3."]
FILLERS = ["% #show v/1.", "%* #const a = 1. %* v(9). *% *%", "#defined w/1.", "#program base."]
RULES = [
    "p(X, Y) :- e(X, Y).",
    "p(X, Z) :- p(X, Y), e(Y, Z).",
    "p(X, k) :- v(X), not e(X, _).",
    "p(X, Y) :- e(X, Y); X < Y.",
    "p(X, X + k) :- v(X), not e(_, X).",
    "p(X, Y) :- p(Y, X), not e(_, Y).",
    "q(X) :- p(X, _), not p(_, X).",
    "q(X) :- v(X), X > k, not p(X, m).",
    "q(1..k).",
    "q(X) :- e(X, _), not v(X).",
    "r :- not q(_).",
    "r :- p(X, X), not e(_, _).",
]
COMMANDS = [
    "clingo",
    "clingo 0 --stats",
    "clingo -V0",
    "clingo --outf=1",
    "clingo --outf=1 -V0",
    "clingo --outf=2",
    "clingo --out-ifs=\\n",
    "clingo -V0 --out-atomf=%s.",
    "clingo --text",
    "gringo --text",
]


def random_files(random):
    """The program, and the files of facts. A directive may stand in any of them."""
    values = [*random.sample(VALUES, 4), "1", "2"]
    program = ["p(1, 1) :- v(9).", *random.sample(RULES, random.randint(1, 6))]
    edges = [f"e({random.choice(values)},{random.choice(values)})." for _ in range(5)]
    nodes = [f"v({value})." for value in random.sample([*values, "1..k", "a;3"], 3)]
    files = {"p.lp": program, "facts/edges.lp": edges, "facts/nodes.lp": nodes}
    directives = [random.choice(DEFINITIONS), *random.sample(FILLERS, random.randrange(3))]
    if random.random() < 0.6:
        directives += ["#show p/2.", *random.sample(["#show q/1.", "#show r/0.", "#show."], 2)]
    for directive in directives:
        lines = random.choice(list(files.values()))
        lines.insert(random.randrange(len(lines) + 1), directive)
    return {name: random.choice(["\n", "\r\n"]).join([*lines, ""]) for name, lines in files.items()}


def shown_atoms(paths):
    control = clingo.Control(["--warn=none"])
    for path in paths:
        control.load(str(path))
    control.ground()
    with control.solve(yield_=True) as models:
        (atoms,) = (list(map(str, model.symbols(shown=True))) for model in models)
    return atoms


def answer(random, atoms):
    if random.random() < 0.5:
        return "ANSWER\n" + " ".join(f"{atom}." for atom in atoms) + "\n"
    return " ".join(atoms) + "\nSATISFIABLE\n"


def is_faithful(printed_json, atoms):
    """Only an atom with a backslash can excuse it."""
    escaped = (json.dumps(atom, ensure_ascii=False) for atom in atoms if "\\" in atom)
    return all(atom.encode() in printed_json for atom in escaped)


def try_case(campaign, folder):
    random, paths = campaign.random, []
    (folder / "facts").mkdir(parents=True)
    for name, text in random_files(random).items():
        paths.append(folder / name)
        paths[-1].write_bytes(text.encode())
    atoms = shown_atoms(paths)
    right, wrong = folder / "right.txt", folder / "wrong.txt"
    command = random.choice(COMMANDS).split()
    if shutil.which(command[0]) and random.random() < 0.9:
        done = subprocess.run([*command, *paths], capture_output=True)
        assert done.returncode in (0, 10, 30), done.stderr
        if "--outf=2" in command and not is_faithful(done.stdout, atoms):
            engine_is_wrong(campaign, "clingo 5.4 does not escape a backslash in its JSON")
            return
        right.write_bytes(done.stdout)
    else:
        right.write_text(answer(random, atoms), encoding="utf-8")
    changed = changed_rows(random, atoms, "p(stranger,1)")
    wrong.write_text(answer(random, changed), encoding="utf-8")
    judge(campaign, paths[0], right, random.choice([paths[1:], folder / "facts"]), wrong=[wrong])


def test_what_clingo_prints_is_exact(tmp_path):
    campaign = Campaign("clingo")
    for number in campaign.rounds(ENGINE_CASES):
        try_case(campaign, tmp_path / str(number))
        shutil.rmtree(tmp_path / str(number))
    campaign.finish("exact", "wrong result found")
