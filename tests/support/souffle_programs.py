"""Random stratified programs in Soufflé's language, and running Soufflé on them."""

import shutil
import subprocess
from dataclasses import dataclass, field

import pytest

needs_souffle = pytest.mark.skipif(not shutil.which("souffle"), reason="souffle is not on the PATH")

TYPES = ["symbol", "symbol", "number", "number", "unsigned", "float"]
CONSTANTS = {
    "symbol": ['"a"', '"b"', '""', '"é"', '"a,b"', '"p\\nq"', '"say \\"hi\\""'],
    "number": ["0", "1", "2", "3", "-1"],
    "unsigned": ["0", "1", "2", "0x3"],
    "float": ["0.0", "-0.0", "0", "-0", "1.5", "0.1"],
}


def run_souffle(folder, *arguments, stdin=b""):
    command = ["souffle", "--no-preprocessor", *arguments]
    return subprocess.run(command, cwd=folder, input=stdin, capture_output=True, timeout=120)


def word_size():
    return 64 if b"64 bits" in run_souffle(None, "--version").stdout else 32


@dataclass
class RandomProgram:
    inputs: dict = field(default_factory=dict)
    derived: dict = field(default_factory=dict)
    lines: list = field(default_factory=list)

    def declare(self, name, types, qualifier=""):
        attributes = ", ".join(f"c{index}:{kind}" for index, kind in enumerate(types))
        self.lines.append(f".decl {name}({attributes}) {qualifier}")


def random_program(random, types=TYPES, *, inlines=False):
    """Inputs `e` and `f`; `p`, `q` and `r` each read what comes before, and may read themselves."""
    program = RandomProgram()
    types = random.sample(types, 2)
    for name in "ef":
        program.inputs[name] = random.choices(types, k=random.choice([1, 2, 2, 3]))
        program.declare(name, program.inputs[name])
    for name in "pqr":
        earlier = program.inputs | program.derived
        source = random.choice(list(earlier))
        is_copy = random.random() < 0.3
        head = (
            earlier[source] if is_copy else random.choices(earlier[source], k=random.randint(1, 2))
        )
        program.derived[name] = head
        is_inlined = inlines and name == "p" and random.random() < 0.2
        program.declare(name, head, "inline" * is_inlined)
        if is_copy:
            row = ", ".join(f"v{index}" for index in range(len(head)))
            program.lines.append(f"{name}({row}) :- {source}({row}).")
        for _ in range(random.randint(not is_copy, 2 - is_copy)):
            positive = earlier | ({name: head} if random.random() < 0.3 and not is_inlined else {})
            negatable = program.inputs if inlines else earlier
            program.lines.append(_rule(random, name, head, positive, negatable))
    return program


def _rule(random, name, head, positive, negatable):
    bound = {kind: [] for kind in CONSTANTS}

    def binder(kind):
        if random.random() < 0.2:
            return random.choice(["_", random.choice(CONSTANTS[kind])])
        bound[kind].append(f"{kind[0]}{random.randrange(4)}")
        return bound[kind][-1]

    def value(kind):
        return random.choice(
            bound[kind] if bound[kind] and random.random() < 0.9 else CONSTANTS[kind]
        )

    def computed(kind):
        if kind == "number" and bound[kind] and random.random() < 0.2:
            return f"({random.choice(bound[kind])} % 5 {random.choice('+-*')} 2) % 4"
        return value(kind)

    def atom(relation, types, term):
        return f"{relation}({', '.join(map(term, types))})"

    relations = random.choices(list(positive), k=2)
    chosen = random.choices(relations, k=random.choice([1, 2, 2, 3]))
    body = [atom(each, positive[each], binder) for each in chosen]
    if random.random() < 0.3:
        negated = random.choice(list(negatable))
        body.append("!" + atom(negated, negatable[negated], value))
    for kind in ("symbol", "number", "unsigned"):
        if bound[kind] and random.random() < 0.25:
            operator = random.choice(["<", "<=", "!=", "=", ">"])
            body.append(f"{random.choice(bound[kind])} {operator} {computed(kind)}")
    random.shuffle(body)
    return f"{atom(name, head, computed)} :- {', '.join(body)}."
