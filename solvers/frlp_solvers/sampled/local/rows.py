"""The requirements at some of their places, as one function from the columns to many slacks."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from frlp_solvers.functions.equality_rows import Flags
from frlp_solvers.lp.families import Ints, rows_times
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import Program
from frlp_solvers.sampled.circuit import Circuit
from frlp_solvers.sampled.estimates import Estimate, Places, joined
from frlp_solvers.sampled.evaluator import FLOORS, Evaluator
from frlp_solvers.sampled.pieces import Rows
from frlp_solvers.sampled.requirements import Requirement, Role

_INSIDE = 1e-14  # slacks are taken so far within the bounds, where a divisor has its sign
_NUDGE = 0.01  # of a column's size, or of 1
_MOST_FADING = 1e-6  # of a row, beside a typical one. What is left of a smaller one is rounding
_MOST_ERROR = 1e-8  # of a row's size. With more, it is too near a 0/0


def nudged(program: Program, x: Floats) -> Floats:
    """A solution close by, at which no gradient vanishes by chance, as that of a·b does at 0."""
    reach = _NUDGE * np.maximum(np.abs(x), 1)
    lo, hi = np.maximum(x - reach, program.lower), np.minimum(x + reach, program.upper)
    return np.asarray(lo + (hi - lo) * np.random.default_rng(0).uniform(0.1, 0.9, len(x)))


class Slacks:
    """Those of the requirements. The ones with no point come first, and have one place each."""

    def __init__(
        self, program: Program, evaluator: Evaluator, requirements: Sequence[Requirement]
    ) -> None:
        self.program, self.evaluator, self.requirements = program, evaluator, requirements
        self.plain = [r for r in requirements if not r.scan.region.points]
        self.placed = requirements[len(self.plain) :]
        self._circuit = Circuit([r.constraint.slack for r in self.plain], evaluator)

    def estimate(self, x: Floats, shares: Sequence[Floats], floor: float = 0) -> Estimate:
        """`shares` has places for each of the `placed`. With a floor, there is a gradient."""
        x = self._inside(x)
        evaluator = self.evaluator.linearised(x, floor) if floor else self.evaluator.at(x)
        parts = [self._circuit.estimate(evaluator, x)]
        for requirement, its_shares in zip(self.placed, shares, strict=True):
            if its_shares.size:
                places = requirement.scan.region.places(its_shares)
                parts.append(evaluator.estimate(requirement.constraint.slack, places))
        return joined(parts)

    def lowest_places(self, x: Floats, descends: bool) -> Iterator[Floats]:
        """For each of the `placed`, from the lowest up."""
        evaluator = self.evaluator.at(self._inside(x))

        def measure(requirement: Requirement, places: Places) -> Floats:
            # Where a slack is not defined, its tangent is, and will say what to do.
            slack = evaluator.estimate(requirement.constraint.slack, places)
            return np.where(np.isnan(slack.value), -np.inf, slack.at_most)

        for requirement in self.placed:
            scan, its_measure = requirement.scan, partial(measure, requirement)
            found = scan.on_lattice(its_measure)
            yield (scan.descended(its_measure, found) if descends else found).shares

    def _inside(self, x: Floats) -> Floats:
        lower, upper = self.program.lower, self.program.upper
        return np.where(lower < upper, np.clip(x, lower + _INSIDE, upper - _INSIDE), lower)


class SampledRows:
    """Each row is a slack at a place, as a part of its size beside the solution `near`."""

    def __init__(self, slacks: Slacks, shares: Sequence[Floats], near: Floats) -> None:
        self.slacks, self.shares, self._near = slacks, shares, near
        counts = [1] * len(slacks.plain) + [its_shares.shape[1] for its_shares in shares]
        self.owners: Ints = np.repeat(np.arange(len(counts)), counts)  # the requirement of each

    def of_owners(self, facts: ArrayLike) -> NDArray[Any]:
        """For each row, from one for each requirement."""
        return np.array(facts)[self.owners]

    @property
    def equations_and_others(self) -> tuple[Ints, Ints]:
        """The numbers of the rows. One half of an equality with no point stands for both."""
        halves = [r.role is Role.HALF_OF_AN_EQUALITY for r in self.slacks.plain]
        is_half = self.of_owners(halves + [False] * len(self.slacks.placed)) & self.is_usable
        is_first = self.of_owners([r.constraint.relation == ">=" for r in self.slacks.requirements])
        return np.flatnonzero(is_half & is_first), np.flatnonzero(~is_half)

    def values(self, x: Floats) -> Floats:
        """NaN where a slack is not defined."""
        return np.where(self.is_usable, self.slacks.estimate(x, self.shares).value / self._sizes, 1)

    def tangents(self, x: Floats, floor: float) -> Rows:
        """A row that is not usable is 1."""
        value, _, gradient = self.slacks.estimate(x, self.shares, floor)
        assert gradient is not None
        with np.errstate(all="ignore"):
            matrix = rows_times(gradient, self.is_usable / self._sizes)
            matrix.data[~np.isfinite(matrix.data)] = 0
            return Rows(matrix, np.where(self.is_usable, value / self._sizes, 1) - matrix @ x)

    def only(self, is_kept: Flags) -> list[Floats]:
        """The places of these rows, for each requirement that has points."""
        first = len(self.slacks.plain)
        return [s[:, is_kept[self.owners == k]] for k, s in enumerate(self.shares, first)]

    def with_places(self, more: Sequence[Floats], near: Floats) -> "SampledRows":
        shares = [np.unique(np.c_[a, b], axis=1) for a, b in zip(self.shares, more, strict=True)]
        return SampledRows(self.slacks, shares, near)

    @cached_property
    def is_usable(self) -> Flags:
        """A row that no column can change is left to the checker, and so is one at a 0/0."""
        is_precise = ~(self._typical.error > _MOST_ERROR * np.maximum(self._sizes, self._own_sizes))
        return np.asarray(is_precise & ~(self._entries <= _MOST_FADING**2 * self._sizes))

    @cached_property
    def _typical(self) -> Estimate:
        return self.slacks.estimate(
            nudged(self.slacks.program, self._near), self.shares, FLOORS[-1]
        )

    @cached_property
    def _entries(self) -> Floats:
        assert isinstance(self._typical.gradient, sparse.csr_array)
        return np.asarray(abs(self._typical.gradient).sum(axis=1))

    @property
    def _own_sizes(self) -> Floats:
        return self._entries + np.abs(self._typical.value)

    @cached_property
    def _sizes(self) -> Floats:
        """A row that fades, as beside an end where both sides are zero, is measured by itself."""
        usual = self.of_owners([requirement.size for requirement in self.slacks.requirements])
        return np.asarray(np.fmax(np.fmin(self._own_sizes, usual), _MOST_FADING * usual))
