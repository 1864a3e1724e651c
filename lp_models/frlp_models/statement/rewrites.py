"""Rewrites as data, and their JSON. docs/formats/format-rewrites.md says what each field means.

Nothing here is known to fit a lemma until `reductions/rules/` has applied it.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, assert_never

from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_ratio
from frlp_models.base.json_fields import fields, name_text, one_of, sized, typed
from frlp_models.syntax import nodes
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.tree_json import (
    conditions_from_json,
    interval_from_json,
    tree_from_json,
    tree_to_json,
)

Bounds = tuple[Fraction | None, Fraction | None]  # None is an open end
Where = tuple[tuple[Tree, Tree], ...]

OPERATORS: dict[type, str] = {
    nodes.Minimum: "min",
    nodes.Maximum: "max",
    nodes.Infimum: "inf",
    nodes.Supremum: "sup",
    nodes.Sqrt: "sqrt",
    nodes.Log: "log",
    nodes.Exp: "exp",
    nodes.Product: "*",
    nodes.Power: "^",
    nodes.Quotient: "/",
}


@dataclass(frozen=True)
class Auxiliary:
    """A new unknown, which stands for a term."""

    name: str
    points: tuple[str, ...]
    domain: tuple[Domain, ...]
    bounds: Bounds
    where: Where
    definitions: tuple[str | None, ...]

    @property
    def tree(self) -> Tree:
        arguments = tuple(map(nodes.Point, self.points))
        return nodes.Call(self.name, arguments) if arguments else nodes.Scalar(self.name)


@dataclass(frozen=True)
class Options:
    auxiliary: Auxiliary


@dataclass(frozen=True)
class Values:
    point: str
    domain: Domain
    where: Where
    auxiliary: Auxiliary | None


@dataclass(frozen=True)
class Limit:
    at: Tree
    auxiliary: Auxiliary


@dataclass(frozen=True)
class Tangents:
    point: str
    range: tuple[Fraction | None, Fraction]  # None if it has no lower end
    auxiliary: Auxiliary | None


@dataclass(frozen=True)
class OneValue:
    at: Tree


@dataclass(frozen=True)
class Offset:
    at: Tree


@dataclass(frozen=True)
class Again:
    name: str


RuleWithPieces = Options | Values | Limit | Tangents
Rule = RuleWithPieces | OneValue | Offset | Again


class Address(NamedTuple):
    """A node, by its number among those of a constraint that have its operator."""

    operator: str
    number: int


class Rewrite(NamedTuple):
    constraint: str | None  # None for the objective
    term: Address
    rule: Rule


def rewrites_to_json(rewrites: Iterable[Rewrite]) -> list[dict[str, object]]:
    return [
        {"constraint": constraint, "term": list(term), **_rule_keys(rule)}
        for constraint, term, rule in rewrites
    ]


def rewrites_from_json(content: object) -> tuple[Rewrite, ...]:
    return tuple(map(_rewrite, typed(content, list, "the rewrites")))


def _rule_keys(rule: Rule) -> dict[str, object]:
    keys: dict[str, object]
    match rule:
        case OneValue(at):
            return {"rule": "one value", "at": tree_to_json(at)}
        case Offset(at):
            return {"rule": "offset", "at": tree_to_json(at)}
        case Again(name):
            return {"rule": "again", "name": name}
        case Options():
            keys = {"rule": "options"}
        case Values(point, domain, where):
            keys = {"rule": "values", "point": point, "domain": _ends_to_json(domain)}
            keys["where"] = _where_to_json(where)
        case Limit(at):
            keys = {"rule": "limit", "at": tree_to_json(at)}
        case Tangents(point, ends):
            keys = {"rule": "tangents", "point": point, "range": _bounds_to_json(ends)}
        case _:
            assert_never(rule)
    return {**keys, "auxiliary": rule.auxiliary and _auxiliary_keys(rule.auxiliary)}


def _auxiliary_keys(auxiliary: Auxiliary) -> dict[str, object]:
    return {
        "name": auxiliary.name,
        "points": list(auxiliary.points),
        "domain": list(map(_ends_to_json, auxiliary.domain)),
        "bounds": _bounds_to_json(auxiliary.bounds),
        "where": _where_to_json(auxiliary.where),
        "definitions": list(auxiliary.definitions),
    }


def _bounds_to_json(bounds: Bounds) -> list[str | None]:
    return [None if end is None else str(end) for end in bounds]


def _ends_to_json(domain: Domain) -> list[object]:
    return [tree_to_json(domain.lo), tree_to_json(domain.hi)]


def _where_to_json(where: Where) -> list[object]:
    return [list(map(tree_to_json, pair)) for pair in where]


def _rewrite(content: object) -> Rewrite:
    keys = dict(typed(content, dict, "a rewrite"))
    shared = {key: keys.pop(key) for key in ("constraint", "term", "rule") if key in keys}
    constraint, term, kind = fields(shared, "a rewrite", "constraint", "term", "rule")
    operator, number = sized(term, 2, "the term of a rewrite")
    address = Address(
        one_of(operator, "the operator of a rewrite", *OPERATORS.values()),
        typed(number, int, "the number of a rewrite's term"),
    )
    name = None if constraint is None else name_text(constraint)
    return Rewrite(name, address, _rule(name_text(kind, "a rule"), keys))


def _rule(kind: str, keys: dict[str, object]) -> Rule:
    what = f"a rewrite by {kind!r}"
    match kind:
        case "options":
            return Options(_auxiliary(*fields(keys, what, "auxiliary")))
        case "values":
            point, ends, where, new = fields(keys, what, "point", "domain", "where", "auxiliary")
            return Values(
                name_text(point),
                interval_from_json(ends),
                conditions_from_json(where),
                _auxiliary_if_any(new),
            )
        case "limit":
            at, new = fields(keys, what, "at", "auxiliary")
            return Limit(tree_from_json(at), _auxiliary(new))
        case "tangents":
            point, ends, new = fields(keys, what, "point", "range", "auxiliary")
            start, end = sized(ends, 2, "the range of tangents")
            span = None if start is None else parse_ratio(start), parse_ratio(end)
            return Tangents(name_text(point), span, _auxiliary_if_any(new))
        case "one value":
            return OneValue(tree_from_json(fields(keys, what, "at")[0]))
        case "offset":
            return Offset(tree_from_json(fields(keys, what, "at")[0]))
        case "again":
            return Again(name_text(fields(keys, what, "name")[0]))
    raise InputError("a rewrite has a rule that the format lacks")


def _auxiliary_if_any(content: object) -> Auxiliary | None:
    return None if content is None else _auxiliary(content)


def _auxiliary(content: object) -> Auxiliary:
    name, named, domain, bounds, where, definitions = fields(
        content, "an auxiliary", "name", "points", "domain", "bounds", "where", "definitions"
    )
    points = tuple(map(name_text, typed(named, list, "an auxiliary's points")))
    lo, hi = (None if end is None else parse_ratio(end) for end in sized(bounds, 2, "a range"))
    titles = typed(definitions, list, "an auxiliary's definitions")
    return Auxiliary(
        name_text(name),
        points,
        tuple(map(interval_from_json, sized(domain, len(points), "an auxiliary's domain"))),
        (lo, hi),
        conditions_from_json(where),
        tuple(None if title is None else name_text(title) for title in titles),
    )
