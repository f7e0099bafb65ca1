"""Cells mean what they mean to each engine. Nemo and clingo are run to compare with."""

import subprocess
import sys

import pytest
from datalog_verify.model.constants import Literal, String
from datalog_verify.model.errors import InputError
from support.tables import facts, result, write

XSD = "http://www.w3.org/2001/XMLSchema#"
NEMO_CELLS = [
    *["007", "+7", "-0", "1.0", "1.50", "-.50", "1.", ".5", "1e3", "1-2", "9_1_0", "-", "9" * 25],
    *["a", " a ", "a b", "é", "<b>", "<c d>", "<008>", "a>b", "_:n", "true", 'x"y', "a\\b", ""],
    *['"a,b"', '"a" ', ' "q"', '"""q"""', '"""a\\nb"""', '"a\nb"', '"""x""@EN"', '"x"@en'],
    *(f'"""1""^^<{XSD}{name}>"' for name in ("double", "boolean", "int", "string", "date")),
]


def test_nemo_imports_exports_and_rows_all_agree(tmp_path, monkeypatch):
    nemo = pytest.importorskip("nmo_python")
    monkeypatch.chdir(tmp_path)
    name = "http://example.org/a#copy"
    text = f"""@import cell :- csv{{resource="cell.csv"}}.
        <{name}>(?N, ?X) :- cell(?N, ?X). @export <{name}> :- csv{{}}."""
    cells = "".join(f"{number},{cell}\n" for number, cell in enumerate(NEMO_CELLS))
    program, _ = write(tmp_path, {"p.rls": text, "cell.csv": cells})
    engine = nemo.NemoEngine(nemo.load_string(text))
    engine.reason()
    engine.write_result(name, nemo.NemoOutputManager("out", gzip=True))
    imported = facts(None, program)["cell"]
    assert len(imported) == len(NEMO_CELLS)
    assert result({name: engine.result(name)}, program) == {name: imported}
    assert result(tmp_path / "out", program) == {name: imported}


def test_nemo_formats_headers_and_limits(tmp_path):
    text = """@import e :- dsv{resource="e.txt", delimiter=";", ignore_headers=true, limit=2,
        format=(string, skip, int, double)}. p(?X) :- e(?X, _, _)."""
    table = "\na;b;c;d\n007;x;007;1\n <a>;y;-1;2.50\nlast;z;0;0\n"
    program, _ = write(tmp_path, {"p.rls": text, "e.txt": table})
    assert facts(None, program)["e"] == {
        (String("007"), 7, Literal(f'"1.0"^^<{XSD}double>')),
        (String(" <a>"), -1, Literal(f'"2.5"^^<{XSD}double>')),
    }


def test_an_iri_that_nemo_exports_like_an_integer(tmp_path):
    file = write(tmp_path, {"p.csv": "7\n"})
    assert result(file, "e(<7>). p(?X) :- e(?X).", "nemo") == {"p": {("7",)}}
    with pytest.raises(InputError, match="integer or the IRI <7>"):
        result(file, "e(<7>). e(7). p(?X) :- e(?X).", "nemo")


def test_galen_has_its_published_number_of_facts(shared_data):
    assert sum(map(len, facts(None, shared_data / "galen/el-calc.rls").values())) == 143_480


def souffle(columns, read="", written=""):
    variables = ", ".join(column.split(":")[0] for column in columns.split(",") if column)
    return f""".decl e({columns})\n.decl p({columns})\n.input e{read}\n.output p{written}
        p({variables}) :- e({variables})."""


@pytest.mark.parametrize(
    ("columns", "options", "content", "rows"),
    [
        ("a:symbol, b:number", "", '007\t007\n "x" \t-1\n', {("007", 7), (' "x" ', -1)}),
        ("a:symbol, b:number", "", "\t1\r\na,b\t2\tignored\n", {("", 1), ("a,b", 2)}),
        ("a:symbol, b:number", "", "name\tage\nb\t1\n", {("b", 1)}),
        ("a:unsigned, b:float", "", "0x10\t0.100000001\n", {(16, Literal("0.100000001"))}),
        ("a:symbol, b:number", '(columns="2:0")', "1\tx\ty\n", {("y", 1)}),
        ("a:symbol, b:symbol", '(delimiter=", ", headers=true)', "h\nc,d, e\n", {("c,d", "e")}),
        ("a:symbol, b:number", "(rfc4180=true)", '"a,""\nb",1\n', {('a,"\nb', 1)}),
        ("", "", "()\n", {()}),
        ("", "", "", set()),
    ],
)
def test_souffle_reads_by_declared_types(tmp_path, columns, options, content, rows):
    write(tmp_path, {"e.facts": content, "p.facts": "not an input"})
    assert facts(tmp_path, souffle(columns, options), "souffle") == {"e": rows}


