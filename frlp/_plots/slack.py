"""A plot of what holds the objective back: each inequality's slack, and the dual weights."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from frlp._api.explaining import explain_certificate
from frlp._explain.explanation import Condition, Explanation
from frlp._plots.canvas import Canvas
from frlp._plots.style import label_points, legend_above, line_style, plain_text, tidy
from frlp._plots.weights import draw_weights, seen_from
from frlp_certify.core.certificate import Certificate
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, NotLinear, OutOfTime, Undecided
from frlp_models.base.exact import quoted
from frlp_models.base.names import abridged, in_quotes, title_text
from frlp_models.reductions.chain import derivation_of
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_solvers.binding.slacks import SampledSlack, sampled_slacks, views_of
from frlp_solvers.functions.slack_maps import View
from frlp_solvers.lp.highs import Floats

Panel = Callable[[Axes], None]

_COLUMNS, _MOST_PANELS, _MOST_LINES = 3, 24, 20
_WIDTH, _HEIGHT, _LINE = 4.1, 3.5, 0.2  # inches
_LETTERS = 14  # that fit in an inch
_DECADES = 4  # of slack that a heat map tells apart
# Little slack is pale, so that the dark marks on it show in black and white too.
SHADES = ListedColormap(colormaps["YlGnBu"](np.linspace(0, 0.72, 128)))
BINDS: dict[str, Any] = {"marker": "s", "color": "#8B0000", "ls": "", "mew": 0}
_FAILS: dict[str, Any] = {"marker": "x", "color": "#FF00CC", "ls": ""}


def slack_figure(certificate: Certificate, title: str, budget: Budget) -> Figure:
    """The slack is that of the certificate's functions, and the weights are those of `explain`."""
    slacks, symbols = sampled_slacks(certificate, budget), certificate.statement.symbols
    conditions, notes = _what_binds(certificate, budget)
    by_name = {c.name: c for c in conditions if c.is_constraint}
    slack_panels: list[Panel] = [
        partial(_draw_slack, slack, by_name.get(slack.constraint.name), view, certificate.statement)
        for slack in slacks
        for view in slack.maps.views
        if view
    ]
    lines = [*_lines(conditions, slacks), *_understated(slacks, certificate.statement), *notes]
    if not (slack_panels or conditions or lines):
        raise InputError(f"{quoted(certificate.model)} has no inequalities to draw")
    sections = {"Slack of each inequality": slack_panels, **_weight_section(conditions, symbols)}
    return sectioned_figure(title, sections, lines, budget)


def _what_binds(certificate: Certificate, budget: Budget) -> tuple[list[Condition], list[str]]:
    """The conditions with their weights, and notes on those."""
    if not certificate.statement.has_objective:
        return [], []
    try:
        explanation = explain_certificate(certificate, budget)
    except OutOfTime:
        raise
    except (Undecided, NotLinear) as error:
        return [], [f"What binds is not known: {error}."]
    return explanation.shown, list(explanation.notes)


def explanation_figure(explanation: Explanation, title: str) -> Figure:
    section = _weight_section(explanation.shown, explanation.statement.symbols)
    return sectioned_figure(
        title, section, [*_lines(explanation.shown, []), *explanation.notes], Budget()
    )


def _weight_section(
    conditions: list[Condition], symbols: Collection[str]
) -> dict[str, list[Panel]]:
    panels: list[Panel] = [
        partial(draw_weights, condition, view, symbols)
        for condition in conditions
        for view in views_of(condition.measure.points)
        if condition.binds and view
    ]
    return {"Dual weights, in floating point": panels}


def sectioned_figure(
    title: str, sections: Mapping[str, Sequence[Panel]], lines: list[str], budget: Budget
) -> Figure:
    if undrawn := sum(len(panels[_MOST_PANELS:]) for panels in sections.values()):
        lines = [*lines, f"{undrawn} more panels are not drawn."]
    drawn = {name: panels[:_MOST_PANELS] for name, panels in sections.items() if panels}
    most = max(map(len, drawn.values()), default=1)
    columns = 2 if most == 4 else min(most, _COLUMNS)
    width = max(_WIDTH * columns, 6.5)
    lines = [part for line in lines for part in textwrap.wrap(line, round(_LETTERS * width))]
    heights = [math.ceil(len(panels) / columns) * _HEIGHT + 0.4 for panels in drawn.values()]
    heights += [_LINE * (len(lines) + 1)] if lines or not drawn else []
    figure = Canvas(width, sum(heights) + 0.6)
    figure.suptitle(title, fontsize=12)
    parts = figure.subfigures(len(heights), 1, squeeze=False, height_ratios=heights)[:, 0]
    for part, (name, panels) in zip(parts, drawn.items(), strict=False):
        budget.check("drawing")
        _draw_section(part, name, panels, columns)
    if lines:
        text = "\n".join(map(plain_text, lines))
        parts[-1].text(0.02, 0.5, text, va="center", fontsize=9, linespacing=1.45)
    return figure


def _draw_section(part: SubFigure, name: str, panels: Sequence[Panel], columns: int) -> None:
    part.suptitle(name, x=0.02, ha="left", fontsize=11, fontweight="bold")
    for index, draw in enumerate(panels):
        draw(part.add_subplot(math.ceil(len(panels) / columns), columns, index + 1))


