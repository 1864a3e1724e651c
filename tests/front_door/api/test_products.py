"""One scalar times an unknown, and a quotient as the objective, against independent answers."""

import math
import re
from fractions import Fraction as F
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.special import lambertw

import frlp
from frlp import InputError, Model, e, exp, inf, integral, maximum, minimum, sqrt
from independent.attains import assert_attains
from support.lemmas import as_linear, second_opinion
from support.natural_models import (
    GAINS,
    natural_model,
    seeds_of,
    with_a_multiplier,
    with_a_quotient,
)
from support.seeds import seeds

THRESHOLD = 1 + lambertw(9 / math.e).real


def threshold(bounds=(1, 10), relation=lambda cost, alpha, best: cost <= alpha * best):
    model = Model("threshold")
    top = model.parameter("top", 10)
    phi = model.function("phi", monotone="nondecreasing", bounds=(1, top))
    alpha, y = model.scalar("alpha", bounds=bounds), model.point("y")
    model.require("top", phi(1) == top)
    model.require("competitive", relation(phi(y), alpha, integral(phi, 0, y) + 1 - y))
    model.minimize(alpha)
    return model


def in_scalars(relations, objective, a_bounds=(0, 1), **options):
    model = Model("scalars")
    a = model.scalar("a", bounds=a_bounds)
    x, y = (model.scalar(name, bounds=(0, 1)) for name in "xy")
    for number, relation in enumerate(relations(a, x, y)):
        model.require(f"c{number}", relation)
    model.maximize(objective(a, x, y), **options)
    return model


def with_functions(relations, objective=None, bounds=(0, 1), worst_case=False, **shape):
    """It minimises alpha, or else maximises the objective."""
    model = Model("functions")
    g, h = model.function("g", bounds=bounds, **shape), model.function("h", bounds=bounds)
    alpha, p = model.scalar("alpha", bounds=(0, None)), model.point("p")
    for number, relation in enumerate(relations(g, h, alpha, p)):
        model.require(f"c{number}", relation)
    if objective:
        model.maximize(objective(g, alpha), worst_case=worst_case)
    else:
        model.minimize(alpha, worst_case=worst_case)
    return model


def free_factor():
    model = Model("free")
    g, p = model.function("g", bounds=(0, 5)), model.point("p")
    alpha, best = model.scalar("alpha"), model.scalar("best")
    model.require("best", best == integral(g, 0, 1))
    model.require("low", g(p) >= 1 + p)
    model.require("high", g(p) <= F(3, 2) + p)
    model.require("competitive", g(p) + 2 <= alpha * best)
    model.minimize(alpha)
    return model


def on_an_interval():
    model = Model("interval")
    phi = model.function("phi", domain=(1 / e, 2), monotone="nondecreasing", bounds=(1, 10))
    alpha, y = model.scalar("alpha", bounds=(0, e)), model.point("y", domain=(1 / e, 2))
    model.require("top", phi(2) == 10)
    model.require("competitive", phi(y) * (2 - 1 / e) <= alpha * (integral(phi, 1 / e, y) + 2 - y))
    model.minimize(alpha)
    return model


def on_a_half_line(relation):
    model = Model("half-line")
    g, p = model.function("g", domain=(0, inf), bounds=(1, 3)), model.point("p", domain=(0, inf))
    a = model.scalar("a", bounds=(0, None))
    model.require("c", relation(g, a, p))
    model.minimize(a)
    return model


def mean(g):
    return integral(lambda y: y * g(y), 0, 1) / integral(g, 0, 1)


def ski_rental(g, h, alpha, p):
    spent = integral(lambda y: (1 + y) * g(y) * 3, 0, p) + 3 * p * integral(g, p, 1)
    return [3 * integral(g, 0, 1) == 1, spent <= alpha * integral(h, 0, p)]


