"""Each kind of coefficient, against its formula in floats and SciPy's quadrature."""

import math
from fractions import Fraction as F
from itertools import product as pairs

import numpy as np
import pytest
from scipy.integrate import quad

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.coefficients import Exponential, Power, as_power, product
from frlp_models.base.errors import InputError

FORMULAS = {
    Power("x"): lambda x: 1,
    Power("x", 3): lambda x: x**3,
    Exponential("x", 0, (F(3, 2),)): lambda x: math.exp(1.5 * x),
    Exponential("x", 0, (F(-3, 2),)): lambda x: math.exp(-1.5 * x),
    Exponential("x", 2, (F(1, 2),)): lambda x: x**2 * math.exp(x / 2),
    Exponential("x", 1, (F(-2),)): lambda x: x * math.exp(-2 * x),
    Exponential("x", 1, (F(2), F(-3))): lambda x: x * math.exp(2 * x - 3 * x**2),
}
PLACES = np.linspace(0, 1, 21)
each_kind = pytest.mark.parametrize("coefficient", FORMULAS, ids=repr)


def total(parts, places):
    return sum((float(c) * part.floats(places) for part, c in parts), np.zeros_like(places))


def expected(coefficient, places=PLACES):
    return np.array([FORMULAS[coefficient](x) for x in places], float)


@each_kind
def test_its_values_sign_and_direction(coefficient):
    values = expected(coefficient)
    assert coefficient.floats(PLACES) == pytest.approx(values)
    assert (coefficient.sign * values >= 0).all()
    steps = np.diff(values)
    if coefficient.direction:
        assert (coefficient.direction * steps >= 0).all()
    else:
        assert steps.min() < 0 < steps.max()


@each_kind
@pytest.mark.parametrize("x", [Argument("y"), Argument("y").mirrored(), Argument.constant(F(2, 7))])
def test_an_argument_put_for_its_point(coefficient, x):
    parts, shift, _ = coefficient.at(x)
    wanted = expected(coefficient, [float(x.at(F(y))) for y in PLACES])
    assert math.exp(shift) * total(parts, PLACES) == pytest.approx(wanted, abs=1e-12)


@each_kind
def test_its_derivative(coefficient):
    step = 1e-6
    rise = expected(coefficient, PLACES + step) - expected(coefficient, PLACES - step)
    assert total(coefficient.derivative(), PLACES) == pytest.approx(rise / (2 * step), abs=1e-7)


@each_kind
def test_its_primitive_is_right_or_refused(coefficient):
    if len(getattr(coefficient, "rates", ())) > 1:
        with pytest.raises(InputError, match="linear"):
            coefficient.primitive()
        return
    primitive = total(coefficient.primitive(), PLACES)
    areas = [quad(FORMULAS[coefficient], 0, x)[0] for x in PLACES]
    assert primitive - primitive[0] == pytest.approx(areas, abs=1e-12)


def test_products():
    for a, b in pairs(FORMULAS, repeat=2):
        assert product(a, b).floats(PLACES) == pytest.approx(expected(a) * expected(b))


def test_exponents_that_cancel_leave_a_power():
    assert product(Exponential("x", 1, (F(2),)), Exponential("x", 2, (F(-2),))) == Power("x", 3)


def test_code_for_polynomials_refuses_any_other_kind():
    assert as_power(Power("x", 2)).degree == 2
    with pytest.raises(InputError, match="only a polynomial"):
        as_power(Exponential("x", 2, (F(1),)))


@each_kind
def test_its_power_is_split_off_and_can_be_put_back(coefficient):
    power, rest = coefficient.split_power()
    assert PLACES**power * rest.floats(PLACES) == pytest.approx(expected(coefficient))
    assert rest.floats(PLACES)[0] == 1
    assert rest.times_power(power) == coefficient
