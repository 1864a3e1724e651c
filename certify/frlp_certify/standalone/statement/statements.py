"""Statements

A lemma declares unknown functions and scalars, constraints on them, and an objective (format.md,
Statement). Its optimum is the best objective over all unknowns that meet all of this.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..algebra.arguments import Argument, Condition, Point, Strip, condition_of, points_in
from ..algebra.terms import Terms
from ..basics.intervals import Number, lower_end, upper_end
from ..basics.numbers import ONE, ZERO
from ..output.names import quoted
from .expressions import (
    Call,
    Derivative,
    Exp,
    Expression,
    Infinity,
    Known,
    KnownDivisor,
    Literal,
    Negation,
    Quotient,
    Sum,
    as_affine,
    contains,
    free_points,
    nodes_of,
)

RISING = ("increasing", "nondecreasing")
FALLING = ("decreasing", "nonincreasing")


class End(NamedTuple):
    written: Expression
    value: Number


class Domain(NamedTuple):
    """A closed interval, whose ends are known to rise, or a half-line.

    The upper end of a half-line has no value of its own, and only a cutoff may take one.
    """

    lo: End
    hi: End

    def is_endless(self) -> bool:
        return isinstance(self.hi.written, Infinity)

    def is_unit(self) -> bool:
        return self.lo.value == 0 and self.hi.value == 1

    def width(self) -> Expression:
        return Sum((self.hi.written, Negation(self.lo.written)))


UNIT = Domain(End(Literal(ZERO), ZERO), End(Literal(ONE), ONE))


class Bounds(NamedTuple):
    """None is an open end."""

    lo: End | None
    hi: End | None


class SlopeRule(NamedTuple):
    """What is declared about a function along one of its arguments."""

    monotone: str | None
    slope: Bounds

    def direction(self) -> int:
        """1 only if a function with this rule cannot fall, -1 only if it cannot rise, or else 0.

        This speaks of the declaration, not of a given table: `check_declaration` ties the two.
        Where both are true, format.md, Functions and scalars, says which is taken.
        """
        if self.monotone in RISING:
            return 1
        if self.monotone in FALLING:
            return -1
        if self.slope.lo is not None and lower_end(self.slope.lo.value) >= 0:
            return 1
        if self.slope.hi is not None and upper_end(self.slope.hi.value) <= 0:
            return -1
        return 0


class Declaration(NamedTuple):
    """An unknown function, with a slope rule for each argument. A scalar has no arguments."""

    name: str
    bounds: Bounds
    slope_rules: Sequence[SlopeRule] = ()
    is_convex: bool = False
    is_concave: bool = False
    domain: Sequence[Domain] = ()  # for each argument, or empty if all range over [0, 1]

    def domain_along(self, axis: int) -> Domain:
        return self.domain[axis] if self.domain else UNIT

    @property
    def arity(self) -> int:
        return len(self.slope_rules)


class Constraint(NamedTuple):
    name: str | None  # None for the goal
    left: Expression
    relation: str
    right: Expression
    where: Sequence[tuple[Expression, Expression]] = ()
    is_stricter: bool = False  # A restriction made it ask more, so its failure refutes nothing.
    domains: Mapping[Point, Domain] = {}  # of the points that do not range over [0, 1]
    is_premise: bool = False  # The other constraints mean what was stated only if this one holds.
    strictly: Sequence[tuple[Expression, Expression]] = ()  # a < b, only if it is enclosed

    def title(self) -> str:
        return "the goal" if self.name is None else quoted(self.name)

    def slack(self) -> Expression:
        """The constraint says that this is >= 0, or, if it is an equation, that it is 0."""
        difference = Sum((self.left, Negation(self.right)))
        return Negation(difference) if self.relation == "<=" else difference

    def is_irrational(self) -> bool:
        return contains(self.slack(), Exp, Known, KnownDivisor)

    def conditions(self) -> list[Condition]:
        return [condition_of(as_affine(a), as_affine(b)) for a, b in self.where]

    def expressions(self) -> list[Expression]:
        sides = (side for pair in (*self.where, *self.strictly) for side in pair)
        return [self.left, self.right, *sides]

    def points(self) -> set[Point]:
        return {point for expression in self.expressions() for point in free_points(expression)}


class Statement(NamedTuple):
    parameters: Mapping[str, Fraction]
    unknowns: Mapping[str, Declaration]
    constraints: Mapping[str, Constraint]
    sign: int
    objective: Expression
    is_goal_stricter: bool = False
    has_objective: bool = True  # If not, it is read as a maximum of 0, which any solution reaches.

    def goal(self, bound: Fraction) -> Constraint:
        """The constraint that the objective is at least as good as the bound."""
        goal = Constraint(None, self.objective, ">=" if self.sign > 0 else "<=", Literal(bound))
        return goal._replace(is_stricter=self.is_goal_stricter)

    def quotient(self) -> Quotient | None:
        """The objective, if it is divided by an unknown. That divisor must then be positive."""
        objective = self.objective
        if isinstance(objective, Quotient) and contains(objective.divisor, Call, Derivative):
            return objective
        return None

    def domains(self) -> list[Domain]:
        """All that are declared."""
        of_points = [d for each in self.constraints.values() for d in each.domains.values()]
        return [d for each in self.unknowns.values() for d in each.domain] + of_points

    def uses(self, kind: type) -> bool:
        """Whether a node of this kind occurs anywhere."""
        return any(isinstance(node, kind) for node in self.nodes())

    def nodes(self) -> list[Expression]:
        expressions = [self.objective, *(end.written for d in self.domains() for end in d)]
        for constraint in self.constraints.values():
            expressions += constraint.expressions()
        for declaration in self.unknowns.values():
            for bounds in declaration.bounds, *(rule.slope for rule in declaration.slope_rules):
                expressions += [end.written for end in bounds if end is not None]
        return [node for each in expressions for node in nodes_of(each)]


Factor = tuple[Expression, ...]  # a product of known expressions


class Case(NamedTuple):
    """A slack with no min or max, multiplied out, and the conditions that give its domain.

    A constraint that has no min or max is one case, with no factors.
    """

    slack: Terms
    conditions: Sequence[Condition]
    factors: Sequence[Factor] = ()  # for each min, what multiplies it; for a max, the negative
    choices: Sequence[int | Argument] = ()  # for each min or max, its option's index or its split
    strips: Sequence[Strip] = ()  # further conditions, from the face rule

    def points(self) -> set[Point]:
        sides = [x for a, b in self.conditions if a != b for x in (a, b)]
        sides += [x for a, b, _ in self.strips for x in (a, b)]
        return self.slack.points() | points_in(sides)

    def where(self, condition: Condition) -> "Case":
        return self._replace(conditions=[*self.conditions, condition])
