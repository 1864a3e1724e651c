"""Where an expression is read: on a cone of rows, and inside the sums around it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from frlp_certify.indexed.endless.forms import Form
from frlp_certify.indexed.endless.signs import (
    Move,
    Split,
    shown_answer,
    split_to_answer,
    steps_to_other_sign,
)
from frlp_certify.indexed.numbers import Doubt

_FIRST_OF_A_SUM = 1000  # the distances of a cone have lower numbers


class SplitCone(Exception):
    """A question has no one answer on the cone, so its pieces must be read instead."""

    def __init__(self, split: Split) -> None:
        self.split = split


class CutSum(Exception):
    """A question has no one answer in the sum with this distance. Cut it after `count` terms."""

    def __init__(self, distance: int, count: Form) -> None:
        self.distance, self.count = distance, count


@dataclass(frozen=True)
class Scope:
    indices: Mapping[str, Form]  # each a whole line
    counts: tuple[Form | None, ...] = ()  # of the terms of the sums around it: ≥ 1, or None for inf

    @staticmethod
    def cone(starts: Mapping[str, int], endless: Sequence[str]) -> "Scope":
        """In which each endless index runs on from its start, by a distance of its own."""
        if len(endless) > _FIRST_OF_A_SUM:
            raise Doubt(f"it has more than {_FIRST_OF_A_SUM:,} endless indices")
        running = {name: Form.curve(k) + starts[name] for k, name in enumerate(endless)}
        return Scope({**Scope.at(starts).indices, **running})

    @staticmethod
    def at(place: Mapping[str, int]) -> "Scope":
        return Scope({name: Form.number(value) for name, value in place.items()})

    @property
    def apex(self) -> dict[str, int]:
        return {name: line.integer for name, line in self.indices.items()}

    @property
    def is_one_row(self) -> bool:
        return not any(line.distances for line in self.indices.values())

    @property
    def next_distance(self) -> int:
        """That of a sum which stands here."""
        return _FIRST_OF_A_SUM + len(self.counts)

    def moved(self, move: Move) -> "Scope":
        return Scope({name: line.substituted(move) for name, line in self.indices.items()})

    def with_index(self, name: str, line: Form) -> "Scope":
        return Scope({**self.indices, name: line}, self.counts)

    def in_sum(self, variable: str, first: Form, count: Form | None) -> "Scope":
        line = first + Form.curve(self.next_distance)
        return Scope({**self.indices, variable: line}, (*self.counts, count))

    def holds(self, form: Form) -> bool:
        """True if the form is ≥ 0 all over the scope, and False if it is < 0 all over it."""
        if (answer := shown_answer(form)) is not None:
            return answer
        distance = max(form.distances, default=0)
        if distance < _FIRST_OF_A_SUM:
            raise SplitCone(split_to_answer(form))
        if not form.is_line:
            raise CutSum(distance, Form.number(1))
        slope, count = form.multiples[distance], self.counts[distance - _FIRST_OF_A_SUM]
        start = form.substituted({distance: Form()})
        at_start = self.holds(start)
        if at_start == (slope > 0):
            return at_start
        if count is not None and self.holds(start + (count - 1).scaled(slope)) == at_start:
            return at_start
        raise CutSum(distance, _terms_of_one_sign(start, slope))


def _terms_of_one_sign(start: Form, slope: fmpq) -> Form:
    moving = (start - Form.number(start.constant)).scaled(-1 / slope)
    if not moving.is_whole_line:
        raise Doubt("the terms of a sum change their form at a place that is not a whole number")
    return moving + steps_to_other_sign(start.intercept, slope)
