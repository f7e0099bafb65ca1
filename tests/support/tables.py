"""Reading tables back as sets of rows, for the tests of the table readers."""

from datalog_verify.readers.facts import TableOptions, read_data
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


def data(sources, program=CLOSURE, dialect=None, results=None, *, has_result=False, **options):
    program, options = read_program(program, dialect), TableOptions(**options)
    return read_data(program, sources, options, result=results, has_result=has_result)


def facts(*arguments, **keywords):
    read = data(*arguments, **keywords)
    return rows_of(read.facts, read.vocabulary)


def notes(*arguments, **keywords):
    return data(*arguments, **keywords).notes


def result(sources, program=CLOSURE, dialect=None, given=None, **options):
    read = data(given, program, dialect, sources, has_result=True, **options)
    return rows_of(read.claim, read.vocabulary)
