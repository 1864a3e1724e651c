"""From the columns and rows of an expanded LP back to the unknowns, families and mixtures."""

import math
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from flint import fmpq

from frlp_certify.indexed.certificate import (
    Indices,
    Mixture,
    Step,
    Vector,
    Weighted,
    Weights,
)
from frlp_certify.indexed.numbers import ZERO
from frlp_models.base.rationals import to_flint
from frlp_models.finite import lp as finite
from frlp_solvers.indexed.arrays import GAIN
from frlp_solvers.indexed.expansion import Expansion


def on_unknowns(expansion: Expansion, vector: finite.Vector) -> Vector:
    """Without the columns that were added."""
    named = ((expansion.unknown(j), vector[j]) for j in sorted(vector) if vector[j])
    return {unknown: value for unknown, value in named if unknown}


def on_families(expansion: Expansion, weights: finite.Vector, has_objective: bool) -> Weights:
    """The weights of the rows of the options become mixtures. A contradiction has no objective."""
    mixer = _Mixer(expansion, weights)
    constraints: defaultdict[str, dict[Indices, Weighted]] = defaultdict(dict)
    shapes: defaultdict[str, dict[Step, Fraction]] = defaultdict(dict)
    for row, weight in sorted(weights.items()):
        block = expansion.rows.block_of(row)
        if weight and block.family and block.kind == "constraint":
            mixtures = tuple(mixer.mixtures(row, to_flint(weight)))
            constraints[block.family][block.indices(row)] = Weighted(weight, mixtures)
        elif weight and block.family and block.kind == "shape":
            shapes[block.family][Step(block.part, block.indices(row))] = weight
    objective: list[Mixture] = []
    if has_objective:
        objective += mixer.mixtures(GAIN, fmpq(1))
    if has_objective and (divisor := expansion.divisor) is not None:
        objective += mixer.mixtures(divisor, to_flint(weights.get(divisor, Fraction(0))))
    return Weights(dict(constraints), dict(shapes), objective)


def numbers_in(weights: Weights) -> Iterator[Fraction]:
    rows = [row for family in weights.constraints.values() for row in family.values()]
    for weight, mixtures in [*rows, Weighted(Fraction(1), weights.objective)]:
        yield weight
        yield from (part for mixture in mixtures if isinstance(mixture, tuple) for part in mixture)
    for steps in weights.shapes.values():
        yield from steps.values()


class _Mixer:
    """The options of a min or a max weigh just as much as its uses, since its column cancels.

    Each use takes its part from the options in turn. Giving every use the same proportions would do
    too, but a checker's sums would then have a new denominator for each column.
    """

    def __init__(self, expansion: Expansion, weights: finite.Vector) -> None:
        self._expansion = expansion
        self._left = {row: to_flint(weight) for row, weight in weights.items()}
        self._uses: defaultdict[int, list[tuple[int, fmpq]]] = defaultdict(list)
        values = expansion.lp.table.values
        for row, column, k in zip(*(part.tolist() for part in expansion.extremes), strict=True):
            self._uses[row].append((column, values[k]))

    def mixtures(self, row: int, weight: fmpq) -> Iterator[Mixture]:
        for column, factor in self._uses.get(row, ()):
            wanted, parts = abs(weight * factor), {}
            for option in self._expansion.option_rows(column):
                left = self._left.get(option, ZERO)
                parts[option] = part = min(wanted, left)
                self._left[option], wanted = left - part, wanted - part
            # What is left leans on the bound 0 of an abs, which is the mean of its options.
            yield _mixture([part + wanted / len(parts) for part in parts.values()])
            for option, part in parts.items():
                yield from self.mixtures(option, part)


def _mixture(parts: list[fmpq]) -> Mixture:
    """In whole numbers, which are the shortest to write."""
    used = [position for position, part in enumerate(parts) if part]
    if len(used) < 2:
        return used[0] if used else 0
    denominator = math.lcm(*(int(part.q) for part in parts))
    wholes = [int(part * denominator) for part in parts]
    common = math.gcd(*wholes)
    return tuple(Fraction(whole // common) for whole in wholes)
