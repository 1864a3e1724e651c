"""Lemmas on their own intervals: what is proved, all in the coordinates of their authors."""

import copy
import json
import math
from fractions import Fraction as F
from random import Random

import pytest

import frlp
from frlp import InputError, Model, derivative, e, exp, infimum, integral, log, minimum, sqrt
from independent.slack import Slack
from support.lemmas import document_of, second_opinion, verdicts
from support.moving import moved
from support.natural_models import INTERVALS, on_the_unit_interval
from support.seeds import seeds


def trading():
    model = Model("trading")
    top = model.parameter("top", 10)
    sold = model.function("sold", domain=(1, top), monotone="nondecreasing", bounds=(0, 1))
    ratio, p = model.scalar("ratio"), model.point("p", domain=(1, top))
    model.require("peak", p * sold(p) - integral(sold, 1, p) + 1 - sold(p) >= ratio * p)
    model.maximize(ratio)
    return model


def cutoff():
    model = Model("cutoff")
    g = model.function("g", domain=(1 / e, 1), bounds=(0, None))
    t = model.point("t", domain=(1 / e, 1))
    model.require("reaches", t * g(t) + integral(g, 1 / e, t) <= 1)
    model.maximize(integral(lambda y: y * g(y), 1 / e, 1))
    return model


def on(lo, hi, relation, objective, where=lambda x: [], bounds=(0, 20), **shape):
    """A model with one function g and one point x, both on this interval."""
    model = Model("example")
    g = model.function("g", domain=(lo, hi), bounds=bounds, **shape)
    x = model.point("x", domain=(lo, hi))
    model.require("it", relation(g, x), where=where(x))
    model.maximize(objective(g))
    return model


def surface():
    model = Model("surface")
    h = model.function("h", domain=[(1, 3), (-2, 0)], bounds=(0, 9), slope=((0, 2), None))
    x, y = model.point("x", domain=(1, 3)), model.point("y", domain=(-2, 0))
    model.require("below", h(x, y) <= x - y)
    model.maximize(integral(lambda s: integral(lambda t: h(s, t), -2, 0), 1, 3))
    return model


def meeting(own, of_point, relation):
    """The greatest area under g, which meets a point that has another domain."""
    model = Model("meeting")
    g, x = model.function("g", domain=own, bounds=(0, 4)), model.point("x", domain=of_point)
    model.require("it", relation(g, x))
    model.maximize(integral(g, *own))
    return model


def two_domains():
    model = Model("two domains")
    f = model.function("f", domain=(0, 2), bounds=(0, 9))
    g, x = model.function("g", domain=(1, 5), bounds=(0, 9)), model.point("x", domain=(1, 2))
    model.require("share", f(x) + g(x) <= 2 * x)
    model.maximize(integral(lambda y: f(y) + g(y), 1, 2))
    return model


def area(lo, hi):
    return lambda g: integral(g, lo, hi)


