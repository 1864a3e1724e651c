"""The checker with one step taken out proves something false. So each step is tested."""

import json
import random
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import product
from math import comb
from operator import add, floordiv, mul

import pytest

from frlp_certify.standalone.algebra import exp_series
from frlp_certify.standalone.basics import intervals
from frlp_certify.standalone.basics.outcomes import BUDGET
from frlp_certify.standalone.functions import minorants
from support.written_by_hand import (
    derivative,
    exp,
    function,
    g,
    group,
    h,
    integral,
    lemma,
    maximum,
    minimum,
    p,
    q,
    ratio,
    rule,
    with_ceiling,
)


def false(left, right, *tables, where=()):
    return lemma([rule(left, ">=", right, where)], *tables)


def too_low(objective, bound, **shape):
    statement = lemma([], function("g", bounds=(0, 1), **shape), objective=objective)
    return with_ceiling(statement, [group(None, [[1]])], bound)


with localcontext(prec=120):
    UNDER_EXP = Fraction(Decimal("0.9375").exp()) - Fraction(1, 10**90)
DIP = function("g", [0, 0, -1, 0, 0], [0, "3/10", "301/1000", "302/1000", 1])
LINE = function("g", [0, 1], monotone=["increasing"])
TINY = Fraction(1, 10**25)
AREA = integral(g, 0, 1)
RISE = g(1) - g(0)
UP, DOWN = {"monotone": ["nondecreasing"]}, {"monotone": ["nonincreasing"]}
STEEP = false(exp(6 * p**4), 1 + p / 9)
UPPER_HALF = false((p - q) * (1 - q), 0, where=[(p, q), ("1/2", p), ("1/2", q)])

LOW = [(p, "1/2")]
CORNER = function("h", [[0, 0, -1], [0, 0, 0], [0, 0, 2]])

