"""The LP for weights: the first rows, with *moments* for the rest of each sum to inf.

Far out, the multiple of each unknown is its differences times fixed curves that are ≥ 0. A moment
is the sum of one curve times the entries of one strand, so the sequence's bounds and caps limit it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from math import prod
from typing import NamedTuple

from flint import ctx

from frlp_certify.indexed.certificate import Unknown
from frlp_certify.indexed.endless.caps import Cap, Caps
from frlp_certify.indexed.endless.forms import UNIT, Form, Label
from frlp_certify.indexed.endless.series import WAY, Series, SeriesReader, Strand
from frlp_certify.indexed.endless.signs import chain_of, differences, is_never_negative
from frlp_certify.indexed.families import declared_unknowns
from frlp_certify.indexed.numbers import ONE, ZERO, Doubt, Flaw, Number, divided
from frlp_certify.indexed.values import Evaluator
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.indexed.checks import check_size
from frlp_models.indexed.endless import ended_at, is_endless_sum
from frlp_models.indexed.rows import Places, rows_of
from frlp_models.indexed.values import Place
from frlp_models.statement.lemma import Lemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_solvers.indexed.endless.cutting import GrowingLP, Multiples, Size, cut_off
from frlp_solvers.indexed.expansion import Expansion
from frlp_solvers.indexed.table import EXACT_BITS, PRECISION


class _Moment(NamedTuple):
    """Of the curve with this order, and a strand, a fixed unknown, or None for the number 1."""

    label: Label
    order: int


def relaxed(lemma: Lemma, length: int, budget: Budget) -> Expansion:
    """With so many values of each endless index. Its optimum is at least as good as the lemma's."""
    size = Size.of(lemma, length)
    for sequence in lemma.sequences:
        check_size(ended_at(size.cutoff, sequence), Place(lemma.parameters, {}))
    try:
        with ctx.workprec(PRECISION):
            return Relaxation(lemma, size, budget).lp.grown()
    except (Doubt, Flaw) as fault:
        raise InputError(f"the model cannot be cut off as a finite LP: {fault}") from None


