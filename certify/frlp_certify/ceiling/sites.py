"""Sites: the ways in which a row of a ceiling may spread one point over [0, 1]."""

from typing import NamedTuple


class Site(NamedTuple):
    """A knot, or the cell after it.

    On a cell, the point has the density of the Bernstein polynomial number `rank` of this
    `degree`. In degree 0 that is even. In degree 1 it leans to the start or to the end.
    """

    knot: int
    is_cell: bool = False
    rank: int = 0
    degree: int = 0

    @staticmethod
    def numbered(number: int, degree: int) -> "Site":
        """Each knot is followed by the degree + 1 sites of its cell."""
        knot, after_knot = divmod(number, degree + 2)
        return Site(knot, True, after_knot - 1, degree) if after_knot else Site(knot)

    @property
    def ends(self) -> tuple[int, int]:
        """As numbers of knots."""
        return self.knot, self.knot + self.is_cell


def site_count(cells: int, degree: int) -> int:
    return cells * (degree + 2) + 1
