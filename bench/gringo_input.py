"""The same rules and facts in gringo's syntax."""

import json
from pathlib import Path

from datalog_verify.lowering.normal_form import normalise
from datalog_verify.model.columns import Numbering
from datalog_verify.model.constants import Relation
from datalog_verify.model.programs import Atom, Variable
from datalog_verify.readers.facts import read_data
from datalog_verify.readers.programs import read_program


def write_gringo_input(source: Path, target: Path) -> None:
    program, vocabulary, tables, *_ = read_data(read_program(source), None)
    relations: Numbering[Relation] = Numbering()
    variables: Numbering[str] = Numbering()

    def term(value: object) -> str:
        if isinstance(value, Variable):
            return f"V{variables[value.variable]}"
        return str(value) if isinstance(value, int) else json.dumps(str(value))

    def atom(written: Atom) -> str:
        return f"r{relations[written.relation]}({','.join(map(term, written.terms))})"

    constants = list(map(term, vocabulary.constants.by_code))
    with target.open("w") as file:
        # Nothing is shown, which spares gringo the printing of the model.
        print("#show.", file=file)
        for rule in normalise(program):
            assert not rule.conditions, "no workload has conditions"
            body = [*map(atom, rule.body), *(f"not {atom(a)}" for a in rule.negated)]
            print(f"{atom(rule.head)} :- {', '.join(body)}.", file=file)
        for table in tables:
            name = relations[table.relation]
            file.writelines(f"r{name}({','.join(constants[c] for c in row)}).\n" for row in table)
