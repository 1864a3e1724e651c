"""Sequences as TikZ pictures, each on the unit square."""

from collections.abc import Collection, Iterator, Mapping

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_rgb
from matplotlib.ticker import MaxNLocator

from frlp._plots.by_index import FEW_STEMS
from frlp._plots.sequences import Layer, layers_of
from frlp._plots.style import COLOURS
from frlp._reports import tikz
from frlp_models.functions.entries import Entries
from frlp_models.syntax.printing import Notation

# TeX's memory holds only so many marks, so neighbours share one, which shows the largest.
_MOST_DOTS, _MOST_CELLS = 400, 40


def sequence_panels(
    sequences: Mapping[str, Entries], symbols: Collection[str], notation: Notation
) -> Iterator[str]:
    for layer in layers_of(sequences, symbols):
        name = notation.name(layer.name, tikz.LONGEST_NAME)
        label = rf"\node[above] at (0.5,1) {{${name}{layer.indices}$}};"
        if len(layer.marks.ranges) == 1:
            yield tikz.picture("x=5cm, y=3cm", [label, *_stems(layer)])
        else:
            yield tikz.picture("x=2.7cm, y=2.7cm", [label, *_cells(layer)])


def _stems(layer: Layer) -> Iterator[str]:
    ((index, span),) = layer.marks.ranges.items()
    values, has_stems = layer.marks.cells(np.fmax, _MOST_DOTS), len(span) <= FEW_STEMS
    ticks = tikz.round_ticks(np.append(values, [0] * has_stems), 5)
    zero, *heights = (np.append(0, values) - ticks[0]) / (ticks[-1] - ticks[0])
    yield from tikz.frame(_marks_along(span), tikz.even_marks(ticks), _index_label(index, layer))
    colour, radius = tikz.tikz_colour(to_rgb(COLOURS[0])), 1.3 if has_stems else 0.6
    for position, y in enumerate(heights):
        x = (position + 0.5) / len(heights)
        if has_stems:
            yield rf"\draw[draw={colour}] ({x:.4f},{zero:.4f}) -- ({x:.4f},{y:.4f});"
        yield rf"\fill[fill={colour}] ({x:.4f},{y:.4f}) circle ({radius}pt);"


def _cells(layer: Layer) -> Iterator[str]:
    (first, across), (second, up) = layer.marks.ranges.items()
    levels = tikz.round_ticks(np.array(layer.colour_range), 6)
    shares = (layer.marks.cells(np.fmax, _MOST_CELLS) - levels[0]) / (levels[-1] - levels[0])
    width, height = 1 / np.array(shares.shape)
    # Each cell reaches to the far corner, and later ones cover the excess, so no seam shows.
    for (i, j), share in np.ndenumerate(shares):
        yield rf"\path[{_fill(share)}] ({i * width:.4f},{j * height:.4f}) rectangle (1,1);"
    for share in np.linspace(0, 1, 32, endpoint=False):
        yield rf"\path[{_fill(share)}] (1.05,{share:.4f}) rectangle (1.1,1);"
    for share, level in tikz.even_marks(levels).items():
        yield rf"\node[right] at (1.1,{share:.4f}) {{{level}}};"
    yield from tikz.frame(_marks_along(across), _marks_along(up), _index_label(first, layer))
    yield rf"\node[left=6mm, rotate=90, anchor=south] at (0,0.5) {{{_index_label(second, layer)}}};"


def _index_label(index: str, layer: Layer) -> str:
    return f"${index}$" + r", on to $\infty$" * (index in layer.marks.endless)


def _fill(share: float) -> str:
    return f"fill={tikz.tikz_colour(colormaps['viridis'](share)[:3])}"


def _marks_along(span: range) -> tikz.Marks:
    locator = MaxNLocator(5, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
    ticks = (round(tick) for tick in locator.tick_values(span.start - 0.5, span.stop - 0.5))
    return {(tick - span.start + 0.5) / len(span): f"${tick}$" for tick in ticks if tick in span}
