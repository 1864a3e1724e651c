"""A circuit against values worked by hand, and against differences."""

from math import cos, exp, log, sqrt

import numpy as np
import pytest

import frlp
from frlp import Model
from frlp_models.language.expression import tree_of
from frlp_solvers.sampled.circuit import Circuit
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.tables import Table

X = np.array([0.3, 0.8, 0.5, 2.0])  # a, b, and g at 0 and at 1


def by_hand(a, b, g0, g1):
    return [
        a,
        7,
        a * b - a * a + (a * b) ** 3 + (a - b) ** 2 + 2**a,
        exp(-a / b) * log(1 + sqrt(2) * b) - min(a, b, 0.5) + cos(a) / 3,
        a * (g0 + (g1 - g0) * b) + (g0 + g1) / 2,
    ]


def test_values_and_gradients():
    model = Model("circuit")
    a, b, g = model.scalar("a"), model.scalar("b"), model.function("g", bounds=(0, 2))
    curved = frlp.exp(-a / b) * frlp.log(1 + frlp.sqrt(2) * b)
    expressions = [
        a,
        7,
        a * b - a * a + (a * b) ** 3 + (a - b) ** 2 + 2**a,
        curved - frlp.minimum(a, b, 0.5) + frlp.cos(a) / 3,
        a * g(b) + frlp.integral(g, 0, 1),
    ]
    tables = {name: Table((), np.zeros(()), k) for k, name in enumerate("ab")}
    evaluator = Evaluator({}, {**tables, "g": Table((np.array([0.0, 1]),), np.zeros(2), 2)})
    circuit = Circuit([tree_of(expression) for expression in expressions], evaluator)
    value, _, gradient = circuit.estimate(evaluator.linearised(X), X)
    differences = [np.subtract(by_hand(*X + h), by_hand(*X - h)) / 2e-6 for h in 1e-6 * np.eye(4)]
    assert value == pytest.approx(by_hand(*X))
    assert gradient.toarray() == pytest.approx(np.transpose(differences), abs=1e-7)
