"""What a ceiling can speak of: which statements, and which faces of a constraint."""

from collections.abc import Mapping
from fractions import Fraction

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import Form
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.statement.bound_text import dual_word
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes


def why_no_ceiling(statement: LinearLemma) -> str | None:
    """The reason in words, or None if the statement may have one."""
    word = dual_word(statement)
    for function in statement.functions:
        if function.arity > 2:
            name = symbol_text(function.name)
            return f"a {word} takes functions of one or two arguments, and {name} has more"
    goal = statement.goal(Fraction(0))
    for branch in (*statement.inequalities, *statement.branches(goal)):
        if has_rough_factor(branch.form):
            place = "the objective" if branch.constraint is goal else quoted(branch.name)
            return (
                f"a {word} needs the factor of a derivative to have no corner and a bounded "
                f"slope, and one in {place} may not: state each piece with `where`, or divide by it"
            )
    if differentiated_points(statement, goal, {}) is None:
        return f"a {word} takes no derivative at 0 or 1, and the objective has one"
    return None


def refuse_unsupported(statement: LinearLemma) -> None:
    if reason := why_no_ceiling(statement):
        raise InputError(reason)


def differentiated_points(
    statement: LinearLemma, constraint: Constraint, changes: Mapping[str, Argument]
) -> set[str] | None:
    """The points of a face that must be spread over cells, as a derivative may fail at any knot.

    None if spreading them is not enough: a derivative is taken at a constant, or on a diagonal.
    This goes by how the constraint is written, as it is not claimed there even if terms cancel.
    """
    points, free = set(), constraint.points
    for node, scope in statement.scope_of(constraint).walk(constraint.slack):
        if not isinstance(node, nodes.Derivative):
            continue
        arguments = scope.arguments(node)
        if arguments[node.axis].point and arguments[node.axis].point not in free:
            continue  # it is integrated
        on_face = [x.substituted(changes) if x.point in free else None for x in arguments]
        moving = on_face.pop(node.axis)
        if (
            moving is None
            or moving.is_constant
            or any(x and x.point == moving.point for x in on_face)
        ):
            return None
        points.add(moving.point)
    return points


def has_derivative_on_diagonal(form: Form) -> bool:
    """An integral's limit can bring one about, as in ∫₀ᵖ ∂h/∂x (p, y) dy."""
    return any(
        len(unknown.operators) > len(unknown.points) + sum(x.is_constant for x in unknown.arguments)
        and any(operator.kind == "derivative" for operator in unknown.operators)
        for unknown in form.unknowns
    )


def has_rough_factor(form: Form) -> bool:
    """Whether a derivative has a factor with no bounded slope, which integration by parts needs."""
    try:
        for term in form.terms:
            for point in Form.of(term).differentiated_points:
                term.coefficient(point).derivative()
    except InputError:
        return True
    return False
