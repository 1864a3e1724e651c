"""Each step for a multiplier or a quotient, with a false claim that only its guard stops.

The certificates are written by hand, and go to both checkers.
"""

from fractions import Fraction as F

import pytest

from support.lemmas import verdicts
from support.written_by_hand import (
    Formula,
    ends,
    exp,
    function,
    g,
    group,
    integral,
    lemma,
    minimum,
    node,
    rule,
)

a, x = Formula(["scalar", "a"]), Formula(["scalar", "x"])
PROVED, UNDECIDED, REFUTED, MALFORMED = (
    (word, word) for word in ("proved", "undecided", "refuted", "malformed")
)


def statement(rules, a_bounds=(0, 1), x_bounds=(0, 1), objective=x):
    document = lemma(rules, objective=objective)
    scalars = [{"name": "a", "bounds": ends(a_bounds)}, {"name": "x", "bounds": ends(x_bounds)}]
    document["statement"]["scalars"] = scalars
    return document


def weights(goal=0, **by_name):
    named = {None: goal, **by_name}
    return [group(name, [[weight]]) for name, weight in named.items() if weight]


def by_stations(document, *stations, claim=-5):
    """As x is never -5, that claim says that there is no solution."""
    items = [{"at": str(at), "groups": groups} for at, groups in stations]
    ceiling = {"scalar": "a", "knots": ["0", "1"], "stations": items}
    return document | {"claim": {"lower": None, "upper": node(claim)}, "ceiling": ceiling}


def by_values(document, claim, steps, **scalars):
    texts = {name: node(value) for name, value in scalars.items()}
    return document | {
        "claim": {"lower": node(claim), "upper": None},
        "restriction": steps,
        "scalars": texts,
    }


def fixed(value):
    return {"kind": "scalar", "name": "a", "value": node(value)}


def reaches(level, least="1/1000"):
    return {"kind": "quotient", "level": node(level), "least": least}


def hump(height=F(1, 5), a_bounds=(0, 1)):
    """With the height 1/5, it has solutions just for a from 0.276 to 0.724."""
    return statement([rule(a * x, ">=", height), rule(a + x, "<=", 1)], a_bounds)


LOW, HIGH = weights(c0=1), weights(c0=1, c1=1)


def test_two_ends_that_are_each_infeasible_prove_nothing(tmp_path):
    assert verdicts(by_stations(hump(a_bounds=(0, 0)), (0, LOW)), tmp_path) == PROVED
    assert verdicts(by_stations(hump(a_bounds=(1, 1)), (1, HIGH)), tmp_path) == PROVED
    for first, last in (LOW, HIGH), (LOW, LOW), (HIGH, HIGH):
        assert verdicts(by_stations(hump(), (0, first), (1, last)), tmp_path) == UNDECIDED


def test_a_gap_between_two_intervals_is_not_covered(tmp_path):
    below, above = [(0, LOW), (F(1, 6), LOW)], [(F(5, 6), HIGH), (1, HIGH)]
    assert verdicts(by_stations(hump(a_bounds=(0, F(1, 6))), *below), tmp_path) == PROVED
    assert verdicts(by_stations(hump(a_bounds=(F(5, 6), 1)), *above), tmp_path) == PROVED
    assert verdicts(by_stations(hump(), *below, *above), tmp_path) == UNDECIDED
    assert verdicts(by_stations(hump(), *below), tmp_path) == UNDECIDED
    assert verdicts(by_stations(hump(), *above), tmp_path) == UNDECIDED


@pytest.mark.parametrize(("height", "verdict"), [(F(3, 10), PROVED), (F(1, 4), UNDECIDED)])
def test_weights_may_change_with_the_scalar(height, verdict, tmp_path):
    """With the weights 1 and a, the sum is a(1 - a) - height."""
    stations = [(at, weights(c0=1, c1=at)) for at in (0, F(1, 2), 1)]
    assert verdicts(by_stations(hump(height), *stations), tmp_path) == verdict


def test_stations_must_not_fall(tmp_path):
    assert verdicts(by_stations(hump(), (1, HIGH), (0, LOW)), tmp_path) == MALFORMED
    assert verdicts(by_stations(hump()), tmp_path) == MALFORMED


