"""The steps that proved an inequality, written down for other checkers (format-hints.md).

No proof rests on them, and we never read them back.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any, ClassVar

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.forms import argument_tree
from frlp_models.algebra.minima import Choice
from frlp_models.syntax.tree_json import tree_to_json


@dataclass(frozen=True)
class Step:
    """The fields of each kind are its keys in a certificate."""

    kind: ClassVar[str]


@dataclass(frozen=True)
class ByBoxes(Step):
    kind = "boxes"
    cuts: tuple[Fraction, ...] = ()
    diagonals: tuple[Condition, ...] = ()


PLAIN_BOXES = ByBoxes()


@dataclass(frozen=True)
class ByCut(Step):
    kind = "cut"
    point: str | Argument  # a point's name, or an argument in several points
    at: Fraction
    below: Step
    above: Step


@dataclass(frozen=True)
class ByFace(Step):
    kind = "face"
    start: Argument
    moving: Argument
    width: Fraction
    on_face: Step
    slope: Step
    beyond: Step


@dataclass(frozen=True)
class ByLine(Step):
    kind = "line"
    point: str
    anchor: Fraction
    end: Fraction
    then: Step


@dataclass(frozen=True)
class PointGroup:
    at: Mapping[str, Fraction]
    then: Step


@dataclass(frozen=True)
class ByGroups(Step):
    kind = "groups"
    groups: tuple[PointGroup, ...]


@dataclass(frozen=True)
class Hint:
    """How one branch of a constraint was proved, or of the goal if `constraint` is None."""

    constraint: str | None
    choices: tuple[Choice, ...]
    negated: bool
    proof: Step


def hints_to_json(hints: tuple[Hint, ...]) -> dict[str, Any]:
    """The key `hints`, unless there are none."""
    return {"hints": _to_json(hints)} if hints else {}


def _to_json(value: object) -> object:
    match value:
        case Step() if value == PLAIN_BOXES:
            return None
        case Step():
            return {"step": value.kind, **_fields_to_json(value)}
        case Hint() | PointGroup():
            return _fields_to_json(value)
        case Argument():
            return tree_to_json(argument_tree(value))
        case Fraction():
            return str(value)
        case tuple():
            return list(map(_to_json, value))
        case Mapping():
            return {key: _to_json(item) for key, item in value.items()}
    return value


def _fields_to_json(value: Step | Hint | PointGroup) -> dict[str, object]:
    return {field.name: _to_json(getattr(value, field.name)) for field in fields(value)}
