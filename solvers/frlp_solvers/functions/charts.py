"""An inequality in other coordinates, so that rows reach every corner of its pieces.

With g(p + q), the slack bends along the lines where p, q or p + q is a knot. Rows on a lattice in p
and q miss the places where a line of the third kind meets one of the others. Those are on a lattice
in p + q and q, or in p and p + q. The edge of a slanted condition gets a lattice of its own too.
A slack that is linear on each piece is then ≥ 0 everywhere if it is at the rows.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from frlp_models.algebra import domain
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import Form, Operator
from frlp_models.base.errors import InputError
from frlp_models.statement.linear_lemma import Inequality

_MOST_CHARTS = 24  # of one inequality; the simplest come first
_ON_THE_EDGE, _JUST_INSIDE = Argument.constant(0), Argument.constant(Fraction(1, 10**9))


@dataclass(frozen=True)
class Chart(Inequality):
    """It follows from the inequality. Its points keep their names, but not their meaning."""

    own_places: tuple[tuple[str, Argument], ...]  # each of the inequality's points, in the chart's


@lru_cache(256)
def charts_of(inequality: Inequality) -> tuple[Chart, ...]:
    """All but the inequality itself."""
    if not domain.is_slanted(inequality.form, inequality.conditions):
        return ()
    itself = tuple((point, Argument(point)) for point in inequality.points)
    charts = [Chart(**vars(inequality), own_places=itself)]
    seen = {_key(charts[0])}
    for changes in _on_edges, _in_arguments:
        for chart in charts:  # it grows on the way
            for new in changes(chart):
                if _key(new) not in seen and len(charts) <= _MOST_CHARTS:
                    seen.add(_key(new))
                    charts.append(new)
    return tuple(charts[1:])


def _key(chart: Chart) -> tuple[object, ...]:
    """Two charts have the same one if they differ only in the names of their points."""
    places = [x for _, x in chart.own_places]
    along_each = (tuple(x.slope(p) for x in places) for p in chart.points)
    return frozenset(along_each), tuple(x.offset for x in places)


def _on_edges(chart: Chart) -> Iterator[Chart]:
    """For each condition between points, the face on which it is an equation."""
    for gap in (b - a for a, b in chart.conditions):
        # What replaces the steepest point moves least.
        steepest_first = sorted(gap.points, key=lambda point: -abs(gap.slope(point)))
        for point in steepest_first if len(gap.points) > 1 else ():
            inside = {point: gap.solved_for(point, _JUST_INSIDE)}
            edge = gap.solved_for(point, _ON_THE_EDGE)
            if face := _changed(chart, _with_slopes_at(chart.form, inside), point, edge):
                yield face
                break


def _with_slopes_at(form: Form, inside: Mapping[str, Argument]) -> Form:
    """A derivative that is the same all along a face is the one just inside the domain."""

    def steady(operator: Operator) -> Operator:
        there = operator.argument.substituted(inside)
        is_steady = operator.kind == "derivative" and there.is_constant
        return operator._replace(argument=there) if is_steady else operator

    return Form((term.with_operators(map(steady, term.operators)), c) for term, c in form)


def _in_arguments(chart: Chart) -> Iterator[Chart]:
    """With an argument in several points taking the place of one of those."""
    for x in chart.form.joint_arguments:
        for point in x.points:
            if new := _changed(chart, chart.form, point, x.solved_for(point, Argument(point))):
                yield new


def _changed(chart: Chart, form: Form, point: str, value: Argument) -> Chart | None:
    """None if nothing is left of the domain, or if a known formula cannot follow the change."""
    conditions = domain.conditions_with(chart.conditions, {point: value})
    with suppress(InputError):
        if domain.has_interior(conditions):
            points = tuple(p for p in chart.points if p != point or p in value.points)
            places = tuple((p, x.substituted({point: value})) for p, x in chart.own_places)
            form, kept = form.substituted({point: value}), domain.essential(conditions)
            return Chart(chart.constraint, chart.choices, form, kept, points, places)
    return None


def ends_of_reach(inequality: Inequality) -> set[Fraction]:
    """The places at which an argument such as p/2 or p + q may stop. A function may jump there."""
    places = set()
    for x in {o.argument for o in inequality.form.operators if not o.argument.is_plain}:
        places |= {x.least, x.greatest}
        for gap in (b - a for a, b in inequality.conditions):
            edge = {point: gap.solved_for(point, _ON_THE_EDGE) for point in gap.points[:1]}
            if (there := x.substituted(edge)).is_constant:
                places.add(there.offset)
    return {place for place in places if 0 < place < 1}
