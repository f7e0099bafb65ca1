"""Soufflé's files of facts and of results. The right values are those of Soufflé a1303be3c."""

import gzip

import pytest
from datalog_verify import InputError, TableOptions, UnsupportedError, certify
from support.tables import data, facts, notes, result, write

RULER = "=" * 15 + "\n"


def copying(types="symbol symbol", reads="", writes=""):
    kinds = types.split()
    attributes = ", ".join(f"{name}:{kind}" for name, kind in zip("abc", kinds, strict=False))
    row = ", ".join("xyz"[: len(kinds)])
    return f""".decl e({attributes}) .input e({reads})
        .decl p({attributes}) .output p({writes}) p({row}) :- e({row})."""


def printed(name, rows, heading=None):
    return (
        "-" * 15
        + f"\n{name}\n"
        + ("" if heading is None else heading + "\n")
        + RULER
        + rows
        + RULER
    )


@pytest.mark.parametrize(
    ("types", "options", "content", "rows"),
    [
        ("symbol symbol", "", "a\tb\tc,d\n", {("a", "b")}),
        ("symbol symbol", "", "name\tvalue\n\t\na\t\n", {("name", "value"), ("", ""), ("a", "")}),
        ("symbol symbol", "headers=true", "\na\tb", {("a", "b")}),
        ("symbol symbol", "headers=true", "\ufeffx\ty\r\na\tb\r\n", {("a", "b")}),
        ("symbol symbol", 'delimiter=","', 'a[1,[2,3]],"b",]\n', {("a[1,[2,3]]", '"b"')}),
        ("symbol symbol", 'delimiter=";"', "[a;b]\n", {("[a", "b]")}),
        ("symbol symbol", r'delimiter="\\t"', "a\tb\n", {("a", "b")}),
        ("symbol symbol", 'delimiter="::", columns="2:0"', "a::b:::c\n", {(":c", "a")}),
        ("symbol symbol", "rfc4180=true", '"a\r\n""b", "c"\r\n', {('a\r\n"b', ' "c"')}),
        ("symbol", "", "a,b\n\nc\rd\r\r\n", {("a,b",), ("",), ("c\rd\r",)}),
        ("number unsigned", "", " +07\t0b11\n-0\t0xff\n", {(7, 3), (0, 255)}),
    ],
)
def test_a_file_that_souffle_reads_whole(tmp_path, types, options, content, rows):
    write(tmp_path, {"e.facts": content})
    program = copying(types, options)
    assert facts(tmp_path, program) == facts(tmp_path, program, as_engine=True) == {"e": rows}
    assert not notes(tmp_path, program)


@pytest.mark.parametrize(
    ("types", "options", "content", "meant", "engine", "note"),
    [
        ("symbol", "", "\ufeffa\n", {("a",)}, {("\ufeffa",)}, "byte-order mark"),
        ("symbol", "", b"caf\xe9\n", {("café",)}, {("caf\udce9",)}, "not UTF-8"),
        ("symbol", "", "a\rb\r", {("a",), ("b",)}, {("a\rb",)}, "CR alone"),
        ("number", "", "\ufeff1\n", {(1,)}, None, "byte-order mark"),
        ("number", "", "1 \n", {(1,)}, None, "stops at the cell '1 '"),
        ("number number", "", "1,2\n", {(1, 2)}, None, "1 of 2 cells"),
        ("number number", "", "1\t2\n\n", {(1, 2)}, None, "e.facts:2"),
        ("symbol symbol", 'delimiter=","', "a],b\n", {("a]", "b")}, None, "square bracket"),
        ("symbol symbol", 'delimiter=","', "[1,2]x,b\n", None, {("[1,2]", "")}, "in brackets"),
        ("unsigned", "", " -1\n", None, {(2**64 - 1,)}, "takes ' -1' for"),
    ],
)
def test_a_file_that_souffle_garbles_or_refuses(
    tmp_path, types, options, content, meant, engine, note
):
    write(tmp_path, {"e.facts": content})
    program = copying(types, options)
    if meant:
        assert facts(tmp_path, program) == {"e": meant}
        assert note in "".join(notes(tmp_path, program))
    if engine:
        assert facts(tmp_path, program, as_engine=True) == {"e": engine}
        assert note in "".join(notes(tmp_path, program, as_engine=True))
    else:
        with pytest.raises(InputError, match="Soufflé stops"):
            facts(tmp_path, program, as_engine=True)


def test_an_option_that_souffle_ignores_is_noted(tmp_path):
    write(tmp_path, {"other.facts": "a\tb\n"})
    read = data(tmp_path, copying(reads='name="other", header=true'))
    assert read.facts[0].rows == 1
    assert "ignores the option 'header'" in read.notes[0]


def test_an_input_that_no_output_needs_may_be_missing_or_bad(tmp_path):
    program = copying("number") + " .decl u, v, w(a:number) .input u, v w(x) :- u(x)."
    write(tmp_path, {"e.facts": "1\n", "v.facts": "1\nx\n"})
    verdict = certify(program, {"p": [1]}, tmp_path)
    assert verdict and len(verdict.notes) == 2
    with pytest.raises(InputError, match=r"the input .* is not in"):
        certify(program, {"p": [1], "w": []}, tmp_path)


