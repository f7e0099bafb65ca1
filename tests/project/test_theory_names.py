"""Each Lean name in the tables of docs/theory.md is declared."""

import re

from support.project import ROOT


def test_the_tables_list_declared_names_only():
    sources = "\n".join(path.read_text("utf-8") for path in (ROOT / "Datalog").rglob("*.lean"))
    declared = re.findall(r"\b(?:def|abbrev|structure|inductive|theorem) ([\w.?']+)", sources)
    listed, column = set(), None
    for line in (ROOT / "docs" / "theory.md").read_text("utf-8").splitlines():
        cells = [cell.strip() for cell in line.split("|")]
        if not line.startswith("|"):
            column = None
        elif "Lean" in cells:
            column = cells.index("Lean")
        elif column:
            listed.update(re.findall(r"`([^`]+)`", cells[column]))
    assert len(listed) > 50
    known = {name.rpartition(".")[2] for name in declared}
    assert {name for name in listed if name.rpartition(".")[2] not in known} == set()