class Relaxation:
    """Raises `Doubt` if weights have no rule for a sum. Use it with Arb's precision set."""

    def __init__(self, lemma: Lemma, size: Size, budget: Budget) -> None:
        known = Evaluator(lemma, budget, known_bits=EXACT_BITS)
        self._declared, self._budget = declared_unknowns(known), budget
        cut = cut_off(lemma, size)
        self._last = max([size.cutoff, *_far_indices(cut)])
        self.lemma = replace(cut, sequences=tuple(ended_at(self._last, s) for s in cut.sequences))
        self.lp = GrowingLP(self.lemma, budget)
        self.onward: dict[str, int] = {}
        self.capping: list[str] = []  # the families whose caps are used
        # The sequences in sums to inf that are free on a side which matters: 1 is the upper.
        self.unheld: list[tuple[str, int]] = []
        self._moments: list[_Moment] = []

        reader_of = cache(partial(SeriesReader, known=known))
        sums = [reader_of(total).at(place) for total, place in self.lp.open_sums]
        start = max([self._last + 1, *(s.start for _, series in sums for s in series)])
        aligned = [self._from(start, head, series) for head, series in sums]
        self._chain = chain_of([rest for _, rest in aligned], WAY)
        self.lp.close_sums([self._in_columns(head, rest) for head, rest in aligned])
        self._add_directions()
        self._add_caps(Caps(lemma.constraints, known, skipped=size.length), start)

    def _from(self, start: int, head: Form, all_series: Sequence[Series]) -> tuple[Form, Form]:
        """The terms before the start, and the form of those from there on."""
        heads, rests = [head], []
        for series in all_series:
            for _ in self._budget.in_time(range(series.start, start)):
                heads.append(series.first_term)
                series = series.rest
            rests.append(series.form)
        return Form.sum(heads), Form.sum(rests)

    def _in_columns(self, head: Form, rest: Form) -> Multiples:
        found: defaultdict[Label, Number] = defaultdict(lambda: ZERO)
        for label, form in head.by_label().items():
            found[self._column(label)] += form.constant
        for (order,), multiples in differences(rest, {WAY: self._chain}).items():
            area = self._area(order)
            for label, number in multiples.items():
                if area is None or isinstance(label, Strand):
                    found[self._moment(label, order)] += number
                else:
                    found[self._column(label)] += number * area
        return found

    def _area(self, order: int) -> Number | None:
        """The sum of the curve whose only difference is 1 at this order. None if it is infinite."""
        bases = self._chain[: order + 1]
        if not bases[-1] < UNIT:
            return None
        return divided(ONE, prod((1 - base.value for base in bases), start=ONE))

    def _column(self, label: Label) -> Label:
        if isinstance(label, Unknown) and not self.lp.has_column(label):
            declared = self._declared[label.name]
            self.lp.add_column(label, declared.lower, declared.upper)
        return label

    def _moment(self, label: Label, order: int) -> Label:
        moment = _Moment(label, order)
        if self.lp.has_column(moment):
            return moment
        if not isinstance(label, Strand):
            self.lp.add_column(moment, ZERO if label is None else None, None)
            return moment
        self._moments.append(moment)
        lower, upper = self._declared[label.name].lower, self._declared[label.name].upper
        if (area := self._area(order)) is not None:
            self.lp.add_column(moment, *(None if x is None else x * area for x in (lower, upper)))
            return moment
        self.lp.add_column(moment, ZERO if lower is not None and lower >= 0 else None, None)
        for side, end in (ONE, lower), (-ONE, upper):
            if end is not None:
                self.lp.add_row({moment: side, self._moment(None, order): -side * end})
        return moment

    def _add_directions(self) -> None:
        """Beyond its last entry a monotone sequence stays on one side of it."""
        for name, declared in self._declared.items():
            moments = [m for m in self._moments if m.label == Strand(name, 0, ())]
            areas = [area for m in moments if (area := self._area(m.order)) is not None]
            if not moments or not declared.directions[0] or len(areas) < len(moments):
                continue
            self.onward[name] = self._last
            side, last = ONE * declared.directions[0], Unknown(name, (self._last,))
            for moment, area in zip(moments, areas, strict=True):
                self.lp.add_row({moment: side, last: -side * area})

    def _add_caps(self, caps: Caps, start: int) -> None:
        """They begin where the first rows end, and count only where nothing else holds a strand."""
        for strand in dict.fromkeys(m.label for m in self._moments if isinstance(m.label, Strand)):
            declared = self._declared[strand.name]
            for side, end in (1, declared.upper), (-1, declared.lower):
                is_held = strand.name in self.onward and declared.directions[0] == -side
                if is_held or end is not None:
                    continue
                if (cap := caps.along(strand, side)) and cap.start <= start:
                    self._add_cap(cap, start)
                elif any((m, side) in self.lp.pulls for m in self._moments if m.label == strand):
                    self.unheld.append((strand.name, side))

    def _add_cap(self, cap: Cap, start: int) -> None:
        self.capping.append(cap.family)
        side = ONE * cap.side
        for index in range(cap.start, start):
            if self.lp.has_column(entry := cap.strand.entry(index)):
                self.lp.add_row({entry: -side, None: side * cap.from_index(index).at_apex})
        for moment in (m for m in self._moments if m.label == cap.strand):
            bound = cap.from_index(start)
            term = self._curve(moment.order) * bound
            if not term.lasting(WAY):
                self.lp.add_row({moment: -side, None: side * term.summed(WAY, None).constant})
            elif not bound.distances:  # as for a declared bound
                ones = self._moment(None, moment.order)
                self.lp.add_row({moment: -side, ones: side * bound.constant})
            elif is_never_negative(bound.scaled(-side)):
                self.lp.add_row({moment: -side})

    def _curve(self, order: int) -> Form:
        """Its only difference is 1 at this order. Each step of the induction is undone in turn."""
        curve = Form.curve(WAY, 0, self._chain[order])
        for base in reversed(self._chain[:order]):
            earlier = (curve * Form.curve(WAY, 0, base**-1)).summed(WAY, Form.curve(WAY))
            curve = (earlier * Form.curve(WAY, 0, base)).scaled((base**-1).value)
        return curve


def _far_indices(lemma: Lemma) -> Iterator[int]:
    """The greatest that each entry has along an endless range, outside the open sums."""
    domains = {spec.name: spec.domain for spec in lemma.sequences}

    def within(tree: Tree, places: Places) -> Iterator[int]:
        if not places.count or is_endless_sum(tree) or not trees.contains(tree, nodes.Entry):
            return
        if isinstance(tree, nodes.Entry):
            for index, span in zip(tree.indices, domains[tree.sequence], strict=True):
                if span.is_endless:
                    yield int(places.whole(index, "an index").max())
        elif isinstance(tree, nodes.Total):
            yield from within(tree.body, places.terms(tree).places)
        else:
            for child in trees.children(tree):
                yield from within(child, places)

    for constraint in lemma.constraints:
        yield from within(constraint.slack, rows_of(constraint, lemma.parameters))
    yield from within(lemma.objective, Places.single(lemma.parameters))
