"""Records, functors and aggregates, written as Soufflé's programs write them."""

from datalog_verify.model.constants import Constructed
from datalog_verify.model.programs import Aggregate, Call, Compound, Operation, Required, Term
from datalog_verify.readers.quoting import visible
from datalog_verify.readers.syntax.lexicon import PRODUCT, Lexicon

RECORD = "[]"
"""The constructor of all records. That of a branch is its name after a `$`."""
NIL = Constructed("nil")

SUBSTRING = "substrings that cut a character in two are not supported"
ALL_BITS = 2**64 - 1

_INFIX = {"and": "band", "or": "bor", "xor": "bxor", "pow": "^"}
_PREFIX = {"bytes": "strlen", "symbol": "to_string", "integer": "to_number"}


def spell_own(lexicon: Lexicon, term: Term) -> str | None:
    def infix(left: Term, operator: str, right: Term) -> str:
        first, second = (lexicon.spell_term(side, PRODUCT + 1) for side in (left, right))
        return f"({first} {operator} {second})"

    match term:
        case Constructed(name, terms) | Compound(constructor=name, terms=terms):
            listed = lexicon.spell_terms(terms)
            if name == RECORD:
                return f"[{listed}]"
            return name if term == NIL else f"{visible(name)}({listed})"
        case Required(
            operand=Call(operands=[Call(operands=[text, start]), Call(operands=[length, _])])
        ) if term.message == SUBSTRING:
            return f"substr({lexicon.spell_terms((text, start, length))})"
        case Call(function="and", operands=[operand, int(mask)]) if mask == ALL_BITS:
            return lexicon.spell_term(operand, PRODUCT + 1)
        case Call(function=name, operands=[left, right]) if name in _INFIX:
            return infix(left, _INFIX[name], right)
        case Call(function=name) if name in _PREFIX:
            return f"{_PREFIX[name]}({lexicon.spell_terms(term.operands)})"
        case Operation(operator="div", right=Call(function="pow", operands=[2, amount])):
            return infix(term.left, "bshr", amount)
        case Aggregate(function=function, elements=[element]):
            value = "" if function == "count" else f" {lexicon.spell_terms(element.terms[:1])}"
            return f"{function}{value} : {{ {lexicon.spell_goals(element)} }}"
    return None
