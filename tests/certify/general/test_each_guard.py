"""For each guard, a false claim that is not proved, and is "proved" once the guard is taken out."""

import inspect
import textwrap
from math import factorial

import pytest
from flint import fmpq

from frlp_certify.general import (
    calls,
    cases,
    derivatives,
    elementary,
    extents,
    formulas,
    polynomials,
    prover,
    quadrature,
    series,
    suprema,
    work,
    zeros,
)
from frlp_certify.general.derivatives import derivative
from frlp_certify.general.doubts import Kink, NotShown
from frlp_certify.general.enclosures import Enclosure
from frlp_certify.general.models import Model
from frlp_certify.general.reading import Reader, point_name
from frlp_certify.general.rules import RULES
from frlp_certify.general.scopes import Precision, Scope
from frlp_certify.general.search import Search
from frlp_certify.general.stretches import Stretch, place_of_kink
from frlp_models.base.budget import Budget
from support.enclosed import FUNCTIONS, check, stated

SERIES = " + ".join(f"p**{k}/{factorial(k)}" for k in range(1, 11))
# Between these limits U runs from 0 to 1. A cut that is rounded to 96 bits falls far outside them.
U, NARROW = "((y - F(1, 3))*10**40)", "F(1, 3), F(1, 3) + F(1, 10**40)"
V, MIRRORED = "((y + F(1, 3))*10**40)", "-F(1, 3) - F(1, 10**40), -F(1, 3)"
LOG_2_BUT_AT_P = "integral(lambda z: 1/z, y - p, 2*(y - p))"  # it is 0 at y = p

# The false claim, the function, its guard, and what stands there in its place.
GUARDS = [
    (f"exp(p) <= 1 + {SERIES}", series._by_series, "step.majorant * last", "step.majorant * 0"),
    ("exp(h(p)) <= 1.7", series._by_series, "operand.radius * slope", "0"),
    ("h(p)*(1 + q) >= 0.2", Model.times, "first.radius * second.majorant", "0"),
    (
        "(h(p) - 0.5)*(h(q) - 0.5) >= -0.1",
        Model.times,
        "self.radius * other.radius",
        "self.radius * 0",
    ),
    ("exp(q)*(1 - 2*p**20) >= 0", polynomials.shortened, "abs(coefficient)", "fmpq(0)"),
    ("h(p) >= 0.5", calls.model_of_call, "patch.deviation()", "(_ZERO, _ZERO)"),
    ("g(p - 0.5) >= -9", calls._in_domain, "lo >= 0", "True"),
    ("g(2*p) >= -9", calls._in_domain, "hi <= 1", "True"),
    ("dg(F(1, 3)) <= 0.25", calls._span, "not model.lower.is_constant()", "True"),
    ("dg(F(3, 4)) <= 0.25", calls._span, "not model.upper.is_constant()", "True"),
    ("1/p >= 0", elementary.enclose_power, "_vanishes_only_on_open_faces(scope, base)", "True"),
    ("-log(p) >= 0", elementary._logarithm, "_vanishes_only_on_open_faces(scope, found)", "True"),
    ("1/p + q >= 0; q > 0", Search._scope, "places, open_axes", "places, [0, 1]"),
    ("sqrt(p - 0.5) >= 0", elementary.enclose_power, "scope.is_nonnegative(power.base)", "True"),
    ("1/(p - 2) >= 0", elementary.enclose_power, "-1 if exponent.p % 2 else 1", "1"),
    ("power(p - 2, c) >= 0", elementary.enclose_real_power, "scope.is_nonnegative(base)", "True"),
    ("log(p) >= -9; p > 0", elementary._logarithm, "_LOG_FLOOR", "_ZERO"),
    ("max(p - 0.5, 0) <= 0.25", elementary._finite_maximum, "-slope * lo", "_ZERO"),
    ("sqrt(p) >= 0.5", Enclosure._relative_to, "min(lo, _ZERO)", "lo"),
    (
        "max(0, min(1, log(p) - log(q))) >= 0",
        extents._perhaps_infinite,
        "i != j for i",
        "False for i",
    ),
    ("exp(q*log(p)) >= 0", extents._perhaps_infinite, "a.holds_zero", "False"),
    ("exp(0*log(p)) >= 0", extents._perhaps_infinite, "term.is_bounded", "True"),
    (
        "max(0, log(p - 0.5)) >= 0",
        extents._perhaps_infinite,
        "scope.is_nonnegative(operand)",
        "True",
    ),
    ("0*sqrt(p - 2) >= 0", formulas.combination, " or not isinstance(term, Variable)", ""),
    ("exp(2*log(p) - log(p)) >= 0", formulas.combination, "multiple < 0", "False"),
    ("integral(lambda y: 1/sqrt(y), 0, 1) >= 0", quadrature._area, "power < 0", "False"),
    ("integral(lambda y: 1/y, p, 2*p) >= 0.5", quadrature._area, "product.power(k) > 0", "True"),
    ("sup(lambda y: y, 1, p) >= 0", suprema._check_order, "scope.is_nonnegative(width)", "True"),
    ("sup(lambda y: y*(1 - y), 0, 1) <= 0.2", suprema._excess, "<= 0", "<= 1"),
    (
        f"sup(lambda y: min({U}**2, 0.25) - {U}/4, {NARROW}) >= 1",
        suprema._next_cut,
        "scope.is_nonnegative(place - stretch.lo)",
        "True",
    ),
    (
        f"sup(lambda y: min({V}**2, 0.25) + {V}/4, {MIRRORED}) >= 1",
        suprema._next_cut,
        "scope.is_nonnegative(stretch.hi - place)",
        "True",
    ),
    ("exp(1 + p) >= exp(1 + q)", zeros._Expansion._from_face, "[on_face, ", "["),
    ("max(p*p + 0.1, q) <= p*p + 0.1", cases._is_above_a_multiple, "a >= multiple * b", "True"),
    ("max(q, p*p + 0.1) <= p*p + 0.1", cases.holds_by_cases, "levels, None]", "levels]"),
    (
        "integral(lambda y: (exp(1 + y*p*h(y)) - e)/y, 0, 0.2) <= 0; p <= integral(h, 0, 1)",
        Scope.straightened,
        "bound.isdisjoint(part.symbols)",
        "True",
    ),
    pytest.param(
        f"integral(lambda y: {LOG_2_BUT_AT_P}, p, 2*p) + e >= exp(1 + 0.3*p)",
        derivatives.derivative,
        "_has_binder(lo, hi, body)",
        "_has_binder(lo, hi)",
        marks=pytest.mark.long,
    ),
    ("p + 1 == p", prover.prove_enclosed, "(False, True)", "(False,)"),
]


