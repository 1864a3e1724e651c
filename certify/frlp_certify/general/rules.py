"""Which rule encloses each kind of formula."""

from functools import reduce
from operator import mul

from flint import arb

from frlp_certify.general import elementary, enclosures, extents, formulas, zeros
from frlp_certify.general.base import Formula
from frlp_certify.general.calls import model_of_call
from frlp_certify.general.enclosures import Enclosure
from frlp_certify.general.integrals import enclose_integral
from frlp_certify.general.models import Model
from frlp_certify.general.scopes import Rules, Scope
from frlp_certify.general.suprema import model_of_supremum


def _formed(scope: Scope, formula: Formula) -> Enclosure:
    match formula:
        case formulas.Number(value):
            return Enclosure(Model.constant(scope.ring, value))
        case formulas.Pi():
            return Enclosure(Model.constant(scope.ring, arb.pi()))
        case formulas.Polynomial(value):
            return Enclosure(Model.exactly(value))
        case formulas.Variable(name):
            return scope.enclosure(scope.places[name])
        case formulas.Sum():
            return enclosures.total([scope.enclosure(term).scaled(c) for c, term in formula])
        case formulas.Product(factors):
            return _product(scope, factors)
        case formulas.Power():
            return elementary.enclose_power(scope, formula)
        case formulas.RealPower():
            return elementary.enclose_real_power(scope, formula)
        case formulas.Applied():
            return elementary.enclose_applied(scope, formula)
        case formulas.Maximum():
            return elementary.enclose_maximum(scope, formula)
        case formulas.Call():
            return Enclosure(model_of_call(scope, formula))
        case formulas.Integral():
            return enclose_integral(scope, formula)
        case formulas.Supremum():
            return Enclosure(model_of_supremum(scope, formula))
    raise TypeError(f"no rule encloses {type(formula).__name__}")


def _product(scope: Scope, factors: tuple[Formula, ...]) -> Enclosure:
    parts = [scope.enclosure(factor) for factor in factors]
    if any(part.poles for part in parts):  # it may be 0/0, so the zeros must show
        parts = [scope.settled(factor, insists=True) for factor in factors]
    return reduce(mul, parts)


RULES = Rules(_formed, extents.extent, zeros.sharpened)
