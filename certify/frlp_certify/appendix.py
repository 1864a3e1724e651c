"""The paper's own proof of its two lemmas, from Appendix A.

Each inequality holds with a margin at every grid point, and the margin covers what the slack can
lose between grid points.
"""

from collections.abc import Mapping
from fractions import Fraction
from math import lcm
from typing import cast

from frlp_certify.appendix_rows import AppendixRows
from frlp_certify.core.certificate import AppendixLP, Certificate
from frlp_certify.core.result import Check
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.lemmas import appendix

_MOST_ROWS = 10**10
_MOST_TABLE_BITS = 10**8  # n times the length of the values' common denominator

# How far a slack can fall below the interpolant of its corners, in units of (largest slope)/n².
# A term whose second derivative is at most c costs c/8.
_ERRORS = {
    # G(τ), G(γ), and (1 − θ)g(θ) twice; the capped integral is concave in τ
    "C1": ("g", Fraction(1, 2)),
    "C2": ("g", Fraction(1, 4)),  # G(τ) and G(γ)
    "C3": ("f", Fraction(1, 4)),  # F(p) and F(q)
    appendix.E1: ("h", Fraction(1, 8)),  # H(q), as H″ = h′
    appendix.E2: ("h", Fraction(3, 8)),  # H(q), H(p) and I(1 − q)
}


def check_appendix(certificate: Certificate, budget: Budget) -> list[Check]:
    """The statement is the built-in lemma's, and its functions are known to have their shapes."""
    formulation, n = cast(AppendixLP, certificate.appendix_lp)
    appendix.check_has_appendix(certificate.model, formulation)
    if certificate.restricted_by:  # a step could add a constraint that the rows know nothing of
        raise InputError("the appendix's proof is for the lemma as it stands, with no restriction")
    functions = certificate.functions
    if any(f.grid.cells != n or not f.grid.is_even for f in functions.values()):
        return [Check("the grid", "undecided", detail=f"the knots are not the multiples of 1/{n}")]
    if too_large := _too_large(certificate, functions, n):
        return [Check("the grid", "undecided", detail=too_large)]
    rows = AppendixRows(functions, formulation, certificate.scalars["ratio"], budget)
    checks = []
    for name in (c.name for c in certificate.statement.constraints if c.points):
        slack, at = rows.least(name)
        checks.append(
            Check(f"{name}: strengthened rows", "proved" if slack >= 0 else "undecided", slack, at)
        )
        function, factor = _ERRORS[name]
        slopes = functions[function].slopes()
        steepest = max(slopes)
        spare = appendix.margin(name, n) - factor * steepest / n**2
        at = {"x": Fraction(slopes.index(steepest), n)}
        title = f"{name}: margin covers the slope of {function}"
        checks.append(Check(title, "proved" if spare >= 0 else "undecided", spare, at))
    return checks


def _too_large(certificate: Certificate, functions: Mapping[str, PiecewiseLinear], n: int) -> str:
    if any(n ** len(c.points) > _MOST_ROWS for c in certificate.statement.constraints):
        return f"it has more than {_MOST_ROWS:,} rows"
    common = 1
    for value in (value for function in functions.values() for value in function.flat_values):
        common = lcm(common, value.denominator)
        if common.bit_length() > min(_MOST_TABLE_BITS // n, 4 * limits.SUM_DIGITS):
            return "the values' common denominator is too long"
    return ""
