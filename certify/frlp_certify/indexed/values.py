"""The value of an expression at given indices, and with given unknowns.

A tree is turned into a Python function once, and that is called for each row. A part that lacks
some of the indices around it remembers its values, so nested sums are not summed again.
"""

import operator
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from typing import TypeVar

from flint import arb, fmpq

from frlp_certify.indexed import numbers
from frlp_certify.indexed.certificate import Indices, Unknown, Vector
from frlp_certify.indexed.endless.reading import endless_total
from frlp_certify.indexed.numbers import KNOWN_BITS, PROOF_BITS, ZERO, Doubt, Flaw, Number, kept
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.names import symbol_text
from frlp_models.base.rationals import to_flint
from frlp_models.statement.lemma import Lemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

T = TypeVar("T")
Place = Mapping[str, int]  # the value of each index
Formula = Callable[[Place], Number]
ENDLESS = 2**62  # the stop of a range that runs to inf: too many to go through, and past any index

_OPERATIONS: dict[type, Callable[..., Number]] = {
    nodes.Negation: operator.neg,
    nodes.Difference: operator.sub,
    nodes.Product: operator.mul,
    nodes.Quotient: numbers.divided,
    nodes.Exp: numbers.exp,
    nodes.Log: numbers.log,
    nodes.Sqrt: numbers.sqrt,
    nodes.Sin: numbers.sin,
    nodes.Cos: numbers.cos,
    nodes.Pi: arb.pi,
    nodes.Minimum: lambda *options: reduce(numbers.smaller, options),
    nodes.Maximum: lambda *options: reduce(numbers.larger, options),
}


