"""Each name in the table of docs/theory.md is declared in its development."""

import re

import pytest
from support.lean import ROOT

DECLARATIONS = {
    "Lean": ("Datalog", "*.lean", "def|abbrev|structure|inductive|theorem"),
    "Coq": (
        "kernel/theories",
        "*.v",
        "Definition|Fixpoint|Inductive|Record|Notation|Lemma|Theorem|Corollary|Example",
    ),
}


@pytest.mark.parametrize("assistant", DECLARATIONS)
def test_the_table_lists_declared_names_only(assistant):
    folder, pattern, keywords = DECLARATIONS[assistant]
    sources = "\n".join(path.read_text("utf-8") for path in (ROOT / folder).rglob(pattern))
    declared = set(re.findall(rf"^ *(?:{keywords}) ([\w.]+)", sources, re.MULTILINE))

    table = (ROOT / "docs" / "theory.md").read_text("utf-8").split("\n## ")[0]
    header, *rows = (row.split("|") for row in table.splitlines() if row.startswith("|"))
    column = header.index(f" {assistant} ")
    listed = {name for row in rows for name in re.findall(r"`([^`]+)`", row[column])}
    assert len(listed) > 50
    assert listed - declared == set()
