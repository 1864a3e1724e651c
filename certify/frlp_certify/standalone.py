"""Check an frlp certificate, version 1: python -I -S check.py FILE [BUDGET]

Prints the statement, the claim and one verdict. Exits with 0 for proved; 1 for refuted, infeasible
or unbounded; 2 for a malformed file; 3 for undecided; 130 on Ctrl-C. BUDGET limits the steps of
work. Only the standard library is used, and no floating-point number.

`Statement` reads a lemma, and `Case` multiplies a constraint out into a sum of terms. `Search`
checks the given functions on boxes that cover the domain, and `ceiling` checks dual weights. Both
use Bernstein coefficients: all over a box, a polynomial is a weighted mean of them.
"""

import json
import re
import sys
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import cache, cached_property, lru_cache, reduce
from itertools import chain, pairwise, permutations, product
from math import ceil, comb, floor, perm, prod
from operator import add, floordiv, mul
from random import Random
from typing import Any

ZERO, ONE = Fraction(0), Fraction(1)
BUDGET = 10**10
WORK = {"budget": BUDGET, "spent": 0}
BAD_DATA = (ValueError, LookupError, TypeError, AttributeError, ZeroDivisionError, RecursionError)


class Malformed(Exception):
    """The file breaks a rule of the format, or a limit."""


class Refuted(Exception):
    """The certificate's proof fails."""


class Undecided(Exception):
    """Neither a proof nor a failure was established."""


def need(condition: object, reason: str, failure: type[Exception] = Malformed) -> None:
    if not condition:
        raise failure(reason)


def spend(steps: int) -> None:
    WORK["spent"] += steps
    if WORK["spent"] > WORK["budget"]:
        raise Undecided(f"the budget of {WORK['budget']} steps is spent")


# ---- Numbers ----

Number = Any  # A Fraction, or an Interval that holds a real number.


class Interval:
    """The reals between the least and the greatest of some numbers, rounded outward."""

    def __init__(self, *numbers: Number) -> None:
        lo, hi = min(ends(x)[0] for x in numbers), max(ends(x)[1] for x in numbers)
        self.ends = [small(Fraction(x, 2**256)) for x in (floor(lo * 2**256), ceil(hi * 2**256))]

    def __add__(self, other: Number) -> Number:
        return Interval(*map(add, self.ends, ends(other)))

    def __mul__(self, other: Number) -> Number:
        return Interval(*(a * b for a in self.ends for b in ends(other))) if other else ZERO

    __radd__, __rmul__ = __add__, __mul__


def ends(x: Number) -> list[Fraction]:
    return x.ends if isinstance(x, Interval) else [x, x]


