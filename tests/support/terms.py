"""Random first-order terms with awkward symbols."""

from datalog_verify.model.terms import CONS, App, Var
from datalog_verify.readers.first_order.operators import INFIX, PREFIX

SYMBOLS = [*INFIX, *PREFIX, CONS, CONS, CONS, "[]", "{}", "a", "f", "A", "1", "", ".", "/*", "!"]
SYMBOLS += [
    "it's",
    "\\",
    "\0",
    "\x1b[0m",
    "a\nb",
    "é",
    "\u202e",
    "\U0001d4b6",
    "%",
    "a b",
    "+.",
    "_",
]


def random_term(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice([Var("X"), App(rng.randint(-2, 2)), App(rng.choice(SYMBOLS))])
    arguments = tuple(random_term(rng, depth - 1) for _ in range(rng.choice([1, 2, 2, 2, 3])))
    return App(rng.choice(SYMBOLS), arguments)
