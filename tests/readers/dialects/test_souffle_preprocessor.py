"""Macros and included files, with each preprocessor that is installed."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from datalog_verify import InputError, TableOptions, read_program
from support.project import COMMAND, environment
from support.tables import write

DECLARATION = ".decl p(x:number)\n"


@pytest.fixture(params=["mcpp", "gcc"])
def folder(request, tmp_path, monkeypatch):
    """The current folder, with one preprocessor alone to be found."""
    if not (found := shutil.which(request.param)):
        pytest.skip(f"{request.param} is not on the PATH")
    monkeypatch.setattr(shutil, "which", lambda name: found if name == request.param else None)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def values(program):
    return [rule.head.terms[0] for rule in program.rules]


@pytest.mark.parametrize(
    ("macros", "expected"),
    [("", [1]), ("N=2", [2]), ("N='3' MORE", [3, 9]), ({"N": 4, "MORE": ""}, [4, 9])],
)
def test_macros_choose_and_fill_in_the_text(folder, macros, expected):
    text = DECLARATION + "#ifndef N\n#define N 1\n#endif\np(N).\n#ifdef MORE\np(9).\n#endif\n"
    assert values(read_program(text, macros=macros)) == expected


def test_rules_and_errors_are_placed_in_the_users_files(folder):
    main = "#define P(x) \\\n  p(x)\n" + DECLARATION + "#include <b.dl>\n/*\n*/\nP(3).\np(4).\n"
    write(folder, {"-a b.dl": main, "lib/b.dl": "\n" * 30 + "p(1).\n\np(2).\n"})
    rules = read_program(Path("-a b.dl"), include_dirs="lib").rules
    assert [(rule.location.file, rule.location.line) for rule in rules] == [
        *(("lib/b.dl", 31), ("lib/b.dl", 33), ("-a b.dl", 7), ("-a b.dl", 8))
    ]
    for fault in ("p(1) p(2).", "q(1).", "#error no good", '#include "absent.dl"', "p(__FILE__)."):
        write(folder, {"lib/b.dl": f"\n\n{fault}\n"})
        with pytest.raises(InputError) as caught:
            read_program(Path("-a b.dl"), include_dirs="lib")
        assert (caught.value.file, caught.value.line) == ("lib/b.dl", 3), fault


@pytest.mark.parametrize("start", ["", "#define A\n"])
def test_the_current_folder_comes_before_those_that_are_named(folder, start):
    main = start + DECLARATION + '#include "b.dl"\n'
    write(folder, {"rules/a.dl": main, "b.dl": "p(1).\n", "lib/b.dl": "p(2).\n"})
    assert values(read_program(Path("rules/a.dl"), include_dirs="lib")) == [1]


def test_a_macro_can_be_part_of_a_qualified_name(folder):
    text = """#define COPY(from, to, name) to.name(x) :- from.name(y), x = y.
        .comp C { .decl p(x:number) }
        .init a = C
        .init b = C
        COPY(a, b, p) COPY(b, a, p)\n"""
    rules = read_program(text).rules
    assert [(r.head.symbol, r.body[0].symbol) for r in rules] == [("b.p", "a.p"), ("a.p", "b.p")]


def test_a_component_can_include_a_file(folder):
    main = '.comp C {\n#include "b.dl"\n}\n.init c = C\n#include "b.dl"\n'
    write(folder, {"a.dl": main, "b.dl": DECLARATION + "p(1).\n"})
    assert [rule.head.symbol for rule in read_program(Path("a.dl")).rules] == ["p", "c.p"]


def test_the_word_size_is_asked_for_only_if_it_matters(folder):
    text = DECLARATION + "p(RAM_DOMAIN_SIZE).\n"
    with pytest.raises(InputError, match="--word-size"):
        read_program(text)
    for size in (32, 64):
        program = read_program(text, table_options=TableOptions(word_size=size))
        assert (values(program), program.word_size) == ([size], size)


@pytest.mark.parametrize("include", ['#include "{}"', '#/* b */include "{}"'])
def test_rule_text_includes_no_file(folder, include):
    write(folder, {"b.dl": "p(1).\n"})
    with pytest.raises(InputError, match="cannot include"):
        read_program(f"#define A\n{DECLARATION}{include.format(folder / 'b.dl')}\n")


def test_the_flags_reach_the_preprocessor(folder):
    main = DECLARATION + '.output p\n#include "b.dl"\n'
    write(folder, {"a.dl": main, "lib/b.dl": "p(A + B).\n", "out/p.csv": "3\n"})
    command = [*COMMAND, "certify", "a.dl", "--result", "out", "-I", "lib", "-M", "A=1", "-M"]
    for macro, status in (("B=2", 0), ("B=3", 1)):
        done = subprocess.run([*command, macro], env=environment(), capture_output=True)
        assert done.returncode == status, done


def test_only_macros_need_a_preprocessor(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", os.devnull)
    main = '// #define\n.decl p(x:symbol)\np("#if").\n#include "b.dl"\n'
    write(tmp_path, {"a.dl": main, "lib/b.dl": '#pragma once\np("b").\n'})
    assert values(read_program(tmp_path / "a.dl", include_dirs=[tmp_path / "lib"])) == ["#if", "b"]
    with pytest.raises(InputError, match="install mcpp"):
        read_program("#define A\n" + DECLARATION)


def test_a_directive_that_souffle_would_skip_is_refused(tmp_path):
    write(tmp_path, {"a.dl": DECLARATION + '.include "b.dl"', "b.dl": '#include "c.dl"'})
    with pytest.raises(InputError, match=r"b.dl:1: preprocessor directives"):
        read_program(tmp_path / "a.dl")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"macros": "-o=x"}, "NAME=TEXT"),
        ({"macros": "A=$HOME"}, "would expand"),
        ({"macros": "A='b"}, "not closed"),
        ({"include_dirs": os.devnull}, "no such folder"),
        ({"macros": "A", "dialect": "clingo"}, "read as clingo"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(InputError, match=cause):
        read_program(DECLARATION, **options)
