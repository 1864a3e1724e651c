"""Signs that can be seen by inspection, as the factor of a minimum needs."""

from collections.abc import Sequence
from fractions import Fraction
from math import comb

from frlp_models.algebra import constants
from frlp_models.algebra.domain import Condition, implies
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.forms import Argument, Form, Term, Weight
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
        case nodes.Power(a, k):
            return factor_sign(a, scope, conditions) if scope.power(k) % 2 else 1
    arguments = [Argument(point) for point in sorted(form.points)]
    arguments += [a.mirrored() for a in arguments] + [a for pair in conditions for a in pair]
    for low in arguments:
        for high in arguments:
            gap = Form.of_argument(high) - Form.of_argument(low)
            if form in (gap, -gap) and implies(conditions, low, high):
                return 1 if form == gap else -1
    return None


def sign_on_cube(form: Form) -> int | None:
    """A polynomial is a positive mixture of its Bernstein coefficients, and exp is positive."""
    for point in sorted(form.points):
        degree = max(term.weight(point).power for term in form.terms)
        form = Form(
            (_with_power(term, point, index), c * Fraction(comb(index, k), comb(degree, k)))
            for term, c in form
            for k in [term.weight(point).power]
            for index in range(k, degree + 1)
        )
    coefficients: dict[tuple[Weight, ...], list[tuple[Term, Fraction]]] = {}
    for term, c in form:
        coefficients.setdefault(term.weights, []).append((term._replace(weights=()), c))
    signs = {constants.sign(Form(terms)) for terms in coefficients.values()}
    return 0 if not signs else signs.pop() if len(signs) == 1 else None


def _with_power(term: Term, point: str, power: int) -> Term:
    weight = term.weight(point)._replace(power=power)
    return term._replace(weights=tuple(sorted((*term.without_weight(point).weights, weight))))
