"""Plots of sequences: stems for one index, a heat map for two, and a few of those for three."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from frlp._plots.by_index import Marks, draw_cells, draw_stems
from frlp._plots.style import symbol
from frlp_models.functions.entries import ByIndex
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
        if not (values := {at: float(x) for at, x in sequences[name].by_tuple().items()}):
            continue
        ranges, ends = sequences[name].ranges, (min(values.values()), max(values.values()))
        letters = index_letters(len(ranges), symbols)[:2]
        box = dict(zip(letters, ranges, strict=False))
        for fixed in _first_middle_and_last(ranges[2]) if len(ranges) > 2 else [()]:
            marks = Marks.of(box, {at[:2]: x for at, x in values.items() if at[2:] == fixed})
            yield Layer(name, f"[{', '.join([*letters, *map(str, fixed)])}]", marks, ends)


def _first_middle_and_last(span: range) -> list[tuple[int, ...]]:
    return sorted({(span[0],), (span[len(span) // 2],), (span[-1],)})


def draw_layer(axes: Axes, layer: Layer, symbols: Collection[str]) -> None:
    label = symbol(layer.name, symbols, layer.indices)
    if len(layer.marks.ranges) == 1:
        draw_stems(axes, layer.marks, label, symbols)
    else:
        colours = colormaps["viridis"], Normalize(*layer.colour_range)
        draw_cells(axes, layer.marks, label, symbols, colours, np.fmax)