LN2 = math.log(2)
KNOWN = {
    "a parameter": (trading, 0.4759631477),
    "an irrational end": (cutoff, 1 / math.e),
    "a logarithm": (lambda: on(1, 4, lambda g, x: g(x) <= log(x), area(1, 4)), 8 * LN2 - 3),
    "a logarithm from 1/e": (
        lambda: on(1 / e, 1, lambda g, x: g(x) <= 2 + log(x), area(1 / e, 1)),
        1,
    ),
    "an irrational rate": (lambda: on(0, log(2), lambda g, x: g(x) <= exp(x), area(0, log(2))), 1),
    "a large rate": (
        lambda: on(
            0, 200, lambda g, x: g(0) <= integral(lambda y: exp(-y), 0, 200), lambda g: g(0)
        ),
        1,
    ),
    "a formula between two constants": (
        lambda: on(1, 2, lambda g, x: g(x) <= integral(lambda y: 1 / y, F(1, 2), 1), area(1, 2)),
        LN2,
    ),
    "a part of the domain": (
        lambda: meeting((1, 3), (2, 3), lambda g, x: g(x) <= 4 - log(x - 1)),
        9 - 2 * LN2,
    ),
    "a shift": (lambda: meeting((1, 3), (10, 12), lambda g, x: g(x - 9) <= x - 10), 2),
    "two domains": (two_domains, 3),
    "a derivative": (
        lambda: on(-3, -1, lambda g, x: derivative(g)(x) <= -x, lambda g: g(-1) - g(-3)),
        4,
    ),
    "a slope": (
        lambda: on(2, 6, lambda g, x: g(2) == 1, area(2, 6), slope=(0, F(1, 2))),
        8,
    ),
    "an irrational slope": (
        lambda: on(0, e, lambda g, x: g(0) <= 1, lambda g: g(e), slope=(None, 2)),
        1 + 2 * math.e,
    ),
    "a mirror image": (
        lambda: on(1, sqrt(5), lambda g, x: g(x) + g(1 + sqrt(5) - x) <= 2, area(1, sqrt(5))),
        math.sqrt(5) - 1,
    ),
    "a condition": (
        lambda: on(2, 6, lambda g, x: g(x) <= 1, lambda g: g(3), where=lambda x: [x <= 3]),
        1,
    ),
    "a pinned point": (
        lambda: on(2, 6, lambda g, x: g(x) <= x, lambda g: g(5), where=lambda x: [x <= 5, x >= 5]),
        5,
    ),
    "a split": (
        lambda: on(
            2,
            6,
            lambda g, x: g(x) <= x,
            lambda g: integral(lambda y: minimum(g(y), 4), 2, 6),
            monotone="nondecreasing",
        ),
        14,
    ),
    "an auxiliary": (
        lambda: on(
            2,
            6,
            lambda g, x: g(x) <= x,
            lambda g: integral(lambda y: minimum(g(y), g(8 - y)), 2, 6),
        ),
        12,
    ),
    "an infimum": (
        lambda: on(2, 6, lambda g, x: infimum(lambda y: 9 - y - g(y), 3, 6) >= 0, lambda g: g(3)),
        6,
    ),
    "an infimum in an integral": (
        lambda: on(
            2,
            6,
            lambda g, x: g(x) <= 8 - x,
            lambda g: integral(lambda z: infimum(g, 2, z), 2, 6),
        ),
        16,
    ),
    "tangents": (
        lambda: on(1, 2, lambda g, x: g(x) ** 2 <= x, area(1, 2), bounds=(0, 2)),
        (4 * math.sqrt(2) - 2) / 3,
    ),
    "two arguments": (surface, 12),
}


QUICK = "a split", "an infimum"


@pytest.mark.parametrize(
    "case", [pytest.param(k, marks=[] if k in QUICK else [pytest.mark.long]) for k in KNOWN]
)
def test_the_bracket_holds_the_known_optimum_in_both_checkers(case, tmp_path):
    make, optimum = KNOWN[case]
    result = frlp.certify(make(), 2 if make is surface else 8, ceiling=True)
    assert result.verdict == "proved", result.reason
    assert result.lower - 1e-9 <= optimum <= result.upper + 1e-9
    assert result.upper - result.lower < 0.07 * optimum
    assert second_opinion(result.certificate, tmp_path, 10**8) == "proved"
    for constraint in result.certificate["statement"]["constraints"]:
        slack = Slack(result.certificate, constraint)
        assert slack.exact(slack.search(Random(0), 3)) >= -slack.error


@pytest.mark.parametrize("seed", seeds(8, quick=(0,)))
def test_a_model_moved_to_another_interval_has_the_same_optimum(seed):
    model = on_the_unit_interval(seed)
    elsewhere = moved(model, *Random(seed).choice([*INTERVALS, (1 / e, 1), (0, sqrt(2))]))
    assert frlp.solve(elsewhere, 6).objective == pytest.approx(
        frlp.solve(model, 6).objective, abs=1e-6
    )


def test_a_function_is_called_in_its_own_coordinates():
    sold = frlp.certify(trading(), 3).functions["sold"]
    assert sold.knots == (1, 4, 7, 10)
    assert sold(F(11, 2)) == (sold.values[1] + sold.values[2]) / 2
    assert sold([4, 10]).tolist() == pytest.approx([float(sold.values[k]) for k in (1, 3)])
    assert sold.slopes()[0] == (sold(4) - sold(1)) / 3
    with pytest.raises(InputError, match=r"1/2 is outside \[1, 10\]"):
        sold(F(1, 2))


def test_irrational_knots_are_floats_and_the_certificate_has_their_shares():
    result = frlp.certify(cutoff(), 2)
    g = result.functions["g"]
    assert g.knots == pytest.approx((1 / math.e, (1 + 1 / math.e) / 2, 1))
    assert g(1 / math.e) == pytest.approx(float(g.values[0]))
    assert result.certificate["functions"]["g"]["shares"] == ["0", "1/2", "1"]


