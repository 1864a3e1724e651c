"""A plot of what holds the objective back: each inequality's slack, and the ceiling's weights."""

import math
from collections.abc import Callable, Collection, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from frlp._plots.style import COLOURS, LONGEST_SYMBOL, heading, line_style, plain_text, symbol, tidy
from frlp_certify.core.certificate import Certificate
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import abridged, in_quotes
from frlp_models.statement.bound_text import dual_word
from frlp_models.statement.statement import Constraint
from frlp_models.syntax.printing import UNICODE
from frlp_solvers.binding import Mass, Tightness, masses, tightness, views_of
from frlp_solvers.functions.slack_maps import View

Panel = Callable[[Axes], None]

_COLUMNS, _MOST_PANELS, _MOST_LINES = 3, 24, 20
_WIDTH, _HEIGHT, _LINE = 4.1, 3.5, 0.2  # inches
# Little slack is pale, so that the dark marks on it show in black and white too.
_SHADES = ListedColormap(colormaps["YlGnBu"](np.linspace(0, 0.72, 128)))
_TIGHT: dict[str, Any] = {"marker": "s", "color": "#8B0000", "ls": "", "mew": 0}
_FAILS: dict[str, Any] = {"marker": "x", "color": "#FF00CC", "ls": ""}


def slack_figure(certificate: Certificate, title: str, budget: Budget) -> Figure:
    slacks, weights = tightness(certificate, budget), masses(certificate, budget)
    symbols = certificate.statement.symbols
    slack_panels = [partial(_draw_slack, t, v, symbols) for t in slacks for v in t.maps.views if v]
    weight_panels = [
        partial(_draw_weights, m, v, symbols) for m in weights for v in views_of(m.constraint) if v
    ]
    lines = _lines(certificate, slacks, weights)
    if undrawn := sum(len(p[_MOST_PANELS:]) for p in (slack_panels, weight_panels)):
        lines.append(f"{undrawn} more panels are not drawn.")
    sections: list[tuple[str, Sequence[Panel]]] = [
        ("Slack of each inequality", slack_panels[:_MOST_PANELS]),
        (f"Dual weights of the {dual_word(certificate.statement)}", weight_panels[:_MOST_PANELS]),
    ]
    sections = [(name, panels) for name, panels in sections if panels]
    if not sections and not lines:
        raise InputError(f"{quoted(certificate.model)} has no inequalities to draw")
    most = max((len(panels) for _, panels in sections), default=1)
    columns = 2 if most == 4 else min(most, _COLUMNS)
    heights = [math.ceil(len(panels) / columns) * _HEIGHT + 0.4 for _, panels in sections]
    heights += [_LINE * (len(lines) + 1)] if lines else []
    figure = Figure(figsize=(max(_WIDTH * columns, 6.5), sum(heights) + 0.6), layout="constrained")
    figure.suptitle(title, fontsize=12)
    parts = figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)[:, 0]
    for part, (name, panels) in zip(parts, sections, strict=False):
        budget.check("drawing")
        _draw_section(part, name, panels, columns)
    if lines:
        parts[-1].text(0.02, 0.5, "\n".join(lines), va="center", fontsize=9, linespacing=1.45)
    return figure


def _draw_section(part: SubFigure, name: str, panels: Sequence[Panel], columns: int) -> None:
    part.suptitle(name, x=0.02, ha="left", fontsize=11, fontweight="bold")
    for index, draw in enumerate(panels):
        draw(part.add_subplot(math.ceil(len(panels) / columns), columns, index + 1))


def _lines(certificate: Certificate, slacks: list[Tightness], weights: list[Mass]) -> list[str]:
    """What has no picture: equalities, and inequalities with no point."""
    facts: dict[str, list[str]] = {c.name: [] for c in certificate.statement.constraints}
    for equality in (c for c in certificate.statement.constraints if c.relation == "=="):
        facts[equality.name].append("an equality")
    for item in (t for t in slacks if not t.constraint.points):
        least = item.least
        state = "fails" if least < -item.noise else "tight" if item.binds else "not tight"
        facts[item.constraint.name].append(
            f"slack {least * (abs(least) > item.noise):.2g}, {state}"
        )
    for mass in (m for m in weights if not m.constraint.points):
        facts[mass.constraint.name].append(f"dual weight {mass.total:.3g}")
    lines = [
        plain_text(f"{abridged(in_quotes(name, '“”'), 42)}: {', '.join(found)}")
        for name, found in facts.items()
        if found
    ]
    rest = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], f"and {rest} more"] if rest > 1 else lines