@pytest.mark.parametrize(("claim", "function", "guard", "instead"), GUARDS)
def test_a_false_claim_is_stopped_by_its_guard_alone(claim, function, guard, instead, monkeypatch):
    monkeypatch.setattr(work, "MOST_STEPS", 2000)
    assert check(claim).verdict != "proved"
    source = textwrap.dedent(inspect.getsource(function))
    assert guard in source
    namespace = dict(function.__globals__)
    exec(source.replace(guard, instead), namespace)
    monkeypatch.setattr(function, "__code__", namespace[function.__name__].__code__)
    monkeypatch.setattr(Search, "_try_to_refute", lambda *_: None)
    assert check(claim).verdict == "proved"


@pytest.mark.parametrize(
    "text",
    [
        "dg(p)",
        "max(p, 0.5)",
        "sup(lambda y: g(y), 0, p)",
        "integral(lambda y: (y - p)/sqrt((y - p)**2), -1, 2)",
    ],
)
def test_a_formula_that_may_jump_or_bend_is_not_differentiated(text):
    statement, constraint = stated(f"{text} >= 0")
    formula = Reader(statement, {}, FUNCTIONS).read(constraint.left)
    axis = formulas.polynomial(polynomials.ring_of(2).gen(0))
    with pytest.raises(NotShown):
        derivative(formulas.with_variables(formula, {point_name("p"): axis}), 0)


def test_a_cut_may_move_with_the_box_but_not_along_its_own_stretch():
    ring, stretch = polynomials.ring_of(2), Stretch("y", formulas.ZERO, formulas.ONE)
    inner = stretch.scope(Precision(ring, work.Work(Budget()), 1, RULES).scope(1, {}))
    with_box, along_stretch = (formulas.polynomial((t + 1) / 4) for t in ring.gens())

    def cut_for(place):
        kink = Kink({}, formulas.variable("y") - place, [fmpq(0)])
        return place_of_kink(stretch, inner, [kink])

    assert cut_for(with_box) is with_box
    assert cut_for(along_stretch) is None
