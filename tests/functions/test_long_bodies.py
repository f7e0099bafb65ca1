"""A body with more paths than could ever be listed."""

from datalog_verify import certify, explain, verify

CHAIN = ", ".join(f"e(X{n}, X{n + 1})" for n in range(80))
PROGRAM = f"far(X0, X80) :- {CHAIN}."
# Each step changes the parity, so 80 steps keep it.
FACTS = {"e": [(a, b) for a in range(9) for b in range(9) if (a + b) % 2]}
FAR = [(a, b) for a in range(9) for b in range(9) if (a + b) % 2 == 0]


def test_a_long_body_is_joined_without_listing_every_path(tmp_path):
    saved = tmp_path / "model.certificate"
    assert certify(PROGRAM, {"far": FAR}, FACTS, save=saved, timeout=60)
    assert verify(None, saved, complete=True, timeout=60)
    verdict = certify(PROGRAM, {"far": [*FAR[1:], (0, 1)]}, FACTS, timeout=60)
    assert [row.row for row in (*verdict.missing, *verdict.unsupported)] == [(0, 0), (0, 1)]


def test_a_long_body_is_explained():
    assert explain(PROGRAM, "far(0, 2)", FACTS, timeout=60)
    assert not explain(PROGRAM, "far(0, 1)", FACTS, timeout=60)
