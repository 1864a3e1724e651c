"""Caps

A family such as a[i] <= i + 1 bounds each entry of a strand, from some index on. It may stand in
for a bound that the sequence leaves open (format-endless.md, Caps).
"""

from typing import NamedTuple

from ..basics.outcomes import BUDGET, Malformed, Refuted, Undecided
from ..indexed.evaluation import Column, EndlessRange
from ..indexed.families import RowFamily
from ..indexed.reals import at_least, at_most, inverse_of
from ..indexed.syntax import tree_of
from .closed_forms import ClosedForm, as_form, growth_form
from .cone_reading import EndlessEvaluator
from .series import TERM_DISTANCE, RunningEntry, series_after_questions


class StrandCap(NamedTuple):
    entry: RunningEntry
    side: int  # 1 for an upper bound, and -1 for a lower
    form: ClosedForm  # the bound on that entry, in u

    def steps_to(self, column: Column) -> int | None:
        """From its first entry, so it may be negative. None if the column is off its strand."""
        if column.name != self.entry.first.name:
            return None
        steps = column.indices[self.entry.axis] - self.entry.number()
        return steps if self.entry.after(steps).first == column else None

    def form_from(self, column: Column) -> ClosedForm | None:
        """With u counted from this column. None if that has no bound."""
        steps = self.steps_to(column)
        if steps is None or steps < 0:
            return None
        return self.form.with_distance(TERM_DISTANCE, growth_form(TERM_DISTANCE) + steps)


def caps_of_family(family: RowFamily, evaluator: EndlessEvaluator) -> list[StrandCap]:
    """It has some if left - right is a form, plus a number times one running entry."""
    if len(family.domains) != 1 or family.provisos:
        return []
    [(index, integers)] = family.ranges().items()
    if not isinstance(integers, EndlessRange):
        return []
    difference = tree_of("-", family.left, family.right)
    try:
        series = series_after_questions(index, difference, integers.start, evaluator, {})
    except (Malformed, Refuted, Undecided):
        BUDGET.spend(1)  # If it was the budget that ran out, that is the verdict.
        return []
    forms = {key: form for key, form in series.forms.items() if not form.is_zero()}
    known = forms.pop(None, as_form(0))
    match list(forms.items()):
        case [(RunningEntry() as entry, multiple)] if multiple.is_constant():
            number = multiple.at_apex()
            if sign := (at_least(number) > 0) - (at_most(number) < 0):
                bound = -known * inverse_of(number)
                return [StrandCap(entry, -sign * each, bound) for each in family.slack_signs()]
    return []
