"""Regions that linear conditions cut out, as *towers*, each of which is an image of the cube.

In a tower, each point runs between two affine functions of the points before it. So a slanted face
of a region is a face of a cube. The multiples are constant formulas, and may be irrational.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from flint import fmpq

from frlp_certify.general import formulas, identities
from frlp_certify.general.base import Formula
from frlp_certify.general.doubts import NotShown
from frlp_certify.general.formulas import ONE, ZERO, Number
from frlp_certify.general.numbers import simplest_between
from frlp_certify.general.scopes import Scope

Affine = tuple[Formula, ...]  # a constant, and then the multiples of the first few points


class Side(NamedTuple):
    lo: Affine
    hi: Affine
    hangs: bool = False  # whether the anchor is at `hi`

    @property
    def is_fixed(self) -> bool:
        return all(multiple is ZERO for multiple in (*self.lo[1:], *self.hi[1:]))


Tower = tuple[Side, ...]


class Geometry:
    def __init__(self, points: Sequence[str], constants: Scope) -> None:
        self.points, self._constants = points, constants

    def sign(self, constant: Formula) -> int:
        if isinstance(constant, Number):
            return (constant.value > 0) - (constant.value < 0)
        model = self._constants.settled(constant, insists=True).model
        lo, hi = model.bounds
        if lo > 0 or hi < 0 or model.is_zero:
            return (lo > 0) - (hi < 0)
        raise NotShown("two constants cannot be told apart")

    def affine(self, formula: Formula) -> Affine | None:
        """None unless it is affine in the points by its form."""
        slopes = [formulas.slope_in(formula, point) for point in self.points]
        constant = formulas.with_variables(formula, dict.fromkeys(self.points, ZERO))
        multiples = [x for x in (constant, *slopes) if x is not None and not x.symbols]
        return tuple(map(self._tidy, multiples)) if len(multiples) > len(slopes) else None

    def towers(self, gaps: Sequence[Affine], count: int | None = None) -> Iterator[Tower]:
        """They cover the closure of where every gap is positive, and no more.

        The last point lies between its greatest lower bound and its least upper one. Each choice
        of those two is a set of conditions on the points before it.
        """
        count = len(self.points) if count is None else count
        self._constants.work.spend(10 * len(gaps))
        if any(self.is_constant(gap) and self.sign(gap[0]) <= 0 for gap in gaps):
            return
        if count == 0:
            yield ()
            return
        others = [gap[:-1] for gap in gaps if not self.sign(gap[-1])]
        lows, highs = (self._bounds(gaps, sign) for sign in (1, -1))
        for lo, hi in product(lows, highs):
            binding = [self._mixed(lo, 1, other, -1) for other in lows if other is not lo]
            binding += [self._mixed(other, 1, hi, -1) for other in highs if other is not hi]
            for below in self.towers([*others, *binding, self._mixed(hi, 1, lo, -1)], count - 1):
                yield *below, Side(lo, hi)

    def is_constant(self, gap: Affine) -> bool:
        return not any(map(self.sign, gap[1:]))

    def places(self, tower: Tower) -> dict[str, Formula]:
        """Of the points, in terms of the axes of the cube."""
        known = [ONE]
        for side, axis in zip(tower, self._constants.ring.gens(), strict=False):
            lo, hi = (_value(end, known) for end in (side.lo, side.hi))
            start, end = (hi, lo) if side.hangs else (lo, hi)
            known.append(start + (end - start) * formulas.polynomial(axis))
        return dict(zip(self.points, known[1:], strict=True))

    def halves(self, tower: Tower, axis: int) -> list[Tower]:
        """The one with the tower's anchor comes first.

        A cut between numbers is at a simple fraction, as a slack is often tight at one.
        """
        side = tower[axis]
        lo, hi = side.lo[0], side.hi[0]
        if side.is_fixed and isinstance(lo, Number) and isinstance(hi, Number):
            margin = (hi.value - lo.value) * fmpq(5, 16)
            simple = simplest_between(lo.value + margin, hi.value - margin)
            middle = formulas.number(simple), *side.lo[1:]
        else:
            middle = self._mixed(side.lo, fmpq(1, 2), side.hi, fmpq(1, 2))
        return _split(tower, axis, middle)

    def cut(self, tower: Tower, gap: Affine) -> list[Tower] | None:
        """Its parts on the two sides of a plane. None if one side is empty."""
        axes = [axis for axis, multiple in enumerate(gap[1:]) if self.sign(multiple)]
        if not axes:
            return None
        if len(axes) == 1 and (side := tower[axes[0]]).is_fixed:
            place = self._tidy(-gap[0] / gap[axes[0] + 1])
            is_inside = self.sign(place - side.lo[0]) > 0 and self.sign(side.hi[0] - place) > 0
            return _split(tower, axes[0], (place, *side.lo[1:])) if is_inside else None
        walls = []
        for axis, side in enumerate(tower):
            later = (ZERO,) * (len(tower) - axis - 1)
            walls += [(*(-x for x in side.lo), ONE, *later), (*side.hi, -ONE, *later)]
        above, below = (list(self.towers([*walls, x])) for x in (gap, tuple(-x for x in gap)))
        return above + below if above and below else None

    def _bounds(self, gaps: Sequence[Affine], sign: int) -> list[Affine]:
        """The lower or upper bounds on the last point. Of parallel ones, only the innermost."""
        kept: list[Affine] = []
        for gap in gaps:
            if self.sign(gap[-1]) != sign:
                continue
            bound = tuple(self._tidy(-multiple / gap[-1]) for multiple in gap[:-1])
            for position, other in enumerate(kept):
                if self.is_constant(difference := self._mixed(bound, 1, other, -1)):
                    kept[position] = bound if self.sign(difference[0]) == sign else other
                    break
            else:
                kept.append(bound)
        return kept

    def _mixed(self, first: Affine, a: fmpq | int, second: Affine, b: fmpq | int) -> Affine:
        pairs = ([(fmpq(a), x), (fmpq(b), y)] for x, y in zip(first, second, strict=True))
        return tuple(self._tidy(formulas.combination(pair)) for pair in pairs)

    def _tidy(self, constant: Formula) -> Formula:
        if isinstance(constant, Number):
            return constant
        self._constants.enclosure(constant)  # it must be defined before anything cancels
        return identities.simplified(self._constants.closed(constant), self._constants.ring)


def _value(affine: Affine, known: Sequence[Formula]) -> Formula:
    pairs = zip(affine, known, strict=True)
    return formulas.total(multiple * x for multiple, x in pairs if multiple is not ZERO)


def _split(tower: Tower, axis: int, middle: Affine) -> list[Tower]:
    """Each part is anchored at the end that it shares with the whole. So every end gets a turn."""
    side = tower[axis]
    sides = [Side(side.lo, middle), Side(middle, side.hi, hangs=True)]
    return [(*tower[:axis], x, *tower[axis + 1 :]) for x in (sides[::-1] if side.hangs else sides)]
