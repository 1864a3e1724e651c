"""sin, cos and pi, and roots that end at zero, as a user writes them."""

import json
import math
from fractions import Fraction as F

import pytest

import frlp
from frlp import InputError, Model, cos, derivative, inf, integral, pi, sin
from frlp_certify import standalone
from support.paths import CASES

GOEMANS_WILLIAMSON = 0.8785672057848516


def standalone_code(result, tmp_path, **changes):
    (path := tmp_path / "certificate.json").write_text(json.dumps(result.certificate | changes))
    return standalone.main([str(path)])


def largest_ratio(relation, domain=(0, 1), where=lambda p: []):
    model = Model("waves")
    ratio, p = model.scalar("ratio"), model.point("p", domain=domain)
    model.require("holds", relation(p, ratio), where=where(p))
    model.maximize(ratio)
    return model


def by_angles():
    return largest_ratio(lambda angle, ratio: angle / pi >= ratio * (1 - cos(angle)) / 2, (0, pi))


@pytest.mark.parametrize(
    "model", [pytest.param(CASES / "formulas" / "max-cut.py", marks=pytest.mark.long), by_angles()]
)
def test_max_cut_has_both_sides(model, tmp_path):
    result = frlp.certify(model, ceiling=True)
    assert result.lower < GOEMANS_WILLIAMSON < result.upper < result.lower + 1e-6
    assert standalone_code(result, tmp_path) == 0
    too_high = {"claim": {"lower": "878568/1000000", "upper": None}}
    too_high["scalars"] = {"ratio": "878568/1000000"}
    assert standalone_code(result, tmp_path, **too_high) == 1
    assert frlp.verify(tmp_path / "certificate.json").verdict == "refuted"


@pytest.mark.parametrize(
    "relation",
    [
        lambda p, ratio: sin(pi * p / 2) >= ratio * p,
        pytest.param(lambda p, ratio: p >= ratio * sin(p), marks=pytest.mark.long),
        pytest.param(lambda p, ratio: pi * p >= ratio * sin(pi * p), marks=pytest.mark.long),
    ],
)
def test_a_slack_may_touch_zero(relation, tmp_path):
    result = frlp.certify(largest_ratio(relation), ratio=1)
    assert (result.verdict, standalone_code(result, tmp_path)) == ("proved", 0)
    assert frlp.certify(largest_ratio(relation), ratio="1.0001").verdict == "refuted"


@pytest.mark.long
def test_pi_is_a_constant_in_domains_limits_bounds_and_ratios(tmp_path):
    model = Model("arch")
    g, t = model.function("g", bounds=(0, pi), domain=(0, pi)), model.point("t", domain=(0, pi))
    model.require("under", g(t) <= sin(t))
    model.maximize(integral(lambda y: g(y) * sin(y), 0, pi))
    result = frlp.certify(model, n=16, ceiling=True, ratio="pi/2 - 0.01")
    assert result.verdict == "proved"
    assert result.lower < math.pi / 2 < result.upper < result.lower + 0.02
    assert standalone_code(result, tmp_path) == 0


@pytest.mark.long
def test_pi_may_bound_a_point(tmp_path):
    model = largest_ratio(lambda p, ratio: cos(p) >= ratio, where=lambda p: [p <= pi / 4])
    result = frlp.certify(model, ceiling=True)
    assert result.lower < math.sqrt(0.5) < result.upper < result.lower + 1e-6
    assert standalone_code(result, tmp_path) == 0


@pytest.mark.long
def test_a_root_may_end_at_zero(tmp_path):
    result = frlp.certify(CASES / "formulas" / "root-at-the-end.py")
    assert -1e-6 <= result.lower <= 0
    assert standalone_code(result, tmp_path) == 0


def test_what_is_not_covered_is_refused_by_name():
    with pytest.raises(InputError, match=r"sin\(p\) cannot run along a half-line"):
        largest_ratio(lambda p, ratio: sin(p) >= ratio, (0, inf))
    with pytest.raises(InputError, match="Coq export does not cover cos"):
        frlp.export(largest_ratio(lambda p, ratio: cos(p) >= ratio), "waves.v")


def test_they_are_printed_and_differentiated():
    model = largest_ratio(lambda p, ratio: derivative(lambda y: cos(pi * y))(p) >= ratio)
    assert "-pi*sin(pi*p) >= ratio" in str(model)
    assert r"-{\pi}\,\sin({\pi}\,p)" in model.latex()


def test_an_unknown_called_pi_is_told_from_the_constant():
    model = Model("price")
    model.maximize(model.scalar("pi", bounds=(F(0), pi)))
    assert "0 <= pi <= arccos(-1)" in str(model)
