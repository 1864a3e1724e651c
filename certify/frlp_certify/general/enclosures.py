"""A model times rational powers of the axes, which is what a pole or the end of a root needs.

An enclosure holds f if, at each place t, f(t) is the product of the t[axis]^power and of a number
that the model allows there. It says nothing on an *open* face t[axis] = 0, which is one that the
claim leaves out. Only an open axis has a negative power.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import reduce
from math import inf
from operator import add

from flint import fmpq

from frlp_certify.general import polynomials
from frlp_certify.general.doubts import Kink, NotShown
from frlp_certify.general.models import Model
from frlp_certify.general.numbers import range_between
from frlp_models.algebra.formulas.ranges import Range

Powers = Mapping[int, fmpq]  # by axis; none is 0
_ZERO = fmpq(0)


@dataclass(frozen=True)
class Enclosure:
    model: Model
    powers: Powers = field(default_factory=dict)

    @property
    def poles(self) -> list[int]:
        return [axis for axis, power in self.powers.items() if power < 0]

    def power(self, axis: int) -> fmpq:
        return self.powers.get(axis, _ZERO)

    def __mul__(self, other: "Enclosure") -> "Enclosure":
        return Enclosure(self.model * other.model, _plus(self.powers, other.powers))

    def scaled(self, factor: fmpq) -> "Enclosure":
        return self if factor == 1 else Enclosure(self.model * factor, self.powers)

    def times_powers(self, powers: Powers) -> "Enclosure":
        return Enclosure(self.model, _plus(self.powers, powers))

    def powers_raised(self, exponent: fmpq) -> Powers:
        return {axis: power * exponent for axis, power in self.powers.items() if exponent}

    def factored(self) -> "Enclosure":
        """With as much as possible taken out of the model, and into the powers."""
        model = self.model
        if model.is_zero:
            return Enclosure(model)
        monomial = polynomials.common_monomial(model.middle, model.radius)
        if monomial.is_one():
            return self
        found = {axis: fmpq(k) for axis, k in enumerate(polynomials.degrees(monomial))}
        return Enclosure(model.over_monomial(monomial), _plus(self.powers, found))

    def bounded(self) -> Model:
        """As a plain model."""
        if not self.powers:
            return self.model
        factored = self.factored()
        if poles := factored.poles:
            raise NotShown("a term may be unbounded", Kink(dict.fromkeys(poles, 1.0)))
        return factored._relative_to({})

    def range(self) -> Range:
        factored = self.factored() if self.poles else Enclosure(self.bounded())
        values = range_between(*factored.model.bounds)
        for power in factored.powers.values():
            factor = Range(Fraction(0), Fraction(1)) if power > 0 else Range(Fraction(1), inf)
            values = values.times(factor)
        return values

    def _relative_to(self, base: Powers) -> Model:
        """The model that goes with those powers, none of which is above its own."""
        excess = _plus(self.powers, {axis: -power for axis, power in base.items()})
        model, ring = self.model, self.model.ring
        if roots := [axis for axis, power in excess.items() if power.q != 1]:
            lo, hi = model.bounds  # and a root of an axis lies in [0, 1]
            kink = Kink(dict.fromkeys(roots, 1.0), degree=int(excess[roots[0]].q))
            model = Model.between(ring, min(lo, _ZERO), max(hi, _ZERO), [kink])
        wholes = tuple(int(excess.get(axis, _ZERO).floor()) for axis in range(ring.nvars()))
        return model.times_monomial(ring.from_dict({wholes: 1}))


def total(parts: Sequence[Enclosure]) -> Enclosure:
    """Parts whose powers differ by whole numbers are added first, as that loses nothing."""
    if not any(part.powers for part in parts):
        return Enclosure(reduce(add, (part.model for part in parts)))
    alike: dict[frozenset[tuple[int, str]], list[Enclosure]] = {}
    for part in parts:
        roots = ((axis, str(k - k.floor())) for axis, k in part.powers.items() if k.q != 1)
        alike.setdefault(frozenset(roots), []).append(part)
    return _on_common_powers([_on_common_powers(group) for group in alike.values()])


def _on_common_powers(parts: Sequence[Enclosure]) -> Enclosure:
    parts = [part.factored() for part in parts if not part.model.is_zero] or parts[:1]
    axes = {axis for part in parts for axis in part.powers}
    least = {axis: min(part.power(axis) for part in parts) for axis in axes}
    model = reduce(add, (part._relative_to(least) for part in parts))
    return Enclosure(model).times_powers(least).factored()


def _plus(first: Powers, second: Powers) -> Powers:
    if not second:
        return first
    sums = {axis: first.get(axis, _ZERO) + second.get(axis, _ZERO) for axis in {*first, *second}}
    return {axis: power for axis, power in sums.items() if power}
