"""The knots that known formulas need, as a ceiling takes each for a polynomial on every cell."""

import heapq
import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import pairwise

from flint import arb

from frlp_certify.ceiling.cell_polynomials import on_cell
from frlp_models.algebra.coefficients import KnownFormula
from frlp_models.algebra.constants import flint_number
from frlp_models.algebra.forms import Form, Term
from frlp_models.algebra.formulas.enclosures import values_on
from frlp_models.algebra.formulas.series import sampled_sizes
from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_solvers.functions.corners import corners_in

# A cell's error times its width, for a formula of size 1. Against an open bound, that must stay
# within the margin that the LP leaves.
_TOLERANCE, _TOLERANCE_IF_OPEN = 1e-6, 1e-9
_NARROWEST = Fraction(1, 10**6)
_FEW_POINTS = 2


def formula_knots(statement: LinearLemma, forms: Iterable[Form]) -> Grid:
    """The corners, and then the middle of the cell with the worst error, again and again."""
    terms = [term for form in forms for term in form.terms]
    tolerances = _tolerances(statement, terms)
    formulas = {c.formula for term in terms for c in _known_formulas(term)}
    knots = {Fraction(0), Fraction(1), *(x for formula in formulas for x in corners_in(formula))}
    cells = pairwise(sorted(knots))
    worst_first = sorted((-_excess(tolerances, lo, hi), lo, hi) for lo, hi in cells)
    for _ in range(_most_halvings(statement)):
        minus_excess, lo, hi = heapq.heappop(worst_first)
        if minus_excess >= -1:
            break
        knots.add(middle := _short_middle(lo, hi))
        for half in (lo, middle), (middle, hi):
            heapq.heappush(worst_first, (-_excess(tolerances, *half), *half))
    return Grid.through(knots)


def _tolerances(statement: LinearLemma, terms: Iterable[Term]) -> dict[KnownFormula, float]:
    """Of each formula that varies along with a function. The mean of any other is accurate."""
    open_names = {function.name for function in statement.functions if None in function.bounds}
    tolerances: dict[KnownFormula, float] = {}
    for term in terms:
        for known in _known_formulas(term):
            if term.unknown and known.point in ("", *term.unknown.points):
                size = max(sampled_sizes(known.formula, values_on))
                wanted = _TOLERANCE_IF_OPEN if term.unknown.name in open_names else _TOLERANCE
                tolerances[known] = min(size * wanted, tolerances.get(known, math.inf))
    return tolerances


def _known_formulas(term: Term) -> list[KnownFormula]:
    """With those that integration by parts brings in."""
    coefficients = [*term.coefficients, *(operator.kernel for operator in term.operators)]
    for point in Form.of(term).differentiated_points:
        coefficients += [slope for slope, _ in term.coefficient(point).derivative()]
    return [c for c in coefficients if isinstance(c, KnownFormula)]


def _excess(tolerances: Mapping[KnownFormula, float], lo: Fraction, hi: Fraction) -> float:
    """How many times its tolerance the worst formula loses on this cell."""
    if hi - lo < 2 * _NARROWEST:
        return 0
    start, width = flint_number(lo), flint_number(hi - lo)
    excesses = (
        sum(float(arb(c).rad()) for c in on_cell(coefficient, start, width)) / tolerance
        for coefficient, tolerance in tolerances.items()
    )
    return max(excesses, default=0) * float(width)


def _short_middle(lo: Fraction, hi: Fraction) -> Fraction:
    """A binary fraction near the middle. Such knots stay clear of each other's mirror images."""
    scale = 2 ** int(2 / (hi - lo)).bit_length()
    return Fraction(round((lo + hi) / 2 * scale), scale)


def _most_halvings(statement: LinearLemma) -> int:
    """The rows grow as the cells do, to the power of the number of points."""
    if statement.has_surfaces:
        return 6
    return 64 if all(len(i.points) <= _FEW_POINTS for i in statement.inequalities) else 8
