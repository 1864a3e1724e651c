"""The given solution

A proof by functions gives a value to each scalar and a table to each function. They must have the
bounds and shapes that the statement declares (format.md, Functions and scalars).
"""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, Protocol

from ..algebra.arguments import Location, Point, span_over
from ..algebra.terms import Monomial, Slot, Terms, Unknown, constant_terms, monomial_product
from ..basics.bernstein import Span
from ..basics.files import JsonObject, entry
from ..basics.intervals import lower_end, times, upper_end
from ..basics.numbers import read_number
from ..basics.outcomes import Refuted, Undecided
from ..output.names import name_text
from ..statement.statements import Bounds, Declaration, Statement
from .polylines import read_polyline
from .surfaces import read_surface


class Table(Protocol):
    """A function of one argument or of several. `Polyline` says what the methods mean."""

    knots: Sequence[Fraction]

    def lines_along(self, axis: int) -> Sequence[Sequence[Fraction]]: ...

    def formula(self, slots: Sequence[Slot], location: Location) -> Terms: ...


class Solution(NamedTuple):
    scalars: Mapping[str, Fraction]
    functions: Mapping[str, Table]

    def formula(self, unknown: Unknown, location: Location) -> Terms:
        if not unknown.slots:
            return constant_terms(self.scalars[unknown.name])
        return self.functions[unknown.name].formula(unknown.slots, location)

    def put_into(self, terms: Terms, location: Location) -> Terms:
        """Replaces each unknown by its formula on the cell that holds the location."""
        formulas = {unknown: self.formula(unknown, location) for unknown in terms.unknowns()}
        results = []
        for monomial, number in terms:
            if monomial.unknown is None:
                results.append((monomial, number))
                continue
            shapes = Monomial(monomial.shapes, unknown=None)
            for part, factor in formulas[monomial.unknown]:
                results.append((monomial_product(shapes, part), times(number, factor)))
        return Terms(results)

    def formula_throughout(self, terms: Terms, spans: Mapping[Point, Span]) -> Terms:
        """Equals the terms while each point is in its span, if no argument passes a knot there."""
        for name, slots in terms.unknowns():
            for x, _ in slots:
                lo, hi = span_over(x, spans)
                if has_knot_between(self.functions[name].knots, lo, hi):
                    raise ArithmeticError("one formula is asked for on several cells")
        middle = {point: (lo + hi) / 2 for point, (lo, hi) in spans.items()}
        return self.put_into(terms, middle)


def has_knot_between(knots: Sequence[Fraction], lo: Fraction, hi: Fraction) -> bool:
    """Whether lo < knot < hi for some knot. The last knot is 1."""
    return lo < hi and knots[bisect_right(knots, lo)] < hi


def read_solution(content: JsonObject, statement: Statement) -> Solution:
    scalars = {}
    functions: dict[str, Table] = {}
    for name, declaration in statement.unknowns.items():
        title = name_text(name)
        arity = declaration.arity
        key = "scalars" if arity == 0 else "functions"
        given = entry(entry(content, key, "the certificate"), name, f"`{key}`")
        if arity == 0:
            scalars[name] = read_number(given, f"the value of {title}")
        elif arity == 1:
            functions[name] = read_polyline(given, title, declaration.domain)
        else:
            functions[name] = read_surface(given, arity, title, declaration.domain)
    return Solution(scalars, functions)


def check_declaration(declaration: Declaration, solution: Solution) -> None:
    """The unknown has its declared bounds and shape.

    Each value of a function is a mean of values at the knots, and each difference quotient is a
    mean of slopes from one knot to the next. So it is enough to check those.
    """
    title = name_text(declaration.name)
    if not declaration.arity:
        value = solution.scalars[declaration.name]
        check_within([value], declaration.bounds, f"the value of {title}")
        return
    table = solution.functions[declaration.name]
    for axis, rule in enumerate(declaration.slope_rules):
        for values in table.lines_along(axis):
            slopes = slopes_of(values, table.knots)
            check_monotone(slopes, rule.monotone, title)
            check_bend(slopes, declaration, title)
            check_within(slopes, rule.slope, f"a slope of {title}")
            check_within(values, declaration.bounds, f"a value of {title}")


def slopes_of(values: Sequence[Fraction], knots: Sequence[Fraction]) -> list[Fraction]:
    cells = zip(pairwise(knots), pairwise(values), strict=True)
    return [(end - start) / (hi - lo) for (lo, hi), (start, end) in cells]


def check_monotone(slopes: Sequence[Fraction], monotone: str | None, title: str) -> None:
    holds = {
        None: True,
        "increasing": min(slopes) > 0,
        "nondecreasing": min(slopes) >= 0,
        "decreasing": max(slopes) < 0,
        "nonincreasing": max(slopes) <= 0,
    }
    if not holds[monotone]:
        raise Refuted(f"{title} is not {monotone}")


def check_bend(slopes: Sequence[Fraction], declaration: Declaration, title: str) -> None:
    """A polyline is convex if its slopes never fall, and concave if they never rise."""
    if declaration.is_convex and not all(a <= b for a, b in pairwise(slopes)):
        raise Refuted(f"{title} is not convex")
    if declaration.is_concave and not all(a >= b for a, b in pairwise(slopes)):
        raise Refuted(f"{title} is not concave")


def check_within(numbers: Sequence[Fraction], bounds: Bounds, what: str) -> None:
    """Each number lies between the bounds, which may be irrational."""
    margins = []
    if bounds.lo is not None:
        margins.append(-bounds.lo.value + min(numbers))
    if bounds.hi is not None:
        margins.append(bounds.hi.value + -max(numbers))
    if any(upper_end(margin) < 0 for margin in margins):
        raise Refuted(f"{what} is out of bounds")
    if not all(lower_end(margin) >= 0 for margin in margins):
        raise Undecided(f"{what} is too near its bound to tell")
