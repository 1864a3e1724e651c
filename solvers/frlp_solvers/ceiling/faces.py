"""Where a ceiling may put weight: the faces of each inequality, and the knots that they need.

A *face* is the part of an inequality's domain where some of its conditions are equalities, as the
diagonal p = q is a face of p ≤ q. The whole domain counts as one.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from frlp_certify.ceiling.scope import (
    differentiated_points,
    has_derivative_on_diagonal,
    has_rough_factor,
)
from frlp_certify.ceiling.slope_constraints import Rule, SlopeConstraint
from frlp_models.algebra import domain
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.forms import ZERO, Form
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.statement.lemma import Constraint, FunctionSpec
from frlp_models.statement.linear_lemma import Inequality, LinearLemma
from frlp_models.syntax import nodes, trees

_MOST_FACES = 64  # of one branch; those with the fewest ties come first


@dataclass(frozen=True)
class Face:
    """One branch of a constraint, with some of its points tied. It says that sign·form ≥ 0."""

    inequality: Inequality
    changes: Mapping[str, Argument]  # what each tied point equals
    sign: int
    # None is the goal, whose bound is left out of its form.
    source: Constraint | SlopeConstraint | None
    on_cells: frozenset[str]  # the points that a derivative keeps off the knots

    @property
    def is_goal(self) -> bool:
        return self.source is None


def faces_of(statement: LinearLemma, budget: Budget) -> list[Face]:
    """All but those that a derivative bars."""
    faces = [face for c in statement.constraints for face in _faces(statement, c, c, budget)]
    faces += _faces(statement, statement.goal(Fraction(0)), None, budget)
    for slope in _slopes_to_diagonals(statement, faces):
        whole_domain = next(_faces(statement, slope.constraint(statement), slope, budget))
        faces.append(whole_domain)
    return faces


def _faces(
    statement: LinearLemma,
    constraint: Constraint,
    source: Constraint | SlopeConstraint | None,
    budget: Budget,
) -> Iterator[Face]:
    slack = statement.slack(constraint)
    for branch in statement.branches(constraint):
        form, between_limits = slack.resolved(iter(branch.choices))
        conditions = statement.conditions(constraint) + between_limits
        for changes, kept in _ties(conditions, budget):
            tied = form.substituted(changes)
            on_cells = differentiated_points(statement, constraint, changes)
            if on_cells is None or has_derivative_on_diagonal(tied) or has_rough_factor(tied):
                continue
            # The checker asks for a site for each point of a condition, even of one like p ≤ p.
            sides = (side.substituted(changes) for pair in conditions for side in pair)
            used = tied.points.union(side.point for side in sides)
            points = tuple(sorted(used - {""}))
            inequality = Inequality(constraint, branch.choices, tied, kept, points)
            for sign in (1, -1) if branch.is_equality else (1,):
                yield Face(inequality, changes, sign, source, frozenset(on_cells))


def slope_points(statement: LinearLemma) -> tuple[str, str]:
    return trees.fresh_name("x", set(statement.names)), trees.fresh_name("y", set(statement.names))


def slope_constraints_of(
    statement: LinearLemma, spec: FunctionSpec, at: tuple[Argument, ...]
) -> Iterator[SlopeConstraint]:
    """All that is declared of the function's slopes, once each."""
    for axis, direction in enumerate(statement.directions(spec)):
        rules: list[Rule] = ["direction"] if direction else []
        least, greatest = statement.range_forms(spec.slope[axis])
        if least is not None and not (direction > 0 and least == Form()):
            rules.append("least slope")
        if greatest is not None and not (direction < 0 and greatest == Form()):
            rules.append("greatest slope")
        yield from (SlopeConstraint(spec.name, axis, rule, at) for rule in rules)


def _slopes_to_diagonals(
    statement: LinearLemma, faces: Sequence[Face]
) -> Iterator[SlopeConstraint]:
    """A function may jump on a diagonal, so only these tie its values there to those beside it."""
    diagonals = {
        (unknown.name, unknown.arguments[0].sign == unknown.arguments[1].sign)
        for face in faces
        for unknown in face.inequality.form.unknowns
        if [operator.kind for operator in unknown.operators] == ["value", "value"]
        if unknown.arguments[0].point and unknown.arguments[0].point == unknown.arguments[1].point
    }
    on_line, beside = map(Argument, slope_points(statement))
    for spec in statement.functions:
        for is_rising in True, False:
            if (spec.name, is_rising) not in diagonals:
                continue
            at = on_line, on_line if is_rising else on_line.mirrored()
            for slope in slope_constraints_of(statement, spec, at):
                yield from _to_and_from(slope, beside)


def _to_and_from(slope: SlopeConstraint, beside: Argument) -> Iterator[SlopeConstraint]:
    """The rise from its place to one beside it, and that from there up to the place."""
    axis, at = slope.axis, slope.at
    yield replace(slope, to=beside)
    yield replace(slope, at=(*at[:axis], beside, *at[axis + 1 :]), to=at[axis])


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


def required_knots(statement: LinearLemma, faces: Sequence[Face]) -> Grid:
    """The constants that must be knots, with their mirror images."""
    arguments = [value for face in faces for value in face.changes.values()]
    for constraint in (*statement.constraints, statement.goal(Fraction(0))):
        arguments += [side for pair in statement.conditions(constraint) for side in pair]
        for node, scope in statement.scope_of(constraint).walk(constraint.slack):
            if isinstance(node, nodes.Call | nodes.Derivative):
                arguments += scope.arguments(node)
            elif isinstance(node, nodes.Integral):
                arguments += scope.limits(node)
    if statement.has_surfaces:  # so that no cell lies on both diagonals
        arguments.append(Argument.constant(Fraction(1, 2)))
    constants = Grid.through(argument.at(ZERO) for argument in arguments if argument.is_constant)
    return constants.symmetric
