"""The LP that says by how much some constraints can be met, or are missed.

Each gets a term rate·(level − centre) that makes it harder as a scalar, the level, improves. With
the level as the objective, they can be met just if the optimum is as good as the centre. If they
come from fixing α at the centre, and the rate is what they gain from α, that is Newton's step.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from frlp_models.statement.lemma import Constraint, ScalarSpec
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import holds
from frlp_models.syntax import nodes, trees
from frlp_models.syntax.nodes import Tree


class Level(NamedTuple):
    name: str  # of a scalar that no constraint holds
    centre: Fraction
    rate: Fraction
    cap: Fraction  # its best value, which keeps the LP bounded


class WithMargin(NamedTuple):
    lemma: LinearLemma
    other_halves: Mapping[str, str]  # the name of each equality's `<=`, to that of the equality


def with_margin(linear: LinearLemma, factors: Mapping[str, Tree], level: Level) -> WithMargin:
    """In each constraint that has a factor for it, by name. An equality becomes two halves."""
    scalar = nodes.Scalar(level.name)
    gain = nodes.Product(linear.sign * level.rate, nodes.Difference(scalar, level.centre))
    constraints, other_halves = [], {}
    for c in linear.constraints:
        if c.name not in factors:
            constraints.append(c)
            continue
        margin = nodes.Product(factors[c.name], gain)
        if c.relation != "<=":
            constraints.append(replace(c, relation=">=", right=nodes.Sum((c.right, margin))))
        if c.relation == "==":
            name = trees.fresh_name(f"{c.name}, from above", linear.constraint_names)
            other_halves[name], c = c.name, replace(c, name=name)
        if c.relation != ">=":
            constraints.append(replace(c, relation="<=", left=nodes.Sum((c.left, margin))))
    capped = ScalarSpec(level.name, (None, level.cap) if linear.sign > 0 else (level.cap, None))
    scalars = tuple(capped if spec.name == level.name else spec for spec in linear.scalars)
    lemma = replace(
        linear, scalars=scalars, constraints=tuple(constraints), objective=scalar, written=None
    )
    return WithMargin(lemma, other_halves)


def names_holding(constraints: tuple[Constraint, ...], scalar: str) -> frozenset[str]:
    return frozenset(c.name for c in constraints if holds(c.slack, scalar))


def evenly(names: Iterable[str]) -> dict[str, Tree]:
    """The factors that give these constraints the same margin everywhere."""
    return dict.fromkeys(names, Fraction(1))


def short(value: float, digits: int = 12) -> Fraction:
    return Fraction(f"{value:.{digits}g}")
