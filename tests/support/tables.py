"""Reading tables back as sets of rows, for the tests of the table readers."""

from datalog_verify.model.columns import Vocabulary
from datalog_verify.readers.facts import TableOptions, read_facts, read_result
from datalog_verify.readers.programs import read_program

CLOSURE = "path(X,Y) :- edge(X,Y). path(X,Z) :- edge(X,Y), path(Y,Z)."


def write(folder, files):
    for name, content in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return [folder / name for name in files]


def rows_of(tables, vocabulary):
    decoded = {}
    for table in tables:
        name, arity = table.relation
        cells = [vocabulary.constants.by_code[code] for code in table.cells]
        assert len(cells) == table.rows * arity
        rows = {tuple(cells[row * arity : (row + 1) * arity]) for row in range(table.rows)}
        decoded.setdefault(name, set()).update(rows)
    return decoded


def facts(sources, program=CLOSURE, dialect=None, results=None, **options):
    vocabulary = Vocabulary()
    program = read_program(program, dialect)
    tables = read_facts(program, sources, vocabulary, TableOptions(**options), results=results)
    return rows_of(tables, vocabulary)


def result(sources, program=CLOSURE, dialect=None, given=None, **options):
    vocabulary, options = Vocabulary(), TableOptions(**options)
    program = read_program(program, dialect)
    read_facts(program, given, vocabulary, options, results=sources)
    return rows_of(read_result(program, sources, vocabulary, options, facts=given), vocabulary)
