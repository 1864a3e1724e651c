"""The finite-LP certificate, to and from JSON, as docs/formats/format-finite.md specifies it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal

from frlp_certify.core.envelope import FORMAT, NEWEST_VERSION
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import fits, parse_ratio, quoted
from frlp_models.base.json_fields import fields, typed
from frlp_models.base.read_only import ReadOnlyDict
from frlp_models.finite.lp import Column, FiniteLP, Row, Vector

_ENVELOPE = {"format": FORMAT, "version": NEWEST_VERSION["finite-lp"], "kind": "finite-lp"}
_PROOF_KEYS = ("point", "weights", "ray")

# A large LP repeats a few numbers, which then share their memory too.
_parse_text = lru_cache(maxsize=1 << 14)(parse_ratio)


@dataclass(frozen=True)
class Certificate:
    """A claim and its evidence, unchecked. Bounds are claimed if there is no verdict."""

    lp: FiniteLP
    verdict: Literal["infeasible", "unbounded"] | None = None
    lower: Fraction | None = None
    upper: Fraction | None = None
    point: Vector | None = None
    weights: Vector | None = None
    ray: Vector | None = None

    @property
    def primal_bound(self) -> Fraction | None:
        """The bound that the point proves."""
        return self.lower if self.lp.sign > 0 else self.upper

    @property
    def dual_bound(self) -> Fraction | None:
        """The bound that the weights prove."""
        return self.upper if self.lp.sign > 0 else self.lower

    def needs(self) -> list[str]:
        if self.verdict:
            return ["weights"] if self.verdict == "infeasible" else ["point", "ray"]
        sides = {"point": self.primal_bound, "weights": self.dual_bound}
        return [key for key, bound in sides.items() if bound is not None]

    def on_weighted_rows(self) -> "Certificate":
        """The same proof from weights alone, stating only the rows that it uses."""
        weights = {i: weight for i, weight in sorted((self.weights or {}).items()) if weight}
        lp = replace(self.lp, rows=[self.lp.rows[i] for i in weights])
        return replace(self, lp=lp, weights=dict(enumerate(weights.values())))


def to_document(certificate: Certificate, budget: Budget) -> dict[str, Any]:
    lp = certificate.lp

    # A result keeps the document. Its large parts are made read-only here, which saves it a copy.
    def vector(values: Vector, items: Sequence[Column | Row]) -> Mapping[str, str | None]:
        budget.check()
        texts = {items[k].name: text for k in sorted(values) if (text := _text(values[k])) != "0"}
        return ReadOnlyDict(texts)

    def ends(item: Column | Row | Certificate) -> dict[str, str | None]:
        return {"lower": _text(item.lower), "upper": _text(item.upper)}

    columns = ReadOnlyDict((column.name, ReadOnlyDict(ends(column))) for column in lp.columns)
    rows = ReadOnlyDict(
        (row.name, ReadOnlyDict(terms=vector(row.terms, lp.columns), **ends(row)))
        for row in lp.rows
    )
    if len(columns) != len(lp.columns) or len(rows) != len(lp.rows):
        raise InputError("two columns or two rows of the LP share a name")
    document = _ENVELOPE | {
        "model": lp.name,
        "statement": {
            "sense": lp.sense,
            "objective": vector(lp.objective, lp.columns),
            "constant": _text(lp.constant),
            "columns": columns,
            "rows": rows,
        },
        "claim": {"verdict": certificate.verdict} if certificate.verdict else ends(certificate),
    }
    for key in certificate.needs():
        names = lp.rows if key == "weights" else lp.columns
        document[key] = vector(getattr(certificate, key), names)
    return document


def from_document(document: object, budget: Budget) -> Certificate:
    top = _object(document, "the certificate")
    for key, value in _ENVELOPE.items():
        if type(top.get(key)) is not type(value) or top[key] != value:
            raise InputError(f"the certificate's {key} is {quoted(top.get(key))}, not {value!r}")
    keys = [*_ENVELOPE, "model", "statement", "claim"]
    _fields(top, "the certificate", *keys, *(key for key in _PROOF_KEYS if key in top))
    if not isinstance(top["model"], str):
        raise InputError("the certificate's model is not a string")
    certificate = _claim(top["claim"], _statement(top["statement"], top["model"], budget))
    _fields(top, "a certificate with this claim", *keys, *certificate.needs())
    columns, rows = _positions(certificate.lp.columns), _positions(certificate.lp.rows)
    point, weights, ray = (
        _vector(top[key], rows if key == "weights" else columns, f"the {key}", budget)
        if key in top
        else None
        for key in _PROOF_KEYS
    )
    return replace(certificate, point=point, weights=weights, ray=ray)


def _statement(value: object, name: str, budget: Budget) -> FiniteLP:
    keys = "sense", "objective", "constant", "columns", "rows"
    statement = _fields(value, "the statement", *keys)
    if statement["sense"] not in ("maximize", "minimize"):
        raise InputError(f"the sense is {quoted(statement['sense'])}, not maximize or minimize")
    columns, rows = [], []
    # A refusal begins with its place. Quoting a name is slow, so that waits until there is one.
    for label, entry in budget.in_time(
        _object(statement["columns"], "the list of columns").items()
    ):
        try:
            columns.append(Column(label, *_ends("", *fields(entry, "", "lower", "upper"))))
        except InputError as error:
            raise InputError(f"column {quoted(label)}{error}") from None
    positions = _positions(columns)
    for label, entry in budget.in_time(_object(statement["rows"], "the list of rows").items()):
        try:
            terms, lower, upper = fields(entry, "", "terms", "lower", "upper")
            rows.append(Row(label, _vector(terms, positions, "", budget), *_ends("", lower, upper)))
        except InputError as error:
            raise InputError(f"row {quoted(label)}{error}") from None
    objective = _vector(statement["objective"], positions, "the objective", budget)
    constant = _number(statement["constant"], "the constant")
    return FiniteLP(name, statement["sense"], columns, rows, objective, constant)


def _claim(value: object, lp: FiniteLP) -> Certificate:
    if "verdict" in _object(value, "the claim"):
        verdict = _fields(value, "the claim", "verdict")["verdict"]
        if verdict not in ("infeasible", "unbounded"):
            raise InputError(f"the claim is {quoted(verdict)}, not infeasible or unbounded")
        return Certificate(lp, verdict)
    lower, upper = _ends("the claim", *fields(value, "the claim", "lower", "upper"))
    if lower is None and upper is None:
        raise InputError("the certificate claims nothing")
    return Certificate(lp, None, lower, upper)


def _object(value: object, where: str) -> Mapping[str, Any]:
    return typed(value, dict, where)


def _fields(value: object, where: str, *keys: str) -> Mapping[str, Any]:
    return dict(zip(keys, fields(value, where, *keys), strict=True))


def _vector(value: object, positions: Mapping[str, int], where: str, budget: Budget) -> Vector:
    vector = {}
    for name, text in budget.in_time(_object(value, where).items()):
        position = positions.get(name)
        if position is None:
            raise InputError(f"{where}: the statement does not declare {quoted(name)}")
        vector[position] = _number(text, where)
    return vector


def _ends(where: str, lower: object, upper: object) -> tuple[Fraction | None, Fraction | None]:
    return (
        None if lower is None else _number(lower, where),
        None if upper is None else _number(upper, where),
    )


def _number(text: object, where: str) -> Fraction:
    try:
        return _parse_text(text) if isinstance(text, str) else parse_ratio(text)
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _positions(items: Sequence[Column | Row]) -> dict[str, int]:
    return {item.name: position for position, item in enumerate(items)}


def _text(value: Fraction | None) -> str | None:
    return None if value is None else _ratio_text(*value.as_integer_ratio())


@lru_cache(maxsize=1 << 14)
def _ratio_text(numerator: int, denominator: int) -> str:
    if not (fits(numerator) and fits(denominator)):
        raise InputError(f"a number of the LP has more than {limits.DIGITS} digits")
    return str(numerator) if denominator == 1 else f"{numerator}/{denominator}"
