"""Where a ceiling may put weight: the faces of each inequality, and the knots that they need.

A *face* is the part of an inequality's domain where some of its conditions are equalities, as the
diagonal p = q is a face of p ≤ q. The whole domain counts as one.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from fractions import Fraction

from frlp_certify.ceiling.scope import (
    differentiated_points,
    has_derivative_on_diagonal,
    has_rough_factor,
    shares_a_point,
    with_affine_arguments,
)
from frlp_certify.ceiling.slope_constraints import Rule, SlopeConstraint
from frlp_models.algebra import domain
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.forms import Form, Unknown
from frlp_models.algebra.polytopes import deepest
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.functions.grid import Grid
from frlp_models.statement.lemma import Constraint, FunctionSpec
from frlp_models.statement.linear_lemma import Inequality, LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_solvers.functions.charts import ends_of_reach
from frlp_solvers.functions.polylines import moved_arguments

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
    """All but those that a derivative bars, and those that no ceiling can weight."""
    faces = [face for c in statement.constraints for face in _faces(statement, c, c, budget)]
    faces += _faces(statement, statement.goal(Fraction(0)), None, budget)
    faces = _without_slanted_lines(statement, faces)
    for slope in [*_slopes_to_diagonals(statement, faces), *_slopes_as_rows(statement, faces)]:
        whole_domain = next(_faces(statement, slope.constraint(statement), slope, budget))
        faces.append(whole_domain)
    return faces


def _without_slanted_lines(statement: LinearLemma, faces: Sequence[Face]) -> list[Face]:
    """A function of two arguments may have affine arguments, or lie along diagonals, but not both.

    What the whole domains ask for comes first.
    """
    goal = statement.branches(statement.goal(Fraction(0)))
    affine = with_affine_arguments(branch.form for branch in (*statement.inequalities, *goal))

    def is_allowed(use: Unknown) -> bool:
        if use.name in affine:
            return not shares_a_point(use)
        return len(use.operators) < 2 or all(x.is_plain for x in use.arguments)

    return [face for face in faces if all(map(is_allowed, face.inequality.form.unknowns))]


def _slopes_as_rows(statement: LinearLemma, faces: Sequence[Face]) -> Iterator[SlopeConstraint]:
    """A function with knots of its own has no columns between which a site could lie."""
    affine = with_affine_arguments(face.inequality.form for face in faces)
    for spec in (spec for spec in statement.functions if spec.name in affine):
        at = tuple(map(Argument, slope_points(statement)[: spec.arity]))
        slopes = slope_constraints_of(statement, spec, at)
        yield from (slope for slope in slopes if spec.arity > 1 or slope.rule != "direction")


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
        for changes, kept in _ties(conditions, form.differentiated_arguments, budget):
            try:
                tied = form.substituted(changes)
            except InputError:  # a known formula cannot follow every slanted face
                continue
            on_cells = differentiated_points(statement, constraint, changes)
            if on_cells is None or has_derivative_on_diagonal(tied) or has_rough_factor(tied):
                continue
            # The checker asks for a site for each point of a condition, even of one like p ≤ p.
            sides = (side.substituted(changes) for pair in conditions for side in pair)
            points = tuple(sorted(tied.points.union(*(side.points for side in sides))))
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
        if shares_a_point(unknown)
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
    conditions: Sequence[Condition], differentiated: Set[Argument], budget: Budget
) -> Iterator[tuple[dict[str, Argument], tuple[Condition, ...]]]:
    """Each way to make conditions between two points equalities, with the conditions left.

    Whole cells stay a cell's width away from such a face, which would cost a first-order error.
    A face against a constant needs no tie, as a knot is a site too. But a derivative keeps its
    points off the knots, so one at p + q needs the faces on which p or q is at an end.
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
        kept = domain.essential(domain.conditions_with(current, changes))
        yield changes, kept
        pending += [[*current, (b, a)] for a, b in kept if a.points and b.points]
        moving = (x.substituted(changes).points for x in differentiated)
        for point in sorted({point for points in moving if len(points) > 1 for point in points}):
            pending += [[*current, (b, a)] for a, b in _ends_of(point, kept)]


def _ends_of(point: str, conditions: Sequence[Condition]) -> list[Condition]:
    """The conditions in this point alone whose edges the domain reaches, with those of [0, 1]."""
    zero, one, x = Argument.constant(0), Argument.constant(1), Argument(point)
    ends = [(zero, x), (x, one), *(c for c in conditions if domain.points_of([c]) == {point})]
    gaps = [b - a for a, b in conditions]
    return [(a, b) for a, b in ends if deepest([*gaps, a - b]).depth >= 0]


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
    constants = {argument.offset for argument in arguments if argument.is_constant}
    inequalities = [face.inequality for face in faces]
    for inequality in inequalities:
        constants |= domain.constants_of(inequality.conditions) | ends_of_reach(inequality)
    # A weight may have to jump where an argument such as p/2 passes one of those.
    moved = {x for inequality in inequalities for _, x in moved_arguments(inequality.form)}
    preimages = [x.preimage(constant) for x in moved for constant in constants]
    return Grid.through([*constants, *(place for place in preimages if 0 < place < 1)]).symmetric
