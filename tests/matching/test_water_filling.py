from collections import Counter
from fractions import Fraction as Q

import numpy as np
import pytest
from hypothesis import given

from frlp_matching.families import groups, upper_triangular
from matching.support import EDGE, PATH, TRIANGLE, ZIGZAG, instances, line, named_edges, run

BOTH = "water-filling", "eager-water-filling"
BENT = {"g": line("1/4", "1/2", 1), "h": line(0, 0, "1/5", "1/2", "1/2", 1)}


@pytest.mark.parametrize(
    ("name", "instance", "optimum", "size", "duals"),
    [
        ("water-filling", EDGE, 1, "1", "1/2 1/2"),
        ("water-filling", TRIANGLE, 1, "3/2", "3/4 1/4 1/2"),
        ("water-filling", PATH, 2, "3/2", "1/8 3/4 1/2 1/8"),
        ("eager-water-filling", EDGE, 1, "1", "1/4 3/4"),
        ("eager-water-filling", TRIANGLE, 1, "3/2", "7/18 19/36 7/12"),
        ("eager-water-filling", PATH, 2, "27/16", "121/512 161/256 57/128 193/512"),
    ],
)
def test_worked_instances(name, instance, optimum, size, duals):
    result = run(name, instance, exact=True)
    assert (result.optimum, result.size) == (optimum, Q(size))
    assert list(result.duals.values()) == [Q(dual) for dual in duals.split()]


def test_zigzag():
    assert run("water-filling", ZIGZAG, exact=True).size == Q(9, 4)


@pytest.mark.parametrize("name", BOTH)
@given(instances())
def test_a_feasible_matching_whose_duals_sum_to_its_size(name, instance):
    result = run(name, instance, BENT, exact=True)
    levels = Counter()
    for (u, v), amount in result.matching.items():
        assert amount > 0
        assert (u, v) in named_edges(instance)
        levels.update({u: amount, v: amount})
    assert all(level <= 1 for level in levels.values())
    assert all(max(levels[u], levels[v]) == 1 for u, v in named_edges(instance))
    assert min(result.duals.values()) >= 0
    assert sum(result.duals.values()) == sum(result.matching.values()) == result.size
    assert result.size <= result.fractional_optimum
    assert run(name, instance, BENT).duals == pytest.approx(result.duals, abs=1e-12)


def drip(instance, price, eager, drop):
    """The algorithms by their definition: one small drop at a time into the lowest neighbour."""
    level, dual = [0.0] * len(instance.vertices), [0.0] * len(instance.vertices)
    for kind, u, neighbours in instance.events():
        while neighbours and (eager or kind == "deadline"):
            v = min(neighbours, key=level.__getitem__)
            cost = price(level[v] + drop / 2)
            if max(level[u], level[v]) > 1 - drop / 2:
                break
            if kind == "arrival" and price(level[u] + drop / 2) + cost > 1:
                break
            level[u], level[v] = level[u] + drop, level[v] + drop
            dual[u], dual[v] = dual[u] + (1 - cost) * drop, dual[v] + cost * drop
    return dual


@pytest.mark.long
@pytest.mark.parametrize("name", BOTH)
@given(instances(most=6))
def test_events_agree_with_small_drops(name, instance):
    shape, eager = line(0, "1/10", "1/2", 1), name.startswith("eager")
    axes = [np.array(axis, dtype=float) for axis in (shape.knots, shape.values)]
    expected = drip(instance, lambda x: np.interp(x, *axes[:: -1 if eager else 1]), eager, 1e-3)
    duals = run(name, instance, {"g": shape, "h": shape}).duals
    assert list(duals.values()) == pytest.approx(expected, abs=6e-3)


@pytest.mark.long
@pytest.mark.parametrize(("k", "ratio"), [(10, 0.611175), (30, 0.594161), (60, 0.589967)])
def test_groups_hold_water_filling_down(k, ratio):
    assert run("water-filling", groups(k, k)).ratio == pytest.approx(ratio, abs=5e-7)


def test_upper_triangular():
    assert run("water-filling", upper_triangular(3), exact=True).size == Q(13, 6)
    assert run("water-filling", upper_triangular(400)).ratio == pytest.approx(
        1 - 1 / np.e, abs=1e-3
    )


@pytest.mark.parametrize(("claim", "holds"), [(Q(5, 8), True), (Q(5, 8) + Q(1, 10**30), False)])
def test_the_audit_rejects_a_ratio_that_an_edge_misses(claim, holds):
    result = run("water-filling", PATH, guarantee=claim, exact=True)
    assert (result.least_edge, result.least_edge_sum) == (("c", "d"), Q(5, 8))
    assert result.consistent is holds
