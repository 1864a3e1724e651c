"""What a certificate's statement means, straight from its JSON. Nothing here uses the product.

Integrals are quadratures between breaks, and a minimum is the least of its options at each place.
Numbers are Fractions, and the answer is exact; with exp they are Decimals of 60 digits.
All is in the file's own coordinates. An irrational end of a domain is rounded to 60 digits.
Infinity is 2^44, so the tail of an integral must fall at least as 1/x does.
"""

import math
from bisect import bisect_right
from decimal import Decimal, localcontext
from fractions import Fraction as F
from functools import cache
from itertools import pairwise, permutations, product

from independent import trigonometry

DIGITS = 60
NUDGE = F(1, 10**30)
FAR = 2**44
_NAMED = {"parameter": 2, "point": 2, "scalar": 2, "call": 2, "derivative": 3, "integral": 2}
_NAMED |= {"inf": 2, "sup": 2}


def children(tree):
    return [] if isinstance(tree, str) else tree[_NAMED.get(tree[0], 1) :]


def nodes(tree, *kinds):
    own = [tree] if isinstance(tree, list) and tree[0] in kinds else []
    return own + [node for child in children(tree) for node in nodes(child, *kinds)]


def free_points(tree):
    bound = {node[1] for node in nodes(tree, "integral", "inf", "sup")}
    return sorted({node[1] for node in nodes(tree, "point")} - bound)


def to_decimal(x):
    return Decimal(x.numerator) / x.denominator


@cache
def open_rule(count=9):
    """Exact up to degree `count`, from the integrals of Lagrange's polynomials."""
    places, rule = [F(2 * i + 1, 2 * count) for i in range(count)], []
    for x in places:
        basis = [F(1)]
        for other in set(places) - {x}:
            pairs = zip([0, *basis], [*basis, 0], strict=True)
            basis = [(a - other * b) / (x - other) for a, b in pairs]
        rule.append((x, sum(c / (k + 1) for k, c in enumerate(basis))))
    return rule


@cache
def gauss_rule(count):
    rule = []
    with localcontext(prec=DIGITS + 10):
        for i in range(count):
            x = Decimal(math.cos(math.pi * (i + 0.75) / (count + 0.5)))
            for _ in range(8):
                before, value = Decimal(1), x
                for k in range(2, count + 1):
                    before, value = value, ((2 * k - 1) * x * value - (k - 1) * before) / k
                slope = count * (x * value - before) / (x * x - 1)
                x -= value / slope
            rule.append((F((1 + x) / 2), F(1 / ((1 - x * x) * slope * slope))))
    return rule


def constant(document, tree):
    """A Fraction, which is exact if the constant is rational."""
    bare = {"functions": {}, "statement": document["statement"]}
    with localcontext(prec=DIGITS):
        return F(Evaluator(bare, number_for(tree)).compiled(tree)({}))


def number_for(tree):
    return to_decimal if nodes(tree, "exp", "log", "sqrt", "sin", "cos", "pi", "infinity") else F


def going_on(document, name):
    """Its knots and values, with one more cell along each half-line that shows how it goes on."""
    knots, values = knots_by_axis(document, name), document["functions"][name]["values"]
    declared = {f["name"]: f.get("domain", []) for f in document["statement"].get("functions", [])}
    slope = F(document.get("scalars", {}).get(f"last slope of {name}", 0))

    def extended(level, axis):
        if axis:
            return [extended(row, axis - 1) for row in level]
        return [*level, level[-1] if isinstance(level[-1], list) else F(level[-1]) + slope]

    for axis, (_, end) in enumerate(declared.get(name, [])):
        if end == ["infinity"]:
            knots[axis], values = [*knots[axis], knots[axis][-1] + 1], extended(values, axis)
    return knots, values


def knots_by_axis(document, name):
    table, declared = document["functions"][name], document["statement"].get("functions", [])
    if "shares" not in table:
        knots = table["knots"]
        return [list(map(F, k)) for k in (knots if isinstance(knots[0], list) else [knots] * 3)]
    (domain,) = (function["domain"] for function in declared if function["name"] == name)
    cutoff = [step["at"] for step in document.get("restriction", []) if step["kind"] == "cutoff"]
    domain = [(lo, cutoff[0] if hi == ["infinity"] else hi) for lo, hi in domain]
    ends = [[constant(document, end) for end in pair] for pair in domain]
    return [[a + (b - a) * F(share) for share in table["shares"]] for a, b in ends]


