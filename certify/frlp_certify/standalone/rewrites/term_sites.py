"""Where a term stands

On the way down to a term, each node is monotone in the operand that is taken. That gives the term's
side, and its region (format-rewrites.md, The term and its place).
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from ..algebra.arguments import Point
from ..basics.numbers import ONE
from ..basics.outcomes import Malformed, need
from ..formulas.extents import Extent, between, extent_of
from ..statement.expressions import (
    Envelope,
    Exp,
    Expression,
    Extremum,
    Integral,
    Log,
    Negation,
    Product,
    Quotient,
    Raised,
    Root,
    Sum,
    operands_of,
)
from ..statement.statements import UNIT, Constraint, Statement
from .term_products import regrouped, with_node_at
from .term_ranges import range_of_length, range_on
from .term_regions import TermRegion


class TermSite(NamedTuple):
    """As the term grows, the slack moves in a direction that has the sign of some `weight`."""

    constraint: Constraint
    path: tuple[int, ...]  # the side, and then an operand of each node in turn
    term: Expression
    weight: Extent
    region: TermRegion
    variables: frozenset[Point] = frozenset()  # of the integrals around the term

    def below(self, index: int) -> TermSite:
        term, operands = self.term, operands_of(self.term)
        inner = self._replace(path=(*self.path, index), term=operands[index])
        match term, index:
            case (Sum() | Extremum(), _):
                return inner
            case (Negation(), _):
                return inner.times(extent_of(-ONE))
            case (Product(), _) | (Quotient(), 0):  # A divisor has the sign of its reciprocal.
                return inner.times(range_on(operands[1 - index], self.region))
            case (Integral() as integral, 2):
                return inner.times(range_of_length(integral, self.region))._replace(
                    region=self.region.inside(integral),
                    variables=self.variables | {integral.variable},
                )
        raise Malformed("its term stands inside one that no rewrite may enter")

    def times(self, factor: Extent) -> TermSite:
        return self._replace(weight=self.weight.times(factor))

    def check_side(self, is_concave: bool) -> None:
        """A greater value here cannot harm, if the term is concave, or a smaller one, if not."""
        is_safe = self.weight.lo.sign >= 0 if is_concave else self.weight.hi.sign <= 0
        need(is_safe, "its term is not shown to stand on the side that it needs")

    def replaced_by(self, new: Expression) -> Constraint:
        both_sides = Sum((self.constraint.left, self.constraint.right))
        left, right = operands_of(with_node_at(both_sides, self.path, new))
        return self.constraint._replace(left=left, right=right)


def site_of_term(
    statement: Statement, constraint: Constraint, operator: str, number: int
) -> TermSite:
    sides = constraint.left, constraint.right
    paths = list(paths_to(operator, Sum(sides), ()))
    need(0 <= number < len(paths), "there is no such term")
    side, *steps = paths[number]
    of_left = {">=": extent_of(ONE), "<=": extent_of(-ONE), "==": between(-ONE, ONE)}
    weight = of_left[constraint.relation].scaled(-ONE if side else ONE)
    domains = {point: constraint.domains.get(point, UNIT) for point in constraint.points()}
    region = TermRegion(statement.unknowns).with_points(domains).where(constraint.where)
    site = TermSite(constraint, (side,), sides[side], weight, region)
    if constraint.name is None and (quotient := statement.quotient()) and steps[:1] == [0]:
        site, steps = site._replace(path=(0, 0), term=quotient.dividend), steps[1:]  # over D > 0
    for index in steps:
        site = site.below(index)
    whole, to_curve = regrouped(site.term)
    site = site._replace(constraint=site.replaced_by(whole), term=whole)
    for index in to_curve:
        site = site.below(index)
    return site


def operator_of(node: Expression) -> str | None:
    """As the file spells it, if a rewrite may name it."""
    if isinstance(node, Extremum):
        return "min" if node.is_minimum else "max"
    if isinstance(node, Envelope):
        return "inf" if node.is_infimum else "sup"
    spellings = {Product: "*", Quotient: "/", Raised: "^", Root: "sqrt", Exp: "exp", Log: "log"}
    return spellings.get(type(node))


def paths_to(operator: str, node: Expression, path: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    if operator_of(node) == operator:
        yield path
    for index, operand in enumerate(operands_of(node)):
        yield from paths_to(operator, operand, (*path, index))
