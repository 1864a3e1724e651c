"""The MPS format, free and fixed."""

import math
import re
from collections.abc import Callable, Iterator
from fractions import Fraction

from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.finite.lp import Column, FiniteLP, Row, Sense
from frlp_solvers.formats.reading import (
    PULP_FILE_NOTE,
    End,
    Reading,
    finite_ends,
    not_continuous,
    not_linear,
    read_number,
)

_QUADRATIC = {"QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX"}
_NOT_LINEAR = {"SOS", "SETS", "CSECTION", "INDICATORS", "GENCONS", "PWLOBJ", "USERCUTS"}
_WITH_ARGUMENT = {"NAME", "OBJSENSE", "OBJNAME", "QSECTION", "QCMATRIX", "CSECTION"}
_LINEAR = {"ROWS", "LAZYCONS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}
_SECTIONS = _QUADRATIC | _NOT_LINEAR | _WITH_ARGUMENT | _LINEAR
_NOT_CONTINUOUS = {"BV": "binary", "LI": "an integer", "UI": "an integer", "SC": "semi-continuous"}
# CPLEX lets a card's last number overrun its field.
_FIXED_CARD = re.compile(r" (..) (.{8})  (.{8})  (?:(.{12})   (.{8})  )? *+(\S*+) *")
_FIXED_WIDTH = 61

_PULP_SENSE = re.compile(r"^\*SENSE:(Max|Min)imize", re.MULTILINE)
_PULP_NUMBER = re.compile(r"\s-?[0-9]\.[0-9]{12}e")
_PULP_3_NUMBER = re.compile(_PULP_NUMBER.pattern + r"(\+|-0)[0-9]")
_PULP_4_NUMBER = re.compile(_PULP_NUMBER.pattern + r"([0-9]|-[0-9]\s)")


def read_mps(text: str, name: str, budget: Budget) -> Reading:
    """Free format, or else the fixed one, whose names may hold spaces."""
    failures = []
    for split in str.split, _fixed_fields:
        parser = _Parser()
        try:
            parser.read(text, split, budget)
        except InputError as error:
            failures.append((parser.line, str(error)))
        else:
            return parser.reading(text, name)
    # The format that got further is the one that was meant.
    line, cause = max(failures, key=lambda failure: failure[0])
    raise InputError(f"line {line}: {cause}")


def _fixed_fields(line: str) -> list[str]:
    card = _FIXED_CARD.fullmatch(line.rstrip().ljust(_FIXED_WIDTH))
    if not card:
        raise InputError("the fields are not in the columns of fixed MPS")
    return [field.strip() for field in card.groups("") if field.strip()]


class _Parser:
    def __init__(self) -> None:
        self.line = 1
        self.sense: Sense | None = None
        self.objective_name: str | None = None
        self.kinds: dict[str, str] = {}
        self.terms: dict[str, dict[int, Fraction]] = {}
        self.positions: dict[str, int] = {}
        self.values: dict[str, dict[str, End]] = {"RHS": {}, "RANGES": {}}
        self.lower: dict[str, End] = {}
        self.upper: dict[str, End] = {}
        self.set_names: dict[str, str] = {}
        self.in_integers = False

    def read(self, text: str, split: Callable[[str], list[str]], budget: Budget) -> None:
        section = ""
        for self.line, line in enumerate(text.split("\n"), 1):
            budget.check()
            words = line.split()
            if not words or words[0].startswith("*"):
                continue
            if section == "ENDATA":
                raise InputError("there is more after ENDATA")
            first = words[0].upper()
            with_argument = first in _WITH_ARGUMENT and not (line[0].isspace() and section)
            if with_argument or (first in _SECTIONS and len(words) == 1):
                section = first
                if section in ("OBJSENSE", "OBJNAME") and words[1:]:
                    self.card(section, words[1:])
            else:
                self.card(section, words if section == "OBJSENSE" else split(line))
        if section != "ENDATA":
            raise InputError("the file stops before its ENDATA line, so it may be cut short")

    def card(self, section: str, fields: list[str]) -> None:
        if section == "OBJSENSE":
            word = " ".join(fields).upper()
            if not re.fullmatch("M(AX|IN)(IMI[SZ]E)?", word) or self.sense:
                raise InputError(f"expected one MAX or MIN, not {quoted(word)}")
            self.sense = "maximize" if word.startswith("MAX") else "minimize"
        elif section == "OBJNAME":
            self.objective_name = " ".join(fields)
        elif section in ("ROWS", "LAZYCONS"):
            self.row(fields)
        elif section == "COLUMNS":
            self.entries(fields)
        elif section in self.values:
            self.row_values(section, fields)
        elif section == "BOUNDS":
            self.bound(fields)
        elif section in _QUADRATIC:
            raise not_linear(f"the quadratic term {quoted(' * '.join(fields[:2]))}")
        elif section in _NOT_LINEAR:
            raise not_linear(f"the section {section}")
        else:
            raise InputError(f"expected a section such as ROWS, not {quoted(' '.join(fields))}")

    def row(self, fields: list[str]) -> None:
        if len(fields) != 2 or fields[0].upper() not in ("N", "L", "G", "E"):
            raise InputError(f"expected N, L, G or E and a name, not {quoted(' '.join(fields))}")
        kind, name = fields[0].upper(), fields[1]
        if name in self.kinds:
            raise InputError(f"there are two rows called {quoted(name)}")
        self.kinds[name], self.terms[name] = kind, {}
        if kind == "N" and self.objective_name is None:
            self.objective_name = name

    def entries(self, fields: list[str]) -> None:
        if len(fields) == 3 and fields[1].upper() == "'MARKER'":
            if fields[2].upper() not in ("'INTORG'", "'INTEND'"):
                raise not_linear(f"the marker {quoted(fields[2])}")
            self.in_integers = fields[2].upper() == "'INTORG'"
            return
        if self.in_integers:
            raise not_continuous(fields[0], "an integer")
        j = self.positions.setdefault(fields[0], len(self.positions))
        for row, value in self.pairs(fields[1:]):
            if j in self.terms[row]:
                raise InputError(f"{quoted(fields[0])} is in row {quoted(row)} twice")
            self.terms[row][j] = read_number(value)

    def row_values(self, section: str, fields: list[str]) -> None:
        if len(fields) % 2:
            self.one_set(section, fields.pop(0))
        for row, value in self.pairs(fields):
            if row in self.values[section]:
                raise InputError(f"row {quoted(row)} is in {section} twice")
            self.values[section][row] = _end(value)

    def pairs(self, fields: list[str]) -> Iterator[tuple[str, str]]:
        if len(fields) not in (2, 4):
            raise InputError("expected a name, then one or two pairs of a row and a number")
        for row, value in zip(fields[::2], fields[1::2], strict=True):
            if row not in self.kinds:
                raise InputError(f"there is no row called {quoted(row)}")
            yield row, value

    def bound(self, fields: list[str]) -> None:
        kind, *rest = fields
        kind = kind.upper()
        if kind not in ("UP", "LO", "FX", "FR", "MI", "PL", *_NOT_CONTINUOUS):
            raise InputError(f"{quoted(kind)} is not a kind of bound")
        needed = 2 if kind in ("UP", "LO", "FX", "LI", "UI") else 1
        if not needed <= len(rest) <= 3:
            raise InputError("expected a kind of bound, a set, a column and a number")
        if len(rest) > needed:
            self.one_set("BOUNDS", rest.pop(0))
        name = rest[0]
        if kind in _NOT_CONTINUOUS:
            raise not_continuous(name, _NOT_CONTINUOUS[kind])
        if name not in self.positions:
            raise InputError(f"there is no column called {quoted(name)}")
        if kind in ("LO", "FX", "FR", "MI"):
            self.lower[name] = _end(rest[1]) if needed == 2 else -math.inf
        if kind in ("UP", "FX", "FR", "PL"):
            self.upper[name] = _end(rest[1]) if needed == 2 else math.inf

    def one_set(self, section: str, name: str) -> None:
        if self.set_names.setdefault(section, name) != name:
            raise InputError(f"{section} holds a second set, {quoted(name)}: keep only one")

    def reading(self, text: str, name: str) -> Reading:
        goal = self.objective_name
        if goal is not None and self.kinds.get(goal) != "N":
            raise InputError(f"the objective {quoted(goal)} is not an N row")
        offset = self.values["RHS"].get(goal or "", Fraction(0))
        if not isinstance(offset, Fraction):
            raise InputError("the objective's constant is infinite")
        sense, factor, notes = (self.sense, 1, []) if self.sense else _unstated_sense(text)
        if _PULP_NUMBER.search(text):
            notes.insert(0, PULP_FILE_NOTE)
        if offset:
            notes.append("The objective's entry in RHS was read as minus its constant.")
        if list(self.kinds.values()).count("N") > 1:
            notes.append(f"The objective is row {quoted(goal)}. The other N rows bind nothing.")
        objective = {j: factor * a for j, a in self.terms.get(goal or "", {}).items() if a}
        columns = [self.column(column) for column in self.positions]
        rows = [self.finished_row(row) for row, kind in self.kinds.items() if kind != "N"]
        lp = FiniteLP(name, sense, columns, rows, objective, -factor * offset)
        return Reading(lp, tuple(notes))

    def column(self, name: str) -> Column:
        upper = self.upper.get(name, math.inf)
        if upper < 0 and name not in self.lower:
            raise InputError(
                f"{quoted(name)} has a negative upper bound and no lower one, which solvers read "
                "in two ways: add an MI or LO bound"
            )
        return Column(name, *finite_ends(self.lower.get(name, Fraction(0)), upper))

    def finished_row(self, name: str) -> Row:
        kind, end = self.kinds[name], self.values["RHS"].get(name, Fraction(0))
        lower, upper = -math.inf if kind == "L" else end, math.inf if kind == "G" else end
        if (width := self.values["RANGES"].get(name)) is not None:
            if not isinstance(end, Fraction):
                raise InputError(f"row {quoted(name)} has a range about an infinite value")
            if kind == "L" or (kind == "E" and width < 0):
                lower = end - abs(width) if isinstance(width, Fraction) else -math.inf
            else:
                upper = end + abs(width) if isinstance(width, Fraction) else math.inf
        terms = {j: value for j, value in self.terms[name].items() if value}
        return Row(name, terms, *finite_ends(lower, upper))


def _end(text: str) -> End:
    if text.lower().lstrip("+-") in ("inf", "infinity"):
        return -math.inf if text.startswith("-") else math.inf
    return read_number(text)


def _unstated_sense(text: str) -> tuple[Sense, int, list[str]]:
    """The sense of a file with no OBJSENSE, the factor that restores its objective, and notes."""
    comment = _PULP_SENSE.search(text)
    if not comment:
        note = (
            "The file states no sense, so it was read as a minimum. CPLEX and JuMP write a "
            "maximum that way, with the objective negated."
        )
        return "minimize", 1, [note]
    if comment[1] == "Min":
        return "minimize", 1, []
    # Under the same comment PuLP 3 writes the objective, and PuLP 4 its negative. Only their
    # exponents tell them apart: 1.000000000000e+00 against 1.000000000000e0.
    negated = bool(_PULP_4_NUMBER.search(text))
    if _PULP_NUMBER.search(text) and negated == bool(_PULP_3_NUMBER.search(text)):
        raise InputError(
            "PuLP 3 and PuLP 4 write a maximum with opposite signs, and this file could be from "
            "either: write it with writeMPS(..., with_objsense=True)"
        )
    how = "with the sign that PuLP 4 reverses restored" if negated else "as PuLP 3 means it"
    note = f"The comment *SENSE:Maximize was read as a maximum, {how}."
    return "maximize", -1 if negated else 1, [note]
