"""A form as a sum of products, in which no two factors share a point.

A *factor* is a part of a term in one point, or in those of a surface. It is held as a polynomial on
each cell.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import comb, prod
from typing import NamedTuple

from frlp_models.algebra.bernstein import bernstein_coefficients
from frlp_models.algebra.coefficients import Coefficient, Power
from frlp_models.algebra.forms import Form, Term
from frlp_models.base.budget import Budget

_MOST_BASIS_PRODUCTS = 64
_MANY_MIXED_TERMS = 24  # with powers of several points


class Factor(NamedTuple):
    axes: tuple[int, ...]  # its points: one, or several for a function of several arguments
    form: Form

    @property
    def is_polynomial(self) -> bool:
        """The same one on every cell."""
        return self.form.is_rational and not any(unknown.points for unknown in self.form.unknowns)


def factorised(form: Form, points: Sequence[str], budget: Budget) -> list[list[Factor]]:
    """Terms with the same main points are merged into one factor, which comes last in its product.

    Other points enter through the Bernstein basis, as p and 1 − p and not as 1 and p. Then the
    error of a factor counts at a corner only if the factor does.
    """
    by_main_points: dict[tuple[str, ...], list[tuple[Term, Fraction]]] = {}
    for term, multiple in form:
        by_main_points.setdefault(_main_points(term, points), []).append((term, multiple))
    products = []
    for main, terms in by_main_points.items():
        others = [point for point in points if point not in main]
        degrees = [max(_power(term, point) for term, _ in terms) for point in others]
        use_basis = prod(degree + 1 for degree in degrees) <= _MOST_BASIS_PRODUCTS
        merged: dict[tuple[Form, ...], list[tuple[Term, Fraction]]] = {}
        for term, multiple in terms:
            budget.check()
            own = term._replace(coefficients=tuple(c for c in term.coefficients if c.point in main))
            expansions = [
                _in_basis(term.coefficient(point), degree if use_basis else _power(term, point))
                for point, degree in zip(others, degrees, strict=True)
            ]
            for choice in product(*expansions):
                scale = multiple * prod(weight for _, weight in choice)
                merged.setdefault(tuple(basis for basis, _ in choice), []).append((own, scale))
        for bases, parts in merged.items():
            if (factor := Form(parts)).terms:
                outer = [Factor((points.index(p),), b) for b in bases for p in b.points]
                products.append([*outer, Factor(tuple(map(points.index, main)), factor)])
    if not is_long(form):
        return products
    # The exact step then holds the polynomials whole, even on a box of many cells.
    return [[*outer, part] for *outer, main in products for part in _polynomial_and_rest(main)]


def is_long(form: Form) -> bool:
    """As (p − q + 1)^8·g(p) is. Its terms cancel, while the errors of their chords add up."""
    mixed = sum(len(term.coefficients) > 1 for term in form.terms)
    return mixed >= _MANY_MIXED_TERMS and form.is_rational


def _polynomial_and_rest(factor: Factor) -> list[Factor]:
    rest = Form((term, c) for term, c in factor.form if term.unknown and term.unknown.points)
    return [Factor(factor.axes, form) for form in (factor.form - rest, rest) if form.terms]


def _main_points(term: Term, points: Sequence[str]) -> tuple[str, ...]:
    """Those of its unknown; or else the one in which it is furthest from linear."""
    if term.unknown and term.unknown.points:
        return tuple(sorted(term.unknown.points, key=points.index))

    def curvature(point: str) -> tuple[bool, int]:
        return not isinstance(term.coefficient(point), Power), _power(term, point)

    return (max(points, key=curvature),)


def _power(term: Term, point: str) -> int:
    return term.coefficient(point).split_power()[0]


@lru_cache(4096)
def _in_basis(coefficient: Coefficient, degree: int) -> list[tuple[Form, Fraction]]:
    """As multiples of x^i·(1 − x)^(degree − i), each times all of it that is no power of x."""
    power, rest = coefficient.split_power()
    weights = bernstein_coefficients(power, degree)
    return [
        (_basis(rest, i, degree - i), weights[i] * comb(degree, i))
        for i in range(power, degree + 1)
    ]


@lru_cache(4096)
def _basis(rest: Coefficient, i: int, j: int) -> Form:
    """x^i·(1 − x)^j, times the rest."""
    parts = [(rest.times_power(i + k), Fraction((-1) ** k * comb(j, k))) for k in range(j + 1)]
    return Form.of_combination(parts)
