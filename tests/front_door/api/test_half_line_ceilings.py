"""A ceiling on a half-line is never below a known optimum, and says what it assumes."""

import math
from fractions import Fraction as F

import pytest

import frlp
from frlp import InputError, Model, exp, inf, integral
from support.lemmas import second_opinion

HALF_LINE = 0, inf


def started(bounds=(0, 1), **shape):
    model = Model("example")
    g = model.function("g", domain=HALF_LINE, bounds=bounds, **shape)
    return model, g, model.point("x", domain=HALF_LINE)


def discounted(g):
    return integral(lambda y: exp(-y) * g(y), 0, inf)


def negative_bounds():
    model, g, _ = started(bounds=(-2, -1))
    model.maximize(discounted(lambda y: (1 - y) * g(y)), worst_case=True)
    return model


def a_slope():
    model, g, _ = started(bounds=(0, None), slope=(-1, 2))
    model.require("start", g(0) <= 1)
    model.maximize(integral(lambda y: exp(-y / 3) * g(y), 0, inf), worst_case=True)
    return model


def an_irrational_place():
    model, g, x = started()
    model.require("late", g(x) <= F(1, 2), where=[x >= exp(-1)])
    model.maximize(discounted(g), worst_case=True)
    return model


def a_surface():
    model = Model("example")
    f = model.function("f", arity=2, domain=((0, 1), HALF_LINE), bounds=(0, 1))
    model.maximize(discounted(lambda y: integral(lambda z: z * f(z, y), 0, 1)), worst_case=True)
    return model


@pytest.mark.long
@pytest.mark.parametrize(
    ("make", "optimum"),
    [
        (negative_bounds, 1 / math.e),
        (a_slope, 21),
        (an_irrational_place, 1 - math.exp(-1 / math.e) / 2),
    ],
)
def test_a_ceiling_is_just_above_the_optimum(make, optimum, tmp_path):
    result = frlp.certify(make(), 4)
    assert optimum - 1e-12 <= result.upper < 1.01 * optimum
    assert second_opinion(result.certificate, tmp_path) == "proved"


def test_a_surfaces_integrals_are_said_to_converge_on_average(cli, tmp_path):
    """That each converges is not enough, as format-half-lines.md shows."""
    result = frlp.certify(a_surface(), 2)
    assert result.upper >= F(1, 2)
    result.save(path := tmp_path / "surface.json")
    assert "on average" in cli("verify", path).out


def test_an_unknown_times_a_formulas_tail_is_refused_by_name():
    model, g, _ = started()
    model.require("it", 2 * g(0) * integral(lambda y: exp(-(y**2)), 0, inf) <= 1)
    model.maximize(g(0))
    with pytest.raises(InputError, match="area far out is not known exactly"):
        frlp.certify(model, 2, ceiling=True)
