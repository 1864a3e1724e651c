"""The check of ranges and sums to inf: each rule rejects something, and closed forms are right."""

import json
import random
import re
from fractions import Fraction
from itertools import product

import pytest
from flint import ctx, fmpq

from frlp import InputError, Model, binomial, exp, inf, minimum, total
from frlp_certify.indexed.certificate import IndexedCertificate, Tail, Unknown, Weighted, Weights
from frlp_certify.indexed.check import check_indexed
from frlp_certify.indexed.endless.forms import Form
from frlp_certify.indexed.endless.reading import Reader
from frlp_certify.indexed.endless.rows import regions
from frlp_certify.indexed.endless.tails import with_tails
from frlp_certify.indexed.values import Evaluator
from frlp_models.base.budget import Budget
from support import indexed_by_hand as by_hand
from support.lemmas import second_opinion
from support.paths import manual_page

NATURALS = (0, inf)
FREE, POSITIVE, UNIT = (None, None), (0, None), (0, 1)


def statement(model):
    return model._as_written()


def checked(model, **evidence):
    claimed = IndexedCertificate(model.name, statement(model), **evidence)
    return check_indexed(IndexedCertificate.from_json(claimed.to_json(), Budget()), Budget())


def line(values, slope=0):
    point = {Unknown("a", (i,)): Fraction(value) for i, value in enumerate(values)}
    return {"point": point, "tails": {"a": Tail(len(values) - 1, Fraction(slope))}}


def with_sequence(bounds=FREE, monotone=None):
    model = Model("endless")
    a = model.sequence("a", domain=NATURALS, bounds=bounds, monotone=monotone)
    return model, a, *model.indices("x", "y", domain=NATURALS)


def at_point(relation, values, slope=0, where=None, **shape):
    model, a, x, y = with_sequence(**shape)
    model.require("row", relation(a, x, y), **({"where": where(x, y)} if where else {}))
    model.satisfy()
    return checked(model, **line(values, slope))


def by_weights(objective, bound, onward=None, **shape):
    model, a, _, _ = with_sequence(**shape)
    model.require("first", a[0] <= 1)
    model.maximize(objective(a))
    rows = {"first": {(): Weighted(Fraction(bound))}} if onward else {}
    return checked(model, dual_bound=Fraction(bound), weights=Weights(rows, onward=onward or {}))


def discounted(a):
    return total(lambda m: a[m] / 2**m, 0, inf)


def test_the_example_of_the_format_is_proved():
    page = manual_page("format-endless.md")
    document = json.loads(re.search(r"```json\n(.*?)```", page, re.DOTALL)[1])
    result = check_indexed(IndexedCertificate.from_json(document, Budget()), Budget())
    assert (result.verdict, result.lower, result.upper) == ("proved", 1, 1)


@pytest.mark.parametrize(
    ("relation", "where", "place"),
    [
        (lambda a, x, y: (x - 1000) ** 2 >= a[x] / 2, None, {"x": 1000}),
        (lambda a, x, y: (x - 30) ** 2 + (y - 7) ** 2 >= a[x] / 2, None, {"x": 30, "y": 7}),
        (lambda a, x, y: (x - y) ** 2 >= a[x], lambda x, y: x <= y, {"x": 0, "y": 0}),
        (lambda a, x, y: 2**-x * 1000 >= a[x], None, {"x": 10}),
        (lambda a, x, y: total(a, 0, x) <= 20, None, {"x": 20}),
        (lambda a, x, y: minimum(a[x], 9 - x) >= 0, None, {"x": 10}),
        (lambda a, x, y: a[x] == minimum(1, x + 1, 2 - x / 9), None, {"x": 10}),
        (lambda a, x, y: a[x] / ((x - 70) ** 2 + y) >= 0, None, {"x": 70, "y": 0}),
    ],
)
def test_a_family_that_fails_far_out_is_refuted_there(relation, where, place):
    result = at_point(relation, [1], where=where)
    assert (result.verdict, result.counterexample.at) == ("refuted", place)


@pytest.mark.parametrize(
    ("relation", "where"),
    [
        (lambda a, x, y: (x - 40) * (x - 41) >= a[x] - 1, None),  # false between the integers
        (lambda a, x, y: (x - y) ** 2 >= a[x], lambda x, y: x != y),
        (lambda a, x, y: x - y >= a[x + y], lambda x, y: y < x),
        (lambda a, x, y: (2 * x - 3 * y) ** 2 >= 1 - a[y], None),
        (lambda a, x, y: y * (x - 5) ** 2 + a[x] >= exp(-y), None),
        (lambda a, x, y: total(lambda m: a[m] / 2**m, x, inf) == 2 * 2**-x, None),
    ],
)
def test_a_family_that_holds_at_all_integers_is_proved(relation, where):
    assert at_point(relation, [1], where=where).verdict == "proved"


