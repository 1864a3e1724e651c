"""The answer of `explain`: what holds an optimum down, by how much, and where."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from frlp._explain.columns import aligned
from frlp_models.base.display import Displayed
from frlp_models.base.names import has_given_formula, in_quotes, symbol_text, title_text
from frlp_models.statement.bound_text import at_n
from frlp_models.statement.linear_lemma import LinearLemma

if TYPE_CHECKING:
    from frlp_solvers.binding.loosened import Weights
    from frlp_solvers.binding.measure import Atom, Measure

_MOST_ATOMS, _MOST_STRETCHES = 3, 3  # that are named in a line of text
_UNSETTLED = 1.5  # a weight that changes by this factor when the grid is halved
_UNSETTLED_OPTIMUM = 0.01  # the part of itself by which the optimum may then change


class PointName(NamedTuple):
    name: str


Piece = str | float | PointName  # of a phrase: words, a weight, or a name for a report to typeset


@dataclass(frozen=True)
class Condition:
    """A constraint, or a declared bound or shape, with its dual weights."""

    name: str
    measure: "Measure" = field(repr=False)
    is_constraint: bool = field(repr=False)

    @property
    def weight(self) -> float:
        """Loosening it by a small ε improves the optimum by about ε times this."""
        return self.measure.total

    @property
    def binds(self) -> bool:
        return self.weight > 0

    @property
    def title(self) -> str:
        """Its name as it is printed. The names of bounds and shapes are our own words."""
        return title_text(self.name) if self.is_constraint else self.name

    @property
    def quoted(self) -> str:
        return in_quotes(self.name) if self.is_constraint else f'"{self.name}"'

    def members(self) -> list["Condition"]:
        """For pictures. A family has its rows instead."""
        return [self]

    def lines(self) -> list["Condition"]:
        """For a table. A family has some of its rows too."""
        return [self]

    def where(self) -> list[Piece]:
        """Its atoms and its density, each with its weight."""
        measure, phrases = self.measure, list[list[Piece]]()
        for atom in measure.atoms[:_MOST_ATOMS]:
            place: list[list[Piece]] = [
                [PointName(p), f" = {self._rounded(p, x, 3)}"] for p, x in self._at(atom).items()
            ]
            phrases.append([atom.weight, " at ", *joined(", ", place)])
        if lighter := measure.atoms[_MOST_ATOMS:]:
            phrases.append([sum(atom.weight for atom in lighter), " at other single places"])
        if measure.has_density:
            ranges: list[list[Piece]] = [
                [PointName(p), f" in {self._range(p)}"] for p in measure.points
            ]
            phrases.append([measure.density.total, " spread over ", *joined(", ", ranges)])
        return joined("; ", phrases)

    def doubt(self) -> str:
        """A sentence, if its weight has not settled."""
        if not self.binds or not self.measure.coarser:
            return ""
        before = self.measure.coarser.total
        start = f"The weight of {self.quoted} is {before:.3g} on half as many cells"
        if before > _UNSETTLED * self.weight:
            return f"{start}, so it may bind only because of the grid."
        if self.weight > _UNSETTLED * before:
            return f"{start}, so it has not settled, and may have no limit."
        return ""

    def to_json(self) -> dict[str, Any]:
        measure, density = self.measure, None
        if measure.has_density:
            within = {point: list(map(list, self._stretches(point))) for point in measure.points}
            density = {"weight": measure.density.total, "within": within}
        return {
            "name": self.name,
            "binds": self.binds,
            "weight": self.weight,
            "atoms": [{"at": self._at(atom), "weight": atom.weight} for atom in measure.atoms],
            "density": density,
        }

    def _at(self, atom: "Atom") -> dict[str, float]:
        """Without the points whose values do not matter."""
        pairs = zip(self.measure.points, atom.place, strict=True)
        return {p: self.measure.axis(p).float_places(x) for p, x in pairs if not math.isnan(x)}

    def _stretches(self, point: str) -> list[tuple[float, float]]:
        place = self.measure.axis(point).float_places
        return [(place(lo), place(hi)) for lo, hi in self.measure.stretches(point)]

    def _rounded(self, point: str, place: float, digits: int) -> str:
        """To so many digits of the width of the point's domain."""
        places = digits - math.floor(math.log10(self.measure.axis(point).width * 2))
        return f"{round(place, places) + 0.0:.12g}"

    def _range(self, point: str) -> str:
        stretches = self._stretches(point) or [self.measure.axis(point).float_ends]
        if len(stretches) > _MOST_STRETCHES:
            stretches = [(stretches[0][0], stretches[-1][1])]
        ends = [[self._rounded(point, end, 2) for end in stretch] for stretch in stretches]
        return " or ".join(f"{{{lo}}}" if lo == hi else f"[{lo}, {hi}]" for lo, hi in ends)


