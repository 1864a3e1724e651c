"""A plot of the algorithms' ratios against their guarantees, with a panel for each family."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from frlp._plots.style import COLOURS, tidy
from frlp_matching.algorithms import ALGORITHMS
from frlp_matching.comparison import Comparison
from frlp_models.base.exact import decimal_down

_BLUE, _RED, _GREEN, _PINK, _ = COLOURS
# The markers keep the algorithms apart in black and white.
_STYLES = dict(zip(ALGORITHMS, zip((_BLUE, _GREEN, _RED, _PINK), "os^D", strict=True), strict=True))


def comparison_figure(comparisons: Sequence[Comparison]) -> Figure:
    figure = Figure(figsize=(3 + 3.5 * len(comparisons), 4.8), layout="constrained")
    panels = figure.subplots(1, len(comparisons), sharey=True, squeeze=False)[0]
    for axes, comparison in zip(panels, comparisons, strict=True):
        _draw(axes, comparison)
    panels[0].set_ylabel("size of the matching / optimum")
    guarantees = comparisons[0].guarantees
    keys = [
        Line2D([], [], color=colour, marker=marker, label=ALGORITHMS[name].title)
        for name, (colour, marker) in _STYLES.items()
    ] + [
        Line2D([], [], color=_STYLES[name][0], ls="--", label=f"certified {decimal_down(ratio, 4)}")
        for name, ratio in guarantees.items()
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=2, frameon=False)
    return figure


def _draw(axes: Axes, comparison: Comparison) -> None:
    members = [member for member in comparison.members if member.ratios]
    sizes = [member.size for member in members]
    for name, (colour, marker) in _STYLES.items():
        ratios = [member.ratios[name] for member in members]
        axes.plot(sizes, [r.value for r in ratios], color=colour, marker=marker, markersize=4)
        if intervals := [r.interval for r in ratios if r.interval]:
            low, high = zip(*intervals, strict=True)
            axes.vlines(sizes, low, high, color=colour, linewidth=4, alpha=0.3)
        axes.axhline(float(comparison.guarantees[name]), color=colour, ls="--", linewidth=1)
    sizes = [member.size for member in comparison.members]
    axes.set_xscale("log")
    axes.set_xticks(sizes, list(map(str, sizes)))
    axes.minorticks_off()
    axes.set(title=comparison.family, xlabel="size")
    tidy(axes)
