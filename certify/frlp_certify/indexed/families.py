"""Which rows and which unknowns a statement has."""

import operator
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from flint import fmpq

from frlp_certify.indexed.certificate import Indices, Unknown
from frlp_certify.indexed.numbers import Doubt, Flaw, Number
from frlp_certify.indexed.values import Evaluator, Place, counted
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.statement.lemma import DIRECTIONS, Constraint, ScalarSpec, SequenceSpec
from frlp_models.syntax import nodes


class Family:
    """The rows of one constraint."""

    def __init__(self, constraint: Constraint, known: Evaluator) -> None:
        self.constraint, self._budget = constraint, known.budget
        domains = dict(constraint.domains)
        self.indices = sorted(domains)
        self.ranges = [known.range_of(domains[index]) for index in self.indices]
        kinds = (
            (operator.le, constraint.where),
            (operator.lt, constraint.strictly),
            (operator.ne, constraint.unequal),
        )
        self._conditions = [
            (compare, known.formula(nodes.Difference(a, b), self.indices))
            for compare, pairs in kinds
            for a, b in pairs
        ]

    def rows(self) -> Iterator[Place]:
        if counted(self.ranges, quoted(self.constraint.name), "values of its indices"):
            for values in self._budget.in_time(product(*self.ranges)):
                if self._meets_conditions(place := dict(zip(self.indices, values, strict=True))):
                    yield place

    def row(self, values: Indices) -> Place:
        """The one that a certificate names."""
        place = dict(zip(self.indices, values, strict=False))
        if not (lies_in(values, self.ranges) and self._meets_conditions(place)):
            raise InputError(f"{quoted(self.constraint.name)} has no row {list(values)}")
        return place

    def _meets_conditions(self, place: Place) -> bool:
        try:
            outcomes = [(compare, difference(place)) for compare, difference in self._conditions]
            if not all(isinstance(difference, fmpq) for _, difference in outcomes):
                raise Doubt("exact arithmetic does not decide it")
        except (Flaw, Doubt) as fault:
            name = quoted(self.constraint.name)
            raise InputError(f"a condition of {name}{at_text(place)}: {fault}") from None
        return all(compare(difference, 0) for compare, difference in outcomes)


class Declared(NamedTuple):
    """A sequence, or a scalar, which has no ranges."""

    name: str
    lower: Number | None
    upper: Number | None
    ranges: tuple[range, ...] = ()
    directions: tuple[int, ...] = ()  # along each range: 1 if it rises, -1 if it falls, or 0

    def unknowns(self) -> Iterator[Unknown]:
        if counted(self.ranges, symbol_text(self.name), "entries"):
            yield from (Unknown(self.name, indices) for indices in product(*self.ranges))

    def has(self, indices: Indices) -> bool:
        return lies_in(indices, self.ranges)

    def next_along(self, axis: int, entry: Unknown) -> Unknown | None:
        indices = tuple(index + (k == axis) for k, index in enumerate(entry.indices))
        return Unknown(self.name, indices) if self.has(indices) else None


def declared_unknowns(known: Evaluator) -> dict[str, Declared]:
    found = {}
    specs: list[ScalarSpec | SequenceSpec] = [*known.lemma.scalars, *known.lemma.sequences]
    for spec in specs:
        try:
            lower, upper = (None if end is None else known.constant(end) for end in spec.bounds)
        except (Flaw, Doubt) as fault:
            raise InputError(f"in a bound of {symbol_text(spec.name)}, {fault}") from None
        found[spec.name] = Declared(spec.name, lower, upper)
    for sequence in known.lemma.sequences:
        directions = tuple(DIRECTIONS[word] for word in sequence.monotone)
        ranges = known.ranges[sequence.name]
        found[sequence.name] = found[sequence.name]._replace(ranges=ranges, directions=directions)
    return found


def lies_in(indices: Indices, ranges: Sequence[range]) -> bool:
    return len(indices) == len(ranges) and all(map(operator.contains, ranges, indices))


def at_text(place: Place) -> str:
    values = ", ".join(f"{symbol_text(index)} = {value}" for index, value in place.items())
    return values and f" at {values}"
