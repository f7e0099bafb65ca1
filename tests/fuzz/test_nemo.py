"""Programs, options and awkward files, run by Nemo itself. Its exports must be exact."""

import csv
import gzip
import re
import shutil
from contextlib import chdir

import pytest
from support.campaign import Campaign
from support.differential import ENGINE_CASES, changed_rows, engine_is_wrong, judge, judge_refusal

nemo = pytest.importorskip("nmo_python")

XSD = "http://www.w3.org/2001/XMLSchema#"
INTEGERS = ["0", "1", "2", "3", "7", "-4", "+2", "007", "-0", "123456789012", "9" * 25]
DOUBLES = ["1.5", "1.50", "2", "-0.0", "0", ".5", "3.", "1e3", "+1E-7", "1e300", "0.1"]
TEXTS = [
    *("a", "b", "A", "name", "value", "é", "日本", "a b", " a", "a ", "\xa0b", "", " ", "a\tb"),
    *(
        "a,b",
        "a;b",
        "a|b",
        "a\nb",
        "a\r\nb",
        "a\rb",
        'a"b',
        "a\\b",
        "a\\n",
        "a>b",
        "#a",
        "%",
        "_:b",
    ),
    *(
        "<a>",
        "<a b>",
        "<http://x/y>",
        "http://x/y",
        "<",
        '"a"',
        '"a b"',
        '""',
        '"a\\"',
        '"a"b',
        "'a'",
    ),
    *('"a"@en', '"a"@EN', '"1"^^<x>', f'"01"^^<{XSD}int>', f'"x"^^<{XSD}int>', "true", "\ufeffa"),
    *(f'"1.0"^^<{XSD}double>', f'"1"^^<{XSD}boolean>', f'"a"^^<{XSD}string>', "1.0", "-.5", "-"),
]
BAD_NUMBERS = [" 2", "2 ", "", "n/a", "1.5", "1,5", "0x1", "1_0", "٣", "inf", "NaN", "1e999", "+"]
CELLS = {"int": INTEGERS, "double": DOUBLES, "string": TEXTS, "any": TEXTS + INTEGERS + DOUBLES}
STRANGERS = {"any": "stranger", "string": "stranger", "int": "987654", "double": "98.25"}
FILE_FORMATS = [("csv", ","), ("csv", ","), ("tsv", "\t"), ("dsv", ";"), ("dsv", "|"), ("dsv", " ")]

# Each derives p from e, which has two columns.
RULES = [
    "p(?X, ?Y) :- e(?X, ?Y).",
    "p(?Y, ?X) :- e(?X, ?Y).",
    "p(?X) :- e(?X, _).",
    "p(?Y) :- e(?X, ?Y).",
    "p(?X) :- e(?X, 2).",
    "p(?X) :- e(?X, ?Y), ?Y != 2.",
    "p(?X) :- e(?X, ?X).",
    "p(?X, k) :- e(?X, _).",
    "p(?X) :- e(?X, _). unused(?Y) :- e(_, ?Y).",
    "p(?X) :- e(?X, _). e(k, 1).",
    "p(?X) :- e(?X, _). @output e.",
    "p(?X) :- e(?X, _). q(?X) :- e(?X, _). @output q.",
    "p(?X), q(?X) :- e(?X, _).",
    "q(?X) :- e(?X, _). p(?X) :- q(?X).",
    "q(?X) :- e(?X, _). p(?X, ?Y) :- q(?X), q(?Y), ?X != ?Y.",
    "p(?X) :- e(?X, _), ~e(_, ?X).",
    "p(?X, ?Z) :- e(?X, ?Y), e(?Z, ?Y).",
    "p(?X, ?Y) :- e(?X, ?Y). p(?X, ?Z) :- p(?X, ?Y), e(?Y, ?Z).",
]
# Nemo moves these rules into the import, and may get them wrong there. `@output e.` stops that.
FAULTY_RULES = {
    "p(?X) :- e(?X, _). p(?Y) :- e(_, ?Y).": "it skips a column that a second rule reads",
    "p(?X), p(?Y) :- e(?X, ?Y).": "it skips a column that a second head reads",
}


class EngineFault(Exception):
    """Its argument names the fault."""


def options_of(random, file_format, delimiter, resource, formats):
    options = [f'resource="{resource}"'] if resource else []
    if file_format == "dsv":
        options.append(f'delimiter="{delimiter}"')
    if formats:
        comma = "," * (len(formats) == 1 or random.random() < 0.2)
        options.append(f"format=({', '.join(formats)}{comma})")
    return options


def random_cell(random, kind, delimiter, trouble):
    pool = CELLS.get(kind, TEXTS)
    if random.random() < 0.5:
        pool = pool[:4]  # so that joins find something
    if kind in ("int", "double") and random.random() < trouble:
        pool = BAD_NUMBERS
    text = random.choice(pool)
    needs_quotes = any(mark in text for mark in delimiter + '"\r\n')
    if random.random() < (1 - trouble if needs_quotes else 0.1):
        return '"' + text.replace('"', '""') + '"'
    return text


