"""Taylor models of random expressions, against an evaluator that shares no method with them."""

from fractions import Fraction as F
from itertools import product
from math import prod
from random import Random

import pytest

from frlp_certify.standalone.basics.outcomes import BUDGET
from frlp_certify.standalone.functions.solutions import read_solution
from frlp_certify.standalone.general.charts import charts_where
from frlp_certify.standalone.general.models import NO_SHARES, Doubt, Model, constant_model
from frlp_certify.standalone.general.patches import Patch, Slack
from frlp_certify.standalone.general.regions import read_region
from frlp_certify.standalone.general.slopes import Slopes
from frlp_certify.standalone.general.trees import Modeller
from frlp_certify.standalone.statement.reading import read_statement
from independent.any_formula import ERROR, value_at
from support.enclosed_by_hand import alone
from support.formulas import cos, log, pi, sin, sqrt
from support.seeds import seeds
from support.written_by_hand import (
    derivative,
    exp,
    function,
    g,
    h,
    infimum,
    integral,
    maximum,
    minimum,
    p,
    q,
    supremum,
)

GIVEN = [
    function("g", [0, "4/5", "1/5", 1], [0, "1/3", "5/7", 1]),
    function("h", [[0, 1, "1/2"], ["1/3", 0, 1], [1, "1/4", 0]], [0, "2/5", 1]),
]
# Each keeps to [0, 1], so that they nest in any way.
OF_ONE = [
    g,
    sqrt,
    lambda a: 1 - a,
    lambda a: a**3,
    lambda a: a ** F(2, 3),
    lambda a: exp(-3 * a),
    lambda a: exp(a - 1),
    lambda a: log(1 + a),
    lambda a: sin(pi * a / 2),
    lambda a: (1 + cos(7 * a)) / 2,
    lambda a: 1 / (1 + 4 * a),
]
OF_TWO = [
    h,
    minimum,
    maximum,
    lambda a, b: a * b,
    lambda a, b: (a + 2 * b) / 3,
    lambda a, b: a / (1 + b),
    lambda a, b: (a - b) ** 2,
    lambda a, b: ((1 + a) / 2) ** b,
]


def random_tree(random, depth, points):
    if depth == 0:
        return random.choice(points)
    operation = random.choice(OF_ONE + OF_TWO * 2)
    count = 2 if operation in OF_TWO else 1
    return operation(*(random_tree(random, depth - 1, points) for _ in range(count)))


def random_sweep(random):
    def body(y):
        return random_tree(random, 2, [y, y, random.choice([y, p, q])])

    limit = random_tree(random, 1, [p, q])
    return random.choice(
        [
            integral(body, q, limit),
            integral(body, limit, 1),
            infimum(body, 0, p),
            supremum(body, 0, 1),
        ]
    )


def slack_of(certificate):
    BUDGET.restart(10**7)
    statement = read_statement(certificate["statement"])
    modeller = Modeller(statement.unknowns, read_solution(certificate, statement))
    (constraint,) = statement.constraints.values()
    return Slack("", constraint.slack(), read_region(constraint, modeller), modeller)


def random_patch(random, charts):
    """A part of a square, which may be at its edge, or cut by a slanted line."""
    width = F(1, random.choice([1, 3, 10, 1000]))
    x, y = (random.choice([0, 1, F(random.randrange(99), 99)]) * (1 - width) for _ in "xy")
    gaps = [(1, 0, -x), (-1, 0, x + width), (0, 1, -y), (0, -1, y + width)]
    gaps += random.choice([[], [(1, -1, y - x)], [(1, 2, -x - 2 * y - width)]])
    random.shuffle(gaps)
    for gap in gaps:
        charts = charts_where(tuple(map(F, gap)), charts)
    return Patch((random.choice(charts),))


def held(model, shares, keep=lambda factors: True):
    """The least and the greatest value of these terms of a model with no root or pole."""
    terms = [
        (prod(shares[i] for i in x), ends) for x, ends in model.taylor.terms.items() if keep(x)
    ]
    return [F(sum(size * ends[k] for size, ends in terms)) / model.taylor.divisor for k in (0, 1)]