# The text of a step, what replaces it, and a false claim that is then accepted.
STEPS = {
    "series remainder": ("0, 2 * INTERVAL_SCALE", "0, 0", false(UNDER_EXP, exp("0.9375"))),
    "curvature of exp": (
        " + second_derivative * (-width * width / 4)",
        "",
        false(exp(p), "0.872" + p * "1.55"),
    ),
    "range of the curvature": ("x = Interval(span.lo, span.hi)", "x = span.lo", STEEP),
    "lower end of a core": (
        "[in_units(lower_end(b), divide_down) for",
        "[in_units(upper_end(b), divide_down) for",
        STEEP,
    ),
    "worse end of a shape": (
        "(lo if b >= 0 else hi)",
        "lo",
        false(-g(q) * exp(-9 * (p - "1/4") ** 2), "-0.99", LINE),
    ),
    "deviation from a chord": (" + height * arch", "", false(g(p), 0, DIP)),
    "both parts of a join": ("height = min(", "height = max(", false(g(p), 0, DIP)),
    "both parts of a cut": (
        ".cut_at(cut.at)]",
        ".cut_at(cut.at)[:1]]",
        false(g(1 - p), 0, DIP),
    ),
    "rounding a core down": (
        "[in_units(lower_end(b), divide_down) for",
        "[-in_units(-lower_end(b), divide_down) for",
        false(p, TINY),
    ),
    "rounding a shape out": (
        "-in_units(-upper_end(b), divide_down)",
        "in_units(upper_end(b), divide_down)",
        false(-(10**20) * g(p) * q, -(10**20) / Fraction(3) + 1, LINE, where=[(q, "1/3")]),
    ),
    "rounding a product down": (
        "divide_down(b * (lo if b >= 0 else hi), UNITS)",
        "-divide_down(-b * (lo if b >= 0 else hi), UNITS)",
        false(-g(p) * q, 0, function("g", [Fraction(1, 2**60)] * 2), where=[(q, "1/2")]),
    ),
    "a box that meets the domain": (
        "span_in(box, lesser).lo >= span_in(box, greater).hi\n",
        "span_in(box, lesser).hi >= span_in(box, greater).hi\n",
        false(q - p, "1/99", where=[(p, q)]),
    ),
    "the whole triangle": (
        "u = v * w\n",
        "u = v * v * w.scaled(ZERO)\n",
        false(q - p, q / 9, where=[(p, q)]),
    ),
    "a mirrored lesser point": (
        " - u if diagonal.lesser.is_mirrored else u",
        " - u if False else u",
        false(q, p, where=[(1 - p, q)]),
    ),
    "a mirrored greater point": (
        "one - t if diagonal.greater.is_mirrored else t",
        "t",
        false(q, p, where=[(p, 1 - q)]),
    ),
    "the slack on a face": ("if holds_on_face and ", "if ", false(exp(p), 1 + TINY, where=LOW)),
    "the way in from a face": (
        "(spans[point].hi, -slope)",
        "(spans[point].hi, slope)",
        false(exp(p), exp("1/2"), where=LOW),
    ),
    "the derivative of an exponent": (
        "(k + j - 1, j * c)",
        "(k + j - 1, c * c)",
        false(exp(-p), 1, where=LOW),
    ),
    "every place of a split": (
        "        if lo == hi:\n            return lo\n        return AtPoint(",
        "        return lo\n        return AtPoint(",
        false(integral(lambda y: minimum(g(y), "1/2"), 0, 1), "1/2", LINE),
    ),
    "running integral": (
        "(area_so_far - primitive",
        "(Terms() - primitive",
        false(1, 3 * AREA, function("g", [1] * 9)),
    ),
    "sign of a mirrored integral": (
        ".scaled(1 / slopes_in(argument)[y])",
        "",
        false(0, integral(lambda y: g(1 - y), 0, 1), LINE),
    ),
    "order of the options": (
        "node.is_minimum == is_rising",
        "node.is_minimum != is_rising",
        false(integral(lambda y: minimum(g(y), "1/2"), 0, 1), "1/2", LINE),
    ),
    "direction of a mirrored call": (
        "[y] > 0 else -direction",
        "[y] > 0 else direction",
        false(integral(lambda y: minimum(g(1 - y), "1/2"), 0, 1), "1/2", LINE),
    ),
    "sign of reversed limits": (
        "outer_factor = (*outer_factor, MINUS_ONE)",
        "",
        false(integral(lambda y: maximum(g(y), 1), 1, 0), 0, LINE),
    ),
    "every option": ("range(len(node.options))", "range(1)", false(minimum(1, 0), 1)),
    "both sides of ==": ("slack=-case.slack", "slack=case.slack", lemma([rule(1, "==", 0)])),
    "order of two arguments": (
        "constant_terms(self.values[index])",
        "constant_terms(self.values[index[::-1]])",
        false(h(0, 1), 0, CORNER),
    ),
    "width under a derivative": (
        "rise.scaled(1 / (cell.hi - cell.lo))",
        "rise",
        false(1, derivative("g", 0, p), function("g", [0, 1, 2])),
    ),
    "atoms under a step": (" + self.atoms[i + 1]", "", too_low(RISE, "1/2", **UP)),
    "mass beyond a cell": (
        "beyond_the_cell = size_checked(rational(tail[0]))",
        "",
        too_low(g(1) + g("1/2") - 2 * g(0), 1, **UP),
    ),
    "steps of a falling function": (
        "gain_of_steps(measure.mirrored())",
        "gain_of_steps(measure)",
        too_low(-RISE, "1/2", **DOWN),
    ),
    "length of a hinge": (
        "quotients.append(above / below)",
        "quotients.append(above)",
        too_low(g(1) - AREA, "3/4", **UP, convex=True),
    ),
    "hinges on both sides": (
        "if family.direction <= 0:",
        "if False:",
        too_low(g(0) - AREA, "1/2", convex=True),
    ),
    "negating a concave function": (
        "family.negated(), measure.negated()",
        "family, measure",
        too_low(g("1/2") - AREA, "1/4", concave=True),
    ),
    "positive atoms": ("max(atom, ZERO)", "atom", too_low(g(0) - g(1), "1/2")),
    "positive densities": ("max(b, ZERO)", "b", too_low(g(0) - AREA, "1/2")),
    "sign of a factor": (
        "    check_factors(group.case, title)",
        "",
        with_ceiling(
            lemma([rule(maximum(0, 1 + 0 * ratio), ">=", ratio)]),
            [group(None, [[1]]), group("c0", [[1]], choices=[0])],
            0,
        ),
    ),
}


