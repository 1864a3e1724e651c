"""With one guard of the Taylor models taken out, a claim that must not be proved is proved."""

import ast
import inspect
from fractions import Fraction as F
from functools import cached_property
from operator import attrgetter
from textwrap import dedent

import pytest

from frlp_certify.standalone import general
from frlp_certify.standalone.algebra.exponentials import power_of_e
from frlp_certify.standalone.general import by_models, charts, models, sweeps
from frlp_certify.standalone.general.patches import Refinement
from frlp_certify.standalone.general.taylor import Taylor
from frlp_certify.standalone.search import failures
from support.enclosed_by_hand import alone, enclosed
from support.formulas import log, sqrt
from support.written_by_hand import (
    Formula,
    derivative,
    exp,
    function,
    g,
    infimum,
    integral,
    maximum,
    minimum,
    p,
    q,
    ratio,
)

e = exp(1)
VALLEY = function("g", [1, 0, 1])
IN_VALLEY = {"given": [VALLEY]}
ABOVE_0 = {"strictly": [(0, p)]}
TINY = exp(-100) * exp(-100) * exp(-100)  # It cannot be told from 0.
BEYOND_TANGENT = exp(p + 1) - e - e * p  # It is 0 to second order at 0.


def bell(x):
    return integral(lambda y: exp(-(x * x + 1) * y), 0, 1)


def with_a_jump(x):
    """The inner integral is log 2 for x > 0, and 0 at x = 0."""
    inner = integral(lambda z: 1 / z, x, 2 * x, over="z")
    return integral(lambda y: exp(y) + minimum(F(1, 10**60), inner), 0, 1)


def step(z):
    """It has one value above 0, and a slightly lower one below."""
    return e + F(1, 10**60) * maximum(-1, minimum(1, 2 * z / sqrt(z * z)))


@pytest.fixture
def without(monkeypatch):
    """Changes one text in one function, until the test ends."""

    def change(name, old, new):
        function = attrgetter(name)(general)
        function = function.func if isinstance(function, cached_property) else function
        text = dedent(inspect.getsource(function))
        assert text.count(old) == 1
        (definition,) = ast.parse(text.replace(old, new)).body
        definition.decorator_list = []
        code = compile(ast.Module([definition], []), name, "exec")
        (changed,) = (each for each in code.co_consts if inspect.iscode(each))
        monkeypatch.setattr(function, "__code__", changed)

    yield change
    for cached in models.constant_model, models.model_between, models.model_halfway:
        cached.cache_clear()
    charts.sum_of_multiples.cache_clear()


