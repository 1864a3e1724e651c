"""Weights written by hand: each part of the bound, and each rule that rejects."""

import copy
import random
from fractions import Fraction as F

import pytest

from frlp_models import Model, integral, minimum
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.functions.grid import Grid
from support.ceilings import (
    bound_of,
    ceiling,
    check,
    find_ceiling,
    group,
    lemma,
    standalone_accepts,
)

HALF = F(1, 2)
HALVES = [0, HALF, 1]
RISING, FALLING = {"monotone": "increasing"}, {"monotone": "decreasing"}
CONVEX, CONCAVE = {"convex": True}, {"concave": True}
P, Q, S = (["point", name] for name in "pqs")


def maximum_of(objective, **shape):
    model = Model("supremum")
    model.maximize(objective(model.function("f", **{"bounds": (0, 1), **shape})))
    return model._statement()


def area(f):
    return integral(f, 0, 1)


SUPREMA = {
    "closed step": (lambda f: f(HALF) - area(f), RISING, HALF),
    "open step": (lambda f: area(f) - f(HALF), RISING, HALF),
    "closed step at 1": (lambda f: f(1) - area(f), RISING, 1),
    "open step at 0": (lambda f: area(f) - f(0), RISING, 1),
    "step inside a cell": (lambda f: integral(lambda y: (4 * y - 1) * f(y), 0, 1), RISING, F(9, 8)),
    "falling step": (lambda f: f(0) - area(f), FALLING, 1),
    "falling cannot rise": (lambda f: f(1) - area(f), FALLING, 0),
    "slope of one sign": (lambda f: f(1) - area(f), {"slope": (-1, 0)}, 0),
    "slope of both signs": (lambda f: f(1) - area(f), {"slope": (-1, 1)}, 1),
    "highest constant": (lambda f: f(HALF), {**RISING, **CONVEX, "bounds": (2, 3)}, 3),
    "lowest constant": (lambda f: -area(f), {**RISING, "bounds": (2, 3)}, -2),
    "no shape": (lambda f: f(0) - 3 * area(f), {"bounds": (-1, 2)}, 5),
    "density of both signs": (lambda f: integral(lambda y: (4 * y - 1) * f(y), 0, 1), {}, F(9, 8)),
    "right hinge": (lambda f: area(f) - f(HALF) - f(0), CONVEX, F(1, 4)),
    "left hinge": (lambda f: area(f) - f(HALF) - f(1), CONVEX, F(1, 4)),
    "both hinges": (lambda f: area(f) - f(HALF), CONVEX, HALF),
    "jump at 1": (lambda f: f(1) - area(f), CONVEX, 1),
    "jump at 0": (lambda f: f(0) - area(f), CONVEX, 1),
    "convex and rising": (lambda f: area(f) - f(HALF), CONVEX | RISING, F(1, 4)),
    "convex and falling": (lambda f: f(1) - area(f), CONVEX | FALLING, 0),
    "concave": (lambda f: f(HALF) - area(f), CONCAVE | {"bounds": (1, 3)}, 1),
    "concave and rising": (lambda f: area(f) - f(1), CONCAVE | RISING, 0),
    "the least line counts": (lambda f: area(f) - f(HALF), CONVEX | CONCAVE, 0),
    "open above": (lambda f: area(f) - 2 * f(1), RISING | {"bounds": (1, None)}, -1),
    "open below": (lambda f: 2 * f(0) - area(f), RISING | {"bounds": (None, 3)}, 3),
    "open at both ends": (lambda f: f(HALF) - area(f), CONVEX | {"bounds": None}, 0),
}


@pytest.mark.parametrize("name", SUPREMA)
def test_each_supremum_is_exact(name):
    objective, shape, supremum = SUPREMA[name]
    assert bound_of(maximum_of(objective, **shape), ceiling(HALVES)) == supremum


@pytest.mark.parametrize(
    ("objective", "shape"),
    [
        (lambda f: f(1) / 10**30 - area(f), RISING | {"bounds": (0, None)}),
        (lambda f: area(f) - f(0) / 10**30, RISING | {"bounds": (None, 0)}),
        (lambda f: area(f) - f(HALF), CONVEX | {"bounds": (None, 0)}),
        (lambda f: f(HALF) - area(f), CONCAVE | {"bounds": (0, None)}),
        (lambda f: f(0) - f(1), {"bounds": (0, None)}),
    ],
)
def test_any_gain_towards_an_open_bound_is_rejected(objective, shape):
    result = check(maximum_of(objective, **shape), ceiling(HALVES), 10**9)
    assert result.verdict == "undecided"
    assert "f free to reach an open bound" in result.detail


