"""The weights of a ceiling, to and from the JSON that docs/formats/format-ceiling.md specifies."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from frlp_certify.ceiling.sites import Site, site_count
from frlp_certify.ceiling.slope_constraints import RULES, SlopeConstraint
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition, conditions_with, points_of
from frlp_models.algebra.forms import Form, argument_tree
from frlp_models.algebra.minima import Choice
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import check_fits, parse_ratio, quoted
from frlp_models.base.json_fields import fields, name_text, one_of, sized, typed
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax.tree_json import tree_from_json, tree_to_json


class Row(NamedTuple):
    sites: tuple[int, ...]  # the number of a `Site` for each point of its group
    weight: Fraction


@dataclass(frozen=True)
class Group:
    """Weighted rows on one face of one branch of a constraint, or of the goal if that is None."""

    constraint: Constraint | SlopeConstraint | None
    choices: tuple[Choice, ...]
    changes: Mapping[str, Argument]
    points: tuple[str, ...]
    rows: Sequence[Row]
    degrees: tuple[int, ...] = ()  # of each point's sites; empty if all are 0

    def sites_of(self, row: Row) -> list[Site]:
        return list(map(Site.numbered, row.sites, self.degrees or (0,) * len(self.points)))

    def source(self, statement: LinearLemma) -> Constraint:
        """The goal is taken at t = 0: its weight alone accounts for t."""
        if isinstance(self.constraint, SlopeConstraint):
            return self.constraint.constraint(statement)
        return self.constraint or statement.goal(Fraction(0))

    def resolved(self, statement: LinearLemma) -> tuple[Form, list[Condition]]:
        """A slack with no minimum, and the conditions under which the constraint makes it ≥ 0."""
        source, choices = self.source(statement), iter(self.choices)
        form, between_limits = statement.slack(source).resolved(choices)
        if next(choices, None) is not None:
            raise InputError(f"the ceiling has more choices than {quoted(source.name)} has minima")
        form = form.substituted(self.changes)
        conditions = conditions_with(statement.conditions(source) + between_limits, self.changes)
        if missing := (form.points | points_of(conditions)) - set(self.points):
            raise InputError(
                f"the ceiling gives no site for {quoted(min(missing))} in {quoted(source.name)}"
            )
        return form, conditions


@dataclass(frozen=True)
class Weights:
    knots: tuple[Fraction, ...]
    groups: Sequence[Group]
    # Of each function that has an argument such as p/2, for its measure.
    function_knots: Mapping[str, tuple[Fraction, ...]] = field(default_factory=dict)


def weights_to_json(weights: Weights) -> dict[str, Any]:
    own = {name: list(map(str, knots)) for name, knots in weights.function_knots.items()}
    return {
        "knots": [str(knot) for knot in weights.knots],
        **({"function_knots": own} if own else {}),
        "groups": list(map(_group_to_json, weights.groups)),
    }


def _group_to_json(group: Group) -> dict[str, Any]:
    def argument(value: Argument) -> object:
        return tree_to_json(argument_tree(value))

    source: object = None
    if isinstance(group.constraint, SlopeConstraint):
        slope = group.constraint
        to = None if slope.to is None else argument(slope.to)
        source = {**vars(slope), "at": list(map(argument, slope.at)), "to": to}
    elif group.constraint is not None:
        source = group.constraint.name
    return {
        "constraint": source,
        "choices": [c if isinstance(c, int) else argument(c) for c in group.choices],
        "set": {point: argument(value) for point, value in sorted(group.changes.items())},
        "points": list(group.points),
        **({"degrees": list(group.degrees)} if group.degrees else {}),
        "rows": [[*sites, str(weight)] for sites, weight in group.rows],
    }


def weights_from_json(statement: LinearLemma, content: object, budget: Budget) -> Weights:
    required = dict(typed(content, dict, "the ceiling"))
    own = typed(required.pop("function_knots", {}), dict, "the ceiling's function_knots")
    knots, groups = fields(required, "the ceiling", "knots", "groups")
    groups = typed(groups, list, "the ceiling's groups")
    groups = [_group(statement, group, budget) for group in groups]
    weights = Weights(_knots(knots), groups, {name: _knots(x) for name, x in own.items()})
    check_well_formed(statement, weights, budget)
    return weights


def _knots(content: object) -> tuple[Fraction, ...]:
    knots = typed(content, list, "the ceiling's knots")
    if len(knots) > limits.CELLS + 1:
        raise InputError(f"the ceiling has more than {limits.CELLS:,} cells")
    return tuple(map(parse_ratio, knots))


def check_well_formed(statement: LinearLemma, weights: Weights, budget: Budget) -> None:
    """Refuse what the format does not allow, whether it comes from a file or from the solver."""
    knots = weights.knots
    for each in knots, *weights.function_knots.values():
        if not each or each[0] != 0 or each[-1] != 1 or any(a >= b for a, b in pairwise(each)):
            raise InputError("the ceiling's knots must rise strictly from 0 to 1")
    if spare := weights.function_knots.keys() - {function.name for function in statement.functions}:
        raise InputError(f"the ceiling gives knots to {quoted(min(spare))}, which is no function")
    if any(a + b != 1 for a, b in zip(knots, reversed(knots), strict=True)):
        raise InputError("the ceiling's knots must include 1 - x whenever they include x")
    # Otherwise both diagonals of the square would cross one cell.
    if statement.has_surfaces and Fraction(1, 2) not in knots:
        raise InputError("with a function of two arguments, the ceiling's knots must include 1/2")
    for group in weights.groups:
        _check_face(statement, group)
        _check_rows(group, len(knots) - 1, budget)


def _check_rows(group: Group, cells: int, budget: Budget) -> None:
    if not all(0 <= degree <= limits.SITE_DEGREE for degree in group.degrees):
        raise InputError(f"the degrees of a ceiling's sites run from 0 to {limits.SITE_DEGREE}")
    counts = [site_count(cells, degree) for degree in group.degrees or (0,) * len(group.points)]
    for sites, weight in budget.in_time(group.rows):
        check_fits(weight)
        for site, count in zip(sites, counts, strict=True):
            if not 0 <= site < count:
                raise InputError(f"the sites of the ceiling run from 0 to {count - 1}")


def _check_face(statement: LinearLemma, group: Group) -> None:
    source = group.source(statement)
    if isinstance(group.constraint, Constraint) and source not in statement.constraints:
        raise InputError(f"the ceiling weights {quoted(source.name)} of another statement")
    for point in *group.points, *group.changes, *source.points:
        if name_text(point) in statement.names:
            raise InputError(f"the name {quoted(point)} is used for a point and for something else")
    if len(set(group.points)) < len(group.points):
        raise InputError("a group of the ceiling lists a point twice")
    for value in *group.choices, *group.changes.values():
        if isinstance(value, Argument) and statement.scope.argument(argument_tree(value)) != value:
            raise InputError(f"{quoted(value)} cannot be an argument")


def _group(statement: LinearLemma, content: object, budget: Budget) -> Group:
    what = "a group of the ceiling"
    required = {key: value for key, value in typed(content, dict, what).items() if key != "degrees"}
    source, choices, changes, points, rows = fields(
        required, what, "constraint", "choices", "set", "points", "rows"
    )
    points = tuple(typed(points, list, "a group's points"))
    degrees = typed(content, dict, what).get("degrees", [0] * len(points))
    degrees = tuple(typed(d, int, "a degree") for d in sized(degrees, len(points), "the degrees"))

    def row(value: object) -> Row:
        budget.check()
        *sites, weight = sized(value, len(points) + 1, "a row of the ceiling")
        return Row(tuple(typed(site, int, "a site") for site in sites), parse_ratio(weight))

    choices, changes = typed(choices, list, "the choices"), typed(changes, dict, "a group's set")
    return Group(
        _source(statement, source),
        tuple(c if type(c) is int else _argument(statement, c) for c in choices),
        {point: _argument(statement, value) for point, value in changes.items()},
        points,
        list(map(row, typed(rows, list, "a group's rows"))),
        degrees if any(degrees) else (),
    )


def _source(statement: LinearLemma, content: object) -> Constraint | SlopeConstraint | None:
    if isinstance(content, dict):
        function, axis, rule, at, to = fields(
            content, "a slope constraint", "function", "axis", "rule", "at", "to"
        )
        return SlopeConstraint(
            name_text(function),
            typed(axis, int, "a slope constraint's axis"),
            one_of(rule, "a slope constraint's rule", *RULES),
            tuple(_argument(statement, x) for x in typed(at, list, "its arguments")),
            None if to is None else _argument(statement, to),
        )
    constraint = next((c for c in statement.constraints if c.name == content), None)
    if constraint is None and content is not None:
        raise InputError(f"the ceiling weights {quoted(content)}, which is not a constraint")
    return constraint


def _argument(statement: LinearLemma, content: object) -> Argument:
    return statement.scope.without_formulas().argument(tree_from_json(content))
