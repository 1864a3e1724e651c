"""Changing the future of an instance never changes a past decision."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from frlp_matching.algorithms import ALGORITHMS
from frlp_matching.instance import Vertex, build_instance
from matching.support import BALANCED, instances, named_edges, overlap, run


@pytest.mark.long
@pytest.mark.parametrize("name", ALGORITHMS)
@given(instances(), st.integers(1, 8), st.randoms(use_true_random=False))
def test_the_past_does_not_depend_on_the_future(name, instance, now, random):
    known = [
        vertex if vertex.deadline <= now else vertex._replace(deadline=now + random.randint(1, 9))
        for vertex in instance.vertices
        if vertex.arrival <= now
    ]
    names = {vertex.name for vertex in known}
    new = [Vertex(f"new{i}", now + 1, now + 5) for i in range(random.randint(1, 4))]
    edges = [edge for edge in named_edges(instance) if names.issuperset(edge)]
    edges += [(u.name, v.name) for u in new for v in known if overlap(u, v)]
    # The new vertices come first in the list, so every old one changes its place.
    changed = build_instance(new + known, edges)

    def past(instance):
        trace = run(name, instance, BALANCED, samples=30, trace=True).trace
        return [step for step in trace if int(step["time"]) <= now]

    assert past(instance) == past(changed)


def test_at_equal_times_arrivals_come_first_and_then_the_given_order():
    vertices = [Vertex("c", 1, 1), Vertex("a", 0, 1), Vertex("b", 1, 1)]
    events = list(build_instance(vertices, [("a", "b"), ("a", "c"), ("b", "a")]).events())
    assert events == [
        ("arrival", 1, []),
        ("arrival", 0, [1]),
        ("arrival", 2, [1]),
        ("deadline", 0, [1]),
        ("deadline", 1, [2]),
        ("deadline", 2, []),
    ]
