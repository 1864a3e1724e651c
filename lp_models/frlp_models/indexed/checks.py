"""Refusing an index that leaves its range or is not whole, and a family that is too large."""

import math
from collections.abc import Iterator, Set
from fractions import Fraction
from typing import TYPE_CHECKING

from frlp_models.base import limits
from frlp_models.base.errors import InputError, naming
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.indexed.divergence import surely_diverges
from frlp_models.indexed.endless import (
    check_closed_forms,
    first_rows,
    first_terms,
    is_endless,
    is_endless_sum,
)
from frlp_models.indexed.linearity import looks_like_an_lp
from frlp_models.indexed.values import Place, check_finite
from frlp_models.statement.lemma import Constraint, FunctionSpec, Lemma, SequenceSpec
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import TEXT, expression_text

if TYPE_CHECKING:
    from frlp_models.indexed.rows import Places

_FIRST_VALUES = 4096
_SUMS_TRIED = 8  # rows, in which a known sum to inf must converge
_POLYNOMIAL = (
    Fraction | nodes.Parameter | nodes.Sum | nodes.Negation | nodes.Difference | nodes.Product
)


def check_indices(lemma: Lemma) -> None:
    """Of a range or a sum that runs to inf, it tries only some values. A proof covers all."""
    from frlp_models.indexed.rows import Places, rows_of

    lemma.check()
    constants = Place(lemma.parameters, {})
    for unknown in _unknowns(lemma):
        check_size(unknown, constants)
    checker = _Checker(lemma)
    for constraint in lemma.constraints:
        with naming(f"in {quoted(constraint.name)}"):
            checker.check_as_written(nodes.Sum(constraint.sides), constraint.ranges.keys())
    with naming("in the objective"):
        checker.check_as_written(lemma.objective, set())
    if looks_like_an_lp(lemma):
        check_closed_forms(lemma)
    for constraint in lemma.constraints:
        with naming(f"in {quoted(constraint.name)}"):
            count = _first_count(constraint)
            rows = rows_of(first_rows(constraint, count, lemma.parameters), lemma.parameters)
            for side in constraint.sides:
                checker.check(first_terms(side, count), rows)
            checker.check_far_out(constraint)
    with naming("in the objective"):
        goal = lemma.goal(Fraction(0))
        objective = first_terms(lemma.objective, _first_count(goal))
        checker.check(objective, Places.single(lemma.parameters))
        checker.check_far_out(goal)


def _first_count(constraint: Constraint) -> int:
    """How many values of each endless index, and terms of each sum to inf, are quick to try."""
    totals = sum(isinstance(node, nodes.Total) for node in trees.walk(constraint.slack))
    return max(round(_FIRST_VALUES ** (1 / max(len(constraint.ranges) + totals, 1))), 2)


def check_size(unknown: FunctionSpec | SequenceSpec, constants: Place) -> None:
    ends = [constants.ends(domain) for domain in unknown.domain if domain.is_range]
    count = math.prod(max(hi - lo + 1, 0) for lo, hi in ends if hi is not None)
    if count > limits.FAMILY_ROWS:
        raise InputError(
            f"{symbol_text(unknown.name)} has {count:,} entries, and the limit is "
            f"{limits.FAMILY_ROWS:,}"
        )


def empty_family_notes(lemma: Lemma) -> Iterator[str]:
    """A family with no rows is allowed, as "for all j < i" is at k = 1. It may be a slip, too."""
    from frlp_models.indexed.rows import rows_of

    for constraint in lemma.constraints:
        if not is_endless(constraint) and not rows_of(constraint, lemma.parameters).count:
            yield empty_family_note(constraint.name)


def empty_family_note(name: str) -> str:
    return f"{quoted(name)} has no rows, so it asks for nothing"


def _unknowns(lemma: Lemma) -> list[FunctionSpec | SequenceSpec]:
    return [*lemma.functions, *lemma.sequences]


