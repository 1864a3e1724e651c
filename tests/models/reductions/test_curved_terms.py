"""Infima, suprema and convex terms, against the true infimum, reciprocal, root and logarithm."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction as F

import pytest

import frlp
from frlp import InputError, Model, infimum, integral, log, maximum, minimum, sqrt, supremum
from frlp_certify import standalone
from frlp_models.reductions.chain import derivation_of
from support.lemmas import as_linear


def pinned(bounds=(F(1, 2), 3)):
    """A model whose g is given as 1/2 + 2·min(p, 1 − p) + p/2, which is not monotone."""
    model = Model("curved")
    return model, model.function("g", bounds=bounds), model.scalar("t"), model.point("p")


GIVEN = {"g": ([0, F(1, 2), 1], [F(1, 2), F(7, 4), 1])}


def true_g(x):
    return Decimal(1) / 2 + 2 * min(x, 1 - x) + x / 2


def true_area(function):
    """Of function(g), by Simpson's rule on each half."""
    with localcontext(prec=60):
        places = [Decimal(k) / 2000 for k in range(2001)]
        factors = [1, *[4, 2] * 999, 4, 1]
        return float(
            sum(c * function(true_g(x)) for c, x in zip(factors, places, strict=True)) / 6000
        )


def proved(model, tmp_path, n, **options):
    result = frlp.certify(model, n, **options)
    result.save(tmp_path / "c.json")
    assert (result.verdict, standalone.main([str(tmp_path / "c.json")])) == ("proved", 0)
    assert derivation_of(frlp.verify(tmp_path / "c.json")._contents.statement).steps
    return result


CURVES = [
    ("minimize", lambda u: 1 / u, lambda u: 1 / u),
    ("minimize", lambda u: 3 / (4 - u), lambda u: 3 / (4 - u)),
    ("minimize", lambda u: (u - 1) ** 2, lambda u: (u - 1) ** 2),
    ("minimize", lambda u: u**3, lambda u: u**3),
    ("maximize", sqrt, lambda u: u.sqrt()),
    ("maximize", lambda u: (u - 0.5) ** 0.5, lambda u: (u - Decimal("0.5")).sqrt()),
    ("maximize", log, lambda u: u.ln()),
    ("maximize", lambda u: -2 * u**-1, lambda u: -2 / u),
]


@pytest.mark.parametrize(("sense", "term", "true"), CURVES)
@pytest.mark.long
def test_an_integral_of_a_curve_is_bounded_from_the_right_side(sense, term, true, tmp_path):
    model, g, _, _ = pinned()
    getattr(model, sense)(integral(lambda y: term(g(y)), 0, 1))
    result = proved(model, tmp_path, 24, functions=GIVEN)
    loss = true_area(true) - result.lower if sense == "maximize" else result.upper - true_area(true)
    assert 0 < loss < 0.02


@pytest.mark.parametrize(("sense", "term", "true"), CURVES)
@pytest.mark.long
def test_a_curve_at_a_point_is_bounded_by_its_worst_value(sense, term, true, tmp_path):
    model, g, t, p = pinned()
    model.require("it", term(g(p)) >= t if sense == "maximize" else term(g(p)) <= t)
    getattr(model, sense)(t)
    result = proved(model, tmp_path, 12, functions=GIVEN)
    values = [float(true(true_g(Decimal(k) / 4))) for k in range(5)]
    loss = min(values) - result.lower if sense == "maximize" else result.upper - max(values)
    assert -1e-12 < loss < 0.02


@pytest.mark.parametrize(
    "bounds", [(1, 2), (1, 3), (F(1, 3), 1), (F(1, 2), 1), (1, 9), (F(1, 1001), F(22, 7))], ids=str
)
@pytest.mark.parametrize(("sense", "term", "true"), [CURVES[k] for k in (0, 2, 3, 4, 6)])
def test_the_tangents_reach_both_ends_of_any_range(sense, term, true, bounds):
    """A missing tangent would prove a bound on the wrong side of the true value."""
    model = Model("ends")
    u = model.scalar("u", bounds=bounds)
    model.require("at", u == model.parameter("end", 1))
    getattr(model, sense)(term(u))
    for end in map(F, bounds):
        value = float(true(Decimal(end.numerator) / end.denominator))
        found = frlp.solve(model, 2, parameters={"end": end}).objective
        assert found == pytest.approx(value, rel=0.02, abs=0.02)


