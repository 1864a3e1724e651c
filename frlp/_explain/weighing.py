"""From the proof of an LP with indices to the weights on each constraint, bound and direction."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from flint import ctx

from frlp._explain.families import FamilyWeights
from frlp._explain.indexed_explanation import IndexedExplanation
from frlp_certify.indexed.certificate import IndexedCertificate, Indices, Weights
from frlp_certify.indexed.endless.strands import FarBounds, NoFeasiblePoint, bound_series
from frlp_certify.indexed.endless.tails import with_tails
from frlp_certify.indexed.families import declared_unknowns
from frlp_certify.indexed.numbers import PRECISION, Number, middle
from frlp_certify.indexed.values import ENDLESS, Evaluator
from frlp_certify.indexed.weights import weighted_sum
from frlp_models.base.budget import Budget
from frlp_models.base.names import symbol_text
from frlp_models.indexed.endless import is_endless, is_endless_sum_of_unknowns
from frlp_models.indexed.members import index_letters
from frlp_models.indexed.rows import rows_of
from frlp_models.statement.lemma import Constraint, ScalarSpec, SequenceSpec
from frlp_models.statement.products import quotient_of
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.printing import expression_text

_NOISE = 1e-7  # of the heaviest row, in a proof whose bounds do not meet
_LARGEST = Fraction(10**300)


def explanation_of(proof: IndexedCertificate, budget: Budget) -> IndexedExplanation:
    """For a checked certificate that has weights."""
    families, notes = _families_of(proof, budget), []
    is_tight = proof.dual_bound is not None and proof.primal_bound == proof.dual_bound
    if not is_tight and (heavy := _without_noise(families)) != families:
        families = heavy
        notes.append(f"Rows that weigh under {_NOISE:g} of the heaviest are left out.")
    parts = trees.walk(nodes.Sum(tuple(proof.statement.expressions)))
    if any(map(is_endless_sum_of_unknowns, parts)):
        notes.append(
            "Far out, a sum to inf may lean on the bounds and directions of its sequences too, "
            "and on a family that bounds each entry. That weight is not listed."
        )
    if proof.dual_bound is not None and quotient_of(proof.statement):
        if proof.point is None:
            notes.append("Divide each weight by the objective's denominator at the optimum.")
        else:
            divisor = _divisor_at_point(proof, budget)
            families = [_divided(family, divisor) for family in families]
    return IndexedExplanation(
        proof.model,
        None if proof.dual_bound is None else as_float(proof.dual_bound),
        tuple(family for family in families if family.is_constraint),
        tuple(family for family in families if not family.is_constraint),
        tuple(notes),
        proof.statement,
    )


def at_point(proof: IndexedCertificate, budget: Budget) -> Evaluator:
    """Its lemma has the same rows as the statement, with the tails of the sequences written in."""
    lemma, values = with_tails(proof.statement, proof.point or {}, proof.tails)
    return Evaluator(lemma, budget, values)


def _divisor_at_point(proof: IndexedCertificate, budget: Budget) -> float:
    with ctx.workprec(PRECISION):
        point = at_point(proof, budget)
        _, divisor = trees.children(point.lemma.objective)
        return as_float(point.constant(divisor)) or 1


def _divided(family: FamilyWeights, divisor: float) -> FamilyWeights:
    """The proof bounds N − t·D, and that moves D times as fast as N/D."""
    return replace(family, rows={at: weight / divisor for at, weight in family.rows.items()})


def _families_of(proof: IndexedCertificate, budget: Budget) -> list[FamilyWeights]:
    """The constraints, and then the bounds and directions. The certificate has been checked."""
    lemma, weights = proof.statement, proof.weights or Weights()
    with ctx.workprec(PRECISION):
        known = Evaluator(lemma, budget)
        return [
            *(_of_constraint(constraint, weights, known) for constraint in lemma.constraints),
            *_of_bounds(proof, known),
            *(family for spec in lemma.sequences for family in _of_shape(spec, weights, known)),
        ]


def _without_noise(families: Sequence[FamilyWeights]) -> list[FamilyWeights]:
    """An interior point, or rounding, leaves a trace of weight on rows that do not bind."""
    least = _NOISE * max((f.size * max(f.rows.values()) for f in families if f.rows), default=0)
    return [
        replace(f, rows={at: weight for at, weight in f.rows.items() if weight * f.size >= least})
        for f in families
    ]


def as_float(value: Number | Fraction) -> float:
    """To show to a reader, so a number beyond all floats is cut to a very large one."""
    number = value if isinstance(value, Fraction) else middle(value)
    if number is None:  # it is far too large, or far too small
        return float(_LARGEST) * ((value > 1) - (value < -1))
    return float(max(-_LARGEST, min(number, _LARGEST)))


def _of_constraint(constraint: Constraint, weights: Weights, known: Evaluator) -> FamilyWeights:
    name, ranges = constraint.name, dict(sorted(constraint.ranges.items()))
    weighted = weights.constraints.get(name, {})
    rows = {at: abs(as_float(row.weight)) for at, row in sorted(weighted.items())}
    rows = {at: weight for at, weight in rows.items() if weight}
    size = 1.0
    if rows:
        heaviest = max(rows, key=rows.__getitem__)
        alone = weighted_sum(known, Weights({name: {heaviest: weighted[heaviest]}}), None)
        terms = alone.multiples.values() or [alone.constant]
        size = max(abs(as_float(term)) for term in terms) / rows[heaviest] or 1
    count = None if is_endless(constraint) else rows_of(constraint, known.lemma.parameters).count
    spans = tuple(map(known.range_of, ranges.values()))
    return FamilyWeights(name, tuple(ranges), rows, count, spans, True, size)


def _of_bounds(proof: IndexedCertificate, known: Evaluator) -> Iterator[FamilyWeights]:
    """What the weighted rows leave of the objective leans on the bounds of the unknowns."""
    weights, declared = proof.weights or Weights(), declared_unknowns(known)
    total = weighted_sum(known, weights, proof.dual_bound)
    with suppress(NoFeasiblePoint):
        bound_series(total, FarBounds.of(known, weights), known.budget)
    leaning: defaultdict[tuple[str, str], dict[Indices, float]] = defaultdict(dict)
    for (name, at), multiple in sorted(total.multiples.items(), key=lambda item: item[0]):
        if weight := as_float(multiple):
            leaning[name, "<=" if weight > 0 else ">="][at] = abs(weight)
    specs: list[ScalarSpec | SequenceSpec] = [*known.lemma.sequences, *known.lemma.scalars]
    for spec in specs:
        ranges = declared[spec.name].ranges
        letters = index_letters(len(ranges), known.lemma.names)
        entry = symbol_text(spec.name) + f"[{', '.join(letters)}]" * bool(letters)
        for relation, end in zip((">=", "<="), spec.bounds, strict=True):
            if end is not None:
                name, count = f"{entry} {relation} {expression_text(end)}", _count(ranges)
                yield FamilyWeights(name, letters, leaning[spec.name, relation], count, ranges)


def _of_shape(spec: SequenceSpec, weights: Weights, known: Evaluator) -> Iterator[FamilyWeights]:
    ranges, steps = known.ranges[spec.name], weights.shapes.get(spec.name, {})
    letters = index_letters(len(ranges), known.lemma.names)
    for axis, direction in enumerate(spec.monotone):
        if direction:
            name = f"{symbol_text(spec.name)} is {direction}"
            name += f" in {letters[axis]}" * (len(letters) > 1)
            rows = {at: as_float(w) for (a, at), w in sorted(steps.items()) if a == axis and w}
            spans = tuple(span[:-1] if k == axis else span for k, span in enumerate(ranges))
            yield FamilyWeights(name, letters, rows, _count(spans), spans)


def _count(ranges: Sequence[range]) -> int | None:
    return None if any(map(goes_on, ranges)) else math.prod(map(len, ranges))


def goes_on(span: range) -> bool:
    """Whether it stands for a range to inf. That of a direction's rows is one shorter."""
    return span.stop >= ENDLESS - 1
