"""Minima and maxima

A min or max is removed by cases (format.md, Minima). Outside an integral, it is one of its
options. Inside one, it is one option up to some split, and the other option from there on. Two
facts follow, for all unknowns that meet their declarations. A proof by weights speaks of no others,
and a proof by functions checks the declarations beside the cases, in `check_solution`.

A. At each point of the domain, the slack equals that of some case, at some place of the splits.
   So a constraint holds if all its cases do. A proof by functions rests on this.
B. If each factor has its sign, the slack is at most that of any case, wherever the splits are.
   A proof by weights rests on this, and so does a counterexample.
"""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple, Protocol

from ..algebra.arguments import (
    Argument,
    AtPoint,
    Condition,
    Point,
    has_interior,
    is_implied,
    points_in,
    slopes_in,
)
from ..algebra.integrals import integrate
from ..algebra.terms import Monomial, Terms, product_of, sum_of
from ..basics.intervals import lower_end, upper_end
from ..basics.numbers import ONE
from ..basics.outcomes import Malformed, PastLimit, need
from ..output.names import name_text
from .expressions import (
    Expression,
    Extremum,
    Integral,
    Literal,
    Negation,
    Product,
    Quotient,
    Sum,
    as_argument,
    contains,
    expand,
    expand_known,
    free_points,
    is_known,
)
from .statements import Case, Constraint, Factor, Statement

MOST_CASES = 1024
MINUS_ONE = Literal(-ONE)


class Chooser(Protocol):
    """Says which cases to form."""

    def options(self, node: Extremum) -> Sequence[int]: ...

    def split(self, lo: Argument, hi: Argument) -> Argument: ...


class EveryChoice:
    """Forms all the cases of fact A."""

    def __init__(self) -> None:
        self.serial_numbers = count(1)

    def options(self, node: Extremum) -> Sequence[int]:
        return range(len(node.options))

    def split(self, lo: Argument, hi: Argument) -> Argument:
        """A new point, unless the limits are equal and leave it only one place."""
        if lo == hi:
            return lo
        return AtPoint(Point(f"split {next(self.serial_numbers)}", is_ours=True))


class Multiple(NamedTuple):
    """factor * node."""

    factor: Factor
    node: Expression


def multiples_in(node: Expression, factor: Factor = ()) -> list[Multiple]:
    """They add up to factor * node. Sums and products that hide a min or max are opened."""
    if not contains(node, Extremum):
        return [Multiple(factor, node)]
    match node:
        case Sum(summands):
            return [each for summand in summands for each in multiples_in(summand, factor)]
        case Negation(operand):
            return multiples_in(operand, (*factor, MINUS_ONE))
        case Product(left, right):
            need(is_known(left) or is_known(right), "both sides of a product have unknowns")
            known, other = (left, right) if is_known(left) else (right, left)
            return multiples_in(other, (*factor, known))
        case Quotient(dividend, divisor):
            return multiples_in(dividend, (*factor, Quotient(Literal(ONE), divisor)))
    return [Multiple(factor, node)]


def factor_terms(factor: Factor) -> Terms:
    return product_of([expand_known(multiplicand) for multiplicand in factor])


def signed_factor(node: Extremum, factor: Factor) -> Factor:
    """What must be >= 0 for fact B. A max is the negative of a min."""
    return factor if node.is_minimum else (*factor, MINUS_ONE)


def sum_of_cases(cases: Iterable[Case]) -> Case:
    cases = list(cases)
    return Case(
        sum_of(case.slack for case in cases),
        [condition for case in cases for condition in case.conditions],
        [factor for case in cases for factor in case.factors],
        [choice for case in cases for choice in case.choices],
    )


def cap_and_moving_option(node: Extremum, y: Point) -> tuple[Terms, Terms]:
    """The node's two options. The first of them, the cap, does not depend on y."""
    left, right = map(expand, node.options)
    if y in left.points():
        need(y not in right.points(), f"both options of a min or max depend on {name_text(y.name)}")
        return right, left
    if y in right.points():
        return left, right
    # Neither depends on y, so either is a sound cap. But a case must mean what it does in
    # format.md, Minima, where an option from which y cancels, as y - y, is the moving one.
    is_written_in_right = y in free_points(node.options[1])
    return (left, right) if is_written_in_right else (right, left)


