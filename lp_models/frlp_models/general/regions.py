"""The region of a constraint, as a polytope with its vertices. Places are in shares."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import islice, product
from typing import NamedTuple

from frlp_models.algebra.arguments import Argument
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree

Place = dict[str, Fraction]
_MOST_PLACES = 100
_TOWARDS_THE_CENTRE = Fraction(1, 2), Fraction(1, 4), Fraction(3, 4), Fraction(1, 16)


class Wall(NamedTuple):
    """A condition lesser ≤ greater: one of `where`, or an end of a point's domain."""

    lesser: Tree
    greater: Tree
    gap: Argument  # it is 0 on the wall, and positive inside


@dataclass(frozen=True)
class Region:
    lemma: LinearLemma
    constraint: Constraint

    @cached_property
    def walls(self) -> list[Wall]:
        return [*self._walls_of(self.constraint.where), *self._ends]

    @cached_property
    def vertices(self) -> list[Place]:
        """Those of the cube, cut by one condition after another."""
        points, walls = self.constraint.points, list(self._ends)
        corners = product((Fraction(0), Fraction(1)), repeat=len(points))
        vertices = [dict(zip(points, corner, strict=True)) for corner in corners]
        for wall in self._walls_of(self.constraint.where):
            vertices = _cut(vertices, walls, wall.gap)
            walls.append(wall)
        return vertices

    def places(self) -> list[Place]:
        """Some at which the constraint is claimed: its vertices first, and then some inside."""
        centre = mixture(self.vertices, [1] * len(self.vertices))
        steps = product(_TOWARDS_THE_CENTRE, self.vertices if centre else ())
        inside = (mixture([vertex, centre], [1 - step, step]) for step, vertex in steps)
        left_out = [wall.gap for wall in self._walls_of(self.constraint.strictly)]
        on_edge = (x for x in self.vertices if all(gap.value(x) > 0 for gap in left_out))
        return [*islice(on_edge, _MOST_PLACES), centre, *islice(inside, _MOST_PLACES)]

    @cached_property
    def _ends(self) -> list[Wall]:
        walls = []
        for name in self.constraint.points:
            point, share, domain = (
                nodes.Point(name),
                Argument(name),
                self.constraint.domain_of(name),
            )
            walls += [Wall(domain.lo, point, share), Wall(point, domain.hi, share.mirrored())]
        return walls

    def _walls_of(self, pairs: Sequence[tuple[Tree, Tree]]) -> Iterator[Wall]:
        scope = self.lemma.scope_of(self.constraint)
        for lesser, greater in pairs:
            a, b = scope.condition(lesser, greater)
            if not (b - a).is_constant:
                yield Wall(lesser, greater, b - a)


def mixture(places: Sequence[Place], weights: Sequence[Fraction | int]) -> Place:
    total = Fraction(sum(weights))
    return {
        point: sum(w * place[point] for place, w in zip(places, weights, strict=True)) / total
        for point in places[0]
    }


def _cut(vertices: list[Place], walls: list[Wall], gap: Argument) -> list[Place]:
    """The vertices where gap ≥ 0, and a new one on each edge along which it changes sign."""
    heights = [gap.value(vertex) for vertex in vertices]
    touched = [{k for k, wall in enumerate(walls) if not wall.gap.value(x)} for x in vertices]

    def is_edge(i: int, j: int) -> bool:
        shared = touched[i] & touched[j]
        return len(shared) >= len(vertices[i]) - 1 and sum(shared <= on for on in touched) == 2

    kept = [vertex for vertex, height in zip(vertices, heights, strict=True) if height >= 0]
    return kept + [
        mixture([vertices[i], vertices[j]], [-heights[j], heights[i]])
        for i, j in product(range(len(vertices)), repeat=2)
        if heights[i] > 0 > heights[j] and is_edge(i, j)
    ]
