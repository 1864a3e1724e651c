"""Each interval operation encloses the exact result, or gives NaN, which proves nothing."""

import math
import operator
import sys
from decimal import Decimal, localcontext
from fractions import Fraction as F
from itertools import product

import numpy as np
import pytest
from flint import arb, ctx, fmpq
from hypothesis import given
from hypothesis import strategies as st

from frlp_certify.core.intervals import Interval, down, up

LARGEST, SMALLEST = sys.float_info.max, math.ulp(0.0)
SIZES = [SMALLEST, 3 * SMALLEST, sys.float_info.min, 2.0**-538, 2.0**-500, 0.1, 1 - 2.0**-53, 1.0]
SIZES += [1 + 2.0**-52, 3.0, 2.0**512, LARGEST / 2, LARGEST]
EDGES = sorted([0.0, *SIZES, *(-x for x in SIZES)])
floats = (
    st.sampled_from(EDGES) | st.floats(allow_nan=False, allow_infinity=False) | st.floats(-4, 4)
)
ranges = st.lists(floats, min_size=2, max_size=2).map(sorted)
OPERATIONS = {
    "add": (operator.add, operator.add),
    "subtract": (operator.sub, operator.sub),
    "multiply": (operator.mul, operator.mul),
    "negate": (lambda a, b: -a, lambda x, y: -x),
    "minimum": (Interval.minimum, min),
    "hull, first": (Interval.hull, lambda x, y: x),
    "hull, second": (Interval.hull, lambda x, y: y),
    "least product": (lambda a, b: Interval(a.least_product(b), np.inf), operator.mul),
}


@pytest.fixture(autouse=True)
def quiet_overflow():
    with np.errstate(all="ignore"):
        yield


def encloses(interval, exact):
    """Python compares a float with a Fraction exactly."""
    lo, hi = float(interval.lo), float(interval.hi)
    return not lo > exact and not hi < exact


def check(name, first, second):
    on_intervals, on_numbers = OPERATIONS[name]
    result = on_intervals(Interval(*np.array(first)), Interval(*np.array(second)))
    exact = [on_numbers(F(x), F(y)) for x, y in product(first, second)]
    assert all(encloses(result, value) for value in exact)
    if max(map(abs, exact)) < 1e308:
        assert math.isfinite(result.lo)
        assert not math.isnan(result.hi)


@pytest.mark.parametrize("name", OPERATIONS)
@given(ranges, ranges)
def test_an_operation_encloses_its_results(name, first, second):
    check(name, first, second)


@pytest.mark.parametrize("name", OPERATIONS)
def test_subnormals_and_overflow(name):
    for x, y in product(EDGES, repeat=2):
        check(name, [x, x], [y, y])


@given(ranges, floats.map(abs))
def test_scaling(ends, factor):
    result = Interval(*np.array(ends)).scaled(factor)
    assert all(encloses(result, F(end) * F(factor)) for end in ends)


@given(floats)
def test_a_step_passes_the_next_float(x):
    assert down(np.float64(x)) <= math.nextafter(x, -math.inf)
    assert up(np.float64(x)) >= math.nextafter(x, math.inf)


@pytest.mark.parametrize("name", ["add", "subtract", "multiply", "minimum", "hull, first"])
def test_an_overflow_never_turns_back_into_a_bound(name):
    lost, one = Interval.exactly(LARGEST) + Interval.exactly(LARGEST), Interval.exactly(1)
    assert math.isnan(OPERATIONS[name][0](lost, one).lo)


@given(st.integers(), st.integers(min_value=1), st.integers(-1200, 1200))
def test_exact_numbers_and_balls_are_enclosed(numerator, denominator, power):
    exact = F(numerator, denominator) * F(2) ** power
    same = fmpq(exact.numerator, exact.denominator)
    with ctx.workprec(256):
        ball = arb(same)
    for number in exact, same, ball:
        result = Interval.around([number])[0]
        assert encloses(result, exact)
        assert math.isfinite(result.lo) or abs(exact) > 1e308


@given(st.integers(-800, 700))
def test_exp_is_enclosed(power):
    with localcontext(prec=60), ctx.workprec(256):
        exact, result = F(Decimal(power).exp()), Interval.around(arb(power).exp())
    assert float(result.lo) < exact < float(result.hi)
