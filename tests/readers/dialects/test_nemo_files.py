"""Nemo's imports and exports. tests/fuzz/test_nemo.py compares them with Nemo itself."""

import pytest
from datalog_verify import InputError, TableOptions, certify
from datalog_verify.model.constants import String
from datalog_verify.model.errors import UnsupportedError
from support.tables import facts, notes, write

COPY = "p(?X, ?Y) :- e(?X, ?Y)."
INTEGERS = "format=(any, int)"


def program(folder, content, options=INTEGERS, rules=COPY):
    text = f'@import e :- csv{{resource="e.csv", {options}}}. {rules}'
    return write(folder, {"p.rls": text, "e.csv": content})[0]


@pytest.mark.parametrize(
    ("content", "line", "cause", "engine", "person"),
    [
        ("a;1\nb;2\n", 1, "1 cell and not 2", [], [("a", 1), ("b", 2)]),
        ("a,1\nb,2,\n", 2, "3 cells and not 2", [("a", 1)], [("a", 1), ("b", 2)]),
        ("a,1\nb, 2\n", 2, "not an integer", [("a", 1)], [("a", 1), ("b", 2)]),
        ("a,1\nb\nc,3\n", 2, "1 cell", [("a", 1), ("c", 3)], [("a", 1), ("c", 3)]),
        ("a,1\nb,n/a\n", 2, "not an integer", [("a", 1)], [("a", 1)]),
        ("name,age\na,1\n", 1, "not an integer", [("a", 1)], [("a", 1)]),
        ('"a\nb",1\nc\n', 3, "1 cell", [(String("a\nb"), 1)], [(String("a\nb"), 1)]),
        (b"a,1\n\xe9,2\n", 2, "not UTF-8", [("a", 1)], [("a", 1), ("é", 2)]),
    ],
)
def test_a_row_that_nemo_drops_is_named(tmp_path, content, line, cause, engine, person):
    path = program(tmp_path, content)
    assert facts(None, path, as_engine=True) == {"e": set(engine)}
    assert facts(None, path) == {"e": set(person)}
    for as_engine in (True, False):
        note = notes(None, path, as_engine=as_engine)[0]
        assert f"e.csv:{line}: Nemo drops" in note and cause in note


@pytest.mark.parametrize(
    ("content", "options", "rows"),
    [
        ("\ufeffa,1\r\n\r\nb,+02\r", INTEGERS, [("a", 1), ("b", 2)]),
        ("name,value\n", "", [("name", "value")]),
        (",\na,b\n", "ignore_headers=true", [("a", "b")]),
        ("\n\ntitle\na,b\n", "ignore_headers=true", [("a", "b")]),
        (",\n", "", [(String(""), String(""))]),
        ("a;b,c;d\n", "", [("a;b", "c;d")]),
        ('x,y\n"a"b,c"d\n"a,b","""c"""\n', "", [("x", "y"), ("ab", 'c"d'), ("a,b", String("c"))]),
        ('"a,b"\n', "quoting=false", [('"a', 'b"')]),
        ('"a\r\nb",1\n', "format=(string, int,)", [(String("a\r\nb"), 1)]),
        ("a,1\nb,2\nc\n", "limit=2", [("a", 1), ("b", 2)]),
    ],
)
def test_a_file_that_nemo_reads_whole_means_what_nemo_takes(tmp_path, content, options, rows):
    path = program(tmp_path, content, options)
    assert facts(None, path) == {"e": set(rows)}
    assert not notes(None, path)


def test_a_row_with_a_bad_cell_counts_towards_the_limit(tmp_path):
    path = program(tmp_path, "a\nb,x\nc,1\nd,2\n", INTEGERS + ", limit=2")
    assert facts(None, path, as_engine=True) == {"e": {("c", 1)}}


def test_a_quote_that_never_closes(tmp_path):
    path = program(tmp_path, 'a,"b\nc,d', "format=(any, string)")
    assert facts(None, path, as_engine=True) == {"e": {("a", String("b\nc,d"))}}
    with pytest.raises(InputError, match=r"does not close.*--as-engine"):
        facts(None, path)


