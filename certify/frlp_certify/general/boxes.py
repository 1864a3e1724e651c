"""A box is a part of the region, as an image of the cube. Each way to split one covers it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from frlp_certify.general import formulas
from frlp_certify.general.base import Formula
from frlp_certify.general.polynomials import Shares
from frlp_certify.general.towers import Affine, Geometry, Tower


@dataclass(frozen=True)
class Box:
    places: Mapping[str, Formula]  # of the points, in terms of the axes
    tower: Tower | None  # it is one until its first mapping
    halvings: tuple[int, ...]  # of each axis
    mappings: int = 0  # by `spread` and `slowed`

    @staticmethod
    def of(tower: Tower, geometry: Geometry) -> "Box":
        return Box(geometry.places(tower), tower, (0,) * len(tower))

    def at(self, shares: Shares) -> dict[str, Formula]:
        """One place of it, in constants."""
        changes = dict(enumerate(shares))
        return {point: formulas.with_axes(x, changes) for point, x in self.places.items()}

    def halves(self, axis: int, geometry: Geometry, ring: fmpq_mpoly_ctx) -> list["Box"]:
        """The one with its anchor comes first."""
        counts = tuple(count + (k == axis) for k, count in enumerate(self.halvings))
        if self.tower is not None:
            return [Box(geometry.places(x), x, counts) for x in geometry.halves(self.tower, axis)]
        half = ring.gen(axis) * fmpq(1, 2)
        return [replace(self._mapped(axis, x), halvings=counts) for x in (half, 1 - half)]

    def cut(self, gap: Affine, geometry: Geometry) -> list["Box"] | None:
        towers = None if self.tower is None else geometry.cut(self.tower, gap)
        return [Box(geometry.places(x), x, self.halvings) for x in towers] if towers else None

    def spread(self, first: int, second: int, ring: fmpq_mpoly_ctx) -> list["Box"]:
        """The two sides of a diagonal, each with the anchor drawn out into a face.

        On them s + t becomes s·(1 + t) and t·(s + 1), from which the zero can be taken out.
        """
        both = ring.gen(first) * ring.gen(second)
        parts = (self._mapped(axis, both) for axis in (first, second))
        return [replace(part, mappings=self.mappings + 1) for part in parts]

    def slowed(self, axis: int, degree: int, ring: fmpq_mpoly_ctx) -> "Box":
        """The same box, with t^degree for t. A root of t is then a polynomial."""
        return replace(self._mapped(axis, ring.gen(axis) ** degree), mappings=self.mappings + 1)

    def _mapped(self, axis: int, image: fmpq_mpoly) -> "Box":
        places = {point: formulas.with_axes(x, {axis: image}) for point, x in self.places.items()}
        return replace(self, places=places, tower=None)
