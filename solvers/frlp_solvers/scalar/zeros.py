"""Edges of a constraint's domain on which both of its sides are zero, whatever the unknowns are.

In ∫₀ᵖ f ≤ α·∫₀ᵖ g there can be no margin at p = 0. So the margin is made to vanish there too.
"""

from collections.abc import Iterator
from fractions import Fraction

from frlp_models.algebra import domain
from frlp_models.approximations.stations import at_value
from frlp_models.base.errors import InputError
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.products import holds
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree


def margin_factors(lemma: LinearLemma, scalar: str, values: list[Fraction]) -> dict[str, Tree]:
    """For each constraint that holds the scalar: the product of the distances from such edges.

    A slack that is zero at two values of the scalar is zero at all.
    """
    linears = [at_value(lemma, scalar, value) for value in values]
    return {
        c.name: _product(_distances(c, linears))
        for c in lemma.constraints
        if holds(c.slack, scalar)
    }


def _product(factors: Iterator[Tree]) -> Tree:
    product: Tree = Fraction(1)
    for factor in factors:
        product = nodes.Product(product, factor)
    return product


def _distances(constraint: Constraint, linears: list[LinearLemma]) -> Iterator[Tree]:
    forms = [i.form for linear in linears for i in linear.inequalities if i.name == constraint.name]
    edges = list(constraint.where)
    for point in constraint.points:
        lo, hi = constraint.domain_of(point).lo, constraint.domain_of(point).hi
        edges += (lo, nodes.Point(point)), (nodes.Point(point), hi)
    conditions, scope = linears[0].conditions(constraint), linears[0].scope_of(constraint)
    for lesser, greater in edges:
        try:
            on_edge = domain.forced_points([*conditions, scope.condition(greater, lesser)])
        except InputError:  # the other conditions keep the points away from this edge
            continue
        if on_edge and not any(form.substituted(on_edge).terms for form in forms):
            yield nodes.Difference(greater, lesser)
