"""What the fuzzers share: their length, their seed, their tally, and ways to damage data."""

import os
import signal
import struct
import subprocess
from collections import Counter
from contextlib import contextmanager
from copy import deepcopy
from json import loads
from random import Random

from datalog_verify import InputError
from datalog_verify.kernel.checker import find_checker
from datalog_verify.model.wire import encode_json

SCALE = int(os.environ.get("FUZZ_SCALE", "1"))
SEED = os.environ.get("FUZZ_SEED", "0")

HANG = 20
"""Seconds of CPU after which an input of a few hundred bytes counts as a hang."""

OUTCOMES = ["yes", "no", "refused", "failed"]
"""By exit status."""

JSON_VALUES = [
    *(None, True, False, 0, 1, 2, -1, 1.5, 2**31, 2**32 - 1, 2**32, 2**62 - 1, -(2**62), 2**64),
    *("", "a", "_", "\0", "\ud800", "within", "=", [], [[]], {}, {"variable": "X"}),
    *({"variable": 0}, {"variable": "_"}, {"string": "a"}, {"literal": ""}, ["/", 1, 0]),
]
BYTE_PIECES = [
    *(bytes([byte]) for byte in b"\",;:\t\n\r \0\\()<>@.-0a{}[]%'\xff\xe9"),
    *(b"", b"\xff\xfe", b"\x1f\x8b", b"sep=", b'"""', b"^^<x>", b"1e999", b"name", b"\\ud800"),
    *(b"/*", b"null", b"NaN", b"9" * 30, b"9" * 5_000, b"\xef\xbb\xbf"),
]


class Campaign:
    """A seeded run that counts its outcomes. It is `FUZZ_SCALE` times as long as it asks."""

    def __init__(self, name):
        self.name = name
        self.random = Random(f"{SEED} {name}")
        self.tally = Counter()

    def rounds(self, count):
        return range(count * SCALE)

    def attempt(self, action, *arguments, **keywords):
        """The action's result, or None if it refused its input. Any other exception is a fault."""
        try:
            with _no_hang():
                result = action(*arguments, **keywords)
        except InputError:
            self.tally["refused"] += 1
            return None
        self.tally[("yes" if result else "no") if hasattr(result, "verdict") else "read"] += 1
        return result

    def finish(self, *expected):
        """A run in which an expected outcome never came has tested too little."""
        counts = ", ".join(f"{count:,} {name}" for name, count in sorted(self.tally.items()))
        print(f"\n{self.name}: {counts}")
        assert self.tally.keys() >= set(expected)


@contextmanager
def _no_hang():
    def give_up(*_):
        raise AssertionError("it hangs")

    earlier = signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, HANG)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, earlier)


def damaged_bytes(random, content):
    for _ in range(random.choice([0, 1, 1, 1, 2, 3])):
        start, other = random.randrange(len(content) + 1), random.randrange(len(content) + 1)
        piece = random.choice([random.choice(BYTE_PIECES), content[other : other + 12]])
        content = content[:start] + piece + content[start + random.choice([0, 0, 1, 1, 5, 999]) :]
    return content


def damaged_json(random, document):
    """A copy with one value replaced, dropped or repeated."""
    document = deepcopy(document)
    places, pending = [], [document]
    while pending:
        node = pending.pop()
        for key in node if isinstance(node, dict) else range(len(node)):
            places.append((node, key))
            if isinstance(node[key], dict | list):
                pending.append(node[key])
    (node, key), (other, other_key) = random.choices(places, k=2)
    match random.randrange(5):
        case 0:
            del node[key]
        case 1 if isinstance(node, list):
            node.insert(key, deepcopy(node[key]))
        case 2:
            node[key] = deepcopy(other[other_key])
        case 3 if type(node[key]) is int:
            node[key] += random.choice([-1, 1])
        case _:
            node[key] = deepcopy(random.choice(JSON_VALUES))
    return document


def damaged_words(random, data):
    """A copy of some 32-bit words, with one changed or two swapped."""
    values = list(struct.unpack(f"<{len(data) // 4}I", data))
    if values:
        at, other = random.choices(range(len(values)), k=2)
        if random.random() < 0.3:
            values[at], values[other] = values[other], values[at]
        else:
            values[at] = random.choice([values[at] + 1, values[at] - 1, values[other], 2**31, -1])
    return struct.pack(f"<{len(values)}I", *(value % 2**32 for value in values))


def request_bytes(request, sections=b""):
    return encode_json({"version": 1, **request}) + b"\n" + sections


def send(data, folder=None):
    """The checker's exit status and answer. It must always give one, and nothing else."""
    done = subprocess.run(
        [find_checker()], input=data, capture_output=True, cwd=folder, timeout=10 * HANG
    )
    assert done.returncode in (0, 1, 2, 3) and not done.stderr, (data, done)
    answer = loads(done.stdout.decode("utf-8", "replace"))
    assert ("error" in answer) == (done.returncode >= 2), (data, done)
    return done.returncode, answer
