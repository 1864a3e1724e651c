"""Generated instances: three families that are hard for these algorithms, and random ones."""

import math

import numpy as np
from scipy.optimize import brentq

from frlp_matching.instance import Indices, Instance, Vertex, check_size
from frlp_matching.settings import check_whole
from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted

FAMILIES = "upper-triangular", "layered", "groups", "random", "random-bipartite"
_DEGREE = 6


def generate(
    family: str, size: int, length: int | None = None, degree: int | None = None, seed: int = 0
) -> Instance:
    if family not in FAMILIES:
        raise InputError(f"there is no family {quoted(family)}; choose from {', '.join(FAMILIES)}")
    if length is not None and family not in ("layered", "groups"):
        raise InputError(f"only layered and groups have a length, not {family}")
    if degree is not None and not family.startswith("random"):
        raise InputError(f"only the random families have a degree, not {family}")
    for name, value in ("size", size), ("length", length), ("degree", degree):
        if value is not None:
            check_whole(name, value, 1)
    check_whole("seed", seed, 0)
    if family == "upper-triangular":
        return upper_triangular(size)
    if family == "layered":
        return layered(size, length or size)
    if family == "groups":
        return groups(size, length or size)
    return random_lifetimes(size, degree or _DEGREE, seed, bipartite=family != "random")


def upper_triangular(k: int) -> Instance:
    """v1 to vk wait throughout. Each ui comes and goes at once, and is joined to vi up to vk."""
    check_size(2 * k, k * (k + 1) // 2)
    waiting = [Vertex(f"v{i}", 0, k + 1) for i in range(1, k + 1)]
    passing = [Vertex(f"u{i}", i, i) for i in range(1, k + 1)]
    u, v = np.triu_indices(k)
    return Instance(waiting + passing, np.column_stack([v, k + u]))


def layered(k: int, m: int) -> Instance:
    """m layers of k vertices, each with a leaf of its own, and joined to the whole next layer."""
    check_size(2 * k * m, k * m + (m - 1) * k * k)
    own = np.arange(k)
    return _chain(k, m, np.column_stack([own, own]), np.argwhere(np.ones((k, k * (m > 1)))))


def groups(k: int, m: int) -> Instance:
    """m upper triangular groups. Each u is also joined to the first few u of the next group."""
    check_size(2 * k * m, m * k * (k + 1) // 2)
    # Where the product is a whole number, rounding error must not take an edge away.
    reach = np.array([math.floor(k * _eta(i / k) + 1e-9) for i in range(k)])
    check_size(2 * k * m, m * k * (k + 1) // 2 + (m - 1) * int(reach.sum()))
    onward = np.argwhere(np.arange(k) < reach[:, None])
    return _chain(k, m, np.column_stack(np.triu_indices(k)), onward)


def random_lifetimes(count: int, degree: int, seed: int, bipartite: bool = False) -> Instance:
    """Vertex i arrives at time i, and is joined to a quarter of those that arrive in its stay."""
    if degree > limits.VERTICES:
        raise InputError(f"the degree must be at most {limits.VERTICES:,}")
    check_size(count, count * min(degree, count // 4) // 2)
    random = np.random.default_rng(seed)
    stays = random.integers(0, 4 * degree, size=count, endpoint=True).tolist()
    edges = []
    for i, stay in enumerate(stays):
        later = np.arange(i + 1, min(i + stay + 1, count), 2 if bipartite else 1)
        joined = later[random.random(len(later)) < (0.5 if bipartite else 0.25)]
        edges.append(np.column_stack([np.full(len(joined), i), joined]))
    vertices = [Vertex(f"v{i}", i, i + stay) for i, stay in enumerate(stays)]
    return Instance(vertices, np.concatenate(edges))


def _chain(k: int, m: int, u_to_v: Indices, u_to_next: Indices) -> Instance:
    """m copies of a pattern on k of u and k of v. All arrive first; the u leave, and then the v."""
    names = [f"{side}{t + 1}_{i + 1}" for side in "uv" for t in range(m) for i in range(k)]
    starts = k * np.arange(m)[:, None, None]
    parts = (
        starts + u_to_v + np.array([0, k * m]),
        starts[:-1] + u_to_next + np.array([0, k]),
    )
    vertices = [Vertex(name, 0, deadline) for deadline, name in enumerate(names, 1)]
    return Instance(vertices, np.concatenate([part.reshape(-1, 2) for part in parts]))


def _eta(x: float) -> float:
    """The share of the next group that is joined to the vertex at place x in its own."""
    root = math.sqrt(2)
    c = 2 - root

    def phi(t: float) -> float:
        logs = math.log(1 - t) + math.log(1 - c + t) - math.log(1 - c)
        return (logs + 2 + root) / 2 + 1 / (root * (t - 1))

    return phi(c - brentq(lambda t: phi(t) - x, 0, c, xtol=1e-15)) if x else 1.0
