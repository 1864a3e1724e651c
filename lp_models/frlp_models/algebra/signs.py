"""Signs that can be seen by inspection, as the factor of a minimum needs."""

from collections.abc import Sequence
from fractions import Fraction

from frlp_models.algebra import constants
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.bernstein import bernstein_coefficients
from frlp_models.algebra.coefficients import Coefficient
from frlp_models.algebra.domain import Condition, implies
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.forms import Form, Term
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree


def factor_sign(tree: Tree, scope: Scope, conditions: Sequence[Condition]) -> int | None:
    """1 if it is ≥ 0 throughout the domain, -1 if ≤ 0, 0 if both, and None if that is not seen."""
    form = scope.form(tree)
    sign = sign_on_cube(form)
    if sign is not None:
        return sign
    match tree:
        case nodes.Product(a, b) | nodes.Quotient(a, b):
            first, second = (factor_sign(side, scope, conditions) for side in (a, b))
            if first is not None and second is not None:
                return first * second
        case nodes.Negation(a):
            sign = factor_sign(a, scope, conditions)
            return sign and -sign
        case nodes.Power(a, k) if scope.is_small_power(k):
            return factor_sign(a, scope, conditions) if scope.power(k) % 2 else 1
    if form.points:  # so that q − p is the difference of two shares
        form = scope.frame(scope.domain_of(min(form.points))).in_widths(form) or form
    if gap := form.as_argument():
        zero = Argument.constant(0)
        return next((s for s in (1, -1) if implies(conditions, zero, gap.scaled(s))), None)
    return None


def sign_on_cube(form: Form) -> int | None:
    """The sign that all its Bernstein coefficients have, since it is a mixture of them."""
    for point in sorted(form.points):
        form = _in_bernstein_basis(form, point)
    constant_parts: dict[tuple[Coefficient, ...], list[tuple[Term, Fraction]]] = {}
    for term, multiple in form:
        constant = term._replace(coefficients=())
        constant_parts.setdefault(term.coefficients, []).append((constant, multiple))
    if any(c.sign != 1 for coefficients in constant_parts for c in coefficients):
        return None
    signs = {constants.sign(Form(terms)) for terms in constant_parts.values()}
    return 0 if not signs else signs.pop() if len(signs) == 1 else None


def _in_bernstein_basis(form: Form, point: str) -> Form:
    """In the result, the point's power i stands for the basis polynomial B(i)."""
    degree = max(term.coefficient(point).split_power()[0] for term in form.terms)
    parts = []
    for term, multiple in form:
        power, rest = term.coefficient(point).split_power()
        others = term.without_coefficient(point).coefficients
        for i, share in enumerate(bernstein_coefficients(power, degree)):
            coefficients = sorted((*others, rest.times_power(i)), key=lambda c: c.point)
            parts.append((term._replace(coefficients=tuple(coefficients)), multiple * share))
    return Form(parts)
