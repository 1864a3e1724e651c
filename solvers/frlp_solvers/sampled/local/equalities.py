"""Equalities of scalars that are not linear, as in the recurrence a[i + 1] == a[i]·(1 − q[i]).

Rounding breaks them. So each is solved exactly for one of its scalars, in an order in which none
changes an earlier one.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from frlp_models.algebra import constants
from frlp_models.base.errors import InputError, NotLinear
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree
from frlp_solvers.functions.rounding import inner_range
from frlp_solvers.sampled.linearity import is_affine

_IRRATIONAL = nodes.Exp | nodes.Log | nodes.Sqrt | nodes.Sin | nodes.Cos | nodes.Pi
_NOT_OF_SCALARS = nodes.Point | nodes.Call | nodes.Derivative | nodes.Binder


class Definition(NamedTuple):
    equality: Constraint
    scalars: Sequence[str]  # it is linear in each, and no earlier equality has any of them


def definitions_in(statement: LinearLemma) -> list[Definition]:
    """In their order. Raises `NotLinear` if an equality that needs to be among them is not."""
    names = {scalar.name for scalar in statement.scalars}
    equalities = {c.name: c for c in statement.constraints if c.relation == "=="}
    curved = [
        name
        for name, equality in equalities.items()
        if statement.encloses(equality) and not is_affine(equality.slack, names)
    ]
    pending = {name: _scalars_in(equality) for name, equality in equalities.items()}
    uses = Counter(scalar for scalars in pending.values() for scalar in scalars)
    last_first: list[Definition] = []
    while left := [name for name in curved if name in pending]:
        found = (
            Definition(equalities[name], [*_solvable(equalities[name], pending[name], uses)])
            for name in reversed(pending)
        )
        if not (last := next((each for each in found if each.scalars), None)):
            raise NotLinear(
                f"{statement.obstacle(equalities[left[0]])}, and its == gives no scalar as a "
                "fraction in the others, so no search can meet it exactly: "
                "keep the one direction that the analysis needs"
            )
        last_first.append(last)
        uses.subtract(pending.pop(last.equality.name))
    return last_first[::-1]


def with_definitions_met(
    statement: LinearLemma, scalars: Mapping[str, Fraction]
) -> dict[str, Fraction]:
    """Each equality changes the scalar that it needs to change least, within its bounds."""
    values = dict(scalars)
    bounds = {scalar.name: scalar.bounds for scalar in statement.scalars}
    for equality, choices in definitions_in(statement):
        changes = {}
        for name in choices:
            with suppress(InputError, ZeroDivisionError):  # then the checker will say so
                here = _value(statement, equality.slack, values)
                ahead = _value(statement, equality.slack, {**values, name: values[name] + 1})
                change = here / (here - ahead)
                lo, hi = inner_range(statement, bounds[name])
                if (lo is None or lo <= values[name] + change) and (
                    hi is None or values[name] + change <= hi
                ):
                    changes[name] = change
        if changes:
            name = min(changes, key=lambda name: abs(changes[name]))
            values[name] += changes[name]
    return values


def _scalars_in(equality: Constraint) -> list[str]:
    found = (node.name for node in trees.walk(equality.slack) if isinstance(node, nodes.Scalar))
    return list(dict.fromkeys(found))


def _solvable(equality: Constraint, scalars: Sequence[str], uses: Counter[str]) -> Iterator[str]:
    """The scalars that no other equality has, and for which this one gives a fraction."""
    own = [name for name in scalars if uses[name] == 1]
    if own and not trees.contains(equality.slack, _IRRATIONAL | _NOT_OF_SCALARS):
        yield from (name for name in own if is_affine(equality.slack, {name}))


def _value(statement: LinearLemma, tree: Tree, scalars: Mapping[str, Fraction]) -> Fraction:
    def put_in(node: Tree) -> Tree:
        return scalars[node.name] if isinstance(node, nodes.Scalar) else node

    constant = statement.scope.constant(trees.rewritten(tree, put_in), "a side of an equality")
    return constants.enclose(constant)[0]
