"""Lemmas on half-lines that are false only beyond the cutoff, each beside one that is true."""

from fractions import Fraction as F

import pytest

from support.formulas import log, sqrt
from support.lemmas import verdicts
from support.written_by_hand import (
    Formula,
    derivative,
    exp,
    function,
    g,
    group,
    h,
    integral,
    lemma,
    maximum,
    minimum,
    node,
    p,
    point,
    q,
    rule,
    with_ceiling,
)

INF = Formula(["infinity"])
HALF_LINE = ["0", INF.node]
CUTOFF = [{"kind": "cutoff", "at": "2"}]


def far(left, relation, right, where=()):
    """With each of its points on the half-line."""
    made = rule(left, relation, right, where)
    return made | {"domains": {x: HALF_LINE for x in "pq" if str(["point", x]) in str(made)}}


def going_on(rules, values=(1, 1), slope=None, shape=(), **claim):
    """h has these values on [0, 2], and then this slope, if its declaration leaves it one."""
    knots = [F(2 * k, len(values) - 1) for k in range(len(values))]
    declaration, table = function("h", values, knots, **{"bounds": (0, 1), **dict(shape)})
    if slope is not None and "bounds" not in dict(shape):
        declaration["bounds"] = [None, None]
    document = lemma(rules, (declaration | {"domain": [HALF_LINE]}, table), **claim)
    if slope is not None:
        document["scalars"]["last slope of h"] = node(slope)
    return document | {"restriction": CUTOFF}


def discounted(y):
    return exp(-y) * h(y)


# Each gives a true lemma for its first number, and a false one for its second.
PAIRS = {
    "a line": (lambda c: going_on([far(h(p), ">=", c * p)]), 0, F(1, 1000)),
    "a dip": (lambda c: going_on([far((p - 1500) ** 2 + c, ">=", h(p))]), 2, 0),
    "a last slope": (lambda s: going_on([far(h(p), "<=", 1000)], slope=s), 0, F(1, 10**6)),
    "a derivative": (lambda s: going_on([far(derivative("h", 0, p), "<=", 1)], slope=s), 1, 2),
    "an equation": (lambda s: going_on([far(h(p), "==", 1 + p)], (1, 3), s), 1, 2),
    "a lower bound": (lambda s: going_on([], slope=s, shape={"bounds": (0, None)}), 1, -1),
    "a direction": (lambda s: going_on([], slope=s, shape={"monotone": ["nondecreasing"]}), 0, -1),
    "strictness": (lambda s: going_on([], (0, 2), s, {"monotone": ["increasing"]}), 1, 0),
    "a bounded slope": (lambda s: going_on([], slope=s, shape={"slope": [(-1, 1)]}), 1, 2),
    "a flat tail": (lambda c: going_on([], (0, 1), shape={"slope": [(c, 1)]}), 0, F(1, 4)),
    "convexity": (lambda s: going_on([], (0, 2), s, {"convex": True}), 1, F(1, 2)),
    "concavity": (lambda s: going_on([], (0, 2), s, {"concave": True}), 1, 2),
    "decay": (lambda c: going_on([far(h(p), "<=", exp(-p / 100))], (c, c)), 0, F(1, 100)),
    "a late bump": (lambda c: going_on([far(c * h(p), ">=", p**3 * exp(-p / 4))]), 700, 80),
    "growth": (lambda c: going_on([far(exp(p / 100) * c, "<=", h(p))]), 0, F(1, 2)),
    "a slower decay": (lambda c: going_on([far(9 * exp(-p), ">=", exp(-c * p))]), 2, F(1, 2)),
    "a convex exponent": (lambda c: going_on([far(exp(c * p**2 - p), "<=", h(p))]), -1, F(1, 9)),
    "a damper": (lambda k: going_on([far(9999 * exp(-(p**k)), ">=", exp(-4 * p))]), 1, 2),
    "a quotient": (lambda c: going_on([far(p / (1 + p), "<=", c * h(p))]), 1, F(999, 1000)),
    "a pole": (lambda c: going_on([far(1 / (100 + c * p), ">=", 0)]), 1, -1),
    "a root": (lambda c: going_on([far(sqrt(1 + p), "<=", h(p))], (9, 9), c), 1, 0),
    "a logarithm": (lambda c: going_on([far(log(1 + p), "<=", h(p))], (9, 9), c), 1, 0),
    "a known minimum": (lambda c: going_on([far(minimum(c, p / 9), "<=", F(1, 2))]), 0, 1),
    "a known maximum": (lambda c: going_on([far(maximum(0, p - 1) * c, "<=", h(p))]), 0, 1),
    "cases": (lambda c: going_on([far(minimum(h(p), 5 + c * p), ">=", 1)]), 1, -1),
    "a running integral": (lambda c: going_on([far(integral(h, 0, p), "<=", 9)], (1, c)), 0, 1),
    "two points": (lambda c: going_on([far((p - 9 * q) ** 2 + 999, ">=", c * p * q)]), -1, 1),
    "both orders": (lambda c: going_on([far(h(q) - h(p), "<=", 9)], slope=c), 0, 1),
    "an order": (lambda c: going_on([far(h(q), ">=", h(p), [(p, q)])], slope=c), 1, -1),
    "a late condition": (lambda c: going_on([far(h(p), "<=", 0, [(c, p)])], (1, 1, 0)), 2, 1),
    "a shift": (lambda s: going_on([far(h(p + 1) - h(p), "<=", 1)], slope=s), 1, 2),
    "a stretch": (lambda c: going_on([far(h(p / 2) + c, ">=", p / 4)], (1, 0), 1), 1, F(3, 4)),
    "convergence": (lambda c: going_on([], (1, c), objective=integral(h, 0, INF)), 0, 1),
    "a slow weight": (
        lambda k: going_on([], objective=integral(lambda y: h(y) / (1 + y) ** k, 0, INF)),
        2,
        1,
    ),
    "a tail's area": (
        lambda c: going_on([], objective=integral(discounted, 0, INF), sense="minimize", value=c),
        F(1001, 1000),
        F(999, 1000),
    ),
    "a damped area": (
        lambda c: going_on([], objective=integral(lambda y: exp(-(y**2)), 0, INF), value=c),
        F(88, 100),
        F(8863, 10000),
    ),
}
QUICK = "a line", "a last slope", "convergence", "decay"