class Evaluator:
    """Turns trees into functions of the points, in one kind of number."""

    def __init__(self, document, number):
        self.document, self.number = document, number
        rule = open_rule() if number is F else gauss_rule(4 if number is float else 14)
        self.rule = [(number(x), number(w)) for x, w in rule]
        self.tables = {
            name: self.numbers(list(going_on(document, name))) for name in document["functions"]
        }

    def numbers(self, texts):
        return [self.numbers(t) if isinstance(t, list) else self.number(F(t)) for t in texts]

    def compiled(self, tree):
        if isinstance(tree, str):
            value = self.number(F(tree))
            return lambda at: value
        parts = [self.compiled(child) for child in children(tree)]
        match tree[0], *parts:
            case ("point",):
                return lambda at: at[tree[1]]
            case ("infinity",):
                return self.compiled(str(FAR))
            case ("scalar",):
                return self.compiled(self.document["scalars"][tree[1]])
            case ("parameter",):
                return self.compiled(self.document["statement"]["parameters"][tree[1]])
            case "-", a:
                return lambda at: -a(at)
            case "-", a, b:
                return lambda at: a(at) - b(at)
            case "*", a, b:
                return lambda at: a(at) * b(at)
            case "/", a, b:
                return lambda at: a(at) / b(at)
            case "^", a, k:
                return lambda at: math.prod([a(at)] * round(k(at)), start=self.number(F(1)))
            case "exp", a:
                return lambda at: math.exp(a(at)) if self.number is float else a(at).exp()
            case "log", a:
                return lambda at: math.log(a(at)) if self.number is float else a(at).ln()
            case "sqrt", a:
                return lambda at: math.sqrt(a(at)) if self.number is float else a(at).sqrt()
            case ("pi",):
                return lambda at: math.pi if self.number is float else trigonometry.pi()
            case "sin" | "cos", a:
                wave = getattr(math if self.number is float else trigonometry, tree[0])
                return lambda at: wave(a(at))
            case "call" | "derivative", *_:
                knots, values = self.tables[tree[1]]
                axis = tree[2] if tree[0] == "derivative" else -1
                return lambda at: _lookup(knots, values, [x(at) for x in parts], axis)
            case "integral", *_:
                return self._integral(tree, *parts)
            case "inf" | "sup", *_:
                return self._envelope(tree, *parts)
        combine = {"+": sum, "min": min, "max": max}[tree[0]]
        return lambda at: combine([part(at) for part in parts])

    def _envelope(self, tree, lo, hi, body):
        """The best of the body at the knots, and at a few places more."""
        knots = {x for axes, _ in self.tables.values() for axis in axes for x in axis}

        def best(at):
            a, b = lo(at), hi(at)
            places = {*(x for x in knots if a < x < b), *(a + (b - a) * k / 8 for k in range(9))}
            return (min if tree[0] == "inf" else max)(body({**at, tree[1]: x}) for x in places)

        return best

    def _integral(self, tree, lo, hi, body):
        y, outer = tree[1], free_points(tree)
        names = {node[1] for node in nodes(tree, "call", "derivative")}
        axes = [axis for name in names for axis in self.tables[name][0]]
        knots = {x for axis in axes for knot in axis for x in (knot, axis[0] + axis[-1] - knot)}
        moving = [
            (self.compiled(x), self.tables[call[1]][0][axis])
            for call in nodes(tree, "call", "derivative")
            for axis, written in enumerate(children(call))
            for x in _at_inner_limits(written, tree[4])
            if x != ["point", y] and y in free_points(x) and {*free_points(x)} <= {y, *outer}
        ]
        gaps = [self.compiled(["-", *node[1:]]) for node in nodes(tree[4], "min", "max")]

        @cache
        def over(*places):
            at = dict(zip(outer, places, strict=True))
            a, b = sorted((lo(at), hi(at)))
            met = set(knots)
            if (
                self.number is not F and b - a < 500
            ):  # so that exp is nearly a polynomial between them
                met.update(self.number(F(k)) for k in range(math.ceil(a), math.ceil(b)))
            elif self.number is not F:  # ever longer steps, from either end
                steps = [
                    self.number(F(x))
                    for x in (*range(32), *(8 * 2 ** (k / 2) for k in range(4, 83)))
                ]
                met.update(x for step in steps for x in (a + step, b - step))
            for x, own in moving:  # where an argument that is linear in y passes a knot
                start, end = (x({**at, y: self.number(F(place))}) for place in (0, 1))
                met.update((knot - start) / (end - start) for knot in own if end != start)
            breaks = sorted({a, b, *(x for x in met if a < x < b)})
            for gap in gaps:
                found = (_root(gap, at, y, u, v) for u, v in pairwise(breaks))
                breaks = sorted({*breaks, *found} - {None})
            total = sum(
                (v - u) * weight * body({**at, y: u + (v - u) * x})
                for u, v in pairwise(breaks)
                for x, weight in self.rule
            )
            return (total if lo(at) <= hi(at) else -total) + 0 * a

        return lambda at: over(*[at[point] for point in outer])


