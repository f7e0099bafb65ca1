"""Result tables for a workload that Nemo does not finish, from our own kernel."""

from collections.abc import Sequence
from pathlib import Path

from datalog_verify.kernel.checker import Checker
from datalog_verify.kernel.models import model_of
from datalog_verify.lowering.problem import lower
from datalog_verify.model.limits import Limits
from datalog_verify.readers.facts import read_data
from datalog_verify.readers.programs import read_program


def write_own_result(source: Path, outputs: Sequence[str], folder: Path) -> None:
    """The outputs must be derived relations over integers, as in all generated workloads."""
    program, vocabulary, tables, *_ = read_data(read_program(source), None)
    problem = lower(program, vocabulary, tables)
    with model_of(problem, Checker(), Limits()) as model:
        tables = [model.rows(relation) for relation in problem.derived if relation.name in outputs]
    spelled = list(map(str, vocabulary.constants.by_code)).__getitem__
    folder.mkdir(exist_ok=True)
    for table in tables:
        with (folder / f"{table.relation.name}.csv").open("w") as file:
            file.writelines(",".join(map(spelled, row)) + "\n" for row in table)