@pytest.mark.long
@pytest.mark.parametrize(
    ("make", "suffix"),
    [(trading, ".json"), (cutoff, ".csv"), (surface, ".csv"), (surface, ".json")],
)
def test_what_is_saved_gives_the_same_functions_back(make, suffix, tmp_path):
    result, path = frlp.certify(make(), 3), tmp_path / f"saved{suffix}"
    frlp.export(result, path) if suffix == ".csv" else result.save(path)
    assert frlp.certify(make(), functions=path).functions == result.functions
    solution = frlp.solve(make(), 3)
    solution.save(path := tmp_path / f"solution{suffix}")
    ((name, solved),) = solution.functions.items()
    assert frlp.plot(path).axes[0].get_xlim() == pytest.approx(solved.axes[0].float_ends)
    if make is trading:
        assert frlp.certify(make(), functions=path).functions[name].knots == solved.knots


def test_a_counterexample_is_at_a_place_of_the_domain(tmp_path):
    line = {"sold": ([1, 10], [0, 1])}
    failure = frlp.certify(trading(), functions=line, ratio=0.47).counterexample
    p = failure.at["p"]
    assert 1 < p < 10 and failure.slack == (p - 1) ** 2 / 18 + 1 - F(47, 100) * p
    falling = frlp.certify(trading(), functions={"sold": ([1, 4, 10], [0, 1, 0])}).counterexample
    assert falling.sentence() == '"sold is nondecreasing" fails by 0.166 at x = 4 (on [4, 10])'


@pytest.mark.long
def test_a_formula_is_given_in_the_users_coordinates():
    result = frlp.certify(trading(), functions={"sold": lambda p: (p - 1) / 9})
    assert result.lower == pytest.approx((math.sqrt(19) - 1) / 9, abs=1e-8)
    assert frlp.certify(trading(), functions={"sold": lambda p: p / 9}).verdict == "refuted"


def test_a_table_may_reach_past_an_irrational_end():
    result = frlp.certify(cutoff(), functions={"g": ([0.36, 1], [0.5, 0.5])})
    assert result.lower == pytest.approx((1 - math.exp(-2)) / 4, abs=1e-8)
    assert result.notes == ("'g' was cut off at 1/e, where its domain ends",)


@pytest.mark.long
def test_a_short_witness_has_short_knots_on_its_domain():
    sold = frlp.certify(trading(), ratio=0.46, short=True).functions["sold"]
    assert len(sold.knots) <= 6 and all((100 * x).denominator == 1 for x in sold.knots)


def test_weights_are_for_the_users_slopes_and_places():
    (slope,) = (c for c in frlp.explain(KNOWN["a slope"][0](), 8).bounds if c.binds)
    assert (slope.name, slope.weight) == ("slope of g <= 1/2", pytest.approx(8))
    (atom,) = frlp.explain(KNOWN["a condition"][0]()).constraints[0].to_json()["atoms"]
    assert atom["at"] == {"x": pytest.approx(3)}


def test_coq_refuses_a_domain_by_name(tmp_path):
    with pytest.raises(InputError, match=r"domains other than \[0, 1\], such as \[1, top\]"):
        frlp.export(frlp.certify(trading(), 2), tmp_path / "Trading.v")


def declared(**domains):
    model = Model("m")
    g = model.function("g", bounds=(0, 1), domain=domains.get("g", (1, 10)))
    return model, g, model.point("p", domain=domains.get("p"))


def require(relation, **domains):
    model, g, p = declared(**domains)
    model.require("it", relation(g, p))


@pytest.mark.parametrize(
    ("act", "cause"),
    [
        (lambda: declared(g=(3, 3)), r"the domain \[3, 3\] of g must end above its start"),
        (lambda: declared(p=(1, 1 / e)), r"the domain \[1, 1/e\] of p must end above"),
        (lambda: declared(g=(0, None)), "is not a domain"),
        (lambda: declared(g=(-math.inf, 0)), "must start at a finite number"),
        (lambda: frlp.solve(trading(), parameters={"top": 1}), "with top = 1 it does not"),
        (lambda: require(lambda g, p: g(p) <= 1), r"p has no domain=, and meets g on \[1, 10\]"),
        (lambda: require(lambda g, p: integral(g, 1, p) <= 1), "p has no domain="),
        (lambda: declared(p=(1, 10))[0].point("p", (1, 9)), r"\[1, 10\], and again on \[1, 9\]"),
        (lambda: require(lambda g, p: g(0) <= 1), r"\[1, 10\]"),
        (
            lambda: require(lambda g, p: infimum(g, p, p + 1) >= 0, p=(1, 10)),
            r"p \+ 1 leaves the domain of y: at p = ",
        ),
        (
            lambda: require(lambda g, p: infimum(g, 1, p) >= 0, p=(1, math.inf)),
            "p leaves the domain of y far out",
        ),
        (
            lambda: require(lambda g, p: g(integral(lambda y: y, 1, 2)) <= 1),
            r"an integral in a bound, an end or a place must be one on \[0, 1\]",
        ),
        (lambda: require(lambda g, p: g(p) <= log(p - 2), p=(1, 10)), "not defined at p = 1:"),
        (
            lambda: frlp.certify(trading(), functions={"sold": ([1, 9], [0, 1])}),
            "'sold' stops at 9, and needs a value at 10",
        ),
        (
            lambda: frlp.certify(trading(), functions={"sold": ([0, 1], [0, 1])}),
            r"the knot 0 is outside \[1, 10\]",
        ),
        (
            lambda: frlp.certify(cutoff(), functions={"g": ([0.37, 1], [0, 0])}),
            "stops at 0.37, and needs a value at 1/e",
        ),
    ],
)
def test_bad_input_gets_one_line(act, cause):
    with pytest.raises(InputError, match=cause):
        act()


