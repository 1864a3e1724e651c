"""What may stand where an index or a sum runs to inf. format-endless.md has the reasons.

A variable *runs* if it is an endless index, or that of a sum whose length has no bound.
"""

from collections.abc import Iterator, Mapping, Set
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product
from typing import TypeGuard

from frlp_models.base import limits
from frlp_models.base.errors import InputError, naming
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.indexed.values import Place
from frlp_models.statement.lemma import Constraint, Lemma, SequenceSpec
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_ADDING = nodes.Sum | nodes.Difference | nodes.Negation


def is_endless(family: SequenceSpec | Constraint) -> bool:
    ranges = family.ranges.values() if isinstance(family, Constraint) else family.domain
    return any(span.is_endless for span in ranges)


def is_endless_sum(tree: Tree) -> bool:
    return isinstance(tree, nodes.Total) and isinstance(tree.hi, nodes.Infinity)


def is_endless_sum_of_unknowns(tree: Tree) -> TypeGuard[nodes.Total]:
    return is_endless_sum(tree) and trees.has_unknown(tree)


def has_endless_range(lemma: Lemma) -> bool:
    return any(domain.is_range and domain.is_endless for domain in lemma.domains)


def runs_to_inf(lemma: Lemma) -> bool:
    """Whether a range does, or a sum that has an unknown."""
    parts = trees.walk(nodes.Sum(tuple(lemma.expressions)))
    return has_endless_range(lemma) or any(map(is_endless_sum_of_unknowns, parts))


def cases_of(tree: Tree) -> Iterator[Tree]:
    """With one option for each min or max of unknowns that is in no sum, in every combination."""
    if isinstance(tree, nodes.Total) or not trees.has_unknown(tree):
        yield tree
    elif isinstance(tree, nodes.Extreme):
        yield from (case for option in tree.options for case in cases_of(option))
    else:
        parts = (islice(cases_of(c), limits.ENDLESS_CASES + 1) for c in trees.children(tree))
        yield from (trees.with_children(tree, chosen) for chosen in product(*parts))


def ended_at(last: int, spec: SequenceSpec) -> SequenceSpec:
    ranges = (replace(span, hi=Fraction(last)) if span.is_endless else span for span in spec.domain)
    return replace(spec, domain=tuple(ranges))


def first_rows(
    constraint: Constraint, count: int, parameters: Mapping[str, Fraction]
) -> Constraint:
    """With so many values of each endless index."""

    def cut(span: Domain) -> Domain:
        start, end = Place(parameters, {}).ends(span)
        return replace(span, hi=Fraction(start + count - 1)) if end is None else span

    return constraint.with_domains({name: cut(span) for name, span in constraint.ranges.items()})


def first_terms(tree: Tree, count: int) -> Tree:
    """With so many terms of each sum to inf."""

    def cut(node: Tree) -> Tree:
        if isinstance(node, nodes.Total) and is_endless_sum(node):
            return replace(node, hi=nodes.Sum((node.lo, Fraction(count - 1))))
        return node

    return trees.rewritten(tree, cut)


def check_closed_forms(lemma: Lemma) -> None:
    """Refuse, by name, each part that has no closed form for large indices."""
    forms = _ClosedForms(lemma.parameters)
    for constraint in lemma.constraints:
        with naming(f"in {quoted(constraint.name)}"):
            forms.check_constraint(constraint)
    with naming("in the objective"):
        forms.check(lemma.objective, set(), set())


