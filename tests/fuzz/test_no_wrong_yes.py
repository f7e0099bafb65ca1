"""Damaged certificates, results and hints, against the reference. `make fuzz` tries 100,000."""

import pytest
from datalog_verify import certify, verify
from datalog_verify.model.columns import Vocabulary
from datalog_verify.readers.facts import TableOptions
from datalog_verify.readers.proofs.saved import read_saved
from datalog_verify.readers.spelling import spell_fact
from support import cases, reference
from support.campaign import OUTCOMES, Campaign, request_bytes, send

DAMAGES_OF_A_CASE = 10


def each_damage(campaign, programs):
    for _ in campaign.rounds(programs):
        yield from [cases.random_case(campaign.random)] * DAMAGES_OF_A_CASE


def as_spelled(facts):
    """In a table or in JSON, the text "1" cannot be written: it reads as the integer."""
    return [tuple(1 if value == "1" else value for value in fact) for fact in facts]


def test_proof_models():
    campaign = Campaign("proof models")
    random = campaign.random
    for case in each_damage(campaign, 15):
        proof, complete = cases.damaged_proof(random, case), random.random() < 0.5
        as_trees = cases.points_back(proof) and random.random() < 0.5
        proofs = (reference.as_trees if as_trees else reference.as_ordered_graph)(proof)
        verdict = campaign.attempt(verify, case.program, proofs, case.given, complete=complete)
        if proof:
            assert verdict is not None, (case, proof)
            assert bool(verdict) == case.accepts(proof, complete), (case, proof, complete)
    campaign.finish("yes", "no")


def test_proof_files(tmp_path):
    campaign = Campaign("proof files")
    random, file = campaign.random, tmp_path / "proof.json"
    for case in each_damage(campaign, 20):
        proof, complete = cases.damaged_proof(random, case), random.random() < 0.5
        trees = [cases.trees_json, cases.souffle_json] * cases.points_back(proof)
        write = random.choice([cases.ordered_json, cases.graph_json, cases.nemo_json, *trees])
        file.write_text(write(proof))
        verdict = campaign.attempt(verify, case.program, file, case.given, complete=complete)
        proved = [fact for fact, _ in proof]
        proved = proved if write is cases.souffle_json else as_spelled(proved)
        assert not verdict or case.is_true(proved, complete), (case, file.read_text(), complete)
        # The other formats leave the order of steps or of premises open.
        if proof and write in (cases.ordered_json, cases.trees_json):
            spelled = [(fact, step[1]) for fact, step in zip(proved, proof, strict=True)]
            assert bool(verdict) == case.accepts(spelled, complete), (case, proof, complete)
    campaign.finish("yes", "no")


def test_results(tmp_path):
    campaign = Campaign("results")
    random = campaign.random
    for case in each_damage(campaign, 10):
        relations = random.sample(case.relations, random.randint(1, len(case.relations)))
        rows = cases.damaged_rows(random, case, relations)
        result = {name: [row[1:] for row in rows if row[0] == name] for name, _ in relations}
        form = random.choice(["rows", "tables", "atoms"])
        if form == "tables":
            rows = as_spelled(rows)
            for name, table in result.items():
                result[name] = tmp_path / f"{name}.csv"
                result[name].write_text("\n".join(",".join(map(str, r)) or "()" for r in table))
        elif form == "atoms" and rows:
            result = [tmp_path / "atoms.txt", {name: [] for name in result}]
            result[0].write_text(" ".join(spell_fact(row[0], row[1:], "plain") for row in rows))
        options = TableOptions(header=False)
        verdict = campaign.attempt(certify, case.program, result, case.given, table_options=options)
        claimed, true = set(rows), set(case.rows(relations))
        assert verdict is not None and bool(verdict) == (claimed == true), (case, rows, form)
        assert {(row.relation, *row.row) for row in verdict.unsupported} == claimed - true
        assert {(row.relation, *row.row) for row in verdict.missing} == true - claimed
    campaign.finish("yes", "no")


