"""The sign of a form

If F(0) >= 0 and F(w + 1) - r F(w) >= 0 for all w, with r > 0, then F >= 0 by induction. Such steps
with the bases of F end in the form 0. So F >= 0 if the values at 0 on the way are, and those are
its differences (format-endless.md, The sign of a form).
"""

from collections.abc import Mapping, Sequence
from functools import cmp_to_key, lru_cache
from itertools import pairwise
from typing import NamedTuple

from ..indexed.reals import Real, at_least, at_most, kept
from .closed_forms import ClosedForm, Distance, Growth, GrowthBase, growth_in

Orders = tuple[int, ...]  # one for each distance of a form


class Differences(NamedTuple):
    distances: Sequence[Distance]
    numbers: Mapping[Orders, Real]  # One that is left out is 0.

    def show_nonnegative(self) -> bool:
        return all(at_least(x) >= 0 for x in self.numbers.values())

    def show_negative(self) -> bool:
        return at_most(self.at_apex()) < 0 and self.negated().show_nonnegative()

    def at_apex(self) -> Real:
        return self.numbers.get((0,) * len(self.distances), 0)

    def negated(self) -> "Differences":
        return self._replace(numbers={orders: -x for orders, x in self.numbers.items()})


def differences_of(form: ClosedForm) -> Differences:
    """Those of a sum add up, and those of a term are products of those of its factors."""
    distances = form.distances()
    lists = {w: listed_bases(form, w) for w in distances}
    numbers: dict[Orders, Real] = {}
    for growths, number in form.terms.items():
        products: dict[Orders, Real] = {(): number}
        for w in distances:
            factors = differences_of_growth(growth_in(growths, w), lists[w])
            products = {
                (*orders, order): x * factor
                for orders, x in products.items()
                for order, factor in enumerate(factors)
                if factor != 0
            }
        for orders, x in products.items():
            numbers[orders] = kept(numbers.get(orders, 0) + x)
    return Differences(distances, numbers)


def listed_bases(form: ClosedForm, w: Distance) -> tuple[GrowthBase, ...]:
    """In rising order, each once more than its highest power."""
    counts: dict[GrowthBase, int] = {}
    for growths in form.terms:
        power, base = growth_in(growths, w)
        counts[base] = max(counts.get(base, 0), power + 1)
    rising = sorted(counts, key=cmp_to_key(GrowthBase.compared_with))
    return tuple(base for base in rising for _ in range(counts[base]))


@lru_cache(maxsize=10_000)
def differences_of_growth(growth: Growth, bases: tuple[GrowthBase, ...]) -> list[Real]:
    """Of w^k r^w. It is exactly 0 after k + 1 steps with r, so the later ones are left out."""
    count = bases.index(growth.base) + growth.power + 1
    values = [kept(w**growth.power * growth.base.value(w)) for w in range(count)]
    differences = []
    for base in bases[:count]:
        differences.append(values[0])
        r = base.value()
        values = [kept(following - r * value) for value, following in pairwise(values)]
    return differences


def leading_number(form: ClosedForm, u: Distance) -> Real:
    """Of a form in u alone that is not 0. For large u, the form has the sign of this number."""
    bases = listed_bases(form, u)
    leading = Growth(bases.count(bases[-1]) - 1, bases[-1])
    return next(x for growths, x in form.terms.items() if growth_in(growths, u) == leading)