@pytest.mark.parametrize(
    ("columns", "content", "cause"),
    [
        ("a:number", "1\n1.5\n", "e.facts:2: the cell '1.5' in column 1 is not an integer"),
        ("a:unsigned", "-1\n", "negative"),
        ("a:number", "oops\n1\n", "may be a header"),
    ],
)
def test_souffle_faults(tmp_path, columns, content, cause):
    write(tmp_path, {"e.facts": content})
    with pytest.raises(InputError, match=cause):
        facts(tmp_path, souffle(columns), "souffle")


@pytest.mark.parametrize(
    ("options", "name", "content"),
    [
        ("", "p.csv", 'a"b\t1\n'),
        ("(headers=true, rfc4180=true)", "p.csv", 'a\tb\n"a\\""b",1\n'),
        ('(filename="all.txt", delimiter=":")', "all.txt", 'a"b:1\n'),
        ("", "printed.txt", '---------------\np\n===============\na"b\t1\n===============\n'),
    ],
)
def test_souffle_outputs(tmp_path, options, name, content):
    write(tmp_path, {name: content, "e.facts": 'a"b\t1\n'})
    program = souffle("a:symbol, b:number", written=options)
    assert result(tmp_path, program, "souffle", given=tmp_path) == {"p": {('a"b', 1)}}


CLINGO = 'e(1,a). e(-2,"x \\"y\\" :- z"). p(X,Y) :- e(X,Y). none(X) :- e(X,X).\n'
PAIRS = {(1, "a"), (-2, String('x "y" :- z'))}


@pytest.mark.parametrize("flags", [[], ["-V0"], ["--outf=2"], ["--stats"], ["--out-ifs=\\n"]])
@pytest.mark.parametrize("show", ["", "#show p/2. #show none/1."])
def test_clingo_answers_claim_all_that_is_shown(tmp_path, flags, show):
    pytest.importorskip("clingo")
    [program] = write(tmp_path, {"p.lp": CLINGO + show})
    run = subprocess.run([sys.executable, "-m", "clingo", program, *flags], capture_output=True)
    expected = {"p": PAIRS, "none": set()} | ({} if show else {"e": PAIRS})
    assert result(write(tmp_path, {"p.txt": run.stdout}), program, "clingo") == expected


@pytest.mark.parametrize(
    ("printed", "cause"),
    [
        ("Solving...\nUNSATISFIABLE\n", "no answer"),
        ("clingo version 5.8.0\nReading from p.lp\n", "no answer"),
        ("Answer: 1\np(1,a)\nAnswer: 2\n\nSATISFIABLE\n", "2 answers"),
        ("Solving...\nAnswer: 1\np(1,a) p(2", "out:3"),
    ],
)
def test_clingo_output_without_one_whole_answer(tmp_path, printed, cause):
    with pytest.raises(InputError, match=cause):
        result(write(tmp_path, {"out": printed}), CLINGO, "clingo")


def test_clingo_and_prolog_cells(tmp_path):
    file = write(tmp_path, {"q.csv": '1\n007\na\nAb\n"""a"""\n1.50\n'})
    texts = {String("007"), String("Ab"), String("1.50")}
    atoms = {"007", "Ab", Literal("1.5")}
    for dialect, others in (("clingo", texts), ("prolog", atoms)):
        rows = facts(file, "p(X) :- q(X).", dialect)["q"]
        assert {value for (value,) in rows} == {1, "a", String("a"), *others}


def test_two_outputs_of_one_relation_must_agree(tmp_path):
    program = '.decl p(x:number)\np(1). p(2).\n.output p\n.output p(filename="q.csv")'
    write(tmp_path, {"p.csv": "1\n2\n", "q.csv": "2\n1\n", "run.out": "p(1) took 2 s"})
    assert result(tmp_path, program, "souffle") == {"p": {(1,), (2,)}}
    write(tmp_path, {"q.csv": "2\n"})
    with pytest.raises(InputError, match="but differ"):
        result(tmp_path, program, "souffle")


def test_only_souffles_own_files_keep_their_quotes(tmp_path):
    own, other = write(tmp_path, {"e.facts": '"a"\t1\n', "e.tsv": '"a"\t"1"\n'})
    program = souffle("a:symbol, b:number")
    assert facts(own, program, "souffle") == {"e": {('"a"', 1)}}
    assert facts(other, program, "souffle") == {"e": {("a", 1)}}
