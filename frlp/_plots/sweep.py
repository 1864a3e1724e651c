"""A plot of proved bounds against n, and of how fast the gap between them closes."""

from collections.abc import Sequence
from fractions import Fraction

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from frlp._plots.canvas import Canvas
from frlp._plots.style import PANEL, heading, line_style, tidy

_MOST_TICKS = 8


def sweep_figure(
    model_name: str, rows: Sequence[tuple[int, Fraction | None, Fraction | None]]
) -> Figure:
    """Each row is n, the lower bound and the upper bound; None is a side that was not proved."""
    rows = sorted(rows, key=lambda row: row[0])
    lower = {n: low for n, low, _ in rows if low is not None}
    upper = {n: high for n, _, high in rows if high is not None}
    gaps = {n: upper[n] - lower[n] for n in lower if n in upper and upper[n] > lower[n]}
    count = 2 if len(gaps) > 1 else 1
    figure = Canvas(PANEL[0] * count + 0.4, PANEL[1])
    figure.suptitle(heading(model_name), fontsize=11)
    panels = figure.subplots(1, count, squeeze=False)[0]
    for style, (side, bounds, marker) in enumerate([("lower", lower, "^"), ("upper", upper, "v")]):
        if bounds:
            _draw(panels[0], bounds, style, marker, f"proved {side} bound")
    if lower or upper:
        panels[0].legend(frameon=False)
    panels[0].set_ylabel("bound on the optimum")
    panels[0].ticklabel_format(axis="y", useOffset=False)
    if count == 2:
        _draw(panels[1], gaps, 4, "o", "")
        panels[1].set(yscale="log", ylabel="upper bound − lower bound")
    sizes = sorted({n for n, _, _ in rows})
    for axes in panels:
        axes.set(xscale="log", xlabel="$n$")
        shown = sizes[:: 1 + (len(sizes) - 1) // _MOST_TICKS] if sizes else []
        axes.set_xticks(shown, list(map(str, shown)))
        axes.set_xticks([], minor=True)
        tidy(axes)
    return figure


def _draw(axes: Axes, values: dict[int, Fraction], style: int, marker: str, label: str) -> None:
    heights = list(map(float, values.values()))
    axes.plot(list(values), heights, marker=marker, label=label, **line_style(style))
