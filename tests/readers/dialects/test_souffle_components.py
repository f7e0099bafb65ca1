"""Components, with no engine at hand."""

import pytest
from datalog_verify import InputError, certify, explain, read_program, verify
from support.tables import write

GRAPH = """\
.comp Graph<T> {
  .decl edge(a:T, b:T)
  .decl linked(a:T, b:T) overridable
  linked(x, y) :- edge(x, y).
}
"""


def derives(text, **tables):
    claim = {name.replace("_", "."): rows for name, rows in tables.items()}
    return bool(certify(read_program(text, "souffle"), claim))


def test_instances_have_their_own_relations_and_types():
    text = GRAPH + '.init g = Graph<number> .init h = Graph<symbol> g.edge(1,2). h.edge("a","b").'
    assert derives(text, g_linked=[(1, 2)], h_linked=[("a", "b")])
    with pytest.raises(InputError, match="type"):
        read_program(text + " h.edge(1, 2).")


def test_an_override_replaces_the_inherited_rules():
    text = GRAPH + ".comp Back<U> : Graph<U> { .override linked linked(y, x) :- edge(x, y). }\n"
    text += ".init g = Back<number> g.edge(1, 2)."
    assert derives(text, g_linked=[(2, 1)])
    assert not derives(text, g_linked=[(1, 2), (2, 1)])


def test_an_override_takes_one_head_of_a_rule_and_one_fact_of_a_run():
    text = """.comp A { .decl p, q(x:number) overridable p(1). q(2). p(x), q(x) :- x = 3. }
        .comp B : A { .override p p(4). } .init b = B"""
    assert derives(text, b_p=[(4,)], b_q=[(2,), (3,)])


def test_a_parameter_can_be_a_component():
    text = """.comp One { .decl n(x:number) n(1). }
        .comp Next<Start> { .init s = Start .decl n(x:number) n(x + 1) :- s.n(x). }
        .comp Same<Base> : Base {}
        .init a = Next<One> .init b = Same<One>"""
    assert derives(text, a_s_n=[(1,)], a_n=[(2,)], b_n=[(1,)])


def test_the_nearest_declaration_wins_and_variables_keep_their_names():
    text = """.decl p, q(x:number) p(1). .type T <: symbol
        .comp Outer { .type T <: number .decl p(x:T) p(2).
            .comp Inner { .decl r(T:T) r(as(p, T)), q(p) :- p(p). } .init i = Inner }
        .init o = Outer"""
    assert derives(text, p=[(1,)], q=[(2,)], o_i_r=[(2,)])


def test_a_later_sibling_takes_a_clause_whose_head_it_declares():
    text = """.decl p(x:number) .comp A { p(1). } .comp B { .decl p(x:number) }
        .comp Both { .init a = A .init b = B } .init c = Both"""
    assert derives(text, p=[], c_b_p=[(1,)])


def test_files_and_proofs_have_qualified_names(tmp_path):
    text = GRAPH + ".init g = Graph<number>\n.input g.edge\n.output g.linked"
    write(tmp_path, {"p.dl": text, "in/g.edge.facts": "1\t2\n", "out/g.linked.csv": "1\t2\n"})
    program, facts, saved = tmp_path / "p.dl", tmp_path / "in", tmp_path / "saved"
    assert certify(program, tmp_path / "out", facts, save=saved)
    assert verify(program, saved, facts)
    assert "g.edge(1, 2)" in str(explain(program, "g.linked(1, 2)", facts))
    assert read_program(program).rules[0].location.line == 4


def test_each_component_takes_its_own_copy_of_an_included_file(tmp_path):
    text = '.comp A {\n.include "n.dl"\n}\n.comp B {\n.include "n.dl"\n}\n.init a = A .init b = B'
    write(tmp_path, {"p.dl": text, "n.dl": ".decl n(x:number)\nn(1)."})
    rules = read_program(tmp_path / "p.dl").rules
    assert [(rule.head.symbol, rule.location.line) for rule in rules] == [("a.n", 2), ("b.n", 2)]


DOUBLING = ".comp C0 {}" + "".join(
    f".comp C{n + 1} {{ .init a = C{n} .init b = C{n} }}" for n in range(40)
)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (".init a = A", "component A is not defined"),
        (".comp A<T> {} .init a = A", "1 parameters, not 0"),
        (".comp A {} .comp A {}", "defined twice"),
        (".comp A {} .init a = A .init a = A", "defined twice"),
        (".comp A : B {} .comp B : A {} .init a = A", "cycle"),
        (".comp A { .init a = A } .init a = A", "cycle"),
        (".comp A { .decl p() } .comp B : A { .override p } .init b = B", "not declared overrid"),
        (".comp A { .decl p() overridable .override p } .init a = A", "not inherited"),
        (".comp A { .decl p() output } .init a = A", "qualifiers in components"),
        (".override p", "outside of any component"),
        (".decl p(x:number) p(a.b) :- p(a.b).", "qualified name"),
        pytest.param(".comp A {" * 500 + "}" * 500, "limit of 64 levels", id="deep"),
        pytest.param(DOUBLING + ".init c = C40", "limit of 250,000", id="doubling"),
    ],
)
def test_faults_are_named_with_their_line(text, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read_program("\n" + text, "souffle")
    assert caught.value.line == 2
