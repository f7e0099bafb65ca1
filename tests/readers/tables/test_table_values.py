"""Tables that are given in Python."""

import subprocess
import sys

import pytest
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom, Variable
from support.tables import facts, result

COLUMNS = {"from": [1, 2**62 + 1], "to": ["1", "007"]}
ROWS = {(1, "1"), (2**62 + 1, "007")}
FRAMES = {
    "pandas": lambda library, columns: library.DataFrame(columns),
    "polars": lambda library, columns: library.DataFrame(columns),
    "polars lazy": lambda library, columns: library.LazyFrame(columns),
    "pyarrow": lambda library, columns: library.table(columns),
    "pyarrow batch": lambda library, columns: library.record_batch(columns),
    "pyarrow reader": lambda library, columns: library.table(columns).to_reader(),
}


@pytest.fixture(params=FRAMES)
def frame(request):
    library = pytest.importorskip(request.param.split()[0])
    return lambda columns: FRAMES[request.param](library, columns)


def test_frames_give_their_rows(frame):
    assert facts({"edge": frame(COLUMNS)}) == {"edge": ROWS}
    assert result({"path": frame({"a": [], "b": []})}) == {"path": set()}


def test_a_frame_longer_than_a_batch_loses_no_row(frame):
    numbers = list(range(40_000))
    assert facts({"edge": frame({"a": numbers, "b": numbers})})["edge"] == {(n, n) for n in numbers}


@pytest.mark.parametrize(
    ("column", "cause"),
    [
        ([None, 1], "missing"),
        ([None, "a"], "missing"),
        ([True, True], "boolean"),
        ([1.0, 2.0], "fl"),
    ],
)
def test_frames_with_other_values_are_refused(frame, column, cause):
    with pytest.raises(InputError, match=f"row 1, column 2 of 'edge'.*{cause}"):
        facts({"edge": frame({"a": [1, 1], "b": column})})


@pytest.mark.parametrize("value", [True, 1.0, None, b"1", [1], {1: 1}])
def test_a_value_equal_to_a_constant_is_not_that_constant(value):
    with pytest.raises(InputError, match="row 2, column 2"):
        facts({"edge": [(1, 1), (1, value)]})


def test_rows_atoms_and_lone_values():
    numpy = pytest.importorskip("numpy")
    assert facts({"edge": iter(ROWS)}) == {"edge": ROWS}
    assert facts({"edge": numpy.array([[1, 2]])}) == {"edge": {(1, 2)}}
    assert facts({"edge": [(numpy.int8(1), numpy.str_("a"))]}) == {"edge": {(1, "a")}}
    assert facts([Atom(symbol="edge", terms=row) for row in ROWS]) == {"edge": ROWS}
    assert facts({"p": ["ab", 1], "on": [()]}, "q(X) :- p(X), on.") == {
        "p": {("ab",), (1,)},
        "on": {()},
    }


@pytest.mark.parametrize(
    ("sources", "cause"),
    [
        ({"edge": [(1, 2), (3,)]}, "row 2 has 1"),
        ({"edge": ["ab"]}, "has 2 columns, not 1"),
        ({"edge": [{1, 2}]}, "has 2 columns, not 1"),
        ({"edge": 5}, "must be a path, rows"),
        ({"edges": [(1, 2)]}, "did you mean 'edge'"),
        ([(1, 2)], "mapping from relation names"),
        (Atom(symbol="edge", terms=(1, Variable(variable="X"))), "more than constants"),
    ],
)
def test_unusable_values_are_explained(sources, cause):
    with pytest.raises(InputError, match=cause):
        facts(sources)


def test_small_tables_import_no_large_library(tmp_path):
    (tmp_path / "edge.csv").write_text("1,2\n")
    script = f"""
import sys
sys.path[:] = {sys.path!r}
from datalog_verify.model.programs import Program
from datalog_verify.readers.facts import read_data
tables = read_data(Program(), ["edge.csv", {{"p": [(1,)]}}]).facts
print(len(tables), {{"numpy", "pandas", "polars", "pyarrow", "duckdb", "lark"}} & set(sys.modules))
"""
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path) == b"2 set()\n"
