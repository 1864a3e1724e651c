"""sin, cos, pi and constants that cancel: both checkers, against `decimal` at 60 digits."""

from fractions import Fraction as F
from random import Random

import pytest

from frlp_certify.standalone.basics.bernstein import Span
from frlp_certify.standalone.basics.intervals import ends_of
from frlp_certify.standalone.basics.outcomes import BUDGET, DEFAULT_BUDGET
from frlp_certify.standalone.formulas.curve_shapes import constant_value
from frlp_certify.standalone.formulas.known import curve_of
from frlp_certify.standalone.formulas.surveys import is_defined_throughout, survey
from frlp_certify.standalone.statement.reading import Names, read_expression
from frlp_models.algebra.constants import enclose
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.forms import Form
from frlp_models.algebra.formulas.cells import Cell
from frlp_models.algebra.formulas.enclosures import values_on
from frlp_models.base.errors import InputError
from frlp_models.syntax.tree_json import tree_from_json
from independent.decimal_formula import ERROR, value_at
from support.formulas import cos, log, pi, sin, sqrt
from support.written_by_hand import exp, maximum, p

e = exp(1)


@pytest.fixture(autouse=True)
def fresh_budget():
    BUDGET.restart(DEFAULT_BUDGET)


def formula(written):
    return Scope({}, frozenset(), {}).formula(tree_from_json(written.node))


def curve(written):
    return curve_of(read_expression(written.node, Names({}, {})))


def both_enclosures(constant):
    return enclose(Form.of_constant(formula(constant))), ends_of(constant_value(curve(constant)))


@pytest.mark.parametrize("wave", [sin, cos])
def test_a_multiple_of_pi_has_an_exact_value_just_if_that_is_rational(wave):
    for twelfths in range(-13, 26):
        constant = wave(pi * F(twelfths, 12))
        true = value_at(constant.node, 0)
        is_rational = abs(2 * true - round(2 * true)) < ERROR
        for lo, hi in both_enclosures(constant):
            assert lo - ERROR <= true <= hi + ERROR
            assert (lo == hi) == is_rational
            assert hi - lo < ERROR


def test_a_range_holds_the_peaks_between_its_ends():
    random = Random(0)
    for _ in range(12):
        lo = F(random.randrange(70), 100)
        hi = lo + F(random.randrange(1, 30), 100)
        written = sin(23 * p - 9)
        values = survey(curve(written), Span(lo, hi)).values
        seen = [value_at(written.node, lo + (hi - lo) * F(k, 12)) for k in range(13)]
        for least, most in values_on(formula(written), Cell(lo, hi)), [x.number for x in values]:
            assert least - ERROR <= min(seen) < least + F(1, 20)
            assert most + ERROR >= max(seen) > most - F(1, 20)


def random_constant(random, depth):
    """It is positive, and made of few atoms, so that much of it cancels."""
    if depth == 0:
        return random.choice([e, pi, sqrt(2), log(2), sin(pi / 6), cos(1), exp(-1), sqrt(F(9, 4))])
    a, b = random_constant(random, depth - 1), random_constant(random, random.randrange(depth))
    k = F(random.choice([-4, -3, -2, -1, 1, 2, 3, 4]), 2)
    choices = [a + b, a * b, a / b, a**k, (a**k) ** 2, (a - b - 1) ** 2 + 1, maximum(a, b)]
    return random.choice([*choices, exp(k * log(a)), log(exp(k * k) * (1 + a)), a * b - b * a + a])


@pytest.mark.long
def test_rewriting_keeps_the_value_of_a_constant():
    for seed in range(30):
        constant = random_constant(Random(seed), 3)
        true = value_at(constant.node, 0)
        for lo, hi in both_enclosures(constant):
            assert lo - ERROR * true <= true <= hi + ERROR * true, seed
            assert hi - lo <= ERROR * true, seed


@pytest.mark.long
@pytest.mark.parametrize(
    "base",
    [
        e - exp(p),
        1 - exp(p) / e,
        (1 - p) * (log(2) - log(1 + p)),
        1 - log(1 + (e - 1) * p),
        2 - (sqrt(2) * p) ** 2,
        2 - exp(p * log(2)),
        sin(pi * p),
        cos(p) - cos(1),
    ],
)
def test_a_root_may_be_zero_at_an_end_and_no_lower(base):
    assert values_on(formula(sqrt(base)), Cell(F(1), F(1))) == (0, 0)
    assert is_defined_throughout(curve(sqrt(base)))
    just_below = sqrt(base - F(1, 10**90))
    assert not is_defined_throughout(curve(just_below))
    with pytest.raises(InputError, match="negative number"):
        formula(just_below)


@pytest.mark.parametrize(
    "base", [exp(p) - e, (e - exp(p)) * (p - F(1, 2)), cos(1) - cos(3 * p - 2)]
)
def test_a_zero_at_an_end_excuses_no_negative_values_beside_it(base):
    assert not is_defined_throughout(curve(sqrt(base)))
    with pytest.raises(InputError, match="negative number"):
        formula(sqrt(base))


def test_the_sine_of_infinity_is_not_defined():
    assert not is_defined_throughout(curve(sin(log(p))))
    with pytest.raises(InputError, match="unbounded"):
        formula(sin(log(p)))


@pytest.mark.parametrize(
    "constant", [sqrt(cos(2) ** 2), (cos(2) ** -2) ** F(3, 2), sqrt(cos(2) * cos(3)) ** 2 / cos(2)]
)
def test_powers_of_a_negative_constant_keep_their_sign(constant):
    true = value_at(constant.node, 0)
    for lo, hi in both_enclosures(constant):
        assert true - ERROR <= lo <= hi <= true + ERROR


@pytest.mark.parametrize(
    "constant", [sqrt(cos(2)) ** 2, exp(log(cos(2))), sin(pi) / sin(pi), log(0) - log(0)]
)
def test_a_part_that_cancels_must_be_defined_all_the_same(constant):
    assert not is_defined_throughout(curve(constant))
    with pytest.raises(InputError, match="not defined"):
        formula(constant)
