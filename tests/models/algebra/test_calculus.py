"""Derivatives of forms, against difference quotients of the independent evaluator."""

from fractions import Fraction as F

import pytest

from frlp import exp, integral
from frlp_certify.continuum.pieces import value_of
from frlp_certify.core.certificate import Certificate
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.calculus import differentiate
from frlp_models.base.budget import Budget
from independent.slack import Slack
from support.lemmas import lemma

KNOTS = [0, F(1, 3), 1]
TABLES = {
    "g": (KNOTS, [F(1, 5), 1, F(1, 2)]),
    "h": (KNOTS, [[0, 3, 1], [2, F(1, 2), 0], [1, 4, 2]]),
}


@pytest.mark.parametrize(
    "slack",
    [
        lambda p, q, g: p**2 * g(1 - p) + q * g(p),
        lambda p, q, g: exp(p - p**2) * integral(lambda y: y * g(y), q, 1 - p),
        lambda p, q, g: integral(lambda y: exp(-2 * y) * g(y), 0, 1 - p) * q,
        lambda p, q, h: p * h(p, 1 - p) + h(q, p),
        lambda p, q, h: integral(lambda y: y * h(p, y), q, p),
    ],
)
def test_the_derivative_is_the_limit_of_difference_quotients(slack):
    used = {name: table for name, table in TABLES.items() if name in slack.__code__.co_varnames}
    document = lemma(slack, **used)
    certificate = Certificate.from_json(document)
    (branch,) = certificate.statement.inequalities
    p, q, step = F(4, 7), F(1, 5), F(1, 10**9)
    slope = differentiate(branch.form, "p")
    slope = slope.substituted({"p": Argument.constant(p), "q": Argument.constant(q)})
    found, _ = value_of(slope, certificate.functions, Budget())
    evaluator = Slack(document, document["statement"]["constraints"][0])
    above, below = (evaluator.exact({"p": x, "q": q}) for x in (p + step, p - step))
    assert float(found) == pytest.approx(float((above - below) / (2 * step)), abs=1e-10)