@pytest.mark.parametrize("name", STEPS)
def test_without_each_step_something_false_is_proved(check, mutant, name):
    old, new, certificate = STEPS[name]
    assert check(certificate).code in (1, 3)
    assert check(certificate, checker=mutant(old, new)).code == 0


@pytest.mark.parametrize("x", ["1e-100", "1e-30", "1/3", "15/16", "7", "100"])
def test_exp_is_enclosed_tightly(x):
    BUDGET.restart(10**20)
    for exponent in Fraction(x), -Fraction(x):
        with localcontext(prec=300):
            value = Fraction((Decimal(exponent.numerator) / exponent.denominator).exp())
        lo, hi = exp_series.enclose_exp(exponent).ends
        assert lo < value < hi < lo + value / 10**30


@pytest.mark.parametrize(
    ("step", "slack"),
    [("grid |= {1 - knot for knot in grid}", g(1 - p)), ("grid.update(solution", g(p))],
)
def test_a_grid_that_lacks_a_knot_is_noticed(tmp_path, capsys, mutant, step, slack):
    (tmp_path / "c.json").write_text(json.dumps(false(slack, 0, DIP)))
    assert mutant(step, "pass  # ").main([str(tmp_path / "c.json")]) == 4
    assert "on several cells" in capsys.readouterr().err


def holds_its_results(checker):
    """Each number of a wide interval, and its sum and product with another, stays inside."""
    numbers = [Fraction(k, 3) for k in (-2, -1, 1, 2)] + [Fraction(k, 2**320) for k in (-3, 5)]
    for a, b, c in product(numbers, repeat=3):
        for other, combine in product([c, checker.Interval(c, Fraction(1))], [add, mul]):
            lo, hi = combine(checker.Interval(min(a, b), max(a, b)), other).ends
            if not lo <= combine(a, c) <= hi:
                return False
    return True


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("floor(lo * INTERVAL_SCALE)", "ceil(lo * INTERVAL_SCALE)"),
        ("ceil(hi * INTERVAL_SCALE)", "floor(hi * INTERVAL_SCALE)"),
        ("upper_end(self) + upper_end(other)", "lower_end(self) + lower_end(other)"),
        (
            "for a in self.ends for b in ends_of(other)",
            "for a, b in zip(self.ends, ends_of(other))",
        ),
    ],
)
def test_intervals_round_outward(mutant, old, new):
    BUDGET.restart(10**20)
    assert holds_its_results(intervals)
    assert not holds_its_results(mutant(old, new))


def test_a_joined_polynomial_is_below_both_parts_after_rounding(mutant):
    def value(coefficients, t):
        return sum(c * comb(3, j) * t**j * (1 - t) ** (3 - j) for j, c in enumerate(coefficients))

    def stays_below(checker):
        rng, cut = random.Random(0), Fraction(2, 7)
        for _ in range(30):
            left, right = ([rng.randint(-5, 5) for _ in range(4)] for _ in range(2))
            below = checker.Join(cut, 3).below(left, right, floordiv)
            for t in (Fraction(k, 20) for k in range(21)):
                on_left, on_right = value(below, t * cut), value(below, cut + t * (1 - cut))
                if on_left > value(left, t) or on_right > value(right, t):
                    return False
        return True

    BUDGET.restart(10**20)
    assert stays_below(minorants)
    above_start = "rise * t + height * arch"
    rounded_up = f"+ divide_down({above_start},", f"- divide_down(-({above_start}),"
    assert not stays_below(mutant(*rounded_up))
