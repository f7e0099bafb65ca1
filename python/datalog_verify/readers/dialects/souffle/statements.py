"""Parsed statements with their places, and the renaming of their relations and types."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from lark import Token, Tree

from datalog_verify.model.programs import Location
from datalog_verify.readers.dialects.souffle.values import LEXICON
from datalog_verify.readers.syntax.grammar import Node, children, kind

Names = Mapping[str, str]

_FACT = re.compile(rf"({LEXICON.relation})\((?:[ ,]|{LEXICON.constant})*\) *\.\s*")


class Statement(NamedTuple):
    location: Location
    node: Node
    body: tuple["Statement", ...] = ()
    """What stands between a component's braces."""


def single_facts(node: Node) -> Iterator[Node]:
    """Each fact of a run as a token of its own. Any other statement stays as it is."""
    if not isinstance(node, Token):
        yield node
        return
    line = node.line or 1
    for fact in _FACT.finditer(node):
        yield Token(node.type, fact[0], line=line)
        line += fact[0].count("\n")


def single_heads(node: Node) -> list[Node]:
    """A rule for each head. Any other statement stays as it is."""
    if kind(node) != "rule" or kind(children(node)[0]) != "conjunction":
        return [node]
    heads, *body = children(node)
    return [Tree("rule", [head, *body]) for head in children(heads)]


def head_of(clause: Node) -> str:
    """The relation of a single fact, or of a rule with a single head."""
    while children(clause):
        clause = children(clause)[0]
    return str(clause).partition("(")[0]


def names_under(node: Node) -> list[str]:
    return [str(part) for part in children(node) if kind(part) == "NAME"]


def defined_types(node: Node) -> list[str]:
    """The type that a statement defines, and its branches, which Soufflé renames alike."""
    branches = (part for part in children(node) if kind(part) not in ("NAME", "attribute"))
    return [names_under(node)[0], *(name for part in branches for name in names_under(part)[:1])]


def renamed(node: Node, relations: Names, types: Names) -> Node:
    """The statement with other names for some relations and types. Variables keep theirs."""
    if isinstance(node, Token):
        if node.type != "FACTS" or (name := head_of(node)) not in relations:
            return node
        return node.update(value=relations[name] + node.removeprefix(name))
    parts = [renamed(part, relations, types) for part in node.children]
    match node.data, parts:
        case "type", _:
            return _retyped(node, types)
        case "attribute", [field, of_type]:
            parts = [field, _as(of_type, types)]
        case "names", _:
            parts = [_as(part, relations) for part in parts]
        case "call", ["as", operand, target]:
            parts = [parts[0], operand, _as(target, types)]
        case "call", [relation, *arguments]:
            parts = [_as(relation, relations), *arguments]
        case "branch", _:
            at = list(map(kind, parts)).index("NAME")
            parts[at] = _as(parts[at], types)
    return Tree(node.data, parts)


def _retyped(node: Node, types: Names) -> Node:
    """In a type's definition, all names but those of fields are types or branches."""
    if isinstance(node, Token):
        return _as(node, types)
    if node.data == "attribute":
        return renamed(node, {}, types)
    return Tree(node.data, [_retyped(part, types) for part in node.children])


def _as(node: Node, names: Names) -> Node:
    if isinstance(node, Token) and node.type == "NAME" and node in names:
        return node.update(value=names[node])
    return node
