"""The sign of a factor

Fact B about minima needs each factor to be >= 0. That is seen by inspection, on the whole cube
(format-ceiling.md, Rows).
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from ..algebra.arguments import Condition, Point, is_implied
from ..algebra.terms import (
    Axis,
    Power,
    Terms,
    affine_of,
    coefficients_on,
    degrees_in,
    monomial_of,
)
from ..basics.bernstein import Span
from ..basics.intervals import lower_end, upper_end
from ..basics.numbers import ONE, ZERO
from ..basics.outcomes import Undecided
from .expressions import (
    Exp,
    Expression,
    Known,
    KnownDivisor,
    Negation,
    Product,
    Quotient,
    Raised,
    as_power,
    expand_known,
)
from .statements import Case


def check_factors(case: Case, title: str) -> None:
    """Each factor of the case is >= 0 on the whole cube."""
    for factor in case.factors:
        if -1 in signs_of_product(factor, where=[]):
            raise Undecided(f"a factor of a min or max in {title} is not >= 0 by inspection")


def signs_of_product(multiplicands: Iterable[Expression], where: Sequence[Condition]) -> set[int]:
    """Holds 1 if the product is positive anywhere in this domain, and -1 if it is negative."""
    signs = {1}
    for multiplicand in multiplicands:
        own = signs_of(multiplicand, where)
        signs = {a * b for a in signs for b in own}
    return signs


def signs_of(node: Expression, where: Sequence[Condition]) -> set[int]:
    """The same for one expression: by its coefficients, or else by its form."""
    if isinstance(node, KnownDivisor):  # It has the sign of its reciprocal.
        return signs_of(Known(node, node.reciprocal), where)
    terms = expand_known(node)
    degrees = degrees_in(terms, sorted(terms.points()), at_least=0)
    signs = signs_of_coefficients(terms, degrees) & signs_of_polynomials(terms, degrees)
    if len(signs) < 2:
        return signs
    match node:
        case Raised(base, exponent):
            return {1} if as_power(exponent) % 2 == 0 else signs_of(base, where)
        case Product(a, b) | Quotient(a, b):
            return signs_of_product([a, b], where)
        case Negation(operand):
            return {-sign for sign in signs_of(operand, where)}
        case Exp():
            return {1}
    return signs_of_difference(terms, where)


def signs_of_difference(terms: Terms, where: Sequence[Condition]) -> set[int]:
    """It has one sign if it is affine, and the domain lies on one side of its zero."""
    gap = affine_of(terms)
    if gap is not None and is_implied(Condition(ZERO, gap), where):
        return {1}
    if gap is not None and is_implied(Condition(gap, ZERO), where):
        return {-1}
    return {1, -1}


def signs_of_polynomials(terms: Terms, degrees: Mapping[Point, int]) -> set[int]:
    """The terms are a sum of polynomials, each times shapes with no power, which are >= 0."""
    polynomials = defaultdict(list)
    for (shapes, _), number in terms:
        rest = monomial_of({point: shape.without_power() for point, shape in shapes})
        powers = monomial_of({point: Power(shape.power) for point, shape in shapes})
        polynomials[rest].append((powers, number))
    parts = map(Terms, polynomials.values())
    return {sign for part in parts for sign in signs_of_coefficients(part, degrees)}


def signs_of_coefficients(terms: Terms, degrees: Mapping[Point, int]) -> set[int]:
    """A function lies between its least and its greatest Bernstein coefficient."""
    cube = [Axis(point, Span(ZERO, ONE), degree) for point, degree in degrees.items()]
    signs = set()
    for coefficient in coefficients_on(terms, cube):
        if upper_end(coefficient) > 0:
            signs.add(1)
        if lower_end(coefficient) < 0:
            signs.add(-1)
    return signs