@pytest.mark.parametrize(
    ("shape", "slope"),
    [
        ({"bounds": POSITIVE}, -1),
        ({"bounds": (None, 5)}, 1),
        ({"monotone": "nondecreasing"}, -1),
        ({"monotone": "nonincreasing"}, 1),
    ],
)
def test_bounds_and_direction_restrict_the_last_slope(shape, slope):
    def relation(a, x, y):
        return a[0] <= 1

    assert at_point(relation, [1], -slope, **shape).verdict == "proved"
    assert at_point(relation, [1], Fraction(slope, 10**9), **shape).verdict == "refuted"


def test_a_sum_must_converge():
    def relation(a, x, y):
        return total(a, 0, inf) <= 5

    assert at_point(relation, [1, 0]).verdict == "proved"
    assert "does not converge" in at_point(relation, [1, -1]).counterexample.detail


def test_an_index_beyond_the_cutoff_must_be_whole():
    model, a, x, y = with_sequence()
    model.require("row", a[x / 2] + y >= 0, where=x >= 70)
    model.satisfy()
    assert checked(model, **line([1])).verdict != "proved"


@pytest.mark.parametrize("last", [0, 2, by_hand.inf])
@pytest.mark.parametrize("key", ["where", "strictly", "unequal"])
def test_a_condition_has_no_sum_to_inf(key, last, tmp_path):
    one = by_hand.total(lambda m: 1 / 2**m, 1, by_hand.inf)
    family = by_hand.family(by_hand.f, "<=", 1, i=(1, last), **{key: [(by_hand.i, one)]})
    stated = by_hand.statement([by_hand.scalar()], [family], by_hand.f)
    document = by_hand.indexed_lp(stated, lower=1, point=by_hand.values(f=1))
    with pytest.raises(InputError, match="a condition has a sum to inf"):
        check_indexed(IndexedCertificate.from_json(document, Budget()), Budget())
    assert second_opinion(document, tmp_path) == "malformed"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"tails": {}}, "needs a tail"),
        ({"tails": {"a": Tail(0, 0), "b": Tail(0, 0)}}, "needs a tail"),
        ({"tails": {"a": Tail(-1, 0)}}, "below the start"),
        ({"point": {Unknown("a", (1,)): 1}}, "no such unknown"),
        ({"point": {Unknown("the last slope of a"): 1}}, "no such unknown"),
        ({"verdict": "unbounded", "ray": {}}, "runs to inf"),
    ],
)
def test_malformed_tails(change, message):
    model, a, _, _ = with_sequence()
    model.maximize(a[0])
    with pytest.raises(InputError, match=message):
        checked(model, **{**line([1]), "primal_bound": Fraction(1), **change})


def test_a_long_finite_range_is_not_taken_to_be_endless():
    model, a, _, _ = with_sequence(UNIT)
    model.maximize(total(lambda m: a[m] / 2**m, 0, inf))
    claimed = IndexedCertificate("far", statement(model), dual_bound=Fraction(2), weights=Weights())
    document = claimed.to_json()
    document["statement"]["sequences"][0]["domain"][0]["integers"][1] = str(2**62 - 1)
    with pytest.raises(InputError, match="past the limit"):
        check_indexed(IndexedCertificate.from_json(document, Budget()), Budget())


def test_a_range_that_starts_too_far_out_is_not_taken_to_be_empty():
    model, a, x, _ = with_sequence()
    model.require("false", x <= a[0])
    model.satisfy()
    document = IndexedCertificate("far", statement(model), **line([1])).to_json()
    document["statement"]["constraints"][0]["domains"]["x"]["integers"][0] = str(10**19)
    with pytest.raises(InputError, match="past the limit"):
        check_indexed(IndexedCertificate.from_json(document, Budget()), Budget())


def test_a_sequence_with_two_indices_has_no_slope():
    model = Model("two")
    model.sequence("a", domain=[NATURALS, NATURALS], bounds=FREE)
    model.satisfy()
    with pytest.raises(InputError, match="must be 0"):
        checked(model, point={}, tails={"a": Tail(0, Fraction(1))})


def mixed(a):
    """The multiple is positive up to m = 9."""
    return total(lambda m: (10 - m) * a[m] / 2**m, 0, inf)


def increments(a):
    return total(lambda m: a[m] - a[m + 1], 0, inf)


MOST_OF_MIXED = sum(Fraction(10 - m, 2**m) for m in range(10))
TINY = Fraction(1, 10**30)


