"""An expression on a cone of rows, as one closed form over another."""

from collections.abc import Callable, Mapping
from math import factorial, prod
from typing import NamedTuple, Protocol

from flint import fmpq

from frlp_certify.indexed.certificate import Unknown
from frlp_certify.indexed.endless.forms import Base, Factor, Form, base_of, exponential
from frlp_certify.indexed.endless.scopes import CutSum, Scope
from frlp_certify.indexed.numbers import ONE, ZERO, Doubt, Flaw, Number, divided
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_Formula = Callable[[Mapping[str, int]], Number]
_ONE = Form.number(1)


class RowValues(Protocol):
    """What has no distance is left to an evaluator, which in turn leaves its sums to inf to us."""

    budget: Budget
    unknowns: dict[Unknown, fmpq]
    ranges: dict[str, tuple[range, ...]]

    def formula(self, tree: Tree) -> _Formula: ...


class Ratio(NamedTuple):
    above: Form
    below: Form = _ONE  # positive all over the scope

    def plus(self, other: "Ratio") -> "Ratio":
        if self.below is other.below or self.below.terms == other.below.terms:
            return Ratio(self.above + other.above, self.below)
        above = self.above * other.below + other.above * self.below
        return Ratio(above, self.below * other.below)

    def times(self, other: "Ratio") -> "Ratio":
        is_plain = self.below is other.below is _ONE
        return Ratio(self.above * other.above, _ONE if is_plain else self.below * other.below)

    def negated(self) -> "Ratio":
        return Ratio(-self.above, self.below)


class _Part(NamedTuple):
    tree: Tree  # held, so that its id stays its own
    indices: list[str]
    formula: _Formula | None  # None if it has an unknown that stays as it is


