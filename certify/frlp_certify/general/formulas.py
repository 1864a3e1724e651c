"""Known formulas: what a tree becomes once its unknowns are given.

Equal formulas are one object, so each is enclosed once on a box. The constructors fold numbers and
polynomials, but never drop a part that could be undefined: 0·(1/p) keeps its 1/p.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

from flint import fmpq, fmpq_mpoly

from frlp_certify.general import polynomials
from frlp_certify.general.base import Formula, Symbol
from frlp_certify.general.numbers import MOST_EXACT_BITS
from frlp_certify.general.series import LOG, Elementary
from frlp_certify.general.tables import Table


class _Node(Formula):
    """Its arithmetic goes through the constructors below."""

    def __add__(self, other: Formula | fmpq) -> Formula:
        return combination([(fmpq(1), self), (fmpq(1), _formula(other))])

    def __mul__(self, other: Formula | fmpq) -> Formula:
        return (
            product([self, other]) if isinstance(other, Formula) else combination([(other, self)])
        )

    def __truediv__(self, other: Formula) -> Formula:
        return self * power(other, fmpq(-1))


@dataclass(frozen=True, eq=False)
class Number(_Node):
    value: fmpq


@dataclass(frozen=True, eq=False)
class Pi(_Node):
    pass


@dataclass(frozen=True, eq=False)
class Polynomial(_Node):
    """In the axes of the cube. It is not constant."""

    value: fmpq_mpoly

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        return frozenset(polynomials.axes_of(self.value))


@dataclass(frozen=True, eq=False)
class Variable(_Node):
    """A point, or the variable of an integral or a supremum."""

    name: str

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        return frozenset([self.name])


@dataclass(frozen=True, eq=False)
class Sum(_Node):
    multiples: tuple[fmpq, ...]
    terms: tuple[Formula, ...]

    @property
    def parts(self) -> tuple[Formula, ...]:
        return self.terms

    def with_parts(self, *parts: Formula) -> Formula:
        return combination(zip(self.multiples, parts, strict=True))

    def __iter__(self) -> Iterator[tuple[fmpq, Formula]]:
        return zip(self.multiples, self.terms, strict=True)


@dataclass(frozen=True, eq=False)
class Product(_Node):
    factors: tuple[Formula, ...]

    @property
    def parts(self) -> tuple[Formula, ...]:
        return self.factors

    def with_parts(self, *parts: Formula) -> Formula:
        return product(parts)


@dataclass(frozen=True, eq=False)
class Power(_Node):
    base: Formula
    exponent: fmpq

    @property
    def parts(self) -> tuple[Formula, ...]:
        return (self.base,)

    def with_parts(self, *parts: Formula) -> Formula:
        return power(parts[0], self.exponent)


@dataclass(frozen=True, eq=False)
class RealPower(_Node):
    """Its exponent was not written as a rational constant, so its base must not be negative."""

    base: Formula
    exponent: Formula

    @property
    def parts(self) -> tuple[Formula, ...]:
        return self.base, self.exponent

    def with_parts(self, *parts: Formula) -> Formula:
        return shared(RealPower, *parts)


@dataclass(frozen=True, eq=False)
class Applied(_Node):
    """exp, log, sin or cos."""

    function: Elementary
    operand: Formula

    @property
    def parts(self) -> tuple[Formula, ...]:
        return (self.operand,)

    def with_parts(self, *parts: Formula) -> Formula:
        return applied(self.function, *parts)

    @cached_property
    def has_logarithm(self) -> bool:
        return self.function is LOG or self.operand.has_logarithm


@dataclass(frozen=True, eq=False)
class Call(_Node):
    """A given function, or its slope along one argument. All are in shares of their domains."""

    table: Table
    along: int | None
    shares: tuple[Formula, ...]

    @property
    def parts(self) -> tuple[Formula, ...]:
        return self.shares

    def with_parts(self, *parts: Formula) -> Formula:
        return shared(Call, self.table, self.along, parts)


@dataclass(frozen=True, eq=False)
class Maximum(_Node):
    first: Formula
    second: Formula

    @property
    def parts(self) -> tuple[Formula, ...]:
        return self.first, self.second

    def with_parts(self, *parts: Formula) -> Formula:
        return maximum(*parts)

    @cached_property
    def gap(self) -> Formula:
        return self.first - self.second


@dataclass(frozen=True, eq=False)
class Binder(_Node):
    variable: str
    lo: Formula
    hi: Formula
    body: Formula

    @property
    def parts(self) -> tuple[Formula, ...]:
        return self.lo, self.hi, self.body

    def with_parts(self, *parts: Formula) -> Formula:
        return shared(type(self), self.variable, *parts)

    @cached_property
    def symbols(self) -> frozenset[Symbol]:
        return self.lo.symbols | self.hi.symbols | (self.body.symbols - {self.variable})


class Integral(Binder):
    pass


class Supremum(Binder):
    pass


_EXISTING: WeakValueDictionary[Hashable, Formula] = WeakValueDictionary()


def shared(kind: Callable[..., Formula], *fields: Any, key: Hashable = None) -> Formula:
    """The one formula of this kind that has these fields. A key stands in for slow hashes."""
    key = kind, fields if key is None else key
    found = _EXISTING.get(key)
    if found is None:
        found = _EXISTING[key] = kind(*fields)
    return found


def number(value: fmpq) -> Formula:
    return shared(Number, value, key=(value.p, value.q))


ZERO, ONE, PI = number(fmpq(0)), number(fmpq(1)), Pi()


def polynomial(value: fmpq_mpoly | fmpq) -> Formula:
    if isinstance(value, fmpq):
        return number(value)
    if value.is_constant():
        return number(polynomials.at_anchor(value))
    return shared(Polynomial, value, key=(value.context().nvars(), str(value)))


def variable(name: str) -> Formula:
    return shared(Variable, name)


def applied(function: Elementary, operand: Formula) -> Formula:
    return shared(Applied, function, operand)


def is_logarithm(formula: Formula) -> bool:
    return isinstance(formula, Applied) and formula.function is LOG


def may_have_pole(formula: Formula) -> bool:
    """Whether this node can be unbounded where its parts are bounded."""
    is_quotient = isinstance(formula, Power) and formula.exponent < 0
    return is_quotient or is_logarithm(formula) or isinstance(formula, RealPower)


def combination(pairs: Iterable[tuple[fmpq, Formula]]) -> Formula:
    """The sum of multiples of formulas."""
    plain: Any = fmpq(0)
    multiples: dict[tuple[Formula, bool], fmpq] = {}
    zeros: dict[Formula, None] = {}
    for multiple, term in _flattened(pairs):
        if isinstance(term, Number | Polynomial):
            plain = term.value * multiple + plain
        elif term.has_logarithm and not multiple:  # 0·log 0 is undefined, whatever stands beside it
            zeros[term] = None
        else:
            key = term, term.has_logarithm and multiple < 0  # and so is 2·log 0 − log 0
            multiples[key] = multiples.get(key, 0) + multiple
    kept = [(c, term) for (term, _), c in multiples.items() if c or not isinstance(term, Variable)]
    kept += [(fmpq(0), term) for term in zeros]
    if plain != 0 or not kept:
        kept.append((fmpq(1), polynomial(plain)))
    if len(kept) == 1 and kept[0][0] == 1:
        return kept[0][1]
    key = tuple((c.p, c.q, term) for c, term in kept)  # type: ignore[assignment]
    return shared(Sum, *zip(*kept, strict=True), key=key)


def _flattened(pairs: Iterable[tuple[fmpq, Formula]]) -> Iterator[tuple[fmpq, Formula]]:
    for multiple, term in pairs:
        if isinstance(term, Sum):
            yield from ((multiple * inner, part) for inner, part in term)
        else:
            yield multiple, term


def total(terms: Iterable[Formula]) -> Formula:
    return combination((fmpq(1), term) for term in terms)


def product(factors: Iterable[Formula]) -> Formula:
    plain: Any = fmpq(1)
    others: list[Formula] = []
    for factor in factors:
        if isinstance(factor, Sum) and len(factor.terms) == 1:
            plain, factor = plain * factor.multiples[0], factor.terms[0]
        for part in factor.factors if isinstance(factor, Product) else (factor,):
            if isinstance(part, Number | Polynomial):
                plain = part.value * plain
            else:
                others.append(part)
    first = polynomial(plain)
    if not others:
        return first
    if not isinstance(first, Number):
        return shared(Product, (first, *others))
    rest = others[0] if len(others) == 1 else shared(Product, tuple(others))
    return rest if first is ONE else rest * first.value


def power(base: Formula, exponent: fmpq) -> Formula:
    if exponent == 1:
        return base
    if isinstance(base, Number) and exponent.q == 1 and (base.value or exponent >= 0):
        is_short = base.value.height_bits() * abs(exponent) <= 4 * MOST_EXACT_BITS
        if is_short:
            return number(base.value ** int(exponent.p))
    return shared(Power, base, exponent, key=(base, exponent.p, exponent.q))


def maximum(*options: Formula) -> Formula:
    if len(options) == 1:
        return options[0]
    half = len(options) // 2
    first, second = maximum(*options[:half]), maximum(*options[half:])
    if isinstance(first, Number) and isinstance(second, Number):
        return first if first.value >= second.value else second
    return shared(Maximum, first, second)


def _formula(value: Formula | fmpq) -> Formula:
    return value if isinstance(value, Formula) else number(value)


def walk(formula: Formula) -> Iterator[Formula]:
    """Each distinct part once."""
    seen, pending = {formula}, [formula]
    while pending:
        yield (part := pending.pop())
        pending += (new for new in dict.fromkeys(part.parts) if new not in seen)
        seen.update(part.parts)


def rewritten(formula: Formula, rule: Callable[[Formula], Formula | None]) -> Formula:
    """From the top down. Where the rule gives None, the parts are rewritten."""
    done: dict[Formula, Formula] = {}

    def visit(part: Formula) -> Formula:
        if part not in done:
            done[part] = rule(part) or part.with_parts(*map(visit, part.parts))
        return done[part]

    return visit(formula)


def with_variables(formula: Formula, changes: Mapping[str, Formula]) -> Formula:
    """`reading.py` names the bound variables so that none can capture another."""

    def rule(part: Formula) -> Formula | None:
        if part.symbols.isdisjoint(changes):
            return part
        return changes[part.name] if isinstance(part, Variable) else None

    return rewritten(formula, rule)


def with_axes(formula: Formula, changes: Mapping[int, fmpq_mpoly | fmpq]) -> Formula:
    def rule(part: Formula) -> Formula | None:
        if part.symbols.isdisjoint(changes):
            return part
        if not isinstance(part, Polynomial):
            return None
        axes = enumerate(part.value.context().gens())
        return polynomial(part.value.compose(*(t * 0 + changes.get(k, t) for k, t in axes)))

    return rewritten(formula, rule)


def slope_in(formula: Formula, name: str) -> Formula | None:
    """The multiple of the variable, if the formula is affine in it by its form."""
    if name not in formula.symbols:
        return ZERO
    if isinstance(formula, Variable):
        return ONE
    if isinstance(formula, Sum):
        slopes = [slope for term in formula.terms if (slope := slope_in(term, name))]
        return formula.with_parts(*slopes) if len(slopes) == len(formula.terms) else None
    if isinstance(formula, Product):
        moving, *also = (factor for factor in formula.factors if name in factor.symbols)
        if not also and (slope := slope_in(moving, name)):
            return product(slope if factor is moving else factor for factor in formula.factors)
    return None
