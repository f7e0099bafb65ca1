"""Soufflé proves the program that its optimiser made, which may have other rules and relations."""

from collections.abc import Collection

from datalog_verify.model.programs import Program

_TRANSFORMERS = ("RemoveRelationCopies", "MinimiseProgram", "ReduceExistentials", "InlineRelations")
FLAG = "--disable-transformers=" + ",".join(f"{name}Transformer" for name in _TRANSFORMERS)


def is_made_up(relation: str) -> bool:
    """No program can spell the names that the optimiser gives."""
    return "+" in relation or "@" in relation


def sign_of_optimising(
    program: Program, head: str, premises: Collection[str], kept: Collection[str]
) -> str | None:
    """What the optimiser did, if that can be why a step fits no rule.

    `kept` are the relations in the bodies of the rules that Soufflé lists with its proofs.
    """
    for name in filter(is_made_up, (head, *premises)):
        magic = ", and without magic sets" if "@" in name else ""
        return f"it adds the relation {name}; run Soufflé with {FLAG}{magic}"
    if not kept or not set(premises).issubset(kept):
        return None
    removed = {rule.head.symbol for rule in program.rules}.difference(kept)
    removed -= {each.name for each in (*program.inputs, *program.outputs)}
    for rule in program.rules:
        for atom in rule.body if rule.head.symbol == head else ():
            if atom.symbol in removed:
                return f"it does without {atom.symbol}; run Soufflé with {FLAG}"
    return None
