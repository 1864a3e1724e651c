"""The enclosures of known values, against FLINT's balls of 2,000 bits."""

import random
from fractions import Fraction
from math import comb, factorial

import pytest
from flint import arb, ctx

from frlp_certify.standalone.indexed.evaluation import operated
from frlp_certify.standalone.indexed.real_functions import real_binomial, real_factorial
from frlp_certify.standalone.indexed.reals import Enclosure, enclosure_of, hull_of

TRUE_VALUE = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: a / b,
    "^": lambda a, b: a**b,
    "min": arb.min,
    "max": arb.max,
    **{word: getattr(arb, word) for word in ["exp", "log", "sqrt", "sin", "cos"]},
}


@pytest.fixture(autouse=True)
def precise():
    with ctx.workprec(2000):
        yield


def ball(x):
    return arb(x.numerator) / x.denominator


def assert_holds(x, true, share=None):
    """x contains the true value, and is narrower than this share of it."""
    lo, hi = (arb(str(end)) for end in (enclosure_of(x).lo, enclosure_of(x).hi))
    assert not true < lo
    assert not true > hi
    if share is not None:
        assert hi - lo < abs(true) * share


@pytest.mark.parametrize("word", TRUE_VALUE)
def test_each_operation_holds_its_true_value_to_many_digits(word):
    rng = random.Random(word)
    for _ in range(25):
        count = 1 if word in ("exp", "log", "sqrt", "sin", "cos") else 2
        numbers = [Fraction(rng.randint(1, 10**9), 10**8 + 7) for _ in range(count)]
        numbers[0] *= rng.choice([1, 1000, Fraction(1, 10**900)])
        if word not in ("log", "sqrt", "^"):
            numbers[0] *= rng.choice([1, -1])
        numbers[-1] *= rng.choice([1, -1]) if count == 2 else 1
        operands = [rng.choice([x, enclosure_of(x)]) for x in numbers]
        assert_holds(operated(word, operands), TRUE_VALUE[word](*map(ball, numbers)), 1e-85)


@pytest.mark.parametrize("word", TRUE_VALUE)
def test_a_wide_enclosure_gives_the_values_at_all_of_its_numbers(word):
    rng = random.Random(word)
    for _ in range(12):
        count = 1 if word in ("exp", "log", "sqrt", "sin", "cos") else 2
        least = 1 if word in ("log", "sqrt", "^", "/") else -20
        triples = [[Fraction(rng.randint(least, 20), 7) for _ in range(3)] for _ in range(count)]
        result = operated(word, [hull_of(*triple) for triple in triples])
        for numbers in zip(*triples, strict=True):
            assert_holds(result, TRUE_VALUE[word](*map(ball, numbers)))


def test_powers_at_and_around_zero():
    assert [operated("^", pair) for pair in ([0, 0], [0, Fraction(1, 3)], [-1, 10**50 + 1])] == [
        *[1, 0, -1]
    ]
    for base, exponent, ends in [
        ((-2, 1), 2, (0, 4)),
        ((-2, 1), 3, (-8, 1)),
        ((-4, -2), -1, (-0.5, -0.25)),
    ]:
        power = operated("^", [hull_of(*base), exponent])
        assert (float(power.lo), float(power.hi)) == ends
    for number in 0, 2:
        assert_holds(operated("sqrt", [hull_of(0, 4)]), arb(number))


def test_what_the_page_calls_exact_is_exact():
    e = operated("exp", [1])
    for word, operands, value in [
        ("^", [Fraction(2, 3), 4000], Fraction(2, 3) ** 4000),
        ("^", [1, e], 1),
        ("*", [e, 0], 0),
        ("/", [0, e], 0),
        ("min", [e, 2], 2),
        ("sqrt", [Fraction(9, 4)], Fraction(3, 2)),
        ("exp", [0], 1),
        ("log", [1], 0),
        ("sin", [0], 0),
        ("cos", [0], 1),
    ]:
        assert operated(word, operands) == value
    assert [real_binomial(4, k) for k in range(-1, 6)] == [0, 1, 4, 6, 4, 1, 0]
    assert real_binomial(6000, 3000) == comb(6000, 3000)
    assert real_binomial(10**12, 3) == comb(10**12, 3)
    assert real_factorial(800) == factorial(800)


def test_what_is_huge_is_enclosed():
    for value, true in [
        (real_factorial(1501), arb(1502).gamma()),
        (real_factorial(20_000), arb(20_001).gamma()),
        (real_binomial(40_017, 17_000), arb(comb(40_017, 17_000))),
        (operated("^", [Fraction(-2, 3), 10**7 + 1]), -(ball(Fraction(2, 3)) ** (10**7 + 1))),
        (operated("pi", []), arb.pi()),
    ]:
        assert isinstance(value, Enclosure)
        assert_holds(value, true, 1e-85)
    assert_holds(operated("exp", [-(10**30)]), arb(-(10**30)).exp())
    assert_holds(operated("sin", [10**200]), arb(10**200).sin())