def assert_models_hold(random, expression, error, patches):
    certificate = alone(expression + 0 * p * q, ">=", 0, given=GIVEN)
    slack = slack_of(certificate)

    def true_value(patch, shares):
        x, y = (each.exact() for each in patch.coordinates(list(map(constant_model, shares))))
        return value_at(expression.node, {"p": x, "q": y}, certificate["functions"])

    formed = 0
    for patch in (random_patch(random, slack.region.charts) for _ in range(patches)):
        if not isinstance(model := slack.attempt(patch).outcome, Model):
            continue
        formed += 1
        shares = [F(random.randrange(1, 1000), 1009) for _ in "pq"]
        value = true_value(patch, shares)
        assert model.span.lo.number - error <= value <= model.span.hi.number + error
        lead = F(prod(float(shares[i]) ** float(k) for i, k in model.lead.items()))
        lo, hi = held(model, shares)
        margin = max(error, F(1, 10**13)) if model.lead else error
        assert lo * lead - margin <= value <= hi * lead + margin
        for i in {0, 1} - model.loose if not model.lead else ():
            rise = value - true_value(patch, [F(0) if j == i else shares[j] for j in (0, 1)])
            lo, hi = held(model, shares, keep=lambda factors, i=i: i in factors)
            assert lo - 2 * error <= rise <= hi + 2 * error
    assert formed


@pytest.mark.parametrize("seed", seeds(40, quick=range(8)))
def test_a_model_holds_its_expression(seed):
    random = Random(seed)
    expression = random_tree(random, 3, [p, q])
    if seed % 4 == 0:
        expression *= derivative("g", 0, (p + 2 * q * q + F(1, 97)) / 4)
    assert_models_hold(random, expression, F(1, 10**18), patches=4)


@pytest.mark.parametrize("seed", seeds(10, quick=[]))
def test_a_model_holds_its_integral_infimum_or_supremum(seed):
    random = Random(seed)
    assert_models_hold(random, random_sweep(random), 100 * ERROR, patches=1)


@pytest.mark.parametrize("seed", seeds(24, quick=range(4)))
def test_the_model_of_a_slope_holds_a_difference_quotient(seed):
    random, step = Random(seed), F(1, 10**7)
    expression = random_tree(random, 3, [p, q])
    certificate = alone(expression + 0 * p * q, ">=", 0, given=GIVEN)
    slack, slopes = slack_of(certificate), Slopes(0, frozenset([0]), NO_SHARES)

    def true_value(patch, *shares):
        x, y = (each.exact() for each in patch.coordinates(list(map(constant_model, shares))))
        return value_at(expression.node, {"p": x, "q": y}, certificate["functions"])

    for patch in (random_patch(random, slack.region.charts) for _ in range(30)):
        try:
            model = slack.attempt(patch).outcome
            slope = slopes.of(model) if isinstance(model, Model) else None
        except Doubt:
            continue
        if slope is not None and not slope.lead:
            s, t = F(2, 7), F(3, 5)
            quotient = (true_value(patch, s + step, t) - true_value(patch, s - step, t)) / (
                2 * step
            )
            lo, hi = held(slope, [s, t])
            assert lo - F(1, 10**9) <= quotient <= hi + F(1, 10**9)
            return
    pytest.fail("no slope was formed")


@pytest.mark.parametrize("seed", seeds(16, quick=[0]))
def test_a_claim_that_is_just_false_is_not_proved(check, seed):
    random = Random(seed)
    expression = random_tree(random, 2, [p, q])
    functions = alone(p, ">=", 0, given=GIVEN)["functions"]
    places = product([F(k, 6) for k in range(7)], repeat=2)
    least = min(value_at(expression.node, {"p": x, "q": y}, functions) for x, y in places)
    bound = round(least, 12)
    assert check(alone(expression, ">=", bound + F(1, 10**9), given=GIVEN)).code == 1
    assert check(alone(expression, ">=", bound - F(1, 4), given=GIVEN)).code == 0