@dataclass(frozen=True, repr=False)
class Explanation(Displayed):
    """What `explain` found. It is in floating point, and proves nothing.

    `constraints` has each constraint, and `bounds` each declared bound and shape. Each of those has
    `name`, `binds` and `weight`. `objective` is the optimum of the LP on `n` cells, and
    `is_settled` says whether half as many give about the same.
    """

    model: str
    n: int
    objective: float
    is_settled: bool
    constraints: tuple[Condition, ...]
    bounds: tuple[Condition, ...]
    notes: tuple[str, ...]
    statement: LinearLemma

    @staticmethod
    def of(
        model: str, statement: LinearLemma, weights: "Weights", cutoff: Fraction | None = None
    ) -> "Explanation":
        constraints = tuple(Condition(*item, True) for item in weights.constraints.items())
        bounds = tuple(Condition(*item, False) for item in weights.declarations.items())
        doubts = [_doubt_on_optimum(weights), *(c.doubt() for c in (*constraints, *bounds))]
        tail = f"The grid ends at {cutoff}, and weight there stands for the rest of the half-line."
        notes = tuple(filter(None, [tail * bool(cutoff), *weights.notes, *doubts]))
        return Explanation(
            model,
            weights.cells,
            weights.objective if abs(weights.objective) > weights.noise else 0.0,
            _is_settled(weights),
            constraints,
            bounds,
            notes,
            statement,
        )

    @property
    def shown(self) -> list[Condition]:
        """Every constraint, and the bounds and shapes that bind. A family comes row by row."""
        return [member for condition in self._listed() for member in condition.members()]

    @property
    def lines(self) -> list[Condition]:
        """The same by family, as the table has them."""
        return [line for condition in self._listed() for line in condition.lines()]

    def _listed(self) -> list[Condition]:
        return [*self.constraints, *(bound for bound in self.bounds if bound.binds)]

    def table(self) -> tuple[list[str], list[list[str]]]:
        rows = [
            [
                c.title,
                "yes" if c.binds else "no",
                f"{c.weight:.3g}",
                "".join(map(piece_text, c.where())),
            ]
            for c in self.lines
        ]
        return ["condition", "binds", "weight", "where"], rows

    def opening(self) -> str:
        way = "down" if self.statement.sign > 0 else "up"
        where = (
            f"at about {self.objective:.5g}" if self.is_settled else "on a grid that is too coarse"
        )
        return f"{title_text(self.model)}: what holds the optimum {way} {where} (not proved)"

    def meaning(self) -> list[str]:
        """How to read the table."""
        moves = "raises" if self.statement.sign > 0 else "lowers"
        place = at_n(self.statement, self.n)
        places = "The places that have weight describe the hard instance."
        if self.statement.worst_case and not has_given_formula(self.model):
            places = "The theorem rests on the places that have weight."
        return [
            f"Loosening a condition by a small ε {moves} the optimum by about ε times its weight.",
            *[places] * any(c.binds and c.measure.points for c in self.shown),
            *self.notes,
            f"These are the dual weights{place}, in floating point, and prove nothing.",
        ]

    def to_json(self) -> dict[str, Any]:
        """What `frlp explain --json` prints, as a dict."""
        return {
            "model": self.model,
            "n": self.n,
            "objective": self.objective,
            "proved": False,
            "settled": self.is_settled,
            "constraints": [condition.to_json() for condition in self.constraints],
            "bounds": [condition.to_json() for condition in self.bounds],
            "notes": list(self.notes),
        }

    def __repr__(self) -> str:
        return "\n".join([self.opening(), "", *aligned(*self.table()), "", *self.meaning()])


def _is_settled(weights: "Weights") -> bool:
    now, before = weights.objective, weights.coarser_objective
    if before is None:
        return False
    return math.isclose(now, before, rel_tol=_UNSETTLED_OPTIMUM, abs_tol=weights.noise)


def _doubt_on_optimum(weights: "Weights") -> str:
    """A sentence, if the grid is too coarse for the model."""
    if _is_settled(weights):
        return ""
    now, before = weights.objective, weights.coarser_objective
    on_half = "there is none" if before is None else f"{before:.5g}"
    return f"The optimum is {now:.5g} here and {on_half} on half as many cells: raise n."


def joined(separator: str, phrases: Iterable[Sequence[Piece]]) -> list[Piece]:
    return [piece for phrase in phrases for piece in (separator, *phrase)][1:]


def piece_text(piece: Piece) -> str:
    if isinstance(piece, PointName):
        return symbol_text(piece.name)
    return f"{piece:.3g}" if isinstance(piece, float) else piece
