"""Refusing an enclosed constraint that has no value at some place, whatever its unknowns are.

Only a few places are tried. It is the checker that shows a constraint to be defined everywhere.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import pairwise

from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.names import abridged, symbol_text
from frlp_models.general.regions import Region
from frlp_models.general.resting import may_rest_inside
from frlp_models.general.values import Values
from frlp_models.general.zeros import JUST_PAST, places_near_zeros, zeros_in
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_LONGEST_TEXT = 200
# Even a logarithm doubles from each of these distances to the next.
_EVER_NEARER = tuple(Fraction(1, 2**bits) for bits in (40, 80, 160))
_GROWTH = Fraction(3, 2)


def check_meaning(lemma: LinearLemma, constraint: Constraint) -> None:
    signs_seen: dict[tuple[Tree, bool], Values] = {}
    slopes_seen: dict[nodes.Derivative, list[Values]] = defaultdict(list)
    integrals_seen: dict[nodes.Integral, Values] = {}
    region = Region(lemma, constraint)
    for place in *region.places(), *places_near_zeros(region):
        for node, values in Values.at_place(lemma, constraint, place).parts(constraint.slack):
            _check_defined(node, values, has_points=bool(place))
            _check_places(node, values)
            _check_keeps_sign(node, values, signs_seen)
            if isinstance(node, nodes.Derivative):
                slopes_seen[node].append(values)
            elif isinstance(node, nodes.Integral) and not _may_be_empty(node, values):
                integrals_seen.setdefault(node, values)
    for integral, values in integrals_seen.items():
        _check_between_limits(integral, values)
    for slope, seen in slopes_seen.items():
        _check_has_one_value(slope, seen)


def _check_defined(node: Tree, values: Values, has_points: bool = False) -> None:
    if fault := _fault(node, values):
        advice = "; keep away from there with `where`, or with a `domain`" * has_points
        raise InputError(f"{_text(node)} is not defined{values.place_text()}: {fault}{advice}")


def _fault(node: Tree, values: Values) -> str | None:
    def is_zero(part: Tree) -> bool:
        return values.is_zero(part) and not values.is_integrated(part)

    if (divisor := values.divisor(node)) is not None and is_zero(divisor):
        return "division by zero"
    match node:
        case nodes.Log(a) | nodes.Sqrt(a) if values.range(a).hi < 0:
            return "a root or a logarithm of a negative number"
        case nodes.Log(a) if is_zero(a) and not values.takes_log_of_zero:
            return "the logarithm of zero"
        case nodes.Power(base, exponent):
            lo, hi = values.range(exponent)
            if lo > limits.POWER or hi < -limits.POWER:
                raise InputError(f"a power must be from -{limits.POWER} to {limits.POWER}")
            is_constant = not trees.contains(exponent, nodes.Point | nodes.Unknown)
            is_whole = is_constant and lo == hi and lo % 1 == 0
            if not is_whole and values.range(base).hi < 0:
                return "a power of a negative number"
            if not is_constant and is_zero(base) and is_zero(exponent):
                return "zero to the power zero"
    return None


def _check_places(node: Tree, values: Values) -> None:
    """Its arguments, or its limits."""
    match node:
        case nodes.Call(name) | nodes.Derivative(name):
            for axis, argument in enumerate(node.arguments):
                _check_argument(argument, name, axis, values)
        case nodes.Infimum(_, lo, hi) | nodes.Supremum(_, lo, hi):
            if values.range(nodes.Difference(hi, lo)).hi < 0:
                raise InputError(
                    f"{_text(node)} needs its lower limit to be at most its upper one, and"
                    f"{values.place_text()} it is not: add that to `where`"
                )
        case nodes.Integral(_, lo, hi) if not _may_be_empty(node, values):
            _check_bounded(node, lo, _EVER_NEARER, values)
            _check_bounded(node, hi, tuple(1 - share for share in _EVER_NEARER), values)


def _may_be_empty(integral: nodes.Integral, values: Values) -> bool:
    return values.range(nodes.Difference(integral.hi, integral.lo)).holds_zero


def _check_between_limits(integral: nodes.Integral, values: Values) -> None:
    for zero, share in zeros_in(integral, values):
        for beside in share - JUST_PAST, share + JUST_PAST:
            for node, inside in values.part_way(integral, beside).parts(integral.body):
                _check_defined(node, inside)
        _check_bounded(integral, zero, tuple(share + step for step in _EVER_NEARER), values)


def _check_argument(argument: Tree, function: str, axis: int, values: Values) -> None:
    domain, (least, greatest) = values.scope.domain_along(function, axis), values.range(argument)
    is_below = greatest < values.range(domain.lo).lo
    if is_below or least > values.range(domain.hi).hi:
        side = f"below {_text(domain.lo)}" if is_below else f"above {_text(domain.hi)}"
        raise InputError(
            f"{_text(argument)} leaves the domain of {symbol_text(function)}:{values.place_text()} "
            f"it is {side}; keep it inside with `where`, or widen the domain"
        )


def _check_bounded(
    integral: nodes.Integral, limit: Tree, shares: tuple[Fraction, ...], values: Values
) -> None:
    heights = (values.part_way(integral, share).range(integral.body) for share in shares)
    sizes = [max(height.lo, -height.hi) for height in heights]
    if all(nearer > _GROWTH * farther > 0 for farther, nearer in pairwise(sizes)):
        y = symbol_text(integral.variable)
        raise InputError(
            f"{_text(integral.body)} is unbounded near {y} = {_text(limit)}{values.place_text()}, "
            f"and an integrand must be bounded: if the integral converges, substitute in it, as "
            f"{y} = u**2 turns 1/sqrt({y}) into 2"
        )


def _check_keeps_sign(node: Tree, values: Values, seen: dict[tuple[Tree, bool], Values]) -> None:
    """A continuous divisor with both signs is zero in between, as the region is convex."""
    divisor = values.divisor(node)
    if divisor is None or values.binders or trees.contains(divisor, nodes.Derivative):
        return
    if not (found := values.range(divisor)).holds_zero:
        is_positive = found.lo > 0
        seen.setdefault((divisor, is_positive), values)
        if other := seen.get((divisor, not is_positive)):
            raise InputError(
                f"{_text(node)} divides by zero somewhere, as {_text(divisor)} has one sign"
                f"{other.place_text()} and the other{values.place_text()}: "
                "state each side on its own, with `where`"
            )


def _check_has_one_value(slope: nodes.Derivative, seen: list[Values]) -> None:
    """A polyline has two slopes at a knot, and any place inside its domain may be one."""
    argument = slope.arguments[slope.axis]
    if may_rest_inside(argument, seen[0].scope.domain_along(slope.function, slope.axis), seen):
        raise InputError(
            f"{symbol_text(slope.function)} may have no derivative at {_text(argument)}, which "
            "may rest on a knot: state the condition on an interval, with `where`"
        )


def _text(tree: Tree) -> str:
    return abridged(expression_text(tree), _LONGEST_TEXT)
