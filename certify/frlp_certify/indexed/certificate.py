"""The certificate of an LP with indices, to and from the JSON of docs/formats/format-indices.md."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal, NamedTuple, TypeVar

from frlp_certify.core.envelope import FORMAT, NEWEST_VERSION
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, naming
from frlp_models.base.exact import parse_ratio, quoted
from frlp_models.base.json_fields import fields, name_text, one_of, sized, typed
from frlp_models.base.names import symbol_text
from frlp_models.functions.entries import EndlessEntries, Entries
from frlp_models.indexed.endless import ended_at
from frlp_models.indexed.members import spans_of
from frlp_models.statement.as_json import lemma_from_json, statement_to_json
from frlp_models.statement.lemma import Lemma, SequenceSpec

KIND = "indexed-lp"
_FIRST_VERSION = 3

Key = TypeVar("Key")
Value = TypeVar("Value")
Indices = tuple[int, ...]
# What stands for a minimum or a maximum: the position of one option, or the proportions of all.
Mixture = int | tuple[Fraction, ...]


class Unknown(NamedTuple):
    """An entry of a sequence, or a scalar, which has no indices."""

    name: str
    indices: Indices = ()

    def __str__(self) -> str:
        inside = ", ".join(map(str, self.indices))
        return symbol_text(self.name) + (inside and f"[{inside}]")


Vector = Mapping[Unknown, Fraction]  # what is left out is 0


class Tail(NamedTuple):
    """How an endless sequence goes on from its entries."""

    cutoff: int
    slope: Fraction


class Weighted(NamedTuple):
    weight: Fraction
    mixtures: Sequence[Mixture] = ()


class Step(NamedTuple):
    """The row of a monotone sequence, from these indices to the next along the axis."""

    axis: int
    indices: Indices


@dataclass(frozen=True)
class Weights:
    constraints: Mapping[str, Mapping[Indices, Weighted]] = field(default_factory=dict)
    shapes: Mapping[str, Mapping[Step, Fraction]] = field(default_factory=dict)
    objective: Sequence[Mixture] = ()
    divisor: Weighted | None = None
    # For some endless sequences, the entry from which on their direction is used.
    onward: Mapping[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class IndexedCertificate:
    """A claim and its evidence, unchecked. Bounds are claimed if there is no verdict."""

    model: str
    statement: Lemma
    verdict: Literal["infeasible", "unbounded"] | None = None
    primal_bound: Fraction | None = None  # which the point proves
    dual_bound: Fraction | None = None  # which the weights prove
    point: Vector | None = None
    weights: Weights | None = None
    ray: Vector | None = None
    tails: Mapping[str, Tail] = field(default_factory=dict)  # of the point

    @property
    def bounds(self) -> tuple[Fraction | None, Fraction | None]:
        """Lower and upper."""
        if self.statement.sign > 0:
            return self.primal_bound, self.dual_bound
        return self.dual_bound, self.primal_bound

    @property
    def needs_point(self) -> bool:
        if self.verdict:
            return self.verdict == "unbounded"
        return self.primal_bound is not None or not self.statement.has_objective

    @property
    def needs_weights(self) -> bool:
        return self.verdict == "infeasible" or self.dual_bound is not None

    def values(self) -> tuple[dict[str, Fraction], dict[str, Entries]]:
        """The scalars and the sequences of its point."""
        return values_of(self.point or {}, self.statement, self.tails)

    def to_json(self) -> dict[str, Any]:
        lower, upper = (None if bound is None else str(bound) for bound in self.bounds)
        claim = {"verdict": self.verdict} if self.verdict else {"lower": lower, "upper": upper}
        document: dict[str, Any] = {
            "format": FORMAT,
            "version": NEWEST_VERSION["lemma"],
            "kind": KIND,
            "model": self.model,
            "statement": statement_to_json(self.statement),
            "claim": claim,
        }
        if self.needs_point:
            document["point"] = _vector_to_json(self.point or {})
            if tails := {name: [k, str(slope)] for name, (k, slope) in self.tails.items()}:
                document["point"]["tails"] = tails
        if self.needs_weights:
            document["weights"] = _weights_to_json(self.weights or Weights())
        if self.verdict == "unbounded":
            document["ray"] = _vector_to_json(self.ray or {})
        return document | ({"worst_case": True} if self.statement.worst_case else {})

    @staticmethod
    def from_json(document: Mapping[str, Any], budget: Budget) -> "IndexedCertificate":
        """Evidence that the claim does not need is ignored, whatever it holds."""
        one_of(document.get("kind"), "the certificate's kind", KIND)
        if typed(document.get("version"), int, "its format version") < _FIRST_VERSION:
            raise InputError(f"an {KIND} certificate has version {_FIRST_VERSION} or later")
        statement = lemma_from_json(document.get("statement"))
        statement = replace(statement, worst_case=document.get("worst_case") is True)
        statement.check()
        found = _claim(name_text(document.get("model")), statement, document.get("claim"))
        if found.needs_point:
            point = dict(typed(document.get("point"), dict, "the point"))
            tails = _tails(point.pop("tails", {}))
            found = replace(
                found, point=_vector(point, "the point", statement, budget), tails=tails
            )
        if found.needs_weights:
            found = replace(found, weights=_weights(document.get("weights"), budget))
        if found.verdict == "unbounded":
            found = replace(found, ray=_vector(document.get("ray"), "the ray", statement, budget))
        return found


def values_of(
    point: Vector, lemma: Lemma, tails: Mapping[str, Tail] | None = None
) -> tuple[dict[str, Fraction], dict[str, Entries]]:
    """Its scalars and its sequences."""
    listed: defaultdict[str, dict[Indices, Fraction]] = defaultdict(dict)
    for (name, indices), value in point.items():
        listed[name][indices] = value

    def entries(spec: SequenceSpec) -> Entries:
        if not tails or spec.name not in tails:
            return Entries(spans_of(spec, lemma), listed[spec.name])
        cutoff, slope = tails[spec.name]
        axes = [axis for axis, span in enumerate(spec.domain) if span.is_endless]
        spans = spans_of(ended_at(cutoff, spec), lemma)
        return EndlessEntries(spans, listed[spec.name], axes, slope)

    return (
        {s.name: listed[s.name].get((), Fraction(0)) for s in lemma.scalars},
        {s.name: entries(s) for s in lemma.sequences},
    )


def _vector_to_json(vector: Vector) -> dict[str, Any]:
    scalars: dict[str, str] = {}
    sequences: dict[str, list[object]] = {}
    for (name, indices), value in vector.items():
        if indices:
            sequences.setdefault(name, []).append([list(indices), str(value)])
        else:
            scalars[name] = str(value)
    return {"scalars": scalars, "sequences": sequences}


def _weights_to_json(weights: Weights) -> dict[str, Any]:
    def listed(mixtures: Sequence[Mixture]) -> list[object]:
        return [m if isinstance(m, int) else list(map(str, m)) for m in mixtures]

    def row(indices: Indices, weight: Fraction, mixtures: Sequence[Mixture]) -> list[object]:
        return [list(indices), str(weight), *([listed(mixtures)] if mixtures else [])]

    content: dict[str, Any] = {
        "constraints": {
            name: [row(indices, *weighted) for indices, weighted in rows.items()]
            for name, rows in weights.constraints.items()
        },
        "shapes": {
            name: [[axis, list(indices), str(weight)] for (axis, indices), weight in steps.items()]
            for name, steps in weights.shapes.items()
        },
        "objective": listed(weights.objective),
    }
    if divisor := weights.divisor:
        content["divisor"] = [str(divisor.weight), listed(divisor.mixtures)]
    if weights.onward:
        content["onward"] = dict(weights.onward)
    return content


def _claim(model: str, statement: Lemma, content: object) -> IndexedCertificate:
    if "verdict" in typed(content, dict, "the claim"):
        [verdict] = fields(content, "the claim", "verdict")
        return IndexedCertificate(
            model, statement, one_of(verdict, "the claim", "infeasible", "unbounded")
        )
    ends = fields(content, "the claim", "lower", "upper")
    if not statement.has_objective and ends != [None, None]:
        raise InputError("the certificate claims a bound, and has no objective")
    if statement.has_objective and ends == [None, None]:
        raise InputError("the certificate claims nothing: lower and upper are both null")
    primal, dual = (None if end is None else parse_ratio(end) for end in ends[:: statement.sign])
    return IndexedCertificate(model, statement, None, primal, dual)


def _vector(content: object, what: str, lemma: Lemma, budget: Budget) -> Vector:
    scalars, sequences = fields(content, what, "scalars", "sequences")
    with naming(what):
        named = typed(scalars, dict, "scalars").items()
        vector = {Unknown(name): parse_ratio(value) for name, value in named}
        for name, entries in _lists_by_name(sequences, "sequences").items():
            if name not in lemma.declarations.index_counts:
                raise InputError(
                    f"the statement has no such unknown as the sequence {quoted(name)}"
                )
            pairs = (sized(entry, 2, "an entry") for entry in budget.in_time(entries))
            values = _once_each((_indices(at), parse_ratio(value)) for at, value in pairs)
            if () in values:
                raise InputError(f"an entry of {quoted(name)} has no indices")
            vector |= {Unknown(name, indices): value for indices, value in values.items()}
    return vector


def _tails(content: object) -> dict[str, Tail]:
    pairs = {name: sized(x, 2, "a tail") for name, x in typed(content, dict, "the tails").items()}
    return {
        name: Tail(typed(cutoff, int, "a cutoff"), parse_ratio(slope))
        for name, (cutoff, slope) in pairs.items()
    }


def _weights(content: object, budget: Budget) -> Weights:
    required = dict(typed(content, dict, "the weights"))
    divisor = required.pop("divisor", None)
    onward = typed(required.pop("onward", {}), dict, "onward")
    constraints, shapes, objective = fields(
        required, "the weights", "constraints", "shapes", "objective"
    )
    with naming("the weights"):
        return Weights(
            {
                name: _once_each(map(_row, budget.in_time(rows)))
                for name, rows in _lists_by_name(constraints, "constraints").items()
            },
            {
                name: _once_each(map(_step, budget.in_time(steps)))
                for name, steps in _lists_by_name(shapes, "shapes").items()
            },
            _mixtures(objective),
            None if divisor is None else _weighted(*sized(divisor, 2, "the divisor")),
            {name: typed(index, int, "an index") for name, index in onward.items()},
        )


def _row(content: object) -> tuple[Indices, Weighted]:
    items = typed(content, list, "a row")
    indices, weight, mixtures = sized([*items, []] if len(items) == 2 else items, 3, "a row")
    return _indices(indices), _weighted(weight, mixtures)


def _step(content: object) -> tuple[Step, Fraction]:
    axis, indices, weight = sized(content, 3, "a shape's row")
    return Step(typed(axis, int, "an axis"), _indices(indices)), parse_ratio(weight)


def _weighted(weight: object, mixtures: object) -> Weighted:
    return Weighted(parse_ratio(weight), _mixtures(mixtures))


def _mixtures(content: object) -> tuple[Mixture, ...]:
    return tuple(
        tuple(map(parse_ratio, item)) if isinstance(item, list) else typed(item, int, "a mixture")
        for item in typed(content, list, "the mixtures")
    )


def _indices(content: object) -> Indices:
    return tuple(typed(index, int, "an index") for index in typed(content, list, "the indices"))


def _lists_by_name(content: object, what: str) -> dict[str, list[object]]:
    named = typed(content, dict, what).items()
    return {name: typed(items, list, quoted(name)) for name, items in named}


def _once_each(pairs: Iterable[tuple[Key, Value]]) -> dict[Key, Value]:
    found: dict[Key, Value] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the indices {quoted(key)} are listed twice")
        found[key] = value
    return found