def rules_statement():
    model = Model("rules")
    f, t = model.function("f", monotone="nondecreasing", bounds=(0, 1)), model.scalar("t")
    p, q = model.points("p", "q")
    model.require("plain", f(p) >= t)
    model.require("pin", f(0) == 0)
    model.require("ordered", f(q) - f(p) + 1 >= t, where=[p <= q])
    model.require("late", f(p) >= t, where=[p >= F(1, 3)])
    model.require("mirror", f(p) + f(q) >= t, where=[1 - p <= q])
    model.require("options", minimum(f(p), 2 - f(p)) >= t)
    model.require("split", integral(lambda y: minimum(f(y), HALF), p, 1) + p >= t)
    model.require("factor", (q - p) * minimum(f(p), f(q)) + 1 >= t, where=[p <= q])
    model.require("third", f(F(1, 3)) >= t)
    model.maximize(t)
    return model._statement()


RULES = rules_statement()


@pytest.mark.parametrize(
    ("groups", "bound"),
    [
        ([group("plain", [[1, 1]], "p")], 1),
        ([group("plain", [[0, 4, 1]], ["p", "unused"]), group("pin", [[-1]])], 0),
        ([group("ordered", [[1, 3, 1]], "pq")], 2),
        ([group("ordered", [[1, 1]], "q", changes={"p": Q})], 1),
        ([group("ordered", [[3, 1, 1]], "pq", changes={"p": Q, "q": P})], 2),
        ([group("late", [[3, 1]], "p")], 1),
        ([group("mirror", [[3, 3, 1]], "pq")], 2),
        ([group("options", [[1, 1]], "p", [1])], 2),
        ([group("split", [[0, 1, 1]], "ps", [S])], F(5, 8)),
        ([group("split", [[1, 1]], "p", [P])], F(5, 8)),
    ],
)
def test_weights_give_their_bound_and_no_less(groups, bound, tmp_path):
    content = ceiling(HALVES, *groups)
    assert check(RULES, content, bound).verdict == "proved"
    assert standalone_accepts(RULES, content, bound, tmp_path)
    result = check(RULES, content, bound - F(1, 10**50))
    assert (result.verdict, result.slack < 0) == ("undecided", True)


@pytest.mark.parametrize(
    ("wrong", "reason"),
    [
        (group("plain", [[1, 2], [3, -1]], "p"), "row [3] of 'plain' has a negative weight"),
        (group("ordered", [[1, 1, 1]], "pq"), "outside its `where`"),
        (group("ordered", [[2, 1, 1]], "pq"), "outside its `where`"),
        (group("ordered", [[1]], changes={"p": "1", "q": "0"}), "outside its `where`"),
        (group("late", [[1, 1]], "p"), "outside its `where`"),
        (group("mirror", [[1, 3, 1]], "pq"), "outside its `where`"),
        (group("mirror", [[1, 1]], "p", changes={"q": P}), "outside its `where`"),
        (group("split", [[3, 3, 1]], "ps", [S]), "outside its limits"),
        (group("split", [[1, 1]], "p", ["0"]), "outside its limits"),
        (group("third", [[1]]), "1/3, which is not a knot"),
        (group("split", [[0, 1]], "p", ["1/3"]), "1/3, which is not a knot"),
        (group(None, [[-1]]), "negative weight"),
    ],
)
def test_unsound_weights_are_refuted(wrong, reason):
    result = check(RULES, ceiling(HALVES, wrong), 1000)
    assert result.verdict == "refuted"
    assert reason in result.detail


def test_a_sign_that_is_not_seen_refutes_nothing():
    result = check(RULES, ceiling(HALVES, group("factor", [[1, 3, 1]], "pq", [0])), 1000)
    assert result.verdict == "undecided"
    assert "factor" in result.detail


@pytest.mark.parametrize("name", SUPREMA)
def test_a_claim_just_short_of_an_attained_supremum_is_not_proved(name):
    objective, shape, supremum = SUPREMA[name]
    claim = supremum - F(1, 10**40)
    assert check(maximum_of(objective, **shape), ceiling(HALVES), claim).verdict == "undecided"


@pytest.mark.parametrize(
    ("density", "shape", "supremum"),
    [
        (lambda y: y - F(1, 3), {}, F(2, 9)),
        (lambda y: y - F(1, 3), RISING, F(2, 9)),
        (lambda y: F(2, 3) - y, FALLING, F(2, 9)),
        # The hinge at u gains (1 − u)(3u + 1)/18, which is greatest at u = 1/3.
        (lambda y: y - F(5, 9), CONVEX | RISING, F(2, 27)),
        (lambda y: -((y - F(1, 3)) ** 2), {"bounds": (0, None)}, 0),
    ],
)
def test_a_true_claim_that_only_the_overestimate_misses_is_undecided(density, shape, supremum):
    statement = maximum_of(lambda f: integral(lambda y: density(y) * f(y), 0, 1), **shape)
    assert check(statement, ceiling([0, 1]), supremum).verdict == "undecided"
    assert check(statement, ceiling([0, 1]), supremum - F(1, 100)).verdict != "proved"


