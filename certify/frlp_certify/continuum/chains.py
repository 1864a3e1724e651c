"""Mapping the part of a box that lies on one side of some diagonals to cubes.

That part is covered by *chains* x₁ ≤ … ≤ xₖ, one for each order of the points that the diagonals
allow. Putting xₖ = uₖ and xᵢ = uᵢ·xᵢ₊₁ maps the cube of the u onto a chain. It spreads the corner 0
over a whole face, so that halving gets past a zero there. Read backwards, in the 1 − x, a chain has
a second map, which does the same for the corner 1.

Arrays hold integers. They have an axis for each point, and then one for the boxes.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from math import comb, factorial, prod
from typing import NamedTuple

import numpy as np

from frlp_certify.continuum.boxes import BoxCondition
from frlp_certify.continuum.cubes import Place
from frlp_certify.continuum.polynomials import ExactArray, TooLarge
from frlp_models.base.budget import Budget

_MOST_COEFFICIENTS = 1_000_000  # for one box


class Link(NamedTuple):
    """The coordinate z that runs from 0 to 1 along an axis of a box, or else 1 − z."""

    axis: int
    is_mirrored: bool

    def mirrored(self) -> "Link":
        return Link(self.axis, not self.is_mirrored)


Chain = tuple[Link, ...]  # in rising order
Chains = tuple[Chain, ...]  # no two share an axis
Order = tuple[Link, Link]  # the first is at most the second


def orders_within(diagonals: Sequence[BoxCondition]) -> Iterator[Chains]:
    """Every place that meets the diagonals, with no two coordinates equal, is in one of these."""
    orders = [(Link(a.axis, a.sign < 0), Link(b.axis, b.sign < 0)) for a, b in diagonals]
    return product(*(_chains(set().union(*tie), tie) for tie in _ties(orders)))


def from_either_end(chains: Chains) -> Iterator[Chains]:
    """Each describes the same region."""
    return product(*((c, tuple(link.mirrored() for link in reversed(c))) for c in chains))


def on_cube(bernstein: ExactArray, chains: Chains, budget: Budget) -> tuple[ExactArray, int]:
    """The Bernstein coefficients in the u, and the positive number by which they are multiplied."""
    mirrored = [link.axis for chain in chains for link in chain if link.is_mirrored]
    axes = [link.axis for chain in chains for link in chain]
    powers = np.flip(bernstein, tuple(mirrored))
    for axis in axes:
        powers = along(to_powers(powers.shape[axis] - 1), powers, axis, budget)
    old = np.nonzero(powers)
    new = list(old)
    for chain in chains:
        for low, high in pairwise(chain):  # x^i·y^j becomes u^i·y^(i + j)
            new[high.axis] = new[high.axis] + new[low.axis]
    shape = [
        int(new[axis].max(initial=0)) + 1 if axis in axes else size
        for axis, size in enumerate(powers.shape)
    ]
    if prod(shape[:-1]) > _MOST_COEFFICIENTS:
        raise TooLarge("its degree is too high for so many ordered points")
    result = np.zeros(shape, object)
    result[tuple(new)] = powers[old]
    for axis in axes:
        result = along(to_bernstein(shape[axis] - 1), result, axis, budget)
    return result, prod(factorial(shape[axis] - 1) for axis in axes)


def in_box(chains: Chains, place: Place) -> Place:
    """The image of a place of the cube."""
    image = list(place)
    for chain in chains:
        x = Fraction(1)
        for link in reversed(chain):
            x *= place[link.axis]
            image[link.axis] = 1 - x if link.is_mirrored else x
    return tuple(image)


def along(matrix: ExactArray, array: ExactArray, axis: int, budget: Budget) -> ExactArray:
    """The matrix, applied to each line along the axis."""
    lines = np.moveaxis(array, axis, -1)
    return np.stack([lines @ row for row in budget.in_time(matrix)], axis)


@cache
def to_bernstein(degree: int) -> ExactArray:
    """From the multiples of the powers to the Bernstein coefficients, times degree!."""
    size = range(degree + 1)
    rows = [[comb(i, k) * factorial(k) * factorial(degree - k) for k in size] for i in size]
    return np.array(rows, object)


@cache
def to_powers(degree: int) -> ExactArray:
    """From the Bernstein coefficients to the multiples of the powers."""
    size = range(degree + 1)
    rows = [[comb(degree, k) * comb(k, i) * (-1) ** (k + i) for i in size] for k in size]
    return np.array(rows, object)


def _ties(orders: Sequence[Order]) -> list[list[Order]]:
    """The orders, in groups that share no axis. Some are mirrored, so that their links agree.

    All links of a group span one interval. It lies on one side of 1/2, so they can agree.
    """
    ties: list[list[Order]] = []
    for order in orders:
        joined, apart = [order], []
        for tie in ties:
            links = set().union(*tie)
            if links.intersection(order):
                joined += tie
            elif links.intersection(map(Link.mirrored, order)):
                joined += [(high.mirrored(), low.mirrored()) for low, high in tie]
            else:
                apart.append(tie)
        if len({link.axis for pair in joined for link in pair}) < len(set().union(*joined)):
            raise ValueError("a box is its own mirror image")
        ties = [*apart, joined]
    return ties


def _chains(links: set[Link], orders: Sequence[Order]) -> Iterator[Chain]:
    """Each arrangement of the links that keeps the orders among them."""
    if not links:
        yield ()
    for first in sorted(links):
        if not any(high == first and low in links for low, high in orders):
            yield from ((first, *rest) for rest in _chains(links - {first}, orders))
