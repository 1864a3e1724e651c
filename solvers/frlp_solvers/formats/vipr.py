"""A checked finite-LP certificate in VIPR 1.0, for other people's checkers."""

import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import replace
from fractions import Fraction

from frlp_certify.finite import proof
from frlp_certify.finite.certificate import Certificate
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.rationals import to_flint
from frlp_models.finite.lp import Column, Row, Vector
from frlp_models.finite.names import harmless

_ONE = Fraction(1)
_COMMENT_WIDTH = 96


def vipr_lines(
    certificate: Certificate, budget: Budget, notes: Iterable[str] = ()
) -> Iterator[str]:
    """The notes become comments, which VIPR allows only before its first section."""
    if certificate.verdict == "unbounded":
        raise InputError("VIPR cannot state that an LP is unbounded")
    certificate = _without_constant(certificate)
    lp = certificate.lp
    bounds = [Row(name, {j: _ONE}, low, high) for j, (name, low, high) in enumerate(lp.columns)]
    items = [*bounds, *lp.rows]
    constraints = [(k, *side) for k, item in enumerate(items) for side in _sides(item)]
    names = harmless(f"{items[k].name}.{kind}" for k, kind, _ in constraints)

    yield from (f"% {line}\n" for note in notes for line in textwrap.wrap(note, _COMMENT_WIDTH))
    yield f"VER 1.0\nVAR {len(lp.columns)}\n"
    yield from (f"{name}\n" for name in harmless(column.name for column in lp.columns))
    yield f"INT 0\nOBJ {lp.sense[:3]}\n{_vector(lp.objective)}\n"
    yield f"CON {len(constraints)} {sum(k < len(bounds) for k, _, _ in constraints)}\n"
    for name, (k, kind, end) in zip(names, constraints, strict=True):
        yield f"{name} {kind} {_number(end)} {_vector(items[k].terms)}\n"
    if certificate.verdict:
        yield "RTP infeas\n"
    else:
        lower = "-inf" if certificate.lower is None else _number(certificate.lower)
        upper = "inf" if certificate.upper is None else _number(certificate.upper)
        yield f"RTP range {lower} {upper}\n"
    point = certificate.point
    yield "SOL 0\n" if point is None else f"SOL 1\npoint {_vector(point)}\n"
    positions = {(k, kind): position for position, (k, kind, _) in enumerate(constraints)}
    yield _derivation(certificate, positions, budget)


def _derivation(
    certificate: Certificate, positions: dict[tuple[int, str], int], budget: Budget
) -> str:
    lp, weights, bound = certificate.lp, certificate.weights, certificate.dual_bound
    if weights is None:
        return "DER 0\n"
    if bound is None and (item := proof.crossed(lp)):
        k = lp.columns_and_rows().index(item)
        factors = {positions[k, "L"]: _ONE, positions[k, "G"]: -_ONE}
    else:
        # VIPR wants the objective exactly, so what the rows leave of it goes on the bounds.
        gain = {} if bound is None else lp.gain
        by_item = dict(proof.remainder(lp, gain, weights, budget))
        by_item |= {len(lp.columns) + i: weight for i, weight in weights.items()}
        factors = {
            positions[
                (k, "E") if (k, "E") in positions else (k, "L" if factor > 0 else "G")
            ]: factor
            for k, factor in by_item.items()
            if factor
        }
    if bound is None:
        # The sum is 0 ≤ something negative, which in VIPR implies any row, this one included.
        return f"DER 1\ncontradiction L -1 0 {{ lin {_vector(factors)} }} -1\n"
    signed = _vector({position: lp.sign * factor for position, factor in factors.items()})
    kind = "L" if lp.sign > 0 else "G"
    return f"DER 1\nderived {kind} {_number(bound)} OBJ {{ lin {signed} }} -1\n"


def _without_constant(certificate: Certificate) -> Certificate:
    """VIPR's objective has no constant, so a column that is fixed at 1 carries it."""
    lp, point = certificate.lp, certificate.point
    if not lp.constant:
        return certificate
    j = len(lp.columns)
    columns = [*lp.columns, Column("constant", _ONE, _ONE)]
    lp = replace(
        lp, columns=columns, objective={**lp.objective, j: lp.constant}, constant=Fraction(0)
    )
    return replace(certificate, lp=lp, point=None if point is None else {**point, j: _ONE})


def _sides(row: Row) -> list[tuple[str, Fraction]]:
    sides = [("E", row.lower)] if row.lower == row.upper else [("G", row.lower), ("L", row.upper)]
    return [(kind, end) for kind, end in sides if end is not None]


def _vector(vector: Vector) -> str:
    entries = [f" {k} {_number(value)}" for k, value in sorted(vector.items()) if value]
    return f"{len(entries)}{''.join(entries)}"


def _number(value: Fraction) -> str:
    return str(to_flint(value))  # a remainder may have more digits than Python prints
