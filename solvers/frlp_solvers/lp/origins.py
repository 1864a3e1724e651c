"""Where rows of an LP come from, so that their dual weights can be read in the lemma's terms."""

from dataclasses import dataclass

from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import Inequality
from frlp_solvers.lp.highs import Floats


@dataclass(frozen=True)
class Definition:
    """Rows that define the columns of a running integral. They constrain nothing."""


@dataclass(frozen=True, eq=False)
class Slope:
    """A function's declared direction and slopes along one argument."""

    function: str
    axis: int
    places: Floats  # the middle of each row's cell, with a column for each argument


@dataclass(frozen=True, eq=False)
class Bend:
    """A function's declared convexity or concavity."""

    function: str
    places: Floats  # each row's knot, in one column


@dataclass(frozen=True, eq=False)
class Sampled:
    """An inequality at single places."""

    inequality: Inequality
    places: Floats  # of the sites that each of its points may have


@dataclass(frozen=True, eq=False)
class Equality:
    """An equality, at the places that make it hold everywhere."""

    equality: Inequality
    places: Floats  # of each row, with a column for each point


@dataclass(frozen=True, eq=False)
class Bernstein:
    """The Bernstein coefficients of an inequality's slack, on each cell of a grid."""

    inequality: Inequality
    breaks: Grid
    touches_zero: bool


Origin = Definition | Slope | Bend | Sampled | Equality | Bernstein