# The function, a text in it, what replaces that, and the claim.
GUARDS = {
    "remainder": (
        ("smooth.taylor_of_function", "degree, inner.bounds", "degree, inner.coefficient(())"),
        alone(exp(3 * p), "<=", "20.05"),
    ),
    "lost factors": (
        ("taylor.Taylor.cut_off", "lo, hi = min(lo, 0), max(hi, 0)", "pass"),
        alone((1 + p**9) * e, ">=", "2.7" * (1 + p**8)),
    ),
    "exactly zero on a face": (
        ("models.settled", " and model.exact(face) == 0", ""),
        alone((e - F(1, 10**60)) * (1 + p), ">=", e),
    ),
    "exactly zero where the slopes start": (
        ("zeros.faces_of_zeros", " if model.exact(face) == 0", ""),
        alone(exp(p + 1), ">=", e + F(1, 10**60) + e * p),
    ),
    "mean of the slopes": (
        ("taylor.Taylor.mean_toward", "ONE / (degree + power + 1)", "ONE"),
        alone(exp(BEYOND_TANGENT / (p * p)), ">=", 5, **ABOVE_0),
    ),
    "a body that moves has no slope": (
        ("slopes.Slopes.by_chain_rule", " if not any(map(self.moves, leaves))", ""),
        alone(exp(p + 1) + 9 * bell(p), ">=", e + e * p + 9 * bell(Formula("0"))),
    ),
    "the slope at a lower limit": (
        ("slopes.Slopes.by_chain_rule", "- self.gain_at(lo", "+ self.gain_at(lo"),
        alone(exp(p + 1) + integral(lambda y: 9 * e * y, p, 0), ">=", e + e * p),
    ),
    "a divisor that was cleared": (
        ("zeros.sharpened", "model_quotient(top, divisor, excluded)", "top"),
        alone(BEYOND_TANGENT / (p - 2) + 1 / (1 + p), ">=", (1 + p) / (1 + p) ** 2),
    ),
    "terms that do not cancel": (
        ("trees.Scope.total", "constant_model(Fraction(n)) * x", "constant_model(ZERO)"),
        alone(e - p, ">=", e),
    ),
    "the leaves of a body": (
        ("trees.Scope.swept", "lo, hi, *of_leaves", "lo, hi"),
        alone(bell(e + F(1, 10**60)), ">=", bell(e + 0)),
    ),
    "a body that jumps at an excluded face": (
        ("trees.Scope.swept", "self.excluded if may_hide_jump(node.body) else ", ""),
        alone(with_a_jump(p), "<=", with_a_jump(Formula("0")), **ABOVE_0),
    ),
    "one side of a curved kink": (
        ("cases.holds_by_cases", "(gap, -gap)", "(gap,)"),
        alone(minimum(p * p + "1/9", q), ">=", q),
    ),
    "its other side": (
        ("cases.holds_by_cases", "(gap, -gap)", "(-gap,)"),
        alone(minimum(q, p * p + "1/9"), ">=", q),
    ),
    "the slope on each side of it": (
        ("kinks.GivenFunction.slope", "cells[1] if side > 0 else cells[0]", "cells[1]"),
        alone(derivative("g", 0, p * q) + q, ">=", p, **IN_VALLEY),
    ),
    "loose shares": (
        ("models.settled", "model.shares - model.loose", "model.shares"),
        alone(sqrt(p + q), "<=", 0),
    ),
    "rest of a root": (
        ("models.times_powers", "1 if whole == power else 0", "1"),
        alone(1 + sqrt(p), ">=", 2),
    ),
    "log of a share": (
        ("smooth.model_log", "LOG_TIMES_ROOT", "between(ZERO, ZERO)"),
        alone(p * log(p), ">=", 0, **ABOVE_0),
    ),
    "zero on a face that is claimed": (
        ("smooth.check_not_zero", " or not lead.keys() <= excluded", ""),
        alone(p / p, ">=", 0),
    ),
    "zero inside": (
        ("smooth.check_not_zero", "rest.bounds.has_zero or ", ""),
        alone(((2 * p - 1) ** 2) ** ratio, ">=", 0),
    ),
    "which face is excluded": (
        ("regions.Region.excluded_faces", "x.exact(face) == 0", "True"),
        alone(p / p, ">=", 0, strictly=[(0, q)]),
    ),
    "base of a root": (
        ("smooth.model_power", "if k.denominator > 1:", "if False:"),
        alone(sqrt(2 * p - 1), ">=", 0),
    ),
    "base of a power": (
        ("smooth.model_raised", 'check_not_negative(base, "the base of a power")', "pass"),
        alone((p - 2) ** (ratio + 2), ">=", 0),
    ),
    "0 to the 0": (
        ("smooth.model_raised", " and exponent.span.lo.sign > 0", ""),
        alone(p**q, ">=", 0),
    ),
    "domain of an argument": (
        ("kinks.Scale.span_of", "if lo >= 0 and hi <= 1:", "if True:"),
        alone(g(2 * p), ">=", 0, **IN_VALLEY),
    ),
    "error of a chord": (
        ("kinks.GivenFunction.value", "between(min(errors), max(errors))", "between(ZERO, ZERO)"),
        alone(g(p), ">=", "1/2", **IN_VALLEY),
    ),
    "error of a minimum": (
        ("kinks.lesser_model", "-m * hi", "ZERO"),
        alone(minimum(p, 1 - p), ">=", "1/4"),
    ),
    "both slopes at a knot": (
        ("kinks.is_above_inside", "taylor.is_positive_inside()", "span.lo.sign >= 0"),
        alone(derivative("g", 0, maximum(p - 1, "1/2")), ">=", 0, **IN_VALLEY),
    ),
    "bounded at a limit": (
        ("sweeps.Sweep.integrand", "i not in self.excluded", "i != self.share"),
        alone(integral(lambda y: 1 / sqrt(y), 0, 1), ">=", 0),
    ),
    "bounded where the limits meet": (
        ("sweeps.Sweep.integrand", "i not in self.excluded", "i == self.share"),
        alone(integral(lambda y: 1 / y, p, 2 * p), ">=", "1/2"),
    ),
    "excused only where the limits meet": (
        ("sweeps.Sweep.integrand", " if length.exact(frozenset([i])) == 0", ""),
        alone(integral(lambda y: p / p, 0, 1 + p), ">=", 0),
    ),
    "sign of a stretch": (
        ("sweeps.Stretch.parts", "-self.sign", "self.sign"),
        alone(integral(g, 0, 1), "<=", "1/4", **IN_VALLEY),
    ),
    "dip of an infimum": (
        ("sweeps.Sweep.infimum", "between(dip, ZERO)", "between(ZERO, ZERO)"),
        alone(infimum(lambda z: z * z - z, 0, "7/8"), ">=", "-0.2499999"),
    ),
    "infima whose limits meet on an excluded face": (
        ("sweeps.Sweep.infimum", "(lo, hi, *bodies.values())", "bodies.values()"),
        alone(infimum(step, -2 * p, -p), ">=", infimum(step, p, 2 * p), **ABOVE_0),
    ),
    "order of an infimum's limits": (
        ("trees.Scope.swept", "settled(hi - lo)", "constant_model(ONE)"),
        alone(infimum(lambda z: z, 1, p), ">=", 0),
    ),
    "0 times infinity": (
        ("trees.Scope.extended_values_of_parts", "(y.is_finite or not x.has_zero)", "True"),
        alone(maximum(0, p * log(p)), ">=", 0),
    ),
    "infinity less infinity": (
        (
            "trees.Scope.extended_values_of_parts",
            "total.lo.infinity and total.hi.infinity",
            "False",
        ),
        alone(minimum(1, maximum(0, log(p) - log(p))), ">=", 0),
    ),
    "option with no model": (
        ("trees.Scope.extremum", "extent.lo < least.span.hi", "False"),
        alone(maximum(0, 1 + log(p)), "<=", 0),
    ),
    "part that a condition crosses": (
        ("charts.parts_where", "in crossed]", "in crossed if not whole]"),
        alone(p, "<=", "1/2", where=[(p + q, "3/2")]),
    ),
    "a chart that is kept in doubt is no interior": (
        ("regions.read_region", "not region.shows_interior()", "False"),
        alone(p, "<=", "1/100", where=[(p, q), (TINY, 2 * p - q), (q, p)]),
    ),
    "both sides of a cut": (
        ("patches.Refinement.parts_of", "for gap in sides", "for gap in sides[:1]"),
        alone((4 * p - 1) * (4 * p - 1), ">=", "1/9"),
    ),
    "a condition beyond the unit cube": (
        ("regions.gap_of_condition", " and is_polynomial_tree(gap)", ""),
        alone(p, "<=", "3/2", where=[(minimum(p, 1), "3/2")], p=(0, 2)),
    ),
    "an equation": (
        ("by_models.checks_of_enclosed", '== "=="', "is None"),
        alone(p * p, "==", 0),
    ),
    "the objective's denominator": (
        ("by_models.enclosed_and_rest", "Quotient(Literal(ONE), quotient.divisor)", "Literal(ONE)"),
        enclosed([], goal=True, objective=-1 / (ratio - 1)),
    ),
}


