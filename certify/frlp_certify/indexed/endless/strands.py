"""The most that the series of a weighted sum can add, by the bounds and directions of sequences."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from frlp_certify.indexed.certificate import Unknown
from frlp_certify.indexed.endless.forms import Form, Label
from frlp_certify.indexed.endless.series import WAY, Series, Strand
from frlp_certify.indexed.endless.signs import is_never_negative
from frlp_certify.indexed.families import Declared
from frlp_certify.indexed.numbers import Doubt, Flaw
from frlp_certify.indexed.values import ENDLESS
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text

if TYPE_CHECKING:
    from frlp_certify.indexed.sums import WeightedSum


class NoFeasiblePoint(Exception):
    """The series fall without end, for all unknowns within their bounds."""


def bound_series(
    total: "WeightedSum",
    declared: Mapping[str, Declared],
    onward: Mapping[str, int],
    budget: Budget,
    most_terms: int = limits.LEADING_TERMS,
) -> None:
    """Raise the finite part of the sum, so that it is at least the whole."""
    for name, last in onward.items():
        _check_onward(declared.get(name), name, last)
    common = _aligned(total, _far_index(total, onward), budget, most_terms)
    for entry, multiple in list(total.multiples.items()):
        is_beyond = entry.name in onward and entry.indices[0] > onward[entry.name]
        if is_beyond and declared[entry.name].directions[0] * multiple <= 0:
            total.add(Unknown(entry.name, (onward[entry.name],)), total.multiples.pop(entry))
    term = Form.sum(
        form * _most_of(label, form, declared, onward)
        for label, form in common.form.by_label().items()
    )
    lasting = term.lasting(WAY)
    for label in (label for form in lasting.values() for label in form.labels):
        raise Doubt(f"the weighted sums to inf leave a multiple of {label} that does not converge")
    if lasting:
        leading = max(lasting, key=lambda curve: (curve.base, curve.power))
        if lasting[leading].constant < 0:
            raise NoFeasiblePoint
        raise Doubt("the bounds of the sequences do not keep the weighted sums to inf finite")
    total.add_form(term.summed(WAY, None))


def _check_onward(sequence: Declared | None, name: str, last: int) -> None:
    is_endless = sequence and sequence.has((last,)) and sequence.ranges[0].stop == ENDLESS
    if not (sequence and is_endless and sequence.directions[0]):
        raise InputError(f"{quoted(name)} has no direction from the index {last} on to inf")


def _far_index(total: "WeightedSum", onward: Mapping[str, int]) -> int:
    """From here on, an entry of a strand has no multiple but that of its strand."""
    strands = list(_strands(series.form for series in total.series))
    names = {strand.name for strand in strands}
    indices = [i for entry in total.multiples if entry.name in names for i in entry.indices]
    indices += [index for strand in strands for index in strand.others]
    starts = [series.start for series in total.series]
    return max([*starts, *(index + 1 for index in [*indices, *onward.values()])], default=0)


def _aligned(total: "WeightedSum", far: int, budget: Budget, most_terms: int) -> Series:
    """All series as one that starts no sooner than `far`, and in which each strand has a sign.

    The terms before that go to the finite part.
    """
    starting: defaultdict[int, list[Form]] = defaultdict(list)
    for series in total.series:
        starting[series.start].append(series.form)
    common = Series(min(starting, default=far), Form())
    for _ in budget.in_time(range(most_terms)):
        common = common._replace(form=Form.sum([common.form, *starting[common.start]]))
        if common.start >= far and all(map(_has_sign, common.form.by_label().items())):
            return common
        total.add_form(common.first_term)
        common = common.rest
    raise Doubt(f"the sums to inf take no one sign within {most_terms:,} terms")


def _has_sign(labelled: tuple[Label, Form]) -> bool:
    label, form = labelled
    return not isinstance(label, Strand) or is_never_negative(form) or is_never_negative(-form)


def _most_of(
    label: Label, multiple: Form, declared: Mapping[str, Declared], onward: Mapping[str, int]
) -> Form:
    """What makes the most of this multiple, in the place of each entry of a strand."""
    if not isinstance(label, Strand):
        return Form.number(1, label)
    name, side = label.name, 1 if is_never_negative(multiple) else -1
    if name in onward and declared[name].directions[0] == -side:
        return Form.number(1, label.entry(onward[name]))
    word, end = ("upper", declared[name].upper) if side > 0 else ("lower", declared[name].lower)
    if end is None:
        raise Flaw(
            f"far out, the weights lean on the {word} bound of {symbol_text(name)}, which has none"
        )
    return Form.number(end)


def _strands(forms: Iterable[Form]) -> Iterable[Strand]:
    return (label for form in forms for label in form.labels if isinstance(label, Strand))
