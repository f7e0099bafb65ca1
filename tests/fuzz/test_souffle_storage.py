"""Soufflé reads and writes random tables in JSON and SQLite."""

import json
import sqlite3
from contextlib import closing

from datalog_verify import TableOptions, certify
from support.campaign import Campaign
from support.souffle_programs import needs_souffle, run_souffle, word_size
from support.tables import write

pytestmark = needs_souffle

VALUES = {
    "symbol": ["a", "", " 7", "007", "1e3", "é\u2028", "😀", 'say "hi"\\', "p\nq\t", "'"],
    "number": [0, 1, -5, 2**31 - 1, -(2**31)],
    "unsigned": [0, 7, 2**31 - 1],
}
OPTIONS = ["IO=jsonfile", "IO=jsonfile, format=object", "IO=sqlite", 'IO=sqlite, dbname="e.db"']


def test_stored_tables(tmp_path):
    campaign, options = Campaign("Soufflé's stored tables"), TableOptions(word_size=word_size())
    random = campaign.random
    for number in campaign.rounds(20):
        folder, types = tmp_path / str(number), random.choices(list(VALUES), k=random.randint(1, 3))
        names = "xyz"[: len(types)]
        rows = list({tuple(random.choice(VALUES[each]) for each in types): 0 for _ in range(5)})
        given, row = random.choice(OPTIONS), ", ".join(names)
        text = f""".decl e, p, q({", ".join(map(":".join, zip(names, types, strict=True)))})
            p({row}), q({row}) :- e({row}). .input e({given})
            .output p({random.choice(OPTIONS)}) .output q({random.choice(OPTIONS)})\n"""
        write(folder, {"p.dl": text})
        (folder / "out").mkdir()
        save(folder / "all", given, names, rows)
        save(folder / "fewer", given, names, rows[1:])
        done = run_souffle(folder, "-Fall", "-Dout", "p.dl")
        assert done.returncode == 0, (folder, done.stderr)
        verdict = certify(text, folder / "out", folder / "all", table_options=options)
        assert verdict and [each.claimed for each in verdict.relations] == [len(rows)] * 2, folder
        assert certify(text, folder / "out", {"e": rows}, table_options=options), folder
        assert not certify(text, folder / "out", folder / "fewer", table_options=options), folder
        campaign.tally["exact, and not for other facts"] += 1
    campaign.finish("exact, and not for other facts")


def save(folder, options, names, rows):
    folder.mkdir()
    if "jsonfile" in options:
        rows = [dict(zip(names, row, strict=True)) for row in rows] if "object" in options else rows
        (folder / "e.json").write_text(json.dumps(rows))
        return
    path = folder / ("e.db" if "dbname" in options else "e.sqlite")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(f"CREATE TABLE e({', '.join(names)})")
        database.executemany(f"INSERT INTO e VALUES ({', '.join('?' * len(names))})", rows)
