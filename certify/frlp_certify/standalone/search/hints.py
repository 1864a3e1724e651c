"""Reading the hints

A hint says which steps prove a case (format-hints.md). Each step checks all that it needs.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from ..algebra.arguments import Affine, Argument, AtPoint, Condition, Point, points_in, replaced
from ..basics.files import entry, list_of, one_of, typed, with_keys
from ..basics.numbers import read_number
from ..basics.outcomes import BUDGET, Malformed, PastLimit, need
from ..functions.face_rule import ByFace
from ..functions.groups import ByGroups
from ..functions.line_rule import ByLine
from ..functions.steps import ByBoxes, ByCut, Step
from ..output.names import name_text
from ..statement.expressions import as_argument
from ..statement.reading import Names, read_expression
from ..statement.statements import Case, Constraint
from .floors import groups_near

MOST_STEP_DEPTH = 100
MOST_CUTS = 1000
MOST_DIAGONALS = 100
KEYS_OF_STEPS = {
    "boxes": {"cuts", "diagonals"},
    "cut": {"point", "at", "below", "above"},
    "face": {"start", "moving", "width", "on_face", "slope", "beyond"},
    "line": {"point", "anchor", "end", "then"},
    "groups": {"groups"},
}


class CaseName(NamedTuple):
    constraint: str | None
    options: tuple[int | None, ...]  # None for a split
    is_negated: bool


class Hints:
    def __init__(self, value: object) -> None:
        self.by_case = {}
        for item in typed(value, list, "the hints"):
            hint = with_keys(item, {"constraint", "choices", "negated", "proof"}, "a hint")
            given = hint["constraint"]
            constraint = None if given is None else typed(given, str, "the constraint of a hint")
            choices = typed(hint["choices"], list, "the choices of a hint")
            is_negated = typed(hint["negated"], bool, "`negated` of a hint")
            name = CaseName(constraint, options_among(choices), is_negated)
            self.by_case[name] = choices, hint["proof"]

    def step_for(self, constraint: Constraint, case: Case, is_negated: bool) -> Step | None:
        name = CaseName(constraint.name, options_among(case.choices), is_negated)
        if name not in self.by_case:
            return None
        choices, proof = self.by_case[name]
        points = {point.name: point for point in constraint.points()}
        for theirs, ours in zip(choices, case.choices, strict=True):
            if isinstance(ours, AtPoint):
                points[split_name(theirs)] = ours.point
        return StepReader(points).step(proof)


def options_among(choices: Sequence[object]) -> tuple[int | None, ...]:
    return tuple(choice if type(choice) is int else None for choice in choices)


def split_name(choice: object) -> str:
    match choice:
        case ["point", str(name)]:
            return name
    raise Malformed("a split in a hint must be a point")


def read_place(value: object) -> Fraction:
    place = read_number(value, "a place in a hint")
    need(0 <= place <= 1, "a place in a hint must lie in [0, 1]")
    return place


def short_list(value: object, most: int, what: str) -> list[object]:
    items = typed(value, list, f"the {what} of a hint")
    if len(items) > most:
        raise PastLimit(f"a hint has over {most:,} {what}")
    return items


class StepReader(NamedTuple):
    points: Mapping[str, Point]  # by the names that the hint has for them
    depth: int = 0

    def step(self, value: object) -> Step:
        BUDGET.spend(1000)
        if value is None:
            return ByBoxes()
        if self.depth >= MOST_STEP_DEPTH:
            raise PastLimit("a hint is nested over 100 deep")
        kind = one_of(entry(value, "step", "a step"), KEYS_OF_STEPS, "a step")
        given = with_keys(value, {"step", *KEYS_OF_STEPS[kind]}, "a step")
        inner = self._replace(depth=self.depth + 1)
        match kind:
            case "cut":
                below, above = inner.step(given["below"]), inner.step(given["above"])
                return ByCut(
                    self.side_of_cut(given["point"]), read_place(given["at"]), below, above
                )
            case "face":
                width = read_number(given["width"], "the width of a strip")
                need(width > 0, "the width of a strip must be above 0")
                face = Condition(self.argument(given["start"]), self.argument(given["moving"]))
                steps = [inner.step(given[key]) for key in ("on_face", "slope", "beyond")]
                return ByFace(face, width, *steps)
            case "line":
                anchor, end = read_place(given["anchor"]), read_place(given["end"])
                return ByLine(self.point(given["point"]), anchor, end, inner.step(given["then"]))
            case "groups":
                groups = short_list(given["groups"], len(self.points), "groups")
                return ByGroups(partial(groups_near, list(map(inner.group, groups))))
        cuts = short_list(given["cuts"], MOST_CUTS, "cuts")
        diagonals = short_list(given["diagonals"], MOST_DIAGONALS, "diagonals")
        return ByBoxes(list(map(read_place, cuts)), list(map(self.diagonal, diagonals)))

    def point(self, value: object) -> Point:
        name = typed(value, str, "a point in a hint")
        need(name in self.points, f"a hint has the unknown point {name_text(name)}")
        return self.points[name]

    def argument(self, value: object) -> Argument:
        x = as_argument(read_expression(value, Names(parameters={}, arities={})))
        need(not isinstance(x, Affine), "an argument in a hint must be plain")
        return x._replace(point=self.point(x.point.name)) if isinstance(x, AtPoint) else x

    def side_of_cut(self, value: object) -> Argument:
        """A point's name, or any argument."""
        if isinstance(value, str):
            return AtPoint(self.point(value))
        x = as_argument(read_expression(value, Names(parameters={}, arities={})))
        return replaced(x, {point: AtPoint(self.point(point.name)) for point in points_in([x])})

    def diagonal(self, value: object) -> Condition:
        return Condition(*map(self.argument, list_of(value, 2, "a diagonal of a hint")))

    def group(self, value: object) -> tuple[dict[Point, Fraction], Step]:
        given = with_keys(value, {"at", "then"}, "a group of a hint")
        places = typed(given["at"], dict, "`at` of a group")
        location = {self.point(name): read_place(place) for name, place in places.items()}
        return location, self.step(given["then"])
