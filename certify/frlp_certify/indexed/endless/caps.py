"""A family such as a[i] <= i + 1, as a bound on each entry of a strand from some index on."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from frlp_certify.indexed.certificate import Unknown
from frlp_certify.indexed.endless.forms import Form
from frlp_certify.indexed.endless.series import WAY, SeriesReader, Strand
from frlp_certify.indexed.numbers import ONE, Doubt, Flaw, Number, divided
from frlp_certify.indexed.values import Evaluator
from frlp_models.indexed.endless import is_endless
from frlp_models.statement.lemma import Constraint
from frlp_models.syntax import nodes, trees


class Cap(NamedTuple):
    family: str
    strand: Strand
    side: int  # 1 for an upper bound, and -1 for a lower
    start: int
    form: Form  # the bound on the entry at start + WAY

    def from_index(self, index: int) -> Form:
        """The bound on the entry at index + WAY, for an index that is not before the start."""
        return self.form.substituted({WAY: Form.curve(WAY) + (index - self.start)})


class Caps:
    """Of some families, from so many rows after their first. They are read only if needed."""

    def __init__(self, families: Iterable[Constraint], known: Evaluator, skipped: int = 0) -> None:
        self._families, self._known, self._skipped = list(families), known, skipped

    def along(self, strand: Strand, side: int) -> Cap | None:
        return next((cap for cap in self._all if (cap.strand, cap.side) == (strand, side)), None)

    def bound_on(self, entry: Unknown, side: int) -> Number | None:
        for cap in self._all:
            if cap.side == side and cap.strand.name == entry.name:
                index = entry.indices[cap.strand.axis]
                if index >= cap.start and cap.strand.entry(index) == entry:
                    return cap.from_index(index).at_apex
        return None

    @cached_property
    def _all(self) -> list[Cap]:
        return [cap for family in self._families for cap in self._caps_in(family)]

    def _caps_in(self, family: Constraint) -> list[Cap]:
        """Its slacks are read as the terms of a sum to inf. Nothing is summed."""
        has_one_index = len(family.ranges) == 1 and is_endless(family)
        if not has_one_index or family.sides[2:] or not trees.has_unknown(family.slack):
            return []
        [(index, span)] = family.ranges.items()
        first = nodes.Sum((span.lo, Fraction(self._skipped)))
        try:
            slacks = nodes.Total(index, first, span.hi, family.slack)
            _, series = SeriesReader(slacks, self._known).at({})
        except (Flaw, Doubt):
            return []
        if len(series) != 1:
            return []
        [(start, slack)] = series
        if len(slack.labels) != 1 or not isinstance(strand := slack.labels[0], Strand):
            return []
        parts = slack.by_label()
        multiple = parts[strand].constant
        if parts[strand].distances or not (multiple > 0 or multiple < 0):
            return []
        form = parts.get(None, Form()).scaled(divided(-ONE, multiple))
        side = 1 if multiple < 0 else -1
        sides = (1, -1) if family.relation == "==" else (side,)
        return [Cap(family.name, strand, each, start, form) for each in sides]
