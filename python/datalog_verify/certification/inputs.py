"""Read all that `certify` is about."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from datalog_verify.model.columns import Table, Vocabulary
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Program
from datalog_verify.options import Options
from datalog_verify.readers.atomic import check_destination
from datalog_verify.readers.facts import Sources, paths_in, read_facts, read_result
from datalog_verify.readers.programs import read_program


class Inputs(NamedTuple):
    program: Program
    vocabulary: Vocabulary
    facts: list[Table]
    claim: list[Table]


def read_inputs(
    source: Program | str | Path, result: Sources, facts: Sources, options: Options
) -> Inputs:
    program, vocabulary = read_program(source, options.dialect), Vocabulary()
    # Each is read twice.
    result, facts = (list(s) if isinstance(s, Iterator) else s for s in (result, facts))
    tables = read_facts(program, facts, vocabulary, options.table_options, results=result)
    claim = read_result(program, result, vocabulary, options.table_options, facts=facts)
    if options.save is not None:
        target = check_destination(options.save)
        files: set[Path | str | None] = {program.file, *paths_in(facts), *paths_in(result)}
        files.update(table.source for table in (*tables, *claim))
        files.update(rule.location.file for rule in program.rules if rule.location)
        if any(Path(os.path.realpath(file)) == target for file in files if file is not None):
            raise InputError("is an input, and the certificate would replace it", str(options.save))
    return Inputs(program, vocabulary, tables, claim)
