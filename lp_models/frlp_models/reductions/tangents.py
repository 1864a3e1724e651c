"""A convex function of an unknown is the supremum of its tangents, and a concave one the infimum.

Each tangent is linear in the unknown. The declared bounds say which tangents can touch, and those
are numbered by one point of [0, 1]. Any further tangent does no harm, so ranges round outward.
"""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.formulas.ranges import Range
from frlp_models.base import limits
from frlp_models.base.errors import NotLinear
from frlp_models.base.names import symbol_text
from frlp_models.reductions.places import CONCAVE, CONVEX, Place
from frlp_models.reductions.ranges import Bounds, range_of
from frlp_models.reductions.rewriter import Rewriter
from frlp_models.reductions.steps import Step
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import lone_scalar
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

Sweep = Callable[[Range], Tree]  # what runs over at least this range, as a point runs from 0 to 1

_ONE, _TWO = Fraction(1), Fraction(2)


class Tangents(NamedTuple):
    """The term is the supremum of line/factor over the point if it is convex, or else the infimum.

    The factor is ≥ 0. It is None for 1, and is there for a tangent that may be upright.
    """

    noun: str  # what an auxiliary for the term is called
    bend: int
    values: Range  # of the term
    line: Tree
    factor: Tree | None = None


class CurvedTerm:
    """A quotient by u, a power of u, √u or log u, where u has an unknown."""

    def accepts(self, term: Tree) -> bool:
        return (u := _operand(term)) is not None and trees.has_unknown(u)

    def apply(self, term: Tree, place: Place, rewriter: Rewriter) -> Tree:
        if isinstance(term, nodes.Quotient) and (kept := _kept_quotient(term, place, rewriter)):
            return kept
        if isinstance(term, nodes.Quotient) and term.dividend != 1:
            product = nodes.Product(term.dividend, nodes.Quotient(_ONE, term.divisor))
            return rewriter.within(product, place)
        draft, point = rewriter.draft, rewriter.new_point("s")

        def sweep(values: Range) -> Tree:
            return _sweep(draft.as_bounds(values), point)

        noun, bend, values, line, factor = _tangents_of(term, sweep, draft.unknowns, place.scope)
        place.check_allows(bend, term)
        if rewriter.may_add_point(place) and factor is None:
            reason = f"its constraint is required for the tangent at every {symbol_text(point)}"
            draft.steps.append(Step(line, term, reason))
            return line
        if earlier := draft.earlier_auxiliary(term, place):
            return earlier.tree
        side = "below" if bend == CONCAVE else "above"
        reason = f"it need only lie {side} each tangent"
        auxiliary = draft.add_auxiliary(noun, term, bend, values, place, reason)
        draft.add_definition(auxiliary.definition(line, factor))
        return auxiliary.tree


def _operand(term: Tree) -> Tree | None:
    match term:
        case nodes.Quotient(_, u) | nodes.Power(u, _) | nodes.Sqrt(u) | nodes.Log(u):
            return u
    return None


def _kept_quotient(term: nodes.Quotient, place: Place, rewriter: Rewriter) -> Tree | None:
    """The whole objective, or a quotient by a scalar, stays one unless it has tangents."""
    is_objective = rewriter.is_whole_objective(term)
    if not (is_objective or lone_scalar(term.divisor)) or _has_tangents(term, place, rewriter):
        return None
    if is_objective:  # its divisor is positive
        return replace(term, dividend=rewriter.within(term.dividend, place))
    return replace(term, dividend=rewriter.factor(term.dividend, term.divisor, place))


def _has_tangents(term: nodes.Quotient, place: Place, rewriter: Rewriter) -> bool:
    draft = rewriter.draft
    if trees.has_unknown(term.dividend) or trees.needs_cases(term.dividend):
        return False
    if draft.holds_multiplier(term.divisor):
        return False
    is_on_its_side = place.times(rewriter.sign_of(term.dividend, place)).allows(CONVEX)
    return is_on_its_side and range_of(term.divisor, draft.unknowns, place.scope).lo > 0


