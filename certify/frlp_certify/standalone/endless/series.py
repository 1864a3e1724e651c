"""Sums to infinity that have unknowns

From some term on, such a sum is a series. Its term is a form, plus a form times each of some
unknowns, which are fixed or run along a strand (format-endless.md, The weights).
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ..basics.outcomes import Undecided
from ..indexed.evaluation import Column, Setting, moved
from ..indexed.syntax import Tree, subtrees_of
from .closed_forms import ClosedForm, FormRatio, constant_ratio, growth_form
from .cone_reading import Cone, ConeReader, EndlessEvaluator, cone_at, whole_at_apex
from .questions import FIRST_SUM_DISTANCE, SumCut

MOST_TAKEN_OFF = 200_000
TERM_DISTANCE = FIRST_SUM_DISTANCE  # u, which counts the terms of a series from 0


class RunningEntry(NamedTuple):
    """In the term u, the entry that is u further along the axis than the first."""

    first: Column
    axis: int

    def number(self) -> int:
        """The running index at u = 0."""
        return self.first.indices[self.axis]

    def after(self, count: int) -> "RunningEntry":
        indices = moved(self.first.indices, self.axis, count)
        return RunningEntry(Column(self.first.name, indices), self.axis)


SeriesKey = RunningEntry | Column | None  # None stands for the known part.


class EndlessSeries(NamedTuple):
    number: int  # n, at u = 0
    forms: Mapping[SeriesKey, ClosedForm]  # in u

    def running(self) -> dict[RunningEntry, ClosedForm]:
        return {key: form for key, form in self.forms.items() if isinstance(key, RunningEntry)}

    def after(self, count: int) -> "EndlessSeries":
        """Without its first terms."""
        later = growth_form(TERM_DISTANCE) + count
        forms: dict[SeriesKey, ClosedForm] = {}
        for key, form in self.forms.items():
            key = key.after(count) if isinstance(key, RunningEntry) else key
            forms[key] = form.with_distance(TERM_DISTANCE, later)
        return EndlessSeries(self.number + count, forms)


def series_after_questions(
    variable: str, body: Tree, start: int, evaluator: EndlessEvaluator, at: Setting
) -> EndlessSeries:
    """The terms from the first on for which no question is open, numbered by their variable."""
    if any(x.word in ("min", "max") and x.has_unknown for x in subtrees_of(body)):
        raise Undecided("a sum to infinity has a min or max of unknowns")
    first = start
    while True:
        try:
            return read_series(variable, body, first, ConeReader(evaluator), cone_at(at))
        except SumCut as cut:
            first += whole_at_apex(cut.count)
            check_few_taken_off(first - start)


def check_few_taken_off(count: int) -> None:
    if count > MOST_TAKEN_OFF:
        raise Undecided("over 200,000 terms would have to be taken off a sum to infinity")


def read_series(
    variable: str, body: Tree, first: int, reader: ConeReader, cone: Cone
) -> EndlessSeries:
    """An open question raises SumCut."""
    inner = {**cone, variable: growth_form(TERM_DISTANCE) + first}
    parts = parts_of_term(constant_ratio(1), body, reader.within_sum(None), inner)
    ratios: dict[SeriesKey, FormRatio] = {}
    for key, ratio in parts:
        ratios[key] = ratio.plus(ratios.get(key, constant_ratio(0)))
    if not all(ratio.as_plain_form() for ratio in ratios.values()):
        raise Undecided("the terms of a sum are divided by a formula of its variable")
    return EndlessSeries(first, {key: x.above for key, x in ratios.items()})


def parts_of_term(
    factor: FormRatio, tree: Tree, reader: ConeReader, cone: Cone
) -> Iterator[tuple[SeriesKey, FormRatio]]:
    """They add up to the factor times a linear tree that has no min or max of unknowns."""
    match tree.word, tree.operands:
        case _ if not tree.has_unknown:
            yield None, factor.times(reader.read(tree, cone))
        case "scalar" | "entry", _:
            yield fixed_or_running(tree, reader, cone), factor
        case "+", summands:
            for summand in summands:
                yield from parts_of_term(factor, summand, reader, cone)
        case "-", [a]:
            yield from parts_of_term(factor.negated(), a, reader, cone)
        case "-", [a, b]:
            yield from parts_of_term(factor, a, reader, cone)
            yield from parts_of_term(factor.negated(), b, reader, cone)
        case "*", [a, b]:
            known, rest = (b, a) if a.has_unknown else (a, b)
            yield from parts_of_term(factor.times(reader.read(known, cone)), rest, reader, cone)
        case "/", [a, b]:
            inverse = reader.inverse(reader.read(b, cone))
            yield from parts_of_term(factor.times(inverse), a, reader, cone)
        case "total", [_, _, body]:
            first, length = reader.all_terms(tree, cone)
            if length is None or not length.is_constant():
                raise Undecided("a sum to infinity holds a sum of ever more unknowns")
            for inner in reader.each_term(tree, first, whole_at_apex(length), cone):
                yield from parts_of_term(factor, body, reader, inner)
        case _:
            raise ArithmeticError("an expression that must be linear is not")


def fixed_or_running(unknown: Tree, reader: ConeReader, cone: Cone) -> Column | RunningEntry:
    lines = reader.indices(unknown, cone)
    first = Column(unknown.name, tuple(map(whole_at_apex, lines)))
    match [axis for axis, line in enumerate(lines) if not line.is_constant()]:
        case []:
            return first
        case [axis] if (lines[axis] - growth_form(TERM_DISTANCE)).is_constant():
            return RunningEntry(first, axis)
    raise Undecided("in a sum to infinity, an entry does not move by 1 along one index")