@pytest.mark.parametrize(
    ("objective", "bound", "options", "verdict"),
    [
        (discounted, 2, {"bounds": UNIT}, "proved"),
        (discounted, 2 - TINY, {"bounds": UNIT}, "refuted"),
        (discounted, 99, {"bounds": POSITIVE}, "refuted"),
        (mixed, MOST_OF_MIXED, {"bounds": UNIT}, "proved"),
        (mixed, MOST_OF_MIXED - TINY, {"bounds": UNIT}, "refuted"),
        (mixed, 99, {"bounds": (None, 1)}, "refuted"),
        (discounted, 2, {"monotone": "nonincreasing", "onward": {"a": 0}}, "proved"),
        (discounted, 2, {"monotone": "nondecreasing", "onward": {"a": 0}}, "refuted"),
        (discounted, 2, {"monotone": "nonincreasing", "onward": {"a": 1}}, "refuted"),
        (
            lambda a: total(a, 0, inf),
            1,
            {"monotone": "nonincreasing", "onward": {"a": 0}},
            "undecided",
        ),
        (lambda a: total(a, 0, inf), 99, {"bounds": UNIT}, "undecided"),
        (lambda a: total(lambda m: a[m] - 1, 0, inf), 0, {"bounds": UNIT}, "proved"),
        (lambda a: total(lambda m: a[m] - 1, 0, inf), -TINY, {"bounds": UNIT}, "refuted"),
        (lambda a: total(lambda m: a[m] - 2, 0, inf), -99, {"bounds": UNIT}, "proved"),
        # The multiples cancel, but the sum is a[0] less the limit.
        (increments, 1, {"bounds": (-1, 1)}, "undecided"),
        (lambda a: total(lambda m: a[2 * m] / 2**m, 0, inf), 2, {"bounds": UNIT}, "undecided"),
        (
            lambda a: total(lambda m: total(a, 0, m) / 2**m, 0, inf),
            9,
            {"bounds": UNIT},
            "undecided",
        ),
    ],
)
def test_weights_bound_the_rest_of_a_sum(objective, bound, options, verdict):
    assert by_weights(objective, bound, **options).verdict == verdict


def test_shifted_entries_must_be_bounded():
    def objective(a):
        return total(
            lambda m: (2 * a[m] - a[m + 1]) / 2**m, 0, inf
        )  # 2·a[0], unless a grows as 2^m

    assert by_weights(objective, 2, bounds=UNIT).verdict == "proved"
    assert by_weights(objective, 2, bounds=(None, 1)).verdict == "undecided"


def test_onward_needs_a_direction():
    with pytest.raises(InputError, match="no direction"):
        by_weights(discounted, 2, onward={"a": 0})


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(k, marks=pytest.mark.long) for k in range(2, 12))]
)
def test_regions_hold_each_row_once_with_the_sign_that_plain_loops_give(seed):
    draw = random.Random(seed).randint
    values, slope = [draw(-5, 5) for _ in range(3)], draw(-2, 2)
    p, q, r, s = draw(1, 3), draw(1, 3), draw(-3, 3), draw(0, 4)

    def slack(a, x, y, total, minimum, binomial, half):
        folded = total(lambda m: (m - r) * a(x + s - m) * half**m, y, x + s)
        nested = total(lambda m: total(lambda k: a(k) * minimum(k, y), s, m), 0, x)
        return folded - nested + binomial(x, 2) * a(p * y + s) + minimum(x, q * y)

    model, a, x, y = with_sequence()
    written = slack(a.__getitem__, x, y, total, minimum, binomial, Fraction(1, 2))
    model.require("row", written >= 0, where=[p * x <= q * y + r + 6, x != y + r])
    model.satisfy()
    evidence = line(values, slope)
    lemma, point = with_tails(statement(model), evidence["point"], evidence["tails"])

    def plain(x, y):
        return slack(
            lambda i: values[min(i, 2)] + slope * max(i - 2, 0),
            x,
            y,
            lambda f, lo, hi: sum(map(f, range(lo, hi + 1))),
            min,
            lambda n, k: n * (n - 1) // 2,
            Fraction(1, 2),
        )

    seen = []
    with ctx.workprec(128):
        values_at = Evaluator(lemma, Budget(), point)
        found = list(regions(lemma.constraints[0], values_at, Reader(values_at)))
    for cone, _, form, fault in found:
        assert fault is None
        distances = sorted({d for index in cone.indices.values() for d in index.distances})
        for steps in product(range(6), repeat=len(distances)):
            move = dict(zip(distances, map(Form.number, steps), strict=True))
            row = cone.moved(move).apex
            if max(row.values()) < 6:
                seen.append((row["x"], row["y"]))
                expected = Fraction(plain(**row))
                assert form is None or form.substituted(move).constant == fmpq(
                    *expected.as_integer_ratio()
                )
    rows = [(x, y) for x in range(6) for y in range(6) if p * x <= q * y + r + 6 and x != y + r]
    assert sorted(seen) == rows


def test_two_sequences_never_share_a_last_slope():
    model, a, _, _ = with_sequence(bounds=(None, 1))
    model.sequence("a1", domain=NATURALS, bounds=FREE)
    model.scalar("the last slope of a", bounds=UNIT)
    model.maximize(a[10])
    tails = {"a": Tail(0, Fraction(0)), "a1": Tail(0, Fraction(1))}
    assert checked(model, primal_bound=Fraction(10), point={}, tails=tails).verdict == "refuted"


def test_an_entry_too_far_out_for_frlp_is_not_taken_to_be_outside_its_range():
    model, a, _, _ = with_sequence(bounds=UNIT)
    model.maximize(a[7])
    claimed = IndexedCertificate("far", statement(model), dual_bound=Fraction(1))
    document = json.loads(json.dumps(claimed.to_json()).replace('"7"', f'"{10**19}"'))
    result = check_indexed(IndexedCertificate.from_json(document, Budget()), Budget())
    assert result.verdict == "undecided"
