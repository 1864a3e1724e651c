"""The most that the series of a weighted sum can add, by bounds, directions and caps."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from frlp_certify.indexed.certificate import Unknown, Weights
from frlp_certify.indexed.endless.caps import Caps
from frlp_certify.indexed.endless.forms import Form, Label
from frlp_certify.indexed.endless.series import WAY, Series, Strand
from frlp_certify.indexed.endless.signs import is_never_negative
from frlp_certify.indexed.families import Declared, declared_unknowns
from frlp_certify.indexed.numbers import Doubt, Flaw
from frlp_certify.indexed.sums import WeightedSum
from frlp_certify.indexed.values import ENDLESS, Evaluator
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text


class NoFeasiblePoint(Exception):
    """The series fall without end, for all unknowns within their bounds."""


class FarBounds(NamedTuple):
    """All that holds the entries of a strand."""

    declared: Mapping[str, Declared]
    onward: Mapping[str, int]
    caps: Caps

    @staticmethod
    def of(known: Evaluator, weights: Weights) -> "FarBounds":
        declared = declared_unknowns(known)
        for name, last in weights.onward.items():
            _check_onward(declared.get(name), name, last)
        listed = (c for c in known.lemma.constraints if c.name in weights.constraints)
        return FarBounds(declared, weights.onward, Caps(listed, known))

    def raised(self, series: Series) -> Form | None:
        """A term with no strand that is nowhere below its own. None if it must start later."""
        parts = []
        for label, multiple in series.form.by_label().items():
            if (most := self._most_of(label, multiple, series.start)) is None:
                return None
            parts.append(multiple * most)
        return Form.sum(parts)

    def _most_of(self, label: Label, multiple: Form, start: int) -> Form | None:
        """What makes the most of this multiple, in the place of each entry of a strand."""
        if not isinstance(label, Strand):
            return Form.number(1, label)
        side = next((s for s, f in ((1, multiple), (-1, -multiple)) if is_never_negative(f)), None)
        if side is None:
            return None
        name, sequence = label.name, self.declared[label.name]
        if name in self.onward and sequence.directions[0] == -side:
            return Form.number(1, label.entry(self.onward[name]))
        word, end = ("upper", sequence.upper) if side > 0 else ("lower", sequence.lower)
        if end is not None:
            return Form.number(end)
        if cap := self.caps.along(label, side):
            return cap.from_index(start) if start >= cap.start else None
        raise Flaw(
            f"far out, the weights lean on the {word} bound of {symbol_text(name)}, which has none"
        )


def bound_series(
    total: WeightedSum, far: FarBounds, budget: Budget, most_terms: int = limits.LEADING_TERMS
) -> None:
    """Raise the finite part of the sum, so that it is at least the whole."""
    term = _far_term(total, far, budget, most_terms)
    lasting = term.lasting(WAY)
    for label in (label for form in lasting.values() for label in form.labels):
        raise Doubt(f"the weighted sums to inf leave a multiple of {label} that does not converge")
    if lasting:
        leading = max(lasting, key=lambda curve: (curve.base, curve.power))
        if lasting[leading].constant < 0:
            raise NoFeasiblePoint
        raise Doubt("the bounds of the sequences do not keep the weighted sums to inf finite")
    total.add_form(term.summed(WAY, None))
    for entry, multiple in list(total.multiples.items()):
        is_beyond = entry.name in far.onward and entry.indices[0] > far.onward[entry.name]
        if is_beyond and far.declared[entry.name].directions[0] * multiple <= 0:
            total.add(Unknown(entry.name, (far.onward[entry.name],)), total.multiples.pop(entry))


def _check_onward(sequence: Declared | None, name: str, last: int) -> None:
    is_endless = sequence and sequence.has((last,)) and sequence.ranges[0].stop == ENDLESS
    if not (sequence and is_endless and sequence.directions[0]):
        raise InputError(f"{quoted(name)} has no direction from the index {last} on to inf")


def _far_index(total: WeightedSum, onward: Mapping[str, int]) -> int:
    """From here on, an entry of a strand has no multiple but that of its strand."""
    labels = [label for series in total.series for label in series.form.labels]
    strands = [label for label in labels if isinstance(label, Strand)]
    fixed = [*total.multiples, *(label for label in labels if isinstance(label, Unknown))]
    names = {strand.name for strand in strands}
    indices = [index for entry in fixed if entry.name in names for index in entry.indices]
    indices += [index for strand in strands for index in strand.others]
    starts = [series.start for series in total.series]
    return max([*starts, *(index + 1 for index in [*indices, *onward.values()])], default=0)


def _far_term(total: WeightedSum, far: FarBounds, budget: Budget, most_terms: int) -> Form:
    """Of all the series as one, raised so that it has no strand.

    The terms before that can be done go to the finite part.
    """
    earliest = _far_index(total, far.onward)
    starting: defaultdict[int, list[Form]] = defaultdict(list)
    for series in total.series:
        starting[series.start].append(series.form)
    common = Series(min(starting, default=earliest), Form())
    for _ in budget.in_time(range(most_terms)):
        common = common._replace(form=Form.sum([common.form, *starting[common.start]]))
        if common.start >= earliest and (term := far.raised(common)) is not None:
            return term
        total.add_form(common.first_term)
        common = common.rest
    raise Doubt(f"the sums to inf take no one sign within {most_terms:,} terms")
