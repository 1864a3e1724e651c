"""The LP for a point: each sequence goes on in a straight line, and rows are added until all hold.

The checker's own walk over the cones says where a proposed point fails. A row that fails is added.
A cone that is still open far out adds its differences, which ask for more than its rows do.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import islice

from frlp_certify.indexed.certificate import Tail, Unknown, Vector
from frlp_certify.indexed.endless.forms import Form, Label
from frlp_certify.indexed.endless.reading import Reader
from frlp_certify.indexed.endless.rows import Region, regions
from frlp_certify.indexed.endless.scopes import Scope
from frlp_certify.indexed.endless.signs import Move, differences, shortfalls
from frlp_certify.indexed.endless.tails import straightened
from frlp_certify.indexed.families import at_text
from frlp_certify.indexed.numbers import ONE, ZERO, Doubt, Flaw, Number, divided
from frlp_certify.indexed.values import Evaluator
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.rationals import to_flint
from frlp_models.indexed.endless import first_rows, is_endless
from frlp_models.indexed.values import Place
from frlp_models.statement.lemma import Constraint, Lemma
from frlp_models.syntax import nodes
from frlp_solvers.indexed.arrays import EQUAL
from frlp_solvers.indexed.endless.cutting import GrowingLP, Multiples, Size, by_term, cut_off
from frlp_solvers.indexed.table import EXACT_BITS

_REACH = 4  # rows are tried one by one up to so many times the size
_SEEN = 48  # shortfalls of one form, in one round


class _Symbolic(Reader):
    """A sum to inf converges if some equations hold, and these are collected."""

    keeps_unknowns = True

    def __init__(self, known: Evaluator) -> None:
        super().__init__(known)
        self.equations: list[Multiples] = []

    def must_vanish(self, lasting: Form, total: nodes.Total) -> None:
        self.equations += by_term(lasting)


class Restriction:
    """Raises `Doubt` if something has no closed form. Use it with Arb's precision set."""

    def __init__(self, lemma: Lemma, size: Size, budget: Budget) -> None:
        cutoffs = {spec.name: size.cutoff for spec in lemma.sequences if is_endless(spec)}
        self.lemma, self._slopes = straightened(lemma, cutoffs)
        self._cutoffs, self._size, self._budget = cutoffs, size, budget
        self._known = Evaluator(self.lemma, budget, known_bits=EXACT_BITS)
        self._reader = _Symbolic(self._known)
        self._forms: list[Form] = []  # each must be ≥ 0 on its cone
        self.lp = GrowingLP(cut_off(self.lemma, size), budget)
        self.lp.close_sums([self._closed(*each) for each in self.lp.open_sums])
        for constraint in filter(is_endless, self.lemma.constraints):
            self._add_family(constraint)
        for equation in self._reader.equations:
            self.lp.add_row(equation, EQUAL)

    def cut_away(self, point: Vector) -> bool:
        """Add rows that the point breaks. False if there are none, so that the point is proved."""
        values: Mapping[Label, Number] = {unknown: to_flint(x) for unknown, x in point.items()}
        rows = [row for form in self._forms for row in self._cuts(form, values)]
        for row in rows:
            self.lp.add_row(row)
        return bool(rows)

    def apart(self, point: Vector) -> tuple[Vector, dict[str, Tail]]:
        """The point as a certificate has it."""
        slopes = {name: point.get(slope, Fraction(0)) for name, slope in self._slopes.items()}
        tails = {name: Tail(k, slopes.get(name, Fraction(0))) for name, k in self._cutoffs.items()}
        own: set[Unknown] = set(self._slopes.values())
        return {unknown: x for unknown, x in point.items() if unknown not in own}, tails

    def _closed(self, total: nodes.Total, place: Mapping[str, int]) -> Multiples:
        above, below = self._reader.total(total, Scope.at(place))
        scaled = above.scaled(divided(ONE, below.constant))
        return {label: form.constant for label, form in scaled.by_label().items()}

    def _add_family(self, constraint: Constraint) -> None:
        constants = Place(self.lemma.parameters, {})
        first = first_rows(constraint, self._size.length, self.lemma.parameters)
        box = {name: constants.integers(span) for name, span in first.ranges.items()}
        for region in regions(constraint, self._known, self._reader):
            is_built = all(index in box[name] for name, index in region.cone.apex.items())
            if region.cone.is_one_row and is_built:
                continue
            form = self._form_of(region, constraint)
            if constraint.relation == "==":
                self._reader.equations += by_term(form)
                continue
            self._forms.append(form)
            for row in _at_infinity(form) if is_built else [_at_apex(form), *_at_infinity(form)]:
                self.lp.add_row(row)

    def _form_of(self, region: Region, constraint: Constraint) -> Form:
        try:
            if region.fault:
                raise region.fault
            return region.form or self._reader.read(region.case, region.cone).above
        except (Flaw, Doubt) as fault:
            where = f"in {quoted(constraint.name)}, from the row{at_text(region.cone.apex)} on"
            raise (InputError if isinstance(fault, Flaw) else Doubt)(f"{where}: {fault}") from None

    def _cuts(self, form: Form, values: Mapping[Label, Number]) -> Iterator[Multiples]:
        given = form.with_values(lambda unknown: values.get(unknown, ZERO))
        found = list(islice(shortfalls(given, self._budget, self._is_too_far), _SEEN))
        failing = [each for each in found if not each.at_apex >= 0]
        if not failing:
            for each in found:
                yield from differences(form.substituted(each.move)).values()
            return
        worst = min(failing, key=lambda each: float(each.at_apex))
        last = form.substituted(failing[-1].move)
        yield _at_apex(form.substituted(worst.move))
        # The failure may go on far beyond what was seen.
        for row in _at_apex(last), *_at_infinity(last), *self._along_edges(last):
            if (
                not sum(n * (ONE if x is None else values.get(x, ZERO)) for x, n in row.items())
                >= 0
            ):
                yield row

    def _along_edges(self, form: Form) -> Iterator[Multiples]:
        for distance in form.distances:
            for doublings in range(1, (_REACH * self._size.length).bit_length()):
                yield _at_apex(form.substituted({distance: Form.number(2**doublings)}))

    def _is_too_far(self, move: Move) -> bool:
        reach = _REACH * self._size.length
        return any(number > reach for line in move.values() for number in line.terms.values())


def _at_infinity(form: Form) -> list[Multiples]:
    """What leads along each edge of the cone. Each is ≥ 0 if the form is."""
    rows: list[Multiples] = []
    for distance in form.distances:
        edge = form.substituted({other: Form() for other in form.distances if other != distance})
        if edge.distances:
            numbers = differences(edge)
            rows.append(numbers[max(numbers)])
    return rows


def _at_apex(form: Form) -> Multiples:
    return {label: part.at_apex for label, part in form.by_label().items()}
