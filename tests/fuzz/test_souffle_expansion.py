"""Soufflé runs random programs with components, macros and inlined relations."""

import shutil
import subprocess
from contextlib import chdir

import pytest
from datalog_verify import certify, read_program
from support.campaign import Campaign
from support.differential import changed_rows, engine_is_wrong
from support.souffle_programs import needs_souffle, run_souffle
from support.tables import write

pytestmark = needs_souffle

CASES = 25


def compare(campaign, folder, files, macros=""):
    """Soufflé's files are exact, and not after a change of one row."""
    write(folder, {"lib/empty.dl": "", **files})
    (out := folder / "out").mkdir()
    command = ["souffle", "-w", "-Dout", "-Ilib", *(["-M", macros] if macros else []), "p.dl"]
    done = subprocess.run(command, cwd=folder, capture_output=True, timeout=120)
    if done.returncode:
        campaign.tally["refused by the engine"] += 1
        return
    with chdir(folder):
        program = read_program(folder / "p.dl", include_dirs="lib", macros=macros)
    tables = sorted(out.iterdir())
    assert {f"{each.name}.csv" for each in program.outputs} == {each.name for each in tables}
    verdict = certify(program, out, samples=0)
    assert verdict, f"{folder}\n{verdict}"
    campaign.tally["exact"] += 1
    table = campaign.random.choice(tables)
    rows = changed_rows(campaign.random, table.read_text().splitlines(keepends=True), "987654\n")
    table.write_text("".join(rows))
    assert not certify(program, out, samples=0), folder
    campaign.tally["wrong result found"] += 1


def test_components(tmp_path):
    campaign = Campaign("Soufflé's components")
    for number in campaign.rounds(CASES):
        compare(campaign, tmp_path / str(number), {"p.dl": components(campaign.random)})
    campaign.finish("exact", "wrong result found")


def components(random):
    """All scopes use the same few names, and each fact has its own value."""
    values = iter(range(1, 1000))

    def component(name, known, depth):
        """Its text, and the relations that it declares or inherits."""
        known, lines, inherited, head = dict(known), [], set(), f".comp {name}<T>"
        for base in random.sample(list(known), min(len(known), random.randrange(3))):
            if not inherited & known[base]:
                head += ("," if ":" in head else " :") + f" {base}<T>"
                inherited |= known[base]
        if depth == 0 and random.random() < 0.4:
            text, known["Inner"] = component("Inner", known, 1)
            lines.append(text)
        relations = set(inherited)
        for each in "pqr":
            if each in inherited and random.random() < 0.5:
                lines.append(f".override {each}")
            elif each not in inherited and random.random() < 0.4:
                lines.append(f".decl {each}(x:{random.choice(['T', 'N'])}) overridable")
                lines.append(f".output {each}")
                relations.add(each)
        if "N" not in inherited and random.random() < 0.2:
            lines.append(".type N = number")
            relations.add("N")
        for _ in range(random.randrange(3) if known else 0):
            instance, used = f"i{next(values)}", random.choice(list(known))
            lines.append(f".init {instance} = {used}<{random.choice(['T', 'number'])}>")
            relations |= {f"{instance}.{each}" for each in known[used] - {"N"}}
        names = sorted(relations - {"N"} | set("pqr"))
        for _ in range(random.randrange(1, 5)):
            one, other, source = random.choices(names, k=3)
            facts = f"{one}({next(values)}). {other}({next(values)})."
            lines.append(random.choice([facts, f"{one}(p), {other}(p) :- {source}(p)."]))
        random.shuffle(lines)
        return "\n".join([head + " {", *lines, "}"]), relations

    lines, known = [".type N = number", ".decl p, q, r(x:N)", ".output p, q, r"], {}
    for name in "ABC":
        text, known[name] = component(name, known, 0)
        lines.append(text)
    lines += (f".init {name} = {random.choice('BCC')}<number>" for name in "ab")
    return "\n".join(lines) + "\n"


@pytest.mark.skipif(not any(map(shutil.which, ("mcpp", "gcc"))), reason="no C preprocessor")
def test_macros(tmp_path):
    campaign = Campaign("Soufflé's macros")
    random = campaign.random
    for number in campaign.rounds(CASES):
        files = {
            "p.dl": PRELUDE + macro_lines(random, ['"near.dl"', '"far.dl"', "<both.dl>"]),
            "near.dl": macro_lines(random, ['"both.dl"']),
            "lib/far.dl": macro_lines(random, ['"both.dl"']),
            "both.dl": random.choice(["", "#pragma once\n"]) + macro_lines(random, []),
            "lib/both.dl": macro_lines(random, []),
        }
        macros = " ".join(random.sample(["A", "B=2", "N='7'", 'C="1+1"'], random.randrange(4)))
        compare(campaign, tmp_path / str(number), files, macros)
    campaign.finish("exact", "wrong result found")


PRELUDE = """#ifndef N
#define N 1
#endif
#define JOIN(a, b) a##b
#define IN(instance, name) instance.name
.comp Box { .decl p(x:number) .output p }
.init box = Box
.decl p(x:number)
.output p
"""


