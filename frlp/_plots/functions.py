"""Plots of functions: curves for one argument, a heat map for two, and a few of those for three."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from frlp._plots.canvas import Canvas
from frlp._plots.sequences import Sequences, draw_layer, layers_of
from frlp._plots.style import PANEL, bounds_title, heading, line_style, symbol, tidy, with_faces
from frlp_certify.core.result import Result
from frlp_models.base.errors import InputError
from frlp_models.functions.axes import Axis
from frlp_models.functions.entries import Entries
from frlp_models.functions.on_domain import OnDomain, UserFunction, with_axes
from frlp_models.functions.piecewise import from_flat_values
from frlp_models.functions.resampling import values_at
from frlp_models.indexed.members import name_and_indices, spread_functions

_COLUMNS = 3
_PIXELS = 301
_FEW_KNOTS = 25
_TALL_LEGEND = 8  # lines
_SLICES = Fraction(0), Fraction(1, 2), Fraction(1)
_LONGEST_LINE = 42  # characters of bounds that fit over one panel
_LARGEST = 10**150
_DWARFS = 20  # a curve this many times as tall as another would flatten it
_UNSEEN = 0.005  # of a curve's height
_MARGIN = Fraction(5, 4)  # on a half-line, times the stretch in which the curves bend

Curves = dict[str, UserFunction]


class Slice(NamedTuple):
    """A function of two arguments, or one of three with the last held fixed."""

    surface: OnDomain
    arguments: str  # as in "(x, y, 0.5)"
    colour_range: tuple[float, float]  # of the whole function, so that its slices can be compared


def slices_of(function: UserFunction) -> list[Slice]:
    ends = float(min(function.flat_values)), float(max(function.flat_values))
    placed = with_axes(function)
    if function.arity == 2:
        return [Slice(placed, "(x, y)", ends)]
    slices, whole = [], placed.in_shares
    for z in _SLICES:
        values = (whole(x, y, z) for x in whole.knots for y in whole.knots)
        surface = OnDomain(from_flat_values(whole.grid, 2, values), placed.axes[:2])
        slices.append(Slice(surface, f"(x, y, {float(placed.axes[2].place(z)):g})", ends))
    return slices


def certified_figure(result: Result) -> Figure:
    """The functions and sequences of a result that has just been proved, under its bounds."""
    functions = spread_functions(result.functions)
    return functions_figure(functions, proved_title(result), sequences=result.sequences)


def proved_title(result: Result) -> str:
    if result.lower is None and result.upper is None and result.verdict != "proved":
        return heading(result.model) + f"\nproved {result.verdict}" * bool(result._indexed)
    bounds = bounds_title(result).replace(", ", ",\n")  # what it is about gets a line of its own
    if len(bounds.partition("\n")[0]) > _LONGEST_LINE:
        bounds = bounds.replace(" ≤ optimum ≤ ", " ≤ optimum,\noptimum ≤ ")
    return with_faces(f"{heading(result.model)}\nproved: {bounds}", result)


def functions_figure(
    functions: Mapping[str, UserFunction],
    title: str,
    symbols: Collection[str] = (),
    sequences: Sequences = MappingProxyType({}),
) -> Figure:
    """Given the symbols of their statement, it names the functions as the statement does."""
    symbols = symbols or [*functions, *sequences]
    check_drawable(end(f.flat_values) for f in functions.values() for end in (min, max))
    check_drawable(value for sequence in sequences.values() for value in sequence.values())
    groups, layers = curves_by_height(functions), list(layers_of(sequences, symbols))
    surfaces = [
        (name, part) for name, f in functions.items() if f.arity > 1 for part in slices_of(f)
    ]
    count = len(groups) + len(surfaces) + len(layers)
    rows, columns = math.ceil(count / _COLUMNS), min(count, _COLUMNS)
    figure = Canvas(PANEL[0] * columns + 0.4, PANEL[1] * rows + 0.4)
    panels = (figure.add_subplot(rows, columns, k + 1) for k in range(count))
    # The slices of a function of three arguments fill a row, so they come first.
    for arity in 3, 1, 2:
        if arity == 1:
            for curves in groups:
                draw_curves(next(panels), curves, symbols)
        for name, part in surfaces:
            if functions[name].arity == arity:
                _draw_surface(next(panels), symbol(name, symbols, part.arguments), part)
    for layer in layers:
        draw_layer(next(panels), layer, symbols)
    if title:
        figure.suptitle(title, fontsize=11)
    return figure


def curves_by_height(functions: Mapping[str, UserFunction]) -> list[Curves]:
    """The functions of one argument, in groups that can share a panel, from the lowest up.

    Those of a group have one domain.
    """
    curves = {name: f for name, f in functions.items() if f.arity == 1}
    tallest: dict[str, Fraction] = defaultdict(Fraction)  # the functions of a family stay together
    for name, curve in curves.items():
        family, _ = name_and_indices(name)
        tallest[family] = max(tallest[family], *map(abs, curve.flat_values))
    height = {name: tallest[name_and_indices(name)[0]] for name in curves}
    groups = []
    while curves:
        axes = with_axes(next(iter(curves.values()))).axes
        alike = {name: f for name, f in curves.items() if with_axes(f).axes == axes}
        lowest = min((height[name] for name in alike if height[name]), default=Fraction(0))
        group = {name: f for name, f in alike.items() if height[name] <= _DWARFS * lowest}
        groups.append(_in_view(group))
        curves = {name: f for name, f in curves.items() if name not in group}
    return groups


def _in_view(curves: Curves) -> Curves:
    """On a half-line, they end a little beyond the place from which they look straight."""
    axis = axis_of(curves)
    if not axis.is_endless:
        return curves
    placed = {name: with_axes(curve) for name, curve in curves.items()}
    bending = max(map(_share_that_bends, placed.values())) or Fraction(1)
    end = axis.lo.value + _MARGIN * bending * axis.width
    return {name: curve.ending_at(end) for name, curve in placed.items()}


def _share_that_bends(curve: OnDomain) -> Fraction:
    shares, values = floats(curve.shares), floats(curve.flat_values)
    line = values[-1] + float(curve.last_slope * curve.axes[0].width) * (shares - 1)
    (off,) = np.nonzero(np.abs(values - line) > _UNSEEN * np.abs(values).max())
    return curve.shares[off[-1] + 1] if len(off) else Fraction(0)


def axis_label(name: str, axis: Axis) -> str:
    """In LaTeX. A half-line is named, as the picture ends before it does."""
    start = f"{float(axis.lo.value):.4g}"
    return rf"${name} \in [{start}, \infty)$" if axis.is_endless else f"${name}$"


def draw_curves(axes: Axes, curves: Mapping[str, UserFunction], symbols: Collection[str]) -> None:
    lines = []
    for index, curve in enumerate(curves.values()):
        style = {**line_style(index), "marker": "o" * has_few_knots(curve), "ms": 3.5}
        x, y = floats(curve.knots), floats(curve.flat_values)
        if with_axes(curve).is_endless:  # its last knot is only the picture's
            style["markevery"] = slice(-1)
            arrow = {"arrowstyle": "-|>", "color": style["color"], "lw": 0, "mutation_scale": 16}
            before = 0.01 * x[-2] + 0.99 * x[-1], 0.01 * y[-2] + 0.99 * y[-1]
            axes.annotate("", (x[-1], y[-1]), before, arrowprops=arrow, annotation_clip=False)
        lines += axes.plot(x, y, clip_on=False, **style)
    labels = [symbol(name, symbols, "(x)") for name in curves]
    if len(curves) == 1:
        axes.set_ylabel(labels[0])
    else:
        axes.legend(
            lines, labels, loc="best", frameon=False, handlelength=2.6, **_legend_size(len(lines))
        )
    axes.set(xlim=axis_of(curves).float_ends, xlabel=axis_label("x", axis_of(curves)))
    least, most = (end(end(c.flat_values) for c in curves.values()) for end in (min, max))
    if 0 <= least < most / 5:
        axes.set_ylim(bottom=0)
    tidy(axes)


def _legend_size(count: int) -> dict[str, int]:
    return (
        {}
        if count <= _TALL_LEGEND
        else {"ncols": math.ceil(count / (2 * _TALL_LEGEND)), "fontsize": 7}
    )


def axis_of(curves: Mapping[str, UserFunction]) -> Axis:
    """Of curves that share a panel."""
    return with_axes(next(iter(curves.values()))).axes[0]


def has_few_knots(curve: UserFunction) -> bool:
    """Then each gets a dot."""
    return len(curve.knots) <= _FEW_KNOTS


def is_drawable(unknown: UserFunction | Entries) -> bool:
    values = unknown.values() if isinstance(unknown, Entries) else unknown.flat_values
    return min(values) > -_LARGEST and max(values) < _LARGEST


def check_drawable(numbers: Iterable[Fraction]) -> None:
    if any(abs(number) >= _LARGEST for number in numbers):
        raise InputError("a value beyond 1e150 is too large to draw")


def floats(numbers: Sequence[Fraction]) -> NDArray[np.float64]:
    return np.array(numbers, dtype=float)


def _draw_surface(axes: Axes, label: str, part: Slice) -> None:
    at = np.linspace(0, 1, _PIXELS, dtype=np.float64)
    values = values_at(part.surface.in_shares, at).T
    across, up = part.surface.axes
    extent = *across.float_ends, *up.float_ends
    aspect = float(across.width / up.width)  # so that it is square
    image = axes.imshow(values, origin="lower", extent=extent, aspect=aspect, cmap="viridis")
    image.set_clim(part.colour_range)
    if np.ptp(values) > 1e-9 * np.abs(values).max():
        x, y = across.float_places(at), up.float_places(at)
        contours = axes.contour(x, y, values, levels=9, colors="white", linewidths=0.7)
        for level in axes.clabel(contours, fontsize=8):
            level.set_path_effects([withStroke(linewidth=1.5, foreground="#333333")])
    axes.figure.colorbar(image, ax=axes, label=label, shrink=0.9)
    axes.set(xlabel=axis_label("x", across), ylabel=axis_label("y", up))
