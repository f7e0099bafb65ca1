"""The benchmark's inputs. Each is a folder with a Nemo program and the tables that it imports."""

import csv
import math
import random
import re
import shutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import yaml

PROGRAM = "program.rls"
GALEN = Path(__file__).resolve().parents[2] / "shared" / "data" / "galen"

Tables = Mapping[str, Iterable[Sequence[object]]]


@dataclass(frozen=True)
class Workload:
    family: str
    scale: int
    """1 or 10 for a generated workload, by its number of derived facts; 0 for a fixed one."""
    outputs: tuple[str, ...]
    write: Callable[[Path], object]

    @property
    def name(self) -> str:
        return f"{self.family} x{self.scale}" if self.scale else self.family


def write_program(folder: Path, rules: str, tables: Tables, outputs: Sequence[str]) -> None:
    """In `rules`, a lone capital letter is a variable."""
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file, lineterminator="\n").writerows(rows)
    lines = [f'@import {name} :- csv{{resource="{name}.csv"}}.' for name in tables]
    lines += [re.sub(r"\b([A-Z])\b", r"?\1", rule.strip()) for rule in rules.splitlines()]
    lines += [f"@export {name} :- csv{{}}." for name in outputs]
    (folder / PROGRAM).write_text("\n".join(lines) + "\n")


def side(facts: float) -> int:
    """The side of a square that has this many facts."""
    return round(math.sqrt(facts))


def chain(facts: int, _: random.Random) -> Tables:
    return {"edge": [(n, n + 1) for n in range(side(2 * facts))]}


def random_graph(facts: int, rng: random.Random) -> Tables:
    # With two edges a node, about 63% of all pairs are connected.
    nodes = side(facts / 0.62)
    return {"edge": [(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(2 * nodes)]}


def generations(facts: int, rng: random.Random) -> Tables:
    depth = 10
    width = side(facts / depth)
    parents = [(child, 0) for child in range(width, 2 * width)]
    for first in range(2 * width, (depth + 1) * width, width):
        parents += [(first + n, first - width + rng.randrange(width)) for n in range(width)]
    return {"parent": parents}


def pointers(facts: int, rng: random.Random) -> Tables:
    """Independent modules, each with its own variables and objects."""
    variables, objects = 300, 60
    tables: dict[str, list[tuple[int, ...]]] = {"alloc": [], "move": [], "load": [], "store": []}
    for module in range(facts // 9_500):
        names = range(module * variables, (module + 1) * variables)
        for site in range(module * objects, (module + 1) * objects):
            tables["alloc"].append((rng.choice(names), site))
        for kind, statements in (("move", 420), ("load", 20), ("store", 20)):
            for _ in range(statements):
                field = () if kind == "move" else (rng.randrange(8),)
                tables[kind].append((rng.choice(names), rng.choice(names), *field))
    return tables


def sparse_graph(facts: int, rng: random.Random) -> Tables:
    nodes = side(facts)
    edges = [(n, m) for n in range(nodes) for m in (n + 1, n + 2) if rng.random() < 0.7]
    return {"edge": [(n, m) for n, m in edges if m < nodes], "node": [(n,) for n in range(nodes)]}


CLOSURE = """
    path(X, Y) :- edge(X, Y).
    path(X, Z) :- path(X, Y), edge(Y, Z).
"""
SAME_GENERATION = """
    same(X, Y) :- parent(X, P), parent(Y, P).
    same(X, Y) :- parent(X, P), same(P, Q), parent(Y, Q).
"""
POINTS_TO = """
    pointsTo(V, O) :- alloc(V, O).
    pointsTo(V, O) :- move(V, W), pointsTo(W, O).
    heap(B, F, O) :- store(V, W, F), pointsTo(V, B), pointsTo(W, O).
    pointsTo(V, O) :- load(V, W, F), pointsTo(W, B), heap(B, F, O).
"""
UNREACHABLE = CLOSURE + "apart(X, Y) :- node(X), node(Y), ~path(X, Y)."

GENERATED: list[tuple[str, str, Callable[[int, random.Random], Tables], tuple[str, ...]]] = [
    ("chain", CLOSURE, chain, ("path",)),
    ("random graph", CLOSURE, random_graph, ("path",)),
    ("same generation", SAME_GENERATION, generations, ("same",)),
    ("points-to", POINTS_TO, pointers, ("pointsTo",)),
    ("negation", UNREACHABLE, sparse_graph, ("apart",)),
]
# Not `member`: Nemo 0.10.1 loses 540 of its 8,330 facts, and `certify` rightly says so.
LUBM_OUTPUTS = ("Person", "Student", "Employee", "Organization", "memberOf", "hasAlumnus")


def write_lubm(folder: Path) -> None:
    source = files("datalog_conformance") / "_tests" / "recursion" / "souffle_example_lubm.yaml"
    program = yaml.load(source.read_text(), yaml.CSafeLoader)["tests"][0]["program"]
    write_program(folder, "\n".join(program["rules"]), program["facts"], LUBM_OUTPUTS)


def write_galen(folder: Path) -> None:
    (folder / "data").symlink_to(GALEN / "data")
    shutil.copyfile(GALEN / "el-calc.rls", folder / PROGRAM)


def workloads(facts: int) -> list[Workload]:
    """The smaller size of each generated workload derives about `facts` facts."""

    def generated(index: int, scale: int) -> Workload:
        family, rules, make, outputs = GENERATED[index]

        def write(folder: Path) -> None:
            write_program(folder, rules, make(scale * facts, random.Random(index)), outputs)

        return Workload(family, scale, outputs, write)

    fixed = [Workload("GALEN", 0, ("mainSubClassOf",), write_galen)] if GALEN.is_dir() else []
    fixed.append(Workload("LUBM", 0, LUBM_OUTPUTS, write_lubm))
    return fixed + [generated(i, scale) for i in range(len(GENERATED)) for scale in (1, 10)]
