"""What each dialect's text means, shown by the rules that it reads as."""

import gzip
from pathlib import Path

import pytest
from datalog_verify.model.constants import Literal, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom, Operation, Variable, Within
from datalog_verify.readers.dialects import language_of
from datalog_verify.readers.dialects.nemo.literals import XSD
from datalog_verify.readers.programs import read_atom, read_program
from datalog_verify.readers.spelling import spell_rule


def spelled(text, dialect):
    return " ".join(spell_rule(rule, dialect) for rule in read_program(text, dialect).rules)


def constants(text, dialect):
    """The arguments of one fact, which the quick path and the grammar must agree on."""
    quick, parsed = (read_program(f"p({text}{gap}).", dialect).rules for gap in ("", "\n"))
    assert quick == parsed
    return quick[0].head.terms


@pytest.mark.parametrize(
    ("dialect", "text", "expected"),
    [
        (
            "plain",
            """a, "a", 'a', 1, "1", 007, -3, 1.5""",
            ("a", "a", "a", 1, "1", "007", -3, "1.5"),
        ),
        ("plain", r'"a\"),\\", "\u0000", "X", é', ('a"),\\', "\0", "X", "é")),
        ("plain", f"{2**70}", (2**70,)),
        ("nemo", 'a, <a>, "a", 007, +7, 0x1f, 1d', ("a", "a", String("a"), 7, 7, 31, 1)),
        ("nemo", r'"a\n", """a"b""", <x,y)>', (String("a\\n"), String('a"b'), "x,y)")),
        ("nemo", f'"7"^^<{XSD}int>, "a"^^<{XSD}string>', (7, String("a"))),
        ("nemo", "1.50, 15e-1", (Literal(f'"1.5"^^<{XSD}double>'),) * 2),
        ("nemo", "true, <true>", (Literal(f'"true"^^<{XSD}boolean>'), "true")),
        ("souffle", r'"a\t", 007, 0b11, -0x10, 10.0.0.1', ("a\t", 7, 3, -16, 0x0A000001)),
        ("souffle", "255.255.255.255, 0.1", (-1, Literal("0.1"))),
        ("clingo", """a, "a", _a', -2147483648, 0o17""", ("a", String("a"), "_a'", -(2**31), 15)),
        (
            "prolog",
            r"""a, 'a', "a", 'it''s', '\x41\', 007""",
            ("a", "a", String("a"), "it's", "A", 7),
        ),
        ("prolog", "1, 1.0, '1'", (1, Literal("1.0"), "1")),
    ],
)
def test_constants(dialect, text, expected):
    assert constants(text, dialect) == expected