QUICK = {
    "threshold": (threshold, THRESHOLD),
    "solutions only in the middle": (
        lambda: in_scalars(lambda a, x, y: [a * x >= 0.2, a + x <= 1], lambda a, x, y: a),
        0.5 + math.sqrt(0.05),
    ),
    "the end of the range": (
        lambda: in_scalars(lambda a, x, y: [a * x <= 1], lambda a, x, y: a, (None, 3)),
        3,
    ),
    "a quotient that is 0/0 at zero": (
        lambda: with_functions(lambda *_: [], lambda g, _: mean(g), concave=True),
        2 / 3,
    ),
}
LONG = {
    "a divisor": (lambda: threshold((0, None), lambda c, a, best: c / a <= best), THRESHOLD),
    "a tiny scalar": (
        lambda: threshold((0, None), lambda c, a, best: c <= 10**6 * a * best),
        THRESHOLD / 10**6,
    ),
    "the inverse as the objective": (
        lambda: in_scalars(
            lambda a, x, y: [a * x >= 1, x <= 0.5], lambda a, x, y: 1 / a, (0, None)
        ),
        1 / 2,
    ),
    "an irrational interval": (on_an_interval, THRESHOLD),
    "an irrational place": (
        lambda: with_functions(
            lambda g, h, alpha, p: [g(p) <= p, alpha * g(1 / e) >= 1], monotone="nondecreasing"
        ),
        math.e,
    ),
    "an integral to inf": (
        lambda: on_a_half_line(
            lambda g, a, p: a * integral(lambda y: exp(-2 * y) * g(y), 0, inf) >= 1
        ),
        2 / 3,
    ),
    "a term that decays on a half-line": (
        lambda: on_a_half_line(lambda g, a, p: a * (2 - exp(-p)) * g(p) >= 6),
        2,
    ),
    "a negative divisor of such a term": (
        lambda: on_a_half_line(lambda g, a, p: (1 + exp(-p)) * g(p) / (-a) >= -1),
        2,
    ),
    "a factor with no bounds": (free_factor, 32 / 15),
    "a narrow stretch of solutions": (
        lambda: in_scalars(
            lambda a, x, y: [x == a, a * x - a + 0.09 >= 0, a <= 0.903], lambda a, x, y: a
        ),
        0.903,
    ),
    "both sides zero at 0": (lambda: with_functions(ski_rental), math.e / (math.e - 1)),
    "a zero that others force": (
        lambda: with_functions(
            lambda g, h, alpha, p: [
                h(p) <= p,
                g(p) >= p / 4 + p**2 * (1 - p),
                g(p) <= alpha * h(p),
            ]
        ),
        1 / 2,
    ),
    "an affine argument": (
        lambda: with_functions(
            lambda g, h, alpha, p: [g(0) <= 0.25, g(1) == 1, g(p) <= alpha * g(p / 2)],
            slope=(0, 0.75),
        ),
        8 / 5,
    ),
    "an equality": (
        lambda: with_functions(lambda g, h, alpha, p: [g(1) == alpha * g(0)], bounds=(2, 3)),
        2 / 3,
    ),
    "a minimum that it multiplies": (
        lambda: with_functions(lambda g, h, alpha, p: [alpha * minimum(g(p), 1 - g(1 - p)) >= 1]),
        2,
    ),
    "a maximum that holds it": (
        lambda: with_functions(
            lambda g, h, alpha, p: [maximum(1 - alpha * g(p), g(p)) <= F(1, 3)], worst_case=True
        ),
        2,
    ),
    "a root that it multiplies": (
        lambda: with_functions(lambda g, h, alpha, p: [g(p) <= 0.25, alpha * sqrt(g(p)) >= 1]),
        2,
    ),
    "a cone, in the worst case": (
        lambda: with_functions(
            lambda g, h, f, p: [g(p) <= f + integral(g, 0, p)],
            lambda g, f: g(1) / (f + integral(g, 0, 1) / 2),
            bounds=(0, None),
            worst_case=True,
            monotone="nondecreasing",
        ),
        2 * math.e / (math.e + 1),
    ),
}


def assert_brackets(model, n, optimum, width, folder):
    result = frlp.certify(model, n, ceiling=True)
    assert result.verdict == "proved", result.reason
    allowed = 1e-8 * abs(optimum)
    assert result.lower - allowed <= optimum <= result.upper + allowed
    assert result.upper - result.lower <= width
    assert second_opinion(result.certificate, folder, 10**9) == "proved"
    assert_attains(result.certificate)


@pytest.mark.parametrize(
    "name", [*QUICK, *(pytest.param(name, marks=pytest.mark.long) for name in LONG)]
)
def test_both_sides_are_proved_around_a_known_optimum(name, tmp_path):
    model, optimum = (QUICK | LONG)[name]
    assert_brackets(model(), 4, optimum, 0.1 * optimum, tmp_path)


