"""Ceilings with known formulas: both checkers' enclosures, their guards, and known optima."""

import math
from fractions import Fraction as F

import pytest
from flint import ctx

from frlp import InputError, Model, certify, derivative, exp, integral, log, maximum, minimum, sqrt
from frlp_certify.ceiling.cell_polynomials import mean_on_cell, on_cell
from frlp_certify.standalone.basics.bernstein import Span
from frlp_certify.standalone.basics.intervals import ends_of
from frlp_certify.standalone.basics.outcomes import BUDGET, DEFAULT_BUDGET
from frlp_certify.standalone.ceilings.curve_fits import curve_mean, curve_on_cell
from frlp_certify.standalone.formulas.known import curve_of
from frlp_certify.standalone.statement.reading import Names, read_expression
from frlp_models.algebra.coefficients import KnownFormula
from frlp_models.algebra.constants import PRECISION, ends, flint_number
from frlp_models.algebra.expansion import Scope
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.syntax.tree_json import tree_from_json
from independent.decimal_formula import ERROR, value_at
from support import written_by_hand
from support.ceilings import bound_of, ceiling, check, find_ceiling, group, standalone_accepts
from support.formulas import SHARES, WITH_AREAS, each_formula, spans, with_long

FORMULAS = each_formula(random_ones=1)


def as_both_read_it(written):
    BUDGET.restart(DEFAULT_BUDGET)
    formula = Scope({}, frozenset(), {}).formula(tree_from_json(written.node))
    return KnownFormula("p", 0, formula), curve_of(read_expression(written.node, Names({}, {})))


def range_at(coefficients, t):
    return [sum(c[side] * t**k for k, c in enumerate(coefficients)) for side in (0, 1)]


@pytest.mark.parametrize(
    "name", with_long(["log", "corner", "root", "steep", "seed 0"], "root", "steep", "seed 0")
)
def test_the_stand_alone_enclosure_holds_the_value_and_lies_within_ours(name):
    coefficient, curve = as_both_read_it(FORMULAS[name])
    for lo, hi in spans(name):
        with ctx.workprec(PRECISION):
            ours = list(map(ends, on_cell(coefficient, flint_number(lo), flint_number(hi - lo))))
        theirs = list(map(ends_of, curve_on_cell(curve, Span(lo, hi))))
        for t in SHARES:
            value = value_at(FORMULAS[name].node, lo + t * (hi - lo))
            (our_lo, our_hi), (their_lo, their_hi) = range_at(ours, t), range_at(theirs, t)
            assert max(our_lo, their_lo) - ERROR <= value <= min(our_hi, their_hi) + ERROR
            assert their_hi - their_lo <= our_hi - our_lo + 1e-14


@pytest.mark.parametrize("name", with_long(["log", "corner", "root"], "root"))
def test_a_mean_is_accurate_on_any_cell(name):
    formula, area = (part(written_by_hand.p) for part in WITH_AREAS[name])
    coefficient, curve = as_both_read_it(formula)
    for lo, hi in spans(name):
        mean = (value_at(area.node, hi) - value_at(area.node, lo)) / (hi - lo)
        with ctx.workprec(PRECISION):
            ours = ends(mean_on_cell(coefficient, flint_number(lo), flint_number(hi - lo), [1]))
        for least, most in ours, ends_of(curve_mean(curve, Span(lo, hi), [F(1)])):
            assert least - ERROR <= mean <= most + ERROR
            assert most - least < 1e-11


def small_model(**declared):
    model = Model("small")
    return model, model.function("g", **{"bounds": (0, 1), **declared}), *model.points("p", "q")


def bump(y):
    """It is zero at all five places of the polynomial on [0, 1], and its area is 1/100."""
    return maximum(0, F(1, 10) - abs(y - F(1, 3)))


@pytest.mark.parametrize("sign", [1, -1])
def test_what_lies_between_the_five_places_counts(sign, tmp_path):
    model, g, _, _ = small_model(bounds=sorted([0, sign]))
    model.maximize(integral(lambda y: sign * bump(y) * g(y), 0, 1))
    statement, weights = model._statement(), ceiling([0, 1])
    for claim, is_true in (F(99, 10000), False), (F(2), True):
        assert (check(statement, weights, claim).verdict == "proved") == is_true
        assert standalone_accepts(statement, weights, claim, tmp_path) == is_true


def test_both_checkers_fit_an_exp_that_is_a_formula(tmp_path):
    """Its series would be far off on so wide a cell."""
    model, g, _, _ = small_model()
    model.maximize(integral(lambda y: exp(-60 - 60 * y) * g(y), 0, 1))
    statement, weights = model._statement(), ceiling([0, 1])
    assert standalone_accepts(statement, weights, bound_of(statement, weights), tmp_path)


