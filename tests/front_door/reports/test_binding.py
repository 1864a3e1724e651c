"""The sampled slack against formulas worked by hand, and the choice of what is tight."""

from fractions import Fraction

import numpy as np
import pytest

from frlp import Model, derivative, integral, minimum
from frlp._api.saved import open_saved
from frlp_certify.core.certificate import Certificate
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_solvers.binding import masses, tightness

ENDS = Grid.even(1).knots
IDENTITY = PiecewiseLinear(ENDS, ENDS)
PRODUCT = PiecewiseLinear(ENDS, ((Fraction(0), Fraction(0)), ENDS))


def sampled(build, ratio=Fraction(0), bounds=(None, None), f=IDENTITY):
    """With f(x) = x and h(x, y) = xy."""
    model = Model("sample")
    unknowns = model.function("f", monotone="nondecreasing"), model.function("h", arity=2)
    objective = model.scalar("ratio", bounds=bounds)
    for name, (left, *where) in build(*unknowns, *model.points("p", "q", "r")).items():
        model.require(name, left >= objective, where=where)
    model.maximize(objective)
    functions = {"f": f, "h": PRODUCT}
    claim = Certificate("sample", model._statement(), ratio, {"ratio": ratio}, functions)
    return {item.constraint.name: item for item in tightness(claim, Budget())}


@pytest.mark.parametrize(
    ("left", "expected"),
    [
        (lambda f, h, p: integral(f, 0, 1 - p), lambda x: (1 - x) ** 2 / 2),
        (lambda f, h, p: integral(lambda y: y * h(p, y), 0, 1), lambda x: x / 3),
        (lambda f, h, p: h(p, 1 - p) + derivative(f)(p), lambda x: x * (1 - x) + 1),
        (lambda f, h, p: minimum(f(p), Fraction(1, 3)), lambda x: np.minimum(x, 1 / 3)),
        (lambda f, h, p: integral(lambda y: minimum(f(y), p), 0, 1), lambda x: x - x**2 / 2),
    ],
)
def test_a_curve_is_the_slack(left, expected):
    maps = sampled(lambda f, h, p, q, r: {"c": [left(f, h, p)]})["c"].maps
    values = maps.views["p",]
    assert np.allclose(values, expected(maps.centres), atol=maps.centres[1])
    assert (values <= expected(maps.centres) + 1e-9).all()


def test_hidden_points_are_minimised_over_their_domain():
    maps = sampled(lambda f, h, p, q, r: {"c": [f(p) + 2 * f(q) + 4 * f(r), q <= r]})["c"].maps
    x, y = np.meshgrid(maps.centres, maps.centres, indexing="ij")
    near = {"atol": 4 * maps.centres[1]}
    assert np.allclose(maps.views["p", "q"], x + 6 * y, **near)
    assert np.allclose(maps.views["p", "r"], x + 4 * y, **near)
    assert np.allclose(maps.views["q", "r"], np.where(x <= y, 2 * x + 4 * y, np.inf), **near)


def test_a_valley_thinner_than_a_pixel_is_found():
    centre = Fraction(1234, 10000)
    item = sampled(lambda f, h, p, q, r: {"c": [(p - centre) ** 2 + f(0) + q * f(0)]})["c"]
    assert 0 <= item.maps.least < 1e-7


def test_a_domain_thinner_than_a_pixel_is_found():
    lo, hi = Fraction(1001, 3000), Fraction(1002, 3000)
    item = sampled(lambda f, h, p, q, r: {"c": [f(q) + f(r) - f(p), lo <= p, p <= hi]})["c"]
    assert item.least == pytest.approx(-float(hi))


def test_a_weak_claim_still_shows_what_would_stop_it():
    def build(f, h, p, q, r):
        return {"near": [f(p) + 1], "far": [f(p) + 2]}

    items = sampled(build, ratio=Fraction(1, 2))
    assert items["near"].binds and not items["far"].binds
    assert items["near"].span("p") == pytest.approx((0, 0), abs=0.01)
    at_its_bound = sampled(build, ratio=Fraction(1, 2), bounds=(0, Fraction(1, 2)))
    assert not any(item.binds for item in at_its_bound.values())


def test_numbers_beyond_floating_point_are_refused():
    vast = PiecewiseLinear(ENDS, (Fraction(0), Fraction(10**400)))
    with pytest.raises(InputError, match="too large"):
        sampled(lambda f, h, p, q, r: {"c": [f(p)]}, f=vast)


@pytest.mark.parametrize("kind", ["continuum", "appendix"])
def test_both_inequalities_of_the_lemma_bind_but_not_everywhere(certificate, kind):
    first, second = tightness(open_saved(certificate(kind)), Budget())
    assert first.binds and second.binds
    assert first.span("q")[0] > 0.45
    assert 0.15 < second.span("p")[0] < second.span("p")[1] < 0.65


def test_the_weights_lie_where_the_slack_is_tight(certificate):
    saved = open_saved(certificate("continuum"))
    slacks = {item.constraint.name: item for item in tightness(saved, Budget())}
    weights = [mass for mass in masses(saved, Budget()) if mass.constraint.points]
    # The ratio is in both inequalities, so their weights must add up to the objective's.
    assert sum(mass.total for mass in weights) == pytest.approx(1)
    for mass in weights:
        for point in mass.constraint.points:
            lo, hi = slacks[mass.constraint.name].span(point)
            inside = (
                w for (x,), w in mass.seen_from((point,)).items() if lo - 0.05 < x < hi + 0.05
            )
            assert sum(inside) > 0.99 * mass.total