def macro_lines(random, includes):
    def line(depth):
        value, name = random.randrange(2, 90), random.choice("ABC")
        if depth < 2 and random.random() < 0.25:
            test = random.choice([f"ifdef {name}", f"ifndef {name}", f"if {name} > 1"])
            return f"#{test}\n{line(depth + 1)}\n#else\n{line(depth + 1)}\n#endif"
        return random.choice(
            [
                f"#undef N\n#define N \\\n {value} + 1",
                f"#undef {name}\n#define {name} {value % 3}",
                f"p(N * {value}). // \\\np(0).",
                f"p(JOIN({value}, 0)). /*\n#undef N\n*/ p(__LINE__).",
                f"IN(box, p)(x + N) :- p(x), x > {value}.",
                *(f"#include {each}" for each in includes),
            ]
        )

    return "".join(line(0) + "\n" for _ in range(random.randrange(2, 7)))


def test_inlining(tmp_path):
    campaign = Campaign("Soufflé's inlining")
    for number in campaign.rounds(CASES):
        folder, (inlined, bounded) = tmp_path / str(number), inline_relations(campaign.random)
        try:
            compare(campaign, folder / "inlined", {"p.dl": inlined})
        except AssertionError:
            # Then Soufflé must differ from itself, and we must agree with its other answer.
            compare(campaign, folder / "bounded", {"p.dl": bounded})
            subprocess.run(["souffle", "-w", "-Dout", "p.dl"], cwd=folder / "bounded", check=True)
            assert certify(inlined, folder / "bounded/out", samples=0), folder
            assert not certify(bounded, folder / "inlined/out", samples=0), folder
            engine_is_wrong(campaign, "inlining changes its result")
    campaign.finish("exact", "wrong result found")


def inline_relations(random):
    """The program, and its twin in which a relation of all values takes the place of inlining."""

    def term():
        return random.choice(["x", "y", "x", "y", "1", "x + 1"])

    def literal(relations):
        if random.random() < 0.4:
            return f"{term()} {random.choice(['<', '=', '!=', '>='])} {term()}"
        return f"{random.choice(['', '!'])}{random.choice(relations)}({term()}, {term()})"

    lines = [".decl e(a:number, b:number)", ".decl r, s(a:number, b:number) inline"]
    lines += (f"e({random.randrange(4)}, {random.randrange(4)})." for _ in range(9))
    twin = [each.removesuffix(" inline") for each in lines]
    twin += [".decl n(x:number)", "n(0). n(x + 1) :- n(x), x < 9."]
    for name, relations in (("r", "e"), ("s", "er")):
        for _ in range(random.randint(1, 2)):
            body = ", ".join(literal(relations) for _ in range(random.randint(1, 2)))
            head = random.choice(["x, y", "x, y", "y, x", "x, x", "2, x"])
            rule = f"{name}({head}) :- {body if 'y' in head else body.replace('y', 'x')}"
            lines.append(rule + ".")
            twin.append(rule + ", n(x), n(y).")
    for name in "pq":
        use = f"{random.choice(['', '!'])}{random.choice('rs')}({term()}, {term()})"
        for each in (lines, twin):
            each.append(f".decl {name}(x:number) .output {name}")
            each.append(f"{name}(10 * x + y) :- e(x, y), {use}.")
    return "\n".join(lines), "\n".join(twin)


WITH_OTHER_FEATURES = {
    "branches": """.type T = A {x:number} | B {}
        .comp C<N> { .type T = A {x:N, y:R} | B {} .type R = [x:N, rest:R]
            .decl t(x:T) t($A(1, [2, nil])). t($B()). .output t
            .decl p(x:number) p(x + y) :- t($A(x, [y, _])). .output p }
        .init c = C<number> .decl p(x:number) p(x) :- c.t($c.A(x, _)). .output p""",
    "aggregates": """.decl e(x:number) e(9).
        .comp C { .decl e, p(x:number) e(1). e(2). .output p
            p(n) :- n = count : e(_). p(n) :- n = sum x : { e(x), !e(x + 1), x > 0 } + 5. }
        .init c = C""",
    "records": """.type R = [a:number, b:number] .decl e(x:R) e([1, 2]). e([3, 3]). e([5, 4]).
        .decl up(x:R) inline up([a, b]) :- a < b. .decl p, q(x:number) .output p, q
        p(a) :- e(r), r = [a, _], up(r). q(a) :- e([a, b]), up([b, a]).""",
    "strings": """.decl e(x:symbol) e("ab"). e("b"). e("abc").
        .decl odd(x:symbol) inline odd(x) :- contains("a", x), strlen(x) band 1 = 1.
        .decl p(x:number) .output p p(strlen(x)) :- e(x), !odd(x).""",
    "ranges": """.decl below(x:number, y:number) inline below(x, y) :- x = range(0, y).
        .decl p(x:number) .output p p(x * 10 + y) :- below(x, 3), below(y, x).""",
}


@pytest.mark.parametrize("feature", WITH_OTHER_FEATURES)
def test_with_other_features(tmp_path, feature):
    write(tmp_path, {"p.dl": WITH_OTHER_FEATURES[feature]})
    (out := tmp_path / "out").mkdir()
    assert run_souffle(tmp_path, "-Dout", "p.dl").returncode == 0
    assert certify(tmp_path / "p.dl", out)
    for table in out.iterdir():
        assert not certify(tmp_path / "p.dl", {table.stem: []})
