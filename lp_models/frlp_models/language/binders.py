"""The terms that bind a variable between two limits: integrals, infima, suprema and sums."""

from collections.abc import Callable

from frlp_models.base.errors import InputError
from frlp_models.base.misuse import with_usage
from frlp_models.language.callers import must_be_used
from frlp_models.language.expression import (
    Expression,
    Value,
    end_of,
    expression_of,
    is_function,
    tree_of,
)
from frlp_models.language.sequences import UnknownSequence
from frlp_models.language.variables import new_point, takes, variable_name
from frlp_models.syntax import nodes, trees


@must_be_used
@with_usage
def integral(integrand: Callable[[Expression], Value], lo: Value, hi: Value) -> Expression:
    """The integral ∫ integrand(y) dy from lo to hi. It changes sign if lo is above hi.

    Args:
        integrand: An unknown function of one argument, or any callable that makes an expression of
            the variable. Integrals may nest.
        lo: The lower limit: any expression.
        hi: The upper limit: the same, or `inf`.

    Example:
        >>> model = Model("m")
        >>> g, p = model.function("g", bounds=(0, 1)), model.point("p")
        >>> integral(lambda z: z * g(1 - z), 0, p)
        integral(z*g(1 - z), z = 0..p)
    """
    return _bound(nodes.Integral, integrand, lo, hi)


@must_be_used
@with_usage
def infimum(function: Callable[[Expression], Value], lo: Value, hi: Value) -> Expression:
    """The infimum of function(y) over lo ≤ y ≤ hi. It is linear on the larger side.

    Args:
        function: An unknown function of one argument, or any callable that makes an expression of
            the variable.
        lo: The lower limit: any expression.
        hi: The upper limit: the same, or `inf`.

    Example:
        >>> model = Model("m")
        >>> g, p = model.function("g", bounds=(0, 1)), model.point("p")
        >>> infimum(lambda t: 1 - g(t) + t, 0, p)
        inf(1 - g(t) + t, t = 0..p)
    """
    return _bound(nodes.Infimum, function, lo, hi)


@must_be_used
@with_usage
def supremum(function: Callable[[Expression], Value], lo: Value, hi: Value) -> Expression:
    """The supremum of function(y) over lo ≤ y ≤ hi. It is linear on the smaller side.

    Args:
        function: An unknown function of one argument, or any callable that makes an expression of
            the variable.
        lo: The lower limit: any expression.
        hi: The upper limit: the same, or `inf`.

    Example:
        >>> model = Model("m")
        >>> g, p = model.function("g", bounds=(0, 1)), model.point("p")
        >>> supremum(lambda t: g(t) - t, p, 1)
        sup(g(t) - t, t = p..1)
    """
    return _bound(nodes.Supremum, function, lo, hi)


@must_be_used
@with_usage
def total(
    term: UnknownSequence | Callable[[Expression], Value], lo: Value, hi: Value
) -> Expression:
    """The sum of term(m) over the integers m from lo to hi, both included. It is 0 if hi < lo.

    Args:
        term: A sequence of one index, or any callable that makes an expression of the variable.
            Sums may nest.
        lo: The lower limit: a whole number, which may have indices and parameters.
        hi: The upper limit: the same, or `inf`.

    Example:
        >>> model = Model("m")
        >>> a, i = model.sequence("a", (1, 9), (0, None)), model.index("i", (1, 9))
        >>> total(a, 1, i - 1) + total(lambda j: a[j] / j, i, 9)
        sum(a[m], m = 1..(i - 1)) + sum(a[j]/j, j = i..9)
    """
    if isinstance(term, UnknownSequence):
        return _bound(nodes.Total, lambda m: term[m], lo, hi)
    if not is_function(term):
        raise InputError("total takes a sequence or a callable, as in total(lambda m: a[m], 1, k)")
    return _bound(nodes.Total, term, lo, hi)


def _bound(
    kind: type[nodes.Binding], function: Callable[[Expression], Value], lo: Value, hi: Value
) -> Expression:
    """The node that binds the function's variable."""
    word = kind.__name__.lower()
    if not is_function(function):
        raise InputError(f"{word} takes a callable, as in {word}(lambda y: y * g(y), 0, 1)")
    if not takes(function, 1):
        raise InputError(
            f"{word} takes a function of one variable: for two, nest it, as in "
            f"{word}(lambda x: {word}(lambda y: ..., lo, hi), lo, hi)"
        )
    wanted = variable_name(function, default="m" if kind is nodes.Total else "y")
    placeholder = new_point(wanted)  # the name is chosen once the body is known
    parts = end_of(lo), end_of(hi), tree_of(function(Expression(placeholder)))
    whole = nodes.Sum(parts)
    name = trees.fresh_name(wanted, trees.variables(whole).union(trees.free_points(whole)))
    renamed = (trees.with_points(part, {placeholder.name: nodes.Point(name)}) for part in parts)
    return expression_of(kind(name, *renamed))
