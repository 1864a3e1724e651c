"""The derivative of a formula along an axis, for formulas that cannot jump along it."""

from flint import fmpq

from frlp_certify.general import formulas
from frlp_certify.general.base import Formula
from frlp_certify.general.doubts import NotShown
from frlp_certify.general.formulas import applied, power, shared
from frlp_certify.general.series import COS, EXP, LOG, SIN


def derivative(formula: Formula, axis: int, is_first: bool = True) -> Formula:
    """The formula's only variables must be its own bound ones.

    If both it and the result are enclosed, it is the integral of the result along the axis.
    Only a first derivative is taken under an integral, as the stand-alone checker takes no other.
    """
    done: dict[Formula, Formula] = {}

    def slope(part: Formula) -> Formula:
        if part not in done:
            done[part] = formed(part) if axis in part.symbols else formulas.ZERO
        return done[part]

    def chained(*pairs: tuple[Formula, Formula]) -> Formula:
        """Each pair is a part, and the derivative with respect to that part."""
        return formulas.total(outer * slope(x) for x, outer in pairs if axis in x.symbols)

    def formed(part: Formula) -> Formula:
        if _may_jump_inside_integral(part):
            raise NotShown("an integral's body may jump at a place that moves")
        match part:
            case formulas.Polynomial(value):
                return formulas.polynomial(value.derivative(axis))
            case formulas.Sum():
                return formulas.combination((c, slope(term)) for c, term in part if c)
            case formulas.Product(factors):
                others = (factors[:k] + factors[k + 1 :] for k in range(len(factors)))
                return chained(*zip(factors, map(formulas.product, others), strict=True))
            case formulas.Power(base, exponent):
                return chained((base, power(base, exponent - 1) * exponent))
            case formulas.RealPower(base, exponent):
                return chained(
                    (base, part * exponent / base), (exponent, part * applied(LOG, base))
                )
            case formulas.Applied(function, x):
                outer = {EXP: part, LOG: power(x, fmpq(-1)), SIN: applied(COS, x)}
                return chained((x, outer.get(function) or -applied(SIN, x)))
            case formulas.Call(table, None, shares):
                slopes = (shared(formulas.Call, table, k, shares) for k in range(len(shares)))
                return chained(*zip(shares, slopes, strict=True))
            case formulas.Integral(variable, lo, hi, body) if not _has_binder(lo, hi, body):
                at_lo, at_hi = (formulas.with_variables(body, {variable: x}) for x in (lo, hi))
                moving = chained((hi, at_hi), (lo, -at_lo))
                if axis not in body.symbols:
                    return moving
                if is_first:
                    return moving + part.with_parts(lo, hi, slope(body))
        raise NotShown("it may have a corner or a jump")

    return slope(formula)


def _may_jump_inside_integral(part: Formula) -> bool:
    """As (y − t)/|y − t| does, which an integral over y may pass. Leibniz's rule would miss it."""
    return formulas.may_have_pole(part) and any(isinstance(x, str) for x in part.symbols)


def _has_binder(*parts: Formula) -> bool:
    """One in a limit could meet a variable of the same name. One in a body may jump.

    The integral of 1/z from y − t to 2·(y − t) is log 2, but at y = t it is 0.
    """
    return any(isinstance(inner, formulas.Binder) for x in parts for inner in formulas.walk(x))
