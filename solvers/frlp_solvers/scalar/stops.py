"""From the LP that gives some constraints a margin to the weights of a stop."""

from collections.abc import Container
from dataclasses import replace
from fractions import Fraction

from frlp_certify.ceiling.weights import Group, Row, Weights
from frlp_models.statement.lemma import Constraint
from frlp_solvers.scalar.margins import WithMargin

_FIRST_CELL = 1  # its site, in any degree


def stop_weights(
    weights: Weights, loose: WithMargin, with_margin: Container[str], goal: str | None
) -> Weights:
    """The constraint that is called `goal` becomes the goal. The LP's own goal is left out.

    Those with a margin get a total of 1, so that the weights of two stops can be mixed.
    """
    groups, total = [], Fraction(0)
    for group in weights.groups:
        if isinstance(source := group.constraint, Constraint):
            name = loose.other_halves.get(source.name, source.name)
            if name in with_margin:
                total += sum(row.weight for row in group.rows)
                group = _with_all_points(group, source)
            if name != source.name:
                group = _scaled(group, Fraction(-1))
            group = replace(group, constraint=None if name == goal else replace(source, name=name))
        if source is not None:
            groups.append(group)
    return replace(weights, groups=[_scaled(group, 1 / (total or Fraction(1))) for group in groups])


def only_the_goal(knots: tuple[Fraction, ...]) -> Weights:
    """Enough wherever the objective, a scalar, is itself no better than the claim."""
    return Weights(knots, [Group(None, (), {}, (), [Row((), Fraction(1))])])


def _with_all_points(group: Group, source: Constraint) -> Group:
    """A point that drops out of the slack at this station is in it at the next."""
    more = tuple(p for p in source.points if p not in (*group.points, *group.changes))
    rows = [Row(sites + (_FIRST_CELL,) * len(more), weight) for sites, weight in group.rows]
    degrees = group.degrees and group.degrees + (0,) * len(more)
    return replace(group, points=group.points + more, rows=rows, degrees=degrees)


def _scaled(group: Group, factor: Fraction) -> Group:
    return replace(group, rows=[Row(sites, factor * weight) for sites, weight in group.rows])
