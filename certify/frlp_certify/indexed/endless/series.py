"""A sum to inf with its unknowns left as they are: first terms, and a closed form for the rest."""

from typing import NamedTuple

from frlp_certify.indexed.certificate import Indices, Unknown
from frlp_certify.indexed.endless.forms import Form, Label
from frlp_certify.indexed.endless.reading import Ratio, Reader, no_closed_form
from frlp_certify.indexed.endless.scopes import Scope
from frlp_certify.indexed.families import Declared, declared_unknowns
from frlp_certify.indexed.numbers import ONE, Doubt, divided
from frlp_certify.indexed.values import ENDLESS, Evaluator, Place
from frlp_models.base.names import symbol_text
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.printing import expression_text

WAY = Scope({}).next_distance  # from the start of a series
_NEXT = {WAY: Form.curve(WAY) + 1}
_FIRST = {WAY: Form()}


class Strand(NamedTuple):
    """The entries of a sequence along one axis."""

    name: str
    axis: int
    others: Indices

    def entry(self, index: int) -> Unknown:
        return Unknown(self.name, (*self.others[: self.axis], index, *self.others[self.axis :]))


class Series(NamedTuple):
    """The sum of a form over all WAY. A strand, as a label, is its entry at start + WAY."""

    start: int
    form: Form

    @property
    def first_term(self) -> Form:
        def entry(label: Label) -> Label:
            return label.entry(self.start) if isinstance(label, Strand) else label

        return self.form.substituted(_FIRST).relabelled(entry)

    @property
    def rest(self) -> "Series":
        return Series(self.start + 1, self.form.substituted(_NEXT))


class _Running(NamedTuple):
    strand: Strand
    start: int


class SeriesReader(Reader):
    """For one sum to inf."""

    keeps_unknowns = True

    def __init__(self, total: nodes.Total, known: Evaluator) -> None:
        super().__init__(known)
        self._total, self._known, self._declared = total, known, declared_unknowns(known)
        self._series: list[Series] = []
        if any(isinstance(n, nodes.Extreme) and trees.has_unknown(n) for n in trees.walk(total)):
            raise Doubt(f"{expression_text(total)} has a minimum or a maximum of unknowns")

    def at(self, place: Place) -> tuple[Form, list[Series]]:
        """The sum is a multiple of some unknowns plus these series, which converge if it does."""
        self._series = []
        return _plain(self.total(self._total, Scope.at(place)), self._total), self._series

    def closed_sum(
        self, total: nodes.Total, scope: Scope, first: Form, count: Form | None
    ) -> Ratio:
        if not trees.has_unknown(total):
            return super().closed_sum(total, scope, first, count)
        if total is not self._total or count is not None:
            raise Doubt(f"weights cannot bound {expression_text(total)} inside a sum to inf")
        term = self.read(total.body, scope.in_sum(total.variable, first, None))
        self._series = self._apart(_plain(term, total), first.integer)
        return Ratio(Form())

    def entry(self, entry: nodes.Entry, scope: Scope) -> Ratio:
        lines = [self.whole_line(index, scope) for index in entry.indices]
        moving = [axis for axis, line in enumerate(lines) if line.distances]
        indices = tuple(line.integer for line in lines)
        if not moving:
            return self.unknown(self._known.entry(entry.sequence, indices))
        axis, declared = moving[0], self._declared[entry.sequence]
        is_endless = declared.ranges[axis].stop == ENDLESS
        if len(moving) > 1 or lines[axis].multiples != {WAY: 1} or not is_endless:
            raise Doubt(
                f"weights cannot bound a sum to inf of {expression_text(entry)}: just one index "
                "may run, by steps of 1"
            )
        self._known.entry(entry.sequence, indices)  # the first is in its range, and so are all
        strand = Strand(entry.sequence, axis, indices[:axis] + indices[axis + 1 :])
        return Ratio(Form.number(1, _Running(strand, indices[axis])))

    def _apart(self, term: Form, first: int) -> list[Series]:
        """Entries with different starts can be numbered alike only if each converges alone."""
        running = [label for label in term.labels if isinstance(label, _Running)]
        starts = {label.start for label in running}
        if len(starts) < 2:
            numbered = term.relabelled(lambda x: x.strand if isinstance(x, _Running) else x)
            return [Series(min(starts, default=first), numbered)]
        found = []
        for label, form in term.by_label().items():
            if not isinstance(label, _Running):
                found.append(Series(first, form * Form.number(1, label)))
                continue
            strand = label.strand
            if form.lasting(WAY) or not _is_bounded(self._declared[strand.name], strand.axis):
                raise Doubt(
                    f"{expression_text(self._total)} has entries at different shifts, so weights "
                    f"need {symbol_text(strand.name)} to have both bounds, and a factor that decays"
                )
            found.append(Series(label.start, form * Form.number(1, strand)))
        return found


def _plain(ratio: Ratio, total: nodes.Total) -> Form:
    if ratio.below.distances:
        raise no_closed_form(total)
    return ratio.above.scaled(divided(ONE, ratio.below.constant))


def _is_bounded(declared: Declared, axis: int) -> bool:
    direction = declared.directions[axis]
    is_held_below = declared.lower is not None or direction > 0
    return is_held_below and (declared.upper is not None or direction < 0)
