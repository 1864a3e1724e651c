"""The change of variables that takes a domain to [0, 1], where all `Form`s live.

A place x of the domain [a, b] has the *share* (x − a)/(b − a).
"""

from fractions import Fraction
from typing import NamedTuple

from frlp_models.algebra import constants
from frlp_models.algebra.forms import RATIONAL, Form, Irrational, Term


class Frame(NamedTuple):
    """A domain, with its ends multiplied out. The width is positive."""

    start: Form
    width: Form

    def at(self, share: Form) -> Form:
        return self.start + self.width * share

    def share_of(self, place: Form) -> Form | None:
        """None unless the share has only rational numbers in it."""
        return self.in_widths(place - self.start)

    def in_widths(self, length: Form) -> Form | None:
        """The length over the width. None unless that has only rational numbers in it."""
        term, multiple = next(iter(self.width))
        quotient = length.by_irrational().get(term.irrational, Form()).scaled(1 / multiple)
        return quotient if quotient * self.width == length else None

    def over_width(self, form: Form) -> Form:
        return form * constants.reciprocal(self.width)

    def times_width(self, form: Form) -> Form:
        """It undoes `over_width` exactly, so the integral of a derivative stays rational."""
        inverse = "reciprocal", self.width
        cancelled: list[tuple[Term, Fraction]] = []
        others: list[tuple[Term, Fraction]] = []
        for term, multiple in form:
            if term.irrational != RATIONAL and inverse in term.irrational.others:
                factors = list(term.irrational.others)
                factors.remove(("reciprocal", self.width))
                rest = Irrational(term.irrational.shift, tuple(factors))
                cancelled.append((term._replace(irrational=rest), multiple))
            else:
                others.append((term, multiple))
        return Form(cancelled) + Form(others) * self.width
