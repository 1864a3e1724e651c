"""A sum of multiples of linear expressions, with a mixture in the place of each min and max.

Each expression is turned into a function that adds a multiple of it to S, at given indices.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cache

from flint import fmpq

from frlp_certify.indexed.certificate import Unknown
from frlp_certify.indexed.endless.forms import Form, is_zero
from frlp_certify.indexed.endless.series import Series, SeriesReader
from frlp_certify.indexed.numbers import (
    ZERO,
    Number,
    divided,
    kept,
    require,
)
from frlp_certify.indexed.values import Evaluator, Place, counted
from frlp_models.base.errors import InputError
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

# Gives the shares of the options of the next minimum or maximum, which has so many.
Shares = Callable[[int], Sequence[fmpq]]
# Adds the expression at a place, times a factor.
Adder = Callable[[Place, Number, Shares], None]


class WeightedSum:
    """A constant plus a multiple of each unknown. It is at least all that was added to it."""

    def __init__(self, known: Evaluator) -> None:
        self._known = known
        self.constant: Number = ZERO
        self.multiples: defaultdict[Unknown, Number] = defaultdict(fmpq)
        self.series: list[Series] = []  # the rest of each sum to inf, which is added too

    def add(self, unknown: Unknown, factor: Number) -> None:
        self.multiples[unknown] = kept(self.multiples[unknown] + factor)

    def add_form(self, form: Form) -> None:
        """It has no distance, and its labels are unknowns."""
        for label, part in form.by_label().items():
            if isinstance(label, Unknown):
                self.add(label, part.constant)
            else:
                self.constant = kept(self.constant + part.constant)

    def adder(self, tree: Tree, around: Sequence[str] = ()) -> Adder:
        """Raises `InputError` if the expression is not linear. `around` has the indices."""
        if not trees.has_unknown(tree):
            return self._constant(tree, around)
        match tree:
            case nodes.Scalar() | nodes.Entry() if _are_known(*trees.children(tree)):
                unknown = self._known.unknown(tree)
                return lambda place, factor, shares: self.add(unknown(place), factor)
            case nodes.Sum(terms):
                return _in_turn([self.adder(term, around) for term in terms])
            case nodes.Negation(operand):
                return _negated(self.adder(operand, around))
            case nodes.Difference(left, right):
                return _in_turn([self.adder(left, around), _negated(self.adder(right, around))])
            case nodes.Product(left, right) if _are_known(left) or _are_known(right):
                known, rest = (left, right) if _are_known(left) else (right, left)
                value, add = self._known.formula(known, around), self.adder(rest, around)
                return lambda place, factor, shares: add(place, kept(factor * value(place)), shares)
            case nodes.Quotient(dividend, divisor) if _are_known(divisor):
                value, add = self._known.formula(divisor, around), self.adder(dividend, around)
                return lambda place, factor, shares: add(
                    place, kept(divided(factor, value(place))), shares
                )
            case nodes.Total(hi=nodes.Infinity()) if _are_known(tree.lo):
                return self._endless_total(tree, around)
            case nodes.Total() if _are_known(tree.lo, tree.hi):
                return self._total(tree, around)
            case nodes.Minimum() | nodes.Maximum():
                return self._mixed(tree, around)
        raise InputError(f"{expression_text(tree)} is not linear")

    def _constant(self, tree: Tree, around: Sequence[str]) -> Adder:
        value = self._known.formula(tree, around)

        def add(place: Place, factor: Number, shares: Shares) -> None:
            self.constant = kept(self.constant + factor * value(place))

        return add

    def _total(self, total: nodes.Total, around: Sequence[str]) -> Adder:
        span = self._known.span(total.lo, total.hi)
        add_term = self.adder(total.body, [*around, total.variable])

        def add(place: Place, factor: Number, shares: Shares) -> None:
            steps, inner = span(place), dict(place)
            counted([steps], "a sum", "terms")
            for step in self._known.budget.in_time(steps):
                inner[total.variable] = step
                add_term(inner, factor, shares)

        return add

    def _endless_total(self, total: nodes.Total, around: Sequence[str]) -> Adder:
        self.adder(total.body, [*around, total.variable])  # it must be linear
        reader = cache(lambda: SeriesReader(total, self._known))  # a row with no weight needs none

        def add(place: Place, factor: Number, shares: Shares) -> None:
            if is_zero(factor):
                return
            head, rest = reader().at(place)
            self.add_form(head.scaled(factor))
            self.series += [Series(start, form.scaled(factor)) for start, form in rest]

        return add

    def _mixed(self, extreme: nodes.Minimum | nodes.Maximum, around: Sequence[str]) -> Adder:
        """A minimum is at most any mean of its options, and a maximum is at least that."""
        options = [self.adder(option, around) for option in extreme.options]
        side = 1 if isinstance(extreme, nodes.Minimum) else -1
        flaw = f"the factor of {expression_text(extreme)} has the wrong sign"

        def add(place: Place, factor: Number, shares: Shares) -> None:
            require(side * factor >= 0, side * factor < 0, flaw)
            for add_option, share in zip(options, shares(len(options)), strict=True):
                add_option(place, kept(factor * share), shares)

        return add


def _are_known(*parts: Tree) -> bool:
    return not any(map(trees.has_unknown, parts))


def _negated(add: Adder) -> Adder:
    return lambda place, factor, shares: add(place, -factor, shares)


def _in_turn(adders: Sequence[Adder]) -> Adder:
    def add(place: Place, factor: Number, shares: Shares) -> None:
        for add_part in adders:
            add_part(place, factor, shares)

    return add