def test_a_loss_far_down_a_large_file(tmp_path):
    rows = [f'"a{n}",{n}\n' for n in range(40_000)]
    rows[20_000], rows[30_000] = '"a,b"\n', "a, 1\n"
    path = program(tmp_path, "".join(rows))
    assert len(facts(None, path, as_engine=True)["e"]) == 39_998
    first, second = notes(None, path, as_engine=True)
    assert "e.csv:20001:" in first and "e.csv:30001:" in second


@pytest.mark.parametrize(
    ("rules", "is_read"),
    [
        ("p(?X) :- e(?X, _).", False),
        ("p(?X) :- e(?X, ?Y). q(?Y) :- e(_, ?Y). @output p.", False),
        ("p(?X) :- e(?X, 1).", True),
        ("p(?X) :- e(?X, _). @output p, e.", True),
        ("p(?X) :- e(?X, _). e(c, 3).", True),
        ("p(?X) :- e(?X, _). q(?X) :- e(?X, _).", True),
        ("p(?X), q(?X) :- e(?X, _). @output p.", True),
        ("p(?X) :- e(?X, _), e(?X, _).", True),
    ],
)
def test_no_cell_is_bad_in_a_column_that_nemo_skips(tmp_path, rules, is_read):
    path = program(tmp_path, "a,1\nb,n/a\n", rules=rules)
    names = {name for name, _ in facts(None, path, as_engine=True)["e"]}
    assert names == ({"a"} if is_read else {"a", "b"})
    assert bool(notes(None, path)) == is_read


@pytest.mark.parametrize("formats", ["(int,)", "(int)", "int", "( int , )"])
def test_the_format_of_one_column(tmp_path, formats):
    path = program(tmp_path, "1\n", f"format = {formats}", "p(?X) :- e(?X).")
    assert facts(None, path) == {"e": {(1,)}}


def test_the_table_of_an_rdf_import_can_be_given(tmp_path):
    text = '@import t :- turtle{resource="a.ttl"}. p(?S) :- t(?S, <b>, _).'
    files = {"p.rls": text, "a.ttl": "<a> <b> <c> .\n", "given/t.csv": "a,b,c\n"}
    path, _, table = write(tmp_path, files)
    for given in (table, table.parent, f"t={table}", {"t": [("a", "b", "c")]}):
        assert facts(given, path) == {"t": {("a", "b", "c")}}
    write(tmp_path, {"t.tsv": "a\tb\td\n"})
    assert facts(tmp_path, path, as_engine=True) == {"t": {("a", "b", "d")}}
    assert "Nemo reads" in notes(tmp_path, path)[0]
    with pytest.raises(UnsupportedError, match=r"RDF.*--facts 't=PATH'"):
        facts(None, path)


def test_a_file_that_nemo_does_not_open_counts_only_if_it_is_named(tmp_path):
    path = program(tmp_path, "a,1\n", rules="p(?X) :- e(?X, ?Y), f(?Y).")
    strays = write(tmp_path, {"notes.txt": "e(b, 2).\n", "f.csv": "1\n"})
    assert facts(tmp_path, path) == {"e": {("a", 1)}}
    assert len(notes(tmp_path, path)) == 2
    assert facts(strays, path) == {"e": {("a", 1), ("b", 2)}, "f": {(1,)}}


@pytest.mark.parametrize(
    ("kind", "right"), [("int", "1\n2\n"), ("string", "a\n"), ("double", "0.5\n")]
)
def test_rows_that_an_export_leaves_out_are_not_missing(tmp_path, kind, right):
    text = f'e(1). e(2). e(a). e("a"). e(0.5). p(?X) :- e(?X). @export p :- csv{{format=({kind})}}.'
    files = {"p.rls": text, "right/p.csv": right, "wrong/p.csv": right.partition("\n")[2]}
    path, right, wrong = write(tmp_path, files)
    for as_engine in (True, False):
        verdict = certify(path, right.parent, table_options=TableOptions(as_engine=as_engine))
        assert verdict and "leaves out p(" in verdict.notes[0]
    assert len(certify(path, wrong).missing) == 1
    assert len(certify(path, {"p": [(1,), (2,)]}).missing) == 3


@pytest.mark.parametrize("name", ["a", "\ufeffa"])
def test_an_export_that_starts_like_a_byte_order_mark(tmp_path, name):
    files = {"p.rls": f"e(<{name}>). p(?X) :- e(?X). @export p :- csv{{}}.", "p.csv": "\ufeffa\n"}
    assert certify(*write(tmp_path, files))
