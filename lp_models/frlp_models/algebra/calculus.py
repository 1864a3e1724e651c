"""Integrals and exponentials of forms, in closed form."""

from fractions import Fraction

from frlp_models.algebra.constants import enclose
from frlp_models.algebra.forms import ZERO, Argument, Form, Irrational, Term, Use, Weight
from frlp_models.base import limits
from frlp_models.base.errors import InputError


def integrate(form: Form, variable: str, lo: Argument, hi: Argument) -> Form:
    primitive = _primitive(form, variable)
    return primitive.substituted({variable: hi}) - primitive.substituted({variable: lo})


def exponential(exponent: Form) -> Form:
    constant = Form((term, c) for term, c in exponent if not term.weights)
    moving = exponent - constant
    if exponent.uses or len(moving.points) > 1 or not moving.is_rational:
        raise InputError("exp takes a constant, or a polynomial in one point")
    if sum(abs(c) for _, c in moving) + max(map(abs, enclose(constant))) > limits.EXP_SIZE:
        raise InputError(f"the coefficients of an exponent add up to more than {limits.EXP_SIZE}")
    shift = constant.as_fraction()
    if shift is None and moving.terms:
        raise InputError("exp takes a polynomial with rational coefficients: write exp(a) * exp(b)")
    scale = Irrational(ZERO, (("exp", constant),)) if shift is None else Irrational(shift)
    by_degree = {term.weights[0].power: c for term, c in moving}
    rates = tuple(by_degree.get(k + 1, ZERO) for k in range(max(by_degree, default=0)))
    weights = tuple(Weight(point, 0, rates) for point in moving.points)
    return Form.of(Term(weights, None, scale))


def _primitive(form: Form, y: str) -> Form:
    return Form.sum(_term_primitive(term, y).scaled(c) for term, c in form)


def _term_primitive(term: Term, y: str) -> Form:
    weight = term.weight(y)
    if len(weight.rates) > 1:
        raise InputError("inside an integral, exp takes an exponent that is linear in the variable")
    rate = weight.rates[0] if weight.rates else ZERO
    rest, use = term.without_weight(y), term.use
    moving = [i for i, slot in enumerate(use.slots) if slot.argument.point == y] if use else []
    if not use or not moving:
        return Form.of(rest) * _weight_primitive(weight, rate)
    if len(moving) > 1:
        raise InputError(f"an integral runs along one argument of {use.name}, not along both")
    index = moving[0]
    slot = use.slots[index]

    def with_slot(operator: str, power: int = 0, rate: Fraction = ZERO) -> Form:
        slots = list(use.slots)
        slots[index] = slot._replace(operator=operator, power=power, rate=rate)  # type: ignore[arg-type]
        return Form.of(rest._replace(use=Use(use.name, tuple(slots))))

    if slot.argument.sign < 0:  # change the variable to 1 − y, and back
        mirror = {y: Argument(y).mirrored()}
        return -_primitive(Form.of(term).substituted(mirror), y).substituted(mirror)
    if slot.operator == "value":
        return with_slot("integral", weight.power, rate)
    # The two cases left go by parts, which is valid as our functions are continuous.
    if slot.operator == "derivative":
        lowered = Form.of_weight(weight._replace(power=max(weight.power - 1, 0)))
        slope = lowered.scaled(weight.power) + Form.of_weight(weight).scaled(rate)
        value = with_slot("value")
        return Form.of_weight(weight) * value - _primitive(slope * value, y)
    outer = _weight_primitive(weight, rate)
    inner = Form.of_weight(Weight(y, slot.power, (slot.rate,) if slot.rate else ()))
    return outer * Form.of(rest) - _primitive(outer * inner * with_slot("value"), y)


def _weight_primitive(weight: Weight, rate: Fraction) -> Form:
    if not rate:
        raised = Form.of_weight(weight) * Form.of_argument(Argument(weight.point))
        return raised.scaled(Fraction(1, weight.power + 1))
    result = Form.of_weight(weight)
    if weight.power:
        lowered = weight._replace(power=weight.power - 1)
        result -= _weight_primitive(lowered, rate).scaled(weight.power)
    return result.scaled(1 / rate)
