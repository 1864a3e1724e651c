"""The value of an expression

This gives each node its meaning, once each index and each unknown has a value.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from ..basics.numbers import HALF
from ..basics.outcomes import BUDGET, Malformed, PastLimit, need
from ..output.names import entry_text
from .real_functions import (
    real_binomial,
    real_cos,
    real_exp,
    real_factorial,
    real_log,
    real_pi,
    real_power,
    real_sin,
)
from .reals import Enclosure, NoValue, Rational, Real, greater_of, inverse_of, kept, lesser_of
from .syntax import Tree

MOST_ROUNDS = 25_000_000  # for the indices of one family, and for one sum wherever it is met

Indices = tuple[int, ...]
Setting = Mapping[str, int]  # the value of each index, and of the variable of each enclosing sum
Assignment = Mapping[str, Mapping[Indices, Real]]  # of each unknown. An entry left out is 0.


class Column(NamedTuple):
    """One unknown number: an entry of a sequence, or a scalar, which has no indices."""

    name: str
    indices: Indices

    def title(self) -> str:
        return entry_text(self.name, self.indices)


@dataclass(frozen=True)
class EndlessRange:
    """All integers from the start on (format-endless.md)."""

    start: int

    def __contains__(self, i: int) -> bool:
        return i >= self.start


Integers = range | EndlessRange


def with_end(integers: Integers) -> range:
    """For whatever lists or counts them."""
    if isinstance(integers, EndlessRange):
        raise Malformed("a range or a sum runs to infinity where it may not")
    return integers


def count_of(integers: Integers) -> int:
    """As len, which refuses a long range."""
    integers = with_end(integers)
    return max(0, integers.stop - integers.start)


def combinations_in(ranges: Sequence[Integers]) -> Iterator[Indices]:
    """In lexicographic order, as `product` gives them. But that would first list each range."""
    if not ranges:
        yield ()
    elif all(ranges):
        for start in combinations_in(ranges[:-1]):
            yield from ((*start, i) for i in with_end(ranges[-1]))


def lies_in(indices: Indices, ranges: Sequence[Integers]) -> bool:
    return all(i in integers for i, integers in zip(indices, ranges, strict=True))


def moved(indices: Indices, axis: int, step: int) -> Indices:
    return (*indices[:axis], indices[axis] + step, *indices[axis + 1 :])


class Evaluator:
    def __init__(self, ranges: Mapping[str, Sequence[Integers]], values: Assignment | None = None):
        self.ranges = ranges  # of each unknown
        self.values = values or {}  # With none, it is asked only for known values.
        self.remembered: dict[tuple[Tree, Indices], Real] = {}
        self.running_sums: dict[tuple[Tree, int, Indices], tuple[int, Real]] = {}
        self.term_counts: Counter[Tree] = Counter()

    def value(self, tree: Tree, at: Setting) -> Real:
        """A tree that does without some index is met again, so its value is remembered."""
        if tree.word == "point":
            return at[tree.name]
        if tree.word in ("number", "parameter"):
            return tree.number
        if len(tree.points) == len(at):
            return self.computed(tree, at)
        key = tree, tuple([at[name] for name in tree.points])
        if key not in self.remembered:
            self.remembered[key] = self.computed(tree, {name: at[name] for name in tree.points})
        return self.remembered[key]

    def computed(self, tree: Tree, at: Setting) -> Real:
        match tree.word:
            case "scalar" | "entry":
                name, indices = self.column(tree, at)
                return self.values[name].get(indices, 0)
            case "total":
                return self.total(tree, at)
            case "binomial":
                return real_binomial(*[self.whole(operand, at) for operand in tree.operands])
            case "factorial":
                return real_factorial(self.whole(tree.operands[0], at))
            case "infinity" | "integral" | "inf" | "sup":
                raise Malformed(f"`{tree.word}` stands where it may not")
        return kept(operated(tree.word, [self.value(operand, at) for operand in tree.operands]))

    def total(self, tree: Tree, at: Setting) -> Real:
        """It goes on from where the last sum of the same terms ended, if that was no longer."""
        integers, body = self.limits(tree, at), tree.operands[2]
        key = tree, integers.start, tuple([at[name] for name in body.points if name != tree.name])
        start, result = self.running_sums.get(key, (integers.start, 0))
        if start > integers.stop:
            start, result = integers.start, 0
        for inner in self.terms(tree, range(start, integers.stop), at):
            result = kept(result + self.value(body, inner))
        self.running_sums[key] = max(start, integers.stop), result
        return result

    def limits(self, total: Tree, at: Setting) -> range:
        lo, hi, _ = total.operands
        return with_end(self.integers(lo, hi, at))

    def integers(self, lo: Tree, hi: Tree, at: Setting) -> Integers:
        """All ranges and sums get their integers here."""
        if hi.word == "infinity":
            return EndlessRange(self.whole(lo, at))
        return range(self.whole(lo, at), self.whole(hi, at) + 1)

    def terms(self, total: Tree, integers: range, at: Setting) -> Iterator[Setting]:
        """The setting of each of these terms of the sum, in rising order."""
        self.term_counts[total] += count_of(integers)
        if self.term_counts[total] > MOST_ROUNDS:
            raise PastLimit("a sum has over 25,000,000 terms, in all the places where it stands")
        BUDGET.spend(30 * count_of(integers))
        return ({**at, total.name: i} for i in integers)

    def column(self, unknown: Tree, at: Setting) -> Column:
        column = Column(unknown.name, tuple([self.whole(x, at) for x in unknown.operands]))
        if not lies_in(column.indices, self.ranges[column.name]):
            raise Malformed(f"the statement uses {column.title()}, which is outside its range")
        return column

    def whole(self, tree: Tree, at: Setting) -> int:
        x = self.rational(tree, at)
        need(x.denominator == 1, "an index, a limit or an operand that must be whole is not")
        return x.numerator

    def rational(self, tree: Tree, at: Setting) -> Rational:
        """Of what must be whole, or of a side of a condition."""
        need(not tree.has_unknown, "an index, a limit or a condition has an unknown")
        try:
            x = self.value(tree, at)
        except NoValue as cause:
            raise Malformed(f"an index, a limit or a condition is not defined: {cause}") from None
        if isinstance(x, Enclosure):
            raise Malformed("an index, a limit or a condition has no exact rational value")
        return x


def constant_of(tree: Tree) -> Real:
    """Of a bound, or of an end of a domain."""
    try:
        return Evaluator({}).value(tree, {})
    except NoValue as cause:
        raise Malformed(f"a bound or an end of a domain is not defined: {cause}") from None


def operated(word: str, operands: list[Real]) -> Real:
    match word, operands:
        case "+", _:
            return reduce(lambda a, b: kept(a + b), operands)
        case "-", [a, b]:
            return a - b
        case "-", [a]:
            return -a
        case "*", [a, b]:
            return a * b
        case "/", [a, b]:
            return a * inverse_of(b)
        case "min", _:
            return reduce(lesser_of, operands)
        case "max", _:
            return reduce(greater_of, operands)
        case "^", [a, b]:
            return real_power(a, b)
        case "sqrt", [a]:
            return real_power(a, HALF)
        case "exp", [a]:
            return real_exp(a)
        case "log", [a]:
            return real_log(a)
        case "sin", [a]:
            return real_sin(a)
        case "cos", [a]:
            return real_cos(a)
        case "pi", []:
            return real_pi()
    raise ArithmeticError(f"the node {word} has no value")