def test_a_program_in_windows_1252_has_other_bytes_than_facts_in_utf_8(tmp_path):
    program = copying("symbol").replace("p(x) :- e(x)", 'p("a") :- e("é")')
    source, _ = write(tmp_path, {"p.dl": program.encode("cp1252"), "e.facts": "é\n"})
    assert certify(source, {"p": []}, table_options=TableOptions(as_engine=True))
    verdict = certify(source, {"p": ["a"]})
    assert verdict and "p.dl:2" in verdict.notes[0]


def test_symbols_are_ordered_by_their_bytes_or_not_at_all(tmp_path):
    program = copying("symbol").replace("e(x).", "e(x), e(y), x < y.")
    options = TableOptions(as_engine=True)
    write(tmp_path, {"e.facts": b"\xe9\n\xe4\nz\n", "out/p.csv": b"\xe4\nz\n"})
    assert certify(program, tmp_path / "out", tmp_path, table_options=options)
    write(tmp_path, {"e.facts": b"\x80\n\xc3\xa9\n"})
    with pytest.raises(UnsupportedError, match="different encodings"):
        certify(program, {"p": []}, tmp_path, table_options=options)


@pytest.mark.parametrize(
    ("options", "content", "rows"),
    [
        ("", "x\ny\tu\tv\n\t\n", {("x\ny", "u\tv"), ("", "")}),
        ('delimiter="::"', "a:::b\n", {("a:", "b")}),
        ("", "a\tb\r\nb\ta\r\n", {("a", "b\r"), ("b", "a")}),
        ("rfc4180=true, headers=true", 'a\tb\n"x\ny","\\""q\\"""\n', {("x\ny", '"q"')}),
        ("headers=true", "a\tb\nname\tvalue\n", {("name", "value")}),
    ],
)
def test_a_result_as_souffle_writes_it(tmp_path, options, content, rows):
    program = copying(writes=options)
    write(tmp_path, {"out/p.csv": content})
    assert result(tmp_path / "out", program, given={"e": rows}) == {"p": rows}
    write(tmp_path, {"printed.txt": printed("p", content.removeprefix("a\tb\n"), "a\tb")})
    assert result(tmp_path / "printed.txt", program, given={"e": rows}) == {"p": rows}


def test_no_row_of_a_result_vanishes(tmp_path):
    (file,) = write(tmp_path, {"p.csv": "a\n\n"})
    assert result(file, copying("symbol"), given={"e": ["a"]}) == {"p": {("a",), ("",)}}
    write(tmp_path, {"p.csv": "wrong\nb\n"})
    program = copying("symbol", writes="headers=true")
    assert result(file, program, given={"e": ["b"]}) == {"p": {("wrong",), ("b",)}}


def test_a_result_with_two_readings_is_refused(tmp_path):
    (file,) = write(tmp_path, {"p.csv": "a\nb\n"})
    with pytest.raises(InputError, match=r"p.csv:1: .*rfc4180=true"):
        result(file, copying("symbol"), given={"e": ["a", "b", "a\nb"]})


def test_a_result_folder_counts_for_what_souffle_writes(tmp_path):
    program = """.decl p, q, r, s(a:number) p(1). q(2). r(3). s(4).
        .output p(filename="one/t.csv") .output q(filename="two/t.csv") .output r(compress=true)"""
    files = {"one/t.csv": "1\n", "two/t.csv": "2\n", "r.csv.gz": gzip.compress(b"3\n")}
    write(tmp_path, files | {"r.csv": "9\n", "s.csv": "9\n", "notes.txt": "p(9).", "x.csv": "9"})
    assert result(tmp_path, program) == {"p": {(1,)}, "q": {(2,)}, "r": {(3,)}}
    assert len(notes(None, program, results=tmp_path, has_result=True)) == 3


def test_standard_output_beside_files(tmp_path):
    program = '.decl p, q(a:number) p(1). q(2). .output p .output q(IO=stdout, name="title")'
    file, output = write(tmp_path, {"out/p.csv": "1\n", "printed.txt": printed("title", "2\n")})
    assert result(file.parent, program) == {"p": {(1,)}}
    assert result(output, program) == {"q": {(2,)}}
    assert result([file.parent, output], program) == {"p": {(1,)}, "q": {(2,)}}
    output.write_text(printed("title", "2\n") + printed("p", "5\n"))
    with pytest.raises(InputError, match="both hold 'p', but differ"):
        result([file.parent, output], program)


def test_a_symbol_may_look_like_the_end_of_a_printed_table(tmp_path):
    (output,) = write(tmp_path, {"printed.txt": printed("p", RULER + "a\n", "a") + "e\t2\n"})
    assert certify(copying("symbol"), output, {"e": ["=" * 15, "a"]})


@pytest.mark.parametrize("tables", ["", printed("p", "1\n2\n", "a")])
def test_printed_sizes_are_checked(tmp_path, tables):
    program, given = copying("number") + " .printsize e", {"e": [1, 2, 2]}
    (output,) = write(tmp_path, {"printed.txt": "e\t2\n" + tables})
    assert certify(program, output, given)
    output.write_text("e\t3\n" + tables)
    verdict = certify(program, output, given)
    assert not verdict and "e/1 has 2 rows, and the result says 3" in str(verdict)


def test_printed_sizes_are_no_facts(tmp_path):
    (output,) = write(tmp_path, {"printed.txt": "e\t2\n"})
    with pytest.raises(InputError, match=r"printed\.txt"):
        facts(output, ".decl e(a:number)")
