"""Places that are worth trying: where a divisor, or what is under a root or a logarithm, is 0.

Only the first zero of an operand is found, and only if that is a formula in one point.
"""

from collections.abc import Iterator
from fractions import Fraction

from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.formulas.enclosures import first_failure
from frlp_models.base.errors import InputError
from frlp_models.general.regions import Place, Region, mixture
from frlp_models.general.values import Values
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import UNIT, Domain, at_share
from frlp_models.syntax.nodes import Tree

JUST_PAST = Fraction(1, 2**30)
_MARGIN = Fraction(1, 1024)  # the ends are tried anyway, or are left out of the claim
_SHORT_DENOMINATOR = 10**4


def places_near_zeros(region: Region) -> Iterator[Place]:
    """Inside the region: at each zero, and just past it."""
    constraint, vertices = region.constraint, region.vertices
    centre = mixture(vertices, [1] * len(vertices))
    for p in constraint.points:
        lowest, highest = (pick(vertices, key=lambda x: x[p]) for pick in (min, max))
        reach = constraint.domain_of(p), lowest[p], highest[p]
        for zero in _zeros(region.lemma.scope, constraint.slack, p, *reach):
            for share in zero, zero + JUST_PAST * (highest[p] - zero):
                vertex = lowest if share < centre[p] else highest
                way = (share - centre[p]) / (vertex[p] - centre[p])
                yield mixture([centre, vertex], [1 - way, way])


def zeros_in(integral: nodes.Integral, values: Values) -> Iterator[tuple[Fraction, Fraction]]:
    """Each as a value of its variable, and as a share of the way between its limits."""
    start, end = values.range(integral.lo), values.range(integral.hi)
    if all(x.is_bounded and x.hi - x.lo < JUST_PAST for x in (start, end)):
        a, b = Fraction(start.lo), Fraction(end.lo)
        for zero in _zeros(values.scope, integral.body, integral.variable, UNIT, *sorted((a, b))):
            yield zero, (zero - a) / (b - a)


def _zeros(
    scope: Scope, tree: Tree, point: str, domain: Domain, lo: Fraction, hi: Fraction
) -> Iterator[Fraction]:
    """Between these shares of the domain. One is exact if it is a short fraction."""
    lo, hi = lo + _MARGIN * (hi - lo), hi - _MARGIN * (hi - lo)
    scope = scope.with_points({point: Domain(at_share(domain, lo), at_share(domain, hi))})
    for operand in dict.fromkeys(_guarded(tree)):
        if trees.free_points(operand) != [point]:
            continue
        try:
            formula = scope.formula(operand)
        except InputError:  # it has an unknown, or an operand that has its own turn
            continue
        if cell := first_failure(formula, lambda found: not found.values.holds_zero):
            zero = lo + (hi - lo) * cell.hi
            short = zero.limit_denominator(_SHORT_DENOMINATOR)
            yield short if abs(short - zero) < JUST_PAST * (hi - lo) else zero


def _guarded(tree: Tree) -> Iterator[Tree]:
    for node in trees.walk(tree):
        match node:
            case nodes.Quotient(_, operand) | nodes.Log(operand) | nodes.Sqrt(operand):
                yield operand
            case nodes.Power(base, exponent) if not _is_a_count(exponent):
                yield base


def _is_a_count(exponent: Tree) -> bool:
    return isinstance(exponent, Fraction) and exponent >= 0 and exponent.denominator == 1
