"""Claims just above and just below the least slack of random lemmas."""

from fractions import Fraction as F
from itertools import product
from random import Random

import pytest

from frlp_certify.continuum.problem import Claim
from frlp_certify.continuum.prover import lowest
from frlp_certify.core.certificate import Certificate
from frlp_models.base.budget import Budget
from independent.slack import Slack
from support.lemmas import assert_really_fails, checked, second_opinion
from support.random_lemmas import RandomLemma


def hinted_points(document, points):
    """Where the prover believes each branch is least. Only the reference says what is there."""
    certificate = Certificate.from_json(document)
    for branch in certificate.statement.inequalities:
        form = branch.form.with_scalars(certificate.scalars)
        at = lowest(Claim.of(branch, form), certificate.functions, 1e-9, Budget()).at
        yield {point: at.get(point, F(0)) for point in points}


def least_slack(document, random):
    """A value that the slack takes: so no higher claim is true."""
    slack = Slack(document, document["statement"]["constraints"][0])
    places = [slack.search(random, 150), *hinted_points(document, slack.points)]
    least = min(slack.exact(at) for at in places if at is not None and slack.contains(at))
    return F(round(least * 10**15), 10**15)


QUICK = [(1, 1), (1, 2), (351, 1)]
# Seeds 345 and 351 have their minimum where two diagonals meet, which is hard to steer to.
LONG = [
    pytest.param(*case, marks=pytest.mark.long)
    for case in [*product(range(2, 14), (1, 2)), (345, 2)]
]


@pytest.mark.parametrize(("seed", "arity"), [*QUICK, *LONG])
def test_the_least_slack_divides_proved_from_refuted(seed, arity, tmp_path):
    random = Random(f"{seed} {arity}")
    lemma = RandomLemma(random, arity)
    least = least_slack(lemma.claiming(0), random)

    too_high = lemma.claiming(least + F(1, 10**8))
    result = checked(too_high)
    assert result.verdict == "refuted"
    assert_really_fails(too_high, result.counterexample)
    assert checked(lemma.claiming(least - F(1, 10**7))).verdict == "proved"

    gap = F(1, 10 ** random.randint(2, 7))
    above, below = (second_opinion(lemma.claiming(least + d), tmp_path) for d in (gap, -gap))
    assert above in ("refuted", "undecided")
    assert below in ("proved", "undecided")