@pytest.mark.parametrize("sign", [1, -1])
def test_an_open_end_needs_its_limit(sign, tmp_path):
    def up_to(end, x_bounds=(0, F(1, 1000))):
        a_bounds = (0, end and sign * end)[::sign]
        return statement([rule(sign * a * x, ">=", 1)], a_bounds, x_bounds)

    far, limit = (sign * 999, LOW), ("inf" if sign > 0 else "-inf", LOW)
    near, endless = [(0, LOW), far][::sign], [(0, LOW), limit][::sign]
    assert verdicts(by_stations(up_to(999), *near), tmp_path) == PROVED
    assert verdicts(by_stations(up_to(None), *near), tmp_path) == UNDECIDED
    assert verdicts(by_stations(up_to(None), *endless), tmp_path) == UNDECIDED
    assert verdicts(by_stations(up_to(None, (-1, 0)), *endless), tmp_path) == PROVED


def test_a_limit_with_no_weights_covers_nothing(tmp_path):
    """Its own sum is 0, which is allowed. The middle sum is what fails."""
    document = statement([rule(a * x, ">=", 1)], (0, None))
    assert verdicts(by_stations(document, (0, LOW), ("inf", [])), tmp_path) == UNDECIDED
    document = statement([rule(a * x, ">=", 1)], (None, None))
    assert verdicts(by_stations(document, ("-inf", []), ("inf", [])), tmp_path) == MALFORMED


def test_a_sum_of_zero_is_enough_only_with_weight_on_the_goal(tmp_path):
    document = statement([rule(a * x, ">=", 0)], x_bounds=(0, 0))
    goal = weights(goal=1)
    assert verdicts(by_stations(document, (0, LOW), (1, LOW)), tmp_path) == UNDECIDED
    assert verdicts(by_stations(document, (0, goal), (1, goal), claim=0), tmp_path) == PROVED
    assert verdicts(by_stations(document, (0, goal), (1, goal)), tmp_path) == UNDECIDED


def test_a_negative_weight_is_refuted(tmp_path):
    document, negative = statement([rule(a * x, ">=", -1)]), weights(c0=-1)
    assert verdicts(by_stations(document, (0, negative), (1, negative)), tmp_path) == REFUTED


@pytest.mark.parametrize("left", [a * (1 - a) * x, minimum(a, 1 - a), a * (1 - a) + 0 * (a * x)])
def test_a_slack_must_be_linear_in_the_scalar(left, tmp_path):
    """Each is 0 at both ends, and meets the constraint in the middle."""
    document = statement([rule(left, ">=", F(1, 5))])
    assert verdicts(by_stations(document, (0, LOW), (1, LOW)), tmp_path) == MALFORMED


def test_a_divisor_must_keep_its_sign(tmp_path):
    """x/a >= 3 has solutions with a < 0, though x >= 3a has none."""

    def between(lo, hi):
        document = statement([rule(x / a, ">=", 3)], (lo, hi), (-1, F(-9, 10)))
        return verdicts(by_stations(document, (lo, LOW), (hi, LOW)), tmp_path)

    assert between(0, 1) == PROVED
    assert between(F(-1, 5), 1) == MALFORMED
    assert between(F(-1, 5), F(-1, 10)) == UNDECIDED
    assert between(-1, F(-1, 2)) == PROVED


def test_a_divisor_that_is_zero_in_both_limits_shows_no_sign(tmp_path):
    document = statement([rule(x / (a - a - 1), ">=", 0)], (None, None), (-2, -1))
    stations = ("-inf", LOW), (0, LOW), ("inf", LOW)
    assert verdicts(by_stations(document, *stations), tmp_path) == MALFORMED


def test_the_fixed_value_is_the_scalar_s_own(tmp_path):
    half = F(1, 2)
    assert verdicts(by_values(hump(), half, [fixed(half)], a=half, x=half), tmp_path) == PROVED
    assert verdicts(by_values(hump(), half, [], a=half, x=half), tmp_path) == MALFORMED
    narrow = hump(a_bounds=(0, F(1, 10)))
    for own in half, F(1, 10):
        assert verdicts(by_values(narrow, half, [fixed(half)], a=own, x=half), tmp_path) == REFUTED


