"""Which files are read: declared inputs, folders, and what a result claims."""

import gzip

import pytest
from datalog_verify.model.errors import InputError
from support.tables import CLOSURE, facts, result, write

NEMO = """@import edge :- csv{resource="data/links.csv"}.
path(?X,?Y) :- edge(?X,?Y). loop(?X) :- edge(?X,?X).
@export path :- csv{}. @export loop :- tsv{resource="out/loops.tsv"}."""


@pytest.fixture
def nemo(tmp_path):
    return write(tmp_path, {"p.rls": NEMO, "data/links.csv": "1,2\n"})[0]


def test_no_sources_are_no_facts(tmp_path):
    assert facts(None) == facts([]) == facts(tmp_path) == {}


def test_a_declared_input_is_found_beside_the_program(nemo):
    assert facts(None, nemo) == {"edge": {(1, 2)}}


@pytest.mark.parametrize("name", ["links.csv", "data/links.csv", "links.csv.gz", "edge.tsv"])
def test_a_folder_or_a_file_replaces_the_declared_input(tmp_path, nemo, name):
    content = b"3\t4\n" if name.endswith("tsv") else b"3,4\n"
    files = write(tmp_path / "new", {name: gzip.compress(content) if "gz" in name else content})
    assert facts(tmp_path / "new", nemo) == facts(files, nemo) == {"edge": {(3, 4)}}


def test_rows_and_named_paths_replace_the_declared_input(tmp_path, nemo):
    [file] = write(tmp_path, {"any.csv": "3,4\n"})
    for source in ({"edge": [(3, 4)]}, {"edge": file}, f"edge={file}"):
        assert facts(source, nemo) == {"edge": {(3, 4)}}


def test_a_file_replaces_only_its_own_of_two_declarations(tmp_path):
    text = '@import e :- csv{resource="a.csv"}. @import e :- csv{resource="b.csv"}. p(?X) :- e(?X).'
    files = write(tmp_path, {"p.rls": text, "a.csv": "1", "b.csv": "2", "new/b.csv": "3"})
    assert facts(None, files[0]) == {"e": {(1,), (2,)}}
    assert facts(files[3], files[0]) == facts(tmp_path / "new", files[0]) == {"e": {(1,), (3,)}}


def test_a_missing_input_is_an_error_at_its_declaration(tmp_path, nemo):
    (tmp_path / "data/links.csv").unlink()
    with pytest.raises(InputError, match=r"p\.rls:1: the input 'data/links\.csv' of 'edge'"):
        facts(None, nemo)


def test_a_url_must_be_supplied_as_a_file(tmp_path):
    program = '@import e :- csv{resource="https://example.org/x.csv"}. p(?X) :- e(?X).'
    with pytest.raises(InputError, match=r"not downloaded.*--facts 'e=PATH'"):
        facts(None, program, "nemo")
    write(tmp_path, {"x.csv": "1\n"})
    assert facts(tmp_path, program, "nemo") == {"e": {(1,)}}


def test_unrelated_files_in_a_folder_are_left_alone(tmp_path):
    files = {
        "edge.csv": "1,2\n",
        "more.lp": "% two more\nedge(2,3). edge(3,4).\n",
        "closure.dl": CLOSURE + " edge(9,9).",
        "prices.csv": "a,b\nc\n",
        "notes.txt": "See(below) for more",
        "README": b"\x81\x82\x83\x84",
        "._edge.csv": b"\0\5",
        "plot.png": b"\x89PNG",
        "old/edge.csv": "8,8\n",
        "answer.txt": "Answer: 1\npath(7,7)\nSATISFIABLE\n",
    }
    write(tmp_path, files)
    assert facts(tmp_path) == {"edge": {(1, 2), (2, 3), (3, 4)}}


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"Edges.csv": "1,2\n"}, "did you mean 'edge'"),
        ({"edge.csv": "1,2\n", "edge.tsv": "1\t3\n"}, "both hold 'edge'"),
        ({"edge.lp": "edge(1,2).\nedge(1,\n"}, "edge.lp:2"),
        ({"edge.lp": "#const n=2.\nedge(1,n).\n"}, "edge.lp:1"),
        ({"edge.xlsx": "?"}, "edge.xlsx: .*save it as CSV"),
    ],
)
def test_a_folder_whose_facts_would_be_lost_is_refused(tmp_path, files, cause):
    write(tmp_path, files)
    with pytest.raises(InputError, match=cause):
        facts(tmp_path)


@pytest.mark.parametrize("name", ["path.csv", "."])
def test_a_claim_in_the_folder_of_facts_is_not_taken_for_facts(tmp_path, name):
    write(tmp_path, {"edge.csv": "1,2\n", "path.csv": "9,9\n"})
    assert facts(tmp_path, results=tmp_path / name) == {"edge": {(1, 2)}}
    assert result(tmp_path / name, given=tmp_path) == {"path": {(9, 9)}}


def test_one_file_claims_one_relation_and_a_folder_claims_all_outputs(tmp_path, nemo):
    [path] = write(tmp_path, {"out/path.csv": "1,2\n"})
    assert result(path, nemo) == {"path": {(1, 2)}}
    with pytest.raises(InputError, match=r"outputs 'loop', but the folder has no 'loops\.tsv'"):
        result(path.parent, nemo)
    write(tmp_path, {"out/out_loops.tsv": "", "out/log.txt": "done"})
    assert result(path.parent, nemo) == {"path": {(1, 2)}, "loop": set()}


@pytest.mark.parametrize(("name", "content"), [("paths.csv", ""), ("out.lp", "paths(1,2).")])
def test_a_claim_about_an_unknown_relation_is_refused(tmp_path, name, content):
    for source in (write(tmp_path, {name: content}), tmp_path, {"paths": []}):
        with pytest.raises(InputError, match="no relation 'paths'; did you mean 'path'"):
            result(source)


def test_a_result_that_claims_nothing_is_refused(tmp_path):
    for source in (tmp_path, {}, None):
        with pytest.raises(InputError, match="claims nothing"):
            result(source)


def test_a_relation_that_only_the_facts_know_can_be_claimed():
    given = {"edge": [], "extra": [(1,)]}
    assert result({"extra": [(1,)]}, given=given) == {"extra": {(1,)}}


def test_the_end_of_an_iri_names_a_file(tmp_path):
    program = "<http://x/out/p>(?X) :- <http://x/in/p>(?X)."
    file = write(tmp_path, {"p.csv": "1\n"})
    assert facts(file, program, "nemo") == {"http://x/in/p": {(1,)}}
    assert result(file, program, "nemo") == {"http://x/out/p": {(1,)}}


@pytest.mark.parametrize("cell", ["main(int)", "UNKNOWN", "a :- b", "end."])
def test_cells_that_look_like_atoms_stay_cells(tmp_path, cell):
    [file] = write(tmp_path, {"q.facts": f"{cell}\n"})
    assert facts(file, "p(X) :- q(X).") == facts(tmp_path, "p(X) :- q(X).") == {"q": {(cell,)}}


def test_a_path_that_is_not_there_is_named(tmp_path):
    with pytest.raises(InputError, match=r"edge\.csv: there is no such file"):
        facts(tmp_path / "edge.csv")
