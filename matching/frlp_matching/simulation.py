"""What a run of an algorithm gave. Importing this needs no numerical library."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

Number = float | Fraction


@dataclass(frozen=True)
class Simulation:
    """A run and its audit. For the two Rankings, the amounts are means over the samples.

    `guarantee` is a ratio proved for the functions that were used, or None.
    `consistent` says whether the run bears it out, and is None where it does not apply.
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
        return self.size / self.optimum if self.optimum else None

    def to_json(self) -> dict[str, Any]:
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
