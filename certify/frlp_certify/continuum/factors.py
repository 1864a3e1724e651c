"""A form as a sum of products, in which no two factors share a point."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import comb, prod
from typing import NamedTuple

from frlp_models.algebra.forms import Argument, Form, Term, Weight
from frlp_models.base.budget import Budget

_MOST_BASIS_PRODUCTS = 64


class Factor(NamedTuple):
    axes: tuple[int, ...]  # its points: one, or two for a function of two arguments
    form: Form


def factorised(form: Form, points: Sequence[str], budget: Budget) -> list[list[Factor]]:
    """All terms with the same home are merged. The home's factor comes last in each product.

    Other points enter through the Bernstein basis, as p and 1 − p and not as 1 and p. Then the
    error of a factor counts at a corner only if the factor does.
    """
    homes: dict[tuple[str, ...], list[tuple[Term, Fraction]]] = {}
    for term, coefficient in form:
        homes.setdefault(_home(term, points), []).append((term, coefficient))
    products = []
    for home, terms in homes.items():
        others = [point for point in points if point not in home]
        degrees = [max(term.weight(point).power for term, _ in terms) for point in others]
        use_basis = prod(degree + 1 for degree in degrees) <= _MOST_BASIS_PRODUCTS
        merged: dict[tuple[Form, ...], list[tuple[Term, Fraction]]] = {}
        for term, coefficient in terms:
            budget.check()
            own = term._replace(weights=tuple(w for w in term.weights if w.point in home))
            expansions = [
                _in_basis(term.weight(point), degree if use_basis else term.weight(point).power)
                for point, degree in zip(others, degrees, strict=True)
            ]
            for choice in product(*expansions):
                share = coefficient * prod(weight for _, weight in choice)
                merged.setdefault(tuple(basis for basis, _ in choice), []).append((own, share))
        for bases, parts in merged.items():
            if (factor := Form(parts)).terms:
                outer = [Factor((points.index(p),), b) for b in bases for p in b.points]
                products.append([*outer, Factor(tuple(map(points.index, home)), factor)])
    return products


def _home(term: Term, points: Sequence[str]) -> tuple[str, ...]:
    if term.use and term.use.points:
        return tuple(sorted(term.use.points, key=points.index))
    return (max(points, key=lambda p: (len(term.weight(p).rates), term.weight(p).power)),)


def _in_basis(weight: Weight, degree: int) -> list[tuple[Form, Fraction]]:
    """x^k is the sum over i ≥ k of C(degree − k, i − k)·x^i·(1 − x)^(degree − i)."""
    rest = Form.of_argument(Argument(weight.point).mirrored())
    return [
        (
            Form.of_weight(weight._replace(power=i)) * rest ** (degree - i),
            Fraction(comb(degree - weight.power, i - weight.power)),
        )
        for i in range(weight.power, degree + 1)
    ]
