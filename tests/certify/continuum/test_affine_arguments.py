"""Both checkers on affine arguments and slanted conditions, against the independent evaluator."""

from fractions import Fraction as F
from random import Random

import numpy as np
import pytest

from frlp import derivative, exp, integral, sqrt
from frlp_certify.continuum.faces import Face, stays_defined
from frlp_certify.continuum.groups import lowest_of_sum
from frlp_certify.continuum.problem import Claim
from frlp_certify.continuum.slanted.vertices import Vertices
from frlp_certify.core.certificate import Certificate
from frlp_certify.core.failure import worst_check
from frlp_models.algebra.arguments import Argument
from frlp_models.base.budget import Budget
from independent.slack import Slack
from support.lemmas import assert_really_fails, checked, lemma, second_opinion

HALF, THIRD, TINY = F(1, 2), F(1, 3), F(1, 10**40)
STEPS = 200_000_000


def anywhere(**_):
    return []


def triangle(p, q, **_):
    return [p + q <= 1]


KINDS = {
    "half": (lambda g, p: g(p / 2) - p * g(p), anywhere),
    "a moved derivative": (lambda g, p: derivative(g)(1 - p / 3) / 9 + g(p), anywhere),
    "a window": (lambda g, p: integral(g, p, p + THIRD), lambda p, **_: [3 * p <= 2]),
    "a weight": (lambda g, p: integral(lambda y: (1 - 2 * y) * g(y / 2), 0, p), anywhere),
    "a sum": (lambda g, p, q: g(p + q) - g(p) - g(q) + p * q, triangle),
    "a slanted condition": (
        lambda g, p, q: q * g(p) - g(q),
        lambda p, q, **_: [2 * p <= q + THIRD, p + 3 * q >= 1],
    ),
    "a joint derivative": (
        lambda g, p, q: derivative(g)(p + q) / 9 - g(p),
        lambda p, q, **_: [p + q <= F(3, 5)],
    ),
    "a shift with exp": (
        lambda g, p: integral(lambda y: exp(-y) * g(p + y), 0, 1 - p) - g(p) / 3,
        anywhere,
    ),
    "a difference": (
        lambda g, p, q: g(2 * p - q) + (p - q) ** 2,
        lambda p, q, **_: [q <= 2 * p, 2 * p <= 1 + q],
    ),
    "two joint limits": (lambda g, p, q: integral(g, (p + q) / 2, (p + 2 * q) / 3), anywhere),
    "exp at a sum": (lambda g, p, q: integral(exp, 0, p + q) / 4 - g(p + q) + g(q), triangle),
    "a double integral": (
        lambda g, p: (
            integral(lambda x: integral(lambda y: g(x + y), 0, HALF - x), 0, p / 2) - p / 20
        ),
        anywhere,
    ),
    "a formula": (lambda g, p: integral(lambda y: sqrt(1 + y) * g(y / 2), 0, p) - g(p), anywhere),
    "a formula in a window": (
        lambda g, p: integral(lambda y: (g(y) - HALF) / (1 + y), 2 * p - HALF, 2 * p),
        lambda p, **_: [4 * p >= 1, 2 * p <= 1],
    ),
    "a surface": (lambda h, p, q: h(p / 2, q) - h(p + q, q), triangle),
}
QUICK = "half", "a moved derivative", "a window", "a weight", "a sum"
CASES = [name if name in QUICK else pytest.param(name, marks=pytest.mark.long) for name in KINDS]


def random_table(random, arity):
    knots = [0, *sorted(F(k, 97) for k in random.sample(range(1, 97), 3)), 1]
    values = np.array([F(random.randrange(20), 20) for _ in range(len(knots) ** arity)])
    return knots, values.reshape((len(knots),) * arity).tolist()


def least_slack(document):
    certificate = Certificate.from_json(document)
    (inequality,) = certificate.statement.inequalities
    claim = Claim.of(inequality, inequality.form.with_scalars(certificate.scalars))
    return lowest_of_sum(claim, certificate.functions, 1e-7, Budget())


