"""Which program wrote an LP or MPS file, and what it changed or left out on the way.

A writer is known by its whole layout. A comment that someone typed must not be taken for one.
"""

import re
from typing import NamedTuple

from frlp_models.base.errors import InputError
from frlp_models.finite.lp import Sense

PULP_NOTE = (
    "PuLP writes 12 or 13 digits and drops the objective's constant. The proof is about the file "
    "as typed: give the .py file to bound the problem itself."
)
_GLPK_CONSTANT_NOTE = (
    "GLPK wrote the objective's constant as a comment, so the bounds leave that constant out."
)
_NO_SENSE_NOTE = (
    "The file states no sense, so it was read as a minimum. If the model was a maximum: CPLEX, "
    "JuMP and CVXPY write it with the objective negated, and GLPK writes it unchanged, so that "
    "this is another problem. CVXPY also drops the objective's constant."
)
_GLPK_SENSE_NOTE = (
    "The file states no sense, so it was read as a minimum. GLPK drops the sense and leaves the "
    "objective as it is: if the model was a maximum, add the line OBJSENSE MAX after NAME."
)

_PULP_LP = re.compile(r"\\\* .* \*\\\n(?:Maximize|Minimize)\n[^\s:]++:.*+\n")
_GLPK_LP = re.compile(r"\\\* Problem: .* \*\\\n\n(?:Maximize|Minimize)\n")
_GUROBI_LP = re.compile(r"(?:\\.*+\n){0,3}\\ LP format - for model browsing")
_GLPK_CONSTANT = "\n\\* constant term = "

_GLPK_MPS = re.compile(r"\* Problem:.*+\n\* Class:.*+\n\* Rows:")
_PULP_MPS = re.compile(r"(?:\*SENSE:M..imize|OBJSENSE\n M..)\nNAME ")
_PULP_SENSE = re.compile(r"^\*SENSE:(Max|Min)imize", re.MULTILINE)
_PULP_NUMBER = re.compile(r"\s-?[0-9]\.[0-9]{12}e")
_PULP_3_NUMBER = re.compile(_PULP_NUMBER.pattern + r"(\+|-0)[0-9]")
_PULP_4_NUMBER = re.compile(_PULP_NUMBER.pattern + r"([0-9]|-[0-9]\s)")


class MeantSense(NamedTuple):
    """How to read the objective of an MPS file that has no OBJSENSE."""

    sense: Sense
    is_negated: bool = False
    notes: tuple[str, ...] = ()


def is_pulp_lp(text: str) -> bool:
    return bool(_PULP_LP.match(text))


def is_pulp_mps(text: str) -> bool:
    return bool(_PULP_MPS.match(text))


def is_glpk_mps(text: str) -> bool:
    return bool(_GLPK_MPS.match(text))


def spaces_every_operator(text: str) -> bool:
    """Such a writer of LP files lets a name hold any character, so `a-b` may be one name."""
    return any(layout.match(text) for layout in (_PULP_LP, _GLPK_LP, _GUROBI_LP))


def lp_notes(text: str) -> list[str]:
    if is_pulp_lp(text):
        return [PULP_NOTE]
    return [_GLPK_CONSTANT_NOTE] if _GLPK_LP.match(text) and _GLPK_CONSTANT in text else []


def meant_sense(text: str) -> MeantSense:
    comments = set(_PULP_SENSE.findall(text))
    if len(comments) > 1:
        raise InputError("the *SENSE comments disagree: add the line OBJSENSE MAX or OBJSENSE MIN")
    if not comments:
        note = _GLPK_SENSE_NOTE if is_glpk_mps(text) else _NO_SENSE_NOTE
        return MeantSense("minimize", notes=(note,))
    if comments == {"Min"}:
        return MeantSense("minimize")
    # Under the same comment PuLP 3 writes the objective, and PuLP 4 its negative. Only their
    # exponents tell them apart: 1.000000000000e+00 against 1.000000000000e0.
    is_negated = bool(_PULP_4_NUMBER.search(text))
    if _PULP_NUMBER.search(text) and is_negated == bool(_PULP_3_NUMBER.search(text)):
        raise InputError(
            "PuLP 3 and PuLP 4 write a maximum with opposite signs, and this file could be from "
            "either: write it with writeMPS(..., with_objsense=True)"
        )
    how = "with the sign that PuLP 4 reverses restored" if is_negated else "as PuLP 3 means it"
    note = f"The comment *SENSE:Maximize was read as a maximum, {how}."
    return MeantSense("maximize", is_negated, (note,))