@pytest.mark.parametrize("name", GUARDS)
def test_each_guard_stops_a_claim(check, without, name):
    change, certificate = GUARDS[name]
    assert check(certificate, budget=400_000).code != 0
    without(*change)
    assert check(certificate).code == 0


def test_a_cut_outside_the_limits_is_not_taken(check, without, monkeypatch):
    """The body at such a cut would be no upper bound on its infimum."""
    far = models.constant_model(F(4))
    monkeypatch.setattr(sweeps, "proposed_cuts", lambda *_: cuts and [cuts.pop()])
    certificate = alone(infimum(lambda z: -z, 0, 1), "<=", -2)
    cuts = [far]
    assert check(certificate).code == 1
    without("sweeps.Sweep.parts", " and stretch.holds(cut)", "")
    cuts = [far]
    assert check(certificate).code == 0


def test_a_cut_that_moves_with_a_variable_is_not_taken(check, without, monkeypatch):
    """The two parts would not add up to the integral, which is 1/4."""
    own, inner = models.share_model(0), models.share_model(1)
    monkeypatch.setattr(sweeps, "proposed_cuts", lambda *_: [own, inner])
    monkeypatch.setattr(sweeps.Stretch, "may_be_cut", lambda stretch: stretch.depth == 0)
    monkeypatch.setattr(sweeps, "is_worth_cutting", lambda _, share, __: share == 0)
    area = integral(lambda y: integral(lambda w: y * w, 0, 1, over="w"), 0, 1)
    assert check(alone(area, "==", "1/4")).code == 0
    without("sweeps.Sweep.parts", "i < self.share", "True")
    assert check(alone(area, ">=", "1/3")).code == 0


def test_a_place_outside_the_region_refutes_nothing(check, without):
    corner = alone(p / (p + q), "<=", 2, **ABOVE_0)
    assert check(corner).code == 0
    without("regions.Region.holds", "least_sign(gap) > 0", "least_sign(gap) >= 0")
    assert check(corner).code == 1


def test_long_coefficients_are_rounded_outward():
    divisor = 7**200
    ends = -divisor // 3, divisor // 3
    lo, hi = Taylor({(0,): ends}, divisor).coefficient((0,))
    assert lo.number.denominator < 2**140
    assert lo.number < F(ends[0], divisor) < F(ends[1], divisor) < hi.number


@pytest.fixture
def cut_beyond_a_nested_cube(monkeypatch):
    """An edge is spread out, and then cut at 1 + TINY. The sliver beyond 1 is kept in doubt."""
    tiny = power_of_e(F(-300))

    def refinement_of(attempt):
        charts, tolerance, history, _ = attempt.patch
        if len(charts) == 1:
            return Refinement(tolerance, history, edge=(0, 1))
        return None if history else Refinement(tolerance, (0,), gap=(F(1), F(0), -tiny + F(-1)))

    monkeypatch.setattr(by_models, "refinement_of", refinement_of)
    monkeypatch.setattr(failures, "refinement_of", refinement_of)


@pytest.mark.long
def test_a_sliver_beyond_a_nested_cube_decides_nothing(
    check, cut_beyond_a_nested_cube, monkeypatch
):
    assert check(alone(p + q, "<=", "3/2")).code == 1
    pole_in_sliver = alone(p / (1 + exp(-300) / 2 - q), ">=", 0)
    assert check(pole_in_sliver).code == 3
    monkeypatch.setattr(failures, "stays_in_cubes", lambda *_: True)
    assert check(pole_in_sliver).code == 1