def _replaced(tree, point, value):
    if isinstance(tree, str) or tree == ["point", point]:
        return tree if isinstance(tree, str) else value
    own = tree[: len(tree) - len(children(tree))]
    return own + [_replaced(child, point, value) for child in children(tree)]


def _at_inner_limits(argument, body):
    """With each variable of an integral in the body at either limit. That integral bends there."""
    found = [argument]
    for _, y, *limits, _ in reversed(nodes(body, "integral")):
        found += [_replaced(x, y, end) for x in found if y in free_points(x) for end in limits]
    return found


def _lookup(by_axis, values, arguments, axis):
    (x, *rest), (knots, *later) = arguments, by_axis
    i = max(min(bisect_right(knots, x), len(knots) - 1) - 1, 0)
    a, b = (_lookup(later, v, rest, axis - 1) if rest else v for v in values[i : i + 2])
    slope = (b - a) / (knots[i + 1] - knots[i])
    return slope if axis == 0 else a + slope * (x - knots[i])


def _root(gap, at, y, u, v):
    """Where two options cross. It is exact if they are linear, and otherwise found by halving."""
    first, last = gap({**at, y: u}), gap({**at, y: v})
    if first * last >= 0:
        return None
    secant = u + (v - u) * first / (first - last)
    if abs(gap({**at, y: secant})) <= (1e-13 if isinstance(u, float) else NUDGE**2 * 1000):
        return secant
    for _ in range(25 if isinstance(u, float) else 70):
        half = (u + v) / 2
        u, v = (half, v) if gap({**at, y: half}) * first > 0 else (u, half)
    return u


