"""A ratio may be a constant such as 1 − 1/e."""

import math
from fractions import Fraction as F

import pytest

import frlp
from frlp import e, exp

RANKING = {"g": lambda y: exp(y - 1)}  # it attains 1 − 1/e exactly


@pytest.mark.parametrize("ratio", ["1 - 1/e", "1-exp(-1)", "(e − 1) * e^-1", 1 - 1 / e])
def test_a_formula_attains_its_constant(ratio, tmp_path):
    result = frlp.certify("online-bipartite", functions=RANKING, ratio=ratio)
    assert result.verdict == "proved"
    assert "attaining" in result.model
    assert 0 < 1 - 1 / math.e - result.lower < 1e-11
    result.save(tmp_path / "exact.json")
    assert frlp.verify(tmp_path / "exact.json").verdict == "proved"


@pytest.mark.parametrize(
    ("excess", "verdict"), [(F(1, 10**30), "undecided"), (F(1, 10**9), "refuted")]
)
def test_a_little_more_is_not_proved(excess, verdict):
    result = frlp.certify("online-bipartite", functions=RANKING, ratio=1 - 1 / e + excess)
    assert (result.verdict, result.certificate) == (verdict, None)


@pytest.mark.parametrize("functions", [None, RANKING])
def test_a_constant_with_room_is_passed_by_the_claim(functions):
    result = frlp.certify("online-bipartite", 12, functions=functions, ratio="exp(-1/2)")
    assert result.verdict == "proved"
    assert "attaining" not in result.model
    assert result.lower > math.exp(-1 / 2)


def test_polylines_fall_short_of_it_and_a_ceiling_refutes_more(cli):
    assert cli("certify", "online-bipartite", "-n", 12, "--ratio", "1-1/e").code == 3
    assert cli("certify", "online-bipartite", "-n", 12, "--ratio", "e/4", "--ceiling").code == 1


@pytest.mark.parametrize(
    "text", ["tau", "1 -", "open('x')", "1/(e - e)", "e < 3", "True", "1/0", "e/(2e-1)", "e/(2e−1)"]
)
def test_other_text_is_refused_in_one_line(text, cli):
    run = cli("certify", "online-bipartite", "--ratio", text)
    assert run.code == 2
    assert len(run.err.splitlines()) == 1
