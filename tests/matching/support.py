"""Small instances and plain functions for the tests of the algorithms."""

from fractions import Fraction

from hypothesis import strategies as st

from frlp_matching.algorithms import ALGORITHMS
from frlp_matching.audit import audit
from frlp_matching.instance import Vertex, build_instance
from frlp_matching.settings import Settings
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear


def line(*values):
    return PiecewiseLinear(Grid.even(len(values) - 1).knots, tuple(map(Fraction, values)))


IDENTITY = {"g": line(0, 1), "h": line(0, 1)}
BALANCED = {"f": line(0, "1/4"), "g": line("1/4", "3/4"), "h": line(0, 1)}


def story(events, edges):
    """An instance from "+a +b -a -b" and "ab"."""
    times = {event: time for time, event in enumerate(events.split())}
    names = [event[1] for event in times if event[0] == "+"]
    vertices = [Vertex(name, times["+" + name], times["-" + name]) for name in names]
    return build_instance(vertices, [tuple(edge) for edge in edges.split()])


EDGE = story("+a +b -a -b", "ab")
TRIANGLE = story("+a +b +c -a -b -c", "ab ac bc")
PATH = story("+a +b +c +d -b -a -c -d", "ab bc cd")
ZIGZAG = story("+a +b +c +u -u +v -v +w -w -a -b -c", "ua ub vb vc wc")


def run(name, instance, functions=IDENTITY, guarantee=None, **settings):
    return audit(ALGORITHMS[name], instance, functions, guarantee, Settings(**settings), Budget())


def named_edges(instance):
    return [(instance.vertices[u].name, instance.vertices[v].name) for u, v in instance.edges]


def overlap(u, v):
    return max(u.arrival, v.arrival) <= min(u.deadline, v.deadline)


@st.composite
def instances(draw, most=8):
    """General graphs, with many equal times."""
    spans = draw(st.lists(st.tuples(*[st.integers(0, 6)] * 2), min_size=3, max_size=most))
    vertices = [Vertex(f"v{i}", start, start + stay) for i, (start, stay) in enumerate(spans)]
    pairs = [(u, v) for i, u in enumerate(vertices) for v in vertices[:i] if overlap(u, v)]
    return build_instance(
        vertices, [(u.name, v.name) for u, v in pairs if draw(st.integers(0, 2)) < 2]
    )
