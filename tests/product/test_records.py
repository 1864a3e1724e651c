"""The committed records claim what the docs say. `make verify-reference` checks their proofs."""

import json
import re
from fractions import Fraction as F
from pathlib import Path

import pytest

import frlp
from frlp_models.base.exact import decimal_down, decimal_up
from support.paths import manual_page

ROOT = Path(__file__).parents[2]
RECORDS = ROOT / "outputs" / "reference"


@pytest.mark.parametrize(
    ("name", "least", "width"),
    [
        ("eager-water-filling", "0.592629", 1e-5),
        ("balanced-ranking", "0.56928", 1e-4),
        ("history-pricing", "0.6004", None),
        ("vertex-weighted", "0.665", None),
    ],
)
def test_a_record_meets_its_target_and_is_quoted_correctly(name, least, width):
    document = json.loads((RECORDS / f"{name}.json").read_text())
    lower, upper = (bound and F(bound) for bound in document["claim"].values())
    page = manual_page("performance.md")
    assert document["model"] == name
    assert lower >= F(least)
    assert decimal_down(lower, 10) in page
    if width:
        assert upper - lower <= width
        assert decimal_up(upper, 10) in page


def test_the_record_for_facility_location_is_the_bound_over_all_functions():
    document = json.loads((RECORDS / "facility-location.json").read_text())
    lower, upper = document["claim"].values()
    assert (document["model"], lower, F(upper) < F("1.603")) == ("facility-location", None, True)
    assert decimal_up(F(upper), 10) in manual_page("performance.md")


def printed_row(name, n):
    """(terms, lower, upper) of the row of that name, written out afresh from the appendix."""
    kind, *indices = re.fullmatch(r"(.*?)(?:_(\d+))?(?:_(\d+))?", name).groups()
    q, p = (index and int(index) for index in indices)
    assert all(index is None or 0 <= index <= n for index in (q, p))

    def gain(i):
        return [(f"h_{i}", F(i, n)), (f"I_{i}", -1)]

    if kind == "E1":
        return [*gain(q), ("ratio", -1)], F(3, 4 * n * n) - 1 + F(q, n), None
    if kind == "E2":
        ahead = (f"h_{min(q + 1, n)}", F(p, n) - 1)
        terms = [*gain(q), *gain(p), (f"I_{n - q}", 1), ahead, ("ratio", -1)]
        return terms, F(7, 4 * n * n) - 1 + F(p, n), None
    if kind == "I_step":
        return [(f"I_{q + 1}", 2 * n), (f"I_{q}", -2 * n), (f"h_{q}", -1), (f"h_{q + 1}", -1)], 0, 0
    if kind == "h_slope":
        return [(f"h_{q + 1}", n), (f"h_{q}", -n)], 0, 2
    column, value = {"I_start": ("I_0", 0), "h_starts_at": ("h_0", 0), "h_ends_at": (f"h_{n}", 1)}[
        kind
    ]
    return [(column, 1)], value, value


def test_the_printed_lp_of_lemma_4_4_is_below_its_claim():
    path = RECORDS / "printed-lp-4.4.json"
    result, statement = frlp.verify(path), json.loads(path.read_text())["statement"]
    assert (result.verdict, result.lower, result.certificate["kind"]) == (
        "proved",
        None,
        "finite-lp",
    )
    assert F("0.591839") < result.upper < F("0.591840")
    assert (statement["sense"], statement["objective"], statement["constant"]) == (
        "maximize",
        {"ratio": "1"},
        "0",
    )
    for name, column in statement["columns"].items():
        ends = ("0", "1") if name.startswith("h_") else (None, None)
        assert (column["lower"], column["upper"]) == ends
    for name, row in statement["rows"].items():
        terms, lower, upper = printed_row(name, 1000)
        merged = {column: sum(c for other, c in terms if other == column) for column, _ in terms}
        assert {k: F(v) for k, v in row["terms"].items()} == {k: v for k, v in merged.items() if v}
        assert [end and F(end) for end in (row["lower"], row["upper"])] == [lower, upper]
    weights = result.certificate["weights"]
    assert len(weights) == len(statement["rows"])
    assert all(F(weight) for weight in weights.values())
