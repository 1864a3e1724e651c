"""A lemma's certificate, to and from the JSON that docs/format.md specifies."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_ratio, quoted
from frlp_models.base.json_fields import fields, name_text, one_of, typed
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.lemmas import appendix
from frlp_models.statement.as_json import statement_from_json, statement_to_json
from frlp_models.statement.statement import FunctionSpec, Statement

FORMAT, VERSION = "frlp-certificate", 1


@dataclass(frozen=True)
class Certificate:
    model: str
    statement: Statement
    reached: Fraction | None = None  # the bound that the functions prove
    scalars: Mapping[str, Fraction] = field(default_factory=dict)
    functions: Mapping[str, PiecewiseLinear] = field(default_factory=dict)
    grid: tuple[str, int] | None = None  # the formulation and n, on the appendix's route
    limit: Fraction | None = None  # the bound that the weights prove
    ceiling: Any = None

    @property
    def bounds(self) -> tuple[Fraction | None, Fraction | None]:
        """Lower and upper."""
        return (self.reached, self.limit) if self.statement.sign > 0 else (self.limit, self.reached)

    def to_json(self) -> dict[str, Any]:
        lower, upper = (None if bound is None else str(bound) for bound in self.bounds)
        proof: dict[str, Any] = {"route": "continuum"}
        if self.grid:
            proof = {"route": "appendix", "formulation": self.grid[0], "n": self.grid[1]}
        return {
            "format": FORMAT,
            "version": VERSION,
            "kind": "lemma",
            "model": self.model,
            "statement": statement_to_json(self.statement),
            "claim": {"lower": lower, "upper": upper},
            "proof": proof,
            "scalars": {name: str(value) for name, value in self.scalars.items()},
            "functions": {
                name: {"knots": _texts(function.knots), "values": _texts(function.values)}
                for name, function in self.functions.items()
            },
            "ceiling": self.ceiling,
        }

    @staticmethod
    def from_json(document: Mapping[str, Any]) -> "Certificate":
        one_of(document.get("kind"), "the certificate's kind", "lemma")
        statement = statement_from_json(document.get("statement"))
        ends = fields(document.get("claim"), "the claim", "lower", "upper")[:: statement.sign]
        reached, limit = (None if end is None else parse_ratio(end) for end in ends)
        model = name_text(document.get("model"))
        if reached is None:
            if limit is None:
                raise InputError("the certificate claims nothing: lower and upper are both null")
            return Certificate(model, statement, limit=limit, ceiling=document.get("ceiling"))
        names = [scalar.name for scalar in statement.scalars]
        scalars = map(parse_ratio, fields(document.get("scalars"), "scalars", *names))
        tables = fields(
            document.get("functions"), "functions", *(f.name for f in statement.functions)
        )
        return Certificate(
            model,
            statement,
            reached,
            dict(zip(names, scalars, strict=True)),
            {
                f.name: _function(f, table)
                for f, table in zip(statement.functions, tables, strict=True)
            },
            _grid(typed(document.get("proof"), dict, "the proof")),
            limit,
            document.get("ceiling"),
        )


def checked_document(document: object) -> dict[str, Any]:
    """The JSON of a certificate of any kind, in a version that this release knows."""
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("not an frlp certificate")
    version = document.get("version")
    if type(version) is not int or version != VERSION:
        raise InputError(f"its format version is {quoted(version)}, and this frlp reads {VERSION}")
    return document


def _texts(numbers: Any) -> Any:
    return [_texts(item) for item in numbers] if isinstance(numbers, tuple) else str(numbers)


def _function(spec: FunctionSpec, table: object) -> PiecewiseLinear:
    def numbers(content: object) -> tuple[Fraction, ...]:
        return tuple(map(parse_ratio, typed(content, list, "knots and values")))

    try:
        knots, values = fields(table, "it", "knots", "values")
        if spec.arity == 1:
            return PiecewiseLinear(numbers(knots), numbers(values))
        return PiecewiseLinear(numbers(knots), tuple(map(numbers, typed(values, list, "values"))))
    except InputError as error:
        raise InputError(f"the function {spec.name!r}: {error}") from None


def _grid(proof: dict[str, Any]) -> tuple[str, int] | None:
    if one_of(proof.get("route"), "the route", "continuum", "appendix") == "continuum":
        return None
    formulation = one_of(proof.get("formulation"), "the formulation", *appendix.FORMULATIONS)
    return formulation, typed(proof.get("n"), int, "the proof's n")
