"""Values against closed forms and SciPy's quadrature, and gradients against differences."""

from fractions import Fraction
from math import e, inf, log, pi, sqrt

import numpy as np
import pytest
from scipy.integrate import quad

import frlp
from frlp import Model, derivative, infimum, integral, maximum, minimum, supremum
from frlp_models.language.expression import tree_of
from frlp_models.statement.lemma import Constraint
from frlp_models.syntax import nodes
from frlp_solvers.sampled.estimates import Places
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.scan import THOROUGH, Scan
from frlp_solvers.sampled.tables import Table

KNOTS, HEIGHTS = np.array([0, 0.13, 0.5, 0.81, 1]), np.array([0.2, 0.9, 0.35, 0.6, 0.45])
AT = np.array([0.07, 0.42, 0.77, 1])
PLACES = Places(AT.shape, {"p": AT})

model = Model("trees")
g, s = model.function("g", bounds=(0, 1)), model.scalar("s")
f = model.function("f", arity=2, bounds=(0, 1))
p, q = model.points("p", "q")
SQUARE = np.array([0.0, 1.0]), np.array([0.0, 1.0])
EVALUATOR = Evaluator(
    {},
    {
        "g": Table((KNOTS,), HEIGHTS, 0),
        "s": Table((), np.asarray(0.3), 5),
        "f": Table(SQUARE, np.array([[0.1, 0.4], [0.7, 0.2]]), 6),
    },
)
X = np.r_[HEIGHTS, 0.3, 0.1, 0.4, 0.7, 0.2]


def polyline(x):
    return np.interp(x, KNOTS, HEIGHTS)


def area(body, lo, hi, kinks=KNOTS):
    inside = [x for x in kinks if lo < x < hi]
    return quad(body, lo, hi, points=inside or None, epsabs=1e-12, epsrel=1e-12, limit=200)[0]


CASES = {
    "an argument of an argument": (g(g(p * p)) ** s, lambda p: polyline(polyline(p * p)) ** 0.3),
    "a surface": (f(p, s), lambda p: (1 - p) * 0.19 + p * 0.55),
    "sines": (frlp.sin(frlp.pi * p) * frlp.cos(s), lambda p: np.sin(pi * p) * np.cos(0.3)),
    "a slope": (
        integral(lambda y: derivative(g)(y), 0, p),
        lambda p: polyline(p) - 0.2,
    ),
    "a kernel": (
        integral(lambda y: g(p * y) * frlp.log(1 + p * y), 0, 1),
        lambda p: area(lambda y: polyline(p * y) * log(1 + p * y), 0, 1, KNOTS / p),
    ),
    "a curved argument": (
        integral(lambda y: g(y * y), p, 0),
        lambda p: -area(lambda y: polyline(y * y), 0, p, np.sqrt(KNOTS)),
    ),
    "a kink between knots": (
        integral(lambda y: minimum(y * y, p * s), 0, 1),
        lambda p: 0.3 * p - 2 / 3 * (0.3 * p) ** 1.5,
    ),
    "rough ends": (
        integral(lambda y: s * frlp.sqrt(p - y) + y * frlp.log(y), 0, p),
        lambda p: 0.2 * p**1.5 + p * p * (log(p) / 2 - 1 / 4),
    ),
    "a limit that is unknown": (
        integral(lambda y: frlp.exp(y), s, g(p)),
        lambda p: e ** polyline(p) - e**0.3,
    ),
    "nested integrals": (
        integral(lambda y: frlp.exp(integral(g, 0, y)), p, 1),
        lambda p: area(lambda y: e ** area(polyline, 0, y), p, 1),
    ),
    "an infimum": (
        infimum(lambda y: (y - p * s) ** 2 + s * y / 100, 0, 1),
        lambda p: 0.003 * 0.3 * p - 0.0015**2,
    ),
    "a supremum": (
        supremum(lambda y: maximum(g(y), s), 0, p * g(1)),
        lambda p: max(0.3, polyline(min(0.45 * p, 0.13))),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_value_and_gradient(name):
    expression, expected = CASES[name]
    tree = tree_of(expression)
    value, error, gradient = EVALUATOR.linearised(X).estimate(tree, PLACES)
    assert value == pytest.approx([expected(x) for x in AT], abs=1e-9)
    assert error.max() < 1e-8
    step = 1e-5 * np.random.default_rng(1).uniform(-1, 1, len(X))
    ahead, behind = (EVALUATOR.at(X + sign * step).values(tree, PLACES) for sign in (1, -1))
    assert 2 * gradient @ step == pytest.approx(ahead - behind, abs=1e-9)


@pytest.mark.parametrize(
    "expression",
    [frlp.sqrt(g(p) - 0.5), g(2 * p), integral(lambda y: frlp.log(0.5 - y), 0, p)],
)
def test_there_is_no_value_only_where_it_is_not_defined(expression):
    values = EVALUATOR.values(tree_of(expression), Places((2,), {"p": np.array([0.13, 1])}))
    assert np.isnan(values).tolist() == [False, True]


def test_below_the_floor_a_root_follows_a_tangent():
    tree, x = tree_of(frlp.sqrt(s)), np.zeros(len(X))
    value, _, gradient = EVALUATOR.linearised(x, floor=0.01).estimate(tree)
    assert (value[0], gradient[0, 5]) == pytest.approx((0.05, 5))


def lowest(slack, where=(), strictly=()):
    where, strictly = ([tuple(map(tree_of, x)) for x in pairs] for pairs in (where, strictly))
    constraint = Constraint("c", tree_of(slack), ">=", Fraction(0), (*where,), (), (*strictly,))
    scan = Scan(constraint, EVALUATOR, THOROUGH)
    return scan.lowest(lambda places: EVALUATOR.estimate(constraint.slack, places).at_most).least


def test_a_scan_follows_a_slanted_face():
    nearest = lowest((p - 0.9) ** 2 + (q - 0.2) ** 2, where=[(2 * p, q + 0.5)])
    assert nearest == pytest.approx(1.1**2 / 5, abs=1e-12)


def test_a_scan_follows_a_curved_crease():
    assert lowest(5 * abs(p * q - 0.3) + p + q) == pytest.approx(2 * sqrt(0.3), abs=1e-6)


def test_a_scan_comes_as_near_to_zero_over_zero_as_floats_allow():
    quotient = (frlp.exp(p) - 1 - p) / p**2
    assert 0.5 <= lowest(quotient, strictly=[(0, p)]) < 0.5 + 1e-5


def test_a_slack_with_no_value_has_no_lowest_place():
    tree = nodes.Log(nodes.Negation(nodes.Exp(nodes.Point("p"))))
    scan = Scan(Constraint("c", tree, ">=", Fraction(0)), EVALUATOR, THOROUGH)
    assert scan.lowest(lambda places: EVALUATOR.values(tree, places)).least == inf
