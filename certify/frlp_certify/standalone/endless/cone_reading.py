"""Reading an expression on a cone

Each index is a whole line in some distances, and the expression becomes a ratio of forms that has
its value at every point of the cone. It is then defined there too (format-endless.md, Reading).
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from ..basics.outcomes import Undecided, need
from ..indexed.evaluation import Assignment, EndlessRange, Evaluator, Integers, Setting, operated
from ..indexed.real_functions import real_binomial, real_factorial
from ..indexed.reals import NoValue, Real, at_least, at_most, inverse_of, kept
from ..indexed.syntax import Tree, is_endless_sum
from ..output.names import name_text
from .closed_forms import (
    ClosedForm,
    FormRatio,
    Growth,
    GrowthBase,
    as_form,
    base_to_the,
    constant_ratio,
    growth_form,
    growth_in,
)
from .questions import Questions, SumCut

MOST_SUM_CUTS = 200_000

Cone = Mapping[str, ClosedForm]  # each index, and the variable of each enclosing sum


class SequenceTail(NamedTuple):
    cutoff: int
    slope: Real  # It is 0 for a sequence with several indices.


class EndlessEvaluator(Evaluator):
    """It knows sums to infinity too, and the entries beyond a cutoff."""

    def __init__(
        self,
        ranges: Mapping[str, Sequence[Integers]],
        values: Assignment | None = None,
        tails: Mapping[str, SequenceTail] | None = None,
    ) -> None:
        super().__init__(ranges, values)
        self.tails = tails or {}

    def computed(self, tree: Tree, at: Setting) -> Real:
        if is_endless_sum(tree):
            above, below = ConeReader(self).total(tree, cone_at(at))
            return kept(above.at_apex() * inverse_of(below.at_apex()))
        if tree.word == "entry" and tree.name in self.tails:
            indices = self.column(tree, at).indices
            if max(indices) > self.tails[tree.name].cutoff:
                return ConeReader(self).entry(tree.name, [*map(as_form, indices)]).at_apex()
        return super().computed(tree, at)


def cone_at(at: Setting) -> Cone:
    """That of one row."""
    return {name: as_form(i) for name, i in at.items()}


def apex_of(cone: Cone) -> Setting:
    return {name: whole_at_apex(line) for name, line in cone.items()}


def whole_at_apex(form: ClosedForm) -> int:
    x = form.at_apex()
    if not isinstance(x, int):
        raise ArithmeticError("a line that must be whole is not")
    return x


class TermStretch(NamedTuple):
    """Consecutive terms of a sum."""

    first: ClosedForm
    length: ClosedForm | None  # None if they have no end

    def cut_after(self, count: ClosedForm) -> list[TermStretch]:
        rest = None if self.length is None else self.length - count
        return [TermStretch(self.first + count, rest), TermStretch(self.first, count)]


class ConeReader(NamedTuple):
    evaluator: EndlessEvaluator
    questions: Questions = Questions()

    def is_nonnegative(self, x: FormRatio | ClosedForm) -> bool:
        return self.questions.is_nonnegative(x.above if isinstance(x, FormRatio) else x)

    def within_sum(self, length: ClosedForm | None) -> ConeReader:
        return ConeReader(self.evaluator, Questions((*self.questions.lengths, length)))

    def read(self, tree: Tree, cone: Cone) -> FormRatio:
        if all(cone[name].is_constant() for name in tree.points):
            at = {name: whole_at_apex(cone[name]) for name in tree.points}
            return constant_ratio(self.evaluator.value(tree, at))
        match tree.word, tree.operands:
            case "point", _:
                return FormRatio(cone[tree.name])
            case "entry", _:
                return FormRatio(self.entry(tree.name, self.indices(tree, cone)))
            case "total", _:
                return self.total(tree, cone)
            case "binomial", [n, k]:
                return FormRatio(self.binomial(self.whole_line(n, cone), self.whole(k, cone)))
            case "factorial", [n]:
                return constant_ratio(real_factorial(self.whole(n, cone)))
            case "^", [base, exponent] if not (form := self.form(exponent, cone)).is_constant():
                return FormRatio(base_to_the(self.base(base, cone), form))
        return self.operated(tree.word, [self.read(operand, cone) for operand in tree.operands])

    def operated(self, word: str, operands: Sequence[FormRatio]) -> FormRatio:
        if all(x.above.is_constant() and x.as_plain_form() for x in operands):
            return constant_ratio(operated(word, [x.above.at_apex() for x in operands]))
        match word, operands:
            case "+", _:
                return reduce(FormRatio.plus, operands)
            case "-", [a, b]:
                return a.minus(b)
            case "-", [a]:
                return a.negated()
            case "*", [a, b]:
                return a.times(b)
            case "/", [a, b]:
                return a.times(self.inverse(b))
            case "min", _:
                return reduce(lambda a, b: a if self.is_nonnegative(b.minus(a)) else b, operands)
            case "max", _:
                return reduce(lambda a, b: a if self.is_nonnegative(a.minus(b)) else b, operands)
            case "exp", [a] if exponent := a.as_plain_form():
                return FormRatio(base_to_the(GrowthBase(s=1), exponent))
            case "^", [a, b] if isinstance(n := b.above.at_apex(), int):
                above, below = a if n >= 0 else self.inverse(a)
                return FormRatio(above.to_the(abs(n)), below.to_the(abs(n)))
        raise Undecided(f"there is no rule for this `{word}` of an endless index")

    def inverse(self, divisor: FormRatio) -> FormRatio:
        above, below = divisor
        match list(above.terms.items()):
            case [(growths, number)] if all(growth.power == 0 for _, growth in growths):
                inverted = frozenset((w, Growth(0, base.to_the(-1))) for w, (_, base) in growths)
                return FormRatio(below * ClosedForm([(inverted, inverse_of(number))]))
        if not self.is_nonnegative(-above):
            return FormRatio(below, above)
        if not self.is_nonnegative(above):
            return FormRatio(-below, -above)
        raise NoValue("it divides by zero")

    def form(self, tree: Tree, cone: Cone) -> ClosedForm:
        if (form := self.read(tree, cone).as_plain_form()) is None:
            raise Undecided("an index, a limit or an exponent is divided by an endless index")
        return form

    def whole_line(self, tree: Tree, cone: Cone) -> ClosedForm:
        need(not tree.has_unknown, "an index, a limit or a condition has an unknown")
        if all(cone[name].is_constant() for name in tree.points):
            return as_form(self.evaluator.whole(tree, apex_of(cone)))
        form = self.form(tree, cone)
        if (line := form.as_line()) is None or not line.is_whole():
            raise Undecided("an index or a limit is no whole linear formula of the endless indices")
        return form

    def whole(self, tree: Tree, cone: Cone) -> int:
        line = self.whole_line(tree, cone)
        if not line.is_constant():
            raise Undecided("there is no rule for this `binomial` or `factorial`")
        return whole_at_apex(line)

    def base(self, tree: Tree, cone: Cone) -> GrowthBase:
        """Of a power with a distance in its exponent."""
        is_exp = tree.word == "exp"
        line = self.form(tree.operands[0] if is_exp else tree, cone).as_line()
        if line is None or line.multiples or not (is_exp or line.constant > 0):
            raise Undecided("the base of an endless power is no positive rational, nor exp of one")
        return GrowthBase(s=line.constant) if is_exp else GrowthBase(q=line.constant)

    def binomial(self, n: ClosedForm, k: int) -> ClosedForm:
        if n.is_constant():
            return as_form(real_binomial(whole_at_apex(n), k))
        need(self.is_nonnegative(n), "the first operand of a binomial coefficient is negative")
        polynomial = as_form(int(k >= 0))
        for i in range(k):
            polynomial *= (n - i) * Fraction(1, i + 1)
        return polynomial

    def indices(self, unknown: Tree, cone: Cone) -> list[ClosedForm]:
        """Of an entry. They lie in its ranges."""
        lines = [self.whole_line(operand, cone) for operand in unknown.operands]
        fault = f"the statement uses an entry of {name_text(unknown.name)} outside its range"
        for line, integers in zip(lines, self.evaluator.ranges[unknown.name], strict=True):
            need(self.is_nonnegative(line - integers.start), fault)
            if not isinstance(integers, EndlessRange):
                need(not self.is_nonnegative(line - integers.stop), fault)
        return lines

    def entry(self, name: str, lines: Sequence[ClosedForm]) -> ClosedForm:
        """Its value at the point (format-endless.md, The point)."""
        listed = []
        rise = as_form(0)
        for line, integers in zip(lines, self.evaluator.ranges[name], strict=True):
            tail = self.evaluator.tails[name] if isinstance(integers, EndlessRange) else None
            if tail is not None and self.is_nonnegative(line - tail.cutoff - 1):
                listed.append(tail.cutoff)
                rise += (line - tail.cutoff) * tail.slope
            elif line.is_constant():
                listed.append(whole_at_apex(line))
            else:
                raise Undecided(f"an entry of {name_text(name)} has no closed form")
        return rise + self.evaluator.values[name].get(tuple(listed), 0)

    def all_terms(self, total: Tree, cone: Cone) -> TermStretch:
        lo, hi, _ = total.operands
        first = self.whole_line(lo, cone)
        if is_endless_sum(total):
            return TermStretch(first, None)
        return TermStretch(first, self.whole_line(hi, cone) - first + 1)

    def each_term(self, total: Tree, first: ClosedForm, count: int, cone: Cone) -> Iterator[Cone]:
        for offset in self.evaluator.terms(total, range(count), {}):
            yield {**cone, total.name: first + offset[total.name]}

    def total(self, tree: Tree, cone: Cone) -> FormRatio:
        result = constant_ratio(0)
        waiting = [self.all_terms(tree, cone)]
        for _ in range(2 * MOST_SUM_CUTS):
            stretch = waiting.pop()
            try:
                result = result.plus(self.sum_of_stretch(tree, stretch, cone))
            except SumCut as cut:
                if cut.u != self.questions.next_distance():
                    raise  # It is about a sum around this one.
                waiting += stretch.cut_after(cut.count)
            if not waiting:
                return result
        raise Undecided("a sum has no closed form after 200,000 cuts")

    def sum_of_stretch(self, total: Tree, stretch: TermStretch, cone: Cone) -> FormRatio:
        (first, length), body = stretch, total.operands[2]
        if length is not None and length.is_constant():
            terms = self.each_term(total, first, whole_at_apex(length), cone)
            return reduce(FormRatio.plus, (self.read(body, x) for x in terms), constant_ratio(0))
        if length is not None and not self.is_nonnegative(length - 1):
            return constant_ratio(0)
        u = self.questions.next_distance()
        inner = {**cone, total.name: first + growth_form(u)}
        above, below = self.within_sum(length).read(body, inner)
        if u in below.distances():
            raise Undecided("the terms of a sum are divided by a formula of its variable")
        if length is None and not above.decays_in(u):
            lasting = [x for own, x in above.terms.items() if not growth_in(own, u).decays()]
            is_sure = any(at_least(x) > 0 or at_most(x) < 0 for x in lasting)
            if is_sure and set(above.distances()) <= {u}:
                raise NoValue("a sum to infinity does not converge")
            raise Undecided("a sum to infinity is not shown to converge")
        return FormRatio(above.summed(u, length), below)