class CaseMaker:
    """Forms the cases of one constraint. It meets each min and max from left to right."""

    def __init__(self, statement: Statement, constraint: Constraint, chooser: Chooser) -> None:
        self.statement = statement
        self.constraint = constraint
        self.where = constraint.conditions()
        self.chooser = chooser

    def cases(self) -> list[Case]:
        slack = self.constraint.slack()
        if self.constraint.relation == "==" and contains(slack, Extremum):
            raise Malformed(f"{self.constraint.title()} has both == and a min or max")
        domain = Case(Terms(), self.where)
        return [sum_of_cases([domain, case]) for case in self.cases_of(slack, ())]

    def cases_of(self, expression: Expression, factor: Factor) -> list[Case]:
        """The cases of factor * expression: one for each way to pick a case of every summand."""
        cases = [Case(Terms(), [])]
        for multiple in multiples_in(expression, factor):
            further = self.cases_of_multiple(multiple)
            self.check_count(len(cases) * len(further))
            cases = [sum_of_cases([a, b]) for a in cases for b in further]
        return cases

    def check_count(self, number_of_cases: int) -> None:
        if number_of_cases > MOST_CASES:
            raise PastLimit(f"{self.constraint.title()} has over 1,024 choices")

    def cases_of_multiple(self, multiple: Multiple) -> list[Case]:
        factor, node = multiple
        if isinstance(node, Extremum):
            cases = []
            for index in self.chooser.options(node):
                noted = Case(Terms(), [], [signed_factor(node, factor)], [index])
                of_option = self.cases_of(node.options[index], factor)
                cases += [sum_of_cases([noted, case]) for case in of_option]
                self.check_count(len(cases))
            return cases
        if isinstance(node, Integral) and contains(node, Extremum):
            return [self.case_of_integral(node, factor)]
        return [Case(factor_terms(factor) * expand(node), [])]

    def case_of_integral(self, integral: Integral, outer_factor: Factor) -> Case:
        """The one case of outer_factor * integral, with a split for each min or max in it."""
        y = integral.variable
        lo, hi = as_argument(integral.lo), as_argument(integral.hi)
        need(has_interior(self.where), "a domain has no interior")
        if not is_implied(Condition(lo, hi), self.where):
            is_reversed = is_implied(Condition(hi, lo), self.where)
            need(is_reversed, "the limits of an integral of a min or max are in no fixed order")
            lo, hi = hi, lo
            outer_factor = (*outer_factor, MINUS_ONE)

        areas = []
        conditions = []
        factors = []
        splits = []
        for factor, node in multiples_in(integral.body):
            weight = factor_terms(factor)
            if isinstance(node, Extremum):
                first, second = self.options_in_order(node, y)
                split = self.chooser.split(lo, hi)
                splits.append(split)
                areas.append(integrate(weight * first, y, lo, split))
                areas.append(integrate(weight * second, y, split, hi))
                conditions += [Condition(lo, split), Condition(split, hi)]
                factors.append(signed_factor(node, (*outer_factor, *factor)))
            else:
                need(not contains(node, Extremum), "a min or max is nested in an integral")
                areas.append(integrate(weight * expand(node), y, lo, hi))
        return Case(factor_terms(outer_factor) * sum_of(areas), conditions, factors, splits)

    def options_in_order(self, node: Extremum, y: Point) -> tuple[Terms, Terms]:
        """The node is the first of these for y below some split, and the second above it."""
        need(len(node.options) == 2, "a min or max inside an integral must have two options")
        is_nested = any(contains(option, Extremum) for option in node.options)
        need(not is_nested, "a min or max is nested in an integral")
        cap, moving = cap_and_moving_option(node, y)

        # A rising option is the smaller one until it crosses the cap, and the larger from then on.
        is_rising = self.direction_of(moving, y) > 0
        moving_comes_first = node.is_minimum == is_rising
        return (moving, cap) if moving_comes_first else (cap, moving)

    def direction_of(self, terms: Terms, y: Point) -> int:
        """1 only if no term falls as y grows, and -1 only if no term rises."""
        directions = set()
        for monomial, number in terms:
            if y in monomial.points():
                sign = 1 if lower_end(number) >= 0 else -1 if upper_end(number) <= 0 else 0
                directions.add(sign * self.direction_of_monomial(monomial, y))
        if directions <= {1}:
            return 1
        if directions == {-1}:
            return -1
        name = name_text(y.name)
        raise Malformed(f"an option of a min or max is not monotone in {name} by inspection")

    def direction_of_monomial(self, monomial: Monomial, y: Point) -> int:
        """That of a lone shape of y, or of a lone value of a function. For all else it is 0.

        A function's direction is the declared one, which is why facts A and B assume it.
        """
        if monomial.unknown is None:
            shapes = dict(monomial.shapes)
            return shapes[y].direction() if shapes.keys() == {y} else 0
        name, slots = monomial.unknown
        if monomial.shapes or any(slot.operations for slot in slots):
            return 0
        axes = [axis for axis, slot in enumerate(slots) if y in points_in([slot.argument])]
        if len(axes) != 1:
            return 0
        (axis,) = axes
        direction = self.statement.unknowns[name].slope_rules[axis].direction()
        return direction if slopes_in(slots[axis].argument)[y] > 0 else -direction


def cases_of_minima(statement: Statement, constraint: Constraint) -> list[Case]:
    """The constraint holds if all of these do, by fact A."""
    return CaseMaker(statement, constraint, EveryChoice()).cases()
