"""Read all that `certify` is about."""

import os
from pathlib import Path

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Program
from datalog_verify.options import Options
from datalog_verify.readers.atomic import check_destination
from datalog_verify.readers.facts import Data, Sources, listed, paths_in, read_data
from datalog_verify.readers.programs import read_program


def read_inputs(
    source: Program | str | Path, result: Sources, facts: Sources, options: Options
) -> Data:
    result, facts, tables = listed(result), listed(facts), options.table_options
    program = read_program(
        source, options.dialect, facts=facts, results=result, table_options=tables
    )
    data = read_data(program, facts, tables, result=result, has_result=True)
    if options.save is not None:
        target = check_destination(options.save)
        files: set[Path | str | None] = {program.file, *paths_in(facts), *paths_in(result)}
        files.update(table.source for table in (*data.facts, *data.claim))
        files.update(rule.location.file for rule in program.rules if rule.location)
        if any(Path(os.path.realpath(file)) == target for file in files if file is not None):
            raise InputError("is an input, and the certificate would replace it", str(options.save))
    return data