@pytest.mark.parametrize(
    "case", [pytest.param(k, marks=[] if k in QUICK else [pytest.mark.long]) for k in PAIRS]
)
def test_only_the_true_lemma_is_proved(case, tmp_path):
    make, true, false = PAIRS[case]
    assert verdicts(make(true), tmp_path) == ("proved", "proved")
    assert "proved" not in verdicts(make(false), tmp_path)


def test_a_true_lemma_that_the_tail_cannot_show_is_not_refuted(tmp_path):
    true = going_on([far(100 * h(p), ">=", p**3 * exp(-p / 4))])
    assert verdicts(true, tmp_path) == ("undecided", "undecided")


@pytest.mark.parametrize("stands_in", ["a constraint", "the objective"])
def test_an_integral_that_is_not_seen_to_converge_refutes_nothing(stands_in, tmp_path):
    bell = integral(lambda y: exp(-((y - 5) ** 2)) * h(y), 0, INF)  # 1.77, nearly all in the tail
    in_constraint = going_on([rule(bell, ">=", 1)])
    true = in_constraint if stands_in == "a constraint" else going_on([], objective=bell, value=1)
    assert verdicts(true, tmp_path) == ("undecided", "undecided")


def test_an_integral_that_converges_can_be_refuted(tmp_path):
    false = going_on([rule(integral(h, 0, INF), ">=", 2)], (1, 0))
    assert verdicts(false, tmp_path) == ("refuted", "refuted")


def test_means_over_different_variables_do_not_cancel(tmp_path):
    bell = exp(-((point("y") - 2) ** 2) / 100)

    def area(inner, outer):
        return integral(lambda _: integral(lambda _: bell, 2, p, inner), 2, q, outer)

    false = far(area("y", "z") + p * q / 100, ">=", area("z", "y"), [(2, p), (2, q)])
    assert "proved" not in verdicts(going_on([false]), tmp_path)


