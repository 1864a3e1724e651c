"""The slack of a constraint at given functions, sampled in floats for a picture."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from frlp_models.algebra.domain import constants_of
from frlp_models.base.budget import Budget
from frlp_models.base.names import title_text
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.linear_lemma import Inequality
from frlp_solvers.functions.polylines import Polylines
from frlp_solvers.functions.tight import add_given_function
from frlp_solvers.lp.discretise import discretise
from frlp_solvers.lp.families import Ints, Slack, widened
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.row_search import best_among

View = tuple[str, ...]  # the points that a picture shows: none, one or two

# By the number of points, splits included. A scan of all the pixels stays below 2e7 values.
_PIXELS = 1, 480, 120, 72, 60, 24, 12, 8, 6
# Of each point, by the most arguments. A function has a row for each choice of them.
_SITES = {1: 2000, 2: 280, 3: 60}


@dataclass(frozen=True)
class SlackMaps:
    """The least slack found in each pixel, over the points not shown. It is inf off the domain."""

    centres: Floats
    views: Mapping[View, Floats]

    @property
    def least(self) -> float:
        return min(float(values.min()) for values in self.views.values())


def slack_maps(
    branches: Sequence[Inequality],
    views: Sequence[View],
    scalars: Mapping[str, Fraction],
    functions: Mapping[str, PiecewiseLinear],
    budget: Budget,
) -> SlackMaps:
    """`branches` are those of one constraint."""
    own = branches[0].constraint.points
    branches = [
        replace(b, form=b.form.with_scalars(scalars), points=(*dict.fromkeys([*own, *b.points]),))
        for b in branches
    ]
    # An argument in many points has a row for each choice of their sites.
    points = max(len(b.points) for b in branches) + 2 * (_most_joint_points(branches) > 2)
    pixels = _PIXELS[min(points, len(_PIXELS) - 1)]
    centres = np.linspace(0, 1, pixels + 1, dtype=np.float64)
    least = {view: np.full((pixels + 1,) * len(view), np.inf) for view in views}
    for branch in branches:
        budget.check(f"sampling the slack of {title_text(branch.name)}")
        slack, places = _on_lattice(branch, functions, pixels)
        starts, edges = _pixel_sites(branch, places, centres)
        scan = np.array(slack(np.ix_(*[starts] * max(len(branch.points), 1))))
        for view in views:
            shown = [branch.points.index(point) for point in view]
            found = _least_in_pixels(slack, scan, starts, edges, shown, budget)
            least[view] = np.minimum(least[view], found)
    return SlackMaps(centres, least)


def _most_joint_points(branches: Sequence[Inequality]) -> int:
    return max(branch.form.most_joint_points for branch in branches)


def _on_lattice(
    branch: Inequality, functions: Mapping[str, PiecewiseLinear], pixels: int
) -> tuple[Slack, Floats]:
    """The slack as a function of sites, and their places, which include every knot and pixel."""
    program = Program("", maximize=True)
    used = {unknown.name: functions[unknown.name] for unknown in branch.form.unknowns}
    for name, function in used.items():
        add_given_function(program, name, function)
    most = max([1, *(f.arity for f in used.values()), _most_joint_points([branch])])
    wanted = _SITES.get(most, 0)
    grid = Grid.even(pixels)
    cells = Polylines(program).sites(branch, grid).count
    basis = Polylines(program, parts=1 + wanted // cells)
    family = discretise(branch, basis, grid)
    return family.slack(_with_running_integrals(program)), basis.sites(branch, grid).places


def _with_running_integrals(program: Program) -> Floats:
    """The program's only rows define its running integrals, and all else is fixed."""
    free = program.lower < program.upper
    x = np.where(free, 0.0, program.lower)
    if free.any():
        matrix = sparse.vstack([widened(r.matrix, program.width) for r in program.rows], "csc")
        x[free] = spsolve(matrix[:, free], -(matrix @ x))
    return x


def _pixel_sites(branch: Inequality, places: Floats, centres: Floats) -> tuple[Ints, Ints]:
    """The site at which the search of each pixel starts, and the sites between the pixels."""
    last = len(places) - 1
    starts = np.searchsorted(places, centres - 1e-10)
    starts[-1] = last
    edges = np.r_[0, (starts[:-1] + starts[1:]) // 2, last]
    # A domain between two constants may hold no centre of a pixel.
    ends = [end for end in constants_of(branch.conditions) if 0 < end < 1]
    for end in (float(x) for offset in ends for x in (1 - offset, offset)):
        starts[round(end * (len(centres) - 1))] = np.searchsorted(places, end - 1e-10)
    return starts, edges


def _least_in_pixels(
    slack: Slack, scan: Floats, starts: Ints, edges: Ints, shown: list[int], budget: Budget
) -> Floats:
    """From each pixel's best site in the scan, descend, since a valley may be very thin."""
    count, axes = len(starts), scan.ndim
    hidden = [axis for axis in range(axes) if axis not in shown]
    by_pixel = scan.transpose(*shown, *hidden).reshape(count ** len(shown), -1)
    least = by_pixel.min(axis=1)
    inside = np.flatnonzero(np.isfinite(least))
    best_in_scan = inside * by_pixel.shape[1] + by_pixel.argmin(axis=1)[inside]
    pixel = np.empty((axes, len(inside)), np.intp)
    pixel[shown + hidden] = np.unravel_index(best_in_scan, scan.shape)
    lo, hi = edges[pixel], edges[pixel + 1]
    lo[hidden], hi[hidden] = 0, edges[-1]
    sites, step = starts[pixel].T, int(np.diff(edges).max())
    while True:
        step = (step * 3 + 2) // 5
        moves = np.array([[0], [-step], [step]])
        options = {a: np.clip(sites[:, a] + moves, lo[a], hi[a]).T for a in range(axes)}
        sites, least[inside] = best_among(slack, sites, options, budget)
        if step <= 1:
            return np.asarray(least.reshape((count,) * len(shown)))
