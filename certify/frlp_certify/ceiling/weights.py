"""The weights of a ceiling, to and from the JSON that docs/format.md specifies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.forms import Form, argument_tree
from frlp_models.algebra.minima import Choice
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import check_fits, parse_ratio, quoted
from frlp_models.base.json_fields import fields, name_text, sized, typed
from frlp_models.statement.statement import Constraint, Statement
from frlp_models.syntax.tree_json import tree_from_json, tree_to_json


class Row(NamedTuple):
    sites: tuple[int, ...]  # 2i is knot i, and 2i + 1 is the cell that follows it
    weight: Fraction


@dataclass(frozen=True)
class Group:
    """Weighted rows on one face of one branch of a constraint, or of the goal if that is None."""

    constraint: Constraint | None
    choices: tuple[Choice, ...]
    changes: Mapping[str, Argument]
    points: tuple[str, ...]
    rows: Sequence[Row]

    def source(self, statement: Statement) -> Constraint:
        """The goal is taken at t = 0: its weight alone accounts for t."""
        return self.constraint or statement.goal(Fraction(0))

    def resolved(self, statement: Statement) -> tuple[Form, list[Condition]]:
        """A slack with no minimum, and the conditions under which the constraint makes it ≥ 0."""
        source, choices = self.source(statement), iter(self.choices)
        form, between_limits = statement.slack(source).resolved(choices)
        if next(choices, None) is not None:
            raise InputError(f"the ceiling has more choices than {quoted(source.name)} has minima")
        form = form.substituted(self.changes)
        conditions = [
            (a.substituted(self.changes), b.substituted(self.changes))
            for a, b in statement.conditions(source) + between_limits
        ]
        remaining = form.points.union(side.point for pair in conditions for side in pair)
        if missing := remaining - {"", *self.points}:
            raise InputError(
                f"the ceiling gives no site for {quoted(min(missing))} in {quoted(source.name)}"
            )
        return form, conditions


@dataclass(frozen=True)
class Weights:
    knots: tuple[Fraction, ...]
    groups: Sequence[Group]


def weights_to_json(weights: Weights) -> dict[str, Any]:
    def argument(value: Argument) -> object:
        return tree_to_json(argument_tree(value))

    return {
        "knots": [str(knot) for knot in weights.knots],
        "groups": [
            {
                "constraint": group.constraint and group.constraint.name,
                "choices": [c if isinstance(c, int) else argument(c) for c in group.choices],
                "set": {point: argument(value) for point, value in sorted(group.changes.items())},
                "points": list(group.points),
                "rows": [[*sites, str(weight)] for sites, weight in group.rows],
            }
            for group in weights.groups
        ],
    }


def weights_from_json(statement: Statement, content: object, budget: Budget) -> Weights:
    knots, groups = fields(content, "the ceiling", "knots", "groups")
    knots = typed(knots, list, "the ceiling's knots")
    if len(knots) > limits.CELLS + 1:
        raise InputError(f"the ceiling has more than {limits.CELLS:,} cells")
    groups = typed(groups, list, "the ceiling's groups")
    groups = [_group(statement, group, budget) for group in groups]
    weights = Weights(tuple(map(parse_ratio, knots)), groups)
    check_well_formed(statement, weights, budget)
    return weights


def check_well_formed(statement: Statement, weights: Weights, budget: Budget) -> None:
    """Refuse what the format does not allow, whether it comes from a file or from the solver."""
    knots = weights.knots
    if not knots or knots[0] != 0 or knots[-1] != 1 or any(a >= b for a, b in pairwise(knots)):
        raise InputError("the ceiling's knots must rise strictly from 0 to 1")
    if any(a + b != 1 for a, b in zip(knots, reversed(knots), strict=True)):
        raise InputError("the ceiling's knots must include 1 - x whenever they include x")
    last_site = 2 * len(knots) - 2
    for group in weights.groups:
        _check_face(statement, group)
        for sites, weight in group.rows:
            budget.check()
            check_fits(weight)
            if not all(0 <= site <= last_site for site in sites):
                raise InputError(f"the sites of the ceiling run from 0 to {last_site}")


def _check_face(statement: Statement, group: Group) -> None:
    if group.constraint and group.constraint not in statement.constraints:
        raise InputError(
            f"the ceiling weights {quoted(group.constraint.name)} of another statement"
        )
    for point in *group.points, *group.changes:
        if name_text(point) in statement.names:
            raise InputError(f"the name {quoted(point)} is used for a point and for something else")
    if len(set(group.points)) < len(group.points):
        raise InputError("a group of the ceiling lists a point twice")
    for value in *group.choices, *group.changes.values():
        if isinstance(value, Argument) and statement.scope.argument(argument_tree(value)) != value:
            raise InputError(f"{quoted(value)} cannot be an argument")


def _group(statement: Statement, content: object, budget: Budget) -> Group:
    name, choices, changes, points, rows = fields(
        content, "a group of the ceiling", "constraint", "choices", "set", "points", "rows"
    )
    constraint = next((c for c in statement.constraints if c.name == name), None)
    if constraint is None and name is not None:
        raise InputError(f"the ceiling weights {quoted(name)}, which is not a constraint")

    def argument(value: object) -> Argument:
        return statement.scope.argument(tree_from_json(value))

    points = tuple(typed(points, list, "a group's points"))

    def row(value: object) -> Row:
        budget.check()
        *sites, weight = sized(value, len(points) + 1, "a row of the ceiling")
        return Row(tuple(typed(site, int, "a site") for site in sites), parse_ratio(weight))

    return Group(
        constraint,
        tuple(c if type(c) is int else argument(c) for c in typed(choices, list, "the choices")),
        {point: argument(value) for point, value in typed(changes, dict, "a group's set").items()},
        points,
        list(map(row, typed(rows, list, "a group's rows"))),
    )