def test_a_slope_that_no_float_holds(tmp_path):
    true = going_on([far(h(p), "<=", 1, [(1, 10**400 * p)])])
    assert verdicts(true, tmp_path) == ("proved", "proved")


def test_an_equation_with_a_damper(tmp_path):
    equation = rule(integral(lambda y: exp(-(y**2)) * h(y), 0, INF), "==", 0)
    assert verdicts(going_on([equation], (0, 0)), tmp_path) == ("proved", "proved")


@pytest.mark.parametrize(
    "change",
    [
        {"restriction": []},
        {"restriction": [{"kind": "cutoff", "at": "0"}]},
        {"restriction": [{"kind": "cutoff", "at": "3"}]},
        {"restriction": CUTOFF * 2},
        {"restriction": [{"kind": "scalar", "name": "ratio", "value": "0"}, *CUTOFF]},
    ],
)
def test_a_half_line_needs_its_own_cutoff_first(change, tmp_path):
    assert verdicts(going_on([]) | change, tmp_path) == ("malformed", "malformed")


@pytest.mark.parametrize(
    "rules",
    [
        [far(h(p), "<=", 0, [(3, p)])],
        [far(h(p), "<=", 0, [(2, p), (p, 2)])],
        [far(h(p), "<=", 2, [(2 * q, p)])],
        [far(h(p - q), "<=", 2, [(q, p)])],
        [rule(derivative("h", 0, 2), "<=", 0)],
        [rule(derivative("h", 0, q - q + 2), "<=", 0)],
        [far(integral(lambda y: h(1 + y - p), 0, 1), "<=", 2, [(p, 1)])],
        [rule(h(3), "<=", 2)],
        [rule(integral(h, INF, 0), "<=", 2)],
        [far(h(p), "<=", 2), rule(0, "<=", 1, name="c0, beyond the cutoff, 1")],
    ],
)
def test_what_the_rules_cannot_follow_is_malformed(rules, tmp_path):
    assert verdicts(going_on(rules), tmp_path) == ("malformed", "malformed")


def test_a_later_step_cannot_lose_a_constraint_that_is_named_like_a_tail(tmp_path):
    false = going_on([rule(1, "<=", 0, name="c1, beyond the cutoff, 1"), far(h(p), "<=", 2)])
    false["restriction"] = [*CUTOFF, {"kind": "enclosures", "objective": None, "enclosures": []}]
    assert verdicts(false, tmp_path) == ("malformed", "malformed")


def ceiling(rules, objective, groups, bound, **shape):
    document = going_on(rules, shape=shape, objective=objective)
    groups = [group(None, [[1]]), *groups]
    return with_ceiling(document, groups, bound, (0, 1)) | {"relaxation": CUTOFF}


def beyond(words):
    if words == "in p":
        return group("c0, in p, beyond the cutoff, weighted by 0 0 1 0", [[0, 1]], "q")
    return group(f"c0, beyond the cutoff, {words}", [[1]])


AREA, MEAN = integral(h, 0, INF), group("c0", [[1, 2]], "p")
# The true optimum of each is just below its first number, and above its second.
CEILINGS = {
    "a moment": (lambda c: ceiling([], integral(discounted, 0, INF), [], c), 1.001, 0.999),
    "a damped moment": (
        lambda c: ceiling(
            [], -integral(lambda y: exp(-(y**2)) * h(y), 2, INF), [], c, bounds=(1, 2)
        ),
        0,
        -0.0042,
    ),
    "a sum in an inner integral": (
        lambda c: ceiling(
            [],
            integral(lambda y: exp(-y / 10) * integral(lambda _: h(y) + 1, 0, 1, "z"), 0, INF),
            [],
            c,
        ),
        20.1,
        19.9,
    ),
    "a mean": (
        lambda c: ceiling(
            [far(h(p), "<=", exp(-p))], AREA, [MEAN, beyond("weighted by 0 0 1 0")], c
        ),
        1.001,
        0.999,
    ),
    "the end": (
        lambda c: ceiling(
            [far(integral(h, 0, p), "<=", 5 - exp(-p))], AREA, [beyond("at the end")], c
        ),
        5,
        4.999,
    ),
}


