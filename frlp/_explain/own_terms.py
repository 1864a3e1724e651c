"""The dual weights of a linear lemma, in the terms of the lemma as it was written."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from frlp_models.base.names import symbol_text
from frlp_models.reductions.steps import Derivation
from frlp_models.statement.subject import Subject
from frlp_models.syntax import trees
from frlp_models.syntax.printing import expression_text
from frlp_solvers.binding.loosened import Weights
from frlp_solvers.binding.measure import Measure


def in_own_terms(weights: Weights, derivation: Derivation) -> Weights:
    """Without the definitions of auxiliaries, which only pass weight on to other conditions."""
    constraints = {
        constraint.name: _over(tuple(constraint.points), weights.constraints[constraint.name])
        for constraint in derivation.written.constraints
        if constraint.name in weights.constraints  # all of it may lie beyond a cutoff
    }
    declarations = dict(_declarations(weights, derivation))
    return weights._replace(constraints=constraints, declarations=declarations)


def with_tails(own: Weights, weights: Weights, subject: Subject) -> Weights:
    """With one more line for each constraint that binds beyond the cutoff, and for convergence."""
    if subject.statement.cutoff is None:
        return own
    tails: dict[str, list[Measure]] = {}
    for name, measure in weights.constraints.items():
        if name not in subject.stated.constraint_names and measure.total > 0:
            title = name.rpartition(", ")[0].replace("the cutoff", str(subject.statement.cutoff))
            tails.setdefault(title, []).append(measure)
    nowhere = np.zeros((1, 0))
    lines = {
        title: Measure((), nowhere, np.array([sum(m.total for m in parts)]), weights.cells)
        for title, parts in tails.items()
    }
    return own._replace(declarations={**lines, **own.declarations})


def _over(points: tuple[str, ...], measure: Measure) -> Measure:
    """Summed over the points that frlp added to the constraint."""
    points = tuple(point for point in points if point in measure.points)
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
