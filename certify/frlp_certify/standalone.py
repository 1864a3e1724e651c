"""Check an frlp certificate, version 1: python -I -S check.py FILE [BUDGET]

Prints the statement, the claim and one verdict. Exits with 0 for proved; 1 for refuted, infeasible
or unbounded; 2 for a malformed file; 3 for undecided; 130 on Ctrl-C. BUDGET limits the steps of
work. Only the standard library is used, and no floating-point number.

`Statement` reads a lemma, and `Case` multiplies each constraint out into a sum of terms. `Search`
checks the given functions on boxes that cover the domain, by Bernstein coefficients: all over a
box, a polynomial is a weighted mean of them. `Ceiling` checks dual weights. A finite LP needs none
of these, only `check_finite`.
"""

from __future__ import annotations

import json
import re
import sys
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache, lru_cache, reduce
from graphlib import CycleError, TopologicalSorter
from itertools import chain, pairwise, permutations, product
from math import comb, floor, lcm, prod
from operator import add, floordiv, mod, mul
from random import Random
from typing import Any

ZERO, ONE = Fraction(0), Fraction(1)
BUDGET = 10**10
GOAL = "the goal"  # The titles of constraints are in quotes, so none has this one.


class Malformed(Exception):
    """The file breaks a rule of the format, or a limit."""


class Refuted(Exception):
    """The certificate's proof fails."""


class Undecided(Exception):
    """Neither a proof nor a failure was established."""


class Work:
    budget, spent = BUDGET, 0


def spend(steps: int) -> None:
    Work.spent += steps
    if Work.spent > Work.budget:
        raise Undecided(f"the budget of {Work.budget} steps is spent")


def need(condition: object, reason: str, failure: type[Exception] = Malformed) -> None:
    if not condition:
        raise failure(reason)


# ---- Numbers ----

Number = Any  # A Fraction, or an Interval that holds a real number.
BITS = 256


class Interval:
    """The reals from lo / 2^BITS to hi / 2^BITS. Every operation rounds outward."""

    def __init__(self, lo: int, hi: int) -> None:
        need(max(-lo, hi).bit_length() < 70_000, "a number is too large", Undecided)
        self.lo, self.hi = lo, hi

    def __add__(self, other: Number) -> Number:
        other = enclose(other)
        return Interval(self.lo + other.lo, self.hi + other.hi)

    def __mul__(self, other: Number) -> Number:
        if not other:
            return ZERO
        other = enclose(other)
        corners = [a * b for a in (self.lo, self.hi) for b in (other.lo, other.hi)]
        return Interval(min(corners) >> BITS, -(-max(corners) >> BITS))

    __radd__, __rmul__ = __add__, __mul__