@pytest.mark.parametrize(
    ("dialect", "text", "expected"),
    [
        ("plain", r"p :- \+ a, !b, ~c, not(d), nota.", "p :- nota, not a, not b, not c, not d."),
        ("plain", "p, q :- a, (b; c).", "p :- a, b. p :- a, c. q :- a, b. q :- a, c."),
        ("plain", "p :- not (a, 1 < 2).", "p :- not a. p :- 1 >= 2."),
        ("plain", "p(1 - 2 - 3, 1 - (2 - 3), 1 + 2 * 3).", "p(1 - 2 - 3, 1 - (2 - 3), 1 + 2 * 3)."),
        ("plain", "p(Y) :- q(X), Y is X % 2. % 2, note", "p(Y) :- q(X), Y = X rem 2."),
        ("plain", "p :- X > 1 % note\n, q(X) // note\n. /* p. */ # note", "p :- q(X), X > 1."),
        ("plain", "Edge(?x, _y) :- Ok(), e(?x, _y).", "Edge(?x, _y) :- Ok, e(?x, _y)."),
        ("nemo", "p(e:a, :b). @prefix e: <h/>. @prefix : <i/>.", "p(<h/a>, <i/b>)."),
        ("nemo", "p(a, <c>). @base <h/>. q(b\n).", "<h/p>(<h/a>, c). <h/q>(<h/b>)."),
        ("nemo", '@parameter $n = 3. #[name("r")] p($n).', "p(3)."),
        ("nemo", "p(?X) :- q(?X), ~r(?X, ?Y).", "p(?X) :- q(?X), ~r(?X, _)."),
        (
            "nemo",
            "p(?X) :- <r#1=2>(?X), ~r(?Y, ?Y).",
            "p(?X) :- <r#1=2>(?X), ~<r#1=2#>(_, _). <r#1=2#>(?X1, ?X1) :- r(?X1, ?X1).",
        ),
        ("nemo", "p(?X):-q(?X,?Y),?X<?Y,?Y>?X.", "p(?X) :- q(?X, ?Y), ?X < ?Y, ?Y > ?X."),
        ("souffle", "P(x) :- Q(x), !(R(x); !S(x)).", "P(x) :- Q(x), S(x), !R(x)."),
        ("souffle", "P(x) :- Q(x), not R(x), true.", "P(x) :- Q(x), !R(x)."),
        ("souffle", "P(-x ^ 2, 2 ^ 2 ^ 2) :- Q(x).", "P(0 - x * x, 16) :- Q(x)."),
        (
            "souffle",
            "P(max1) :- Q(max1); max1 = max(1, 2).",
            "P(max1) :- Q(max1). P(max1) :- max1 = max2, 1 >= 2, max2 = 1. "
            "P(max1) :- max1 = max2, 1 < 2, max2 = 2.",
        ),
        ("souffle", "P(7 % 2). // note \\\nP(2).", "P(7 % 2)."),
        ("souffle", ".decl P(x: float) P(1). P(0.100000001).", "P(1.0). P(0.100000001)."),
        (
            "souffle",
            ".decl E(x: symbol, y: symbol) eqrel",
            "E(y, x) :- E(x, y). E(x, z) :- E(x, y), E(y, z).",
        ),
        ("clingo", "p :- a; b.", "p :- a, b."),
        ("clingo", "p(1..n-1; a, (b; c)). #const n = 3.", "p(1). p(2). p(a, b). p(a, c)."),
        ("clingo", "p(n). n. #const n = m * 2. #const m = -7 / 2.", "p(-6). n."),
        ("clingo", "p(3..1). q(a()) :- 1 < 2 <= 3.", "q(a) :- 1 < 2, 2 <= 3."),
        ("clingo", '%* a %* b *% % *%\n p. *% q("%*").', 'q("%*").'),
        ("prolog", r"p(X) :- q(X), \+ r(X, Y), X < 3.", r"p(X) :- q(X), X < 3, \+ r(X, _)."),
        ("prolog", "p(Y) :- q(X), Y is X // 2, X @< Y.", "p(Y) :- q(X), Y is X // 2, X @< Y."),
        ("prolog", ":- table p/0, q/0. p :- tnot(q); fail.", r"p :- \+ q. p :- 0 = 1."),
    ],
)
def test_rules(dialect, text, expected):
    assert spelled(text, dialect) == expected


def test_souffle_types_decide_what_arithmetic_is():
    program = read_program(
        """.type Id <: unsigned  .type Key = Id
        .decl u(x: Key)  .decl n(x: number)
        u(y) :- u(x), y = x - 1.
        n(y) :- n(x), y = as(x, number) - 1.
        u(4294967295)."""
    )
    difference = Operation(operator="-", left=Variable(variable="x"), right=1)
    assert program.rules[0].conditions[0].right == Within(low=0, high=2**32 - 1, operand=difference)
    assert program.rules[1].conditions[0].right == difference
    assert [table.types for table in program.declarations] == [("unsigned",), ("integer",)]


def test_souffle_tables():
    program = read_program(
        r""".decl a, b(x: symbol, y: number) btree
        .input a(IO=file, filename="in/a.txt", delimiter="\t", headers=true, columns="2:0")
        .output a, b(rfc4180=true)
        .printsize a
        b(x, y) :- a(x, y), a(x, y). .plan 0: (2, 1)"""
    )
    (source,) = program.inputs
    assert (source.path, source.delimiter, source.header) == (Path("in/a.txt"), "\t", True)
    assert (source.columns, source.types, source.location.line) == (
        (2, 0),
        ("string", "integer"),
        2,
    )
    assert [(table.name, table.quoted) for table in program.outputs] == [("a", True), ("b", True)]


def test_nemo_tables():
    program = read_program(
        """@import a :- dsv{resource="a.txt", delimiter=";", format=(int, skip), limit=5}.
        @import b :- csv{resource="https://example.org/b.csv", ignore_headers=true}.
        @source c[2]: load-tsv("c.tsv").
        d(?X) :- a(?X), b(?X, _).
        @output d, a. @export d :- csv{}."""
    )
    a, b, c = program.inputs
    assert (a.path, a.delimiter, a.types, a.limit) == (Path("a.txt"), ";", ("integer", "skip"), 5)
    assert (b.path, b.url, b.header, b.arity) == (None, "https://example.org/b.csv", True, 2)
    assert (c.path, c.delimiter, c.arity) == (Path("c.tsv"), "\t", 2)
    assert [(table.name, table.arity) for table in program.outputs] == [("a", 1), ("d", 1)]


