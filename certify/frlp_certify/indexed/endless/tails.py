"""The statement for sequences that go on in straight lines, which have finitely many unknowns."""

from collections.abc import Mapping, Set
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from frlp_certify.indexed.certificate import Tail, Unknown, Vector
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.indexed.endless import ended_at, is_endless
from frlp_models.indexed.values import Place
from frlp_models.statement.lemma import DIRECTIONS, Lemma, ScalarSpec, SequenceSpec
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree

_ZERO = Fraction(0)


class Straightened(NamedTuple):
    """Its sequences end at their cutoffs, though its indices and sums may still run to inf."""

    lemma: Lemma
    slopes: dict[str, Unknown]  # the scalar of each endless sequence that has one index


def straightened(lemma: Lemma, cutoffs: Mapping[str, int]) -> Straightened:
    """A feasible point of the outcome, continued, is one of the lemma, with the same objective."""
    endless = {spec.name: spec for spec in lemma.sequences if is_endless(spec)}
    if odd := endless.keys() ^ cutoffs.keys():
        raise InputError(
            f"the point needs a tail for just the endless sequences, and {quoted(min(odd))} differs"
        )
    slopes: dict[str, ScalarSpec] = {}
    for name, spec in endless.items():
        if len(spec.domain) == 1:
            slopes[name] = _slope(spec, {*lemma.symbols, *(s.name for s in slopes.values())})

    def continued(node: Tree) -> Tree:
        if not isinstance(node, nodes.Entry) or node.sequence not in endless:
            return node
        name = node.sequence
        return _continued(node, endless[name], Fraction(cutoffs[name]), slopes.get(name), lemma)

    change = partial(trees.rewritten, rule=continued)
    outcome = replace(
        lemma,
        scalars=(*lemma.scalars, *slopes.values()),
        sequences=tuple(_cut(spec, cutoffs.get(spec.name), lemma) for spec in lemma.sequences),
        constraints=tuple(constraint.with_sides(change) for constraint in lemma.constraints),
        objective=change(lemma.objective),
    )
    return Straightened(outcome, {name: Unknown(slope.name) for name, slope in slopes.items()})


def with_tails(lemma: Lemma, point: Vector, tails: Mapping[str, Tail]) -> tuple[Lemma, Vector]:
    """The straightened lemma, and the same point with its slopes."""
    if not tails and not any(map(is_endless, lemma.sequences)):
        return lemma, point
    outcome, slopes = straightened(lemma, {name: tail.cutoff for name, tail in tails.items()})
    for name, tail in tails.items():
        if name not in slopes and tail.slope:
            raise InputError(
                f"{symbol_text(name)} has several indices, so its last slope must be 0"
            )
        if name in slopes and slopes[name] in point:
            raise InputError(
                f"{slopes[name]} is given a value, and the statement has no such unknown"
            )
    return outcome, {**point, **{slope: tails[name].slope for name, slope in slopes.items()}}


def _slope(spec: SequenceSpec, taken: Set[str]) -> ScalarSpec:
    (lower, upper), direction = spec.bounds, DIRECTIONS[spec.monotone[0]]
    least = _ZERO if lower is not None or direction > 0 else None
    most = _ZERO if upper is not None or direction < 0 else None
    return ScalarSpec(trees.fresh_name(f"the last slope of {spec.name}", taken), (least, most))


def _cut(spec: SequenceSpec, cutoff: int | None, lemma: Lemma) -> SequenceSpec:
    if cutoff is None:
        return spec
    constants = Place(lemma.parameters, {})
    if any(span.is_endless and cutoff < constants.ends(span)[0] for span in spec.domain):
        raise InputError(f"the cutoff of {symbol_text(spec.name)} is below the start of its range")
    return ended_at(cutoff, spec)


def _continued(
    entry: nodes.Entry, spec: SequenceSpec, cutoff: Fraction, slope: ScalarSpec | None, lemma: Lemma
) -> Tree:
    """a[i] becomes a[min(i, K)] + slope·max(i − K, 0).

    Each endless index is bound by a sum of one term, whose limit must be whole, as an index must.
    """
    names = {
        axis: trees.fresh_name(f"index {axis + 1} of {spec.name}", lemma.symbols)
        for axis, span in enumerate(spec.domain)
        if span.is_endless
    }
    indices = (
        nodes.Minimum((nodes.Point(names[axis]), cutoff)) if axis in names else index
        for axis, index in enumerate(entry.indices)
    )
    value: Tree = nodes.Entry(entry.sequence, tuple(indices))
    if slope and slope.bounds != (_ZERO, _ZERO):
        beyond = nodes.Maximum((_ZERO, nodes.Difference(nodes.Point(names[0]), cutoff)))
        value = nodes.Sum((value, nodes.Product(beyond, nodes.Scalar(slope.name))))
    for axis, name in names.items():
        value = nodes.Total(name, entry.indices[axis], entry.indices[axis], value)
    return value