def small(x: Fraction) -> Fraction:
    bits = max(x.numerator.bit_length(), x.denominator.bit_length())
    need(bits <= 66_439, "a computed number has over 20,000 digits")
    spend(30 + bits * bits // 30_000)
    return x


def signs(numbers: Iterable[Number]) -> set[int]:
    return {(end > 0) - (end < 0) for x in numbers for end in ends(x)}


@lru_cache(1 << 14)
def exp(x: Number) -> Number:
    if isinstance(x, Interval):  # exp is increasing.
        return Interval(*map(exp, x.ends))
    halvings = floor(abs(x)).bit_length() + 4
    # For |z| <= 1/16, the series ends in z^24/24! times 1 + z/25 + ..., which is between 0 and 2.
    total = Interval(0, 2)
    for k in range(24, 0, -1):
        total = total * Fraction(x, k << halvings) + 1
    return reduce(lambda power, _: power * power, range(halvings), total)


# ---- Sums of terms ----

# An argument is ("", c) for the constant c, (p, 0) for the point p, or (p, 1) for 1 - p.
Argument = tuple[str, Any]
Conditions = list[tuple[Argument, Argument]]
# A monomial pairs symbols with their powers. The symbols are ("point", p); ("exp", p, j) for
# e^(p^j); ("number", interval); ("cut", s) for 1 from an integral's start to s, and 0 beyond; and
# ("unknown", name, slots). A slot (argument, derivative, weights) takes a function's value or
# derivative in one argument, and then, for each weight in turn, the integral from 0 against it.
Terms = dict[frozenset[tuple[Any, Any]], Fraction]
Point = dict[str, Fraction]
E, X = ("exp", "", 0), ("x", 0)


def term(coefficient: Number, *powers: tuple[Any, Any]) -> Terms:
    monomial = frozenset(pair for pair in powers if pair[1])
    return {monomial: Fraction(coefficient)} if coefficient else {}


def plus(summands: Iterable[Terms]) -> Terms:
    total: Terms = {}
    for monomial, coefficient in chain.from_iterable(x.items() for x in summands):
        total[monomial] = small(total.get(monomial, ZERO) + coefficient)
        need(len(total) <= 10_000, "an expression has over 10,000 terms")
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def minus(left: Terms, right: Terms) -> Terms:
    return plus([left, times(term(-1), right)])


def times(result: Terms, *factors: Terms) -> Terms:
    def merged(first: dict[Any, Any], second: Iterable[Any]) -> Iterable[Any]:
        spend(100)
        return (first | {symbol: first.get(symbol, 0) + k for symbol, k in second}).items()

    for factor in factors:
        pairs = product(result.items(), factor.items())
        result = plus(term(a * b, *merged(dict(m), n)) for (m, a), (n, b) in pairs)
    return result


def symbols(terms: Terms, *kinds: str) -> set[Any]:
    return {symbol for monomial in terms for symbol, _ in monomial if symbol[0] in kinds}


def points_of(terms: Terms, conditions: Iterable[Iterable[Argument]] = ()) -> list[str]:
    arguments = [slot[0] for symbol in symbols(terms, "unknown") for slot in symbol[2]]
    names = {symbol[1] for symbol in symbols(terms, "point", "exp")}
    return sorted((names | {name for name, _ in chain(arguments, *conditions)}) - {""})


def linear(x: Argument) -> Terms:
    return term(x[1]) | term(1 - 2 * x[1] if x[0] else 0, (("point", x[0]), 1))


def value_at(x: Argument, point: Point) -> Any:
    return abs(x[1] - point[x[0]]) if x[0] else x[1]


def replace(x: Argument, mapping: dict[str, Argument]) -> Argument:
    name, offset = mapping.get(x[0], x)
    return name, 1 - offset if x[0] in mapping and x[1] else offset


def exponential(polynomial: Terms) -> Terms:
    """e^(c + c1 p + ...) as the product of e^c, (e^p)^c1, and so on."""
    powers = [(("exp", s[1], j), c) for monomial, c in polynomial.items() for s, j in monomial]
    return term(1, (E, polynomial.get(frozenset(), 0)), *powers)


def rewrite(terms: Terms, image: Callable[[Any, Any], Terms]) -> Terms:
    return plus(times(term(c), *(image(*pair) for pair in m)) for m, c in terms.items())


def substitute(terms: Terms, mapping: dict[str, Argument]) -> Terms:
    def image(symbol: Any, power: Any) -> Terms:
        match symbol:
            case "unknown", name, slots:
                symbol = "unknown", name, tuple((replace(x, mapping), *rest) for x, *rest in slots)
            case "point", name if name in mapping:
                return times(*[linear(mapping[name])] * power)
            case "exp", name, j if name in mapping:
                return exponential(times(term(power), *[linear(mapping[name])] * j))
        return term(1, (symbol, power))

    return rewrite(terms, image)


def antiderivative(rest: dict[Any, Any], y: str) -> Terms:
    def weighted(coefficient: Number, k: int) -> Terms:
        return term(coefficient, (("point", y), k), (("exp", y, 1), rate))

    k, rate = rest.pop(("point", y), 0), rest.pop(("exp", y, 1), ZERO)
    need(all(symbol[:2] != ("exp", y) for symbol in rest), f"exp is not linear in {y}")
    found = [(s, i) for s in rest if s[0] == "unknown" for i, x in enumerate(s[2]) if x[0][0] == y]
    need(len(found) < 2, f"an integral over {y} is over both arguments of a function")
    if found:  # The slot gains a weight. If its argument is x = 1 - y, then dy is -dx.
        ((symbol, i),) = found
        x, derivative, weights = (slots := list(symbol[2]))[i]
        weight = frozenset(substitute(weighted(1, k), {y: ("x", x[1])}).items())
        slots[i] = x, derivative, (*weights, weight)
        return term(1 - 2 * x[1], ((*symbol[:2], tuple(slots)), rest.pop(symbol)), *rest.items())
    by_parts = (weighted(-perm(k, j) / (-rate) ** (j + 1), k - j) for j in range(k + 1))
    primitive = plus(by_parts) if rate else weighted(ONE / (k + 1), k + 1)
    return times(primitive, term(1, *rest.items()))


def integrate(terms: Terms, y: str, lo: Argument, hi: Argument) -> Terms:
    parts = []
    for monomial, coefficient in terms.items():
        end = next((symbol[1] for symbol, _ in monomial if symbol[0] == "cut"), hi)
        whole = times(term(coefficient), antiderivative(dict(monomial - {(("cut", end), 1)}), y))
        parts.append(minus(substitute(whole, {y: end}), substitute(whole, {y: lo})))
    return plus(parts)


# ---- Bernstein coefficients ----

# The shape (k, P) is x^k e^P(x), where P lists pairs (j, c) for c x^j. It is >= 0 on [0, 1].
Shape = tuple[int, tuple[tuple[int, Fraction], ...]]
Separated = list[tuple[Number, list[Shape], Any]]


def separate(terms: Terms, points: Sequence[str]) -> Separated:
    """Each term as a constant, a shape for each point, and its unknown if it has one."""
    result = []
    for monomial, coefficient in (terms or {frozenset(): ZERO}).items():
        rest, shapes = dict(monomial), []
        for name in points:
            exponent = [(s[2], rest.pop(s)) for s, _ in monomial if s[:2] == ("exp", name)]
            exponent += [(0, rest.pop(E))] if exponent and E in rest else []  # e^(1 - 1) is exact.
            shapes.append((rest.pop(("point", name), 0), tuple(sorted(exponent))))
        unknown = next((symbol for symbol in rest if symbol[0] == "unknown"), None)
        numbers = [s[1] for s, k in rest.items() if s[0] == "number" for _ in range(k)]
        result.append((prod(numbers, start=coefficient) * exp(rest.get(E, 0)), shapes, unknown))
        spend(100 * (1 + len(numbers) + len(points)))
    return result


def evaluate(terms: Terms, point: Point, value_of: Any = None) -> Number:
    total: Number = ZERO
    for value, shapes, unknown in separate(terms, list(point)):
        for (k, exponent), x in zip(shapes, point.values(), strict=True):
            value *= x**k * exp(sum(c * x**j for j, c in exponent))
        total += value * value_of(unknown, point) if unknown else value
    return total


def degrees_of(terms: Separated, least: int) -> tuple[int, ...]:
    columns = zip(*(shapes for _, shapes, _ in terms), strict=True)
    degrees = tuple(max(least, *(k + 2 * bool(power) for k, power in each)) for each in columns)
    need(prod(d + 1 for d in degrees) <= 200_000, "the degrees are too high", Undecided)
    return degrees


@lru_cache(1 << 14)
def basis(shape: Shape, lo: Fraction, hi: Fraction, degree: int) -> list[Number]:
    """A shape's coefficients on [lo, hi]. At each x, some choice from the intervals is exact."""

    def at(x: Number, order: int) -> Number:  # A derivative of the exponent.
        return sum(prod([x] * (j - order), start=c * perm(j, order)) for j, c in shape[1])

    spend(100 * degree * degree)
    scaled: list[Number] = [ONE]  # Of (1 - t)^(d - j) t^j, where x = (1 - t) lo + t hi.
    if shape[1]:  # F is its chord minus t (1 - t) (hi - lo)^2 F''(z) / 2, for some z in [lo, hi].
        z, first, last = Interval(lo, hi), exp(at(lo, 0)), exp(at(hi, 0))
        bend = (at(z, 2) + at(z, 1) * at(z, 1)) * exp(at(z, 0)) * (-((hi - lo) ** 2) / 2)
        scaled = [first, first + last + bend, last]
    for a, b in [(lo, hi)] * shape[0] + [(ONE, ONE)] * (degree + 1 - len(scaled) - shape[0]):
        scaled = [scaled[0] * a, *(u * b + v * a for u, v in pairwise(scaled)), scaled[-1] * b]
    return [value * Fraction(1, comb(degree, j)) for j, value in enumerate(scaled)]


def bernstein(terms: Separated, sides: list[Any]) -> list[Number]:
    """The coefficients on a box with sides (lo, hi, degree). The last index runs fastest."""
    if not sides:
        return [reduce(add, (constant for constant, _, _ in terms))]
    summands = []
    for shape in dict.fromkeys(shapes[0] for _, shapes, _ in terms):
        inner = bernstein([(c, s[1:], u) for c, s, u in terms if s[0] == shape], sides[1:])
        summands.append([b * value for b in basis(shape, *sides[0]) for value in inner])
        spend(60 * len(summands[-1]))
    return [reduce(add, column) for column in zip(*summands, strict=True)]


# ---- Reading a statement ----

SLOPE_SIGNS = {"increasing": {1}, "nondecreasing": {0, 1}, None: {-1, 0, 1}}
SLOPE_SIGNS |= {"decreasing": {-1}, "nonincreasing": {-1, 0}}
SENSES = {"maximize": 1, "minimize": -1}
# How tightly an operator binds, what it asks of its left side, its sign, and the same on the right.
INFIX = {"-": (1, 1, " - ", 2), "*": (2, 2, " * ", 2), "/": (2, 2, "/", 3), "^": (3, 4, "^", 4)}
UNKNOWN = ("scalar", "call", "derivative", "min", "max")


def fields(value: Any, keys: str) -> list[Any]:
    need(value.keys() == set(keys.split()), f"an object must have exactly the keys {keys}")
    return [value[key] for key in keys.split()]


def number(text: Any) -> Fraction:
    fits = type(text) is str and re.fullmatch("[+-]?[0-9]{1,4000}(/[0-9]{1,4000})?", text)
    need(fits, "a number must be a string, an integer or p/q, of at most 4,000 digits")
    return Fraction(text)


def label(name: Any) -> str:
    """A name as one line of ASCII, quoted unless it is a word that means nothing else here."""
    plain = re.fullmatch("(?!(exp|min|max|integral|derivative|inf)$)[A-Za-z_][A-Za-z_0-9]*", name)
    return str(name) if plain else json.dumps(name)


def exactly(x: Fraction) -> str:  # str() refuses an integer of over 4,300 digits.
    return f"{Decimal(x.numerator)}/{Decimal(x.denominator)}".removesuffix("/1")


def between(lo: object, middle: str, hi: object) -> str:
    return f"{'-inf' if lo is None else lo} <= {middle} <= {'inf' if hi is None else hi}"


def has(node: Any, *operators: str) -> bool:
    return type(node) is list and (node[0] in operators or any(has(x, *operators) for x in node))


def has_interior(conditions: Conditions) -> bool:
    """Strict orderings can all be met unless, with their mirror images, they form a cycle."""
    edges = {(a, b) for a, b in conditions if a != b}
    edges |= {((q, 1 - d), (p, 1 - c)) for (p, c), (q, d) in edges}
    nodes = {*chain(*edges), ("", ZERO), ("", ONE)}
    edges |= {*pairwise(sorted(x for x in nodes if not x[0]))}
    edges |= {edge for x in nodes if x[0] for edge in pairwise([("", ZERO), x, ("", ONE)])}
    while nodes != (later := {b for a, b in edges if a in nodes}):  # A cycle is never peeled off.
        spend(20 * len(edges))
        nodes = later
    return not nodes


class Statement:
    """Checks the grammar, and writes the statement into `lines` as it stands."""

    def __init__(self, data: Any, lines: list[str]) -> None:
        keys = "parameters functions scalars constraints objective"
        parameters, functions, scalars, constraints, objective = fields(data, keys)
        self.parameters = {name: number(x) for name, x in parameters.items()}
        self.arity = {x["name"]: x["arity"] for x in functions} | {x["name"]: 0 for x in scalars}
        self.names, self.points = {*parameters, *self.arity}, set[str]()
        need(len(self.names) == len([*parameters, *functions, *scalars]), "a name is repeated")
        self.bounds: dict[str, list[Number]] = {}  # None is an open end.
        self.axes: dict[str, list[Any]] = defaultdict(list)  # The signs and the bounds of slopes.
        self.bends: dict[str, list[int]] = defaultdict(list)  # 1 for convex, -1 for concave.
        self.constraints: dict[str | None, Any] = {}  # The goal's name is None.
        lines += [f"  parameter {label(name)} = {x}" for name, x in self.parameters.items()]
        lines += [self.read_function(item) for item in functions]
        for name, pair in (fields(item, "name bounds") for item in scalars):
            self.bounds[name], text = self.read_ends(pair, label(name))
            lines.append(f"  scalar {text}")
        for name, *parts in (fields(x, "name left relation right where") for x in constraints):
            need(type(name) is str and name not in self.constraints, "a name is bad or repeated")
            lines.append(f"  constraint {json.dumps(name)}: {self.read_constraint(name, *parts)}")
        sense, goal = fields(objective, "sense expression")
        self.sense = SENSES[sense]
        self.read_constraint(None, goal, ">=" if self.sense > 0 else "<=", "0", [])
        lines.append(f"  {sense} {self.show(goal)}")
        lines.append("Each constraint is for all values of its points in [0, 1].")
        if self.uses("derivative"):
            lines.append("A derivative is taken on each cell, and from one side at a knot.")

    def uses(self, *operators: str) -> bool:
        return any(has(slack, *operators) for slack, *_ in self.constraints.values())

    def read_ends(self, pair: Any, middle: str) -> tuple[list[Number], str]:
        lo, hi = (None if x is None else self.show(x) for x in pair)
        return [x and evaluate(self.constant(x), {}) for x in pair], between(lo, middle, hi)

    def read_function(self, item: Any) -> str:
        keys = "name arity bounds monotone slope convex concave"
        name, arity, pair, monotone, slopes, convex, concave = fields(item, keys)
        need(arity == len(monotone) in (1, 2), "arity must be 1 or 2, and fit monotone")
        self.bends[name] = [1] * bool(convex) + [-1] * bool(concave)
        need(arity == 1 or not self.bends[name], "convex and concave are not for two arguments")
        self.bounds[name], text = self.read_ends(pair, label(name))
        words = [text, *("convex" if way > 0 else "concave" for way in self.bends[name])]
        for axis, (word, slope) in enumerate(zip(monotone, slopes, strict=True)):
            limits, text = self.read_ends(slope, "slope")
            self.axes[name].append((SLOPE_SIGNS[word], limits))
            along = f" along axis {axis}" * (arity - 1)
            words += [x + along for x in (word, any(slope) and text) if x]
        return f"  function {label(name)} on [0, 1]{'^2' * (arity - 1)}: {', '.join(words)}"

    def read_constraint(self, name: Any, left: Any, relation: str, right: Any, where: Any) -> str:
        self.points = set()
        text = f"{self.show(left)} {relation} {self.show(right)}" + "  where " * bool(where)
        text += ", ".join(f"{self.show(a)} <= {self.show(b)}" for a, b in where)
        need(len(self.points) <= 8, "a constraint has over 8 points")
        conditions = [(self.argument(a), self.argument(b)) for a, b in where]
        need(has_interior(conditions), "the domain of a constraint has no interior")
        free = sorted(p for p in self.points if p[0] != "#")
        need(name is not None or not free, "the objective has a free point")
        slack = ["*", {">=": "1", "==": "1", "<=": "-1"}[relation], ["-", left, right]]
        self.constraints[name] = slack, relation, conditions, free
        return text

    def show(self, node: Any, place: int = 0, bound: tuple[str, ...] = (), depth: int = 0) -> str:
        """In brackets if it binds less than its place asks. Notes the free points and splits."""

        def inner(x: Any, place: int = 0, *variable: str) -> str:
            return self.show(x, place, (*bound, *variable), depth + 1)

        need(depth < 100 or type(node) is str, "an expression is nested over 100 deep")
        binds = 4
        match node:
            case str():
                text = str(number(node))
                binds = 1 if "-" in text else 2 if "/" in text else 4
            case "point", name if name not in self.names:
                text = label(name)
                self.points |= {text} if name not in bound else set()
            case "parameter", name if name in self.parameters:
                text = label(name)
            case "scalar", name if self.arity.get(name) == 0:
                text = label(name)
            case "call", name, *xs if self.arity.get(name) == len(xs) > 0:
                text = f"{label(name)}({', '.join(map(inner, xs))})"
            case "derivative", name, int(axis), *xs if self.arity.get(name) == len(xs) > axis >= 0:
                text = f"derivative({label(name)}, axis {axis:d})({', '.join(map(inner, xs))})"
            case "integral", y, lo, hi, body if y not in self.names:
                text = f"integral({label(y)} from {inner(lo)} to {inner(hi)}: {inner(body, 0, y)})"
            case ("exp", _) | ("min" | "max", _, _, *_):
                text = f"{node[0]}({', '.join(map(inner, node[1:]))})"
                self.points |= {f"#{len(self.points)}"} if bound and node[0] != "exp" else set()
            case "+", _, _, *_:
                summands = (f"- {x[1:]}" if x[0] == "-" else f"+ {x}" for x in map(inner, node[2:]))
                binds, text = 1, " ".join([inner(node[1]), *summands])
            case "-", a:
                binds, text = 1, "-" + inner(a, 2)
            case "-" | "*" | "/" | "^" as operator, a, b:
                binds, left, sign, right = INFIX[operator]
                text = inner(a, left) + sign + inner(b, right)
            case _:
                raise Malformed("an expression has a bad name or bad operands")
        return f"({text})" if binds < place else text

    def directions(self, name: str, axis: int) -> list[int]:
        """Holds 1 if the function cannot fall along an axis, and -1 if it cannot rise."""
        allowed, (lo, hi) = self.axes[name][axis]
        rises = -1 not in allowed or (lo is not None and -1 not in signs([lo]))
        falls = 1 not in allowed or (hi is not None and 1 not in signs([hi]))
        return [1] * rises + [-1] * falls

    def known(self, node: Any) -> Terms:
        need(not has(node, *UNKNOWN), "an unknown, min or max stands where none is allowed")
        return self.expand(node)

    def constant(self, node: Any) -> Terms:
        need(not points_of(terms := self.known(node)), "a point stands where a constant must")
        return terms

    def argument(self, node: Any) -> Argument:
        terms = self.known(node)
        constant: Argument = "", terms.get(frozenset(), ZERO)
        for x in [constant, *product(points_of(terms), (0, 1))]:
            if linear(x) == terms and 0 <= x[1] <= 1:
                return x
        raise Malformed("an argument must be a rational in [0, 1], a point, or one minus a point")

    def expand(self, node: Any, choose: Any = None, factor: Any = (), scope: Any = ()) -> Terms:
        """Multiplies out a node that `show` has passed. `choose` resolves each min and max.

        `factor` lists what multiplies the node, and `scope` the integrals that enclose it.
        """

        def inner(x: Any, *multiplier: Any) -> Terms:
            return self.expand(x, choose, (*factor, *multiplier), scope)

        spend(100)
        match node:
            case str() | ("parameter", _):
                terms = term(number(node) if type(node) is str else self.parameters[node[1]])
            case "point", name:
                terms = linear((label(name), 0))
            case "scalar" | "call" | "derivative" as operator, name, *xs:
                axis = xs.pop(0) if operator == "derivative" else None
                slots = tuple((self.argument(x), i == axis, ()) for i, x in enumerate(xs))
                fits = axis is None or slots[axis][0][1] in (0, 1)
                need(fits, "a derivative is taken at a constant other than 0 or 1")
                terms = term(1, (("unknown", name, slots), 1))
            case "integral", y, lo, hi, body:
                own = label(y), self.argument(lo), self.argument(hi)
                terms = integrate(self.expand(body, choose, factor, (*scope, own)), *own)
            case "+", *summands:
                terms = plus(map(inner, summands))
            case "-", *first, last:
                terms = minus(plus(map(inner, first)), inner(last, "-1"))
            case "*", a, b:
                need(not (has(a, *UNKNOWN) and has(b, *UNKNOWN)), "both sides of * have unknowns")
                terms = times(inner(a, b), inner(b, a))
            case "/", a, b:
                terms = times(inner(a, b), apply("/", frozenset(self.constant(b).items())))
            case "^", a, b:
                k = evaluate(self.constant(b), {})
                need(k in range(25), "a power must be an integer from 0 to 24")
                terms = times(term(1), *[self.known(a)] * int(k))
            case "exp", a:
                terms = apply("exp", frozenset(self.known(a).items()))
            case _:
                need(choose and len(scope) < 2, "min or max is nested in an integral")
                terms = choose(node, factor, scope)
        need(all(k <= 24 for m in terms for s, k in m if s[0] == "point"), "a degree is over 24")
        return terms

    def signs_of(self, *nodes: Any) -> set[int]:
        """The signs other than 0 that a product may take on the cube, by inspection."""
        result = {1}
        for node in nodes:
            terms = separate(known := self.known(node), points_of(known))
            own = signs(bernstein(terms, [(ZERO, ONE, d) for d in degrees_of(terms, 0)])) - {0}
            match node if len(own) > 1 else None:
                case "^", a, k:
                    own = self.signs_of(a) if evaluate(self.known(k), {}) % 2 else {1}
                case ("*" | "/", a, b) | ("-" as a, b):
                    own = self.signs_of("-1" if a == "-" else a, b)
                case "exp", _:
                    own = {1}
            result = {a * b for a in result for b in own}
        return result


@lru_cache(1 << 14)
def apply(operator: str, operand: frozenset[Any]) -> Terms:
    """1/operand or exp(operand). A new interval is a symbol that equals no other."""
    terms = dict(operand)
    if operator == "exp" and not symbols(terms, "exp", "number"):
        need(len(points_of(terms)) < 2, "exp has more than one point")
        need(sum(map(abs, terms.values())) <= 100, "an exponent of exp passes 100")
        return exponential(terms)
    if operator == "/" and len(terms) < 2 and not symbols(terms, "number"):
        need(terms, "division by zero")
        return plus(term(1 / c, *((s, -k) for s, k in m)) for m, c in terms.items())
    need(not points_of(terms), "exp needs a constant, or rational coefficients")
    lo, hi = Interval(evaluate(terms, {})).ends
    need(operator == "/" or max(-lo, hi) <= 100, "an exponent of exp passes 100")
    need(operator == "exp" or lo * hi > 0, "a divisor cannot be told from zero", Undecided)
    value = exp(Interval(lo, hi)) if operator == "exp" else Interval(1 / lo, 1 / hi)
    return term(1, (("number", value), 1))


class Case:
    """A constraint's slack with each min and max replaced by one of its options.

    The true slack equals that of some case, at some place of the splits. And if each factor is
    >= 0, the true slack is at most that of every case, wherever the splits are.
    """

    def __init__(self, statement: Statement, name: str | None, choices: list[Any]) -> None:
        self.statement, self.name, self.choices = statement, name, choices
        self.title = "the goal" if name is None else json.dumps(name)
        slack, self.relation, self.where, self.free = statement.constraints[name]
        self.conditions, self.factors = list(self.where), list[Any]()
        self.met: list[int] = []  # The number of options of each node met, or 0 for a split.
        self.slack = statement.expand(slack, self.choose)

    def choose(self, node: Any, factor: Any, scope: Any) -> Terms:
        need(self.relation != "==", f"{self.title} has == and min or max")
        kind, options = 1 if node[0] == "min" else -1, node[1:]
        choice = self.choices[len(self.met)] if len(self.met) < len(self.choices) else None
        self.met.append(0 if scope else len(options))
        if not scope:
            self.factors.append([str(kind), *factor])
            return self.statement.expand(options[choice or 0], self.choose, factor)
        ((y, lo, hi),) = scope
        # Equal limits leave the split no room, and a domain must keep its interior.
        split = lo if lo == hi else (f"#{len(self.met)}", 0)
        split = split if choice is None else self.statement.argument(choice)
        # The domain has lo <= hi throughout if no open part of it has hi < lo.
        way = 1 if lo == hi or not has_interior([*self.where, (hi, lo)]) else -1
        ordered = way > 0 or not has_interior([*self.where, (lo, hi)])
        need(ordered, f"the limits of an integral of {node[0]} are in no fixed order")
        self.conditions += pairwise([lo, split, hi][::way])
        self.factors.append(["0" if lo == hi else str(kind * way), *factor])
        cap, moving = sorted(map(self.statement.expand, options), key=lambda x: y in points_of(x))
        need(y not in points_of(cap), f"both options of {node[0]} depend on {y}")
        # A monotone option crosses the cap at most once, and its direction says which is first.
        start, end = (moving, cap)[:: kind * way * self.direction(moving, y)]
        return plus([end, times(term(1, (("cut", split), 1)), minus(start, end))])

    def direction(self, moving: Terms, y: str) -> int:
        """1 if each term that has y is nondecreasing in it, or -1 if each is nonincreasing."""
        constants: dict[Any, Number] = defaultdict(Fraction)
        for monomial, coefficient in moving.items():
            fixed = frozenset(pair for pair in monomial if pair[0] == E or pair[0][0] == "number")
            if y in points_of({monomial: ONE}):
                constants[monomial - fixed] += evaluate({fixed: coefficient}, {})
        possible = {1, -1}
        for monomial, constant in constants.items():
            rest = dict(monomial)
            k, rate = rest.pop(("point", y), 0), rest.pop(("exp", y, 1), 0)
            ways = [] if rest else [1] if rate >= 0 else [] if k else [-1]
            match list(monomial):
                case [(("unknown", name, slots), _)] if all(x[1:] == (False, ()) for x in slots):
                    axis = [x[0][0] for x in slots].index(y)
                    flip = 1 - 2 * slots[axis][0][1]
                    ways = [flip * way for way in self.statement.directions(name, axis)]
            possible &= {s * way for way in ways for s in (1, -1) if -s not in signs([constant])}
        need(possible, f"an option of min or max is not monotone in {y} by inspection")
        return max(possible)

    def check_signs(self, failure: type[Exception]) -> None:
        seen = all(-1 not in self.statement.signs_of(*factor) for factor in self.factors)
        need(seen, f"a factor in {self.title} is not >= 0 by inspection", failure)


def all_cases(statement: Statement, name: str | None) -> list[Case]:
    cases, pending = [], [list[int | None]()]
    for choices in pending:
        cases.append(case := Case(statement, name, choices))
        # Each node that took its first option by default has the others still to try.
        for index in range(len(choices), len(case.met)):
            defaults = [None] * (index - len(choices))
            pending += [[*choices, *defaults, option] for option in range(1, case.met[index])]
            need(len(pending) <= 1024, f"{case.title} has over 1,024 choices")
    return cases


# ---- Proof by functions ----


def read_knots(data: Any, most: int) -> list[Fraction]:
    need(1 < len(data) <= most + 1, f"there must be 1 to {most} cells")
    knots = list(map(number, data))
    rising = knots[0] == 0 and knots[-1] == 1 and all(a < b for a, b in pairwise(knots))
    need(rising, "knots must rise strictly from 0 to 1")
    return knots


def within(values: list[Fraction], limits: list[Number], what: str) -> None:
    for way, value, limit in (1, min(values), limits[0]), (-1, max(values), limits[1]):
        room = signs([] if limit is None else [(limit * -1 + value) * way])
        need(room != {-1}, f"{what} is out of bounds", Refuted)
        need(-1 not in room, f"{what} is too near its bound to tell", Undecided)


@lru_cache(1 << 10)
def parts(weights: tuple[Any, ...]) -> list[Terms]:
    """On each cell, a slot at x is a combination of these: those of a line, or of its integral."""
    if not weights:
        return [term(1), linear(X)]
    integrands = [times(dict(weights[-1]), part) for part in parts(weights[:-1])]
    return [*(integrate(each, "x", ("", ZERO), X) for each in integrands), term(1)]


@lru_cache(1 << 14)
def parts_at(weights: tuple[Any, ...], x: Fraction) -> list[Number]:
    return [evaluate(part, {"x": x}) for part in parts(weights)]


def in_parts(symbol: Any, power: Any) -> Terms:
    """An unknown as a sum of parts, times new unknowns that are constant on each cell."""
    if symbol[0] != "unknown":
        return term(1, (symbol, power))
    slots = [[*enumerate(substitute(y, {"x": x}) for y in parts(w))] for x, _, w in symbol[2]]
    return plus(
        times(term(1, ((*symbol, tuple(j for j, _ in each)), 1)), *(part for _, part in each))
        for each in product(*slots)
    )


class Solution:
    """The given scalars and functions, checked against their declared bounds and shapes."""

    def __init__(self, statement: Statement, data: Any) -> None:
        self.rows, self.knots, self.table = {}, {}, cache(self.tabulate)
        for name, arity in statement.arity.items():
            if arity:
                table = data["functions"][name]
                self.knots[name] = read_knots(table["knots"], 500 if arity == 2 else 100_000)
            rows = [[data["scalars"][name]]] if not arity else table["values"]
            self.rows[name] = [list(map(number, row)) for row in ([rows] if arity == 1 else rows)]
        # Values and slopes between knots are means of those at the knots, so these suffice.
        for name, rows in self.rows.items():
            within([*chain(*rows)], statement.bounds[name], f"a value of {label(name)}")
            for allowed, limits in reversed(statement.axes[name]):
                for line in rows:
                    slopes = [slope for _, slope in self.pieces(name, line, False, ())]
                    within(slopes, limits, f"a slope of {label(name)}")
                    need(signs(slopes) <= allowed, f"{label(name)} is not monotone", Refuted)
                    bent = all(slopes[::way] == sorted(slopes) for way in statement.bends[name])
                    need(bent, f"{label(name)} bends the wrong way", Refuted)
                rows = list(zip(*rows, strict=True))

    def pieces(self, name: str, values: Any, derivative: bool, weights: Any) -> list[list[Number]]:
        """For each cell of one polyline, the coefficients of a slot's parts."""
        cells, spans = [], list(pairwise(self.knots[name]))
        spend(300 * len(spans) * (1 + len(weights)) ** 2)
        for (a, b), (u, v) in zip(spans, pairwise(values), strict=True):
            slope = (u * -1 + v) * (1 / (b - a))
            cells.append([slope, ZERO] if derivative else [slope * -a + u, slope])
        for depth in range(1, len(weights) + 1):
            area: Number = ZERO
            for cell, span in zip(cells, spans, strict=True):
                start, end = (sum(map(mul, cell, parts_at(weights[:depth], x))) for x in span)
                cell.append(start * -1 + area)  # The integral continues from the cell before.
                area = cell[-1] + end
                # Unrelated denominators would pile up without end.
                area = Interval(area) if ends(area)[0].denominator >> 4000 else area
        return cells

    def tabulate(self, name: str, operators: tuple[Any, ...]) -> list[Number]:
        """The coefficients by cell and part of each slot. The last slot runs fastest."""
        rows: Any = self.rows[name]
        for operator in reversed(operators):
            rows = [*zip(*(chain(*self.pieces(name, x, *operator)) for x in rows), strict=True)]
        return [*chain(*rows)]

    def coefficient(self, symbol: Any, point: Point) -> Number:
        (_, name, slots, chosen), index = symbol, 0
        for (x, _, weights), part in zip(slots, chosen, strict=True):
            cells = len(self.knots[name]) - 1
            cell = bisect_right(self.knots[name], value_at(x, point), hi=cells) - 1
            index = (index * cells + cell) * (2 + len(weights)) + part
        return self.table(name, tuple(slot[1:] for slot in slots))[index]


class Side:
    """The range of a point, with the knots in it. It is cut alike in mirror images."""

    def __init__(self, knots: Sequence[Fraction]) -> None:
        self.knots, self.lo, self.hi = knots, knots[0], knots[-1]
        self.width = self.hi - self.lo
        self.extents = [(self.lo, self.hi), (1 - self.hi, 1 - self.lo)]

    @cached_property
    def halves(self) -> list["Side"]:
        knots = self.knots if len(self.knots) > 2 else [self.lo, (self.lo + self.hi) / 2, self.hi]
        middle = (len(knots) - (2 * self.lo < 1)) // 2
        return [Side(knots[: middle + 1]), Side(knots[middle:])]


Box = dict[str, Side]
# Lower bounds count multiples of 1 / UNIT. `divide` is floordiv to round them down, or Fraction.
UNIT = 1 << 60


def extent(x: Argument, box: Box) -> Any:
    return box[x[0]].extents[x[1]] if x[0] else (x[1], x[1])


def join(both: list[Any], side: Side, divide: Any) -> list[Any]:
    """One polynomial below those of two halves: their chord, plus as much of t (1 - t) as fits."""
    cut, degree = side.halves[0].width / side.width, len(both) // 2 - 1
    spans = (ZERO, cut), (cut, ONE), (ZERO, ONE)
    line, square = ([x for ab in spans for x in basis((k, ()), *ab, degree)] for k in (1, 2))
    start, rise = both[0], both[-1] - both[0]
    pairs = [(start + rise * t, t - tt) for t, tt in zip(line, square, strict=True)]
    spend(300 * len(pairs))
    # Where the arch is 0, at the two outer ends, the chord has the coefficient itself.
    height = min((b - chord) / arch for b, (chord, arch) in zip(both, pairs, strict=False) if arch)
    return [divide(chord + height * arch, 1) for chord, arch in pairs[len(both) :]]


@lru_cache(1 << 10)
def means(degrees: tuple[int, ...], ties: Any, upper: Any) -> list[Any]:
    """The coefficients on the part of a box that meets its ties, as means of those on the box.

    Let u run from 0 to 1 along each side, toward 1/2. A tie (i, j) says u_i <= u_j. For each
    order of the tied u that this allows, the gaps between 0, those u and 1 are all >= 0. Each
    u and 1 - u is a sum of gaps, so it is enough that each monomial in the gaps has a sum >= 0.
    """
    groups = [{i} for i in range(len(degrees))]
    for tie in map(set, ties):
        merged = tie.union(*(group for group in groups if group & tie))
        groups = [merged, *(group for group in groups if not group & tie)]
    rows: dict[Any, dict[int, int]] = defaultdict(dict)
    for orders in product(*map(permutations, groups)):
        if all(x.index(i) < x.index(j) for x in orders for i, j in ties if i in x):
            bases = {}
            for order, rank in [(x, rank) for x in orders for rank in range(len(x))]:
                gaps = [term(1, (("gap", order, i), 1)) for i in range(len(order) + 1)]
                u, v = plus(gaps[: rank + 1]), plus(gaps[rank + 1 :])
                d, way = degrees[order[rank]], -1 if order[rank] in upper else 1
                each = [times(term(comb(d, j)), *[u] * j, *[v] * (d - j)) for j in range(d + 1)]
                bases[order[rank]] = each[::way]
            for at, factors in enumerate(product(*(bases[i] for i in sorted(bases)))):
                for monomial, weight in times(term(1), *factors).items():
                    rows[monomial][at] = int(weight)
    # With each mean goes its place along each side: 0 or 1 at an end, and None inside.
    result, indices = [], list(product(*(range(d + 1) for d in degrees)))
    for row in rows.values():
        seen = zip(degrees, zip(*(indices[at] for at in row), strict=True), strict=True)
        place = [0 if max(js) == 0 else 1 if min(js) == d else None for d, js in seen]
        result.append((list(row), list(row.values()), sum(row.values()), place))
    return result


class Search:
    """Shows that a slack is >= 0 on its domain, by boxes on which a polynomial below it is."""

    def __init__(self, slack: Terms, case: Case, given: Solution) -> None:
        self.case, self.given, self.slack = case, given, rewrite(slack, in_parts)
        self.conditions = [(a, b) for a, b in case.conditions if a != b]
        self.points = points_of(self.slack, self.conditions)
        slots = [(s[1], slot) for s in symbols(self.slack, "unknown") for slot in s[2]]
        # The grid has every knot and its mirror image, so each unknown is one piece on a cell.
        knots = {ZERO, ONE / 2, *(offset for name, offset in chain(*self.conditions) if not name)}
        knots.update(*(given.knots[name] for name in dict(slots)))
        self.grid = knots | {1 - x for x in knots}
        self.kinks = self.grid if any(slot[1] for _, slot in slots) else set()
        terms = separate(self.slack, self.points)
        self.degrees = dict(zip(self.points, degrees_of(terms, 2), strict=True))
        # A term is a core, in the points of its unknown, times a weight >= 0 for each other point.
        cores = defaultdict(list)
        for constant, shapes, unknown in terms:
            used = {p: s for p, s in zip(self.points, shapes, strict=True) if s != (0, ())}
            own = sorted({slot[0][0] for slot in unknown[2]} - {""}) if unknown else []
            own = own or sorted(used, key=lambda p: not used[p][1])[:1]
            member = constant, [used.pop(p, (0, ())) for p in own], unknown
            cores[tuple(own), tuple(used.items())].append(member)
        self.cores = [(own, weights, self.spread(*own), x) for (own, weights), x in cores.items()]
        self.below, self.weight = lru_cache(1 << 19)(self.bound_core), cache(self.bound_weight)
        self.random = Random(0)

    def spread(self, *own: str) -> list[int]:
        """Where each coefficient of the box lies among those of a polynomial in fewer points."""
        spend(10 * prod(d + 1 for d in self.degrees.values()))
        inner = {x: i for i, x in enumerate(product(*(range(self.degrees[p] + 1) for p in own)))}
        indices = product(*(range(d + 1) for d in self.degrees.values()))
        return [inner[tuple(index[self.points.index(p)] for p in own)] for index in indices]

    def bound_core(self, core: int, sides: tuple[Side, ...], divide: Any) -> list[Any]:
        """The coefficients of a polynomial that is below a core on a box of the core's points."""
        own, _, _, members = self.cores[core]
        i = next((i for i, side in enumerate(sides) if len(side.knots) > 2), None)
        spend(300 * len(members))
        if i is None:  # Inside one cell, an unknown's coefficients are those at the centre.
            box = list(zip(own, sides, strict=True))
            centre = {p: (side.lo + side.hi) / 2 for p, side in box}
            constant_of = self.given.coefficient
            terms = [(c * constant_of(u, centre) if u else c, s, u) for c, s, u in members]
            values = bernstein(terms, [(side.lo, side.hi, self.degrees[p]) for p, side in box])
            return [divide(ends(value)[0] * UNIT, 1) for value in values]
        halves = [(*sides[:i], half, *sides[i + 1 :]) for half in sides[i].halves]
        left, right = (self.below(core, half, divide) for half in halves)
        # Each coefficient along the other axis multiplies something >= 0, so it is bounded alone.
        result, count = list(left), self.degrees[own[-1]] + 1
        rows = [slice(j, j + count) for j in range(0, len(left), count)]
        for line in rows if i == len(own) - 1 else [slice(j, None, count) for j in range(count)]:
            result[line] = join(left[line] + right[line], sides[i], divide)
        return result

    def bound_weight(self, name: str, shape: Shape, side: Side, divide: Any) -> list[Any]:
        values = map(ends, basis(shape, side.lo, side.hi, self.degrees[name]))
        pairs = [(divide(lo * UNIT, 1), -divide(-hi * UNIT, 1)) for lo, hi in values]
        return [pairs[i] for i in self.spread(name)]

    def failures(self, box: Box, ties: Any, divide: Any) -> list[Any]:
        """The negative coefficients of a polynomial that is below the slack, with their places."""
        summands = []
        for core, (own, weights, spread, _) in enumerate(self.cores):
            spend((20 + len(spread)) * (1 + len(weights)) * (20 if divide is Fraction else 1))
            below = self.below(core, tuple(box[p] for p in own), divide)
            values = [below[i] for i in spread]
            for p, shape in weights:
                # A weight is >= 0, so it keeps a lower bound one. Each sign takes its worse end.
                pairs = zip(values, self.weight(p, shape, box[p], divide), strict=True)
                values = [divide(v * pair[v < 0], UNIT) for v, pair in pairs]
            summands.append(values)
        total = list(map(sum, zip(*summands, strict=True)))
        if min(total) >= 0:
            return []
        upper = frozenset(i for i in chain(*ties) if 2 * box[self.points[i]].lo >= 1)
        rows = means(tuple(self.degrees.values()), tuple(ties), upper)
        spend(20 * len(rows))
        sums = ((sum(map(mul, map(total.__getitem__, x), ns)) // n, at) for x, ns, n, at in rows)
        return [(value, place) for value, place in sums if value < 0]

    def points_to_cut(self, box: Box) -> list[str]:
        """Empty if the slack is >= 0 on this box's part of the domain. Any other answer is safe."""
        spend(200 + 50 * len(self.conditions))
        spans = [(extent(x, box), extent(y, box), x[0], y[0]) for x, y in self.conditions]
        # The domain is convex with interior, so the other boxes reach all of its boundary.
        if any(lesser[0] >= greater[1] for lesser, greater, _, _ in spans):
            return []
        ties: list[Any] = []
        for lesser, greater, p, q in (x for x in spans if x[0][1] > x[1][0]):
            if lesser != greater or lesser == (0, 1):
                return [name for name in (p, q) if name]
            # Leaving out a costly third tie only asks for more.
            if len(ties) < 2 or box[p].width * 2**20 < 1:
                ties.append(tuple(map(self.points.index, (p, q) if 2 * lesser[0] < 1 else (q, p))))
        failures = self.failures(box, ties, floordiv)
        if failures and min(value for value, _ in failures) > -(1 << 15):  # It may be rounding.
            failures = self.failures(box, ties, Fraction)
        if not failures:
            return []
        _, place = min(failures, key=lambda failure: (None in failure[1], failure[0]))
        if None in place:
            return [p for p, end in zip(self.points, place, strict=True) if end is None]
        # A coefficient at a corner is the slack there. A derivative needs a point off the knots.
        for reach in 1, 1000:
            shifts = (abs(end - Fraction(self.random.randrange(reach), 10**6)) for end in place)
            self.try_to_refute({p: s.lo + s.width * next(shifts) for p, s in box.items()})
        need(box, f"{self.case.title} is neither proved nor refuted", Undecided)
        return self.points

    def try_to_refute(self, point: Point) -> None:
        inside = all(value_at(a, point) <= value_at(b, point) for a, b in self.conditions)
        valid = inside and self.kinks.isdisjoint(point.values())
        if valid and signs([evaluate(self.slack, point, self.given.coefficient)]) == {-1}:
            self.case.check_signs(Undecided)
            # A point that has dropped out of this case may take any value.
            where = [f"{p} = {exactly(point.get(p, ONE / 3))}" for p in self.case.free]
            raise Refuted(f"{self.case.title} fails{' at ' * bool(where)}{', '.join(where)}")

    def run(self) -> None:
        boxes = [dict.fromkeys(self.points, Side(sorted(self.grid)))]
        while boxes:
            if names := self.points_to_cut(box := boxes.pop()):
                _, name = max((box[p].width, p) for p in names)
                coarse = len(box[name].knots) > 2 or box[name].width * 2**50 > 1
                need(coarse, f"{self.case.title} is neither proved nor refuted", Undecided)
                boxes += [box | {name: half} for half in box[name].halves]


# ---- Proof by weights ----

# For each knot (a, a) an atom, and for each cell (a, b) a density in x, from left to right.
Measure = dict[tuple[Fraction, Fraction], Terms]


def top(t: Fraction, lo: Any, hi: Any) -> Any:
    """The most that t times a value between lo and hi can be."""
    end = hi if t > 0 else lo if t < 0 else ZERO
    need(end is not None, "the weights need a bound that the statement leaves open", Refuted)
    return t * end


def beyond(measure: Measure) -> Measure:
    """On each cell, the mass beyond x. At the cell's right end, this is the mass from x on."""
    result, tail = [], ZERO
    for (a, b), density in reversed(measure.items()):
        mass = plus([term(tail), integrate(density, "x", X, ("", b)) if a < b else density])
        result.append(((a, b), mass if a < b else {}))
        tail = evaluate(mass, {"x": a})
    return dict(reversed(result))


def on_eighths(measure: Measure, below: Terms) -> Iterable[tuple[Fraction, Fraction, Fraction]]:
    """Each coefficient of a measure, that of a divisor, and the length that it stands for."""
    divisor = separate(below, ["x"])
    for (a, b), density in measure.items():
        terms, pieces = separate(density, ["x"]), 8 if a < b and density else 1
        (degree,) = degrees_of(terms + divisor, 0)
        for lo, hi in pairwise(a + (b - a) * i / pieces for i in range(pieces + 1)):
            coefficients = (bernstein(x, [(lo, hi, degree)]) for x in (terms, divisor))
            for u, v in zip(*coefficients, strict=True):
                yield u, v, (hi - lo or ONE) / (degree + 1)


def peak(measure: Measure, sign: int, way: int, hinge: bool) -> Fraction:
    """At least 0, and sign times the integral of any unit step or hinge that rises one way."""
    if way < 0:
        sites = reversed(measure.items())
        measure = {(1 - b, 1 - a): substitute(each, {"x": ("x", 1)}) for (a, b), each in sites}
    # The integral of (. - x)+ is that of the steps beyond x. It is 0 where 1 - x is.
    above, below = (beyond(beyond(measure)), ("x", 1)) if hinge else (beyond(measure), ("", 1))
    return max([ZERO, *(sign * u / v for u, v, _ in on_eighths(above, linear(below)) if v)])


def supremum(statement: Statement, name: str, measure: Measure) -> Any:
    """A function is its least value, plus steps or hinges that rise at most to its bound."""
    masses = [u * length for u, _, length in on_eighths(measure, term(1))]
    directions = statement.directions(name, 0) if statement.arity[name] else []
    # With no shape, only the positive part of the measure can have the upper bound.
    rises = [total_of(max(mass, ZERO) for mass in masses)]
    rises += [peak(measure, 1, way, hinge=False) for way in directions]
    for sign in statement.bends[name]:  # A monotone convex function has hinges on one side only.
        ways = [way for way in (1, -1) if -way * sign not in directions]
        rises.append(sign * total_of(peak(measure, sign, way, hinge=True) for way in ways))
    finite, total, bounds = [], total_of(masses), statement.bounds[name]
    for rise in rises:
        with suppress(Refuted):
            finite.append(top(rise, *bounds) + top(total - rise, *bounds))
    need(finite, "the weights need a bound that the statement leaves open", Refuted)
    return min(finite)


def total_of(numbers: Iterable[Fraction]) -> Fraction:
    return reduce(lambda total, x: small(total + x), numbers, ZERO)


def weighted_means(statement: Statement, group: Any, sites: list[Any]) -> Iterable[Terms]:
    """Each row's weight times the mean of its slack, which is >= 0. The goal's has - t in it."""
    for node in [*group["set"].values(), *(x for x in group["choices"] if type(x) is not int)]:
        statement.show(node)
    case = Case(statement, group["constraint"], group["choices"])
    case.check_signs(Refuted)
    mapping = {label(name): statement.argument(x) for name, x in group["set"].items()}
    conditions = [(replace(a, mapping), replace(b, mapping)) for a, b in case.conditions]
    slack = minus(substitute(case.slack, mapping), term(case.name is None, (("t", ""), 1)))
    for *row, text in group["rows"]:
        box = {label(p): Side(sites[i]) for p, i in zip(group["points"], row, strict=True)}
        need(number(text) >= 0 or case.relation == "==", "a weight is negative", Refuted)
        inside = all(a == b or extent(a, box)[1] <= extent(b, box)[0] for a, b in conditions)
        need(inside, f"a row of {case.title} is outside its domain", Refuted)
        mean, scale = slack, number(text)
        for p, side in sorted(box.items(), key=lambda pair: pair[1].width):
            lo, hi, scale = ("", side.lo), ("", side.hi), scale / (side.width or 1)
            mean = integrate(mean, p, lo, hi) if side.width else substitute(mean, {p: lo})
        need(not points_of(mean), "a group leaves out a point")
        yield times(mean, term(scale))


def ceiling(statement: Statement, data: Any) -> Any:
    """The most that sense * objective can be, if a weighted sum of means of slacks is >= 0."""
    plain = not statement.uses("exp", "derivative") and 2 not in statement.arity.values()
    need(plain, "a ceiling allows no exp, derivative or function of two arguments")
    knots = read_knots(data["knots"], 100_000)
    sites = [(knots[i // 2], knots[(i + 1) // 2]) for i in range(2 * len(knots) - 1)]
    empty: Measure = {site: {} for site in sites}
    loads: dict[Any, Fraction] = defaultdict(Fraction)
    for mean in chain(*(weighted_means(statement, group, sites) for group in data["groups"])):
        for monomial, coefficient in mean.items():
            loads[monomial] = small(loads[monomial] + coefficient)
    constant, goal_weight = loads.pop(frozenset(), ZERO), -loads.pop(frozenset([(("t", ""), 1)]), 0)
    need(goal_weight > 0, "the goal has no weight", Refuted)
    # All that is left is at knots. A scalar counts as the value at 0 of a function with no shape.
    atoms: dict[Any, Measure] = defaultdict(empty.copy)
    for (((_, name, slots), _),), load in loads.items():
        (_, x), _, weights = slots[0] if slots else (("", ZERO), False, ())
        need((x, x) in empty, "an argument is not a knot of the ceiling", Refuted)
        atoms[name, weights][x, x] = term(load)
    measures: dict[str, Measure] = defaultdict(empty.copy)
    for (name, weights), measure in atoms.items():
        for weight in reversed(weights):  # In an integral up to x, f(y) counts for each x beyond y.
            measure = {site: times(mass, dict(weight)) for site, mass in beyond(measure).items()}
        measures[name] = {site: plus([measures[name][site], measure[site]]) for site in sites}
    return (constant + sum(supremum(statement, *each) for each in measures.items())) / goal_weight


# ---- Claims ----


def rounded(x: Fraction, way: int) -> object:
    return Context(12, ROUND_CEILING if way > 0 else ROUND_FLOOR).divide(*x.as_integer_ratio())


def read_claim(claim: Any, sense: int, lines: list[str]) -> list[Any]:
    """The bound that a solution attains, and the bound that no solution passes."""
    bounds = [None if x is None else number(x) for x in fields(claim, "lower upper")]
    need(bounds != [None, None], "the certificate claims nothing")
    for x, word, way in (bounds[0], "least", -1), (bounds[1], "most", 1):
        if x is not None:
            lines.append(f"Claim: the optimum is at {word} {x} ({rounded(x, way)})")
    return bounds[::sense]


def check_limit(reached: Fraction, limit: Fraction, sense: int) -> None:
    shown = rounded(sense * reached, sense)
    need(reached <= sense * limit, f"the weights give only the bound {shown}", Refuted)


def check_lemma(data: Any, lines: list[str]) -> str:
    statement = Statement(data["statement"], lines)
    attained, limit = read_claim(data["claim"], statement.sense, lines)
    cases = [case for name in statement.constraints for case in all_cases(statement, name)]
    if limit is not None:
        check_limit(ceiling(statement, data["ceiling"]), limit, statement.sense)
    if attained is None:
        return "proved"
    given, doubts = Solution(statement, data), []
    for case in cases:
        slack = minus(case.slack, term(statement.sense * attained if case.name is None else 0))
        for side in [slack, minus({}, slack)] if case.relation == "==" else [slack]:
            try:
                Search(side, case, given).run()
            except (Undecided, Malformed) as doubt:  # A later constraint may yet be refuted.
                doubts.append(f"undecided: {doubt}")
    return doubts[0] if doubts else "proved"


def check_finite(data: Any, lines: list[str]) -> str:
    def vector(value: Any, names: Any) -> Point:
        need(value.keys() <= names.keys(), "a name is not declared")
        return {name: number(text) for name, text in value.items()}

    def dot(terms: Point, x: Point) -> Fraction:
        return total_of(c * x.get(name, 0) for name, c in terms.items())

    def written(terms: Point) -> str:
        return " + ".join(f"{c} * {label(name)}" for name, c in terms.items()) or "0"

    def cap(target: Point) -> Fraction:
        """target . x is the weighted rows plus what is left on the columns, and each has a top."""
        rest = defaultdict(Fraction, target)
        for name, weight in weights.items():
            for column, coefficient in items["row", name][0].items():
                rest[column] = small(rest[column] - weight * coefficient)
        loads = {"row": weights, "column": rest}
        return total_of(top(loads[k].get(name, ZERO), *x[1:]) for (k, name), x in items.items())

    keys = "sense objective constant columns rows"
    word, objective, constant, columns, rows = fields(data["statement"], keys)
    sense, cost, constant = SENSES[word], vector(objective, columns), number(constant)
    lines.append(f"  {word} {written(cost)} + {constant}")
    # A column is a row with one term.
    items: Any = {("column", k): [{k: "1"}, *fields(x, "lower upper")] for k, x in columns.items()}
    items |= {("row", k): fields(x, "terms lower upper") for k, x in rows.items()}
    for (kind, name), item in items.items():
        item[:] = vector(item[0], columns), *(None if x is None else number(x) for x in item[1:])
        lines.append(f"  {kind} {label(name)}: {between(item[1], written(item[0]), item[2])}")
    point, ray = (vector(data.get(key, {}), columns) for key in ("point", "ray"))
    weights, verdict, attained, limit = vector(data.get("weights", {}), rows), "proved", None, None
    if data["claim"] in ({"verdict": "infeasible"}, {"verdict": "unbounded"}):
        lines.append(f"Claim: the LP is {(verdict := data['claim']['verdict'])}")
    else:
        attained, limit = read_claim(data["claim"], sense, lines)
    if attained is not None or verdict == "unbounded":
        for (kind, name), (terms, lo, hi) in items.items():
            value, slope = dot(terms, point), dot(terms, ray)
            above = lo is None or (value >= lo and slope >= 0)
            below = hi is None or (value <= hi and slope <= 0)
            need(above and below, f"the point or ray breaks {kind} {label(name)}", Refuted)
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
    return verdict


def load(path: str) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        need(len(result := dict(pairs)) == len(pairs), "a key is repeated")
        return result

    with open(path, "rb") as file:
        need(len(raw := file.read((256 << 20) + 1)) <= 256 << 20, "the file is over 256 MiB")
    data = json.loads(
        raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"),
        object_pairs_hook=unique,
        parse_int=lambda text: int(number(text)),
        parse_float=str.encode,  # Bytes are of no type that any field accepts.
        parse_constant=number,
    )
    header = data["format"], repr(data["version"])
    need(header == ("frlp-certificate", "1"), "this is not an frlp certificate of version 1")
    return data


def main(arguments: list[str]) -> int:
    lines = ["Statement:"]
    try:
        usable = len(arguments) in (1, 2) and all(map(str.isdigit, arguments[1:]))
        need(usable, "usage: check.py FILE [BUDGET]")
        WORK.update(budget=int("".join(arguments[1:]) or BUDGET), spent=0)
        data = load(arguments[0])
        verdict = {"lemma": check_lemma, "finite-lp": check_finite}[data["kind"]](data, lines)
    except Refuted as reason:
        verdict = f"refuted: {reason}"
    except (Undecided, MemoryError) as reason:
        verdict = f"undecided: {str(reason) or 'out of memory'}"
    except KeyboardInterrupt:
        return 130
    except (Malformed, OSError, *BAD_DATA) as error:
        text = f"something is missing or wrong: {error}" if isinstance(error, BAD_DATA) else error
        print("error:", str(text).encode("unicode_escape").decode()[:300], file=sys.stderr)
        return 2
    with suppress(OSError):  # The exit code stands even if no one reads the text.
        print(*lines, verdict, sep="\n", flush=True)
    return 0 if verdict == "proved" else 3 if verdict.startswith("undecided") else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
