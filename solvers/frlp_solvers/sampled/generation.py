"""An LP that gains rows, round by round, at the places where its solution is worst."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from frlp_solvers.functions.interior import SOUGHT, add_with_reward, rewarding_shapes
from frlp_solvers.lp.families import Ints
from frlp_solvers.lp.generated_rows import GeneratedRows
from frlp_solvers.lp.highs import Floats, Highs, Status
from frlp_solvers.lp.open_bounds import OpenBounds
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.row_generation import FINEST_TOLERANCE
from frlp_solvers.sampled.estimates import Places
from frlp_solvers.sampled.evaluator import FLOORS, Evaluator
from frlp_solvers.sampled.optimum import SampledOptimum
from frlp_solvers.sampled.pieces import Rows, tangents, without_curved_integrals
from frlp_solvers.sampled.requirements import Requirement
from frlp_solvers.sampled.scan import Found

_MOST_ROUNDS, _MOST_ROUNDS_FOR_ROOM = 100, 12
_INSIDE = 1e-14  # tangents touch so far within the bounds, where a divisor has its sign
_ROUGH = 5e-4  # by how much an interior point may miss the slack that it seeks
_MOST_FADING = 1e-6  # of a row, beside a typical one. What is left of a smaller one is rounding
_MOST_ENTRY = 1e3  # a row with larger ones is scaled down, or no tolerance could be met
_MOST_NEW_ROWS, _MOST_NEW_ROWS_WITH_PIECES = 6, 1  # in a round, for each column
_FEW_ROWS = 16


class _Family:
    """The rows that one requirement has in one LP."""

    def __init__(self, requirement: Requirement, unknowns: frozenset[str], room: float) -> None:
        self.requirement, self.room = requirement, room  # the slack that earns a reward
        slack = requirement.constraint.slack
        self.rest, self.integrals = without_curved_integrals(slack, unknowns, requirement.size)
        self.shares = np.zeros((len(requirement.scan.region.points), 0))
        self.numbers = np.zeros(0, np.intp)  # of its rows in the LP


class Generation:
    """One solve. The evaluator has the program's columns, and `x` is a guess at their values."""

    def __init__(
        self,
        program: Program,
        evaluator: Evaluator,
        requirements: Sequence[Requirement],
        x: Floats,
    ) -> None:
        self._program, self._evaluator, self._requirements = program, evaluator, requirements
        self._budget = evaluator.budget
        self._x = x  # after a solve, it goes on with the columns of pieces and rewards
        self._floor = FLOORS[0]
        self._added: list[sparse.csr_array] = []  # the rows after the program's own
        self._highs: Highs

    def optimum(self, seeds: Sequence[Floats], tolerance: float) -> SampledOptimum:
        """`seeds` are places for the first rows of each requirement."""
        shapes = GeneratedRows(self._program, self._budget, tolerance)
        self._highs = shapes.highs
        open_bounds = OpenBounds(self._program, self._highs, shapes.cost_scale)
        families = [_Family(r, self._evaluator.unknowns, 0) for r in self._requirements]
        self._seed(families, seeds)
        while True:
            status = self._rounds(families, tolerance)
            if status == "optimal" and not open_bounds.hold_back(self._columns):
                return self._result(status, families)
            if status == "failed" or (status == "infeasible" and not open_bounds.are_closed):
                return self._result(status, families)
            if not open_bounds.close_farther_out():
                return self._result("unbounded" if status == "optimal" else status, families)

    def _rounds(self, families: Sequence[_Family], tolerance: float) -> Status:
        """Rows come from the lattice while it shows any, as a descent costs more."""
        descends = False
        for _ in range(_MOST_ROUNDS):
            if (status := self._solve()) != "optimal":
                return status
            while not self._add_worst(families, tolerance, descends):
                if descends:
                    return status
                descends = True
        return self._solve()

    def interior_point(self, seeds: Sequence[Floats]) -> Floats | None:
        """A solution near the guess, with slack wherever the objective could not make up for it."""
        self._highs = rewarding_shapes(self._program, self._x)
        families = [
            _Family(r, self._evaluator.unknowns, 0 if r.is_mended else SOUGHT)
            for r in self._requirements
        ]
        self._seed(families, seeds)
        before = np.full(self._program.width, np.inf)
        for _ in range(_MOST_ROUNDS_FOR_ROOM):
            if self._solve() != "optimal":
                return None
            if np.allclose(self._columns, before, rtol=0, atol=FINEST_TOLERANCE):
                break  # the last rows have changed nothing, as no solution has slack in them
            before = self._columns
            if not self._add_worst(families, _ROUGH, descends=True):
                break
        return self._columns

    @property
    def _columns(self) -> Floats:
        return self._x[: self._program.width]

    def _solve(self) -> Status:
        self._budget.check(f"solving the LP: {self._highs.raw.getNumRow():,} rows")
        status = self._highs.solve(self._budget)
        if status == "optimal":
            self._x = self._highs.values()
        return status

    def _seed(self, families: Sequence[_Family], seeds: Sequence[Floats]) -> None:
        """With these places, and with some that are spread evenly along the first point."""
        for family, shares in zip(families, seeds, strict=True):
            spread = np.unique(self._lowest(family, descends=False).shares, axis=1)
            stride = 1 + spread.shape[1] // self._most_new_rows(family)
            self._add_rows(family, np.c_[shares, spread[:, ::stride]], -np.inf, self._floor)

    def _add_worst(self, families: Sequence[_Family], tolerance: float, descends: bool) -> bool:
        """Rows that are missed by more than the tolerance. Says whether there were any."""
        worst = []
        for family in families:
            found = self._lowest(family, descends).first(self._most_new_rows(family))
            is_short = found.values < family.room / 2 * family.requirement.size
            worst.append((family, found.shares[:, is_short]))
        for floor in FLOORS[FLOORS.index(self._floor) :]:
            if sum(self._add_rows(family, shares, tolerance, floor) for family, shares in worst):
                self._floor = floor
                return True
            worst = [
                (family, shares) for family, shares in worst if not family.requirement.is_affine
            ]
        return False

    def _lowest(self, family: _Family, descends: bool) -> Found:
        scan, slack = family.requirement.scan, family.requirement.constraint.slack
        evaluator = self._evaluator.at(self._columns)

        def measure(places: Places) -> Floats:
            estimate = evaluator.estimate(slack, places)
            if family.requirement.is_affine:
                return estimate.at_most
            # Where a root or a logarithm is not defined, its tangent is, and will say what to do.
            return np.where(np.isnan(estimate.value), -np.inf, estimate.at_most)

        found = scan.on_lattice(measure)
        return scan.descended(measure, found).joined(found) if descends else found

    def _most_new_rows(self, family: _Family) -> int:
        per_column = _MOST_NEW_ROWS_WITH_PIECES if family.integrals else _MOST_NEW_ROWS
        return max(per_column * self._program.width, _FEW_ROWS)

    def _add_rows(self, family: _Family, shares: Floats, tolerance: float, floor: float) -> int:
        """At those of the places where the latest solution misses them. Says how many."""
        if not shares.shape[1]:
            return 0
        requirement = family.requirement
        shares = np.unique(shares, axis=1) if len(shares) else shares[:, :1]
        places = requirement.scan.region.places(shares)
        x = np.clip(self._columns, self._program.lower + _INSIDE, self._program.upper - _INSIDE)
        if requirement.is_affine:  # the quadrature adapts to values, so none may be zero
            x = np.random.default_rng(0).uniform(0.5, 1.5, len(x))
        evaluator = self._evaluator.linearised(x, floor)
        with np.errstate(all="ignore"):
            rows, added = tangents(evaluator, x, family.rest, places), 0
            for integral in family.integrals:
                terms, cuts = integral.terms_and_cuts(self._highs, evaluator, x, places)
                rows = rows.plus(terms)
                added += len(self._add_missed(cuts, np.ones(len(cuts.constant)), tolerance / 2))
            # A row that fades, as beside an end where both sides are zero, is measured by itself.
            sizes = np.clip(rows.sizes, _MOST_FADING * requirement.size, requirement.size)
            first = self._highs.raw.getNumRow()
            chosen = self._add_missed(rows, sizes, tolerance, family.room)
        family.shares = np.c_[family.shares, shares[:, chosen]]
        family.numbers = np.r_[family.numbers, first + np.arange(len(chosen))]
        return added + len(chosen)

    def _add_missed(self, rows: Rows, sizes: Floats, tolerance: float, room: float = 0) -> Ints:
        """Says which. A row that no column can change is left to the checker."""
        entries = abs(rows.matrix).sum(axis=1)
        is_usable = np.isfinite(rows.sizes) & (entries > _MOST_FADING**2 * sizes)
        is_met = rows.at(self._x) >= (room / 2 - tolerance) * sizes
        chosen = np.flatnonzero(is_usable & ~is_met)
        if not len(chosen):
            return chosen
        matrix, constant = rows.times(1 / np.maximum(sizes, entries / _MOST_ENTRY)).take(chosen)
        self._added.append(matrix)
        if room:
            add_with_reward(self._highs, matrix, constant, room)
        else:
            self._highs.add_rows(matrix, -constant, np.full(len(chosen), np.inf))
        return chosen

    def _result(self, status: Status, families: Sequence[_Family]) -> SampledOptimum:
        program, width = self._program, self._program.width
        if status != "optimal":
            return SampledOptimum.without_rows(program, status, self._columns)
        duals = self._highs.row_duals()
        matrices = [sparse.csr_array((0, width)), *(m[:, :width] for m in self._added)]
        matrix = sparse.vstack(matrices, format="csr")
        binding = [family.shares[:, duals[family.numbers] > 0] for family in families]
        own_duals = duals[len(duals) - matrix.shape[0] :]
        return SampledOptimum.of_rows(program, self._columns, matrix, own_duals, binding)
