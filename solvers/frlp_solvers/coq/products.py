"""A slack as a sum of products with one factor for each point, as library/Terms.v has it."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import islice, permutations
from typing import NamedTuple

from flint import fmpq_poly

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import Form, Term
from frlp_models.base.rationals import to_flint
from frlp_solvers.coq.atoms import Atom, Atoms
from frlp_solvers.coq.notation import listed, rational
from frlp_solvers.coq.scope import unsupported

_ORDERS_TRIED = 24


class Use(NamedTuple):
    """An atom at its argument."""

    atom: Atom
    at: Argument


class Monomial(NamedTuple):
    """A power of one point, times an atom or not."""

    degree: int
    use: Use | None = None


Factor = tuple[tuple[Monomial, Fraction], ...]  # a sum of multiples


class Product(NamedTuple):
    coefficient: Fraction
    factors: tuple[Factor, ...]


def sum_of_products(form: Form, points: Sequence[str]) -> list[Product]:
    """With few products. Terms that share a factor's band can cancel, and are checked once."""
    separate = [Product(c, _factors(term, points)) for term, c in form]

    def gathered(order: Sequence[int]) -> list[Product]:
        products = separate
        for axis in order:
            products = _gathered_along(axis, products)
        return products

    orders = islice(permutations(range(len(points))), _ORDERS_TRIED)
    return min((gathered(order * 2) for order in orders), key=_cost)


def _factors(term: Term, points: Sequence[str]) -> tuple[Factor, ...]:
    if not term.is_rational:
        raise unsupported("irrational coefficients")
    uses: dict[str, Use] = {}
    if term.unknown:
        (at,) = term.unknown.arguments
        # An atom at a constant may stand in any point's factor.
        uses[at.point or points[0]] = Use(Atom.of(term.unknown), at)
    return tuple(((Monomial(term.degree(p), uses.get(p)), Fraction(1)),) for p in points)


def _gathered_along(axis: int, products: Sequence[Product]) -> list[Product]:
    """Products that differ only in this factor become one."""
    sums: dict[tuple[Factor, ...], dict[Monomial, Fraction]] = {}
    for coefficient, factors in products:
        total = sums.setdefault(factors[:axis] + factors[axis + 1 :], defaultdict(Fraction))
        for monomial, multiple in factors[axis]:
            total[monomial] += coefficient * multiple
    gathered = []
    for others, total in sums.items():
        if parts := sorted((part for part in total.items() if part[1]), key=lambda p: repr(p[0])):
            scale = max((multiple for _, multiple in parts), key=abs)
            factor = tuple((monomial, multiple / scale) for monomial, multiple in parts)
            gathered.append(Product(scale, (*others[:axis], factor, *others[axis:])))
    return gathered


def _cost(products: Sequence[Product]) -> int:
    with_atoms = sum(bool(uses_of(factor)) for product in products for factor in product.factors)
    return 3 * with_atoms + len(products)


def uses_of(factor: Factor) -> set[Use]:
    return {monomial.use for monomial, _ in factor if monomial.use}


def _weights(factor: Factor) -> dict[Use | None, list[Fraction]]:
    """The coefficients of the polynomial that multiplies each atom."""
    weights: dict[Use | None, list[Fraction]] = defaultdict(list)
    for (degree, use), multiple in factor:
        weights[use] += [Fraction(0)] * (degree + 1 - len(weights[use]))
        weights[use][degree] = multiple
    return weights


def polynomial_on(factor: Factor, lo: Fraction, hi: Fraction, atoms: Atoms) -> fmpq_poly | None:
    """The factor on a range of its point, or None if the range holds a knot."""
    total = fmpq_poly([])
    for use, weight in _weights(factor).items():
        part = fmpq_poly(list(map(to_flint, weight)))
        if use:
            formula = atoms.table(use.atom).on(*sorted([use.at.at(lo), use.at.at(hi)]))
            if formula is None:
                return None
            part *= formula(fmpq_poly([to_flint(use.at.offset), use.at.sign]))
        total += part
    return total


def products_text(products: Sequence[Product], atoms: Atoms) -> str:
    """A term of type `list term`."""

    def part(use: Use | None, weight: Sequence[Fraction]) -> str:
        polynomial = listed(map(rational, weight))
        if use is None:
            return f"Known {polynomial}"
        moving = "Mirror" if use.at.is_mirrored else "Point"
        at = f"(Fixed {rational(use.at.offset)})" if use.at.is_constant else moving
        return f"Weighted {polynomial} {atoms.number(use.atom)} {at}"

    def factor(of_point: Factor) -> str:
        return listed(part(*item) for item in _weights(of_point).items())

    terms = (f"({rational(c)}, {listed(map(factor, factors))})" for c, factors in products)
    return "[" + ";\n   ".join(terms) + "]"
