"""Thin rows

The conditions of an unrolled row may leave a real point one value, or none
(format-indices.md, Thin rows).
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from .families import Proviso
from .syntax import Tree, tree_of

Window = tuple[Fraction, Fraction | None]  # None is infinity.


class Leeway(NamedTuple):
    """b - a, for a simple pair [a, b]."""

    offset: Fraction
    rates: dict[str, Fraction]  # of the points whose multiple is not 0

    def peak(self, windows: Mapping[str, Window]) -> tuple[Fraction, dict[str, Fraction]] | None:
        """Its greatest value, and the ends at which it has that. None if it has no bound."""
        value, ends = self.offset, {}
        for name, rate in self.rates.items():
            lo, hi = windows[name]
            if (end := hi if rate > 0 else lo) is None:
                return None
            value, ends[name] = value + rate * end, end
        return value, ends


class Thinning(NamedTuple):
    provisos: list[Proviso]  # those that stay
    pins: dict[str, Fraction]


def thinning_of(provisos: Sequence[Proviso], domains: Mapping[str, Window]) -> Thinning | None:
    """One round of the rule. None if there is no row. Only rational domains are listed."""
    leeways = [leeway_of(proviso, domains) for proviso in provisos]
    windows = dict(domains)
    for leeway in leeways:
        if leeway is not None and len(leeway.rates) == 1:
            [(name, rate)] = leeway.rates.items()
            (lo, hi), root = windows[name], -leeway.offset / rate
            below_root = lo, root if hi is None else min(hi, root)
            windows[name] = (max(lo, root), hi) if rate > 0 else below_root
    staying: list[Proviso] = []
    pins: dict[str, Fraction] = {}
    for proviso, leeway in zip(provisos, leeways, strict=True):
        if leeway is None or leeway.rates:
            staying.append(proviso)
        if leeway is not None and (peak := leeway.peak(windows)) is not None:
            value, ends = peak
            if value < 0 or (value == 0 and proviso.key == "strictly"):
                return None
            if value == 0 and not pins:
                pins = ends
    return Thinning(staying, pins)


def leeway_of(proviso: Proviso, domains: Mapping[str, Window]) -> Leeway | None:
    """None if the pair is not simple."""
    offset, rates = Fraction(0), dict.fromkeys(domains, Fraction(0))
    waiting: list[tuple[Fraction, Tree]] = [(Fraction(1), tree_of("-", proviso.b, proviso.a))]
    while waiting:
        factor, tree = waiting.pop()
        match tree.word, tree.operands:
            case "number", _:
                offset += factor * tree.number
            case "point", _ if tree.name in domains:
                rates[tree.name] += factor
            case "+", summands:
                waiting += [(factor, summand) for summand in summands]
            case "-", [a]:
                waiting.append((-factor, a))
            case "-", [a, b]:
                waiting += [(factor, a), (-factor, b)]
            case "*", [a, b] if a.word == "number":
                waiting.append((factor * a.number, b))
            case "*", [a, b] if b.word == "number":
                waiting.append((factor * b.number, a))
            case "/", [a, b] if b.word == "number" and b.number != 0:
                waiting.append((factor / b.number, a))
            case _:
                return None
    return Leeway(offset, {name: rate for name, rate in rates.items() if rate})
