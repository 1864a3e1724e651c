"""What a ceiling can speak of: which statements, and which faces of a constraint."""

from collections.abc import Iterable, Mapping
from fractions import Fraction

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import Form, Unknown
from frlp_models.approximations.half_lines.cutoff import Cutoff
from frlp_models.approximations.irrational.warp import Warp
from frlp_models.approximations.kinds import checked_restriction
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.statement.approximation import relaxed
from frlp_models.statement.bound_text import dual_word
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import multiplier_of
from frlp_models.syntax import nodes


def why_no_ceiling(statement: LinearLemma) -> str | None:
    """The reason in words, or None if the statement may have one."""
    word = dual_word(statement)
    for function in statement.functions:
        if function.arity > 2:
            name = symbol_text(function.name)
            return f"a {word} takes functions of one or two arguments, and {name} has more"
    goal = statement.goal(Fraction(0))
    branches = *statement.inequalities, *statement.branches(goal)
    affine = with_affine_arguments(branch.form for branch in branches)
    for branch in branches:
        for unknown in branch.form.unknowns:
            if unknown.name in affine and shares_a_point(unknown):
                return (
                    f"a {word} takes affine arguments of {symbol_text(unknown.name)} only if its "
                    "two arguments never share a point"
                )
        if has_rough_factor(branch.form):
            place = "the objective" if branch.constraint is goal else quoted(branch.name)
            return (
                f"a {word} needs the factor of a derivative to have no corner and a bounded "
                f"slope, and one in {place} may not: state each piece with `where`, or divide by it"
            )
    if differentiated_points(statement, goal, {}) is None:
        return f"a {word} takes no derivative at 0 or 1, and the objective has one"
    return None


def why_none_for_stated(stated: LinearLemma) -> str | None:
    """The same for a lemma that may have no `Form`s of its own."""
    if reason := stated.why_not_linear(f"a {dual_word(stated)}"):
        return reason
    lemma = stated
    if first := Cutoff.first_for(stated):
        try:  # at the first, a `where` may leave nothing before the cutoff
            lemma = relaxed(stated, [Cutoff(2 * first.at)])
            _check_multiplier(lemma, stated)
        except InputError as error:
            return f"a {dual_word(stated)} does not reach this half-line: {error}"
    if warp := Warp.needed_by(lemma):
        try:
            lemma = checked_restriction(warp.relaxation(lemma))
        except InputError as error:
            return f"a {dual_word(stated)} does not reach this irrational place: {error}"
    return why_no_ceiling(checked_restriction(lemma))


def _check_multiplier(relaxation: LinearLemma, stated: LinearLemma) -> None:
    """A cutoff makes an unknown of a formula's tail, and no station may be a value of that."""
    if (name := multiplier_of(relaxation)) and name not in stated.declarations.scalars:
        raise InputError(
            "it takes no unknown times, or over, the integral of a formula whose area far out is "
            "not known exactly: write that integral in closed form"
        )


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
        are_free = [set(x.points) <= set(free) for x in arguments]
        if not are_free[node.axis]:
            continue  # it is integrated
        on_face = [
            set(x.substituted(changes).points) if is_free else set()
            for x, is_free in zip(arguments, are_free, strict=True)
        ]
        moving = on_face.pop(node.axis)
        if not moving or any(moving & other for other in on_face):
            return None
        points |= moving
    return points


def shares_a_point(unknown: Unknown) -> bool:
    """Whether two of its arguments do."""
    return sum(len(x.points) for x in unknown.arguments) > len(unknown.points)


def with_affine_arguments(forms: Iterable[Form]) -> set[str]:
    """The functions that need knots of their own, as some argument is not plain."""
    uses = (unknown for form in forms for unknown in form.unknowns)
    return {use.name for use in uses if not all(x.is_plain for x in use.arguments)}


def has_derivative_on_diagonal(form: Form) -> bool:
    """An integral's limit can bring one about, as in ∫₀ᵖ ∂h/∂x (p, y) dy."""
    return any(
        shares_a_point(unknown) and any(o.kind == "derivative" for o in unknown.operators)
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
