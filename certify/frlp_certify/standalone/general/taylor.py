"""Polynomials with intervals for coefficients

The variables are *shares* t0, t1, ..., which run from 0 to 1 over a cube. Such a polynomial *holds*
a function if, at each place of the cube, some choice of coefficients gives the function's value.
So an error that multiplies t0 t1 vanishes wherever t0 or t1 does.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import chain
from math import factorial, gcd, lcm, prod
from operator import add

from ..basics.numbers import MOST_BITS, ONE
from ..basics.outcomes import BUDGET, PastLimit
from ..formulas.extents import Extent, between

Factors = tuple[int, ...]  # a product of shares, in rising order: (0, 0, 2) is t0 t0 t2
Ends = tuple[int, int]  # of a coefficient, as multiples of 1 / divisor

# These weigh accuracy against time. The first of each pair is for a polynomial with no error.
LONGEST_EXACT, LONGEST_INEXACT = 4000, 280  # bits
LARGEST_EXACT_GRID, LARGEST_INEXACT_GRID = 200_000, 2000  # Bernstein coefficients
BITS_AFTER_ROUNDING = 128
MOST_EXACT_TERMS = 1500
MOST_EXACT_DEGREE = 100


class Taylor:
    """Each operation gives a polynomial that holds the result, if its operands are held."""

    def __init__(self, terms: Mapping[Factors, Ends], divisor: int = 1) -> None:
        self.terms = {factors: ends for factors, ends in terms.items() if ends != (0, 0)}
        self.divisor = divisor
        self.is_exact = all(lo == hi for lo, hi in self.terms.values())
        BUDGET.spend(20 + 5 * len(terms))
        if divisor.bit_length() > LONGEST_INEXACT:
            self.shorten()

    def shorten(self) -> None:
        """Cancels a common factor. If the numbers are still long, it rounds them outward."""
        numbers = list(chain(*self.terms.values()))
        common = gcd(self.divisor, *numbers)
        divisor = self.divisor // common
        bits = (max(map(abs, numbers), default=0) // common).bit_length()
        if max(bits, divisor.bit_length()) > MOST_BITS:
            raise PastLimit("a computed number has over 20,000 digits")
        spare = min(bits, divisor.bit_length())
        if spare > (LONGEST_EXACT if self.is_exact else LONGEST_INEXACT):
            divisor = 2 ** (divisor.bit_length() - spare + BITS_AFTER_ROUNDING)
            self.is_exact = False
        self.terms = {
            factors: (lo * divisor // self.divisor, -(-hi * divisor // self.divisor))
            for factors, (lo, hi) in self.terms.items()
        }
        self.divisor = divisor

    @cached_property
    def shares(self) -> frozenset[int]:
        return frozenset(chain(*self.terms))

    def coefficient(self, factors: Factors) -> Extent:
        lo, hi = self.terms.get(factors, (0, 0))
        return between(Fraction(lo, self.divisor), Fraction(hi, self.divisor))

    def __add__(self, other: Taylor) -> Taylor:
        return taylor_sum([self, other])

    def __neg__(self) -> Taylor:
        return Taylor({x: (-hi, -lo) for x, (lo, hi) in self.terms.items()}, self.divisor)

    def __sub__(self, other: Taylor) -> Taylor:
        return self + -other

    def __mul__(self, other: Taylor) -> Taylor:
        BUDGET.spend(10 * len(self.terms) * len(other.terms))
        lows: dict[Factors, int] = defaultdict(int)
        highs: dict[Factors, int] = defaultdict(int)
        for x, (a, b) in self.terms.items():
            for y, (c, d) in other.terms.items():
                products = a * c, a * d, b * c, b * d
                factors = merged_factors(x, y)
                lows[factors] += min(products)
                highs[factors] += max(products)
        result = Taylor({x: (lows[x], highs[x]) for x in lows}, self.divisor * other.divisor)
        degree = max(map(len, lows), default=0)
        if result.is_exact and len(lows) <= MOST_EXACT_TERMS and degree <= MOST_EXACT_DEGREE:
            return result
        kept = kept_degree(len(result.shares))
        return result if degree <= kept else result.cut_off(kept)

    def cut_off(self, degree: int) -> Taylor:
        """Beyond the common factors, terms lose repeated factors until they have this degree.

        What a term loses lies between 0 and 1, and goes into its coefficient.
        """
        common = self.common_factors()[:MOST_EXACT_DEGREE]
        terms: dict[Factors, Ends] = {}
        for factors, (lo, hi) in self.terms.items():
            fewer = fewer_factors(factors, common, degree)
            if fewer != factors:
                lo, hi = min(lo, 0), max(hi, 0)
            before = terms.get(fewer, (0, 0))
            terms[fewer] = before[0] + lo, before[1] + hi
        return Taylor(terms, self.divisor)

    def common_factors(self) -> Factors:
        common: Factors = ()
        shortest = min(self.terms, key=len, default=common)
        for share in sorted(set(shortest)):
            common += (share,) * min(factors.count(share) for factors in self.terms)
        return common

    def divided(self, common: Factors) -> Taylor:
        """By factors that each term has."""
        if not common:
            return self
        return Taylor({other_factors(x, common): c for x, c in self.terms.items()}, self.divisor)

    def at_start_of(self, share: int) -> Taylor:
        """Where this share is 0."""
        return Taylor({x: c for x, c in self.terms.items() if share not in x}, self.divisor)

    def at_end_of(self, share: int) -> Taylor:
        """Where this share is 1."""
        terms: dict[Factors, Ends] = {}
        for factors, (lo, hi) in self.terms.items():
            others = tuple(i for i in factors if i != share)
            before = terms.get(others, (0, 0))
            terms[others] = before[0] + lo, before[1] + hi
        return Taylor(terms, self.divisor)

    def lowest(self) -> Taylor:
        """With the lower end of each coefficient. It is nowhere above what this one holds."""
        return Taylor({x: (lo, lo) for x, (lo, _) in self.terms.items()}, self.divisor)

    def mean_along(self, share: int, power: Fraction) -> Taylor:
        """The integral of t^power times this, as that share t runs from 0 to 1. power is >= 0."""
        return self.mean_toward({share}, power).at_end_of(share)

    def mean_toward(self, face: Set[int], power: Fraction) -> Taylor:
        """The mean of s^power times this, for s from 0 to 1, with s t for each share t there."""
        by_degree: dict[int, dict[Factors, Ends]] = defaultdict(dict)
        for factors, ends in self.terms.items():
            by_degree[sum(i in face for i in factors)][factors] = ends
        return taylor_sum(
            Taylor(terms, self.divisor) * exact_taylor(ONE / (degree + power + 1))
            for degree, terms in by_degree.items()
        )

    @cached_property
    def bounds(self) -> Extent:
        """Of its values on the cube, for every choice of coefficients."""
        degree = max(map(len, self.terms), default=0)
        largest = LARGEST_EXACT_GRID if self.is_exact else LARGEST_INEXACT_GRID
        smaller = self
        while degree > 1 and prod(d + 1 for d in degree_by_share(smaller.terms).values()) > largest:
            degree -= 1
            smaller = self.cut_off(degree)
        lows = bernstein_of({x: lo for x, (lo, _) in smaller.terms.items()})
        highs = lows
        if not smaller.is_exact:
            highs = bernstein_of({x: hi for x, (_, hi) in smaller.terms.items()})
        divisor = smaller.divisor * prod(map(factorial, degree_by_share(smaller.terms).values()))
        return between(Fraction(min(lows), divisor), Fraction(max(highs), divisor))

    def is_positive_inside(self) -> bool:
        """True only if all that it holds is > 0 in the open cube.

        A polynomial with no negative Bernstein coefficient is so, unless all of them are 0.
        """
        lowest = self.lowest()
        return lowest.is_exact and bool(lowest.terms) and lowest.bounds.lo.sign >= 0


def kept_degree(count_of_shares: int) -> int:
    return {0: 8, 1: 8, 2: 6, 3: 4}.get(count_of_shares, 3)


def exact_taylor(x: Fraction, factors: Factors = ()) -> Taylor:
    return Taylor({factors: (x.numerator, x.numerator)}, x.denominator)


def constant_taylor(values: Extent) -> Taylor:
    if not values.is_finite:
        raise ArithmeticError("an infinite end is taken for a number")
    lo, hi = values.lo.number, values.hi.number
    divisor = lcm(lo.denominator, hi.denominator)
    ends = lo.numerator * (divisor // lo.denominator), hi.numerator * (divisor // hi.denominator)
    return Taylor({(): ends}, divisor)


def taylor_sum(summands: Iterable[Taylor]) -> Taylor:
    terms: dict[Factors, Ends] = {}
    summands = list(summands)
    divisor = lcm(*(summand.divisor for summand in summands))
    for summand in summands:
        scale = divisor // summand.divisor
        for factors, (lo, hi) in summand.terms.items():
            before = terms.get(factors, (0, 0))
            terms[factors] = before[0] + lo * scale, before[1] + hi * scale
    return Taylor(terms, divisor)


@lru_cache(2**16)
def merged_factors(x: Factors, y: Factors) -> Factors:
    return tuple(sorted(x + y))


@lru_cache(2**16)
def other_factors(factors: Factors, some: Factors) -> Factors:
    return tuple(sorted((Counter(factors) - Counter(some)).elements()))


@lru_cache(2**16)
def fewer_factors(factors: Factors, common: Factors, degree: int) -> Factors:
    """It divides the given product, and has each of its shares."""
    rest = Counter(other_factors(factors, common))
    while rest.total() > degree and max(rest.values()) > 1:
        rest[max(rest, key=rest.__getitem__)] -= 1
    return merged_factors(common, tuple(rest.elements()))


def degree_by_share(terms: Iterable[Factors]) -> dict[int, int]:
    degrees: dict[int, int] = {}
    for factors in terms:
        for share in set(factors):
            degrees[share] = max(degrees.get(share, 0), factors.count(share))
    return degrees


def bernstein_of(terms: Mapping[Factors, int]) -> list[int]:
    """The Bernstein coefficients on the cube, times the factorial of each share's degree.

    Along a share of degree d, coefficient j is the sum over k of C(j, k) a[k] / C(d, k). Adding
    neighbours, as in Pascal's triangle, gives the factors C(j, k).
    """
    degrees = degree_by_share(terms)
    grid = [0] * prod(degree + 1 for degree in degrees.values())
    BUDGET.spend(len(grid) * (5 + sum(degrees.values())))
    for factors, number in terms.items():
        position = 0
        for share, degree in degrees.items():
            position = position * (degree + 1) + factors.count(share)
        grid[position] = number
    for degree in degrees.values():
        length = len(grid) // (degree + 1)
        rows = []
        for k in range(degree + 1):
            weight = factorial(k) * factorial(degree - k)
            rows.append([weight * a for a in grid[k * length : (k + 1) * length]])
        for first in range(degree):
            for j in range(degree, first, -1):
                rows[j] = list(map(add, rows[j], rows[j - 1]))
        grid = list(chain(*zip(*rows, strict=True)))  # Now the next share runs slowest.
    return grid