def test_a_table_that_stops_short_is_refused_at_its_line(tmp_path):
    (path := tmp_path / "sold.csv").write_text("x,sold\n1,0\n9,1\n")
    with pytest.raises(InputError, match="line 3: 'sold' stops at 9, and needs a value at 10"):
        frlp.certify(trading(), functions=path)


def given(model, knots, values, lower):
    """A certificate with this function g, which nothing has checked."""
    document = copy.deepcopy(frlp.certify(model, 2).certificate)
    document["functions"]["g"] = {"knots": list(map(str, knots)), "values": list(map(str, values))}
    return {**document, "claim": {"lower": str(lower), "upper": None}, "hints": []}


QUARTER = 0, F(1, 4)
# Each would be true if one part of the change of variables were left out.
FALSE = {
    "a point": (lambda: on(-2, 0, lambda g, x: g(x) <= x + 2, lambda g: g(0)), [-2, 0], [1, 1], 1),
    "an integral": (
        lambda: on(*QUARTER, lambda g, x: g(x) <= 1, area(*QUARTER)),
        QUARTER,
        [1, 1],
        1,
    ),
    "a derivative": (
        lambda: on(*QUARTER, lambda g, x: derivative(g)(x) <= 1, lambda g: g(0)),
        QUARTER,
        [0, 1],
        0,
    ),
    "a slope": (
        lambda: on(*QUARTER, lambda g, x: g(x) <= 1, lambda g: g(0), slope=(0, 1)),
        QUARTER,
        [0, 1],
        0,
    ),
    "a condition": (
        lambda: on(0, F(1, 2), lambda g, x: g(x) <= 1, lambda g: g(0), lambda x: [x <= F(1, 4)]),
        [0, F(1, 2)],
        [0, 3],
        0,
    ),
    "knots": (lambda: on(0, 2, lambda g, x: g(1) <= 1, lambda g: g(0)), [0, 1, 2], [0, 2, 0], 0),
}


@pytest.mark.parametrize("case", FALSE)
def test_both_checkers_refute_what_holds_only_on_the_unit_interval(case, tmp_path):
    make, *function = FALSE[case]
    assert verdicts(given(make(), *function), tmp_path) == ("refuted", "refuted")


@pytest.mark.parametrize(
    ("make", "old", "new"),
    [
        (trading, '"knots": ["1", "11/2", "10"]', '"knots": ["0", "1/2", "1"]'),
        (trading, '"top": "10"', '"top": "1"'),
        (trading, '"domains": {"p"', '"domains": {"q"'),
        (cutoff, '"shares"', '"knots"'),
        (surface, '["-2", "-1", "0"]', '["-2", "-1/2", "0"]'),
    ],
)
def test_a_file_whose_knots_or_domains_do_not_fit_is_malformed(make, old, new, tmp_path):
    text = json.dumps(frlp.certify(make(), 2).certificate)
    assert old in text
    assert verdicts(json.loads(text.replace(old, new)), tmp_path) == ("malformed", "malformed")


def test_both_checkers_read_a_condition_in_the_domain_of_its_leftmost_point(tmp_path):
    """In the domain of a, the sides have no rational shares."""
    model = Model("m")
    ratio, a, p = model.scalar("ratio"), model.point("a"), model.point("p", (1 / e, 1 + 1 / e))
    model.require("it", a - p + 1 >= ratio, where=[p <= a + 1 / e])
    model.maximize(ratio)
    assert verdicts(document_of(model, {}, F(5, 8)), tmp_path) == ("proved", "proved")
    assert verdicts(document_of(model, {}, F(2, 3)), tmp_path) == ("refuted", "refuted")
