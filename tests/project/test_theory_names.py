"""The Lean names in docs/theory.md are declared, and the page lists every guarantee."""

import re

from support.project import ROOT

PAGE = (ROOT / "docs" / "theory.md").read_text("utf-8")
DECLARATION = r"\b(?:def|abbrev|structure|inductive|theorem) ([\w.?']+)"


def full_names(path):
    """Those of a file's declarations, and of its structures' fields."""
    code = re.sub(r"/-.*?-/|--[^\n]*", "", path.read_text("utf-8"), flags=re.DOTALL)
    scopes, structure = [], None
    for line in code.splitlines():
        if opened := re.match(r"namespace (\S+)|section\b|mutual\b", line):
            scopes += opened[1].split(".") if opened[1] else [None]
        elif closed := re.match(r"end\b(.*)", line):
            del scopes[-1 - closed[1].count(".") :]
        elif declared := re.search(DECLARATION, line):
            name = ".".join([*filter(None, scopes), declared[1]]).rpartition("_root_.")[2]
            structure = name if declared[0].startswith("structure") else None
            yield name
        elif structure and (field := re.match(r"  (\w+) :", line)):
            yield f"{structure}.{field[1]}"


def lean_column(text):
    listed, column = set(), None
    for line in text.splitlines():
        cells = [cell.strip() for cell in line.split("|")]
        if not line.startswith("|"):
            column = None
        elif "Lean" in cells:
            column = cells.index("Lean")
        elif column:
            listed.update(re.findall(r"`([^`]+)`", cells[column]))
    return listed


def test_the_tables_list_declared_names_only():
    declared = [name for path in (ROOT / "Datalog").rglob("*.lean") for name in full_names(path)]
    listed = lean_column(PAGE)
    assert len(listed) > 150
    assert {name for name in listed if not any(d.endswith(f".{name}") for d in declared)} == set()


def test_the_page_lists_exactly_the_guarantees():
    files = [ROOT / "Datalog" / "Guarantees.lean", *ROOT.glob("Datalog/Guarantees/*.lean")]
    stated = {name.rpartition(".")[2] for path in files for name in full_names(path)}
    section = PAGE.partition("\n## The guarantees\n")[2].partition("\n## ")[0]
    assert lean_column(section) == stated
