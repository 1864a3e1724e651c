"""The model of an expression

Each node gets its model from those of its operands. A model is formed only if the node is defined
on all of the cube, but for the excluded faces (format-general.md, Meaning).
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence, Set
from fractions import Fraction
from functools import partial, reduce
from itertools import product
from math import ceil
from typing import NamedTuple, assert_never

from ..algebra.arguments import Point
from ..basics.bernstein import Index
from ..basics.intervals import Number
from ..basics.numbers import HALF, ONE, ZERO
from ..basics.outcomes import Malformed, Undecided
from ..formulas.extents import Extent
from ..functions.solutions import Solution, Table
from ..output.names import name_text
from ..statement.expressions import (
    Call,
    Cos,
    Derivative,
    Envelope,
    Exp,
    Expression,
    Extremum,
    Infinity,
    Integral,
    Known,
    KnownDivisor,
    Literal,
    Log,
    Negation,
    Parameter,
    Pi,
    Product,
    Quotient,
    Raised,
    Root,
    Sin,
    Sum,
    Variable,
    contains,
    free_points,
    nodes_of,
    operands_of,
    with_operands,
)
from ..statement.statements import Declaration
from .exact import Rule, exact_pi
from .kinks import GivenFunction, Scale, lesser_extent, lesser_model
from .models import (
    NO_SHARES,
    Doubt,
    Face,
    Kink,
    Model,
    check_not_negative,
    constant_model,
    model_sum,
    rough_model,
    settled,
)
from .smooth import (
    MOST_RATIONAL_POWER,
    model_exp,
    model_log,
    model_power,
    model_quotient,
    model_raised,
    model_sine,
)
from .sweeps import RunningIntegral, Sweep
from .zeros import sharpened

MOST_KEPT_MODELS = 20_000
TOLERANCE_OF_CONSTANTS = Fraction(1, 2**50)


class Facts(NamedTuple):
    node: Expression  # It is kept, so that no other takes its id.
    number: int  # Equal trees have the same.
    points: Sequence[Point]
    has_sweep: bool


class Modeller:
    """The given solution, and the models that have been formed with it."""

    def __init__(self, unknowns: Mapping[str, Declaration], solution: Solution) -> None:
        self.facts: dict[int, Facts] = {}
        self.numbers: dict[Expression, int] = {}
        self.kept: dict[Hashable, Model | Doubt] = {}
        self.running: dict[Hashable, RunningIntegral] = defaultdict(RunningIntegral)
        self.scalars = solution.scalars
        self.functions: dict[str, GivenFunction] = {}
        for name, table in solution.functions.items():
            self.functions[name] = self.given_function(unknowns[name], table)

    def given_function(self, declaration: Declaration, table: Table) -> GivenFunction:
        scales, title = [], name_text(declaration.name)
        for axis in range(declaration.arity):
            ends = (self.constant(end.written) for end in declaration.domain_along(axis))
            start, end = map(constant_model, ends)
            scales.append(Scale(start, end, table.knots, title))
        return GivenFunction(scales, values_by_index(table, declaration.arity))

    def facts_of(self, node: Expression) -> Facts:
        if id(node) not in self.facts:
            number = self.numbers.setdefault(node, len(self.numbers))
            has_sweep = contains(node, Integral, Envelope)
            self.facts[id(node)] = Facts(node, number, sorted(free_points(node)), has_sweep)
        return self.facts[id(node)]

    def exact_value(self, node: Expression, points: Mapping[Point, Model]) -> Number | None:
        scope = Scope(self, points, len(points), NO_SHARES, TOLERANCE_OF_CONSTANTS)
        try:
            return scope.model(node).exact()
        except Doubt:
            return None

    def constant(self, node: Expression) -> Number:
        if (value := self.exact_value(node, {})) is None:
            raise Undecided("the end of a domain is not shown to be defined")
        return value


def values_by_index(table: Table, arity: int) -> Mapping[Index, Fraction]:
    """The lines along the last argument come in the order of the other indices."""
    values = (value for line in table.lines_along(arity - 1) for value in line)
    return dict(zip(product(range(len(table.knots)), repeat=arity), values, strict=True))


class Scope(NamedTuple):
    modeller: Modeller
    points: Mapping[Point, Model]
    next_share: int  # All that are in use are below it.
    excluded: Face  # each share whose own face is excluded
    tolerance: Fraction  # for part 2
    assumed: Number | None = None  # a gap. The models equal their expressions where it is >= 0.

    def model(self, node: Expression) -> Model:
        """It rests only on the models of the node's own points, so it is formed once for those."""
        facts, kept = self.modeller.facts_of(node), self.modeller.kept
        points = [self.points[point] for point in facts.points]
        key = facts.number, self.excluded, facts.has_sweep and self.tolerance, self.assumed, *points
        if (outcome := kept.get(key)) is None:
            try:
                outcome = settled(self.new_model(node))
            except Doubt as doubt:
                outcome = doubt
            if len(kept) >= MOST_KEPT_MODELS:
                kept.clear()
            kept[key] = outcome
        if isinstance(outcome, Doubt):
            raise outcome.with_traceback(None)
        return outcome

    def new_model(self, node: Expression) -> Model:
        model, functions = self.model, self.modeller.functions
        match node:
            case Literal(value) | Parameter(_, value):
                return constant_model(value)
            case Pi():
                return constant_model(exact_pi())
            case Variable(point):
                return self.points[point]
            case Call(name, ()):
                return constant_model(self.modeller.scalars[name])
            case Call(name, arguments):
                return functions[name].value([model(x) for x in arguments], self.assumed)
            case Derivative(name, axis, arguments):
                return functions[name].slope(axis, [model(x) for x in arguments], self.assumed)
            case Sum():
                return sharpened(self.total(node), self.excluded)
            case Negation(a):
                return -model(a)
            case Product(a, b):
                return model(a) * model(b)
            case Quotient(a, b):
                return model_quotient(model(a), model(b), self.excluded)
            case Raised():
                return self.power(node)
            case Root(a):
                return model_power(model(a), HALF, self.excluded)
            case Exp():
                return self.exponential(node)
            case Log(a):
                return model_log(model(a), self.excluded)
            case Sin(a):
                return model_sine(model(a), ZERO)
            case Cos(a):
                return model_sine(model(a), HALF)
            case Extremum():
                return self.extremum(node)
            case Integral() | Envelope() if self.assumed is not None:
                return self._replace(assumed=None).model(node)  # Its symbol names the true body.
            case Integral() | Envelope():
                return self.swept(node)
            case Known(written) | KnownDivisor(written):
                return model(written)
            case Infinity():
                raise Malformed("infinity stands where it may not")
        assert_never(node)

    def own_points(self, node: Expression) -> list[Model]:
        return [self.points[point] for point in self.modeller.facts_of(node).points]

    def total(self, node: Sum) -> Model:
        """Equal terms cancel, once each is shown to be defined. So u^2 + e - e is >= 0."""
        terms = [(sign, self.model(term)) for sign, term in signed_terms(node, 1)]
        multiples: Counter[Model] = Counter()
        for sign, term in terms:
            multiples[term] += sign
        if all(multiples.values()):
            return model_sum([self.model(x) for x in node.summands])
        return model_sum([constant_model(Fraction(n)) * x for x, n in multiples.items()])

    def power(self, node: Raised) -> Model:
        base, exponent = self.model(node.base), self.model(node.exponent)
        if self.own_points(node.exponent) or contains(node.exponent, Call, Derivative):
            return model_raised(base, exponent, self.excluded)
        k = exponent.exact()
        if isinstance(k, Fraction) and abs(k) <= MOST_RATIONAL_POWER:
            return model_power(base, k, self.excluded)
        lo, hi = exponent.span
        if base.span.lo.sign <= 0 and ceil(lo.number) <= hi.number:  # Then other rules may apply.
            raise Doubt("an exponent may be a whole number", base)
        return model_raised(base, exponent, self.excluded)

    def swept(self, node: Integral | Envelope) -> Model:
        def body(variable: Model, excluded: Face) -> Model:
            points = {**self.points, node.variable: variable}
            scope = self._replace(points=points, next_share=self.next_share + 1, excluded=excluded)
            return scope.model(node.body)

        lo, hi = self.model(node.lo), self.model(node.hi)
        sweep = Sweep(body, self.next_share, self.excluded, self.tolerance)
        facts = self.modeller.facts_of(node.body)
        if isinstance(node, Envelope):
            check_not_negative(settled(hi - lo), "the length of the range of an inf or sup")
            negated = sweep._replace(body=lambda *given: -body(*given))
            result = sweep.infimum(lo, hi) if node.is_infimum else -negated.infimum(lo, hi)
        elif any(point != node.variable for point in facts.points):
            result = sweep.integral(lo, hi)
        else:
            result = self.modeller.running[facts.number, self.tolerance].integral(lo, hi, sweep)
        leaves: list[Expression] = []
        rule = rule_of_sweep(node, outline_of(node.body, {node.variable}, leaves), body)
        of_leaves = [self.model(leaf) for leaf in leaves]
        # Its symbol on a face names its true value there, which need not be its limit.
        jumps = self.excluded if may_hide_jump(node.body) else NO_SHARES
        loose = result.loose.union(*(jumps & x.shares for x in of_leaves))
        operands = [lo, hi, *of_leaves]
        return Model(
            result.taylor, result.extent, rule, operands, lead=result.lead, loose=loose, note=result
        )

    def exponential(self, node: Exp) -> Model:
        try:
            exponent = self.model(node.exponent)
        except Doubt as doubt:
            values = self.extended_values(node.exponent).exp()
            return self.rough(node, values, doubt)
        return model_exp(exponent)

    def extremum(self, node: Extremum) -> Model:
        """A maximum is minus the minimum of the negatives."""
        sign = ONE if node.is_minimum else -ONE
        models, extents, doubts = [], [], []
        for option in node.options:
            try:
                models.append(self.model(option) if node.is_minimum else -self.model(option))
            except Doubt as doubt:
                extents.append(self.extended_values(option).scaled(sign))
                doubts.append(doubt)
        least = reduce(partial(lesser_model, assumed=self.assumed), models) if models else None
        if least is None or any(extent.lo < least.span.hi for extent in extents):
            return self.rough(node, self.extended_values_of_parts(node, doubts[0]), doubts[0])
        return least if node.is_minimum else -least

    def rough(self, node: Expression, values: Extent, doubt: Doubt) -> Model:
        return rough_model(values, self.own_points(node), Kink(doubt.cause or constant_model(ZERO)))

    def extended_values(self, node: Expression) -> Extent:
        """Inside min, max and exp, log 0 is minus infinity. So an infinite end may be reached."""
        try:
            return self.model(node).span
        except Doubt as doubt:
            return self.extended_values_of_parts(node, doubt)

    def extended_values_of_parts(self, node: Expression, doubt: Doubt) -> Extent:
        """By format-formulas.md, Being defined."""
        values = self.extended_values
        match node:
            case Log(a):
                check_not_negative(self.model(a), "the operand of a logarithm")
                return self.model(a).span.log()
            case Negation(a):
                return values(a).scaled(-ONE)
            case Extremum(is_minimum, options):
                sign = ONE if is_minimum else -ONE
                return reduce(lesser_extent, (values(x).scaled(sign) for x in options)).scaled(sign)
            case Sum(summands):
                total = reduce(Extent.plus, map(values, summands))
                if not (total.lo.infinity and total.hi.infinity):
                    return total
            case Product(a, b):
                x, y = values(a), values(b)
                if (x.is_finite or not y.has_zero) and (y.is_finite or not x.has_zero):
                    return x.times(y)
            case Quotient(a, b):
                return values(a).times(model_power(self.model(b), -ONE, self.excluded).span)
            case _:
                raise doubt
        raise Doubt("infinities may meet each other, or 0", doubt.cause)