@pytest.mark.parametrize("seed", seeds(1, quick=()))
def test_a_linear_lemma_with_its_ratio_as_a_factor_has_the_inverse_optimum(seed):
    def model(relation, sense):
        lemma = Model("gain")
        u = SimpleNamespace()
        u.f, u.g = (lemma.function(name, "nondecreasing", bounds=(0, 1)) for name in "fg")
        ratio, points = lemma.scalar("ratio", bounds=(0, None)), lemma.points("p", "q")
        lemma.require("gain", relation(Random(seed).choice(GAINS)(u, *points), ratio))
        lemma.require("total", relation(integral(u.g, 0, 1), ratio))
        getattr(lemma, sense)(ratio)
        return frlp.certify(lemma, 4, ceiling=True)

    linear = model(lambda gain, ratio: gain >= ratio, "maximize")
    product = model(lambda gain, ratio: ratio * gain >= 1, "minimize")
    assert linear.lower * product.lower <= 1 <= linear.upper * product.upper
    assert float(linear.upper * product.lower) == pytest.approx(1, abs=1e-4)


def random_rows(random, count):
    return np.array([[random.randint(-3, 5) for _ in range(3)] for _ in range(count)])


def dot(row, unknowns):
    return sum(int(c) * x for c, x in zip(row, unknowns, strict=True))


@pytest.mark.parametrize("seed", seeds(4, quick=(1,)))
def test_a_quotient_has_the_optimum_of_its_charnes_cooper_form(seed, tmp_path):
    random = Random(seed + 2)
    rows, (top, bottom), sign = random_rows(random, 3), random_rows(random, 2), (-1) ** seed
    bottom, offset = abs(bottom) + 1, (seed + 2) % 3  # with no offset it is 0/0 at zero
    model = Model("quotient")
    x = [model.scalar(f"x{k}", bounds=(0, 1)) for k in range(3)]
    for number, row in enumerate(rows):
        model.require(f"c{number}", dot(row, x) <= 2)
    (model.maximize if sign > 0 else model.minimize)(dot(top, x) / (dot(bottom, x) + offset))
    # In the unknowns x/D and 1/D.
    upper = np.r_[np.c_[rows, [-2] * 3], np.c_[np.eye(3), [-1] * 3]]
    best = linprog(-sign * np.r_[top, 0], upper, [0] * 6, [np.r_[bottom, offset]], [1])
    assert_brackets(model, None, -sign * best.fun, 1e-5, tmp_path)


@pytest.mark.parametrize("seed", seeds(1, quick=()))
def test_a_ceiling_is_above_the_lp_at_every_value_of_the_scalar(seed, tmp_path):
    random = Random(seed)
    rows, slopes, (gains,) = random_rows(random, 3), random_rows(random, 3), random_rows(random, 1)
    model = Model("bilinear")
    a = model.scalar("a", bounds=(-1, 1))
    x = [model.scalar(f"x{k}", bounds=(0, 1)) for k in range(3)]
    for number, (row, slope) in enumerate(zip(rows, slopes, strict=True)):
        model.require(f"c{number}", dot(row, x) + a * dot(slope, x) <= 1 + a / 2)
    model.maximize(dot(gains, x))
    values = np.linspace(-1, 1, 41)
    best = max(
        -linprog(-gains, rows + t * slopes, [1 + t / 2] * 3, bounds=(0, 1)).fun for t in values
    )
    result = frlp.certify(model, ceiling=True)
    assert best - 1e-4 <= result.lower <= result.upper <= result.lower + 1e-4
    assert result.upper >= best - 1e-9
    assert second_opinion(result.certificate, tmp_path, 10**9) == "proved"


@pytest.mark.long
@pytest.mark.parametrize("kind", [with_a_multiplier, with_a_quotient])
def test_a_natural_model_is_proved(kind):
    result = frlp.certify(natural_model(seeds_of(kind)[0]), 4)
    assert result.verdict == "proved", result.reason
    assert_attains(result.certificate)


LINE = {"phi": ([0, 1], [2, 10])}


@pytest.mark.long
def test_given_functions_get_the_best_value_that_they_support():
    y = np.linspace(0, 1, 10**5)
    needed = ((2 + 8 * y) / (1 + y + 4 * y**2)).max()
    assert float(frlp.certify(threshold(), functions=LINE).upper) == pytest.approx(needed, abs=1e-6)
    assert frlp.certify(threshold(), functions=LINE, ratio=3).upper == 3
    assert frlp.certify(threshold(), functions=LINE, ratio=2.2).verdict == "refuted"
    quotient = with_functions(lambda *_: [], lambda g, _: mean(g))
    tables = {"g": ([0, 1], [0, 1]), "h": ([0, 1], [0, 0])}
    assert frlp.certify(quotient, 2, functions=tables).lower == F(2, 3)


