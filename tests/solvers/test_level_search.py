"""The search for the best value of a multiplier or a quotient."""

import pytest

import frlp
from frlp import Model, integral


def test_a_secant_that_lands_on_an_earlier_look_is_not_taken_for_the_root():
    """Below 0 the margin falls at the rate g(1) = 1, which points at 1. But g(1) = 2 gives 1/2."""
    model = Model("quotient")
    g = model.function("g", bounds=(1, 2))
    model.minimize(2 * integral(g, 0, 0.5) / g(1))
    assert frlp.solve(model, n=2).objective == pytest.approx(0.5)