def random_file(random, kinds, delimiter, *, header):
    trouble = random.choice([0, 0, 0.1, 0.3])
    if random.random() < trouble / 2:
        delimiter = random.choice(",;\t")
    rows = [[random.choice(["from", "", "1"]) for _ in kinds]] if header else []
    for _ in range(random.randrange(7)):
        row = [random_cell(random, kind, delimiter, trouble) for kind in kinds]
        if random.random() < trouble:
            row = random.choice([row[1:], [*row, ""], [*row, "x"], [], [" "], [""] * len(row)])
        rows.append(row)
    end = random.choice(["\n", "\n", "\n", "\r\n", "\r"])
    text = end * (random.random() < 0.1) + end.join(map(delimiter.join, rows))
    text += end * random.choice([0, 1, 1, 1, 2])
    encodings = ["utf-8-sig", "cp1252", "utf-16"] if random.random() < trouble else ["utf-8"]
    return text.encode(random.choice(encodings), "replace")


def random_import(random, folder):
    """Writes the file, and gives the directive."""
    file_format, delimiter = random.choice(FILE_FORMATS)
    kinds = random.choices(["any", "any", "int", "int", "string", "double"], k=2)
    if random.random() < 0.2:
        kinds.insert(random.randrange(3), "skip")
    if is_untyped := random.random() < 0.2:
        kinds = ["any", "any"]
    resource = random.choice([None, f"e.{file_format}", "data.txt", "in/rows.csv", "rows.csv.gz"])
    options = options_of(random, file_format, delimiter, resource, None if is_untyped else kinds)
    if (header := random.choice([None, None, True, False])) is not None:
        options.append(f"ignore_headers={str(header).lower()}")
    if random.random() < 0.15:
        options.append(f"quoting={random.choice(['true', 'false'])}")
    if random.random() < 0.15:
        options.append(f"limit={random.randrange(4)}")
    content = random_file(random, kinds, delimiter, header=header or random.random() < 0.1)
    path = folder / (resource or f"e.{file_format}")
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(gzip.compress(content) if path.suffix == ".gz" else content)
    return f"@import e :- {file_format}{{{', '.join(options)}}}."


def run_nemo(folder, text):
    """Whether it finished."""
    (folder / "p.rls").write_text(text)
    with chdir(folder):
        try:
            engine = nemo.NemoEngine(nemo.load_string(text))
            engine.reason()
            engine.write_result("p", nemo.NemoOutputManager("out", overwrite=True))
        except BaseException as error:
            if re.search(r"reading at `[pq]\.", str(error)):
                raise EngineFault("it names an import's default file after a head") from error
            if "index out of bounds" in str(error) and "skip" in text:
                raise EngineFault("it crashes if it adds a skip to a format with one") from error
            if type(error).__name__ != "PanicException":
                raise
            return False
    return True


def wrong_export(random, export, delimiter, formats):
    with export.open(newline="", encoding="utf-8") as file:
        rows = list(map(tuple, csv.reader(file, delimiter=delimiter)))
    wrong = export.parent.with_name("wrong") / export.name
    wrong.parent.mkdir(exist_ok=True)
    with wrong.open("w", newline="", encoding="utf-8") as file:
        stranger = tuple(STRANGERS[kind] for kind in formats)
        csv.writer(file, delimiter=delimiter).writerows(changed_rows(random, rows, stranger))
    return wrong


def try_case(campaign, folder):
    random = campaign.random
    rules = random.choice(RULES if random.random() < 0.92 else list(FAULTY_RULES))
    arity = rules[rules.index("p(") :].partition(")")[0].count(",") + 1
    file_format, delimiter = random.choice(FILE_FORMATS)
    formats = random.choices(list(STRANGERS), k=arity) if random.random() < 0.3 else None
    options = ", ".join(options_of(random, file_format, delimiter, None, formats))
    text = f"{random_import(random, folder)}\n{rules}\n@export p :- {file_format}{{{options}}}.\n"
    export, facts = folder / "out" / f"p.{file_format}", None
    if random.random() < 0.2 and "resource" in text:  # then Nemo opens neither of these
        (facts := folder).joinpath("notes.txt").write_text("e(stray, 1).\n")
        folder.joinpath("q.csv").write_text("stray\n")

    def run_and_judge(text):
        if not run_nemo(folder, text):
            judge_refusal(campaign, folder / "p.rls", {"p": []}, facts)
            return
        wrong = wrong_export(random, export, delimiter, formats or ["any"] * arity)
        judge(campaign, folder / "p.rls", export, facts, wrong=[wrong])

    try:
        run_and_judge(text)
    except (AssertionError, EngineFault) as error:
        fault = str(error) if isinstance(error, EngineFault) else FAULTY_RULES.get(rules)
        if fault is None and "skip" in text:
            fault = "it mixes up the columns after a skip, if it moves a rule into the import"
        if fault is None:
            raise
        run_and_judge(text + "@output e.\n")
        engine_is_wrong(campaign, fault)


def test_what_nemo_exports_is_exact(tmp_path):
    campaign = Campaign("Nemo")
    for number in campaign.rounds(ENGINE_CASES):
        (folder := tmp_path / str(number)).mkdir()
        try_case(campaign, folder)
        shutil.rmtree(folder)
    campaign.finish("exact", "wrong result found", "noted")
