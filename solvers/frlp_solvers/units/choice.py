"""Choosing a lemma's units.

Its numbers give a first guess. That can be far off, as a bound of 10⁹ may be a function's size or
only a way to leave it free. So the guess is corrected by the solution of a very small LP.
"""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from frlp_certify.core.intervals import Floats
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_solvers.units.scaled import LEAST_SIZE, Functions, Units
from frlp_solvers.units.sizes import Terms

_ORDINARY = 8  # a lemma with all its numbers within this factor of 1 needs no trial
_MOST_TRIALS = 4
_NEAR = 1000  # a trial in units that are off by up to this factor still shows the sizes


def units_for(statement: LinearLemma, given: Functions, budget: Budget) -> Units:
    """With numbers that no float can hold, they are the user's own."""
    try:
        with np.errstate(over="raise"):
            return _chosen(statement.with_scalar_objective(), given, budget)
    except (InputError, OverflowError, FloatingPointError):
        return Units()


def _chosen(statement: LinearLemma, given: Functions, budget: Budget) -> Units:
    terms = Terms(statement)

    def fitted(known: Floats, prices: Floats) -> Units:
        """`prices` says how much the objective gains if each constraint is loosened by 1."""
        sizes = terms.of_unknowns(known)
        unknowns = _powers_of_ten(terms.unknowns, sizes)
        objective = unknowns.get(statement.objective_name, Fraction(1))
        # To miss a constraint by one of its units must not be worth more than the whole objective.
        with np.errstate(divide="ignore"):
            worth = sizes[terms.unknowns.index(statement.objective_name)] / prices
        rows = terms.of_constraints(sizes, at_most=worth)
        return Units(objective, unknowns, _powers_of_ten(terms.constraints, rows))

    known = terms.declared.copy()
    for name, function in given.items():
        known[terms.unknowns.index(name)] = max(map(abs, function.flat_values))
    best = tried = fitted(known, np.zeros(len(terms.constraints)))
    if best.objective == 1 and terms.are_within(_ORDINARY):
        return Units()
    from frlp_solvers.units.trial import trial_in  # given functions seldom need a solver

    for _ in range(_MOST_TRIALS):
        if not (trial := trial_in(tried, statement, given, budget)):
            break
        sizes = np.array([trial.sizes[name] for name in terms.unknowns])
        units = fitted(sizes, np.array([trial.prices[name] for name in terms.constraints]))
        if trial.is_optimal:
            best = units
        if _are_near(units, tried, terms):
            break
        tried = units
    return best


def _are_near(a: Units, b: Units, terms: Terms) -> bool:
    ratios = [a.of_unknown(name) / b.of_unknown(name) for name in terms.unknowns]
    ratios += [a.of_constraint(name) / b.of_constraint(name) for name in terms.constraints]
    return all(max(ratio, 1 / ratio) <= _NEAR for ratio in ratios)


def unit_of(size: float) -> Fraction:
    return Fraction(10) ** math.floor(math.log10(size / LEAST_SIZE))


def _powers_of_ten(names: Iterable[str], sizes: Floats) -> dict[str, Fraction]:
    """Those that are not 1."""
    units = zip(names, map(unit_of, sizes), strict=True)
    return {name: unit for name, unit in units if unit != 1}
