"""The LP file format of CPLEX, with what PuLP, HiGHS, Gurobi and JuMP add to it.

Each line is used, is a comment, or is refused.
"""

import math
from fractions import Fraction

from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.finite.lp import Column, FiniteLP, Row, Sense, Vector
from frlp_models.finite.names import distinctly_named
from frlp_solvers.formats import dialects
from frlp_solvers.formats.lp_tokens import Tokens
from frlp_solvers.formats.reading import (
    End,
    Reading,
    add_term,
    finite_ends,
    not_continuous,
    not_linear,
)

_ZERO = Fraction(0)
_UNITS = {False: Fraction(1), True: Fraction(-1)}  # by whether a minus comes first
_STARTS_A_TERM = ("sign", "number", "name")
_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}
_NOT_CONTINUOUS = {"integer": "an integer", "binary": "binary", "semi": "semi-continuous"}


def read_lp(text: str, name: str, budget: Budget) -> Reading:
    tokens = Tokens(text, budget)
    parser = _Parser(tokens, dialects.is_pulp_lp(text))
    try:
        lp = parser.file(name)
    except InputError as error:
        raise InputError(f"line {tokens.line}: {error}") from None
    return Reading(lp, (*dialects.lp_notes(text), *parser.notes()))


class _Parser:
    def __init__(self, tokens: Tokens, from_pulp: bool) -> None:
        self.tokens, self.from_pulp = tokens, from_pulp
        self.positions: dict[str, int] = {}
        self.columns: list[Column] = []
        self.rows: list[Row] = []
        self.bound_lines: dict[tuple[int, str], int] = {}  # by column and side
        self.only_in_bounds: list[str] = []
        self.with_constant: list[str] = []  # rows

    def file(self, name: str) -> FiniteLP:
        tokens = self.tokens
        tokens.advance()
        header = tokens.take("section")
        if header not in ("maximize", "minimize"):
            raise InputError("an LP file starts with Maximize or Minimize")
        sense: Sense = "maximize" if header == "maximize" else "minimize"
        tokens.take("label")
        objective, constant = self.linear_sum()
        if tokens.kind == "section" and tokens.text not in ("rows", "bounds", "end"):
            # It could as well be a variable of the objective, alone on its line.
            raise tokens.unexpected("Subject To")
        while (section := tokens.expect("section", "+, - or a section heading")) != "end":
            if section in ("maximize", "minimize"):
                raise InputError("there is a second objective")
            while tokens.kind not in ("section", "eof"):
                if section == "rows":
                    self.row()
                elif section == "bounds":
                    self.bound()
                elif section in _NOT_CONTINUOUS:
                    raise not_continuous(tokens.text, _NOT_CONTINUOUS[section])
                else:
                    raise not_linear(f"the section {quoted(section)}")
        tokens.expect("eof", "nothing after End")
        rows = distinctly_named(self.rows)
        return FiniteLP(name, sense, self.columns, rows, objective, constant)

    def row(self) -> None:
        tokens = self.tokens
        if tokens.kind == "relation":  # an empty row has a label, so this continues the row above
            raise tokens.unexpected("a new row")
        name = tokens.take("label") or f"R{len(self.rows) + 1}"
        limits: list[tuple[str, End]] = []
        if tokens.starts_a_range():
            end = self.end()
            limits.append((_MIRRORED[tokens.expect("relation", "<=, >= or =")], end))
            if tokens.kind not in _STARTS_A_TERM:
                raise tokens.unexpected("a term")
        terms, constant = self.linear_sum()
        if constant and self.from_pulp:
            raise InputError("PuLP writes no number on the left: is it a variable's name?")
        if not limits or tokens.kind == "relation":
            limits.append((tokens.expect("relation", "+, -, <=, >= or ="), self.end()))
        lower, upper = self.ends(limits, None, None)
        if constant:
            self.with_constant.append(name)
            lower, upper = (None if end is None else end - constant for end in (lower, upper))
        self.rows.append(Row(name, terms, lower, upper))

    def bound(self) -> None:
        tokens, line = self.tokens, self.tokens.line
        limits: list[tuple[str, End]] = []
        if tokens.kind != "name":
            end = self.end()
            limits.append((_MIRRORED[tokens.expect("relation", "<=, >= or =")], end))
        name = tokens.expect("name", "a variable")
        if name not in self.positions:
            self.only_in_bounds.append(name)
        j = self.position(name)
        if not limits and tokens.kind == "name" and tokens.text.lower() == "free":
            tokens.advance()
            limits = [(">=", -math.inf), ("<=", math.inf)]
        elif not limits or not tokens.starts_line:
            limits.append((tokens.expect("relation", "<=, >=, = or free"), self.end()))
        before = self.columns[j]
        self.columns[j] = Column(name, *self.ends(limits, before.lower, before.upper))
        for relation, end in limits:
            if relation != "<=":
                self.note_bound(j, "lower", line, before.lower is not None and end < before.lower)
            if relation != ">=":
                self.note_bound(j, "upper", line, before.upper is not None and end > before.upper)

    def note_bound(self, j: int, side: str, line: int, is_looser: bool) -> None:
        """Solvers keep the last bound and a reader expects both, which differ if it is looser."""
        if is_looser and (j, side) in self.bound_lines:
            self.tokens.line = line
            raise InputError(
                f"{quoted(self.columns[j].name)} has its {side} bound on line "
                f"{self.bound_lines[j, side]}, which line {line} would undo: keep only one"
            )
        self.bound_lines[j, side] = line

    def notes(self) -> list[str]:
        notes = []
        signed = [name for name in self.positions if "_-" in name]
        for name in signed:
            if (stem := name.partition("-")[0]) in self.positions:
                raise InputError(
                    f"{quoted(name)} may be one name, or {quoted(stem)} less something: "
                    "add spaces, or rename the variable"
                )
        if signed:
            notes.append(f"{quoted(signed[0])} was read as one name, and not as a difference.")
        if self.only_in_bounds:
            notes.append(
                f"{quoted(self.only_in_bounds[0])} has a bound, but is in no row and not in the "
                "objective. Is it misspelt?"
            )
        if self.with_constant:
            notes.append(
                f"Row {quoted(self.with_constant[0])} has a number among its terms, which was "
                "moved to the other side. HiGHS drops such a number, and solves another LP."
            )
        return notes

    def ends(
        self, limits: list[tuple[str, End]], lower: Fraction | None, upper: Fraction | None
    ) -> tuple[Fraction | None, Fraction | None]:
        """The ends after these limits, which must finish their line."""
        if not self.tokens.starts_line:
            raise self.tokens.unexpected("a new line after the number on the right")
        low: End = -math.inf if lower is None else lower
        high: End = math.inf if upper is None else upper
        for relation, end in limits:
            low = low if relation == "<=" else end
            high = high if relation == ">=" else end
        try:
            if len(limits) == 2 and {relation for relation, _ in limits} != {"<=", ">="}:
                raise InputError("both relations of a range must be <=, or both >=")
            return finite_ends(low, high)
        except InputError:
            self.tokens.line = self.tokens.line_before  # the next line is already being read
            raise

    def linear_sum(self) -> tuple[Vector, Fraction]:
        tokens = self.tokens
        terms: dict[int, Fraction] = {}
        constant: dict[int, Fraction] = {}
        more = tokens.kind in _STARTS_A_TERM
        while more:
            negative = self.is_negative()
            has_number = tokens.kind == "number"
            value = tokens.number(negative) if has_number else _UNITS[negative]
            if has_number and tokens.kind != "name":
                add_term(constant, 0, value)
            else:
                add_term(terms, self.position(tokens.expect("name", "a term")), value)
            more = tokens.kind == "sign"
        return terms, constant.get(0, _ZERO)

    def end(self) -> End:
        negative = self.is_negative()
        if self.tokens.take("infinity"):
            return -math.inf if negative else math.inf
        return self.tokens.number(negative)

    def is_negative(self) -> bool:
        negative = False
        while sign := self.tokens.take("sign"):
            negative ^= sign == "-"
        return negative

    def position(self, name: str) -> int:
        if name not in self.positions:
            self.positions[name] = len(self.columns)
            self.columns.append(Column(name))
        return self.positions[name]