def test_published_nemo_programs(shared_data):
    sizes = {path.parent.name: len(read_program(path).rules) for path in shared_data.rglob("*.rls")}
    assert sizes["galen"] == 13
    assert sizes["tcToyExample"] == 5


@pytest.mark.parametrize(
    ("name", "text", "dialect"),
    [
        ("a.rls", "p(a).", "nemo"),
        ("a.LP", "p(a).", "clingo"),
        ("a.pl.gz", "p(a).", "prolog"),
        ("a.dl", "p(a). // .decl p(x: symbol)", "plain"),
        ("a.dl", "p(a). #show p/1.", "plain"),
        ("a.dl", ".decl p(x: symbol)", "souffle"),
        ("a.txt", "p(?x) :- p(?x).\n.decl p(?x: symbol)", "souffle"),
        ("a.txt", "p(?X) :- q(?X).", "nemo"),
        ("a.txt", "p(a). #show p/1.", "clingo"),
        ("a.txt", ":- table p/1.", "prolog"),
        ("a.txt", 'p("#show", "(?X"). % @import', "plain"),
    ],
)
def test_recognition(tmp_path, name, text, dialect):
    path = tmp_path / name
    path.write_bytes(gzip.compress(text.encode()) if name.endswith(".gz") else text.encode())
    assert read_program(path).dialect == dialect


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_files_as_they_are_saved(tmp_path, encoding, newline):
    path = tmp_path / "a.lp"
    path.write_text('% note\np("é").\n\np(2).\nq(X) :-\n p(X).', encoding, newline=newline)
    rules = read_program(path).rules
    assert rules[0].head.terms == (String("é"),)
    assert [rule.location.line for rule in rules] == [2, 4, 5]


def test_included_files_are_read_once_and_keep_their_lines(tmp_path):
    (tmp_path / "main.dl").write_text('#include "more.dl"\n.include "more.dl"\np(1).')
    (tmp_path / "more.dl").write_text('#include "main.dl"\n.decl p(x: number)\np(2).')
    rules = read_program(tmp_path / "main.dl").rules
    places = [(Path(rule.location.file).name, rule.location.line) for rule in rules]
    assert places == [("main.dl", 3), ("more.dl", 3)]


def test_many_inline_facts():
    rules = read_program("".join(f"edge({i}, n{i}).\n" for i in range(5_000))).rules
    assert len(rules) == rules[-1].location.line == 5_000
    assert rules[-1].head == Atom(symbol="edge", terms=(4_999, "n4999"))


def test_one_atom():
    expected = Atom(symbol="p", terms=(Variable(variable="X"), 1))
    assert read_atom("p(X, 1)", "clingo") == read_atom(" p(?X, 1). ", "nemo") == expected
    for text in ("", "p(1). p(2)", "p :- q", "X", "p(1;2)", "1 < 2"):
        with pytest.raises(InputError):
            read_atom(text, "clingo")


def test_a_file_of_clingo_facts_may_hold_pools_and_intervals():
    facts = language_of("clingo").conventions.ground_atoms("a(0). a(1..2). b(x; y).")
    assert list(facts) == [("a", (0,)), ("a", (1,)), ("a", (2,)), ("b", ("x",)), ("b", ("y",))]
    with pytest.raises(InputError):
        list(language_of("clingo").conventions.ground_atoms("#const n = 2. a(1..n)."))


def test_ground_atoms():
    text = 'a(1,-2) b("x) y", c)\n% note\nc. d( e ).f()'
    assert list(language_of("clingo").conventions.ground_atoms(text)) == [
        ("a", (1, -2)),
        ("b", (String("x) y"), "c")),
        ("c", ()),
        ("d", ("e",)),
        ("f", ()),
    ]


@pytest.mark.parametrize(
    "text", ["p(X)", "p(f(X))", "p(1", "p :- q.", "p(1), q(2)", "-p", "p(007)"]
)
def test_what_is_not_a_ground_atom_is_refused(text):
    with pytest.raises(InputError, match=r"^out.txt:2: expected an atom"):
        list(language_of("clingo").conventions.ground_atoms("a.\n" + text, "out.txt"))
