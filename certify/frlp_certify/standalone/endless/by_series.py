"""Proof by weights, with sums to infinity

The series are added term by term. In each term, an entry that runs gives way to a bound, a cap or
an earlier entry, in the direction that raises the sum. What is left has a closed form
(format-endless.md, The weights). That a series starts late only makes the bound better.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

from ..basics.files import JsonObject, typed
from ..basics.outcomes import Refuted, Undecided, need
from ..indexed.by_point import declared_as
from ..indexed.by_rows import RowSum
from ..indexed.evaluation import Column
from ..indexed.families import DIRECTIONS
from ..indexed.linearity import IndexedLP, LinearPart
from ..indexed.reals import Real, at_least, at_most, kept
from ..indexed.syntax import is_endless_sum
from ..output.names import name_text
from .caps import StrandCap, caps_of_family
from .closed_forms import ClosedForm, as_form
from .cone_reading import EndlessEvaluator
from .differences import differences_of, leading_number
from .series import (
    TERM_DISTANCE,
    EndlessSeries,
    RunningEntry,
    SeriesKey,
    check_few_taken_off,
    series_after_questions,
)


class EndlessRowSum(RowSum):
    """It also holds series, each of which converges wherever the statement is defined."""

    keys = (*RowSum.keys, "onward")
    evaluator: EndlessEvaluator

    def __init__(self, lp: IndexedLP) -> None:
        super().__init__(lp)
        self.evaluator = EndlessEvaluator(self.statement.ranges())
        self.series: list[EndlessSeries] = []
        self.onward: dict[str, int] = {}
        self.listed: set[str] = set()  # the constraints that the weights name

    def add_rows(self, weights: JsonObject) -> None:
        for name, value in typed(weights.get("onward", {}), dict, "`onward`").items():
            sequence, title = declared_as("sequence", name, self.statement), name_text(name)
            is_monotone = len(sequence.domain) == 1 and sequence.monotone[0] is not None
            fault = f"`onward` needs {title} to have one index, no end and a direction"
            need(sequence.is_endless() and is_monotone, fault)
            self.onward[name] = typed(value, int, f"`onward` of {title}")
            need(self.onward[name] in sequence.ranges()[0], f"`onward` of {title} is out of range")
        self.listed = set(typed(weights.get("constraints", {}), dict, "`constraints`"))
        super().add_rows(weights)

    def add_part(self, part: LinearPart, items: Iterator[object]) -> None:
        if not (part.tree.has_unknown and is_endless_sum(part.tree)):
            super().add_part(part, items)
        elif part.factor != 0:
            self.series += self.numbered_by_entries(self.series_of(part))

    def series_of(self, part: LinearPart) -> EndlessSeries:
        """Its first terms, for which a question is open, go to the finite part."""
        factor, total, at = part
        lo, _, body = total.operands
        start = self.evaluator.whole(lo, at)
        series = series_after_questions(total.name, body, start, self.evaluator, at)
        first = series.number
        for inner in self.evaluator.terms(total, range(start, first), at):
            self.add([(factor, body)], inner, [])
        return added_series(first, [(key, form * factor) for key, form in series.forms.items()])

    def numbered_by_entries(self, series: EndlessSeries) -> list[EndlessSeries]:
        """Series that add up to it, in each of which n is the index of every running entry."""
        running = series.running()
        numbers = {entry.number() for entry in running}
        if len(numbers) <= 1:
            return [series._replace(number=min(numbers, default=series.number))]
        for entry, form in running.items():
            if not (form.decays_in(TERM_DISTANCE) and self.is_bounded(entry)):
                raise Undecided("a sum to infinity has shifted entries that may not converge alone")
        rest = {key: form for key, form in series.forms.items() if key not in running}
        alone = [EndlessSeries(entry.number(), {entry: form}) for entry, form in running.items()]
        return [*alone, series._replace(forms=rest)]

    def is_bounded(self, entry: RunningEntry) -> bool:
        lo, hi = self.bounds[entry.first.name]
        direction = self.direction_of(entry.first.name, entry.axis)
        return (lo is not None or direction > 0) and (hi is not None or direction < 0)

    def direction_of(self, name: str, axis: int) -> int:
        word = self.statement.unknowns[name].monotone[axis]
        return 0 if word is None else DIRECTIONS[word]

    def top(self) -> Real:
        forms = self.without_running_entries(self.joint_series())
        known = forms.pop(None, as_form(0))
        for key, form in forms.items():
            if not form.decays_in(TERM_DISTANCE):
                raise Undecided("the multiples of an unknown in sums to infinity do not decay")
            self.add_number(form.summed(TERM_DISTANCE, None).at_apex(), key)
        if not known.decays_in(TERM_DISTANCE):
            if at_most(leading_number(known, TERM_DISTANCE)) < 0:
                return -1  # The top is minus infinity, so this is a bound on it.
            raise Undecided("the bounds of the terms of sums to infinity do not decay")
        self.add_number(known.summed(TERM_DISTANCE, None).at_apex(), None)
        self.move_multiples_back()
        return super().top()

    def joint_series(self) -> EndlessSeries:
        """The sum of all, from a term on which each running entry has one sign, and its cap."""
        number = self.first_joint_number()
        rests = [self.taken_off(each, number - each.number) for each in self.series]
        joint = added_series(number, [item for rest in rests for item in rest.forms.items()])
        count = max(map(terms_before_one_sign, joint.running().values()), default=0)
        joint = self.taken_off(joint, count)
        caps = [self.cap_needed(entry, form) for entry, form in joint.running().items()]
        start = max([joint.number, *(cap.entry.number() for cap in caps if cap)])
        return self.taken_off(joint, start - joint.number)

    def first_joint_number(self) -> int:
        """From here on, a running entry is one that stands nowhere else."""
        keys = [key for series in self.series for key in series.forms]
        running = [key.first for key in keys if isinstance(key, RunningEntry)]
        fixed = [*self.multiples, *(key for key in keys if isinstance(key, Column))]
        names = {column.name for column in running}
        passed = [i for column in running + fixed if column.name in names for i in column.indices]
        passed += [*self.onward.values(), *(series.number for series in self.series)]
        return max(passed, default=0) + 1

    def taken_off(self, series: EndlessSeries, count: int) -> EndlessSeries:
        """What is left when its first terms have gone to the finite part."""
        check_few_taken_off(count)
        for key, form in series.forms.items():
            for u in range(count):
                own = key.after(u).first if isinstance(key, RunningEntry) else key
                self.add_number(form.with_distance(TERM_DISTANCE, u).at_apex(), own)
        return series.after(count)

    def add_number(self, x: Real, column: Column | None) -> None:
        if column is None:
            self.constant = kept(self.constant + x)
        else:
            self.add_multiple(x, column)

    def without_running_entries(self, series: EndlessSeries) -> dict[Column | None, ClosedForm]:
        """Of a term that is nowhere below that of the series, which starts beyond `onward`."""
        forms: dict[Column | None, ClosedForm] = {}
        for key, form in series.forms.items():
            if isinstance(key, RunningEntry):
                key, form = self.bound_on_running(key, form)
            forms[key] = form + forms.get(key, 0)
        return forms

    def bound_on_running(
        self, entry: RunningEntry, form: ClosedForm
    ) -> tuple[Column | None, ClosedForm]:
        name, sign = entry.first.name, sign_throughout(form)
        if sign is None:
            raise Undecided("the multiples of an entry in sums to infinity have no one sign")
        if self.is_held_by_direction(name, sign):
            return Column(name, (self.onward[name],)), form
        if (end := self.declared_end(name, sign)) is not None:
            return None, form * end
        cap = self.cap_needed(entry, form)
        if cap is None or (bound := cap.form_from(entry.first)) is None:
            raise Refuted(f"the weights need a bound that {name_text(name)} leaves open")
        return None, form * bound

    def is_held_by_direction(self, name: str, side: int) -> bool:
        return name in self.onward and side * self.direction_of(name, 0) < 0

    def declared_end(self, name: str, side: int) -> Real | None:
        lo, hi = self.bounds[name]
        return hi if side > 0 else lo

    @cached_property
    def caps(self) -> list[StrandCap]:
        listed = (each for name, each in self.statement.families.items() if name in self.listed)
        return [cap for family in listed for cap in caps_of_family(family, self.evaluator)]

    def cap_needed(self, entry: RunningEntry, form: ClosedForm) -> StrandCap | None:
        """The first along its strand, if nothing else holds it on the side that its sign asks."""
        name, side = entry.first.name, sign_throughout(form)
        if side is None or self.is_held_by_direction(name, side):
            return None
        if self.declared_end(name, side) is not None:
            return None
        alike = (cap for cap in self.caps if (cap.side, cap.entry.axis) == (side, entry.axis))
        return next((cap for cap in alike if cap.steps_to(entry.first) is not None), None)

    def most_of_column(self, multiple: Real, column: Column) -> Real:
        """A cap is the last resort for an open bound."""
        for side in 1, -1:
            is_open = self.declared_end(column.name, side) is None
            if is_open and at_most(side * multiple) > 0 and (column, side) not in self.implied:
                forms = (cap.form_from(column) for cap in self.caps if cap.side == side)
                if (form := next((x for x in forms if x is not None), None)) is not None:
                    self.implied[column, side] = form.at_apex()
        return super().most_of_column(multiple, column)

    def move_multiples_back(self) -> None:
        """Beyond K, an entry gives way to the one at K, where its direction makes that no less."""
        for column, multiple in list(self.multiples.items()):
            name = column.name
            is_beyond = name in self.onward and column.indices[0] > self.onward[name]
            if is_beyond and at_most(multiple * self.direction_of(name, 0)) <= 0:
                del self.multiples[column]
                self.add_multiple(multiple, Column(name, (self.onward[name],)))


def added_series(number: int, items: Sequence[tuple[SeriesKey, ClosedForm]]) -> EndlessSeries:
    forms: dict[SeriesKey, ClosedForm] = {}
    for key, form in items:
        forms[key] = form + forms.get(key, 0)
    return EndlessSeries(number, {key: form for key, form in forms.items() if not form.is_zero()})


def sign_throughout(form: ClosedForm) -> int | None:
    """1 if its differences show it to be >= 0, and -1 if they show it to be <= 0."""
    differences = differences_of(form)
    if differences.show_nonnegative():
        return 1
    return -1 if differences.negated().show_nonnegative() else None


def terms_before_one_sign(form: ClosedForm) -> int:
    """It is 0 too for a form whose sign will never be known."""
    leading = leading_number(form, TERM_DISTANCE)
    series = EndlessSeries(0, {None: form})
    if at_least(leading) > 0 or at_most(leading) < 0:
        while sign_throughout(series.forms[None]) is None:
            series = series.after(1)
            check_few_taken_off(series.number)
    return series.number
