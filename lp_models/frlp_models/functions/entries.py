"""The values of a sequence, or the functions of a family, by their indices."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import islice, product
from numbers import Integral
from typing import Any, TypeVar

from frlp_models.base.read_only import ReadOnlyDict
from frlp_models.functions.on_domain import UserFunction

Index = int | tuple[int, ...]  # a tuple only where there are several
Value = TypeVar("Value")
_SHOWN = 6  # entries


class ByIndex(ReadOnlyDict[Index, Value]):
    """A dict that cannot be changed, with a key for each combination in `ranges`, in order."""

    def __init__(self, ranges: Sequence[range], values: Mapping[tuple[int, ...], Value]) -> None:
        super().__init__((_key(at), values[at]) for at in product(*ranges))
        self.ranges = tuple(ranges)

    def __missing__(self, index: object) -> Value:
        raise KeyError(f"{index!r} is not in {self._ranges_text()}")

    def by_tuple(self) -> dict[tuple[int, ...], Value]:
        """With a tuple for a key, even if there is one index."""
        return dict(zip(product(*self.ranges), self.values(), strict=True))

    def _ranges_text(self) -> str:
        spans = enumerate(self.ranges)
        return " x ".join(f"{{{span.start}, ..., {self._last_text(a)}}}" for a, span in spans)

    def _last_text(self, axis: int) -> str:
        return str(self.ranges[axis].stop - 1)


class Entries(ByIndex[Fraction]):
    """A sequence's exact values: a[3], or r[1, 2]. What is not given is 0."""

    def __init__(self, ranges: Sequence[range], values: Mapping[tuple[int, ...], Fraction]) -> None:
        zero = Fraction(0)
        super().__init__(ranges, {at: values.get(at, zero) for at in product(*ranges)})

    def __repr__(self) -> str:
        first = [f"{float(value):.6g}" for value in islice(self.values(), _SHOWN)]
        listed = ", ".join(first + ["..."] * (len(self) > _SHOWN))
        return f"<sequence on {self._ranges_text()}: {listed}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Entries, (self.ranges, self.by_tuple())


class EndlessEntries(Entries):
    """A sequence with a range that runs to inf. It answers for any index.

    Its keys and `ranges` end at the `cutoff`. From there it goes on with its `last_slope`, which
    is 0 if it has several indices.
    """

    def __init__(
        self,
        ranges: Sequence[range],
        values: Mapping[tuple[int, ...], Fraction],
        endless_axes: Sequence[int],
        last_slope: Fraction,
    ) -> None:
        super().__init__(ranges, values)
        self.endless_axes, self.last_slope = tuple(endless_axes), last_slope
        self.cutoff = self.ranges[self.endless_axes[0]][-1]

    def __missing__(self, index: object) -> Fraction:
        at = index if isinstance(index, tuple) else (index,)
        if len(at) == len(self.ranges) and all(isinstance(i, Integral) for i in at):
            last = [min(i, self.cutoff) if a in self.endless_axes else i for a, i in enumerate(at)]
            if (key := _key(tuple(last))) in self:
                return self[key] + self.last_slope * int(at[0] - last[0])
        return super().__missing__(index)

    def __repr__(self) -> str:
        slope = f"{float(self.last_slope):.6g}"
        return f"{super().__repr__()[:-1]}; beyond {self.cutoff}, the last slope is {slope}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return EndlessEntries, (self.ranges, self.by_tuple(), self.endless_axes, self.last_slope)

    def _last_text(self, axis: int) -> str:
        return "inf" if axis in self.endless_axes else super()._last_text(axis)


class FunctionFamily(ByIndex[UserFunction]):
    """A function with integer arguments. Call it as the lemma does, q(t, 2), or take q[2]."""

    def __init__(
        self,
        ranges: Sequence[range],
        members: Mapping[tuple[int, ...], UserFunction],
        integer_axes: Sequence[int],
    ) -> None:
        super().__init__(ranges, members)
        self.integer_axes = tuple(integer_axes)

    def __call__(self, *arguments: Any) -> Any:
        arity = len(self.ranges) + max((member.arity for member in self.values()), default=1)
        if len(arguments) != arity:
            raise TypeError(f"the function takes {arity} argument(s), not {len(arguments)}")
        index = _key(tuple(arguments[axis] for axis in self.integer_axes))
        if index not in self:
            raise ValueError(f"{index!r} is not in {self._ranges_text()}")
        return self[index](*(x for a, x in enumerate(arguments) if a not in self.integer_axes))

    def __repr__(self) -> str:
        return f"<{len(self)} piecewise linear functions, one for each of {self._ranges_text()}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return FunctionFamily, (self.ranges, self.by_tuple(), self.integer_axes)


def _key(at: tuple[int, ...]) -> Index:
    return at[0] if len(at) == 1 else at
