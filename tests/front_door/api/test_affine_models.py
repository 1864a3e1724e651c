"""Models with affine arguments and slanted conditions, through all of the product."""

import math
from fractions import Fraction as F

import pytest

import frlp
from frlp import Model, derivative, infimum, integral
from support.lemmas import second_opinion

STEPS = 10**9


def start(**shape):
    model = Model("affine")
    return model, model.function("g", **{"bounds": (0, 1), **shape}), *model.points("p", "q")


def half_argument():
    """g′(p) = g(p/2) has the power series with the coefficients 1/(k!·2^(k(k − 1)/2))."""
    model, g, p, _ = start(bounds=(0, 3))
    model.require("start", g(0) == 1)
    model.require("growth", derivative(g)(p) <= g(p / 2))
    model.maximize(g(1))
    return model, sum(F(1, math.factorial(k) * 2 ** math.comb(k, 2)) for k in range(12))


def superadditive():
    """g(p) + g(1 − p) ≤ g(1) + 1/10, and a line attains that."""
    model, g, p, q = start(monotone="nondecreasing")
    model.require("merge", g(p) + g(q) <= g(p + q) + 0.1, where=[p + q <= 1])
    model.maximize(integral(g, 0, 1))
    return model, F(11, 20)


def curved():
    """Likewise g(p) + g(1 − p) ≤ 21/20 − p(1 − p), which a parabola attains."""
    model, g, p, q = start()
    model.require("merge", g(p) + g(q) + p * q <= g(p + q) + 0.05, where=[p + q <= 1])
    model.maximize(integral(g, 0, 1))
    return model, F(53, 120)


def slanted():
    """The worst q for a p is 1 − 2p, so g is at most 1 − p up to 1/2."""
    model, g, p, q = start()
    model.require(
        "under", g(p) <= 1 - p / 2 - q / 4 + (1 - 2 * p) / 4 - p / 2, where=[2 * p + q <= 1]
    )
    model.maximize(integral(g, 0, F(1, 2)))
    return model, F(3, 8)


def wide_limits():
    """At p = 1 it bounds the objective itself, which g = 1/2 attains."""
    model, g, p, _ = start()
    model.require("area", integral(lambda y: y * g(y / 2), 0, 2 * p) <= p**2)
    model.maximize(integral(lambda y: y * g(y), 0, 1))
    return model, F(1, 4)


def no_bounds():
    """The densities must cancel exactly."""
    model, g, p, _ = start(bounds=(None, None))
    model.require("halves", g(p / 2) + g((p + 1) / 2) <= p)
    model.maximize(integral(g, 0, 1))
    return model, F(1, 4)


def a_joint_derivative():
    """The least of g(p) + q on p + q = r is r, if g is steeper than 1."""
    model, g, p, q = start(bounds=(0, 5))
    model.require("start", g(0) == 0)
    model.require("growth", derivative(g)(p + q) <= 1 + g(p) + q, where=[p + q <= 1])
    model.maximize(g(1))
    return model, F(3, 2)


def a_declared_slope():
    model, g, p, _ = start(bounds=(0, 9), slope=(0, 5))
    model.require("start", g(0) == 0)
    model.require("growth", derivative(g)(p / 2) <= 1 + p)
    model.maximize(g(1))
    return model, F(3, 4) + F(5, 2)


def an_infimum():
    model, g, p, _ = start()
    model.require("above", infimum(lambda y: g(2 * y), p / 4, p / 2) >= p / 2)
    model.minimize(integral(g, 0, 1))
    return model, F(3, 8)


def a_surface():
    model, _, p, q = start()
    h = model.function("h", "nondecreasing", arity=2, bounds=(0, 1))
    model.require("under", h(p / 2, q) <= p * q)
    model.maximize(integral(lambda x: integral(lambda y: h(x, y), 0, 1), 0, F(1, 2)))
    return model, F(1, 8)


SLOWER = [
    slanted,
    curved,
    wide_limits,
    no_bounds,
    a_joint_derivative,
    a_declared_slope,
    an_infimum,
    a_surface,
]


@pytest.mark.parametrize(
    "make", [half_argument, *(pytest.param(m, marks=pytest.mark.long) for m in SLOWER)]
)
def test_both_checkers_bracket_the_optimum(make, tmp_path):
    model, optimum = make()
    result = frlp.certify(model, n=4 if make is a_surface else 8, ceiling=True)
    assert result.lower <= optimum <= result.upper < result.lower + F(1, 12)
    assert second_opinion(result.certificate, tmp_path, STEPS) == "proved"


def test_an_optimum_whose_slack_is_zero_everywhere_is_attained(tmp_path):
    model, optimum = superadditive()
    result = frlp.certify(model, n=3, ceiling=True)
    assert result.lower == optimum == pytest.approx(result.upper)
    assert second_opinion(result.certificate, tmp_path, STEPS) == "proved"
    with pytest.raises(frlp.InputError, match=r"does not cover affine .* such as p \+ q"):
        frlp.export(result, tmp_path / "proof.v")


def test_rows_stand_where_an_argument_is_a_knot():
    """On the lattice of p and q alone, 3p + 2q would miss the knot 1/7, and g could rise there."""
    model, g, p, q = start()
    model.require("under", g((3 * p + 2 * q) / 5) <= 0, where=[p >= F(1, 11), q <= F(1, 13)])
    model.maximize(g(F(1, 7)) + g(F(4, 7)))
    assert frlp.solve(model, n=7).objective == pytest.approx(0, abs=1e-9)