class Reader:
    """It raises `Flaw` where an expression is not defined, and `Doubt` where it has no closed form.

    `SplitCone` asks the caller to read the pieces of the cone instead.
    """

    keeps_unknowns = False  # as labels. If not, they have the values that the evaluator gives them

    def __init__(self, evaluator: RowValues) -> None:
        self.evaluator = evaluator
        self._parts: dict[int, _Part] = {}

    def read(self, tree: Tree, scope: Scope) -> Ratio:
        _, indices, formula = self._part(tree)
        if formula and not any(scope.indices[name].distances for name in indices):
            place = {name: scope.indices[name].integer for name in indices}
            return Ratio(Form.number(formula(place)))
        match tree:
            case nodes.Point(name):
                return Ratio(scope.indices[name])
            case nodes.Scalar(name):
                return self.unknown(Unknown(name))
            case nodes.Entry():
                return self.entry(tree, scope)
            case nodes.Sum(terms):
                return _added([self.read(term, scope) for term in terms])
            case nodes.Negation(a):
                return self.read(a, scope).negated()
            case nodes.Difference(a, b):
                return self.read(a, scope).plus(self.read(b, scope).negated())
            case nodes.Product(a, b):
                return self.read(a, scope).times(self.read(b, scope))
            case nodes.Quotient(a, b):
                return self.read(a, scope).times(_inverse(self.read(b, scope), scope))
            case nodes.Power():
                return self._power(tree, scope)
            case nodes.Exp(exponent):
                return Ratio(exponential(base_of(ONE, ONE), self._line(exponent, scope)))
            case nodes.Binomial():
                return self._binomial(tree, scope)
            case nodes.Minimum() | nodes.Maximum():
                return self._extreme(tree, scope)
            case nodes.Total():
                return self.total(tree, scope)
        raise no_closed_form(tree)

    def whole_line(self, tree: Tree, scope: Scope) -> Form:
        line = self._line(tree, scope)
        if not line.is_whole_line:
            raise Doubt(f"{expression_text(tree)} is not always a whole number")
        return line

    def unknown(self, unknown: Unknown) -> Ratio:
        if self.keeps_unknowns:
            return Ratio(Form.number(1, unknown))
        return Ratio(Form.number(self.evaluator.unknowns.get(unknown, ZERO)))

    def entry(self, entry: nodes.Entry, scope: Scope) -> Ratio:
        """The questions split the cone until each index, which has a finite range, is constant."""
        lines = [self.whole_line(index, scope) for index in entry.indices]
        for line, span in zip(lines, self.evaluator.ranges[entry.sequence], strict=True):
            if not (scope.holds(line - span.start) and not scope.holds(line - span.stop)):
                raise Flaw(f"an index of {entry.sequence} is outside its range")
            if line.distances:
                raise no_closed_form(entry)
        return self.unknown(Unknown(entry.sequence, tuple(line.integer for line in lines)))

    def total(self, total: nodes.Total, scope: Scope) -> Ratio:
        first = self.whole_line(total.lo, scope)
        is_endless = isinstance(total.hi, nodes.Infinity)
        pending = [(first, None if is_endless else self.whole_line(total.hi, scope) - first + 1)]
        stretches: list[Ratio] = []
        for _ in self.evaluator.budget.in_time(range(limits.LEADING_TERMS)):
            if not pending:
                return _added(stretches)
            first, count = pending.pop()
            try:
                stretches.append(self._stretch(total, scope, first, count))
            except CutSum as cut:
                if cut.distance != scope.next_distance:
                    raise
                rest = None if count is None else count - cut.count
                if not (scope.holds(cut.count) and (rest is None or scope.holds(rest))):
                    break
                pending += [(first + cut.count, rest), (first, cut.count)]
        raise no_closed_form(total)

    def closed_sum(
        self, total: nodes.Total, scope: Scope, first: Form, count: Form | None
    ) -> Ratio:
        """Of so many terms from the first on. There is at least one."""
        distance = scope.next_distance
        above, below = self.read(total.body, scope.in_sum(total.variable, first, count))
        if distance in below.distances:
            raise no_closed_form(total)
        if count is None:
            for lasting in above.lasting(distance).values():
                self.must_vanish(lasting, total)
        return Ratio(above.summed(distance, count), below)

    def must_vanish(self, lasting: Form, total: nodes.Total) -> None:
        """It is not exactly 0, and multiplies a curve that does not decay in a sum to inf."""
        is_sure = not lasting.distances and (lasting.constant > 0 or lasting.constant < 0)
        words = "does not converge" if is_sure else "is not shown to converge"
        raise (Flaw if is_sure else Doubt)(f"a sum to inf over {total.variable} {words}")

    def _stretch(self, total: nodes.Total, scope: Scope, first: Form, count: Form | None) -> Ratio:
        if count is not None and not count.distances:
            if count.constant > limits.FAMILY_TERMS:
                raise Doubt(f"a sum has more than {limits.FAMILY_TERMS:,} terms")
            steps = self.evaluator.budget.in_time(range(count.integer))
            inner = (scope.with_index(total.variable, first + step) for step in steps)
            return _added([self.read(total.body, each) for each in inner])
        if count is not None and not scope.holds(count - 1):
            return Ratio(Form())
        return self.closed_sum(total, scope, first, count)

    def _power(self, power: nodes.Power, scope: Scope) -> Ratio:
        exponent = self._line(power.exponent, scope)
        if exponent.distances:
            base = self._base(power, scope)
            if base.ratio != 1 and any(n.q != 1 for n in exponent.multiples.values()):
                raise no_closed_form(power)
            return Ratio(exponential(base, exponent))
        if not exponent.is_whole_line or abs(exponent.integer) > limits.ENDLESS_DEGREE:
            raise no_closed_form(power)
        value, times = self.read(power.base, scope), exponent.integer
        above, below = _inverse(value, scope) if times < 0 else value
        return Ratio(above ** abs(times), _ONE if below is _ONE else below ** abs(times))

    def _base(self, power: nodes.Power, scope: Scope) -> Base:
        base = power.base
        value = self._line(base.exponent if isinstance(base, nodes.Exp) else base, scope)
        if value.distances or not (isinstance(base, nodes.Exp) or value.constant > 0):
            raise no_closed_form(power)
        if isinstance(base, nodes.Exp):
            return base_of(ONE, value.intercept)
        return base_of(value.intercept, ZERO)

    def _binomial(self, binomial: nodes.Binomial, scope: Scope) -> Ratio:
        n, lower = self.whole_line(binomial.n, scope), self.whole_line(binomial.k, scope)
        if lower.distances or lower.constant > limits.ENDLESS_DEGREE:
            raise no_closed_form(binomial)
        if not scope.holds(n):
            raise Flaw("the upper number of a binomial coefficient is negative")
        if (k := lower.integer) < 0:
            return Ratio(Form())
        return Ratio(prod((n - j for j in range(k)), start=Form.number(fmpq(1, factorial(k)))))

    def _extreme(self, extreme: nodes.Minimum | nodes.Maximum, scope: Scope) -> Ratio:
        best, *others = (self.read(option, scope) for option in extreme.options)
        for other in others:
            excess = other.plus(best.negated()).above
            if not scope.holds(excess if isinstance(extreme, nodes.Minimum) else -excess):
                best = other
        return best

    def _line(self, tree: Tree, scope: Scope) -> Form:
        above, below = self.read(tree, scope)
        if below.terms != _ONE.terms or not above.is_line:
            raise Doubt(
                f"{expression_text(tree)} is not linear in the indices, with rational numbers"
            )
        return above

    def _part(self, tree: Tree) -> _Part:
        if id(tree) not in self._parts:
            stays = self.keeps_unknowns and trees.has_unknown(tree)
            formula = None if stays else self.evaluator.formula(tree)
            self._parts[id(tree)] = _Part(tree, trees.free_points(tree), formula)
        return self._parts[id(tree)]


def endless_total(total: nodes.Total, evaluator: RowValues) -> _Formula:
    """The value of a sum to inf, in one row."""
    reader = Reader(evaluator)

    def value(place: Mapping[str, int]) -> Number:
        above, below = reader.total(total, Scope.at(place))
        return divided(above.constant, below.constant)

    return value


def no_closed_form(tree: Tree) -> Doubt:
    return Doubt(f"{expression_text(tree)} has no closed form for large indices")


def _added(terms: list[Ratio]) -> Ratio:
    total = Ratio(Form.sum(term.above for term in terms if term.below is _ONE))
    for term in terms:
        if term.below is not _ONE:
            total = total.plus(term)
    return total


def _inverse(divisor: Ratio, scope: Scope) -> Ratio:
    above, below = divisor
    if above.labels:
        raise Doubt("a divisor has an unknown")
    if len(above.terms) == 1 and not any(factor.power for factor in above.factors):
        [((_, term), number)] = above.terms.items()
        opposite = tuple(Factor(distance, 0, base**-1) for distance, _, base in term)
        return Ratio(below * Form([((None, opposite), divided(ONE, number))]))
    if not scope.holds(above):
        return Ratio(-below, -above)
    if scope.holds(-above):
        raise Flaw("a divisor is 0")
    return Ratio(below, above)
