"""What a run of an algorithm gave. Importing this needs no numerical library."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

Number = float | Fraction


@dataclass(frozen=True)
class Simulation:
    """A run and its audit, from `simulate`. For the two Rankings, the amounts are means.

    Args:
        algorithm: Its name.
        size: The size of the matching that it found.
        optimum: The size of the largest matching.
        fractional_optimum: The size of the largest fractional matching.
        bipartite: Whether the graph is.
        least_edge: The edge whose ends have the least sum of duals, if there is an edge.
        least_edge_sum: That sum.
        duals: The share of the gain that each vertex got.
        matching: The amount matched on each edge.
        guarantee: The ratio that is proved for the functions that were used, or None.
        consistent: Whether the least sum bears that ratio out. None where it does not apply.
        samples: For the Rankings, how many runs the means are over.
        size_interval: For the Rankings, a 95% confidence interval for the size.
        least_edge_sum_interval: The same, for the least sum.
        price_error: For Balanced Ranking, how far an estimated price may be from the true one.
        warnings: Why no guarantee applies.
        trace: Each event, if a trace was asked for.

    Example:
        >>> import networkx
        >>> edge = networkx.Graph([("a", "b")])
        >>> edge.add_node("a", arrival=0, deadline=2)
        >>> edge.add_node("b", arrival=1, deadline=3)
        >>> proof = frlp.certify("water-filling", n=4)
        >>> run = frlp.simulate("water-filling", edge, functions=proof, exact=True)
        >>> run.least_edge, run.least_edge_sum >= run.guarantee
        (('a', 'b'), True)
    """

    algorithm: str
    size: Number
    optimum: int
    fractional_optimum: Fraction
    bipartite: bool
    least_edge: tuple[Hashable, Hashable] | None
    least_edge_sum: Number | None
    duals: Mapping[Hashable, Number] = field(repr=False)
    matching: Mapping[tuple[Hashable, Hashable], Number] = field(repr=False)
    guarantee: Fraction | None = None
    consistent: bool | None = None
    samples: int | None = None
    size_interval: tuple[float, float] | None = None
    least_edge_sum_interval: tuple[float, float] | None = None
    price_error: float | None = None
    warnings: tuple[str, ...] = ()
    trace: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)

    @property
    def ratio(self) -> Number | None:
        """The size over the optimum, or None for a graph with no edge.

        Example:
            This goes on from the example of `Simulation`.

            >>> run.ratio
            Fraction(1, 1)
        """
        return self.size / self.optimum if self.optimum else None

    def to_json(self) -> dict[str, Any]:
        """What `frlp simulate --json` prints, as a dict.

        Example:
            This goes on from the example of `Simulation`.

            >>> run.to_json()["exact"]["size"]
            '1'
        """
        amounts = {"size": self.size, "least_edge_sum": self.least_edge_sum, "duals": self.duals}
        return {
            "algorithm": self.algorithm,
            "optimum": self.optimum,
            "fractional_optimum": float(self.fractional_optimum),
            "ratio": _plain(self.ratio, float),
            "bipartite": self.bipartite,
            "least_edge": self.least_edge and [str(end) for end in self.least_edge],
            **_plain(amounts, float),
            "exact": _plain(amounts, number_text) if isinstance(self.size, Fraction) else None,
            "guarantee": self.guarantee if self.guarantee is None else str(self.guarantee),
            "consistent": self.consistent,
            "samples": self.samples,
            "size_interval": self.size_interval,
            "least_edge_sum_interval": self.least_edge_sum_interval,
            "price_error": self.price_error,
            "warnings": list(self.warnings),
            "trace": [
                _plain({**step, "vertex": str(step["vertex"])}, float) for step in self.trace
            ],
        }


def number_text(value: Number) -> str:
    if not isinstance(value, Fraction):
        return f"{value:.6f}".rstrip("0").rstrip(".")
    # An exact run can reach more digits than Python will print of an integer.
    return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")


def _plain(value: Any, convert: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(entry, convert) for key, entry in value.items()}
    return convert(value) if isinstance(value, Fraction) else value