def test_saved_certificates(tmp_path):
    campaign = Campaign("saved certificates")
    random, sound, file = campaign.random, tmp_path / "sound", tmp_path / "damaged"
    last = None
    for case in each_damage(campaign, 15):
        if case is not last:
            certify(case.program, {case.relations[0][0]: []}, case.given, save=sound)
            last = case
        file.write_bytes(data := cases.forged(random, sound.read_bytes()))
        complete = random.random() < 0.7
        if campaign.attempt(verify, case.program, file, case.given, complete=complete):
            atoms = read_saved(file, vocabulary := Vocabulary()).steps.each_atom(vocabulary)
            proved = [(name, *row) for name, row in map(vocabulary.decode, atoms)]
            assert case.is_true(proved, complete), (case, data, complete)
    campaign.finish("yes", "no", "refused")


def damage_hints(random, case, request):
    def rank():
        return random.choice([*range(6), -1, 2**62 - 1, -(2**62)])

    match random.randrange(4):
        case 0:
            request["strata"] = [[*relation, rank()] for relation in case.relations]
        case 1:
            strata = request.get("strata", [])
            request["strata"] = [entry for entry in strata if random.random() < 0.7]
        case 2:
            request["plans"] = [[rank() for _ in plan] for plan in request["plans"]]
        case 3:
            plans = [[*plan, rank()][: random.randrange(8)] for plan in request["plans"]]
            request["plans"] = random.sample(plans, random.randint(0, len(plans)))


def status_in_parts(random, request, sections, folder):
    """The worst status of all the parts, each checked in place or from its share."""
    count, statuses = random.randint(1, 3), []
    for number in range(count):
        part = {**request, "command": "part", "part": [number, count]}
        if shared := random.random() < 0.5:
            part |= {"command": "split", "output": str(folder / "share")}
        statuses.append(send(request_bytes(part, sections))[0])
        if shared and statuses[-1] == 0:
            statuses.append(send((folder / "share").read_bytes())[0])
    return max(statuses)


@pytest.mark.parametrize("form", ["plain", "compact", "in parts"])
def test_hints(form, tmp_path):
    campaign = Campaign(f"hints, {form}")
    random = campaign.random
    for case in each_damage(campaign, 8 if form == "in parts" else 16):
        proof = cases.damaged_proof(random, case) if random.random() < 0.6 else case.proof
        complete = random.random() < 0.6
        claimed = random.sample(case.relations, random.randrange(2) if complete else 0)
        claim = cases.damaged_rows(random, case, claimed) if claimed else []
        write = cases.plain_request if form == "plain" else cases.compact_request
        request, sections = write(case, proof, claimed, claim)
        strata = request.get("strata")
        damage_hints(random, case, request)
        closed = (
            case.relations if complete else [r for r in case.relations if random.random() < 0.9]
        )
        if not complete:
            request |= {"complete": False, "closed": closed}
        if form == "in parts":
            status = status_in_parts(random, request, sections, tmp_path)
        else:
            status, _ = send(request_bytes(request, sections))
        campaign.tally[OUTCOMES[status]] += 1
        right = (
            case.accepts(proof, complete=False)
            and {*case.facts, *(fact for fact, _ in proof)}.issuperset(case.rows(closed))
            and case.is_true([fact for fact, _ in proof], complete)
            and set(claim) == set(case.rows(claimed))
        )
        assert status != 3 and (right or status != 0), (case, proof, request)
        if complete and request.get("strata") == strata:  # no plan may cost the answer
            assert status == (0 if right else 1), (case, proof, request)
    campaign.finish("yes", "no")


def test_no_strata_make_a_cycle_through_negation_pass():
    campaign = Campaign("false strata")
    random = campaign.random
    rules = [{"head": ["p"], "negated": [["q"]]}, {"head": ["q"], "body": [["r"]]}]
    rules.append({"head": ["r"], "negated": [["p"]]})
    for _ in campaign.rounds(10):
        ranks = [0, 1, 2, -1, -2, 2**62 - 1, -(2**62), 2**63]
        strata = [[name, 0, random.choice(ranks)] for name in random.choices("pqr", k=4)]
        request = {"rules": rules, "steps": [{"atom": ["p"]}], "complete": True, "strata": strata}
        status, _ = send(request_bytes({"command": "check", **request}))
        campaign.tally[OUTCOMES[status]] += 1
        assert status == 2, strata
    campaign.finish("refused")
