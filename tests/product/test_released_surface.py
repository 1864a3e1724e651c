"""A program written against a release keeps working: the surface may grow, and never change.

The snapshot is what support/surface.py printed for the release. It is never regenerated.
"""

import json

import pytest

from support import surface
from support.paths import SAMPLES

RELEASED = json.loads((SAMPLES.parent / "v1-surface.json").read_text())
VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


def breaks(released, present, path=""):
    """Each thing of the release that is now missing or different."""
    for key, old in released.items():
        where = f"{path}/{key}"
        if key not in present:
            yield f"{where} is gone"
        elif key == "parameters" and isinstance(old, list):
            yield from (f"{where}: {fault}" for fault in broken_calls(old, present[key]))
        elif key == "required" and present[key] < old:
            continue
        elif isinstance(old, dict):
            yield from breaks(old, present[key], where)
        elif present[key] != old:
            yield f"{where} was {old!r}, and is {present[key]!r}"


def broken_calls(released, present):
    by_name = {parameter["name"]: parameter for parameter in present}
    for position, old in enumerate(released):
        new = by_name.pop(old["name"], None)
        if new is None:
            yield f"{old['name']} is gone"
        elif old["kind"] != "KEYWORD_ONLY" and (
            new["kind"] != old["kind"] or present.index(new) != position
        ):
            yield f"{old['name']} has moved"
        elif old["default"] not in (None, new["default"]):
            yield f"{old['name']} has another default"
    for new in by_name.values():
        if new["default"] is None and new["kind"] not in VARIADIC:
            yield f"{new['name']} is new, and has no default"


def test_each_public_name_keeps_its_signature():
    assert list(breaks(RELEASED["names"], surface.public_names())) == []


def test_each_returned_object_keeps_its_attributes_and_methods():
    assert list(breaks(RELEASED["objects"], surface.returned_objects(SAMPLES))) == []


def test_each_command_keeps_its_flags():
    assert list(breaks(RELEASED["commands"], surface.commands())) == []


@pytest.mark.parametrize("line", RELEASED["runs"])
def test_a_command_keeps_its_exit_code_and_its_keys(line):
    assert list(breaks(RELEASED["runs"][line], surface.outcome(line, SAMPLES))) == []


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        (lambda model, n=None, *, gap=None, short=False: 0, None),
        (lambda model=None, n=None, gap=None: 0, None),
        (lambda model, n=None: 0, "gap is gone"),
        (lambda model, cells=None, *, gap=None: 0, "n is gone"),
        (lambda model, *, n=None, gap=None: 0, "n has moved"),
        (lambda model, side=0, n=None, *, gap=None: 0, "n has moved"),
        (lambda model, n=12, *, gap=None: 0, "n has another default"),
        (lambda model, n=None, *, gap=None, side: 0, "side is new, and has no default"),
    ],
)
def test_a_signature_may_only_grow(changed, fault):
    released = surface.parameters(lambda model, n=None, *, gap=None: 0)
    assert list(broken_calls(released, surface.parameters(changed))) == [fault] * bool(fault)


def test_a_lost_key_a_new_type_and_a_new_exit_code_are_seen():
    released = {"exit code": 0, **surface.keys({"lower": "1/2", "rows": [{"n": 1}]})}
    present = {"exit code": 3, **surface.keys({"lower": 0.5, "rows": [{}], "new": 1})}
    assert list(breaks(released, present)) == [
        "/exit code was 0, and is 3",
        "/.lower is str is gone",
        "/.rows[].n is gone",
        "/.rows[].n is int is gone",
    ]
