"""Soufflé runs random functors, aggregates and records. Only its very results must pass."""

import pytest
from datalog_verify import InputError, TableOptions, UnsupportedError, certify
from support.campaign import Campaign
from support.souffle_language import TYPES, aggregate_rule, functor_rule, random_facts, record_rule
from support.souffle_programs import needs_souffle, run_souffle, word_size

pytestmark = needs_souffle


@pytest.mark.parametrize("make_rule", [functor_rule, aggregate_rule, record_rule])
def test_results(make_rule, tmp_path):
    campaign, size = Campaign(f"Soufflé's {make_rule.__name__}"), word_size()
    random, program, result = campaign.random, tmp_path / "p.dl", tmp_path / "o.csv"
    for _ in campaign.rounds(15):
        told = random.choice([size, size, None])
        facts, files = random_facts(random, told or 8)
        options = random.choice(["", "", "(rfc4180=true)"])
        text = f"{TYPES}{facts}\n.output o{options}\n.decl {make_rule(random)}\n"
        for name, content in {**files, program.name: text}.items():
            (tmp_path / name).write_text(content, encoding="utf-8")
        if run_souffle(tmp_path, "-w", program.name).returncode:
            campaign.tally["Soufflé stops"] += 1
            continue
        given, tables = [tmp_path / name for name in files], TableOptions(word_size=told)
        try:
            assert certify(program, result, given, table_options=tables), text
        except InputError as error:
            is_cut = "substr" in text and "UTF-8" in error.cause  # within a character
            assert isinstance(error, UnsupportedError) or is_cut or "--word-size" in error.cause, (
                text
            )
            campaign.tally[f"refused ({error.cause[:40]})"] += 1
            continue
        campaign.tally["exact"] += 1
        if rows := result.read_bytes().splitlines(keepends=True):
            del rows[random.randrange(len(rows))]
            result.write_bytes(b"".join(rows))
            assert not certify(program, result, given, table_options=tables, samples=1), text
            campaign.tally["a dropped row is caught"] += 1
    campaign.finish("exact", "a dropped row is caught")
