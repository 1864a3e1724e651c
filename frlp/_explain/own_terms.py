"""The dual weights of a linear lemma, in the terms of the lemma as it was written."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from frlp_models.base.names import symbol_text
from frlp_models.reductions.steps import Derivation
from frlp_models.syntax import trees
from frlp_models.syntax.printing import expression_text
from frlp_solvers.binding.loosened import Weights
from frlp_solvers.binding.measure import Measure


def in_own_terms(weights: Weights, derivation: Derivation) -> Weights:
    """Without the definitions of auxiliaries, which only pass weight on to other conditions."""
    constraints = {
        constraint.name: _over(tuple(constraint.points), weights.constraints[constraint.name])
        for constraint in derivation.written.constraints
    }
    declarations = dict(_declarations(weights, derivation))
    return weights._replace(constraints=constraints, declarations=declarations)


def _over(points: tuple[str, ...], measure: Measure) -> Measure:
    """Summed over the points that frlp added to the constraint."""
    if points == measure.points:
        return measure
    kept = measure.places[:, [measure.points.index(point) for point in points]]
    places, groups = np.unique(np.nan_to_num(kept, nan=-1), axis=0, return_inverse=True)
    return Measure(
        points,
        np.where(places < 0, np.nan, places),
        np.bincount(groups.ravel(), measure.weights, len(places)).astype(float),
        measure.cells,
        measure.coarser and _over(points, measure.coarser),
        tuple(map(measure.axis, points)),
    )


def _declarations(weights: Weights, derivation: Derivation) -> Iterator[tuple[str, Measure]]:
    """An auxiliary's bound may take the weight of the user's own, so it stays, as its term's."""
    steps = {symbol_text(step.auxiliary): step for step in derivation.steps if step.auxiliary}
    for text, measure in weights.declarations.items():
        name, _, condition = text.partition(" ")
        if name not in steps:
            yield text, measure
        elif condition.startswith(("<=", ">=")):
            term, points = steps[name].term, tuple(trees.free_points(steps[name].replacement))
            yield f"{expression_text(term)} {condition}", replace(measure, points=points)
