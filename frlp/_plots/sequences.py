"""Plots of sequences: stems for one index, a heat map for two, and a few of those for three."""

from collections.abc import Collection, Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from frlp._plots.by_index import Marks, draw_cells, draw_stems
from frlp._plots.style import symbol
from frlp_models.functions.entries import ByIndex, EndlessEntries
from frlp_models.indexed.members import index_letters

Sequences = Mapping[str, ByIndex[Any]]  # exact, or in floats


class Layer(NamedTuple):
    """A sequence with one or two indices, or one with three whose last is held fixed."""

    name: str
    indices: str  # as in "[i, j, 3]"
    marks: Marks
    colour_range: tuple[float, float]  # of the whole sequence, so that its layers can be compared


def layers_of(sequences: Sequences, symbols: Collection[str]) -> Iterator[Layer]:
    """Those with three indices fill a row each, so they come first."""
    for name in sorted(sequences, key=lambda name: len(sequences[name].ranges) < 3):
        if not (sequence := sequences[name]):
            continue
        endless_axes = sequence.endless_axes if isinstance(sequence, EndlessEntries) else ()
        ranges = [_longer(s) if a in endless_axes else s for a, s in enumerate(sequence.ranges)]
        values = {at: float(sequence[at if len(at) > 1 else at[0]]) for at in product(*ranges)}
        ends = min(values.values()), max(values.values())
        letters = index_letters(len(ranges), symbols)[:2]
        box = dict(zip(letters, ranges, strict=False))
        endless = [letter for axis, letter in enumerate(letters) if axis in endless_axes]
        for fixed in _first_middle_and_last(ranges[2]) if len(ranges) > 2 else [()]:
            layer = {at[:2]: x for at, x in values.items() if at[2:] == fixed}
            marks = Marks.of(box, layer, endless)
            yield Layer(name, f"[{', '.join([*letters, *map(str, fixed)])}]", marks, ends)


def _longer(span: range) -> range:
    """A little past a cutoff, to show how the sequence goes on."""
    return range(span.start, span.stop + 2 + len(span) // 4)


def _first_middle_and_last(span: range) -> list[tuple[int, ...]]:
    return sorted({(span[0],), (span[len(span) // 2],), (span[-1],)})


def draw_layer(axes: Axes, layer: Layer, symbols: Collection[str]) -> None:
    label = symbol(layer.name, symbols, layer.indices)
    if len(layer.marks.ranges) == 1:
        draw_stems(axes, layer.marks, label, symbols)
    else:
        colours = colormaps["viridis"], Normalize(*layer.colour_range)
        draw_cells(axes, layer.marks, label, symbols, colours, np.fmax)
