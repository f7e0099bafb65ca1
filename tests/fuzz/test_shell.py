"""Damaged requests for each command of the checker get one answer: no crash and no hang."""

import json
import re

import pytest
from support import cases, reference
from support.campaign import (
    OUTCOMES,
    Campaign,
    damaged_bytes,
    damaged_json,
    damaged_words,
    request_bytes,
    send,
)
from support.project import ROOT

DOCUMENTED = {
    request["command"]: request
    for text in re.findall(
        r'```json\n(\{"version".*?)```', (ROOT / "docs" / "first-order.md").read_text(), re.DOTALL
    )
    for request in [json.loads(text)]
}
KINDS = ["plain", "compact", "trees", "part", "split", "share", "unify", "solve", "eval", "audit"]


def sound_request(kind, random, folder):
    if kind in DOCUMENTED or kind == "audit":
        return DOCUMENTED.get(kind, {"version": 1, "command": kind}), b""
    if kind == "trees":
        case = cases.Case(*reference.random_positive_case(random))
        return cases.trees_request(case, case.proof)
    case = cases.random_case(random)
    write = cases.plain_request if kind == "plain" else cases.compact_request
    request, sections = write(case, case.proof, case.relations[-1:], case.rows(case.relations[-1:]))
    if kind in ("plain", "compact"):
        return request, sections
    request |= {"command": "part" if kind == "part" else "split", "part": [0, 2]}
    if kind == "share":
        send(request_bytes({**request, "output": "share"}, sections), folder)
        _length, line, sections = (folder / "share").read_bytes().split(b"\n", 2)
        request = json.loads(line)
    return request, sections


@pytest.mark.parametrize("kind", KINDS)
def test_damaged_requests(kind, tmp_path):
    campaign = Campaign(f"requests, {kind}")
    random = campaign.random
    # The path that `split` writes to is never damaged, so nothing is written elsewhere.
    output = {"output": "share"} if kind == "split" else {}
    for _ in campaign.rounds(4):
        request, sections = sound_request(kind, random, tmp_path)
        assert send(request_bytes(request | output, sections), tmp_path)[0] == 0
        for _ in range(25):
            fields, words, damage = {"version": 1, **request}, sections, random.random()
            if damage < 0.2 and sections:
                words = random.choice([damaged_words, damaged_words, damaged_bytes])(random, words)
            elif damage < 0.8 or output:
                fields = damaged_json(random, fields)
            data = json.dumps(fields | output).encode() + b"\n" + words
            if damage >= 0.8 and not output:
                data = damaged_bytes(random, data)
            status, answer = send(data, tmp_path)
            campaign.tally[OUTCOMES[status]] += 1
            # A share is the checker's own file, and it gives up on a damaged one in any way.
            assert status != 3 or kind == "share" or "memory" in str(answer), (data, answer)
    campaign.finish("yes", "refused")
