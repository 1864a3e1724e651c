"""LP and MPS files that lose no digit."""

from collections.abc import Iterator
from fractions import Fraction

from frlp_models.finite.lp import FiniteLP, Row, Vector
from frlp_models.io.files import PathLike, write_atomically
from frlp_solvers.formats.portable import decimal, in_decimals

_LINE_WIDTH = 200  # CPLEX reads lines of up to 560 characters
_RELATIONS = {"E": "=", "G": ">=", "L": "<="}


def write_lp(lp: FiniteLP, path: PathLike) -> None:
    write_atomically(path, _lp_lines(in_decimals(lp)))


def write_mps(lp: FiniteLP, path: PathLike) -> None:
    write_atomically(path, _mps_lines(in_decimals(lp)))


def _lp_lines(lp: FiniteLP) -> Iterator[str]:
    yield f"\\ {lp.name}\n{lp.sense.capitalize()}\n"
    # Some readers refuse a bound on a column that they have not met.
    unused = set(range(len(lp.columns))).difference(*(row.terms for row in lp.rows))
    yield _sum(" obj:", dict.fromkeys(sorted(unused), Fraction(0)) | dict(lp.objective), lp) + "\n"
    yield "Subject To\n"
    for row in lp.rows:
        kind, end = _kind_and_end(row)
        yield f"{_sum(f' {row.name}:', row.terms, lp)} {_RELATIONS[kind]} {decimal(end)}\n"
    yield "Bounds\n"
    for name, lower, upper in lp.columns:
        if lower is None and upper is None:
            yield f" {name} free\n"
        elif upper is not None:
            yield f" {'-inf' if lower is None else decimal(lower)} <= {name} <= {decimal(upper)}\n"
        elif lower:
            yield f" {name} >= {decimal(lower)}\n"
    yield "End\n"


def _sum(label: str, terms: Vector, lp: FiniteLP) -> str:
    lines = [label]
    for j, value in (terms or {0: Fraction(0)}).items():
        if len(lines[-1]) > _LINE_WIDTH:
            lines.append(" ")
        number = decimal(value)
        signed = f"- {number[1:]}" if number[0] == "-" else f"+ {number}"
        lines[-1] += f" {signed} {lp.columns[j].name}"
    return "\n".join(lines)


def _mps_lines(lp: FiniteLP) -> Iterator[str]:
    yield f"NAME {lp.name}\nOBJSENSE\n    {lp.sense[:3].upper()}\nROWS\n N  obj\n"
    entries: list[list[tuple[str, Fraction]]] = [[] for _ in lp.columns]
    for j, value in lp.objective.items():
        entries[j].append(("obj", value))
    for row in lp.rows:
        yield f" {_kind_and_end(row)[0]}  {row.name}\n"
        for j, value in row.terms.items():
            entries[j].append((row.name, value))
    yield "COLUMNS\n"
    for column, pairs in zip(lp.columns, entries, strict=True):
        for name, value in pairs or [("obj", Fraction(0))]:
            yield _card("", column.name, name, value)
    yield "RHS\n"
    for row in lp.rows:
        if end := _kind_and_end(row)[1]:
            yield _card("", "RHS", row.name, end)
    yield "BOUNDS\n"
    for name, lower, upper in lp.columns:
        if lower is None:
            yield _card("FR" if upper is None else "MI", "BND", name, None)
        elif lower:
            yield _card("LO", "BND", name, lower)
        if upper is not None:
            yield _card("UP", "BND", name, upper)
    yield "ENDATA\n"


def _card(kind: str, first: str, second: str, value: Fraction | None) -> str:
    number = "" if value is None else decimal(value)
    return f" {kind:2} {first:8}  {second:8}  {number}".rstrip() + "\n"


def _kind_and_end(row: Row) -> tuple[str, Fraction]:
    if row.lower is not None:
        return "G" if row.upper is None else "E", row.lower
    return "L", row.upper or Fraction(0)
