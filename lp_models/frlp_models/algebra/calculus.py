"""Integrals, derivatives and exponentials of forms, in closed form."""

from dataclasses import replace
from fractions import Fraction
from typing import assert_never

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.coefficients import exp_of
from frlp_models.algebra.constants import enclose
from frlp_models.algebra.forms import ZERO, Form, Irrational, Operator, Term
from frlp_models.base import limits
from frlp_models.base.errors import NotLinear
from frlp_models.base.names import symbol_text


def integrate(form: Form, variable: str, lo: Argument, hi: Argument) -> Form:
    primitive = _primitive(form, variable)
    return primitive.substituted({variable: hi}) - primitive.substituted({variable: lo})


def differentiate(form: Form, point: str) -> Form:
    """The derivative between the knots, where a function is linear in each argument."""
    return Form.sum(_term_derivative(term, point).scaled(c) for term, c in form)


def at_edge(form: Form, point: str, edge: Fraction, inside: Fraction) -> Form:
    """The limit as the point goes to the edge from `inside`. No knot lies between the two."""

    def with_slope_inside(operator: Operator) -> Operator:
        if operator.kind != "derivative":
            return operator
        argument = operator.argument.substituted({point: Argument.constant(inside)})
        return operator._replace(argument=argument)

    terms = ((term.with_operators(map(with_slope_inside, term.operators)), c) for term, c in form)
    return Form(terms).substituted({point: Argument.constant(edge)})


def exponential(exponent: Form) -> Form:
    constant = Form((term, c) for term, c in exponent if not term.coefficients)
    moving = exponent - constant
    if exponent.unknowns or len(moving.points) > 1 or not moving.is_rational:
        raise NotLinear("exp takes a constant, or a polynomial in one point")
    if sum(abs(c) for _, c in moving) + max(map(abs, enclose(constant))) > limits.EXP_SIZE:
        raise NotLinear(f"the coefficients of an exponent add up to more than {limits.EXP_SIZE}")
    shift = constant.as_fraction()
    if shift is None and moving.terms:
        raise NotLinear("exp takes a polynomial with rational coefficients: write exp(a) * exp(b)")
    scale = Irrational(ZERO, (("exp", constant),)) if shift is None else Irrational(shift)
    result = Form.of(Term(irrational=scale))
    for point in moving.points:
        by_degree = {term.degree(point): c for term, c in moving}
        rates = [by_degree.get(degree, ZERO) for degree in range(1, max(by_degree) + 1)]
        result *= Form.of_coefficient(exp_of(point, rates))
    return result


def _with_operator(term: Term, axis: int, new: Operator) -> Form:
    return Form.of(term.with_operators((*term.operators[:axis], new, *term.operators[axis + 1 :])))


def _term_derivative(term: Term, x: str) -> Form:
    """By the product rule: a part for the coefficient, and one for each argument that has x."""
    slope = Form.of_combination(term.coefficient(x).derivative())
    parts = [slope * Form.of(term.without_coefficient(x))]
    for axis, (argument, kind, kernel) in enumerate(term.operators):
        if x not in argument.points:
            continue
        match kind:
            case "value":
                part = _with_operator(term, axis, Operator(argument, "derivative"))
            case "integral":
                at_limit = Form.of_coefficient(replace(kernel, point=x)).substituted({x: argument})
                part = at_limit * _with_operator(term, axis, Operator(argument))
            case "derivative":
                part = Form()
            case _:
                assert_never(kind)
        parts.append(part.scaled(argument.slope(x)))
    return Form.sum(parts)


def _primitive(form: Form, y: str) -> Form:
    return Form.sum(_term_primitive(term, y).scaled(c) for term, c in form)


def _term_primitive(term: Term, y: str) -> Form:
    coefficient, rest, unknown = term.coefficient(y), term.without_coefficient(y), term.unknown
    # A coefficient with no primitive in closed form is refused here, whatever it multiplies.
    primitive = Form.of_combination(coefficient.primitive())
    axes = [axis for axis, operator in enumerate(term.operators) if y in operator.argument.points]
    if not unknown or not axes:
        return Form.of(rest) * primitive
    if len(axes) > 1:
        raise NotLinear(
            f"an integral runs along one argument of {symbol_text(unknown.name)}, not along both"
        )
    (axis,) = axes
    operator = unknown.operators[axis]

    def rest_with(new: Operator) -> Form:
        return _with_operator(rest, axis, new)

    if (x := operator.argument) != Argument(y):  # make the argument the variable, and go back
        in_argument = Form.of(term).substituted({y: x.solved_for(y, Argument(y))})
        return _primitive(in_argument, y).substituted({y: x}).scaled(1 / x.slope(y))
    value = rest_with(Operator(operator.argument))
    match operator.kind:
        case "value":
            kernel = replace(coefficient, point="")
            return rest_with(Operator(operator.argument, "integral", kernel))
        # The two cases left go by parts, which is valid as our functions are continuous.
        case "derivative":
            slope = Form.of_combination(coefficient.derivative())
            return Form.of_coefficient(coefficient) * value - _primitive(slope * value, y)
        case "integral":
            integrand = Form.of_coefficient(replace(operator.kernel, point=y)) * value
            return primitive * Form.of(rest) - _primitive(primitive * integrand, y)
    assert_never(operator.kind)
