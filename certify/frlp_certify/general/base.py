"""What every known formula can do. Its kinds are in `formulas.py`."""

from abc import abstractmethod
from functools import cached_property

from flint import fmpq

Symbol = str | int  # the name of a variable, or an axis of the cube


class Formula:
    @property
    def parts(self) -> tuple["Formula", ...]:
        return ()

    def with_parts(self, *parts: "Formula") -> "Formula":
        return self

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        """Those that it depends on."""
        return frozenset().union(*(part.symbols for part in self.parts))

    @cached_property
    def has_logarithm(self) -> bool:
        return any(part.has_logarithm for part in self.parts)

    @abstractmethod
    def __add__(self, other: "Formula | fmpq") -> "Formula": ...

    @abstractmethod
    def __mul__(self, other: "Formula | fmpq") -> "Formula": ...

    @abstractmethod
    def __truediv__(self, other: "Formula") -> "Formula": ...

    def __neg__(self) -> "Formula":
        return self * fmpq(-1)

    def __sub__(self, other: "Formula | fmpq") -> "Formula":
        return self + -other
