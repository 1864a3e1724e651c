"""The mean of a function at an affine argument, such as p/2 or p + q.

The points' measure is carried to the argument's axis. Its *image* there is a polynomial between the
values that the argument has at the corners of the row's sites, so the function has knots of its own
that include those. docs/formats/format-affine.md, Ceilings, derives the rule.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import factorial, perm, prod
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from frlp_certify.ceiling.cell_polynomials import area, tail
from frlp_certify.ceiling.means import Means, Part, Parts
from frlp_certify.ceiling.sites import Site
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.coefficients import Coefficient
from frlp_models.algebra.constants import ends, flint_number
from frlp_models.algebra.forms import Operator
from frlp_models.algebra.series import Number, times

_POINT = Argument("x")  # a mean does not depend on what its point is called


class NotAKnot(Exception):
    """An argument has this value at a corner of a row's sites."""

    def __init__(self, value: Fraction) -> None:
        super().__init__(value)
        self.value = value


class _Stretch(NamedTuple):
    """The measure t^power·dt for 0 ≤ t ≤ 1, put at length·t. The length may be negative."""

    length: fmpq
    power: int


class Images:
    """`sites` has the ceiling's knots, and `own` those of one function."""

    def __init__(self, sites: Means, knots: Sequence[Fraction]) -> None:
        self.sites, self.own = sites, Means(knots)
        self._number_of = {knot: number for number, knot in enumerate(self.own.knots)}
        self._of_parts: dict[tuple[Operator, tuple[Part, ...]], Parts] = {}

    def along(
        self, operator: Operator, coefficients: Sequence[Coefficient], sites: Sequence[Site]
    ) -> Parts:
        """The mean of the operator times a coefficient in each of its argument's points."""
        pairs = enumerate(zip(coefficients, sites, strict=True))
        by_point = [self.of_point(operator, k, *pair) for k, pair in pairs]
        total: dict[Part, Number] = defaultdict(fmpq)
        for chosen in product(*by_point):
            number = prod(number for _, number in chosen)
            for part, share in self.of_parts(operator, tuple(part for part, _ in chosen)):
                total[part] += share * number
        return list(total.items())

    def of_point(self, operator: Operator, k: int, coefficient: Coefficient, site: Site) -> Parts:
        """The measure of the argument's point number k, on the ceiling's knots.

        A derivative of the function is one along the first point, over that point's slope. It is
        taken by parts, which leaves the function's values.
        """
        if operator.kind != "derivative" or k > 0:
            return self.sites.along(Operator(_POINT), coefficient, site)
        slope = flint_number(operator.argument.slopes[0])
        by_parts = self.sites.along(Operator(_POINT, "derivative"), coefficient, site)
        return [(part, number / slope) for part, number in by_parts]

    def of_parts(self, operator: Operator, parts: tuple[Part, ...]) -> Parts:
        """From one part for each point, to parts on the function's own knots."""
        if (operator, parts) not in self._of_parts:
            image = self._image(operator.argument, parts)
            if operator.kind == "integral":
                image = self._integrated(image, operator.kernel)
            self._of_parts[operator, parts] = image
        return self._of_parts[operator, parts]

    def _image(self, argument: Argument, parts: Sequence[Part]) -> Parts:
        origin, stretches, knots = flint_number(argument.offset), [], self.sites.knots
        for slope, (kind, knot, power, _) in zip(argument.slopes, parts, strict=True):
            origin += flint_number(slope) * knots[knot]
            if kind == "cell":
                length = flint_number(slope) * (knots[knot + 1] - knots[knot])
                stretches.append(_Stretch(length, power))
        corners = product(*([fmpq(), stretch.length] for stretch in stretches))
        numbers = [self._number(sum(corner, origin)) for corner in corners]
        if not stretches:
            return [(Part("atom", numbers[0]), fmpq(1))]
        image, own = [], self.own.knots
        for cell in range(min(numbers), max(numbers)):
            density = _density(tuple(stretches), own[cell] - origin, own[cell + 1] - own[cell])
            image += [(Part("cell", cell, power), c) for power, c in enumerate(density)]
        return image

    def _number(self, place: fmpq) -> int:
        if place not in self._number_of:
            raise NotAKnot(ends(place)[0])
        return self._number_of[place]

    def _integrated(self, image: Parts, kernel: Coefficient) -> Parts:
        """By Fubini, f(y) counts with the kernel times the mass of all upper limits above y."""
        result: Parts = []
        densities: dict[int, list[Number]] = defaultdict(list)
        for part, number in image:
            if part.kind == "atom":
                result.append((Part("before", part.knot, kernel=kernel), number))
            else:
                densities[part.knot].append(number)
        for cell, density in densities.items():
            result.append((Part("before", cell, kernel=kernel), area(density)))
            within = times(tail(density), self.own.kernel_on(kernel, cell))
            result += [(Part("cell", cell, power), c) for power, c in enumerate(within)]
        return result


@lru_cache(2**14)
def _density(stretches: tuple[_Stretch, ...], start: fmpq, width: fmpq) -> list[fmpq]:
    """Of the sum of the stretches, on a cell that has no corner inside it, in that cell's own t."""
    total = fmpq_poly()
    for (place, order), multiple in _ramps(stretches).items():
        if place <= start:
            ramp = fmpq_poly([start - place, width]) ** (order - 1) / factorial(order - 1)
            total += ramp * multiple * width
    return list(total.coeffs())


@lru_cache(2**10)
def _ramps(stretches: tuple[_Stretch, ...]) -> dict[tuple[fmpq, int], fmpq]:
    """The density of the sum of the stretches, as multiples of *ramps*, by place and order.

    The ramp of order m is (x − place)^(m − 1)/(m − 1)! beyond its place, and 0 before. That of
    order 0 is an atom. The convolution of two ramps is one whose place and order are their sums.
    """
    total = {(fmpq(), 0): fmpq(1)}
    for length, k in stretches:
        # Its density is x^k/length^(k + 1), switched on at 0 and off at the length.
        own = [(fmpq(), k + 1, factorial(k) / length ** (k + 1))]
        own += [(length, j + 1, -perm(k, j) / length ** (j + 1)) for j in range(k + 1)]
        before, total = total, defaultdict(fmpq)
        for ((place, order), a), (shift, more, b) in product(before.items(), own):
            total[place + shift, order + more] += a * b
    return total
