"""The slope with which a function goes on from the cutoff, and what its declared shape asks of it.

It is a further scalar, unless it must be 0. A function of several arguments always has 0.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from frlp_models.algebra import constants
from frlp_models.algebra.forms import ZERO
from frlp_models.base.errors import InputError
from frlp_models.base.names import symbol_text
from frlp_models.functions.on_domain import UserFunction, on_axes
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.lemma import DIRECTIONS, STRICT, Constraint, FunctionSpec, ScalarSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree


def scalar_name(function: str) -> str:
    return f"last slope of {function}"


def user_function(
    name: str,
    table: PiecewiseLinear,
    scalars: Mapping[str, Fraction],
    cut: LinearLemma,
    stated: LinearLemma,
) -> UserFunction:
    """From a solution of a restriction: the function in the user's coordinates, with its tail."""
    (spec,), (whole,) = ([f for f in lemma.functions if f.name == name] for lemma in (cut, stated))
    pairs = zip(cut.axes(spec), whole.domain, strict=True)
    axes = tuple(replace(axis, is_endless=domain.is_endless) for axis, domain in pairs)
    is_sloping = axes[0].is_endless and tree_for(stated, whole) != 0
    return on_axes(table, axes, scalars[scalar_name(name)] if is_sloping else ZERO)


def tree_for(lemma: LinearLemma, function: FunctionSpec) -> Tree:
    is_flat = function.arity > 1 or None not in _signs(lemma, function)
    return ZERO if is_flat else nodes.Scalar(scalar_name(function.name))


def scalars_for(lemma: LinearLemma) -> list[ScalarSpec]:
    endless = (f for f in lemma.functions if f.domain[0].is_endless)
    sloping = (f for f in endless if tree_for(lemma, f) != 0)
    return [ScalarSpec(scalar_name(f.name), _signs(lemma, f)) for f in sloping]


def constraints_for(lemma: LinearLemma, cutoff: Fraction) -> Iterator[Constraint]:
    for function in lemma.functions:
        for axis, domain in enumerate(function.domain):
            if domain.is_endless:
                yield from _constraints_along(lemma, function, axis, cutoff)


def _signs(lemma: LinearLemma, function: FunctionSpec) -> tuple[Fraction | None, Fraction | None]:
    """Its bounds. A line that falls would pass any lower bound of the function."""
    (direction,), (lo, hi) = lemma.directions(function), function.bounds
    cannot_fall, cannot_rise = direction > 0 or lo is not None, direction < 0 or hi is not None
    return ZERO if cannot_fall else None, ZERO if cannot_rise else None


def _constraints_along(
    lemma: LinearLemma, function: FunctionSpec, axis: int, cutoff: Fraction
) -> Iterator[Constraint]:
    slope, monotone = tree_for(lemma, function), function.monotone[axis]
    if slope == 0:
        _check_may_be_flat(lemma, function, axis)
    least, greatest = (None, None) if slope == 0 else function.slope[axis]
    last_cell = nodes.Derivative(function.name, 0, (cutoff,))
    strictly = DIRECTIONS[monotone] if monotone in STRICT else 0
    rules = [
        ("at least its bound", ">=", least),
        ("at most its bound", "<=", greatest),
        ("at least the one before", ">=", last_cell if function.convex or strictly > 0 else None),
        ("at most the one before", "<=", last_cell if function.concave or strictly < 0 else None),
    ]
    for words, relation, other in rules:
        if other is not None:
            yield Constraint(f"{scalar_name(function.name)}, {words}", slope, relation, other)


def _check_may_be_flat(lemma: LinearLemma, function: FunctionSpec, axis: int) -> None:
    lo, hi = (
        0 if end is None else constants.sign(end) for end in lemma.range_forms(function.slope[axis])
    )
    if function.monotone[axis] in STRICT or lo not in (-1, 0) or hi not in (0, 1):
        cause = "has several arguments" if function.arity > 1 else "is bounded"
        raise InputError(
            f"{symbol_text(function.name)} {cause}, so frlp takes it to be constant far out: "
            'declare it "nondecreasing" or "nonincreasing", and let its slope be 0'
        )
