"""The stand-alone checker's enclosures of known formulas, against `decimal` at 60 digits."""

from fractions import Fraction as F
from itertools import pairwise
from math import comb
from random import Random

import pytest

from frlp_certify.standalone.algebra.arguments import Point
from frlp_certify.standalone.basics.bernstein import Span
from frlp_certify.standalone.basics.intervals import ends_of
from frlp_certify.standalone.basics.outcomes import BUDGET, DEFAULT_BUDGET
from frlp_certify.standalone.formulas.curve_shapes import curve_coefficients, curve_terms
from frlp_certify.standalone.formulas.curves import Curve, Kind, polynomial_curve
from frlp_certify.standalone.formulas.extents import Extended, enclose_log
from frlp_certify.standalone.formulas.known import curve_of
from frlp_certify.standalone.formulas.surveys import area_from_zero, is_defined_throughout, survey
from frlp_certify.standalone.statement.reading import Names, read_expression
from independent.decimal_formula import ERROR, value_at
from support.formulas import SHARES, WITH_AREAS, each_formula, log, spans, with_long
from support.written_by_hand import p

FORMULAS = each_formula(random_ones=5)


@pytest.fixture(autouse=True)
def fresh_budget():
    BUDGET.restart(DEFAULT_BUDGET)


def read(written):
    return curve_of(read_expression(written.node, Names({}, {})))


def holds(extent, exact, error=ERROR):
    return extent.lo <= Extended(0, exact + error) and Extended(0, exact - error) <= extent.hi


def lies_between_the_polynomials(curve, span, written):
    ranges = [ends_of(b) for b in curve_coefficients(curve, span, 5)]
    for t in SHARES:
        basis = [comb(5, j) * t**j * (1 - t) ** (5 - j) for j in range(6)]
        lo, hi = (sum(b[side] * w for b, w in zip(ranges, basis, strict=True)) for side in (0, 1))
        if (
            not lo - ERROR
            <= value_at(written.node, span.lo + t * (span.hi - span.lo))
            <= hi + ERROR
        ):
            return False
    return all(lo <= hi for lo, hi in ranges)


def test_the_logarithm():
    random = Random(0)
    places = [F(random.randint(1, 10**6), random.randint(1, 10**6)) for _ in range(50)]
    for x in F(2), F(1, 10**30), F(2**70 - 1), *places:
        lo, hi = ends_of(enclose_log(x))
        assert lo - F(1, 10**55) <= value_at(log(p).node, x) <= hi + F(1, 10**55)
        assert hi - lo < F(1, 10**40)
    assert enclose_log(F(1)) == 0


@pytest.mark.parametrize("name", FORMULAS)
def test_values_slopes_and_coefficients_hold_the_true_ones(name):
    curve = read(FORMULAS[name])
    assert is_defined_throughout(curve)
    for lo, hi in spans(name):
        found = survey(curve, Span(lo, hi))
        places = [lo + share * (hi - lo) for share in SHARES]
        values = [value_at(FORMULAS[name].node, x) for x in places]
        assert all(holds(found.values, value) for value in values)
        for (x, u), (y, v) in pairwise(zip(places, values, strict=True)):
            assert holds(found.slopes, (v - u) / (y - x), ERROR / (y - x))
        assert lies_between_the_polynomials(curve, Span(lo, hi), FORMULAS[name])


@pytest.mark.parametrize("name", with_long(WITH_AREAS, "power", "root"))
def test_an_integral_holds_its_closed_form(name):
    formula, area = WITH_AREAS[name]
    for x in SHARES:
        found = area_from_zero(read(formula(p)), x)
        assert holds(found, value_at(area(p).node, x))
        assert found.hi.number - found.lo.number < F(1, 10**13)
    mirrored = Curve(Kind.AREA, (read(formula(p)), polynomial_curve(F(1), F(-1))))
    for span in spans(name):
        assert lies_between_the_polynomials(mirrored, Span(*span), area(1 - p))


def test_a_negative_curve_is_lifted_to_make_a_shape():
    terms = curve_terms(read(log(p + F(1, 10))), Point("p"))
    (shape,) = (shape for monomial, _ in terms for _, shape in monomial.shapes)
    assert survey(shape.curve, Span(F(0), F(1))).values.lo.sign >= 0
    lo, hi = ends_of(terms.substituted({Point("p"): F(0)}).as_number())
    assert lo - ERROR <= value_at(log(p).node, F(1, 10)) <= hi + ERROR
