"""Untrusted conversion of proofs, in every format, to the kernel's ordered steps."""

from dataclasses import dataclass

from datalog_verify.model.columns import Steps, Table
from datalog_verify.model.programs import Program

TREE, GRAPH, ORDERED_GRAPH = "tree", "graph", "ordered graph"


@dataclass
class Certificate:
    """Ordered steps, and whatever else came with them."""

    format: str
    steps: Steps
    program: Program | None = None
    facts: list[Table] | None = None
    claim: list[Table] | None = None
    finite_domain: bool = False
    text_order: bool | None = None
    """How its own program orders decimals, if it says."""
