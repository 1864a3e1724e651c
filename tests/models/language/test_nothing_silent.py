"""A model is never changed in silence: what could be misread is refused."""

import numpy as np
import pytest

import frlp
from frlp import InputError, Model, integral


def area(point="x"):
    """A model whose optimum is the area under g, with its point and its parameter."""
    model = Model("area")
    g, x, c = model.function("g", bounds=None), model.point(point), model.parameter("c", 3)
    model.require("positive", g(x) + 1 >= 0)
    model.maximize(integral(g, 0, 1))
    return model, x, c


@pytest.mark.parametrize("point", ["x", "y", "x1", "p"])
def test_a_formula_cannot_capture_a_point(point):
    model, x, _ = area(point)
    with pytest.raises(InputError, match=f"cannot depend on the point {point}$"):
        frlp.certify(model, functions={"g": lambda y: y * x})


def test_a_formula_is_called_once_and_named_for_what_was_proved():
    model, _, cap = area()
    factors = iter([2, 100])
    result = frlp.certify(model, functions={"g": lambda c: next(factors) * c * cap})
    assert (result.model, result.lower) == ("area with g(c1) = 2*c1*c", 3)


def test_a_formula_with_too_few_arguments_is_refused_in_one_line():
    model = Model("surface")
    model.maximize(model.function("h", arity=2, bounds=(0, 1))(0, 0))
    with pytest.raises(InputError, match="must take 2 argument"):
        frlp.certify(model, functions={"h": lambda x: x})


def test_the_variable_of_one_integral_is_never_taken_for_that_of_another():
    kept = []
    _ = integral(lambda y: kept.append(2 * y) or y, 0, 1)
    with pytest.raises(InputError, match="free point"):
        Model("m").maximize(integral(lambda y: y * kept[0], 0, 1))


@pytest.mark.parametrize("flag", [True, 1, np.True_, False, 0, None, np.False_])
def test_a_flag_that_is_plainly_true_or_false_is_read(flag):
    model = Model("m")
    model.function("g", convex=flag, bounds=(0, 1))
    assert ("convex" in str(model)) == bool(flag)


@pytest.mark.parametrize(
    "call",
    [
        lambda: frlp.certify("lemma-4.4", 2, ceiling="no"),
        lambda: frlp.sweep("lemma-4.4", [2], ceiling="no"),
        lambda: frlp.simulate("ranking", "missing.csv", exact="no"),
        lambda: frlp.simulate("ranking", "missing.csv", trace="no"),
    ],
)
def test_no_flag_takes_a_word_for_true(call):
    with pytest.raises(InputError, match="must be True or False, not 'no'"):
        call()


def test_a_bound_cannot_be_set_on_a_scalar_afterwards():
    with pytest.raises(AttributeError):
        Model("m").scalar("r").lowBound = 0
