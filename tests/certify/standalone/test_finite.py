"""Certificates for finite LPs."""

import pytest

ENDS = {"lower": "0", "upper": None}


def finite(claim, rows, sense="maximize", objective=None, columns=None, **proof):
    statement = {
        "sense": sense,
        "objective": objective or {"x": "1"},
        "constant": "5",
        "columns": columns or {"x": ENDS, "y": ENDS},
        "rows": {
            f"r{i}": {"terms": terms, "lower": lower, "upper": upper}
            for i, (lower, terms, upper) in enumerate(rows)
        },
    }
    ends = {"lower": claim[0], "upper": claim[1]}
    claim = {"verdict": claim} if isinstance(claim, str) else ends
    header = {"format": "frlp-certificate", "version": 1, "kind": "finite-lp", "model": ""}
    return header | {"statement": statement, "claim": claim} | proof


THIRD = [(None, {"x": "3", "y": "1"}, "1")]
ABOVE = [("1", {"x": "3"}, None)]
CLASH = [(None, {"x": "1"}, "1"), ("2", {"x": "1", "y": "-1"}, None)]
OPEN = [(None, {"x": "1", "y": "-1"}, "0")]
POINT, WEIGHTS = {"x": "1/3"}, {"r0": "1/3"}
FREE = {"x": {"lower": None, "upper": None}, "y": ENDS}


@pytest.mark.parametrize(
    ("certificate", "verdict"),
    [
        (finite(("16/3", "16/3"), THIRD, point=POINT, weights=WEIGHTS), "proved"),
        (finite((None, "6"), THIRD, weights={"r0": "1"}), "proved"),
        (
            finite(("16/3", "16/3"), ABOVE, "minimize", point=POINT, weights={"r0": "-1/3"}),
            "proved",
        ),
        (finite(("17/3", None), ABOVE, "minimize", weights={"r0": "-1/3"}), "refuted"),
        (finite((None, "5"), ABOVE, "minimize", point=POINT), "refuted"),
        (finite((None, "9"), ABOVE, "minimize", point={}), "refuted"),
        (finite(("17/3", None), THIRD, point=POINT), "refuted"),
        (finite(("0", None), THIRD, point={"x": "1/2"}), "refuted"),
        (finite(("0", None), THIRD, point={"x": "1", "y": "-2"}), "refuted"),
        (finite((None, "533/100"), THIRD, weights=WEIGHTS), "refuted"),
        (finite((None, "99"), THIRD, weights={"r0": "-1/3"}), "refuted"),
        (finite((None, "99"), THIRD, weights={"r0": "1/4"}), "refuted"),
        (finite((None, "99"), THIRD, columns=FREE, weights={"r0": "1"}), "refuted"),
        (finite("infeasible", CLASH, weights={"r0": "1", "r1": "-1"}), "infeasible"),
        (finite("infeasible", [("1", {}, "0")], weights={}), "infeasible"),
        (finite("infeasible", CLASH, weights={"r0": "2", "r1": "-1"}), "refuted"),
        (finite("infeasible", CLASH, weights={}), "refuted"),
        (finite("infeasible", CLASH), "refuted"),
        (finite(("0", None), ABOVE), "refuted"),
        (finite((None, "99"), THIRD), "refuted"),
        (finite("unbounded", OPEN), "refuted"),
        (finite("unbounded", OPEN, point={}, ray={"x": "1", "y": "1"}), "unbounded"),
        (finite("unbounded", OPEN, point={}, ray={"x": "1"}), "refuted"),
        (finite("unbounded", OPEN, point={}, ray={"y": "1"}), "refuted"),
        (finite("unbounded", OPEN, point={"x": "1"}, ray={"x": "1", "y": "1"}), "refuted"),
        (finite("unbounded", OPEN, "minimize", point={}, ray={"x": "-1"}), "refuted"),
    ],
)
def test_verdicts(check, certificate, verdict):
    assert check(certificate).verdict.split(":")[0] == verdict


@pytest.mark.parametrize(
    "certificate",
    [
        finite((None, None), THIRD),
        finite("optimal", THIRD, point=POINT, ray={}),
        finite(("5", None), THIRD, point={"z": "1"}),
        finite(("5", None), THIRD, point={"x": 0}),
        finite(("5", None), THIRD, objective={"z": "1"}, point={}),
        finite(("5", None), [(None, {"z": "1"}, None)], point={}),
        finite(("5", None), THIRD, columns={"x": {"lower": "0"}, "y": ENDS}, point={}),
        finite(("5", None), THIRD, "max", point={}),
        finite((None, "6"), THIRD, weights={"x": "1"}),
        finite(
            (None, "6"),
            THIRD * 9,
            weights={f"r{i}": f"1/{10**3999 + i}" for i in range(9)},
        ),
    ],
)
def test_malformed(check, certificate):
    assert check(certificate).code == 2


def test_the_statement_is_printed(check):
    assert check(finite((None, "16/3"), THIRD, weights=WEIGHTS)).out.splitlines() == [
        "Statement:",
        "  maximize 1 * x + 5",
        "  column x: 0 <= 1 * x <= inf",
        "  column y: 0 <= 1 * y <= inf",
        "  row r0: -inf <= 3 * x + 1 * y <= 1",
        "Claim: the optimum is at most 16/3 (5.33333333334)",
        "proved",
    ]
