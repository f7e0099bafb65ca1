"""The examples in the README and the manual do what they show."""

import re
import shlex

import pytest
from conftest import ROOT


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/explain.md"])
def test_python_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    examples, names = blocks(page, "python"), {}
    assert examples
    for example in examples:
        exec(example, names)


@pytest.mark.parametrize("page", ["README.md", "docs/explain.md"])
def test_console_examples(cli, page):
    folder, checked = ROOT, 0
    for session in blocks(page, "console"):
        for entry in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
            command, _, shown = entry.partition("\n")
            name, *arguments = shlex.split(command)
            if name == "cd":
                folder = folder / arguments[0]
            else:
                assert name == "datalog-verify"
                pattern = ".*".join(map(re.escape, shown.split("...\n")))
                assert re.fullmatch(pattern, cli(*arguments, cwd=folder).stdout, re.DOTALL)
                checked += 1
    assert checked


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+\.(?:md|png|svg))[#)]", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []
