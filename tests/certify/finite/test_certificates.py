"""The check of a finite-LP certificate rejects what is false and refuses what is malformed."""

import json
import random
import re
from fractions import Fraction

import pytest

from frlp import InputError
from frlp_certify.finite import proof
from frlp_certify.finite.check import check_finite
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime
from support.finite import SAMPLES, exactly, outcome
from support.paths import manual_page

GONE = object()


def changed(name, path="", value=None):
    document = json.loads((SAMPLES / f"finite-{name}.json").read_text())
    if path:
        *parents, last = path.split(".")
        inner = document
        for key in parents:
            inner = inner[key]
        inner[last] = value
        if value is GONE:
            del inner[last]
    return document


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("bracket", exactly(Fraction(53, 6))),
        ("infeasible", ("infeasible", None, None)),
        ("unbounded", ("unbounded", None, None)),
    ],
)
def test_version_1_samples_still_hold(name, answer):
    assert outcome(check_finite(changed(name), Budget())) == answer


def test_the_specification_s_example_holds():
    text = re.search(r"```json(.*?)```", manual_page("format-finite.md"), re.S)
    assert outcome(check_finite(json.loads(text[1]), Budget())) == exactly(Fraction(16, 3))


def test_a_weaker_claim_is_reported_as_claimed():
    result = check_finite(changed("bracket", "claim.lower", "8"), Budget())
    assert outcome(result) == ("proved", 8, Fraction(53, 6))


@pytest.mark.parametrize(
    ("name", "path", "value", "flaw"),
    [
        ("bracket", "weights.demand", "7/3", "upper end of row 'demand', which has none"),
        ("bracket", "weights.demand", "-2", "of column 'y', which has none"),
        ("bracket", "weights.idle", "-1/1000", "lower end of row 'idle', which has none"),
        ("bracket", "weights.idle", "1/1000", "weaker bound"),
        ("bracket", "weights.link", GONE, "weaker bound"),
        ("bracket", "claim.lower", f"{53 * 10**40 + 1}/{6 * 10**40}", "weaker bound"),
        ("bracket", "claim.upper", f"{53 * 10**40 - 1}/{6 * 10**40}", "does not reach"),
        ("bracket", "statement.constant", "0", "weaker bound"),
        ("bracket", "statement.constant", "1", "does not reach"),
        ("bracket", "statement.sense", "maximize", "which has none"),
        ("bracket", "point.y", "999/1000", "below the lower end of row 'demand'"),
        ("bracket", "point.x", "3001/1000", "above the upper end of row 'link'"),
        ("bracket", "point.z", "6", "above the upper end of column 'z'"),
        ("bracket", "point.x", "-1", "below the lower end of column 'x'"),
        ("infeasible", "weights", {}, "do not contradict"),
        ("infeasible", "weights.below", "-1", "which has none"),
        ("infeasible", "statement.rows.above.lower", "1", "do not contradict"),
        ("infeasible", "statement.columns.y.lower", None, "column 'y', which has none"),
        ("unbounded", "point", {}, "below the lower end of row 'start'"),
        ("unbounded", "ray", {}, "does not improve"),
        ("unbounded", "ray", {"x": "1"}, "an end of row 'near'"),
        ("unbounded", "ray", {"x": "-1", "y": "2"}, "an end of column 'x'"),
        ("unbounded", "statement.sense", "minimize", "does not improve"),
    ],
)
def test_a_false_certificate_is_refuted(name, path, value, flaw):
    result = check_finite(changed(name, path, value), Budget())
    assert (*outcome(result), result.certificate) == ("refuted", None, None, None)
    assert any(flaw in check.detail for check in result.checks)


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        ("claim", {"lower": None, "upper": None}, "claims nothing"),
        ("claim", {"verdict": "proved"}, "not infeasible or unbounded"),
        ("claim.verdict", "infeasible", "has an unknown key 'lower'"),
        ("claim.upper", None, "has an unknown key 'point'"),
        ("claim.lower", 8, "not an exact number"),
        ("weights", GONE, "lacks the key 'weights'"),
        ("weights", None, "must be an object"),
        ("weights.x", "1", "does not declare 'x'"),
        ("point.x", "3.0", "not an exact number"),
        ("point.x", "1/0", "divides by zero"),
        ("point.x", "1" * 4001, "more than 4000 digits"),
        ("version", True, "version is True"),
        ("version", 2, "version is 2"),
        ("kind", "lemma", "kind is 'lemma'"),
        ("model", 1, "model is not a string"),
        ("functions", {}, "has an unknown key 'functions'"),
        ("statement.sense", ["minimize"], "not maximize or minimize"),
        ("statement.columns.x.integer", True, "has an unknown key 'integer'"),
        ("statement.rows.link.upper", GONE, "row 'link' lacks the key 'upper'"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_malformed_certificate_is_bad_input(path, value, cause):
    with pytest.raises(InputError, match=cause):
        check_finite(changed("bracket", path, value), Budget())


def test_a_sum_that_grows_without_end_is_refused():
    document = changed("infeasible")
    row = document["statement"]["rows"]["below"]
    document["statement"]["rows"] = {str(i): row for i in range(50)}
    document["weights"] = {str(i): f"1/{10**3000 + i}" for i in range(50)}
    with pytest.raises(InputError, match="more than 20000 digits"):
        check_finite(document, Budget())


def test_the_check_obeys_the_time_limit():
    with pytest.raises(OutOfTime):
        check_finite(changed("bracket"), Budget(1e-9))


def test_sums_are_those_of_plain_fractions():
    rng = random.Random(0)
    for _ in range(200):
        numbers = [Fraction(rng.randint(-30, 30), rng.randint(1, 30)) for _ in range(12)]
        pairs = list(zip(numbers[::2], numbers[1::2], strict=True))
        assert proof._sum_of_products(pairs, Budget()) == sum(a * b for a, b in pairs)


def test_long_denominators_that_cancel_are_not_refused():
    pairs = [(Fraction(1, 10**3000 + i), Fraction(10**3000 + i, 7)) for i in range(50)]
    assert proof._sum_of_products(pairs, Budget()) == Fraction(50, 7)
