"""`--short`: few knots and short decimals, which both checkers accept."""

import json
from fractions import Fraction as F
from itertools import pairwise, product
from pathlib import Path

import pytest

import frlp
from frlp import Model
from frlp_certify import standalone
from frlp_models.base.errors import OutOfTime
from frlp_solvers.short import knots
from support.paths import CASES, ROOT

EXAMPLES = ROOT / "examples"
long = pytest.mark.long


def assert_short(result, most_knots, tmp_path):
    assert result.verdict == "proved", result.reason
    numbers = list(result.scalars.values())
    for function in result.functions.values():
        assert len(function.knots) <= most_knots
        numbers += [*function.knots, *function.flat_values]
    assert all((number * 10**6).denominator == 1 for number in numbers)
    result.save(tmp_path / "short.json")
    assert frlp.verify(tmp_path / "short.json").verdict == "proved"
    assert standalone.main([str(tmp_path / "short.json")]) == 0


@pytest.mark.parametrize(
    ("lemma", "ratio", "most_knots"),
    [
        pytest.param("lemma-4.4", "0.592", 6, marks=long),
        pytest.param("lemma-3.6", "0.569", 16, marks=long),
        ("online-bipartite", "0.63", 5),
    ],
)
def test_a_lemma_has_a_short_witness(tmp_path, lemma, ratio, most_knots):
    result = frlp.certify(lemma, ratio=ratio, short=True)
    assert result.lower == F(ratio)
    assert_short(result, most_knots, tmp_path)


@long
@pytest.mark.parametrize(
    ("path", "ratio"),
    [
        (EXAMPLES / "models/ski_rental.py", "1.59"),  # a minimum, and an equality of integrals
        (EXAMPLES / "models/posted_price.py", "0.249"),  # a jump
        (EXAMPLES / "models/growth.py", "2.6"),  # a derivative
        (EXAMPLES / "models/copula.py", "0.32"),  # two arguments
        (CASES / "models/square.py", "0.33"),  # a slack that must be zero
        (CASES / "models/root.py", "0.65"),  # a concave function
    ],
)
def test_each_kind_of_model_has_one(tmp_path, path, ratio):
    result = frlp.certify(path, ratio=ratio, short=True)
    assert F(ratio) in (result.lower, result.upper)
    assert_short(result, 14, tmp_path)


def test_the_printed_table_is_the_proof(cli):
    run = cli("certify", "lemma-4.4", "-n", 4, "--ratio", "0.59", "--short", "-o", "c.json")
    lines = run.out.splitlines()
    start = next(k for k, line in enumerate(lines) if line.split() == ["x", "h(x)"])
    rows = [line.split() for line in lines[start + 2 : start + 7]]
    saved = json.loads(Path("c.json").read_text())["functions"]["h"]
    assert [[F(x), F(y)] for x, y in rows] == [
        [F(x), F(y)] for x, y in zip(saved["knots"], saved["values"], strict=True)
    ]
    values = [F(y) for _, y in rows]

    def h(t):
        cell = min(int(4 * t), 3)
        return values[cell] + (4 * t - cell) * (values[cell + 1] - values[cell])

    def area(t):
        ends = [F(k, 4) for k in range(5) if F(k, 4) < t] + [t]
        return sum((b - a) * (h(a) + h(b)) / 2 for a, b in pairwise(ends))

    for p, q in product([F(k, 20) for k in range(21)], repeat=2):
        gains = q * h(q) - area(q) + p * h(p) - area(p)
        assert gains + area(1 - q) + (1 - h(q)) * (1 - p) >= F("0.59")


@pytest.mark.long
def test_an_irrational_ratio_gets_the_next_short_decimal(tmp_path):
    result = frlp.certify("online-bipartite", 2, ratio="1 - 1/e - 1/50", short=True, ceiling=True)
    assert result.lower == F("0.612121") and result.upper > 0.632
    assert_short(result, 3, tmp_path)


def test_what_no_decimal_can_meet_keeps_its_usual_proof():
    model = Model("third")
    share = model.scalar("share")
    model.require("a third", 3 * share == 1)
    model.maximize(2 * share)
    result = frlp.certify(model, ratio=0.6, short=True)
    assert result.verdict == "undecided" and "no short witness" in result.reason
    assert result.certificate["scalars"] == {"share": "1/3"}


@pytest.mark.long
def test_a_ratio_out_of_reach_is_never_proved():
    assert frlp.certify("online-bipartite", 8, ratio=0.64, short=True).certificate is None
    refuted = frlp.certify("online-bipartite", 8, ratio=0.64, short=True, ceiling=True)
    assert refuted.verdict == "refuted"


@pytest.mark.long
def test_a_time_limit_keeps_the_knots_that_were_found(monkeypatch, tmp_path):
    def out_of_time(self, trial):
        raise OutOfTime("the time limit was reached")

    monkeypatch.setattr(knots.KnotSearch, "_thinned", out_of_time)
    assert_short(frlp.certify("online-bipartite", ratio=0.62, short=True), 4, tmp_path)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["lemma-4.4"], "needs a ratio"),
        ([], "need a MODEL"),
        (["lemma-4.4", "--ratio", 0.5, "--gap", 0.1], "leave out the gap"),
        (["lemma-4.4", "--ratio", 0.5, "--formulation", "paper"], "the formulation"),
        ([EXAMPLES / "gallery/continuous_greedy.py", "--ratio", 0.6], "no short witness"),
    ],
)
def test_bad_requests(cli, arguments, cause):
    run = cli("certify", *arguments, "--short")
    assert (run.code, run.out) == (2, "") and cause in run.err
