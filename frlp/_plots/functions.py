"""Plots of functions: curves for one argument, and a heat map with contours for two."""

import math
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from frlp._plots.style import PANEL, bounds_title, heading, line_style, symbol, tidy
from frlp_certify.core.result import Result
from frlp_models.base.errors import InputError
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.functions.resampling import values_at

_COLUMNS = 3
_PIXELS = 301
_LARGEST = 10**150


def certified_figure(result: Result) -> Figure:
    """The functions of a result that has just been proved, under its bounds."""
    return functions_figure(result.functions, proved_title(result))


def proved_title(result: Result) -> str:
    if result.lower is None and result.upper is None:
        return heading(result.model)
    bounds = bounds_title(result.lower, result.upper)
    return f"{heading(result.model)}\nproved: {bounds}"


def functions_figure(
    functions: Mapping[str, PiecewiseLinear], title: str, symbols: Collection[str] = ()
) -> Figure:
    """Given the symbols of their statement, it names the functions as the statement does."""
    symbols = symbols or functions
    if not all(map(is_drawable, functions.values())):
        raise InputError("a value beyond 1e150 is too large to draw")
    curves = {name: f for name, f in functions.items() if f.arity == 1}
    surfaces = {name: f for name, f in functions.items() if f.arity == 2}
    count = bool(curves) + len(surfaces)
    rows, columns = math.ceil(count / _COLUMNS), min(count, _COLUMNS)
    figure = Figure(figsize=(PANEL[0] * columns + 0.4, PANEL[1] * rows + 0.4), layout="constrained")
    panels = (figure.add_subplot(rows, columns, k + 1) for k in range(count))
    if curves:
        draw_curves(next(panels), curves, symbols)
    for name, surface in surfaces.items():
        _draw_surface(next(panels), symbol(name, symbols, "(x, y)"), surface)
    if title:
        figure.suptitle(title, fontsize=11)
    return figure


def draw_curves(
    axes: Axes, curves: Mapping[str, PiecewiseLinear], symbols: Collection[str]
) -> None:
    lines = [
        axes.plot(floats(curve.knots), floats(curve.flat_values), clip_on=False, **line_style(k))[0]
        for k, curve in enumerate(curves.values())
    ]
    labels = [symbol(name, symbols, "(x)") for name in curves]
    if len(curves) == 1:
        axes.set_ylabel(labels[0])
    else:
        axes.legend(lines, labels, loc="best", frameon=False, handlelength=2.6)
    axes.set(xlim=(0, 1), xlabel="$x$")
    least, most = (end(end(c.flat_values) for c in curves.values()) for end in (min, max))
    if 0 <= least < most / 5:
        axes.set_ylim(bottom=0)
    tidy(axes)


def is_drawable(function: PiecewiseLinear) -> bool:
    return min(function.flat_values) > -_LARGEST and max(function.flat_values) < _LARGEST


def floats(numbers: Sequence[Fraction]) -> NDArray[np.float64]:
    return np.array(numbers, dtype=float)


def _draw_surface(axes: Axes, label: str, surface: PiecewiseLinear) -> None:
    at = np.linspace(0, 1, _PIXELS, dtype=np.float64)
    values = values_at(surface, at).T
    image = axes.imshow(values, origin="lower", extent=(0, 1, 0, 1), cmap="viridis")
    if np.ptp(values) > 1e-9 * np.abs(values).max():
        contours = axes.contour(at, at, values, levels=9, colors="white", linewidths=0.7)
        for level in axes.clabel(contours, fontsize=8):
            level.set_path_effects([withStroke(linewidth=1.5, foreground="#333333")])
    axes.figure.colorbar(image, ax=axes, label=label, shrink=0.9)
    axes.set(xlabel="$x$", ylabel="$y$")
