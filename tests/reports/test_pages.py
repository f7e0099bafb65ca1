"""The pages of --html and the outputs for Jupyter, in a real browser, from local files."""

import json
import shutil
from functools import partial

import pytest
from datalog_verify import (
    Atom,
    Inference,
    OrderedProofGraph,
    ProofGraph,
    ProofTree,
    Step,
    certify,
    explain,
    solve,
    unify,
    verify,
)
from datalog_verify.cli import main
from datalog_verify.reports import page as pages
from datalog_verify.reports import steps
from datalog_verify.reports.graph import GIVEN, Graph
from datalog_verify.reports.report import Report
from datalog_verify.verification import page as check_page
from support.project import ROOT
from support.reference import json_atom

EXAMPLE = ROOT / "examples" / "advisories"
RULES, FACTS = EXAMPLE / "rules.dl", EXAMPLE / "facts"
INPUTS = ("--program", RULES, "--facts", FACTS)
REACH = "at(0).\nat(Y) :- at(X), edge(X, Y).\n"
MARKUP = [
    "</script><script>window.ran=1</script>",
    "<img src=x onerror=window.ran=1>",
    "<!--<script>",
    "&lt;&amp; '$x$'",
]
QUIET = ["--disable-quic", "--disable-sync", "--disable-background-networking"]


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("chromium is not on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def visit(browser):
    """Opens a file. The test fails if that page reports an error or asks for anything else."""
    contexts, trouble = [], []

    def open_file(path, **options):
        contexts.append(browser.new_context(offline=True, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", trouble.append)
        page.on("console", lambda message: trouble.append(message.text))
        page.on("request", lambda r: r.url == path.as_uri() or trouble.append(r.url))
        page.goto(path.as_uri(), timeout=120_000)
        return page

    yield open_file
    for context in contexts:
        context.close()
    assert trouble == []


@pytest.fixture
def written(tmp_path):
    """Runs a command with --html, and returns the page's path."""

    def run(status, *arguments):
        path = tmp_path / "page.html"
        assert main([*map(str, arguments), "--html", str(path)]) == status
        return path

    return run


def file(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def chain(folder, length):
    edges = "".join(f"{n},{n + 1}\n" for n in range(length))
    return file(folder, "reach.dl", REACH), file(folder, "edge.csv", edges)


def chain_certificate(folder, length, wrong_at=None):
    """The arguments that check a proof of at(length), of 2 * length + 1 steps."""
    program, edges = chain(folder, length)
    listed = [{"label": json_atom(("at", 0)), "predecessors": []}]
    for n in range(length):
        premises = [2 * n, 2 * n + 1]
        listed.append({"label": json_atom(("edge", n, n + 1)), "predecessors": []})
        premises = premises[::-1] if n + 1 == wrong_at else premises
        listed.append({"label": json_atom(("at", n + 1)), "predecessors": premises})
    certificate = file(folder, "proof.json", json.dumps({"graph": {"edges": listed}}))
    return "check", certificate, "--program", program, "--facts", edges


def labels(page, rows=".dlv-row"):
    return page.locator(f"{rows} .dlv-label").all_text_contents()


def selected(page):
    """The label of the selected row, which must be in sight."""
    # One script reads it all, after the pending scroll events, so no drawing can come between.
    label, box, frame = page.locator(".dlv-tree").evaluate(
        """async (tree) => {
          await new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn)));
          const row = tree.querySelector(".dlv-row[aria-selected=true]");
          const boxes = [row, tree].map((part) => part.getBoundingClientRect().toJSON());
          return [row.querySelector(".dlv-label").textContent, ...boxes];
        }"""
    )
    assert frame["top"] - 2 <= box["top"] < box["bottom"] <= frame["bottom"] + 2
    return label


def counts(page):
    rows = [row.split("\t") for row in page.locator("tbody tr").all_inner_texts()]
    return {name: numbers for name, *numbers in rows}


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_a_proof_folds_by_mouse_and_by_keyboard(written, visit):
    page = visit(written(0, "check", EXAMPLE / "right.json", *INPUTS))
    assert page.locator(".dlv-verdict").text_content() == "valid"
    assert counts(page)["depends/2"] == ["9", "2"]
    everything = labels(page)
    assert "rules.dl:9" in page.locator(".dlv-row").first.text_content()
    page.locator(".dlv-knob").nth(1).click()
    assert labels(page) == [*everything[:2], *everything[7:]]
    page.keyboard.press("ArrowRight")
    assert labels(page) == everything
    page.keyboard.press("ArrowDown")
    assert selected(page) == everything[2]
    press(page, "Fold all")
    assert labels(page) == everything[:1]
    press(page, "Unfold all")
    assert labels(page) == everything


def test_search_unfolds_the_way_to_each_match(written, visit):
    page = visit(written(0, "check", EXAMPLE / "right.json", *INPUTS))
    press(page, "Fold all")
    search, found = page.get_by_role("searchbox"), page.get_by_role("status")
    search.fill("DEPENDS(")
    assert (selected(page), found.text_content()) == ("depends(web, http)", "1 of 2")
    search.press("Enter")
    assert (selected(page), found.text_content()) == ("depends(http, tls)", "2 of 2")
    search.fill("uses(checkout,web)")
    assert labels(page, ".dlv-match") == ["uses(checkout, web)"]
    search.fill(".*")
    assert found.text_content() == "no match"


def test_a_shared_step_is_unfolded_once_and_knows_its_users(written, visit, tmp_path):
    program = file(tmp_path, "p.dl", "top :- l, r. l :- both. r :- both. both :- base. base.")
    page = visit(written(0, "explain", program, "top"))
    assert labels(page) == ["top", "l", "both", "base", "r", "both"]
    press(page, "shared: go to its proof")
    assert page.locator(".dlv-box").all_text_contents() == ["base", "both", "l", "r"]
    page.locator(".dlv-box").last.click()
    assert selected(page) == "r"


def test_the_faulty_step_is_marked_and_later_ones_are_not_vouched_for(written, visit):
    page = visit(written(1, "check", EXAMPLE / "wrong.json", *INPUTS))
    assert page.locator(".dlv-verdict").text_content() == "invalid"
    assert labels(page, ".dlv-row.dlv-fault") == [selected(page)] == ['vulnerable(zip, "ADV-207")']
    assert "Release < Fix is false" in page.locator(".dlv-row.dlv-fault").text_content()
    assert labels(page, ".dlv-row.dlv-unchecked") == ['exposed(search, "ADV-207")']


def test_a_missing_fact_is_marked(written, visit):
    page = visit(written(1, "check", EXAMPLE / "right.json", *INPUTS, "--complete"))
    assert page.locator(".dlv-verdict").text_content() == "inexact"
    assert page.locator(".dlv-headline").text_content().startswith(f"{selected(page)} is missing")


def test_assumed_leaves_are_told_from_given_ones(written, visit, tmp_path):
    page = visit(written(0, *chain_certificate(tmp_path, 1)[:4], "--assume-leaves"))
    assert labels(page, ".dlv-row.dlv-assumed") == ["edge(0, 1)"]
    assert "taken on trust" in page.locator("dl").text_content()


@pytest.mark.parametrize("premises", [[1], [0], [7]])
def test_cycles_and_dangling_premises_are_drawn(premises, written, visit, tmp_path):
    listed = [{"label": json_atom(("p", n)), "predecessors": [premises, [0]][n]} for n in (0, 1)]
    certificate = file(tmp_path, "proof.json", json.dumps({"graph": {"edges": listed}}))
    program = file(tmp_path, "p.dl", "p(X) :- p(Y), X != Y.")
    page = visit(written(1, "check", certificate, "--program", program))
    assert selected(page) == labels(page, ".dlv-row.dlv-fault")[0] == "p(0)"
    assert "p(1)" in labels(page)


def test_each_step_is_credited_to_the_rule_that_fits(written, visit, tmp_path):
    program = file(tmp_path, "p.dl", "p(X) :- n(X), X < 2.\np(X) :- n(X), X > 1.\nn(1). n(2).")
    result = file(tmp_path, "p.csv", "1\n2\n")
    page = visit(written(0, "certify", program, "--result", result))
    notes = page.locator(".dlv-row.dlv-derived .dlv-note").all_text_contents()
    assert dict(zip(labels(page, ".dlv-row.dlv-derived"), notes, strict=True)) == {
        "p(1)": "by p.dl:1",
        "p(2)": "by p.dl:2",
    }


def test_wrong_rows_come_with_their_proofs_and_their_reasons(written, visit, tmp_path):
    result = file(tmp_path, "vulnerable.csv", "tls,ADV-101\nzip,ADV-207\n")
    page = visit(written(1, "certify", RULES, "--facts", FACTS, "--result", result))
    assert counts(page) == {"vulnerable/2": ["2", "2", "1", "1"]}
    assert labels(page, ".dlv-row.dlv-fault") == [
        'vulnerable(zip, "ADV-207")',
        "23 < 23",
        'vulnerable(xml, "ADV-315")',
    ]
    assert "pinned(xml, 12)" in labels(page)
    assert "exposed/2" in page.locator("dl").text_content()


def test_a_fault_deep_in_100_000_steps_is_revealed_with_few_elements(written, visit, tmp_path):
    page = visit(written(1, *chain_certificate(tmp_path, 50_000, wrong_at=20_000)))
    assert page.locator(".dlv-remark").count() == 0
    assert selected(page) == "at(20000)"
    press(page, "Unfold all")
    page.get_by_role("searchbox").fill("edge(0,1)")
    assert selected(page) == "edge(0, 1)"
    assert page.locator("[aria-selected=true]").bounding_box()["width"] < 1280
    press(page, "Show the fault")
    assert selected(page) == "at(20000)"
    assert page.locator("*").count() < 1000


def test_more_rows_than_a_browser_can_lay_out_scroll_to_the_last(visit, tmp_path):
    graph = Graph()
    leaf, last = graph.add("leaf", GIVEN), graph.add("last", GIVEN)
    graph.roots = [graph.add(f"p({n})", GIVEN, [leaf] * 999 + [last]) for n in range(400)]
    pages.write_page(tmp_path / "wide.html", Report("valid", True, "", graph=graph))
    page = visit(tmp_path / "wide.html")
    press(page, "Unfold all")
    page.get_by_role("tree").press("End")
    assert selected(page) == "last"
    page.get_by_role("tree").press("ArrowLeft")
    assert selected(page) == "p(399)"


def test_scrolling_keeps_the_rows_in_sight_and_the_text_selected_in_them(written, visit, tmp_path):
    page = visit(written(0, *chain_certificate(tmp_path, 200)))
    press(page, "Unfold all")
    label = page.locator(".dlv-label").nth(10)
    text = label.text_content()
    label.evaluate("label => getSelection().selectAllChildren(label)")
    for top in (8 * 26, 0):
        page.get_by_role("tree").evaluate(
            """(tree, top) => new Promise((scrolled) => {
              tree.addEventListener("scroll", () => scrolled(), { once: true });
              tree.scrollTop = top;
            })""",
            top,
        )
        assert page.evaluate("getSelection().toString()") == text
        assert labels(page)[0] == ("at(196)" if top else "at(200)")


def test_a_cut_proof_says_so_and_keeps_its_fault(written, visit, tmp_path, monkeypatch):
    monkeypatch.setattr(check_page, "graph_of_steps", partial(steps.graph_of_steps, most=100))
    page = visit(written(1, *chain_certificate(tmp_path, 500, wrong_at=250)))
    assert "is cut: 99 of its 1,001 steps" in page.locator(".dlv-remark").text_content()
    assert selected(page) == "at(250)"
    assert counts(page)["at/1"] == ["1", "501"]
    page.get_by_role("searchbox").fill("left out")
    assert selected(page).startswith("at(")


def test_iris_are_whole_in_the_tree_and_brief_in_the_boxes(written, visit, tmp_path):
    fact = "p(<http://example.org/terms#one>)"
    page = visit(written(0, "explain", file(tmp_path, "p.rls", f"{fact} ."), fact))
    assert (labels(page), page.locator(".dlv-box").text_content()) == ([fact], "p(<…one>)")


@pytest.mark.parametrize("atom", ["p(a)", "q(a)"])
def test_markup_in_constants_stays_text(atom, written, visit, tmp_path):
    row = ", ".join(f'"{text}"' for text in MARKUP)
    rules = f"e(a, {row}). p(X) :- e(X, {row}). q(X) :- p(X), not e(X, {row})."
    page = visit(written(atom == "q(a)", "explain", file(tmp_path, "<b>.dl", rules), atom))
    assert f"e(a, {row})" in labels(page)
    assert "<b>.dl:1" in page.locator(".dlv-tree").text_content()
    assert page.locator("img, b").count() == 0
    assert page.evaluate("window.ran") is None


def test_the_page_follows_the_colour_scheme_and_reads_without_scripts(written, visit):
    path = written(0, "explain", RULES, "uses(reports, xml)", "--facts", FACTS)
    red = "+getComputedStyle(document.querySelector('.dlv-proof')).backgroundColor.match(/\\d+/)"
    assert visit(path, color_scheme="dark").evaluate(red) < 50 < visit(path).evaluate(red)
    text = visit(path, java_script_enabled=False).locator("pre").text_content()
    assert "└─ depends(pdf, xml)  given" in text


def notebook(visit, folder, *values):
    """Adds each output as Jupyter does: as inner HTML, whose scripts are then made anew."""
    page = visit(file(folder, "notebook.html", "<!doctype html><meta charset=utf-8><dl id=own>"))
    before = page.evaluate("Object.keys(window)")
    for value in values:
        page.evaluate(
            """html => {
              const cell = document.body.appendChild(document.createElement("article"));
              cell.innerHTML = html;
              for (const old of cell.querySelectorAll("script")) {
                const made = document.createElement("script");
                if (old.type) made.type = old.type;
                made.textContent = old.textContent;
                old.replaceWith(made);
              }
            }""",
            value._repr_html_(),
        )
    assert page.evaluate("Object.keys(window)") == before
    assert page.evaluate("getComputedStyle(document.getElementById('own')).borderWidth") == "0px"
    return page, page.locator("article").all()


def test_outputs_in_one_notebook_do_not_clash(visit, tmp_path):
    explanation = explain(RULES, "uses(reports, xml)", FACTS)
    _, (first, second) = notebook(visit, tmp_path, explanation, explanation)
    press(first, "Fold all")
    second.get_by_role("searchbox").fill("depends")
    assert (labels(first), len(labels(second))) == (["uses(reports, xml)"], 4)
    assert (selected(first), selected(second)) == ("uses(reports, xml)", "depends(pdf, xml)")


def test_every_verdict_and_proof_draws_itself_and_keeps_markup_as_text(visit, tmp_path):
    text = MARKUP[0] + MARKUP[1]
    leaf, top = (Atom(symbol=name, terms=(text,)) for name in "ep")
    tree = ProofTree(atom=top, children=[ProofTree(atom=leaf)])
    rule = "p(X) :- e(X)."
    drawn = [
        ("proof", tree),
        ("proof", ProofGraph(inferences=[Inference(atom=top, premises=[leaf])])),
        ("proof", OrderedProofGraph(steps=[Step(atom=leaf), Step(atom=top, premises=[0, 9])])),
        ("valid", verify(rule, tree, [leaf])),
        ("invalid", verify("p(X) :- e(X), X < 0.", tree, [leaf])),
        ("inexact", certify(rule, {"p": []}, [leaf])),
        ("does not hold", explain(rule, top)),
        ("unifiable", unify(f"X = '{text}'")),
        ("valid", solve(f"p('{text}').", "p(X)")),
    ]
    page, cells = notebook(visit, tmp_path, *(value for _, value in drawn))
    assert page.locator(".dlv-verdict").all_text_contents() == [word for word, _ in drawn]
    assert all(text in cell.inner_text() for cell in cells)
    assert page.locator("img").count() == 0


def test_a_notebook_gets_the_top_of_a_deep_tree(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "NOTEBOOK_STEPS", 1000)
    tree = ProofTree(atom=Atom(symbol="n", terms=(0,)))
    for n in range(1, 3000):
        tree = ProofTree(atom=Atom(symbol="n", terms=(n,)), children=[tree])
    _, (cell,) = notebook(visit, tmp_path, tree)
    assert "1,000 of its 3,000 steps" in cell.locator(".dlv-remark").text_content()
    assert selected(cell) == "n(2999)"


def test_a_bad_destination_is_refused_and_nothing_is_lost(tmp_path, capsys):
    program, edges = chain(tmp_path, 1)
    for target, cause in [(program, "not an HTML page"), (tmp_path / "no" / "p.html", "folder")]:
        arguments = ["explain", program, "at(1)", "--facts", edges, "--html", target]
        assert main([*map(str, arguments)]) == 2
        assert cause in capsys.readouterr().err
    assert program.read_text() == REACH


def test_a_failed_write_leaves_the_old_page(written, tmp_path, monkeypatch, capsys):
    def full(_):
        raise OSError(28, "No space left on device")

    old = file(tmp_path, "page.html", "old")
    monkeypatch.setattr("os.fsync", full)
    written(3, "explain", RULES, "uses(reports, xml)", "--facts", FACTS, "--force")
    assert (old.read_text(), [*tmp_path.iterdir()]) == ("old", [old])
    assert capsys.readouterr().out == ""
