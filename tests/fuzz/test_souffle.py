"""Soufflé runs random programs. Its results and proofs must pass, and changed ones must not."""

import gzip
import re
import shutil
from contextlib import suppress

from datalog_verify import InputError, TableOptions, certify, read_program, verify
from datalog_verify.readers.dialects.souffle.optimised import FLAG
from support.campaign import SCALE, Campaign
from support.differential import ENGINE_CASES, changed_rows, engine_is_wrong, judge, judge_refusal
from support.souffle_programs import (
    CONSTANTS,
    needs_souffle,
    random_program,
    run_souffle,
    word_size,
)
from support.souffle_tables import (
    CELLS,
    directive,
    file_of,
    random_facts,
    random_options,
    rows_in,
    table_of,
)
from support.tables import write

pytestmark = needs_souffle

CASES = 40 if SCALE == 1 else ENGINE_CASES * SCALE
STRANGERS = {
    "symbol": [b"z", b"", b"name"],
    "number": [b"77"],
    "unsigned": [b"77"],
    "float": [b"7.5"],
}
ENGINE_FAULTS = {
    "can be read in two ways": "it writes two tables alike",
    "square bracket without": "it reads past the end of a line with an open bracket",
}
REFUSALS = ("--word-size", "in different encodings")


def test_results(tmp_path):
    campaign, size = Campaign("Soufflé's results"), word_size()
    for number in range(CASES):
        run = Run(campaign, tmp_path / str(number))
        try:
            run.judge(campaign.random.choice([size, None]))
        except InputError as error:
            if fault := next((v for k, v in ENGINE_FAULTS.items() if k in error.cause), None):
                engine_is_wrong(campaign, fault)
            elif cause := next((each for each in REFUSALS if each in error.cause), None):
                campaign.tally[f"refused ({cause})"] += 1
            else:
                assert run.fails_on_all_inputs(), error
                campaign.tally["refused (a bad input that the optimiser does without)"] += 1
        shutil.rmtree(run.folder)
    campaign.finish("exact", "wrong result found", "noted", "refused by the engine")


class Run:
    """One program with its files. A second copy of each output, in quotes, tells its rows."""

    def __init__(self, campaign, folder):
        self.campaign, self.folder = campaign, folder
        random = self.random = campaign.random
        program = random_program(random)
        self.types = program.derived
        cells = {kind: [*pool[:2], *random.sample(pool, 3)] for kind, pool in CELLS.items()}
        files = (
            {"facts/notes.txt": 'e("stray").', "facts/p.facts": "1"}
            if random.random() < 0.1
            else {}
        )
        for name, types in program.inputs.items():
            options = random_options(random, name, is_input=True)
            content = random_facts(random, types, options, cells)
            files["facts/" + file_of(name, options, ".facts")] = content
            program.lines.append(directive("input", name, options))
        names = random.sample(list(self.types), random.randint(1, 3))
        self.outputs = {name: random_options(random, name, is_input=False) for name in names}
        program.lines += (directive("output", *output) for output in self.outputs.items())
        if random.random() < 0.2:
            program.lines.append(f".printsize {random.choice('epqr')}")
            program.lines.append(
                directive("output", names[0], {"filename": "second", "delimiter": "|"})
            )
        copies = [f'.output {name}(filename="../{name}.rows", rfc4180=true)' for name in names]
        files["p.dl"] = "\n".join(program.lines).encode(
            "cp1252" if random.random() < 0.05 else "utf-8"
        )
        files["copies.dl"] = files["p.dl"] + "\n".join(["", *copies]).encode()
        write(folder, files)
        (folder / "out/sub").mkdir(parents=True)

    def judge(self, size):
        folder, campaign = self.folder, self.campaign
        program, facts = read_program(folder / "p.dl"), folder / "facts"
        done = run_souffle(folder, "-Ffacts", "-Dout", "copies.dl")
        if done.returncode:
            assert b"Error loading" in done.stderr or done.returncode < 0, (folder, done.stderr)
            judge_refusal(campaign, program, dict.fromkeys("ef", ()), facts, word_size=size or 64)
            return
        prints_all = self.random.random() < 0.2
        if prints_all:
            done = run_souffle(folder, "-Ffacts", "-D-", "p.dl")
        write(folder, {"printed.txt": done.stdout})
        result = [folder / "out"] * (not prints_all) + [folder / "printed.txt"] * bool(done.stdout)
        judge(campaign, program, result, facts, word_size=size)
        if self.change_a_row(prints_all):
            options = TableOptions(as_engine=True, word_size=size)
            with suppress(InputError):
                assert not certify(program, result, facts, table_options=options, samples=0), folder
                campaign.tally["wrong result found"] += 1
                return
            campaign.tally["wrong result refused"] += 1

    def fails_on_all_inputs(self):
        source = (self.folder / "p.dl").read_bytes() + b"\n.output e, f"
        write(self.folder, {"all.dl": source})
        return run_souffle(self.folder, "-Ffacts", "-D-", "all.dl").returncode != 0

    def change_a_row(self, prints_all):
        name, options = self.random.choice(list(self.outputs.items()))
        types = self.types[name]
        rows = rows_in((self.folder / f"{name}.rows").read_bytes(), len(types))
        stranger = tuple(self.random.choice(STRANGERS[kind]) for kind in types)
        if stranger in rows:
            return False
        right = table_of(rows, types, options)
        wrong = table_of(changed_rows(self.random, rows, stranger), types, options)
        if prints_all or "IO" in options:
            path = self.folder / "printed.txt"
            title = rb"-{15}\n%s\n(?:.*\n)??={15}\n" % options.get("name", name).encode()
            pattern = re.compile(b"(%s)%s(?=={15}\n)" % (title, re.escape(right)))
            content, count = pattern.subn(lambda found: found[1] + wrong, path.read_bytes(), 1)
            assert count, self.folder
        else:
            path = self.folder / "out" / file_of(name, options, ".csv")
            content = (gzip.decompress if "compress" in options else bytes)(path.read_bytes())
            assert content.endswith(right), self.folder
            content = content.removesuffix(right) + wrong
        path.write_bytes(content)
        return True


