"""A recurrence or a long sum is no deep expression, and a short one stays as it was written."""

import copy
import random
from fractions import Fraction as F

import pytest

from frlp import InputError, Model, integral, minimum
from frlp_models.algebra.arguments import Argument
from support.lemmas import as_linear

VALUES = {"x": F(3, 7), "y": F(-5, 11)}
RATE, PLACE = F(2, 9), F(4, 13)


def value_of(model, expression):
    variant = model.copy("variant")
    variant.require("value", expression >= 0)
    variant.maximize(0)
    (inequality,) = variant._statement({"rate": RATE}).inequalities
    form = inequality.form.with_scalars(VALUES)
    return form.substituted({"p": Argument.constant(PLACE)}).as_fraction()


def random_recurrence(seed, x, y, rate, p):
    """The same steps serve for expressions and for numbers."""
    chance = random.Random(seed)
    before, level = y * p, x + 1
    for _ in range(40):
        factor = chance.choice([F(chance.randint(-4, 4), 3), F(1, 2), F(-2, 3), 1 - rate])
        steps = (
            level + (x - level) * factor,
            factor * before - level / 3 + p,
            2 - (level + before) / -2,
            -level + y * rate / 5 + before,
        )
        before, level = level, chance.choice(steps)
    return level / (1 + rate)


@pytest.mark.parametrize("seed", range(8))
def test_a_recurrence_has_the_value_that_numbers_give(seed):
    model = Model("m")
    symbols = model.scalar("x"), model.scalar("y"), model.parameter("rate", 1), model.point("p")
    expected = random_recurrence(seed, *VALUES.values(), RATE, PLACE)
    assert value_of(model, random_recurrence(seed, *symbols)) == expected


def test_a_long_recurrence_is_shown_with_its_like_terms_collected():
    model = Model("m")
    x, y, rate = model.scalar("x"), model.scalar("y"), model.parameter("rate", 1)
    halfway, discounted = 0, y
    for _ in range(20):
        halfway = halfway + (x - halfway) / 2
    for _ in range(2000):
        discounted = discounted * (1 - rate)
    assert str(halfway - 2 * y + 1) == "1048575/1048576*x - 2*y + 1"
    assert str(discounted) == "(1 - rate)^2000*y"


def test_a_short_recurrence_and_a_long_sum_stay_as_they_were_written():
    x = Model("m").scalar("x")
    assert str((x + (1 - x) / 2) / 2 + x) == "(x + (1 - x)/2)/2 + x"
    assert str(sum([x] * 2000)) == " + ".join(["x"] * 2000)


def test_a_recurrence_may_hold_integrals_and_minima():
    model = Model("m")
    g, x = model.function("g", bounds=(0, 1)), model.scalar("x")
    level = 0
    for _ in range(12):
        level = level + (minimum(x, integral(g, 0, 1)) - level) / 2
    assert str(level) == "4095/4096*min(x, integral(g(y), y = 0..1))"


def test_collecting_hides_no_division_by_zero_and_no_product_of_unknowns():
    model = Model("m")
    x = level = model.scalar("x")
    for _ in range(60):
        level = level / 2 + x
    with pytest.raises(InputError, match="division by zero"):
        model.require("c", level / 0 >= 1)
    with pytest.raises(InputError, match="not linear in x"):
        model.require("c", level * x >= 1)
        as_linear(model)


def test_a_recurrence_that_has_no_short_form_is_refused():
    model = Model("m")
    x, rate, level = model.scalar("x"), model.parameter("rate", 1), 0
    for k in range(30):
        level = level + (x - level) / (k + rate)
    with pytest.raises(InputError, match="an unknown and a constraint of its own"):
        model.require("c", level >= 1)


def test_minima_within_minima_are_still_limited():
    level = Model("m").scalar("x")
    with pytest.raises(InputError, match="nested more than 100 deep"):
        for _ in range(60):
            level = minimum(level / 2, 1)


def test_a_shallow_copy_of_a_model_is_its_own():
    model = Model("m")
    x = model.scalar("x")
    copy.copy(model).require("only in the copy", x <= 1)
    assert "only in the copy" not in str(model)