@pytest.mark.parametrize("name", CASES)
def test_a_claim_just_below_the_least_slack_is_proved_and_one_just_above_is_refuted(name, tmp_path):
    (slack, where), random = KINDS[name], Random(0)
    tables = (
        {"h": random_table(random, 2)} if name == "a surface" else {"g": random_table(random, 1)}
    )
    document = lemma(slack, 0, where, **tables)
    least, theirs = least_slack(document), Slack(document, document["statement"]["constraints"][0])
    assert theirs.exact(least.at) == pytest.approx(least.slack, abs=1e-9)
    assert theirs.exact(theirs.search(random, 60)) > least.slack - F(1, 10**6)

    true, false = (
        lemma(slack, round(least.slack + F(by, 10**5), 8), where, **tables) for by in (-1, 1)
    )
    assert checked(true).verdict == second_opinion(true, tmp_path, STEPS) == "proved"
    result = checked(false)
    assert result.verdict == second_opinion(false, tmp_path, STEPS) == "refuted"
    assert_really_fails(false, worst_check(result.checks))


CONVEX = [0, F(2, 7), 1], [0, F(1, 7), 1]
VALLEY = [0, F(3, 7), 1], [1, 0, 1]
TIGHT = {
    "along an edge and on a whole piece": (
        lambda g, p, q: g(p + q) - g(p) - g(q),
        triangle,
        CONVEX,
    ),
    "along p + q = 3/7": (lambda g, p, q: (1 + p) * g(p + q), triangle, VALLEY),
    "along a slanted edge": (
        lambda g, p, q: (q - 2 * p) * (1 + g(q)),
        lambda p, q, **_: [2 * p <= q],
        CONVEX,
    ),
    "at a corner that no halving reaches": (
        lambda g, p, q: (1 + q) * (2 * q - 3 * p) + g(p) - p / 2,
        lambda p, q, **_: [3 * p <= 2 * q, 2 * p + q >= F(1, 5), p >= F(2, 7)],
        CONVEX,
    ),
    "at a moved knot": (lambda g, p: g((p + 1) / 3) * (1 + p), anywhere, VALLEY),
    "with exp, at a face": (lambda g, p: 1 - exp(-p) - g(p / 2), anywhere, CONVEX),
}
SLOW_AND_TIGHT = {
    "along a line inside a cell": (
        lambda g, p, q: (p + q - F(2, 3)) ** 2 + g(p + q) - g(1) + F(6, 5) * (1 - p - q),
        lambda p, q, **_: [p + q <= 1, p + q >= HALF],
        CONVEX,
    ),
    "with exp, at a face of a sum": (
        lambda g, p, q: 2 * (exp(p) - 1) - g((p + q) / 2) + g(q / 2),
        anywhere,
        CONVEX,
    ),
}


@pytest.mark.parametrize(
    "name", [*TIGHT, *(pytest.param(name, marks=pytest.mark.long) for name in SLOW_AND_TIGHT)]
)
def test_a_slack_that_touches_zero_is_proved_and_no_lower_one(name, tmp_path):
    slack, where, table = (TIGHT | SLOW_AND_TIGHT)[name]
    result = checked(lemma(slack, 0, where, g=table))
    assert result.verdict == second_opinion(result.certificate, tmp_path, STEPS) == "proved"
    if name in TIGHT:
        lowered = lemma(slack, TINY, where, g=table)
        assert checked(lowered).verdict == second_opinion(lowered, tmp_path, STEPS) == "refuted"


def test_a_derivative_beyond_the_edge_of_the_domain_does_not_count(tmp_path):
    def where(p, q, **_):
        return [p + q <= F(3, 7)]

    document = lemma(lambda g, p, q: -derivative(g)(p + q), 2, where, g=VALLEY)
    assert checked(document).verdict == second_opinion(document, tmp_path, STEPS) == "proved"


def test_a_negative_multiplier_of_a_gap_is_not_used(monkeypatch):
    monkeypatch.setattr(Vertices, "multipliers", lambda _, lo, *__: np.full((1, lo.shape[1]), -1.0))
    document = lemma(lambda p, q: 2 * p - q, 0, lambda p, q: [2 * p <= q])
    assert checked(document).verdict == "refuted"


def test_the_way_to_a_face_must_keep_each_argument_in_its_domain():
    def allows(where):
        document = lemma(lambda g, p, q: g(p + q), 0, where, g=CONVEX)
        (inequality,) = Certificate.from_json(document).statement.inequalities
        claim = Claim.of(inequality, inequality.form)
        return [stays_defined(claim, Face("p", Argument.constant(x), 1 - 2 * x)) for x in (0, 1)]

    assert allows(triangle) == [True, False]
