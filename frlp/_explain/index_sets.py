"""A set of indices in a few words, as in "i = 2..9, j = 1..i - 1"."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from frlp._explain.explanation import Piece, PointName, joined
from frlp_certify.indexed.certificate import Indices

_MOST_RUNS, _MOST_BANDS = 5, 3  # that are named


class _Run(NamedTuple):
    first: int
    last: int


class _Band(NamedTuple):
    """For each outer index in a run, one run of the inner. Each end stays, or moves with it."""

    outer: _Run
    at_first: _Run
    at_last: _Run


def index_words(names: Sequence[str], rows: Collection[Indices]) -> list[Piece]:
    """Exactly these rows, unless it begins with "within"."""
    along = [_runs(column) for column in zip(*rows, strict=True)]
    is_product = len(rows) == math.prod(len(set(column)) for column in zip(*rows, strict=True))
    if is_product and all(len(runs) <= _MOST_RUNS for runs in along):
        return _box(names, along)
    if len(names) == 2:
        ways = [(names, _bands(rows)), (names[::-1], _bands(row[::-1] for row in rows))]
        (outer, inner), bands = min(ways, key=lambda way: len(way[1]))
        if len(bands) <= _MOST_BANDS:
            return joined("; ", (_band(outer, inner, band) for band in bands))
    return ["within ", *_box(names, [[_Run(runs[0].first, runs[-1].last)] for runs in along])]


def _runs(values: Iterable[int]) -> list[_Run]:
    """Of neighbours."""
    numbered = enumerate(sorted(set(values)))
    groups = ([value for _, value in run] for _, run in groupby(numbered, lambda p: p[1] - p[0]))
    return [_Run(group[0], group[-1]) for group in groups]


def _bands(rows: Iterable[Indices]) -> list[_Band]:
    inner: defaultdict[int, list[int]] = defaultdict(list)
    for outer, index in rows:
        inner[outer].append(index)
    ended: list[_Band] = []
    growing: list[_Band] = []
    for outer in sorted(inner):
        earlier, growing = growing, []
        for run in _runs(inner[outer]):
            if band := next((band for band in earlier if _goes_on(band, outer, run)), None):
                earlier.remove(band)
                growing.append(_Band(_Run(band.outer.first, outer), band.at_first, run))
            else:
                growing.append(_Band(_Run(outer, outer), run, run))
        ended += earlier
    return sorted(ended + growing)


def _goes_on(band: _Band, outer: int, run: _Run) -> bool:
    steps = outer - band.outer.first
    return outer == band.outer.last + 1 and all(
        first == last == new or (last - first, new - first) == (steps - 1, steps)
        for first, last, new in zip(band.at_first, band.at_last, run, strict=True)
    )


def _band(outer: str, inner: str, band: _Band) -> list[Piece]:
    def end(first: int, last: int) -> list[Piece]:
        shift = first - band.outer.first
        if first == last:
            return [str(first)]
        return [PointName(outer), f" {'+' if shift > 0 else '-'} {abs(shift)}" * bool(shift)]

    lo, hi = map(end, band.at_first, band.at_last)
    ends = lo if lo == hi else [*lo, "..", *hi]
    return [*_box([outer], [[band.outer]]), ", ", PointName(inner), " = ", *ends]


def _box(names: Sequence[str], along: Sequence[Sequence[_Run]]) -> list[Piece]:
    pairs = zip(names, along, strict=True)
    phrases: list[list[Piece]] = [[PointName(p), " = ", " or ".join(_texts(r))] for p, r in pairs]
    return joined(", ", phrases)


def _texts(runs: Iterable[_Run]) -> Iterator[str]:
    return (str(first) if first == last else f"{first}..{last}" for first, last in runs)
