"""Numbers at integer places: stems along one index, and a heat map over two."""

import math
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, Normalize
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from frlp._plots.style import COLOURS, symbol, tidy

FEW_STEMS = 60
_MOST_CELLS = 400  # along one side of a heat map


class Marks(NamedTuple):
    """A value at some of the places in a box of indices."""

    ranges: Mapping[str, range]
    places: NDArray[np.int64]  # a row for each value, and a column for each index
    values: NDArray[np.float64]
    endless: Collection[str] = ()  # the indices that go on beyond their ranges here

    @staticmethod
    def of(
        ranges: Mapping[str, range],
        values: Mapping[tuple[int, ...], float],
        endless: Collection[str] = (),
    ) -> "Marks":
        places = np.array(list(values), np.int64).reshape(len(values), len(ranges))
        return Marks(ranges, places, np.array(list(values.values()), float), endless)

    def seen_from(self, view: Sequence[str], merge: np.ufunc) -> "Marks":
        """Along these indices. Values that differ only in the others are merged."""
        shown = self.places[:, [list(self.ranges).index(name) for name in view]]
        return Marks(
            {name: self.ranges[name] for name in view},
            *_merged(shown, self.values, merge),
            self.endless,
        )

    def cells(self, merge: np.ufunc, most: int = _MOST_CELLS) -> NDArray[np.float64]:
        """An array over the whole box, with NaN for no value. Neighbours may share a cell."""
        spans = self.ranges.values()
        starts, sizes = np.array([s.start for s in spans]), np.array(list(map(len, spans)))
        shape = np.minimum(sizes, most)
        places, values = _merged((self.places - starts) * shape // sizes, self.values, merge)
        cells = np.full(shape, np.nan)
        cells[tuple(places.T)] = values
        return cells


def _merged(
    places: NDArray[np.int64], values: NDArray[np.float64], merge: np.ufunc
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    distinct, groups = np.unique(places, axis=0, return_inverse=True)
    merged = np.full(len(distinct), math.nan if merge.identity is None else merge.identity, float)
    merge.at(merged, groups.ravel(), values)
    return distinct, merged


def draw_stems(axes: Axes, marks: Marks, label: str, symbols: Collection[str]) -> None:
    """Many values get only their dots, since stems would make a wall."""
    x, (span,) = marks.places[:, 0], marks.ranges.values()
    if len(x) <= FEW_STEMS:
        axes.axhline(0, color="#777777", lw=0.8)
        axes.vlines(x, 0, marks.values, color=COLOURS[0], lw=1)
    size = 5 if len(span) <= FEW_STEMS / 2 else 3 if len(x) <= 4 * FEW_STEMS else 1.5
    axes.plot(x, marks.values, "o", color=COLOURS[0], ms=size, rasterized=len(x) > 2000)
    axes.set_ylabel(label)
    tidy(axes)
    _label_indices(axes, marks, symbols, margin=max(0.5, len(span) / 50))


def draw_cells(
    axes: Axes,
    marks: Marks,
    label: str,
    symbols: Collection[str],
    colours: tuple[Colormap, Normalize],
    merge: np.ufunc,
) -> None:
    """A place that has no value is hatched."""
    empty = Rectangle((0, 0), 1, 1, fc="white", ec="#DDDDDD", hatch="////", lw=0, zorder=-1)
    empty.set_transform(axes.transAxes)
    axes.add_patch(empty)
    across, up = marks.ranges.values()
    extent = across.start - 0.5, across.stop - 0.5, up.start - 0.5, up.stop - 0.5
    image = axes.imshow(
        marks.cells(merge).T,
        *colours,
        origin="lower",
        extent=extent,
        aspect=len(across) / len(up),  # so that it is square
        interpolation="none",
    )
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.05, 0, 0.05, 1)))
    bar.ax.set_title(label, fontsize=9, loc="left")
    bar.minorticks_off()
    _label_indices(axes, marks, symbols, margin=0.5)


def _label_indices(axes: Axes, marks: Marks, symbols: Collection[str], margin: float) -> None:
    for letter, (name, span) in zip("xy", marks.ranges.items(), strict=False):
        ends = span.start - margin, span.stop - 1 + margin
        label = symbol(name, symbols) + r", which goes on to $\infty$" * (name in marks.endless)
        axes.set(**{f"{letter}lim": ends, f"{letter}label": label})
        locator = MaxNLocator(6, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
        getattr(axes, f"{letter}axis").set_major_locator(locator)
