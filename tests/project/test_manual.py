"""The examples in the README and the manual do what they show, and their references hold."""

import json
import os
import re
import shlex
import shutil
import subprocess

import datalog_verify
import pytest
from datalog_verify.kernel.checker import run_checker
from support.project import COMMAND, ROOT, environment

PAGES = [
    page.relative_to(ROOT).as_posix()
    for pattern in ("README.md", "CONTRIBUTING.md", "docs/*.md", "examples/*/README.md")
    for page in sorted(ROOT.glob(pattern))
]
RUN_ELSEWHERE = {"examples/finite-models/README.md"}  # By test_eval_input.py.
ENGINES = {"clingo", "swipl"}
FLAGS_OF_ENGINES = {
    *("--export", "--export-dir", "--trace", "--trace-output"),  # Nemo
    *("--disable-transformers", "--version"),  # Soufflé
    *("--outf", "--text"),  # clingo
}
FLAG = r"(?<![\w-])--[a-z][a-z-]*[a-z](?![\w-])"


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text_of(page), re.DOTALL)


def pages_with(language):
    return [page for page in PAGES if blocks(page, language)]


def prose_of(path):
    return re.sub(r"```.*?```", "", text_of(path), flags=re.DOTALL)


def anchors_of(path):
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose_of(path), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {}
    for example in blocks(page, "python"):
        exec(example, names)


@pytest.mark.parametrize("page", sorted(set(pages_with("console")) - RUN_ELSEWHERE))
def test_console_examples(page, tmp_path):
    """A page is one shell session. A line of `...` stands for any lines."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    launcher = tmp_path / "datalog-verify"
    launcher.write_text(f'#!/bin/sh\nexec {shlex.join(COMMAND)} "$@"\n')
    launcher.chmod(0o755)
    env = environment(PATH=f"{tmp_path}{os.pathsep}{os.environ['PATH']}", PYTHONIOENCODING="utf-8")
    folder = tmp_path
    entries = re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]
    assert entries
    for entry in entries:
        command, _, shown = entry.partition("\n")
        name, *arguments = shlex.split(command)
        if name == "cd":
            folder /= arguments[0]
            continue
        if name in ENGINES and shutil.which(name) is None:
            pytest.skip(f"{name} is not installed")
        result = subprocess.run(
            command,
            shell=True,
            cwd=folder,
            env=env,
            input="",
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )
        pattern = ".*".join(map(re.escape, re.split(r"(?m)^\.\.\.\n", shown)))
        assert result.stderr == "", command
        assert re.fullmatch(pattern, result.stdout, re.DOTALL), f"$ {command}\n{result.stdout}"


def test_the_example_rules_mean_what_they_seem_to():
    [rules] = blocks("docs/rules.md", "prolog")
    facts = {"edge": [("a", "b"), ("b", "c")], "node": [("a",), ("c",)], "depth": [("a", 9)]}
    result = {"sink": [("c",)], "depth": [("a", 9), ("b", 10)]}
    assert datalog_verify.certify(rules, result, facts)


def test_the_example_model_can_be_used():
    values = map(json.loads, blocks("docs/first-order.md", "json"))
    [model] = [value for value in values if "domain" in value]
    assert datalog_verify.evaluate(model, "even(zero) & less(zero, next(zero)) & not raining")


def test_the_example_requests_are_answered():
    values = [json.loads(block) for page in PAGES for block in blocks(page, "json")]
    requests = {value["command"]: value for value in values if "command" in value}
    assert {command: run_checker(request)["verdict"] for command, request in requests.items()} == {
        "check": "valid",
        "evaluate": "evaluated",
        "unify": "unifiable",
        "solve": "valid",
        "eval": "true",
    }


def test_every_field_of_a_verdict_is_described():
    exports = [getattr(datalog_verify, name) for name in datalog_verify.__all__]
    models = [each for each in exports if re.search("Verdict|Failure|Expl|Eval", each.__name__)]
    assert len(models) == 7
    described = set(re.findall(r"`(\w+)`", text_of("docs/python.md")))
    assert {field for model in models for field in model.model_fields} - described == set()


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose_of(page)):
        file, _, anchor = link.partition("#")
        target = (ROOT / page).parent / file if file else ROOT / page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(link)
    assert broken == []


@pytest.mark.parametrize("page", PAGES)
def test_named_files_exist(page):
    folders = "bench|build-aux|Datalog|docs|examples|python|tests"
    paths = re.findall(rf"(?<![\w./(-])(?:{folders})/[\w./-]*\w", text_of(page))
    assert [path for path in paths if not (ROOT / path).exists()] == []


def test_the_code_names_only_pages_that_exist():
    patterns = ("Datalog/**/*.lean", "python/**/*.py", "tests/**/*.py", "bench/*.py")
    code = "".join(text_of(path) for pattern in patterns for path in ROOT.glob(pattern))
    assert set(re.findall(r"\bdocs/[\w-]+\.md", code)) - set(PAGES) == set()


def test_the_readme_lists_every_page():
    readme = text_of("README.md")
    assert [page for page in PAGES if page.startswith("docs/") and f"({page})" not in readme] == []


def test_the_manual_and_the_commands_have_the_same_flags(cli):
    commands = re.findall(r"^\| `([a-z]+)[ `]", text_of("README.md"), re.MULTILINE)
    helps = [cli(command, "--help") for command in commands]
    assert {result.returncode for result in helps} == {0}
    usages = [result.stdout.partition("\n\n")[0] for result in helps]
    offered = set(re.findall(FLAG, "".join(result.stdout for result in helps)))
    described = set(re.findall(FLAG, "".join(map(text_of, PAGES))))
    assert described - offered - FLAGS_OF_ENGINES == set()
    assert set(re.findall(FLAG, "".join(usages))) - described == set()
