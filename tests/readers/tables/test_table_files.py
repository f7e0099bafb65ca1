"""One table file, however it was saved."""

import csv
import gzip
import io
import random

import pytest
from datalog_verify.model.errors import InputError
from datalog_verify.readers import text
from support.tables import facts, result, write

CLEAN = "1,é\n2,b c\n007,€\n"
ROWS = {(1, "é"), (2, "b c"), ("007", "€")}


def edges(tmp_path, content, name="edge.csv", **options):
    return facts(write(tmp_path, {name: content}), **options)["edge"]


def refusal(tmp_path, content, name="edge.csv", **options):
    with pytest.raises(InputError) as caught:
        edges(tmp_path, content, name, **options)
    assert caught.value.file == str(tmp_path / name)
    return caught.value


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("edge.csv", CLEAN),
        ("edge.CSV", CLEAN.rstrip()),
        ("edge.txt", CLEAN),
        *(("edge.csv", CLEAN.encode(e)) for e in ("utf-8-sig", "utf-16", "utf-32", "cp1252")),
        *(("edge.csv", CLEAN.encode(e)) for e in ("utf-16-le", "utf-16-be")),
        ("edge.csv.gz", gzip.compress(CLEAN.encode("utf-16"), mtime=0)),
        ("edge.csv", gzip.compress(CLEAN.encode(), mtime=0)),
        *(("edge.csv", CLEAN.replace("\n", end)) for end in ("\r\n", "\r", "\r\r\n", "\n\n")),
        *(("edge.csv", CLEAN.replace(",", mark)) for mark in (";", "\t", "|", " , ")),
        *((name, CLEAN.replace(",", "\t")) for name in ("edge.tsv", "edge.facts")),
        ("edge.csv", "sep=;\n" + CLEAN.replace(",", ";")),
        ("edge.csv", CLEAN.replace("\n", ",,\n")),
        ("edge.csv", "\n,\n" + CLEAN + " \n,\n,,\n"),
        ("edge.csv", '"1","é"\n"2", "b c"\n"007","€"\n'),
    ],
)
def test_every_way_of_saving_gives_the_clean_rows(tmp_path, name, content):
    assert edges(tmp_path, content, name) == ROWS


def test_only_canonical_decimals_are_integers(tmp_path):
    texts = ["007", "+7", "-0", "7.0", "1_0", "\u0667", "1e3", "True"]
    content = "".join(f"1,{cell}\n" for cell in [*texts, "7", "-7", 2**70, '" 7"'])
    assert edges(tmp_path, content) == {(1, v) for v in [*texts, 7, -7, 2**70, " 7"]}


@pytest.mark.parametrize("block_size", [64, 1 << 18])
def test_reads_what_the_csv_module_writes(tmp_path, monkeypatch, block_size):
    monkeypatch.setattr(text, "BLOCK_SIZE", block_size)
    generator = random.Random(5)
    for _ in range(150):
        alphabet = generator.choice(["ab", 'ab"', 'ab,;"\n\r\t \0\x0c\x85\u2028é😀'])
        cell = lambda: "x{}x".format("".join(generator.choices(alphabet, k=3)))  # noqa: B023, E731
        rows = [("xx", "xx")] + [(cell(), cell()) for _ in range(generator.randrange(40))]
        delimiter, saved = generator.choice(",;\t"), io.StringIO()
        quoting = generator.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(saved, delimiter=delimiter, quoting=quoting).writerows(rows)
        assert edges(tmp_path, saved.getvalue(), header=False) == set(rows)


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("1,2\n3\n4,5,6\n", 2, "has 2 columns, but the row '3' has 1"),
        ('1,"a\nb"\n2,3\n4,5,6\n', 4, "has 2 columns"),
        ("1,2,3\n4,5,6\n", 1, "has 2 columns"),
        ('1,2\n3,"4\n5,6\n', 2, "does not close"),
        ('1,2\n3,"4"5\n', 2, "--no-quotes"),
        ("1;2,5\n3;4,5\n", 1, "--delimiter"),
        ("1,2\n3," + "9" * 5000, 2, "too many digits"),
        ("1,2\n3,Москва\n".encode("cp1251"), 2, "--encoding"),
        ("1,é\n".encode() + "2,é\n".encode("cp1252"), 1, "--encoding"),
        (gzip.compress(b"1,2\n" * 99, mtime=0)[:-9], None, "cut short"),
        (b"PK\x03\x04...", None, "spreadsheet"),
    ],
    ids=range(11),
)
def test_a_fault_is_named_with_its_line(tmp_path, content, line, cause):
    error = refusal(tmp_path, content)
    assert (error.line, cause in error.cause) == (line, True)


def test_line_numbers_run_on_across_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "BLOCK_SIZE", 32)
    assert refusal(tmp_path, '1,2\n\n3,"a\n\nb"\n' * 50 + "4\n").line == 251


def test_options_settle_what_is_ambiguous(tmp_path):
    assert edges(tmp_path, "1;2,5\n", delimiter=";") == {(1, "2,5")}
    assert edges(tmp_path, "1,Москва".encode("cp1251"), encoding="cp1251") == {(1, "Москва")}
    assert edges(tmp_path, '1,"a" b\n', quotes=False) == {(1, '"a" b')}
    assert edges(tmp_path, "1,2\n,\n", empty_rows=True) == {(1, 2), ("", "")}
    assert edges(tmp_path, "1::a:b\n", delimiter="::") == {(1, "a:b")}


@pytest.mark.parametrize(
    ("header", "rows"),
    [("from,to", "a,b\nb,c\n"), ("p,q", "1,2\n"), ("X,Y", "a,b\nb,c\n"), ("0,1", "a,b\nb,c\n")],
)
def test_a_possible_header_is_named_with_the_flags(tmp_path, header, rows):
    content = f"{header}\n{rows}"
    error = refusal(tmp_path, content)
    assert header in error.cause
    assert "--header-in edge.csv" in error.cause
    assert "--no-header" in error.cause
    assert edges(tmp_path, content, header_in=["edge.csv"]) == edges(tmp_path, rows)
    assert len(edges(tmp_path, content, header=False)) == content.count("\n")


@pytest.mark.parametrize("content", ["a,b\nc,d\n", "x,y\np,q\nq,r\n", "start,end\nend,stop\n"])
def test_ordinary_rows_are_not_taken_for_headers(tmp_path, content):
    assert len(edges(tmp_path, content)) == content.count("\n")


def test_a_flag_for_all_tables_does_not_drop_a_row_of_the_result(tmp_path):
    edge, path = write(tmp_path, {"edge.csv": "from,to\na,b\n", "path.csv": "a,b\n"})
    with pytest.raises(InputError, match="looks like data"):
        result(path, given=edge, header=True)
    with pytest.raises(InputError, match="looks like data"):
        result(path, given=edge, skip_rows=1)
    assert result(path, given=edge, header_in="edge") == {"path": {("a", "b")}}


@pytest.mark.parametrize("title", ["Edges of the graph\n\n", "Edges of the graph,\n,\n"])
def test_a_title_is_named_with_the_flag(tmp_path, title):
    error = refusal(tmp_path, title + CLEAN)
    assert "Edges of the graph" in error.cause
    assert "--skip-rows edge.csv=2" in error.cause
    assert edges(tmp_path, title + CLEAN, skip_rows={"edge.csv": 2}) == ROWS
    assert edges(tmp_path, title + "u,v\n" + CLEAN, skip_rows=2, header=True) == ROWS


@pytest.mark.parametrize(("above", "skipped"), [("Values,\n", 1), (",Values\n", 1), ("u,v\n", 2)])
def test_a_header_of_two_rows_is_not_half_read(tmp_path, above, skipped):
    error = refusal(tmp_path, above + "from,to\n" + CLEAN, header=True)
    assert f"--skip-rows edge.csv={skipped}" in error.cause
