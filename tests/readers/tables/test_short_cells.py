"""The quick way through large tables gives what the usual way gives, down to codes and errors."""

from random import Random

import pytest
from datalog_verify.model.errors import InputError
from datalog_verify.readers import text
from datalog_verify.readers.tables import short_cells, shortcut
from support.tables import data

PROGRAMS = {
    "plain": "p(X) :- e(X, Y).",
    "nemo": "@import e :- tsv{format=(any, int)}. p(?X) :- e(?X, ?Y).",
    "souffle": '.decl e(x: number, y: symbol) .input e(filename="e.tsv", columns="1:0")',
    "clingo": "p(X) :- e(X, Y).",
}
USUAL = [*map(str, range(-20, 200)), "007", "+7", "12345678", "12345679"]
ODD = [
    "123456780",
    "",
    " ",
    " 7",
    "a",
    "a\0",
    "<a>",
    '"7"',
    '"a\n1\t2\n"',
    "é",
    "1\t2",
    "1\n",
    "\r",
]


def reading(claimed, dialect, path):
    facts, result = ({"e": []}, path) if claimed else (path, None)
    try:
        read = data(facts, PROGRAMS[dialect], dialect, result, has_result=claimed, header=False)
    except InputError as error:
        return str(error)
    return read.facts, read.claim, read.vocabulary.constants.by_code


@pytest.mark.parametrize("claimed", [False, True])
@pytest.mark.parametrize("dialect", PROGRAMS)
def test_both_ways_agree(dialect, claimed, tmp_path, monkeypatch):
    random, path, taken = Random(dialect), tmp_path / "e.tsv", []
    append = short_cells.ShortCells.append

    def counted(*arguments):
        taken.append(append(*arguments))
        return taken[-1]

    monkeypatch.setattr(short_cells.ShortCells, "append", counted)
    monkeypatch.setattr(short_cells, "_SLOT_BITS", 5)  # so that cells compete for slots
    monkeypatch.setattr(text, "BLOCK_SIZE", 256)
    for odd in ODD * 3:
        cells = random.choices(USUAL, k=400)
        cells[random.randrange(100, 400)] = odd
        end = random.choice(["\n", "\r\n"])
        rows = zip(cells[::2], cells[1::2], strict=True)
        path.write_bytes("".join(f"{a}\t{b}{end}" for a, b in rows).encode())
        usual = reading(claimed, dialect, path)
        with monkeypatch.context() as patch:
            patch.setattr(shortcut, "LARGE", 0)
            assert reading(claimed, dialect, path) == usual
    assert 0 in taken and sum(taken) > 1000


def test_the_encoding_is_guessed_from_text_that_comes_late(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_SIZE", 4)
    for encoding, late in [("cp1252", "café"), ("utf-8", "café"), ("utf-8", "\ufeffa")]:
        for early in range(4, 9):
            (tmp_path / "a").write_bytes(("x" * early + late).encode(encoding))
            assert text.read_text(tmp_path / "a") == "x" * early + late