class _ClosedForms:
    def __init__(self, parameters: Mapping[str, Fraction]) -> None:
        self._constants = Place(parameters, {})

    def check_constraint(self, constraint: Constraint) -> None:
        running = {name for name, span in constraint.ranges.items() if span.is_endless}
        for side in constraint.sides:
            self.check(side, running, set())
        for pair in *constraint.where, *constraint.strictly, *constraint.unequal:
            _check_compared(pair, running)
        if running:
            totals = (
                node for node in trees.walk(constraint.slack) if isinstance(node, nodes.Total)
            )
            for total in totals:
                _check_no_extreme(total)
            if next(islice(cases_of(constraint.slack), limits.ENDLESS_CASES, None), None):
                raise InputError(
                    f"its minima and maxima of unknowns have more than {limits.ENDLESS_CASES} "
                    "cases: give some of them a sequence of their own"
                )

    def check(self, tree: Tree, running: Set[str], summed: Set[str]) -> None:
        """`summed` has those of the running variables that belong to sums."""
        if isinstance(tree, nodes.Total):
            self._check_total(tree, running, summed)
            return
        if _has(tree, running):
            self._check_node(tree, running, summed)
        for child in trees.children(tree):
            self.check(child, running, summed)

    def _check_total(self, total: nodes.Total, running: Set[str], summed: Set[str]) -> None:
        for limit in total.lo, total.hi:
            _check_linear(limit, total, running)
            self.check(limit, running, summed)
        if is_endless_sum(total):
            _check_no_extreme(total)
        if is_endless_sum(total) or _has(nodes.Sum((total.lo, total.hi)), running):
            running = {*running, total.variable}
            if _has(total.lo, summed) or not self._has_one_length(total):
                summed = {*summed, total.variable}
        self.check(total.body, running, summed)

    def _has_one_length(self, total: nodes.Total) -> bool:
        """As from x to x + 2, by a few values. The proof does not rest on this."""
        length = nodes.Difference(total.hi, total.lo)
        names = trees.free_points(length)
        places = [dict.fromkeys(names, 1) | {name: far} for name in names for far in (1, 10**3)]
        try:
            return len({replace(self._constants, indices=at).value(length) for at in places}) == 1
        except InputError:
            return False

    def _check_node(self, node: Tree, running: Set[str], summed: Set[str]) -> None:
        match node:
            case nodes.Entry(_, indices):
                for index in indices:
                    _check_linear(index, node, running)
            case nodes.Exp(exponent):
                self._check_exponent(exponent, node, running)
            case nodes.Power(_, exponent) if _has(exponent, running):
                self._check_exponential(node, running)
            case nodes.Power(base, exponent):
                degree = self._at_one(exponent)
                if degree is None or degree.denominator != 1 or abs(degree) > limits.ENDLESS_DEGREE:
                    advice = f"a power must be whole, and at most {limits.ENDLESS_DEGREE}"
                    raise _refusal(node, running, advice)
                if degree < 0:
                    _check_divisor(base, node, summed)
            case nodes.Quotient(_, divisor):
                _check_divisor(divisor, node, summed)
            case nodes.Binomial(n, k) if not _has(k, running):
                _check_linear(n, node, running)
            case nodes.Minimum(options) | nodes.Maximum(options) if not trees.has_unknown(node):
                _check_compared(options, running)
            case nodes.Point() | nodes.Product() | nodes.Minimum() | nodes.Maximum():
                pass
            case _ if not isinstance(node, _ADDING):
                advice = "only polynomials, quotients and powers such as 2**-i have one"
                raise _refusal(node, running, advice)

    def _check_exponential(self, power: nodes.Power, running: Set[str]) -> None:
        self._check_exponent(power.exponent, power, running)
        base = power.base
        value = self._at_one(base.exponent if isinstance(base, nodes.Exp) else base)
        is_constant = not trees.free_points(base)
        is_negative = is_constant and not isinstance(base, nodes.Exp) and (value or 0) <= 0
        if _has(base, running) or (is_constant and value is None) or is_negative:
            raise _refusal(power, running, "the base must be a positive rational, or e")
        if not isinstance(base, nodes.Exp) and not self._rises_by_wholes(power.exponent, running):
            raise _refusal(power, running, "the exponent must have whole multiples of the indices")

    def _rises_by_wholes(self, exponent: Tree, running: Set[str]) -> bool:
        start = self._at_one(exponent)
        for name in running:
            further = trees.with_points(exponent, {name: Fraction(2)})
            if ((self._at_one(further) or 0) - (start or 0)).denominator != 1:
                return False
        return True

    def _check_exponent(self, exponent: Tree, owner: Tree, running: Set[str]) -> None:
        _check_linear(exponent, owner, running)
        if trees.contains(exponent, nodes.Exp | nodes.Log | nodes.Sqrt | nodes.Trigonometric):
            raise _refusal(owner, running, "the numbers in the exponent must be rational")

    def _at_one(self, tree: Tree) -> Fraction | None:
        """Where each index is 1. None if it is not rational there."""
        try:
            ones = dict.fromkeys(trees.free_points(tree), 1)
            return replace(self._constants, indices=ones).value(tree)
        except InputError:
            return None


def _has(tree: Tree, variables: Set[str]) -> bool:
    return not variables.isdisjoint(trees.free_points(tree))


def _is_linear(tree: Tree, running: Set[str]) -> bool:
    """In the running variables, piece by piece."""
    if not _has(tree, running) or isinstance(tree, nodes.Point):
        return True
    parts = trees.children(tree)
    match tree:
        case nodes.Product(a, b) if _has(a, running) and _has(b, running):
            return False
        case nodes.Quotient(_, divisor) if _has(divisor, running):
            return False
    is_allowed = isinstance(tree, _ADDING | nodes.Extreme | nodes.Product | nodes.Quotient)
    return is_allowed and all(_is_linear(part, running) for part in parts)


def _check_linear(part: Tree, owner: Tree, running: Set[str]) -> None:
    if not _is_linear(part, running):
        raise _refusal(owner, running, f"{expression_text(part)} must be linear in the indices")


def _check_compared(sides: tuple[Tree, ...], running: Set[str]) -> None:
    """No finite number of cones follows a curve such as y = x²."""
    several = len(running & set(trees.free_points(nodes.Sum(sides)))) > 1
    for side in sides:
        if several and not _is_linear(side, running):
            raise _refusal(side, running, "what compares two such indices must be linear in them")


def _check_divisor(divisor: Tree, owner: Tree, summed: Set[str]) -> None:
    """A sum has a closed form only if its variable is in no divisor, but for an exponent."""
    if not _has(divisor, summed) or isinstance(divisor, nodes.Exp):
        return
    if isinstance(divisor, nodes.Power) and not _has(divisor.base, summed):
        return
    if not isinstance(divisor, nodes.Product | nodes.Quotient | nodes.Negation):
        raise _refusal(owner, summed, "a sum can divide only by a power such as 2**m")
    for part in trees.children(divisor):
        _check_divisor(part, owner, summed)


def _check_no_extreme(total: nodes.Total) -> None:
    for node in trees.walk(total.body):
        if isinstance(node, nodes.Extreme) and trees.has_unknown(node):
            raise InputError(
                f"{expression_text(node)} cannot stand in a sum where an index or the sum runs to "
                "inf: give it a sequence of its own, with a constraint for each option"
            )


def _refusal(part: Tree, running: Set[str], advice: str) -> InputError:
    name = symbol_text(next(point for point in trees.free_points(part) if point in running))
    return InputError(f"{expression_text(part)} has no closed form as {name} runs to inf: {advice}")
