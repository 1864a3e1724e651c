"""A plot of what holds an LP with indices back: the slack and the weights of each family."""

from collections.abc import Collection
from functools import partial

import numpy as np
from flint import ctx
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from frlp._api.indexed_explaining import explain_proof
from frlp._explain.families import FamilyWeights
from frlp._explain.indexed_explanation import IndexedExplanation
from frlp._explain.weighing import as_float, at_point, goes_on
from frlp._plots.by_index import Marks, draw_cells, draw_stems
from frlp._plots.slack import BINDS, SHADES, Panel, at_most_some, sectioned_figure
from frlp._plots.style import legend_above, view_title
from frlp_certify.indexed.certificate import IndexedCertificate
from frlp_certify.indexed.families import Family
from frlp_certify.indexed.numbers import PRECISION
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime, Undecided
from frlp_models.base.names import abridged, in_quotes, title_text
from frlp_models.indexed.endless import first_rows
from frlp_solvers.binding.slacks import views_of
from frlp_solvers.functions.slack_maps import View

_DECADES = 4  # that a heat map tells apart
_FIRST_VALUES = {1: 60, 2: 30}  # that are drawn of each endless index, by their number
_FEWEST_VALUES = 10
_WEIGHTS = "Weights of the rows"


def family_slack_figure(proof: IndexedCertificate, title: str, budget: Budget) -> Figure:
    """The slack is that of the certificate's point, and the weights are those of `explain`."""
    symbols, slacks = proof.statement.symbols, dict(_slacks(proof, budget))
    families, notes = _what_binds(proof, budget)
    by_name = {family.name: family for family in families if family.is_constraint}
    panels: list[Panel] = [
        partial(_draw_slack, name, marks, by_name.get(name), view, symbols)
        for name, marks in slacks.items()
        for view in views_of(tuple(marks.ranges))
        if view
    ]
    sections = {"Slack of each inequality": panels, _WEIGHTS: _weight_panels(families, symbols)}
    return sectioned_figure(title, sections, [*_lines(families, slacks), *notes], budget)


def family_weights_figure(explanation: IndexedExplanation, title: str) -> Figure:
    panels = _weight_panels(explanation.shown, explanation.statement.symbols)
    lines = [*_lines(explanation.shown, {}), *explanation.notes]
    return sectioned_figure(title, {_WEIGHTS: panels}, lines, Budget())


def _what_binds(proof: IndexedCertificate, budget: Budget) -> tuple[list[FamilyWeights], list[str]]:
    if not (proof.statement.has_objective or proof.needs_weights):
        return [], []
    try:
        explanation = explain_proof(proof, budget)
    except OutOfTime:
        raise
    except Undecided as error:
        return [], [f"What binds is not known: {error}."]
    return explanation.shown, list(explanation.notes)


def _slacks(proof: IndexedCertificate, budget: Budget) -> list[tuple[str, Marks]]:
    """Of each inequality that has rows, if the certificate has a point."""
    if not proof.needs_point:
        return []
    found = []
    with ctx.workprec(PRECISION):
        point = at_point(proof, budget)
        for constraint in (c for c in point.lemma.constraints if c.relation != "=="):
            endless = [name for name, span in constraint.ranges.items() if span.is_endless]
            count = _FIRST_VALUES.get(len(endless), _FEWEST_VALUES)
            family = Family(first_rows(constraint, count, point.lemma.parameters), point)
            slack = point.formula(constraint.slack, family.indices)
            if values := {tuple(row.values()): as_float(slack(row)) for row in family.rows()}:
                ranges = dict(zip(family.indices, family.ranges, strict=True))
                found.append((constraint.name, Marks.of(ranges, values, endless)))
    return found


def _weight_panels(families: list[FamilyWeights], symbols: Collection[str]) -> list[Panel]:
    return [
        partial(_draw_weights, family, view, symbols)
        for family in families
        for view in views_of(family.indices)
        if family.binds and view
    ]


def _lines(families: list[FamilyWeights], slacks: dict[str, Marks]) -> list[str]:
    """What has no picture."""
    facts = {
        in_quotes(name, "“”"): [f"slack {marks.values[0]:.2g}"]
        for name, marks in slacks.items()
        if not marks.ranges
    }
    for family in families:
        if not family.indices or not (family.binds or family.name in slacks):
            name = in_quotes(family.name, "“”") if family.is_constraint else family.name
            fact = f"binds with weight {family.weight:.3g}" if family.binds else "does not bind"
            facts.setdefault(name, []).append(fact)
    return at_most_some([f"{abridged(name, 42)}: {', '.join(f)}" for name, f in facts.items()])


def _weight_marks(family: FamilyWeights) -> Marks:
    """An endless range ends a little after its last weight."""
    ranges = dict(zip(family.indices, family.ranges, strict=True))
    endless = [name for name, span in ranges.items() if goes_on(span)]
    for name, along in zip(family.indices, zip(*family.rows, strict=True), strict=True):
        if name in endless:
            ranges[name] = range(ranges[name].start, max(along) + _FEWEST_VALUES // 2)
    return Marks.of(ranges, family.rows, endless)


def _draw_weights(family: FamilyWeights, view: View, symbols: Collection[str], axes: Axes) -> None:
    marks = _weight_marks(family).seen_from(view, np.add)
    if len(view) == 1:
        draw_stems(axes, marks, "weight", symbols)
    else:
        marks, scale = _on_a_log_scale(marks, np.add)
        draw_cells(axes, marks, "weight", symbols, (colormaps["viridis_r"], scale), np.add)
    note = f"{family.weight:.3g} in all, on {family.tally()} rows"
    legend_above(axes, [Line2D([], [], ls="", label=note)])
    view_title(axes, family.title, family.indices, view, symbols, "summed")


def _draw_slack(
    name: str,
    slack: Marks,
    family: FamilyWeights | None,
    view: View,
    symbols: Collection[str],
    axes: Axes,
) -> None:
    marks = slack.seen_from(view, np.fmin)
    if len(view) == 1:
        draw_stems(axes, marks, "slack", symbols)
    else:
        shown, scale = _on_a_log_scale(marks, np.fmin)
        draw_cells(axes, shown, "slack", symbols, (SHADES, scale), np.fmin)
    if family and family.binds:
        places = _weight_marks(family).seen_from(view, np.add).places
        x, *y = places[(places < [span.stop for span in marks.ranges.values()]).all(axis=1)].T
        height = y[0] if y else marks.values[np.searchsorted(marks.places[:, 0], x)]
        size = np.clip(90 / max(map(len, marks.ranges.values())), 1.2 if y else 2.5, 6)
        axes.plot(x, height, ms=size, zorder=3, rasterized=len(x) > 500, **BINDS)
        key = Line2D([], [], label="binds", ms=5, **BINDS)
    else:
        note = (
            "does not bind; " * bool(family)
            + f"least slack {'here ' * bool(slack.endless)}{slack.values.min():.2g}"
        )
        key = Line2D([], [], ls="", label=note)
    legend_above(axes, [key])
    view_title(axes, title_text(name), tuple(slack.ranges), view, symbols, "least")


def _on_a_log_scale(marks: Marks, merge: np.ufunc) -> tuple[Marks, LogNorm]:
    """What is too small for the scale gets its palest colour."""
    top = max(np.nanmax(marks.cells(merge)), 0) or 1
    palest = min(max(top / 10**_DECADES, marks.values.min()), top / 10)
    return marks._replace(values=np.maximum(marks.values, palest)), LogNorm(palest, top)