def test_tangents_may_run_through_zero_and_stand_on_the_right():
    model = Model("square")
    u, t = model.scalar("u", bounds=(-1, 2)), model.scalar("t")
    model.require("it", t >= u**2)
    model.minimize(t - 4 * u)
    assert -4 <= frlp.certify(model).upper < -3.999


@pytest.mark.parametrize(("term", "side"), [(sqrt, "below"), (lambda u: -(u**2), "above")])
def test_the_reason_for_a_rewrite_names_the_side(term, side):
    model, g, _, _ = pinned()
    model.maximize(integral(lambda y: term(g(y)), 0, 1))
    (rewrite,) = derivation_of(model._statement()).steps
    assert rewrite.reason == f"it need only lie {side} each tangent"


def test_an_inverse_needs_no_upper_bound():
    model = Model("open")
    u = model.scalar("u", bounds=(1, None))
    model.minimize(u + 4 * u**-1)
    assert 4 <= frlp.certify(model).upper < 4.001


def test_a_ceiling_covers_tangents(tmp_path):
    """By Jensen's inequality, the mean of 1/g is least where g is constant."""
    model, g, _, _ = pinned()
    model.require("mean", integral(g, 0, 1) <= 2)
    model.minimize(integral(lambda y: 1 / g(y), 0, 1))
    result = proved(model, tmp_path, 6, ceiling=True)
    assert 0.47 < result.lower <= 0.5 <= result.upper < 0.51


def running(best, lo, hi):
    """The best of g from lo to hi, which is at a limit or at the peak."""
    places = [lo, hi, *([Decimal("0.5")] if lo < 0.5 < hi else [])]
    return best(map(true_g, places))


@pytest.mark.parametrize(
    ("limits", "true_limits"),
    [
        (lambda y: (0, y), lambda y: (0, y)),
        (lambda y: (y, 1), lambda y: (y, 1)),
        (lambda y: (0, 1 - y), lambda y: (0, 1 - y)),
        (lambda y: (1 - y, 1), lambda y: (1 - y, 1)),
        (lambda y: (F(1, 4), F(3, 4)), lambda y: (Decimal("0.25"), Decimal("0.75"))),
        (lambda y: (y, y), lambda y: (y, y)),
    ],
)
@pytest.mark.parametrize(("envelope", "best"), [(infimum, min), (supremum, max)])
@pytest.mark.long
def test_an_integral_of_an_envelope(limits, true_limits, envelope, best, tmp_path):
    model, g, _, _ = pinned()
    area = integral(lambda y: y * envelope(g, *limits(y)), 0, 1)
    (model.maximize if best is min else model.minimize)(area)
    places = [(Decimal(k) + Decimal("0.5")) / 1000 for k in range(1000)]
    true = float(sum(y * running(best, *map(Decimal, true_limits(y))) for y in places) / 1000)
    result = proved(model, tmp_path, 20, functions=GIVEN)
    assert -1e-6 < (true - result.lower if best is min else result.upper - true) < 1e-3


def test_an_infimum_sees_nothing_before_its_lower_limit(tmp_path):
    """From 1/2 on, g falls from 7/4 to 1. It is lower still near 0."""
    model, g, _, _ = pinned()
    model.maximize(integral(lambda y: infimum(g, F(1, 2), y), F(1, 2), 1))
    assert 11 / 16 - 1e-4 < proved(model, tmp_path, 4, functions=GIVEN).lower <= 11 / 16


def test_a_limit_that_is_also_in_the_body_gets_no_direction(tmp_path):
    """The infimum of g(z) + 2y over z ≤ y rises with y."""
    model, g, _, _ = pinned()
    model.maximize(integral(lambda y: infimum(lambda z: g(z) + 2 * y, 0, y), 0, 1))
    assert 1.5 - 1e-4 < proved(model, tmp_path, 4, functions=GIVEN).lower <= 1.5


