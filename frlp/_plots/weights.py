"""One panel of dual weights. Atoms are diamonds, and a density is an area or a cloud."""

from collections.abc import Collection

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from frlp._explain.explanation import Condition
from frlp._plots.style import COLOURS, label_points, legend_above, tidy
from frlp_models.functions.axes import Axis
from frlp_solvers.functions.slack_maps import View
from frlp_solvers.lp.highs import Floats

_DENSITY, _ATOM = COLOURS[:2]
_SMOOTHING = 1.5  # cells: a vertex of the LP puts a density's weight on scattered rows
_PIXELS = 481


def draw_weights(condition: Condition, view: View, symbols: Collection[str], axes: Axes) -> None:
    measure = condition.measure
    atom_places = np.reshape([atom.place for atom in measure.atoms], (-1, len(measure.points)))
    atoms = seen_from(atom_places, np.array([a.weight for a in measure.atoms]), condition, view)
    density = seen_from(*measure.density, condition, view)
    shown = {point: measure.axis(point) for point in view}
    if len(view) == 1:
        _along_a_line(axes, atoms, density, measure.cells, shown[view[0]])
    else:
        _on_the_square(axes, atoms, density, *shown.values())
    keys = []
    if len(density[1]):
        label = f"density, {density[1].sum():.3g} in all"
        keys.append(Line2D([], [], color=_DENSITY, marker="s", ls="", alpha=0.55, label=label))
    if len(atoms[1]):
        label = f"atoms, {atoms[1].sum():.3g} in all"
        keys.append(Line2D([], [], color=_ATOM, marker="D", ls="", ms=5, label=label))
    legend_above(axes, keys)
    label_points(axes, condition.title, measure.points, shown, symbols, "summed")


def seen_from(
    places: Floats, weights: Floats, condition: Condition, view: View
) -> tuple[Floats, Floats]:
    """Summed over the other points. A point that may be anywhere is put in the middle."""
    shown = np.nan_to_num(places[:, list(map(condition.measure.points.index, view))], nan=0.5)
    distinct, groups = np.unique(shown, axis=0, return_inverse=True)
    return distinct, np.bincount(groups.ravel(), weights, len(distinct)).astype(float)


def _along_a_line(
    axes: Axes, atoms: tuple[Floats, Floats], density: tuple[Floats, Floats], cells: int, axis: Axis
) -> None:
    """An atom has a weight, and a density has a weight per unit of length: each gets an axis."""
    tidy(axes)
    if len(density[1]):
        x = np.linspace(0, 1, _PIXELS)
        heights = _smoothed(density[0][:, 0], density[1], x, _SMOOTHING / cells) / float(axis.width)
        axes.fill_between(axis.float_places(x), heights, color=_DENSITY, alpha=0.55, lw=0)
        axes.yaxis.set_major_formatter("{x:.3g}")
        axes.set(ylabel="density", ylim=(0, 1.15 * heights.max()))
    if len(atoms[1]):
        stems = axes.twinx() if len(density[1]) else axes
        places = axis.float_places(atoms[0][:, 0])
        stems.vlines(places, 0, atoms[1], color=_ATOM, lw=2, clip_on=False)
        stems.plot(places, atoms[1], "D", color=_ATOM, ms=6, clip_on=False)
        stems.set_ylim(0, 1.05 * atoms[1].max())
        stems.set_ylabel("weight of an atom", color=_ATOM)
        stems.yaxis.set_major_formatter("{x:.3g}")
        stems.spines["top"].set_visible(False)


def _smoothed(places: Floats, weights: Floats, x: Floats, width: float) -> Floats:
    """Each weight becomes a bell. The ends reflect it, so that none of it is lost."""
    mirrored = np.concatenate([places, -places, 2 - places])
    bells = np.exp(-(((x[:, None] - mirrored) / width) ** 2) / 2) / (width * np.sqrt(2 * np.pi))
    return np.asarray(bells @ np.tile(weights, 3))


def _on_the_square(
    axes: Axes, atoms: tuple[Floats, Floats], density: tuple[Floats, Floats], across: Axis, up: Axis
) -> None:
    """The area of a dot shows its weight."""
    places, weights = density
    if len(weights):
        areas = 4 + 50 * weights / weights.max()
        xs, ys = across.float_places(places[:, 0]), up.float_places(places[:, 1])
        axes.scatter(xs, ys, areas, _DENSITY, alpha=0.55, lw=0, clip_on=False)
    for (x, y), weight in zip(*atoms, strict=True):
        place = across.float_places(x), up.float_places(y)
        axes.plot(*place, "D", color=_ATOM, ms=8, clip_on=False, zorder=3)
        # The label leans toward the middle, so that it stays inside the square.
        offset = 8 if x < 0.5 else -8, 8 if y < 0.5 else -14
        side = "left" if x < 0.5 else "right"
        axes.annotate(f"{weight:.3g}", place, offset, textcoords="offset points", ha=side, size=8)
    tidy(axes)