class Evaluator:
    """Its formulas raise `Flaw` where they are not defined, and `Doubt` where they may not be.

    They must be called with Arb's precision set.
    """

    def __init__(
        self,
        lemma: Lemma,
        budget: Budget,
        unknowns: Vector | None = None,
        known_bits: int = KNOWN_BITS,
    ) -> None:
        self.lemma, self.budget = lemma, budget
        self.unknowns = {key: to_flint(value) for key, value in (unknowns or {}).items()}
        self._known_bits = known_bits
        self.ranges = {
            sequence.name: tuple(map(self.range_of, sequence.domain))
            for sequence in lemma.sequences
        }

    def constant(self, tree: Tree) -> Number:
        return self.formula(tree)({})

    def range_of(self, domain: Domain) -> range:
        """Of an index, or of one side of a sequence."""
        try:
            ends = [self.whole(end)({}) for end in domain.finite_ends]
        except (Flaw, Doubt) as fault:
            raise InputError(f"in an end of a range, {fault}") from None
        if max(map(abs, ends)) > limits.LARGEST_INDEX:  # so no finite range stops at ENDLESS
            raise InputError(f"an end of a range is past the limit of {limits.LARGEST_INDEX:,}")
        return range(ends[0], ENDLESS if domain.is_endless else ends[1] + 1)

    def formula(self, tree: Tree, around: Iterable[str] = ()) -> Formula:
        """`around` has the indices that vary from call to call."""
        own = trees.free_points(tree)
        formula = self._formula(tree, own)
        is_repeated = not set(around).issubset(own)
        return _remembered(formula, own) if is_repeated and trees.children(tree) else formula

    def whole(self, tree: Tree) -> Callable[[Place], int]:
        if isinstance(tree, nodes.Point):
            return operator.itemgetter(tree.name)
        formula, role = self.formula(tree), expression_text(tree)
        return lambda place: numbers.whole(formula(place), role)

    def span(self, lo: Tree, hi: Tree) -> Callable[[Place], range]:
        """The integers of a range or of a sum, with both ends."""
        if isinstance(hi, nodes.Infinity):
            raise InputError("a range or a sum that runs to inf cannot be expanded")
        first, last = self.whole(lo), self.whole(hi)
        return lambda place: range(first(place), last(place) + 1)

    def unknown(self, node: nodes.Scalar | nodes.Entry) -> Callable[[Place], Unknown]:
        if isinstance(node, nodes.Scalar):
            scalar = Unknown(node.name)
            return lambda place: scalar
        name, positions = trees.name_of(node), list(map(self.whole, trees.children(node)))
        return lambda place: self.entry(name, tuple([position(place) for position in positions]))

    def entry(self, name: str, indices: Indices) -> Unknown:
        found, ranges = Unknown(name, indices), self.ranges[name]
        if all(map(operator.contains, ranges, indices)):
            return found
        if any(index >= span.stop == ENDLESS for index, span in zip(indices, ranges, strict=True)):
            raise Doubt(
                f"an index of {symbol_text(name)} is past the limit of {limits.LARGEST_INDEX:,}"
            )
        raise Flaw(f"{found} is outside the range of its sequence")

    def _formula(self, tree: Tree, own: list[str]) -> Formula:
        bits = PROOF_BITS if trees.has_unknown(tree) else self._known_bits
        match tree:
            case Fraction():
                number = kept(to_flint(tree), bits)
                return lambda place: number
            case nodes.Parameter(name):
                return self._formula(self.lemma.parameters[name], own)
            case nodes.Point(name):
                return lambda place: fmpq(place[name])
            case nodes.Scalar() | nodes.Entry():
                unknown, values = self.unknown(tree), self.unknowns
                return lambda place: values.get(unknown(place), ZERO)
            case nodes.Total(hi=nodes.Infinity()):
                return endless_total(tree, self)
            case nodes.Total():
                return self._total(tree, own, bits)
            case nodes.Binomial() | nodes.Factorial():
                count = numbers.binomial if isinstance(tree, nodes.Binomial) else numbers.factorial
                operands = list(map(self.whole, trees.children(tree)))
                return _applied(partial(count, most_bits=bits), operands, bits)
        parts = [self.formula(child, own) for child in trees.children(tree)]
        return _applied(_operation(tree, bits), parts, bits)

    def _total(self, total: nodes.Total, own: list[str], bits: int) -> Formula:
        """Sums that differ only in their upper limit go on from one another."""
        variable, span = total.variable, self.span(total.lo, total.hi)
        body = self.formula(total.body, [*own, variable])
        fixed = trees.free_points(replace(total, hi=total.lo))
        goes_on = len(fixed) < len(own)
        earlier: defaultdict[Indices, list[Number]] = defaultdict(lambda: [ZERO])

        def value(place: Place) -> Number:
            steps, inner = span(place), dict(place)
            count = counted([steps], "a sum", "terms")
            sums: list[Number] = earlier[tuple(place[i] for i in fixed)] if goes_on else [ZERO]
            for step in self.budget.in_time(steps[len(sums) - 1 :]):
                inner[variable] = step
                sums.append(kept(sums[-1] + body(inner), bits))
            return sums[count]

        return value


def counted(ranges: Iterable[range], owner: str, items: str) -> int:
    """How many combinations the ranges have. More than can be gone through are refused."""
    count = reduce(operator.mul, (max(span.stop - span.start, 0) for span in ranges), 1)
    if count > limits.INDEX_VALUES:
        raise InputError(f"{owner} has more than {limits.INDEX_VALUES:,} {items}")
    return count


def _operation(tree: Tree, bits: int) -> Callable[..., Number]:
    if isinstance(tree, nodes.Sum):
        return partial(_added, most_bits=bits)
    if isinstance(tree, nodes.Power):
        return partial(numbers.power, most_bits=bits)
    if type(tree) not in _OPERATIONS:
        raise InputError(f"{expression_text(tree)} cannot stand in an LP with indices")
    return _OPERATIONS[type(tree)]


def _added(*terms: Number, most_bits: int) -> Number:
    total: Number = ZERO
    for term in terms:
        total = kept(total + term, most_bits)
    return total


def _applied(
    operation: Callable[..., Number], parts: list[Callable[[Place], T]], bits: int
) -> Formula:
    return lambda place: kept(operation(*[part(place) for part in parts]), bits)


def _remembered(formula: Formula, indices: list[str]) -> Formula:
    values: dict[Indices, Number] = {}

    def value(place: Place) -> Number:
        key = tuple([place[index] for index in indices])
        if key not in values:
            values[key] = formula(place)
        return values[key]

    return value
