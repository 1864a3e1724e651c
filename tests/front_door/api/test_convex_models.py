"""Convex models get both sides. Each optimum here is a closed form, from Lagrange's rule."""

import math

import pytest

import frlp
from frlp import InputError, Model, exp, inf, integral, log, minimum, sin
from support.lemmas import second_opinion
from support.paths import CASES

LONG = pytest.mark.long


def area(bounds, integrand, condition=None):
    """The greatest integral of integrand(g(y), y), under condition(g, p)."""
    model = Model("convex")
    g = model.function("g", bounds=bounds)
    if condition:
        model.require("it", condition(g, model.point("p")))
    model.maximize(integral(lambda y: integrand(g(y), y), 0, 1))
    return model


def assert_brackets(result, optimum, width, tmp_path):
    assert result.lower <= optimum <= result.upper < result.lower + width
    assert (result.verdict, second_opinion(result.certificate, tmp_path, 10**8)) == ("proved",) * 2


def case(name, optimum, *parts, marks=()):
    return pytest.param(parts, optimum, id=name, marks=marks)


@pytest.mark.parametrize(
    ("parts", "optimum"),
    [
        case("2^u", -1 / math.log(2), (0, 2), lambda u, y: -(2**u), lambda g, p: g(p) >= p),
        case("u u", math.log(2) / 2 - 1 / 4, (0, 1), lambda u, y: y * u - (1 + y) * u * u / 2),
        case("-u log u", 1 - 1 / math.e, (0.25, 1), lambda u, y: y * u - u * log(u)),
        case(
            "exp at a point",
            math.log(27 / 4) - 1,
            *((0, 2), lambda u, y: u, lambda g, p: exp(g(p)) <= 2 + p),
        ),
        case(
            "log u u, from 0",
            math.log(4) / 8 + 1 / 16,
            *((0, 1), lambda u, y: -log(u) * u, lambda g, p: g(p) <= p / 4),
            marks=LONG,
        ),
        case("u log(u/q)", 1.5 / math.e, (0.25, 1), lambda u, y: -u * log(u / (1 + y)), marks=LONG),
        case("u^1.5", 1 / 27 + math.e, (0, 1), lambda u, y: y * u - u**1.5 + exp(1), marks=LONG),
        case("u^0.3", 1 / 2 - 0.3 / 2, (0.5, 2), lambda u, y: y * (u**0.3 - 0.3 * u), marks=LONG),
        case("u^-2", -2, (0.5, 2), lambda u, y: -(u**-2) - 2 * u / (1 + y / 2) ** 3, marks=LONG),
    ],
)
def test_both_sides_hold_the_optimum(parts, optimum, tmp_path):
    assert_brackets(frlp.certify(area(*parts), 4, ceiling=True), optimum, 0.04, tmp_path)


@LONG
def test_a_bracket_on_the_entropy_model(tmp_path):
    result = frlp.certify(CASES / "search" / "entropy.py", gap=1e-4)
    assert_brackets(result, 2 * math.log(2) - 3 / 4 - 1.5 * math.log(1.5), 1e-4, tmp_path)


@LONG
def test_a_half_line_takes_exp(tmp_path):
    model = Model("discounted")
    g = model.function("g", domain=(0, inf), bounds=(0, 1))
    model.maximize(integral(lambda y: exp(-y) * (2 * g(y) - exp(g(y))), 0, inf))
    assert_brackets(frlp.certify(model, 4, ceiling=True), math.log(4) - 2, 0.1, tmp_path)


def test_functions_alone_lose_nothing_to_an_auxiliary():
    result = frlp.certify(area((0, 1), lambda u, y: -exp(u)), functions={"g": ([0, 1], [0, 1])})
    assert not result.auxiliaries
    assert 0 < 1 - math.e - result.lower < 1e-6


def test_a_search_takes_tangents_where_it_needs_them():
    assert frlp.solve(area((0, 1), lambda u, y: u - u * u), 2).objective == pytest.approx(1 / 4)


@pytest.mark.parametrize(
    ("bounds", "condition", "cause"),
    [
        ((0, None), lambda g, p: exp(g(p)) <= 2, r"g\(p\) within a finite range; .* all that is"),
        ((-1, 1), lambda g, p: g(p) * log(g(p)) <= 2, "from going below 0; .* all that is"),
        ((0, 1), lambda g, p: g(p) ** -2 <= 2, "above a positive number; .* all that is"),
        ((0, None), lambda g, p: exp(g(p)) >= 2, r"exp\(g\(p\)\) is convex"),
        ((0, None), lambda g, p: exp(g(p)) + sin(g(p)) <= 2, r"and sin\(g\(p\)\) in 'it'"),
        ((0, 1), lambda g, p: exp(g(p)) + g(p) * g(0) <= 2, r"g\(p\)\*g\(0\) is a product"),
        ((0, 1), lambda g, p: exp(g(p) ** 2) <= 2, r"exp\(g\(p\)\^2\) has tangents only if"),
        (
            (0, 1),
            lambda g, p: exp(g(p)) <= integral(lambda y: 2 * exp(p * y), 0, 1),
            r"and exp\(p\*y\) in 'it'",
        ),
    ],
)
def test_a_refused_ceiling_names_what_is_in_the_way(bounds, condition, cause):
    with pytest.raises(InputError, match=f"a ceiling needs a linear lemma.*{cause}"):
        frlp.certify(area(bounds, lambda u, y: u, condition), ceiling=True)


@pytest.mark.parametrize(
    ("integrand", "optimum"),
    [
        (lambda u, y: minimum(sin(6 * y) * u, 0), -(1 + math.cos(6)) / 6),
        pytest.param(lambda u, y: -((sin(6 * y) * u) ** 2), math.sin(12) / 24 - 1 / 2, marks=LONG),
    ],
)
def test_an_auxiliary_has_room_where_its_term_reaches_its_far_bound(integrand, optimum):
    result = frlp.certify(area((0, 1), integrand, lambda g, p: g(p) >= 1), 8)
    assert optimum - 0.2 < result.lower <= optimum
