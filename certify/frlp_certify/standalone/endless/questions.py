"""Questions, and splits

A question is whether a form is >= 0. An answer holds on the whole cone, and for all terms of the
sums that are being read. Where there is none, an exception says how to split the cone or to cut a
sum (format-endless.md, Questions). Which split is chosen has no bearing on soundness.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from ..basics.outcomes import Undecided
from ..indexed.families import MOST_FAMILY_POINTS
from ..indexed.reals import Rational, at_least, at_most
from .closed_forms import ClosedForm, Distance, DistanceLine, as_form, growth_form
from .differences import Differences, Orders, differences_of

MOST_CONES = 400_000  # for one case and one first cone
FIRST_SUM_DISTANCE = MOST_FAMILY_POINTS  # Those of a cone come before it.

DistanceChange = tuple[Distance, ClosedForm]  # It makes a piece of a cone.


class ConeSplit(Exception):
    """The pieces have just the integer points of the cone."""

    def __init__(self, pieces: Sequence[DistanceChange]) -> None:
        self.pieces = pieces


class SumCut(Exception):
    """The sum over u is to be cut after this many terms. It has at least so many, and one."""

    def __init__(self, u: Distance, count: ClosedForm) -> None:
        self.u, self.count = u, count


def step_split(w: Distance, n: int) -> ConeSplit:
    """w is below n, or it is not."""
    if n > MOST_CONES:
        raise Undecided("over 400,000 values of an index would have to be taken one by one")
    return ConeSplit([*((w, as_form(value)) for value in range(n)), (w, growth_form(w) + n)])


def wedge_split(v: Distance, w: Distance) -> ConeSplit:
    """v >= w, or w > v."""
    both = growth_form(v) + growth_form(w)
    return ConeSplit([(v, both), (w, both + 1)])


def split_for_line(line: DistanceLine) -> ConeSplit:
    multiples = line.multiples
    greatest = max(multiples, key=lambda w: multiples[w])
    least = min(multiples, key=lambda w: multiples[w])
    if multiples[least] < 0 < multiples[greatest]:
        return wedge_split(*sorted([greatest, least]))
    first = min(multiples)
    return step_split(first, where_sign_changes(line.constant, multiples[first]))


def where_sign_changes(constant: Rational, multiple: Rational) -> int:
    """The least integer n from which on it is the same whether constant + multiple * n >= 0."""
    root = Fraction(-constant, multiple)
    return ceil(root) if multiple > 0 else floor(root) + 1


def split_for_form(differences: Differences) -> ConeSplit:
    """Of one whose differences do not show it to be >= 0 (format-endless.md, The slack)."""

    def rank(orders: Orders) -> tuple[int, Orders]:
        return sum(orders), orders

    distances, numbers = differences
    worst = max((orders for orders, x in numbers.items() if not at_least(x) >= 0), key=rank)
    outgrowing = [
        orders
        for orders, x in numbers.items()
        if at_least(x) > 0 and all(a >= b for a, b in zip(orders, worst, strict=True))
    ]
    if outgrowing:
        triples = zip(distances, max(outgrowing, key=rank), worst, strict=True)
        return step_split(next(w for w, a, b in triples if a > b), 1)
    involved = [w for w, order in zip(distances, worst, strict=True) if order > 0]
    if not involved:
        raise Undecided("a number is too near to 0 to tell its sign")
    return wedge_split(*involved[:2]) if len(involved) > 1 else step_split(involved[0], 1)


class Questions(NamedTuple):
    # Of the sums that are being read, from the outermost. Each is >= 1, or None if it is endless.
    lengths: tuple[ClosedForm | None, ...] = ()

    def next_distance(self) -> Distance:
        """That of a sum that would be read next."""
        return FIRST_SUM_DISTANCE + len(self.lengths)

    def is_nonnegative(self, form: ClosedForm) -> bool:
        """True if it is >= 0 throughout, and False if it is < 0 throughout."""
        differences = differences_of(form)
        if differences.show_nonnegative():
            return True
        if differences.show_negative():
            return False
        line = form.as_line()
        innermost = max(differences.distances, default=0)
        if innermost >= FIRST_SUM_DISTANCE:
            if line is None:
                raise SumCut(innermost, as_form(1))
            return self.asked_at_both_ends(form, line, innermost)
        if line is not None:
            raise split_for_line(line)
        is_negative_at_apex = at_most(differences.at_apex()) < 0
        raise split_for_form(differences.negated() if is_negative_at_apex else differences)

    def asked_at_both_ends(self, form: ClosedForm, line: DistanceLine, u: Distance) -> bool:
        """A line lies between its values at the first and the last term of the sum over u."""
        length, multiple = self.lengths[u - FIRST_SUM_DISTANCE], line.multiples[u]
        at_first = form.with_distance(u, 0)
        first_answer = self.is_nonnegative(at_first)
        if length is None:
            last_answer = multiple > 0
        else:
            last_answer = self.is_nonnegative(form.with_distance(u, length - 1))
        if first_answer == last_answer:
            return first_answer
        moving = (at_first - line.constant) * Fraction(-1, multiple)
        count = moving + where_sign_changes(line.constant, multiple)
        if (cut := count.as_line()) is None or not cut.is_whole():
            raise Undecided("the terms of a sum change their formula at a place that is not whole")
        raise SumCut(u, count)
