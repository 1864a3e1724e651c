"""Which equalities rational polylines can meet exactly, and still come near the optimum.

An equality for all p must hold all over each cell, where its slack is a polynomial. If all its
functions come in to the same degree, that asks no more of polylines than it does of curves: if
g(p) + g(1 − p) = 1, then the same holds for the polyline through g's values. Otherwise it asks far
more: no polyline but 0 has g′ = g.
"""

from frlp_models.algebra.coefficients import Power
from frlp_models.algebra.domain import are_plain
from frlp_models.algebra.forms import Term
from frlp_models.base import limits
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.statement.linear_lemma import Inequality
from frlp_models.syntax.printing import expression_text

_DEGREES = {"derivative": 0, "value": 1, "integral": 2}  # of a polyline's, on a cell


def check_equality(equality: Inequality) -> None:
    cell_degrees(equality)


def cell_degrees(equality: Inequality) -> list[int]:
    """The degree of its slack on a cell, in each of its points. Refuses what cannot be met."""
    if not equality.form.is_rational:
        raise _refusal(
            equality, "rational functions cannot meet an == with e or exp, or a formula, in it"
        )
    if not equality.form.points:
        return [0] * len(equality.points)
    arguments = [operator.argument for operator in equality.form.operators]
    if not (all(x.is_plain for x in arguments) and are_plain(equality.conditions)):
        raise _refusal(
            equality,
            "in an == with a point, each argument and each side of `where` must be a constant, "
            "or run once across its function's whole domain",
        )
    if len(equality.points) > limits.ARITY:
        raise _refusal(equality, f"an == may have at most {limits.ARITY} points")
    return [_degree_in(equality, point) for point in equality.points]


def _degree_in(equality: Inequality, point: str) -> int:
    kinds = {o.kind for o in equality.form.operators if o.argument.point == point} or {"value"}
    degree = max(_DEGREES[kind] for kind in kinds)
    is_even = len(kinds) == 1 and all(_is_within(t, point, degree) for t in equality.form.terms)
    if not is_even or ("integral" in kinds and len(equality.points) > 1):
        raise _refusal(equality, "piecewise linear functions cannot follow this == between knots")
    return degree


def _is_within(term: Term, point: str, degree: int) -> bool:
    """It is a polynomial of at most this degree, or else a function with no factor in the point."""
    moving = [operator for operator in term.operators if operator.argument.point == point]
    if not moving:
        return term.degree(point) <= degree
    return len(moving) == 1 and moving[0].kernel == Power("") and term.degree(point) == 0


def _refusal(equality: Inequality, reason: str) -> InputError:
    left, right = map(expression_text, (equality.constraint.left, equality.constraint.right))
    has_function = any(unknown.operators for unknown in equality.form.unknowns)
    return InputError(
        f"in {quoted(equality.name)}: {reason}: keep the one direction that the analysis needs, "
        f"{left} >= {right} or {left} <= {right}" + "; or give all the functions" * has_function
    )
