"""Auxiliary LPs, whose solutions are evidence about the given one.

They give a Farkas certificate, an improving ray, a feasible point, and the dual.
"""

from dataclasses import replace
from fractions import Fraction

from frlp_models.finite.lp import Column, FiniteLP, Row

_ZERO, _ONE = Fraction(0), Fraction(1)


def least_violation(lp: FiniteLP) -> FiniteLP:
    """Its optimum is below 0 just if the LP is infeasible, and its weights then show why."""
    columns, rows = list(lp.columns), []
    for row in lp.rows:
        terms = dict(row.terms)
        for end, sign in (row.lower, _ONE), (row.upper, -_ONE):
            if end is not None:
                terms[len(columns)] = sign
                columns.append(Column(f"violation {len(columns)}"))
        rows.append(row._replace(terms=terms))
    objective = dict.fromkeys(range(len(lp.columns), len(columns)), -_ONE)
    return FiniteLP(lp.name, "maximize", columns, rows, objective)


def any_point(lp: FiniteLP) -> FiniteLP:
    return replace(lp, objective={})


def best_ray(lp: FiniteLP) -> FiniteLP:
    """Its points are the directions in which no end is ever met, cut to a box."""
    columns = [
        Column(name, -_ONE if lower is None else _ZERO, _ONE if upper is None else _ZERO)
        for name, lower, upper in lp.columns
    ]
    rows = [
        Row(name, terms, None if lower is None else _ZERO, None if upper is None else _ZERO)
        for name, terms, lower, upper in lp.rows
    ]
    return FiniteLP(lp.name, lp.sense, columns, rows, lp.objective)


def dual(lp: FiniteLP) -> tuple[FiniteLP, list[int]]:
    """The LP of the best weights, and for its first columns the row whose weight each adds to."""
    columns: list[Column] = []
    cost: dict[int, Fraction] = {}

    def parts(item: Column | Row, about: Fraction = _ZERO) -> list[int]:
        """New columns for a factor on this item: one for each end that it may lean on."""
        sides = [(item.upper, _ZERO, None), (item.lower, None, _ZERO)]
        positions = []
        for end, lower, upper in [(item.upper, None, None)] if item.lower == item.upper else sides:
            if end is not None:
                positions.append(len(columns))
                cost[len(columns)] = end - about
                columns.append(Column(f"weight {len(columns)}", lower, upper))
        return positions

    owners: list[int] = []
    sums: list[dict[int, Fraction]] = [{} for _ in lp.columns]
    # Measuring each column from an end of its own makes its row here an inequality.
    origins = [c.upper or _ZERO if c.lower is None else c.lower for c in lp.columns]
    for i, row in enumerate(lp.rows):
        about = sum((value * origins[j] for j, value in row.terms.items() if origins[j]), _ZERO)
        for k in parts(row, about):
            owners.append(i)
            for j, value in row.terms.items():
                sums[j][k] = value
    rows = []
    for j, (name, lower, upper) in enumerate(lp.columns):
        gain = lp.sign * lp.objective.get(j, _ZERO)
        if lower is not None and upper is not None:
            sums[j] |= dict.fromkeys(parts(Column(name, None, upper), lower), _ONE)
        at_least = None if lower is None and upper is not None else gain
        rows.append(Row(name, sums[j], at_least, gain if lower is None else None))
    return FiniteLP(lp.name, "minimize", columns, rows, cost), owners
