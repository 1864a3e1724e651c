"""The sum-of-products form of an expression, which the solver and the prover both work from."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Literal, NamedTuple

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.coefficients import (
    Coefficient,
    Combination,
    Exponential,
    Power,
    as_power,
    exp_of,
    product,
)
from frlp_models.algebra.formulas.enclosures import value_of
from frlp_models.algebra.formulas.identities import as_one_term
from frlp_models.algebra.formulas.parts import Formula, inverse
from frlp_models.base import limits
from frlp_models.base.errors import NotLinear
from frlp_models.base.exact import check_fits
from frlp_models.base.names import symbol_text
from frlp_models.base.time_limit import budget_in_force
from frlp_models.syntax import nodes
from frlp_models.syntax.nodes import Tree

ZERO, ONE = Fraction(0), Fraction(1)


class Operator(NamedTuple):
    """What is done to a function along one argument x: its value there, its derivative there, or
    the integral from 0 to x of the kernel times the function."""

    argument: Argument
    kind: Literal["value", "derivative", "integral"] = "value"
    kernel: Coefficient = Power("")  # its point is the variable of integration, and has no name


class Unknown(NamedTuple):
    """An unknown as it occurs in a term: a scalar, or a function with an operator per argument."""

    name: str
    operators: tuple[Operator, ...] = ()

    @property
    def arguments(self) -> list[Argument]:
        return [operator.argument for operator in self.operators]

    @property
    def points(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(point for x in self.arguments for point in x.points))


OfForm = tuple[Literal["reciprocal", "exp"], "Form"]
OfFormula = tuple[Literal["formula"], Formula]


class Irrational(NamedTuple):
    """e^shift, times reciprocals and exponentials of constant forms, and formulas such as log 2."""

    shift: Fraction = ZERO
    others: tuple[OfForm | OfFormula, ...] = ()

    @staticmethod
    def of(shift: Fraction, formulas: Iterable[Formula]) -> "Irrational":
        return Irrational(shift, _factors(("formula", formula) for formula in formulas))


RATIONAL = Irrational()


class Term(NamedTuple):
    """A product: a coefficient for some points, at most one unknown, and an irrational number."""

    coefficients: tuple[Coefficient, ...] = ()  # in the order of their points; none is 1
    unknown: Unknown | None = None
    irrational: Irrational = RATIONAL

    @property
    def operators(self) -> tuple[Operator, ...]:
        return self.unknown.operators if self.unknown else ()

    @property
    def points(self) -> set[str]:
        of_unknown = self.unknown.points if self.unknown else ()
        return {c.point for c in self.coefficients}.union(of_unknown)

    @property
    def is_rational(self) -> bool:
        """Whether it has rational values at rational points, for rational functions."""
        known = [*self.coefficients, *(operator.kernel for operator in self.operators)]
        return self.irrational == RATIONAL and all(isinstance(c, Power) for c in known)

    def coefficient(self, point: str) -> Coefficient:
        return next((c for c in self.coefficients if c.point == point), Power(point))

    def degree(self, point: str) -> int:
        """For code that knows only polynomials: any other coefficient is refused."""
        return as_power(self.coefficient(point)).degree

    def with_operators(self, operators: Iterable[Operator]) -> "Term":
        return self._replace(unknown=self.unknown and Unknown(self.unknown.name, tuple(operators)))

    def without_coefficient(self, point: str) -> "Term":
        return self._replace(coefficients=tuple(c for c in self.coefficients if c.point != point))


class Form:
    """A sum of rational multiples of terms. It is never changed once made."""

    def __init__(self, terms: Iterable[tuple[Term, Fraction]] = ()) -> None:
        merged: dict[Term, Fraction] = {}
        for term, multiple in budget_in_force().in_time(terms):
            merged[term] = check_fits(merged.get(term, ZERO) + multiple)
        for cancelled in [term for term, c in merged.items() if not c]:
            del merged[cancelled]  # a new dict would hash each term again, which is slow
        self.terms = merged
        # The terms of a divisor or an exponent count, each time that it appears.
        inner = (form for term in self.terms for _, form in term.irrational.others)
        self._size: int = len(self.terms) + sum(
            form._size for form in inner if isinstance(form, Form)
        )
        # Multiplying out makes no new unknown, so a term for each costs only what the input does.
        if self._size > limits.TERMS and self._size - len(self.unknowns) > limits.TERMS:
            raise NotLinear(f"an expression has more than {limits.TERMS} terms")

    @staticmethod
    @lru_cache(256)
    def number(value: Fraction | int) -> "Form":
        return Form([(Term(), Fraction(value))])

    @staticmethod
    def of(term: Term) -> "Form":
        return Form([(term, ONE)])

    @staticmethod
    def of_coefficient(coefficient: Coefficient) -> "Form":
        return Form.of_combination([(coefficient, ONE)])

    @staticmethod
    def of_constant(constant: Formula) -> "Form":
        """A formula that is defined, and has no variable."""
        lo, hi = value_of(constant)
        if lo == hi:
            return Form.number(Fraction(lo))
        multiple, shift, factors = as_one_term(constant)
        return Form([(Term(irrational=Irrational.of(shift, factors)), multiple)])

    @staticmethod
    def of_combination(parts: Combination) -> "Form":
        return Form((Term(_without_ones([c])), multiple) for c, multiple in parts)

    @staticmethod
    def of_argument(argument: Argument) -> "Form":
        parts: Combination = [(Power(point, 1), slope) for point, slope in argument.items()]
        return Form.of_combination([(Power(""), argument.offset), *parts])

    @staticmethod
    def sum(forms: Iterable["Form"]) -> "Form":
        return Form(item for form in forms for item in form)

    def __iter__(self) -> Iterator[tuple[Term, Fraction]]:
        return iter(self.terms.items())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Form) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def __repr__(self) -> str:
        return f"Form({sorted(map(repr, self))})"

    def __add__(self, other: "Form") -> "Form":
        return Form.sum([self, other])

    def __neg__(self) -> "Form":
        return self.scaled(-1)

    def __sub__(self, other: "Form") -> "Form":
        return self + -other

    def __mul__(self, other: "Form") -> "Form":
        if len(self.terms) * len(other.terms) > limits.OPERANDS:
            raise NotLinear(f"a product has more than {limits.OPERANDS} terms")
        return Form((_product(s, t), a * b) for s, a in self for t, b in other)

    def __pow__(self, power: int) -> "Form":
        if len(self.terms) <= 2:
            return _short_power(self, power)
        result = Form.number(1)
        for _ in range(power):
            result *= self
        return result

    def scaled(self, factor: Fraction | int) -> "Form":
        return Form((term, factor * c) for term, c in self)

    @property
    def points(self) -> set[str]:
        return set().union(*(term.points for term in self.terms))

    @property
    def unknowns(self) -> list[Unknown]:
        return list(dict.fromkeys(term.unknown for term in self.terms if term.unknown))

    @property
    def operators(self) -> list[Operator]:
        return [operator for unknown in self.unknowns for operator in unknown.operators]

    @property
    def differentiated_points(self) -> set[str]:
        """Those in which it may jump at a knot."""
        return {point for x in self.differentiated_arguments for point in x.points}

    @property
    def differentiated_arguments(self) -> set[Argument]:
        return {operator.argument for operator in self.operators if operator.kind == "derivative"}

    @property
    def joint_arguments(self) -> list[Argument]:
        """Those that have several points, such as p + q."""
        return sorted({o.argument for o in self.operators if len(o.argument.points) > 1})

    @property
    def most_joint_points(self) -> int:
        """Of an unknown that has a joint argument, in all its arguments. It is 0 if none has."""
        joint = (u for u in self.unknowns if any(len(x.points) > 1 for x in u.arguments))
        return max((len(unknown.points) for unknown in joint), default=0)

    @property
    def is_constant(self) -> bool:
        return not self.points and not self.unknowns

    @property
    def is_rational(self) -> bool:
        return all(term.is_rational for term in self.terms)

    def as_fraction(self) -> Fraction | None:
        return self.terms.get(Term(), ZERO) if self.terms.keys() <= {Term()} else None

    def as_argument(self) -> Argument | None:
        """None unless it is affine in its points, with rational numbers."""
        slopes = {p: self.terms.get(Term((Power(p, 1),)), ZERO) for p in self.points}
        argument = Argument.of(slopes, self.terms.get(Term(), ZERO))
        return argument if len(self.terms) == len(argument.points) + bool(argument.offset) else None

    def factor_of(self, unknown: Unknown | None) -> "Form":
        """All that multiplies this unknown. For None, it is the terms that have none."""
        return Form((term._replace(unknown=None), c) for term, c in self if term.unknown == unknown)

    def by_irrational(self) -> dict[Irrational, "Form"]:
        """All that multiplies each irrational number."""
        parts: dict[Irrational, list[tuple[Term, Fraction]]] = {}
        for term, c in self:
            parts.setdefault(term.irrational, []).append((term._replace(irrational=RATIONAL), c))
        return {irrational: Form(terms) for irrational, terms in parts.items()}

    def substituted(self, changes: Mapping[str, Argument]) -> "Form":
        """Every listed point replaced, all at once."""
        return Form.sum(_substituted(term, changes).scaled(c) for term, c in self)

    def with_scalars(self, values: Mapping[str, Fraction]) -> "Form":
        return Form(
            (term._replace(unknown=None), c * values[term.unknown.name])
            if term.unknown and term.unknown.name in values
            else (term, c)
            for term, c in self
        )


@lru_cache(1024)
def _short_power(base: Form, power: int) -> Form:
    """A sum over the t^i·(1 − t)^(n − i) asks for every power of both."""
    return _short_power(base, power - 1) * base if power else Form.number(1)


def _without_ones(coefficients: Iterable[Coefficient]) -> tuple[Coefficient, ...]:
    return tuple(c for c in coefficients if c != Power(c.point))


def _factors(factors: Iterable[OfForm | OfFormula]) -> tuple[OfForm | OfFormula, ...]:
    """In order, and without any that cancel, as π and 1/π do."""
    kept: list[OfForm | OfFormula] = []
    for factor in factors:
        if factor[0] == "formula" and ("formula", inverse(factor[1])) in kept:
            kept.remove(("formula", inverse(factor[1])))
        else:
            kept.append(factor)
    return tuple(sorted(kept, key=repr))


def _product(s: Term, t: Term) -> Term:
    if s.unknown and t.unknown:
        raise NotLinear(
            f"{symbol_text(s.unknown.name)} times {symbol_text(t.unknown.name)} "
            "is a product of unknowns, so not linear"
        )
    points = sorted({c.point for c in s.coefficients + t.coefficients})
    coefficients = _without_ones(product(s.coefficient(p), t.coefficient(p)) for p in points)
    others = _factors(s.irrational.others + t.irrational.others)
    if max([len(others), *(c.split_power()[0] for c in coefficients)]) > limits.DEGREE:
        raise NotLinear(f"an expression has degree above {limits.DEGREE}")
    irrational = Irrational(check_fits(s.irrational.shift + t.irrational.shift), others)
    return Term(coefficients, s.unknown or t.unknown, irrational)


def _substituted(term: Term, changes: Mapping[str, Argument]) -> Form:
    operators = tuple(o._replace(argument=o.argument.substituted(changes)) for o in term.operators)
    if any(o.kind == "integral" and o.argument == Argument.constant(0) for o in operators):
        return Form()
    unknown = term.unknown and Unknown(term.unknown.name, operators)
    result = Form.of(Term((), unknown, term.irrational))
    for coefficient in term.coefficients:
        x = changes.get(coefficient.point) or Argument(coefficient.point)
        if len(x.points) > 1:
            result *= _at_joint_argument(coefficient, x)
            continue
        parts, shift, constant = coefficient.at(x)
        result *= Form.of_combination(parts)
        if shift:
            result *= Form.of(Term(irrational=Irrational(shift)))
        if constant:
            result *= Form.of_constant(constant)
    return result


def _at_joint_argument(coefficient: Coefficient, x: Argument) -> Form:
    """A power multiplies out, and exp of a sum is a product. No other kind has such a rule."""
    power, rest = coefficient.split_power()
    result = Form.of_argument(x) ** power
    if isinstance(rest, Power):
        return result
    if not isinstance(rest, Exponential) or len(rest.rates) > 1:
        raise NotLinear(
            "a known formula takes one point, and this integral would give it several: "
            "beside a limit or an argument such as p + q, use polynomials and exp of a line"
        )
    exponent = x.scaled(rest.rates[0])
    growth = tuple(exp_of(point, [slope]) for point, slope in exponent.items())
    return result * Form.of(Term(growth, irrational=Irrational(exponent.offset)))


def argument_tree(argument: Argument) -> Tree:
    summands: list[Tree] = [argument.offset] if argument.offset or argument.is_constant else []
    for name, slope in argument.items():
        point = nodes.Point(name)
        multiple = point if abs(slope) == 1 else nodes.Product(abs(slope), point)
        summands.append(multiple if slope > 0 else nodes.Negation(multiple))
    return summands[0] if len(summands) == 1 else nodes.Sum(tuple(summands))