def signed_terms(node: Expression, sign: int) -> Iterator[tuple[int, Expression]]:
    match node:
        case Sum(summands):
            for summand in summands:
                yield from signed_terms(summand, sign)
        case Negation(a):
            yield from signed_terms(a, -sign)
        case _:
            yield sign, node


def may_hide_jump(body: Expression) -> bool:
    """Whether its model can lack a part that jumps at an excluded face, and so not be loose there.

    A minimum may drop an option, an empty range its body, and a power an exponent with one value.
    """
    powers = (node for node in nodes_of(body) if isinstance(node, Raised))
    has_moving_exponent = any(free_points(power.exponent) for power in powers)
    return has_moving_exponent or contains(body, Extremum, Integral, Envelope)


def outline_of(node: Expression, bound: Set[Point], leaves: list[Expression]) -> Expression:
    """With a blank for each number and each free point. Those are added to `leaves`, in order."""
    match node:
        case Variable(point) if point in bound:
            return node
        case Variable() | Literal():
            leaves.append(node)
            return Literal(ZERO)
        case Known(written) | KnownDivisor(written):
            return outline_of(written, bound, leaves)
        case Integral(variable, lo, hi, body) | Envelope(variable, lo, hi, body):
            limits = [outline_of(limit, bound, leaves) for limit in (lo, hi)]
            return with_operands(node, [*limits, outline_of(body, {*bound, variable}, leaves)])
    return with_operands(node, [outline_of(x, bound, leaves) for x in operands_of(node)])


def rule_of_sweep(
    node: Integral | Envelope, outline: Expression, body: Callable[[Model, Face], Model]
) -> Rule:
    """Its operands are the limits, and the leaves of its body's outline.

    Those do not say from which side a derivative is taken, so a body with one gets a new name.
    """

    def simplified(lo: Number, hi: Number, *leaves: Number) -> Number | None:
        return ZERO if isinstance(node, Integral) and hi + -lo == 0 else None

    kind = "integral" if isinstance(node, Integral) else "inf" if node.is_infimum else "sup"
    name = object() if contains(node.body, Derivative) else outline
    return Rule((kind, node.variable, name), simplified, body)