def test_a_face_may_not_give_a_derivative_a_factor_with_a_corner(tmp_path):
    model, g, p, q = small_model()
    model.require("c", (1 + bump(q)) * derivative(g)(p) <= 1, where=[p <= q])
    model.maximize(g(1) - g(0))
    tied = ceiling([0, 1], group("c", [[1, 1]], "p", changes={"q": ["point", "p"]}))
    assert "a corner" in check(model._statement(), tied, 5).detail
    assert not standalone_accepts(model._statement(), tied, 5, tmp_path)


def test_a_derivative_with_a_steep_factor_is_refused_by_name():
    model, g, p, _ = small_model()
    model.require("c", sqrt(p) * derivative(g)(p) <= 1)
    model.maximize(g(1) - g(0))
    with pytest.raises(InputError, match="factor of a derivative to have no corner"):
        certify(model, 4, ceiling=True)


def total(weight, constraint, **declared):
    model, g, p, _ = small_model(**declared)
    model.require("c", constraint(g, p))
    model.maximize(integral(lambda y: weight(y) * g(y), 0, 1))
    return model


def growth():
    model, g, p, _ = small_model(bounds=(0, None))
    model.require("start", g(0) <= 1)
    model.require("rate", log(2 + p) * derivative(g)(p) <= g(p) / (2 + p))
    model.maximize(g(1))
    return model


def open_scalars():
    """The line at p = 1/2 is the tangent that gives the objective."""
    model = Model("small")
    a, b, p = model.scalar("a", (0, None)), model.scalar("b", (0, None)), model.point("p")
    model.require("c", a * log(1 + p) + b * log(2 - p) <= 1)
    model.maximize(a + b)
    return model


def surface():
    model, h, p, q = small_model(arity=2)
    model.require("c", h(p, q) / (2 + p) <= log(1 + q) / 3)
    model.maximize(integral(lambda x: integral(lambda y: h(x, y) / (1 + y), 0, 1), 0, 1))
    return model


def open_surface():
    model, h, p, q = small_model(arity=2, bounds=(0, None))
    model.require("c", (1 + sqrt(p)) * h(p, q) <= 1)
    model.maximize(integral(lambda x: integral(lambda y: h(x, y), 0, 1), 0, 1))
    return model


def signed_product():
    """g is 1 where the weight is positive, from 1/2 on."""
    return total(lambda y: log(y + 0.5) * exp(y) * log(y / 2 + 1), lambda g, p: g(p) <= 1)


def by_quadrature(function, lo, hi, cells=2000):
    width = (hi - lo) / cells
    return width * sum(function(lo + width * (k + 0.5)) for k in range(cells))


OPEN, LOG_2 = {"bounds": (0, None)}, math.log(2)
KNOWN = {
    "open bound": (lambda: total(lambda y: 1, lambda g, p: g(p) / (1 + p) <= 1, **OPEN), 3 / 2),
    "open scalars": (open_scalars, 1 / math.log(1.5)),
    "derivative": (growth, math.log(3) / LOG_2),
    "signed product": (
        signed_product,
        by_quadrature(lambda y: math.log(y + 0.5) * math.exp(y) * math.log(y / 2 + 1), 0.5, 1),
    ),
    "root": (lambda: total(sqrt, lambda g, p: g(p) <= 1 + sqrt(p), **OPEN), 7 / 6),
    "corner": (
        lambda: total(lambda y: maximum(0, 1 + log(y)), lambda g, p: g(p) <= 1, **OPEN),
        1 / math.e,
    ),
    "high power": (lambda: total(lambda y: (1 - y) ** 60, lambda g, p: g(p) <= p), 1 / 61 / 62),
    "factor of a minimum": (
        lambda: total(lambda y: 1, lambda g, p: minimum(1 - g(p), p) / (1 + p) >= p / 2 / (1 + p)),
        3 / 4,
    ),
    "open surface": (open_surface, 2 - 2 * LOG_2),
    "surface": (surface, 5 / 6 * LOG_2**2 / 2),
}


@pytest.mark.parametrize("name", with_long(KNOWN, *list(KNOWN)[1:]))
def test_both_checkers_prove_a_ceiling_just_above_the_optimum(name, tmp_path):
    build, optimum = KNOWN[name]
    statement = build()._statement()
    bound, weights = find_ceiling(statement, Grid.even(8), Budget())
    assert optimum - 1e-7 <= bound <= optimum * (1.1 if "surface" in name else 1.03)
    assert standalone_accepts(statement, weights, bound, tmp_path)
