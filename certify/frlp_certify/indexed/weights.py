"""Proof by weights: S is the objective plus the weighted slacks, and its top is the bound."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction

from flint import fmpq

from frlp_certify.indexed.certificate import Indices, Mixture, Step, Unknown, Weighted, Weights
from frlp_certify.indexed.endless.strands import FarBounds, NoFeasiblePoint, bound_series
from frlp_certify.indexed.families import Declared, Family, at_text, declared_unknowns
from frlp_certify.indexed.implied import Implied, implied_bounds
from frlp_certify.indexed.numbers import (
    ONE,
    ZERO,
    Doubt,
    Flaw,
    Number,
    kept,
    larger,
    require,
)
from frlp_certify.indexed.sums import Shares, WeightedSum
from frlp_certify.indexed.values import Evaluator, Place
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import in_quotes, symbol_text
from frlp_models.base.rationals import to_flint
from frlp_models.statement.products import quotient_of

_NEGATIVE = "the weight of an inequality is negative"


def top_of(known: Evaluator, weights: Weights, bound: Fraction | None) -> Number:
    """The most that S can be within the bounds of the unknowns. With no bound, it has no objective.

    So no feasible point passes the bound if this is at most 0.
    """
    total, far = weighted_sum(known, weights, bound), FarBounds.of(known, weights)
    try:
        bound_series(total, far, known.budget)
    except NoFeasiblePoint:
        return -ONE  # the top is −∞, so any number is above it
    top, implied = total.constant, implied_bounds(known, weights, bound)
    for unknown, multiple in known.budget.in_time(total.multiples.items()):
        top = kept(top + _most(multiple, unknown, far, implied))
    return top


def weighted_sum(known: Evaluator, weights: Weights, bound: Fraction | None) -> WeightedSum:
    """S, as a constant and a multiple of each unknown."""
    total, declared = WeightedSum(known), declared_unknowns(known)
    if weights.divisor and (bound is None or not quotient_of(known.lemma)):
        raise InputError("only the bound of a quotient can have a weight on its divisor")
    with _using(weights.objective, "the objective") as shares:
        if bound is not None:
            _add_objective(total, known, to_flint(bound), shares)
    if weights.divisor and (quotient := quotient_of(known.lemma)):
        with _using(weights.divisor.mixtures, "the divisor") as shares:
            if weights.divisor.weight < 0:
                raise Flaw(_NEGATIVE)
            total.adder(quotient.divisor)({}, to_flint(weights.divisor.weight), shares)
    for name, rows in weights.constraints.items():
        _add_rows(total, known, name, rows)
    for name, steps in weights.shapes.items():
        if name not in known.ranges:
            raise InputError(f"the weights name {quoted(name)}, which is not a sequence")
        for step, weight in known.budget.in_time(steps.items()):
            _add_step(total, declared[name], step, to_flint(weight))
    return total


def crossed(known: Evaluator) -> Declared | None:
    """A scalar, or a sequence with some entry, whose own bounds leave it no value."""
    for declared in declared_unknowns(known).values():
        lower, upper = declared.lower, declared.upper
        if all(declared.ranges) and lower is not None and upper is not None and lower - upper > 0:
            return declared
    return None


def _add_objective(total: WeightedSum, known: Evaluator, bound: fmpq, shares: Shares) -> None:
    """s·(objective − t), or s·(N − t·D) for a quotient."""
    lemma = known.lemma
    quotient, sign = quotient_of(lemma), fmpq(lemma.sign)
    total.adder(quotient.dividend if quotient else lemma.objective)({}, sign, shares)
    total.adder(quotient.divisor if quotient else Fraction(1))({}, -sign * bound, shares)


def _add_rows(
    total: WeightedSum, known: Evaluator, name: str, rows: Mapping[Indices, Weighted]
) -> None:
    constraint = next((c for c in known.lemma.constraints if c.name == name), None)
    if constraint is None:
        raise InputError(f"the weights name {quoted(name)}, which is not a constraint")
    family, title = Family(constraint, known), in_quotes(name)
    add_slack = total.adder(constraint.slack, family.indices)
    for indices, (weight, mixtures) in known.budget.in_time(rows.items()):
        place = family.row(indices)
        with _using(mixtures, title, place) as shares:
            if weight < 0 and constraint.relation != "==":
                raise Flaw(_NEGATIVE)
            add_slack(place, to_flint(weight), shares)


def _add_step(total: WeightedSum, sequence: Declared, step: Step, weight: fmpq) -> None:
    axis, entry = step.axis, Unknown(sequence.name, step.indices)
    is_monotone = 0 <= axis < len(sequence.directions) and sequence.directions[axis] != 0
    following = sequence.next_along(axis, entry)
    if not (is_monotone and sequence.has(entry.indices) and following):
        raise InputError(f"{quoted(sequence.name)} has no shape's row {[axis, list(step.indices)]}")
    if weight < 0:
        raise Flaw(f"in the shape of {symbol_text(sequence.name)} at {entry}, {_NEGATIVE}")
    total.add(following, sequence.directions[axis] * weight)
    total.add(entry, -sequence.directions[axis] * weight)


def _most(multiple: Number, unknown: Unknown, far: FarBounds, implied: Implied) -> Number:
    """The most that this multiple of the unknown can be."""
    candidates, declared = [], far.declared[unknown.name]
    for side, word, end in (1, "upper", declared.upper), (-1, "lower", declared.lower):
        if side * multiple <= 0:
            continue
        if end is None:
            end = implied.get((unknown, side))
        if end is None:
            end = far.caps.bound_on(unknown, side)
        if end is None:
            flaw = f"the weights lean on the {word} bound of {unknown}, which has none"
            require(False, side * multiple > 0, flaw)
        else:
            candidates.append(multiple * end)
    return larger(candidates[0], candidates[-1]) if candidates else ZERO


@contextmanager
def _using(mixtures: Sequence[Mixture], title: str, place: Place | None = None) -> Iterator[Shares]:
    """The block must use each mixture once. Whatever fails in it is said to be in this row."""
    left = iter(mixtures)
    try:
        yield lambda count: _shares(next(left, None), count)
        if next(left, None) is not None:
            raise InputError("there are more mixtures than minima and maxima")
    except (Flaw, Doubt, InputError) as fault:
        raise type(fault)(f"in {title}{at_text(place or {})}, {fault}") from None


def _shares(mixture: Mixture | None, count: int) -> list[fmpq]:
    if mixture is None:
        raise InputError("there are fewer mixtures than minima and maxima")
    if isinstance(mixture, int):
        if not 0 <= mixture < count:
            raise InputError(f"a mixture names the option {quoted(mixture)} of {count}")
        return [ONE if position == mixture else ZERO for position in range(count)]
    parts = list(map(to_flint, mixture))
    if len(parts) != count or min(parts) < 0 or max(parts) == 0:
        raise InputError(f"a mixture must have {count} numbers that are >= 0, and not all 0")
    whole = sum(parts, ZERO)
    return [part / whole for part in parts]
