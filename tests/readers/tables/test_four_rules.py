"""Which reading of a file counts, what the verdict says of it, and that no row vanishes."""

import json

import pytest
from datalog_verify import InputError, evaluate
from support.tables import facts, notes, result, write

NEMO = '@import e :- csv{resource="e.csv", format=(any, int)} . p(?X, ?N) :- e(?X, ?N) .'
COPY = "p(X, Y) :- e(X, Y)."
BOTH = {("a", 1), ("b", 2)}


@pytest.mark.parametrize(
    ("text", "by_person", "by_engine", "line"),
    [
        ("name,1\nb,2\n", {("name", 1), ("b", 2)}, {("name", 1), ("b", 2)}, None),
        ("a,1\nb, 2\n", BOTH, {("a", 1)}, 2),
        ("a,1\nb,2,\n", BOTH, {("a", 1)}, 2),
        ("a;1\nb;2\n", BOTH, set(), 1),
        ("a,1\nb,2\n".encode("utf-16"), BOTH, set(), 1),
        ("title\na,1\nb,2\n", BOTH, BOTH, 1),
        ("id,size\na,1\nb,2\n", BOTH, BOTH, 1),
        ("a,1\nc,x\nb,2\n", BOTH, BOTH, 2),
    ],
)
def test_the_engine_and_a_person(text, by_person, by_engine, line, tmp_path):
    (file,) = write(tmp_path, {"e.csv": text})
    for as_engine, rows in ((False, by_person), (True, by_engine)):
        assert facts(tmp_path, NEMO, as_engine=as_engine) == {"e": rows}
        said = notes(tmp_path, NEMO, as_engine=as_engine)
        assert said[0].startswith(f"{file}:{line}: Nemo") if line else not said


def test_many_losses_make_few_notes(tmp_path):
    write(tmp_path, {"e.csv": "a, 1\n" * 1_003})
    said = notes(tmp_path, NEMO)
    assert len(said) == 3 and "1,000 more" in said[-1]


def test_an_option_that_overrules_the_engine_is_noted(tmp_path):
    write(tmp_path, {"e.csv": "a,1\nb,2\n"})
    assert facts(tmp_path, NEMO, header_in="e") == {"e": {("b", 2)}}
    assert "as the options say" in notes(tmp_path, NEMO, header_in="e")[0]
    assert facts(tmp_path, NEMO, header_in="e", as_engine=True) == {"e": BOTH}


@pytest.mark.parametrize("name", ["e.tsv", "e.csv.gz"])
def test_a_file_that_stands_in_for_the_declared_one(name, tmp_path):
    write(tmp_path, {name: "a,1\nb,2\n"})
    assert facts(tmp_path, NEMO) == {"e": BOTH}
    assert "the engine opens 'e.csv'" in notes(tmp_path, NEMO)[0]
    with pytest.raises(InputError, match="the engine opens"):
        facts(tmp_path, NEMO, as_engine=True)


def test_files_that_the_engine_never_opens_count_only_by_their_path(tmp_path):
    program = ".decl e(a:symbol) .decl p(a:symbol) p(x) :- e(x)."
    files = write(tmp_path, {"e.facts": "a\n", "notes.txt": 'e("b").', "old.dl": 'e("c").'})
    assert facts(tmp_path, program) == {}
    assert [note.partition(":")[0] for note in notes(tmp_path, program)] == list(map(str, files))
    assert facts(files, program) == {"e": {("a",), ("b",), ("c",)}}


def test_every_command_shows_the_notes(tmp_path, cli):
    write(tmp_path, {"p.rls": NEMO, "e.csv": "a,1\nb, 2\n", "out/p.csv": "a,1\nb,2\n"})
    for command in (
        ("certify", "p.rls", "--result", "out", "--save", "saved"),
        ("check", "saved", "--program", "p.rls"),
        ("explain", "p.rls", "p(b, 2)"),
    ):
        done = cli(*command, "--json", "--html", "page.html", cwd=tmp_path)
        assert done.returncode == 0 and json.loads(done.stdout)["notes"][0].startswith("e.csv:2:")
        assert "e.csv:2:" in (tmp_path / "page.html").read_text()
        done = cli(*command[:4], "--as-engine", cwd=tmp_path)
        assert done.returncode == 1 and "e.csv:2:" in done.stdout


def test_a_comma_in_a_file_of_tabs_is_no_delimiter(tmp_path):
    write(tmp_path, {"e.tsv": "web\tdb\tslow,old\napi\tcache\tfast,new\n"})
    with pytest.raises(InputError, match="has 2 columns"):
        facts(tmp_path, COPY)


@pytest.mark.parametrize("options", [{"header": True}, {"skip_rows": 1}])
def test_a_wrong_first_row_of_a_result_is_not_skipped(options, tmp_path):
    (given,) = write(tmp_path, {"e.csv": "upstream,downstream\na,b\n"})
    for first in ("zz,yy", "a,zz", "b,a", "7,8"):
        (claim,) = write(tmp_path, {"p.csv": f"{first}\na,b\n"})
        with pytest.raises(InputError, match=first):
            result(claim, COPY, given=given, **options)
    for first in ("from,to", "x,y", "Upstream,Downstream"):
        (claim,) = write(tmp_path, {"p.csv": f"{first}\na,b\n"})
        assert result(claim, COPY, given=given, **options) == {"p": {("a", "b")}}


def test_a_row_that_an_option_takes_from_a_result_is_noted(tmp_path):
    (claim,) = write(tmp_path, {"p.csv": "zz,yy\na,b\n"})
    for options in ({"header_in": "p"}, {"skip_rows": {"p": 1}}):
        assert (
            "'zz,yy' was skipped" in notes(None, COPY, None, claim, has_result=True, **options)[0]
        )


def test_a_skipped_row_of_empty_cells_is_noted(tmp_path):
    write(tmp_path, {"e.csv": "a,b\n\n,\n"})
    assert "e.csv:3: skipped" in notes(tmp_path, COPY)[0]
    assert not notes(tmp_path, COPY, empty_rows=False)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_line_ends_in_quotes_stay_as_they_are(end, tmp_path):
    cells = ["a\r\nb", "a\nb", "a\rb"]
    write(tmp_path, {"e.csv": "".join(f'"{cell}",1{end}' for cell in cells)})
    assert facts(tmp_path, COPY) == {"e": {(cell, 1) for cell in cells}}


def test_eval_leaves_out_empty_columns_unless_the_formula_names_them(tmp_path):
    write(tmp_path, {"edge.csv": "1,2,,\n2,3,,\n", "node.csv": "1;\n2;\n3;\n"})
    assert evaluate(tmp_path, "edge(1, 2) & forall X. node(X)")
    assert evaluate(tmp_path, 'edge(1, 2, "")')
