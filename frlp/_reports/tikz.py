"""Functions as TikZ pictures, so that a LaTeX report needs no second file."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D
from numpy.typing import NDArray

from frlp._plots.functions import (
    Slice,
    axis_label,
    axis_of,
    curves_by_height,
    floats,
    has_few_knots,
    slices_of,
)
from frlp._plots.style import line_style
from frlp_models.functions.axes import Axis
from frlp_models.functions.on_domain import UserFunction, with_axes
from frlp_models.functions.resampling import values_at
from frlp_models.syntax.latex import LATEX
from frlp_models.syntax.printing import Notation

_DASHES = {"-": "solid", "--": "dashed", "-.": "dash dot", ":": "dotted"}
_RESOLUTION = 600  # a polyline loses the corners that would not show at this many pixels
_SURFACE_POINTS = 73
LONGEST_NAME = 26  # characters

Marks = dict[float, str]  # the label of each tick, by how far along its axis it stands


def tikz_panels(functions: Mapping[str, UserFunction], notation: Notation) -> Iterator[str]:
    """Each is drawn on the unit square, since TeX's own numbers have a small range."""
    for curves in curves_by_height(functions):
        yield picture("x=5cm, y=4.5cm", _curves(curves, notation))
    for name, function in functions.items():
        if function.arity == 1:
            continue
        label, side = notation.name(name, LONGEST_NAME), 4.5 if function.arity == 2 else 2.7
        pictures = "\n".join(
            picture(f"x={side}cm, y={side}cm", _surface(label + part.arguments, part))
            for part in slices_of(function)
        )
        # The slices of a function of three arguments get a line to themselves.
        yield pictures if function.arity == 2 else f"\\par\n{pictures}\n\\par"


def picture(scale: str, lines: Iterable[str]) -> str:
    opening = rf"\begin{{tikzpicture}}[{scale}, font=\footnotesize, line join=round]"
    return "\n".join([opening, *lines, r"\end{tikzpicture}"])


def _curves(curves: Mapping[str, UserFunction], notation: Notation) -> Iterator[str]:
    heights = [floats(curve.flat_values) for curve in curves.values()]
    ticks = round_ticks(np.concatenate(heights), 6)
    across, up = _marks_along(axis_of(curves)), even_marks(ticks)
    lines = [f"({x:.4f},0) -- +(0,1)" for x in across] + [f"(0,{y:.4f}) -- +(1,0)" for y in up]
    yield rf"\draw[black!12] {' '.join(lines)};"
    yield from frame(across, up, axis_label("x", axis_of(curves)))
    for index, ((name, curve), values) in enumerate(zip(curves.items(), heights, strict=True)):
        style = line_style(index)
        colour = tikz_colour(to_rgb(style["color"]))
        pen = f"thick, {_DASHES[style['ls']]}, draw={colour}"
        line = np.c_[floats(with_axes(curve).shares), (values - ticks[0]) / (ticks[-1] - ticks[0])]
        goes_on = with_axes(curve).is_endless  # then its last knot is only the picture's
        yield rf"\draw[{pen}{', ->' * goes_on}] {_path(Path(line))};"
        for x, y in line[: len(line) - goes_on] if has_few_knots(curve) else ():
            yield rf"\fill[fill={colour}] ({x:.4f},{y:.4f}) circle (1.3pt);"
        row = 0.95 - index * min(0.11, 1 / len(curves))
        label = notation.name(name, LONGEST_NAME)
        yield rf"\draw[{pen}] (1.04,{row:.3f}) -- +(0.11,0) node[right] {{${label}(x)$}};"


def _surface(label: str, part: Slice) -> Iterator[str]:
    at = np.linspace(0, 1, _SURFACE_POINTS, dtype=np.float64)
    values = values_at(part.surface.in_shares, at).T
    levels = round_ticks(np.array(part.colour_range), 10)
    shares = np.linspace(0, 1, len(levels))
    scaled = ((values - levels[0]) / (levels[-1] - levels[0])).clip(0, 1)
    bands = Figure().add_subplot().contourf(at, at, scaled, levels=shares).get_paths()
    for band, lo, hi in zip(bands, shares, shares[1:], strict=False):
        fill = f"fill={tikz_colour(colormaps['viridis']((lo + hi) / 2)[:3])}"
        if outline := _path(band):
            yield rf"\path[{fill}, draw=white, very thin, even odd rule] {outline};"
        yield rf"\path[{fill}] (1.05,{lo:.4f}) rectangle (1.1,{hi:.4f});"
    for share, level in zip(shares, numerals(levels), strict=True):
        yield rf"\node[right] at (1.1,{share:.4f}) {{{level}}};"
    yield rf"\node[above] at (0.5,1) {{${label}$}};"
    across, up = part.surface.axes
    yield from frame(_marks_along(across), _marks_along(up), axis_label("x", across))
    turned = ", rotate=90, anchor=south" * up.is_endless
    yield rf"\node[left=7mm{turned}] at (0,0.5) {{{axis_label('y', up)}}};"


def frame(across: Marks, up: Marks, name_across: str) -> Iterator[str]:
    yield rf"\draw (0,1) -- (0,0) -- (1,0) node[midway, below=5mm] {{{name_across}}};"
    for x, label in across.items():
        yield rf"\draw ({x:.4f},0) -- +(0pt,-2pt) node[below] {{{label}}};"
    for y, label in up.items():
        yield rf"\draw (0,{y:.4f}) -- +(-2pt,0pt) node[left] {{{label}}};"


def even_marks(ticks: NDArray[np.floating]) -> Marks:
    return dict(zip(np.linspace(0, 1, len(ticks)), numerals(ticks), strict=True))


def _marks_along(axis: Axis) -> Marks:
    """At the round numbers of a domain."""
    lo, hi = axis.float_ends
    ticks = round_ticks(np.array([lo, hi]), 6)
    marks = zip((ticks - lo) / (hi - lo), numerals(ticks), strict=True)
    return {share: label for share, label in marks if -1e-9 < share < 1 + 1e-9}


def round_ticks(values: NDArray[np.float64], most: int) -> NDArray[np.float64]:
    """Round, evenly spaced numbers that span the values."""
    lo, hi = values.min(), values.max()
    if hi - lo <= 1e-6 * max(abs(lo), abs(hi)):
        lo, hi = lo - (abs(lo) or 1) / 10, hi + (abs(hi) or 1) / 10
    overshoot = (hi - lo) * 1e-4  # too little to see, and not worth another tick
    return np.asarray(
        MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(lo + overshoot, hi - overshoot)
    )


def numerals(ticks: NDArray[np.floating]) -> list[str]:
    return [f"${LATEX.decimal(f'{tick + 0.0:.9g}')}$" for tick in ticks]


def tikz_colour(rgb: Sequence[float]) -> str:
    return "{{rgb,1:red,{:.3f};green,{:.3f};blue,{:.3f}}}".format(*rgb)


def _path(path: Path) -> str:
    steps = []
    for (x, y), code in path.iter_segments(Affine2D().scale(_RESOLUTION), simplify=True):
        place = f"({x / _RESOLUTION:.4f},{y / _RESOLUTION:.4f})"
        corner = "cycle" if code == Path.CLOSEPOLY else place
        steps.append(place if code == Path.MOVETO else f"-- {corner}")
    return " ".join(steps)