def test_outside_an_integral_each_infimum_is_a_point_of_its_own(tmp_path):
    model, g, t, p = pinned()
    low = infimum(lambda z: g(z) - z, 0, p)
    model.require("it", low + minimum(low, 9) - supremum(lambda z: g(z), p, 1) >= t)
    model.maximize(t)
    assert len(model._statement().functions) == 1
    assert len(model._statement().constraints[0].points) == 4
    # At p = 1/2 the three are 1/2, 1/2 and 7/4. At p = 1 they are 0, 0 and 1.
    assert -1 - 1e-4 < proved(model, tmp_path, 4, functions=GIVEN).lower <= -1


@pytest.mark.parametrize(
    ("bounds", "relation", "cause"),
    [
        ((1, 2), lambda g, p: 1 / g(p) >= 1, "convex, so it is linear only on the smaller side"),
        ((1, 2), lambda g, p: g(0) <= 1 / g(p), "only on the smaller side"),
        ((1, 2), lambda g, p: -(1 / g(p)) <= 1, "only on the smaller side"),
        ((1, 2), lambda g, p: 2 - 1 / g(p) <= 1, "only on the smaller side"),
        ((1, 2), lambda g, p: g(p) ** 2 / -2 <= 1, "only on the smaller side"),
        ((1, 2), lambda g, p: (1 - 2 * p) / g(p) <= 1, "factor that is provably"),
        ((1, 2), lambda g, p: sqrt(g(p)) <= 1, "concave, so it is linear only on the larger"),
        ((1, 2), lambda g, p: integral(lambda y: log(g(y)), 1, p) >= 0, "only on the larger"),
        ((1, 2), lambda g, p: g(0) ** 2 == 1, "only on the smaller"),
        ((0, 1), lambda g, p: 1 / g(p) <= 9, r"keep g\(p\) above a positive number"),
        ((0, 1), lambda g, p: log(g(p)) >= -9, "above a positive number"),
        ((-2, -1), lambda g, p: 1 / g(p) <= 9, "above a positive number"),
        ((-1, 1), lambda g, p: sqrt(g(p)) >= 0, "from going below 0"),
        ((-1, 1), lambda g, p: g(p) ** 3 <= 0, "from going below 0"),
        ((0, None), lambda g, p: g(p) ** 2 <= 1, "within a finite range"),
        ((1, 2), lambda g, p: g(p) ** -2 <= 1, "is not linear"),
        ((1, 2), lambda g, p: g(p) ** 65 <= 1, "the power of an unknown may be"),
        ((1, 2), lambda g, p: g(p) / g(1) <= 1, "quotient by an unknown"),
        ((1, 2), lambda g, p: 1 / sqrt(g(p)) <= 1, "sqrt"),
        ((1, 2), lambda g, p: 1 / maximum(g(p), 1) <= 1, "minimum or maximum"),
        (
            (1, 2),
            lambda g, p: integral(lambda y: maximum(g(y), frlp.derivative(g)(p)), 0, 1) <= 1,
            "a derivative at a point of the constraint",
        ),
        ((1, 2), lambda g, p: infimum(g, 0, p) <= 1, "concave"),
        ((1, 2), lambda g, p: supremum(g, 0, p) >= 1, "convex"),
        ((1, 2), lambda g, p: infimum(g, p, F(1, 2)) >= 1, "lower limit to be at most its upper"),
        ((1, 2), lambda g, p: infimum(g, 1, 0) >= 1, "lower limit to be at most its upper"),
    ],
)
def test_a_term_that_is_not_linear_in_its_place_is_not_reduced(bounds, relation, cause):
    model, g, _, p = pinned(bounds)
    with pytest.raises(InputError, match=cause):
        model.require("it", relation(g, p))
        as_linear(model)


def test_tangents_follow_a_parameter_in_a_bound():
    model = Model("capped")
    g = model.function("g", bounds=(1, model.parameter("cap", 2)))
    model.maximize(sqrt(g(1)))
    for cap in 2, 9:
        lower = frlp.certify(model, 24, parameters={"cap": cap}).lower
        assert math.sqrt(cap) - 1e-2 < lower <= math.sqrt(cap)
