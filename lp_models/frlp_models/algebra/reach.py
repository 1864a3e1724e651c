"""Refusing an argument or a limit that can leave its domain."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition, place_with_less
from frlp_models.algebra.expansion import Scope
from frlp_models.algebra.written_back import place_tree
from frlp_models.base.errors import InputError
from frlp_models.base.names import symbol_text
from frlp_models.base.time_limit import budget_in_force
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.domains import Domain
from frlp_models.syntax.nodes import Tree
from frlp_models.syntax.printing import expression_text

_ZERO, _ONE = Argument.constant(0), Argument.constant(1)


class _Span(NamedTuple):
    variable: str
    limits: tuple[Argument, Argument]


class _Use(NamedTuple):
    """An argument or a limit, as it is written."""

    tree: Tree
    domain: Domain  # in which it must stay
    owner: str  # the function or the variable that has this domain
    scope: Scope
    spans: tuple[_Span, ...]  # of the integrals around it, from the outermost


class _Extreme(NamedTuple):
    """An argument, with each variable that it has at one of that variable's limits."""

    argument: Argument
    chosen: tuple[tuple[str, Argument], ...] = ()  # from the outermost integral


def check_reach(tree: Tree, scope: Scope, conditions: Sequence[Condition]) -> None:
    """Each argument and each limit stays in its domain, wherever the conditions hold."""
    for use in _uses(tree, scope, ()):
        share = use.scope.argument(use.tree, use.domain)
        # Each point is in [0, 1], and so is each variable, as the limits of its integral are.
        if share.least >= 0 and share.greatest <= 1:
            continue
        if (place := _place_outside(share, use, conditions)) is not None:
            raise InputError(_explained(use, share, place))


def check_limits(binder: nodes.Binder, inside: Scope, conditions: Sequence[Condition]) -> None:
    """From its lower limit up to its upper one, its variable stays in its domain."""
    domain = inside.domain_of(binder.variable)
    lo, hi = inside.limits(binder)
    ways_out = [(binder.lo, lo, (lo, _ZERO))]
    if not domain.is_endless:
        ways_out.append((binder.hi, hi, (_ONE, hi)))
    for limit, share, (lesser, greater) in ways_out:
        if (place := place_with_less(conditions, lesser, greater)) is not None:
            place = dict.fromkeys(share.points, Fraction(1, 2)) | place
            use = _Use(limit, domain, binder.variable, inside, ())
            raise InputError(_explained(use, share, place))


def _uses(tree: Tree, scope: Scope, spans: tuple[_Span, ...]) -> Iterator[_Use]:
    if isinstance(tree, nodes.Call | nodes.Derivative):
        for axis, x in enumerate(tree.arguments):
            yield _Use(x, scope.domain_along(tree.function, axis), tree.function, scope, spans)
    elif isinstance(tree, nodes.Binder):
        y, inside = tree.variable, scope.inside(tree)
        yield from (_Use(x, inside.domain_of(y), y, inside, spans) for x in (tree.lo, tree.hi))
        yield from _uses(tree.body, inside, (*spans, _Span(y, inside.limits(tree))))
    else:
        for child in trees.children(tree):
            yield from _uses(child, scope, spans)


def _place_outside(
    argument: Argument, use: _Use, conditions: Sequence[Condition]
) -> dict[str, Fraction] | None:
    """An argument is affine in each variable, so it is most extreme at one of its limits."""
    extremes = [_Extreme(argument)]
    for y, limits in reversed(use.spans):
        found = (
            _Extreme(x.substituted({y: end}), ((y, end), *chosen) if y in x.points else chosen)
            for x, chosen in budget_in_force().in_time(extremes)
            for end in limits
        )
        extremes = list({extreme.argument: extreme for extreme in found}.values())
    for x, chosen in extremes:
        ways_out = [(x, _ZERO)] if use.domain.is_endless else [(_ONE, x), (x, _ZERO)]
        for lesser, greater in ways_out:
            if (place := place_with_less(conditions, lesser, greater)) is not None:
                needed = {*argument.points, *(p for _, end in chosen for p in end.points)}
                place = dict.fromkeys(needed, Fraction(1, 2)) | place
                for y, end in chosen:
                    place[y] = end.value(place)
                return place
    return None


def _explained(use: _Use, share: Argument, place: dict[str, Fraction]) -> str:
    def text(x: Fraction, domain: Domain) -> str:
        return expression_text(place_tree(Argument.constant(x), domain, use.scope))

    fault = f"{expression_text(use.tree)} leaves the domain of {symbol_text(use.owner)}"
    advice = "keep it inside with `where`, or widen the domain"
    # A share of a half-line is one of its sketch, whose numbers mean nothing to a reader.
    if any(use.scope.domain_of(p).is_endless for p in place):
        return f"{fault}{' far out' * (share.value(place) > 1)}: {advice}"
    at = (f"{symbol_text(p)} = {text(place[p], use.scope.domain_of(p))}" for p in sorted(place))
    return f"{fault}: at {', '.join(at)} it is {text(share.value(place), use.domain)}; {advice}"