class _Checker:
    def __init__(self, lemma: Lemma) -> None:
        self._lemma = lemma
        self._domains = {unknown.name: unknown.domain for unknown in _unknowns(lemma)}

    def check_as_written(self, tree: Tree, indices: Set[str]) -> None:
        """What must be whole has no unknown and no real point, whatever rows there are."""
        if isinstance(tree, nodes.Derivative) and self._domains[tree.function][tree.axis].is_range:
            raise InputError(
                f"{symbol_text(tree.function)} has no derivative along an integer argument: "
                "write the difference of two neighbours"
            )
        for part in self._whole_parts(tree):
            real = [point for point in trees.free_points(part) if point not in indices]
            if real or trees.has_unknown(part):
                cause = f"the real point {symbol_text(real[0])}" if real else "an unknown"
                raise InputError(
                    f"{expression_text(tree)} needs a whole number where it has {cause}"
                    + ": take an integer from model.index, or from total" * bool(real)
                )
            for total in (node for node in trees.walk(part) if isinstance(node, nodes.Total)):
                check_finite(total)
        if isinstance(tree, nodes.Total):
            indices = {*indices, tree.variable}
        for child in trees.children(tree):
            self.check_as_written(child, indices)

    def _whole_parts(self, node: Tree) -> list[Tree]:
        match node:
            case nodes.Total(_, lo, hi):
                return [lo, hi]
            case nodes.Binomial() | nodes.Factorial():
                return list(trees.children(node))
            case nodes.Entry() | nodes.Call() | nodes.Derivative():
                pairs = zip(trees.children(node), self._domains[trees.name_of(node)], strict=True)
                return [argument for argument, domain in pairs if domain.is_range]
        return []

    def check(self, tree: Tree, places: "Places") -> None:
        if not places.count:
            return
        match tree:
            case nodes.Total():
                self._check_total(tree, places)
                return
            case nodes.Entry() | nodes.Call() | nodes.Derivative():
                self._check_arguments(tree, places)
            case nodes.Binomial(n, k):
                _check_count(n, places)
                places.whole(k, "the lower number of a binomial")
            case nodes.Factorial(n):
                _check_count(n, places)
            case nodes.Quotient():
                _check_divisor(tree, places)
        for child in trees.children(tree):
            self.check(child, places)

    def check_far_out(self, constraint: Constraint) -> None:
        from frlp_models.indexed.far_places import FarPlaces

        if not (is_endless(constraint) or any(map(is_endless_sum, trees.walk(constraint.slack)))):
            return
        for part, places in FarPlaces(self._lemma, constraint, _first_count(constraint)).parts():
            match part:
                case nodes.Entry(name, indices):
                    for index, domain in zip(indices, self._domains[name], strict=True):
                        _check_far_index(part, index, domain, places)
                case nodes.Quotient():
                    _check_divisor(part, places)
                case nodes.Total() if is_endless_sum(part) and not trees.has_unknown(part):
                    _check_converges(part, places)

    def _check_total(self, total: nodes.Total, places: "Places") -> None:
        if not trees.has_unknown(total):  # a known sum is computed once for all rows that share it
            places, _ = places.distinct(total)
        self.check(total.body, places.terms(total).places)

    def _check_arguments(
        self, unknown: nodes.Entry | nodes.Call | nodes.Derivative, places: "Places"
    ) -> None:
        domains = self._domains[trees.name_of(unknown)]
        for argument, domain in zip(trees.children(unknown), domains, strict=True):
            if domain.is_range:
                _check_in_range(unknown, argument, domain, places)


def _check_in_range(unknown: Tree, index: Tree, domain: Domain, places: "Places") -> None:
    values = places.whole(index, f"an index of {expression_text(unknown)}")
    lo, hi = Place(places.parameters, {}).ends(domain)
    is_outside = values < lo if hi is None else (values < lo) | (values > hi)
    if not is_outside.any():
        return
    position = int(is_outside.argmax())
    place, value = places.at(position), int(values[position])
    if trees.free_points(index):
        advice = "leave those values out, with `where` or the limits of the sum"
    elif value < 0:
        advice = "an index does not count from the end"
    else:
        advice = "both ends of a range are included, and it starts where it was declared to"
    raise InputError(
        f"{expression_text(unknown)} has the index {value}, outside {TEXT.domain(domain)}"
        f"{place.text(index, *domain.finite_ends).replace(' at', ', at', 1)}: {advice}"
    )


def _check_far_index(entry: Tree, index: Tree, domain: Domain, places: "Places") -> None:
    """It may be past the limit on an index here, and that alone is no fault."""
    is_outside = places.signs(nodes.Difference(index, domain.lo)) < 0
    if not domain.is_endless:
        is_outside |= places.signs(nodes.Difference(index, domain.hi)) > 0
    if is_outside.any():
        _check_in_range(entry, index, domain, places.take(is_outside.nonzero()[0][:1]))


def _check_converges(total: nodes.Total, places: "Places") -> None:
    distinct, _ = places.distinct(total)
    for place in map(distinct.at, range(min(distinct.count, _SUMS_TRIED))):
        if surely_diverges(total, place):
            raise InputError(
                f"{expression_text(total)} does not converge{place.text(total)}: its terms "
                "must tend to 0"
            )


def _check_divisor(quotient: nodes.Quotient, places: "Places") -> None:
    """Only a polynomial in the indices is quick to test. Any other is left to the proof."""
    divisor = quotient.divisor
    has_only_indices = set(trees.free_points(divisor)) <= places.indices.keys()
    is_polynomial = all(isinstance(node, _POLYNOMIAL | nodes.Point) for node in trees.walk(divisor))
    if has_only_indices and is_polynomial and len(zeros := places.zeros(divisor)):
        place = places.at(int(zeros[0]))
        raise InputError(f"{expression_text(quotient)} divides by zero{place.text(divisor)}")


def _check_count(n: Tree, places: "Places") -> None:
    values = places.whole(n, "the n of a binomial or a factorial")
    for position in values.argmin(), values.argmax():
        places.at(int(position)).count(n)
