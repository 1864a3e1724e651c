"""From one start to a local optimum. Round by round, rows are added where the solution is worst."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from frlp_solvers.lp.highs import Floats
from frlp_solvers.sampled.evaluator import FLOORS
from frlp_solvers.sampled.local.rows import SampledRows
from frlp_solvers.sampled.local.slsqp import HUGE, Slsqp, Visit
from frlp_solvers.sampled.optimum import SampledOptimum

_MOST_ROUNDS, _MOST_ROUGH_ROUNDS = 30, 6
_MOST_RERUNS = 3  # with no new row
_PRECISION = 1e-2  # of one run, as a part of the tolerance
_MENDABLE = 1e-4  # a miss that an interior point can make up for
_EXACT = 1e-11  # a miss that rounding makes up for. A row that pins a value has no other help
_ROWS_KEPT, _FEW_ROWS = 8, 300  # of one requirement: for each column, and at the least
_UNBOUNDED = HUGE / 1000


@dataclass(frozen=True)
class LocalOptimum(SampledOptimum):
    """It has "failed" if a row is missed. That says nothing about other solutions."""

    miss: float = 0
    most_missed: str | None = None  # the name of a constraint, unless a shape is missed by more


def descended(rows: SampledRows, x: Floats, tolerance: float, is_thorough: bool) -> LocalOptimum:
    """If it is not thorough, it looks for missed rows only on a lattice."""
    slacks = rows.slacks
    solver = Slsqp(slacks.program, slacks.evaluator.budget)
    floor = faithful_floor(rows, x, tolerance)
    solved, duals = rows, np.zeros(len(rows.owners))
    reruns = 0
    for _ in range(_MOST_ROUNDS if is_thorough else _MOST_ROUGH_ROUNDS):
        x, _, miss = _restored(solver, rows, x, floor, _MENDABLE)
        gain, is_feasible = 0.0, miss <= _MENDABLE
        if is_feasible:
            tangents, precision = partial(rows.tangents, floor=floor), _PRECISION * tolerance
            x, gain, duals = solver.improved(tangents, x, *rows.equations_and_others, precision)
            solved = rows
        worst = SampledRows(slacks, [*slacks.lowest_places(x, is_thorough)], x)
        missed = worst.only(~(worst.values(x) >= -tolerance))
        rows = _thinned(rows, x).with_places(missed, x)
        floor, last_floor = min(floor, faithful_floor(rows, x, tolerance)), floor
        has_new_rows = any(shares.size for shares in missed)
        if floor < last_floor or (is_feasible and has_new_rows):
            continue
        # SLSQP may stop early on a poor estimate of the curvature, so a run that gains has another.
        if gain <= tolerance or np.abs(x).max() > _UNBOUNDED or reruns == _MOST_RERUNS:
            break
        reruns += 1

    if is_feasible:
        x = _restored(solver, rows, x, floor, _EXACT if is_thorough else tolerance).x
    binding = [np.zeros((0, 0))] * len(slacks.plain) + solved.only(duals > 0)
    matrix = solved.tangents(x, floor).matrix
    return _judged(LocalOptimum.of_rows(slacks.program, x, matrix, duals, binding), rows, solver)


def _restored(solver: Slsqp, rows: SampledRows, x: Floats, floor: float, enough: float) -> Visit:
    start = with_best_objective(rows, x, floor)
    return solver.restored(partial(rows.tangents, floor=floor), start, enough)


def faithful_floor(rows: SampledRows, x: Floats, tolerance: float) -> float:
    """Below its floor, a root or a logarithm follows a tangent. Steep ones would stall a search.

    This is the highest floor that changes no slack here.
    """
    true = rows.values(x)
    for floor in FLOORS:
        if not (np.abs(rows.tangents(x, floor).at(x) - true) > tolerance).any():
            break
    return floor


def with_best_objective(rows: SampledRows, x: Floats, floor: float) -> Floats:
    """With the objective moved as far as the rows allow in which a worse one gives more slack."""
    program, cost = rows.slacks.program, rows.slacks.program.cost()
    tangents = rows.tangents(x, floor)
    slacks, rates = tangents.at(x), tangents.matrix @ cost
    is_mended = rows.of_owners([r.is_mended for r in rows.slacks.requirements])
    holds = is_mended & (rates > 0) & np.isfinite(slacks)
    if not holds.any():
        return x
    gain = np.clip((slacks[holds] / rates[holds]).min(), -HUGE, HUGE)
    return np.asarray(np.clip(x - gain * cost, program.lower, program.upper))


def _thinned(rows: SampledRows, x: Floats) -> SampledRows:
    """Without the rows that have most slack, if there are many. Each costs time in every step."""
    order = np.lexsort((np.nan_to_num(rows.values(x), nan=-np.inf), rows.owners))
    ranks = np.empty(len(order))
    ranks[order] = np.arange(len(order)) - np.searchsorted(rows.owners, rows.owners)
    return SampledRows(rows.slacks, rows.only(ranks < max(_ROWS_KEPT * len(x), _FEW_ROWS)), x)


def _judged(optimum: LocalOptimum, rows: SampledRows, solver: Slsqp) -> LocalOptimum:
    misses = np.nan_to_num(-rows.values(optimum.x), nan=HUGE)
    miss, most_missed = solver.miss_of_shapes(optimum.x), None
    if misses.max(initial=0) > miss:
        miss = float(misses.max())
        most_missed = rows.slacks.requirements[rows.owners[misses.argmax()]].constraint.name
    optimum = replace(optimum, miss=miss, most_missed=most_missed)
    if miss > 2 * _MENDABLE:
        return replace(optimum, status="failed")
    is_unbounded = optimum.program.cost() @ optimum.x < -_UNBOUNDED
    return replace(optimum, status="unbounded") if is_unbounded else optimum