class Slack:
    """One constraint of a certificate. `error` bounds how far `exact` may be from the truth."""

    def __init__(self, document, constraint):
        tree = ["-", constraint["left"], constraint["right"]]
        tree = {">=": tree, "<=": ["-", tree], "==": ["min", tree, ["-", tree]]}[
            constraint["relation"]
        ]
        whole = ["+", tree, *(side for pair in constraint["where"] for side in pair)]
        self.points = free_points(whole)
        self._one_sided = bool(nodes(tree, "derivative"))
        declared = constraint.get("domains", {})
        ends = {point: declared.get(point, ["0", "1"]) for point in self.points}
        self.domains = {p: [constant(document, end) for end in pair] for p, pair in ends.items()}
        is_irrational = any("shares" in table for table in document["functions"].values())
        every_end = [end for pair in ends.values() for end in pair]
        self._number = to_decimal if is_irrational else number_for(["+", tree, *every_end])
        curved = any(nodes(node, "^", "*") for node in nodes(tree, "min", "max"))
        self.error = F(1, 10**24) if self._number is not F or curved else F(0)
        if nodes(["+", tree, *every_end], "infinity"):
            self.error = F(1, 10**11)
        with localcontext(prec=DIGITS):
            self._exact = Evaluator(document, self._number).compiled(tree)
        self._rough = Evaluator(document, float).compiled(tree)
        exact = Evaluator(document, F)
        self._rooms = [
            exact.compiled(_rounded(document, ["-", b, a])) for a, b in constraint["where"]
        ]
        constants = {F(side) for pair in constraint["where"] for side in pair if type(side) is str}
        marks = constants | {x for axes, _ in exact.tables.values() for k in axes for x in k}
        # The slack may be least where one of these is a knot, or is 0 for a condition.
        self._lines = [(room, [0]) for room in self._rooms] + [
            (exact.compiled(_rounded(document, x)), exact.tables[call[1]][0][axis])
            for call in nodes(tree, "call", "derivative")
            for axis, written in enumerate(children(call))
            for x in _at_inner_limits(written, tree)
            if x[0] != "point" and free_points(x) and {*free_points(x)} <= {*self.points}
        ]
        self.marks = {}
        for point, (a, b) in self.domains.items():
            own = {a, (a + b) / 2, *(x for x in marks if a <= x <= b)}
            self.marks[point] = sorted(own | {a + b - x for x in own})

    def contains(self, at):
        in_domains = all(a <= at[point] <= b for point, (a, b) in self.domains.items())
        return in_domains and all(room(at) >= 0 for room in self._rooms)

    def exact(self, at):
        """With a derivative, the least value at points of the domain just beside this one."""
        near = [at]
        if self._one_sided:
            near = filter(self.contains, _beside(at))
        with localcontext(prec=DIGITS):
            return min(F(self._exact({p: self._number(x) for p, x in a.items()})) for a in near)

    def rough(self, at):
        return self._rough({p: float(x) for p, x in at.items()}) if self.contains(at) else math.inf

    def search(self, random, samples):
        """A low point: the best of knots, diagonals and random places, and then downhill."""
        starts = [self.sample(random) for _ in range(samples)]
        best = min(starts, key=self.rough)
        value = self.rough(best)
        moves = [move for move in product((-1, 0, 1), repeat=len(best)) if any(move)]
        for step in (F(1, 4**k) for k in range(1, 9) for _ in range(3)):
            for move in random.sample(moves, min(len(moves), 8)):
                moves_of = zip(best.items(), move, strict=True)
                at = {p: x + step * d * self._width(p) for (p, x), d in moves_of}
                if (found := self.rough(at)) < value:
                    best, value = at, found
        return best if value < math.inf else None

    def sample(self, random):
        at = {}
        for point in random.sample(self.points, len(self.points)):
            (a, b), marks = self.domains[point], self.marks[point]
            others = [x for y in at.values() for x in (y, a + b - y) if a <= x <= b]
            anywhere = [a + (b - a) * F(random.randrange(257), 256)]
            if b == FAR:  # at every scale
                anywhere = [a + F(random.randrange(257), 256) * 2 ** random.randrange(24)]
                marks, others = [x for x in marks if x < FAR / 4], list(at.values())
            at[point] = random.choice(random.choice([marks, anywhere, others or marks]))
        is_on_a_line = at and self._lines and random.random() < 0.5
        return self._onto_a_line(at, random) if is_on_a_line else at

    def _onto_a_line(self, at, random):
        (line, levels), point = random.choice(self._lines), random.choice(self.points)
        slope = line({**at, point: at[point] + 1}) - line(at)
        return (
            {**at, point: at[point] + (random.choice(levels) - line(at)) / slope} if slope else at
        )

    def _width(self, point):
        a, b = self.domains[point]
        return 4 if b == FAR else b - a


def _rounded(document, tree):
    """With a fraction for each constant in it."""
    if isinstance(tree, str) or tree[0] == "point":
        return tree
    if not free_points(tree):
        return str(constant(document, tree))
    return [tree[0], *(_rounded(document, child) for child in children(tree))]


def _beside(at):
    """One point in each of the wedges that the knots and diagonals through this one leave."""
    for sizes in permutations(range(1, len(at) + 1)):
        for signs in product((-NUDGE, NUDGE), repeat=len(at)):
            yield {p: x + k * s for (p, x), k, s in zip(at.items(), sizes, signs, strict=True)}
