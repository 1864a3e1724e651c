"""A plot of proved bounds against a parameter, with the bracket as a band."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from frlp._plots.canvas import Canvas
from frlp._plots.functions import check_drawable
from frlp._plots.style import COLOURS, PANEL, heading, line_style, symbol, tidy
from frlp_certify.core.result import Result
from frlp_models.base.exact import exact_text

Curve = dict[Fraction, Result]  # by the value of the first parameter
_MOST_LABELS = 10


def trade_off_figure(
    model_name: str, over: Sequence[str], results: Mapping[tuple[Fraction, ...], Result]
) -> Figure:
    """The first parameter runs across. Each combination of the others has a curve."""
    bounds = [b for r in results.values() for b in (r.lower, r.upper) if b is not None]
    check_drawable([*bounds, *(values[0] for values in results)])
    curves: dict[tuple[Fraction, ...], Curve] = {}
    for values, result in results.items():
        curves.setdefault(values[1:], {})[values[0]] = result
    figure = Canvas(PANEL[0] + 1, PANEL[1] + 0.2)
    figure.suptitle(heading(model_name), fontsize=11)
    axes = figure.add_subplot()
    for index, (others, curve) in enumerate(curves.items()):
        pairs = zip(over[1:], others, strict=True)
        label = ", ".join(f"{symbol(name, over)} = {exact_text(value)}" for name, value in pairs)
        _draw_bracket(axes, curve, index, label)
    if bounds and len(curves) <= _MOST_LABELS:
        # A band is often too thin to see, so its width is given in words.
        widths = [width for result in results.values() if (width := _width(result)) is not None]
        title = f"widest bracket: {float(max(widths)):.2g}" if widths else None
        axes.legend(frameon=False, fontsize=9, title=title, title_fontsize=9)
    axes.set(xlabel=symbol(over[0], over), ylabel="proved bounds on the optimum")
    axes.ticklabel_format(useOffset=False)
    if len({values[0] for values in results}) > 2 and all(v[0].denominator == 1 for v in results):
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    tidy(axes)
    return figure


def _draw_bracket(axes: Axes, curve: Curve, index: int, label: str) -> None:
    """Only the marks are proved. A side that was not proved leaves a gap in its line."""
    x, colour = _floats(list(curve)), COLOURS[index % len(COLOURS)]
    lower = _floats([result.lower for result in curve.values()])
    upper = _floats([result.upper for result in curve.values()])
    axes.update_datalim(np.c_[x, x], updatey=False)  # a value with no bound still has its place
    axes.fill_between(x, lower, upper, color=colour, alpha=0.25, lw=0)
    keys = [label, ""] if np.isfinite(lower).any() else ["", label]
    keys = keys if label else ["lower bound", "upper bound"]
    for side, marker, key in zip((lower, upper), "^v", keys, strict=True):
        if np.isfinite(side).any():
            axes.plot(x, side, marker=marker, ms=5, label=key, **{**line_style(index), "lw": 1})


def _width(result: Result) -> Fraction | None:
    return None if result.lower is None or result.upper is None else result.upper - result.lower


def _floats(numbers: Sequence[Fraction | None]) -> NDArray[np.float64]:
    return np.array([np.nan if number is None else float(number) for number in numbers])