@pytest.mark.parametrize("case", CEILINGS)
def test_a_ceiling_counts_the_tail(case, tmp_path):
    make, true, false = CEILINGS[case]
    assert verdicts(make(F(str(true))), tmp_path) == ("proved", "proved")
    assert "proved" not in verdicts(make(F(str(false))), tmp_path)


def with_g_on_the_unit_interval(document):
    document["statement"]["functions"].append(function("g")[0])
    return document


# Each argument stays in its domain up to the cutoff. Only with the first number does it go on so.
FAR_ARGUMENTS = {
    "a bounded domain": (lambda c: far(g(p / 8), ">=", 0, [(p, c)]), 8, 9),
    "a very slow argument": (lambda c: far(g(c * p), ">=", 0), 0, F(1, 10**70)),
    "a falling argument": (lambda c: far(h(2 - p / 2), ">=", 0, [(p, c)]), 4, 5),
    "a point that follows another": (
        lambda c: rule(g(c * q), ">=", p, [(q, p / 8)]) | {"domains": {"p": HALF_LINE}},
        1,
        2,
    ),
}


@pytest.mark.parametrize("case", FAR_ARGUMENTS)
def test_a_ceiling_needs_each_argument_in_its_domain_beyond_the_cutoff(case, tmp_path):
    make, inside, outside = FAR_ARGUMENTS[case]
    for c, verdict in (inside, "proved"), (outside, "malformed"):
        document = with_g_on_the_unit_interval(ceiling([make(c)], h(0), [], 1))
        assert verdicts(document, tmp_path) == (verdict, verdict)


def test_an_unbounded_tail_leaves_no_ceiling(tmp_path):
    document = ceiling([far(h(p), "<=", 1)], AREA, [MEAN], 1000)
    assert verdicts(document, tmp_path) == ("undecided", "undecided")


@pytest.mark.parametrize(
    ("constraint", "words"),
    [
        (far(h(p), "<=", 0, [(p, 2)]), "weighted by 0 0 1 0"),
        (far(h(p), "<=", h(q), [(p, q)]), "in p"),
        (far(h(p), "<=", 0, [(p / 10**400, 1)]), "weighted by 0 0 1 0"),
        (far(integral(h, 0, p), "<=", 1, [(p, 2)]), "at the end"),
        (far(integral(h, 0, p), "<=", p), "at the end"),
        (far(integral(lambda y: (p - y) * h(y), 0, p), ">=", 0), "at the end"),
        (far((1 - integral(lambda y: exp(-y), 0, p)) * integral(h, 0, p), ">=", 0), "at the end"),
        (far(p * (AREA - integral(h, 0, p)), ">=", 0), "at the end"),
    ],
)
def test_a_row_that_does_not_follow_cannot_be_weighted(constraint, words, tmp_path):
    document = ceiling([constraint], AREA, [beyond(words)], 1000)
    assert verdicts(document, tmp_path) == ("malformed", "malformed")


def test_a_row_with_a_surfaces_moment_in_the_tail_is_left_out(tmp_path):
    mean = integral(lambda y: exp(-y) * Formula(["call", "f", p.node, y.node]), 0, INF)
    document = ceiling([far(h(p), "<=", mean)], integral(discounted, 0, INF), [], 2)
    surface, _ = function("f", [(0, 0), (0, 0)])
    document["statement"]["functions"].append(surface | {"domain": [HALF_LINE] * 2})
    document["ceiling"]["knots"] = ["0", "1/2", "1"]
    assert verdicts(document, tmp_path) == ("proved", "proved")


def test_the_tail_of_a_formula_is_no_multiplier(tmp_path):
    bell = integral(lambda y: exp(-(y**2)), 0, INF)
    rules = [rule(integral(discounted, 0, INF), "<=", 1), rule(h(0) * bell, "<=", 1)]
    document = ceiling(rules, h(0), [], 1)
    groups = document["ceiling"].pop("groups")
    stations = [{"at": at, "groups": groups} for at in ("0", "1")]
    for name in "tail 2, of a formula", "moment 2 beyond the cutoff":
        document["ceiling"] |= {"scalar": name, "stations": stations}
        assert verdicts(document, tmp_path) == ("malformed", "malformed")
