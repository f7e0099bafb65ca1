"""Aggregates and built-in functions, run by Nemo itself."""

import csv

import pytest
from datalog_verify import InputError
from support.campaign import Campaign
from support.differential import ENGINE_CASES, changed_rows, judge

nemo = pytest.importorskip("nmo_python")

INTEGERS = ["0", "1", "2", "3", "5", "-1", "-4", "70"]
TEXTS = ['""', '"a"', '"ab"', '"abab"', '"b a"', '"12"', '"-3"', '"b"', "ab", "7"]
AWKWARD = ['"e\u0301"', '"é"', '"ab"@en', "1.5", "true", "a", "9223372036854775807"]
GROUPS = ["?X", "0", "?X / 2", "?X * 0", "ABS(?X)", "6 / ?X"]
AGGREGATED = ["?Y", "?Y, ?Z", "?Y * ?Z", "?Z, ?X", "6 / ?Y", "1, ?Z", "MAX(?Y, ?Z)"]
AROUND = ["{}", "{}", "{} * 2", "?X + {}"]
BODIES = ["", ", ?Y > ?X", ", ~e(?Y, ?X, _)", ", e(?Z, _, ?W)", ", ?X > 99"]
ON_INTEGERS = [
    *("ABS({})", "POW({}, ?Y)", "MIN({}, ?Z)", "MAX(?Y, {}, 1)", "SUM({}, ?Y, ?Z)", "INT({})"),
    *("PRODUCT({}, ?Z)", "BITAND({}, 6)", "BITOR({}, ?Y)", "BITXOR({}, ?Z)", "STRLEN(STR({}))"),
]
ON_TEXTS = [
    *("STR({})", 'CONCAT({}, "-", ?T)', "STRLEN({})", "SUBSTR({}, ?N)", "SUBSTR({}, ABS(?N), 2)"),
    *("SUBSTR({}, 0, ?N)", "SUBSTR({}, 2, ?N)", "STRBEFORE({}, ?T)", "STRAFTER({}, ?T)"),
    'CONCAT(f"<{{?N}}, {{?T}}>", {})',
]
TESTS = [
    *("CONTAINS(?S, ?T)", "STRSTARTS(?S, ?T)", "STRENDS(?S, ?T)", 'STRENDS(STR(?S), "b")'),
    *("isInteger(?S)", "isIri(?S)", "isString(?S)"),
]


def nested(random, calls, term):
    for call in random.choices(calls, k=random.randint(1, 2)):
        term = call.format(term)
    return term


def random_rule(random):
    match random.randrange(5):
        case 0 | 1:
            function = random.choice(["count", "sum", "min", "max"])
            row = random.choice(AGGREGATED)
            around = "{}" if row[0] == "1" else random.choice(AROUND)  # else Nemo crashes
            value = around.format(f"#{function}({row})")
            return f"p({random.choice(GROUPS)}, {value}) :- e(?X, ?Y, ?Z){random.choice(BODIES)} ."
        case 2:
            return f"p(?X, {nested(random, ON_INTEGERS, '?X')}) :- e(?X, ?Y, ?Z) ."
        case 3:
            return f"p(?S, {nested(random, ON_TEXTS, '?S')}) :- s(?S), s(?T), e(?N, _, _) ."
    test = random.choice(["{}", "NOT({})", "{} = false"]).format(random.choice(TESTS))
    return f"p(?S, ?T) :- s(?S), s(?T), {test} ."


def random_program(random):
    odd = random.sample(AWKWARD, random.random() < 0.3)
    numbers = [*random.sample(INTEGERS, 4), *(each for each in odd if each[0] != "9")]
    facts = [f"e({', '.join(random.choices(numbers, k=3))}) ." for _ in range(7)]
    facts += [f"s({text}) ." for text in [*random.sample(TEXTS, 5), *odd]]
    return "\n".join([*facts, random_rule(random), "@export p :- csv{} ."]), bool(odd)


def test_what_nemo_exports_is_exact(tmp_path):
    campaign = Campaign("Nemo's aggregates and functions")
    program, right, wrong = (tmp_path / name for name in ("p.rls", "right", "wrong"))
    wrong.mkdir()
    for _ in campaign.rounds(ENGINE_CASES):
        text, is_awkward = random_program(campaign.random)
        program.write_text(text, encoding="utf-8")
        engine = nemo.NemoEngine(nemo.load_string(text))
        engine.reason()
        engine.write_result("p", nemo.NemoOutputManager(str(right), overwrite=True))
        with (right / "p.csv").open(newline="", encoding="utf-8") as file:
            rows = changed_rows(campaign.random, map(tuple, csv.reader(file)), ("stranger", "1"))
        with (wrong / "p.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        try:
            judge(campaign, program, right, wrong=[wrong])
        except InputError as error:
            assert is_awkward and "supported" in error.cause, (error, text)
            campaign.tally["refused"] += 1
    campaign.finish("exact", "wrong result found", "refused")