def _draw_slack(item: Tightness, view: View, symbols: Collection[str], axes: Axes) -> None:
    centres, values = item.maps.centres, item.maps.views[view]
    top = max(values[np.isfinite(values)].max(initial=0), 10 * item.tolerance)
    shown = np.where(np.isfinite(values), values, np.nan)
    if len(view) == 1:
        axes.plot(centres, shown, **line_style(0))
        axes.set_ylabel("slack")
        bottom = min(values.min(), 0)
        axes.set_ylim(bottom - 0.04 * (top - bottom), 1.05 * top)
        tidy(axes)
    else:
        off_domain = Rectangle(
            (0, 0), 1, 1, fc="white", ec="#CCCCCC", hatch="////", lw=0, zorder=-1
        )
        axes.add_patch(off_domain)
        ends = -centres[1] / 2, 1 + centres[1] / 2
        image = axes.imshow(
            np.maximum(shown, item.tolerance).T,
            _SHADES,
            LogNorm(item.tolerance, top),
            origin="lower",
            extent=(*ends, *ends),
            interpolation="none",
        )
        bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.05, 0, 0.05, 1)))
        bar.minorticks_off()
        bar.ax.set_title("slack", fontsize=8, loc="left")
    fails = values < -item.noise
    marks = [
        (f"tight: slack ≤ {item.tolerance:.2g}", (values <= item.tolerance) & ~fails, _TIGHT),
        ("fails", fails, _FAILS),
    ]
    keys = []
    for label, chosen, style in (mark for mark in marks if mark[1].any()):
        x, *y = (centres[index] for index in np.nonzero(chosen))
        # A few lone points need larger marks than a valley does.
        size = 6 if len(x) <= 12 else 3.5 if len(view) == 1 else min(235 / len(centres), 6)
        height = y[0] if y else values[chosen]
        axes.plot(x, height, ms=size, clip_on=False, zorder=3, rasterized=len(x) > 500, **style)
        keys.append(Line2D([], [], label=label, ms=5, **style))
    if not keys:
        note = f"nowhere tight: least slack about {values.min():.2g}"
        note = note if np.isfinite(values).any() else "the domain is too thin to draw"
        keys.append(Line2D([], [], ls="", label=note))
    axes.legend(
        handles=keys,
        loc="lower center",
        bbox_to_anchor=(0.5, 1),
        ncols=2,
        fontsize=8,
        frameon=False,
        borderaxespad=0.1,
        handlelength=0.6,
    )
    _label(axes, item.constraint, view, symbols, "least")


def _draw_weights(mass: Mass, view: View, symbols: Collection[str], axes: Axes) -> None:
    seen = mass.seen_from(view)
    places, weights = np.array(list(seen)).T, np.array(list(seen.values()))
    if len(view) == 1:
        axes.vlines(places[0], 0, weights, color=COLOURS[0], lw=1, clip_on=False)
        axes.plot(places[0], weights, "o", color=COLOURS[0], ms=3, clip_on=False)
        axes.set(ylabel="weight", ylim=(min(1.05 * weights.min(), 0), None))
    else:
        areas = 7 + 130 * np.abs(weights) / (np.abs(weights).max() or 1)
        x, y = places
        axes.scatter(x, y, areas, COLOURS[0], alpha=0.55, lw=0, clip_on=False, zorder=3)
        axes.set_aspect("equal")
    tidy(axes)
    note = f"total {mass.total:.3g}" + "; area shows weight" * (len(view) == 2)
    axes.annotate(note, (0.5, 1), (0, 8), "axes fraction", "offset points", ha="center", size=8)
    _label(axes, mass.constraint, view, symbols, "summed")


def _label(
    axes: Axes, constraint: Constraint, view: View, symbols: Collection[str], how: str
) -> None:
    notation = UNICODE.among(symbols)
    hidden = ", ".join(notation.name(p, LONGEST_SYMBOL) for p in constraint.points if p not in view)
    title = heading(constraint.name, 36, hidden and f": {how} over {hidden}")
    axes.set_title(title, fontsize=10, pad=20)
    axes.set(xlim=(0, 1), xlabel=symbol(view[0], symbols))
    if len(view) == 2:
        axes.set(ylim=(0, 1), ylabel=symbol(view[1], symbols))