@pytest.mark.parametrize("groups", [[], [group(None, [[0]])], [group("pin", [[1]])]])
def test_the_goal_needs_weight(groups):
    assert "no weight" in check(RULES, {"knots": ["0", "1"], "groups": groups}, 1000).detail


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (None, "must be an object"),
        ({"knots": ["0", "1"]}, "lacks the key 'groups'"),
        (ceiling([]), "rise strictly"),
        (ceiling([0]), "rise strictly"),
        (ceiling([0, HALF, HALF, 1]), "rise strictly"),
        (ceiling([-1, 2]), "rise strictly"),
        (ceiling([0, F(1, 3), 1]), "1 - x"),
        (ceiling([0, 0.5, 1]), "not an exact number"),
        (ceiling([0] * 100_002), "more than 100,000 cells"),
        *(
            (ceiling(HALVES, wrong), reason)
            for wrong, reason in [
                (group("absent", []), "not a constraint"),
                (group("plain", [[5, 1]], "p"), "from 0 to 4"),
                (group("plain", [[-1, 1]], "p"), "from 0 to 4"),
                (group("plain", [[True, 1]], "p"), "must be an integer"),
                (group("plain", [[1]], "p"), "must have 2 entries"),
                (group("plain", [[1]]), "no site for 'p'"),
                (group("plain", [[1, 1, 1]], "pp"), "twice"),
                (group("plain", [[1, 1, 1]], "pf"), "for a point and for something else"),
                (group("plain", [[1]], changes={"p": "2"}), "cannot be an argument"),
                (group("plain", [[1, 1]], "p", [0]), "more choices"),
                (group("options", [[1, 1]], "p"), "do not fit"),
                (group("options", [[1, 1]], "p", [2]), "do not fit"),
                (group("options", [[1, 1]], "p", [-1]), "do not fit"),
                (group("options", [[1, 1]], "p", [P]), "do not fit"),
                (group("split", [[1, 1]], "p", [0]), "do not fit"),
                (group("split", [[1, 1]], "p", [S]), "no site for 's'"),
            ]
        ),
    ],
)
def test_malformed_ceilings_are_refused(content, reason):
    with pytest.raises(InputError, match=reason):
        check(RULES, content, 1000)


def test_a_floor_rejects_a_claim_above_it():
    model = Model("floor")
    model.minimize(area(model.function("f", bounds=(2, 3))))
    assert check(model._statement(), ceiling(HALVES), 2).verdict == "proved"
    assert check(model._statement(), ceiling(HALVES), 2 + F(1, 10**50)).verdict == "undecided"


@pytest.fixture(scope="module")
def found():
    return find_ceiling(lemma("lemma-3.6"), Grid.even(4), Budget())


@pytest.mark.parametrize("factor", [pytest.param(-1, marks=pytest.mark.long), F(101, 100)])
def test_changing_any_one_weight_is_rejected(found, factor):
    statement = lemma("lemma-3.6")
    for g, each in enumerate(found.content["groups"]):
        # Where the objective is a scalar, the size of the goal's weight does not count.
        if factor > 0 and each["constraint"] is None:
            continue
        for r, row in enumerate(each["rows"]):
            content = copy.deepcopy(found.content)
            content["groups"][g]["rows"][r][-1] = str(F(row[-1]) * factor)
            assert check(statement, content, found.bound).verdict != "proved"


JUNK = [None, True, 0, 1, 2, 7, -1, 1.5, 10**30, "", "0", "1", "-1", "1/0", "1/3", "9" * 5000]
JUNK += ["C2", "tau", "g", [], {}, [[]], ["point", "tau"], ["-", "1", ["point", "gamma"]]]
JUNK += [{"tau": "1"}, {"theta": ["point", "tau"]}, ["scalar", "ratio"], ["exp", "1"]]


def slots(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from slots(node[key])


def test_no_damage_crashes_or_proves_a_false_ceiling(found):
    statement, chance, outcomes = lemma("lemma-3.6"), random.Random(0), set()
    for _ in range(150):
        content = copy.deepcopy(found.content)
        for _ in range(chance.choice([1, 1, 2])):
            node, key = chance.choice(list(slots(content)))
            if chance.random() < 0.15:
                del node[key]
            else:
                node[key] = copy.deepcopy(chance.choice(JUNK))
        try:
            outcomes.add(check(statement, content, F(569, 1000)).verdict)
        except InputError:
            outcomes.add("malformed")
    assert outcomes == {"refuted", "undecided", "malformed"}