def _tangents_of(term: Tree, sweep: Sweep, statement: LinearLemma, scope: Scope) -> Tangents:
    u = _operand(term)
    assert u is not None
    scope.form(u)  # which refuses one that is not linear
    values, power = range_of(u, statement, scope), _exponent(term, statement)

    def need(holds: bool, where: str) -> None:
        if not holds:
            raise NotLinear(
                f"{expression_text(term)} is linear only through its tangents, and for those the "
                f"declared bounds must keep {expression_text(u)} {where}"
            )

    need(values.lo <= values.hi, "within a range that is not empty")
    need(power not in (-1, None) or values.lo > 0, "above a positive number")
    need(power == -1 or values.is_bounded, "within a finite range")
    if power is None:
        return _of_logarithm(u, sweep, values.log())
    need(power % 2 == 0 or values.lo >= 0, "from going below 0")
    if power == -1:
        return _of_inverse(u, sweep, values.raised(power))
    if power < 1:
        return _of_root(u, sweep, values.raised(power))
    return _of_power(u, sweep, values, int(power))


def _of_inverse(u: Tree, sweep: Sweep, values: Range) -> Tangents:
    """1/u ≥ 2s − s²u, with equality where s = 1/u."""
    s = sweep(values)
    line = nodes.Difference(nodes.Product(_TWO, s), nodes.Product(nodes.Power(s, _TWO), u))
    return Tangents("inverse", CONVEX, values, line)


def _of_logarithm(u: Tree, sweep: Sweep, values: Range) -> Tangents:
    """log u ≤ u·e^(−s) + s − 1, with equality where s = log u."""
    s = sweep(values)
    line = nodes.Sum((nodes.Product(nodes.Exp(nodes.Negation(s)), u), s, nodes.Negation(_ONE)))
    return Tangents("logarithm", CONCAVE, values, line)


def _of_root(u: Tree, sweep: Sweep, values: Range) -> Tangents:
    """2s·√u ≤ u + s², with equality where s = √u."""
    s = sweep(values)
    line = nodes.Sum((u, nodes.Power(s, _TWO)))
    return Tangents("root", CONCAVE, values, line, nodes.Product(_TWO, s))


def _of_power(u: Tree, sweep: Sweep, ends: Range, k: int) -> Tangents:
    """u^k ≥ k·s^(k − 1)·u − (k − 1)·s^k, with equality where s = u."""
    s, power = sweep(ends), Fraction(k)
    slope = nodes.Product(power, s if k == 2 else nodes.Power(s, power - 1))
    drop = nodes.Power(s, power) if k == 2 else nodes.Product(power - 1, nodes.Power(s, power))
    line = nodes.Difference(nodes.Product(slope, u), drop)
    values = ends.raised(power)
    return Tangents("square" if k == 2 else "power", CONVEX, values, line)


def _exponent(term: Tree, statement: LinearLemma) -> Fraction | None:
    """None for a logarithm."""
    match term:
        case nodes.Quotient():
            return -_ONE
        case nodes.Sqrt():
            return Fraction(1, 2)
        case nodes.Power(_, k):
            power = statement.scope.constant(k, "a power").as_fraction()
            if power is None or power not in (-1, Fraction(1, 2), *range(2, limits.DEGREE + 1)):
                raise NotLinear(
                    f"{expression_text(term)} is not linear: the power of an unknown may be -1, "
                    f"1/2, or a whole number from 2 to {limits.DEGREE}"
                )
            return power
    return None


def _sweep(ends: Bounds, point: str) -> Tree:
    start, end = ends
    assert start is not None and end is not None
    rise = (
        nodes.Point(point) if end - start == 1 else nodes.Product(end - start, nodes.Point(point))
    )
    return nodes.Sum((start, rise)) if start else rise
