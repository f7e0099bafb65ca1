"""Result tables for a workload that Nemo does not finish, from our own reconstruction."""

from collections.abc import Sequence
from pathlib import Path

import duckdb
import numpy as np
from datalog_verify.lowering.normal_form import normalise
from datalog_verify.model.columns import Vocabulary
from datalog_verify.model.matrices import matrix_of, tables_of_steps
from datalog_verify.readers.facts import read_facts
from datalog_verify.readers.programs import read_program
from datalog_verify.reconstruction import reconstruct


def write_own_result(source: Path, outputs: Sequence[str], folder: Path) -> None:
    """The outputs must be derived relations over integers, as in all generated workloads."""
    program, vocabulary = read_program(source), Vocabulary()
    facts = read_facts(program, None, vocabulary, None)
    tables = tables_of_steps(reconstruct(normalise(program), vocabulary, facts).steps, vocabulary)
    values = np.array(vocabulary.constants.by_code, np.int64)
    folder.mkdir(exist_ok=True)
    for name in outputs:
        rows = values[matrix_of([table for table in tables if table.relation.name == name])]
        with duckdb.connect() as database:
            database.register("result", {f"c{i}": rows[:, i].copy() for i in range(rows.shape[1])})
            database.table("result").write_csv(str(folder / f"{name}.csv"), header=False)