def enclose(x: Number) -> Interval:
    if isinstance(x, Interval):
        return x
    scaled = x.numerator << BITS
    return Interval(scaled // x.denominator, -(-scaled // x.denominator))


def hull(lo: Number, hi: Number) -> Interval:
    return Interval(enclose(lo).lo, enclose(hi).hi)


def ends(x: Number) -> tuple[Fraction, Fraction]:
    if isinstance(x, Interval):
        return Fraction(x.lo, 1 << BITS), Fraction(x.hi, 1 << BITS)
    return x, x


def common_sign(numbers: Iterable[Number]) -> int | None:
    """0 if all are zero, else 1 if all are surely >= 0, -1 if all are surely <= 0, or None."""
    signs = {1 if end > 0 else -1 for x in numbers for end in ends(x) if end}
    return sum(signs) if len(signs) < 2 else None


@lru_cache(1 << 14)
def exp(x: Number) -> Number:
    if isinstance(x, Interval):  # exp is increasing.
        return hull(*map(exp, ends(x)))
    if not x:
        return ONE
    halvings = floor(abs(x)).bit_length() + 4
    spend(2000 + 50 * halvings)
    reduced, term, total = enclose(Fraction(x, 1 << halvings)), enclose(1), enclose(0)
    for k in range(1, 25):
        total, term = total + term, term * reduced * Fraction(1, k)
    # As |reduced| <= 1/16, each term is under half the last: the rest is under twice its first.
    total += term * hull(-2, 2)
    for _ in range(halvings):
        total *= total
    return total


def small(x: Fraction) -> Fraction:
    bits = max(x.numerator.bit_length(), x.denominator.bit_length())
    need(bits <= 66_439, "a computed number has over 20,000 digits")
    spend(30 + bits * bits // 30_000)
    return x


# ---- Sums of terms ----

# An argument is ("", c) for the constant c, (p, 0) for the point p, or (p, 1) for 1 - p.
Argument = tuple[str, Any]
Conditions = list[tuple[Argument, Argument]]
# A monomial maps symbols to their powers. The symbols are ("point", p); ("exp", p, j) for e^(p^j);
# ("number", interval); ("cut", s) for 1 between an integral's start and s, and 0 beyond; and
# ("unknown", name, slots). A slot (argument, derivative, weight) takes the value or derivative in
# one argument of a function, or with a weight (k, r), its integral from 0 against y^k e^(ry).
Symbol = tuple[Any, ...]
Monomial = frozenset[tuple[Symbol, Any]]
Terms = dict[Monomial, Fraction]
Point = dict[str, Fraction]
E = ("exp", "", 0)


def term(coefficient: Number, powers: Iterable[tuple[Symbol, Any]] = ()) -> Terms:
    monomial = frozenset((symbol, power) for symbol, power in powers if power)
    return {monomial: Fraction(coefficient)} if coefficient else {}


def plus(summands: Iterable[Terms]) -> Terms:
    total: Terms = {}
    for summand in summands:
        for monomial, coefficient in summand.items():
            total[monomial] = small(total.get(monomial, ZERO) + coefficient)
        need(len(total) <= 10_000, "an expression has over 10,000 terms")
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def minus(left: Terms, right: Terms) -> Terms:
    return plus([left, {monomial: -coefficient for monomial, coefficient in right.items()}])


def times(*factors: Terms) -> Terms:
    def products(left: Terms, right: Terms) -> Iterator[Terms]:
        for (first, a), (second, b) in product(left.items(), right.items()):
            spend(100)
            powers = dict(first)
            powers.update([(symbol, powers.get(symbol, 0) + k) for symbol, k in second])
            yield term(a * b, powers.items())

    return reduce(lambda left, right: plus(products(left, right)), factors or [term(1)])


def symbols(terms: Terms, kind: str) -> set[Symbol]:
    return {symbol for monomial in terms for symbol, _ in monomial if symbol[0] == kind}


def points_of(terms: Terms, conditions: Iterable[Iterable[Argument]] = ()) -> list[str]:
    names = {symbol[1] for symbol in symbols(terms, "point") | symbols(terms, "exp")}
    names |= {slot[0][0] for symbol in symbols(terms, "unknown") for slot in symbol[2]}
    return sorted((names | {name for pair in conditions for name, _ in pair}) - {""})


def rational(terms: Terms) -> Fraction | None:
    return None if any(terms) else sum(terms.values(), ZERO)


def mirror(argument: Argument) -> Argument:
    return argument[0], 1 - argument[1]


def place(argument: Argument, point: Point) -> Any:
    return abs(argument[1] - point[argument[0]]) if argument[0] else argument[1]


def linear(argument: Argument) -> Terms:
    name, offset = argument
    return plus([term(offset), term(1 - 2 * offset if name else 0, [(("point", name), 1)])])


def replace(argument: Argument, mapping: dict[str, Argument]) -> Argument:
    image = mapping.get(argument[0])
    return argument if image is None else mirror(image) if argument[1] else image


def exponential(polynomial: Terms) -> Terms:
    """e^(c + c1 p + ...) as the product of e^c, (e^p)^c1, and so on."""
    powers = []
    for monomial, coefficient in polynomial.items():
        (((_, name), degree),) = monomial or [(("point", ""), 0)]
        powers.append((("exp", name, degree), coefficient))
    return term(1, powers)


def rewrite(terms: Terms, image: Callable[[Symbol, Any], Terms]) -> Terms:
    return plus(times(term(c), *(image(*pair) for pair in m)) for m, c in terms.items())


def substitute(terms: Terms, mapping: dict[str, Argument]) -> Terms:
    def image(symbol: Symbol, power: Any) -> Terms:
        if symbol[0] == "unknown":
            slots = tuple((replace(slot[0], mapping), *slot[1:]) for slot in symbol[2])
            return term(1, [(("unknown", symbol[1], slots), 1)])
        if symbol[1] not in mapping:
            return term(1, [(symbol, power)])
        if symbol[0] == "point":
            return times(*[linear(mapping[symbol[1]])] * power)
        return exponential(times(term(power), *[linear(mapping[symbol[1]])] * symbol[2]))

    return rewrite(terms, image)


def weighted(y: str, k: int, rate: Fraction = ZERO) -> Terms:
    return term(1, [(("point", y), k), (("exp", y, 1), rate)])


def primitive(y: str, k: int, rate: Fraction) -> Terms:
    """An antiderivative of y^k e^(rate y), by parts."""
    if not rate:
        return times(term(Fraction(1, k + 1)), weighted(y, k + 1))
    rest = times(term(k), primitive(y, k - 1, rate)) if k else {}
    return times(term(1 / rate), minus(weighted(y, k, rate), rest))


def antiderivative(monomial: Monomial, y: str) -> Terms:
    rest = dict(monomial)
    k, rate = rest.pop(("point", y), 0), rest.pop(("exp", y, 1), ZERO)
    need(all(symbol[:2] != ("exp", y) for symbol in rest), f"exp is not linear in {y}")
    found = [(s, i) for s in rest if s[0] == "unknown" for i, x in enumerate(s[2]) if x[0][0] == y]
    if not found:
        return times(term(1, rest.items()), primitive(y, k, rate))
    need(len(found) == 1, f"nested integrals put {y} into both arguments of a function", Undecided)
    (_, name, slots), index = found[0]
    argument, derivative, weight = slots[index]
    if argument[1]:  # With z = 1 - y, dy is -dz.
        mirrored = substitute({monomial: ONE}, {y: (y, 1)})
        return integrate(mirrored, y, (y, 1), ("", ZERO))
    del rest[found[0][0]]

    def with_weight(new: tuple[int, Fraction] | None) -> Terms:
        changed = (*slots[:index], (argument, derivative, new), *slots[index + 1 :])
        return term(1, [*rest.items(), (("unknown", name, changed), 1)])

    if weight is None:
        return with_weight((k, rate))
    # By parts: if I is the integral of w f, then U' I is (U I)' - U w f.
    outer = primitive(y, k, rate)
    inner = times(outer, weighted(y, *weight), with_weight(None))
    return minus(times(outer, with_weight(weight)), integrate(inner, y, ("", ZERO), (y, 0)))


def integrate(terms: Terms, y: str, lo: Argument, hi: Argument) -> Terms:
    parts = []
    for monomial, coefficient in terms.items():
        end = next((symbol[1] for symbol, _ in monomial if symbol[0] == "cut"), hi)
        whole = times(term(coefficient), antiderivative(monomial - {(("cut", end), 1)}, y))
        parts.append(minus(substitute(whole, {y: end}), substitute(whole, {y: lo})))
    return plus(parts)


def evaluate(terms: Terms, point: Point, given: Solution | None = None) -> Number:
    total: Number = ZERO
    for monomial, coefficient in terms.items():
        value, exponent = coefficient, ZERO
        for symbol, power in monomial:
            spend(100 * (1 if symbol[0] == "exp" else power))
            if symbol[0] == "exp":
                exponent += power * point.get(symbol[1], ONE) ** symbol[2]
            elif given and symbol[0] == "unknown":
                value *= given.coefficient(symbol, point)
            else:
                for _ in range(power):
                    value *= point[symbol[1]] if symbol[0] == "point" else symbol[1]
        total += value * exp(exponent)
    return total


@lru_cache(1 << 14)
def irrational(operator: str, operand: frozenset[tuple[Monomial, Fraction]]) -> Terms:
    """exp(operand) or 1/operand, as a symbol that equals no other, even of the same interval."""
    lo, hi = ends(evaluate(dict(operand), {}))
    if operator == "exp":
        need(max(-lo, hi) <= 100, "an exponent of exp passes 100")
        return term(1, [(("number", exp(hull(lo, hi))), 1)])
    need(lo * hi > 0, "a divisor cannot be told from zero", Undecided)
    return term(1, [(("number", hull(1 / hi, 1 / lo)), 1)])


# ---- Bernstein coefficients ----

# The shape (k, P) is x^k e^P(x), where P lists pairs (j, c) for c x^j. It is >= 0 on [0, 1].
Shape = tuple[int, tuple[tuple[int, Fraction], ...]]
Separated = tuple[Number, tuple[Shape, ...], Symbol | None]


def separate(terms: Terms, points: Sequence[str]) -> list[Separated]:
    """Each term as a constant, a shape for each point, and its unknown if it has one."""
    result = []
    for monomial, coefficient in terms.items():
        rest, shapes = dict(monomial), []
        for name in points:
            exponent = [(s[2], rest.pop(s)) for s, _ in monomial if s[:2] == ("exp", name)]
            if exponent and E in rest:  # This keeps e^(x - 1) exact at 1.
                exponent.append((0, rest.pop(E)))
            shapes.append((rest.pop(("point", name), 0), tuple(sorted(exponent))))
        unknown = next((symbol for symbol in rest if symbol[0] == "unknown"), None)
        constant = term(coefficient, [pair for pair in rest.items() if pair[0] != unknown])
        result.append((evaluate(constant, {}), tuple(shapes), unknown))
    return result


def degrees_of(terms: list[Separated], least: int) -> list[int]:
    columns = zip(*(shapes for _, shapes, _ in terms), strict=True)
    return [max(least, *(k + 2 * bool(exponent) for k, exponent in each)) for each in columns]


@lru_cache(1 << 14)
def basis(shape: Shape, lo: Fraction, hi: Fraction, degree: int) -> list[Number]:
    """A shape's coefficients on [lo, hi]. At each x, some choice from the intervals is exact."""
    k, exponent = shape
    spend(100 * degree * degree)
    scaled: list[Number] = [ONE]  # Of (1 - t)^(d - j) t^j, where x = (1 - t) lo + t hi.
    if exponent:

        def at(x: Number, order: int) -> Number:
            falling = [(j, c * prod(range(j, j - order, -1))) for j, c in exponent]
            return sum(prod([x] * (j - order), start=c) for j, c in falling)

        # A function F is its chord minus t (1 - t) (hi - lo)^2 F''(z) / 2, for some z in [lo, hi].
        z = hull(lo, hi)
        bend = (at(z, 2) + at(z, 1) * at(z, 1)) * exp(at(z, 0)) * (-((hi - lo) ** 2) / 2)
        first, last = exp(at(lo, 0)), exp(at(hi, 0))
        scaled = [first, first + last + bend, last]
    for a, b in [(lo, hi)] * k + [(ONE, ONE)] * (degree + 1 - len(scaled) - k):
        scaled = [scaled[0] * a, *(u * b + v * a for u, v in pairwise(scaled)), scaled[-1] * b]
    return [value * Fraction(1, comb(degree, j)) for j, value in enumerate(scaled)]


def bernstein(terms: list[Separated], sides: Sequence[tuple[Any, Any, int]]) -> list[Number]:
    """The coefficients on a box with sides (lo, hi, degree). The last index runs fastest."""
    layer = [(shapes, [constant]) for constant, shapes, _ in terms]
    for side in [*reversed(sides), None]:
        sums: dict[tuple[Shape, ...], list[Number]] = {}
        for shapes, values in layer:
            sums[shapes] = list(map(add, sums[shapes], values)) if shapes in sums else values
        if side:
            spend(sum(60 * len(values) * (side[2] + 1) for values in sums.values()))
            layer = [
                (shapes[:-1], [b * value for b in basis(shapes[-1], *side) for value in values])
                for shapes, values in sums.items()
            ]
    return sums.get((), [ZERO] * prod(side[2] + 1 for side in sides))


# ---- Reading a statement ----


def typed(value: Any, kind: type, what: str) -> Any:
    need(type(value) is kind, f"{what} is missing or has the wrong type")
    return value


def fields(value: Any, keys: str, what: str, exactly: bool = True) -> list[Any]:
    present, names = set(typed(value, dict, what)), keys.split()
    fits = present == set(names) if exactly else present >= set(names)
    need(fits, f"{what} must have the keys {', '.join(names)}")
    return [value[name] for name in names]


def entries(value: Any, length: int, what: str) -> Any:
    need(len(typed(value, list, what)) == length, f"{what} must have {length} entries")
    return value


def number(text: Any) -> Fraction:
    found = type(text) is str and re.fullmatch(r"([+-]?[0-9]{1,4000})(?:/([0-9]{1,4000}))?", text)
    if not found or not int(found[2] or 1):
        raise Malformed("a number must be a string, an integer or p/q, of at most 4,000 digits")
    return Fraction(int(found[1]), int(found[2] or 1))


def optional(text: Any) -> Fraction | None:
    return None if text is None else number(text)


def label(name: Any) -> str:
    """A name as one line of ASCII, quoted unless it is a word that means nothing else here."""
    plain = re.fullmatch("[A-Za-z_][A-Za-z_0-9]*", typed(name, str, "a name"))
    reserved = name in ("exp", "min", "max", "integral", "derivative", "inf")
    return str(name) if plain and not reserved else json.dumps(name)


def rounded(x: Fraction, rounding: str) -> Decimal:
    return Context(prec=12, rounding=rounding).divide(x.numerator, x.denominator)


def exactly(x: Fraction) -> str:
    return f"{Decimal(x.numerator)}/{Decimal(x.denominator)}".removesuffix("/1")


def between(lo: object, middle: str, hi: object) -> str:
    return f"{'-inf' if lo is None else lo} <= {middle} <= {'inf' if hi is None else hi}"


@dataclass
class Expression:
    operator: str
    head: Any  # What is not an operand: a number, a name, or a function's name and axis.
    operands: list[Expression]
    text: str
    free: set[str]
    uses: Counter[Any]  # Its operators, its integration variables, and its splits.

    def has(self, *operators: str) -> bool:
        return any(self.uses[operator] for operator in operators)

    def is_known(self) -> bool:
        return not self.has("scalar", "call", "derivative", "min", "max")

    def grouped(self, tightly: bool = False) -> str:
        compound = self.operator in "*/^" or (self.operator == "number" and not self.text.isdigit())
        return f"({self.text})" if self.operator in "+-" or (tightly and compound) else self.text


SLOPE_SIGNS = {"increasing": [1], "nondecreasing": [0, 1], None: [-1, 0, 1]}
SLOPE_SIGNS |= {"decreasing": [-1], "nonincreasing": [-1, 0]}


@dataclass
class Unknown:
    """A function, or with no arguments a scalar. None is an open end."""

    bounds: list[Number]
    monotone: list[Any]
    slopes: list[list[Number]]
    bends: list[int]  # 1 for convex, -1 for concave.

    def directions(self, axis: int) -> list[int]:
        (lo, hi), signs = self.slopes[axis], SLOPE_SIGNS[self.monotone[axis]]
        rises = -1 not in signs or (lo is not None and ends(lo)[0] >= 0)
        falls = 1 not in signs or (hi is not None and ends(hi)[1] <= 0)
        return [1] * rises + [-1] * falls


@dataclass
class Constraint:
    title: str
    text: str
    relation: str
    difference: Expression  # left - right
    where: Conditions


def has_interior(conditions: Conditions) -> bool:
    """Strict orderings can all be met unless, with their mirror images, they form a cycle."""
    edges = [(a, b) for a, b in conditions if a != b]
    edges += [(mirror(b), mirror(a)) for a, b in edges]
    nodes = {node for edge in edges for node in edge} | {("", ZERO), ("", ONE)}
    edges += pairwise(sorted(node for node in nodes if not node[0]))
    edges += [edge for x in nodes if x[0] for edge in ((("", ZERO), x), (x, ("", ONE)))]
    spend(100 * len(edges))
    graph: TopologicalSorter[Argument] = TopologicalSorter()
    for a, b in edges:
        graph.add(b, a)
    try:
        graph.prepare()
    except CycleError:
        return False
    return True


class Statement:
    def __init__(self, data: Any) -> None:
        keys = "parameters functions scalars constraints objective"
        parameters, functions, scalars, constraints, objective = fields(data, keys, "statement")
        self.names: set[str] = set()
        self.uses: set[str] = set()
        self.unknowns: dict[str, Unknown] = {}
        parameters = typed(parameters, dict, "parameters")
        self.parameters = {self.declare(name): number(x) for name, x in parameters.items()}
        self.lines = [f"  parameter {name} = {x}" for name, x in self.parameters.items()]
        for item in typed(functions, list, "functions") + typed(scalars, list, "scalars"):
            self.declare(typed(item, dict, "an unknown").get("name"))
        for item in functions:
            self.read_function(item)
        for item in scalars:
            name, pair = fields(item, "name bounds", "a scalar")
            bounds, text = self.read_ends(pair, label(name))
            self.unknowns[label(name)] = Unknown(bounds, [], [], [])
            self.lines.append(f"  scalar {text}")
        self.constraints: dict[str | None, Constraint] = {}
        for item in typed(constraints, list, "constraints"):
            keys = "name relation left right where"
            name, relation, *sides, where = fields(item, keys, "a constraint")
            need(typed(name, str, "a name") and name not in self.constraints, "a name is repeated")
            self.constraints[name] = self.read_constraint(json.dumps(name), relation, sides, where)
        self.lines += [f"  constraint {x.title}: {x.text}" for x in self.constraints.values()]
        sense, expression = fields(objective, "sense expression", "objective")
        self.sense = sense_of(sense)
        need(not self.read(expression).free, "the objective has a free point")
        relation = ">=" if self.sense > 0 else "<="
        self.constraints[None] = self.read_constraint(GOAL, relation, [expression, "0"], [])
        self.lines.append(f"  {sense} {self.read(expression).text}")
        self.lines.append("Each constraint is for all values of its points in [0, 1].")
        if "derivative" in self.uses:
            self.lines.append("A derivative is taken on each cell, and from one side at a knot.")

    def declare(self, name: Any) -> str:
        need(label(name) not in self.names and name, f"the name {label(name)} is empty or repeated")
        self.names.add(label(name))
        return label(name)

    def read_ends(self, pair: Any, middle: str) -> tuple[list[Number], str]:
        limits = [None if x is None else self.read(x) for x in entries(pair, 2, "a pair of ends")]
        need(all(x.is_known() and not x.free for x in limits if x), "an end must be a constant")
        lo, hi = (x and x.text for x in limits)
        return [x and evaluate(expand(x), {}) for x in limits], between(lo, middle, hi)

    def read_function(self, item: Any) -> None:
        keys = "name arity bounds monotone slope convex concave"
        name, arity, pair, monotone, slopes, convex, concave = fields(item, keys, "a function")
        need(typed(arity, int, "arity") in (1, 2), "arity must be 1 or 2")
        bends = [1] * typed(convex, bool, "convex") + [-1] * typed(concave, bool, "concave")
        need(arity == 1 or not bends, "a function of two arguments is not convex or concave")
        bounds, text = self.read_ends(pair, label(name))
        words = [text] + ["convex"] * convex + ["concave"] * concave
        function = self.unknowns[label(name)] = Unknown(bounds, monotone, [], bends)
        for axis, word in enumerate(entries(monotone, arity, "monotone")):
            need(word in list(SLOPE_SIGNS), "unknown kind of monotone")
            limits, text = self.read_ends(entries(slopes, arity, "slope")[axis], "slope")
            function.slopes.append(limits)
            along = f" along axis {axis}" * (arity - 1)
            words += [word + along] if word else []
            words += [text + along] if limits != [None, None] else []
        domain = "[0, 1]" if arity == 1 else "[0, 1]^2"
        self.lines.append(f"  function {label(name)} on {domain}: {', '.join(words)}")

    def read_constraint(self, title: str, relation: Any, sides: Any, where: Any) -> Constraint:
        need(relation in (">=", "<=", "=="), "a relation must be >=, <= or ==")
        difference = self.read(["-", *sides], depth=-1)
        where = [entries(pair, 2, "a condition") for pair in typed(where, list, "where")]
        pairs = [(self.read(a), self.read(b)) for a, b in where]
        conditions = [(argument(a), argument(b)) for a, b in pairs]
        free = difference.free.union(*(side.free for pair in pairs for side in pair))
        need(has_interior(conditions), f"the domain of {title} has no interior")
        need(not any(difference.uses["over", y] for y in free), f"{title} integrates a free point")
        need(len(free) + difference.uses["split"] <= 8, f"{title} has over 8 points")
        need(relation != "==" or not difference.has("min", "max"), f"{title} has == and min or max")
        text = f" {relation} ".join(side.text for side in difference.operands)
        text += "  where " * bool(pairs) + ", ".join(f"{a.text} <= {b.text}" for a, b in pairs)
        return Constraint(title, text, relation, difference, conditions)

    def read(self, node: Any, bound: tuple[str, ...] = (), depth: int = 0) -> Expression:
        """Checks the grammar, and writes the expression out as it stands."""
        if type(node) is not list:
            return Expression("number", number(node), [], str(number(node)), set(), Counter())
        need(depth < 100, "an expression is nested over 100 deep")
        need(len(node) > 1, "an expression is too short")
        operator, rest = typed(node[0], str, "an operator"), node[1:]
        named = operator in ("parameter", "point", "scalar", "call", "derivative", "integral")
        head: Any = label(rest.pop(0)) if named else None
        arity = len(self.unknowns[head].slopes) if head in self.unknowns else -1
        axis = typed(rest.pop(0), int, "an axis") if operator == "derivative" and rest else 0
        fits = {
            "parameter": not rest and head in self.parameters,
            "point": not rest and head not in self.names,
            "scalar": not rest and arity == 0,
            "integral": len(rest) == 3 and head not in self.names and head not in bound,
            "exp": len(rest) == 1,
            "-": len(rest) <= 2,
            **dict.fromkeys(["call", "derivative"], len(rest) == arity and 0 <= axis < arity),
            **dict.fromkeys(["+", "min", "max"], len(rest) >= 2),
            **dict.fromkeys("*/^", len(rest) == 2),
        }
        need(fits.get(operator), f"a {json.dumps(operator)} node has a bad name or bad operands")
        inner = (*bound, head) if operator == "integral" else bound
        parts = [self.read(x, inner if i == 2 else bound, depth + 1) for i, x in enumerate(rest)]
        free, uses = set[str]().union(*(part.free for part in parts)), Counter[Any]([operator])
        for part in parts:
            uses.update(part.uses)
        self.uses.add(operator)
        text = f"({', '.join(part.text for part in parts)})"
        if operator in ("parameter", "scalar", "point"):
            text, head = head, self.parameters.get(head, head)
            free = {head} if operator == "point" else free
        elif operator == "+":
            signed = (f"- {x.text[1:]}" if x.text[0] == "-" else f"+ {x.text}" for x in parts[1:])
            text = " ".join([parts[0].text, *signed])
        elif operator == "-":
            text = (f"{parts[0].text} - " if len(parts) == 2 else "-") + parts[-1].grouped()
        elif operator == "*":
            need(any(part.is_known() for part in parts), "a product has an unknown on both sides")
            text = " * ".join(part.grouped() for part in parts)
        elif operator in ("/", "^"):
            need(parts[1].is_known() and not parts[1].free, f"{operator} needs a constant after it")
            need(operator == "/" or parts[0].is_known(), "a power has an unknown, min or max")
            text = parts[0].grouped(operator == "^") + operator + parts[1].grouped(True)
        elif operator == "integral":
            lo, hi, body = parts
            text = f"integral({head} from {lo.text} to {hi.text}: {body.text})"
            free, uses["over", head] = lo.free | hi.free | (body.free - {head}), 1
        elif operator in ("call", "derivative"):
            names = [argument(part)[0] for part in parts]
            need(all(names.count(y) < 2 for y in bound), "an integral is over both arguments")
            text = (head if operator == "call" else f"derivative({head}, axis {axis})") + text
            head = head, None if operator == "call" else axis
        else:
            need(operator != "exp" or parts[0].is_known(), "an exponent has an unknown, min or max")
            if bound and operator != "exp":
                simple = len(bound) == 1 and len(parts) == 2 and uses["min"] + uses["max"] == 1
                need(simple, f"{operator} in an integral has two plain options, and one integral")
                uses["split"] += 1
            text = operator + text
        return Expression(operator, head, parts, text, free, uses)


def sense_of(word: Any) -> int:
    need(word in ("maximize", "minimize"), "sense must be maximize or minimize")
    return 1 if word == "maximize" else -1


# ---- Multiplying out ----


def argument(expression: Expression) -> Argument:
    need(expression.is_known(), "an argument has an unknown, min or max")
    terms = expand(expression)
    value = rational(terms)
    if value is not None and 0 <= value <= 1:
        return "", value
    for candidate in product(points_of(terms), (0, 1)):
        if linear(candidate) == terms:
            return candidate
    raise Malformed("an argument must be a rational in [0, 1], a point, or one minus a point")


def combine(operator: str, head: Any, parts: list[Terms]) -> Terms:
    if operator in ("number", "parameter"):
        return term(head)
    if operator in ("point", "scalar"):
        return term(1, [(("point", head) if operator == "point" else ("unknown", head, ()), 1)])
    if operator in "+*":
        return plus(parts) if operator == "+" else times(*parts)
    if operator == "-":
        return minus(*[{}, *parts][-2:])
    last = parts[-1]
    if operator == "^":
        power = rational(last)
        need(power in range(25), "a power must be an integer from 0 to 24")
        return times(*[parts[0]] * int(power or 0))
    if operator == "/":
        need(last, "division by zero")
        (monomial, coefficient), *others = last.items()
        if others or symbols(last, "number"):
            return times(parts[0], irrational("/", frozenset(last.items())))
        return times(parts[0], term(1 / coefficient, [(s, -power) for s, power in monomial]))
    if symbols(last, "exp") or symbols(last, "number"):
        need(not points_of(last), "exp needs a constant, or rational coefficients")
        return irrational("exp", frozenset(last.items()))
    need(len(points_of(last)) < 2, "exp has more than one point")
    need(sum(map(abs, last.values())) <= 100, "an exponent of exp passes 100")
    return exponential(last)


# What multiplies an expression on the way up to the slack: a sign, and some multiplicands.
Factor = tuple[int, tuple[Expression, ...]]
Scope = tuple[str, Argument, Argument] | None  # The enclosing integral's variable and limits.


def expand(
    node: Expression, case: Case | None = None, factor: Factor = (1, ()), scope: Scope = None
) -> Terms:
    operator, operands = node.operator, node.operands
    spend(100)
    if case and operator in ("min", "max"):
        return case.resolve(node, factor, scope)
    if operator in ("call", "derivative"):
        name, axis = node.head
        slots = tuple((argument(x), i == axis, None) for i, x in enumerate(operands))
        inner = any(derivative and not x[0] and 0 < x[1] < 1 for x, derivative, _ in slots)
        need(not inner, "a derivative is taken at a constant other than 0 or 1")
        return term(1, [(("unknown", name, slots), 1)])
    if operator == "integral":
        scope = (node.head, argument(operands[0]), argument(operands[1]))
        terms = integrate(expand(operands[2], case, factor, scope), *scope)
    else:
        parts = []
        for index, operand in enumerate(operands):
            sign = -1 if operator == "-" and index == len(operands) - 1 else 1
            others = [operands[1 - index]] if operator in "*/" else []
            parts.append(expand(operand, case, (sign * factor[0], (*factor[1], *others)), scope))
        terms = combine(operator, node.head, parts)
    degree = max((k for monomial in terms for s, k in monomial if s[0] == "point"), default=0)
    need(degree <= 24, "an expression has degree over 24")
    return terms


def sign_of(node: Expression, fixed: dict[str, Argument]) -> int | None:
    """The sign that an expression keeps, by inspection, as its points that are not fixed vary."""
    terms = substitute(expand(node), fixed)
    separated = separate(terms, points_of(terms))
    sides = [(ZERO, ONE, degree) for degree in degrees_of(separated, 0)]
    if prod(degree + 1 for _, _, degree in sides) <= 100_000:
        sign = common_sign(bernstein(separated, sides))
        if sign is not None:
            return sign
    if node.operator == "^":
        odd = rational(expand(node.operands[1])) in range(1, 25, 2)
        return sign_of(node.operands[0], fixed) if odd else 1
    if node.operator in "*/" or (node.operator == "-" and len(node.operands) == 1):
        return factor_sign((-1 if node.operator == "-" else 1, tuple(node.operands)), fixed)
    return 1 if node.operator == "exp" else None


def factor_sign(factor: Factor, fixed: dict[str, Argument]) -> int | None:
    signs = [sign_of(node, fixed) for node in factor[1]]
    return 0 if 0 in signs else None if None in signs else factor[0] * prod(filter(None, signs))


class Case:
    """A constraint's slack with each min and max replaced by one of its options.

    The true slack equals that of some case, at some place of the splits. And if each factor has
    its sign, the true slack is at most that of every case, wherever the splits are.
    """

    def __init__(self, statement: Statement, constraint: Constraint, choices: Sequence[Any]):
        self.statement, self.constraint, self.choices = statement, constraint, choices
        self.conditions = list(constraint.where)
        self.factors: list[Factor] = []  # Each must be >= 0.
        self.met: list[int] = []  # The number of options of each node met, or 0 for a split.
        sign = -1 if constraint.relation == "<=" else 1
        self.slack = times(term(sign), expand(constraint.difference, self, (sign, ())))
        self.conditions = [(a, b) for a, b in self.conditions if a != b]

    def resolve(self, node: Expression, factor: Factor, scope: Scope) -> Terms:
        kind = 1 if node.operator == "min" else -1
        choice = self.choices[len(self.met)] if len(self.met) < len(self.choices) else None
        self.met.append(0 if scope else len(node.operands))
        if not scope:
            option = 0 if choice is None else typed(choice, int, "a choice")
            need(0 <= option < len(node.operands), "a choice names no option")
            self.factors.append((kind * factor[0], factor[1]))
            return expand(node.operands[option], self, factor)
        y, lo, hi = scope
        # Equal limits leave the split no room, and a domain must keep its interior.
        split = lo if lo == hi else (f"#{len(self.met)}", 0)
        split = split if choice is None else argument(self.statement.read(choice))
        # The domain has lo <= hi throughout if no open part of it has hi < lo.
        forward = lo == hi or not has_interior([*self.constraint.where, (hi, lo)])
        ordered = forward or not has_interior([*self.constraint.where, (lo, hi)])
        need(ordered, f"the limits of an integral of {node.operator} are in no fixed order")
        way = 1 if forward else -1
        self.conditions += pairwise([lo, split, hi][::way])
        self.factors.append((0 if lo == hi else kind * way * factor[0], factor[1]))
        moving, cap = map(expand, node.operands)
        if y in points_of(cap):
            moving, cap = cap, moving
        need(y not in points_of(cap), f"both options of {node.operator} depend on {y}")
        # A monotone option crosses the cap at most once, and its direction says which is first.
        start, end = (moving, cap)[:: kind * way * self.direction(moving, y)]
        return plus([end, times(term(1, [(("cut", split), 1)]), minus(start, end))])

    def direction(self, moving: Terms, y: str) -> int:
        """1 if each term that has y is nondecreasing in it, or -1 if each is nonincreasing."""
        constants: dict[Monomial, Terms] = defaultdict(dict)
        for monomial, coefficient in moving.items():
            fixed = frozenset(pair for pair in monomial if pair[0] == E or pair[0][0] == "number")
            if y in points_of({monomial: ONE}):
                constants[monomial - fixed][fixed] = coefficient
        possible = {1, -1}
        for monomial, constant in constants.items():
            rest, ways = dict(monomial), []
            k, rate = rest.pop(("point", y), 0), rest.pop(("exp", y, 1), 0)
            if not rest:
                ways = [1] if rate >= 0 else [] if k else [-1]
            elif len(monomial) == 1 and (symbol := next(iter(rest)))[0] == "unknown":
                plain = all(slot[1:] == (False, None) for slot in symbol[2])
                for axis, ((name, offset), _, _) in enumerate(symbol[2]):
                    if plain and name == y:
                        declared = self.statement.unknowns[symbol[1]].directions(axis)
                        ways = [way * (1 - 2 * offset) for way in declared]
            possible &= {way * (common_sign([evaluate(constant, {})]) or 0) for way in ways}
        need(possible, f"an option of min or max is not monotone in {y} by inspection")
        return max(possible)

    def has_signs(self, fixed: dict[str, Argument]) -> bool:
        return all(not each[0] or factor_sign(each, fixed) in (0, 1) for each in self.factors)


def all_cases(statement: Statement, constraint: Constraint) -> list[Case]:
    cases, pending = [], [list[int | None]()]
    while pending:
        choices = pending.pop()
        case = Case(statement, constraint, choices)
        cases.append(case)
        # Each node that took its first option by default has the others still to try.
        for index in range(len(choices), len(case.met)):
            defaults = [None] * (index - len(choices))
            pending += [[*choices, *defaults, option] for option in range(1, case.met[index])]
        need(len(cases) + len(pending) <= 1024, f"{constraint.title} has over 1,024 choices")
        wrong = any(factor_sign(factor, {}) == -1 for factor in case.factors)
        need(not wrong, f"{constraint.title} has a min or max on the wrong side")
    return cases


# ---- Proof by functions ----


def read_knots(data: Any, most: int) -> list[Fraction]:
    need(1 < len(typed(data, list, "knots")) <= most + 1, f"there must be 1 to {most} cells")
    knots = list(map(number, data))
    rising = knots[0] == 0 and knots[-1] == 1 and all(a < b for a, b in pairwise(knots))
    need(rising, "knots must rise strictly from 0 to 1")
    return knots


def piece_parts(weight: tuple[int, Fraction] | None) -> list[Terms]:
    """On each cell, a slot at x is a combination of these: those of a line, or of its integral."""
    if weight is None:
        return [term(1), weighted("x", 1)]
    return [primitive("x", weight[0] + j, weight[1]) for j in (0, 1)] + [term(1)]


class Solution:
    """The given scalars and functions."""

    def __init__(self, statement: Statement, data: dict[str, Any]) -> None:
        self.unknowns, self.knots = statement.unknowns, dict[str, list[Fraction]]()
        scalars, functions = (
            {label(name): item for name, item in typed(data.get(key), dict, key).items()}
            for key in ("scalars", "functions")
        )
        declared = {name for name, unknown in self.unknowns.items() if unknown.slopes}
        complete = set(functions) == declared and set(scalars) == set(self.unknowns) - declared
        need(complete, "scalars and functions must give every unknown, and no other")
        self.rows = {name: [[number(text)]] for name, text in scalars.items()}
        for name, item in functions.items():
            knots, values = fields(item, "knots values", f"the table of {name}", exactly=False)
            square = len(self.unknowns[name].slopes) == 2
            self.knots[name] = read_knots(knots, 500 if square else 100_000)
            rows = entries(values, len(knots), "values") if square else [values]
            self.rows[name] = [list(map(number, entries(x, len(knots), "values"))) for x in rows]
        self.table, self.parts_at_knots = cache(self.tabulate), cache(self.evaluate_parts)

    def check_shapes(self) -> None:
        """Values and slopes between knots are means of those at the knots, so these suffice."""

        def within(values: list[Fraction], limits: list[Number], what: str) -> None:
            for sign, value, limit in (1, min(values), limits[0]), (-1, max(values), limits[1]):
                lo, hi = ends(ZERO if limit is None else (limit * -1 + value) * sign)
                need(hi >= 0, f"{what} of {exactly(value)} is out of bounds", Refuted)
                need(lo >= 0, f"{what} is too near its bound to tell", Undecided)

        for name, unknown in self.unknowns.items():
            rows, knots = self.rows[name], self.knots.get(name, [])
            within([value for row in rows for value in row], unknown.bounds, f"{name}: a value")
            cells = list(pairwise(knots))
            for axis, word in enumerate(unknown.monotone):
                last = axis == len(unknown.monotone) - 1
                for line in rows if last else zip(*rows, strict=True):
                    rises = [b - a for a, b in pairwise(line)]
                    slopes = [rise / (b - a) for rise, (a, b) in zip(rises, cells, strict=True)]
                    within(slopes, unknown.slopes[axis], f"{name}: a slope")
                    for rise, (a, b) in zip(rises, cells, strict=True):
                        if (rise > 0) - (rise < 0) not in SLOPE_SIGNS[word]:
                            raise Refuted(f"{name} is not {word} on [{a}, {b}]")
                    for way, i in product(unknown.bends, range(1, len(cells))):
                        if way * (slopes[i] - slopes[i - 1]) < 0:
                            raise Refuted(f"{name} bends the wrong way at {knots[i]}")

    def in_pieces(self, terms: Terms) -> Terms:
        """Writes each unknown as its parts, with coefficients that are constant on each cell."""

        def image(symbol: Symbol, power: Any) -> Terms:
            if symbol[0] != "unknown":
                return term(1, [(symbol, power)])
            slots = [
                list(enumerate(substitute(part, {"x": x}) for part in piece_parts(weight)))
                for x, _, weight in symbol[2]
            ]
            return plus(
                times(term(1, [((*symbol, tuple(j for j, _ in each)), 1)]), *(x for _, x in each))
                for each in product(*slots)
            )

        return rewrite(terms, image)

    def evaluate_parts(self, name: str, weight: tuple[int, Fraction]) -> list[list[Number]]:
        parts = piece_parts(weight)[:2]
        return [[evaluate(part, {"x": x}) for part in parts] for x in self.knots[name]]

    def pieces(self, name: str, values: Sequence[Number], derivative: bool, weight: Any) -> Any:
        """For each cell of one polyline, the coefficients of a slot's parts."""
        result: list[list[Number]] = []
        area: Number = ZERO
        for i, (a, b) in enumerate(pairwise(self.knots[name])):
            spend(500)
            slope = (values[i + 1] + values[i] * -1) * (1 / (b - a))
            line = [slope, ZERO] if derivative else [values[i] + slope * -a, slope]
            if weight:  # The last coefficient makes the integral continue from the cell before.
                parts = self.parts_at_knots(name, weight)
                start, end = (sum(map(mul, line, parts[j])) for j in (i, i + 1))
                line.append(area + start * -1)
                area = line[2] + end
                # Unrelated denominators would pile up without end.
                area = enclose(area) if ends(area)[0].denominator >> 4000 else area
            result.append(line)
        return result

    def tabulate(self, name: str, operators: tuple[Any, ...]) -> Any:
        """Coefficients by cell and part, for the last slot and then for the one before it."""
        lines = [self.pieces(name, row, *operators[-1]) for row in self.rows[name]]
        if len(operators) == 1:
            return lines[0]
        cells = (zip(*cell, strict=True) for cell in zip(*lines, strict=True))
        return [[self.pieces(name, column, *operators[0]) for column in cell] for cell in cells]

    def coefficient(self, symbol: Symbol, point: Point) -> Number:
        _, name, slots, parts = symbol
        if not slots:
            return self.rows[name][0][0]
        found, knots = self.table(name, tuple(slot[1:] for slot in slots)), self.knots[name]
        for slot, part in zip(slots[::-1], parts[::-1], strict=True):
            found = found[bisect_right(knots, place(slot[0], point), hi=len(knots) - 1) - 1][part]
        return found


# A span is a pair of positions. Knot i of a search's grid is at i * CELL, so that a cell can be
# halved 40 times. Lower bounds are in multiples of 1 / UNIT. They are integers, rounded down, when
# `divide` is floordiv, and exact when it is Fraction.
Span = tuple[int, int]
Box = tuple[Span, ...]
Divide = Callable[[Any, Any], Any]
COST: dict[Divide, int] = {floordiv: 1, Fraction: 20}
CELL, UNIT = 1 << 40, 1 << 60


@lru_cache(1 << 10)
def join_table(ratio: Fraction, degree: int) -> tuple[int, list[list[tuple[int, int]]]]:
    """Coefficients of t and t (1 - t) on [0, ratio], [ratio, 1] and [0, 1], over one integer."""
    tables = []
    for side in (ZERO, ratio), (ratio, ONE), (ZERO, ONE):
        line, square = (basis((k, ()), *side, degree) for k in (1, 2))
        tables.append([(t, t - tt) for t, tt in zip(line, square, strict=True)])
    scale = lcm(*(x.denominator for table in tables for pair in table for x in pair))
    return scale, [[(int(t * scale), int(arch * scale)) for t, arch in table] for table in tables]


def join(left: list[Any], right: list[Any], table: Any, divide: Divide) -> list[Any]:
    """One polynomial below two adjacent ones: their chord, plus as much of t (1 - t) as fits."""
    scale, (on_left, on_right, on_both) = table
    start, rise = left[0] * scale, right[-1] - left[0]
    # Where the arch is 0, at the two outer ends, the chord has the coefficient itself.
    room = zip(left + right, on_left + on_right, strict=True)
    height = min(divide(b * scale - start - rise * t, arch) for b, (t, arch) in room if arch)
    return [divide(start + rise * t + height * arch, scale) for t, arch in on_both]


class Search:
    """Shows that a slack is >= 0 on its domain, by boxes on which a polynomial below it is."""

    def __init__(self, slack: Terms, case: Case, given: Solution) -> None:
        self.case, self.given, self.slack = case, given, given.in_pieces(slack)
        self.points = points_of(self.slack, case.conditions)
        self.too_near = f"{case.constraint.title} is neither proved nor refuted on the finest boxes"
        unknowns = symbols(self.slack, "unknown")
        self.slots = [(name, slot) for _, name, slots, _ in unknowns for slot in slots]
        # The grid has every knot and its mirror image, so each unknown is one piece on a cell.
        arguments = chain(*case.conditions, (slot[0] for _, slot in self.slots))
        knots = {ZERO, ONE / 2, *(offset for name, offset in arguments if not name)}
        knots.update(*(given.knots[name] for name in dict(self.slots)))
        self.grid = sorted(knots | {1 - x for x in knots})
        self.top = (len(self.grid) - 1) * CELL
        self.conditions = [[self.locate(x) for x in pair] for pair in case.conditions]
        terms = separate(self.slack or {frozenset(): ZERO}, self.points)
        self.degrees = degrees_of(terms, 2)
        need(prod(d + 1 for d in self.degrees) <= 200_000, "the degrees are too high", Undecided)
        self.indices = list(product(*(range(d + 1) for d in self.degrees)))
        self.strides = [prod(d + 1 for d in self.degrees[i + 1 :]) for i in range(len(self.points))]
        # A term is a core, in the points of its unknown, times a weight >= 0 for each other point.
        cores = defaultdict(list)
        for constant, shapes, unknown in terms:
            own = {slot[0][0] for slot in unknown[2]} if unknown else set()
            used = [axis for axis, shape in enumerate(shapes) if shape != (0, ())]
            axes = [axis for axis, name in enumerate(self.points) if name in own]
            axes = axes or sorted(used, key=lambda axis: not shapes[axis][1])[:1]
            weights = tuple((axis, shapes[axis]) for axis in used if axis not in axes)
            cores[weights, tuple(axes)].append((constant, tuple(shapes[i] for i in axes), unknown))
        self.cores = [(*key, members) for key, members in cores.items()]
        self.scale = UNIT ** (1 + max(len(weights) for weights, _, _ in self.cores))
        self.core_below = lru_cache(1 << 19)(self.bound_core)
        self.weight_between = lru_cache(1 << 10)(self.bound_weight)
        self.spread, self.mixtures = cache(self.spread_indices), cache(self.mix)
        self.position, self.random = lru_cache(1 << 14)(self.interpolate), Random(0)

    def locate(self, x: Argument) -> tuple[int | None, Any]:
        name, offset = x
        return (self.points.index(name), offset) if name else (None, self.grid.index(offset) * CELL)

    def extent(self, located: tuple[int | None, Any], box: Box) -> Span:
        axis, x = located
        if axis is None:
            return x, x
        return (self.top - box[axis][1], self.top - box[axis][0]) if x else box[axis]

    def interpolate(self, position: int) -> Fraction:
        i = min(position // CELL, len(self.grid) - 2)
        a, b = self.grid[i], self.grid[i + 1]
        return a + (b - a) * Fraction(position - i * CELL, CELL)

    def halves(self, span: Span) -> tuple[Span, Span]:
        """Cuts at a knot while there is one, and alike in mirror images."""
        lo, hi = span
        need(hi - lo > 1, self.too_near, Undecided)
        middle = (lo + hi) // 2
        if hi - lo > CELL and middle % CELL:
            middle += CELL // 2 if 2 * lo < self.top else -CELL // 2
        return (lo, middle), (middle, hi)

    def bound_on_cell(self, core: int, spans: Box, divide: Divide) -> list[Any]:
        """Inside one cell, an unknown's coefficients are those at the centre."""
        weights, axes, members = self.cores[core]
        spend(300 * len(members))
        sides, centre = [], {}
        for axis, span in zip(axes, spans, strict=True):
            lo, hi = map(self.position, span)
            sides.append((lo, hi, self.degrees[axis]))
            centre[self.points[axis]] = (lo + hi) / 2
        terms = [(c * self.given.coefficient(u, centre) if u else c, s, u) for c, s, u in members]
        scale = self.scale // UNIT ** len(weights)
        lows = [ends(value)[0] for value in bernstein(terms, sides)]
        return [divide(low.numerator * scale, low.denominator) for low in lows]

    def bound_core(self, core: int, spans: Box, divide: Divide) -> list[Any]:
        """The coefficients of a polynomial that is below a core on a box of the core's points."""
        i = next((i for i, (lo, hi) in enumerate(spans) if hi - lo > CELL), None)
        if i is None:
            return self.bound_on_cell(core, spans, divide)
        halves, degree = self.halves(spans[i]), self.degrees[self.cores[core][1][i]]
        left, right = (
            self.core_below(core, (*spans[:i], x, *spans[i + 1 :]), divide) for x in halves
        )
        a, middle, b = map(self.position, (*halves[0], halves[1][1]))
        table, result = join_table((middle - a) / (b - a), degree), list(left)
        spend(len(result) * 40 * COST[divide])
        # Each coefficient along the other axis multiplies something >= 0, so it is bounded alone.
        stride = 1 if i else len(result) // (degree + 1)
        for first in range(0, len(result), degree + 1) if i else range(stride):
            line = slice(first, first + stride * (degree + 1), stride)
            result[line] = join(left[line], right[line], table, divide)
        return result

    def bound_weight(self, axis: int, shape: Shape, span: Span, divide: Divide) -> list[Any]:
        values = map(ends, basis(shape, *map(self.position, span), self.degrees[axis]))
        pairs = [(divide(lo * UNIT, 1), -divide(-hi * UNIT, 1)) for lo, hi in values]
        return [pairs[index[axis]] for index in self.indices]

    def spread_indices(self, axes: tuple[int, ...]) -> list[int]:
        """Where each coefficient of the box lies among those of a polynomial in fewer points."""
        own = {x: i for i, x in enumerate(product(*(range(self.degrees[a] + 1) for a in axes)))}
        return [own[tuple(index[axis] for axis in axes)] for index in self.indices]

    def bound_slack(self, box: Box, divide: Divide) -> list[Any]:
        """The coefficients of a polynomial that is below the slack on the whole box."""
        total = [0] * len(self.indices)
        for core, (weights, axes, _) in enumerate(self.cores):
            spend((20 + len(total)) * (1 + len(weights)) * COST[divide])
            below = self.core_below(core, tuple([box[axis] for axis in axes]), divide)
            values = [below[i] for i in self.spread(axes)]
            for axis, shape in weights:
                # A weight is >= 0, so it keeps a lower bound one. Each sign takes its worse end.
                pairs = self.weight_between(axis, shape, box[axis], divide)
                values = [v * pair[v < 0] for v, pair in zip(values, pairs, strict=True)]
            total = list(map(add, total, values))
        return total

    def mix(self, ties: tuple[tuple[int, int], ...], upper: frozenset[int]) -> Any:
        """The coefficients on the part of a box that meets its ties, as means of those on the box.

        Let u run from 0 to 1 along each side, toward 1/2. A tie (i, j) says u_i <= u_j. For each
        order of the tied u that this allows, the gaps between 0, those u and 1 are all >= 0. Each
        u and 1 - u is a sum of gaps, so it is enough that each monomial in the gaps has a sum >= 0.
        """
        groups = [{axis} for axis in range(len(self.points))]
        for tie in ties:
            touched = [group for group in groups if group & set(tie)]
            groups = [group for group in groups if group not in touched] + [set().union(*touched)]

        def fits(order: tuple[int, ...]) -> bool:
            return all(order.index(i) < order.index(j) for i, j in ties if i in order)

        rows: dict[Any, dict[int, int]] = defaultdict(dict)
        for orders in product(*(filter(fits, permutations(group)) for group in groups)):
            counts = Counter[tuple[Any, int]]({((), 0): 1})
            for order, axis in [(x, i) for x in orders for i in x for _ in range(self.degrees[i])]:
                need(len(counts) + len(rows) < 10**6, "too many points are tied", Undecided)
                spend(50 * len(counts) * len(order))
                before, counts = counts, Counter()
                for ((gaps, index), n), gap in product(before.items(), range(len(order) + 1)):
                    step = self.strides[axis] * ((gap <= order.index(axis)) != (axis in upper))
                    counts[tuple(sorted((*gaps, (order[0], gap)))), index + step] += n
            for (gaps, index), n in counts.items():
                rows[orders, gaps][index] = n
        alone = [index for row in rows.values() for index in row if len(row) == 1]
        corners = [i for i in alone if not any(map(mod, self.indices[i], self.degrees))]
        return corners, [(list(x), list(x.values()), sum(x.values())) for x in rows.values()]

    def weakest(self, box: Box, ties: list[Any], divide: Divide) -> tuple[Any, Any, Any]:
        """A coefficient < 0 if there is one, its index on each axis, and how to rank the axes."""
        values = self.bound_slack(box, divide)
        if min(values) >= 0:
            return 0, (), ()
        upper = frozenset(i for tie in ties for i in tie if 2 * box[i][0] >= self.top)
        corners, rows = self.mixtures(tuple(ties), upper)
        at = min(corners, key=values.__getitem__)
        if values[at] < 0 or not ties:
            at = at if values[at] < 0 else values.index(min(values))
            bends = [values[at - step] + values[(at + step) % len(values)] for step in self.strides]
            return values[at], self.indices[at], bends
        spend(len(rows) * 20 * COST[divide])
        means = [sum(map(mul, map(values.__getitem__, row), ns)) // n for row, ns, n in rows]
        row, counts, total = rows[means.index(min(means))]
        along = zip(*(self.indices[i] for i in row), strict=True)
        index = [Fraction(sum(map(mul, each, counts)), total) for each in along]
        return min(means), index, [hi - lo for lo, hi in box]

    def axis_to_cut(self, box: Box) -> Any:
        """None if the slack is >= 0 on this box's part of the domain. Any other answer is safe."""
        ties: list[Any] = []
        overlaps = []
        for pair in self.conditions:
            (a, b), (c, d) = (self.extent(x, box) for x in pair)
            # The domain is convex with interior, so the other boxes reach all of its boundary.
            if a >= d:
                return None
            if (a, b) == (c, d) and b - a < (self.top if len(ties) < 2 else CELL >> 12):
                ties.append((pair[0][0], pair[1][0])[:: 1 if 2 * a < self.top else -1])
            elif b > c:  # Leaving out a condition, or a costly third tie, only asks for more.
                overlaps.append((pair, pair[b - a < d - c][0]))
        worst, index, ranks = self.weakest(box, ties, floordiv)
        if -self.scale >> 45 < worst < 0:  # Rounding may hide an equality.
            worst, index, ranks = self.weakest(box, ties, Fraction)
        if worst >= 0:
            return None
        at = [lo + (hi - lo) * index[i] // self.degrees[i] for i, (lo, hi) in enumerate(box)]
        spot = tuple((x, x) for x in at)
        for (lesser, greater), wider in overlaps:
            if self.extent(lesser, spot) > self.extent(greater, spot):
                return wider
        inner = [axis for axis, degree in enumerate(self.degrees) if index[axis] % degree]
        if inner:
            return max(inner, key=ranks.__getitem__)
        # A coefficient at a corner is the slack there. A derivative needs a point off the knots.
        for reach in (1, 64, 1 << 20):
            steps = [self.random.randrange(reach) * (-1 if j else 1) for j in index]
            self.try_to_refute([min(abs(x), self.top) for x in map(add, at, steps)])
        need(box, self.too_near, Undecided)
        return max(range(len(box)), key=lambda axis: box[axis][1] - box[axis][0])

    def try_to_refute(self, positions: list[int]) -> None:
        point = dict(zip(self.points, map(self.position, positions), strict=True))
        inside = all(place(a, point) <= place(b, point) for a, b in self.case.conditions)
        smooth = not any(
            derivative and x[0] and not weight and place(x, point) in self.given.knots[name]
            for name, (x, derivative, weight) in self.slots
        )
        if inside and smooth and ends(evaluate(self.slack, point, self.given))[1] < 0:
            # A point that has dropped out of this case may take any value.
            point = dict.fromkeys(sorted(self.case.constraint.difference.free), ONE / 3) | point
            if self.case.has_signs({name: ("", x) for name, x in point.items()}):
                where = ", ".join(f"{p} = {exactly(x)}" for p, x in point.items() if p[0] != "#")
                raise Refuted(f"{self.case.constraint.title} fails{' at ' * bool(where)}{where}")

    def run(self) -> None:
        boxes = [((0, self.top),) * len(self.points)]
        while boxes:
            box = boxes.pop()
            spend(200 + 20 * len(self.conditions))
            axis = self.axis_to_cut(box)
            if axis is not None:
                boxes += [(*box[:axis], half, *box[axis + 1 :]) for half in self.halves(box[axis])]


def check_functions(given: Solution, cases: list[Case], goal: Terms) -> None:
    given.check_shapes()
    doubts = []
    for case in cases:
        slack = minus(case.slack, goal) if case.constraint.title == GOAL else case.slack
        for side in [slack, minus({}, slack)] if case.constraint.relation == "==" else [slack]:
            try:
                Search(side, case, given).run()
            except (Undecided, Malformed) as doubt:  # A later constraint may yet be refuted.
                doubts.append(str(doubt))
    if doubts:
        raise Undecided(doubts[0])


# ---- Proof by weights ----


def top(t: Fraction, lo: Fraction | None, hi: Fraction | None) -> Fraction:
    """The most that t times a value between lo and hi can be."""
    end = hi if t > 0 else lo if t < 0 else ZERO
    if end is None:
        raise Refuted("the weights need a bound that the statement leaves open")
    return t * end


class Measure:
    """An atom at each knot, and a polynomial density in x on each cell."""

    def __init__(self, knots: list[Fraction], atoms: list[Fraction], densities: list[Terms]):
        self.knots, self.atoms, self.densities = knots, atoms, densities
        self.cells = list(zip(densities, pairwise(knots), strict=True))

    def seen(self, sign: int, way: int) -> Measure:
        """Times a sign, and with x replaced by 1 - x if way is -1."""
        image = {"x": ("x", 1)} if way < 0 else {}
        densities = [times(term(sign), substitute(x, image)) for x in self.densities]
        return Measure(self.knots, [sign * x for x in self.atoms][::way], densities[::way])

    def mass(self, part: Callable[[Fraction], Fraction]) -> Fraction:
        """The integral of a polynomial is the width times the mean of its coefficients."""
        total = sum(map(part, self.atoms), ZERO)
        for density, (a, b) in self.cells:
            for (values,) in on_eighths([density], a, b):
                total = small(total + (b - a) / 8 * sum(map(part, values)) / len(values))
        return total

    def peak(self, hinge: bool) -> Fraction:
        """No less than 0, or than the integral of any unit step up, or of any unit hinge."""
        best = tail = area = ZERO
        for (density, (a, b)), atom in zip(self.cells[::-1], self.atoms[:0:-1], strict=True):
            # This is the mass beyond x on [a, b), and the mass from x on, on (a, b].
            step = plus([term(tail + atom), integrate(density, "x", ("x", 0), ("", b))])
            # The integral of (. - x)+ is that of the steps beyond x. It is 0 where 1 - x is.
            ramp = plus([term(area), integrate(step, "x", ("x", 0), ("", b))]) if hinge else {}
            tail, area = evaluate(step, {"x": a}), evaluate(ramp, {"x": a})
            quotient = [ramp, linear(("x", 1))] if hinge else [step, term(1)]
            for above, below in on_eighths(quotient, a, b):
                best = max(best, *(u / v for u, v in zip(above, below, strict=True) if v))
        return best

    def supremum(self, unknown: Unknown) -> Fraction:
        """A function is its least value, plus steps or hinges that rise at most to its bound."""
        total, directions = self.mass(lambda x: x), unknown.directions(0)
        # With no shape, only the positive part of the measure can have the upper bound.
        rises = [(1, self.mass(lambda x: max(x, ZERO)))]
        rises += [(1, self.seen(1, way).peak(hinge=False)) for way in directions]
        for sign in unknown.bends:  # A monotone convex function has hinges on one side only.
            ways = [way for way in (1, -1) if -way * sign not in directions]
            rises.append((sign, sum((self.seen(sign, x).peak(hinge=True) for x in ways), ZERO)))
        finite = []
        for sign, rise in rises:
            with suppress(Refuted):
                parts = (sign * rise, total - sign * rise)
                finite.append(sum(top(part, *unknown.bounds) for part in parts))
        need(finite, "the weights need a bound that the statement leaves open", Refuted)
        return Fraction(min(finite))


def on_eighths(polynomials: list[Terms], a: Fraction, b: Fraction) -> Iterator[list[Any]]:
    separated = [separate(x, ["x"]) for x in polynomials]
    degree = max((shapes[0][0] for terms in separated for _, shapes, _ in terms), default=0)
    for lo, hi in pairwise(a + (b - a) * i / 8 for i in range(9)):
        yield [bernstein(terms, [(lo, hi, degree)]) for terms in separated]


class Ceiling:
    """A weighted sum of means of slacks. It is >= 0 for all functions that meet the statement."""

    def __init__(self, statement: Statement, data: Any) -> None:
        plain = all(len(unknown.slopes) < 2 for unknown in statement.unknowns.values())
        plain = plain and not statement.uses & {"exp", "derivative"}
        need(plain, "a ceiling allows no exp, derivative or function of two arguments")
        knots, groups = fields(data, "knots groups", "ceiling", exactly=False)
        self.statement, self.knots = statement, read_knots(knots, 100_000)
        need(self.knots == [1 - x for x in self.knots[::-1]], "the knots must mirror about 1/2")
        self.last = 2 * len(self.knots) - 2  # The site of the knot 1.
        self.groups = list(map(self.read_group, typed(groups, list, "groups")))

    def read_group(self, data: Any) -> tuple[Case, Terms, Conditions, list[str], list[Any]]:
        keys = "constraint choices set points rows"
        name, choices, images, points, rows = fields(data, keys, "a group", exactly=False)
        known = (name is None or type(name) is str) and name in self.statement.constraints
        need(known, "a group names no constraint of the statement")
        constraint = self.statement.constraints[name]
        case = Case(self.statement, constraint, typed(choices, list, "choices"))
        need(len(choices) == len(case.met) and None not in choices, "the choices do not fit")
        images = typed(images, dict, "set").items()
        mapping = {label(point): argument(self.statement.read(x)) for point, x in images}
        slack = substitute(case.slack, mapping)
        conditions = [(replace(a, mapping), replace(b, mapping)) for a, b in case.conditions]
        conditions = [(a, b) for a, b in conditions if a != b]
        points = list(map(label, typed(points, list, "points")))
        need(len(set(points)) == len(points), "a group lists a point twice")
        need(set(points) >= set(points_of(slack, conditions)), "a group leaves out a point")
        for row in typed(rows, list, "rows"):
            for site in entries(row, len(points) + 1, "a row")[:-1]:
                need(0 <= typed(site, int, "a site") <= self.last, "a site is out of range")
        return case, slack, conditions, points, [(row[:-1], number(row[-1])) for row in rows]

    def site(self, x: Argument, sites: dict[str, int]) -> int:
        if x[0]:
            return self.last - sites[x[0]] if x[1] else sites[x[0]]
        i = bisect_right(self.knots, x[1]) - 1
        need(self.knots[i] == x[1], "a constant argument is not a knot of the ceiling", Refuted)
        return 2 * i

    def extent(self, site: int) -> tuple[Fraction, Fraction]:
        return self.knots[site // 2], self.knots[(site + 1) // 2]

    def bound(self) -> Fraction:
        """The most that the objective can be, or for a minimum, its negative."""
        total = goal_weight = ZERO
        loads: dict[str, dict[Any, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
        mean = cache(lambda k, site: sum(basis((k, ()), *self.extent(site), k)) / (k + 1))
        for case, slack, conditions, points, rows in self.groups:
            title, terms = case.constraint.title, separate(slack, points)
            need(case.has_signs({}), f"a factor in {title} has no sign by inspection", Refuted)
            for row, weight in rows:
                spend((100 + 50 * len(points)) * (1 + len(terms) + len(conditions)))
                sites = dict(zip(points, row, strict=True))
                signed = weight >= 0 or case.constraint.relation == "=="
                need(signed, f"a weight on {title} is negative", Refuted)
                for pair in conditions:
                    a, b = (self.extent(self.site(x, sites)) if x[0] else x[1:] * 2 for x in pair)
                    need(a[1] <= b[0], f"a row of {title} is outside its domain", Refuted)
                if title == GOAL:
                    goal_weight = small(goal_weight + weight)
                # The points are independent, so the mean of a product is the product of the means.
                for constant, shapes, unknown in terms:
                    powers = {name: k for name, (k, _) in zip(points, shapes, strict=True) if k}
                    key: Any = None
                    if unknown and unknown[2]:
                        ((x, _, inner),) = unknown[2]
                        key = self.site(x, sites), (x[1] if x[0] else 0), powers.pop(x[0], 0), inner
                    load = weight * constant * prod(mean(k, sites[p]) for p, k in powers.items())
                    if unknown:
                        loads[unknown[1]][key] = small(loads[unknown[1]][key] + load)
                    else:
                        total = small(total + load)
        need(goal_weight > 0, "the goal has no weight", Refuted)
        for name, each in loads.items():
            declared = self.statement.unknowns[name]
            if declared.slopes:
                total += self.measure(each).supremum(declared)
            else:
                total += top(each[None], *declared.bounds)
        return total / goal_weight

    def measure(self, loads: dict[Any, Fraction]) -> Measure:
        """Sums the means on sites of x^k or (1 - x)^k, times f(x) or an integral of f up to x."""
        atoms = [ZERO for _ in self.knots]
        own: list[list[Terms]] = [[] for _ in self.knots]  # Densities on the cell after a knot.
        before: list[list[Terms]] = [[] for _ in self.knots]  # And on all the cells before it.
        for (site, mirrored, k, inner), load in loads.items():
            i, (a, b) = site // 2, self.extent(site)
            spread = times(term(load / (b - a or 1)), *[linear(("x", mirrored))] * k)
            if inner:  # The value f(y) counts for each x of the site that is beyond y.
                beyond = integrate(spread, "x", ("x", 0), ("", b)) if a < b else spread
                before[i].append(times(term(evaluate(beyond, {"x": a})), weighted("x", *inner)))
                own[i] += [times(beyond, weighted("x", *inner))] if a < b else []
            elif a < b:
                own[i].append(spread)
            else:
                atoms[i] += evaluate(spread, {"x": a})
        densities, running = [], term(0)
        for i in reversed(range(len(self.knots) - 1)):
            running = plus([running, *before[i + 1]])
            densities.append(plus([running, *own[i]]))
        return Measure(self.knots, atoms, densities[::-1])


# ---- Claims ----


def read_claim(claim: Any, sense: int, lines: list[str]) -> tuple[Fraction | None, Fraction | None]:
    """The bound that a solution attains, and the bound that no solution passes."""
    lower, upper = map(optional, fields(claim, "lower upper", "claim"))
    need(lower is not None or upper is not None, "the certificate claims nothing")
    for x, word, rounding in (lower, "least", ROUND_FLOOR), (upper, "most", ROUND_CEILING):
        if x is not None:
            lines.append(f"Claim: the optimum is at {word} {x} ({rounded(x, rounding)})")
    return (lower, upper) if sense > 0 else (upper, lower)


def check_limit(reached: Fraction, limit: Fraction, sense: int) -> None:
    shown = rounded(sense * reached, ROUND_CEILING if sense > 0 else ROUND_FLOOR)
    need(reached <= sense * limit, f"the weights give only the bound {shown}", Refuted)


def check_lemma(data: dict[str, Any], lines: list[str]) -> str:
    statement = Statement(data.get("statement"))
    lines += statement.lines
    attained, limit = read_claim(data.get("claim"), statement.sense, lines)
    cases = [case for each in statement.constraints.values() for case in all_cases(statement, each)]
    given = None if attained is None else Solution(statement, data)
    if limit is not None:
        check_limit(Ceiling(statement, data.get("ceiling")).bound(), limit, statement.sense)
    if given and attained is not None:
        flush(lines)
        check_functions(given, cases, term(statement.sense * attained))
    return "proved"


def check_finite(data: dict[str, Any], lines: list[str]) -> str:
    keys = "sense objective constant columns rows"
    word, objective, constant, columns, rows = fields(data.get("statement"), keys, "statement")
    typed(columns, dict, "columns")

    def vector(value: Any, names: dict[str, Any]) -> dict[str, Fraction]:
        need(typed(value, dict, "a vector").keys() <= names.keys(), "a name is not declared")
        return {name: number(text) for name, text in value.items()}

    def dot(terms: dict[str, Fraction], x: dict[str, Fraction]) -> Fraction:
        return reduce(lambda total, k: small(total + terms[k] * x.get(k, 0)), terms, ZERO)

    def written(terms: dict[str, Fraction]) -> str:
        return " + ".join(f"{c} * {label(name)}" for name, c in terms.items()) or "0"

    sense, cost, constant = sense_of(word), vector(objective, columns), number(constant)
    lines.append(f"  {word} {written(cost)} + {constant}")
    items: dict[tuple[str, str], Any] = {}  # A column is a row with one term.
    for name, item in columns.items():
        items["column", name] = {name: ONE}, *map(optional, fields(item, "lower upper", "a column"))
    for name, item in typed(rows, dict, "rows").items():
        terms, *limits = fields(item, "terms lower upper", "a row")
        items["row", name] = vector(terms, columns), *map(optional, limits)
    for (kind, name), (terms, lo, hi) in items.items():
        lines.append(f"  {kind} {label(name)}: {between(lo, written(terms), hi)}")
    attained = limit = None
    if "verdict" in typed(data.get("claim"), dict, "claim"):
        (verdict,) = fields(data["claim"], "verdict", "claim")
        need(verdict in ("infeasible", "unbounded"), "the claimed verdict is unknown")
        lines.append(f"Claim: the LP is {verdict}")
        proofs = "weights" if verdict == "infeasible" else "point ray"
    else:
        verdict, (attained, limit) = "proved", read_claim(data["claim"], sense, lines)
        proofs = "point " * (attained is not None) + "weights" * (limit is not None)
    fields(data, "format version kind model statement claim " + proofs, "the certificate")
    typed(data["model"], str, "model")
    point, ray = (vector(data.get(key, {}), columns) for key in ("point", "ray"))
    weights = vector(data.get("weights", {}), rows)

    def cap(target: dict[str, Fraction]) -> Fraction:
        """target . x is the weighted rows plus what is left on the columns, and each has a top."""
        rest, total = defaultdict(Fraction, target), ZERO
        for name, weight in weights.items():
            terms, lo, hi = items["row", name]
            total = small(total + top(weight, lo, hi))
            for column, coefficient in terms.items():
                rest[column] = small(rest[column] - weight * coefficient)
        for column, left in rest.items():
            total = small(total + top(left, *items["column", column][1:]))
        return total

    for (kind, name), (terms, lo, hi) in items.items() if "point" in data else ():
        value, slope = dot(terms, point), dot(terms, ray)
        above = lo is None or (value >= lo and slope >= 0)
        met = above and (hi is None or (value <= hi and slope <= 0))
        need(met, f"the point{' or ray' * bool(ray)} breaks {kind} {label(name)}", Refuted)
    if verdict == "unbounded":
        need(sense * dot(cost, ray) > 0, "the ray does not improve the objective", Refuted)
    if verdict == "infeasible":
        empty = any(None not in (lo, hi) and lo > hi for _, lo, hi in items.values())
        need(empty or cap({}) < 0, "the weights do not give a contradiction", Refuted)
    if attained is not None:
        met = sense * (dot(cost, point) + constant - attained) >= 0
        need(met, "the point does not reach the claimed bound", Refuted)
    if limit is not None:
        check_limit(cap({k: sense * c for k, c in cost.items()}) + sense * constant, limit, sense)
    return str(verdict)


def load(path: str) -> dict[str, Any]:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        need(len(result := dict(pairs)) == len(pairs), "a key is repeated")
        return result

    try:
        with open(path, "rb") as file:
            raw = file.read((256 << 20) + 1)
        need(len(raw) <= 256 << 20, "the file is over 256 MiB")
        data = json.loads(
            raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"),
            object_pairs_hook=unique,
            parse_int=lambda text: int(number(text)),
            parse_float=str.encode,  # Bytes are of no type that any field accepts.
            parse_constant=number,
        )
    except (OSError, ValueError, RecursionError) as error:
        raise Malformed(f"cannot read {path!a} as JSON: {ascii(str(error))[1:-1]}") from None
    name, version, kind = fields(data, "format version kind", "a certificate", exactly=False)
    need(name == "frlp-certificate", "this is not an frlp certificate")
    need(typed(version, int, "version") == 1, "this checker reads version 1 only")
    need(kind in ("lemma", "finite-lp"), "kind must be lemma or finite-lp")
    return dict(data)


def flush(lines: list[str]) -> None:
    print(*lines, sep="\n", flush=True)
    lines.clear()


def decide(arguments: list[str], lines: list[str]) -> str:
    budget = "".join(arguments[1:]) or str(BUDGET)
    usable = len(arguments) in (1, 2) and re.fullmatch("[0-9]{1,30}", budget)
    need(usable, "usage: check.py FILE [BUDGET]")
    Work.budget, Work.spent = int(budget), 0
    try:
        data = load(arguments[0])
        lines.append("Statement:")
        return (check_lemma if data["kind"] == "lemma" else check_finite)(data, lines)
    except Refuted as reason:
        return f"refuted: {reason}"
    except (Undecided, MemoryError) as reason:
        return f"undecided: {str(reason) or 'out of memory'}"


def main(arguments: list[str]) -> int:
    lines: list[str] = []
    try:
        verdict = decide(arguments, lines)
        flush([*lines, verdict])
    except (Malformed, OSError) as reason:
        print(f"error: {reason}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0 if verdict == "proved" else 3 if verdict.startswith("undecided") else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