def _lines(conditions: list[Condition], slacks: list[SampledSlack]) -> list[str]:
    """What has no picture: conditions with no point, and those with neither slack nor weight."""
    facts: dict[str, list[str]] = defaultdict(list)
    for slack in (s for s in slacks if not s.constraint.points):
        least = slack.maps.least
        text = f"slack {least if abs(least) > slack.noise else 0:.2g}"
        text += ", fails" * (least < -slack.noise)
        facts[in_quotes(slack.constraint.name, "“”")].append(text)
    pictured = {slack.constraint.name for slack in slacks if slack.constraint.points}
    for c in conditions:
        if not c.measure.points or not (c.binds or c.name in pictured):
            name = in_quotes(c.name, "“”") if c.is_constraint else c.name
            facts[name].append(f"binds with weight {c.weight:.3g}" if c.binds else "does not bind")
    return at_most_some([f"{abridged(name, 42)}: {', '.join(f)}" for name, f in facts.items()])


def at_most_some(lines: list[str]) -> list[str]:
    rest = len(lines) - _MOST_LINES
    return [*lines[:_MOST_LINES], f"and {rest} more"] if rest > 1 else lines


def _understated(slacks: list[SampledSlack], linear: LinearLemma) -> Iterator[str]:
    """An auxiliary lies on the safe side of its term, so it leaves no more slack than that does."""
    auxiliaries = {step.auxiliary for step in derivation_of(linear).steps}
    drawn = {slack.constraint.name for slack in slacks}
    for constraint in (c for c in linear.constraints if c.name in drawn):
        if any(
            (isinstance(node, nodes.Call) and node.function in auxiliaries)
            or (isinstance(node, nodes.Scalar) and node.name in auxiliaries)
            for node in trees.walk(constraint.slack)
        ):
            name = abridged(in_quotes(constraint.name, "“”"), 42)
            yield f"{name} has at least the slack that is shown, which is that of its proof."


def _draw_slack(
    slack: SampledSlack,
    condition: Condition | None,
    view: View,
    statement: LinearLemma,
    axes: Axes,
) -> None:
    centres, values = slack.maps.centres, slack.maps.views[view]
    shown = {point: statement.axis(slack.constraint.domain_of(point)) for point in view}
    along = [axis.float_places(centres) for axis in shown.values()]
    top = max(values[np.isfinite(values)].max(initial=0), 1e3 * slack.noise)
    (_draw_curve if len(view) == 1 else _draw_heat_map)(axes, along, values, top)
    binds = np.zeros(values.shape, bool)
    if condition:
        places, _ = seen_from(condition.measure.places, condition.measure.weights, condition, view)
        binds[tuple(np.round(places.T * (len(centres) - 1)).astype(int))] = True
    marks = [
        ("binds", binds & np.isfinite(values), BINDS),
        ("fails", values < -slack.noise, _FAILS),
    ]
    keys = []
    for label, chosen, style in (mark for mark in marks if mark[1].any()):
        x, *y = (along[k][index] for k, index in enumerate(np.nonzero(chosen)))
        # A few lone points need larger marks than a valley does.
        size = 6 if len(x) <= 12 else 3.5 if len(view) == 1 else min(235 / len(centres), 6)
        height = y[0] if y else values[chosen]
        axes.plot(x, height, ms=size, clip_on=False, zorder=3, rasterized=len(x) > 500, **style)
        keys.append(Line2D([], [], label=label, ms=5, **style))
    if not keys:
        note = "does not bind; " * bool(condition and not condition.binds)
        note += f"least slack about {values.min() * (values.min() > slack.noise):.2g}"
        note = note if np.isfinite(values).any() else "the domain is too thin to draw"
        keys.append(Line2D([], [], ls="", label=note))
    legend_above(axes, keys)
    name, points = title_text(slack.constraint.name), slack.constraint.points
    label_points(axes, name, points, shown, statement.symbols, "least")


def _draw_curve(axes: Axes, along: list[Floats], values: Floats, top: float) -> None:
    axes.plot(along[0], np.where(np.isfinite(values), values, np.nan), **line_style(0))
    axes.set_ylabel("slack")
    bottom = min(values.min(), 0)
    axes.set_ylim(bottom - 0.04 * (top - bottom), 1.05 * top)
    tidy(axes)


def _draw_heat_map(axes: Axes, along: list[Floats], values: Floats, top: float) -> None:
    off_domain = Rectangle((0, 0), 1, 1, fc="white", ec="#CCCCCC", hatch="////", lw=0, zorder=-1)
    off_domain.set_transform(axes.transAxes)
    axes.add_patch(off_domain)
    across, up = ((x[0] - (x[1] - x[0]) / 2, x[-1] + (x[1] - x[0]) / 2) for x in along)
    palest = top / 10**_DECADES
    image = axes.imshow(
        np.where(np.isfinite(values), np.maximum(values, palest), np.nan).T,
        SHADES,
        LogNorm(palest, top),
        origin="lower",
        extent=(*across, *up),
        interpolation="none",
    )
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.05, 0, 0.05, 1)))
    bar.minorticks_off()
    bar.ax.set_title("slack", fontsize=8, loc="left")
