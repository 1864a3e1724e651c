from fractions import Fraction as Q
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given

from frlp_matching.families import layered, random_lifetimes, upper_triangular
from matching.support import BALANCED, EDGE, PATH, TRIANGLE, ZIGZAG, instances, line, run

BOTH = "ranking", "balanced-ranking"


def expected_size(instance):
    """Ranking over every order of the vertices."""
    events, sizes = list(instance.events()), []
    for rank in permutations(range(len(instance.vertices))):
        taken = set()
        for kind, u, neighbours in events:
            free = set(neighbours) - taken
            if kind == "deadline" and free and u not in taken:
                taken |= {u, min(free, key=rank.__getitem__)}
        sizes.append(len(taken) // 2)
    return Q(sum(sizes), len(sizes))


def holds(interval, value):
    return interval[0] <= value <= interval[1]


@pytest.mark.parametrize(
    ("instance", "size"),
    [
        (EDGE, 1),
        (TRIANGLE, 1),
        (PATH, Q(3, 2)),
        (ZIGZAG, Q(13, 6)),
        (upper_triangular(3), Q(13, 6)),
    ],
)
def test_worked_instances(instance, size):
    result = run("ranking", instance, samples=100_000)
    assert expected_size(instance) == size
    assert holds(result.size_interval, size)
    assert result.size == pytest.approx(size, abs=0.005)


@given(instances(most=6))
def test_ranking_agrees_with_every_order_even_where_g_is_flat(instance):
    result = run("ranking", instance, {"g": line("1/2", "1/2")}, samples=4000)
    assert holds(result.size_interval, expected_size(instance))


def test_balanced_ranking_looks_ahead():
    e = next(root for root in np.roots([2, 0, -18, 1]) if 0 < root < 1)
    result = run("balanced-ranking", ZIGZAG, BALANCED, samples=200_000, trace=True)
    assert holds(result.size_interval, 9 / 4 - e)
    assert result.size == pytest.approx(2.1944, abs=0.003)
    prices = next(step["prices"] for step in result.trace if "prices" in step)
    assert prices == pytest.approx({"a": 1 / 8, "b": 1 / 8}, abs=result.price_error)
    assert 0 < result.price_error < 0.003


def test_each_price_is_f_of_the_level_after_its_deadline():
    instance = random_lifetimes(30, 6, seed=1, bipartite=True)
    result = run("balanced-ranking", instance, BALANCED, samples=20_000, trace=True)
    levels, gaps = dict.fromkeys(result.duals, 0.0), []
    for step in result.trace:
        for v, price in step.get("prices", {}).items():
            levels[v] += step["matched"].get(v, 0)
            gaps.append(abs(price - levels[v] / 4))
    assert len(gaps) == len(instance.edges)
    assert max(gaps) < result.price_error < 0.01


def test_a_price_that_cannot_settle_shows_in_the_error():
    steep_and_flat = {"f": line(0, "1/2"), "g": line("1/2", "1/2")}
    assert run("balanced-ranking", ZIGZAG, steep_and_flat, samples=2000).price_error > 0.05


def test_duals_and_their_interval():
    # On the path, c gains 1 - y_d, or y_c where b takes it, and then d gains nothing.
    result = run("ranking", PATH, samples=50_000)
    assert result.duals == pytest.approx(
        {"a": 1 / 6, "b": 2 / 3, "c": 5 / 12, "d": 1 / 4}, abs=0.01
    )
    assert holds(result.least_edge_sum_interval, 2 / 3)
    assert run("ranking", PATH, guarantee=Q(2, 3)).consistent
    assert run("ranking", PATH, guarantee=Q(3, 4)).consistent is False


def test_intervals_cover_the_truth_with_few_samples():
    runs = [run("ranking", ZIGZAG, samples=200, seed=seed) for seed in range(40)]
    assert all(holds(result.size_interval, 13 / 6) for result in runs)
    assert len({result.size for result in runs}) > 10


@pytest.mark.parametrize("name", BOTH)
@given(instances())
def test_duals_sum_to_the_size(name, instance):
    result = run(name, instance, BALANCED, samples=50)
    assert sum(result.duals.values()) == pytest.approx(result.size)
    assert sum(result.matching.values()) == pytest.approx(result.size)
    assert result.optimum / 2 <= result.size <= result.optimum


@pytest.mark.parametrize("name", BOTH)
def test_the_guarantee_is_for_bipartite_graphs(name):
    result = run(name, TRIANGLE, BALANCED, guarantee=Q(1, 2), samples=100)
    assert "not bipartite" in result.warnings[0]
    assert result.consistent is None
    assert run(name, PATH, BALANCED, samples=100).warnings == ()


def test_layers_hold_ranking_down():
    assert run("ranking", layered(30, 100), samples=20).ratio == pytest.approx(0.575, abs=0.005)