@pytest.mark.long
def test_solve_and_explain_give_the_scalar_and_its_true_weights():
    at_ten, above = (frlp.solve(threshold(), 6, parameters={"top": t}) for t in (10, 10.001))
    assert at_ten.scalars["alpha"] == pytest.approx(THRESHOLD, abs=0.02)
    explanation = frlp.explain(threshold(), 6)
    assert explanation.objective == pytest.approx(at_ten.objective, abs=1e-5)
    rate = (above.objective - at_ten.objective) / 0.001
    assert explanation.constraints[0].weight == pytest.approx(rate, rel=0.01)


@pytest.mark.long
def test_explain_says_when_it_holds_the_scalar_fixed():
    peak = in_scalars(lambda a, x, y: [x <= a * y, a + y <= 1], lambda a, x, y: x + y / 2)
    assert "hold a fixed at its best value, 0.25" in frlp.explain(peak).notes[0]
    inverse = in_scalars(lambda a, x, y: [a * x >= 1, x <= 0.5], lambda a, x, y: 1 / a, (0, 8))
    assert [c.weight for c in frlp.explain(inverse).constraints] == pytest.approx(
        [0.5, 1], rel=0.01
    )


@pytest.mark.long
def test_the_options_of_certify():
    assert frlp.certify(threshold(), 6, ratio=2, ceiling=True).verdict == "refuted"
    short = frlp.certify(threshold(), ratio=2.2, short=True)
    assert short.upper == F(11, 5) and len(short.functions["phi"].knots) <= 4
    narrow = frlp.certify(threshold(), gap=1e-3)
    assert narrow.lower <= THRESHOLD <= narrow.upper <= narrow.lower + F(1, 1000)


@pytest.mark.parametrize(
    ("relations", "reason"),
    [
        (lambda a, x, y: [a * x <= 1], "seems unbounded"),
        (lambda a, x, y: [a * x >= 1, x <= 0, a <= 1], "no value of a"),
    ],
)
def test_a_model_with_no_optimum_says_so(relations, reason):
    result = frlp.certify(in_scalars(relations, lambda a, x, y: a, (0, None)))
    assert result.verdict == "undecided"
    assert reason in result.reason


REFUSED = {
    "g(p) * h(p) >= 0": "g(p)*h(p) is a product of unknowns",
    "g(p) / h(p) >= 0": "g(p)/h(p) is a quotient by an unknown",
    "a * g(p) >= b * h(p)": "b*h(p) needs b fixed, and a*g(p) another scalar",
    "a * b * g(p) >= 0": "a*b*g(p) is a product of unknowns",
    "a * (a + g(p)) >= 0": "is not linear in a",
    "g(p) / a >= 1": "the divisor a must keep one sign: give a bounds",
    "g(p) / (a + p) >= 1": "has both a and a point",
    "a * minimum(g(p), h(p)) >= 1": "must keep its sign for all a: give that bounds",
}


@pytest.mark.parametrize("relation", REFUSED)
def test_a_product_that_one_scalar_does_not_explain_is_not_linear(relation):
    model = Model("m")
    names = {name: model.function(name, bounds=(0, 1)) for name in "gh"}
    names |= {"a": model.scalar("a"), "b": model.scalar("b"), "p": model.point("p")}
    with pytest.raises(InputError, match=re.escape(REFUSED[relation])):
        model.require("c", eval(relation, {"minimum": minimum, **names}))
        as_linear(model)


def test_a_denominator_is_linear_and_is_said_to_be_positive():
    with pytest.raises(InputError, match="may have no minimum or maximum"):
        as_linear(in_scalars(lambda *_: [], lambda a, x, y: a / maximum(x, y)))
    assert "denominator positive" in str(in_scalars(lambda *_: [], lambda a, x, y: a / x))


def test_the_exports_refuse_it_by_name(tmp_path):
    with pytest.raises(InputError, match="no single LP to export, as it has the scalar alpha"):
        frlp.to_pulp(threshold(), 2)
    with pytest.raises(InputError, match="Coq export does not cover the scalar alpha"):
        frlp.export(threshold(), tmp_path / "proof.v")


@pytest.mark.long
def test_the_stations_share_the_knots_that_a_formula_needs():
    model = Model("root")
    g, a, p = model.function("g", bounds=(0, 1)), model.scalar("a", bounds=(0, 1)), model.point("p")
    model.require("share", g(p) + a <= 1)
    model.require("gain", a * integral(lambda y: sqrt(y) * g(y), 0, 1) >= F(1, 8))
    model.maximize(a, worst_case=True)
    assert F(3, 4) <= frlp.certify(model, 2).upper < 0.76
