"""Tables in JSON and SQLite, with no engine at hand."""

import sqlite3
from contextlib import closing

import pytest
from datalog_verify import InputError, TableOptions, certify, verify
from support.tables import write

RULES = ".decl e, p, q(name:symbol, n:number) p(x, n + 1) :- e(x, n). q(x, n) :- e(x, n), n < 0.\n"
JSON = RULES + ".input e(IO=jsonfile) .output p(IO=jsonfile, format=object)"
SQLITE = RULES + '.input e(IO=sqlite) .output p, q(IO=sqlite, dbname="all.db")'


def database(path, script):
    path.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)
    return path


def test_json_rows_are_arrays_or_objects(tmp_path):
    write(tmp_path, {"in/e.json": '[["a\\t", 1]]', "out/p.json": '[{"n": 2, "name": "a\\t"}]'})
    assert certify(JSON, tmp_path / "out", tmp_path / "in", save=tmp_path / "saved")
    assert verify(None, tmp_path / "saved", complete=True)
    write(tmp_path, {"out/p.json": "[]"})
    assert not certify(JSON, tmp_path / "out/p.json", tmp_path / "in/e.json")


def test_a_text_table_can_replace_a_stored_one(tmp_path):
    write(tmp_path, {"e.facts": "a\t1\n", "p.csv": "a\t2\n"})
    assert certify(JSON, tmp_path / "p.csv", tmp_path / "e.facts")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[[1, 1]]", "not a symbol"),
        ('[["a", true]]', "not an integer"),
        ('[["a", 1.5]]', "not an integer"),
        ('[["a", 4294967297]]', "past the 32 bits"),
        ('[["\\ud800", 1]]', "not UTF-8"),
        ('[["a"]]', "1 columns, not 2"),
        ('[{"name": "a"}]', "just the keys name, n"),
        ('[["a", 1], {"name": "a", "n": 1}]', "array of arrays"),
        ("[\n[", "not JSON"),
        pytest.param("[" * 100_000, "too deep", id="deep"),
    ],
)
def test_json_that_souffle_would_garble_is_refused(tmp_path, text, cause):
    write(tmp_path, {"e.json": text})
    with pytest.raises(InputError, match=cause) as caught:
        certify(JSON, {"p": []}, tmp_path)
    assert caught.value.file == str(tmp_path / "e.json")


@pytest.mark.parametrize("result", ["out", "out/all.db"])
def test_a_database_holds_several_relations(tmp_path, result):
    database(tmp_path / "in?/e.sqlite", "CREATE VIEW e AS SELECT 7, '1', 'ignored'")
    tables = "CREATE TABLE p(a, b); CREATE TABLE q(a, b); INSERT INTO p VALUES ('7', 2)"
    path = database(tmp_path / "out/all.db", tables)
    verdict = certify(SQLITE, tmp_path / result, tmp_path / "in?")
    assert verdict and len(verdict.relations) == 2
    database(path, "INSERT INTO q VALUES ('7', 1)")
    assert not certify(SQLITE, tmp_path / result, tmp_path / "in?")


ENDLESS = "WITH RECURSIVE c(n) AS (SELECT 0 UNION ALL SELECT n FROM c) SELECT n, n FROM c WHERE n"


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("CREATE TABLE other(a)", "no table or view 'e'"),
        ("CREATE VIEW e AS SELECT NULL, 1", "not a symbol"),
        ("CREATE VIEW e AS SELECT 'a', 'b'", "row 1"),
        (f"CREATE VIEW e AS {ENDLESS}", "too long"),
    ],
)
def test_faults_of_a_database_are_named(tmp_path, script, cause):
    database(tmp_path / "e.sqlite", script)
    with pytest.raises(InputError, match=cause):
        certify(SQLITE, {"p": []}, tmp_path)


def test_a_database_holds_unsigned_numbers_as_signed(tmp_path):
    text = ".decl p(x:unsigned) .output p(IO=sqlite) p(4294967295)."
    path = database(tmp_path / "p.sqlite", "CREATE VIEW p AS SELECT -1")
    assert certify(text, path, table_options=TableOptions(word_size=32))
    assert not certify(text, path, table_options=TableOptions(word_size=64))
    with pytest.raises(InputError, match="--word-size"):
        certify(text, path)


def test_floats_are_refused(tmp_path):
    write(tmp_path, {"p.json": "[]"})
    with pytest.raises(InputError, match="floats"):
        certify(".decl p(x:float) .output p(IO=jsonfile)", tmp_path)