@pytest.mark.parametrize("step", [fixed(0), reaches(0)])
def test_neither_step_is_a_relaxation(step, tmp_path):
    document = by_stations(hump(), (0, LOW), (1, LOW)) | {"relaxation": [step]}
    assert verdicts(document, tmp_path) == MALFORMED


def test_a_denominator_must_be_shown_positive(tmp_path):
    document = statement([], (-1, 1), objective=x / a)

    def at(value, *steps, claim=2):
        return verdicts(by_values(document, claim, list(steps), a=value, x=1), tmp_path)

    assert at(F(1, 2), reaches(2)) == PROVED
    assert at(F(1, 2), reaches(2), claim=3) == UNDECIDED
    assert at(1, reaches(2)) == REFUTED
    assert at(-1, reaches(2)) == at(0, reaches(2)) == UNDECIDED
    assert at(0, reaches(2, least="0")) == MALFORMED
    assert at(F(1, 2), fixed(F(1, 2))) == PROVED
    assert at(-1, fixed(-1), claim=-1) == MALFORMED


def test_a_quotient_cannot_become_a_constraint_and_so_lose_its_sign(tmp_path):
    steps = [{"kind": "enclosures", "objective": "t", "enclosures": []}, fixed(-1)]
    document = by_values(statement([], (-1, 1), objective=x / a), -1, steps, a=-1, x=1, t=-1)
    assert verdicts(document, tmp_path) == MALFORMED


@pytest.mark.parametrize(("claim", "verdict"), [(2, PROVED), (F(19, 10), UNDECIDED)])
def test_the_ceiling_of_a_quotient(claim, verdict, tmp_path):
    document = statement([], (F(1, 2), 1), objective=x / a)
    ceiling = {"knots": ["0", "1"], "groups": weights(goal=1)}
    document |= {"claim": {"lower": None, "upper": node(claim)}, "ceiling": ceiling}
    assert verdicts(document, tmp_path) == verdict


@pytest.mark.parametrize(("weight", "verdict"), [(2, PROVED), (0, UNDECIDED)])
def test_the_ceiling_of_a_quotient_may_use_that_its_denominator_is_positive(
    weight, verdict, tmp_path
):
    document = statement([], (-1, 1), (-1, 0), objective=x / a)
    groups = weights(goal=1, **{"the denominator is positive": weight})
    ceiling = {"knots": ["0", "1"], "groups": groups}
    document |= {"claim": {"lower": None, "upper": "2"}, "ceiling": ceiling}
    assert verdicts(document, tmp_path) == verdict


def on_a_half_line(objective):
    document = lemma([], function("g", bounds=(0, 1)), value=-1, objective=objective)
    document["statement"]["functions"][0]["domain"] = [["0", ["infinity"]]]
    return document


MEAN = integral(lambda y: exp(-y) * g(y), 0, Formula(["infinity"]))
CUTOFF = {"kind": "cutoff", "at": "1"}


def test_a_cutoff_cannot_leave_a_negative_denominator_unchecked(tmp_path):
    def over(denominator, *steps):
        document = on_a_half_line(1 / denominator) | {"restriction": [CUTOFF, *steps]}
        return verdicts(document, tmp_path)

    assert over(MEAN + 1, reaches(0)) == PROVED
    assert over(MEAN - MEAN - 1) == MALFORMED


def test_the_stations_are_values_of_a_scalar_that_is_stated(tmp_path):
    """A moment changes as its far place moves out, and the weights would change with it."""

    def along(scalar):
        stations = [(at, weights(goal=1)) for at in ("-inf", 0, "inf")]
        document = by_stations(on_a_half_line(g(0) + 0 * MEAN), *stations, claim=2)
        document["ceiling"]["scalar"] = scalar
        return verdicts(document | {"relaxation": [CUTOFF]}, tmp_path)

    assert along("ratio") == PROVED
    assert along("tail 1, of g") == along("moment 1 beyond the cutoff") == MALFORMED