def test_proofs(tmp_path):
    campaign, size = Campaign("Soufflé's proofs"), word_size()
    for number in range(CASES):
        judge_proofs(campaign, tmp_path / str(number), size)
        shutil.rmtree(tmp_path / str(number))
    campaign.finish("valid", "wrong proof found")


def judge_proofs(campaign, folder, size):
    """`goal` holds for each row of `r`, and Soufflé can be asked about it whatever the row is."""
    random = campaign.random
    program = random_program(random, ["number"] * 6 + list(CONSTANTS), inlines=True)
    pools = {kind: [*pool[:3], *random.sample(pool, 1)] for kind, pool in CELLS.items()}
    files = {}
    for name, types in program.inputs.items():
        rows = [[random.choice(pools[kind]).encode() for kind in types] for _ in range(7)]
        quoted = ([b'"' + cell.replace(b'"', b'""') + b'"' for cell in row] for row in rows)
        files[f"{name}.facts"] = b"".join(b",".join(row) + b"\n" for row in quoted)
        program.lines.append(f".input {name}(rfc4180=true)")
    program.lines += [".decl goal(n:number)", ".output goal"]
    for number, name in enumerate("qrqrqr"):
        kinds = program.derived[name]
        row = [
            random.choice(CONSTANTS[kind]) if random.random() < 0.3 else f"v{at}"
            for at, kind in enumerate(kinds)
        ]
        program.lines.append(f"goal({number}) :- {name}({', '.join(row)}).")
    write(folder, files | {"p.dl": (text := "\n".join(program.lines))})
    is_optimised = random.random() < 0.3
    commands = "setdepth 1000\nformat json\n" + "".join(f"explain goal({n})\n" for n in range(6))
    done = run_souffle(
        folder, "-texplain", *[FLAG] * (not is_optimised), "p.dl", stdin=commands.encode()
    )
    if done.returncode:
        assert done.returncode < 0, (folder, done.stderr)
        engine_is_wrong(campaign, "it crashes")
        return
    proofs = [
        each
        for each in re.split(rb'(?m)^(?=\{ "proof":)', done.stdout)[1:]
        if b"not found" not in each
    ]
    if not proofs:
        campaign.tally["nothing to prove"] += 1
        return
    path, options = folder / "proofs.json", TableOptions(as_engine=True, word_size=size)
    path.write_bytes(b"".join(proofs))
    read = read_program(folder / "p.dl")
    try:
        verdict = verify(read, path, folder, table_options=options)
    except InputError as error:
        assert (is_optimised and FLAG in error.cause) or "several known floats" in error.cause, (
            folder
        )
        campaign.tally["of the optimised program" if FLAG in error.cause else "floats alike"] += 1
        return
    if not verdict and "0.0" in verdict.failure.atom and re.search(r":- .*\b0\b", text):
        engine_is_wrong(campaign, "it prints a rule's zero for the other zero that matched it")
        return
    assert verdict, f"{folder}\n{verdict}"
    campaign.tally["valid"] += 1
    path.write_bytes(re.sub(rb"goal\(\d\)", b"goal(7)", random.choice(proofs), count=1))
    with suppress(InputError):
        assert not verify(read, path, folder, table_options=options), folder
        campaign.tally["wrong proof found"] += 1
