"""Where a ceiling may put weight: the faces of each inequality, and the knots that they need.

A *face* is the part of an inequality's domain where some of its conditions are equalities, as the
diagonal p = q is a face of p ≤ q. The whole domain counts as one.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from frlp_models.algebra import domain
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.forms import ZERO
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.statement.statement import Inequality, Statement
from frlp_models.syntax import nodes, trees

_MOST_FACES = 64  # of one branch; those with the fewest ties come first


@dataclass(frozen=True)
class Face:
    """One branch of a constraint, with some of its points tied. It says that sign·form ≥ 0."""

    inequality: Inequality
    changes: Mapping[str, Argument]  # what each tied point equals
    sign: int
    is_goal: bool  # the goal's bound is left out of its form

    @property
    def unit(self) -> Fraction:
        """A signed power of two that brings the largest coefficient of an unknown near 1."""
        form = self.inequality.form
        sizes = [abs(c) for term, c in form if term.unknown] or [abs(c) for _, c in form]
        return self.sign / power_of_two_near(max(sizes, default=Fraction(1)))


def power_of_two_near(number: Fraction) -> Fraction:
    """Within a factor of 2 of its size."""
    return Fraction(2) ** (number.numerator.bit_length() - number.denominator.bit_length())


def faces_of(statement: Statement, budget: Budget) -> list[Face]:
    faces, goal = [], statement.goal(Fraction(0))
    for constraint in (*statement.constraints, goal):
        slack = statement.slack(constraint)
        for branch in statement.branches(constraint):
            form, between_limits = slack.resolved(iter(branch.choices))
            conditions = statement.conditions(constraint) + between_limits
            for changes, kept in _ties(conditions, budget):
                tied = form.substituted(changes)
                used = tied.points.union(side.point for pair in kept for side in pair)
                points = tuple(sorted(used - {""}))
                inequality = Inequality(constraint, branch.choices, tied, kept, points)
                signs = (1, -1) if branch.is_equality else (1,)
                faces += [Face(inequality, changes, sign, constraint is goal) for sign in signs]
    return faces


def _ties(
    conditions: Sequence[Condition], budget: Budget
) -> Iterator[tuple[dict[str, Argument], tuple[Condition, ...]]]:
    """Each way to make conditions between two points equalities, with the conditions left.

    Whole cells stay a cell's width away from such a face, which would cost a first-order error.
    A face against a constant needs no tie, as a knot is a site too.
    """
    pending = [list(conditions)]
    seen: list[dict[str, Argument]] = []
    while pending and len(seen) < _MOST_FACES:
        budget.check()
        current = pending.pop(0)
        changes = domain.forced_points(current)
        if changes in seen:
            continue
        seen.append(changes)
        kept = domain.essential(
            [(a.substituted(changes), b.substituted(changes)) for a, b in current]
        )
        yield changes, kept
        pending += [[*current, (b, a)] for a, b in kept if a.point and b.point]


def required_knots(statement: Statement, faces: Sequence[Face]) -> Grid:
    """The constants that must be knots, with their mirror images."""
    arguments = [value for face in faces for value in face.changes.values()]
    for constraint in (*statement.constraints, statement.goal(Fraction(0))):
        arguments += [side for pair in statement.conditions(constraint) for side in pair]
        for node in trees.walk(constraint.slack):
            if isinstance(node, nodes.Call):
                arguments += map(statement.scope.argument, node.arguments)
            elif isinstance(node, nodes.Integral):
                arguments += map(statement.scope.argument, (node.lo, node.hi))
    constants = Grid.through(argument.at(ZERO) for argument in arguments if argument.is_constant)
    return constants.symmetric
