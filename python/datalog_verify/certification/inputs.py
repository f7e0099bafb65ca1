"""Read all that `certify` is about."""

from pathlib import Path

from datalog_verify.destinations import check_destinations
from datalog_verify.lowering.problem import require_meaning
from datalog_verify.model.programs import Program
from datalog_verify.options import Options
from datalog_verify.readers.facts import Data, Sources, listed, paths_in, read_data


def read_inputs(
    source: Program | str | Path, result: Sources, facts: Sources, options: Options
) -> Data:
    result, facts, tables = listed(result), listed(facts), options.table_options
    program = options.read_program(source, facts, result)
    require_meaning(program, allow_unsafe=options.finite_domain)
    data = read_data(program, facts, tables, result=result, has_result=True)
    named = [*paths_in(facts), *paths_in(result)]
    check_destinations(options, program, [*data.facts, *data.claim], named)
    return data
